//! The commands that make an automaton or a regex.

use std::path::Path;

use clap::{Args, ValueEnum};

use super::Session;
use crate::automata::{Class, Format, Kind, Language, Nfa, Sample, Symbol};
use crate::cli::clause_file::heed;
use crate::cli::failure::Failure;
use crate::cli::reply::Reply;
use crate::input::Source;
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
enum Form {
    /// As it is
    Same,
    /// A one-way automaton
    Nfa,
    /// Without empty-word moves
    #[value(alias = "epsilon-free")]
    NoEmpty,
    /// The same, with only the states on accepting runs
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
    Text,
    Json,
    Mata,
    #[value(alias = "jflap")]
    Jff,
}

/// Combine languages into a new automaton
#[derive(Args)]
#[command(after_help = "Example:\n  clausal lang op image 'tb:(a + b)*' a=cc b= --to min-dfa")]
#[group(skip)]
pub(super) struct Operation {
    #[arg(value_enum)]
    name: Name,
    /// The languages; for the last three, one language and then SYMBOL=WORD or SYMBOL=LANGUAGE
    #[arg(required = true)]
    operands: Vec<String>,
    /// The form of the result
    #[arg(long, value_enum, value_name = "FORM", default_value = "trim", ignore_case = true)]
    to: Form,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Name {
    Union,
    #[value(alias = "intersect")]
    Intersection,
    Complement,
    Difference,
    #[value(alias = "concatenation")]
    Concat,
    Star,
    #[value(alias = "reversal")]
    Reverse,
    Shuffle,
    /// The first, less a word of the second at the front
    LeftQuotient,
    /// The first, less a word of the second at the end
    RightQuotient,
    Image,
    Preimage,
    Substitute,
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
        self.deliver(reply, "automaton", language.write(format).map_err(Failure::new)?)
    }

    pub(super) fn convert(&self, args: &Convert) -> Result<Reply, Failure> {
        let language = self.load(&args.language)?;
        let keeps_kind =
            matches!(args.to, Form::Same | Form::Text | Form::Json) && self.args.alphabet.is_none();
        if keeps_kind && !matches!(language.0, Kind::Regex(_)) {
            let default = if args.to == Form::Json { FormatName::Json } else { FormatName::Text };
            return self.write(Reply::plain(""), &language, default);
        }
        let alphabet = self.alphabet(std::slice::from_ref(&language))?;
        self.finish(language.to_nfa_over(&alphabet, &self.limits)?, args.to)
    }

    fn finish(&self, nfa: Nfa, form: Form) -> Result<Reply, Failure> {
        let limits = &self.limits;
        let (nfa, format) = match form {
            Form::Same | Form::Nfa | Form::Text => (nfa, FormatName::Text),
            Form::Json => (nfa, FormatName::Json),
            Form::Mata => (nfa, FormatName::Mata),
            Form::Jff => (nfa, FormatName::Jff),
            Form::NoEmpty => (nfa.without_empty_moves(limits)?, FormatName::Text),
            Form::Trim => (nfa.trim(limits)?, FormatName::Text),
            Form::Quotient => (nfa.merge_bisimilar(limits)?, FormatName::Text),
            Form::Dfa => (nfa.determinize(limits)?, FormatName::Text),
            Form::MinDfa => (nfa.minimize(limits)?, FormatName::Text),
            Form::Regex | Form::Textbook => {
                let complaint = "that syntax cannot write these symbols: `regex` takes characters, `textbook` up to 1000 and names";
                let pattern = nfa
                    .to_regex(form == Form::Textbook, limits)?
                    .ok_or_else(|| Failure::new(complaint))?;
                let text =
                    format!("{}:{pattern}\n", if form == Form::Textbook { "tb" } else { "re" });
                return self.deliver(Reply::plain("").with("regex", pattern), "language", text);
            }
        };
        self.write(Reply::plain(""), &nfa.into(), format)
    }

    pub(super) fn operate(&self, args: &Operation) -> Result<Reply, Failure> {
        if matches!(args.name, Name::Image | Name::Preimage | Name::Substitute) {
            return self.finish(self.map_symbols(args)?, args.to);
        }
        let (automata, limits) = (self.automata(&args.operands)?, &self.limits);
        let result = match (args.name, &automata[..]) {
            (Name::Complement, [only]) => only.complement(limits)?,
            (Name::Star, [only]) => only.star(),
            (Name::Reverse, [only]) => only.reverse(),
            (Name::Complement | Name::Star | Name::Reverse, _) => {
                return Err(Failure::new("this operation takes one language"));
            }
            (name, [first, others @ ..]) if !others.is_empty() => {
                others.iter().try_fold(first.clone(), |a, b| match name {
                    Name::Union => Ok(a.union(b)),
                    Name::Concat => Ok(a.concat(b)),
                    Name::Intersection => a.intersection(b, limits),
                    Name::Difference => a.difference(b, limits),
                    Name::Shuffle => a.shuffle(b, limits),
                    Name::LeftQuotient => a.left_quotient(b, limits),
                    _ => a.right_quotient(b, limits),
                })?
            }
            _ => return Err(Failure::new("this operation takes two or more languages")),
        };
        self.finish(result, args.to)
    }

    fn map_symbols(&self, args: &Operation) -> Result<Nfa, Failure> {
        let nfa = self.automaton(&args.operands[0])?;
        let split = |text: &'_ String| {
            let at = text.char_indices().skip(1).find(|&(_, c)| c == '=').map(|found| found.0);
            let at =
                at.ok_or_else(|| Failure::new(format!("expected SYMBOL=..., found `{text}`")))?;
            Ok((Symbol::from(&text[..at]), text[at + 1..].to_owned()))
        };
        let pairs = args.operands[1..].iter().map(split).collect::<Result<Vec<_>, Failure>>()?;
        if args.name == Name::Substitute {
            let load = |(symbol, operand): (_, String)| {
                Ok((symbol, self.load(&operand)?.to_nfa(&self.limits)?))
            };
            return Ok(nfa.substitute(
                &pairs.into_iter().map(load).collect::<Result<Vec<_>, Failure>>()?,
                &self.limits,
            )?);
        }
        let alphabet = if args.name == Name::Preimage { nfa.alphabet() } else { Class::default() };
        let word = |text: &str| {
            if text.contains(' ') {
                text.split_whitespace().map(Symbol::from).collect()
            } else {
                alphabet.word(text)
            }
        };
        let words: Vec<_> = pairs.into_iter().map(|(symbol, text)| (symbol, word(&text))).collect();
        Ok(if args.name == Name::Image {
            nfa.image(&words, &self.limits)
        } else {
            nfa.preimage(&words, &self.limits)
        }?)
    }

    pub(super) fn learn(&self, path: &Path) -> Result<Reply, Failure> {
        let (sample, warnings) = Sample::read(Source::open(path)?)?;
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
            Reply::answer(true, "").saying_only(remark).with("engine", "sat"),
            &nfa.into(),
            FormatName::Text,
        )
    }
}
