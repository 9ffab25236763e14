//! The commands that give a language in some form, and how it is written.

use std::path::Path;

use clap::{Args, ValueEnum};

use super::Session;
use crate::automata::pushdown::Pushdown;
use crate::automata::{Acceptance, Format, Kind, Language, Nfa, Sample};
use crate::cli::failure::Failure;
use crate::cli::files;
use crate::cli::load::heed;
use crate::cli::reply::Reply;
use crate::reduce;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(super) enum FormatName {
    Text,
    Json,
    Mata,
    #[value(alias = "jflap")]
    Jff,
    Dot,
    Svg,
}

/// Turn a language into another form, or write it in another format
#[derive(Args)]
#[command(
    after_help = "Example:\n  clausal lang convert 'tb:(a + b)*abb' --to min-dfa -o machine.jff"
)]
#[group(skip)]
pub(super) struct Convert {
    language: String,
    /// The form; or just a format, as for --format
    #[arg(long, value_enum, value_name = "FORM", default_value = "same", ignore_case = true)]
    to: Form,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(super) enum Form {
    /// As it is
    Same,
    /// A one-way automaton
    Nfa,
    /// Without empty-word moves, or empty rules
    #[value(alias = "epsilon-free")]
    NoEmpty,
    /// With only the states on accepting runs, or the useful variables
    #[value(alias = "no-useless")]
    Trim,
    /// With bisimilar states merged
    #[value(alias = "bisim")]
    Quotient,
    /// The complete DFA of subsets
    Dfa,
    /// The smallest complete DFA
    #[value(alias = "minimal", alias = "min")]
    MinDfa,
    /// A regex in everyday syntax
    Regex,
    /// A regex in textbook syntax
    Textbook,
    /// A context-free grammar; of an automaton, a right-linear one
    #[value(alias = "cfg")]
    Grammar,
    /// A grammar without unit rules
    NoUnit,
    /// Chomsky's normal form
    #[value(alias = "cnf")]
    Chomsky,
    /// Greibach's normal form
    #[value(alias = "gnf")]
    Greibach,
    /// A grammar without left recursion
    NoLeftRecursion,
    /// A grammar whose alternatives have no common prefix
    LeftFactored,
    /// A pushdown automaton
    Pda,
    /// One that accepts by final state
    #[value(alias = "final")]
    FinalState,
    /// One that accepts by empty stack
    EmptyStack,
    Text,
    Json,
    Mata,
    #[value(alias = "jflap")]
    Jff,
}

impl Form {
    fn format(self) -> FormatName {
        match self {
            Self::Json => FormatName::Json,
            Self::Mata => FormatName::Mata,
            Self::Jff => FormatName::Jff,
            _ => FormatName::Text,
        }
    }
}

impl Session<'_> {
    /// That of `--format`, or of the name after `--output`, or the default.
    pub(super) fn format(&self, default: FormatName) -> FormatName {
        let extension =
            self.args.output.as_deref().and_then(Path::extension).and_then(|end| end.to_str());
        self.args.format.or_else(|| FormatName::from_str(extension?, true).ok()).unwrap_or(default)
    }

    fn write(
        &self,
        reply: Reply,
        language: &Language,
        default: FormatName,
    ) -> Result<Reply, Failure> {
        let format = match self.format(default) {
            FormatName::Text => Format::Text,
            FormatName::Json => Format::Json,
            FormatName::Mata => Format::Mata,
            FormatName::Jff => Format::Jflap,
            FormatName::Dot | FormatName::Svg => {
                return Err(Failure::new("pictures are made by `lang draw`"));
            }
        };
        let reply = if let Kind::Nfa(nfa) = &language.0 {
            reply.with("states", nfa.state_count())
        } else {
            reply
        };
        self.deliver(reply, "automaton", language.write(format).map_err(Failure::from_error)?)
    }

    pub(super) fn convert(&self, args: &Convert) -> Result<Reply, Failure> {
        let language = self.load(&args.language)?;
        let is_regular = matches!(
            language.0,
            Kind::Nfa(_) | Kind::Regex(_) | Kind::Alternating(_) | Kind::TwoWay(_)
        );
        if is_regular && self.args.alphabet.is_some() {
            return self.finish(&self.nfa(&language, &self.alphabet(&[])?)?.into(), args.to);
        }
        self.finish(&language, args.to)
    }

    pub(super) fn finish(&self, language: &Language, form: Form) -> Result<Reply, Failure> {
        let is_context_free = matches!(language.0, Kind::Grammar(_) | Kind::Pushdown(_));
        let (limits, grammar) = (&self.limits, || self.grammar(language));
        let pushdown = || match &language.0 {
            Kind::Pushdown(automaton) => Ok(automaton.clone()),
            _ => grammar().map(|grammar| Pushdown::of_grammar(&grammar)),
        };
        let kind = match (form, &language.0) {
            (Form::Same | Form::Text | Form::Json | Form::Jff, Kind::Regex(_))
            | (Form::Jff, Kind::Alternating(_) | Kind::TwoWay(_)) => None,
            (Form::Same | Form::Text | Form::Json | Form::Jff, kind) => Some(kind.clone()),
            (Form::Pda, _) => Some(Kind::Pushdown(pushdown()?)),
            (Form::FinalState, _) => {
                Some(Kind::Pushdown(pushdown()?.accepting_by(Acceptance::FinalState)))
            }
            (Form::EmptyStack, _) => {
                Some(Kind::Pushdown(pushdown()?.accepting_by(Acceptance::EmptyStack)))
            }
            _ => match form {
                Form::Grammar => Some(grammar()?),
                Form::Trim if is_context_free => Some(grammar()?.without_useless()),
                Form::NoEmpty if is_context_free => Some(grammar()?.without_empty_rules(limits)?),
                Form::NoUnit => Some(grammar()?.without_unit_rules(limits)?),
                Form::Chomsky => Some(grammar()?.to_chomsky(limits)?),
                Form::Greibach => Some(grammar()?.to_greibach(limits)?),
                Form::NoLeftRecursion => Some(grammar()?.without_left_recursion(limits)?),
                Form::LeftFactored => Some(grammar()?.left_factored()),
                _ => None,
            }
            .map(Kind::Grammar),
        };
        match kind {
            Some(kind) => self.write(Reply::plain(""), &Language(kind), form.format()),
            None => self.finish_regular(self.nfa(language, &language.alphabet())?, form),
        }
    }

    fn finish_regular(&self, nfa: Nfa, form: Form) -> Result<Reply, Failure> {
        let limits = &self.limits;
        let nfa = match form {
            Form::NoEmpty => nfa.without_empty_moves(limits)?,
            Form::Trim => nfa.trim(limits)?,
            Form::Quotient => nfa.merge_bisimilar(limits)?,
            Form::Dfa => nfa.determinize(limits)?,
            Form::MinDfa => nfa.minimize(limits)?,
            Form::Regex | Form::Textbook => {
                let complaint = "that syntax cannot write these symbols: `regex` takes characters, `textbook` up to 1000 and names";
                let (prefix, pattern) = if form == Form::Textbook {
                    ("tb", nfa.to_textbook_regex(limits)?)
                } else {
                    ("re", nfa.to_everyday_regex(limits)?)
                };
                let pattern = pattern.ok_or_else(|| Failure::new(complaint))?;
                let text = format!("{prefix}:{pattern}\n");
                return self.deliver(Reply::plain("").with("regex", pattern), "language", text);
            }
            _ => nfa,
        };
        self.write(Reply::plain(""), &nfa.into(), form.format())
    }

    pub(super) fn learn(&self, path: &Path) -> Result<Reply, Failure> {
        let (sample, warnings) = Sample::read(files::open(path)?)?;
        heed(&warnings, false)?;
        self.smallest("DFA", reduce::smallest_dfa(&sample, &self.limits)?)
    }

    pub(super) fn min_nfa(&self, operand: &str, has_one_start: bool) -> Result<Reply, Failure> {
        self.smallest(
            "NFA",
            reduce::smallest_nfa(&self.automaton(operand)?, has_one_start, &self.limits)?,
        )
    }

    /// The first line is a comment, so that the output is a file of our format.
    fn smallest(&self, kind: &str, nfa: Nfa) -> Result<Reply, Failure> {
        let is_ours =
            self.args.output.is_some() || self.format(FormatName::Text) == FormatName::Text;
        let remark = if is_ours {
            format!("# a smallest {kind} has {} states\n", nfa.state_count())
        } else {
            String::new()
        };
        self.write(
            Reply::answer(true, "").saying_only(remark).with("engine", "sat").verifiable(),
            &nfa.into(),
            FormatName::Text,
        )
    }
}
