//! `lang accepts`: whether a language has a word, and the run or derivation that shows it.

use std::fmt::Write;

use clap::Args;
use serde_json::{Value, json};

use super::{Session, quoted};
use crate::automata::grammar::{Derivation, Rewriting};
use crate::automata::pushdown::Pushdown;
use crate::automata::{Ending, Grammar, Kind, Machine, Tree, Word};
use crate::cli::failure::Failure;
use crate::cli::reply::Reply;
use crate::cli::tm;

/// A longer word gets no tree, derivation or count unless they are asked for.
const MAX_EXPLAINED: usize = 60;

/// Is the word in the language?
#[derive(Args)]
#[command(after_help = "Example:\n  clausal lang accepts 're:a+b' aab")]
#[group(skip)]
pub(super) struct Accepts {
    language: String,
    /// Characters, or symbols with spaces between them
    #[arg(allow_hyphen_values = true)]
    word: String,
    /// Give a grammar's tree, derivation and number of trees even for a word of over 60 symbols
    #[arg(long)]
    explain: bool,
}

fn verdict(word: &Word, is_accepted: bool, why: &str) -> Reply {
    let meaning =
        format!("{} is {}{why}", quoted(word), if is_accepted { "accepted" } else { "rejected" });
    Reply::answer(is_accepted, &meaning).with("engine", "simulation")
}

pub(super) fn tree_json(tree: &Tree) -> Value {
    tree.nodes().map(|(depth, text, is_variable)| json!({ "depth": depth, if is_variable { "variable" } else { "symbol" }: text })).collect()
}

pub(super) fn indented(text: impl std::fmt::Display) -> String {
    text.to_string().lines().fold(String::new(), |all, line| all + "  " + line + "\n")
}

fn derivation_text(forms: &[Vec<impl std::borrow::Borrow<str>>]) -> String {
    let line = |(step, form): (usize, &Vec<_>)| {
        format!(
            "{} {}\n",
            if step == 0 { "  " } else { "=>" },
            if form.is_empty() { "ε".to_owned() } else { form.join(" ") }
        )
    };
    forms.iter().enumerate().map(line).collect()
}

impl Session<'_> {
    /// Adds text that `--quiet` leaves out.
    pub(super) fn detail(&self, reply: Reply, text: impl std::fmt::Display) -> Reply {
        if self.context.common.quiet { reply } else { reply.saying(indented(text)) }
    }

    pub(super) fn accepts(&self, args: &Accepts) -> Result<Reply, Failure> {
        let language = self.load(&args.language)?;
        let alphabet = self.alphabet(std::slice::from_ref(&language))?;
        let word = alphabet.word(&args.word);
        let is_foreign = |symbol: &&_| {
            language.machine().map_or(!alphabet.contains(symbol), |machine| !machine.takes(symbol))
        };
        if let Some(symbol) = word.iter().find(is_foreign) {
            return Ok(verdict(
                &word,
                false,
                &format!(": `{}` is not in the alphabet", symbol.to_string().escape_debug()),
            ));
        }
        Ok(match &language.0 {
            Kind::Nfa(nfa) => {
                let run = nfa.run(&word);
                self.detail(
                    verdict(&word, run.is_some(), ""),
                    run.iter().map(|run| run.join(" -> ")).collect::<String>(),
                )
                .with("run", run)
            }
            Kind::TwoWay(automaton) => {
                let (is_accepted, steps) = automaton.run(&word);
                verdict(&word, is_accepted, &format!(" after {steps} steps")).with("steps", steps)
            }
            Kind::Alternating(automaton) => verdict(&word, automaton.accepts(&word), ""),
            Kind::Regex(regex) => {
                verdict(&word, regex.to_nfa_over(&alphabet, &self.limits)?.accepts(&word), "")
            }
            Kind::Grammar(grammar) if args.explain || word.len() <= MAX_EXPLAINED => {
                self.parse(grammar, &word)?
            }
            Kind::Grammar(_) => {
                verdict(&word, language.accepts(&word, 0, &self.limits)? == Some(true), "")
                    .with("engine", "parser")
            }
            Kind::Pushdown(automaton) => self.run_pushdown(
                automaton,
                &word,
                language.accepts(&word, 0, &self.limits)? == Some(true),
            ),
            Kind::Rewriting(grammar) => self.derive(grammar, &word)?,
            Kind::Machine(machine) => self.simulate(machine, &word)?,
        })
    }

    fn parse(&self, grammar: &Grammar, word: &Word) -> Result<Reply, Failure> {
        let Some(parse) = grammar.parse(word, &self.limits)? else {
            return Ok(verdict(word, false, "").with("engine", "parser").with("trees", "0"));
        };
        let count = grammar.count_trees(word, &self.limits)?.map(|count| count.to_string());
        let forms = parse.tree.derivation();
        let why = format!(
            ", with {} parse tree{}",
            count.as_deref().unwrap_or("infinitely many"),
            if parse.other.is_some() { "s" } else { "" }
        );
        let reply = self
            .detail(self.detail(verdict(word, true, &why), &parse.tree), derivation_text(&forms))
            .with("engine", "parser");
        Ok(reply
            .with("trees", count.as_deref().unwrap_or("infinite"))
            .with("tree", tree_json(&parse.tree))
            .with("derivation", json!(forms)))
    }

    fn run_pushdown(&self, automaton: &Pushdown, word: &Word, is_accepted: bool) -> Reply {
        let (run, mut text) = (is_accepted.then(|| automaton.run(word)).flatten(), String::new());
        for (state, read, stack) in run.iter().flatten().filter(|_| word.len() <= MAX_EXPLAINED) {
            _ = writeln!(
                text,
                "{state}  {}  [{}]",
                quoted(&word[*read..].iter().cloned().collect()),
                stack.join(" ")
            );
        }
        let step = |(state, read, stack)| json!({ "state": state, "read": read, "stack": stack });
        self.detail(verdict(word, is_accepted, ""), text)
            .with("engine", "parser")
            .with("run", run.map(|run| run.into_iter().map(step).collect::<Value>()))
    }

    fn derive(&self, grammar: &Rewriting, word: &Word) -> Result<Reply, Failure> {
        let steps = self.args.steps;
        let reply = match grammar.derive(word, steps, &self.limits)? {
            Derivation::Found(forms) => {
                let reply = verdict(word, true, &format!(", in {} steps", forms.len() - 1))
                    .with("steps", forms.len() - 1);
                self.detail(reply, derivation_text(&forms)).with("derivation", forms)
            }
            Derivation::Impossible => verdict(word, false, ""),
            Derivation::NotWithinBound => Reply::undecided(&format!(
                "it has no derivation of up to {steps} steps; longer ones were not tried"
            ))
            .with("bound", steps),
        };
        Ok(reply.with("engine", "explicit"))
    }

    fn simulate(&self, machine: &Machine, word: &Word) -> Result<Reply, Failure> {
        let run = machine.simulate(word, self.args.steps, &self.limits)?;
        let reply = match run.ending() {
            Ending::Running => Reply::undecided(&format!(
                "it is still running after {} steps; raise --steps",
                run.steps()
            ))
            .with("bound", run.steps()),
            ending => verdict(word, ending == Ending::Accepted, &format!(": {}", tm::fate(&run).0)),
        };
        Ok(reply.with("engine", "simulation").with("steps", run.steps()))
    }
}
