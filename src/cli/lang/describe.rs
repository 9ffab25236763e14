//! `lang info`, and what it says of a regular language.

use std::fmt::Write;

use clap::Args;
use serde_json::{Value, json};

use super::{Session, profile, quoted, to_json};
use crate::automata::{Kind, Nfa};
use crate::cli::failure::Failure;
use crate::cli::reply::Reply;
use crate::limits::Stop;
use crate::reduce::{Question, Search};

/// `info` leaves a figure out if it would take more states than this.
const MAX_INFO_STATES: usize = 100_000;

/// Describe an automaton or grammar, and its language
#[derive(Args)]
#[command(after_help = "Example:\n  clausal lang info machine.jff --table")]
#[group(skip)]
pub(super) struct Info {
    language: String,
    /// Give a shortest distinguishing word for each pair of states of the DFA
    #[arg(long)]
    table: bool,
    /// Split this word of the language as the pumping lemma does
    #[arg(long, value_name = "WORD")]
    pump: Option<String>,
}

/// A line of text and a JSON field.
fn fact(reply: Reply, key: &str, value: impl Into<Value>) -> Reply {
    let value = value.into();
    let shown = match &value {
        Value::String(text) => text.clone(),
        Value::Null => "too large to work out".to_owned(),
        Value::Bool(truth) => if *truth { "yes" } else { "no" }.to_owned(),
        Value::Array(items) if items.is_empty() => "none".to_owned(),
        other => other.to_string().replace('"', "").replace(',', ", "),
    };
    reply.saying(format!("{}: {shown}\n", key.replace('_', " "))).with(key, value)
}

pub(super) fn facts(reply: Reply, all: impl IntoIterator<Item = (&'static str, Value)>) -> Reply {
    all.into_iter().fold(reply, |reply, (key, value)| fact(reply, key, value))
}

/// `None` if it was too large.
pub(super) fn affordable<T>(result: Result<T, Stop>) -> Result<Option<T>, Stop> {
    result
        .map(Some)
        .or_else(|stop| if matches!(stop, Stop::Size | Stop::Ticks) { Ok(None) } else { Err(stop) })
}

impl Session<'_> {
    pub(super) fn info(&self, args: &Info) -> Result<Reply, Failure> {
        let language = self.load(&args.language)?;
        let kind = match &language.0 {
            Kind::Grammar(_) if !args.table && args.pump.is_none() => {
                return self.profile_grammar(&self.grammar(&language)?);
            }
            Kind::Pushdown(automaton) => return self.profile_pushdown(automaton),
            Kind::Rewriting(grammar) => return Ok(profile::of_rewriting(grammar)),
            Kind::Machine(machine) => return Ok(profile::of_machine(machine)),
            Kind::Grammar(_) => "grammar",
            Kind::Nfa(_) => "nfa",
            Kind::Regex(_) => "regex",
            Kind::Alternating(_) => "alternating",
            Kind::TwoWay(_) => "two-way",
        };
        let alphabet = self.alphabet(std::slice::from_ref(&language))?;
        let nfa = self.nfa(&language, &alphabet)?;
        let (letters, table) = nfa.table(&self.limits)?;
        let (is_deterministic, is_complete) =
            if nfa.has_empty_moves() { (false, false) } else { table.determinism(&letters) };
        let kind = if kind == "nfa" && is_deterministic { "dfa" } else { kind };
        let small = self
            .limits
            .clone()
            .states(self.args.max_states.min(MAX_INFO_STATES))
            .ticks(200_000_000);
        let size = |result: Result<Nfa, Stop>| {
            affordable(result).map(|nfa| json!(nfa.map(|nfa| nfa.state_count())))
        };
        let classes = nfa.bisimulation_classes(&self.limits)?;
        let own = [
            ("kind", json!(kind)),
            ("alphabet", json!(alphabet.to_string())),
            ("states", json!(nfa.state_count())),
            ("edges", json!(nfa.edge_count())),
            ("deterministic", json!(is_deterministic)),
            ("complete", json!(is_complete)),
            ("unreachable", json!(nfa.unreachable())),
            (
                "bisimilar_states",
                json!(classes.iter().filter(|class| class.len() > 1).collect::<Vec<_>>()),
            ),
            ("subset_states", size(nfa.determinize(&small))?),
            ("min_states", size(nfa.minimize(&small))?),
            ("finite", json!(nfa.pump(&self.limits)?.is_none())),
        ];
        let mut reply = facts(Reply::plain(""), own);
        for (question, key, shortest) in [
            (Question::Empty, "empty", "shortest_accepted"),
            (Question::Universal, "universal", "shortest_rejected"),
        ] {
            let witness = affordable(question.decide(&[&nfa], Search::default(), &small))?
                .map(|decision| decision.witness);
            reply = fact(reply, key, witness.as_ref().map(Option::is_none));
            let word = witness.flatten();
            let line = word
                .iter()
                .map(|word| format!("{}: {}\n", shortest.replace('_', " "), quoted(word)));
            reply = line.fold(reply, Reply::saying).with(shortest, word.as_deref().map(to_json));
        }
        let reply = if args.table { self.add_table(reply, &nfa)? } else { reply };
        let Some(text) = &args.pump else { return Ok(reply) };
        let split = nfa.pump_word(&alphabet.word(text), &self.limits);
        let split = split.ok_or_else(|| {
            Failure::new("that word is rejected, or so short that its run repeats no state")
        })?;
        let line = format!("pump: {}\n", split.each_ref().map(quoted).join(" "));
        Ok(reply
            .saying(line)
            .with("pump", split.iter().map(|part| to_json(part)).collect::<Value>()))
    }

    fn add_table(&self, reply: Reply, nfa: &Nfa) -> Result<Reply, Failure> {
        let (mut text, mut rows) = ("distinguishing words:\n".to_owned(), Vec::new());
        for ([a, b], word) in nfa.distinguishing_words(&self.limits)? {
            _ = writeln!(
                text,
                "  {a} {b}: {}",
                word.as_ref().map_or("equivalent".to_owned(), quoted)
            );
            rows.push(json!({ "states": [a, b], "word": word.as_deref().map(to_json) }));
        }
        Ok(reply.saying(text).with("table", rows))
    }
}
