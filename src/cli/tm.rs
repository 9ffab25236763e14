//! `clausal tm`: bounded runs of Turing machines, and of machines with counters, stacks and queues.

use std::io::Write;

use clap::{Args, Subcommand};

use super::failure::Failure;
use super::files::Output;
use super::lang::{load, stopped};
use super::options::{self, Common, Emit, EngineName, Verify};
use super::reply::{Reply, Task, respond};
use crate::automata::Language;
use crate::command::lang::Lang;
use crate::command::{Clauses, Context, Error, tm};
use crate::reduce::Target;
use crate::verdict::Verdict;

/// A longer tape is not printed at the end, but for in JSON.
const MAX_SHOWN_CELLS: usize = 400;

/// Run a Turing machine, or one with counters, stacks and queues, or find an input for it, within so many steps
///
/// Exit status: 0 yes, 1 no, 2 error, 3 unknown.
#[derive(Args)]
#[command(after_help = "Example:\n  clausal tm run machine.tm abba --steps 100 --trace")]
#[group(skip)]
pub(super) struct Arguments {
    #[command(subcommand)]
    command: Command,
    /// The most steps that a run may take [default: 1000 for the solver, 10^9 for the simulator]
    #[arg(long, global = true, value_name = "K")]
    steps: Option<u64>,
    /// The method; auto simulates a deterministic machine on a known word
    #[arg(long, global = true, value_enum, default_value = "auto")]
    engine: EngineName,
    /// Print every configuration of the run
    #[arg(long, global = true)]
    trace: bool,
    /// Draw the run's space-time picture as SVG
    #[arg(long, short, global = true, value_name = "FILE")]
    output: Option<Output>,
    /// If the answer is no, write a DRAT proof that refutes the clauses of --emit-cnf
    #[arg(long, global = true, value_name = "FILE")]
    proof: Option<Output>,
    /// Give up at more configurations than this, or twenty times as many variables
    #[arg(long, global = true, value_name = "N", default_value_t = 1_000_000)]
    max_states: usize,
    #[command(flatten)]
    emit: Emit,
    #[command(flatten)]
    verify: Verify,
}

#[derive(Subcommand)]
enum Command {
    Run(Run),
    Find(Find),
}

/// Does it accept the word (or, with no accepting state, halt) within the steps?
#[derive(Args)]
#[command(after_help = "Example:\n  clausal tm run beaver.tm --steps 107 --engine sat")]
#[group(skip)]
struct Run {
    /// Its file, or its bits after code:
    machine: String,
    /// Characters, or symbols with spaces between them
    #[arg(default_value = "", allow_hyphen_values = true)]
    word: String,
    /// Run the universal machine on the codes of this one and of the word
    #[arg(long)]
    universal: bool,
    /// Print the run as one word: its configurations, between # signs
    #[arg(long, conflicts_with = "universal")]
    history: bool,
}

/// Is some input accepted within the steps? If so, give a shortest
#[derive(Args)]
#[command(
    after_help = "Example:\n  clausal tm find machine.tm --steps 200 --bound 10 --from 're:a+b+'"
)]
#[group(skip)]
struct Find {
    /// Its file, or its bits after code:
    machine: String,
    /// The longest input to try
    #[arg(long, value_name = "N", default_value_t = 12)]
    bound: usize,
    /// Try only the words of this regular or context-free language
    #[arg(long, value_name = "LANGUAGE")]
    from: Option<String>,
    /// Try only words of these symbols
    #[arg(long, value_name = "SYMBOLS", conflicts_with = "from", allow_hyphen_values = true)]
    alphabet: Option<String>,
    /// Ask instead for a run that enters this state
    #[arg(long, value_name = "STATE")]
    reaches: Option<String>,
    /// Ask instead for a run that halts with this on its first tape
    #[arg(long, value_name = "WORD", conflicts_with = "reaches", allow_hyphen_values = true)]
    leaves: Option<String>,
    /// Ask instead whether any input, of any length, takes more than K steps
    #[arg(long, value_name = "K", conflicts_with_all = ["reaches", "leaves", "from", "bound", "steps"])]
    exceeds: Option<usize>,
}

fn machine(operand: &str, context: &Context) -> Result<Language, Failure> {
    let mut lang = Lang::new(context);
    lang.accepts_by_halting = true;
    let machine = Some(load(&lang, operand)?)
        .filter(|own| own.machine().is_some() || own.store_machine().is_some());
    machine.ok_or_else(|| {
        Failure::new(format!("{operand} is not a Turing machine, nor one with stores"))
    })
}

impl Arguments {
    fn run_word(&self, args: &Run, task: &Task, context: &Context) -> Result<Reply, Failure> {
        let machine = machine(&args.machine, context)?;
        let mut request = tm::Accepts::of(&machine, &args.word)?;
        if args.universal {
            request = request.coded(context)?;
        }
        (request.steps, request.engine) = (self.steps, self.engine.into());
        request.matches_clauses = self.emit.is_wanted() || self.proof.is_some();
        let mut finding = request.ask(context)?;
        let Some(tm::Ran { last, .. }) = &mut finding.details else {
            return Ok(Reply::finding(&finding));
        };
        self.give_evidence(&|context| request.clauses(context), finding.answer, context)?;
        let mut text = self.show(last, task)?;
        if args.history {
            last.keep_history(&task.supervisor.limits.clone().states(self.max_states))?;
            text = last.history.iter().map(|history| history.to_string() + "\n").collect();
        }
        Ok(Reply::finding(&finding).saying(text))
    }

    fn find(&self, args: &Find, task: &Task, context: &Context) -> Result<Reply, Failure> {
        if self.engine == EngineName::Explicit {
            return Err(Failure::new(
                "an input is found only by the solver; `lang words` tries each in turn",
            ));
        }
        let machine = machine(&args.machine, context)?;
        let mut request = tm::Find::of(&machine, args.bound)?;
        request.steps = self.steps;
        request.from =
            args.from.as_ref().map(|from| load(&Lang::new(context), from)).transpose()?;
        if let Some(alphabet) = options::alphabet(args.alphabet.as_deref())? {
            request.keep_to(&alphabet);
        }
        if let Some(state) = &args.reaches {
            request.target = Target::State(state.clone());
        }
        if let Some(word) = &args.leaves {
            request.aim_to_leave(word);
        }
        if let Some(steps) = args.exceeds {
            request.aim_to_exceed(steps);
        }
        let mut finding = request.ask(context)?;
        let Some(last) = &mut finding.details else { return Ok(Reply::finding(&finding)) };
        self.give_evidence(&|context| request.clauses(context), finding.answer, context)?;
        let text = self.show(last, task)?;
        Ok(Reply::finding(&finding).saying(text))
    }

    fn give_evidence(
        &self,
        clauses: &dyn Fn(&Context) -> Result<Clauses, Error>,
        answer: Verdict,
        context: &Context,
    ) -> Result<(), Failure> {
        let Some(path) = self.proof.as_ref().filter(|_| answer != Verdict::Yes) else {
            self.proof.iter().for_each(|path| path.warn_if_stale("proof"));
            return self.emit.write(|| clauses(context));
        };
        // The answer is known, and is not to be lost while it gets its proof.
        let context = &context.overtime();
        let clauses = clauses(context)?;
        self.emit.write(|| Ok(&clauses))?;
        let file = path.begin()?;
        clauses.refute(file.writer(), context)?;
        file.commit()
    }

    /// Draws and traces the run, and gives the text that is to follow the answer.
    fn show(&self, last: &mut tm::Last, task: &Task) -> Result<String, Failure> {
        if self.trace && task.common.json {
            last.keep_trace();
        }
        if let Some(path) = &self.output {
            path.save_or_warn(last.to_svg(), "picture")?;
        }
        if self.trace && !task.common.json {
            print_trace(last);
        }
        let mut lengths = last
            .tapes
            .iter()
            .flatten()
            .map(|tape| tape.len())
            .chain(last.stores.iter().map(|own| own.1.len()));
        let is_shown =
            lengths.all(|length| length <= MAX_SHOWN_CELLS) && !self.trace && !task.common.quiet;
        let configuration = is_shown.then(|| last.configuration()).flatten();
        Ok(configuration.map(|line| format!("  {line}\n")).unwrap_or_default())
    }
}

fn print_trace(last: &tm::Last) {
    let (mut out, width) =
        (std::io::BufWriter::new(std::io::stdout()), last.steps.unwrap_or(0).to_string().len());
    last.for_each_configuration(|step, line| writeln!(out, "{step:width$}  {line}").is_ok());
}

pub(super) fn run(args: Arguments, common: &Common) -> Result<u8, Failure> {
    respond(common, args.verify.is_wanted, stopped, move |task| {
        let context = task.supervisor.context_within(|limits| limits.states(args.max_states));
        match &args.command {
            Command::Run(run) => args.run_word(run, task, &context),
            Command::Find(find) => args.find(find, task, &context),
        }
    })
}
