//! Seeded random sequences of calls, held to brute force and to varisat. Every model, set of failed
//! assumptions and proof is checked, and the engine's invariants after every step.
//!
//! `CLAUSAL_SEQUENCES=100000 cargo test sequences` runs more of them.

use std::collections::BTreeMap;

use fastrand::Rng;

use super::formulas::{Gate, random_lits, random_piece, twin_miter};
use super::hurried;
use crate::cnf::{Assignment, Cnf, Lit, Var};
use crate::limits::Limits;
use crate::proof::{Notation, Spool};
use crate::sat::cdcl::Engine;
use crate::sat::classic::Method;
use crate::sat::thresholds::Thresholds;
use crate::sat::{Answer, Solver, Statistics, Technique};

const BRUTE_FORCE_VARS: usize = 9;

struct Session {
    random: Rng,
    solver: Solver,
    /// `None` once the solver is a clone, which writes none.
    proof: Option<Spool>,
    notation: Notation,
    vars: Vec<Var>,
    cnf: Cnf,
    assumptions: Vec<Lit>,
}

impl Session {
    fn new(seed: u64) -> Self {
        let mut random = Rng::with_seed(seed);
        let count = random.choice([4, BRUTE_FORCE_VARS, 25, 60, 110]).unwrap();
        let spread = random.choice([1, 1, 4001, 19_000_000]).unwrap();
        let mut options = hurried(random.choice([1e-4, 1e-3, 3e-3]).unwrap()).seed(seed);
        options.thresholds = Thresholds::shrunk(&mut random);
        for &(technique, _) in Technique::NAMED {
            if random.u8(..if technique == Technique::Lucky { 2 } else { 10 }) == 0 {
                options = options.without(technique);
            }
        }
        let notation = random.choice([Notation::Text, Notation::Binary]).unwrap();
        let proof = Spool::default();
        let solver = Solver::with_proof(options, proof.clone(), notation);
        let vars = (0..count).map(|index| Var::new(index * spread)).collect();
        let (cnf, assumptions) = (Cnf::new(), Vec::new());
        Self { random, solver, proof: Some(proof), notation, vars, cnf, assumptions }
    }

    fn add(&mut self, clause: &[Lit]) {
        self.cnf.add_clause(clause);
        self.solver.add_clause(clause);
    }

    fn add_pieces(&mut self, count: usize) {
        for _ in 0..count {
            random_piece(&mut self.random, &self.vars).iter().for_each(|clause| self.add(clause));
        }
    }

    /// The oracle.
    fn is_satisfiable(&self, cnf: &Cnf, units: &[Lit]) -> bool {
        let cnf: Cnf = cnf.clauses().chain(units.chunks(1)).collect();
        if self.vars.len() > BRUTE_FORCE_VARS {
            return Method::Varisat.solve(&cnf, &Limits::none()).unwrap().answer == Answer::Sat;
        }
        (0..1_u32 << self.vars.len()).any(|row| {
            let is_true = |lit: &Lit| {
                let place = self.vars.binary_search(&lit.var()).unwrap();
                (row >> place & 1 == 1) == lit.is_positive()
            };
            cnf.clauses().all(|clause| clause.iter().any(is_true))
        })
    }

    fn solve(&mut self, limits: &Limits) -> Answer {
        let assumptions = &self.assumptions;
        let answer = self.solver.solve_within(assumptions, limits);
        self.solver.engine.assert_invariants();
        if answer == Answer::Sat {
            let value = |var: &Var| var.lit(self.solver.value(var.positive()).unwrap());
            let values: Assignment = self.vars.iter().map(value).collect();
            assert!(self.solver.model().unwrap().lits().all(|lit| values.is_true(lit)));
            assert!(values.satisfies(&self.cnf));
            assert!(assumptions.iter().all(|&lit| values.is_true(lit)));
        } else if answer == Answer::Unsat {
            let failed = self.solver.failed_assumptions().to_vec();
            assert!(failed.iter().all(|lit| assumptions.contains(lit)));
            assert!(!self.is_satisfiable(&self.cnf, &failed));
            self.solver.flush_proof().unwrap();
            if let Some(proof) = &self.proof {
                let has_rat = proof.assert_refutes(&self.cnf, &failed, self.notation);
                assert!(!has_rat || self.solver.engine.last_call);
            }
        }
        answer
    }

    fn step(&mut self) {
        let lit = random_lits(&mut self.random, &self.vars, 1)[0];
        match self.random.u8(..40) {
            0..12 => self.add_pieces(1 + self.vars.len() / 5),
            12..22 => {
                // Consecutive calls often share their first assumptions.
                self.assumptions.truncate(self.random.usize(..4));
                let count = self.random.usize(..4);
                self.assumptions.extend(random_lits(&mut self.random, &self.vars, count));
                assert!(!matches!(self.solve(&Limits::none()), Answer::Unknown(_)));
            }
            22..26 => {
                let conflicts = self.random.u64(..20);
                _ = self.solve(&Limits::none().conflicts(conflicts));
            }
            26..31 => self.solver.force(Engine::eliminate),
            31..35 => self.solver.force(Engine::probe),
            35 => self.solver.prefer(lit),
            36 => self.solver.clear_preference(lit.var()),
            37 if self.random.bool() => (self.solver, self.proof) = (self.solver.clone(), None),
            38 => {
                let simplified = self.solver.simplified();
                assert_eq!(
                    self.is_satisfiable(&simplified, &[]),
                    self.is_satisfiable(&self.cnf, &[])
                );
            }
            _ => {}
        }
    }

    fn run(mut self) -> Statistics {
        if self.vars.len() > 100 && self.vars[1].index() == 1 && self.random.bool() {
            // A miter that lacks a clause or two may well be satisfiable.
            let miter = twin_miter(&mut self.random, &Gate::ALL, 40);
            for clause in miter.clauses() {
                if self.random.u8(..) > 0 {
                    self.add(clause);
                }
            }
        } else {
            let count = self.random.usize(..=3 * self.vars.len());
            self.add_pieces(count);
        }
        for _ in 0..self.random.usize(..30) {
            self.step();
        }
        self.assumptions.clear();
        self.solver.promise_last_call();
        assert!(!matches!(self.solve(&Limits::none()), Answer::Unknown(_)));
        self.solver.statistics().clone()
    }
}

#[test]
fn random_call_sequences_agree_with_the_oracles() {
    let count = std::env::var("CLAUSAL_SEQUENCES").map_or(2500, |count| count.parse().unwrap());
    let mut totals = BTreeMap::new();
    for seed in 0..count {
        let stats = std::panic::catch_unwind(|| Session::new(seed).run());
        for (name, count) in stats.unwrap_or_else(|_| panic!("seed {seed} fails")).entries() {
            *totals.entry(name).or_insert(0) += count;
        }
    }
    // These belong to other engines, or have tests with formulas planted for them.
    let elsewhere =
        ["pure_literals", "resolvents", "imported", "factored", "pigeonholes", "symmetric"];
    totals.retain(|name, total| *total < 20 && !elsewhere.contains(name));
    assert!(totals.is_empty(), "these hardly ever happened: {totals:?}");
}
