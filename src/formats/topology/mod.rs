//! Bare topologies: GML, GraphML, JSON and lists of edges. Each is parsed into the same lists of attributes, which are read as tables.

mod edge_list;
mod gml;
mod graphml;
mod json;
mod records;

use std::collections::{HashMap, HashSet};

use records::{Attributes, Graph, Item};

use super::builder::Assembler;
use super::headings::{Column, Holds, LATITUDE, LONGITUDE, Mapping, WEIGHT, letters};
use super::names::FreshNames;
use super::own_model::LINK_MODEL;
use super::source::Source;
use super::tables::{self, Sheet, Subject, has_figure, is_unknown};
use super::text::{counted, some_of};
use super::{ReadError, ReadOptions, printable};
use crate::problem::{Assumption, Coordinates, LinkModel, MetaKey, Note};

const LABEL: Column = Column::new(Holds::Names, &["node", "label", "name"]);
/// What a graph says of itself that changes no figure.
const DESCRIPTIONS: [&str; 12] = [
    "id",
    "name",
    "label",
    "comment",
    "description",
    "creator",
    "version",
    "directed",
    "multigraph",
    "hierarchic",
    "crs",
    "type",
];
/// The Topology Zoo's speeds, in bits a second. Its `LinkSpeed` is the same figure, with its unit in another attribute.
const ZOO_SPEED: &str = "LinkSpeedRaw";

#[derive(Clone, Copy)]
pub(super) enum Syntax {
    EdgeList,
    Gml,
    GraphMl,
    Json,
}

impl Syntax {
    pub fn of(source: &Source) -> Option<Self> {
        let recognised = [
            (json::recognises as fn(&Source) -> bool, Self::Json),
            (graphml::recognises, Self::GraphMl),
            (gml::recognises, Self::Gml),
            (edge_list::recognises, Self::EdgeList),
        ];
        recognised.into_iter().find(|(recognises, _)| recognises(source)).map(|(_, syntax)| syntax)
    }
}

struct Reader<'a> {
    source: &'a Source,
    mappings: &'a [Mapping],
    builder: &'a mut Assembler,
    /// What the graph says of itself. What is used is taken out.
    about: Attributes,
    /// Each node's name, by its id.
    names: HashMap<String, String>,
    /// For the note on what is not used: whose attributes, and which.
    unused: Vec<(&'static str, Vec<String>)>,
}

pub(super) fn read_network(
    source: &Source,
    syntax: Syntax,
    options: &ReadOptions,
    builder: &mut Assembler,
) -> Result<(), ReadError> {
    let Graph { nodes, edges, demands, about, is_directed, notes } = match syntax {
        Syntax::EdgeList => edge_list::parse(source)?,
        Syntax::Gml => gml::parse(source)?,
        Syntax::GraphMl => graphml::parse(source)?,
        Syntax::Json => json::parse(source)?,
    };
    builder.note_all(notes.into_iter().map(|note| Note::new(note).in_file(&source.name)));
    let mut reader =
        Reader { source, mappings: &options.columns, builder, about, names: HashMap::new(), unused: Vec::new() };
    reader.read_facts();
    reader.read_nodes(nodes)?;
    reader.read_edges(edges, options)?;
    if is_directed && reader.builder.network().stated_links().is_none() {
        reader.builder.own_links(LinkModel::Directed);
    }
    reader.read_demands(demands)?;
    reader.note_unused();
    Ok(())
}

/// The key that the column knows best among those that `serves` allows.
fn best_key<const N: usize>(
    items: &[Item<N>],
    column: Column,
    mappings: &[Mapping],
    serves: impl Fn(&str) -> bool,
) -> Option<String> {
    let mut ranked: Vec<_> =
        records::keys(items).into_iter().filter_map(|key| Some((column.rank(key, mappings)?, key))).collect();
    ranked.sort();
    ranked.into_iter().map(|(_, key)| key).find(|key| serves(key)).map(Into::into)
}

/// Whether it is a number that a program gave an edge, like `e12`.
fn is_serial(name: &str) -> bool {
    name.trim_start_matches(['e', 'E']).bytes().all(|byte| byte.is_ascii_digit()) || name.contains("::")
}

/// An edge's `modules` may list a capacity and a cost for each that it offers.
fn a_row_a_module((first_cells, mut edge): (Vec<String>, Item<2>)) -> Vec<(Vec<String>, Item<2>)> {
    let listed =
        edge.attributes.get("modules").map(|text| Vec::from_iter(text.split_terminator(';').map(String::from)));
    let is_figure = |text: &String| has_figure(text) || is_unknown(text);
    let Some(figures) = listed.filter(|figures| figures.len() % 2 == 0 && figures.iter().all(is_figure)) else {
        return vec![(first_cells, edge)];
    };
    edge.attributes.take("modules");
    let rows = figures.chunks(2).map(|module| {
        let attributes = Attributes(["capacity", "cost"].map(String::from).into_iter().zip(module.to_vec()).collect());
        (first_cells.clone(), Item::new(edge.line, edge.ids.clone(), attributes))
    });
    let rows: Vec<_> = rows.collect();
    [(first_cells, edge)].into_iter().chain(rows).collect()
}

impl Reader<'_> {
    /// Those that muc writes of a network's units and of what was assumed, and the kind of its links.
    fn read_facts(&mut self) {
        let keys = MetaKey::ALL.map(MetaKey::key).into_iter().chain(Assumption::ALL.map(Assumption::key));
        let is_own = self.about.get("total_cost").is_some();
        for key in keys.filter(|_| is_own).chain([LINK_MODEL]) {
            if let Some(words) = self.about.take(key) {
                self.builder.meta(key, &words);
            }
        }
    }

    /// The graph's own `delay_unit` and the like hold for each item.
    fn add_units<const N: usize>(&self, items: &mut [Item<N>]) -> Vec<String> {
        let is_unit = |key: &str| ["unit", "units", "currency"].iter().any(|word| letters(key).ends_with(word));
        let units: Vec<_> = self.about.0.iter().filter(|(key, _)| is_unit(key)).take(10).cloned().collect();
        for item in items {
            item.attributes.0.extend(units.clone());
        }
        units.into_iter().map(|(key, _)| key).collect()
    }

    fn read(
        &mut self,
        whose: &'static str,
        subject: Subject,
        sheet: &mut Sheet,
        units: &[String],
    ) -> Result<(), ReadError> {
        let mut unread = sheet.unread();
        for key in units {
            let title = format!("`{key}`");
            if unread.extract_if(.., |other| *other == title).count() == 0 {
                self.about.take(key);
            }
        }
        self.unused.push((whose, unread));
        tables::read_records(subject, sheet, self.builder)
    }

    /// A label that repeats gets the id behind it.
    fn read_nodes(&mut self, mut nodes: Vec<Item<1>>) -> Result<(), ReadError> {
        let key = best_key(&nodes, LABEL, self.mappings, |_| true).unwrap_or_default();
        self.builder.saw_headings([key.as_str()].into_iter());
        let label_of = |node: &mut Item<1>| {
            let label = node
                .attributes
                .take(&key)
                .filter(|label| !["", "none", "null", "nan"].contains(&label.trim().to_lowercase().as_str()));
            printable(label.as_ref().unwrap_or(&node.ids[0])).trim().to_owned()
        };
        let labels: Vec<String> = nodes.iter_mut().map(label_of).collect();
        let mut counts = HashMap::<&str, usize>::new();
        for label in &labels {
            *counts.entry(label).or_default() += 1;
        }
        let mut first_cells = Vec::new();
        for (node, label) in nodes.iter().zip(&labels) {
            let [id] = &node.ids;
            let mut name = label.clone();
            while counts[label.as_str()] > 1 && counts.contains_key(name.as_str()) {
                name = format!("{name} ({id})");
            }
            if self.names.insert(id.clone(), name.clone()).is_some() {
                let error = self.source.error_at(node.line, format!("two nodes have the id `{id}`"));
                return Err(error.hint("give one another id"));
            }
            first_cells.push(vec![name, id.clone()]);
        }
        self.settle_positions(&mut nodes);
        let records = records::table(&[if key.is_empty() { "id" } else { &key }, "id"], first_cells, nodes);
        let columns = (&Subject::Nodes.columns()[..2], &[LONGITUDE, LATITUDE, WEIGHT][..]);
        self.read("nodes", Subject::Nodes, &mut Sheet::of_records(self.source, records, columns, self.mappings), &[])
    }

    /// Where nodes have places on the earth, those in a drawing do not count. Half a position is none.
    fn settle_positions(&mut self, nodes: &mut [Item<1>]) {
        let keys = |nodes: &[Item<1>]| [LONGITUDE, LATITUDE].map(|axis| best_key(nodes, axis, self.mappings, |_| true));
        if keys(nodes)[0].is_none() && nodes.iter().any(|node| node.drawn_at.is_some()) {
            for node in nodes.iter_mut() {
                let [x, y] = node.drawn_at.take().unwrap_or_default();
                node.attributes.0.extend([("x".into(), x), ("y".into(), y)]);
            }
            self.builder.lay_out_in(Coordinates::Pixels);
        }
        let are_degrees =
            self.about.get("crs").is_some_and(|crs| crs.contains("4326") || letters(crs).contains("wgs84"));
        let keys = keys(nodes).map(Option::unwrap_or_default);
        for Item { attributes, .. } in nodes {
            let position =
                keys.each_ref().map(|key| attributes.take(key).filter(|text| !text.is_empty() && !is_unknown(text)));
            if let [Some(x), Some(y)] = position {
                // Some programs write the same position under two names.
                attributes.0.retain(|(key, text)| (key != "x" || *text != x) && (key != "y" || *text != y));
                let keys = if are_degrees && keys[0] == "x" {
                    [LONGITUDE, LATITUDE].map(|axis| axis.name().into())
                } else {
                    keys.clone()
                };
                attributes.0.extend(keys.into_iter().zip([x, y]));
            }
        }
    }

    fn ends(&self, item: &Item<2>) -> Result<[String; 2], ReadError> {
        let end = |id: &String| {
            let unknown = || self.source.field(id, item.line).unknown("node", self.names.keys().map(String::as_str));
            self.names.get(id).cloned().ok_or_else(unknown)
        };
        Ok([end(&item.ids[0])?, end(&item.ids[1])?])
    }

    fn read_edges(&mut self, mut edges: Vec<Item<2>>, options: &ReadOptions) -> Result<(), ReadError> {
        let loops: Vec<_> = edges
            .extract_if(.., |edge| edge.ids[0] == edge.ids[1])
            .map(|edge| self.ends(&edge))
            .collect::<Result<_, _>>()?;
        let loops = some_of(loops.iter().map(|[node, _]| format!("`{node}`")), 5);
        if !loops.is_empty() {
            self.builder.note(format!("the link from {loops} to itself was dropped"));
        }
        // Names that repeat describe the links, and do not tell them apart.
        let columns = Subject::Links.columns();
        let mappings = self.mappings;
        let tells_apart = |key: &str| {
            let mut seen = HashSet::new();
            edges.iter().all(|edge| {
                edge.attributes
                    .get(key)
                    .is_some_and(|name| !name.trim().is_empty() && seen.insert(printable(name.trim())))
            })
        };
        let says_more = |key: &str| {
            columns[0].rank(key, mappings) <= Some(1)
                || !edges.iter().all(|edge| edge.attributes.get(key).is_some_and(is_serial))
        };
        let key =
            best_key(&edges, columns[0], mappings, |key| key != "LinkLabel" && tells_apart(key) && says_more(key));
        let has_ids = tells_apart("id");
        self.builder.saw_headings(key.as_deref().into_iter());
        let mut made_up = FreshNames::default();
        let mut first_cells = Vec::new();
        let mut former_ids = HashMap::new();
        for edge in &mut edges {
            let [source, target] = self.ends(edge)?;
            let by_ends = made_up.take(&format!("{source}-{target}"));
            let name = key.as_ref().and_then(|key| edge.attributes.take(key));
            let id = edge.attributes.take("id").filter(|_| has_ids);
            let (name, former_id) = name.map_or((by_ends.text, id), |name| (name, Some(by_ends.id)));
            edge.attributes.0.retain(|(key, text)| key != "name" || *text != name);
            if let Some(id) = former_id {
                former_ids.insert(printable(name.trim()), id);
            }
            first_cells.push(vec![name, source, target]);
        }
        self.settle_zoo_speeds(&mut edges, options);
        let (first_cells, mut edges) =
            first_cells.into_iter().zip(edges).flat_map(a_row_a_module).unzip::<_, _, _, Vec<_>>();
        let units = self.add_units(&mut edges);
        let records = records::table(&[key.as_deref().unwrap_or(""), "source", "target"], first_cells, edges);
        let mut sheet = Sheet::of_records(self.source, records, (&columns[..3], columns), mappings);
        if sheet.is_design() {
            for key in ["model", "notes", "total_cost", "lower_bound"] {
                self.about.take(key);
            }
        }
        sheet.settle_links();
        self.read("edges", Subject::Links, &mut sheet, &units)?;
        self.builder.former_link_ids(former_ids);
        Ok(())
    }

    /// They count only if the user asks. With no figures of the user's to go by, they are in the unit of those assumed.
    fn settle_zoo_speeds(&mut self, edges: &mut [Item<2>], options: &ReadOptions) {
        let stated = edges
            .iter()
            .filter(|edge| edge.attributes.get(ZOO_SPEED).or(edge.attributes.get("LinkSpeed")).is_some())
            .count();
        let is_asked_for = |key: &str| self.mappings.iter().any(|mapping| mapping.fits(key));
        if stated == 0 || is_asked_for("LinkSpeed") {
            return;
        }
        let is_used = is_asked_for(ZOO_SPEED);
        for Item { attributes, .. } in edges.iter_mut() {
            attributes.take("LinkSpeed");
            attributes.take("LinkSpeedUnits");
            if let Some(speed) = attributes.take(ZOO_SPEED)
                && is_used
            {
                attributes.0.push((ZOO_SPEED.into(), speed + " bit/s"));
            }
        }
        if is_used && !options.gives_demands() && options.prices.is_none() {
            self.builder.meta(MetaKey::TrafficUnit.key(), "GBITPERSEC");
        }
        if !is_used {
            let links = counted(stated, "link");
            let remedy = format!("--column capacity={ZOO_SPEED} takes them as pre-installed");
            self.builder.note(format!("the speeds that it states for {links} are not used; {remedy}"));
        }
    }

    fn read_demands(&mut self, mut demands: Vec<Item<2>>) -> Result<(), ReadError> {
        let Some(line) = demands.first().map(|first| first.line) else { return Ok(()) };
        let ends = |demand: &Item<2>| self.ends(demand).map(Vec::from).unwrap_or_else(|_| demand.ids.to_vec());
        let first_cells = demands.iter().map(ends).collect();
        let units = self.add_units(&mut demands);
        let columns = Subject::Demands.columns();
        let records = records::table(&["source", "target"], first_cells, demands);
        let mut sheet = Sheet::of_records(self.source, records, (&columns[..2], columns), self.mappings);
        if !sheet.has("value") {
            return Err(self
                .source
                .error_at(line, "the demands have no `value`")
                .hint("say which it is, as in --column value=NAME"));
        }
        self.read("demands", Subject::Demands, &mut sheet, &units)
    }

    fn note_unused(mut self) {
        let own = self.about.0.iter().filter(|(key, _)| !DESCRIPTIONS.contains(&key.to_lowercase().as_str()));
        self.unused.push(("the graph", own.map(|(key, _)| format!("`{key}`")).collect()));
        let parts = self.unused.iter().filter(|(_, keys)| !keys.is_empty());
        let parts: Vec<String> = parts
            .map(|(whose, keys)| format!("of {whose}, {}", some_of(keys, if *whose == "the graph" { 5 } else { 12 })))
            .collect();
        if !parts.is_empty() {
            self.builder
                .note(Note::new(format!("attributes not used: {}", parts.join("; "))).in_file(&self.source.name));
        }
    }
}
