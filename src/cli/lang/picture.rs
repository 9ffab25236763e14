//! `lang draw`: state diagrams and parse trees.

use clap::Args;

use super::transform::FormatName;
use super::{Session, quoted};
use crate::automata::{Kind, Language};
use crate::cli::failure::Failure;
use crate::cli::reply::Reply;

const MAX_SVG_STATES: usize = 150;

/// Draw an automaton or a parse tree as DOT, or as SVG with --format svg or --output NAME.svg
#[derive(Args)]
#[command(after_help = "Example:\n  clausal lang draw 'tb:(a + b)*abb' --word babb -o run.svg")]
#[group(skip)]
pub(super) struct Draw {
    language: String,
    /// Highlight an accepting run on this word, or on as much as can be read; for a grammar, draw its tree
    #[arg(long)]
    word: Option<String>,
}

impl Session<'_> {
    pub(super) fn draw(&self, args: &Draw) -> Result<Reply, Failure> {
        let is_svg = match self.format(FormatName::Dot) {
            FormatName::Dot => false,
            FormatName::Svg => true,
            _ => return Err(Failure::new("a picture's format is dot or svg")),
        };
        let (mut language, key) = (self.load(&args.language)?, if is_svg { "svg" } else { "dot" });
        let alphabet = self.alphabet(std::slice::from_ref(&language))?;
        let run = match (&language.0, args.word.as_ref().map(|text| alphabet.word(text))) {
            (Kind::Grammar(grammar), Some(word)) => {
                let parse = grammar.parse(&word, &self.limits)?;
                let tree = parse
                    .ok_or_else(|| Failure::new(format!("{} has no parse tree", quoted(&word))))?
                    .tree;
                return self.deliver(
                    Reply::plain(""),
                    key,
                    if is_svg { tree.to_svg() } else { tree.to_dot() },
                );
            }
            (Kind::Grammar(grammar), None) if grammar.to_nfa().is_none() => {
                return Err(Failure::new("give a --word, whose parse tree is drawn"));
            }
            (Kind::Pushdown(automaton), Some(word)) => {
                automaton.run(&word).into_iter().flatten().map(|step| step.0.to_owned()).collect()
            }
            (Kind::Machine(_), Some(_)) => {
                return Err(Failure::new(
                    "a run of a Turing machine is drawn by `tm run --output`",
                ));
            }
            (
                Kind::Machine(_) | Kind::Pushdown(_) | Kind::Alternating(_) | Kind::TwoWay(_),
                None,
            ) => Vec::new(),
            (_, word) => {
                let nfa = self.nfa(&language, &alphabet)?;
                let run = word.map(|word| nfa.longest_run(&word)).unwrap_or_default();
                language = Language::from(nfa);
                run
            }
        };
        let mut diagram = language.diagram().unwrap_or_default();
        if is_svg && diagram.state_count() > MAX_SVG_STATES {
            return Err(Failure::new(format!(
                "SVG is drawn for up to {MAX_SVG_STATES} states; use DOT and Graphviz"
            )));
        }
        diagram.highlight(&run);
        self.deliver(
            Reply::plain(""),
            key,
            if is_svg { diagram.to_svg() } else { diagram.to_dot() },
        )
    }
}
