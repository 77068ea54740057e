//! Which host name a system id stands for. FRRouting heads each packet with a name, but lists neighbours by id. What joins
//! the two is that it prints the packets in the order of their ids.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

/// A system, and the number of one of its segments or else 0.
pub(super) type NodeId<'a> = (&'a str, u8);

pub(super) struct Reach<'a> {
    pub to: NodeId<'a>,
    pub metric: &'a str,
    pub is_wide: bool,
    pub interface: Option<&'a str>,
    pub line: usize,
}

/// A router's packets in one printout of one level, with those of the segments that it speaks for.
#[derive(Default)]
pub(super) struct System<'a> {
    /// As its packets are headed: a system id, or a host name that may be cut off.
    pub label: &'a str,
    pub name: &'a str,
    pub is_overloaded: bool,
    /// By the number of the segment, or 0: the sum of the sequence numbers, and the neighbours.
    pub nodes: BTreeMap<u8, (i64, Vec<Reach<'a>>)>,
}

/// With more routers missing, or listed by no neighbour, than this, the order says too little.
const MAX_GAPS: usize = 20;

pub(super) fn is_system_id(word: &str) -> bool {
    word.len() == 14 && word.split('.').all(|part| part.len() == 4 && part.bytes().all(|byte| byte.is_ascii_hexdigit()))
}

/// The names that have no id yet, and the ids that have no name, each in order.
type Lists<'a> = [Vec<&'a str>; 2];

/// Adds the ids that are not among the names yet. False if that is in doubt.
pub(super) fn match_by_order<'a>(systems: &[System<'a>], names: &mut BTreeMap<&'a str, &'a str>) -> bool {
    let nodes = systems
        .iter()
        .flat_map(|system| system.nodes.iter().map(|(&number, (_, neighbours))| ((system.name, number), neighbours)));
    let listed: Vec<_> =
        nodes.flat_map(|(from, neighbours)| neighbours.iter().map(move |reach| (from, reach.to))).collect();
    let ids: BTreeSet<&str> =
        listed.iter().map(|(_, (id, _))| *id).filter(|id| is_system_id(id) && !names.contains_key(id)).collect();
    let known: BTreeSet<&str> = names.iter().filter(|(id, _)| is_system_id(id)).map(|(_, name)| *name).collect();
    let mut lists: Lists = [
        systems.iter().map(|system| system.name).filter(|name| !known.contains(name)).collect(),
        ids.into_iter().collect(),
    ];
    if lists.iter().any(Vec::is_empty) || lists[0].len().abs_diff(lists[1].len()) > MAX_GAPS {
        return lists.iter().any(Vec::is_empty);
    }

    // How many of the neighbours that are listed list their lister in turn.
    let agreement = |[own, ids]: &Lists<'a>| {
        let matched: HashMap<&str, &str> = ids.iter().copied().zip(own.iter().copied()).collect();
        let name = |id: &'a str| matched.get(id).or(names.get(id)).copied().unwrap_or(id);
        let arcs: HashSet<_> = listed.iter().map(|&(from, (to, number))| (from, (name(to), number))).collect();
        arcs.iter().filter(|(from, to)| from != to && arcs.contains(&(*to, *from))).count()
    };
    let without_one = |lists: &Lists<'a>, side: usize| {
        let without = |place| {
            let mut lists = lists.clone();
            lists[side].remove(place);
            lists
        };
        (0..lists[side].len()).map(without).max_by_key(agreement).unwrap_or_else(|| lists.clone())
    };
    let all = listed.iter().collect::<HashSet<_>>().len();
    let mut is_sure = lists[0].len() == lists[1].len();
    while lists[0].len() != lists[1].len() {
        lists = without_one(&lists, usize::from(lists[1].len() > lists[0].len()));
    }
    // As many routers may be missing as no neighbour lists.
    while agreement(&lists) < all {
        let shorter =
            [0, 1].map(|side| without_one(&without_one(&lists, side), 1 - side)).into_iter().max_by_key(agreement);
        let Some(shorter) = shorter.filter(|shorter| agreement(shorter) > agreement(&lists)) else { break };
        lists = shorter;
        is_sure = false;
    }
    let [own, ids] = lists;
    names.extend(ids.into_iter().zip(own));
    is_sure
}
