//! What a column's heading, or a graph's attribute, means: in any style, with or without a unit.

pub(super) use super::units::Holds;
use super::units::Unit;

/// Words that may follow the heading of a column of names without changing what it means.
const OF_NAMES: &[&str] =
    &["id", "name", "node", "site", "city", "code", "label", "router", "device", "no", "nr", "number"];

#[derive(Clone, Copy)]
pub(super) struct Column {
    /// Its name, then other headings that mean the same, the likeliest first. An empty one lets a unit alone head it.
    pub headings: &'static [&'static str],
    pub holds: Holds,
    pub is_required: bool,
}

/// The user's word on which heading is which column. It is parsed from text like `value=Volume`.
#[derive(Clone, Debug, PartialEq)]
pub struct Mapping {
    pub(super) column: String,
    pub(super) heading: String,
}

pub(super) const SOURCE: Column = Column::new(
    Holds::Names,
    &[
        "source",
        "from",
        "src",
        "origin",
        "start",
        "a_end",
        "end_a",
        "node_a",
        "site_a",
        "city_a",
        "side_a",
        "a_side",
        "device_a",
        "termination_a",
        "node_1",
        "site_1",
        "city_1",
        "node_from",
        "node_source",
        "id_source",
        "ingress",
        "tail",
        "a",
        "u",
        "i",
        "s",
    ],
)
.required();
pub(super) const TARGET: Column = Column::new(
    Holds::Names,
    &[
        "target",
        "to",
        "destination",
        "dest",
        "dst",
        "tgt",
        "sink",
        "end",
        "b_end",
        "z_end",
        "end_b",
        "node_b",
        "site_b",
        "city_b",
        "node_z",
        "site_z",
        "side_b",
        "side_z",
        "b_side",
        "z_side",
        "device_b",
        "device_z",
        "termination_b",
        "termination_z",
        "node_2",
        "site_2",
        "city_2",
        "node_to",
        "node_target",
        "id_target",
        "egress",
        "head",
        "b",
        "z",
        "v",
        "j",
        "t",
        "d",
    ],
)
.required();
pub(super) const CAPACITY: Column = Column::new(
    Holds::Rates,
    &[
        "capacity",
        "module_capacity",
        "bandwidth",
        "link_capacity",
        "cap",
        "bw",
        "speed",
        "link_speed",
        "bitrate",
        "rate",
        "size",
        "commit_rate",
        "port_speed",
        "",
    ],
);
pub(super) const COST: Column = Column::new(
    Holds::Money,
    &[
        "cost",
        "module_cost",
        "price",
        "module_price",
        "link_cost",
        "capex",
        "unit_price",
        "monthly_cost",
        "monthly_price",
        "annual_cost",
        "annual_price",
        "mrc",
        "",
    ],
);
pub(super) const COST_PER_KM: Column = Column::new(
    Holds::MoneyPerKm,
    &["cost_per_km", "km_cost", "km_price", "cost", "price", "module_cost", "module_price", "link_cost", "capex", ""],
);
pub(super) const PREINSTALLED: Column = Column::new(
    Holds::Rates,
    &["preinstalled", "preinstalled_capacity", "existing_capacity", "installed_capacity", "existing"],
);
pub(super) const REVERSE_PREINSTALLED: Column = Column::new(
    Holds::Rates,
    &[
        "reverse_preinstalled",
        "reverse_capacity",
        "capacity_reverse",
        "reverse_bandwidth",
        "reverse_speed",
        "return_capacity",
        "backward_capacity",
        "capacity_back",
    ],
);
pub(super) const PREINSTALLED_COST: Column = Column::new(Holds::Money, &["preinstalled_cost"]);
pub(super) const SETUP_COST: Column =
    Column::new(Holds::Money, &["setup_cost", "setup", "build_cost", "construction_cost"]);
pub(super) const SETUP_COST_PER_KM: Column =
    Column::new(Holds::MoneyPerKm, &["setup_cost_per_km", "setup_cost", "setup", "build_cost", "construction_cost"]);
pub(super) const ROUTING_COST: Column = Column::new(Holds::MoneyPerRate, &["routing_cost"]);
pub(super) const KM: Column = Column::new(
    Holds::Lengths,
    &["km", "dist", "length", "distance", "link_length", "fibre_length", "fiber_length", "len", ""],
);
pub(super) const DELAY: Column = Column::new(
    Holds::Delays,
    &[
        "delay",
        "latency",
        "link_delay",
        "propagation_delay",
        "one_way_delay",
        "one_way_latency",
        "round_trip_time",
        "round_trip_delay",
        "round_trip_latency",
        "rtt_latency",
        "",
    ],
);
pub(super) const METRIC: Column = Column::new(
    Holds::Numbers,
    &[
        "metric",
        "igp_metric",
        "ospf_cost",
        "ospf_metric",
        "isis_metric",
        "igp_cost",
        "isis_cost",
        "igp_weight",
        "ospf_weight",
        "link_metric",
        "routing_metric",
        "forward_metric",
        "metric_ab",
    ],
);
pub(super) const REVERSE_METRIC: Column = Column::new(
    Holds::Numbers,
    &[
        "reverse_metric",
        "metric_reverse",
        "reverse_igp_metric",
        "igp_metric_reverse",
        "reverse_ospf_cost",
        "ospf_cost_reverse",
        "reverse_ospf_metric",
        "reverse_isis_metric",
        "reverse_igp_cost",
        "return_metric",
        "backward_metric",
        "metric_back",
        "metric_ba",
    ],
);
pub(super) const INTERFACE: Column = Column::new(Holds::Names, &["interface", "source_interface", "local_interface"]);
pub(super) const REVERSE_INTERFACE: Column =
    Column::new(Holds::Names, &["reverse_interface", "target_interface", "remote_interface"]);
pub(super) const STATUS: Column = Column::new(Holds::Names, &["status", "oper_status", "admin_status", "link_status"]);
pub(super) const LONGITUDE: Column =
    Column::new(Holds::Positions, &["longitude", "lon", "lng", "long", "x", "easting"]);
pub(super) const LATITUDE: Column = Column::new(Holds::Positions, &["latitude", "lat", "y", "northing"]);
pub(super) const WEIGHT: Column = Column::new(Holds::Numbers, &["weight", "population", "inhabitants"]);

/// Where the words of a heading end, whether spaces, marks or capitals part them.
fn word_ends(text: &str) -> Vec<usize> {
    let letters: Vec<(usize, char)> = text.char_indices().chain([(text.len(), ' ')]).collect();
    let ends_word = |last: char, next: char| {
        last.is_alphanumeric() && (!next.is_alphanumeric() || last.is_lowercase() && next.is_uppercase())
    };
    letters.windows(2).filter(|pair| ends_word(pair[0].1, pair[1].1)).map(|pair| pair[1].0).collect()
}

/// Its letters and digits, in lower case.
pub(super) fn letters(text: &str) -> String {
    text.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// What stands before any bracket, and the rest.
fn at_brackets(text: &str) -> (&str, &str) {
    text.split_at(text.find(['(', '[']).filter(|&at| !text[..at].trim().is_empty()).unwrap_or(text.len()))
}

/// The heading with nothing but its letters and digits.
pub(super) fn bare(text: &str) -> String {
    letters(at_brackets(text).0)
}

impl Column {
    pub const fn new(holds: Holds, headings: &'static [&'static str]) -> Self {
        Self { headings, holds, is_required: false }
    }

    pub const fn required(self) -> Self {
        Self { is_required: true, ..self }
    }

    pub fn name(self) -> &'static str {
        self.headings[0]
    }

    /// How well the heading fits, if it does; lower is better, and zero is the user's own word.
    pub fn rank(self, heading: &str, mappings: &[Mapping]) -> Option<usize> {
        let is_meant = |mapping: &&Mapping| mapping.fits(heading);
        if mappings.iter().any(|mapping| is_meant(&mapping)) {
            return mappings.iter().filter(is_meant).any(|mapping| self.is_called(&mapping.column)).then_some(0);
        }
        self.reading(heading).map(|(rank, _)| rank)
    }

    /// The longest start of the heading that names this column, where the rest is a unit or says nothing: how well it
    /// fits, and where it ends.
    fn reading(self, heading: &str) -> Option<(usize, usize)> {
        let outer = at_brackets(heading).0;
        let ends = word_ends(outer);
        let is_named = |name: &str| {
            self.headings.iter().position(|known| known.bytes().filter(|&byte| byte != b'_').eq(name.bytes()))
        };
        ends.iter().rev().chain(&[0]).enumerate().find_map(|(dropped, &end)| {
            let name = letters(&outer[..end]);
            let rest = &outer[end..];
            let place = is_named(&name)?;
            let unit = Unit::parse(&heading[end..], self.holds);
            let is_rest_known = match self.holds {
                Holds::Names | Holds::Numbers => {
                    let ends = word_ends(rest);
                    let mut words =
                        [&[0], &ends[..]].concat().into_iter().zip(&ends).map(|(from, &to)| letters(&rest[from..to]));
                    words.all(|word| self.holds == Holds::Names && OF_NAMES.contains(&word.as_str()))
                }
                holds => Unit::strictly(rest, holds).unknown.is_empty(),
            };
            let is_by_length = unit.per_length.is_some() || name.contains("km");
            let is_of_its_kind = match self.holds {
                Holds::Money => !is_by_length,
                Holds::MoneyPerKm => is_by_length,
                _ => true,
            };
            // `km` alone is a length, and no price for each.
            let is_priced_by_length = is_by_length && (outer.contains('/') || letters(outer).starts_with("per"));
            let is_telling = !name.is_empty()
                || outer.len() > 1 && (unit.base.is_some() || is_priced_by_length || unit.is_round_trip);
            (is_rest_known && is_of_its_kind && is_telling).then_some((1 + place + 100 * dropped, end))
        })
    }

    pub fn is_called(self, name: &str) -> bool {
        bare(self.name()) == bare(name)
    }

    /// The unit that the heading names, or that the user gave with it.
    pub fn unit(self, heading: &str, mappings: &[Mapping]) -> Unit {
        let given = mappings.iter().find(|mapping| mapping.fits(heading)).map(|mapping| &mapping.heading[..]);
        let heading = given.filter(|given| !at_brackets(given).1.is_empty()).unwrap_or(heading);
        let (outer, inner) = at_brackets(heading);
        let is_unit = |end: &usize| Unit::strictly(&outer[*end..], self.holds).unknown.is_empty();
        let end = self.reading(heading).map(|(_, end)| end).or_else(|| word_ends(outer).into_iter().find(is_unit));
        let signs = &outer[..outer.find(char::is_alphanumeric).filter(|_| end != Some(0)).unwrap_or(0)];
        let unit = Unit::parse(
            &format!("{signs} {} {inner}", &outer[end.unwrap_or(outer.len())..]).replace('#', ""),
            self.holds,
        );
        // These two may be part of the name, as in `Monthly cost`.
        let Unit { is_round_trip, per_months, .. } = Unit::parse(heading, self.holds);
        Unit { is_round_trip, per_months: unit.per_months.or(per_months), ..unit }
    }
}

impl Mapping {
    /// A unit in brackets may be left out of it, or added to a heading that has none.
    pub(super) fn fits(&self, heading: &str) -> bool {
        let (own, other) = (letters(&self.heading), letters(heading));
        own == other || own == bare(heading) || bare(&self.heading) == other
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn everyday_headings_are_known_and_others_are_not() {
        let known = [
            (SOURCE, &["Source", "SOURCE_ID", "sourceNode", "From City", "src", "Node A", "A-End", "node1"][..]),
            (CAPACITY, &["Capacity (Gbit/s)", "bandwidth_mbps", "capacity [Gb/s]", "Capacity in Gbps", "linkCapacity"]),
            (KM, &["Distance (km)", "length_km", "KM", "dist", "miles", "lengthFt"]),
            (COST, &["Cost €", "price_kEUR", "EUR", "Cost per month", "Monthly cost", "MRC (USD)"]),
            (COST_PER_KM, &["Cost/km", "Price (EUR/km)", "costPerMile", "€/km", "per_km", "cost_km"]),
            (DELAY, &["RTT", "Latency (RTT ms)", "Round-trip time (ms)", "delay_us"]),
        ];
        for (column, headings) in known {
            for heading in headings {
                assert!(column.rank(heading, &[]).is_some(), "{heading}");
            }
        }
        for (column, heading) in [
            (COST, "cost_per_km"),
            (COST, "setup_cost"),
            (SOURCE, "source_port"),
            (KM, ""),
            (COST, "Price (EUR/km)"),
            (COST_PER_KM, "km"),
            (COST_PER_KM, "cost"),
            (CAPACITY, "Capacity B"),
        ] {
            assert_eq!(column.rank(heading, &[]), None, "{heading}");
        }
    }
}
