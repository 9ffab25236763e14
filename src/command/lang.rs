//! `clausal lang`: questions about automata, regexes and grammars, and their transformations.
//!
//! Kinds mix freely. Each request picks the strongest method that its operands allow.

mod convert;
mod decide;
mod draw;
mod grade;
mod info;
mod member;
mod operate;
mod profile;
mod search;
mod words;

use std::path::Path;

pub use convert::{Conversion, Document, Form};
pub use decide::{Compared, Counterexample, Flaw, Infinite, ResetState};
pub use draw::Picture;
pub use grade::{Grade, Mark, Marks, submissions_at};
pub use info::{Describe, Description, Distinction, RegularInfo};
pub use member::{Explanation, StackStep};
pub use operate::Operation;
pub use profile::{
    Chomsky, Extent, GrammarInfo, LlConflict, MachineInfo, PushdownInfo, RewritingInfo,
};
pub use search::{Tiles, Trees};
pub use words::{WordCounts, Words};

use super::{Context, Error, Finding};
use crate::automata::{Class, Grammar, Kind, Language, Nfa, Reading, Word};
use crate::input::Source;
use crate::limits::{Limits, Stop};
use crate::reduce::{Engine, Search};

/// The options that requests about languages share; its methods are the requests.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Lang {
    /// The symbols; by default, those of the operands together.
    pub alphabet: Option<Class>,
    /// The longest word to try, count or list; by default 12 where a question is undecidable.
    pub bound: Option<usize>,
    /// Which methods to use.
    pub engine: Engine,
    /// The most steps of a Turing machine, or of an unrestricted grammar, on one word.
    pub steps: u64,
    /// How to read what a file leaves open.
    pub reading: Reading,
    context: Context,
    /// Those of the context, under which refutations are checked if that is wanted.
    limits: Limits,
}

/// In quotes, so that an empty word and spaces can be seen.
pub(crate) fn quoted(word: &Word) -> String {
    format!("\"{}\"", word.to_string().escape_debug()).replace("\\'", "'")
}

/// The answer when a limit ends work on automata, which no one engine can be credited with.
pub(crate) fn stopped<W, D>(stop: Stop) -> Finding<W, D> {
    let finding = match stop {
        Stop::Size => Finding::undecided("a construction grew too large; raise --max-states"),
        _ => Finding::stopped(stop),
    };
    Finding { stopped: Some(stop), engine: None, ..finding }
}

/// [`Context::ask`], for a question about automata.
pub(super) fn ask<W, D>(
    context: &Context,
    question: impl FnOnce(&Limits) -> Result<Finding<W, D>, Error>,
) -> Result<Finding<W, D>, Error> {
    context.ask(|limits| match question(limits) {
        Err(Error::Stopped(stop)) => Ok(stopped(stop)),
        other => other,
    })
}

impl Lang {
    /// With the default options.
    #[must_use]
    pub fn new(context: &Context) -> Self {
        let Search { engine, bound, steps, .. } = Search::default();
        let (reading, limits) = (Reading::default(), context.verifying_limits());
        Self { alphabet: None, bound, engine, steps, reading, context: context.clone(), limits }
    }

    /// Reads `re:PATTERN` in everyday syntax, `tb:PATTERN` in textbook syntax, or else the file at that
    /// path. Warnings go to the context.
    ///
    /// # Errors
    /// If it cannot be read.
    pub fn load(&self, operand: &str) -> Result<Language, Error> {
        if let Some(pattern) = Language::inline(operand, self.reading) {
            return Ok(pattern?);
        }
        let path = Path::new(operand);
        let may_be_pattern = path.extension().is_none() || operand.contains(['*', '(', '[', '+']);
        let source = Source::open(path).map_err(|error| {
            if may_be_pattern {
                Error::unsuited(format!("{error}; a pattern starts with `re:` or `tb:`"))
            } else {
                error.into()
            }
        })?;
        let (language, warnings) = Language::read(source, self.reading)?;
        warnings.iter().for_each(|warning| self.context.warn(warning));
        Ok(language)
    }

    /// Reads a word for the language: its characters, or if some symbols are longer, its words.
    #[must_use]
    pub fn word(&self, language: &Language, text: &str) -> Word {
        self.alphabet_of(&[language]).word(text)
    }

    fn ask<W, D>(
        &self,
        question: impl FnOnce() -> Result<Finding<W, D>, Error>,
    ) -> Result<Finding<W, D>, Error> {
        ask(&self.context, |_| question())
    }

    fn alphabet_of(&self, languages: &[&Language]) -> Class {
        let own = || Class::any_of(languages.iter().map(|language| language.alphabet()));
        self.alphabet.clone().unwrap_or_else(own)
    }

    fn search(&self) -> Search {
        Search {
            engine: self.engine,
            bound: self.bound,
            seed: self.context.seed,
            steps: self.steps,
        }
    }

    fn nfa_over(&self, language: &Language, alphabet: &Class) -> Result<Nfa, Error> {
        let complaint =
            "this takes a finite automaton, a regex, or a left- or right-linear grammar";
        language.to_nfa_over(alphabet, &self.limits)?.ok_or_else(|| Error::unsuited(complaint))
    }

    fn nfa(&self, language: &Language) -> Result<Nfa, Error> {
        self.nfa_over(language, &self.alphabet_of(&[language]))
    }

    /// The languages as automata over one alphabet.
    fn automata(&self, languages: &[&Language]) -> Result<Vec<Nfa>, Error> {
        let alphabet = self.alphabet_of(languages);
        languages.iter().map(|language| self.nfa_over(language, &alphabet)).collect()
    }

    fn grammar(&self, language: &Language) -> Result<Grammar, Error> {
        let alphabet = self.alphabet_of(&[language]);
        if !matches!(language.0, Kind::Grammar(_))
            && let Some(nfa) = language.to_nfa_over(&alphabet, &self.limits)?
        {
            return Ok(Grammar::of_automaton(&nfa));
        }
        let complaint =
            "this takes a context-free language, and so no Turing machine or wider grammar";
        let grammar = language.to_grammar(&self.limits)?;
        Ok(grammar.ok_or_else(|| Error::unsuited(complaint))?.over(&alphabet))
    }
}
