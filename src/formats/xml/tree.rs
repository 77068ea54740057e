//! An XML file as a tree of elements that know their lines and comments, which serde would lose. Only XML's five own
//! entities are expanded.

use std::borrow::Cow;
use std::fmt::Display;

use quick_xml::events::{BytesRef, BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use crate::formats::names::Naming;
use crate::formats::remarks::Remarks;
use crate::formats::source::{Field, MAX_DEPTH, Source};
use crate::formats::{Kind, ReadError};

pub(in crate::formats) struct Element<'a> {
    /// Without its prefix.
    pub name: &'a str,
    pub line: usize,
    pub children: Vec<Element<'a>>,
    attributes: Vec<(String, String)>,
    text: Cow<'a, str>,
    remarks: Option<Box<Remarks>>,
    source: &'a Source,
}

pub(in crate::formats) fn parse(source: &Source, kind: Kind) -> Result<Element<'_>, ReadError> {
    let root = parse_any(source)?;
    let not_sndlib =
        || source.error_at(root.line, format!("<{}> is not the root of an SNDlib {}", root.name, kind.word()));
    kind.expect(Kind::named(root.name).ok_or_else(not_sndlib)?, source, root.line)?;
    Ok(root)
}

/// The name of the first element, if the text is XML.
pub(in crate::formats) fn root_name(source: &Source) -> Option<String> {
    let mut reader = Reader::from_str(&source.text[super::start(source)?..]);
    loop {
        match reader.read_event().ok()? {
            Event::Start(tag) | Event::Empty(tag) => return Some(tag.local_name().as_ref().to_owned()),
            Event::Eof => return None,
            _ => {}
        }
    }
}

pub(in crate::formats) fn parse_any(source: &Source) -> Result<Element<'_>, ReadError> {
    let start = super::start(source).unwrap_or_default();
    let mut reader = Reader::from_str(&source.text[start..]);
    reader.config_mut().expand_empty_elements = true;
    let mut open: Vec<Element> = Vec::new();
    let mut root = None;
    let mut line = 1;
    let mut offset = 0;
    loop {
        let previous = offset;
        offset = (start + reader.buffer_position() as usize).clamp(previous, source.text.len());
        line += source.text.as_bytes()[previous..offset].iter().filter(|&&byte| byte == b'\n').count();
        let malformed = |cause: &dyn Display| source.error_at(line, format!("malformed XML: {cause}"));
        let event = reader.read_event().map_err(|error| match error {
            quick_xml::Error::Syntax(_) => source.cut_short("a tag"),
            error => malformed(&error),
        })?;
        match event {
            Event::Start(_) if open.len() == MAX_DEPTH => {
                return Err(source.error_at(line, format!("elements nest deeper than the limit of {MAX_DEPTH}")));
            }
            Event::Start(_) if root.is_some() => return Err(malformed(&"there is a second root element")),
            Event::Start(tag) => {
                open.push(Element::new(source, offset, line, &tag).map_err(|error| malformed(&error))?)
            }
            Event::End(_) => match (open.pop(), open.last_mut()) {
                (Some(element), Some(parent)) => parent.children.push(element),
                (element, _) => root = element,
            },
            Event::Comment(comment) => add_comment(&mut open, &comment),
            Event::Text(text) => add_text(&mut open, text.into_inner()),
            Event::CData(text) => add_text(&mut open, text.into_inner()),
            Event::GeneralRef(entity) => add_text(&mut open, expanded(&entity, source, line)?.into()),
            Event::Eof => break,
            _ => {}
        }
    }
    root.ok_or_else(|| source.cut_short(open.last().map_or("its prologue".into(), |last| format!("<{}>", last.name))))
}

/// Adds to the innermost open element. The indentation between its children is not kept.
fn add_text<'a>(open: &mut [Element<'a>], text: Cow<'a, str>) {
    let Some(element) = open.last_mut() else { return };
    if !element.text.is_empty() {
        element.text.to_mut().push_str(&text);
    } else if !text.trim_start().is_empty() {
        element.text = text;
    }
}

/// The innermost open element keeps the first of its comments that holds remarks.
fn add_comment(open: &mut [Element], comment: &str) {
    let Some(element) = open.last_mut().filter(|element| element.remarks.is_none()) else { return };
    let remarks = Remarks::read(comment);
    if remarks.comment().is_some() {
        element.remarks = Some(Box::new(remarks));
    }
}

fn expanded(entity: &BytesRef, source: &Source, line: usize) -> Result<String, ReadError> {
    let entity = format!("&{};", &**entity);
    quick_xml::escape::unescape(&entity).map(Cow::into_owned).map_err(|_| {
        let error = source.error_at(line, format!("entity `{entity}` is not expanded"));
        error.hint("write the text itself; only XML's own entities and character numbers are read")
    })
}

impl<'a> Element<'a> {
    /// The element whose start tag stands at `offset`.
    fn new(source: &'a Source, offset: usize, line: usize, tag: &BytesStart) -> Result<Self, quick_xml::Error> {
        let mut attributes = Vec::new();
        for attribute in tag.attributes() {
            let attribute = attribute?;
            let value = attribute.normalized_value(XmlVersion::Implicit1_0)?.into_owned();
            attributes.push((attribute.key.local_name().as_ref().to_owned(), value));
        }
        let end = offset + 1 + tag.name().as_ref().len();
        let name = source.text.get(end - tag.local_name().as_ref().len()..end).unwrap_or_default();
        Ok(Self { name, line, children: Vec::new(), attributes, text: Cow::Borrowed(""), remarks: None, source })
    }

    pub fn value(&self) -> Field<'_> {
        self.source.field(&self.text, self.line)
    }

    pub fn attribute(&self, name: &str) -> Option<Field<'_>> {
        let (_, value) = self.attributes.iter().find(|(key, _)| key.eq_ignore_ascii_case(name))?;
        Some(self.source.field(value, self.line))
    }

    pub fn id(&self, attribute: &str) -> Result<Field<'_>, ReadError> {
        self.attribute(attribute)
            .ok_or_else(|| self.value().error(format!("<{}> has no {attribute} attribute", self.name)))
    }

    pub(super) fn naming(&self) -> Result<Naming<'_>, ReadError> {
        Ok(Naming::Id(self.id("id")?, self.remarks.as_ref().and_then(|remarks| remarks.name.as_deref())))
    }

    pub(super) fn remarks(&self) -> Option<&Remarks> {
        self.remarks.as_deref()
    }

    /// Refuses a child that is none of the `known` ones, which would otherwise be dropped unseen.
    pub(super) fn expect_only(&self, known: &[&str]) -> Result<(), ReadError> {
        match self.children.iter().find(|child| !known.iter().any(|name| child.is(name))) {
            Some(child) => Err(self.source.field(child.name, child.line).unknown("element", known.iter().copied())),
            None => Ok(()),
        }
    }

    pub fn is(&self, name: &str) -> bool {
        self.name.eq_ignore_ascii_case(name)
    }

    /// The children, which must all have this name.
    pub(super) fn all(&self, name: &str) -> Result<&[Self], ReadError> {
        self.expect_only(&[name])?;
        Ok(&self.children)
    }

    /// The values of the children, which must all have this name.
    pub(super) fn values(&self, name: &str) -> Result<Vec<Field<'_>>, ReadError> {
        Ok(self.all(name)?.iter().map(Self::value).collect())
    }

    /// The values of its two children.
    pub(super) fn pair(&self, names: [&'static str; 2]) -> Result<[Field<'_>; 2], ReadError> {
        let [first, second] = self.parts(names)?;
        Ok([first.value()?, second.value()?])
    }

    /// The children by name; each may stand once, and no other.
    pub(super) fn parts<const N: usize>(&self, names: [&'static str; N]) -> Result<[Part<'_>; N], ReadError> {
        self.expect_only(&names)?;
        let mut parts = names.map(|name| Part { parent: self, name, element: None });
        for child in &self.children {
            if let Some(part) = parts.iter_mut().find(|part| child.is(part.name))
                && part.element.replace(child).is_some()
            {
                return Err(child.value().error(format!("<{}> is repeated in <{}>", child.name, self.name)));
            }
        }
        Ok(parts)
    }
}

/// A child that may be absent.
#[derive(Clone, Copy)]
pub(super) struct Part<'a> {
    parent: &'a Element<'a>,
    name: &'static str,
    pub element: Option<&'a Element<'a>>,
}

impl<'a> Part<'a> {
    pub fn required(self) -> Result<&'a Element<'a>, ReadError> {
        self.element.ok_or_else(|| self.parent.value().error(format!("<{}> has no <{}>", self.parent.name, self.name)))
    }

    pub fn value(self) -> Result<Field<'a>, ReadError> {
        self.required().map(Element::value)
    }

    pub fn optional(self) -> Option<Field<'a>> {
        self.element.map(Element::value).filter(|value| !value.text.is_empty())
    }

    pub fn all(self, name: &str) -> Result<&'a [Element<'a>], ReadError> {
        self.element.map_or(Ok(&[]), |element| element.all(name))
    }
}
