//! What a language is like: its figures, its words, and its picture.

use std::fmt::Write;

use clap::Args;
use serde_json::{Value, json};

use super::transform::FormatName;
use super::{Session, quoted, to_json};
use crate::automata::{Kind, Language, Nfa};
use crate::cli::failure::Failure;
use crate::cli::reply::{Listing, Reply};
use crate::limits::Stop;
use crate::reduce::{Question, Search};

/// `info` leaves a figure out if it would take more states than this.
const MAX_INFO_STATES: usize = 100_000;
const MAX_SVG_STATES: usize = 150;

/// Describe an automaton and its language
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

/// List the words, the shortest first, or count those of each length
#[derive(Args)]
#[command(after_help = "Example:\n  clausal lang words 'tb:(a + bb)*' --count --bound 8")]
#[group(skip)]
pub(super) struct Words {
    language: String,
    /// List at most this many [default: 20, or all up to --bound]
    #[arg(long, value_name = "N")]
    limit: Option<usize>,
    /// Count the words of each length up to --bound [default: 10]
    #[arg(long)]
    count: bool,
}

/// Draw an automaton as DOT, or as SVG with --format svg or --output NAME.svg
#[derive(Args)]
#[command(after_help = "Example:\n  clausal lang draw 'tb:(a + b)*abb' --word babb -o run.svg")]
#[group(skip)]
pub(super) struct Draw {
    language: String,
    /// Highlight an accepting run on this word, or the run on as much of it as can be read
    #[arg(long)]
    word: Option<String>,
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

/// `None` if it was too large.
fn affordable<T>(result: Result<T, Stop>) -> Result<Option<T>, Stop> {
    result
        .map(Some)
        .or_else(|stop| if matches!(stop, Stop::Size | Stop::Ticks) { Ok(None) } else { Err(stop) })
}

impl Session<'_> {
    pub(super) fn info(&self, args: &Info) -> Result<Reply, Failure> {
        let language = self.load(&args.language)?;
        let alphabet = self.alphabet(std::slice::from_ref(&language))?;
        let nfa = language.to_nfa_over(&alphabet, &self.limits)?;
        let (letters, table) = nfa.table(&self.limits)?;
        let (is_deterministic, is_complete) =
            if nfa.has_empty_moves() { (false, false) } else { table.determinism(&letters) };
        let kind = match language.0 {
            Kind::Nfa(_) => {
                if is_deterministic {
                    "dfa"
                } else {
                    "nfa"
                }
            }
            Kind::Regex(_) => "regex",
            Kind::Alternating(_) => "alternating",
            Kind::TwoWay(_) => "two-way",
        };
        let small = self
            .limits
            .clone()
            .states(self.args.max_states.min(MAX_INFO_STATES))
            .ticks(200_000_000);
        let size = |result: Result<Nfa, Stop>| {
            affordable(result).map(|nfa| json!(nfa.map(|nfa| nfa.state_count())))
        };
        let classes = nfa.bisimulation_classes(&self.limits)?;
        let facts = [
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
        let mut reply =
            facts.into_iter().fold(Reply::plain(""), |reply, (key, value)| fact(reply, key, value));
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

    pub(super) fn words(&self, args: &Words) -> Result<Reply, Failure> {
        let nfa = self.automaton(&args.language)?;
        if args.count {
            let counts = nfa.count_words(self.args.bound.unwrap_or(10), &self.limits)?;
            let lines = counts
                .iter()
                .enumerate()
                .map(|(length, count)| format!("length {length}: {count}\n"));
            return Ok(lines.fold(Reply::plain(""), Reply::saying).with("counts", counts));
        }
        let mut room =
            args.limit.unwrap_or(if self.args.bound.is_some() { usize::MAX } else { 20 });
        let (mut listing, mut is_whole) = (Listing::new(&self.context.common), true);
        nfa.for_each_word(self.args.bound.unwrap_or(usize::MAX), &self.limits, |word| {
            is_whole = room > 0 && listing.push(|| quoted(&word) + "\n", || to_json(&word));
            room = room.saturating_sub(1);
            is_whole
        })?;
        Ok(listing
            .finish("words", Ok(()))
            .saying_only(if is_whole { "" } else { "...\n" })
            .with("more", !is_whole))
    }

    pub(super) fn draw(&self, args: &Draw) -> Result<Reply, Failure> {
        let mut language = self.load(&args.language)?;
        let alphabet = self.alphabet(std::slice::from_ref(&language))?;
        let mut run = None;
        if matches!(language.0, Kind::Nfa(_) | Kind::Regex(_)) || args.word.is_some() {
            let nfa = language.to_nfa_over(&alphabet, &self.limits)?;
            run = args.word.as_ref().map(|text| nfa.longest_run(&alphabet.word(text)));
            language = Language::from(nfa);
        }
        let mut diagram = language.diagram().unwrap_or_default();
        diagram.highlight(&run.unwrap_or_default());
        match self.format(FormatName::Dot) {
            FormatName::Dot => self.deliver(Reply::plain(""), "dot", diagram.to_dot()),
            FormatName::Svg if diagram.state_count() <= MAX_SVG_STATES => {
                self.deliver(Reply::plain(""), "svg", diagram.to_svg())
            }
            FormatName::Svg => Err(Failure::new(format!(
                "SVG is drawn for up to {MAX_SVG_STATES} states; use DOT and Graphviz"
            ))),
            _ => Err(Failure::new("a picture's format is dot or svg")),
        }
    }
}
