//! A language in whatever form it was given, and what all forms can do.

mod read;

pub use read::Reading;

use super::draw::Positions;
use super::grammar::{Binary, Derivation, Rewriting};
use super::post::PostSystem;
use super::pushdown::Pushdown;
use super::regular::{Alternating, TwoWay};
use super::sheet::Sheet;
use super::store::StoreMachine;
use super::transducer::Transducer;
use super::trees::TreeAutomaton;
use super::{Class, Diagram, Ending, Grammar, Machine, Nfa, Regex, Symbol};
use crate::limits::{Limits, Stop};

/// An automaton, regex, grammar or machine, of any kind that can be read from a file. The words of a tree
/// automaton are the characters of its terms.
#[derive(Clone, Debug)]
pub struct Language(pub(crate) Kind, Positions);

#[derive(Clone, Debug)]
pub(crate) enum Kind {
    Nfa(Nfa),
    Regex(Regex),
    Alternating(Alternating),
    TwoWay(TwoWay),
    Grammar(Grammar),
    Rewriting(Rewriting),
    Pushdown(Pushdown),
    Machine(Machine),
    Transducer(Transducer),
    Stores(StoreMachine),
    Post(PostSystem),
    Trees(TreeAutomaton),
}

/// A format in which a language can be written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Our own.
    #[default]
    Text,
    /// Our own, as JSON.
    Json,
    /// That of the library Mata, for finite automata.
    Mata,
    /// JFLAP's `.jff`.
    Jflap,
    /// That of Timbuk and libvata, for tree automata.
    Timbuk,
}

/// Why a format cannot hold a language.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Unwritable(String);

macro_rules! from_kinds {
    ($($variant:ident($form:ty)),*) => {$(
        impl From<$form> for Language {
            fn from(form: $form) -> Self {
                Self(Kind::$variant(form), Positions::new())
            }
        }
    )*};
}

from_kinds!(Nfa(Nfa), Regex(Regex), Grammar(Grammar), Rewriting(Rewriting), Pushdown(Pushdown));
from_kinds!(
    Machine(Machine),
    Transducer(Transducer),
    Stores(StoreMachine),
    Post(PostSystem),
    Trees(TreeAutomaton)
);

impl Language {
    /// A one-way automaton for it; `None` unless it is a regex, a finite automaton or a regular grammar.
    ///
    /// # Errors
    /// At a limit.
    pub fn to_nfa(&self, limits: &Limits) -> Result<Option<Nfa>, Stop> {
        self.to_nfa_over(&self.alphabet(), limits)
    }

    /// A context-free grammar for it; `None` for a Turing machine, or a grammar of another type.
    ///
    /// # Errors
    /// At a limit.
    pub fn to_grammar(&self, limits: &Limits) -> Result<Option<Grammar>, Stop> {
        match &self.0 {
            Kind::Grammar(grammar) => Ok(Some(grammar.clone())),
            Kind::Pushdown(automaton) => automaton.to_grammar(limits).map(Some),
            _ => Ok(self.to_nfa(limits)?.as_ref().map(Grammar::of_automaton)),
        }
    }

    /// The Turing machine, if it is one.
    #[must_use]
    pub fn machine(&self) -> Option<&Machine> {
        if let Kind::Machine(machine) = &self.0 { Some(machine) } else { None }
    }

    /// The machine with counters, stacks or queues, if it is one.
    #[must_use]
    pub fn store_machine(&self) -> Option<&StoreMachine> {
        if let Kind::Stores(machine) = &self.0 { Some(machine) } else { None }
    }

    /// The tree automaton, if it is one.
    #[must_use]
    pub fn tree_automaton(&self) -> Option<&TreeAutomaton> {
        if let Kind::Trees(automaton) = &self.0 { Some(automaton) } else { None }
    }

    /// Whether it has the word; `None` if a machine or an unrestricted grammar needs more `steps` to tell.
    /// A Mealy or Moore machine has the words that it can read to their end.
    ///
    /// # Errors
    /// At a limit.
    pub fn accepts(
        &self,
        word: &[Symbol],
        steps: u64,
        limits: &Limits,
    ) -> Result<Option<bool>, Stop> {
        Ok(match &self.0 {
            Kind::Machine(machine) if !word.iter().all(|symbol| machine.takes(symbol)) => {
                Some(false)
            }
            Kind::Machine(machine) => Some(machine.simulate(word, steps, limits)?.ending())
                .filter(|&end| end != Ending::Running)
                .map(|end| end == Ending::Accepted),
            Kind::Transducer(machine) => Some(machine.translate(word).states.len() > word.len()),
            Kind::Stores(machine) => machine.accepts(word, steps, limits)?,
            Kind::Post(system) => system.accepts(word, steps, limits)?,
            Kind::Trees(automaton) => {
                let text: String = word.iter().map(Symbol::to_string).collect();
                Some(automaton.term(&text).is_ok_and(|term| automaton.accepts(&term)))
            }
            Kind::Rewriting(grammar) => match grammar.derive(word, steps, limits)? {
                Derivation::NotWithinBound => None,
                other => Some(matches!(other, Derivation::Found(_))),
            },
            Kind::Grammar(_) | Kind::Pushdown(_) => self
                .to_grammar(limits)?
                .map(|grammar| Binary::new(&grammar).derives(word, limits))
                .transpose()?,
            _ => self.to_nfa(limits)?.map(|nfa| nfa.accepts(word)),
        })
    }

    /// The symbols that a machine or an unrestricted grammar can tell from all others.
    pub(crate) fn named_symbols(&self) -> Vec<Class> {
        match &self.0 {
            Kind::Machine(machine) => machine.symbols.iter().map(Class::of).collect(),
            Kind::Rewriting(grammar) => grammar.vocabulary.terminals.iter().cloned().collect(),
            Kind::Stores(machine) => {
                machine.labels().into_iter().chain([machine.alphabet()]).collect()
            }
            Kind::Post(system) => system.symbols().map(Class::of).collect(),
            Kind::Trees(_) => self.alphabet().symbols().map(|symbol| Class::of(&symbol)).collect(),
            _ => Vec::new(),
        }
    }

    /// What was declared, and the symbols that it reads.
    #[must_use]
    pub fn alphabet(&self) -> Class {
        match &self.0 {
            Kind::Nfa(nfa) => nfa.alphabet(),
            Kind::Regex(regex) => regex.alphabet().clone(),
            Kind::Alternating(automaton) => automaton.alphabet.clone(),
            Kind::TwoWay(automaton) => automaton.alphabet.clone(),
            Kind::Grammar(Grammar { vocabulary, .. })
            | Kind::Rewriting(Rewriting { vocabulary, .. }) => vocabulary.alphabet(),
            Kind::Pushdown(automaton) => automaton.alphabet(),
            Kind::Machine(machine) => machine.alphabet(),
            Kind::Transducer(machine) => machine.alphabet(),
            Kind::Stores(machine) => machine.alphabet(),
            Kind::Post(system) => system.alphabet().clone(),
            Kind::Trees(automaton) => automaton
                .symbols()
                .flat_map(|(name, _)| name.chars())
                .chain("(,)".chars())
                .map(Symbol::Char)
                .collect(),
        }
    }

    pub(crate) fn to_nfa_over(
        &self,
        alphabet: &Class,
        limits: &Limits,
    ) -> Result<Option<Nfa>, Stop> {
        Ok(Some(match &self.0 {
            Kind::Nfa(nfa) => nfa.over(alphabet),
            Kind::Regex(regex) => regex.to_nfa_over(alphabet, limits)?,
            Kind::Alternating(automaton) => automaton.to_nfa(limits)?.over(alphabet),
            Kind::TwoWay(automaton) => automaton.to_nfa(limits)?.over(alphabet),
            Kind::Grammar(grammar) => return Ok(grammar.to_nfa().map(|nfa| nfa.over(alphabet))),
            _ => return Ok(None),
        }))
    }

    /// A regex, a grammar or a tree automaton has none.
    fn sheet(&self) -> Option<Sheet> {
        match &self.0 {
            Kind::Nfa(nfa) => Some(nfa.to_sheet()),
            Kind::Regex(_) | Kind::Grammar(_) | Kind::Rewriting(_) | Kind::Trees(_) => None,
            Kind::Stores(machine) => Some(machine.to_sheet()),
            Kind::Post(system) => Some(system.to_sheet()),
            Kind::Pushdown(automaton) => Some(automaton.to_sheet()),
            Kind::Machine(machine) => Some(machine.to_sheet()),
            Kind::Transducer(machine) => Some(machine.to_sheet()),
            Kind::Alternating(automaton) => Some(automaton.to_sheet()),
            Kind::TwoWay(automaton) => Some(automaton.to_sheet()),
        }
    }

    /// Its state diagram; `None` for a regex or a grammar, which [`to_nfa`](Self::to_nfa) may convert.
    #[must_use]
    pub fn diagram(&self) -> Option<Diagram> {
        self.diagram_of(self)
    }

    /// That of another form of it, whose states are where this one's file has put those of their names.
    pub(crate) fn diagram_of(&self, form: &Self) -> Option<Diagram> {
        let mut diagram = match &form.0 {
            Kind::Trees(automaton) => automaton.diagram(),
            Kind::Post(_) => return None,
            _ => Diagram::of(&form.sheet()?),
        };
        diagram.place(&self.1);
        Some(diagram)
    }

    /// Whether it is a regex, a finite automaton of any kind, or a left- or right-linear grammar.
    #[must_use]
    pub fn has_regular_form(&self) -> bool {
        match &self.0 {
            Kind::Nfa(_) | Kind::Regex(_) | Kind::Alternating(_) | Kind::TwoWay(_) => true,
            Kind::Grammar(grammar) => grammar.to_nfa().is_some(),
            _ => false,
        }
    }

    /// The text of a file that [`read`](Self::read) takes.
    ///
    /// # Errors
    /// If the format cannot hold it. None holds a regex; write its automaton.
    pub fn write(&self, format: Format) -> Result<String, Unwritable> {
        self.text_in(format).map_err(Unwritable)
    }

    fn text_in(&self, format: Format) -> Result<String, String> {
        let written = match (format, &self.0) {
            (_, Kind::Grammar(grammar)) => Some(grammar.to_rewriting().write(format)?),
            (_, Kind::Rewriting(grammar)) => Some(grammar.write(format)?),
            (Format::Jflap, Kind::Pushdown(automaton)) => Some(automaton.to_jflap()?),
            (Format::Jflap, Kind::Machine(machine)) => Some(machine.to_jflap()?),
            (Format::Jflap, Kind::Transducer(machine)) => Some(machine.to_jflap()?),
            (Format::Text, Kind::Trees(automaton)) => Some(automaton.to_string()),
            (Format::Timbuk, Kind::Trees(automaton)) => automaton.to_timbuk(),
            (Format::Text, _) => self.sheet().map(|sheet| sheet.to_text()),
            (Format::Json, _) => self.sheet().map(|sheet| sheet.to_json()),
            (Format::Mata, Kind::Nfa(nfa)) => Some(nfa.to_mata()?),
            (Format::Jflap, Kind::Nfa(nfa)) => Some(nfa.to_jflap()?),
            _ => None,
        };
        written.ok_or_else(|| "that format cannot hold this kind of language".to_owned())
    }
}

/// Our text format, which [`Language::read`] takes.
impl std::fmt::Display for Nfa {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.to_sheet().to_text())
    }
}
