//! Formulas as users hold them: cheap handles into a [`Logic`].

use std::cell::{Ref, RefCell};
use std::fmt;
use std::ops::{BitAnd, BitOr, BitXor, Not};

use super::expand::{self, Statement};
use super::natural_order;
use super::store::{Bound, Connective, Id, Node, Store};
use crate::input::{Diagnostic, Source};

/// The home of formulas. It stores each subformula once, so copying and comparing cost nothing.
///
/// Combining formulas of two different homes panics.
#[derive(Default)]
pub struct Logic(pub(super) RefCell<Store>);

/// A propositional formula. `!`, `&`, `|` and `^` build larger ones.
///
/// `==` compares how formulas are written, not what they mean. `Display` writes text that
/// [`Logic::parse`] reads back; with a precision, as in `{:.40}`, about that many characters of it.
#[derive(Clone, Copy)]
#[must_use]
pub struct Formula<'a> {
    pub(crate) logic: &'a Logic,
    pub(super) id: Id,
}

impl Logic {
    /// A home with no formulas yet.
    #[must_use]
    pub fn new() -> Self {
        Self::default()
    }

    /// The variable of this name. The language's `p[1,2]` is named just so, without spaces.
    pub fn var(&self, name: &str) -> Formula<'_> {
        self.build(|store| store.var(name))
    }

    /// `true` or `false`.
    pub fn constant(&self, value: bool) -> Formula<'_> {
        self.build(|store| store.add(Node::Const(value)))
    }

    /// The conjunction; true if there are no formulas.
    pub fn all<'a>(&'a self, formulas: impl IntoIterator<Item = Formula<'a>>) -> Formula<'a> {
        let ids = self.ids(formulas);
        self.build(|store| store.chain(Connective::And, ids))
    }

    /// The disjunction; false if there are no formulas.
    pub fn any<'a>(&'a self, formulas: impl IntoIterator<Item = Formula<'a>>) -> Formula<'a> {
        let ids = self.ids(formulas);
        self.build(|store| store.chain(Connective::Or, ids))
    }

    /// At most `count` of the formulas hold.
    pub fn at_most<'a>(
        &'a self,
        count: usize,
        of: impl IntoIterator<Item = Formula<'a>>,
    ) -> Formula<'a> {
        self.count(Bound::AtMost, count, self.ids(of))
    }

    /// At least `count` of the formulas hold.
    pub fn at_least<'a>(
        &'a self,
        count: usize,
        of: impl IntoIterator<Item = Formula<'a>>,
    ) -> Formula<'a> {
        self.count(Bound::AtLeast, count, self.ids(of))
    }

    /// Exactly `count` of the formulas hold.
    pub fn exactly<'a>(
        &'a self,
        count: usize,
        of: impl IntoIterator<Item = Formula<'a>>,
    ) -> Formula<'a> {
        self.count(Bound::Exactly, count, self.ids(of))
    }

    /// The conjunction of the statements in `text`.
    ///
    /// # Errors
    /// As [`read`](Self::read).
    pub fn parse(&self, text: &str) -> Result<Formula<'_>, Diagnostic> {
        let statements = self.read(Source::new("<formula>", text.as_bytes()))?;
        Ok(self.all(statements.iter().map(|statement| statement.formula)))
    }

    /// The statements of a file in the formula language, their quantifiers written out.
    ///
    /// # Errors
    /// If the text is malformed, has no statement, or expands beyond the limits.
    pub fn read(&self, source: Source<'_>) -> Result<Vec<Statement<'_>>, Diagnostic> {
        let text = source.read_text()?;
        expand::statements(self, &text, 0..text.content.len())
    }

    pub(super) fn build(&self, make: impl FnOnce(&mut Store) -> Id) -> Formula<'_> {
        Formula { logic: self, id: make(&mut self.0.borrow_mut()) }
    }

    pub(super) fn formula(&self, id: Id) -> Formula<'_> {
        Formula { logic: self, id }
    }

    pub(super) fn ids<'a>(&'a self, formulas: impl IntoIterator<Item = Formula<'a>>) -> Vec<Id> {
        formulas.into_iter().map(|formula| self.own(formula)).collect()
    }

    fn own(&self, formula: Formula<'_>) -> Id {
        assert!(std::ptr::eq(self, formula.logic), "the formulas belong to different `Logic`s");
        formula.id
    }

    fn count(&self, bound: Bound, count: usize, operands: Vec<Id>) -> Formula<'_> {
        self.build(|store| store.count(bound, count as u64, operands))
    }
}

impl fmt::Debug for Logic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Logic").field("nodes", &self.0.borrow().len()).finish()
    }
}

impl<'a> Formula<'a> {
    /// If this, then `conclusion`.
    pub fn implies(self, conclusion: Self) -> Self {
        self.join(Connective::Implies, conclusion)
    }

    /// This if and only if `other`.
    pub fn iff(self, other: Self) -> Self {
        self.join(Connective::Iff, other)
    }

    /// The names of its variables, sorted, with numbers in them going by value.
    #[must_use]
    pub fn variables(self) -> Vec<String> {
        let store = self.store();
        let names = store.reachable(&[self.id]).into_iter().filter_map(|id| store.name(id));
        let mut names: Vec<_> = names.map(str::to_owned).collect();
        names.sort_by(|a, b| natural_order(a, b));
        names
    }

    /// The number of its distinct subformulas.
    #[must_use]
    pub fn size(self) -> usize {
        self.store().reachable(&[self.id]).len()
    }

    /// Its value, given each variable's. `value_of` must not build formulas.
    pub fn evaluate(self, mut value_of: impl FnMut(&str) -> bool) -> bool {
        let (store, mut values) = (self.store(), vec![false; self.id.index() + 1]);
        let nodes = store.reachable(&[self.id]);
        store.evaluate(&nodes, &mut values, |id| store.name(id).is_some_and(&mut value_of));
        values[self.id.index()]
    }

    /// Its value in each row of the table over `variables`, counting up in binary from all false
    /// with the last variable changing fastest. Variables that are not listed are false.
    ///
    /// # Panics
    /// If there are more than 63 variables.
    pub fn truth_table(self, variables: &[String]) -> impl Iterator<Item = bool> + use<'a> {
        assert!(variables.len() < 64, "the rows cannot be counted");
        let (store, root) = (self.store(), self.id.index());
        let nodes = store.reachable(&[self.id]);
        let mut bits = vec![0_u64; root + 1];
        for &id in &nodes {
            let place = variables.iter().rev().position(|name| store.name(id) == Some(name));
            bits[id.index()] = place.map_or(0, |place| 1 << place);
        }
        let mut values = vec![false; root + 1];
        (0..1_u64 << variables.len()).map(move |row| {
            self.store().evaluate(&nodes, &mut values, |id| row & bits[id.index()] != 0);
            values[root]
        })
    }

    pub(super) fn store(self) -> Ref<'a, Store> {
        self.logic.0.borrow()
    }

    pub(super) fn node(self) -> Node {
        *self.store().node(self.id)
    }

    pub(super) fn join(self, op: Connective, other: Self) -> Self {
        let other = self.logic.own(other);
        self.logic.build(|store| store.binary(op, self.id, other))
    }
}

impl PartialEq for Formula<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.id == other.id && std::ptr::eq(self.logic, other.logic)
    }
}

impl Eq for Formula<'_> {}

impl std::hash::Hash for Formula<'_> {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.id.hash(state);
    }
}

impl Not for Formula<'_> {
    type Output = Self;

    fn not(self) -> Self {
        self.logic.build(|store| store.add(Node::Not(self.id)))
    }
}

impl BitAnd for Formula<'_> {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        self.join(Connective::And, other)
    }
}

impl BitOr for Formula<'_> {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        self.join(Connective::Or, other)
    }
}

impl BitXor for Formula<'_> {
    type Output = Self;

    fn bitxor(self, other: Self) -> Self {
        self.join(Connective::Xor, other)
    }
}
