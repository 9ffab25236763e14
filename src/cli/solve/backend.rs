//! One interface to the incremental solver and to the engines that start afresh on each call.

use std::io::{self, Write};

use super::{Arguments, Engine};
use crate::cli::args::Common;
use crate::cnf::{Assignment, ClauseSink, Cnf, Lit, PackedCnf};
use crate::formats::ClauseFile;
use crate::limits::Limits;
use crate::parallel::portfolio;
use crate::proof::{Notation, StepWriter};
use crate::sat::classic::{Extras, Method, Unsuited};
use crate::sat::observe::Observer;
use crate::sat::{Answer, Options, Solver, Statistics};

/// What one call found.
pub(super) struct Finding {
    pub answer: Answer,
    pub model: Option<Assignment>,
    pub failed: Vec<Lit>,
    pub statistics: Statistics,
    pub picture: Option<String>,
}

pub(super) type ProofTarget = (Box<dyn Write + Send>, Notation);

pub(super) enum Backend {
    /// With the number of threads for its last call.
    Cdcl(Box<Solver>, usize),
    Classic {
        method: Method,
        cnf: Cnf,
        proof: Option<StepWriter<Box<dyn Write + Send>>>,
        wants_picture: bool,
    },
}

impl Backend {
    pub fn new(
        args: &Arguments,
        common: &Common,
        proof: Option<ProofTarget>,
        file: &ClauseFile,
    ) -> Self {
        let threads = if args.trace { 1 } else { common.threads as usize };
        let method = match args.engine {
            Engine::Cdcl => {
                return Self::Cdcl(Box::new(solver(args, common.seed, proof, file)), threads);
            }
            Engine::Dpll => Method::Dpll,
            Engine::Horn => Method::Horn,
            Engine::TwoSat => Method::TwoSat,
            Engine::Resolution => Method::Resolution,
            Engine::Varisat => Method::Varisat,
        };
        let proof = proof.map(|(out, notation)| StepWriter::new(out, notation));
        Self::Classic { method, cnf: Cnf::new(), proof, wants_picture: args.dot.is_some() }
    }

    pub fn add(&mut self, clauses: &PackedCnf) {
        match self {
            Self::Cdcl(solver, _) => solver.add_packed(clauses),
            Self::Classic { cnf, .. } => clauses.for_each(|clause| cnf.add_clause(clause)),
        }
    }

    /// `is_last` promises that no call follows.
    pub fn solve(
        &mut self,
        assumptions: &[Lit],
        is_last: bool,
        limits: &Limits,
        observer: &mut dyn Observer,
    ) -> Result<Finding, Unsuited> {
        match self {
            Self::Cdcl(solver, threads) => {
                let answer = if is_last {
                    portfolio::solve(solver, assumptions, *threads, limits, Some(observer))
                } else {
                    solver.solve_observed(assumptions, limits, observer)
                };
                let (model, failed) =
                    (solver.model().cloned(), solver.failed_assumptions().to_vec());
                match answer {
                    Answer::Unsat if is_last => solver.conclude_proof(),
                    Answer::Unsat => solver.learn_failure(),
                    _ => {}
                }
                let statistics = solver.statistics().clone();
                Ok(Finding { answer, model, failed, statistics, picture: None })
            }
            Self::Classic { method, cnf, proof, wants_picture } => {
                let mut cnf = if is_last { std::mem::take(cnf) } else { cnf.clone() };
                assumptions.chunks(1).for_each(|unit| cnf.add_clause(unit));
                let (observer, proof) = (Some(observer as _), proof.as_mut());
                let extras = Extras { observer, proof, wants_picture: *wants_picture };
                let outcome = method.solve_with(&cnf, limits, extras)?;
                // These engines cannot tell which assumptions they needed.
                let failed = if outcome.answer == Answer::Unsat { assumptions } else { &[] };
                Ok(Finding {
                    answer: outcome.answer,
                    model: outcome.model,
                    failed: failed.to_vec(),
                    statistics: outcome.statistics,
                    picture: outcome.picture,
                })
            }
        }
    }

    pub fn simplified(&mut self) -> Option<Cnf> {
        match self {
            Self::Cdcl(solver, _) => Some(solver.simplified()),
            Self::Classic { .. } => None,
        }
    }

    /// Ends the proof after a refutation that was not promised to be the last call.
    pub fn conclude_proof(&mut self) {
        if let Self::Cdcl(solver, _) = self {
            solver.conclude_proof();
        }
    }

    pub fn flush_proof(&mut self) -> io::Result<()> {
        match self {
            Self::Cdcl(solver, _) => solver.flush_proof(),
            Self::Classic { proof, .. } => proof.as_mut().map_or(Ok(()), StepWriter::flush),
        }
    }
}

pub(super) fn options(args: &Arguments, seed: u64) -> Options {
    let options =
        args.without.iter().copied().fold(Options::default().seed(seed), Options::without);
    let options = args.set.iter().fold(options, |options, (name, value)| {
        options.set(name, *value).expect("the parser has tried it")
    });
    if args.peers.sat { options.stable_only() } else { options }
}

fn solver(args: &Arguments, seed: u64, proof: Option<ProofTarget>, file: &ClauseFile) -> Solver {
    let options = options(args, seed);
    // A learner's trace is of plain CDCL, on the clauses as they were written.
    let options = if args.trace { options.plain() } else { options };
    let mut solver = match proof {
        Some((out, notation)) => Solver::with_proof(options, out, notation),
        None => Solver::with_options(options),
    };
    if args.trace {
        solver.keep_verbatim();
    }
    if file.has_cubes() {
        // Later sections and cubes bring no variable but these, so a proof may define others.
        solver.reserve_vars(file.var_count_with_helpers());
        solver.promise_no_new_vars();
        if args.verify {
            solver.keep_checker();
        }
    }
    solver
}
