//! Equivalent normal forms: negation, conjunctive and disjunctive.

use super::Formula;
use super::store::Connective::{self, And, Iff, Implies, Or, Xor};
use super::store::{Bound, Id, Node, Store};

/// The gates that writing one count out may take.
const MAX_COUNT_GATES: usize = 20_000_000;
/// Longer lists of clauses are not searched for subsumed ones.
const MAX_SUBSUMPTION: usize = 2000;

/// A transformation whose result would be too large.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{what} would have more than {limit} {parts}")]
pub struct TooBig {
    what: &'static str,
    limit: usize,
    parts: &'static str,
}

impl TooBig {
    pub(super) fn new(what: &'static str, limit: usize, parts: &'static str) -> Self {
        Self { what, limit, parts }
    }
}

impl Store {
    /// At least `limit` of `operands`, in ANDs and ORs: a sequential counter (Sinz, 2005).
    fn threshold(&mut self, limit: usize, operands: &[Id]) -> Result<Id, TooBig> {
        let spare = (operands.len() + 1).saturating_sub(limit);
        if operands.len().saturating_mul(limit.min(spare)) > MAX_COUNT_GATES {
            return Err(TooBig::new("a count, written out,", MAX_COUNT_GATES, "gates"));
        }
        // `reached[j]`: at least j of the operands so far. Only what can still matter is kept up.
        let mut reached = vec![self.add(Node::Const(false)); limit + 1];
        reached[0] = self.add(Node::Const(true));
        for (seen, &operand) in (1..).zip(operands) {
            for count in ((seen + 1_usize).saturating_sub(spare).max(1)..=limit.min(seen)).rev() {
                let with_it = self.fold(And, reached[count - 1], operand);
                reached[count] = self.fold(Or, reached[count], with_it);
            }
        }
        Ok(reached[limit])
    }

    /// A count over these operands, in the other connectives.
    pub fn unfold_count(
        &mut self,
        bound: Bound,
        limit: u32,
        operands: &[Id],
    ) -> Result<Id, TooBig> {
        let low = if bound == Bound::AtMost { 0 } else { limit as usize };
        let high = if bound == Bound::AtLeast { operands.len() } else { limit as usize };
        let (enough, too_many) =
            (self.threshold(low, operands)?, self.threshold(high + 1, operands)?);
        let few_enough = self.negate(too_many);
        Ok(self.fold(And, enough, few_enough))
    }

    /// The same formula with no count in it.
    pub fn without_counts(&mut self, root: Id) -> Result<Id, TooBig> {
        let mut new = vec![root; root.index() + 1];
        for id in self.reachable(&[root]) {
            let is_same = self.children(id).iter().all(|&child| new[child.index()] == child);
            new[id.index()] = match *self.node(id) {
                Node::Count(bound, limit, _) => {
                    let operands: Vec<_> =
                        self.children(id).iter().map(|c| new[c.index()]).collect();
                    self.unfold_count(bound, limit, &operands)?
                }
                Node::Not(child) if !is_same => self.add(Node::Not(new[child.index()])),
                Node::Binary(op, [a, b]) if !is_same => {
                    self.binary(op, new[a.index()], new[b.index()])
                }
                _ => id,
            };
        }
        Ok(new[root.index()])
    }

    /// Where there is a choice, `outer` is the connective that comes out on top.
    fn nnf(&mut self, root: Id, outer: Connective) -> Result<Id, TooBig> {
        let root = self.without_counts(root)?;
        // For each subformula, the form of its negation and its own.
        let mut forms = vec![[root; 2]; root.index() + 1];
        for id in self.reachable(&[root]) {
            forms[id.index()] = match *self.node(id) {
                Node::Not(child) => [forms[child.index()][1], forms[child.index()][0]],
                Node::Binary(op, [a, b]) => {
                    let ([not_a, a], [not_b, b]) = (forms[a.index()], forms[b.index()]);
                    match op {
                        And => [self.fold(Or, not_a, not_b), self.fold(And, a, b)],
                        Or => [self.fold(And, not_a, not_b), self.fold(Or, a, b)],
                        Implies => [self.fold(And, a, not_b), self.fold(Or, not_a, b)],
                        Xor | Iff => [op == Xor, op == Iff].map(|agree| {
                            let [x, y] = if agree { [b, not_b] } else { [not_b, b] };
                            let (inner, pairs) = match outer {
                                And => (Or, [(not_a, x), (a, y)]),
                                _ => (And, [(a, x), (not_a, y)]),
                            };
                            let [left, right] = pairs.map(|(p, q)| self.fold(inner, p, q));
                            self.fold(outer, left, right)
                        }),
                    }
                }
                _ => [self.negate(id), id],
            };
        }
        Ok(forms[root.index()][1])
    }

    /// Distributes until `outer` joins groups of literals, which the other connective joins.
    fn flatten(&mut self, root: Id, outer: Connective, limit: usize) -> Result<Id, TooBig> {
        let what = if outer == And { "an equivalent CNF" } else { "an equivalent DNF" };
        let root = self.nnf(root, outer)?;
        let nodes = self.reachable(&[root]);
        let mut uses = vec![0_u32; root.index() + 1];
        nodes.iter().flat_map(|&id| self.children(id)).for_each(|child| uses[child.index()] += 1);
        let mut forms = vec![Groups::default(); root.index() + 1];
        for id in nodes {
            let mut take = |child: Id| {
                uses[child.index()] -= 1;
                let form = &mut forms[child.index()];
                if uses[child.index()] == 0 { std::mem::take(form) } else { form.clone() }
            };
            let form = match *self.node(id) {
                Node::Const(value) if value == (outer == And) => Some(Groups::default()),
                Node::Const(_) => Some(Groups::of(Vec::new())),
                Node::Not(var) => Some(Groups::of(vec![(var, false)])),
                Node::Binary(op, [a, b]) if op == outer => take(a).union(take(b), limit),
                Node::Binary(_, [a, b]) => take(a).product(take(b), limit),
                _ => Some(Groups::of(vec![(id, true)])),
            };
            forms[id.index()] = form.ok_or(TooBig::new(what, limit, "literals"))?;
        }
        let mut form = std::mem::take(&mut forms[root.index()]);
        form.simplify();
        form.groups.sort();
        let inner = if outer == And { Or } else { And };
        let mut build = |group: Vec<(Id, bool)>| {
            let lits =
                group.into_iter().map(|(var, sign)| if sign { var } else { self.negate(var) });
            let lits: Vec<_> = lits.collect();
            self.chain(inner, lits)
        };
        let groups: Vec<_> = form.groups.into_iter().map(&mut build).collect();
        Ok(self.chain(outer, groups))
    }
}

/// Clauses or cubes, each a list of variables with their signs.
#[derive(Clone, Default)]
struct Groups {
    groups: Vec<Vec<(Id, bool)>>,
    lits: usize,
}

impl Groups {
    fn of(group: Vec<(Id, bool)>) -> Self {
        Self { lits: group.len(), groups: vec![group] }
    }

    /// The smaller joins the larger, so that a long chain is not copied again and again.
    fn union(self, other: Self, limit: usize) -> Option<Self> {
        let (mut large, small) = if self.lits < other.lits { (other, self) } else { (self, other) };
        large.groups.extend(small.groups);
        large.lits += small.lits;
        large.within(limit)
    }

    fn product(self, other: Self, limit: usize) -> Option<Self> {
        let (mut large, mut small) =
            if self.lits < other.lits { (other, self) } else { (self, other) };
        if let [only] = &small.groups[..] {
            large.groups.iter_mut().for_each(|group| group.extend(only));
            large.lits += large.groups.len() * only.len();
            return large.within(limit);
        }
        large.simplify();
        small.simplify();
        let size = |a: &Self, b: &Self| a.lits.saturating_mul(b.groups.len());
        let lits = size(&large, &small).saturating_add(size(&small, &large));
        // Much of a product can be contradictory or repeated, so it may start out larger.
        if lits / 4 > limit {
            return None;
        }
        let pairs =
            large.groups.iter().flat_map(|a| small.groups.iter().map(|b| [&a[..], b].concat()));
        Self { groups: pairs.collect(), lits }.within(limit)
    }

    fn within(mut self, limit: usize) -> Option<Self> {
        if self.lits > limit {
            self.simplify();
        }
        (self.lits <= limit).then_some(self)
    }

    /// Drops repeats, groups with both signs of a variable, and groups that contain another.
    fn simplify(&mut self) {
        self.groups.retain_mut(|group| {
            group.sort_unstable();
            group.dedup();
            group.is_sorted_by(|a, b| a.0 < b.0)
        });
        self.groups.sort_unstable_by(|a, b| (a.len(), a).cmp(&(b.len(), b)));
        self.groups.dedup();
        if self.groups.len() <= MAX_SUBSUMPTION {
            for group in std::mem::take(&mut self.groups) {
                let is_inside =
                    |kept: &Vec<_>| kept.iter().all(|lit| group.binary_search(lit).is_ok());
                if !self.groups.iter().any(is_inside) {
                    self.groups.push(group);
                }
            }
        }
        self.lits = self.groups.iter().map(Vec::len).sum();
    }
}

impl Formula<'_> {
    /// An equivalent formula of ANDs and ORs, with negation on variables alone. But for counts, it
    /// has at most six subformulas for each of this one's.
    ///
    /// # Errors
    /// If a count has over twenty million as the product of its operands and its limit.
    pub fn to_nnf(self) -> Result<Self, TooBig> {
        self.transform(|store| store.nnf(self.id, And))
    }

    /// An equivalent conjunction of clauses, over the same variables or fewer.
    ///
    /// # Errors
    /// If it, or that of a subformula, has more than `limit` literals. [`tseitin`](Self::tseitin)
    /// never blows up.
    pub fn to_cnf(self, limit: usize) -> Result<Self, TooBig> {
        self.transform(|store| store.flatten(self.id, And, limit))
    }

    /// An equivalent disjunction of conjunctions of literals.
    ///
    /// # Errors
    /// If it, or that of a subformula, has more than `limit` literals.
    pub fn to_dnf(self, limit: usize) -> Result<Self, TooBig> {
        self.transform(|store| store.flatten(self.id, Or, limit))
    }

    pub(super) fn transform(
        self,
        pass: impl FnOnce(&mut Store) -> Result<Id, TooBig>,
    ) -> Result<Self, TooBig> {
        let id = pass(&mut self.logic.0.borrow_mut())?;
        Ok(self.logic.formula(id))
    }
}
