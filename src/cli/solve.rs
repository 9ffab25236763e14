//! `clausal solve`: its arguments, and the files that it writes.

mod backend;
mod conquer;
mod inquiry;
mod job;
mod optimize;
mod peers;
mod verdict;

use std::io::{self, BufRead, IsTerminal};
use std::path::{Path, PathBuf};
use std::time::Instant;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueEnum};
use job::Job;
pub(super) use peers::respell_switches;
use verdict::Verdict;

use super::args::{Common, Lits};
use super::failure::Failure;
use super::files::{self, Draft, Output};
use super::load::{FormatName, Loaded, Loading};
use super::reply::Fallback;
use super::supervise::Supervisor;
use crate::cnf::{Lit, dimacs};
use crate::formats::Reading;
use crate::limits::Stop;
use crate::proof::Notation;
use crate::sat::{Options, Technique};

const NOT_FOR_CUBES: [&str; 11] = [
    "proof_file",
    "verify",
    "every_cube",
    "assume",
    "engine",
    "trace",
    "dot",
    "emit_cnf",
    "simplified",
    "conflict_limit",
    "decision_limit",
];

/// Decide a formula in DIMACS CNF, iCNF or KNF, or optimise one in WCNF, OPB or WBO
///
/// Exit status: 10 satisfiable, 20 unsatisfiable, 30 optimum found, 0 unknown, 1 error.
#[derive(Args, Clone)]
#[command(
    after_help = "Example:\n  clausal solve formula.cnf.xz --proof proof.drat --time-limit 60"
)]
#[group(skip)]
#[expect(clippy::struct_excessive_bools, reason = "they are flags")]
pub(super) struct Arguments {
    /// The formula, plain or compressed (gz, xz, lzma, bz2, zst) [default: standard input, as is `-`]
    file: Option<PathBuf>,
    /// The same as --proof
    #[arg(value_name = "PROOF", group = "proof_file")]
    proof_operand: Option<Output>,
    /// Write a proof here if the formula is unsatisfiable
    #[arg(long, value_name = "FILE", group = "proof_file")]
    proof: Option<Output>,
    /// The kind of proof
    #[arg(
        long,
        value_enum,
        value_name = "FORMAT",
        default_value = "drat",
        requires = "proof_file"
    )]
    proof_format: ProofFormat,
    /// Write the proof as text, not binary
    #[arg(long, requires = "proof_file")]
    proof_text: bool,
    /// Have the proof checker confirm a refutation, or an optimum, before it is printed
    #[arg(long)]
    verify: bool,
    /// Answer each cube of iCNF, also after one has a model
    #[arg(long)]
    every_cube: bool,
    /// Solve with these literals true, such as "1 -2", and name those that fail
    #[arg(long, value_name = "LITERALS", allow_hyphen_values = true)]
    assume: Option<Lits>,
    /// Refuse a file whose header is wrong or missing, or whose last clause lacks its 0
    #[arg(long)]
    strict: bool,
    /// What the file is [default: told by its content]
    #[arg(long, value_enum, ignore_case = true)]
    format: Option<FormatName>,
    /// The method
    #[arg(long, value_enum, default_value = "cdcl", ignore_case = true)]
    engine: Engine,
    /// Show every step; CDCL then runs without simplification
    #[arg(long)]
    trace: bool,
    /// Draw the search tree of dpll, or the refutation of resolution, as DOT
    #[arg(long, value_name = "FILE")]
    dot: Option<Output>,
    /// Write the clauses as read, and any assumptions, as tidy DIMACS or WCNF
    #[arg(long, value_name = "FILE")]
    emit_cnf: Option<Output>,
    /// Write the formula as cdcl has simplified it by the end, or by a limit or Ctrl-C
    #[arg(long, short = 'o', value_name = "FILE")]
    simplified: Option<Output>,
    /// Write the answer as MiniSat does: SAT and the model, UNSAT, or INDET
    #[arg(long, value_name = "FILE")]
    result: Option<Output>,
    /// Give up after this many conflicts
    #[arg(long, short, alias = "conflicts", value_name = "N")]
    conflict_limit: Option<u64>,
    /// Give up after this many decisions of cdcl
    #[arg(long, short, alias = "decisions", value_name = "N")]
    decision_limit: Option<u64>,
    /// Switch techniques of cdcl off
    #[arg(long, value_name = "TECHNIQUES", value_delimiter = ',', value_parser = technique_parser())]
    without: Vec<Technique>,
    /// Tune cdcl; may be repeated. `clausal settings` lists the names
    #[arg(long, value_name = "NAME=VALUE", value_parser = parse_setting)]
    set: Vec<(String, f64)>,
    /// Solve by cube-and-conquer on the threads, and not by a portfolio
    #[arg(long, group = "conquest", conflicts_with_all = NOT_FOR_CUBES)]
    cubes: bool,
    /// Solve by cube-and-conquer on the ranks that mpirun or srun has started
    #[arg(long, group = "conquest", conflicts_with_all = NOT_FOR_CUBES)]
    pub mpi: bool,
    /// Record finished cubes here, and resume from what it has
    #[arg(long, value_name = "FILE", requires = "conquest")]
    journal: Option<Output>,
    /// Do not print the model
    #[arg(long, short)]
    no_model: bool,
    #[command(flatten)]
    peers: peers::PeerFlags,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum ProofFormat {
    Drat,
    Lrat,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Engine {
    /// Clause learning with inprocessing: the fast one
    Cdcl,
    /// Backtracking with unit propagation and pure literals
    Dpll,
    /// Linear time for Horn clauses; gives the least model
    Horn,
    /// Linear time for clauses of at most two literals
    #[value(name = "2sat")]
    TwoSat,
    /// Saturation by ordered resolution
    Resolution,
    /// Another CDCL solver, for a second opinion
    Varisat,
}

impl Engine {
    fn name(self) -> String {
        self.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default()
    }
}

fn technique_parser() -> impl TypedValueParser<Value = Technique> {
    PossibleValuesParser::new(Technique::NAMED.iter().map(|&(_, name)| name)).try_map(|chosen| {
        let named = Technique::NAMED.iter().find(|(_, name)| *name == chosen);
        named.map(|&(technique, _)| technique).ok_or("no such technique")
    })
}

fn parse_setting(text: &str) -> Result<(String, f64), String> {
    let (name, value) = text.split_once('=').ok_or("expected NAME=VALUE")?;
    let value = value.trim().parse().map_err(|_| format!("`{value}` is not a number"))?;
    match Options::default().set(name.trim(), value) {
        Ok(_) => Ok((name.trim().to_owned(), value)),
        Err(error) => Err(format!("{error}; see `clausal settings`")),
    }
}

impl Arguments {
    fn assumed(&self) -> &[Lit] {
        self.assume.as_ref().map_or(&[], |lits| &lits.0)
    }

    fn file(&self) -> &Path {
        self.file.as_deref().unwrap_or(Path::new("-"))
    }

    fn notation(&self) -> Notation {
        super::check::notation(self.proof_text)
    }

    fn load(&self) -> Result<Loaded, Failure> {
        // A script whose file name has gone missing must not be told that nothing has a model.
        let is_empty = || io::stdin().lock().fill_buf().is_ok_and(<[u8]>::is_empty);
        if self.file.is_none() && (io::stdin().is_terminal() || is_empty()) {
            return Err(Failure::new(
                "no formula is named, and none comes on standard input; see --help",
            ));
        }
        let keeps_lines = matches!(self.engine, Engine::Horn | Engine::TwoSat);
        let reading = Reading { keeps_lines, ..Reading::default() };
        Loading { format: self.format, is_strict: self.strict, assumed: self.assumed(), reading }
            .load(self.file())
    }

    fn validate(&self) -> Result<(), Failure> {
        let is_formula = |output: &Output| output.replaces() && crate::formats::is_formula(output);
        let complaint = if self.proof_operand.as_ref().is_some_and(is_formula) {
            "the second file would be overwritten by a proof; solve one formula at a time"
        } else if self.dot.is_some() && !matches!(self.engine, Engine::Dpll | Engine::Resolution) {
            "--dot needs --engine dpll or --engine resolution"
        } else if self.engine != Engine::Cdcl
            && (self.simplified.is_some()
                || !self.without.is_empty()
                || self.decision_limit.is_some())
        {
            "--simplified, --without and --decision-limit need --engine cdcl"
        } else if self.engine != Engine::Cdcl && !self.set.is_empty() {
            "--set needs --engine cdcl"
        } else if self.engine == Engine::Varisat && (self.trace || self.conflict_limit.is_some()) {
            "varisat can neither be traced nor limited in conflicts"
        } else {
            return Ok(());
        };
        Err(Failure::new(complaint))
    }
}

pub(super) fn run(mut args: Arguments, mut common: Common) -> Result<u8, Failure> {
    args.adopt_peer_flags(&mut common);
    let (args, common) = (&args, &common);
    if args.mpi {
        return conquer::run_as_rank(args, common);
    }
    answer(args, common, |job| {
        job.supervisor.clone().run(move || if job.args.cubes { job.conquer() } else { job.run() })
    })
}

/// Sets up the job, has `work` do it or give up, and writes and prints what comes of it.
fn answer(
    args: &Arguments,
    common: &Common,
    work: impl FnOnce(Job) -> Result<Result<Verdict, Stop>, Failure>,
) -> Result<u8, Failure> {
    let start = Instant::now();
    files::protect(args.file())?;
    args.validate()?;
    let supervisor = Supervisor::new(common)?;
    let proof_output = args.proof.as_ref().or(args.proof_operand.as_ref());
    let proof = proof_output.map(Output::begin).transpose()?;
    let (fallback, best) = Fallback::pair();
    let [conflicts, decisions] =
        [args.conflict_limit, args.decision_limit].map(|n| n.unwrap_or(u64::MAX));
    let job = Job {
        fallback,
        args: args.clone(),
        common: common.clone(),
        limits: supervisor.limits.clone().conflicts(conflicts).decisions(decisions),
        supervisor,
        proof: proof.as_ref().map(Draft::writer),
    };
    let outcome = work(job).inspect_err(|failure| {
        // The pseudo-Boolean competitions ask for this line of a solver that cannot take a file.
        if matches!(failure, Failure::Input(error) if error.is_unsupported()) && !common.json {
            _ = super::output::print(|out| writeln!(out, "s UNSUPPORTED"));
        }
    });
    let mut verdict = outcome?.unwrap_or_else(|stop| Verdict::left_behind(best.take(), stop));

    match proof.filter(|_| verdict.has_proof) {
        Some(proof) => proof.commit()?,
        None => verdict.warn_of(proof_output.and_then(|output| output.stale_warning("proof"))),
    }
    match (&args.simplified, verdict.simplified.take()) {
        (Some(output), Some(cnf)) => output.fill(|out| dimacs::write(&cnf, out))?,
        (Some(output), None) => verdict.warn_of(output.stale_warning("simplified formula")),
        (None, _) => {}
    }
    match (&args.dot, verdict.picture.take()) {
        (Some(output), Some(picture)) => output.save(picture)?,
        (Some(_), None) => {
            verdict.warn("--dot", "nothing is written: there is no refutation to draw");
        }
        (None, _) => {}
    }
    args.result.iter().try_for_each(|output| output.fill(|out| verdict.write_result(out)))?;
    args.peers
        .witness
        .iter()
        .try_for_each(|output| output.fill(|out| verdict.write_answer(out, true)))?;
    verdict.print(args, common, start.elapsed())?;
    Ok(verdict.exit_code())
}
