//! `clausal count`: counts or lists the models of a formula.

use std::path::PathBuf;

use clap::Args;

use super::failure::Failure;
use super::options::{Common, input};
use super::output::{lit_line, print_item};
use super::reply::{Reply, respond};
use crate::cnf::{Lit, Var};
use crate::command::count::Count;

/// The most that --project takes.
const MAX_VARS: usize = 1 << 24;

/// Count the models of a formula exactly
///
/// Exit status: 0 counted, 2 error, 3 a limit came first.
#[derive(Args)]
#[command(after_help = "Example:\n  clausal count formula.cnf --project 1-8,20")]
#[group(skip)]
pub(super) struct Arguments {
    /// The formula, in DIMACS; `-` is standard input
    file: PathBuf,
    /// Count only the assignments of these variables [default: the file's `c p show` lines, or all]
    #[arg(long, value_name = "VARIABLES", value_parser = parse_vars)]
    project: Option<std::vec::Vec<Var>>,
    /// Print each model too, as it is found
    #[arg(long)]
    list: bool,
    /// Refuse a file whose header is wrong or missing, or whose last clause lacks its 0
    #[arg(long)]
    strict: bool,
}

fn parse_vars(text: &str) -> Result<Vec<Var>, String> {
    let mut vars = Vec::new();
    for word in text.split([',', ' ']).filter(|word| !["", "0"].contains(word)) {
        let ends = word.split_once("..").or_else(|| word.split_once('-')).unwrap_or((word, word));
        let index =
            |end: &str| end.parse::<usize>().ok()?.checked_sub(1).filter(|&i| i < Var::LIMIT);
        match index(ends.0).zip(index(ends.1)).filter(|(low, high)| low <= high) {
            Some((low, high)) if vars.len() + high - low < MAX_VARS => {
                vars.extend((low..=high).map(Var::new));
            }
            Some(_) => return Err(format!("there are more than {MAX_VARS} variables")),
            None => return Err(format!("`{word}` is neither a variable nor a range such as 1-8")),
        }
    }
    Ok(vars)
}

pub(super) fn run(args: Arguments, common: &Common) -> Result<u8, Failure> {
    respond(common, false, Reply::uncounted, move |task| {
        let mut print = |lits: &Vec<Lit>| print_item(&lit_line('v', lits));
        let listing = args.list.then_some(task.listing(&mut print));
        let request = Count { projection: args.project, listing };
        Ok(Reply::tally(&request.run(input(&args.file, args.strict)?, &task.supervisor.context)?))
    })
}
