//! `clausal cube`.

use std::path::PathBuf;

use clap::Args;
use serde_json::Value;

use super::args::Common;
use super::failure::Failure;
use super::files::Output;
use super::load::Loading;
use super::reply::{Reply, respond};
use crate::cnf::Lit;
use crate::parallel::worker;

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
    respond(common, Reply::unknown, move |context| {
        let file = args.output.clone().or_else(|| (!context.common.json).then(|| Output::new("-")));
        let cnf = Loading::default().load_plain(&args.file, "cube")?.to_cnf(&[]);
        let cubes = worker::cubes(&cnf, args.count as usize, context.common.seed, &context.limits);
        file.into_iter().try_for_each(|file| {
            file.fill(|out| {
                writeln!(out, "p inccnf")?;
                for (mark, lits) in cnf
                    .clauses()
                    .map(|clause| ("", clause))
                    .chain(cubes.iter().map(|cube| ("a ", &cube[..])))
                {
                    write!(out, "{mark}")?;
                    lits.iter().try_for_each(|lit| write!(out, "{lit} "))?;
                    writeln!(out, "0")?;
                }
                Ok(())
            })
        })?;
        let numbers = |cube: &Vec<Lit>| cube.iter().map(|lit| lit.to_dimacs()).collect::<Value>();
        Ok(Reply::plain("").with("cubes", cubes.iter().map(numbers).collect::<Value>()))
    })
}
