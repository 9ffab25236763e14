//! `clausal cube`.

use std::path::PathBuf;

use clap::Args;

use super::failure::Failure;
use super::files::{self, Output};
use super::options::Common;
use super::reply::{Reply, respond};
use crate::command::cube;

/// Split a formula into cubes by look-ahead, and write it as iCNF for a batch system
///
/// Every assignment is in exactly one cube, so the formula is satisfiable if one of them is.
#[derive(Args)]
#[command(after_help = "Example:\n  clausal cube formula.cnf --count 1000 -o formula.icnf")]
#[group(skip)]
pub(super) struct Arguments {
    /// The formula, in DIMACS CNF
    file: PathBuf,
    /// How many cubes to make; an easy formula, or a limit, gives fewer
    #[arg(long, value_name = "N", default_value_t = 256, value_parser = clap::value_parser!(u32).range(1..=10_000_000))]
    count: u32,
    /// Write here, and not to standard output
    #[arg(long, short, value_name = "FILE")]
    output: Option<Output>,
}

pub(super) fn run(args: Arguments, common: &Common) -> Result<u8, Failure> {
    respond(common, false, Reply::unknown, move |task| {
        let split =
            cube::split(files::open(&args.file)?, args.count as usize, &task.supervisor.context)?;
        if let Some(output) = args.output.or_else(|| (!task.common.json).then(|| Output::new("-")))
        {
            output.fill(|out| split.write(out))?;
        }
        Ok(Reply::of(&split))
    })
}
