//! The assignment of the component search, with unit propagation.
//!
//! The engine cannot serve here: it jumps back and restarts as it likes, while the counter's levels must
//! stay as long as the components that they have cut off. So a clause that is learned for a lower level is
//! asserted on the current one. It then misses some propagations, which only costs time.

use crate::cnf::{Cnf, Lit, Var};

/// Why a literal is true, or which clause is false.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reason {
    Decision,
    Binary([Lit; 2]),
    Long(u32),
}

#[derive(Clone, Copy)]
pub(super) struct Watch {
    blocker: Lit,
    pub clause: u32,
}

#[derive(Default)]
pub(super) struct Clause {
    /// The first two are watched. A deleted clause has none.
    pub lits: Box<[Lit]>,
    /// Zero for a clause of the formula.
    pub glue: u32,
    pub is_used: bool,
}

pub(super) struct Propagator {
    /// By literal.
    values: Vec<Option<bool>>,
    pub trail: Vec<Lit>,
    propagated: usize,
    /// Where each level above the root starts on the trail.
    pub starts: Vec<usize>,
    /// By variable.
    pub levels: Vec<u32>,
    pub reasons: Vec<Reason>,
    /// By literal, what to visit when it becomes false.
    binaries: Vec<Vec<Lit>>,
    pub watches: Vec<Vec<Watch>>,
    pub clauses: Vec<Clause>,
    /// The places of deleted clauses.
    pub vacant: Vec<u32>,
    pub ticks: u64,
}

impl Propagator {
    /// Precondition: every clause has two literals or more.
    pub fn new(cnf: &Cnf) -> Self {
        let vars = cnf.var_count();
        let mut propagator = Self {
            values: vec![None; 2 * vars],
            trail: Vec::new(),
            propagated: 0,
            starts: Vec::new(),
            levels: vec![0; vars],
            reasons: vec![Reason::Decision; vars],
            binaries: vec![Vec::new(); 2 * vars],
            watches: vec![Vec::new(); 2 * vars],
            clauses: Vec::new(),
            vacant: Vec::new(),
            ticks: 0,
        };
        assert!(cnf.clauses().all(|clause| clause.len() > 1), "units are applied before");
        cnf.clauses().for_each(|clause| _ = propagator.add(clause, 0));
        propagator
    }

    #[inline]
    pub fn value(&self, lit: Lit) -> Option<bool> {
        self.values[lit.code()]
    }

    pub fn level(&self) -> usize {
        self.starts.len()
    }

    pub fn level_of(&self, var: Var) -> usize {
        self.levels[var.index()] as usize
    }

    /// Gives the clause as a reason. A unit is kept as a binary clause that has its literal twice.
    pub fn add(&mut self, lits: &[Lit], glue: u32) -> Reason {
        match *lits {
            [unit] => {
                let list = &mut self.binaries[unit.code()];
                list.extend((!list.contains(&unit)).then_some(unit));
                Reason::Binary([unit, unit])
            }
            [a, b] => {
                self.binaries[a.code()].push(b);
                self.binaries[b.code()].push(a);
                Reason::Binary([a, b])
            }
            _ => {
                let clause = self.vacant.pop().unwrap_or_else(|| {
                    self.clauses.push(Clause::default());
                    self.clauses.len() as u32 - 1
                });
                self.clauses[clause as usize] = Clause { lits: lits.into(), glue, is_used: true };
                self.watches[lits[0].code()].push(Watch { blocker: lits[1], clause });
                self.watches[lits[1].code()].push(Watch { blocker: lits[0], clause });
                Reason::Long(clause)
            }
        }
    }

    pub fn lits_of<'a>(&'a self, reason: &'a Reason) -> &'a [Lit] {
        match reason {
            Reason::Decision => &[],
            Reason::Binary(lits) => lits,
            Reason::Long(clause) => &self.clauses[*clause as usize].lits,
        }
    }

    pub fn open_level(&mut self) {
        self.starts.push(self.trail.len());
    }

    #[inline]
    pub fn assign(&mut self, lit: Lit, reason: Reason) {
        (self.values[lit.code()], self.values[(!lit).code()]) = (Some(true), Some(false));
        self.levels[lit.var().index()] = self.level() as u32;
        self.reasons[lit.var().index()] = reason;
        self.trail.push(lit);
    }

    /// Undoes the levels above `level`, and shows `visit` their literals.
    pub fn backtrack(&mut self, level: usize, mut visit: impl FnMut(Lit)) {
        let Some(&start) = self.starts.get(level) else { return };
        for lit in self.trail.drain(start..) {
            (self.values[lit.code()], self.values[(!lit).code()]) = (None, None);
            visit(lit);
        }
        self.starts.truncate(level);
        self.propagated = start;
    }

    /// Gives a false clause, if it comes upon one.
    pub fn propagate(&mut self) -> Option<Reason> {
        while let Some(&lit) = self.trail.get(self.propagated) {
            self.propagated += 1;
            let conflict = self.visit_binaries(!lit).or_else(|| self.visit_watches(!lit));
            if conflict.is_some() {
                return conflict;
            }
        }
        None
    }

    #[inline]
    fn visit_binaries(&mut self, falsified: Lit) -> Option<Reason> {
        let count = self.binaries[falsified.code()].len();
        self.ticks += 1 + count as u64 / 4;
        for index in 0..count {
            let other = self.binaries[falsified.code()][index];
            match self.value(other) {
                Some(true) => {}
                Some(false) => return Some(Reason::Binary([other, falsified])),
                None => self.assign(other, Reason::Binary([other, falsified])),
            }
        }
        None
    }

    #[inline]
    fn visit_watches(&mut self, falsified: Lit) -> Option<Reason> {
        let mut watches = std::mem::take(&mut self.watches[falsified.code()]);
        let mut conflict = None;
        self.ticks += watches.len() as u64 / 2;
        watches.retain_mut(|watch| {
            if conflict.is_some() || self.value(watch.blocker) == Some(true) {
                return true;
            }
            let (lits, values) = (&mut self.clauses[watch.clause as usize].lits, &self.values);
            if lits[0] == falsified {
                lits.swap(0, 1);
            }
            watch.blocker = lits[0];
            if values[lits[0].code()] == Some(true) {
                return true;
            }
            if let Some(place) = lits[2..].iter().position(|lit| values[lit.code()] != Some(false))
            {
                lits.swap(1, place + 2);
                self.watches[lits[1].code()].push(*watch);
                return false;
            }
            match self.value(watch.blocker) {
                None => self.assign(watch.blocker, Reason::Long(watch.clause)),
                Some(_) => conflict = Some(Reason::Long(watch.clause)),
            }
            true
        });
        self.watches[falsified.code()] = watches;
        conflict
    }
}
