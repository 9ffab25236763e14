//! `lang words`: listing and counting.

use clap::Args;

use super::Session;
use crate::automata::Word;
use crate::cli::failure::Failure;
use crate::cli::output::print_item;
use crate::cli::reply::Reply;
use crate::command::lang::quoted;

/// List the words, the shortest first, or count those of each length
#[derive(Args)]
#[command(after_help = "Example:\n  clausal lang words 'tb:(a + bb)*' --count --bound 8")]
#[group(skip)]
pub(super) struct Words {
    /// A file, or a pattern after re:, js:, py: or tb:
    language: String,
    /// List at most this many [default: 20, or all up to --bound]
    #[arg(long, value_name = "N")]
    limit: Option<usize>,
    /// Count the words of each length up to --bound [default: 10]
    #[arg(long)]
    count: bool,
}

impl Session<'_> {
    pub(super) fn words(&self, args: &Words) -> Result<Reply, Failure> {
        let language = self.load(&args.language)?;
        if args.count {
            let result = self.lang.count_words(&language)?;
            let lines = (0..)
                .zip(&result.counts)
                .map(|(length, count)| format!("length {length}: {count}"));
            return Ok(Reply::of(&result).lines(lines));
        }
        let mut print = |word: &Word| print_item(&(quoted(word) + "\n"));
        let words = self.lang.words(&language, args.limit, self.task.listing(&mut print))?;
        Ok(Reply::of(&words).verified(words.listed.verified).saying_only(if words.more {
            "...\n"
        } else {
            ""
        }))
    }
}
