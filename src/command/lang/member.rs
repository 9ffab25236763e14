//! Whether a language has a word, and the run or derivation that shows it.

use serde::Serialize;

use super::{Lang, quoted};
use crate::automata::grammar::Derivation;
use crate::automata::{Ending, Grammar, Kind, Language, Pushdown, Tree, Word};
use crate::command::{Error, Finding, Method, tm};
use crate::util::{counted, markup};

type Membership = Finding<(), Explanation>;

/// How an automaton or grammar deals with a word.
#[derive(Clone, Debug, Serialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Explanation {
    /// Of a finite automaton.
    Run {
        /// The states of an accepting run, if there is one.
        run: Option<Vec<String>>,
    },
    /// Of a pushdown automaton.
    StackRun {
        /// A shortest accepting run, if a short search finds one.
        run: Option<Vec<StackStep>>,
    },
    /// Of a two-way automaton, a Turing machine, or a machine with stores.
    Steps {
        /// How many it took.
        steps: u64,
    },
    /// Of a context-free grammar.
    Parse {
        /// How many parse trees the word has: digits, or `infinite`.
        trees: String,
        /// One of them.
        #[serde(skip_serializing_if = "Option::is_none")]
        tree: Option<Tree>,
        /// The forms of its leftmost derivation.
        #[serde(skip_serializing_if = "Option::is_none")]
        derivation: Option<Vec<Vec<String>>>,
    },
    /// Of a grammar of another type, or a Post system.
    Derivation {
        /// How many a shortest derivation takes.
        steps: usize,
        /// Its forms.
        derivation: Vec<Vec<String>>,
    },
    /// Of a tree automaton.
    Root {
        /// Those that the root of the term can have.
        states: Vec<String>,
    },
    /// Of a grammar that is parsed by precedence.
    Bracketed {
        /// The word, with each operation in brackets.
        bracketed: String,
    },
}

/// A configuration of a pushdown automaton.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct StackStep {
    /// The state.
    pub state: String,
    /// How many symbols have been read.
    pub read: usize,
    /// The top first.
    pub stack: Vec<String>,
}

fn verdict(word: &Word, is_accepted: bool, why: &str) -> Membership {
    let outcome = if is_accepted { "accepted" } else { "rejected" };
    Finding::decided(is_accepted, format!("{} is {outcome}{why}", quoted(word)))
        .by(Method::Simulation)
}

fn owned(names: Vec<&str>) -> Vec<String> {
    names.into_iter().map(String::from).collect()
}

fn run_pushdown(automaton: &Pushdown, word: &Word, is_accepted: bool) -> Membership {
    let step = |(state, read, stack): (&str, _, _)| StackStep {
        state: state.to_owned(),
        read,
        stack: owned(stack),
    };
    let run = is_accepted.then(|| automaton.run(word)).flatten();
    let run = run.map(|run| run.into_iter().map(step).collect());
    verdict(word, is_accepted, "").by(Method::Parser).with(Explanation::StackRun { run })
}

impl Lang {
    /// Is the word in the language? With `wants_trees`, a context-free grammar also counts the parse
    /// trees and gives one, which takes much longer on a long word.
    ///
    /// # Errors
    /// If it is a Mealy or Moore machine.
    pub fn accepts(
        &self,
        language: &Language,
        word: &Word,
        wants_trees: bool,
    ) -> Result<Finding<(), Explanation>, Error> {
        let alphabet = self.alphabet_of(&[language]);
        let is_foreign = |symbol: &&_| match &language.0 {
            Kind::Machine(machine) => !machine.takes(symbol),
            Kind::Stores(machine) => !machine.takes(symbol),
            Kind::Trees(_) => false,
            _ => !alphabet.contains(symbol),
        };
        let is_derived =
            || language.accepts(word, 0, &self.limits).map(|answer| answer == Some(true));
        self.ask(|| {
            if let Some(symbol) = word.iter().find(is_foreign) {
                let why =
                    format!(": `{}` is not in the alphabet", symbol.to_string().escape_debug());
                return Ok(verdict(word, false, &why));
            }
            Ok(match &language.0 {
                Kind::Nfa(nfa) => {
                    let run = nfa.run(word);
                    verdict(word, run.is_some(), "").with(Explanation::Run { run })
                }
                Kind::TwoWay(automaton) => {
                    let (is_accepted, steps) = automaton.run(word);
                    let why = format!(" after {}", counted(steps, "step"));
                    verdict(word, is_accepted, &why)
                        .with(Explanation::Steps { steps: steps as u64 })
                }
                Kind::Alternating(automaton) => verdict(word, automaton.accepts(word), ""),
                Kind::Regex(regex) => {
                    verdict(word, regex.to_nfa_over(&alphabet, &self.limits)?.accepts(word), "")
                }
                Kind::Grammar(grammar) if wants_trees => self.parse(grammar, word)?,
                Kind::Grammar(_) => verdict(word, is_derived()?, "").by(Method::Parser),
                Kind::Pushdown(automaton) => run_pushdown(automaton, word, is_derived()?),
                Kind::Rewriting(grammar) => {
                    self.derived(word, grammar.derive(word, self.steps, &self.limits)?)
                }
                Kind::Post(system) => self.derived(
                    word,
                    match system.derivation(word, self.steps, &self.limits)? {
                        None => Derivation::NotWithinBound,
                        Some(strings) if strings.is_empty() => Derivation::Impossible,
                        Some(strings) => Derivation::Found(
                            strings
                                .iter()
                                .map(|own| own.iter().map(ToString::to_string).collect())
                                .collect(),
                        ),
                    },
                ),
                Kind::Machine(machine) => {
                    simulated(word, &machine.simulate(word, self.steps, &self.limits)?.into())
                }
                Kind::Stores(machine) => {
                    simulated(word, &machine.simulate(word, self.steps, &self.limits)?.into())
                }
                Kind::Trees(automaton) => {
                    let term = &automaton.term(&word.to_string())?;
                    verdict(word, automaton.accepts(term), "")
                        .with(Explanation::Root { states: owned(automaton.root_states(term)) })
                }
                Kind::Transducer(_) => {
                    return Err(Error::unsuited(
                        "a Mealy or Moore machine accepts nothing; `lang run` gives its output",
                    ));
                }
            })
        })
    }

    /// Is the word in the language? If so, gives it with its operations bracketed as yacc's parser groups them.
    /// There is a warning if that parser meets a conflict which declared precedence leaves open.
    ///
    /// # Errors
    /// If the language is not context-free.
    pub fn bracket(
        &self,
        language: &Language,
        word: &Word,
    ) -> Result<Finding<(), Explanation>, Error> {
        self.ask(|| {
            let (grammar, alphabet) = (self.written_grammar(language)?, self.alphabet_of(&[language]));
            if !word.iter().all(|symbol| alphabet.contains(symbol)) {
                return self.accepts(language, word, false);
            }
            let run = grammar.shift_reduce(word, &self.limits)?;
            if let Some(read) = run.conflict {
                let place = word.get(read).map_or("the end".to_owned(), |next| format!("`{next}`, symbol {}", read + 1));
                self.warn(format!(
                    "precedence leaves a conflict at {place}; as in yacc, a shift or else the earlier rule is taken"
                ));
            }
            if run.is_accepted {
                let bracketed = grammar.bracketed(word, &run.moves);
                let finding = verdict(word, true, &format!(" as {}", markup::printable(&bracketed)));
                return Ok(finding.by(Method::Parser).with(Explanation::Bracketed { bracketed }));
            }
            // The choice that it did not take may have been the right one.
            let may_err = run.conflict.is_some() || !grammar.may_lose_words();
            let is_accepted = may_err && language.accepts(word, 0, &self.limits)? == Some(true);
            let why = if is_accepted { ", though not by the moves that yacc chooses" } else { "" };
            Ok(verdict(word, is_accepted, why).by(Method::Parser))
        })
    }

    fn parse(&self, grammar: &Grammar, word: &Word) -> Result<Membership, Error> {
        let Some(parse) = grammar.parse(word, &self.limits)? else {
            let none = Explanation::Parse { trees: "0".to_owned(), tree: None, derivation: None };
            return Ok(verdict(word, false, "").by(Method::Parser).with(none));
        };
        let count = grammar.count_trees(word, &self.limits)?.map(|count| count.to_string());
        let plural = if parse.other.is_some() { "s" } else { "" };
        let why =
            format!(", with {} parse tree{plural}", count.as_deref().unwrap_or("infinitely many"));
        let explanation = Explanation::Parse {
            trees: count.unwrap_or_else(|| "infinite".to_owned()),
            derivation: Some(parse.tree.derivation().into_iter().map(owned).collect()),
            tree: Some(parse.tree),
        };
        Ok(verdict(word, true, &why).by(Method::Parser).with(explanation))
    }

    fn derived(&self, word: &Word, derivation: Derivation) -> Membership {
        let finding = match derivation {
            Derivation::Found(derivation) => {
                let steps = derivation.len() - 1;
                verdict(word, true, &format!(", in {}", counted(steps, "step")))
                    .with(Explanation::Derivation { steps, derivation })
            }
            Derivation::Impossible => verdict(word, false, ""),
            Derivation::NotWithinBound => {
                let steps = self.steps;
                Finding::at_bound(
                    steps,
                    format!(
                        "it has no derivation of up to {}; longer ones were not tried",
                        counted(steps, "step")
                    ),
                )
            }
        };
        finding.by(Method::Explicit)
    }
}

fn simulated(word: &Word, run: &tm::Last) -> Membership {
    let steps = run.steps.unwrap_or(0);
    let finding = match run.ending() {
        Some(Ending::Running) => Finding::at_bound(
            steps,
            format!("it is still running after {}; raise --steps", counted(steps, "step")),
        ),
        ending => verdict(
            word,
            ending == Some(Ending::Accepted),
            &format!(": {}", run.describe().unwrap_or_default()),
        ),
    };
    finding.by(Method::Simulation).with(Explanation::Steps { steps })
}
