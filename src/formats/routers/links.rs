//! From what each router advertises to the links that are up.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::net::Ipv4Addr;

use super::{Adjacency, Area, Database, Neighbour, Segment, some_of};

pub(super) struct Link {
    pub routers: [String; 2],
    pub ends: [Adjacency; 2],
}

impl Adjacency {
    fn address(&self) -> Option<u32> {
        self.interface.as_ref()?.parse::<Ipv4Addr>().ok().map(u32::from)
    }

    /// How well two adjacencies fit as the ends of one link. `None` if they are on different subnets.
    fn likeness(&self, other: &Self) -> Option<(u32, bool)> {
        let Some(shared) = self.address().zip(other.address()).map(|(own, other)| (own ^ other).leading_zeros()) else {
            return Some((0, self.metric == other.metric));
        };
        // An interface with no address of its own is known by an index, which looks like 0.0.0.5.
        let is_numbered = self.address() > Some(0xff_ffff);
        let are_apart = self.prefix.zip(other.prefix).is_some_and(|(own, other)| shared < own.min(other));
        (!are_apart).then_some((if is_numbered { shared } else { 0 }, self.metric == other.metric))
    }
}

/// Pairs parallel links, the likeliest first.
fn paired<'a>(ones: &[&'a Adjacency], others: &[&'a Adjacency]) -> Vec<[&'a Adjacency; 2]> {
    let all = (0..ones.len()).flat_map(|one| (0..others.len()).map(move |other| (one, other)));
    let mut fits: Vec<_> =
        all.filter_map(|(one, other)| Some((Reverse(ones[one].likeness(others[other])?), one, other))).collect();
    fits.sort_unstable();
    let mut partners = BTreeMap::new();
    let mut taken = BTreeSet::new();
    for (_, one, other) in fits {
        if !partners.contains_key(&one) && taken.insert(other) {
            partners.insert(one, other);
        }
    }
    partners.into_iter().map(|(one, other)| [ones[one], others[other]]).collect()
}

impl Area {
    /// Adds to `unconfirmed` what only one end reports.
    fn links(&self, unconfirmed: &mut BTreeSet<String>) -> Vec<Link> {
        let mut direct = BTreeMap::<_, Vec<_>>::new();
        let mut segments = BTreeMap::<_, Vec<_>>::new();
        for (router, adjacency) in self
            .routers
            .iter()
            .flat_map(|(router, own)| own.adjacencies.iter().map(move |adjacency| (router, adjacency)))
        {
            match &adjacency.neighbour {
                Neighbour::Router(other) => direct.entry((router, other)).or_default().push(adjacency),
                Neighbour::Segment(segment) => {
                    let lists_it =
                        |all: &BTreeMap<_, Segment>| all.get(segment).is_some_and(|own| own.routers.contains(router));
                    if self.segments.as_ref().is_none_or(lists_it) {
                        segments.entry(segment).or_default().push((router, adjacency));
                    } else {
                        unconfirmed.insert(format!("{router} to segment {segment}"));
                    }
                }
            }
        }
        let mut links = Vec::new();
        for (&(router, other), own) in &direct {
            let pairs = direct.get(&(other, router)).map(|back| paired(own, back)).unwrap_or_default();
            if pairs.len() < own.len() {
                unconfirmed.insert(format!("{router} to {other}"));
            }
            let link =
                |ends: [&Adjacency; 2]| Link { routers: [router.clone(), other.clone()], ends: ends.map(Clone::clone) };
            links.extend(pairs.into_iter().filter(|_| router < other).map(link));
        }
        // A router pays its own metric to enter a segment and nothing to leave it, and each other router there is a next
        // hop of its own. Links between each two of them give the same.
        for (segment, members) in &segments {
            if members.len() == 1 {
                unconfirmed.insert(format!("{} to segment {segment}", members[0].0));
                continue;
            }
            let end = |adjacency: &Adjacency| Adjacency {
                interface: adjacency.interface.clone().or(Some(format!("segment {segment}"))),
                ..adjacency.clone()
            };
            for (place, &(router, own)) in members.iter().enumerate() {
                let later = members[place + 1..].iter().filter(|(other, _)| *other != router);
                links.extend(later.map(|&(other, back)| Link {
                    routers: [router.clone(), other.clone()],
                    ends: [own, back].map(end),
                }));
            }
        }
        links
    }
}

impl Database {
    pub(super) fn links(&mut self) -> Vec<Link> {
        let mut by_routers = BTreeMap::<[String; 2], Vec<Link>>::new();
        let mut unconfirmed = BTreeSet::new();
        for area in self.areas.values() {
            let mut own = BTreeMap::<_, Vec<Link>>::new();
            for link in area.links(&mut unconfirmed) {
                own.entry(link.routers.clone()).or_default().push(link);
            }
            for (routers, mut links) in own {
                let held = by_routers.entry(routers).or_default();
                if !self.has_levels {
                    let interfaces = |link: &Link| link.ends.clone().map(|end| end.interface);
                    links.retain(|link| held.iter().all(|other| interfaces(other) != interfaces(link)));
                    held.extend(links);
                } else if links.len() >= held.len() {
                    *held = links;
                }
            }
        }
        if !unconfirmed.is_empty() {
            self.notes.push(format!("links that only one end reports are not up: {}", some_of(&unconfirmed)));
        }
        by_routers.into_values().flatten().collect()
    }
}
