//! `clausal tm`: bounded runs of Turing machines.

use std::io::Write;

use clap::{Args, Subcommand};
use serde_json::Value;

use super::args::{Common, Verify};
use super::failure::Failure;
use super::files::Output;
use super::lang::{EngineName, load, quoted, stopped, to_json};
use super::output::Emit;
use super::reply::{Context, Reply, respond_verifying};
use crate::automata::turing::SpaceTime;
use crate::automata::{Class, Ending, Grammar, Machine, Nfa, Reading, Run, Word};
use crate::cnf::dimacs;
use crate::limits::Limits;
use crate::proof::Notation;
use crate::reduce::{RunSearch, Target};
use crate::sat::{Options, Solver};

/// A longer tape is not printed at the end, but for in JSON.
const MAX_SHOWN_CELLS: usize = 400;

/// Run a Turing machine, or find an input for it, within so many steps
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
    /// Does it accept the word (or, with no accepting state, halt) within the steps?
    #[command(after_help = "Example:\n  clausal tm run beaver.tm --steps 107 --engine sat")]
    Run {
        machine: String,
        /// Characters, or symbols with spaces between them
        #[arg(default_value = "", allow_hyphen_values = true)]
        word: String,
    },
    Find(Find),
}

/// Is some input accepted within the steps? If so, give a shortest
#[derive(Args)]
#[command(
    after_help = "Example:\n  clausal tm find machine.tm --steps 200 --bound 10 --from 're:a+b+'"
)]
#[group(skip)]
struct Find {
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
}

fn machine(operand: &str) -> Result<Machine, Failure> {
    load(operand, Reading::default())?
        .machine()
        .cloned()
        .ok_or_else(|| Failure::new(format!("{operand} is not a Turing machine")))
}

/// A word to start on, which may have symbols that the machine does not name unless it declares its input.
pub(super) fn input(machine: &Machine, text: &str) -> Result<Word, Failure> {
    let word = machine.alphabet().word(text);
    match word.iter().find(|symbol| !machine.takes(symbol)) {
        Some(symbol) => Err(Failure::new(format!(
            "`{}` is not among the machine's input symbols",
            symbol.to_string().escape_debug()
        ))),
        None => Ok(word),
    }
}

/// What became of a run, in words and in JSON.
pub(super) fn fate(run: &Run) -> (String, &'static str) {
    let (steps, halts) = (run.steps(), run.machine.accepts_by_halting);
    match run.ending() {
        Ending::Accepted => (
            format!("it {} after {steps} steps", if halts { "halts" } else { "accepts" }),
            "accept",
        ),
        Ending::Rejected if run.machine.is_deterministic() => {
            (format!("it halts after {steps} steps without accepting"), "reject")
        }
        Ending::Rejected => ("no branch accepts, however long".to_owned(), "reject"),
        Ending::Looping => {
            (format!("it never halts: by step {steps} it only repeats itself"), "loop")
        }
        Ending::Running => (format!("not within {steps} steps; it may later"), "running"),
    }
}

impl Arguments {
    fn solver_steps(&self) -> usize {
        usize::try_from(self.steps.unwrap_or(1000)).unwrap_or(usize::MAX)
    }

    fn run_word(
        &self,
        machine: &Machine,
        text: &str,
        context: &Context,
        limits: &Limits,
    ) -> Result<Reply, Failure> {
        let word = input(machine, text)?;
        let search =
            RunSearch::on_word(machine, &word, self.solver_steps()).seed(context.common.seed);
        let wants_clauses = self.emit.is_wanted() || self.proof.is_some();
        let simulates = self.engine == EngineName::Explicit
            || (self.engine == EngineName::Auto && machine.is_deterministic());
        let steps = self.steps.unwrap_or(if simulates && !wants_clauses {
            1_000_000_000
        } else {
            self.solver_steps() as u64
        });
        let run = if simulates {
            Some(machine.simulate(&word, steps, limits)?)
        } else {
            search.solve(limits)?
        };
        let is_yes = run.as_ref().is_some_and(|run| run.ending() == Ending::Accepted);
        self.give_evidence(&search, is_yes, context, limits)?;
        let (meaning, result) = run.as_ref().map(fate).unzip();
        let meaning = meaning
            .unwrap_or_else(|| format!("not within {steps} steps; longer runs were not tried"));
        let is_open =
            self.steps.is_none() && run.as_ref().is_none_or(|run| run.ending() == Ending::Running);
        let reply = if is_open {
            Reply::undecided(&meaning).with("bound", steps)
        } else {
            Reply::answer(is_yes, &meaning)
        };
        let reply = reply
            .with("engine", if simulates { "simulation" } else { "sat" })
            .verifiable_if(!simulates)
            .with("result", result)
            .with("witness", is_yes.then(|| to_json(&word)));
        self.show(reply, run.as_ref(), &context.common)
    }

    fn find(&self, args: &Find, context: &Context, limits: &Limits) -> Result<Reply, Failure> {
        if self.engine == EngineName::Explicit {
            return Err(Failure::new(
                "an input is found only by the solver; `lang words` tries each in turn",
            ));
        }
        let machine = machine(&args.machine)?;
        let language = match (&args.from, &args.alphabet) {
            (Some(operand), _) => {
                let grammar = load(operand, Reading::default())?.to_grammar(limits)?;
                Some(grammar.ok_or_else(|| {
                    Failure::new("--from takes a regular or context-free language")
                })?)
            }
            (_, Some(symbols)) => {
                let alphabet = Class::listed(symbols)
                    .map_err(|message| Failure::new(format!("--alphabet: {message}")))?;
                Some(Grammar::of_automaton(&Nfa::universal(&alphabet)))
            }
            _ => None,
        };
        let (target, deed) = match (&args.reaches, &args.leaves) {
            (Some(name), _) if !machine.names.contains(name) => {
                return Err(Failure::new(format!("the machine has no state `{name}`")));
            }
            (Some(name), _) => (Target::State(name.clone()), format!("reaches {name}")),
            (_, Some(text)) => {
                let word = Class::any_of(machine.symbols.iter().skip(2).map(Class::of)).word(text);
                (Target::Output(word.clone()), format!("leaves {}", quoted(&word)))
            }
            _ => (
                Target::Accept,
                if machine.accepts_by_halting { "makes it halt" } else { "is accepted" }.to_owned(),
            ),
        };
        let steps = self.solver_steps();
        let search = RunSearch::on_any(&machine, args.bound, language.as_ref(), steps)
            .target(target)
            .seed(context.common.seed);
        let run = search.solve(limits)?;
        self.give_evidence(&search, run.is_some(), context, limits)?;
        let reply = match &run {
            Some(run) => Reply::answer(
                true,
                &format!("{} {deed} after {} steps", quoted(&run.input()), run.steps()),
            )
            .with("witness", to_json(&run.input())),
            None => Reply::answer(
                false,
                &format!(
                    "no input of up to {} symbols {deed} within {steps} steps; no more was tried",
                    args.bound
                ),
            ),
        };
        self.show(reply.with("engine", "sat").verifiable(), run.as_ref(), &context.common)
    }

    fn give_evidence(
        &self,
        search: &RunSearch<'_>,
        is_yes: bool,
        context: &Context,
        limits: &Limits,
    ) -> Result<(), Failure> {
        self.proof.iter().filter(|_| is_yes).for_each(|path| path.warn_if_stale("proof"));
        let proof = self.proof.as_ref().filter(|_| !is_yes);
        if !self.emit.is_wanted() && proof.is_none() {
            return Ok(());
        }
        // The answer is known, and is not to be lost while it gets its proof.
        let limits = &match proof {
            Some(_) => context.supervisor.overtime().states(self.max_states),
            None => limits.clone(),
        };
        let cnf = search.to_cnf(limits)?;
        self.emit.write(|| {
            format!("c a model is a run that makes the answer yes\n{}", dimacs::to_text(&cnf))
        })?;
        let Some(path) = proof else { return Ok(()) };
        let file = path.begin()?;
        let mut solver = Solver::with_proof(
            Options::default().seed(context.common.seed),
            file.writer(),
            Notation::Binary,
        );
        solver.add_cnf(&cnf);
        solver.promise_last_call();
        if solver.solve_within(&[], limits).decided()? {
            return Err(Failure::internal("the clauses have a model, but no run was found"));
        }
        solver.flush_proof().map_err(Failure::from_error)?;
        file.commit()
    }

    fn show(&self, reply: Reply, run: Option<&Run>, common: &Common) -> Result<Reply, Failure> {
        let reply = reply.with("steps", run.map(Run::steps)).with("state", run.map(Run::state));
        let reply = reply.with(
            "tapes",
            run.map(|run| run.tapes().iter().map(|tape| to_json(tape)).collect::<Value>()),
        );
        let Some(run) = run else {
            self.output.iter().for_each(|path| path.warn_if_stale("picture"));
            return Ok(reply);
        };
        self.output.iter().try_for_each(|path| path.save(SpaceTime::of(run).to_svg()))?;
        let mut lines = Vec::new();
        if self.trace {
            let (mut out, width) =
                (std::io::BufWriter::new(std::io::stdout()), run.steps().to_string().len());
            run.replay(|step, now| {
                lines.extend(common.json.then(|| run.show(now)));
                common.json || writeln!(out, "{step:width$}  {}", run.show(now)).is_ok()
            });
            return Ok(reply.with("trace", lines));
        }
        let is_shown =
            !common.quiet && run.tapes().iter().all(|tape| tape.len() <= MAX_SHOWN_CELLS);
        Ok(if is_shown { reply.saying(format!("  {}\n", run.show(&run.last))) } else { reply })
    }
}

pub(super) fn run(args: Arguments, common: &Common) -> Result<u8, Failure> {
    respond_verifying(common, args.verify.is_wanted, stopped, move |context| {
        let limits = context.limits.clone().states(args.max_states);
        match &args.command {
            Command::Run { machine: operand, word } => {
                args.run_word(&machine(operand)?, word, context, &limits)
            }
            Command::Find(find) => args.find(find, context, &limits),
        }
    })
}
