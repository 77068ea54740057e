//! The form in which a link, a demand or a site is added, and a link or a demand is changed.

use crossterm::event::{KeyCode, KeyEvent};

use super::listing::Cursor;
use super::prompt::type_into;
use super::study::Study;
use crate::library::Edit;
use crate::problem::{Coordinates, DemandId, LinkId, Problem};
use crate::report::figures::number;
use crate::tui::action::Motion;

#[derive(Clone, Copy, PartialEq)]
pub(in crate::tui) enum Addition {
    Link,
    Demand,
    Site,
}

enum Purpose {
    Add(Addition),
    Link(String),
    Demand(String),
}

#[derive(Clone, Copy, PartialEq)]
enum Field {
    From,
    To,
    Length,
    Preinstalled,
    Value,
    Name,
    Across,
    Up,
    Neighbours,
    /// Of the module of this capacity.
    Price(f64),
    NewCapacity,
    NewPrice,
    SetupCost,
}

pub(in crate::tui) struct Entry {
    field: Field,
    pub label: String,
    pub advice: &'static str,
    pub text: String,
    /// What the network has, as it is shown and in full.
    pub held: String,
    held_value: Option<f64>,
    /// Until it is touched, typing replaces the text.
    pub is_offered: bool,
}

pub(in crate::tui) struct Editor {
    purpose: Purpose,
    pub entries: Vec<Entry>,
    pub cursor: Cursor,
    is_drawing: bool,
}

impl Addition {
    pub const ALL: [Self; 3] = [Self::Link, Self::Demand, Self::Site];

    pub fn noun(self) -> &'static str {
        match self {
            Self::Link => "link",
            Self::Demand => "demand",
            Self::Site => "site",
        }
    }
}

impl Entry {
    fn new(field: Field, label: impl Into<String>, advice: &'static str) -> Self {
        let (text, held, held_value, is_offered) = Default::default();
        Self { field, label: label.into(), advice, text, held, held_value, is_offered }
    }

    fn holding(self, value: f64) -> Self {
        let text = number(value).replace(',', "");
        Self { held: text.clone(), held_value: Some(value), text, is_offered: true, ..self }
    }

    fn number(&self) -> Result<Option<f64>, String> {
        if self.text.trim() == self.held {
            return Ok(self.held_value);
        }
        let complaint = || format!("{} must be a number like 1200.5, with no comma.", self.label);
        let parse = |text: &str| text.parse().ok().filter(|number: &f64| number.is_finite()).ok_or_else(complaint);
        Some(self.text.trim()).filter(|text| !text.is_empty()).map(parse).transpose()
    }

    /// The names of the nodes that its text stands for, if it asks for nodes.
    pub fn nodes(&self, study: &Study) -> Result<Vec<String>, String> {
        let typed = match self.field {
            Field::From | Field::To => vec![&self.text[..]],
            Field::Neighbours => self.text.split(',').collect(),
            _ => Vec::new(),
        };
        let name = |text: &str| match study.node_named(text) {
            Some(node) => Ok(study.problem().network[node].name.text.clone()),
            None => Err(format!("No node has `{}` in its name.", text.trim())),
        };
        typed.into_iter().filter(|text| !text.trim().is_empty()).map(name).collect()
    }
}

impl Editor {
    pub fn adding(addition: Addition, problem: &Problem) -> Self {
        let mut editor = Self::new(Purpose::Add(addition), Vec::new());
        editor.is_drawing = problem.network.coordinates() == Coordinates::Pixels;
        editor.ask_for(addition);
        editor
    }

    pub fn of_link(problem: &Problem, link: LinkId) -> Self {
        let link = &problem.network[link];
        let prices = link.modules.iter().map(|module| {
            let label = format!("Module of {}", number(module.capacity));
            Entry::new(Field::Price(module.capacity), label, "Its price. With none, it is not on offer.")
                .holding(module.cost)
        });
        let others = [
            Entry::new(Field::NewCapacity, "Another module", "The capacity of one more module on offer, if any."),
            Entry::new(Field::NewPrice, "Its price", "The price of that module."),
            Entry::new(Field::Preinstalled, "Pre-installed", "Capacity that is there already.")
                .holding(link.preinstalled),
        ];
        let setup = Entry::new(Field::SetupCost, "Setup cost", "Paid once, if the link gets any capacity.");
        let setup = problem.model.setup_costs.then(|| setup.holding(link.setup_cost));
        Self::new(Purpose::Link(link.name.text.clone()), prices.chain(others).chain(setup).collect())
    }

    pub fn of_demand(problem: &Problem, demand: DemandId) -> Self {
        let demand = &problem.network[demand];
        let value = if demand.unit == 1.0 {
            Entry::new(Field::Value, "Traffic", "It takes the place of what the demand has.")
        } else {
            Entry::new(Field::Value, format!("Units of {}", number(demand.unit)), "Its routing units.")
        };
        Self::new(Purpose::Demand(demand.name.text.clone()), vec![value.holding(demand.value)])
    }

    fn new(purpose: Purpose, entries: Vec<Entry>) -> Self {
        Self { purpose, entries, cursor: Cursor::default(), is_drawing: false }
    }

    /// What was typed stays in the rows that stay.
    fn ask_for(&mut self, addition: Addition) {
        const NODE: &str = "A node's name, or a part of it.";
        let ends = [Entry::new(Field::From, "From", NODE), Entry::new(Field::To, "To", NODE)];
        let [across, up] = if self.is_drawing { ["x", "y"] } else { ["Longitude", "Latitude"] };
        let mut entries: Vec<Entry> = match addition {
            Addition::Link => (ends.into_iter())
                .chain([
                    Entry::new(Field::Length, "Length, km", "With none, the great circle. Prices by the km follow it."),
                    Entry::new(Field::Preinstalled, "Pre-installed", "With none, it is a new route."),
                ])
                .collect(),
            Addition::Demand => ends.into_iter().chain([Entry::new(Field::Value, "Traffic", "Above zero.")]).collect(),
            Addition::Site => vec![
                Entry::new(Field::Name, "Name", "One that no node has."),
                Entry::new(Field::Across, across, "Its position gives its links their lengths."),
                Entry::new(Field::Up, up, "Its position gives its links their lengths."),
                Entry::new(Field::Neighbours, "Links to", "Nodes, with commas between them. Each gets a new route."),
            ],
        };
        for entry in &mut entries {
            entry.text = self.entry(entry.field).map(|old| old.text.clone()).unwrap_or_default();
        }
        self.purpose = Purpose::Add(addition);
        self.entries = entries;
        self.cursor.row = 0;
    }

    pub fn addition(&self) -> Option<Addition> {
        if let Purpose::Add(addition) = self.purpose { Some(addition) } else { None }
    }

    pub fn title(&self) -> String {
        match &self.purpose {
            Purpose::Add(addition) => format!("What if a {} is added?", addition.noun()),
            Purpose::Link(name) => format!("What if link {name} changes?"),
            Purpose::Demand(name) => format!("What if demand {name} changes?"),
        }
    }

    pub fn go(&mut self, motion: Motion) {
        self.cursor.go(motion, self.entries.len());
    }

    fn text_to_type_in(&mut self, replaces: bool) -> &mut String {
        let entry = &mut self.entries[self.cursor.row];
        if std::mem::take(&mut entry.is_offered) && replaces {
            entry.text.clear();
        }
        &mut entry.text
    }

    pub fn paste(&mut self, text: &str) {
        *self.text_to_type_in(true) += text;
    }

    pub fn edit(&mut self, key: KeyEvent) {
        let turn = |addition: Addition, by: usize| Addition::ALL[(addition as usize + by) % Addition::ALL.len()];
        match (key.code, self.addition()) {
            (KeyCode::Right, Some(addition)) => self.ask_for(turn(addition, 1)),
            (KeyCode::Left, Some(addition)) => self.ask_for(turn(addition, Addition::ALL.len() - 1)),
            (KeyCode::Tab, _) => self.go(Motion::To((self.cursor.row + 1) % self.entries.len())),
            (KeyCode::Down, _) => self.go(Motion::By(1)),
            (KeyCode::Up | KeyCode::BackTab, _) => self.go(Motion::By(-1)),
            (code, _) => _ = type_into(self.text_to_type_in(matches!(code, KeyCode::Char(_))), key),
        }
    }

    fn entry(&self, field: Field) -> Option<&Entry> {
        self.entries.iter().find(|entry| entry.field == field)
    }

    fn number(&self, field: Field) -> Result<Option<f64>, String> {
        self.entry(field).map_or(Ok(None), Entry::number)
    }

    /// Two numbers that go together.
    fn pair(&self, fields: [Field; 2], complaint: &str) -> Result<Option<(f64, f64)>, String> {
        match (self.number(fields[0])?, self.number(fields[1])?) {
            (Some(_), None) | (None, Some(_)) => Err(complaint.into()),
            (first, second) => Ok(first.zip(second)),
        }
    }

    pub fn read(&self, study: &Study) -> Result<Vec<Edit>, String> {
        let nodes = |field| self.entry(field).map_or(Ok(Vec::new()), |entry| entry.nodes(study));
        let node = |field| nodes(field)?.pop().ok_or_else(|| "Type both ends. tab goes to the next row.".to_owned());
        let value = || self.number(Field::Value)?.ok_or_else(|| "Type the traffic.".to_owned());
        let edits = match &self.purpose {
            Purpose::Add(Addition::Link) => vec![Edit::AddLink {
                source: node(Field::From)?,
                target: node(Field::To)?,
                km: self.number(Field::Length)?,
                preinstalled: self.number(Field::Preinstalled)?.unwrap_or(0.0),
            }],
            Purpose::Add(Addition::Demand) => {
                vec![Edit::AddDemand { source: node(Field::From)?, target: node(Field::To)?, value: value()? }]
            }
            Purpose::Add(Addition::Site) => {
                let name = self.entry(Field::Name).map(|entry| entry.text.trim().to_owned()).unwrap_or_default();
                let position = self.pair([Field::Across, Field::Up], "Type both parts of the position, or neither.")?;
                let link = |target| Edit::AddLink { source: name.clone(), target, km: None, preinstalled: 0.0 };
                let links = nodes(Field::Neighbours)?.into_iter().map(link);
                std::iter::once(Edit::AddSite { name: name.clone(), position }).chain(links).collect()
            }
            _ if self.entries.iter().all(|entry| entry.text.trim() == entry.held) => {
                return Err("Nothing has changed. Type another figure, or press esc.".into());
            }
            Purpose::Demand(demand) => vec![Edit::SetDemand { demand: demand.clone(), value: value()? }],
            Purpose::Link(link) => self.link_edits(link)?,
        };
        Ok(edits)
    }

    fn link_edits(&self, link: &str) -> Result<Vec<Edit>, String> {
        let mut modules = Vec::new();
        let mut has_other_prices = false;
        let mut edits = Vec::new();
        for entry in &self.entries {
            let link = link.to_owned();
            let figure = entry.number()?;
            let is_changed = entry.text.trim() != entry.held;
            match (entry.field, figure.unwrap_or(0.0)) {
                (Field::Preinstalled, capacity) if is_changed => edits.push(Edit::SetPreinstalled { link, capacity }),
                (Field::SetupCost, cost) if is_changed => edits.push(Edit::SetSetupCost { link, cost }),
                (Field::Price(capacity), _) => {
                    modules.extend(figure.map(|cost| (capacity, cost)));
                    has_other_prices |= is_changed;
                }
                _ => {}
            }
        }
        let new = self.pair([Field::NewCapacity, Field::NewPrice], "Another module needs a capacity and a price.")?;
        modules.extend(new);
        if has_other_prices || new.is_some() {
            edits.push(Edit::SetModules { link: link.into(), modules });
        }
        Ok(edits)
    }
}
