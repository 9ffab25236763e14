//! The description of what is not a finite automaton: grammars, Post systems, pushdown automata and machines.

use std::collections::BTreeSet;

use serde::Serialize;

use super::info::affordable;
use crate::automata::grammar::{Ahead, Binary, Rewriting};
use crate::automata::post::PostSystem;
use crate::automata::store::StoreMachine;
use crate::automata::{
    Acceptance, Class, Grammar, Machine, Notation, Pushdown, Symbol, Terminals, Word,
};
use crate::command::json;
use crate::limits::{Limits, Stop};
use crate::reduce::shortest_word;

/// A set of more symbols is shown as a class.
const MAX_LISTED: usize = 200;
const CLASSES: [&str; 4] = ["unrestricted", "context-sensitive", "context-free", "regular"];

/// Where the form of a grammar's rules puts it in Chomsky's hierarchy.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Chomsky {
    /// From 0, unrestricted, to 3, regular.
    #[serde(rename = "type")]
    pub level: usize,
    /// The name of that.
    pub class: &'static str,
}

/// How many words a context-free language has.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Extent {
    /// Whether it has none.
    pub empty: bool,
    /// Whether it has finitely many.
    pub finite: bool,
    /// A shortest, unless that is too long to work out.
    pub shortest_accepted: Option<Word>,
    /// If it was asked for: a word as u v x y z, where v and y can be repeated together.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub pump: Option<[Word; 5]>,
}

/// Of a context-free grammar.
#[derive(Clone, Debug, Serialize)]
#[serde(tag = "kind", rename = "grammar")]
#[non_exhaustive]
pub struct GrammarInfo {
    /// Context-free or regular.
    #[serde(flatten)]
    pub chomsky: Chomsky,
    /// What its file is written in.
    pub notation: Notation,
    /// What its words are made of.
    pub terminals: Terminals,
    /// Its terminals.
    pub alphabet: Class,
    /// Its start variable.
    pub start: String,
    /// How many variables it has.
    pub variables: usize,
    /// How many rules.
    pub rules: usize,
    /// The variables that are in no derivation of a word.
    pub useless: Vec<String>,
    /// Those that derive the empty word.
    pub nullable: Vec<String>,
    /// Those that derive a form which starts with themselves.
    pub left_recursive: Vec<String>,
    /// Of its language.
    #[serde(flatten)]
    pub extent: Extent,
    /// For each variable, the symbols that its words can start with.
    #[serde(serialize_with = "json::as_map")]
    pub first: Vec<(String, Vec<String>)>,
    /// For each, those that can follow it. The end is `$`, or `⊣` if that is a terminal.
    #[serde(serialize_with = "json::as_map")]
    pub follow: Vec<(String, Vec<String>)>,
    /// Whether one symbol of lookahead always tells which rule to take.
    pub ll1: bool,
    /// Where it does not.
    pub conflicts: Vec<LlConflict>,
}

/// Two rules between which one symbol of lookahead cannot choose.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct LlConflict {
    /// As they are written.
    pub rules: [String; 2],
    /// The symbols that allow both.
    pub on: Vec<String>,
}

/// Of a pushdown automaton.
#[derive(Clone, Debug, Serialize)]
#[serde(tag = "kind", rename = "pda")]
#[non_exhaustive]
pub struct PushdownInfo {
    /// The symbols that it reads.
    pub alphabet: Class,
    /// How many states it has.
    pub states: usize,
    /// How many moves.
    pub moves: usize,
    /// How it accepts.
    pub accept_by: Acceptance,
    /// Whether no configuration allows two moves.
    pub deterministic: bool,
    /// Two that one allows, as they are written.
    pub clash: Option<[String; 2]>,
    /// Of its language.
    #[serde(flatten)]
    pub extent: Extent,
}

/// Of a context-sensitive or unrestricted grammar.
#[derive(Clone, Debug, Serialize)]
#[serde(tag = "kind", rename = "grammar")]
#[non_exhaustive]
pub struct RewritingInfo {
    /// Which of the two it is.
    #[serde(flatten)]
    pub chomsky: Chomsky,
    /// Its terminals.
    pub alphabet: Class,
    /// How many variables it has.
    pub variables: usize,
    /// How many rules.
    pub rules: usize,
}

/// Of a Turing machine.
#[derive(Clone, Debug, Serialize)]
#[serde(tag = "kind", rename = "tm")]
#[non_exhaustive]
pub struct MachineInfo {
    /// What an input is made of.
    pub alphabet: Class,
    /// How many states it has.
    pub states: usize,
    /// How many rules, with wildcards expanded.
    pub rules: usize,
    /// How many tapes.
    pub tapes: usize,
    /// `two-way`, `one-way` or `bounded`.
    pub tape: &'static str,
    /// `state` or `halting`.
    pub accept_by: &'static str,
    /// Whether no configuration allows two rules.
    pub deterministic: bool,
}

/// Of a machine with counters, stacks and queues.
#[derive(Clone, Debug, Serialize)]
#[serde(tag = "kind", rename = "machine")]
#[non_exhaustive]
pub struct StoreInfo {
    /// What an input is made of.
    pub alphabet: Class,
    /// How many states it has.
    pub states: usize,
    /// How many rules.
    pub rules: usize,
    /// How many counters.
    pub counters: usize,
    /// How many stacks.
    pub stacks: usize,
    /// How many queues.
    pub queues: usize,
    /// Whether no configuration allows two rules.
    pub deterministic: bool,
}

/// Of a Post system.
#[derive(Clone, Debug, Serialize)]
#[serde(tag = "kind", rename = "post")]
#[non_exhaustive]
pub struct PostInfo {
    /// What its words are made of.
    pub alphabet: Class,
    /// How many rules it has.
    pub rules: usize,
    /// Whether one can make a string shorter; if not, every no is exact.
    pub can_shorten: bool,
}

impl StoreInfo {
    pub(super) fn of(machine: &StoreMachine) -> Self {
        let ([counters, stacks, queues], deterministic) =
            (machine.store_counts(), machine.is_deterministic());
        Self {
            alphabet: machine.alphabet(),
            states: machine.state_count(),
            rules: machine.rule_count(),
            counters,
            stacks,
            queues,
            deterministic,
        }
    }
}

impl PostInfo {
    pub(super) fn of(system: &PostSystem) -> Self {
        Self {
            alphabet: system.alphabet().clone(),
            rules: system.rule_count(),
            can_shorten: system.can_shorten(),
        }
    }
}

impl Chomsky {
    fn at(level: usize) -> Self {
        Self { level, class: CLASSES[level] }
    }
}

impl Extent {
    fn of(form: &Binary<'_>, limits: &Limits) -> Result<Self, Stop> {
        Ok(Self {
            empty: form.least(form.grammar.start).is_none(),
            finite: form.growing_variable().is_none(),
            shortest_accepted: affordable(shortest_word(form.grammar, limits))?.flatten(),
            pump: None,
        })
    }
}

fn listed(symbols: &Class) -> Vec<String> {
    if symbols.symbols().nth(MAX_LISTED).is_some() {
        vec![symbols.to_string()]
    } else {
        symbols.symbols().map(|symbol| symbol.to_string()).collect()
    }
}

impl GrammarInfo {
    /// `written` is the grammar as its file has it, whatever the alphabet.
    pub(super) fn of(grammar: &Grammar, written: &Grammar, limits: &Limits) -> Result<Self, Stop> {
        let (form, vocabulary) = (Binary::new(grammar), &grammar.vocabulary);
        let names = |is_chosen: &dyn Fn(u32) -> bool| {
            let chosen = grammar.variables().filter(|&variable| is_chosen(variable));
            chosen.map(|variable| vocabulary.name(variable).to_owned()).collect()
        };
        let recursive: BTreeSet<_> = grammar.left_recursive_sets().into_iter().flatten().collect();
        let (alphabet, lookahead) = (vocabulary.alphabet(), form.lookahead());
        let end = if alphabet.contains(&Symbol::Char('$')) { "⊣" } else { "$" };
        let ahead = |Ahead { symbols, has_end }: &Ahead| {
            has_end.then(|| end.to_owned()).into_iter().chain(listed(symbols)).collect()
        };
        let conflicts = form.conflicts(&lookahead).into_iter().map(|conflict| LlConflict {
            rules: conflict.rules.map(|place| grammar.written_rule(conflict.variable, place)),
            on: ahead(&conflict.shared),
        });
        let conflicts: Vec<_> = conflicts.collect();
        Ok(Self {
            chomsky: Chomsky::at(if grammar.to_nfa().is_some() { 3 } else { 2 }),
            notation: written.origin.as_ref().map_or(Notation::Plain, |origin| origin.notation),
            terminals: match &written.origin {
                Some(origin) => origin.terminals,
                None if written.has_tokens() => Terminals::Tokens,
                None => Terminals::Characters,
            },
            alphabet,
            start: vocabulary.name(grammar.start).to_owned(),
            variables: vocabulary.names.len(),
            rules: grammar.rule_count(),
            useless: names(&|variable| form.context(variable).is_none()),
            nullable: names(&|variable| form.is_nullable(variable)),
            left_recursive: names(&|variable| recursive.contains(&variable)),
            extent: Extent::of(&form, limits)?,
            first: vocabulary
                .names
                .iter()
                .cloned()
                .zip(lookahead.first.iter().map(listed))
                .collect(),
            follow: vocabulary
                .names
                .iter()
                .cloned()
                .zip(lookahead.follow.iter().map(ahead))
                .collect(),
            ll1: conflicts.is_empty(),
            conflicts,
        })
    }
}

impl PushdownInfo {
    pub(super) fn of(automaton: &Pushdown, limits: &Limits) -> Result<Self, Stop> {
        let ([states, moves], clash) = (automaton.size(), automaton.clash());
        Ok(Self {
            alphabet: automaton.alphabet(),
            states,
            moves,
            accept_by: automaton.acceptance,
            deterministic: clash.is_none(),
            clash: clash.map(|moves| moves.map(|index| automaton.written_move(index))),
            extent: Extent::of(&Binary::new(&automaton.to_grammar(limits)?), limits)?,
        })
    }
}

impl RewritingInfo {
    pub(super) fn of(grammar: &Rewriting) -> Self {
        Self {
            chomsky: Chomsky::at(grammar.is_context_sensitive().into()),
            alphabet: grammar.vocabulary.alphabet(),
            variables: grammar.vocabulary.names.len(),
            rules: grammar.rules.len(),
        }
    }
}

impl MachineInfo {
    pub(super) fn of(machine: &Machine) -> Self {
        Self {
            alphabet: machine.alphabet(),
            states: machine.names.len(),
            rules: machine.rules.len(),
            tapes: machine.tapes,
            tape: machine.tape_kind(),
            accept_by: if machine.accepts_by_halting { "halting" } else { "state" },
            deterministic: machine.is_deterministic(),
        }
    }
}
