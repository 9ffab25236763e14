//! The closure operations.

use super::info::affordable;
use super::{Conversion, Form, Lang};
use crate::automata::{Class, Format, Grammar, Kind, Language, Nfa, Pushdown, Symbol, Word};
use crate::command::Error;
use crate::limits::{Limits, Stop};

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
    /// The words that differ from a word of the one in at most so many places.
    Hamming(usize),
    /// One piece of each word of the one that can be cut into equally long pieces.
    Part {
        /// Which piece, from 1.
        index: usize,
        /// How many there are.
        count: usize,
    },
    /// The rotations of the words of the one.
    Cycle,
    /// The words of the one, with any symbols deleted.
    Subwords,
    /// The words of the one, with any symbols inserted.
    Superwords,
    /// All words but the history of a Turing machine's run on this word, if that halts.
    InvalidHistories(Word),
}

/// The subwords or superwords of a grammar stay a grammar if their automata would take more states.
const MAX_CLOSURE_STATES: usize = 100_000;

fn is_context_free(language: &Language) -> bool {
    matches!(language.0, Kind::Grammar(_) | Kind::Pushdown(_))
}

impl Operation {
    fn is_unary(&self) -> bool {
        !matches!(
            self,
            Self::Union
                | Self::Intersection
                | Self::Difference
                | Self::Concat
                | Self::Shuffle
                | Self::LeftQuotient
                | Self::RightQuotient
        )
    }

    fn ensure_takes(&self, operands: usize) -> Result<(), Error> {
        Err(Error::unsuited(match self {
            Self::Part { index, count } if !(1..=*count).contains(index) => {
                "the part I/N needs an I from 1 to N"
            }
            _ if self.is_unary() && operands != 1 => "this operation takes one language",
            _ if !self.is_unary() && operands < 2 => "this operation takes two or more languages",
            _ => return Ok(()),
        }))
    }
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
        operation.ensure_takes(languages.len())?;
        let aligned = self.aligned(languages)?;
        let languages = &aligned.iter().map(AsRef::as_ref).collect::<Vec<_>>();
        let result = if let Some(automata) = super::trees::tree_automata(languages)? {
            self.operate_on_trees(operation, &automata)?.into()
        } else if Self::needs_grammars(operation, languages) {
            self.on_grammars(operation, languages)?
        } else {
            self.on_automata(operation, &self.automata(languages)?)?.into()
        };
        // A complement has only states that can be reached, and as a grammar it would not be deterministic.
        let is_trim = form == Form::Trim && matches!(result.0, Kind::Pushdown(_));
        // The alphabet is that of the operands; an image may have other symbols.
        let unrestricted = Self { alphabet: None, ..self.clone() };
        unrestricted.reform(&result, if is_trim { Form::Same } else { form }, format)
    }

    /// Whether the result is built from grammars. A regular grammar stays a grammar under the operations that
    /// only join its rules to others.
    fn needs_grammars(operation: &Operation, languages: &[&Language]) -> bool {
        let is_beyond =
            |language: &Language| is_context_free(language) && !language.has_regular_form();
        match (operation, languages.len()) {
            (Operation::Star | Operation::Reverse | Operation::Union | Operation::Concat, _)
            | (Operation::Intersection | Operation::Difference, 2) => {
                languages.iter().any(|language| is_context_free(language))
            }
            (Operation::InvalidHistories(_), _) => true,
            (Operation::Substitute(pairs), _) if pairs.iter().any(|pair| is_beyond(&pair.1)) => {
                true
            }
            _ => languages.iter().any(|language| is_beyond(language)),
        }
    }

    fn on_automata(&self, operation: &Operation, automata: &[Nfa]) -> Result<Nfa, Error> {
        let (limits, first) = (&self.limits, &automata[0]);
        let fold = |combine: &dyn Fn(&Nfa, &Nfa) -> Result<Nfa, Stop>| {
            automata[1..].iter().try_fold(first.clone(), |a, b| combine(&a, b))
        };
        Ok(match operation {
            Operation::Union => fold(&|a, b| Ok(a.union(b)))?,
            Operation::Concat => fold(&|a, b| Ok(a.concat(b)))?,
            Operation::Intersection => fold(&|a, b| a.intersection(b, limits))?,
            Operation::Difference => fold(&|a, b| a.difference(b, limits))?,
            Operation::Shuffle => fold(&|a, b| a.shuffle(b, limits))?,
            Operation::LeftQuotient => fold(&|a, b| a.left_quotient(b, limits))?,
            Operation::RightQuotient => fold(&|a, b| a.right_quotient(b, limits))?,
            Operation::Complement => first.complement(limits)?,
            Operation::Star => first.star(),
            Operation::Reverse => first.reverse(),
            Operation::Image(words) => first.image(words, limits)?,
            Operation::Preimage(words) => first.preimage(words, limits)?,
            Operation::Substitute(languages) => {
                let mut automata = Vec::new();
                for (symbol, language) in languages {
                    automata.push((symbol.clone(), self.nfa_over(language, &language.alphabet())?));
                }
                first.substitute(&automata, limits)?
            }
            Operation::Hamming(distance) => first.hamming(*distance, limits)?,
            Operation::Part { index, count } => first.part(index - 1, count - index, limits)?,
            Operation::Cycle => first.rotations(limits)?,
            Operation::Subwords => first.subwords(),
            Operation::Superwords => first.superwords(),
            Operation::InvalidHistories(_) => unreachable!("its result is a grammar"),
        })
    }

    fn on_grammars(
        &self,
        operation: &Operation,
        languages: &[&Language],
    ) -> Result<Language, Error> {
        let (alphabet, limits) = (self.alphabet_of(languages), &self.limits);
        let (first, others) = (|| self.grammar(languages[0]), &languages[1..]);
        let join = |combine: fn(&Grammar, &Grammar) -> Grammar| {
            others.iter().try_fold(first()?, |a, b| self.grammar(b).map(|b| combine(&a, &b)))
        };
        let divide = |combine: fn(&Grammar, &Nfa, &Limits) -> Result<Grammar, Stop>| {
            let complaint = "a quotient is taken only by a regular language";
            others.iter().try_fold(first()?, |a, b| {
                let nfa = b.to_nfa_over(&alphabet, limits)?;
                Ok::<_, Error>(combine(
                    &a,
                    &nfa.ok_or_else(|| Error::unsuited(complaint))?,
                    limits,
                )?)
            })
        };
        let grammar = match operation {
            Operation::Star => first()?.star(),
            Operation::Reverse => first()?.reverse(),
            Operation::Union => join(Grammar::union)?,
            Operation::Concat => join(Grammar::concat)?,
            Operation::Intersection => self.intersection(languages, &[], &alphabet)?,
            Operation::Difference => self.intersection(&languages[..1], others, &alphabet)?,
            Operation::Complement => return Ok(self.complement(languages[0], &alphabet)?.into()),
            Operation::LeftQuotient => divide(Grammar::left_quotient)?,
            Operation::RightQuotient => divide(Grammar::right_quotient)?,
            Operation::Image(words) => first()?.image(words),
            Operation::Preimage(words) => first()?.preimage(words, limits)?,
            Operation::Substitute(pairs) => {
                let (unrestricted, mut grammars) =
                    (Self { alphabet: None, ..self.clone() }, Vec::new());
                for (symbol, language) in pairs {
                    grammars
                        .push((symbol.clone(), unrestricted.grammar(&*self.resolved(language)?)?));
                }
                first()?.substitute(&grammars)
            }
            Operation::Hamming(distance) => first()?.hamming(*distance, &alphabet, limits)?,
            Operation::Cycle => first()?.rotations(limits)?,
            Operation::Subwords | Operation::Superwords => {
                let (grammar, small) = (first()?, &limits.at_most_states(MAX_CLOSURE_STATES));
                let (nfa, grammar) = if matches!(operation, Operation::Subwords) {
                    (grammar.subwords(small), grammar.with_deleted())
                } else {
                    (grammar.superwords(&alphabet, small), grammar.with_inserted(&alphabet))
                };
                return Ok(affordable(nfa)?.map_or_else(|| grammar.into(), Language::from));
            }
            Operation::InvalidHistories(word) => {
                let complaint = "histories are of a deterministic Turing machine with one tape, on a word of its input symbols";
                let machine = languages[0]
                    .machine()
                    .filter(|machine| word.iter().all(|symbol| machine.takes(symbol)));
                let grammar =
                    machine.map(|machine| machine.invalid_histories(word, limits)).transpose()?;
                grammar.flatten().ok_or_else(|| Error::unsuited(complaint))?
            }
            Operation::Shuffle => return Err(not_closed("shuffle")),
            Operation::Part { .. } => return Err(not_closed("part")),
        };
        Ok(grammar.into())
    }

    fn complement(&self, language: &Language, alphabet: &Class) -> Result<Pushdown, Error> {
        let why = match &language.0 {
            Kind::Pushdown(automaton) => {
                if let Some(complement) = automaton.complement(alphabet, &self.limits)? {
                    return Ok(complement);
                }
                let clash = automaton.clash().into_iter().flatten();
                let moves: Vec<_> = clash.map(|index| automaton.written_move(index)).collect();
                format!("; here `{}` can both apply", moves.join("` and `"))
            }
            _ => String::new(),
        };
        Err(Error::unsuited(format!(
            "a `complement` is taken only of a regular language or a deterministic pushdown automaton{why}"
        )))
    }

    /// The words that are in all the `positives` and in none of the `negatives`. All but one must be regular.
    fn intersection(
        &self,
        positives: &[&Language],
        negatives: &[&Language],
        alphabet: &Class,
    ) -> Result<Grammar, Error> {
        let limits = &self.limits;
        let sides = positives.iter().map(|&own| (own, true));
        let mut sides: Vec<_> = sides.chain(negatives.iter().map(|&own| (own, false))).collect();
        let place = sides.iter().position(|side| !side.0.has_regular_form());
        let place = place.or_else(|| positives.iter().position(|own| is_context_free(own)));
        let mut grammar = match sides.remove(place.unwrap_or(0)) {
            (language, true) => self.grammar(language)?,
            (language, false) => self.complement(language, alphabet)?.to_grammar(limits)?,
        };
        for (language, is_positive) in sides {
            let name = if is_positive { "intersection" } else { "difference" };
            let nfa = language.to_nfa_over(alphabet, limits)?.ok_or_else(|| not_closed(name))?;
            let nfa = if is_positive { nfa } else { nfa.complement(limits)? };
            grammar = grammar.intersection(&nfa, limits)?;
        }
        Ok(grammar)
    }
}

fn not_closed(name: &str) -> Error {
    let operands = if ["part", "shuffle"].contains(&name) { "" } else { " but for one" };
    Error::unsuited(format!(
        "context-free languages are not closed under `{name}`, which takes regular ones{operands}"
    ))
}
