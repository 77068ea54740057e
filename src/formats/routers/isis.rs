//! `show isis database detail`, and `show isis hostname` if the log has it.

use std::collections::{BTreeMap, BTreeSet};

use super::system_ids::{NodeId, Reach, System, is_system_id, match_by_order};
use super::{Adjacency, Advertisement, Database, Line, Neighbour, Segment, some_of};
use crate::formats::ReadError;
use crate::formats::source::Source;
use crate::problem::{MAX_WIDE_METRIC, Metric};

const MAX_NARROW_METRIC: Metric = 63;

pub(super) fn recognises(source: &Source) -> bool {
    source.text.contains("ATT/P/OL")
}

fn node_id(word: &str) -> Option<NodeId<'_>> {
    let (system, number) = word.rsplit_once('.').filter(|(_, number)| number.len() == 2)?;
    Some((system, u8::from_str_radix(number, 16).ok()?))
}

/// The node and the number of the fragment, if the line heads a packet.
fn packet_id(line: &Line) -> Option<(NodeId<'_>, u8)> {
    let id = |word| {
        let (node, fragment) =
            str::trim_end_matches(word, '*').rsplit_once('-').filter(|(_, fragment)| fragment.len() == 2)?;
        Some((node_id(node)?, u8::from_str_radix(fragment, 16).ok()?))
    };
    line.has(" 0x").then(|| line.text.split(' ').find_map(id))?
}

fn level(line: &Line) -> Option<&str> {
    line.word_after("Level-").filter(|_| line.has("IS-IS") && (line.has("database") || line.has(" LSP ")))
}

/// Those of other topologies, such as IPv6's, are passed over.
fn reach(line: &Line) -> Option<Reach<'_>> {
    let metric = line.word_after("Metric:")?;
    let (to, is_wide) = match line.after("Metric:")?.split(' ').collect::<Vec<_>>()[..] {
        [_, kind @ ("IS" | "IS-Extended"), to] => (to, kind != "IS"),
        _ if line.has("Extended Reachability:") => (line.word_after("Reachability:")?, true),
        // Cisco's NX-OS.
        _ if line.has("Extended IS :") => (line.word_after("Extended IS :")?, true),
        _ => (line.word_after("IS Reachability:")?, false),
    };
    Some(Reach { to: node_id(to)?, metric, is_wide, interface: None, line: line.number })
}

fn systems(printout: &[Line]) -> Vec<System<'_>> {
    let mut systems: Vec<System> = Vec::new();
    for packet in printout.chunk_by(|_, line| packet_id(line).is_none()) {
        let Some(((label, number), fragment)) = packet_id(&packet[0]) else { continue };
        let is_first = (number, fragment) == (0, 0);
        if is_first || systems.last().is_none_or(|system| system.label != label) {
            systems.push(System { label, name: label, ..System::default() });
        }
        let Some(system) = systems.last_mut() else { continue };
        system.is_overloaded |= is_first && packet[0].text.ends_with("/1");
        let hostname = packet.iter().find_map(|line| line.word_after("Hostname:").or(line.word_after("Hostname :")));
        system.name = hostname.filter(|name| number == 0 && !name.is_empty()).unwrap_or(system.name);
        let (sequence, neighbours) = system.nodes.entry(number).or_default();
        *sequence +=
            packet[0].word_after(" 0x").and_then(|number| u32::from_str_radix(number, 16).ok()).map_or(0, i64::from);
        for entry in packet.chunk_by(|_, line| !line.has("Metric:")) {
            let own = entry.iter().filter(|line| !line.has("Remote"));
            let interface = own.filter_map(|line| line.after("Interface IP Address")?.rsplit(' ').next()).next();
            neighbours.extend(reach(&entry[0]).map(|reach| Reach { interface, ..reach }));
        }
    }
    // While a network moves to wide metrics, it lists each neighbour in both ways.
    for (_, neighbours) in systems.iter_mut().flat_map(|system| system.nodes.values_mut()) {
        let has_wide = neighbours.iter().any(|reach| reach.is_wide);
        neighbours.retain(|reach| reach.is_wide == has_wide);
    }
    systems
}

pub(super) fn parse(source: &Source, lines: &[Line]) -> Result<Database, ReadError> {
    let mut database = Database { has_levels: true, ..Database::default() };
    let mut overloaded = BTreeSet::new();
    let mut names: BTreeMap<&str, &str> = lines.iter().filter_map(hostname).collect();
    for printout in lines.chunk_by(|_, line| level(line).is_none()) {
        let systems = systems(printout);
        if systems.iter().flat_map(|system| system.nodes.values()).all(|(_, neighbours)| neighbours.is_empty()) {
            continue;
        }
        database.notes.extend(missing_packets(printout));
        let mut reaches =
            systems.iter().flat_map(|system| system.nodes.values()).flat_map(|(_, neighbours)| neighbours);
        let most = if reaches.all(|reach| reach.is_wide) { MAX_WIDE_METRIC } else { MAX_NARROW_METRIC };
        database.max_metric = Some(database.max_metric.map_or(most, |held| held.min(most)));
        let mut seen = BTreeSet::new();
        if let Some(twin) = systems.iter().find(|system| !seen.insert(system.name)) {
            return Err(source
                .error_at(printout[0].number, format!("two routers are called `{}`", twin.name))
                .hint("give one another host name"));
        }
        names.extend(systems.iter().map(|system| (system.label, system.name)));
        if !match_by_order(&systems, &mut names) {
            database.notes.push("some system ids could be matched to host names only by their order; `show isis hostname` in the log would make sure".into());
        }
        let name = |reach: &Reach| {
            if systems.iter().filter(|system| system.label == reach.to.0).count() > 1 {
                let error =
                    source.error_at(reach.line, format!("`{}` is the start of several routers' names", reach.to.0));
                return Err(error.hint("print the database with system ids, after `no hostname dynamic`"));
            }
            let system = names.get(reach.to.0).copied().unwrap_or(reach.to.0);
            Ok(if reach.to.1 == 0 { system.to_owned() } else { format!("{system}.{:02x}", reach.to.1) })
        };
        let area = database.areas.entry(format!("level {}", level(&printout[0]).unwrap_or("2"))).or_default();
        area.segments.get_or_insert_default();
        for system in &systems {
            if system.is_overloaded {
                overloaded.insert(system.name.to_owned());
            }
            for (&number, (sequence, neighbours)) in &system.nodes {
                if number > 0 {
                    let routers = neighbours.iter().map(name).collect::<Result<_, _>>()?;
                    area.add_segment(format!("{}.{number:02x}", system.name), Segment { sequence: *sequence, routers });
                    continue;
                }
                let mut adjacencies = Vec::new();
                // One more than the largest metric takes a link out of use.
                for reach in neighbours.iter().filter(|reach| reach.metric.parse() != Ok(MAX_WIDE_METRIC + 1)) {
                    adjacencies.push(Adjacency {
                        neighbour: if reach.to.1 == 0 {
                            Neighbour::Router(name(reach)?)
                        } else {
                            Neighbour::Segment(name(reach)?)
                        },
                        metric: source.field(reach.metric, reach.line).metric()?,
                        interface: reach.interface.map(Into::into),
                        prefix: None,
                        line: reach.line,
                    });
                }
                area.add_router(system.name.into(), Advertisement { sequence: *sequence, adjacencies });
            }
        }
    }
    if !overloaded.is_empty() {
        database.notes.push(format!(
            "the overload bit of {} is ignored: real routers send nothing through them",
            some_of(&overloaded)
        ));
    }
    Ok(database)
}

/// A row of `show isis hostname`, like `2 0000.0000.0002 Birch`.
fn hostname(line: &Line) -> Option<(&str, &str)> {
    let words: Vec<&str> = line.text.split(' ').skip_while(|word| ["1", "2", "1,2", "*"].contains(word)).collect();
    if let [id, name] = words[..]
        && is_system_id(id)
    {
        Some((id, name))
    } else {
        None
    }
}

/// FRRouting ends a printout with the number of its packets.
fn missing_packets(printout: &[Line]) -> Option<String> {
    let found = printout.iter().filter_map(packet_id).count();
    let (stated, line) = printout
        .iter()
        .find_map(|line| Some((line.text.strip_suffix(" LSPs")?.parse::<usize>().ok()?, line.number)))?;
    (stated != found).then(|| format!("line {line} counts {stated} packets, but the log holds {found}"))
}
