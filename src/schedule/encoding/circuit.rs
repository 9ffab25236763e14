//! Shared gates and unary counters, with constants folded away, and the charging of breaches.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::cnf::{ClauseSink, Lit, Var};
use crate::encode;
use crate::limits::{Limits, Monitor, Stop};
use crate::query::maxsat;
use crate::schedule::rule::Bounds;
use crate::util::sorted;

/// A larger encoding would take gigabytes, and be of no help.
const MAX_CLAUSES: usize = 12_000_000;

/// A count in unary: element i says that it is more than i. It is cut off at some cap.
pub(super) type Tally = Rc<[Lit]>;

pub(super) struct Circuit {
    pub clauses: maxsat::Problem,
    gates: FxHashMap<Vec<Lit>, Lit>,
    /// With the cap that each was made for.
    tallies: FxHashMap<Vec<Lit>, (usize, Tally)>,
    weight: Option<u64>,
    switch: Lit,
    monitor: Monitor,
}

impl Circuit {
    pub fn new(limits: &Limits) -> Self {
        let mut clauses = maxsat::Problem::new();
        clauses.add_hard(&[Self::truth()]);
        let (gates, tallies) = Default::default();
        let monitor = Monitor::new(&limits.clone().ticks(u64::MAX));
        Self { clauses, gates, tallies, weight: None, switch: Self::truth(), monitor }
    }

    pub fn truth() -> Lit {
        Var::new(0).positive()
    }

    /// Those of the literals that are not the constant false.
    pub fn open(lits: impl IntoIterator<Item = Lit>) -> Vec<Lit> {
        lits.into_iter().filter(|&lit| lit != !Self::truth()).collect()
    }

    pub fn fresh(&mut self) -> Lit {
        self.clauses.new_var().positive()
    }

    /// Once this fails, clauses may be missing, and the encoding must not be used.
    pub fn status(&mut self) -> Result<(), Stop> {
        self.expect(0);
        self.monitor.check(self.clauses.constraint_count() as u64)
    }

    /// Whether there is space for so many more clauses.
    pub fn expect(&mut self, more: usize) -> bool {
        let count = self.clauses.constraint_count();
        if count.saturating_add(more) > MAX_CLAUSES {
            self.monitor.halt(Stop::Size);
        }
        !self.monitor.expired(count as u64)
    }

    pub fn require(&mut self, clause: &[Lit]) {
        if !clause.contains(&Self::truth()) {
            self.clauses.add_hard(&Self::open(clause.iter().copied()));
        }
    }

    pub fn any(&mut self, lits: impl IntoIterator<Item = Lit>) -> Lit {
        let inputs = sorted(Self::open(lits));
        match inputs[..] {
            [] => !Self::truth(),
            [first, ..] if inputs.len() == 1 || first == Self::truth() => first,
            _ => *self
                .gates
                .entry(inputs)
                .or_insert_with_key(|all| encode::or(&mut self.clauses, all)),
        }
    }

    pub fn all(&mut self, lits: impl IntoIterator<Item = Lit>) -> Lit {
        !self.any(lits.into_iter().map(|lit| !lit))
    }

    /// That the count is at least `count`, which is within the tally's cap.
    pub fn reaches(tally: &[Lit], count: usize) -> Lit {
        count
            .checked_sub(1)
            .map_or(Self::truth(), |i| tally.get(i).copied().unwrap_or(!Self::truth()))
    }

    /// The totalizer's node (Bailleux and Boufkhad, 2003). Unless `is_exact`, it may count too high.
    pub fn sum(&mut self, left: &[Lit], right: &[Lit], cap: usize, is_exact: bool) -> Tally {
        let [left, right] = [left, right].map(|tally| &tally[..tally.len().min(cap)]);
        if left.is_empty() || right.is_empty() || !self.expect((left.len() + 1) * (right.len() + 1))
        {
            return if left.is_empty() { right } else { left }.into();
        }
        let sum: Tally = (0..cap.min(left.len() + right.len())).map(|_| self.fresh()).collect();
        for i in 0..=left.len() {
            for j in 0..=right.len().min(sum.len() - i) {
                let at = |more| {
                    [(left, i), (right, j), (&sum, i + j)].map(|(t, n)| Self::reaches(t, n + more))
                };
                let ([a, b, total], [next_a, next_b, next_total]) = (at(0), at(1));
                self.require(&[!a, !b, total]);
                if is_exact && i + j < sum.len() {
                    self.require(&[next_a, next_b, !next_total]);
                }
            }
        }
        sum
    }

    pub fn tally(&mut self, lits: &[Lit], cap: usize) -> Tally {
        let lits = Self::open(lits.iter().copied());
        if lits.len() <= 1 {
            return lits.into();
        }
        let cap = cap.min(lits.len());
        if let Some((_, known)) = self.tallies.get(&lits).filter(|known| known.0 >= cap) {
            return known.clone();
        }
        let halves =
            <[_; 2]>::from(lits.split_at(lits.len() / 2)).map(|half| self.tally(half, cap));
        let tally = self.sum(&halves[0], &halves[1], cap, true);
        if let Some(&first) = tally.first() {
            // Rules ask whether there is any through the gate, which must be the same thing.
            self.gates.entry(sorted(lits.clone())).or_insert(first);
        }
        self.tallies.insert(lits, (cap, tally.clone()));
        tally
    }

    /// The tally of all the parts, made of those of each, which other rules can share.
    pub fn tally_parts(&mut self, parts: &[Vec<Lit>], cap: usize) -> Tally {
        match parts {
            [] => Tally::default(),
            [only] => self.tally(only, cap),
            _ => {
                let halves = <[_; 2]>::from(parts.split_at(parts.len() / 2));
                let [left, right] = halves.map(|half| self.tally_parts(half, cap));
                self.sum(&left, &right, cap, true)
            }
        }
    }

    /// From now on a breach costs `weight`, or is forbidden while `switch` holds.
    pub fn charge_to(&mut self, weight: Option<u64>, switch: Lit) {
        (self.weight, self.switch) = (weight, switch);
    }

    /// It is a breach by `units` if the clause is false.
    pub fn charge(&mut self, units: u64, clause: &[Lit]) {
        if units == 0 || clause.contains(&Self::truth()) || !self.expect(1) {
            return;
        }
        match self.weight {
            None => self.require(&[clause, &[!self.switch]].concat()),
            Some(weight) => {
                let clause = Self::open(clause.iter().copied());
                if self.clauses.add_soft(weight.saturating_mul(units), &clause).is_err() {
                    self.monitor.halt(Stop::Size);
                }
            }
        }
    }

    /// The cap at which a tally tells all that matters about a breach of `bounds`.
    pub fn cap(&self, bounds: Bounds, most: usize) -> usize {
        match (bounds.max < most, self.weight) {
            (false, _) => bounds.min,
            (true, Some(_)) if !bounds.is_flat => most.max(bounds.min),
            (true, _) => bounds.max + 1,
        }
    }

    /// Charges the distance from `bounds` of the number of true literals, which is at most `most`.
    pub fn bound(&mut self, parts: &[Vec<Lit>], bounds: Bounds, most: usize, skips_empty: bool) {
        if bounds.max == 0 && (!bounds.is_flat || self.weight.is_none()) {
            return parts.iter().flatten().for_each(|&lit| self.charge(1, &[!lit]));
        }
        let cap = self.cap(bounds, most);
        let tally = if cap > 0 { self.tally_parts(parts, cap) } else { return };
        for count in bounds.max + 1..=cap.min(tally.len()) {
            self.charge(1, &[!Self::reaches(&tally, count)]);
        }
        let excuse = if skips_empty { !Self::reaches(&tally, 1) } else { !Self::truth() };
        if bounds.is_flat {
            return self.charge(1, &[Self::reaches(&tally, bounds.min), excuse]);
        }
        for count in 1..=bounds.min.min(tally.len()) {
            self.charge(1, &[Self::reaches(&tally, count), excuse]);
        }
        self.charge(bounds.min.saturating_sub(tally.len()) as u64, &[excuse]);
    }
}
