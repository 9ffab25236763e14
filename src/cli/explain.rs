//! `clausal core` and `clausal backbone`: why a formula has no model, and what its models share.

use std::path::PathBuf;

use clap::Args;

use super::failure::Failure;
use super::options::{Common, input};
use super::output::lit_line;
use super::reply::{Reply, respond};
use crate::command::explain::{self, Backbone, Explanation};

#[derive(Args)]
#[group(skip)]
pub(super) struct Arguments {
    /// The formula, in DIMACS; `-` is standard input
    file: PathBuf,
    /// Refuse a file whose header is wrong or missing, or whose last clause lacks its 0
    #[arg(long)]
    strict: bool,
}

fn backbone_reply(result: &Backbone) -> Reply {
    let reply = Reply::of(result);
    match result {
        Backbone::Satisfiable { backbone } => {
            reply.saying("s SATISFIABLE\n").saying(lit_line('b', backbone)).exit(10)
        }
        Backbone::Unsatisfiable { .. } => reply.saying("s UNSATISFIABLE\n").exit(20),
        Backbone::Unknown { reason } => reply.saying(format!("c {reason}\ns UNKNOWN\n")),
    }
}

fn core_reply(result: &Explanation) -> Reply {
    let reply = Reply::of(result);
    match result {
        Explanation::Satisfiable { .. } => reply.saying("s SATISFIABLE\n").exit(10),
        Explanation::Unsatisfiable(core) => reply.saying(core.to_string()).exit(20),
        Explanation::Unknown { reason } => reply.saying(format!("c {reason}\ns UNKNOWN\n")),
    }
}

pub(super) fn backbone(args: Arguments, common: &Common) -> Result<u8, Failure> {
    let stopped = |reason| backbone_reply(&Backbone::Unknown { reason });
    respond(common, false, stopped, move |task| {
        let formula = input(&args.file, args.strict)?;
        Ok(backbone_reply(&explain::backbone(formula, &task.supervisor.context)?))
    })
}

pub(super) fn core(args: Arguments, common: &Common) -> Result<u8, Failure> {
    let stopped = |reason| core_reply(&Explanation::Unknown { reason });
    respond(common, false, stopped, move |task| {
        let formula = input(&args.file, args.strict)?;
        Ok(core_reply(&explain::core(formula, &task.supervisor.context)?))
    })
}
