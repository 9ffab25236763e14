//! `clausal solve`: its arguments.

mod peers;
mod print;
mod run;

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueEnum};
pub(super) use peers::respell_switches;
pub(super) use run::run;

use super::files::Output;
use super::options::Lits;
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

#[derive(Clone, Copy, ValueEnum)]
enum FormatName {
    /// DIMACS CNF, iCNF, GCNF or KNF
    Cnf,
    /// MaxSAT, with a header or without
    Wcnf,
    /// Pseudo-Boolean constraints: OPB or WBO
    Opb,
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
