//! The questions that compare languages, and the other decidable ones.

use serde::Serialize;

use super::{Lang, quoted};
use crate::automata::grammar::Binary;
use crate::automata::{Grammar, Kind, Language, Nfa, Word};
use crate::command::{Clauses, Error, Finding, Method};
use crate::limits::Limits;
use crate::parallel;
use crate::reach::System;
use crate::reduce::{self, Certificate, Engine, Mixed, Question, Reset, Search};
use crate::util::{counted, markup};

/// What a comparison of languages tells beside its answer.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Compared {
    /// If the answer is no.
    #[serde(flatten)]
    pub counterexample: Option<Counterexample>,
    /// If the answer about regular languages is yes: the invariants that prove it.
    #[serde(skip)]
    pub certificate: Option<Certificate>,
}

/// What is known of the word that shows a no.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Counterexample {
    /// For each language, whether it has the word.
    pub accepted_by: Vec<bool>,
    /// Whether it is known that no shorter word would do.
    pub shortest: bool,
}

/// What the checker says of a certificate.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Flaw {
    /// What is wrong with it, if anything is.
    pub reason: Option<String>,
}

/// Why a language has infinitely many words.
#[derive(Clone, Debug, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Infinite {
    /// It has the first part, then the second any number of times, then the third.
    Pump([Word; 3]),
    /// This useful variable derives itself with more around it.
    Variable(String),
}

/// Where a reset word leads.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ResetState {
    /// The name of that state.
    pub state: String,
}

/// What yes means.
pub(super) fn affirmation(question: Question, operands: usize) -> &'static str {
    match question {
        Question::Empty if operands == 1 => "it has no word",
        Question::Empty => "they have no word in common",
        Question::Subset => "it is a subset",
        Question::Equivalent => "they have the same words",
        Question::Universal => "it has every word",
    }
}

/// What no means, of a word that just these operands accept.
pub(super) fn denial(question: Question, accepted: &[bool]) -> &'static str {
    match (question, accepted) {
        (Question::Empty, [_]) => "is in it",
        (Question::Empty, _) => "is in all of them",
        (Question::Universal, _) => "is not in it",
        (_, [true, false]) => "is in the first, but not in the second",
        (_, [false, true]) => "is in the second, but not in the first",
        _ => "is in all but the last",
    }
}

fn ensure_takes(question: Question, languages: &[&Language]) -> Result<(), Error> {
    let needed = match question {
        _ if question.takes(languages.len()) => return Ok(()),
        Question::Empty => "one or more languages",
        Question::Subset => "two or more languages",
        Question::Equivalent => "two languages",
        Question::Universal => "one language",
    };
    Err(Error::unsuited(format!("this question takes {needed}, but got {}", languages.len())))
}

impl Lang {
    /// Compares languages. The witness is a word that shows a no.
    ///
    /// # Errors
    /// If they are too many or too few for the question.
    pub fn decide(
        &self,
        question: Question,
        languages: &[&Language],
    ) -> Result<Finding<Word, Compared>, Error> {
        ensure_takes(question, languages)?;
        self.ask(|| {
            if languages.iter().any(|language| matches!(language.0, Kind::Transducer(_))) {
                return self.compare_outputs(question, languages);
            } else if let Some(automata) = super::trees::tree_automata(languages)? {
                return self.decide_trees(question, &automata);
            }
            let aligned = self.aligned(languages)?;
            let languages = &aligned.iter().map(AsRef::as_ref).collect::<Vec<_>>();
            let (alphabet, search) = (self.alphabet_of(languages), self.search());
            let problem = &Mixed::new(question, languages, &alphabet, &self.limits)?;
            let has_two_engines = search.engine == Engine::Auto && problem.regular().is_some();
            let decision = if has_two_engines && self.context.thread_count() > 1 {
                let run = |engine| {
                    move |limits: &Limits| problem.decide(Search { engine, ..search }, limits)
                };
                parallel::race(&self.limits, run(Engine::Sat), [run(Engine::Explicit)])?
            } else {
                problem.decide(search, &self.limits)?
            };
            let (is_verifiable, mut counterexample) = (decision.is_verifiable(), None);
            let finding = if let Some(word) = decision.witness {
                let memberships = problem.memberships(&word, search.steps, &self.limits)?;
                let accepted_by: Vec<_> = memberships.into_iter().flatten().collect();
                let meaning = format!("{} {}", quoted(&word), denial(question, &accepted_by));
                counterexample =
                    Some(Counterexample { accepted_by, shortest: decision.is_shortest });
                Finding::decided(false, meaning).shown_by(word)
            } else if let Some(bound) = decision.bound {
                let doubt = if decision.is_shortest {
                    ""
                } else {
                    ", and some runs were cut off at --steps"
                };
                let reason = format!(
                    "no word of up to {} says no; longer ones were not tried{doubt}",
                    counted(bound, "symbol")
                );
                Finding::at_bound(bound as u64, reason)
            } else {
                Finding::decided(true, affirmation(question, languages.len()))
            };
            let details = Compared { counterexample, certificate: decision.certificate };
            Ok(finding.by(decision.engine).verifiable_if(is_verifiable).with(details))
        })
    }

    /// A question about regular languages as a circuit, which can reach its bad state if the answer is
    /// no; and the symbol that each of its choices reads.
    ///
    /// # Errors
    /// If a language has no regular form, they are too many or too few, or at a limit.
    pub fn circuit(
        &self,
        question: Question,
        languages: &[&Language],
    ) -> Result<(System, Word), Error> {
        ensure_takes(question, languages)?;
        let automata = self.automata(languages)?;
        Ok(question.system(&automata.iter().collect::<Vec<_>>(), &self.limits)?)
    }

    /// A question as clauses; `None` unless all languages are context-free.
    ///
    /// # Errors
    /// If they are regular and there is no bound, they are too many or too few, or at a limit.
    pub fn clauses(
        &self,
        question: Question,
        languages: &[&Language],
    ) -> Result<Option<Clauses>, Error> {
        ensure_takes(question, languages)?;
        if !languages.iter().all(|language| language.has_regular_form()) {
            let alphabet = self.alphabet_of(languages);
            let problem = Mixed::new(question, languages, &alphabet, &self.limits)?;
            let clauses = problem.clauses(self.bound, &self.limits)?;
            return Ok(clauses.map(|(cnf, legend)| Clauses::new(legend, cnf)));
        }
        let bound =
            self.bound.ok_or_else(|| Error::unsuited("--emit-cnf needs a --bound to unroll to"))?;
        let (system, letters) = self.circuit(question, languages)?;
        self.limits.admit_edges(bound.saturating_mul(system.size()))?;
        let legend = format!(
            "variable 2 + {} * p + i puts at position p the symbol i of {}, both from 0",
            letters.len(),
            markup::to_json(&letters)
        );
        Ok(Some(Clauses::new(legend, system.unroll(bound))))
    }

    /// Does the certificate prove its answer for these languages?
    ///
    /// # Errors
    /// If a language has no regular form.
    pub fn check(
        &self,
        certificate: &Certificate,
        languages: &[&Language],
    ) -> Result<Finding<(), Flaw>, Error> {
        self.ask(|| {
            let automata = self.automata(languages)?;
            let reason =
                certificate.first_flaw(&automata.iter().collect::<Vec<_>>(), &self.limits)?;
            let meaning = match &reason {
                Some(flaw) => format!("the certificate is wrong: {flaw}"),
                None => format!(
                    "the certificate proves that {}",
                    affirmation(certificate.question(), automata.len())
                ),
            };
            let finding = Finding::decided(reason.is_none(), meaning);
            Ok(finding.by(Method::Sat).verifiable().with(Flaw { reason }))
        })
    }

    /// Does it have finitely many words? If not and it is regular, the witness is a word to pump.
    ///
    /// # Errors
    /// If it is not context-free.
    pub fn finite(&self, language: &Language) -> Result<Finding<Word, Infinite>, Error> {
        self.ask(|| {
            if let Some(automaton) = language.tree_automaton() {
                let is_finite = automaton.is_finite();
                let meaning = if is_finite {
                    "it has finitely many terms"
                } else {
                    "a useful state can lie below itself"
                };
                return Ok(Finding::decided(is_finite, meaning).by(Method::Explicit));
            }
            let refutation =
                match language.to_nfa_over(&self.alphabet_of(&[language]), &self.limits)? {
                    Some(nfa) => {
                        nfa.pump(&self.limits)?.map(|split| pumped(&nfa, split)).transpose()?
                    }
                    None => growing_variable(&self.grammar(&*self.resolved(language)?)?),
                };
            let finding =
                refutation.unwrap_or_else(|| Finding::decided(true, "it has finitely many words"));
            Ok(finding.by(Method::Explicit))
        })
    }

    /// Are the two automata bisimilar?
    ///
    /// # Errors
    /// If a language has no regular form.
    pub fn bisimilar(&self, left: &Language, right: &Language) -> Result<Finding<()>, Error> {
        self.ask(|| {
            let automata = self.automata(&[left, right])?;
            let is_so = automata[0].is_bisimilar(&automata[1], &self.limits)?;
            Ok(Finding::decided(is_so, if is_so { "bisimilar" } else { "not bisimilar" })
                .by(Method::Explicit))
        })
    }

    /// Is there a word that takes all states to one? The witness is a shortest.
    ///
    /// # Errors
    /// If it is no complete DFA.
    pub fn reset(&self, language: &Language) -> Result<Finding<Word, ResetState>, Error> {
        self.ask(|| {
            let finding = match reduce::shortest_reset_word(&self.nfa(language)?, &self.limits)? {
                Reset::Word(word, state) => {
                    let meaning = format!("{} takes every state to {state}", quoted(&word));
                    Finding::decided(true, meaning)
                        .shown_by(word)
                        .with(ResetState { state })
                        .verifiable()
                }
                Reset::Never([a, b]) => {
                    Finding::decided(false, format!("no word takes {a} and {b} to the same state"))
                }
                Reset::NotComplete => {
                    return Err(Error::unsuited(
                        "a reset word needs a complete DFA; `lang convert --to dfa` makes one",
                    ));
                }
            };
            Ok(finding.by(Method::Sat))
        })
    }
}

fn pumped(nfa: &Nfa, split: [Word; 3]) -> Result<Finding<Word, Infinite>, Error> {
    let [x, y, z] = split.each_ref().map(|part| &part[..]);
    if !nfa.accepts(&[x, z].concat()) || !nfa.accepts(&[x, y, y, z].concat()) {
        return Err(Error::internal("a word does not pump"));
    }
    let [front, middle, back] = split.each_ref().map(quoted);
    let meaning = format!("it has {front}, then {middle} any number of times, then {back}");
    let word = [x, y, z].concat().into_iter().collect();
    Ok(Finding::decided(false, meaning).shown_by(word).with(Infinite::Pump(split)))
}

fn growing_variable(grammar: &Grammar) -> Option<Finding<Word, Infinite>> {
    let name = grammar.vocabulary.name(Binary::new(grammar).growing_variable()?);
    let finding = Finding::decided(false, format!("`{name}` derives itself with more around it"));
    Some(finding.with(Infinite::Variable(name.to_owned())))
}
