//! `clausal count`: counts or lists the models of a formula.

use std::path::PathBuf;

use clap::Args;

use super::args::Common;
use super::clause_file::{ClauseFile, Reading};
use super::failure::Failure;
use super::reply::{Context, Listing, Reply, respond};
use crate::cnf::{Cnf, Lit, Spaced, Var};
use crate::query;
use crate::sat::Solver;

/// Listed or projected variables.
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
    respond(common, Reply::uncounted, move |context| {
        let reading = Reading { is_strict: args.strict, keeps_shown: true, ..Reading::default() };
        let file = ClauseFile::load(&args.file, reading)?;
        let (cnf, projection) = (file.plain_cnf()?, args.project.or(file.shown));
        if projection.is_none() && cnf.var_count() > MAX_VARS + cnf.clauses().flatten().count() {
            let message = format!("over {MAX_VARS} variables are in no clause; use --project");
            return Err(Failure::new(message));
        }
        Ok(match projection {
            _ if args.list => list(&cnf, projection, context),
            Some(vars) => Reply::counted(query::count_projected(&cnf, &vars, &context.limits)?),
            None => Reply::counted(query::count(&cnf, &context.limits)?),
        })
    })
}

fn list(cnf: &Cnf, vars: Option<Vec<Var>>, context: &Context) -> Reply {
    let (mut solver, mut listing) = (Solver::new(), Listing::new(&context.common));
    solver.add_cnf(cnf);
    let vars = vars.unwrap_or_else(|| (0..cnf.var_count()).map(Var::new).collect());
    let mut models = query::models(&mut solver, vars, &context.limits);
    let stopped = loop {
        let lits: Vec<_> = match models.next().transpose() {
            Ok(Some(model)) => model.lits().collect(),
            end => break end.map(drop),
        };
        assert!(models.witness().is_some_and(|model| model.satisfies(cnf)), "a model is wrong");
        let text = || format!("v {} 0\n", Spaced(&lits)).replace("  ", " ");
        if !listing.push(text, || lits.iter().copied().map(Lit::to_dimacs).collect()) {
            break Ok(());
        }
    };
    listing.finish("models", stopped)
}
