//! Bounded variable elimination (Eén and Biere, 2005): replaces the clauses of a variable by their
//! resolvents, where that adds few enough. The allowance grows each time no variable is left to
//! try (Nabeshima, Iwanuma and Inoue, 2015).
//!
//! While it runs, every literal of every irredundant clause is watched, and learned clauses are
//! not. Units that it finds are propagated between rounds; until then, reading a clause skips what
//! is assigned.

use super::resolve::Resolver;
use super::subsume;
use crate::sat::Technique;
use crate::sat::cdcl::{Formula, Heap, Lit, LitTable, Var, VarTable};

/// What elimination remembers from one run to the next.
#[derive(Clone, Default)]
pub struct Elimination {
    /// How many clauses eliminating a variable may add.
    growth: usize,
}

/// What a run may spend.
#[derive(Clone, Copy)]
pub struct Budget {
    /// In all rounds together.
    pub resolutions: u64,
    /// In each round.
    pub subsumption_ticks: u64,
}

impl Elimination {
    /// Whether a run has anything to try.
    pub fn has_candidates(formula: &Formula) -> bool {
        formula.vars().map(|var| formula.flags(var)).any(|flags| flags.has_lost || flags.has_gained)
    }

    /// Rounds of subsumption and elimination. The variables must be compacted afterwards.
    pub fn run(&mut self, formula: &mut Formula, budget: Budget) {
        let mut resolutions = budget.resolutions;
        for _ in 0..formula.tuning().eliminate_rounds {
            if !formula.may_go_on() {
                break;
            }
            formula.detach_all();
            if formula.uses(Technique::Subsume) {
                subsume::subsume(formula, budget.subsumption_ticks);
            }
            let mut is_complete = false;
            if formula.uses(Technique::Eliminate) {
                let before = formula.stats.eliminated;
                let has_tried_all = loop {
                    let ending = Eliminator::new(formula, self.growth).run(&mut resolutions);
                    formula.disconnect_occurrences();
                    if ending != Ending::Garbage {
                        break ending == Ending::NoCandidate;
                    }
                    formula.collect_detached();
                };
                is_complete = has_tried_all && formula.stats.eliminated == before;
            }
            formula.reattach_all();
            formula.propagate_root();
            if is_complete {
                break;
            }
        }
        let most = formula.tuning().eliminate_growth;
        if resolutions > 0 && self.growth < most {
            self.growth = (2 * self.growth).clamp(1, most);
            formula.vars().for_each(|var| formula.set_has_lost(var, true));
        }
    }
}

/// Why an eliminator has stopped.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Ending {
    NoCandidate,
    NoBudget,
    /// A resolvent is often resolved again, and the clauses in between would come to outweigh the formula.
    Garbage,
}

/// The variables to try, cheapest first.
struct Candidates {
    /// The live clauses of each literal. The lists themselves still hold garbage.
    counts: LitTable<u32>,
    heap: Heap,
}

impl Candidates {
    fn reschedule(&mut self, formula: &mut Formula, var: Var) {
        let flags = formula.flags(var);
        if flags.has_lost && !flags.frozen && !flags.removed {
            // The clauses that would go, less the most resolvents that could come.
            let [p, n] = [true, false].map(|value| f64::from(self.counts[var.lit(value)]));
            self.heap.set_score(var, p + n - p * n);
            self.heap.insert(var);
        } else {
            formula.set_has_lost(var, false);
        }
    }
}

struct Eliminator<'a> {
    formula: &'a mut Formula,
    growth: usize,
    candidates: Candidates,
    resolver: Resolver,
    buffer: Vec<Lit>,
}

impl<'a> Eliminator<'a> {
    fn new(formula: &'a mut Formula, growth: usize) -> Self {
        let vars = formula.var_count();
        let counts = formula.connect_occurrences();
        let mut candidates = Candidates { counts, heap: Heap::new(VarTable::new(vars, 0.0)) };
        formula.vars().for_each(|var| candidates.reschedule(formula, var));
        let resolver = Resolver::new(vars, formula.tuning());
        Self { formula, growth, candidates, resolver, buffer: Vec::new() }
    }

    /// Tries variables and counts down the `resolutions`.
    fn run(mut self, resolutions: &mut u64) -> Ending {
        let words = self.formula.arena().end().offset();
        let max_words = words + (words / 2).max(self.formula.tuning().eliminate_words);
        while *resolutions > 0 && self.formula.may_go_on() {
            if self.formula.arena().end().offset() > max_words {
                return Ending::Garbage;
            }
            let Some(var) = self.candidates.heap.pop() else { return Ending::NoCandidate };
            self.formula.set_has_lost(var, false);
            let [positive, negative] =
                [true, false].map(|value| self.candidates.counts[var.lit(value)]);
            let is_pure = positive == 0 || negative == 0;
            let is_cheap = is_pure || positive + negative <= self.formula.tuning().occurrences;
            if !self.formula.is_open(var) || !is_cheap {
                continue;
            }
            let is_bounded = self.resolver.resolve(self.formula, var, self.growth);
            *resolutions = resolutions.saturating_sub(self.resolver.take_steps());
            if is_bounded {
                self.add_resolvents();
                if !self.formula.is_refuted() {
                    self.remove(var.lit(positive <= negative));
                }
            }
        }
        Ending::NoBudget
    }

    fn add_resolvents(&mut self) {
        for lits in self.resolver.resolvents() {
            self.formula.derive_occurring(lits);
            if lits.len() >= 2 {
                lits.iter().for_each(|&lit| self.candidates.counts[lit] += 1);
            }
        }
    }

    fn remove(&mut self, witness: Lit) {
        self.formula.remove_occurring(witness, &mut self.buffer, |formula, lits| {
            for &lit in lits {
                self.candidates.counts[lit] -= 1;
                self.candidates.reschedule(formula, lit.var());
            }
        });
        self.formula.stats.eliminated += 1;
    }
}
