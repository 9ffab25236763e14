//! `clausal check`: verifies a proof or a model against a formula.

use std::path::PathBuf;

use clap::{Args, ValueEnum};

use super::failure::Failure;
use super::files::{self, Output};
use super::options::{Common, Lits, input, notation};
use super::output;
use super::supervise::Supervisor;
use crate::command::check::{Check, Report};
use crate::proof::Evidence;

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
    let lrat = args.lrat.as_ref().map(Output::begin).transpose()?;
    let request = Check {
        evidence: args.format.map(|format| match format {
            Format::Drat => Evidence::Drat,
            Format::Lrat => Evidence::Lrat,
            Format::Model => Evidence::Model,
        }),
        assumptions: args.assume.unwrap_or_default().0,
        every_lemma: args.every_lemma,
        lrat: lrat.as_ref().map(|draft| (Box::new(draft.writer()) as _, notation(args.proof_text))),
    };
    let supervisor = Supervisor::new(common, false)?;
    let context = supervisor.context.clone();
    let outcome = supervisor.run(move || {
        let evidence = files::open(&args.evidence)?;
        Ok(request.run(input(&args.file, args.strict)?, evidence, &context)?)
    });
    let report = outcome?.unwrap_or_else(Report::stopped);
    match lrat.filter(|_| report.verified) {
        Some(lrat) => lrat.commit()?,
        None => args.lrat.iter().for_each(|output| output.warn_if_stale("proof")),
    }
    if common.json { output::print_json(&report) } else { print(&report, common) }?;
    Ok(u8::from(!report.verified))
}

fn print(report: &Report, common: &Common) -> Result<(), Failure> {
    output::print(|out| {
        if let Some(evidence) = report.evidence.filter(|_| !common.quiet) {
            write!(out, "c the evidence is {evidence}")?;
            if evidence != Evidence::Model {
                let [read, checked, rat] = [report.lemmas, report.checked, report.rat_lemmas]
                    .map(Option::unwrap_or_default);
                write!(out, "; lemmas: {read} read, {checked} checked, {rat} as RAT")?;
            }
            writeln!(out)?;
        }
        if let Some(cost) = report.cost {
            writeln!(out, "c the solution costs {cost}; that none is better is not checked")?;
        }
        match &report.reason {
            Some(reason) => writeln!(out, "c {reason}\ns NOT VERIFIED"),
            None => writeln!(out, "s VERIFIED"),
        }
    })
}
