//! What the user is told of how the input was taken.

use std::fmt::{self, Display};

use super::printable::printable;

/// One thing that was assumed, converted or left out.
#[derive(Clone, Debug)]
pub(crate) struct Note {
    kind: NoteKind,
    file: Option<String>,
    /// Counted from 1.
    line: Option<usize>,
    words: String,
    /// How many alike notes it stands for.
    count: usize,
}

/// What a note is about. Notes of one kind say the same but for their place, their figures and their example.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum NoteKind {
    /// It has no figures or examples, so its words tell it from others.
    Plain,
    AmbiguousNumber,
    /// A length, a delay or a weight could not be read.
    BadFigure {
        what: &'static str,
    },
    CommentedRows {
        are_read: bool,
    },
    HiddenRows,
    MatrixNotSquare,
    MissingValues,
    PairsAddedUp,
    PeriodColumn,
    PeriodsWithoutMeasurements,
    PeriodsWithoutRows,
    RepeatedPeriods,
    RivalTables,
    RowsLeftOut {
        why: String,
    },
    SkewedClocks,
    UnknownFigures {
        column: &'static str,
    },
    UnusedSheets,
    /// A column could be the metric, and is not taken for it yet.
    UnusedWeight,
}

impl Note {
    pub fn new(words: impl Into<String>) -> Self {
        Self { kind: NoteKind::Plain, file: None, line: None, words: words.into(), count: 1 }
    }

    pub fn of_kind(self, kind: NoteKind) -> Self {
        Self { kind, ..self }
    }

    pub fn in_file(self, file: impl Display) -> Self {
        Self { file: Some(file.to_string()), ..self }
    }

    pub fn at_line(self, line: usize) -> Self {
        Self { line: Some(line), ..self }
    }

    pub fn followed_by(self, more: &str) -> Self {
        Self { words: format!("{}; {more}", self.words), ..self }
    }

    fn is_like(&self, other: &Self) -> bool {
        self.kind == other.kind && (self.kind != NoteKind::Plain || self.words == other.words)
    }

    fn repeats(&self, other: &Self) -> bool {
        self.words == other.words && self.file == other.file && self.line == other.line
    }
}

impl From<String> for Note {
    fn from(words: String) -> Self {
        Self::new(words)
    }
}

impl From<&str> for Note {
    fn from(words: &str) -> Self {
        Self::new(words)
    }
}

impl Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let place = match (&self.file, self.line) {
            (Some(file), Some(line)) => format!("{file}:{line}: "),
            (Some(file), None) => format!("{file}: "),
            (None, _) => String::new(),
        };
        let more = if self.count > 1 { "; there are more like it" } else { "" };
        write!(f, "{}{more}", printable(&(place + &self.words)))
    }
}

/// Notes in the order in which they were made. None stands twice.
#[derive(Clone, Debug, Default)]
pub(crate) struct Notes(Vec<Note>);

impl Notes {
    pub fn add(&mut self, note: Note) {
        if !self.0.iter().any(|known| known.repeats(&note)) {
            self.0.push(note);
        }
    }

    /// Adds the note, or only counts it if there is one like it.
    pub fn add_or_count(&mut self, note: Note) {
        match self.0.iter_mut().find(|known| known.is_like(&note)) {
            Some(known) if known.repeats(&note) => known.count = known.count.max(note.count),
            Some(known) => known.count += note.count,
            None => self.0.push(note),
        }
    }

    pub fn has(&self, kind: &NoteKind) -> bool {
        self.0.iter().any(|note| note.kind == *kind)
    }

    pub fn remove(&mut self, kind: &NoteKind) {
        self.0.retain(|note| note.kind != *kind);
    }

    /// As the user reads them.
    pub fn texts(&self) -> impl Iterator<Item = String> {
        self.0.iter().map(Note::to_string)
    }
}

impl IntoIterator for Notes {
    type Item = Note;
    type IntoIter = std::vec::IntoIter<Note>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}
