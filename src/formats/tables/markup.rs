//! What a sheet of an `.xlsx` or `.ods` file says besides its values: hidden rows, merged cells, formulas that were
//! never calculated, and units in the formats of numbers.

use std::collections::HashMap;
use std::io::{BufReader, Cursor};
use std::ops::Range;

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};
use zip::ZipArchive;

/// A row and a column, from 0.
pub(super) type Place = (u32, u32);

#[derive(Clone, Copy)]
pub(super) struct Merge {
    pub first: Place,
    pub last: Place,
}

#[derive(Clone, Default)]
pub(super) struct SheetMarkup {
    /// In order.
    hidden_rows: Vec<Range<u32>>,
    pub merges: Vec<Merge>,
    pub uncalculated: Vec<(Place, String)>,
    pub units: Vec<(Place, String)>,
}

#[derive(Default)]
pub(super) struct Markup<'a> {
    archive: Option<ZipArchive<Cursor<&'a [u8]>>>,
    /// Of `.xlsx`: each sheet's file, by its name.
    files: HashMap<String, String>,
    /// The program that wrote it calculates nothing, and may have stored 0 for each formula.
    asks_for_calculation: bool,
    /// By style: the unit that it shows with a number.
    units: Vec<Option<String>>,
    /// Of `.ods`, which has all sheets in one file.
    sheets: HashMap<String, SheetMarkup>,
}

/// What is known of the cell of an `.xlsx` sheet that is being read.
#[derive(Default)]
struct OpenCell {
    place: Option<Place>,
    is_text: bool,
    formula: Option<String>,
    value: Option<String>,
}

/// A tag with its name, the end of one, or text.
enum Piece<'a> {
    Open(&'a str, &'a BytesStart<'a>),
    Close(&'a str),
    Text(&'a str),
}

fn attribute(tag: &BytesStart, name: &str) -> Option<String> {
    let found = tag.attributes().flatten().find(|attribute| attribute.key.local_name().as_ref() == name)?;
    Some(found.normalized_value(XmlVersion::Implicit1_0).ok()?.into_owned())
}

fn is_set(tag: &BytesStart, name: &str) -> bool {
    attribute(tag, name).is_some_and(|value| value == "1" || value == "true")
}

fn count(tag: &BytesStart, name: &str) -> Option<u32> {
    attribute(tag, name)?.parse().ok().filter(|&count| count > 0)
}

/// Of a reference like `AB12`.
fn place(reference: &str) -> Option<Place> {
    let (letters, digits) =
        reference.split_at(reference.find(|mark: char| !mark.is_ascii_uppercase()).filter(|&at| at < 4)?);
    let column = letters.bytes().fold(0_u32, |column, letter| 26 * column + u32::from(letter - b'A' + 1));
    digits.parse::<u32>().ok()?.checked_sub(1).zip(column.checked_sub(1))
}

/// The words in a number's format, as in `0 "Mbps"` or `[$€-407]#,##0`. A format that shows thousands of what the cell
/// holds has none that count.
fn unit_in_format(code: &str) -> Option<String> {
    let mut unit = String::new();
    let mut digits = String::new();
    let mut marks = code.chars();
    while let Some(mark) = marks.next().filter(|&mark| mark != ';') {
        let mut until = |end: char| marks.by_ref().take_while(|&mark| mark != end).collect::<String>();
        match mark {
            '"' => unit += &until('"'),
            '[' => unit += until(']').strip_prefix('$').and_then(|rest| rest.split('-').next()).unwrap_or_default(),
            '\\' => unit.extend(marks.next()),
            '_' | '*' => _ = marks.next(),
            '€' | '£' | '$' | '¥' => unit.push(mark),
            '0' | '#' | ',' => digits.push(mark),
            _ => {}
        }
    }
    let has_words = unit.contains(|mark: char| mark.is_alphabetic() || "€£$¥₹".contains(mark));
    (has_words && digits.ends_with(['0', '#'])).then(|| unit.trim().to_owned())
}

impl SheetMarkup {
    pub fn hides_row(&self, row: u32) -> bool {
        self.hidden_rows
            .get(self.hidden_rows.partition_point(|rows| rows.end <= row))
            .is_some_and(|rows| rows.contains(&row))
    }
}

impl<'a> Markup<'a> {
    pub fn of(bytes: &'a [u8]) -> Self {
        let mut markup = Self { archive: ZipArchive::new(Cursor::new(bytes)).ok(), ..Self::default() };
        let mut targets = HashMap::new();
        markup.scan("xl/_rels/workbook.xml.rels", |piece| {
            if let Piece::Open("Relationship", tag) = piece {
                targets.extend(attribute(tag, "Id").zip(attribute(tag, "Target")));
            }
        });
        let mut files = HashMap::new();
        let mut asks_for_calculation = false;
        markup.scan("xl/workbook.xml", |piece| match piece {
            Piece::Open("sheet", tag) => {
                let target = attribute(tag, "id").and_then(|id| targets.get(&id));
                let file = target.map(|target| target.strip_prefix('/').map_or(format!("xl/{target}"), Into::into));
                files.extend(attribute(tag, "name").zip(file));
            }
            Piece::Open("calcPr", tag) => asks_for_calculation = is_set(tag, "fullCalcOnLoad"),
            _ => {}
        });
        let mut formats = HashMap::new();
        let mut units = Vec::new();
        let mut is_of_cells = false;
        markup.scan("xl/styles.xml", |piece| match piece {
            Piece::Open("numFmt", tag) => formats.extend(attribute(tag, "numFmtId").zip(attribute(tag, "formatCode"))),
            Piece::Open("cellXfs", _) | Piece::Close("cellXfs") => is_of_cells = !is_of_cells,
            Piece::Open("xf", tag) if is_of_cells => {
                units.push(attribute(tag, "numFmtId").and_then(|id| unit_in_format(formats.get(&id)?)))
            }
            _ => {}
        });
        Self { files, asks_for_calculation, units, sheets: markup.open_document(), ..markup }
    }

    /// As far as the file is there and well formed. The reader of its values tells what is wrong with it.
    fn scan(&mut self, file: &str, mut visit: impl FnMut(Piece)) {
        let Some(file) = self.archive.as_mut().and_then(|archive| archive.by_name(file).ok()) else { return };
        let mut reader = Reader::from_reader(BufReader::new(file));
        let mut buffer = Vec::new();
        reader.config_mut().expand_empty_elements = true;
        loop {
            match reader.read_event_into(&mut buffer) {
                Ok(Event::Start(tag)) => visit(Piece::Open(tag.local_name().as_ref(), &tag)),
                Ok(Event::End(tag)) => visit(Piece::Close(tag.local_name().as_ref())),
                Ok(Event::Text(text)) => visit(Piece::Text(&text.into_inner())),
                Ok(Event::Eof) | Err(_) => return,
                Ok(_) => {}
            }
            buffer.clear();
        }
    }

    pub fn of_sheet(&mut self, name: &str) -> SheetMarkup {
        let Some(file) = self.files.get(name).cloned() else { return self.sheets.remove(name).unwrap_or_default() };
        let mut sheet = SheetMarkup::default();
        // The formulas whose stored value is 0, and whether any has another.
        let mut zeros = Vec::new();
        let mut has_results = false;
        let mut cell = OpenCell::default();
        let mut text = String::new();
        let units = self.units.clone();
        self.scan(&file, |piece| match piece {
            Piece::Open("row", tag) if is_set(tag, "hidden") => {
                sheet.hidden_rows.extend(count(tag, "r").map(|row| row - 1..row))
            }
            Piece::Open("mergeCell", tag) => {
                let corners = attribute(tag, "ref").unwrap_or_default();
                let corners = corners.split_once(':').and_then(|(first, last)| place(first).zip(place(last)));
                sheet.merges.extend(corners.map(|(first, last)| Merge { first, last }));
            }
            Piece::Open("c", tag) => {
                let place = attribute(tag, "r").and_then(|reference| place(&reference));
                let unit = count(tag, "s").and_then(|style| units.get(style as usize)?.clone());
                sheet.units.extend(place.zip(unit));
                let is_text = attribute(tag, "t").is_some_and(|kind| kind == "str");
                cell = OpenCell { place, is_text, ..OpenCell::default() };
            }
            Piece::Open(..) => text.clear(),
            Piece::Text(part) => text += part,
            Piece::Close("f") => cell.formula = Some(text.clone()),
            Piece::Close("v") => cell.value = Some(text.clone()).filter(|value| cell.is_text || !value.is_empty()),
            Piece::Close("c") => match (cell.place.zip(cell.formula.take()), cell.value.as_deref()) {
                (Some(formula), None) => sheet.uncalculated.push(formula),
                (Some(formula), Some("0")) => zeros.push(formula),
                (Some(_), Some(_)) => has_results = true,
                (None, _) => {}
            },
            Piece::Close(_) => {}
        });
        if self.asks_for_calculation && !has_results {
            sheet.uncalculated.extend(zeros);
        }
        sheet
    }

    /// The sheets of an `.ods` file.
    fn open_document(&mut self) -> HashMap<String, SheetMarkup> {
        let mut sheets = HashMap::new();
        let mut name = String::new();
        let mut sheet = SheetMarkup::default();
        let mut rows = 0..0_u32;
        let mut column = 0_u32;
        self.scan("content.xml", |piece| match piece {
            Piece::Open("table", tag) => {
                name = attribute(tag, "name").unwrap_or_default();
                rows = 0..0;
            }
            Piece::Close("table") => {
                sheets.insert(std::mem::take(&mut name), std::mem::take(&mut sheet));
            }
            Piece::Open("table-row", tag) => {
                rows = rows.end..rows.end.saturating_add(count(tag, "number-rows-repeated").unwrap_or(1));
                column = 0;
                if attribute(tag, "visibility").is_some_and(|state| state != "visible") {
                    sheet.hidden_rows.push(rows.clone());
                }
            }
            Piece::Open("table-cell" | "covered-table-cell", tag) => {
                let [down, across] =
                    ["number-rows-spanned", "number-columns-spanned"].map(|span| count(tag, span).unwrap_or(1) - 1);
                let first = (rows.start, column);
                let last = (rows.start.saturating_add(down), column.saturating_add(across));
                if first != last {
                    sheet.merges.push(Merge { first, last });
                }
                if let Some(formula) = attribute(tag, "formula").filter(|_| attribute(tag, "value-type").is_none()) {
                    sheet.uncalculated.push((first, formula.trim_start_matches("of:=").into()));
                }
                column = column.saturating_add(count(tag, "number-columns-repeated").unwrap_or(1));
            }
            _ => {}
        });
        sheets
    }
}
