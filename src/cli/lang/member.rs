//! `lang accepts`: whether a language has a word, and the run or derivation that shows it.

use clap::{Args, ValueEnum};

use super::Session;
use crate::automata::Word;
use crate::cli::failure::Failure;
use crate::cli::reply::Reply;
use crate::command::lang::{Explanation, Parser, StackStep, quoted};

/// A longer word gets no tree, derivation or count unless they are asked for.
const MAX_EXPLAINED: usize = 60;

/// Is the word in the language?
#[derive(Args)]
#[command(after_help = "Example:\n  clausal lang accepts 're:a+b' aab")]
#[group(skip)]
pub(super) struct Accepts {
    /// A file, or a pattern after re:, js:, py: or tb:
    language: String,
    /// Characters, or symbols with spaces between them; for a tree automaton, a term
    #[arg(allow_hyphen_values = true)]
    word: String,
    /// Give a grammar's tree, derivation and number of trees even for a word of over 60 symbols
    #[arg(long)]
    explain: bool,
    /// Show the steps: an automaton's sets of states, or a parser's table
    #[arg(long)]
    trace: bool,
    /// Parse by this method
    #[arg(long, value_enum)]
    parser: Option<ParserName>,
}

#[derive(Clone, Copy, ValueEnum)]
enum ParserName {
    /// Show the CYK table
    Cyk,
    /// Show the LL(1) table, and its moves
    Ll1,
    /// Bracket each operation as %left, %right and %nonassoc say; with --trace, show the shifts and reductions
    Precedence,
}

fn derivation_text(forms: &[Vec<String>]) -> String {
    let line = |(step, form): (usize, &Vec<String>)| {
        let arrow = if step == 0 { "  " } else { "=>" };
        format!("{arrow} {}", if form.is_empty() { "ε".to_owned() } else { form.join(" ") })
    };
    forms.iter().enumerate().map(line).collect::<Vec<_>>().join("\n")
}

fn explanation_text(explanation: &Explanation, word: &Word) -> String {
    let step = |StackStep { state, read, stack }: &StackStep| {
        let rest = word[*read..].iter().cloned().collect();
        format!("{state}  {}  [{}]", quoted(&rest), stack.join(" "))
    };
    match explanation {
        Explanation::Run { run: Some(run) } => run.join(" -> "),
        Explanation::StackRun { run: Some(run) } if word.len() <= MAX_EXPLAINED => {
            run.iter().map(step).collect::<Vec<_>>().join("\n")
        }
        Explanation::Parse { tree: Some(tree), derivation: Some(forms), .. } => {
            format!("{}\n{}", tree.to_string().trim_end_matches('\n'), derivation_text(forms))
        }
        Explanation::Root { states } => format!(
            "its root can have: {}",
            if states.is_empty() { "no state".to_owned() } else { states.join(" ") }
        ),
        Explanation::Derivation { derivation, .. } => derivation_text(derivation),
        _ => String::new(),
    }
}

impl Session<'_> {
    pub(super) fn translate(&self, operand: &str, word: &str) -> Result<Reply, Failure> {
        let machine = self.load(operand)?;
        let finding = self.lang.run(&machine, &self.lang.word(&machine, word)?)?;
        let run = finding.details.as_ref().map(|output| output.run.join(" -> "));
        Ok(self.task.detail(Reply::finding(&finding), &run.unwrap_or_default()))
    }

    pub(super) fn accepts(&self, args: &Accepts) -> Result<Reply, Failure> {
        let language = self.load(&args.language)?;
        let word = self.lang.word(&language, &args.word)?;
        let parser = args.parser.map(|name| match name {
            ParserName::Cyk => Parser::Cyk,
            ParserName::Ll1 => Parser::Ll1,
            ParserName::Precedence => Parser::Precedence,
        });
        let finding = if parser == Some(Parser::Precedence) {
            self.lang.bracket(&language, &word)?
        } else {
            self.lang.accepts(&language, &word, args.explain || word.len() <= MAX_EXPLAINED)?
        };
        let text = finding.details.as_ref().map(|explanation| explanation_text(explanation, &word));
        let trace = (args.trace || matches!(parser, Some(Parser::Cyk | Parser::Ll1)))
            .then(|| self.lang.membership_steps(&language, &word, parser));
        Ok(self
            .task
            .detail(Reply::finding(&finding), &text.unwrap_or_default())
            .after(trace.transpose()?, false))
    }
}
