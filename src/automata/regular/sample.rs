//! Labelled words, and the Abbadingo format: `COUNT ALPHABET_SIZE`, then `LABEL LENGTH SYMBOL...`.

use std::collections::BTreeMap;

use crate::automata::{Symbol, Word};
use crate::input::{Diagnostic, Source};
use crate::util::counted;

/// Words that an automaton is to accept, and words that it is to reject.
#[derive(Clone, Debug, Default)]
pub struct Sample(BTreeMap<Word, bool>);

impl Sample {
    /// No words.
    #[must_use]
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a word; false, with nothing changed, if it has the other label already.
    pub fn add(&mut self, word: Word, is_accepted: bool) -> bool {
        *self.0.entry(word).or_insert(is_accepted) == is_accepted
    }

    /// The words in order, each with whether it is to be accepted.
    pub fn iter(&self) -> impl Iterator<Item = (&Word, bool)> {
        self.0.iter().map(|(word, &label)| (word, label))
    }

    /// Reads an Abbadingo file, with a warning if its header miscounts. Words labelled -1 are left out.
    ///
    /// # Errors
    /// At a malformed line, or a word with both labels.
    pub fn read(source: Source<'_>) -> Result<(Self, Vec<Diagnostic>), Diagnostic> {
        let text = source.read_text()?;
        let is_gap = |c: char| c.is_whitespace() || matches!(c, ',' | ';' | '\x1A');
        let lines = text
            .content
            .lines()
            .map(|line| line.split(is_gap).filter(|word| !word.is_empty()).collect::<Vec<_>>());
        let mut lines =
            lines.filter(|words| words.first().is_some_and(|first| !first.starts_with('#')));
        let header =
            lines.next().ok_or_else(|| Diagnostic::about_file(&text.name, "the file is empty"))?;
        let declared = header[0].parse().ok().filter(|_| header.len() == 2);
        let declared = declared.ok_or_else(|| {
            text.error_in(header[0], "expected the header `WORDS SYMBOLS`, two numbers")
        })?;
        let (mut sample, mut found) = (Self::new(), 0);
        for words in lines {
            found += 1;
            let is_accepted = match words[..] {
                [_, length, ref symbols @ ..] if length.parse() != Ok(symbols.len()) => {
                    return Err(text.error_in(
                        length,
                        format!("this length is followed by {}", counted(symbols.len(), "symbol")),
                    ));
                }
                ["-1", _, ..] => continue,
                [label @ ("0" | "1"), _, ..] => label == "1",
                _ => {
                    return Err(text.error_in(
                        words[0],
                        "expected a label, 1 or 0, then a length and the symbols",
                    ));
                }
            };
            if !sample.add(words[2..].iter().map(|&word| Symbol::from(word)).collect(), is_accepted)
            {
                return Err(text.error_in(words[0], "this word was given the other label before"));
            }
        }
        Ok((
            sample,
            text.error_in(header[0], "").miscount("word", declared, found).into_iter().collect(),
        ))
    }
}
