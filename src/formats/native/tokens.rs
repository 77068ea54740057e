//! The words and parentheses of a native file, and the nested lists that they make.

use super::{body, is_keyword, uncommented};
use crate::formats::remarks::Remarks;
use crate::formats::source::{Field, Source};
use crate::formats::{Kind, ReadError};

pub(super) struct Tokens<'a> {
    source: &'a Source,
    lines: Box<dyn Iterator<Item = (&'a str, usize)> + 'a>,
    /// The line being read: all of it, its unread part, and its number.
    whole: &'a str,
    rest: &'a str,
    line: usize,
    section: &'static str,
}

impl<'a> Tokens<'a> {
    pub fn new(source: &'a Source, kind: Kind) -> Result<Self, ReadError> {
        Ok(Self { source, lines: Box::new(body(source, kind)?), whole: "", rest: "", line: 0, section: "" })
    }

    /// Moves on to a line with something unread. False at the end of the file.
    fn fill(&mut self) -> bool {
        while self.rest.is_empty() {
            let Some((whole, line)) = self.lines.next() else { return false };
            self.whole = whole;
            self.rest = uncommented(whole);
            self.line = line;
        }
        true
    }

    fn cut_short(&self) -> ReadError {
        self.source.cut_short(format!("section {}", self.section))
    }

    /// The next token on this line; empty at its end.
    fn take(&mut self) -> Field<'a> {
        let end = self.rest.find(|c: char| c == '(' || c == ')' || c.is_whitespace()).unwrap_or(self.rest.len());
        let (text, rest) = self.rest.split_at(end.max(1).min(self.rest.len()));
        self.rest = rest.trim_start();
        Field { text, number: None, line: self.line, source: self.source }
    }

    fn unexpected(&mut self, found: Field, wanted: &str) -> ReadError {
        let hint = match self.section {
            "NODES" => "a node is: id ( x y )",
            "LINKS" => {
                "a link is: id ( source target ) preCapacity preCost routingCost setupCost ( capacity cost ... )"
            }
            "DEMANDS" => "a demand is: id ( source target ) routingUnit value maxHops",
            "ADMISSIBLE_PATHS" => "a demand's paths are: demand ( path ( link ... ) ... )",
            "LINK-CONFIGURATIONS" => "a configuration is: link ( capacity count ... )",
            "METRICS" => "a link's metrics are: link ( metric reverseMetric )",
            "PERIODS" => "the section lists the names of periods",
            _ => "a routing is: demand ( flow ( link ... ) ... )",
        };
        match found.text {
            "" if !self.fill() => self.cut_short(),
            "" => found.error(format!("the line ends where {wanted} should be")).hint(hint),
            _ => found.error(format!("found {found} where {wanted} should be")).hint(hint),
        }
    }

    /// The next word on this line.
    pub fn word(&mut self, what: &str) -> Result<Field<'a>, ReadError> {
        let token = self.take();
        if matches!(token.text, "" | "(" | ")") { Err(self.unexpected(token, what)) } else { Ok(token) }
    }

    fn optional_word(&mut self) -> Option<Field<'a>> {
        (!self.rest.is_empty() && !self.rest.starts_with(['(', ')'])).then(|| self.take())
    }

    pub fn open(&mut self) -> Result<(), ReadError> {
        self.fill();
        let token = self.take();
        if token.text == "(" { Ok(()) } else { Err(self.unexpected(token, "`(`")) }
    }

    /// The word that begins the next item of a list, or `None` once the list is closed.
    pub fn item(&mut self) -> Result<Option<Field<'a>>, ReadError> {
        if !self.fill() {
            return Err(self.cut_short());
        }
        if self.rest.starts_with(')') {
            self.take();
            return Ok(None);
        }
        self.word("a name, a number or `)`").map(Some)
    }

    /// A list of words in parentheses.
    pub fn list(&mut self) -> Result<Vec<Field<'a>>, ReadError> {
        self.open()?;
        let opened = self.line;
        let mut words = Vec::new();
        while let Some(word) = self.item()? {
            if word.line > opened && self.rest.starts_with('(') {
                return Err(self.source.error_at(opened, "a `(` on this line is never closed").hint("add the `)`"));
            }
            words.push(word);
        }
        Ok(words)
    }

    /// A list whose words come two by two, as `what` describes them.
    pub fn pairs(&mut self, what: &str) -> Result<Vec<[Field<'a>; 2]>, ReadError> {
        let words = self.list()?;
        match words.as_chunks() {
            (pairs, []) => Ok(pairs.to_vec()),
            (_, [odd, ..]) => {
                Err(odd.error(format!("{odd} has no partner")).hint(format!("the parentheses hold {what}")))
            }
        }
    }

    pub fn list_follows(&self) -> bool {
        self.rest.starts_with('(')
    }

    /// Ends a record, which may have an empty `()` after it.
    pub fn end_record(&mut self) -> Result<(), ReadError> {
        if let Some(rest) = self.rest.strip_prefix('(').and_then(|rest| rest.trim_start().strip_prefix(')')) {
            self.rest = rest.trim_start();
        }
        if self.rest.is_empty() || self.rest.starts_with(')') {
            return Ok(());
        }
        let extra = self.take();
        Err(self.unexpected(extra, "the end of the line"))
    }

    /// What this line's comment says of its record.
    pub fn remarks(&self) -> Remarks {
        self.whole.split_once('#').map(|(_, comment)| Remarks::read(comment)).unwrap_or_default()
    }

    /// The next `key = free text` line of a list, or `None` once the list is closed.
    pub fn free_text(&mut self) -> Result<Option<(&'a str, &'a str)>, ReadError> {
        if !self.fill() {
            return Err(self.cut_short());
        }
        if self.rest.starts_with(')') {
            self.take();
            return Ok(None);
        }
        let line = std::mem::take(&mut self.rest);
        let (key, text) =
            line.split_once('=').ok_or_else(|| self.source.error_at(self.line, "expected `key = text` or `)`"))?;
        // A `#` within a word, as in an address, is text.
        let in_full = self.whole.split_once('=').and_then(|(_, text)| text.split(" #").next());
        Ok(Some((key.trim(), in_full.unwrap_or(text))))
    }

    /// Opens the next section, and returns its keyword and the word after that, if any.
    pub fn section(&mut self, known: &[&'static str]) -> Result<Option<(&'static str, Option<Field<'a>>)>, ReadError> {
        if !self.fill() {
            return Ok(None);
        }
        let word = self.take();
        let section = known.iter().find(|section| is_keyword(word.text, section));
        self.section = section.ok_or_else(|| word.unknown("section", known.iter().copied()))?;
        let argument = self.optional_word();
        self.open()?;
        Ok(Some((self.section, argument)))
    }
}
