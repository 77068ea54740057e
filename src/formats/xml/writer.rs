//! Indented XML text.

use std::fmt::Display;

use quick_xml::events::{BytesDecl, BytesPI, BytesStart, BytesText, Event};

/// The target of the processing instructions that hold our extensions. A comment could not hold an id with `--` in it.
pub(super) const EXTENSION: &str = "muc";

type Attributes<'a> = &'a [(&'a str, &'a str)];

/// It writes to memory, and so has no errors to return.
pub(crate) struct XmlWriter(quick_xml::Writer<Vec<u8>>);

impl XmlWriter {
    pub fn document(root: &str, attributes: Attributes, content: impl FnOnce(&mut Self)) -> String {
        let text = Self::text_of(|xml| {
            xml.write(Event::Decl(BytesDecl::new("1.0", Some("UTF-8"), None)));
            xml.element(root, attributes, content);
        });
        text + "\n"
    }

    fn text_of(content: impl FnOnce(&mut Self)) -> String {
        let mut xml = Self(quick_xml::Writer::new_with_indent(Vec::new(), b' ', 1));
        content(&mut xml);
        String::from_utf8(xml.0.into_inner()).expect("only text was written")
    }

    fn write(&mut self, event: Event) {
        _ = self.0.write_event(event);
    }

    pub fn element(&mut self, name: &str, attributes: Attributes, content: impl FnOnce(&mut Self)) {
        let tag = BytesStart::new(name).with_attributes(attributes.iter().copied());
        self.write(Event::Start(tag.borrow()));
        content(self);
        self.write(Event::End(tag.to_end()));
    }

    pub fn empty_element(&mut self, name: &str, attributes: Attributes) {
        self.write(Event::Empty(BytesStart::new(name).with_attributes(attributes.iter().copied())));
    }

    pub fn text(&mut self, text: impl Display) {
        self.write(Event::Text(BytesText::new(&text.to_string())));
    }

    /// An element that holds only text.
    pub(super) fn value(&mut self, name: &str, value: impl Display) {
        self.element(name, &[], |xml| xml.text(value));
    }

    /// An element that holds two figures, each by its name.
    pub(super) fn pair(&mut self, name: &str, figures: [(&str, f64); 2]) {
        self.element(name, &[], |xml| {
            for (name, figure) in figures {
                xml.value(name, figure);
            }
        });
    }

    pub(super) fn comment(&mut self, comment: &str) {
        let comment = format!(" {} ", comment.replace("--", "\u{2011}\u{2011}"));
        self.write(Event::Comment(BytesText::from_escaped(comment)));
    }

    /// Children of the root that SNDlib's schema has no place for. Other programs pass over them.
    pub(super) fn extension(&mut self, content: impl FnOnce(&mut Self)) {
        let indented = Self::text_of(content).replace('\n', "\n  ");
        self.write(Event::PI(BytesPI::new(format!("{EXTENSION}\n  {indented}\n "))));
    }
}
