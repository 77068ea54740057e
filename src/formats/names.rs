//! Names from users' files: looked up, and mapped to ids that SNDlib files can hold.

use rustc_hash::{FxHashMap, FxHashSet};

use super::source::Field;
use super::{ReadError, ReadErrorKind, printable};
use crate::problem::{Name, Network};

/// The name in SNDlib's alphabet: letters transliterated, and `_` for all else.
pub(super) fn transliterated(text: &str) -> String {
    let keep = |c: char| if c.is_ascii_alphanumeric() || "-_.".contains(c) { c } else { '_' };
    let id: String = deunicode::deunicode_with_tofu(text, "_").trim().chars().map(keep).collect();
    if id.is_empty() { "_".into() } else { id }
}

/// How a file gives a name.
#[derive(Clone, Copy)]
pub(super) enum Naming<'a> {
    /// An SNDlib id, with the text that it stands for if a comment gives one.
    Id(Field<'a>, Option<&'a str>),
    /// Free text, from which an id is made.
    Text(Field<'a>),
}

/// The names of one kind of thing, in the order of their definition.
pub(super) struct Names {
    what: &'static str,
    limit: usize,
    /// By the spelling in the file: the position, and the line that defined it.
    defined: FxHashMap<String, (usize, usize)>,
    ids: FxHashSet<String>,
}

impl Names {
    pub fn new(what: &'static str, limit: usize) -> Self {
        Self { what, limit, defined: FxHashMap::default(), ids: FxHashSet::default() }
    }

    /// For looking up existing things by id, former id, text or transliteration, in that order.
    pub fn of<'n>(what: &'static str, names: impl Iterator<Item = &'n Name> + Clone) -> Self {
        let mut known = Self::new(what, 0);
        let spellings: [fn(&Name) -> String; 4] = [
            |name| name.id.clone(),
            |name| name.former_id.clone().unwrap_or_default(),
            |name| name.text.clone(),
            |name| transliterated(&name.text),
        ];
        let is_plain = names.clone().all(|name| name.id == name.text && name.id.is_ascii() && name.former_id.is_none());
        for spelling in &spellings[..if is_plain { 1 } else { 4 }] {
            for (position, name) in names.clone().enumerate() {
                known.defined.entry(spelling(name)).or_insert((position, 0));
            }
        }
        known.defined.remove("");
        known
    }

    /// A link that was two rows is also found by the name of its way back.
    pub fn of_links(network: &Network) -> Self {
        let mut known = Self::of("link", network.graph.raw_edges().iter().map(|link| &link.weight.name));
        for (position, link) in network.graph.edge_weights().enumerate() {
            for spelling in link.reverse_name.iter().flat_map(|name| [name.clone(), transliterated(name)]) {
                known.defined.entry(spelling).or_insert((position, 0));
            }
        }
        known
    }

    pub fn define(&mut self, naming: Naming) -> Result<Name, ReadError> {
        let (Naming::Id(field, _) | Naming::Text(field)) = naming;
        let what = self.what;
        let spelling = printable(field.text);
        if spelling.is_empty() {
            return Err(field
                .error(format!("a {what} has no name"))
                .hint("every row needs one; fill in cells that were merged"));
        }
        if self.defined.len() >= self.limit {
            return Err(field.error(format!("there are more than {} {what}s, which is the limit", self.limit)));
        }
        if let Some((_, line)) = self.defined.insert(spelling.clone(), (self.defined.len(), field.line)) {
            return Err(field.error(format!("{what} {field} is repeated")).of_kind(ReadErrorKind::RepeatedName).hint(
                if line == 0 { "rename one".into() } else { format!("line {line} defines it too; rename one") },
            ));
        }
        let is_token = !spelling.contains([' ', '(', ')', '#']);
        let (stem, text) = match naming {
            Naming::Id(_, text) if is_token => (spelling.clone(), text.map_or(spelling, printable)),
            _ => (transliterated(&spelling), spelling),
        };
        let mut id = stem.clone();
        let mut copy = 1;
        while !self.ids.insert(id.clone()) {
            // Counting on from the number of ids keeps many equal stems from taking quadratic time.
            copy = if copy < 100 { copy + 1 } else { (copy + 1).max(self.ids.len()) };
            id = format!("{stem}_{copy}");
        }
        Ok(Name { text, id, former_id: None })
    }

    pub fn get(&self, spelling: &str) -> Option<usize> {
        self.defined.get(spelling).or_else(|| self.defined.get(&printable(spelling))).map(|&(position, _)| position)
    }

    pub fn find(&self, field: Field) -> Result<usize, ReadError> {
        self.get(field.text).ok_or_else(|| field.unknown(self.what, self.defined.keys().map(String::as_str)))
    }
}

/// Whether SNDlib's formats allow the id.
pub(super) fn is_valid_id(id: &str) -> bool {
    id.starts_with(|c: char| c.is_ascii_alphanumeric())
        && id.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_.".contains(&byte))
}

/// Hands out names and valid ids that are not taken.
#[derive(Default)]
pub(crate) struct FreshNames {
    /// Each with the last number that was put behind it.
    texts: FxHashMap<String, usize>,
    ids: FxHashMap<String, usize>,
}

fn fresh(taken: &mut FxHashMap<String, usize>, stem: &str, ending: fn(usize) -> String) -> String {
    let mut name = stem.to_owned();
    while taken.contains_key(&name) {
        let copy = taken.entry(stem.to_owned()).and_modify(|copy| *copy += 1).or_insert(2);
        name = stem.to_owned() + &ending(*copy);
    }
    taken.insert(name.clone(), 1);
    name
}

impl FreshNames {
    pub fn beside<'n>(names: impl Iterator<Item = &'n Name>) -> Self {
        let (texts, ids) = names.map(|name| ((name.text.clone(), 1), (name.id.clone(), 1))).unzip();
        Self { texts, ids }
    }

    pub fn text(&mut self, stem: &str) -> String {
        fresh(&mut self.texts, stem, |copy| format!(" {copy}"))
    }

    pub fn id(&mut self, text: &str) -> String {
        let id = transliterated(text);
        fresh(
            &mut self.ids,
            Some(id.trim_start_matches(['-', '_', '.'])).filter(|id| !id.is_empty()).unwrap_or("x"),
            |copy| format!("_{copy}"),
        )
    }

    /// One that is taken gets a number in brackets, which a time of day cannot be mistaken for.
    pub fn take_counted(&mut self, stem: &str) -> Name {
        let text = fresh(&mut self.texts, stem, |copy| format!(" ({copy})"));
        Name { id: self.id(&text), text, former_id: None }
    }

    pub fn take(&mut self, stem: &str) -> Name {
        let text = self.text(stem);
        Name { id: self.id(&text), text, former_id: None }
    }
}

/// Gives another id to each name whose id is not valid or is `reserved`. Valid ids never change.
pub(super) fn make_ids_valid(mut names: Vec<&mut Name>, reserved: &[&str]) {
    let is_invalid = |id: &str| !is_valid_id(id) || reserved.contains(&id);
    if names.iter().any(|name| is_invalid(&name.id)) {
        let mut fresh = FreshNames::beside(names.iter().map(|name| &**name));
        fresh.ids.extend(reserved.iter().map(|&id| (id.to_owned(), 1)));
        for name in names.iter_mut().filter(|name| is_invalid(&name.id)) {
            let id = fresh.id(&name.id);
            name.former_id = Some(std::mem::replace(&mut name.id, id));
        }
    }
}
