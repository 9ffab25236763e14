//! SAT sweeping (Biere, Fazekas, Fleury and Froleyks, 2024): finds units and equivalences that hold
//! within the neighbourhood of a variable, with a small solver of the same kind as this one.
//!
//! Each model of the neighbourhood splits the classes of literals that have so far been equal. The
//! constant true is one more member, so units are equivalences too.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::cnf;
use crate::limits::Limits;
use crate::sat::cdcl::{Buckets, ClauseRef, Engine, Lit, LitTable, Var};
use crate::sat::tuning::Tuning;
use crate::sat::{Options, Solver};

/// Some clauses, over variables of their own of which the first is the constant true.
struct Neighbourhood {
    vars: Vec<Var>,
    numbers: FxHashMap<Var, usize>,
    solver: Solver,
    clauses: usize,
}

impl Neighbourhood {
    fn add(&mut self, engine: &Engine, lits: &[Lit]) {
        if lits.iter().any(|&lit| engine.trail.is_true(lit)) {
            return;
        }
        let local = |lit: &Lit| {
            let number = *self.numbers.entry(lit.var()).or_insert_with(|| {
                self.vars.push(lit.var());
                self.vars.len()
            });
            cnf::Var::new(number).lit(lit.is_positive())
        };
        let clause: Vec<_> =
            lits.iter().filter(|&&lit| engine.trail.is_free(lit)).map(local).collect();
        self.solver.add_clause(&clause);
        self.clauses += 1;
    }

    fn around(engine: &Engine, centre: Var, occurrences: &Buckets<ClauseRef>) -> Self {
        let mut solver = Solver::with_options(Options::default().plain());
        solver.engine.proof.keeps_lemmas(engine.proof.is_on());
        solver.add_clause(&[cnf::Var::new(0).positive()]);
        let mut near = Self {
            vars: vec![centre],
            numbers: [(centre, 1)].into_iter().collect(),
            solver,
            clauses: 0,
        };
        let Tuning { sweep_vars, sweep_clauses, .. } = engine.options.tuning;
        let (mut seen, mut next) = (FxHashSet::default(), 0);
        for _ in 0..engine.options.tuning.sweep_depth {
            for index in std::mem::replace(&mut next, near.vars.len())..next {
                for lit in [true, false].map(|value| near.vars[index].lit(value)) {
                    let is_full = |near: &Self| {
                        near.vars.len() >= sweep_vars || near.clauses >= sweep_clauses
                    };
                    for &other in engine.watches.binaries(lit).iter().take(sweep_vars) {
                        if !is_full(&near)
                            && near.numbers.get(&other.var()).is_none_or(|&number| number > index)
                        {
                            near.add(engine, &[lit, other]);
                        }
                    }
                    for &clause in occurrences[lit].iter().take(sweep_clauses) {
                        if !is_full(&near) && seen.insert(clause.offset()) {
                            near.add(engine, engine.arena.lits(clause));
                        }
                    }
                }
            }
        }
        near
    }

    /// The implied units and binary clauses of equivalences, each following from the solver's lemmas.
    fn facts(&mut self, conflicts: u64, random: &mut fastrand::Rng) -> Vec<Vec<cnf::Lit>> {
        let (limits, solver, mut facts) =
            (Limits::none().conflicts(conflicts), &mut self.solver, Vec::new());
        let vars: Vec<_> = (0..=self.vars.len()).map(cnf::Var::new).collect();
        if solver.solve_within(&[], &limits).decided() != Ok(true) {
            return facts;
        }
        let mut classes = vec![
            vars.iter()
                .map(|var| var.lit(solver.value(var.positive()) == Some(true)))
                .collect::<Vec<_>>(),
        ];
        while let Some(class) = classes.last_mut() {
            let &[first, .., last] = &class[..] else {
                classes.pop();
                continue;
            };
            solver.engine.randomize_phases(random);
            let mut answer = Ok(false);
            for differs in [[first, !last], [!first, last]] {
                if answer == Ok(false) {
                    answer = solver.solve_within(&differs, &limits).decided();
                }
            }
            if answer == Ok(true) {
                let halves = |class: Vec<_>| {
                    <[Vec<_>; 2]>::from(
                        class.into_iter().partition(|&lit| solver.value(lit) == Some(true)),
                    )
                };
                classes =
                    classes.into_iter().flat_map(halves).filter(|class| class.len() > 1).collect();
                continue;
            }
            class.pop();
            match answer {
                Ok(_) if first.var() == vars[0] => facts.push(vec![last]),
                Ok(_) => facts.extend([vec![!first, last], vec![first, !last]]),
                Err(_) => {}
            }
        }
        facts
    }

    /// `None` if the clause has the constant true.
    fn lift(&self, clause: &[cnf::Lit]) -> Option<Vec<Lit>> {
        let outer = |lit: &cnf::Lit| {
            Some(self.vars[lit.var().index().checked_sub(1)?].lit(lit.is_positive()))
        };
        (!clause.contains(&cnf::Var::new(0).positive()))
            .then(|| clause.iter().filter_map(outer).collect())
    }
}

impl Engine {
    pub(super) fn sweep(&mut self) {
        if self.simplifier.sweep.skips() {
            return;
        }
        let (limit, before) =
            (self.probe_limit(self.options.tuning.sweep_effort), self.stats.swept);
        let max_len = self.options.tuning.sweep_len;
        let short = || {
            self.arena.irredundant().filter(|&clause| self.arena.header(clause).len() <= max_len)
        };
        let mut counts = LitTable::new(self.var_count(), 0);
        short().flat_map(|clause| self.arena.lits(clause)).for_each(|&lit| counts[lit] += 1);
        let mut occurrences = Buckets::new(&counts);
        short().for_each(|clause| {
            self.arena.lits(clause).iter().for_each(|&lit| occurrences.push(lit, clause));
        });
        self.stats.ticks += self.arena.irredundant_count() as u64;
        let (mut is_settled, mut tried) = (vec![false; self.var_count()], 0);
        while tried < self.var_count() && self.within(limit) {
            self.simplifier.next_centre = (self.simplifier.next_centre + 1) % self.var_count();
            let centre = Var::new(self.simplifier.next_centre);
            tried += 1;
            if self.is_open(centre) && !is_settled[centre.index()] {
                self.sweep_around(centre, &occurrences, &mut is_settled);
            }
        }
        self.simplifier.sweep.record(100 * (self.stats.swept - before) > tried as u64);
    }

    /// A variable is settled once it has been found equal to another.
    fn sweep_around(
        &mut self,
        centre: Var,
        occurrences: &Buckets<ClauseRef>,
        is_settled: &mut [bool],
    ) {
        let mut near = Neighbourhood::around(self, centre, occurrences);
        let facts = near.facts(self.options.tuning.sweep_conflicts, &mut self.random.0);
        let work = near.solver.statistics();
        self.stats.ticks += 500 + 10 * near.clauses as u64 + work.ticks + 2 * work.decisions;
        let mut facts: Vec<_> = facts.iter().filter_map(|fact| near.lift(fact)).collect();
        facts.retain(|fact| !matches!(fact[..], [a, b] if self.watches.binaries(a).contains(&b)));
        if facts.is_empty() {
            return;
        }
        let lemmas = near.solver.engine.proof.take_lemmas();
        let lemmas: Vec<_> = lemmas.clauses().filter_map(|lemma| near.lift(lemma)).collect();
        lemmas.iter().for_each(|lemma| self.log_addition(lemma));
        for fact in &facts {
            self.derive_short(fact);
            is_settled[fact[fact.len() - 1].var().index()] = true;
        }
        lemmas.iter().filter(|lemma| lemma.len() > 1).for_each(|lemma| self.log_deletion(lemma));
        self.stats.swept += facts.len() as u64;
        self.propagate_root();
    }
}
