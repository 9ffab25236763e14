//! Listing and counting the words of a language.

use serde::Serialize;

use super::{Lang, quoted};
use crate::automata::grammar::Binary;
use crate::automata::{Class, Kind, Language, Letters, Word};
use crate::command::tally::{Items, List};
use crate::command::{Error, Listing, Tally};
use crate::query::Count;

/// How many words are listed if neither a number nor a bound is given.
const DEFAULT_WORDS: usize = 20;
/// The longest word to count, or to try on a machine, if no bound is given.
const DEFAULT_LENGTH: usize = 10;
/// So many words on which a machine runs on are left out of a list.
const MAX_UNDECIDED: usize = 100;
/// Where every word is tried, each symbol counts as this many states against the limit on size.
const STATES_PER_SYMBOL: usize = 100;

/// The first words of a language.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Words {
    /// Those that were listed.
    #[serde(flatten)]
    pub listed: Tally<Word>,
    /// Whether there may be others within the bound.
    pub more: bool,
}

/// How many words a language has of each length.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct WordCounts {
    /// From length 0 on.
    pub counts: Vec<Count>,
}

impl Lang {
    /// Lists at `most` so many words, the shortest first; by default 20, or all up to the bound.
    ///
    /// # Errors
    /// If a machine needs more steps for over 100 words, each of which draws a warning; or at a limit.
    pub fn words(
        &self,
        language: &Language,
        most: Option<usize>,
        listing: Listing<'_, Word>,
    ) -> Result<Words, Error> {
        let most = most.unwrap_or(if self.bound.is_some() { usize::MAX } else { DEFAULT_WORDS });
        let (mut list, mut room, mut is_whole) = (List::new(listing), most, true);
        let mut skipped = 0;
        let mut skip = |what: String| {
            skipped += 1;
            if skipped > MAX_UNDECIDED {
                return Err(Error::unsuited(format!(
                    "{what}, as are {MAX_UNDECIDED} others; raise --steps"
                )));
            }
            self.warn(format!("{what}, and is left out; raise --steps"));
            Ok(())
        };
        // One word beyond those that are wanted shows that there are more.
        let is_exhaustive = self.for_each_word(
            language,
            self.bound,
            most.saturating_add(1),
            &mut |word| {
                is_whole = room > 0 && list.push(word);
                room = room.saturating_sub(1);
                is_whole
            },
            &mut skip,
        )?;
        let listed = self.context.count(|_| Ok(list.finish(Items::Words, Ok(()))))?;
        Ok(Words { listed, more: !is_whole || !is_exhaustive || skipped > 0 })
    }

    /// Counts the words of each length up to the bound, by default 10.
    ///
    /// # Errors
    /// If a machine needs more steps for some word, or at a limit.
    pub fn count_words(&self, language: &Language) -> Result<WordCounts, Error> {
        let longest = self.bound.unwrap_or(DEFAULT_LENGTH);
        if let Some(nfa) = language.to_nfa_over(&self.alphabet_of(&[language]), &self.limits)? {
            return Ok(WordCounts { counts: nfa.count_words(longest, &self.limits)? });
        }
        self.limits.admit(longest)?;
        let mut counts = vec![0_u64; longest + 1];
        self.for_each_word(
            language,
            Some(longest),
            usize::MAX,
            &mut |word| {
                counts[word.len()] += 1;
                true
            },
            &mut |what| Err(Error::unsuited(what + "; raise --steps")),
        )?;
        Ok(WordCounts { counts: counts.into_iter().map(|count| Count(count.into())).collect() })
    }

    /// Shows `visit` the words in order, of which it wants at most `most`. False if it kept to a
    /// bound of its own.
    fn for_each_word(
        &self,
        language: &Language,
        bound: Option<usize>,
        most: usize,
        visit: &mut dyn FnMut(Word) -> bool,
        on_undecided: &mut dyn FnMut(String) -> Result<(), Error>,
    ) -> Result<bool, Error> {
        let (limits, longest) = (&self.limits, bound.unwrap_or(usize::MAX));
        let alphabet = self.alphabet_of(&[language]);
        if let Some(nfa) = language.to_nfa_over(&alphabet, limits)? {
            nfa.for_each_word(longest, limits, visit)?;
        } else if let Kind::Post(system) = &language.0 {
            let (words, is_complete) =
                system.words(bound.unwrap_or(DEFAULT_LENGTH), self.steps, limits)?;
            if !is_complete {
                on_undecided(
                    "any word whose derivation is longer than the search went is undecided"
                        .to_owned(),
                )?;
            }
            _ = words
                .into_iter()
                .filter(|word| word.iter().all(|symbol| alphabet.contains(symbol)))
                .all(visit);
            return Ok(bound.is_some());
        } else if matches!(language.0, Kind::Machine(_) | Kind::Rewriting(_) | Kind::Stores(_)) {
            self.try_each_word(
                language,
                &alphabet,
                bound.unwrap_or(DEFAULT_LENGTH),
                visit,
                on_undecided,
            )?;
            return Ok(bound.is_some());
        } else {
            let grammar = self.grammar(&*self.resolved(language)?)?;
            Binary::new(&grammar).for_each_length(longest, most, limits, |words| {
                words.into_iter().all(&mut *visit)
            })?;
        }
        Ok(true)
    }

    fn try_each_word(
        &self,
        language: &Language,
        alphabet: &Class,
        longest: usize,
        visit: &mut dyn FnMut(Word) -> bool,
        on_undecided: &mut dyn FnMut(String) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let mut symbols = Vec::new();
        for symbol in alphabet.symbols() {
            self.limits.admit(STATES_PER_SYMBOL * symbols.len())?;
            symbols.push(Class::of(&symbol));
        }
        let (letters, _) =
            Letters::new(alphabet, &symbols.iter().collect::<Vec<_>>(), &self.limits)?;
        for word in (0..=longest).flat_map(|length| letters.words(length)) {
            self.limits.check()?;
            let is_accepted = language.accepts(&word, self.steps, &self.limits)?;
            if is_accepted.is_none() {
                on_undecided(format!("{} is undecided after {} steps", quoted(&word), self.steps))?;
            }
            if is_accepted == Some(true) && !visit(word) {
                break;
            }
        }
        Ok(())
    }
}
