//! `clausal count`: counts or lists the models of a formula.

use std::path::PathBuf;

use clap::Args;

use super::args::Common;
use super::failure::{self, Failure};
use super::load::Loading;
use super::reply::{Context, Listing, Reply, respond};
use crate::cnf::dimacs::Directives;
use crate::cnf::{Lit, Spaced, Var};
use crate::formats::{ClauseFile, Reading};
use crate::input::Diagnostic;
use crate::query::{self, Count};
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
        let reserved_vars =
            args.project.iter().flatten().map(|var| var.index() + 1).max().unwrap_or(0);
        let reading = Reading { keeps_directives: true, reserved_vars, ..Reading::default() };
        let mut file =
            Loading { reading, ..Loading::strict(args.strict) }.load_plain(&args.file, "count")?;
        let Directives { shown, mut multiplier } = std::mem::take(&mut file.directives);
        if (args.list || args.project.is_some()) && multiplier.take().is_some() {
            let message = "its `MUST MULTIPLY BY` line is not applied with --list or --project";
            failure::warn(&Diagnostic::about_file(&file.name, message).into_warning());
        }
        let projection = args.project.or(shown);
        let occurrences = || file.to_cnf(&[]).clauses().flatten().count();
        if projection.is_none()
            && file.var_count > MAX_VARS
            && file.var_count > MAX_VARS + occurrences()
        {
            let message = format!("over {MAX_VARS} variables are in no clause; use --project");
            return Err(Failure::new(message));
        }
        if args.list {
            return Ok(list(&file, projection.unwrap_or_else(|| file.vars()), context));
        }
        let Count(count) = file.count(projection.as_deref(), &context.limits)?;
        Ok(Reply::counted(multiplier.into_iter().fold(count, std::ops::Mul::mul)))
    })
}

fn list(file: &ClauseFile, vars: Vec<Var>, context: &Context) -> Reply {
    let (mut solver, mut listing) = (Solver::new(), Listing::new(&context.common));
    solver.add_cnf(&file.to_cnf(&[]));
    let mut models = query::models(&mut solver, vars, &context.limits);
    let stopped = loop {
        let lits: Vec<_> = match models.next().transpose() {
            Ok(Some(model)) => model.lits().collect(),
            end => break end.map(drop),
        };
        let is_model = |model| file.sections[0].is_satisfied_by(model);
        assert!(models.witness().is_some_and(is_model), "a model is wrong");
        let text = || format!("v {} 0\n", Spaced(&lits)).replace("  ", " ");
        if !listing.push(text, || lits.iter().copied().map(Lit::to_dimacs).collect()) {
            break Ok(());
        }
    };
    listing.finish("models", stopped)
}
