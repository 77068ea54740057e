//! Indented XML text.

use std::borrow::Cow;
use std::fmt::{Display, Write};

use crate::formats::Kind;
use crate::formats::remarks::Remarks;
use crate::problem::{LinkId, Name, Network};

/// A processing instruction, since a comment cannot hold an id with `--` in it.
pub(super) const EXTENSION_START: &str = "<?muc";
pub(super) const EXTENSION_END: &str = "?>";

/// The text as it may stand in XML, SVG or HTML, in an attribute too.
pub(crate) fn escaped(text: &str) -> Cow<'_, str> {
    quick_xml::escape::escape(text)
}

pub(super) struct Writer {
    text: String,
    depth: usize,
}

impl Writer {
    pub fn document(kind: Kind, content: impl FnOnce(&mut Self)) -> String {
        let mut writer = Self { text: "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n".into(), depth: 0 };
        let namespace = format!("http://sndlib.zib.de/{}", kind.word());
        writer.element(kind.word(), &[("xmlns", &namespace), ("version", "1.0")], content);
        writer.text
    }

    fn line(&mut self, line: std::fmt::Arguments) {
        _ = writeln!(self.text, "{:1$}{line}", "", self.depth);
    }

    pub fn element(&mut self, name: &str, attributes: &[(&str, &str)], content: impl FnOnce(&mut Self)) {
        let attributes: String =
            attributes.iter().map(|(key, value)| format!(" {key}=\"{}\"", escaped(value))).collect();
        self.line(format_args!("<{name}{attributes}>"));
        self.depth += 1;
        content(self);
        self.depth -= 1;
        self.line(format_args!("</{name}>"));
    }

    /// Elements that SNDlib's schema has no place for. Other programs pass over them.
    pub fn extension(&mut self, content: impl FnOnce(&mut Self)) {
        self.line(format_args!("{EXTENSION_START}"));
        self.depth += 1;
        content(self);
        self.depth -= 1;
        self.line(format_args!("{EXTENSION_END}"));
    }

    pub fn comment(&mut self, comment: &str) {
        self.line(format_args!("<!-- {} -->", comment.replace("--", "\u{2011}\u{2011}")));
    }

    pub fn named(&mut self, element: &str, name: &Name, remarks: &Remarks, content: impl FnOnce(&mut Self)) {
        self.element(element, &[("id", &name.id)], |xml| {
            remarks.comment().iter().for_each(|comment| xml.comment(comment));
            content(xml);
        });
    }

    pub fn value(&mut self, name: &str, value: impl Display) {
        self.line(format_args!("<{name}>{}</{name}>", escaped(&value.to_string())));
    }

    pub fn values(&mut self, name: &str, values: [(&str, f64); 2]) {
        self.element(name, &[], |xml| values.into_iter().for_each(|(name, value)| xml.value(name, value)));
    }

    pub fn link_ids(&mut self, network: &Network, links: &[LinkId]) {
        links.iter().for_each(|&link| self.value("linkId", &network[link].name.id));
    }
}
