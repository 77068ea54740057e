//! Typed ids, and vectors that only the matching id can index.

use std::marker::PhantomData;
use std::ops::{Index, IndexMut};

use petgraph::graph::{EdgeIndex, NodeIndex};

pub(crate) type NodeId = NodeIndex;
pub(crate) type LinkId = EdgeIndex;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct DemandId(u32);

/// A risk group: links that share a duct, a bridge or a landing station.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct GroupId(u32);

/// One traffic matrix of several.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct PeriodId(u32);

impl PeriodId {
    /// Of a problem with one matrix, it is the only one.
    pub const FIRST: Self = Self(0);
}

pub(crate) type PeriodMap<T> = IdMap<PeriodId, T>;
pub(crate) type GroupMap<T> = IdMap<GroupId, T>;
pub(crate) type NodeMap<T> = IdMap<NodeId, T>;
pub(crate) type LinkMap<T> = IdMap<LinkId, T>;
pub(crate) type DemandMap<T> = IdMap<DemandId, T>;

pub(crate) trait Id: Copy + 'static {
    fn at(position: usize) -> Self;
    fn position(self) -> usize;
}

impl Id for NodeId {
    fn at(position: usize) -> Self {
        Self::new(position)
    }
    fn position(self) -> usize {
        self.index()
    }
}

impl Id for LinkId {
    fn at(position: usize) -> Self {
        Self::new(position)
    }
    fn position(self) -> usize {
        self.index()
    }
}

impl Id for DemandId {
    fn at(position: usize) -> Self {
        Self(position as u32)
    }
    fn position(self) -> usize {
        self.0 as usize
    }
}

impl Id for GroupId {
    fn at(position: usize) -> Self {
        Self(position as u32)
    }
    fn position(self) -> usize {
        self.0 as usize
    }
}

impl Id for PeriodId {
    fn at(position: usize) -> Self {
        Self(position as u32)
    }
    fn position(self) -> usize {
        self.0 as usize
    }
}

/// One value for every id of a kind.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct IdMap<I, T>(Vec<T>, PhantomData<I>);

impl<I: Id, T> IdMap<I, T> {
    pub fn filled(len: usize, value: T) -> Self
    where
        T: Clone,
    {
        Self(vec![value; len], PhantomData)
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn push(&mut self, value: T) -> I {
        self.0.push(value);
        I::at(self.0.len() - 1)
    }

    pub fn ids(&self) -> impl DoubleEndedIterator<Item = I> + use<I, T> {
        (0..self.0.len()).map(I::at)
    }

    pub fn iter(&self) -> impl Iterator<Item = (I, &T)> {
        self.ids().zip(&self.0)
    }

    pub fn values(&self) -> std::slice::Iter<'_, T> {
        self.0.iter()
    }

    pub fn values_mut(&mut self) -> std::slice::IterMut<'_, T> {
        self.0.iter_mut()
    }

    /// The values of `other` that differ from these.
    pub fn changes_to(&self, other: &Self) -> Vec<(I, T)>
    where
        T: Clone + PartialEq,
    {
        other.iter().filter(|&(id, value)| *value != self[id]).map(|(id, value)| (id, value.clone())).collect()
    }

    pub fn swap_with(&mut self, changes: &mut [(I, T)]) {
        for (id, value) in changes {
            std::mem::swap(value, &mut self[*id]);
        }
    }

    pub fn map<U>(&self, convert: impl FnMut(&T) -> U) -> IdMap<I, U> {
        self.values().map(convert).collect()
    }
}

impl<I, T> Default for IdMap<I, T> {
    fn default() -> Self {
        Self(Vec::new(), PhantomData)
    }
}

impl<I, T> FromIterator<T> for IdMap<I, T> {
    fn from_iter<V: IntoIterator<Item = T>>(values: V) -> Self {
        Self(values.into_iter().collect(), PhantomData)
    }
}

impl<I: Id, T> Index<I> for IdMap<I, T> {
    type Output = T;
    fn index(&self, id: I) -> &T {
        &self.0[id.position()]
    }
}

impl<I: Id, T> IndexMut<I> for IdMap<I, T> {
    fn index_mut(&mut self, id: I) -> &mut T {
        &mut self.0[id.position()]
    }
}
