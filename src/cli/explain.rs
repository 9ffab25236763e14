//! `clausal core` and `clausal backbone`: why a formula has no model, and what its models share.

use std::path::PathBuf;

use clap::Args;
use serde_json::Value;

use super::args::Common;
use super::failure::Failure;
use super::load::{Loaded, Loading};
use super::reply::{Reply, respond};
use crate::cnf::{Demand, Lit, Spaced, vars_spanned};
use crate::formats::{self, FileCore, Format, Unit};
use crate::limits::Stop;
use crate::query;
use crate::sat::Solver;

#[derive(Args)]
#[group(skip)]
pub(super) struct Arguments {
    /// The formula, in DIMACS; `-` is standard input
    file: PathBuf,
    /// Refuse a file whose header is wrong or missing, or whose last clause lacks its 0
    #[arg(long)]
    strict: bool,
}

fn verdict(status: &str, code: u8) -> Reply {
    Reply::plain(format!("s {}\n", status.to_uppercase())).with("status", status).exit(code)
}

fn unknown(stop: Stop) -> Reply {
    let reply = Reply::plain(format!("c {stop}\ns UNKNOWN\n")).with("status", "unknown");
    reply.with("reason", stop.to_string())
}

fn numbers(lits: &[Lit]) -> Value {
    lits.iter().map(|lit| lit.to_dimacs()).collect()
}

pub(super) fn backbone(args: Arguments, common: &Common) -> Result<u8, Failure> {
    respond(common, unknown, move |context| {
        let file = Loading::strict(args.strict).load_plain(&args.file, "backbone")?;
        let cnf = file.to_cnf(&[]);
        let mut solver = Solver::new();
        solver.add_cnf(&cnf);
        let vars = cnf.clauses().flatten().map(|lit| lit.var());
        let vars: std::collections::BTreeSet<_> =
            vars.filter(|var| var.index() < file.var_count).collect();
        let Some(lits) = query::backbone(&solver, vars, &context.limits)? else {
            return Ok(verdict("unsatisfiable", 20).with("backbone", Value::Null));
        };
        let line = format!("b {} 0\n", Spaced(&lits)).replace("  ", " ");
        Ok(verdict("satisfiable", 10).saying(line).with("backbone", numbers(&lits)))
    })
}

pub(super) fn core(args: Arguments, common: &Common) -> Result<u8, Failure> {
    respond(common, unknown, move |context| {
        let core = match Loading::strict(args.strict).load(&args.file)? {
            Loaded::Clauses(file) => {
                file.refuse_cubes()?;
                file.minimal_core(&context.limits)?
            }
            Loaded::Problem(file) if file.format == Format::Wcnf => {
                formats::soft_core(&file.problem, &context.limits)?
            }
            Loaded::Problem(file) => return Err(file.refuse("core")),
        };
        Ok(core.map_or_else(
            || verdict("satisfiable", 10).with("core", Value::Null),
            |core| report(&core),
        ))
    })
}

/// The core as a clause file.
fn report(core: &FileCore) -> Reply {
    let FileCore { unit, members, clauses, constraints, stopped } = core;
    let quality = stopped.map_or("a minimal core".to_owned(), |stop| {
        format!("a core, perhaps not minimal ({stop})")
    });
    let kind = match unit {
        Unit::Line => "clauses",
        Unit::SoftClause => "soft clauses",
        Unit::Group => "groups",
    };
    let is_knf = constraints.iter().any(|constraint| constraint.demand != Demand::Odd);
    let vars =
        constraints.iter().map(|c| vars_spanned(&c.lits)).fold(clauses.var_count(), usize::max);
    let mut lines = vec![
        format!("c {quality}"),
        format!("c {kind}: {}", members.join(" ")),
        format!(
            "p {} {vars} {}",
            if is_knf { "knf" } else { "cnf" },
            clauses.len() + constraints.len()
        ),
    ];
    let constraints: Vec<_> = constraints.iter().map(ToString::to_string).collect();
    lines.extend(clauses.clauses().map(|clause| format!("{} 0", Spaced(clause)).trim().to_owned()));
    lines.extend(constraints.iter().cloned());
    let member = |name: &String| match name.parse::<u64>() {
        Ok(number) if *unit != Unit::Group => number.into(),
        _ => Value::from(name.as_str()),
    };
    Reply::plain(lines.join("\n") + "\n")
        .with("status", "unsatisfiable")
        .with("core", members.iter().map(member).collect::<Value>())
        .with("clauses", clauses.clauses().map(numbers).collect::<Value>())
        .with("minimal", stopped.is_none())
        .with("constraints", constraints)
        .exit(20)
}
