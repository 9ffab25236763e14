//! What `solve` found.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Instant;

use serde::{Serialize, Serializer};

use super::Engine;
use crate::cnf::{Assignment, Cnf, Lit, Var};
use crate::command::{Context, Format, json};
use crate::input::Diagnostic;
use crate::limits::Stop;
use crate::sat::{Answer, Statistics};

/// Variables that are in no clause get a value too, unless there are more of them than this.
const MAX_UNUSED: usize = 10_000_000;

/// What is known of a formula.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Status {
    /// It has a model. If it has an objective, a limit came before that was known to be the best.
    Satisfiable,
    /// It has a model, and none is better.
    Optimal,
    /// It has none.
    Unsatisfiable,
    /// A limit came first.
    Unknown,
}

impl From<Answer> for Status {
    fn from(answer: Answer) -> Self {
        match answer {
            Answer::Sat => Self::Satisfiable,
            Answer::Unsat => Self::Unsatisfiable,
            Answer::Unknown(_) => Self::Unknown,
        }
    }
}

impl std::fmt::Display for Status {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(&format!("{self:?}").to_lowercase())
    }
}

/// A model, which has been held to the input. It is serialised as its literals.
#[derive(Clone, Debug)]
pub struct Model {
    assignment: Assignment,
    /// The user's variables; the assignment may have helpers after them.
    var_count: usize,
    format: Format,
}

impl Model {
    pub(super) fn new(assignment: Assignment, var_count: usize, format: Format) -> Self {
        Self { assignment, var_count, format }
    }

    /// Whether the literal is true. A variable that is in no clause is false.
    #[must_use]
    pub fn is_true(&self, lit: Lit) -> bool {
        self.assignment.is_true(lit.var().positive()) == lit.is_positive()
    }

    /// The kind of file that it is a model of.
    #[must_use]
    pub fn format(&self) -> Format {
        self.format
    }

    /// Whether [`lits`](Self::lits) has every variable. It leaves out those in no clause if they are
    /// more than ten million.
    #[must_use]
    pub fn lists_all(&self) -> bool {
        self.var_count <= self.assignment.len() + MAX_UNUSED || self.format == Format::Wcnf
    }

    /// The true literals, in the order of their variables.
    pub fn lits(&self) -> impl Iterator<Item = Lit> {
        let all =
            (0..self.var_count).map(Var::new).map(|var| var.lit(self.is_true(var.positive())));
        let used = self.assignment.lits().take_while(|lit| lit.var().index() < self.var_count);
        let (all, used) = if self.lists_all() { (Some(all), None) } else { (None, Some(used)) };
        all.into_iter().flatten().chain(used.into_iter().flatten())
    }
}

impl Serialize for Model {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        to.collect_seq(self.lits())
    }
}

/// How many cubes cube-and-conquer has refuted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Refuted {
    /// In this run.
    pub now: u64,
    /// In those that the journal records.
    pub before: u64,
}

/// What `solve` found.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
#[must_use]
pub struct Report {
    /// The answer.
    pub status: Status,
    /// The objective's value in the model.
    #[serde(serialize_with = "json::as_cost")]
    pub cost: Option<i128>,
    /// Of an objective to minimise: no solution costs less.
    #[serde(serialize_with = "json::as_cost")]
    pub lower_bound: Option<i128>,
    /// Of one to maximise: no solution is worth more.
    #[serde(serialize_with = "json::as_cost")]
    pub upper_bound: Option<i128>,
    /// Of the variables that OPB does not call `xN`.
    pub names: Arc<BTreeMap<Var, String>>,
    /// The best model that was found.
    pub model: Option<Model>,
    /// If there is no model: assumptions that suffice for that.
    pub failed_assumptions: Vec<Lit>,
    /// The answers for the cubes of iCNF that were solved.
    pub cubes: Vec<Status>,
    /// The limit that ended the search.
    #[serde(rename = "reason")]
    pub stopped: Option<Stop>,
    /// If verification was asked for: whether there is an answer. What could not be checked is unknown.
    pub verified: Option<bool>,
    /// The method.
    pub engine: Engine,
    /// How many variables the formula has, once it has been read.
    pub variables: Option<usize>,
    /// How many clauses and constraints.
    pub clauses: Option<usize>,
    /// Those of the reader, and of evidence that could not be given.
    pub warnings: Vec<Diagnostic>,
    /// What the engine did.
    pub statistics: Statistics,
    /// The wall time, reading included.
    pub seconds: f64,
    /// The bytes that the process held when the search on clauses ended.
    #[serde(skip)]
    pub memory: Option<usize>,
    /// Whether a whole proof has been written.
    #[serde(skip)]
    pub has_proof: bool,
    /// If it was asked for, and there is something to draw.
    #[serde(skip)]
    pub picture: Option<String>,
    /// If it was asked for.
    #[serde(skip)]
    pub simplified: Option<Cnf>,
    /// After cube-and-conquer.
    #[serde(skip)]
    pub refuted: Option<Refuted>,
}

impl Report {
    pub(super) fn new(answer: Answer) -> Self {
        Self {
            status: answer.into(),
            cost: None,
            lower_bound: None,
            upper_bound: None,
            names: Arc::default(),
            model: None,
            failed_assumptions: Vec::new(),
            cubes: Vec::new(),
            stopped: answer.decided().err(),
            verified: None,
            engine: Engine::Cdcl,
            variables: None,
            clauses: None,
            warnings: Vec::new(),
            statistics: Statistics::default(),
            seconds: 0.0,
            memory: None,
            has_proof: false,
            picture: None,
            simplified: None,
            refuted: None,
        }
    }

    pub(super) fn finished(self, engine: Engine, start: Instant, context: &Context) -> Self {
        let verified = context.verifies().then_some(self.status != Status::Unknown);
        Self { engine, verified, seconds: start.elapsed().as_secs_f64(), ..self }
    }

    /// For work that could not be waited for, with what it had found `so_far`.
    pub(crate) fn left_behind(
        so_far: Option<Self>,
        stop: Stop,
        engine: Engine,
        start: Instant,
        context: &Context,
    ) -> Self {
        let mut report = so_far.unwrap_or_else(|| Self::new(Answer::Unknown(stop)));
        report.stopped = report.stopped.and(Some(stop));
        if report.status == Status::Unsatisfiable {
            report.warn("--proof", format!("the proof is not written: {stop}"), context);
        }
        report.finished(engine, start, context)
    }

    pub(super) fn warn(&mut self, file: &str, message: String, context: &Context) {
        let warning = Diagnostic::about_file(file, message).into_warning();
        context.warn(&warning);
        self.warnings.push(warning);
    }
}
