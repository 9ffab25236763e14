//! The description of a language, and what that says of a regular one.

use serde::Serialize;

use super::{GrammarInfo, Lang, MachineInfo, PushdownInfo, RewritingInfo, TransducerInfo};
use crate::automata::grammar::Binary;
use crate::automata::{Class, Kind, Language, Word};
use crate::command::Error;
use crate::limits::Stop;
use crate::reduce::{Question, Search};

/// A figure is left out if it would take more states, or more ticks, than this.
const MAX_STATES: usize = 100_000;
const MAX_TICKS: u64 = 200_000_000;

/// What else to say of a language. With a `table` or a word to `pump`, a regular grammar is described as an
/// automaton.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Describe {
    /// Give a shortest distinguishing word for each pair of states of the DFA.
    pub table: bool,
    /// Split this word of the language as the pumping lemma does.
    pub pump: Option<Word>,
}

/// What there is to say of an automaton or grammar, and its language.
#[derive(Clone, Debug, Serialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Description {
    /// Of a finite automaton or a regex.
    Regular(RegularInfo),
    /// Of a context-free grammar.
    Grammar(GrammarInfo),
    /// Of a pushdown automaton.
    Pushdown(PushdownInfo),
    /// Of a context-sensitive or unrestricted grammar.
    Rewriting(RewritingInfo),
    /// Of a Turing machine.
    Machine(MachineInfo),
    /// Of a Mealy or Moore machine.
    Transducer(TransducerInfo),
    /// Of a machine with counters, stacks and queues.
    Stores(super::StoreInfo),
    /// Of a Post system.
    Post(super::PostInfo),
    /// Of a tree automaton.
    Trees(super::TreeInfo),
}

/// Of a regular language, as a one-way automaton. A figure that is too large to work out is `None`.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct RegularInfo {
    /// What it was given as: `dfa`, `nfa`, `regex`, `alternating`, `two-way` or `grammar`.
    pub kind: &'static str,
    /// Its symbols.
    pub alphabet: Class,
    /// How many states it has.
    pub states: usize,
    /// How many edges.
    pub edges: usize,
    /// Whether no word has two runs.
    pub deterministic: bool,
    /// Whether every word has one.
    pub complete: bool,
    /// The states that no word leads to.
    pub unreachable: Vec<String>,
    /// The classes of bisimilar states that have more than one.
    pub bisimilar_states: Vec<Vec<String>>,
    /// The states of the DFA of subsets.
    pub subset_states: Option<usize>,
    /// Those of the smallest complete DFA.
    pub min_states: Option<usize>,
    /// Whether it has finitely many words.
    pub finite: bool,
    /// Whether it has none.
    pub empty: Option<bool>,
    /// A shortest that it has.
    pub shortest_accepted: Option<Word>,
    /// Whether it has all.
    pub universal: Option<bool>,
    /// A shortest that it lacks.
    pub shortest_rejected: Option<Word>,
    /// If it was asked for.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub table: Option<Vec<Distinction>>,
    /// If it was asked for: the word's front, a middle that can be repeated, and its back.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub pump: Option<[Word; 3]>,
}

/// What tells two states of a DFA apart.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Distinction {
    /// Their names.
    pub states: [String; 2],
    /// A shortest word that just one accepts; `None` if they are equivalent.
    pub word: Option<Word>,
}

/// `None` if it was too large.
pub(super) fn affordable<T>(result: Result<T, Stop>) -> Result<Option<T>, Stop> {
    match result {
        Err(Stop::Size | Stop::Ticks) => Ok(None),
        other => other.map(Some),
    }
}

impl Lang {
    /// Describes an automaton or grammar, and its language.
    ///
    /// # Errors
    /// If what is asked of a regular language cannot be had, or at a limit.
    pub fn info(&self, language: &Language, describe: &Describe) -> Result<Description, Error> {
        let pump =
            || describe.pump.as_ref().map(|word| self.pump_parse(language, word)).transpose();
        let kind = match &language.0 {
            _ if describe.table && !language.has_regular_form() => {
                return Err(Error::unsuited("a --table is made only for a regular language"));
            }
            Kind::Grammar(written)
                if !describe.table && (describe.pump.is_none() || !language.has_regular_form()) =>
            {
                let mut info = GrammarInfo::of(&self.grammar(language)?, written, &self.limits)?;
                info.extent.pump = pump()?;
                return Ok(Description::Grammar(info));
            }
            Kind::Pushdown(automaton) => {
                let mut info = PushdownInfo::of(automaton, &self.limits)?;
                info.extent.pump = pump()?;
                return Ok(Description::Pushdown(info));
            }
            _ if describe.pump.is_some() && !language.has_regular_form() => {
                return Err(Error::unsuited("--pump takes a regular or context-free language"));
            }
            Kind::Rewriting(grammar) => {
                return Ok(Description::Rewriting(RewritingInfo::of(grammar)));
            }
            Kind::Machine(machine) => return Ok(Description::Machine(MachineInfo::of(machine))),
            Kind::Transducer(machine) => {
                return Ok(Description::Transducer(TransducerInfo::of(machine, &self.limits)?));
            }
            Kind::Stores(machine) => return Ok(Description::Stores(super::StoreInfo::of(machine))),
            Kind::Post(system) => return Ok(Description::Post(super::PostInfo::of(system))),
            Kind::Trees(automaton) => return self.tree_info(automaton).map(Description::Trees),
            Kind::Grammar(_) => "grammar",
            Kind::Nfa(_) => "nfa",
            Kind::Regex(_) => "regex",
            Kind::Alternating(_) => "alternating",
            Kind::TwoWay(_) => "two-way",
        };
        self.regular_info(kind, language, describe).map(Description::Regular)
    }

    pub(super) fn limits_for_figures(&self) -> crate::limits::Limits {
        self.limits.at_most_states(MAX_STATES).ticks(MAX_TICKS)
    }

    /// The split of a word of a context-free language, checked with its middle left out and doubled.
    fn pump_parse(&self, language: &Language, word: &Word) -> Result<[Word; 5], Error> {
        let grammar = self.grammar(&*self.resolved(language)?)?;
        let complaint =
            "that word is rejected, or so short that its parse tree repeats no variable";
        let split =
            grammar.pump_word(word, &self.limits)?.ok_or_else(|| Error::unsuited(complaint))?;
        let [front, left, middle, right, back] = split.each_ref().map(|part| &part[..]);
        for pumped in [&[front, middle, back][..], &[front, left, left, middle, right, right, back]]
        {
            if !Binary::new(&grammar).derives(&pumped.concat(), &self.limits)? {
                return Err(Error::internal("a word does not pump"));
            }
        }
        Ok(split)
    }

    fn regular_info(
        &self,
        kind: &'static str,
        language: &Language,
        describe: &Describe,
    ) -> Result<RegularInfo, Error> {
        let (nfa, limits) = (self.nfa(language)?, &self.limits);
        let (letters, table) = nfa.table(limits)?;
        let (deterministic, complete) =
            if nfa.has_empty_moves() { (false, false) } else { table.determinism(&letters) };
        let mut bisimilar_states = nfa.bisimulation_classes(limits)?;
        bisimilar_states.retain(|class| class.len() > 1);

        let small = self.limits_for_figures();
        let decide =
            |question: Question| affordable(question.decide(&[&nfa], Search::default(), &small));
        let (emptiness, universality) = (decide(Question::Empty)?, decide(Question::Universal)?);

        let pairs = describe.table.then(|| nfa.distinguishing_words(limits)).transpose()?;
        let distinction = |(states, word)| Distinction { states, word };
        let pump = |word: &Word| {
            let complaint = "that word is rejected, or so short that its run repeats no state";
            nfa.pump_word(word, limits).ok_or_else(|| Error::unsuited(complaint))
        };
        Ok(RegularInfo {
            kind: if kind == "nfa" && deterministic { "dfa" } else { kind },
            alphabet: self.alphabet_of(&[language]),
            states: nfa.state_count(),
            edges: nfa.edge_count(),
            deterministic,
            complete,
            unreachable: nfa.unreachable(),
            bisimilar_states,
            subset_states: affordable(nfa.determinize(&small))?.map(|dfa| dfa.state_count()),
            min_states: affordable(nfa.minimize(&small))?.map(|dfa| dfa.state_count()),
            finite: nfa.pump(limits)?.is_none(),
            empty: emptiness.as_ref().map(|decision| decision.witness.is_none()),
            shortest_accepted: emptiness.and_then(|decision| decision.witness),
            universal: universality.as_ref().map(|decision| decision.witness.is_none()),
            shortest_rejected: universality.and_then(|decision| decision.witness),
            table: pairs.map(|pairs| pairs.into_iter().map(distinction).collect()),
            pump: describe.pump.as_ref().map(pump).transpose()?,
        })
    }
}
