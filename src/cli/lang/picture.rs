//! `lang draw`: state diagrams and parse trees.

use clap::Args;

use super::Session;
use super::transform::FormatName;
use crate::cli::failure::Failure;
use crate::cli::reply::Reply;
use crate::command::lang::{Document, Picture};

/// Draw an automaton or a parse tree as DOT, or as SVG with --format svg or --output NAME.svg
#[derive(Args)]
#[command(after_help = "Example:\n  clausal lang draw 'tb:(a + b)*abb' --word babb -o run.svg")]
#[group(skip)]
pub(super) struct Draw {
    /// A file, or a pattern after re:, js:, py: or tb:
    language: String,
    /// Highlight an accepting run on this word, or on as much as can be read; for a grammar, draw its tree
    #[arg(long)]
    word: Option<String>,
    /// Draw the dead state too
    #[arg(long)]
    dead_state: bool,
}

/// It has no field once the picture has gone to a file.
#[derive(serde::Serialize)]
struct Drawn {
    #[serde(flatten)]
    document: Option<Document>,
}

impl Session<'_> {
    pub(super) fn draw(&self, args: &Draw) -> Result<Reply, Failure> {
        let picture = match self.format_name(FormatName::Dot) {
            FormatName::Dot => Picture::Dot,
            FormatName::Svg => Picture::Svg,
            _ => return Err(Failure::new("a picture's format is dot or svg")),
        };
        let language = self.load(&args.language)?;
        let word = args.word.as_ref().map(|text| self.lang.word(&language, text)).transpose()?;
        let mut lang = self.lang.clone();
        lang.draws_dead_state = args.dead_state;
        let mut document = Some(lang.draw(&language, word.as_ref(), picture)?);
        let text = self.save(&mut document)?;
        Ok(Reply::of(&Drawn { document }).saying(text))
    }
}
