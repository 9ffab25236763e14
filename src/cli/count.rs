//! `clausal count`: counts, lists or samples the models of a formula.

use std::path::PathBuf;

use clap::Args;

use super::failure::Failure;
use super::options::{Common, input};
use super::output::{lit_line, print_item};
use super::reply::{Reply, respond};
use crate::cnf::{Lit, Var};
use crate::command::count::{Count, Report, Sample, Tolerance};
use crate::limits::Stop;
use crate::verdict::Verdict;

/// The most that --project takes.
const MAX_VARS: usize = 1 << 24;

/// Count the models of a formula, or draw some at random
///
/// With `c p weight` or `w` lines in the file, the count is the sum of the models' weights.
///
/// Exit status: 0 counted or drawn, 1 there is none to draw, 2 error, 3 a limit came first.
#[derive(Args)]
#[command(after_help = "Example:\n  clausal count formula.cnf --project 1-8,20")]
#[group(skip)]
#[expect(clippy::struct_excessive_bools, reason = "they are flags")]
pub(super) struct Arguments {
    /// The formula, in DIMACS; `-` is standard input
    file: PathBuf,
    /// Count only the assignments of these variables [default: the file's `c p show` lines, or all]
    #[arg(long, value_name = "VARIABLES", value_parser = parse_vars)]
    project: Option<std::vec::Vec<Var>>,
    /// Print each model too, as it is found
    #[arg(long, alias = "all")]
    list: bool,
    /// Print so many random models in place of the count: uniformly, or by weight
    #[arg(long, value_name = "N", conflicts_with_all = ["list", "competition", "epsilon", "delta"])]
    sample: Option<u64>,
    /// Where the exact count is not quickly found, estimate it by hashing
    #[arg(long, conflicts_with = "list")]
    approximate: bool,
    /// The estimate is to be within a factor of 1 + E of the count [default: 0.8]
    #[arg(long, value_name = "E", requires = "approximate")]
    epsilon: Option<f64>,
    /// The chance that it is not [default: 0.2]
    #[arg(long, value_name = "D", requires = "approximate")]
    delta: Option<f64>,
    /// Print the lines of the Model Counting Competition
    #[arg(long, conflicts_with = "list")]
    competition: bool,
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
    let usual = Tolerance::default();
    let tolerance = Tolerance::new(
        args.epsilon.unwrap_or(usual.epsilon()),
        args.delta.unwrap_or(usual.delta()),
    )
    .ok_or_else(|| {
        Failure::new("--epsilon must be from 0.01 to 100, and --delta from 1e-9 to below 1")
    })?;
    let stopped = match args.sample {
        Some(_) => Reply::unknown,
        None if args.competition => |stop: Stop| competition(&Report::stopped(stop)),
        None => Reply::uncounted,
    };
    respond(common, false, stopped, move |task| {
        let (formula, context) = (input(&args.file, args.strict)?, &task.supervisor.context);
        let mut print = |lits: &Vec<Lit>| print_item(&lit_line('v', lits));
        let (listing, projection) = (task.listing(&mut print), args.project);
        if let Some(size) = args.sample {
            let request = Sample { size, projection, is_approximate: args.approximate, listing };
            let samples = request.run(formula, context)?;
            let reply = Reply::of(&samples);
            return Ok(match (samples.stopped, samples.answer) {
                (Some(stop), _) => reply.answering(Verdict::Unknown, &stop.to_string()),
                (None, Verdict::No) => reply.answering(Verdict::No, "there is no model to draw"),
                (None, _) => reply,
            });
        }
        let (listing, tolerance) =
            (args.list.then_some(listing), args.approximate.then_some(tolerance));
        let report = Count { projection, listing, tolerance }.run(formula, context)?;
        Ok(if args.competition { competition(&report) } else { plain(&report) })
    })
}

fn plain(report: &Report) -> Reply {
    match report.stopped {
        Some(stop) => Reply::of(report).answering(Verdict::Unknown, &stop.to_string()),
        None => Reply::of(report).lines(&report.count),
    }
}

fn competition(report: &Report) -> Reply {
    let Some(count) = &report.count else { return plain(report).saying_only("s UNKNOWN\n") };
    let mark = |is_so: bool, mark: &'static str| if is_so { mark } else { "" };
    let result = match (&report.fraction, report.tolerance) {
        (Some(fraction), _) => format!("exact arb frac {fraction}"),
        (None, Some(_)) => format!("approx arb int {count}"),
        (None, None) => format!("exact arb int {count}"),
    };
    Reply::of(report).lines([
        format!("s {}SATISFIABLE", mark(!report.has_model, "UN")),
        format!(
            "c s type {}{}mc",
            mark(report.is_projected, "p"),
            mark(report.fraction.is_some(), "w")
        ),
        format!("c s {}log10-estimate {:.10}", mark(count.is_negative(), "neg"), count.log10()),
        format!("c s {result}"),
    ])
}
