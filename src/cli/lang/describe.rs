//! `lang info`.

use clap::Args;

use super::Session;
use crate::automata::parikh::{Lengths, ParikhImage};
use crate::automata::{Acceptance, Word};
use crate::cli::failure::Failure;
use crate::cli::reply::Reply;
use crate::command::lang::{
    Chomsky, Describe, Description, Extent, GrammarInfo, PushdownInfo, RegularInfo, quoted,
};

/// Describe an automaton or grammar, and its language
#[derive(Args)]
#[command(after_help = "Example:\n  clausal lang info machine.jff --table")]
#[group(skip)]
pub(super) struct Info {
    /// A file, or a pattern after re:, js:, py: or tb:
    language: String,
    /// Give a shortest distinguishing word for each pair of states of the DFA
    #[arg(long)]
    table: bool,
    /// Split this word of the language as the pumping lemma does: in three, or if it is context-free in five
    #[arg(long, value_name = "WORD")]
    pump: Option<String>,
    /// Give instead the lengths of its words: from which on they repeat, and with which period
    #[arg(long, conflicts_with_all = ["table", "pump"])]
    lengths: bool,
    /// Give instead how often each symbol occurs in its words, as a union of linear sets
    #[arg(long, conflicts_with_all = ["table", "pump"])]
    parikh: bool,
}

/// So many lengths are listed, but for in JSON.
const MAX_LISTED: usize = 100;

#[derive(serde::Serialize)]
struct Counts {
    #[serde(skip_serializing_if = "Option::is_none")]
    lengths: Option<Lengths>,
    #[serde(skip_serializing_if = "Option::is_none")]
    parikh: Option<ParikhImage>,
}

/// Lines of the form `name: value`.
#[derive(Default)]
struct Facts(Vec<String>);

fn yes_or_no(truth: bool) -> &'static str {
    if truth { "yes" } else { "no" }
}

impl Facts {
    fn add(&mut self, name: &str, value: impl std::fmt::Display) -> &mut Self {
        self.0.push(format!("{name}: {value}"));
        self
    }

    fn flag(&mut self, name: &str, truth: bool) -> &mut Self {
        self.add(name, yes_or_no(truth))
    }

    fn figure(&mut self, name: &str, value: Option<impl ToString>) -> &mut Self {
        self.add(name, value.map_or("too large to work out".to_owned(), |value| value.to_string()))
    }

    fn list(&mut self, name: &str, items: &[String]) -> &mut Self {
        if items.is_empty() {
            self.add(name, "none")
        } else {
            self.add(name, format!("[{}]", items.join(", ")))
        }
    }

    fn word(&mut self, name: &str, word: Option<&Word>) -> &mut Self {
        self.0.extend(word.map(|word| format!("{name}: {}", quoted(word))));
        self
    }

    fn indented(&mut self, line: &str) {
        self.0.push(format!("  {}", line.trim_end()));
    }

    fn chomsky(&mut self, Chomsky { level, class }: &Chomsky) -> &mut Self {
        self.add("kind", "grammar").add("type", level).add("class", class)
    }

    fn extent(&mut self, extent: &Extent) {
        self.flag("empty", extent.empty).flag("finite", extent.finite);
        self.word("shortest accepted", extent.shortest_accepted.as_ref());
        if let Some(split) = &extent.pump {
            self.add("pump", split.each_ref().map(quoted).join(" "));
        }
    }

    fn regular(&mut self, info: &RegularInfo) {
        let classes = info.bisimilar_states.iter().map(|class| format!("[{}]", class.join(", ")));
        self.add("kind", info.kind).add("alphabet", &info.alphabet);
        self.add("states", info.states).add("edges", info.edges);
        self.flag("deterministic", info.deterministic).flag("complete", info.complete);
        self.list("unreachable", &info.unreachable)
            .list("bisimilar states", &classes.collect::<Vec<_>>());
        self.figure("subset states", info.subset_states).figure("min states", info.min_states);
        self.flag("finite", info.finite);
        self.figure("empty", info.empty.map(yes_or_no));
        self.word("shortest accepted", info.shortest_accepted.as_ref());
        self.figure("universal", info.universal.map(yes_or_no));
        self.word("shortest rejected", info.shortest_rejected.as_ref());
        if let Some(table) = &info.table {
            self.0.push("distinguishing words:".to_owned());
            for pair in table {
                let word = pair.word.as_ref().map_or("equivalent".to_owned(), quoted);
                self.indented(&format!("{}: {word}", pair.states.join(" ")));
            }
        }
        if let Some(split) = &info.pump {
            self.add("pump", split.each_ref().map(quoted).join(" "));
        }
    }

    fn grammar(&mut self, info: &GrammarInfo) {
        self.chomsky(&info.chomsky).add("notation", info.notation).add("terminals", info.terminals);
        self.add("alphabet", &info.alphabet).add("start", &info.start);
        self.add("variables", info.variables).add("rules", info.rules);
        self.list("useless", &info.useless).list("nullable", &info.nullable);
        self.list("left recursive", &info.left_recursive).extent(&info.extent);
        for (name, sets) in [("first", &info.first), ("follow", &info.follow)] {
            self.0.push(format!("{name}:"));
            for (variable, symbols) in sets {
                self.indented(&format!("{variable}: {}", symbols.join(" ")));
            }
        }
        self.flag("ll1", info.ll1);
        for conflict in &info.conflicts {
            let [one, other] = &conflict.rules;
            self.indented(&format!("on {}: `{one}` or `{other}`", conflict.on.join(" ")));
        }
    }

    fn pushdown(&mut self, info: &PushdownInfo) {
        let way = if info.accept_by == Acceptance::FinalState { "final" } else { "empty-stack" };
        self.add("kind", "pda").add("alphabet", &info.alphabet);
        self.add("states", info.states).add("moves", info.moves);
        self.add("accept by", way).flag("deterministic", info.deterministic);
        if let Some([one, other]) = &info.clash {
            self.indented(&format!("both can apply: `{one}` and `{other}`"));
        }
        self.extent(&info.extent);
    }

    fn counts(Counts { lengths, parikh }: &Counts) -> Self {
        let mut facts = Self::default();
        if let Some(lengths) = lengths {
            let mut first: Vec<_> =
                lengths.first.iter().take(MAX_LISTED).map(usize::to_string).collect();
            first.extend((lengths.first.len() > MAX_LISTED).then(|| "...".to_owned()));
            facts
                .add("lengths", lengths)
                .list(&format!("below {}", lengths.threshold + lengths.period), &first);
        }
        if let Some(ParikhImage { symbols, sets }) = parikh {
            let symbols: Vec<_> = symbols
                .iter()
                .map(|symbol| symbol.to_string().escape_debug().to_string())
                .collect();
            facts.0.push(format!(
                "counts of ({}):{}",
                symbols.join(","),
                if sets.is_empty() { " none" } else { "" }
            ));
            sets.iter().for_each(|set| facts.indented(&set.to_string()));
        }
        facts
    }

    fn of(description: &Description) -> Self {
        let mut facts = Self::default();
        match description {
            Description::Regular(info) => facts.regular(info),
            Description::Grammar(info) => facts.grammar(info),
            Description::Pushdown(info) => facts.pushdown(info),
            Description::Rewriting(info) => {
                facts.chomsky(&info.chomsky).add("alphabet", &info.alphabet);
                facts.add("variables", info.variables).add("rules", info.rules);
            }
            Description::Transducer(info) => {
                facts.add("kind", info.kind).add("alphabet", &info.alphabet);
                facts.add("output alphabet", &info.output_alphabet);
                facts.add("states", info.states).add("moves", info.moves);
                facts.flag("complete", info.complete).add("min states", info.min_states);
            }
            Description::Stores(info) => {
                facts.add("kind", "machine").add("alphabet", &info.alphabet);
                facts
                    .add("states", info.states)
                    .add("rules", info.rules)
                    .add("counters", info.counters);
                facts
                    .add("stacks", info.stacks)
                    .add("queues", info.queues)
                    .flag("deterministic", info.deterministic);
            }
            Description::Post(info) => {
                facts.add("kind", "post").add("alphabet", &info.alphabet);
                facts.add("rules", info.rules).flag("can shorten", info.can_shorten);
            }
            Description::Trees(info) => {
                facts.add("kind", "tree").add("symbols", info.symbols.join(" "));
                facts.add("states", info.states).add("rules", info.rules);
                facts.flag("deterministic", info.deterministic).flag("complete", info.complete);
                facts
                    .figure("min states", info.min_states)
                    .flag("empty", info.empty)
                    .flag("finite", info.finite);
                facts.word("smallest accepted", info.smallest_accepted.as_ref());
            }
            Description::Machine(info) => {
                facts.add("kind", "tm").add("alphabet", &info.alphabet);
                facts.add("states", info.states).add("rules", info.rules);
                facts.add("tapes", info.tapes).add("tape", info.tape);
                facts.add("accept by", info.accept_by).flag("deterministic", info.deterministic);
            }
        }
        facts
    }
}

impl Session<'_> {
    pub(super) fn info(&self, args: &Info) -> Result<Reply, Failure> {
        let language = self.load(&args.language)?;
        if args.lengths || args.parikh {
            let lengths = args.lengths.then(|| self.lang.lengths(&language)).transpose()?;
            let counts = Counts {
                lengths,
                parikh: args.parikh.then(|| self.lang.parikh_image(&language)).transpose()?,
            };
            return Ok(Reply::of(&counts).lines(Facts::counts(&counts).0));
        }
        let pump = args.pump.as_ref().map(|text| self.lang.word(&language, text)).transpose()?;
        let description = self.lang.info(&language, &Describe { table: args.table, pump })?;
        Ok(Reply::of(&description).lines(Facts::of(&description).0))
    }
}
