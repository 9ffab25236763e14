//! One interface to the incremental solver and to the engines that start afresh on each call.

use std::io;

use super::sink::Sink;
use super::{Engine, Solve};
use crate::cnf::{Assignment, ClauseSink, Cnf, Lit, PackedCnf};
use crate::command::Context;
use crate::formats::ClauseFile;
use crate::limits::Limits;
use crate::parallel::portfolio;
use crate::proof::{Notation, StepWriter};
use crate::sat::classic::{Extras, Method, Unsuited};
use crate::sat::observe::Observer;
use crate::sat::{Answer, Solver, Statistics};

/// What one call found.
pub(super) struct Call {
    pub answer: Answer,
    pub model: Option<Assignment>,
    pub failed: Vec<Lit>,
    pub statistics: Statistics,
    pub picture: Option<String>,
}

pub(super) type ProofTarget = (Sink, Notation);

pub(super) enum Backend {
    /// With the number of threads for its last call.
    Cdcl(Box<Solver>, usize),
    Classic {
        method: Method,
        cnf: Cnf,
        proof: Option<StepWriter<Box<dyn io::Write + Send>>>,
        wants_picture: bool,
    },
}

impl Backend {
    pub fn new(
        request: &Solve,
        proof: Option<ProofTarget>,
        file: &ClauseFile,
        context: &Context,
    ) -> Self {
        let Engine::Classic(method) = request.engine else {
            let threads = if request.is_plain { 1 } else { context.thread_count() };
            return Self::Cdcl(Box::new(solver(request, proof, file, context)), threads);
        };
        let proof = proof.map(|(out, notation)| StepWriter::new(Box::new(out) as _, notation));
        Self::Classic { method, cnf: Cnf::new(), proof, wants_picture: request.wants_picture }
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
    ) -> Result<Call, Unsuited> {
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
                Ok(Call { answer, model, failed, statistics, picture: None })
            }
            Self::Classic { method, cnf, proof, wants_picture } => {
                let mut cnf = if is_last { std::mem::take(cnf) } else { cnf.clone() };
                assumptions.chunks(1).for_each(|unit| cnf.add_clause(unit));
                let (observer, proof) = (Some(observer as _), proof.as_mut());
                let extras = Extras { observer, proof, wants_picture: *wants_picture };
                let outcome = method.solve_with(&cnf, limits, extras)?;
                // These engines cannot tell which assumptions they needed.
                let failed = if outcome.answer == Answer::Unsat { assumptions } else { &[] };
                Ok(Call {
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

fn solver(
    request: &Solve,
    proof: Option<ProofTarget>,
    file: &ClauseFile,
    context: &Context,
) -> Solver {
    let options = request.options.seed(context.seed);
    let options = if request.is_plain { options.plain() } else { options };
    let mut solver = match proof {
        Some((out, notation)) => Solver::with_proof(options, out, notation),
        None => Solver::with_options(options),
    };
    if request.is_plain {
        solver.keep_verbatim();
    }
    if file.has_cubes() {
        // Later sections and cubes bring no variable but these, so a proof may define others.
        solver.reserve_vars(file.var_count_with_helpers());
        solver.promise_no_new_vars();
        if context.verifies() {
            solver.keep_checker();
        }
    }
    solver
}
