//! Seeded random sequences of calls, held to brute force and to varisat. Every model, set of failed
//! assumptions and proof is checked, and the engine's invariants after every step. Intervals and size
//! thresholds are tiny, half of the formulas are satisfiable by construction, and the engine follows
//! a known model through every derived clause.
//!
//! `CLAUSAL_SEQUENCES=0..100000 cargo test --lib sequences -- --nocapture` runs other seeds, and shows
//! on how many satisfiable formulas each technique fired.

use std::collections::BTreeMap;

use fastrand::Rng;

use super::formulas::{Gate, random_lits, random_piece, rebuilt_miter, twin_miter};
use super::planted::Planter;
use super::{hurried, team};
use crate::cnf::{Assignment, ClauseSink, Cnf, Lit, Var};
use crate::limits::{Confirmations, Limits};
use crate::proof::{Notation, Spool};
use crate::sat::cdcl::{KnownModel, oracle};
use crate::sat::driver::Driver;
use crate::sat::tuning::Tuning;
use crate::sat::{Answer, Solver, Statistics, Technique};

const SEQUENCES: u64 = 5000;
/// More than any planted formula has.
const MAX_PLANTED_VARS: usize = 10_000;
const BRUTE_FORCE_VARS: usize = 9;

struct Session {
    random: Rng,
    solver: Solver,
    /// `None` if none is written, as by a clone.
    proof: Option<Spool>,
    notation: Notation,
    vars: Vec<Var>,
    cnf: Cnf,
    assumptions: Vec<Lit>,
    /// Where the clauses come from, if they are to keep a model.
    planter: Option<Planter>,
    /// Set if the checker follows the solver, and confirms each refutation as it comes.
    confirmations: Option<Confirmations>,
}

impl Session {
    fn new(seed: u64) -> Self {
        let mut random = Rng::with_seed(seed);
        let count = random.choice([4, BRUTE_FORCE_VARS, 25, 60, 110]).unwrap();
        let spread = random.choice([1, 1, 4001, 19_000_000]).unwrap();
        let mut options = hurried(random.choice([1e-4, 1e-3, 3e-3]).unwrap()).seed(seed);
        options.tuning = Tuning::shrunk(&mut random);
        for &(technique, _) in Technique::NAMED {
            if random.u8(..if technique == Technique::Lucky { 2 } else { 10 }) == 0 {
                options = options.without(technique);
            }
        }
        let notation = random.choice([Notation::Text, Notation::Binary]).unwrap();
        let proof = random.bool().then(Spool::default);
        let mut solver = match &proof {
            Some(proof) => Solver::with_proof(options, proof.clone(), notation),
            None => Solver::with_options(options),
        };
        let mut planter = random.bool().then(|| Planter::new(random.fork()));
        let mut vars: Vec<_> = (0..count).map(|index| Var::new(index * spread)).collect();
        let (mut cnf, mut model) = (Cnf::new(), Assignment::new());
        if let Some(planter) = &mut planter {
            cnf = planter.batch(random.usize(1..8));
            model = planter.model.clone();
            vars = (0..model.len()).map(Var::new).collect();
        }
        solver.formula_mut().known_model = KnownModel::starting_from(model);
        let confirmations = (random.u8(..8) == 0).then(Confirmations::default);
        confirmations.iter().for_each(|_| solver.keep_checker());
        solver.add_cnf(&cnf);
        if planter.is_some() && random.bool() {
            solver.reserve_vars(MAX_PLANTED_VARS);
            solver.promise_no_new_vars();
        }
        Self {
            random,
            solver,
            proof,
            notation,
            vars,
            cnf,
            assumptions: Vec::new(),
            planter,
            confirmations,
        }
    }

    fn add(&mut self, clause: &[Lit]) {
        self.cnf.add_clause(clause);
        self.solver.add_clause(clause);
    }

    fn add_pieces(&mut self, count: usize) {
        if let Some(planter) = &mut self.planter {
            let batch = planter.batch(1);
            self.vars = (0..planter.model.len()).map(Var::new).collect();
            return batch.clauses().for_each(|clause| self.add(clause));
        }
        for _ in 0..count {
            random_piece(&mut self.random, &self.vars).iter().for_each(|clause| self.add(clause));
        }
    }

    /// The oracle.
    fn is_satisfiable(&self, cnf: &Cnf, units: &[Lit]) -> bool {
        let cnf: Cnf = cnf.clauses().chain(units.chunks(1)).collect();
        if self.vars.len() > BRUTE_FORCE_VARS {
            return oracle(&cnf).is_some();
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
        let limits = self.confirmations.iter().fold(limits.clone(), Limits::verifying);
        let count = || self.confirmations.as_ref().map(Confirmations::count);
        let (before, answer) = (count(), self.solver.solve_within(assumptions, &limits));
        assert_eq!(count(), before.map(|before| before + u64::from(answer == Answer::Unsat)));
        self.solver.driver.core.assert_invariants();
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
                assert!(!has_rat || self.solver.formula().can_define_vars());
            }
        }
        answer
    }

    fn step(&mut self) {
        let lit = random_lits(&mut self.random, &self.vars, 1)[0];
        match self.random.u8(..44) {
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
            26..31 => self.solver.force(Driver::eliminate),
            31..35 => self.solver.force(Driver::probe),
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
            39..42 => self.solver.force(Driver::analyse_structure),
            42 => self.solver.force(Driver::retry_structure),
            _ => {}
        }
    }

    /// Alone or as a team. Left to itself, the search would often be over before anything was due.
    fn solve_last(mut self) -> (bool, Vec<Statistics>) {
        const ROUTINES: [fn(&mut Driver); 4] =
            [Driver::analyse_structure, Driver::retry_structure, Driver::probe, Driver::eliminate];
        self.assumptions.clear();
        self.solver.promise_last_call();
        let mut random = self.random.fork();
        let mut lead = |solver: &mut Solver| {
            for _ in 0..random.usize(..8) {
                solver.force(random.choice(ROUTINES).unwrap());
                _ = solver.solve_within(&[], &Limits::none().conflicts(random.u64(..3)));
            }
        };
        let mut leader = None;
        if self.random.u8(..4) == 0 && self.confirmations.is_none() {
            (self.solver, leader) =
                team::solve(self.solver, self.proof.as_ref(), &mut self.random, lead);
        } else {
            lead(&mut self.solver);
        }
        let has_model = self.solve(&Limits::none()).decided().unwrap();
        assert!(has_model || self.planter.is_none());
        let solvers = leader.iter().chain([&self.solver]);
        (has_model, solvers.map(|solver| solver.statistics().clone()).collect())
    }

    /// Gives whether the formula is satisfiable at the end, and what was done.
    fn run(mut self) -> (bool, Vec<Statistics>) {
        let fits_miter = self.vars.len() > 100 && self.vars[1].index() == 1;
        if self.planter.is_none() && fits_miter && self.random.bool() {
            // A miter that lacks a clause or two may well be satisfiable.
            let miter = if self.random.bool() {
                twin_miter(&mut self.random, &Gate::ALL, 40)
            } else {
                rebuilt_miter(&mut self.random, &Gate::ALL, 40)
            };
            self.vars.extend((self.vars.len()..miter.var_count()).map(Var::new));
            for clause in miter.clauses() {
                if self.random.u8(..) > 0 {
                    self.add(clause);
                }
            }
        } else {
            let count = self.random.usize(..=3 * self.vars.len());
            self.add_pieces(count);
        }
        let most_steps = if self.planter.is_some() { 10 } else { 30 };
        for _ in 0..self.random.usize(..most_steps) {
            self.step();
        }
        self.solve_last()
    }
}

#[test]
fn random_call_sequences_agree_with_the_oracles() {
    let seeds = std::env::var("CLAUSAL_SEQUENCES").map_or(0..SEQUENCES, |seeds| {
        let (first, end) = seeds.split_once("..").unwrap_or(("0", &seeds));
        first.parse().unwrap()..end.parse().unwrap()
    });
    let (mut satisfiable, mut fired) = (0, BTreeMap::new());
    for seed in seeds {
        let outcome = std::panic::catch_unwind(|| Session::new(seed).run());
        let (has_model, statistics) = outcome.unwrap_or_else(|_| panic!("seed {seed} fails"));
        satisfiable += u64::from(has_model);
        for (place, (name, _)) in Statistics::default().entries().enumerate() {
            let has_fired = |stats: &Statistics| stats.entries().nth(place).unwrap().1 > 0;
            *fired.entry(name).or_insert(0) +=
                u64::from(has_model && statistics.iter().any(has_fired));
        }
    }
    println!("of {satisfiable} satisfiable formulas: {fired:#?}");
    // Two belong to other engines, and a pigeonhole argument leaves no model.
    let elsewhere = ["pure_literals", "resolvents", "pigeonholes"];
    fired.retain(|name, count| *count < 20 && !elsewhere.contains(name));
    assert!(fired.is_empty(), "these hardly ever happened on a satisfiable formula: {fired:?}");
}
