//! `lang words`: listing and counting.

use clap::Args;

use super::{Session, quoted, to_json};
use crate::automata::grammar::Binary;
use crate::automata::{Class, Kind, Language, Letters, Word};
use crate::cli::failure::Failure;
use crate::cli::reply::{Listing, Reply};

/// The longest word to count, or to try on a machine, if no bound is given.
const DEFAULT_LENGTH: usize = 10;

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

impl Session<'_> {
    pub(super) fn words(&self, args: &Words) -> Result<Reply, Failure> {
        let language = self.load(&args.language)?;
        let alphabet = self.alphabet(std::slice::from_ref(&language))?;
        if args.count {
            let counts = self.counts(&language, &alphabet)?;
            let lines = counts
                .iter()
                .enumerate()
                .map(|(length, count)| format!("length {length}: {count}\n"));
            return Ok(lines.fold(Reply::plain(""), Reply::saying).with("counts", counts));
        }
        let most = args.limit.unwrap_or(if self.args.bound.is_some() { usize::MAX } else { 20 });
        let (mut listing, mut is_whole, mut room) =
            (Listing::new(&self.context.common), true, most);
        let is_exhaustive = self.for_each_word(
            &language,
            &alphabet,
            self.args.bound,
            most.saturating_add(1),
            |word| {
                is_whole = room > 0 && listing.push(|| quoted(&word) + "\n", || to_json(&word));
                room = room.saturating_sub(1);
                is_whole
            },
        )?;
        let has_more = !is_whole || !is_exhaustive;
        Ok(listing
            .finish("words", Ok(()))
            .saying_only(if has_more { "...\n" } else { "" })
            .with("more", has_more))
    }

    fn counts(&self, language: &Language, alphabet: &Class) -> Result<Vec<String>, Failure> {
        let longest = self.args.bound.unwrap_or(DEFAULT_LENGTH);
        if let Some(nfa) = language.to_nfa_over(alphabet, &self.limits)? {
            return Ok(nfa
                .count_words(longest, &self.limits)?
                .iter()
                .map(ToString::to_string)
                .collect());
        }
        self.limits.admit(longest)?;
        let mut counts = vec![0_u64; longest + 1];
        self.for_each_word(language, alphabet, Some(longest), usize::MAX, |word| {
            counts[word.len()] += 1;
            true
        })?;
        Ok(counts.iter().map(u64::to_string).collect())
    }

    /// Shows `visit` the words in order, of which it wants at most `most`. False if it kept to a
    /// bound of its own.
    fn for_each_word(
        &self,
        language: &Language,
        alphabet: &Class,
        bound: Option<usize>,
        most: usize,
        mut visit: impl FnMut(Word) -> bool,
    ) -> Result<bool, Failure> {
        let (limits, longest) = (&self.limits, bound.unwrap_or(usize::MAX));
        if let Some(nfa) = language.to_nfa_over(alphabet, limits)? {
            return Ok(nfa.for_each_word(longest, limits, visit).map(|()| true)?);
        } else if !matches!(language.0, Kind::Machine(_) | Kind::Rewriting(_)) {
            let grammar = self.grammar(language)?;
            return Ok(Binary::new(&grammar)
                .for_each_length(longest, most, limits, |words| words.into_iter().all(&mut visit))
                .map(|()| true)?);
        }
        let symbols = alphabet
            .symbols()
            .enumerate()
            .map(|(count, symbol)| limits.admit(100 * count).map(|()| Class::of(&symbol)));
        let (letters, _) = Letters::new(
            alphabet,
            &symbols.collect::<Result<Vec<_>, _>>()?.iter().collect::<Vec<_>>(),
            limits,
        )?;
        for word in (0..=bound.unwrap_or(DEFAULT_LENGTH)).flat_map(|length| letters.words(length)) {
            limits.check()?;
            let complaint = || {
                Failure::new(format!(
                    "{} is undecided after {} steps; raise --steps",
                    quoted(&word),
                    self.args.steps
                ))
            };
            if language.accepts(&word, self.args.steps, limits)?.ok_or_else(complaint)?
                && !visit(word)
            {
                break;
            }
        }
        Ok(bound.is_some())
    }
}
