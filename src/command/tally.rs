//! Counts, and lists that are counted as they are made.

use serde::Serialize;

use super::Verification;
use crate::limits::Stop;
use crate::query::Count;

/// What to do with the items of a list.
pub enum Listing<'a, T> {
    /// Keep them for the result.
    Keep,
    /// Show each to a function as it is found, until that returns false.
    Stream(&'a mut dyn FnMut(&T) -> bool),
}

/// The items, under the name that JSON has for them.
#[derive(Clone, Debug, Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Items<T> {
    Models(Vec<T>),
    Solutions(Vec<T>),
    Words(Vec<T>),
}

/// How many things of type `T` there are, and perhaps the things themselves.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
#[must_use]
pub struct Tally<T> {
    /// Their number, unless a limit came first.
    pub count: Option<Count>,
    /// That limit.
    #[serde(rename = "reason", skip_serializing_if = "Option::is_none")]
    pub stopped: Option<Stop>,
    #[serde(flatten)]
    items: Option<Items<T>>,
    /// If verification was asked for: what came of it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub verified: Option<Verification>,
}

impl<T> Tally<T> {
    /// Those that were listed and kept, even if a limit came before the rest.
    #[must_use]
    pub fn items(&self) -> &[T] {
        match &self.items {
            Some(Items::Models(items) | Items::Solutions(items) | Items::Words(items)) => items,
            None => &[],
        }
    }

    pub(super) fn into_items(self) -> Vec<T> {
        match self.items {
            Some(Items::Models(items) | Items::Solutions(items) | Items::Words(items)) => items,
            None => Vec::new(),
        }
    }

    pub(super) fn counted(count: Count) -> Self {
        Self { count: Some(count), stopped: None, items: None, verified: None }
    }

    pub(crate) fn stopped(stop: Stop) -> Self {
        Self { count: None, stopped: Some(stop), items: None, verified: None }
    }

    /// A whole list ends with a refutation; a bare count rests on the counter.
    pub(super) fn is_verifiable(&self) -> bool {
        self.count.is_some() && self.items.is_some()
    }
}

/// A list in the making.
pub(super) struct List<'a, T> {
    listing: Listing<'a, T>,
    kept: Vec<T>,
    count: u64,
}

impl<'a, T> List<'a, T> {
    pub fn new(listing: Listing<'a, T>) -> Self {
        Self { listing, kept: Vec::new(), count: 0 }
    }

    /// Gives whether more are wanted.
    pub fn push(&mut self, item: T) -> bool {
        self.count += 1;
        match &mut self.listing {
            Listing::Keep => self.kept.push(item),
            Listing::Stream(visit) => return visit(&item),
        }
        true
    }

    pub fn finish(self, name: fn(Vec<T>) -> Items<T>, ending: Result<(), Stop>) -> Tally<T> {
        let tally =
            ending.map_or_else(Tally::stopped, |()| Tally::counted(Count(self.count.into())));
        Tally { items: Some(name(self.kept)), ..tally }
    }
}
