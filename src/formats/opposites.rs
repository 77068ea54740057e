//! Pairing off the links, rows or edges that run in opposite directions.

use std::collections::{HashMap, VecDeque};
use std::hash::Hash;

/// Each item that runs opposite to an earlier one, with that one, by their places and in the order of the later.
/// Among parallel items, those of the same `likeness` pair first.
pub(super) fn opposite_pairs<'a, Item, End, Likeness>(
    items: &'a [Item],
    ends: impl Fn(&'a Item) -> (End, End),
    likeness: impl Fn(&'a Item) -> Likeness,
) -> Vec<(usize, usize)>
where
    End: Copy + Eq + Hash,
    Likeness: Clone + Eq + Hash,
{
    let mut pairs = Vec::new();
    let mut single: Vec<usize> = (0..items.len()).collect();
    for is_strict in [true, false] {
        let mut waiting = HashMap::<_, VecDeque<usize>>::new();
        for place in single {
            let (source, target) = ends(&items[place]);
            let likeness = is_strict.then(|| likeness(&items[place]));
            match waiting.get_mut(&(target, source, likeness.clone())).and_then(VecDeque::pop_front) {
                Some(earlier) => pairs.push((place, earlier)),
                None => waiting.entry((source, target, likeness)).or_default().push_back(place),
            }
        }
        single = waiting.into_values().flatten().collect();
        single.sort_unstable();
    }
    pairs.sort_unstable();
    pairs
}
