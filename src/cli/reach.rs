//! `clausal reach`: whether a sequential circuit is safe.

use std::path::PathBuf;

use clap::{Args, ValueEnum};

use super::failure::Failure;
use super::files::{self, Output};
use super::options::{Common, Emit, Verify};
use super::reply::{Reply, Task, respond};
use crate::command::reach::Reach;
use crate::reach::Engine;

/// Decide whether a circuit in the AIGER format is safe: whether no run reaches a bad state
///
/// Exit status: 0 safe, 1 unsafe, 2 error, 3 unknown. With --check: 0 right, 1 wrong.
#[derive(Args)]
#[command(
    after_help = "Example:\n  clausal reach arbiter.aig --certificate arbiter.inv\n  clausal reach arbiter.aig --check arbiter.inv"
)]
#[group(skip)]
pub(super) struct Arguments {
    /// The circuit, as text or in binary
    file: PathBuf,
    /// The most steps of a run to try
    #[arg(long, value_name = "K")]
    bound: Option<usize>,
    /// The method
    #[arg(long, value_enum, default_value = "auto")]
    engine: EngineName,
    /// If it is unsafe, write the run, in the format of the model checking competitions
    #[arg(long, value_name = "FILE")]
    witness: Option<Output>,
    /// If it is safe, write the invariant that proves it
    #[arg(long, value_name = "FILE")]
    certificate: Option<Output>,
    /// Do not search, but check this certificate or witness
    #[arg(long, value_name = "FILE", conflicts_with_all = ["bound", "engine", "witness", "certificate"])]
    check: Option<PathBuf>,
    #[command(flatten)]
    emit: Emit,
    #[command(flatten)]
    verify: Verify,
}

#[derive(Clone, Copy, ValueEnum)]
enum EngineName {
    /// All of the others and random runs, in turns or on --threads
    Auto,
    /// IC3, or property-directed reachability
    #[value(alias = "pdr")]
    Ic3,
    /// Bounded model checking, which finds a shortest run
    Bmc,
    /// Bounded model checking with k-induction
    Induction,
}

impl Arguments {
    fn answer(&self, task: &Task) -> Result<Reply, Failure> {
        let context = &task.supervisor.context;
        let mut request = Reach::read(files::open(&self.file)?, context)?;
        request.bound = self.bound;
        request.engine = match self.engine {
            EngineName::Auto => Engine::Auto,
            EngineName::Ic3 => Engine::Ic3,
            EngineName::Bmc => Engine::Bmc,
            EngineName::Induction => Engine::Induction,
        };
        self.emit.write(|| request.clauses(context))?;
        if let Some(path) = &self.check {
            return Ok(Reply::finding(&request.check(files::open(path)?, context)?));
        }
        let finding = request.ask(context)?;
        let reached = finding.details.as_ref();
        let certificate = reached.and_then(|own| own.certificate.as_ref());
        self.witness
            .iter()
            .try_for_each(|path| path.save_or_warn(finding.witness.as_ref(), "witness"))?;
        self.certificate
            .iter()
            .try_for_each(|path| path.save_or_warn(certificate, "certificate"))?;
        let method = reached.map(|own| format!("answered by {}", own.method));
        Ok(task.detail(Reply::finding(&finding), &method.unwrap_or_default()))
    }
}

pub(super) fn run(args: Arguments, common: &Common) -> Result<u8, Failure> {
    respond(common, args.verify.is_wanted, Reply::unknown, move |task| args.answer(task))
}
