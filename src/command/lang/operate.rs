//! The closure operations.

use super::{Conversion, Form, Lang};
use crate::automata::{Format, Grammar, Kind, Language, Nfa, Symbol, Word};
use crate::command::Error;
use crate::limits::Stop;

/// A way to make a language from others. Those of two or more work from left to right.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Operation {
    /// The words of any.
    Union,
    /// The words of all.
    Intersection,
    /// The words over the alphabet that the one lacks.
    Complement,
    /// The words of the first that the others lack.
    Difference,
    /// A word of each, in a row.
    Concat,
    /// Any number of words of the one, in a row.
    Star,
    /// The words of the one, backwards.
    Reverse,
    /// A word of each, interleaved in any way.
    Shuffle,
    /// The first, less a word of the second at the front.
    LeftQuotient,
    /// The first, less a word of the second at the end.
    RightQuotient,
    /// The words of the one, with these symbols replaced by these words.
    Image(Vec<(Symbol, Word)>),
    /// The words whose image is in the one.
    Preimage(Vec<(Symbol, Word)>),
    /// The words of the one, with these symbols replaced by any words of these languages.
    Substitute(Vec<(Symbol, Language)>),
}

impl Lang {
    /// Combines languages, and gives the result as [`convert`](Self::convert) does.
    ///
    /// # Errors
    /// If they are too many or too few, or of a kind that is not closed under the operation; and as
    /// `convert`.
    pub fn operate(
        &self,
        operation: &Operation,
        languages: &[&Language],
        form: Form,
        format: Format,
    ) -> Result<Conversion, Error> {
        let aligned = self.aligned(languages)?;
        let languages = &aligned.iter().map(AsRef::as_ref).collect::<Vec<_>>();
        let result = match self.on_grammars(operation, languages)? {
            Some(grammar) => grammar.into(),
            None => self.on_automata(operation, &self.automata(languages)?)?.into(),
        };
        self.reform(&result, form, format)
    }

    fn on_automata(&self, operation: &Operation, automata: &[Nfa]) -> Result<Nfa, Error> {
        let limits = &self.limits;
        let only = || match automata {
            [only] => Ok(only),
            _ => Err(Error::unsuited("this operation takes one language")),
        };
        let fold = |combine: &dyn Fn(&Nfa, &Nfa) -> Result<Nfa, Stop>| match automata {
            [first, others @ ..] if !others.is_empty() => {
                Ok(others.iter().try_fold(first.clone(), |a, b| combine(&a, b))?)
            }
            _ => Err(Error::unsuited("this operation takes two or more languages")),
        };
        Ok(match operation {
            Operation::Union => fold(&|a, b| Ok(a.union(b)))?,
            Operation::Concat => fold(&|a, b| Ok(a.concat(b)))?,
            Operation::Intersection => fold(&|a, b| a.intersection(b, limits))?,
            Operation::Difference => fold(&|a, b| a.difference(b, limits))?,
            Operation::Shuffle => fold(&|a, b| a.shuffle(b, limits))?,
            Operation::LeftQuotient => fold(&|a, b| a.left_quotient(b, limits))?,
            Operation::RightQuotient => fold(&|a, b| a.right_quotient(b, limits))?,
            Operation::Complement => only()?.complement(limits)?,
            Operation::Star => only()?.star(),
            Operation::Reverse => only()?.reverse(),
            Operation::Image(words) => only()?.image(words, limits)?,
            Operation::Preimage(words) => only()?.preimage(words, limits)?,
            Operation::Substitute(languages) => {
                let mut automata = Vec::new();
                for (symbol, language) in languages {
                    automata.push((symbol.clone(), self.nfa_over(language, &language.alphabet())?));
                }
                only()?.substitute(&automata, limits)?
            }
        })
    }

    /// `None` unless some operand is a grammar or a pushdown automaton, and the result context-free.
    fn on_grammars(
        &self,
        operation: &Operation,
        languages: &[&Language],
    ) -> Result<Option<Grammar>, Error> {
        let is_context_free =
            |language: &&Language| matches!(language.0, Kind::Grammar(_) | Kind::Pushdown(_));
        let Some(place) = languages.iter().position(is_context_free) else { return Ok(None) };
        let (alphabet, limits) = (self.alphabet_of(languages), &self.limits);
        let grammar = |index: usize| self.grammar(languages[index]);
        let nfa = |index: usize| self.nfa_over(languages[index], &alphabet);
        let mut others = 1..languages.len();
        Ok(Some(match (operation, languages.len()) {
            (Operation::Star, 1) => grammar(0)?.star(),
            (Operation::Reverse, 1) => grammar(0)?.reverse(),
            (Operation::Union, 2..) => {
                others.try_fold(grammar(0)?, |a, b| grammar(b).map(|b| a.union(&b)))?
            }
            (Operation::Concat, 2..) => {
                others.try_fold(grammar(0)?, |a, b| grammar(b).map(|b| a.concat(&b)))?
            }
            (Operation::Intersection, 2) => {
                grammar(place)?.intersection(&nfa(1 - place)?, limits)?
            }
            (Operation::Difference, 2) => {
                grammar(0)?.intersection(&nfa(1)?.complement(limits)?, limits)?
            }
            _ => return Ok(None),
        }))
    }
}
