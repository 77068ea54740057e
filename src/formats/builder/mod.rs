//! Assembles a network from the records of any format, and holds the rules that all formats share.

mod demands;
mod finish;
mod links;
mod nodes;

use std::collections::BTreeSet;

pub(super) use demands::{DemandFigures, Traffic};
pub(super) use links::LinkFigures;

use super::complete::Opposed;
use super::headings::{Holds, Mapping};
use super::names::{FreshNames, Names, transliterated};
use super::node_names::NodeAliases;
use super::own_model::Declared;
use super::source::Field;
use super::units::{Conversion, Unit};
use super::{ReadError, printable, suggestion};
use crate::problem::{Coordinates, LinkModel, Model, Network, Note, NoteKind, Notes, Reading};

const MAX_NODES: usize = 100_000;
pub(super) const MAX_LINKS: usize = 200_000;
pub(super) const MAX_DEMANDS: usize = 2_000_000;
pub(crate) const MAX_MODULES: usize = 200;

/// What a file's links are to each other.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Listing {
    /// Each stands for itself.
    #[default]
    Links,
    /// Each has an opposite, and the two are one cable.
    Directions,
}

pub(super) struct Assembler {
    network: Network,
    declared: Declared,
    /// Known if the links are the user's own, and not such as muc wrote.
    opposed: Option<Opposed>,
    pub listing: Listing,
    nodes: Names,
    links: Names,
    demands: Names,
    risk_groups: Names,
    demands_only: bool,
    aliases: NodeAliases,
    /// Names for the links and demands that their file does not name or names alike.
    made_up_links: FreshNames,
    made_up_demands: FreshNames,
    /// All headings and attributes that were looked at.
    headings: BTreeSet<String>,
    /// Known once a price has needed a distance.
    coordinates: Option<Coordinates>,
    /// What the last demand matrix says of when it was measured.
    pub time: Option<String>,
}

impl Assembler {
    pub fn new(name: &str) -> Self {
        Self {
            network: Network { name: printable(name), ..Network::default() },
            declared: Declared::default(),
            listing: Listing::Links,
            nodes: Names::new("node", MAX_NODES),
            links: Names::new("link", MAX_LINKS),
            demands: Names::new("demand", MAX_DEMANDS),
            risk_groups: Names::new("risk group", MAX_LINKS),
            demands_only: false,
            aliases: NodeAliases::default(),
            made_up_links: FreshNames::default(),
            made_up_demands: FreshNames::default(),
            headings: Default::default(),
            coordinates: None,
            time: None,
            opposed: None,
        }
    }

    pub fn network(&self) -> &Network {
        &self.network
    }

    /// Reads one of many like files, or one part of a long file. Its notes go to `notes`, which counts those that are
    /// alike. How the columns were taken is kept only of the first.
    pub fn read_alike<T>(&mut self, notes: &mut Notes, is_first: bool, read: impl FnOnce(&mut Self) -> T) -> T {
        let earlier = std::mem::take(&mut self.network.provenance_mut().notes);
        let readings = self.network.provenance.readings.len();
        let outcome = read(self);
        let provenance = self.network.provenance_mut();
        if !is_first {
            provenance.readings.truncate(readings);
        }
        for note in std::mem::replace(&mut provenance.notes, earlier) {
            notes.add_or_count(note);
        }
        outcome
    }

    pub fn takes_structure(&self) -> bool {
        !self.demands_only
    }

    pub fn own_model(&mut self, model: Model) {
        self.declared.model = Some(model);
    }

    pub fn note(&mut self, note: impl Into<Note>) {
        self.network.note(note);
    }

    pub fn note_all(&mut self, notes: impl IntoIterator<Item: Into<Note>>) {
        self.network.note_all(notes);
    }

    pub fn own_links(&mut self, links: LinkModel) {
        self.network.state_links(links);
    }

    pub fn meta(&mut self, key: &str, value: &str) {
        let key = transliterated(key).to_lowercase();
        let value = printable(value).trim().to_owned();
        if !self.declared.take(&key, &value) {
            self.network.meta.push((key, value));
        }
    }

    /// Says that the file is in one of SNDlib's formats. Only its own comments can say otherwise.
    pub fn is_in_sndlib_format(&mut self) {
        self.declared.is_sndlib.get_or_insert(true);
    }

    /// Says that the links are a table that muc exported. Where its meta data do not say which defaults hold, they are
    /// SNDlib's, unless it came from routers.
    pub fn is_exported(&mut self) {
        let is_of_routers = self.network.has_metrics() && self.network.stated_links().is_some();
        self.declared.is_sndlib.get_or_insert(!is_of_routers);
    }

    /// Gives the network the model that it has as far as it is read.
    pub fn settle_model(&mut self) {
        self.network.is_sndlib = self.declared.is_sndlib.unwrap_or(false);
        self.network.model = self.declared.model.unwrap_or_else(|| self.network.implied_model());
    }

    /// A figure that many runs do not need, and that therefore should not stop them.
    fn optional_amount(&mut self, field: Option<Field>, what: &'static str) -> Option<f64> {
        let field = field?;
        let amount = field.amount(what).ok();
        let kind = NoteKind::BadFigure { what };
        if amount.is_none() && !self.network.provenance.notes.has(&kind) {
            self.note(field.note(format!("{field} is no {what}; it and its like are not used")).of_kind(kind));
        }
        amount
    }

    pub fn saw_headings<'h>(&mut self, headings: impl Iterator<Item = &'h str>) {
        self.headings.extend(headings.map(str::to_owned));
    }

    /// Refuses a mapping that met no heading, which is a slip.
    pub fn ensure_mapped(&self, mappings: &[Mapping]) -> Result<(), ReadError> {
        for mapping in mappings {
            if !self.headings.iter().any(|heading| mapping.fits(heading)) {
                let Mapping { column, heading } = mapping;
                let error = ReadError::new(format!("--column {column}={heading}: nothing has the heading `{heading}`"));
                return Err(error.hint(suggestion(heading, self.headings.iter().map(String::as_str))));
            }
        }
        Ok(())
    }

    pub fn read_as(&mut self, file: &str, heading: &str, column: &'static str) {
        self.network.provenance_mut().readings.push(Reading {
            file: printable(file),
            heading: printable(heading),
            column,
        });
    }

    /// What figures in this unit must be multiplied by. `subject` is what to call them. Only a unit that a whole column
    /// has can give the network's money a scale.
    pub fn factor_for(
        &mut self,
        unit: &Unit,
        holds: Holds,
        subject: Field,
        is_of_column: bool,
    ) -> Result<f64, ReadError> {
        let conversion = Conversion::of(unit, holds, &mut self.network, !is_of_column);
        let conversion = conversion
            .map_err(|why| Field { line: subject.line.max(1), ..subject }.error(format!("{} {why}", subject.text)))?;
        for remark in conversion.remarks {
            self.note(Note::new(format!("{} {remark}", subject.text)).in_file(&subject.source.name));
        }
        Ok(conversion.factor)
    }

    /// That in which such figures are held.
    pub fn unit_name(&self, holds: Holds) -> &str {
        match holds {
            Holds::Lengths => "km",
            Holds::Delays => "ms",
            Holds::Rates => self.network.traffic_unit().unwrap_or("they stand"),
            _ => "they stand",
        }
    }
}
