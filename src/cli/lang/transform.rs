//! The commands that give a language in some form, and how it is written.

use std::path::Path;

use clap::{Args, ValueEnum};

use super::Session;
use crate::automata::{Format, Sample};
use crate::cli::failure::{self, Failure};
use crate::cli::files;
use crate::cli::reply::Reply;
use crate::command::Finding;
use crate::command::lang::{self, Conversion, Document};
use crate::reduce::Question;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(super) enum FormatName {
    Text,
    Json,
    Mata,
    #[value(alias = "jflap")]
    Jff,
    #[value(alias = "tmb")]
    Timbuk,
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
    /// A file, or a pattern after re:, js:, py: or tb:
    language: String,
    /// The form; or just a format, as for --format
    #[arg(long, value_enum, value_name = "FORM", default_value = "same", ignore_case = true)]
    to: Form,
    /// Show the steps: for dfa, min-dfa, regex, textbook, chomsky, and the nfa of a pattern
    #[arg(long)]
    trace: bool,
    #[command(flatten)]
    against: Against,
}

#[derive(Args)]
#[group(skip)]
pub(super) struct Against {
    /// Do not print the result, but compare it with this language, as `lang equiv` does
    #[arg(long, value_name = "LANGUAGE")]
    against: Option<String>,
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
    /// The smallest complete DFA, or Mealy or Moore machine
    #[value(alias = "minimal", alias = "min")]
    MinDfa,
    /// A regex in everyday syntax
    Regex,
    /// A regex in textbook syntax
    Textbook,
    /// A grammar: of a finite automaton a right-linear one, and of a Turing machine one of a wider type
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
    /// A grammar with a variable for each level of precedence
    Layered,
    /// A pushdown automaton
    Pda,
    /// One that accepts by final state
    #[value(alias = "final")]
    FinalState,
    /// One that accepts by empty stack
    EmptyStack,
    /// A Mealy machine
    Mealy,
    /// A Moore machine
    Moore,
    /// A Turing machine; of a grammar, one that guesses a derivation backwards
    Tm,
    /// A Turing machine with one tape
    OneTape,
    /// One whose tape has a first cell
    OneWayTape,
    /// The bits of a Turing machine, after `code:`
    Code,
    #[value(alias = "tmb")]
    Timbuk,
    Text,
    Json,
    Mata,
    #[value(alias = "jflap")]
    Jff,
}

impl From<Form> for lang::Form {
    fn from(form: Form) -> Self {
        match form {
            Form::Same | Form::Text | Form::Json | Form::Jff | Form::Timbuk => Self::Same,
            Form::Tm => Self::Tm,
            Form::OneTape => Self::OneTape,
            Form::OneWayTape => Self::OneWayTape,
            Form::Code => Self::Code,
            Form::Nfa | Form::Mata => Self::Nfa,
            Form::NoEmpty => Self::NoEmpty,
            Form::Trim => Self::Trim,
            Form::Quotient => Self::Quotient,
            Form::Dfa => Self::Dfa,
            Form::MinDfa => Self::MinDfa,
            Form::Regex => Self::Regex,
            Form::Textbook => Self::Textbook,
            Form::Grammar => Self::Grammar,
            Form::NoUnit => Self::NoUnit,
            Form::Chomsky => Self::Chomsky,
            Form::Greibach => Self::Greibach,
            Form::NoLeftRecursion => Self::NoLeftRecursion,
            Form::LeftFactored => Self::LeftFactored,
            Form::Layered => Self::Layered,
            Form::Pda => Self::Pda,
            Form::FinalState => Self::FinalState,
            Form::EmptyStack => Self::EmptyStack,
            Form::Mealy => Self::Mealy,
            Form::Moore => Self::Moore,
        }
    }
}

impl Session<'_> {
    /// That of `--format`, or of the name after `--output`, or the default.
    pub(super) fn format_name(&self, default: FormatName) -> FormatName {
        let extension =
            self.args.output.as_deref().and_then(Path::extension).and_then(|end| end.to_str());
        self.args.format.or_else(|| FormatName::from_str(extension?, true).ok()).unwrap_or(default)
    }

    fn format(&self, default: FormatName) -> Result<Format, Failure> {
        match self.format_name(default) {
            FormatName::Text => Ok(Format::Text),
            FormatName::Json => Ok(Format::Json),
            FormatName::Mata => Ok(Format::Mata),
            FormatName::Jff => Ok(Format::Jflap),
            FormatName::Timbuk => Ok(Format::Timbuk),
            FormatName::Dot | FormatName::Svg => {
                Err(Failure::new("pictures are made by `lang draw`"))
            }
        }
    }

    /// What `--to` means beside the other options.
    pub(super) fn form_and_format(&self, to: Form) -> Result<(lang::Form, Format), Failure> {
        let format = match to {
            Form::Regex | Form::Textbook | Form::Code => Format::Text,
            Form::Timbuk => self.format(FormatName::Timbuk)?,
            Form::Json => self.format(FormatName::Json)?,
            Form::Mata => self.format(FormatName::Mata)?,
            Form::Jff => self.format(FormatName::Jff)?,
            _ => self.format(FormatName::Text)?,
        };
        Ok((to.into(), format))
    }

    /// Moves the document to the file of `--output`, or else gives its text to be printed.
    pub(super) fn save(&self, document: &mut Option<Document>) -> Result<String, Failure> {
        if let Some(path) = &self.args.output {
            document.take().map_or(Ok(()), |document| path.save(document.text()))?;
        }
        Ok(document.as_ref().map_or("", Document::text).to_owned())
    }

    pub(super) fn deliver(
        &self,
        mut conversion: Conversion,
        args: &Against,
    ) -> Result<Reply, Failure> {
        // It is loaded first, so that --output cannot replace it.
        let other = args.against.as_ref().map(|operand| self.load(operand)).transpose()?;
        let text = self.save(&mut conversion.document)?;
        match other {
            Some(other) => {
                self.compare(Question::Equivalent, &[&conversion.language, &other], None, None)
            }
            None => Ok(Reply::of(&conversion).saying(text)),
        }
    }

    pub(super) fn convert(&self, args: &Convert) -> Result<Reply, Failure> {
        let language = self.load(&args.language)?;
        let (form, format) = self.form_and_format(args.to)?;
        let is_printed =
            self.args.output.is_none() && !self.task.common.json && args.against.against.is_none();
        if args.trace && is_printed && matches!(format, Format::Json | Format::Jflap) {
            return Err(Failure::new(
                "this format has no comments for the steps; write it with --output",
            ));
        }
        let trace = args.trace.then(|| self.lang.conversion_steps(&language, form)).transpose()?;
        Ok(self
            .deliver(self.lang.convert(&language, form, format)?, &args.against)?
            .after(trace, is_printed))
    }

    pub(super) fn learn(&self, path: &Path) -> Result<Reply, Failure> {
        let (sample, warnings) = Sample::read(files::open(path)?)?;
        warnings.iter().for_each(failure::warn);
        let format = self.format(FormatName::Text)?;
        self.smallest(self.lang.learn(&sample, format)?, format)
    }

    pub(super) fn min_nfa(&self, operand: &str, has_one_start: bool) -> Result<Reply, Failure> {
        let (language, format) = (self.load(operand)?, self.format(FormatName::Text)?);
        self.smallest(self.lang.min_nfa(&language, has_one_start, format)?, format)
    }

    /// The first line is a comment, so that the output is a file of our format.
    fn smallest(
        &self,
        mut finding: Finding<(), Conversion>,
        format: Format,
    ) -> Result<Reply, Failure> {
        let Some(conversion) = &mut finding.details else { return Ok(Reply::finding(&finding)) };
        let text = self.save(&mut conversion.document)?;
        let has_remark = self.args.output.is_some() || format == Format::Text;
        let remark = if has_remark { format!("# {}\n", finding.meaning) } else { String::new() };
        Ok(Reply::finding(&finding).saying_only(remark + &text))
    }
}
