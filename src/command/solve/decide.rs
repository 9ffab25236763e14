//! The work on a clause file: have its questions answered, and finish the evidence.

use std::fs::File;
use std::io::{self, Seek, Write};

use super::backend::Backend;
use super::inquiry::Inquiry;
use super::sink::Sink;
use super::{Report, Solve, Status};
use crate::cnf::Lit;
use crate::command::{Context, Error};
use crate::formats::ClauseFile;
use crate::input::Source;
use crate::limits::Stop;
use crate::proof::{Checker, Evidence, Notation};
use crate::sat::Answer;
use crate::sat::observe::Observer;

pub(super) fn decide(
    request: &Solve,
    file: &ClauseFile,
    observer: &mut dyn Observer,
    so_far: &dyn Fn(Report),
    context: &Context,
) -> Result<Report, Error> {
    // The many answers of iCNF are checked as they come. One answer is quicker checked backwards, which
    // is also how LRAT is made, and for that the proof waits in a scratch file.
    let verifies_at_end = context.verifies() && !file.has_cubes();
    let wants_lrat = request.proof.as_ref().is_some_and(|proof| proof.is_lrat);
    let (scratch, sink) = (wants_lrat || verifies_at_end).then(Sink::scratch).transpose()?.unzip();
    let sink = sink.or_else(|| request.proof.as_ref().map(|proof| proof.out.clone()));
    let drat = request.proof.as_ref().filter(|proof| !proof.is_lrat);
    let notation = drat.map_or(Notation::Binary, |proof| proof.notation);

    let limits = if file.has_cubes() { context.verifying_limits() } else { context.limits.clone() };
    let limits = sink.iter().fold(limits, |limits, sink| sink.guard(limits));
    let backend = Backend::new(request, sink.clone().map(|sink| (sink, notation)), file, context);
    let mut inquiry = Inquiry::new(file, &request.assumptions, limits, backend, observer);
    let mut report = inquiry.decide(request.every_cube)?;

    if report.status == Status::Unsatisfiable && sink.is_some() {
        // The answer is known, and is not to be lost while it gets its proof.
        _ = context.overtime();
        so_far(if verifies_at_end {
            Report::new(Answer::Unknown(Stop::Interrupted))
        } else {
            report.clone()
        });
        let obstacle =
            if file.has_cubes() { inquiry.refute_outside_cubes(report.cubes.len())? } else { None };
        report.has_proof = obstacle.is_none();
        if let Some(why) = obstacle {
            report.warn(&file.name, format!("the proof is not written: {why}"), context);
        }
        // The sink has noted any failure.
        _ = inquiry.backend.flush_proof();
    }
    sink.iter().try_for_each(Sink::ensure_written)?;
    report.simplified = request.wants_simplified.then(|| inquiry.backend.simplified()).flatten();
    drop(inquiry);

    if let Some(drat) = scratch.filter(|_| report.has_proof) {
        match check(request, &drat, file, &report.failed_assumptions, context) {
            Err(Error::Stopped(stop)) if verifies_at_end => {
                report.warn(
                    &file.name,
                    format!("a refutation was found, but not checked: {stop}"),
                    context,
                );
                (report.status, report.stopped, report.has_proof) =
                    (Status::Unknown, Some(stop), false);
                report.failed_assumptions.clear();
            }
            Err(Error::Stopped(stop)) => {
                report.warn(&file.name, format!("the LRAT proof is not written: {stop}"), context);
                report.has_proof = false;
            }
            other => other?,
        }
    }
    report.has_proof &= request.proof.is_some();
    Ok(report)
}

/// Has the checker go through the scratch file, and writes from it the proof that is wanted.
fn check(
    request: &Solve,
    mut drat: &File,
    file: &ClauseFile,
    failed: &[Lit],
    context: &Context,
) -> Result<(), Error> {
    let lrat = request.proof.as_ref().filter(|proof| proof.is_lrat);
    // LRAT numbers its clauses by all the assumptions. Otherwise the failed ones are checked too.
    let cnf = file.to_cnf(if lrat.is_some() { &request.assumptions } else { failed });
    let checker = Checker::new(&cnf).expecting(Evidence::Drat).limits(context.overtime().limits);
    drat.rewind().map_err(Error::of_proof)?;
    let source = Source::new("the DRAT proof", drat);
    let report = match lrat {
        Some(proof) => checker.elaborate(source, proof.out.clone(), proof.notation)?,
        None => checker.check(source)?,
    };
    if let Some(flaw) = report.flaw {
        return Err(Error::Internal(flaw));
    }
    if let Some(proof) = request.proof.as_ref().filter(|proof| !proof.is_lrat) {
        let mut out = proof.out.clone();
        let copied = drat.rewind().and_then(|()| io::copy(&mut drat, &mut out));
        copied.and_then(|_| out.flush()).map_err(Error::of_proof)?;
    }
    Ok(())
}
