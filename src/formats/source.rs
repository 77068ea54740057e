//! The one place where bytes become text: size limit, encodings, line ends and odd spaces.

use std::fmt::Display;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use super::grid::Grid;
use super::{ReadError, ReadErrorKind, suggestion};
use crate::problem::{Note, NoteKind};

pub(super) const MAX_BYTES: u64 = 512 << 20;
/// How deep elements and lists may nest.
pub(super) const MAX_DEPTH: usize = 32;
/// The most characters of a line or a field that an error quotes.
const QUOTED: usize = 160;
/// How much of a file its code page is guessed from.
const SAMPLE_BYTES: usize = 16 << 10;

/// What is read: a file's text, with `\n` for every line end, or the cells of a table that never was text.
pub(super) struct Source {
    pub name: String,
    /// It is empty if there is a grid.
    pub text: String,
    pub grid: Option<Grid>,
    /// What had to be guessed.
    pub note: Option<Note>,
    pub is_code_page_guessed: bool,
}

/// A piece of a source, which can say where it stands when it is wrong.
#[derive(Clone, Copy)]
pub(super) struct Field<'a> {
    pub text: &'a str,
    /// Its value, if it was stored as a number. The text is then only how that is shown.
    pub number: Option<f64>,
    pub line: usize,
    pub source: &'a Source,
}

pub(super) fn read_bytes(path: &Path) -> Result<Vec<u8>, ReadError> {
    read_within_limit(path)
        .map_err(|error| ReadError::new(format!("{}: {error}", path.display())).of_kind(ReadErrorKind::Unreadable))
}

fn read_within_limit(path: &Path) -> io::Result<Vec<u8>> {
    let too_large = || io::Error::other(format!("the file is over the limit of {} MiB", MAX_BYTES >> 20));
    let file = File::open(path)?;
    if file.metadata().is_ok_and(|metadata| metadata.len() > MAX_BYTES) {
        return Err(too_large());
    }
    // A pipe does not tell its length beforehand.
    let mut bytes = Vec::new();
    let length = file.take(MAX_BYTES + 1).read_to_end(&mut bytes)?;
    if length as u64 > MAX_BYTES { Err(too_large()) } else { Ok(bytes) }
}

/// The text, and the encoding that it was read in.
fn decoded(bytes: &[u8]) -> (String, &'static Encoding) {
    // The detector is slow, so it sees only a sample of what is not UTF-8. Of a file in UTF-8 it sees nothing.
    let doubtful = &bytes[Encoding::utf8_valid_up_to(bytes)..];
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&doubtful[..doubtful.len().min(SAMPLE_BYTES)], doubtful.len() <= SAMPLE_BYTES);
    let (text, encoding, _) = detector.guess(None, Utf8Detection::Allow).decode(bytes);
    (text.into_owned(), encoding)
}

impl Source {
    pub fn open(path: &Path) -> Result<Self, ReadError> {
        Self::decode(&path.to_string_lossy(), &read_bytes(path)?)
    }

    pub fn decode(name: &str, bytes: &[u8]) -> Result<Self, ReadError> {
        let (mut text, encoding) = decoded(bytes);
        let is_code_page_guessed = ![UTF_8, UTF_16LE, UTF_16BE].contains(&encoding);
        let note = is_code_page_guessed.then(|| {
            format!("the text is not UTF-8 and was read as {}; if names look wrong, save it as UTF-8", encoding.name())
        });
        if text.contains('\r') {
            text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
        }
        if !text.is_ascii() {
            text.retain(|c| !matches!(c, '\u{feff}' | '\u{200b}'));
        }
        text.truncate(text.trim_end_matches(['\u{1a}', '\0']).len());
        let source = Self { name: name.to_owned(), text, grid: None, note: note.map(Note::new), is_code_page_guessed };
        if source.text.contains('\0') {
            return Err(source
                .error("this is not a text file")
                .hint("unpack an archive, or save text as UTF-8; a workbook must be .xlsx, .xls or .ods"));
        }
        if source.text.trim().is_empty() {
            return Err(source.error("the file is empty"));
        }
        Ok(source)
    }

    pub fn of_grid(name: String, grid: Grid) -> Self {
        Self { grid: Some(grid), ..Self::unwritten(name) }
    }

    /// Says that it is read in the place of these other files or sheets.
    pub fn note_rivals(&mut self, rivals: impl Display) {
        let words = format!("{} is read, and not {rivals}, which could serve too", self.name);
        self.note = Some(match self.note.take() {
            Some(first) => first.followed_by(&words),
            None => Note::new(words).of_kind(NoteKind::RivalTables),
        });
    }

    pub fn field<'a>(&'a self, text: &'a str, line: usize) -> Field<'a> {
        Field { text: text.trim(), number: None, line, source: self }
    }

    /// Stands for what was made in code, and so has no lines.
    pub fn unwritten(name: String) -> Self {
        Self { name, text: String::new(), grid: None, note: None, is_code_page_guessed: false }
    }

    /// A field of such a source.
    pub fn part<'a>(&'a self, text: &'a str) -> Field<'a> {
        self.field(text, 0)
    }

    /// The lines that are not blank, each as its words.
    pub fn records(&self) -> impl Iterator<Item = Vec<Field<'_>>> {
        let fields =
            |(line, number): (_, usize)| str::split_whitespace(line).map(|text| self.field(text, number)).collect();
        self.text.lines().zip(1..).map(fields).filter(|fields: &Vec<_>| !fields.is_empty())
    }

    pub fn last_line(&self) -> usize {
        match &self.grid {
            Some(grid) => grid.rows().len(),
            None => self.text.trim_end().lines().count(),
        }
    }

    pub fn error(&self, cause: impl Display) -> ReadError {
        ReadError::new(format!("{}: {cause}", self.name))
    }

    pub fn error_at(&self, line: usize, cause: impl Display) -> ReadError {
        let text = match &self.grid {
            Some(grid) => grid.quote(line),
            None if self.text.is_empty() => return self.error(cause),
            None => self.text.lines().nth(line.saturating_sub(1)).unwrap_or_default().trim().to_owned(),
        };
        ReadError::new(format!("{}:{line}: {cause}", self.name)).at_line(line, &shortened(&text))
    }

    pub fn cut_short(&self, inside: impl Display) -> ReadError {
        self.error_at(self.last_line(), format!("the file ends inside {inside}")).hint("it may have been cut short")
    }
}

fn shortened(text: &str) -> String {
    match text.char_indices().nth(QUOTED) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text.to_owned(),
    }
}

impl<'a> Field<'a> {
    /// Other text that stands in its place.
    pub fn with_text(self, text: &'a str) -> Self {
        Self { text, number: None, ..self }
    }

    pub fn note(self, words: String) -> Note {
        Note::new(words).in_file(&self.source.name).at_line(self.line)
    }

    pub fn error(self, cause: impl Display) -> ReadError {
        self.source.error_at(self.line, cause)
    }

    /// The error for a name that is none of the `known` ones.
    pub fn unknown<'k>(self, what: &str, known: impl IntoIterator<Item = &'k str>) -> ReadError {
        let mut hint = suggestion(self.text, known);
        // The name may be right, and the code page of this file or of another one wrong.
        if self.source.is_code_page_guessed && !self.text.is_ascii() {
            hint += "; the code page of each file that is not UTF-8 is only a guess, so save them all as UTF-8";
        }
        self.error(format!("unknown {what} {self}")).of_kind(ReadErrorKind::UnknownName).hint(hint)
    }

    pub fn is(self, keyword: &str) -> bool {
        self.text.eq_ignore_ascii_case(keyword)
    }
}

impl Display for Field<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "`{}`", shortened(self.text))
    }
}

#[cfg(test)]
mod tests {
    use encoding_rs::{WINDOWS_1250, WINDOWS_1251, WINDOWS_1252, WINDOWS_1253};

    use super::*;

    const TABLE: &str = "source,target,cost (€)\nMalmö,São Paulo,7\n";

    fn utf16(text: &str, order: fn(u16) -> [u8; 2]) -> Vec<u8> {
        text.encode_utf16().flat_map(order).collect()
    }

    #[test]
    fn unicode_is_read_without_a_note() {
        let marked = format!("\u{feff}{TABLE}");
        let files =
            [TABLE.into(), marked.clone().into(), utf16(&marked, u16::to_le_bytes), utf16(&marked, u16::to_be_bytes)];
        for bytes in files {
            let source = Source::decode("links.csv", &bytes).unwrap();
            assert_eq!(source.text, TABLE);
            assert!(source.note.is_none());
        }
    }

    #[test]
    fn a_windows_code_page_is_read_with_a_note() {
        let pages = [
            ("Malmö,Zürich,São Paulo,10 €", WINDOWS_1252),
            ("Łódź,Kraków,Gdańsk,Wrocław,Poznań", WINDOWS_1250),
            ("Москва", WINDOWS_1251),
            ("Αθήνα", WINDOWS_1253),
        ];
        for (name, encoding) in pages {
            // The names come late, and end the file.
            let text = "Oslo,Bergen\n".repeat(SAMPLE_BYTES) + "Oslo," + name;
            let source = Source::decode("links.csv", &encoding.encode(&text).0).unwrap();
            assert!(source.text == text, "{name}");
            assert!(source.note.unwrap().to_string().contains(encoding.name()), "{name}");
        }
    }

    #[test]
    fn what_is_no_text_is_refused_by_name() {
        let gzip = b"\x1f\x8b\x08\0\0\0\0\0\0\x03\xcb\xc8".to_vec();
        for bytes in [utf16(TABLE, u16::to_le_bytes), utf16(TABLE, u16::to_be_bytes), gzip] {
            let error = Source::decode("links.csv", &bytes).err().unwrap().to_string();
            assert!(error.starts_with("links.csv: this is not a text file") && error.contains("UTF-8"), "{error}");
        }
    }
}
