//! `lang info` for what is not a finite automaton: grammars, pushdown automata and Turing machines.

use std::fmt::Write;

use serde_json::{Map, Value, json};

use super::describe::facts;
use super::{Session, quoted, to_json};
use crate::automata::grammar::{Ahead, Binary, Rewriting};
use crate::automata::pushdown::Pushdown;
use crate::automata::{Acceptance, Class, Grammar, Machine, Symbol};
use crate::cli::failure::Failure;
use crate::cli::reply::Reply;
use crate::reduce::shortest_word;

/// A set of more symbols is shown as a class.
const MAX_LISTED: usize = 200;

fn listed(Ahead { symbols, has_end }: &Ahead, end: &str) -> Vec<String> {
    let own = if symbols.symbols().nth(MAX_LISTED).is_some() {
        vec![symbols.to_string()]
    } else {
        symbols.symbols().map(|symbol| symbol.to_string()).collect()
    };
    has_end.then(|| end.to_owned()).into_iter().chain(own).collect()
}

pub(super) fn of_rewriting(grammar: &Rewriting) -> Reply {
    let (number, name) =
        if grammar.is_context_sensitive() { (1, "context-sensitive") } else { (0, "unrestricted") };
    let own = [
        ("kind", json!("grammar")),
        ("type", json!(number)),
        ("class", json!(name)),
        ("alphabet", json!(grammar.vocabulary.alphabet().to_string())),
        ("variables", json!(grammar.vocabulary.names.len())),
        ("rules", json!(grammar.rules.len())),
    ];
    facts(Reply::plain(""), own)
}

pub(super) fn of_machine(machine: &Machine) -> Reply {
    let own = [
        ("kind", json!("tm")),
        ("alphabet", json!(machine.alphabet().to_string())),
        ("states", json!(machine.names.len())),
        ("rules", json!(machine.rules.len())),
        ("tapes", json!(machine.tapes)),
        ("tape", json!(machine.tape_kind())),
        ("accept_by", json!(if machine.accepts_by_halting { "halting" } else { "state" })),
        ("deterministic", json!(machine.is_deterministic())),
    ];
    facts(Reply::plain(""), own)
}

impl Session<'_> {
    fn with_extent(&self, reply: Reply, form: &Binary<'_>) -> Result<Reply, Failure> {
        let is_empty = form.least(form.grammar.start).is_none();
        let reply = facts(
            reply,
            [("empty", json!(is_empty)), ("finite", json!(form.growing_variable().is_none()))],
        );
        let word =
            super::describe::affordable(shortest_word(form.grammar, &self.limits))?.flatten();
        let line = word.as_ref().map(|word| format!("shortest accepted: {}\n", quoted(word)));
        Ok(reply
            .saying(line.unwrap_or_default())
            .with("shortest_accepted", word.as_deref().map(to_json)))
    }

    pub(super) fn profile_pushdown(&self, automaton: &Pushdown) -> Result<Reply, Failure> {
        let ([states, moves], clash) = (automaton.size(), automaton.clash());
        let own = [
            ("kind", json!("pda")),
            ("alphabet", json!(automaton.alphabet().to_string())),
            ("states", json!(states)),
            ("moves", json!(moves)),
            (
                "accept_by",
                json!(if automaton.acceptance == Acceptance::FinalState {
                    "final"
                } else {
                    "empty-stack"
                }),
            ),
            ("deterministic", json!(clash.is_none())),
        ];
        let clash = clash.map(|moves| moves.map(|index| automaton.written_move(index)));
        let line = clash.as_ref().map(|[a, b]| format!("  both can apply: `{a}` and `{b}`\n"));
        let reply = facts(Reply::plain(""), own)
            .saying(line.unwrap_or_default())
            .with("clash", json!(clash));
        self.with_extent(reply, &Binary::new(&automaton.to_grammar(&self.limits)?))
    }

    pub(super) fn profile_grammar(&self, grammar: &Grammar) -> Result<Reply, Failure> {
        let (form, vocabulary) = (Binary::new(grammar), &grammar.vocabulary);
        let names = |chosen: &dyn Fn(u32) -> bool| {
            grammar
                .variables()
                .filter(|&variable| chosen(variable))
                .map(|variable| vocabulary.name(variable))
                .collect::<Value>()
        };
        let recursive: std::collections::BTreeSet<_> =
            grammar.left_recursive_sets().into_iter().flatten().collect();
        let (number, name) =
            if grammar.to_nfa().is_some() { (3, "regular") } else { (2, "context-free") };
        let own = [
            ("kind", json!("grammar")),
            ("type", json!(number)),
            ("class", json!(name)),
            ("alphabet", json!(vocabulary.alphabet().to_string())),
            ("start", json!(vocabulary.name(grammar.start))),
            ("variables", json!(vocabulary.names.len())),
            ("rules", json!(grammar.rule_count())),
            ("useless", names(&|variable| form.context(variable).is_none())),
            ("nullable", names(&|variable| form.is_nullable(variable))),
            ("left_recursive", names(&|variable| recursive.contains(&variable))),
        ];
        Ok(with_lookahead(self.with_extent(facts(Reply::plain(""), own), &form)?, &form))
    }
}

fn with_lookahead(mut reply: Reply, form: &Binary<'_>) -> Reply {
    let (grammar, lookahead) = (form.grammar, form.lookahead());
    let end = if grammar.vocabulary.alphabet().contains(&Symbol::Char('$')) { "⊣" } else { "$" };
    let first: Vec<_> = lookahead
        .first
        .iter()
        .map(|symbols: &Class| Ahead { symbols: symbols.clone(), has_end: false })
        .collect();
    for (key, sets) in [("first", &first), ("follow", &lookahead.follow)] {
        let (mut text, mut map) = (format!("{key}:\n"), Map::new());
        for (name, set) in grammar.vocabulary.names.iter().zip(sets) {
            _ = writeln!(
                text,
                "  {}",
                format!("{name}: {}", listed(set, end).join(" ")).trim_end()
            );
            map.insert(name.clone(), listed(set, end).into());
        }
        reply = reply.saying(text).with(key, map);
    }
    let (mut text, mut conflicts) = (String::new(), Vec::new());
    for conflict in form.conflicts(&lookahead) {
        let (rules, on) = (
            conflict.rules.map(|place| grammar.written_rule(conflict.variable, place)),
            listed(&conflict.shared, end),
        );
        _ = writeln!(text, "  on {}: `{}` or `{}`", on.join(" "), rules[0], rules[1]);
        conflicts.push(json!({ "rules": rules, "on": on }));
    }
    facts(reply, [("ll1", json!(conflicts.is_empty()))]).saying(text).with("conflicts", conflicts)
}
