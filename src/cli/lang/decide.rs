//! The questions about languages.

use std::path::{Path, PathBuf};

use clap::Args;
use serde_json::Value;

use super::{EngineName, Session, quoted, to_json};
use crate::automata::{Kind, Nfa, Word};
use crate::cli::failure::Failure;
use crate::cli::reply::Reply;
use crate::cnf::dimacs;
use crate::input::Source;
use crate::reduce::{self, Certificate, Engine, Question, Reset, Search};

#[derive(Args)]
#[group(skip)]
pub(super) struct Operands {
    #[arg(required = true)]
    languages: Vec<String>,
    /// If the answer is yes, write the invariants that prove it, for `lang check`
    #[arg(long, value_name = "FILE")]
    certificate: Option<PathBuf>,
    /// Write the question as a circuit for other model checkers; as ASCII if the name ends in .aag
    #[arg(long, value_name = "FILE")]
    emit_aiger: Option<PathBuf>,
}

/// What yes means.
fn affirmation(question: Question, operands: usize) -> &'static str {
    match question {
        Question::Empty if operands == 1 => "it has no word",
        Question::Empty => "they have no word in common",
        Question::Subset => "it is a subset",
        Question::Equivalent => "they have the same words",
        Question::Universal => "it has every word",
    }
}

/// No, with a witness and the operands that accept it.
fn refutation(question: Question, word: &Word, accepted: Vec<bool>) -> Reply {
    let place = match (question, &accepted[..]) {
        (Question::Empty, [_]) => "is in it",
        (Question::Empty, _) => "is in all of them",
        (Question::Universal, _) => "is not in it",
        (_, [true, false]) => "is in the first, but not in the second",
        (_, [false, true]) => "is in the second, but not in the first",
        _ => "is in all but the last",
    };
    Reply::answer(false, &format!("{} {place}", quoted(word)))
        .with("witness", to_json(word))
        .with("accepted_by", accepted)
}

impl Session<'_> {
    pub(super) fn accepts(&self, operand: &str, text: &str) -> Result<Reply, Failure> {
        let language = self.load(operand)?;
        let alphabet = self.alphabet(std::slice::from_ref(&language))?;
        let word = alphabet.word(text);
        let stranger = word.iter().find(|symbol| !alphabet.contains(symbol));
        let (is_accepted, steps, run) = match &language.0 {
            _ if stranger.is_some() => (false, None, None),
            Kind::Nfa(nfa) => (nfa.accepts(&word), None, nfa.run(&word)),
            Kind::Alternating(automaton) => (automaton.accepts(&word), None, None),
            Kind::TwoWay(automaton) => (automaton.run(&word).0, Some(automaton.run(&word).1), None),
            Kind::Regex(regex) => {
                (regex.to_nfa_over(&alphabet, &self.limits)?.accepts(&word), None, None)
            }
        };
        let why = match (stranger, steps) {
            (Some(symbol), _) => {
                format!(": `{}` is not in the alphabet", symbol.to_string().escape_debug())
            }
            (_, Some(steps)) => format!(" after {steps} steps"),
            _ => String::new(),
        };
        let reply = Reply::answer(
            is_accepted,
            &format!(
                "{} is {}{why}",
                quoted(&word),
                if is_accepted { "accepted" } else { "rejected" }
            ),
        );
        let shown = run
            .iter()
            .filter(|_| !self.context.common.quiet)
            .map(|run| format!("  {}\n", run.join(" -> ")));
        Ok(shown
            .fold(reply, Reply::saying)
            .with("engine", "simulation")
            .with("run", run)
            .with("steps", steps))
    }

    pub(super) fn decide(&self, question: Question, operands: &Operands) -> Result<Reply, Failure> {
        if !question.takes(operands.languages.len()) {
            let needed = if question == Question::Subset {
                "two or more"
            } else if question.takes(2) {
                "two"
            } else {
                "one"
            };
            return Err(Failure::new(format!("this question takes {needed} of the languages")));
        }
        let automata = self.automata(&operands.languages)?;
        let automata: Vec<_> = automata.iter().collect();
        self.export(question, &automata, operands.emit_aiger.as_deref())?;
        let engine = match self.args.engine {
            EngineName::Auto => Engine::Auto,
            EngineName::Sat => Engine::Sat,
            EngineName::Explicit => Engine::Explicit,
        };
        let search = Search { engine, bound: self.args.bound, seed: self.context.common.seed };
        let decision = question.decide(&automata, search, &self.limits)?;
        let reply = if let Some(word) = &decision.witness {
            let note = if decision.is_shortest {
                ""
            } else {
                "a limit came before it was known to be a shortest\n"
            };
            let reply =
                refutation(question, word, automata.iter().map(|nfa| nfa.accepts(word)).collect());
            reply.saying(note).with("shortest", decision.is_shortest)
        } else if let Some(certificate) = &decision.certificate {
            operands
                .certificate
                .iter()
                .try_for_each(|path| self.save(path, certificate.to_string().as_bytes()))?;
            Reply::answer(true, affirmation(question, automata.len()))
        } else {
            let bound = self.args.bound.unwrap_or(0);
            Reply::undecided(&format!(
                "no word of up to {bound} symbols says no; longer ones were not tried"
            ))
            .with("bound", bound)
        };
        let name = format!("{:?}", decision.engine).to_lowercase();
        let credit =
            engine == Engine::Auto && decision.engine != engine && !self.context.common.quiet;
        Ok(reply
            .saying(if credit {
                format!("  answered by the {name} engine\n")
            } else {
                String::new()
            })
            .with("engine", name))
    }

    fn export(
        &self,
        question: Question,
        automata: &[&Nfa],
        aiger: Option<&Path>,
    ) -> Result<(), Failure> {
        if aiger.is_none() && !self.args.emit.is_wanted() {
            return Ok(());
        }
        let (system, letters) = question.system(automata, &self.limits)?;
        aiger.iter().try_for_each(|path| {
            self.save(path, &system.to_aiger(path.extension().is_some_and(|end| end == "aag")))
        })?;
        if self.args.emit.is_wanted() {
            let bound = self
                .args
                .bound
                .ok_or_else(|| Failure::new("--emit-cnf needs a --bound to unroll to"))?;
            self.limits.admit_edges(bound.saturating_mul(system.size()))?;
            let legend = format!(
                "variable 2 + {} * p + i puts at position p the symbol i of {}",
                letters.len(),
                to_json(&letters)
            );
            self.args.emit.write(&self.context.common, || {
                format!("c {legend}, both from 0\n{}", dimacs::to_text(&system.unroll(bound)))
            })?;
        }
        Ok(())
    }

    pub(super) fn check(&self, path: &Path, operands: &[String]) -> Result<Reply, Failure> {
        let (certificate, automata) =
            (Certificate::read(Source::open(path)?)?, self.automata(operands)?);
        let flaw = certificate.first_flaw(&automata.iter().collect::<Vec<_>>(), &self.limits)?;
        let meaning = match &flaw {
            Some(flaw) => format!("the certificate is wrong: {flaw}"),
            None => format!(
                "the certificate proves that {}",
                affirmation(certificate.question(), automata.len())
            ),
        };
        Ok(Reply::answer(flaw.is_none(), &meaning).with("engine", "sat").with("reason", flaw))
    }

    pub(super) fn finite(&self, operand: &str) -> Result<Reply, Failure> {
        let nfa = self.automaton(operand)?;
        let Some(split) = nfa.pump(&self.limits)? else {
            return Ok(Reply::answer(true, "it has finitely many words").with("engine", "explicit"));
        };
        let [x, y, z] = split.each_ref().map(|part| &part[..]);
        if !nfa.accepts(&[x, z].concat()) || !nfa.accepts(&[x, y, y, z].concat()) {
            return Err(Failure::internal("a word does not pump"));
        }
        let [front, middle, back] = split.each_ref().map(quoted);
        let reply = Reply::answer(
            false,
            &format!("it has {front}, then {middle} any number of times, then {back}"),
        );
        let parts: Value = split.iter().map(|part| to_json(part)).collect();
        Ok(reply
            .with("engine", "explicit")
            .with("witness", to_json(&[x, y, z].concat()))
            .with("pump", parts))
    }

    pub(super) fn bisimilar(&self, left: &str, right: &str) -> Result<Reply, Failure> {
        let automata = self.automata(&[left, right])?;
        let is_bisimilar = automata[0].is_bisimilar(&automata[1], &self.limits)?;
        Ok(Reply::answer(is_bisimilar, if is_bisimilar { "bisimilar" } else { "not bisimilar" })
            .with("engine", "explicit"))
    }

    pub(super) fn reset(&self, operand: &str) -> Result<Reply, Failure> {
        let reply = match reduce::shortest_reset_word(&self.automaton(operand)?, &self.limits)? {
            Reset::Word(word, state) => {
                let reply =
                    Reply::answer(true, &format!("{} takes every state to {state}", quoted(&word)));
                reply.with("witness", to_json(&word)).with("state", state)
            }
            Reset::Never([a, b]) => {
                Reply::answer(false, &format!("no word takes {a} and {b} to the same state"))
            }
            Reset::NotComplete => {
                return Err(Failure::new(
                    "a reset word needs a complete DFA; `lang convert --to dfa` makes one",
                ));
            }
        };
        Ok(reply.with("engine", "sat"))
    }
}
