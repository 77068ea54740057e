//! `show ip ospf database router` and `network`.

use std::net::Ipv4Addr;

use super::{Adjacency, Advertisement, Database, Line, Neighbour, Segment};
use crate::formats::ReadError;
use crate::formats::source::Source;

/// An advertisement of this age, in seconds, is being withdrawn.
const MAX_AGE: u32 = 3600;

pub(super) fn recognises(source: &Source) -> bool {
    source.text.contains("Router Link States") || source.text.contains("Link connected to:")
}

fn word<'a>(lines: &'a [Line], key: &str) -> Option<&'a str> {
    lines.iter().find_map(|line| line.word_after(key))
}

/// What follows the colon on the line that has the key.
fn value<'a>(lines: &'a [Line], key: &str) -> Option<&'a str> {
    lines.iter().find_map(|line| line.after(key)?.split_once(':')?.1.split_whitespace().next())
}

/// Like 0 for 0.0.0.0, so that two routers' spellings agree.
fn area_name(id: &str) -> String {
    format!("area {}", id.parse::<Ipv4Addr>().map_or(id.to_owned(), |id| u32::from(id).to_string()))
}

pub(super) fn parse(source: &Source, lines: &[Line]) -> Result<Database, ReadError> {
    let mut database = Database::default();
    let mut area = area_name("0");
    let mut broken_off = Vec::new();
    for block in lines.chunk_by(|_, line| !line.has("LS age:") && !line.has("Link States")) {
        if let Some(id) = block[0].word_after("Link States (Area") {
            area = area_name(id);
        }
        let Some(age) = block[0].after("LS age:") else { continue };
        let seconds = age.split(|letter: char| !letter.is_ascii_digit()).next().and_then(|age| age.parse().ok());
        if seconds.is_none_or(|seconds: u32| seconds >= MAX_AGE) {
            continue;
        }
        let sequence = word(block, "LS Seq Number:")
            .and_then(|number| u32::from_str_radix(number.trim_start_matches("0x"), 16).ok());
        let sequence = sequence.map_or(i64::MIN, |number| number.cast_signed().into());
        let kind = word(block, "LS Type:").unwrap_or_default().to_lowercase();
        let (Some(id), Some(router)) = (word(block, "Link State ID:"), word(block, "Advertising Router:")) else {
            broken_off.push((area.clone(), None, block[0].number));
            continue;
        };
        if kind.starts_with("network") {
            let routers = block.iter().filter_map(|line| line.word_after("Attached Router:")).map(Into::into);
            database
                .areas
                .entry(area.clone())
                .or_default()
                .add_segment(id.into(), Segment { sequence, routers: routers.collect() });
        } else if kind.starts_with("router") {
            match adjacencies(source, block)? {
                Some(adjacencies) => database
                    .areas
                    .entry(area.clone())
                    .or_default()
                    .add_router(router.into(), Advertisement { sequence, adjacencies }),
                None => broken_off.push((area.clone(), Some(router), block[0].number)),
            }
        }
    }
    for (area, router, line) in broken_off {
        let Some(router) = router else {
            database.notes.push(format!("the advertisement at line {line} is broken off, and is not used"));
            continue;
        };
        if !database.areas.get(&area).is_some_and(|area| area.routers.contains_key(router)) {
            let error = source.error_at(line, format!("router {router} does not list the links that it announces"));
            return Err(error.hint("the log may have been cut short; turn the pager off with `terminal length 0`"));
        }
    }
    Ok(database)
}

/// `None` if the advertisement is not whole.
fn adjacencies(source: &Source, block: &[Line]) -> Result<Option<Vec<Adjacency>>, ReadError> {
    let links: Vec<&[Line]> = block.chunk_by(|_, line| !line.has("Link connected to:")).skip(1).collect();
    let address = |text: &str| text.parse::<Ipv4Addr>().ok().map(u32::from);
    let stubs = links.iter().filter(|link| link[0].has("stub"));
    let subnets: Vec<(u32, u32)> =
        stubs.filter_map(|link| address(value(link, "(Link ID)")?).zip(address(value(link, "(Link Data)")?))).collect();
    let mut adjacencies = Vec::new();
    for link in &links {
        let metric = link.iter().find_map(|line| {
            Some((line.after("TOS 0 Metric")?.split_once(':')?.1.split_whitespace().next()?, line.number))
        });
        let (Some(id), Some(own), Some((metric, line))) =
            (value(link, "(Link ID)"), value(link, "(Link Data)"), metric)
        else {
            return Ok(None);
        };
        let neighbour = match &link[0] {
            kind if kind.has("point-to-point") => Neighbour::Router(id.into()),
            kind if kind.has("transit") => Neighbour::Segment(id.into()),
            // Stubs lead to no router, and a virtual link runs over links that are listed themselves.
            _ => continue,
        };
        let around = subnets
            .iter()
            .filter(|&&(net, mask)| mask != u32::MAX && address(own).is_some_and(|own| own & mask == net));
        let prefix = around.map(|(_, mask)| mask.count_ones()).max();
        adjacencies.push(Adjacency {
            neighbour,
            metric: source.field(metric, line).metric()?,
            interface: Some(own.into()),
            prefix,
            line,
        });
    }
    Ok((word(block, "Number of Links:").and_then(|count| count.parse().ok()) == Some(links.len()))
        .then_some(adjacencies))
}
