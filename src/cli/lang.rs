//! `clausal lang`: its subcommands and their options.

mod decide;
mod describe;
mod grade;
mod list;
mod member;
mod operate;
mod picture;
mod transform;

use std::path::{Path, PathBuf};

use clap::{Args, Subcommand, ValueEnum};

use super::failure::Failure;
use super::files::{self, Output};
use super::options::{self, Common, Emit, EngineName, Verify};
use super::reply::{Reply, Task, respond};
use crate::automata::{Acceptance, Language, Notation, Reading, Terminals};
use crate::command::lang::{self, Lang};
use crate::limits::Stop;
use crate::reduce::{Question, Search};

/// Ask about automata, regexes and grammars, transform them, and draw them
///
/// A language is a file, or a pattern: re:PATTERN in everyday syntax, js:PATTERN as JavaScript reads
/// it, py:PATTERN as Python does, tb:PATTERN in textbook syntax.
/// Exit status: 0 yes, 1 no, 2 error, 3 unknown.
#[derive(Args)]
#[command(after_help = "Example:\n  clausal lang equiv 're:(ab)*a' 'tb:a(ba)*'")]
#[group(skip)]
pub(super) struct Arguments {
    #[command(subcommand)]
    command: Command,
    /// The symbols: characters in a row, words with spaces or commas between, or a class as [a-z]
    #[arg(long, global = true, value_name = "SYMBOLS", allow_hyphen_values = true)]
    alphabet: Option<String>,
    /// The longest word to try, count or list [default: 12 where a question is undecidable]
    #[arg(long, global = true, value_name = "N")]
    bound: Option<usize>,
    /// The method
    #[arg(long, global = true, value_enum, default_value = "auto")]
    engine: EngineName,
    /// Let \d, \w, \s, \b and case folding know only ASCII, in re: and py: patterns
    #[arg(long, global = true)]
    ascii: bool,
    /// Let patterns match anywhere in a word, as JavaScript's test and Python's search do
    #[arg(long, global = true)]
    search: bool,
    /// The notation of grammars [default: told by their text]
    #[arg(long, global = true, value_enum)]
    notation: Option<NotationName>,
    /// What a grammar's words are made of [default: characters in abnf and w3c, else tokens]
    #[arg(long, global = true, value_enum)]
    terminals: Option<TerminalsName>,
    /// Start grammars from this rule
    #[arg(long, global = true, value_name = "RULE")]
    start: Option<String>,
    /// In JFLAP files, read the label `a,b` as a choice
    #[arg(long, global = true)]
    split_commas: bool,
    /// How a pushdown automaton accepts, whatever its file says
    #[arg(long, global = true, value_enum, value_name = "WAY")]
    accept_by: Option<AcceptBy>,
    /// The most steps of a Turing machine, or of an unrestricted grammar, on one word
    #[arg(long, global = true, value_name = "K", default_value_t = Search::default().steps)]
    steps: u64,
    /// Give up on a construction that makes more states than this
    #[arg(long, global = true, value_name = "N", default_value_t = 1_000_000)]
    max_states: usize,
    /// Write the automaton or picture here, in the format that the name suggests
    #[arg(long, short, global = true, value_name = "FILE")]
    output: Option<Output>,
    /// The format to write
    #[arg(long, global = true, value_enum)]
    format: Option<transform::FormatName>,
    #[command(flatten)]
    emit: Emit,
    #[command(flatten)]
    verify: Verify,
}

#[derive(Clone, Copy, ValueEnum)]
enum AcceptBy {
    Final,
    EmptyStack,
    /// For a Turing machine of JFLAP that has no final state
    Halting,
}

#[derive(Clone, Copy, ValueEnum)]
enum NotationName {
    #[value(alias = "bnf")]
    Plain,
    #[value(alias = "iso")]
    Ebnf,
    W3c,
    Abnf,
    #[value(alias = "bison")]
    Yacc,
    Antlr,
    Lark,
}

#[derive(Clone, Copy, ValueEnum)]
enum TerminalsName {
    Tokens,
    #[value(alias = "chars")]
    Characters,
}

#[derive(Subcommand)]
enum Command {
    Accepts(member::Accepts),
    /// What does a Mealy or Moore machine write for the word?
    #[command(after_help = "Example:\n  clausal lang run examples/machines/edges.mealy 0110")]
    Run {
        /// Its file
        machine: String,
        /// Characters, or symbols with spaces between them
        #[arg(allow_hyphen_values = true)]
        word: String,
    },
    /// Is the intersection of the languages empty?
    #[command(after_help = "Example:\n  clausal lang empty 're:.*a.*' 're:[0-9]+'")]
    Empty(decide::Emptiness),
    /// Is the intersection of all but the last inside the last?
    #[command(after_help = "Example:\n  clausal lang subset 're:[0-9]+' 're:\\w+'")]
    Subset(decide::Operands),
    /// Do the two have the same words?
    #[command(after_help = "Example:\n  clausal lang equiv mine.jff 'tb:(a + b)*ab'")]
    Equiv(decide::Operands),
    /// Does it have every word over the alphabet?
    #[command(after_help = "Example:\n  clausal lang universal 'tb:(a*b*)*'")]
    Universal(decide::Operands),
    /// Does it have finitely many words? If not, give a word to pump
    #[command(after_help = "Example:\n  clausal lang finite 're:a{2,5}'")]
    Finite {
        /// A file, or a pattern after re:, js:, py: or tb:
        language: String,
    },
    /// Does some word have two parse trees? If so, give one; for an LL(1) or LR(1) grammar the no is exact
    #[command(after_help = "Example:\n  clausal lang ambiguous expressions.cfg --bound 15")]
    Ambiguous {
        /// Its file; or a pushdown automaton
        grammar: String,
    },
    /// Does some row of up to --bound tiles read the same above and below (Post's problem)?
    #[command(after_help = "Example:\n  clausal lang pcp a/baa ab/aa bba/bb")]
    Pcp {
        /// Each is its two words, with a slash between them
        #[arg(required = true, value_name = "TOP/BOTTOM")]
        tiles: Vec<String>,
    },
    /// Are the two automata bisimilar?
    #[command(after_help = "Example:\n  clausal lang bisimilar 'tb:a(b + c)' 'tb:ab + ac'")]
    Bisimilar {
        /// A file, or a pattern after re:, js:, py: or tb:
        left: String,
        /// A file, or a pattern after re:, js:, py: or tb:
        right: String,
    },
    /// Does the certificate prove its answer for these languages?
    #[command(after_help = "Example:\n  clausal lang check proof.json left.fa right.fa")]
    Check {
        /// The file that --certificate has written
        certificate: PathBuf,
        /// The operands of that question, in the same order
        #[arg(required = true)]
        languages: Vec<String>,
    },
    Grade(grade::Grade),
    Info(describe::Info),
    Words(list::Words),
    Draw(picture::Draw),
    Convert(transform::Convert),
    Op(operate::Operation),
    /// Find a smallest DFA for the labelled words of an Abbadingo file
    #[command(after_help = "Example:\n  clausal lang learn sample.txt")]
    Learn {
        /// The file of labelled words
        sample: PathBuf,
    },
    /// Is there a word that takes all states of a complete DFA to one? If so, give a shortest
    #[command(after_help = "Example:\n  clausal lang reset machine.fa")]
    Reset {
        /// A file, or a pattern after re:, js:, py: or tb:
        language: String,
    },
    /// Find a smallest NFA
    #[command(after_help = "Example:\n  clausal lang min-nfa 'tb:(a + b)*a(a + b)^2'")]
    MinNfa {
        /// A file, or a pattern after re:, js:, py: or tb:
        language: String,
        /// Allow only one start state
        #[arg(long)]
        one_start: bool,
    },
}

/// What the subcommands work with.
struct Session<'a> {
    args: &'a Arguments,
    task: &'a Task,
    lang: Lang,
}

pub(super) fn load(lang: &Lang, operand: &str) -> Result<Language, Failure> {
    files::protect(Path::new(operand))?;
    Ok(lang.load(operand)?)
}

pub(super) fn stopped(stop: Stop) -> Reply {
    Reply::finding(&lang::stopped::<(), ()>(stop))
}

impl<'a> Session<'a> {
    fn new(args: &'a Arguments, task: &'a Task) -> Result<Self, Failure> {
        let mut lang =
            Lang::new(&task.supervisor.context_within(|limits| limits.states(args.max_states)));
        lang.alphabet = options::alphabet(args.alphabet.as_deref())?;
        (lang.bound, lang.engine, lang.steps) = (args.bound, args.engine.into(), args.steps);
        let acceptance = args.accept_by.and_then(|way| match way {
            AcceptBy::Final => Some(Acceptance::FinalState),
            AcceptBy::EmptyStack => Some(Acceptance::EmptyStack),
            AcceptBy::Halting => None,
        });
        lang.accepts_by_halting = matches!(args.accept_by, Some(AcceptBy::Halting));
        lang.start.clone_from(&args.start);
        let notation = args.notation.map(|name| match name {
            NotationName::Plain => Notation::Plain,
            NotationName::Ebnf => Notation::Ebnf,
            NotationName::W3c => Notation::W3c,
            NotationName::Abnf => Notation::Abnf,
            NotationName::Yacc => Notation::Yacc,
            NotationName::Antlr => Notation::Antlr,
            NotationName::Lark => Notation::Lark,
        });
        let terminals = args.terminals.map(|name| match name {
            TerminalsName::Tokens => Terminals::Tokens,
            TerminalsName::Characters => Terminals::Characters,
        });
        lang.reading = Reading {
            is_ascii: args.ascii,
            searches: args.search,
            notation,
            terminals,
            splits_commas: args.split_commas,
            acceptance,
        };
        Ok(Self { args, task, lang })
    }

    fn load(&self, operand: &str) -> Result<Language, Failure> {
        load(&self.lang, operand)
    }

    fn load_all(&self, operands: &[String]) -> Result<Vec<Language>, Failure> {
        operands.iter().map(|operand| self.load(operand)).collect()
    }
}

pub(super) fn run(args: Arguments, common: &Common) -> Result<u8, Failure> {
    respond(common, args.verify.is_wanted, stopped, move |task| {
        let session = Session::new(&args, task)?;
        let reply = match &args.command {
            Command::Accepts(accepts) => session.accepts(accepts),
            Command::Run { machine, word } => session.translate(machine, word),
            Command::Ambiguous { grammar } => session.ambiguous(grammar),
            Command::Pcp { tiles } => session.correspond(tiles),
            Command::Empty(emptiness) => session.empty(emptiness),
            Command::Subset(operands) => session.decide(Question::Subset, operands),
            Command::Equiv(operands) => session.decide(Question::Equivalent, operands),
            Command::Universal(operands) => session.decide(Question::Universal, operands),
            Command::Finite { language } => session.finite(language),
            Command::Bisimilar { left, right } => session.bisimilar(left, right),
            Command::Check { certificate, languages } => session.check(certificate, languages),
            Command::Grade(grade) => session.grade(grade),
            Command::Info(info) => session.info(info),
            Command::Words(words) => session.words(words),
            Command::Draw(draw) => session.draw(draw),
            Command::Convert(convert) => session.convert(convert),
            Command::Op(operation) => session.operate(operation),
            Command::Learn { sample } => session.learn(sample),
            Command::Reset { language } => session.reset(language),
            Command::MinNfa { language, one_start } => session.min_nfa(language, *one_start),
        }?;
        args.emit.ensure_written().map(|()| reply)
    })
}
