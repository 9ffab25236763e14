//! The questions about languages.

use std::path::Path;

use clap::Args;
use serde_json::Value;

use super::{Session, quoted, to_json};
use crate::automata::grammar::Binary;
use crate::automata::{Nfa, Word};
use crate::cli::failure::Failure;
use crate::cli::files::{self, Output};
use crate::cli::reply::Reply;
use crate::cnf::dimacs;
use crate::limits::Limits;
use crate::parallel;
use crate::reduce::{self, Certificate, Engine, Mixed, Question, Reset, Search};

#[derive(Args)]
#[group(skip)]
pub(super) struct Operands {
    #[arg(required = true)]
    languages: Vec<String>,
    /// If the answer is yes, write the invariants that prove it, for `lang check`
    #[arg(long, value_name = "FILE")]
    certificate: Option<Output>,
    /// Write the question as a circuit for other model checkers; as ASCII if the name ends in .aag
    #[arg(long, value_name = "FILE")]
    emit_aiger: Option<Output>,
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
        let languages = self.load_all(&operands.languages)?;
        let (alphabet, languages) =
            (self.alphabet(&languages)?, languages.iter().collect::<Vec<_>>());
        let (problem, search) =
            (Mixed::new(question, &languages, &alphabet, &self.limits)?, self.search());
        match problem.regular() {
            Some(automata) => self.export(question, &automata, operands.emit_aiger.as_ref())?,
            None if operands.emit_aiger.is_some() || operands.certificate.is_some() => {
                return Err(Failure::new(
                    "certificates and circuits are written only for regular languages",
                ));
            }
            None => self.export_clauses(&problem)?,
        }
        let is_open_race = search.engine == Engine::Auto && problem.regular().is_some();
        let decision = if is_open_race && self.context.common.threads > 1 {
            let problem = &problem;
            let run =
                |engine| move |limits: &Limits| problem.decide(Search { engine, ..search }, limits);
            parallel::race(&self.limits, run(Engine::Sat), [run(Engine::Explicit)])?
        } else {
            problem.decide(search, &self.limits)?
        };
        match (&operands.certificate, &decision.certificate) {
            (Some(path), Some(certificate)) => path.save(certificate.to_string())?,
            (Some(path), None) => path.warn_if_stale("certificate"),
            (None, _) => {}
        }
        let reply = if let Some(word) = &decision.witness {
            let accepted = problem
                .memberships(word, search.steps, &self.limits)?
                .into_iter()
                .flatten()
                .collect();
            let note =
                if decision.is_shortest { "" } else { "  it is not known to be a shortest\n" };
            refutation(question, word, accepted).saying(note).with("shortest", decision.is_shortest)
        } else if let Some(bound) = decision.bound {
            let doubt =
                if decision.is_shortest { "" } else { ", and some runs were cut off at --steps" };
            Reply::undecided(&format!(
                "no word of up to {bound} symbols says no; longer ones were not tried{doubt}"
            ))
            .with("bound", bound)
        } else {
            Reply::answer(true, affirmation(question, languages.len()))
        };
        let credit = (is_open_race && decision.bound.is_none())
            .then(|| format!("answered by the {} engine", decision.engine));
        Ok(self
            .detail(reply, credit.unwrap_or_default())
            .verifiable_if(decision.is_verifiable())
            .with("engine", decision.engine.to_string()))
    }

    fn export_clauses(&self, problem: &Mixed<'_>) -> Result<(), Failure> {
        let clauses = self
            .args
            .emit
            .is_wanted()
            .then(|| problem.clauses(self.args.bound, &self.limits))
            .transpose()?
            .flatten();
        clauses.map_or(Ok(()), |(cnf, meaning)| {
            self.args.emit.write(|| format!("c {meaning}\n{}", dimacs::to_text(&cnf)))
        })
    }

    fn export(
        &self,
        question: Question,
        automata: &[&Nfa],
        aiger: Option<&Output>,
    ) -> Result<(), Failure> {
        if aiger.is_none() && !self.args.emit.is_wanted() {
            return Ok(());
        }
        let (system, letters) = question.system(automata, &self.limits)?;
        aiger.iter().try_for_each(|path| {
            path.save(system.to_aiger(path.extension().is_some_and(|end| end == "aag")))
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
            self.args.emit.write(|| {
                format!("c {legend}, both from 0\n{}", dimacs::to_text(&system.unroll(bound)))
            })?;
        }
        Ok(())
    }

    pub(super) fn check(&self, path: &Path, operands: &[String]) -> Result<Reply, Failure> {
        let (certificate, automata) =
            (Certificate::read(files::open(path)?)?, self.automata(operands)?);
        let flaw = certificate.first_flaw(&automata.iter().collect::<Vec<_>>(), &self.limits)?;
        let meaning = match &flaw {
            Some(flaw) => format!("the certificate is wrong: {flaw}"),
            None => format!(
                "the certificate proves that {}",
                affirmation(certificate.question(), automata.len())
            ),
        };
        Ok(Reply::answer(flaw.is_none(), &meaning)
            .with("engine", "sat")
            .with("reason", flaw)
            .verifiable())
    }

    pub(super) fn finite(&self, operand: &str) -> Result<Reply, Failure> {
        let language = self.load(operand)?;
        let finite = Reply::answer(true, "it has finitely many words").with("engine", "explicit");
        let Some(nfa) =
            language.to_nfa_over(&self.alphabet(std::slice::from_ref(&language))?, &self.limits)?
        else {
            let grammar = self.grammar(&language)?;
            let name = Binary::new(&grammar)
                .growing_variable()
                .map(|variable| grammar.vocabulary.name(variable));
            let infinite = |name| {
                Reply::answer(false, &format!("`{name}` derives itself with more around it"))
                    .with("variable", name)
            };
            return Ok(name.map_or(finite, infinite).with("engine", "explicit"));
        };
        let Some(split) = nfa.pump(&self.limits)? else { return Ok(finite) };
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
                reply.with("witness", to_json(&word)).with("state", state).verifiable()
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
