//! The requests about the lengths of words, and how often symbols occur in them.

use serde::Serialize;

use super::decide::{Counterexample, denial};
use super::{Compared, Form, Lang, Operation, quoted};
use crate::automata::parikh::{Lengths, LinearSet, MAX_SYMBOLS, ParikhImage};
use crate::automata::{Format, Grammar, Language, Word};
use crate::command::{Error, Finding, Method};
use crate::reduce::{Constraint, Counted, MAX_COUNTED_LENGTH, Question};

impl Serialize for Lengths {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serde_json::json!({ "threshold": self.threshold, "period": self.period, "first": self.first }).serialize(serializer)
    }
}

impl Serialize for ParikhImage {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let set = |set: &LinearSet| serde_json::json!({ "base": set.base, "periods": set.periods });
        let symbols: Vec<_> = self.symbols.iter().map(ToString::to_string).collect();
        serde_json::json!({ "symbols": symbols, "sets": self.sets.iter().map(set).collect::<Vec<_>>() }).serialize(serializer)
    }
}

impl Lang {
    /// A grammar of it with few rules.
    fn small_grammar(&self, language: &Language) -> Result<Grammar, Error> {
        let language = &*self.resolved(language)?;
        if !language.has_regular_form() {
            return self.grammar(language);
        }
        let nfa = self.nfa(language)?;
        let dfa = super::info::affordable(
            nfa.minimize(&self.limits.at_most_states(2 * nfa.state_count())),
        )?;
        Ok(Grammar::of_automaton(&dfa.unwrap_or(nfa).trim(&self.limits)?))
    }

    /// The lengths of its words.
    ///
    /// # Errors
    /// If it is not context-free, or at a limit.
    pub fn lengths(&self, language: &Language) -> Result<Lengths, Error> {
        if language.has_regular_form() {
            return Ok(self.nfa(language)?.lengths(&self.limits)?);
        }
        Ok(self.small_grammar(language)?.lengths(&self.limits)?)
    }

    /// How often each symbol occurs in its words.
    ///
    /// # Errors
    /// If it is not context-free, has too many symbols, or at a limit.
    pub fn parikh_image(&self, language: &Language) -> Result<ParikhImage, Error> {
        let (mut grammar, alphabet) =
            (self.small_grammar(language)?, self.alphabet_of(&[language]));
        if alphabet.symbols().nth(MAX_SYMBOLS).is_some() {
            return Err(Error::unsuited(format!(
                "up to {MAX_SYMBOLS} symbols are counted; give an --alphabet"
            )));
        }
        // A symbol that no word has is counted all the same.
        grammar.vocabulary.terminal(alphabet);
        Ok(grammar.parikh_image(&self.limits)?)
    }

    /// Have the languages no common word whose letter counts meet the constraint? The witness is a shortest.
    ///
    /// # Errors
    /// If the constraint is malformed or counts an unknown symbol, or the languages are not all regular but for
    /// one that is context-free.
    pub fn is_empty_with_counts(
        &self,
        languages: &[&Language],
        constraint: &str,
    ) -> Result<Finding<Word, Compared>, Error> {
        let (constraint, alphabet) = (Constraint::parse(constraint)?, self.alphabet_of(languages));
        if let Some(symbol) = constraint.symbols().find(|symbol| !alphabet.contains(symbol)) {
            return Err(Error::unsuited(format!("--counts: `{symbol}` is not in the alphabet")));
        }
        self.ask(|| {
            let grammar = match languages {
                [only] => self.small_grammar(only)?,
                _ => self.small_grammar(
                    &self
                        .operate(&Operation::Intersection, languages, Form::Trim, Format::Text)?
                        .language,
                )?,
            };
            let finding =
                match constraint.shortest_word(&grammar, self.context.seed, &self.limits)? {
                    Counted::Word(word) => {
                        let accepted_by = vec![true; languages.len()];
                        let meaning = format!(
                            "{} {}, and has such counts",
                            quoted(&word),
                            denial(Question::Empty, &accepted_by)
                        );
                        let counterexample = Some(Counterexample { accepted_by, shortest: true });
                        Finding::decided(false, meaning)
                            .by(Method::Sat)
                            .shown_by(word)
                            .verifiable()
                            .with(Compared { counterexample, certificate: None })
                    }
                    Counted::Empty => {
                        Finding::decided(true, "no word has such counts").by(Method::Explicit)
                    }
                    Counted::NoShortWord => {
                        let reason = format!(
                            "no word of up to {MAX_COUNTED_LENGTH} symbols has such counts"
                        );
                        Finding::at_bound(MAX_COUNTED_LENGTH, reason).by(Method::Sat)
                    }
                };
            Ok(finding)
        })
    }
}
