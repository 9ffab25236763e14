//! `clausal check`: verifies a proof or a model against a formula.

use std::io::Write;
use std::path::PathBuf;

use clap::{Args, ValueEnum};
use serde_json::json;

use super::args::{Common, Lits};
use super::failure::Failure;
use super::files::{self, Draft, Output};
use super::load::{Loaded, Loading, ProblemFile};
use super::output;
use super::supervise::Supervisor;
use crate::input::Source;
use crate::limits::{Limits, Stop};
use crate::proof::{CheckError, Checker, Evidence, Notation, Report};

/// Verify a DRAT or LRAT proof, or a model, from any solver
///
/// Exit status: 0 verified, 1 not verified, 2 error.
#[derive(Args)]
#[command(after_help = "Example:\n  clausal check formula.cnf proof.drat")]
#[group(skip)]
pub(super) struct Arguments {
    /// The formula, in DIMACS, WCNF or OPB; `-` is standard input
    file: PathBuf,
    /// A proof, as text or binary, or a solver's output with its `v` lines
    evidence: PathBuf,
    /// What the evidence is [default: told by its content]
    #[arg(long, value_enum)]
    format: Option<Format>,
    /// Add these literals as unit clauses, as when they were assumed in solving
    #[arg(long, value_name = "LITERALS", allow_hyphen_values = true)]
    assume: Option<Lits>,
    /// Check the DRAT lemmas that the refutation does not need, too
    #[arg(long, conflicts_with = "lrat")]
    every_lemma: bool,
    /// Write the needed part of a verified DRAT proof as LRAT
    #[arg(long, value_name = "FILE")]
    lrat: Option<Output>,
    /// Write that LRAT as text, not binary
    #[arg(long, requires = "lrat")]
    proof_text: bool,
    /// Refuse a formula whose header is wrong or missing, or whose last clause lacks its 0
    #[arg(long)]
    strict: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    Drat,
    Lrat,
    Model,
}

pub(super) fn run(args: Arguments, common: &Common) -> Result<u8, Failure> {
    if args.file == args.evidence && args.file.as_os_str() == "-" {
        return Err(Failure::new("only one of the two files can be standard input"));
    }
    let output = args.lrat.clone();
    let lrat = output.as_ref().map(Output::begin).transpose()?;
    let lrat_writer = lrat.as_ref().map(Draft::writer);
    let supervisor = Supervisor::new(common)?;
    let limits = supervisor.limits.clone();
    let outcome = supervisor.run(move || args.check(limits, lrat_writer))?.flatten();
    let is_verified = outcome.as_ref().is_ok_and(|finding| finding.report.is_verified());
    match lrat.filter(|_| is_verified) {
        Some(lrat) => lrat.commit()?,
        None => output.iter().for_each(|output| output.warn_if_stale("proof")),
    }
    print(&outcome, common)?;
    Ok(u8::from(!is_verified))
}

struct Finding {
    report: Report,
    /// Of a verified solution, if the problem has an objective.
    cost: Option<i128>,
}

impl Arguments {
    fn check(
        self,
        limits: Limits,
        lrat: Option<impl Write>,
    ) -> Result<Result<Finding, Stop>, Failure> {
        let evidence = files::open(&self.evidence)?;
        let assumed = self.assume.clone().unwrap_or_default().0;
        let file = match (Loading { assumed: &assumed, ..Loading::strict(self.strict) })
            .load(&self.file)?
        {
            Loaded::Clauses(file) => file,
            Loaded::Problem(file) => return self.check_solution(&file, evidence).map(Ok),
        };
        let constraints: Vec<_> =
            file.constraints().map(|stated| stated.constraint.clone()).collect();
        let written = (!constraints.is_empty()).then(|| file.written_clauses(&assumed));
        let cnf = file.to_cnf(&assumed);
        drop(file);
        let mut checker = Checker::new(&cnf).limits(limits);
        if let Some(written) = &written {
            checker = checker.stated_as(written, &constraints);
        }
        if let Some(format) = self.format {
            checker = checker.expecting(match format {
                Format::Drat => Evidence::Drat,
                Format::Lrat => Evidence::Lrat,
                Format::Model => Evidence::Model,
            });
        }
        let report = separate(match lrat {
            Some(out) => checker.elaborate(evidence, out, notation(self.proof_text)),
            None if self.every_lemma => checker.every_lemma().check(evidence),
            None => checker.check(evidence),
        })?;
        Ok(report.map(|report| Finding { report, cost: None }))
    }

    fn check_solution(&self, file: &ProblemFile, evidence: Source<'_>) -> Result<Finding, Failure> {
        if self.lrat.is_some()
            || self.every_lemma
            || matches!(self.format, Some(Format::Drat | Format::Lrat))
        {
            return Err(Failure::new(
                "for WCNF and OPB only a solution can be checked, not a proof",
            ));
        }
        let cost = file.problem.check(evidence)?;
        let report = Report { flaw: cost.clone().err(), ..Report::new(Evidence::Model) };
        Ok(Finding { report, cost: cost.ok().filter(|_| file.problem.has_objective()) })
    }
}

pub(super) fn notation(is_text: bool) -> Notation {
    if is_text { Notation::Text } else { Notation::Binary }
}

/// Tells a check that failed from one that was stopped.
pub(super) fn separate(
    outcome: Result<Report, CheckError>,
) -> Result<Result<Report, Stop>, Failure> {
    match outcome {
        Ok(report) => Ok(Ok(report)),
        Err(CheckError::Stopped(stop)) => Ok(Err(stop)),
        Err(CheckError::Input(diagnostic)) => Err(diagnostic.into()),
        Err(error @ CheckError::Write(_)) => Err(Failure::new(error.to_string())),
    }
}

fn print(outcome: &Result<Finding, Stop>, common: &Common) -> Result<(), Failure> {
    let report = outcome.as_ref().ok().map(|finding| &finding.report);
    let cost = outcome.as_ref().ok().and_then(|finding| finding.cost);
    let reason = outcome
        .as_ref()
        .map_or_else(|stop| Some(stop.to_string()), |finding| finding.report.flaw.clone());
    if common.json {
        let kind = report.map(|report| match report.evidence {
            Evidence::Model => "model",
            Evidence::Drat => "drat",
            Evidence::Lrat => "lrat",
        });
        return output::print_json(&json!({
            "verified": reason.is_none(),
            "evidence": kind,
            "reason": reason,
            "cost": cost.map(output::json_cost),
            "lemmas": report.map(|report| report.lemmas),
            "checked": report.map(|report| report.checked),
            "rat_lemmas": report.map(|report| report.rat_lemmas),
        }));
    }
    output::print(|out| {
        if let Some(Report { evidence, lemmas, checked, rat_lemmas, .. }) = report
            && !common.quiet
        {
            write!(out, "c the evidence is {evidence}")?;
            if *evidence != Evidence::Model {
                write!(out, "; lemmas: {lemmas} read, {checked} checked, {rat_lemmas} as RAT")?;
            }
            writeln!(out)?;
        }
        if let Some(cost) = cost {
            writeln!(out, "c the solution costs {cost}; that none is better is not checked")?;
        }
        match reason {
            Some(reason) => writeln!(out, "c {reason}\ns NOT VERIFIED"),
            None => writeln!(out, "s VERIFIED"),
        }
    })
}
