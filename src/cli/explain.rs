//! `clausal core` and `clausal backbone`: why a formula has no model, and what its models share.

use std::path::PathBuf;

use clap::Args;
use indexmap::IndexMap;
use serde_json::Value;

use super::args::Common;
use super::clause_file::{ClauseFile, Reading, heed};
use super::failure::Failure;
use super::format::{self, Format};
use super::reply::{Reply, respond};
use crate::cnf::{Cnf, Lit, Spaced, dimacs};
use crate::limits::{Limits, Stop};
use crate::query::{self, Groups};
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
        let reading = Reading { is_strict: args.strict, ..Reading::default() };
        let cnf = ClauseFile::load(&args.file, reading)?.plain_cnf()?;
        let mut solver = Solver::new();
        solver.add_cnf(&cnf);
        let vars: std::collections::BTreeSet<_> =
            cnf.clauses().flatten().map(|lit| lit.var()).collect();
        let Some(lits) = query::backbone(&solver, vars, &context.limits)? else {
            return Ok(verdict("unsatisfiable", 20).with("backbone", Value::Null));
        };
        let line = format!("b {} 0\n", Spaced(&lits)).replace("  ", " ");
        Ok(verdict("satisfiable", 10).saying(line).with("backbone", numbers(&lits)))
    })
}

pub(super) fn core(args: Arguments, common: &Common) -> Result<u8, Failure> {
    respond(common, unknown, move |context| {
        let (format, scanner) = format::open(&args.file, None)?;
        if format == Format::Groups {
            let (groups, warnings) = query::read_groups(scanner)?;
            heed(&warnings, args.strict)?;
            return group_core(groups, &context.limits);
        }
        let reading = Reading { is_strict: args.strict, ..Reading::default() };
        let cnf = ClauseFile::read(scanner, reading)?.plain_cnf()?;
        let mut groups = Groups::new();
        cnf.clauses().enumerate().for_each(|(index, clause)| groups.add(index, [clause]));
        let Some(core) = groups.minimal_core(&context.limits)? else {
            return Ok(verdict("satisfiable", 10).with("core", Value::Null));
        };
        let clauses = core.members.iter().map(|&&index| &cnf[index]).collect();
        let members = core.members.iter().map(|&index| (index + 1).into()).collect();
        report("clauses", members, &clauses, core.stopped, &context.limits)
    })
}

fn group_core(mut named: IndexMap<String, Cnf>, limits: &Limits) -> Result<Reply, Failure> {
    let (mut groups, background) = (Groups::new(), named.shift_remove("0").unwrap_or_default());
    background.clauses().for_each(|clause| groups.add_background(clause));
    named.iter().for_each(|(name, cnf)| groups.add(name, cnf.clauses()));
    let Some(core) = groups.minimal_core(limits)? else {
        return Ok(verdict("satisfiable", 10).with("core", Value::Null));
    };
    let blamed = core.members.iter().flat_map(|&&name| named[name].clauses());
    let members = core.members.iter().map(|name| name.as_str().into()).collect();
    report("groups", members, &background.clauses().chain(blamed).collect(), core.stopped, limits)
}

/// The core as DIMACS, once a fresh solver has refuted it too.
fn report(
    kind: &str,
    members: Vec<Value>,
    clauses: &Cnf,
    stopped: Option<Stop>,
    limits: &Limits,
) -> Result<Reply, Failure> {
    let mut solver = Solver::new();
    solver.add_cnf(clauses);
    if solver.solve_within(&[], limits).decided() == Ok(true) {
        return Err(Failure::internal("the core has a model"));
    }
    let name = |member: &Value| member.as_str().map_or_else(|| member.to_string(), str::to_owned);
    let quality = stopped.map_or("a minimal core".to_owned(), |stop| {
        format!("a core, perhaps not minimal ({stop})")
    });
    let names: Vec<_> = members.iter().map(name).collect();
    let text = format!("c {quality}\nc {kind}: {}\n{}", names.join(" "), dimacs::to_text(clauses));
    let reply = Reply::plain(text).with("status", "unsatisfiable").with("core", members);
    let clauses: Value = clauses.clauses().map(numbers).collect();
    Ok(reply.with("clauses", clauses).with("minimal", stopped.is_none()).exit(20))
}
