//! What is left of a formula under a partial assignment, and its independent parts.

use super::order;
use crate::cnf::{Cnf, Lit, Var};

/// Unassigned variables that unsatisfied clauses connect.
pub(super) struct Component {
    /// The number of variables, the variables, then the clauses that have lost a literal. The other
    /// clauses follow from the variables, so equal keys mean equal formulas.
    pub key: Box<[u32]>,
    /// The variable to branch on: one that counts, if there is any.
    pub branch: Var,
}

impl Component {
    pub fn vars(&self) -> &[u32] {
        &self.key[1..=self.key[0] as usize]
    }
}

pub(super) struct Residual {
    clauses: Cnf,
    occurrences: Vec<Vec<u32>>,
    /// For each variable, whether it is projected on.
    counts: Vec<bool>,
    /// Variables of higher rank cut the formula apart, and are branched on first.
    ranks: Vec<u32>,
    /// For each literal.
    is_true: Vec<bool>,
    trail: Vec<Lit>,
    /// The split that last reached each variable and each clause.
    var_stamps: Vec<u64>,
    clause_stamps: Vec<u64>,
    stamp: u64,
    /// For each variable, its weight in the unsatisfied clauses.
    scores: Vec<u32>,
    /// Whether to branch on the lowest variable, whatever its rank.
    pub branches_in_order: bool,
    pub ticks: u64,
}

impl Residual {
    pub fn new(clauses: Cnf, counts: Vec<bool>) -> Self {
        let vars = clauses.var_count();
        Self {
            occurrences: clauses.occurrences(),
            counts,
            ranks: Vec::new(),
            is_true: vec![false; 2 * vars],
            trail: Vec::new(),
            var_stamps: vec![0; vars],
            clause_stamps: vec![0; clauses.len()],
            stamp: 0,
            scores: vec![0; vars],
            branches_in_order: false,
            ticks: 0,
            clauses,
        }
    }

    /// Applies the unit clauses of a satisfiable formula, and ranks the variables.
    pub fn start(&mut self) {
        for index in 0..self.clauses.len() {
            if let [unit] = self.clauses[index] {
                self.assign(unit);
            }
        }
        let open = self.clauses.clauses().filter(|clause| !self.is_satisfied(clause));
        let open_vars = |clause: &[Lit]| {
            clause
                .iter()
                .filter(|&&lit| self.is_free(lit))
                .map(|l| l.var().index() as u32)
                .collect()
        };
        self.ranks = order::ranks(self.var_count(), open.map(open_vars));
    }

    /// All variables, as one component.
    pub fn whole(&self) -> Component {
        let vars = self.var_count() as u32;
        Component { key: [vars].into_iter().chain(0..vars).collect(), branch: Var::new(0) }
    }

    pub fn var_count(&self) -> usize {
        self.counts.len()
    }

    pub fn counts(&self, var: Var) -> bool {
        self.counts[var.index()]
    }

    pub fn trail_len(&self) -> usize {
        self.trail.len()
    }

    pub fn undo(&mut self, len: usize) {
        self.trail.drain(len..).for_each(|lit| self.is_true[lit.code()] = false);
    }

    /// Makes `lit` true and propagates; false on a conflict.
    pub fn assign(&mut self, lit: Lit) -> bool {
        let mut head = self.trail.len();
        if !std::mem::replace(&mut self.is_true[lit.code()], true) {
            self.trail.push(lit);
        }
        while let Some(&lit) = self.trail.get(head) {
            head += 1;
            for &index in &self.occurrences[(!lit).code()] {
                let clause = self.clauses[index as usize].iter();
                let mut left = clause.filter(|&&lit| !self.is_true[(!lit).code()]);
                match (left.next(), left.next()) {
                    (None, _) => return false,
                    (Some(&unit), None) if !self.is_true[unit.code()] => {
                        self.is_true[unit.code()] = true;
                        self.trail.push(unit);
                    }
                    _ => {}
                }
            }
        }
        true
    }

    /// The parts of `whole`, and how many of its variables that count are in no clause any more.
    pub fn split(&mut self, whole: &Component) -> (Vec<Component>, usize) {
        self.stamp += 1;
        let (mut parts, mut free) = (Vec::new(), 0);
        let (mut vars, mut shortened) = (Vec::new(), Vec::new());
        for &seed in whole.vars() {
            let var = Var::new(seed as usize);
            if !self.is_free(var.positive()) || self.var_stamps[var.index()] == self.stamp {
                continue;
            }
            self.gather(seed, &mut vars, &mut shortened);
            if vars.len() == 1 {
                free += usize::from(self.counts(var));
                continue;
            }
            vars.sort_unstable();
            shortened.sort_unstable();
            let merit = |&var: &usize| {
                let rank = if self.branches_in_order { !(var as u32) } else { self.ranks[var] };
                (self.counts[var], rank, self.scores[var])
            };
            let best = vars.iter().map(|&var| var as usize).max_by_key(merit);
            let key = [&[vars.len() as u32], &vars[..], &shortened[..]].concat().into();
            parts.push(Component { key, branch: best.map_or(var, Var::new) });
        }
        (parts, free)
    }

    /// Collects the component of `seed`.
    fn gather(&mut self, seed: u32, vars: &mut Vec<u32>, shortened: &mut Vec<u32>) {
        vars.clear();
        shortened.clear();
        vars.push(seed);
        (self.var_stamps[seed as usize], self.scores[seed as usize]) = (self.stamp, 0);
        let mut next = 0;
        while let Some(&var) = vars.get(next) {
            next += 1;
            for &index in self.occurrences[2 * var as usize..][..2].iter().flatten() {
                self.ticks += 1;
                let clause = &self.clauses[index as usize];
                if std::mem::replace(&mut self.clause_stamps[index as usize], self.stamp)
                    == self.stamp
                    || self.is_satisfied(clause)
                {
                    continue;
                }
                let open = clause.iter().filter(|&&lit| self.is_free(lit)).count();
                shortened.extend((open < clause.len()).then_some(index));
                for lit in clause.iter().filter(|&&lit| !self.is_true[(!lit).code()]) {
                    let var = lit.var().index();
                    if std::mem::replace(&mut self.var_stamps[var], self.stamp) != self.stamp {
                        self.scores[var] = 0;
                        vars.push(var as u32);
                    }
                    // A clause that is closing in steers the search more than an untouched one.
                    self.scores[var] += if open < clause.len() { 4 + 64 / open as u32 } else { 4 };
                }
            }
        }
    }

    fn is_free(&self, lit: Lit) -> bool {
        !self.is_true[lit.code()] && !self.is_true[(!lit).code()]
    }

    fn is_satisfied(&self, clause: &[Lit]) -> bool {
        clause.iter().any(|lit| self.is_true[lit.code()])
    }
}
