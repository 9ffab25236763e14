//! `clausal lang`: questions about automata, regexes and grammars, and their transformations.
//!
//! Kinds mix freely. Each request picks the strongest method that its operands allow.

mod assignment;
mod class;
mod convert;
mod counts;
mod decide;
mod draw;
mod feedback;
mod grade;
mod info;
mod member;
mod operate;
mod profile;
mod search;
mod steps;
mod translate;
mod trees;
mod words;

use std::borrow::Cow;
use std::path::Path;

pub use assignment::{Assignment, Exercise};
pub use class::{Answer, Gradebook, Student};
pub use convert::{Conversion, Document, Form};
pub use decide::{Compared, Counterexample, Flaw, Infinite, ResetState};
pub use draw::Picture;
pub use grade::{Grade, Mark, Marks, submissions_at};
pub use info::{Describe, Description, Distinction, RegularInfo};
pub use member::{Explanation, StackStep};
pub use operate::Operation;
pub use profile::{
    Chomsky, Extent, GrammarInfo, LlConflict, MachineInfo, PostInfo, PushdownInfo, RewritingInfo,
    StoreInfo,
};
pub use search::{Tiles, Trees};
pub use steps::Parser;
pub use translate::{Output, TransducerInfo};
pub use trees::TreeInfo;
pub use words::{WordCounts, Words};

use super::{Context, Error, Finding};
use crate::automata::turing::code;
use crate::automata::{Class, Grammar, Kind, Language, Machine, Nfa, Reading, Word};
use crate::input::{Diagnostic, Source, Text};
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
    /// Whether a picture has the dead state of a finite automaton.
    pub draws_dead_state: bool,
    /// The variable that each context-free grammar starts from; by default, that of its file.
    pub start: Option<String>,
    /// Whether a Turing machine of JFLAP that has no final state accepts by halting. In JFLAP it accepts nothing.
    pub accepts_by_halting: bool,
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
        Self {
            alphabet: None,
            bound,
            engine,
            steps,
            reading,
            draws_dead_state: false,
            start: None,
            accepts_by_halting: false,
            context: context.clone(),
            limits,
        }
    }

    /// Reads a pattern after `re:`, `js:`, `py:` or `tb:`, a machine's bits after `code:`, or else the file at that path. Warnings go to
    /// the context.
    ///
    /// # Errors
    /// If it cannot be read.
    pub fn load(&self, operand: &str) -> Result<Language, Error> {
        Ok(self.context.heed(self.read(operand)?))
    }

    /// The same for the content of a file.
    ///
    /// # Errors
    /// If it cannot be read.
    pub fn load_from(&self, source: Source<'_>) -> Result<Language, Error> {
        Ok(self.context.heed(self.read_source(source)?))
    }

    fn read(&self, operand: &str) -> Result<(Language, Vec<Diagnostic>), Error> {
        if let Some(pattern) = Language::inline(operand, self.reading) {
            return Ok(pattern?);
        }
        if operand.starts_with(code::PREFIX) {
            let text = &Text { name: "<code>".to_owned(), content: operand.to_owned() };
            let machine = Machine::from_code(
                text,
                &text.content[code::PREFIX.len()..],
                self.alphabet.as_ref(),
            )?;
            return Ok((machine.into(), Vec::new()));
        }
        let path = Path::new(operand);
        let may_be_pattern = path.extension().is_none() || operand.contains(['*', '(', '[', '+']);
        let source = Source::open(path).map_err(|error| {
            if may_be_pattern {
                Error::unsuited(format!(
                    "{error}; a pattern starts with `re:`, `js:`, `py:` or `tb:`"
                ))
            } else {
                error.into()
            }
        })?;
        self.read_source(source)
    }

    fn read_source(&self, source: Source<'_>) -> Result<(Language, Vec<Diagnostic>), Error> {
        let operand = &source.name().to_owned();
        let (mut language, mut warnings) = Language::read(source, self.reading)?;
        if let Kind::Machine(machine) = &mut language.0
            && std::mem::take(&mut machine.lacks_final_state)
            && !self.accepts_by_halting
        {
            machine.accepts_by_halting = false;
            let message =
                "no state is final, so as in JFLAP nothing is accepted; see --accept-by halting";
            warnings.push(Diagnostic::about_file(operand, message).into_warning());
        }
        if let (Kind::Grammar(grammar), Some(name)) = (&mut language.0, &self.start) {
            let missing = || {
                Diagnostic::about_file(operand, format!("there is no rule `{name}` to start from"))
            };
            *grammar = grammar.starting_at(name).ok_or_else(missing)?;
        }
        Ok((language, warnings))
    }

    /// Reads a word for the language: its characters, or if some symbols are longer, those. For a grammar with
    /// tokens, it may also be a text that is cut into them. For a tree automaton it is a term.
    ///
    /// # Errors
    /// If a term is malformed, or at a limit.
    pub fn word(&self, language: &Language, text: &str) -> Result<Word, Error> {
        let alphabet = self.alphabet_of(&[language]);
        match &language.0 {
            Kind::Grammar(grammar) => Ok(grammar.word(text, &alphabet, &self.limits)?),
            Kind::Trees(automaton) => Ok(trees::spelled(&automaton.term(text)?)),
            _ => Ok(alphabet.word(text)),
        }
    }

    /// The language without precedence, but with just the words that precedence leaves it. If that takes too
    /// many rules, there is a warning.
    fn resolved<'a>(&self, language: &'a Language) -> Result<Cow<'a, Language>, Error> {
        let Kind::Grammar(grammar) = &language.0 else { return Ok(Cow::Borrowed(language)) };
        if !grammar.may_lose_words() {
            return Ok(Cow::Borrowed(language));
        }
        let resolved = info::affordable(grammar.resolved(&self.limits))?.unwrap_or_else(|| {
            self.warn("the grammar is too large to apply its precedence here, so words that only that rules out are in it");
            grammar.without_precedence()
        });
        Ok(Cow::Owned(resolved.into()))
    }

    /// The languages, made fit to be compared: beside one whose words are characters, a grammar whose tokens are
    /// made of those characters is spelled out.
    fn aligned<'a>(&self, languages: &[&'a Language]) -> Result<Vec<Cow<'a, Language>>, Error> {
        let has_tokens = |language: &Language| matches!(&language.0, Kind::Grammar(grammar) if grammar.has_tokens());
        let others = languages
            .iter()
            .filter(|language| !has_tokens(language))
            .map(|language| language.alphabet());
        let characters = Class::any_of(others.filter(Class::is_textual));
        let align = |&language: &&'a Language| {
            let language = self.resolved(language)?;
            let Kind::Grammar(grammar) = &language.0 else { return Ok(language) };
            if self.reading.terminals.is_some()
                || !grammar.has_tokens()
                || grammar.has_modes()
                || characters.is_empty()
            {
                return Ok(language);
            }
            let spelled = grammar.spelled_out(&self.limits)?;
            let gained = spelled.vocabulary.alphabet().difference(&grammar.vocabulary.alphabet());
            if !gained.is_empty() && gained.intersection(&characters).is_empty() {
                return Ok(language);
            }
            self.warn("a grammar's tokens are spelled out, since another language has characters; --terminals chooses");
            Ok(Cow::Owned(spelled.into()))
        };
        languages.iter().map(align).collect()
    }

    fn warn(&self, message: impl Into<String>) {
        self.context.warn(&Diagnostic::about_file("lang", message).into_warning());
    }

    fn ask<W, D>(
        &self,
        question: impl FnOnce() -> Result<Finding<W, D>, Error>,
    ) -> Result<Finding<W, D>, Error> {
        ask(&self.context, |_| question())
    }

    fn alphabet_of(&self, languages: &[&Language]) -> Class {
        // Beside a language of another kind, what a machine only works with is no input.
        let is_mixed = languages.iter().any(|language| language.machine().is_none());
        let of = |language: &&Language| {
            language
                .machine()
                .filter(|_| is_mixed)
                .map_or_else(|| language.alphabet(), Machine::likely_inputs)
        };
        let own = || Class::any_of(languages.iter().map(of));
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

    /// A grammar as its file has it, with its precedence and whatever the alphabet.
    fn written_grammar<'a>(&self, language: &'a Language) -> Result<Cow<'a, Grammar>, Error> {
        match &language.0 {
            Kind::Grammar(grammar) => Ok(Cow::Borrowed(grammar)),
            _ => self.grammar(language).map(Cow::Owned),
        }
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
        if language.tree_automaton().is_some() {
            return Err(Error::unsuited("this takes a language of words, and no tree automaton"));
        }
        let grammar = language.to_grammar(&self.limits)?;
        Ok(grammar.ok_or_else(|| Error::unsuited(complaint))?.over(&alphabet))
    }
}
