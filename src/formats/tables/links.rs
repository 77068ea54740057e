//! The table of links: a row for each link, or for each module on offer.

use std::cell::RefCell;
use std::collections::{BTreeMap, HashMap, HashSet};

use super::cells::{is_out_of_use, is_planned};
use super::risks;
use super::sheet::{Row, Sheet};
use super::write::is_own_header;
use crate::formats::builder::{Assembler, LinkFigures};
use crate::formats::headings::{self, Column, Holds, letters};
use crate::formats::names::Naming;
use crate::formats::own_model::unused_weight;
use crate::formats::source::Field;
use crate::formats::text::{counted, some_of};
use crate::formats::{ReadError, printable};
use crate::problem::tidy;
use crate::problem::{LinkId, Price, Weighted};

pub(in crate::formats) const COLUMNS: &[Column] = &[
    Column::new(Holds::Names, &["link", "link_id", "id", "name", "edge", "arc", "span", "circuit", "cid", "label"]),
    headings::SOURCE,
    headings::TARGET,
    headings::CAPACITY,
    headings::COST,
    headings::COST_PER_KM,
    headings::PREINSTALLED,
    headings::REVERSE_PREINSTALLED,
    headings::PREINSTALLED_COST,
    headings::SETUP_COST,
    headings::SETUP_COST_PER_KM,
    headings::ROUTING_COST,
    headings::KM,
    headings::DELAY,
    headings::METRIC,
    headings::REVERSE_METRIC,
    headings::INTERFACE,
    headings::REVERSE_INTERFACE,
    Column::new(Holds::Names, &["new_route"]),
    Column::new(Holds::Names, &["reverse_link"]),
    headings::STATUS,
    risks::OF_LINKS,
];

/// What muc writes of a design's links, besides what a network has.
const OF_A_DESIGN: [&str; 9] =
    ["load", "usage_percent", "modules", "working", "spare", "unused", "traffic", "reverse_traffic", "assumed"];

impl Sheet<'_> {
    /// Whether it is a design that muc wrote. Its capacities and costs are then totals of what is built.
    pub fn is_design(&self) -> bool {
        (self.has("capacity") || self.heading("preinstalled") == "capacity")
            && OF_A_DESIGN[..2].iter().all(|own| self.header.cells.iter().any(|heading| heading == own))
    }

    /// Settles which rows and columns of a table of links count.
    pub fn settle_links(&mut self) {
        if self.is_design() {
            let is_own = |place: &usize| {
                OF_A_DESIGN.contains(&self.header.cell(*place)) || self.header.cell(*place) == "preinstalled"
            };
            let own: Vec<usize> = (0..self.header.cells.len()).filter(is_own).collect();
            self.helping.extend(own);
            self.columns.retain(|(column, _)| column.name() != "preinstalled");
            for (column, _) in &mut self.columns {
                *column = match column.name() {
                    "capacity" => headings::PREINSTALLED,
                    "cost" => headings::PREINSTALLED_COST,
                    _ => *column,
                };
            }
            let note = "this is a design, so what it built counts as pre-installed, at its cost; it has none of its network's offers, delays or risk groups";
            self.notes.push((0, note.into()));
            let place = self.header.cells.iter().position(|heading| heading == "assumed");
            let assumed = place.zip(self.body.first()).map(|(place, line)| line.cell(place));
            self.notes.extend(assumed.map(|words| (0, format!("when it was made, {words}"))));
        }
        let is_there_already =
            |row: Row| row.figure("preinstalled").is_some_and(|cell| cell.text != "0") || unpriced(row).is_some();
        let is_absent = |row: Row| {
            let status = row.cell("status").text;
            is_out_of_use(status) || is_planned(status) && is_there_already(row)
        };
        let had_both_ways = self.has("metric") && self.has("status") && self.one_way_rows().is_empty();
        self.leave_out(is_absent, |row| format!("a status like {} says that a link is out of use", row.cell("status")));
        if had_both_ways {
            self.leave_out_one_way_rows();
        }
        let identity = |row: Row| ["link", "source", "target"].map(|name| row.cell(name).text.to_owned());
        let is_unpriced = |row: &Row| row.is_unknown("setup_cost") || row.is_unknown("setup_cost_per_km");
        let mut unpriced: HashSet<_> = self.rows().filter(is_unpriced).map(identity).collect();
        self.rows().filter(|&row| is_there_already(row)).for_each(|row| _ = unpriced.remove(&identity(row)));
        self.leave_out(
            |row| !unpriced.is_empty() && unpriced.contains(&identity(row)),
            |_| "a link whose setup cost is not known is not on offer".into(),
        );
        self.leave_out_open_ends();
        self.name_netbox_unit();
        if let Some(place) = self.lone_weight().filter(|&place| !self.is_read(place)) {
            self.helping.push(place);
        }
    }

    /// The ends and capacities of the rows that have no row in the opposite direction.
    fn one_way_rows(&self) -> Vec<[String; 4]> {
        let mut single: Vec<[String; 4]> = self.rows().map(ends_and_capacity).collect();
        // Among parallel rows, those of one capacity pair first.
        for is_strict in [true, false] {
            let mut waiting = BTreeMap::<_, Vec<[String; 4]>>::new();
            for row in single {
                let [source, target, capacity, preinstalled] = row.clone();
                let size = is_strict.then_some((capacity, preinstalled));
                if waiting.get_mut(&(target.clone(), source.clone(), size.clone())).and_then(Vec::pop).is_none() {
                    waiting.entry((source, target, size)).or_default().push(row);
                }
            }
            single = waiting.into_values().flatten().collect();
        }
        single
    }

    /// In a table with a row for each direction, leaves out those whose opposites have been left out.
    fn leave_out_one_way_rows(&mut self) {
        let one_way = RefCell::new(self.one_way_rows());
        let is_one_way = |row: Row| {
            let place = one_way.borrow().iter().position(|other| *other == ends_and_capacity(row));
            place.map(|place| one_way.borrow_mut().swap_remove(place)).is_some()
        };
        self.leave_out(is_one_way, |_| "routers do not use a link whose other direction is out of use".into());
    }

    /// A list of circuits also has those that leave the network, such as transit. They have a name and just one end.
    fn leave_out_open_ends(&mut self) {
        let name = |row: Row| row.cell("link").text.to_owned();
        let is_open = |row: &Row| {
            row.filled("link").and(row.filled("source")).is_some()
                && row.filled("target").is_none()
                && !row.is_total("target")
        };
        let whole: HashSet<String> = self.rows().filter(|row| row.filled("target").is_some()).map(name).collect();
        let open: Vec<String> = self.rows().filter(is_open).map(name).filter(|name| !whole.contains(name)).collect();
        self.leave_out(
            |row| is_open(&row) && !whole.contains(row.cell("link").text),
            |_| format!("a link needs two ends, and there is no target for {}", some_of(&open, 10)),
        );
    }

    /// NetBox gives a circuit's rate in kbit/s, and its export does not say so.
    fn name_netbox_unit(&mut self) {
        let has = |wanted: &str| self.header.cells.iter().any(|heading| letters(heading) == wanted);
        let is_netbox = has("provider") && (has("sidea") || has("terminationa"));
        let place = self.place("capacity").filter(|_| is_netbox && letters(self.heading("capacity")) == "commitrate");
        if let Some(place) = place {
            self.header.cells[place] += " (kbit/s)";
            self.notes.push((0, "these are NetBox's circuits, whose commit rate is in kbit/s".into()));
        }
    }

    /// The place of a `weight` or a `cost` that could be the metric: there is no other, it holds whole numbers, and the
    /// capacity beside it has no other price.
    fn lone_weight(&self) -> Option<usize> {
        if self.has("metric") || self.has("cost_per_km") && !self.has("preinstalled") {
            return None;
        }
        let is_mapped = |heading: &str| self.mappings.iter().any(|mapping| mapping.fits(heading));
        let headed = |word: &str| {
            self.header.cells.iter().position(|heading| heading.eq_ignore_ascii_case(word) && !is_mapped(heading))
        };
        let is_installed = self.has("preinstalled") || self.has("capacity") && !self.has("cost");
        let has_one_capacity = self.has("preinstalled") != self.has("capacity");
        let place = match headed("weight") {
            Some(place) if is_installed => place,
            None if has_one_capacity && !self.is_design() => headed("cost")?,
            _ => return None,
        };
        let mut cells = self.rows().map(|row| row.at(place)).filter(|cell| !cell.text.is_empty()).peekable();
        (cells.peek().is_some() && cells.all(|cell| cell.metric().is_ok())).then_some(place)
    }

    /// Whether it offers modules, or describes a network that runs.
    pub(super) fn has_capacity(&self) -> bool {
        let is_priced = self.has("cost") || self.has("cost_per_km");
        self.has("preinstalled") || self.has("capacity") && (is_priced || self.has("metric"))
    }
}

fn ends_and_capacity(row: Row) -> [String; 4] {
    ["source", "target", "capacity", "preinstalled"].map(|name| row.cell(name).text.to_owned())
}

/// Says what is lacking if neither the table nor a price list offers any capacity.
pub(super) fn missing_prices(sheet: &Sheet) -> Option<ReadError> {
    let missing: Vec<&str> = ["capacity", "cost"].into_iter().filter(|name| !sheet.has(name)).collect();
    let cause = format!("there is no column `{}`, and no price list", missing.join("`, nor `"));
    let hint = "give a list of modules with --prices FILE or in prices.csv (capacity, cost, cost_per_km); or name a column with --column; capacity that is already there is `preinstalled`";
    (!sheet.has_capacity() && sheet.lone_weight().is_none())
        .then(|| sheet.source.error_at(sheet.header.number.max(1), cause).hint(hint))
}

/// Whether the row has a price, or says that it would have one if that were known.
fn is_for_sale(row: Row) -> bool {
    row.filled("cost").or(row.filled("cost_per_km")).is_some()
}

/// A capacity that is not for sale is there already.
fn unpriced(row: Row<'_>) -> Option<Field<'_>> {
    row.figure("capacity").filter(|_| !is_for_sale(row))
}

/// Whether it is a row that says no more of a link than its ends.
fn is_added(row: Row) -> bool {
    row.filled("link").is_none() && row.filled("source").is_some() && row.figure("capacity").is_none()
}

/// Whether the rows say so, if they say.
fn is_new_route(rows: &[Row]) -> Result<Option<bool>, ReadError> {
    let Some(cell) = rows.iter().find_map(|row| row.filled("new_route")) else { return Ok(None) };
    match cell.text.to_lowercase().as_str() {
        "yes" | "y" | "true" | "1" | "x" => Ok(Some(true)),
        "no" | "n" | "false" | "0" | "-" => Ok(Some(false)),
        _ => Err(cell.error(format!("{cell} does not say whether this is a new route")).hint("write yes or no")),
    }
}

/// Whether each name stands on a row for each direction of its link.
fn names_both_ways(sheet: &Sheet) -> bool {
    let rows = sheet.rows().filter(|row| !row.is_total("target"));
    let ways: HashSet<[&str; 3]> =
        rows.map(|row| ["link", "source", "target"].map(|name| row.cell(name).text)).collect();
    let names: HashSet<&str> = ways.iter().map(|&[name, ..]| name).collect();
    ways.len() == 2 * names.len()
        && ways.iter().all(|&[name, source, target]| source != target && ways.contains(&[name, target, source]))
}

/// The rows of each link, and whether the table names the links.
fn grouped<'a>(sheet: &'a Sheet) -> (Vec<Vec<Row<'a>>>, bool) {
    let rows = || sheet.rows().filter(|row| !row.is_total("target"));
    let ends = |row: Row<'a>| (row.cell("source").text, row.cell("target").text);
    let mut first_ends = HashMap::new();
    let mut tells_apart = |row: Row<'a>| {
        row.filled("link").is_some_and(|name| {
            *first_ends.entry(name.text).or_insert(ends(row)) == ends(row) || row.filled("source").is_none()
        })
    };
    let is_named = sheet.has("link") && (!sheet.is_label("link") || rows().all(&mut tells_apart));
    let mut groups = Vec::<Vec<Row>>::new();
    let mut places = HashMap::<_, usize>::new();
    let names_both_ways = is_named && names_both_ways(sheet);
    for row in rows() {
        let is_named = is_named && !is_added(row);
        let key = if is_named {
            (printable(row.cell("link").text), if names_both_ways { ends(row).0 } else { "" })
        } else {
            (ends(row).0.to_owned(), ends(row).1)
        };
        // With no names, a row that offers another module belongs to the link before it; any other is a parallel link.
        let adds_a_module = |group: &[Row]| {
            is_for_sale(row)
                && group.len() < 1000
                && group.iter().all(|other| other.cell("capacity").text != row.cell("capacity").text)
        };
        match places.get(&key) {
            Some(&place) if is_named || adds_a_module(&groups[place]) => groups[place].push(row),
            _ => {
                places.insert(key, groups.len());
                groups.push(vec![row]);
            }
        }
    }
    (groups, is_named)
}

/// With `may_be_bare`, a link needs no capacity of its own, since a price list serves it.
pub(super) fn read(sheet: &Sheet, may_be_bare: bool, builder: &mut Assembler) -> Result<(), ReadError> {
    let (nodes_are_listed, (groups, is_named)) = (builder.network().node_count() > 0, grouped(sheet));
    let file = &sheet.source.name;
    // Several rows of one link offer modules, and their costs are prices.
    let is_price = |place: usize| sheet.place("cost") == Some(place) && sheet.has("capacity");
    let weight = sheet.lone_weight().filter(|&place| !is_price(place) || groups.iter().all(|rows| rows.len() == 1));
    if let Some(place) = weight.filter(|&place| !is_price(place)) {
        builder.note(unused_weight(sheet.header.cell(place)).in_file(file));
    }
    for name in ["cost", "cost_per_km"] {
        let heading = sheet.heading(name);
        builder.note_all((!heading.is_empty() && !sheet.has("capacity") && sheet.place(name) != weight).then(|| {
            format!("{file}: `{heading}` is not used, since with no capacity it could be a setup_cost or a routing_cost; --column chooses")
        }));
    }
    let (has_offers, mut free) = (sheet.rows().any(is_for_sale), sheet.rows().filter_map(unpriced));
    builder.note_all(free.next().map(|first| match has_offers {
        true => format!(
            "{file}:{}: a capacity with no price counts as pre-installed, on {}; write n/a for a price that is not known",
            first.line,
            counted(1 + free.count(), "row")
        ),
        false => format!("{file}: a capacity with no price counts as pre-installed"),
    }));
    // In a running network, a link with no capacity is down.
    let may_be_bare = may_be_bare || sheet.has("metric") && !has_offers;
    let mut members = Vec::new();
    let mut names = HashSet::new();
    for rows in &groups {
        let ends = [rows[0].cell("source"), rows[0].cell("target")];
        for end in ends.into_iter().filter(|_| !nodes_are_listed) {
            builder.implied_node(end)?;
        }
        let made_up = builder.link_name(ends);
        let is_written_in = is_named && is_added(rows[0]);
        let own_name = rows[0].cell("link");
        let reverse_name = format!("{} back", own_name.text);
        let name = if !is_named || is_written_in {
            Field { text: &made_up, ..ends[0] }
        } else if names.insert(own_name.text) {
            own_name
        } else {
            Field { text: &reverse_name, ..own_name }
        };
        let link = read_link(rows, name, ends, builder)?;
        if let Some(place) = weight {
            read_weight(sheet, rows, place, link, builder)?;
        }
        let stated = is_new_route(rows)?;
        let is_written_in = is_written_in && has_offers && builder.network()[link].preinstalled == 0.0;
        if stated.unwrap_or(is_written_in) {
            builder.mark_as_new_route(link);
        }
        builder.note_all(
            (is_written_in && stated.is_none())
                .then(|| format!("{file}:{}: {name} has only its ends, and is taken for a new route", name.line)),
        );
        let may_be_bare =
            may_be_bare || builder.has_assumed_prices() || rows.iter().any(|row| row.figure("preinstalled").is_some());
        for &row in rows {
            ensure_same_ends(row, link, builder)?;
            members.extend(
                row.filled("risk_group").filter(|cell| risks::says_a_group(cell.text)).map(|cell| (cell, link)),
            );
            let is_empty = row.figure("capacity").is_none() && !(is_for_sale(row) && sheet.has("capacity"));
            let is_known = !row.is_unknown("capacity") && has_known_price(row);
            if unpriced(row).is_none() && !(is_empty && may_be_bare) && is_known {
                read_module(row, link, builder)?;
            }
        }
    }
    risks::add(&members, true, builder)?;
    builder.note_all((!members.is_empty()).then(|| {
        let (heading, groups) =
            (sheet.heading("risk_group"), counted(builder.network().risk_groups.len(), "risk group"));
        format!("{file}: `{heading}` puts links in {groups}")
    }));
    if nodes_are_listed && is_own_header(&sheet.header.cells) {
        builder.is_exported();
    } else if !sheet.is_design() || is_directed_design(sheet) {
        builder.look_for_directions();
    }
    builder.settle_model();
    Ok(())
}

/// A design on shortest paths has no reverse metrics only if its links are directed.
fn is_directed_design(sheet: &Sheet) -> bool {
    sheet.has("metric") && sheet.rows().all(|row| row.filled("reverse_metric").is_none())
}

fn read_weight(
    sheet: &Sheet,
    rows: &[Row],
    place: usize,
    link: LinkId,
    builder: &mut Assembler,
) -> Result<(), ReadError> {
    let Some(metric) = rows.iter().find_map(|row| row.at(place).metric().ok()) else { return Ok(()) };
    let capacities = match rows[0].figure("capacity") {
        Some(offered) if is_for_sale(rows[0]) && !sheet.has("preinstalled") => [offered.amount("capacity")?; 2],
        _ => builder.network()[link].capacities(),
    };
    builder.weighted(link, Weighted { capacities, metrics: [metric; 2] }, sheet.header.cell(place));
    Ok(())
}

/// A dash says no more of a price than `n/a` does.
pub(super) fn has_known_price(row: Row) -> bool {
    let is_vague = row.filled("cost").is_some() && row.figure("cost").or(row.figure("cost_per_km")).is_none();
    !(is_vague || row.is_unknown("cost") || row.is_unknown("cost_per_km"))
}

/// All but its modules.
fn read_link(rows: &[Row], name: Field, ends: [Field; 2], builder: &mut Assembler) -> Result<LinkId, ReadError> {
    let cells = |name: &'static str| rows.iter().filter_map(move |row| row.figure(name));
    let has_own = cells("preinstalled").any(|cell| cell.text != "0");
    let preinstalled = cells("preinstalled").filter(|_| has_own).chain(rows.iter().copied().filter_map(unpriced));
    let figures = LinkFigures {
        preinstalled: agreed(preinstalled, "preinstalled")?,
        preinstalled_cost: agreed(cells("preinstalled_cost"), "preinstalled_cost")?,
        routing_cost: agreed(cells("routing_cost"), "routing_cost")?,
        setup_cost: agreed(cells("setup_cost"), "setup_cost")?,
    };
    let link = builder.link(Naming::Text(name), ends, figures)?;
    if let Some(reverse) = agreed(cells("reverse_preinstalled"), "reverse_preinstalled")? {
        let is_offer = rows.iter().all(|&row| is_for_sale(row) && row.figure("capacity").is_some());
        if is_offer && cells("preinstalled").next().is_none() {
            let error = reverse.error(format!("link {name} has a reverse capacity, but its capacity is for sale"));
            return Err(error.hint("a module has one capacity both ways; what is there already is `preinstalled`"));
        }
        builder.reverse_capacity(link, reverse.amount("reverse capacity")?);
    }
    builder.reverse_name(link, rows.iter().find_map(|row| row.filled("reverse_link")).map(|cell| cell.text));
    builder.length(link, cells("km").next());
    builder.delay(link, cells("delay").next());
    if let Some(per_km) = agreed(cells("setup_cost_per_km"), "setup_cost_per_km")? {
        let price = Price { fixed: builder.network()[link].setup_cost, per_km: per_km.amount("setup cost per km")? };
        let km = builder.length_for(link, per_km)?;
        builder.setup_cost(link, tidy(price.at(km)));
    }
    match (agreed(cells("metric"), "metric"), agreed(cells("reverse_metric"), "reverse_metric")) {
        (Ok(along), Ok(against)) => builder.metrics(link, [along, against]),
        (Err(error), _) | (_, Err(error)) => builder.take_metrics(link, Err(error)),
    }
    let interface = |name| rows.iter().find_map(|row| row.filled(name)).map(|cell| cell.text);
    builder.interfaces(link, ["interface", "reverse_interface"].map(interface));
    Ok(link)
}

fn read_module(row: Row, link: LinkId, builder: &mut Assembler) -> Result<(), ReadError> {
    let Some(per_km) = row.figure("cost_per_km") else {
        return builder.module(link, row.cell("capacity"), row.cell("cost"));
    };
    let fixed = row.figure("cost").map_or(Ok(0.0), |cost| cost.amount("module cost"))?;
    let price = Price { fixed, per_km: per_km.amount("cost per km")? };
    let cost = tidy(price.at(builder.length_for(link, per_km)?)).to_string();
    builder.module(link, row.cell("capacity"), Field { text: &cost, ..per_km })
}

/// A figure of the whole link, which may stand on any of its rows, or on all.
fn agreed<'a>(mut cells: impl Iterator<Item = Field<'a>>, name: &str) -> Result<Option<Field<'a>>, ReadError> {
    let Some(first) = cells.next() else { return Ok(None) };
    for cell in cells {
        if cell.amount(name)? != first.amount(name)? {
            let error =
                cell.error(format!("{name} is {cell} here, but {first} on line {} for the same link", first.line));
            return Err(
                error.hint("give it once, or the same on each of the link's rows; a capacity with no price counts too")
            );
        }
    }
    Ok(Some(first))
}

fn ensure_same_ends(row: Row, link: LinkId, builder: &Assembler) -> Result<(), ReadError> {
    let (source, target) = builder.network().ends(link);
    let found = ["source", "target"].map(|column| row.filled(column).map(|cell| builder.find_node(cell)).transpose());
    let [from, to] = found;
    let found = [from?, to?];
    for (column, found, end) in [("source", found[0], source), ("target", found[1], target)] {
        if found.is_some_and(|found| found != end) {
            let (cell, first) = (row.cell(column), &builder.network()[end].name);
            let error = cell
                .error(format!("link {} is repeated with another {column}: {cell}, not `{first}`", row.cell("link")));
            return Err(error.hint("rows of one link have the same ends; give another link another name"));
        }
    }
    Ok(())
}
