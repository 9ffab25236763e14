//! What `solve` found, as the competitions' `c`, `s` and `v` lines.

use std::io::{self, Write};

use crate::cnf::Spaced;
use crate::command::Format;
use crate::command::solve::{Model, Refuted, Report, Status};

const LINE_WIDTH: usize = 78;

pub(super) fn exit_code(status: Status) -> u8 {
    match status {
        Status::Optimal => 30,
        Status::Satisfiable => 10,
        Status::Unsatisfiable => 20,
        Status::Unknown => 0,
    }
}

/// What `--verify` has had checked.
fn verification(report: &Report) -> &'static str {
    match report.status {
        Status::Unsatisfiable => "the proof checker has confirmed the refutation",
        Status::Optimal => "the proof checker has confirmed that no solution is better",
        _ if report.cubes.contains(&Status::Unsatisfiable) => {
            "the model satisfies the input, and the proof checker has confirmed each refuted cube"
        }
        _ => "the model satisfies the input",
    }
}

pub(super) fn write_report(report: &Report, is_quiet: bool, out: &mut dyn Write) -> io::Result<()> {
    if !is_quiet {
        write_statistics(report, out)?;
    }
    for (number, status) in (1..).zip(&report.cubes) {
        writeln!(out, "c cube {number}: {status}")?;
    }
    if let Some(stop) = report.stopped {
        writeln!(out, "c {stop}")?;
        if let Some(bound) = report.lower_bound {
            writeln!(out, "c no solution costs less than {bound}")?;
        }
        if let Some(bound) = report.upper_bound {
            writeln!(out, "c no solution is worth more than {bound}")?;
        }
    }
    if !report.failed_assumptions.is_empty() {
        writeln!(out, "c failed assumptions: {}", Spaced(&report.failed_assumptions))?;
    }
    if report.model.as_ref().is_some_and(|model| !model.lists_all()) {
        writeln!(out, "c variables that are in no clause are left out")?;
    }
    if report.verified == Some(true) {
        writeln!(out, "c verified: {}", verification(report))?;
    }
    write_answer(report, out)
}

/// The `s` line, and any `v` lines.
pub(super) fn write_answer(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    match report.status {
        Status::Optimal => writeln!(out, "s OPTIMUM FOUND")?,
        status => writeln!(out, "s {}", status.to_string().to_uppercase())?,
    }
    report.model.iter().try_for_each(|model| write_values(report, model, out))
}

/// MiniSat's result file.
pub(super) fn write_result(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    match (&report.model, report.status) {
        (Some(model), _) => {
            writeln!(out, "SAT")?;
            model.lits().try_for_each(|lit| write!(out, "{lit} "))?;
            writeln!(out, "0")
        }
        (None, Status::Unsatisfiable) => writeln!(out, "UNSAT"),
        (None, _) => writeln!(out, "INDET"),
    }
}

fn write_statistics(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    if let Some(Refuted { now, before }) = report.refuted {
        writeln!(out, "c cubes refuted: {now} now, {before} before")?;
    }
    let size = [("variables", report.variables), ("clauses", report.clauses)];
    let size = size.into_iter().filter_map(|(name, count)| Some((name, count? as u64)));
    for (name, count) in size.chain(report.statistics.entries().filter(|&(_, n)| n > 0)) {
        writeln!(out, "c {:<18}{count:>14}", name.replace('_', " "))?;
    }
    if let Some(bytes) = report.memory {
        writeln!(out, "c {:<18}{:>14}", "megabytes", bytes.div_ceil(1 << 20))?;
    }
    writeln!(out, "c {:<18}{:>14.2}", "seconds", report.seconds)
}

/// `v 1 -2 0` for CNF, `v 10` for WCNF, and `v x1 -x2` for OPB.
fn write_values(report: &Report, model: &Model, out: &mut dyn Write) -> io::Result<()> {
    if model.format() == Format::Wcnf {
        let bits: String =
            model.lits().map(|lit| if lit.is_positive() { '1' } else { '0' }).collect();
        return writeln!(out, "v {bits}");
    }
    let (mut line, mut digits) = (String::from("v"), itoa::Buffer::new());
    let mut put = |word: [&str; 3]| {
        let width: usize = word.iter().map(|part| part.len()).sum();
        if line.len() > 1 && line.len() + width > LINE_WIDTH {
            writeln!(out, "{line}")?;
            line.truncate(1);
        }
        line.extend(word);
        io::Result::Ok(())
    };
    let prefix = if model.format() == Format::Opb { "x" } else { "" };
    for lit in model.lits() {
        let sign = if lit.is_positive() { " " } else { " -" };
        put(match report.names.get(&lit.var()) {
            Some(name) => [sign, "", name],
            None => [sign, prefix, digits.format(lit.var().index() + 1)],
        })?;
    }
    if model.format() == Format::Cnf {
        put([" ", "", "0"])?;
    }
    writeln!(out, "{line}")
}
