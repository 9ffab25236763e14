//! Questions about languages of any kinds, each by the strongest method that they allow.
//!
//! A goal with at most one context-free language among its positives, and a regular negative, is the
//! emptiness of one grammar, and so exact. So is one with regular positives and a deterministic pushdown
//! automaton for its negative. Other context-free goals are searched by SAT up to a bound.
//! With a Turing machine or an unrestricted grammar, every word up to the bound is tried.

use super::grammar::{
    DEFAULT_BOUND, Searched, by_length, compare, comparison_clauses, emptiness_clauses, letters_of,
    shortest_word,
};
use super::{Decision, Engine, Goal, Question, Search};
use crate::automata::grammar::Binary;
use crate::automata::{Class, Format, Grammar, Kind, Language, Letters, Nfa, Symbol, Word};
use crate::cnf::Cnf;
use crate::limits::{Limits, Stop};

/// The operands, and then the language of all words.
pub(crate) struct Mixed<'a> {
    question: Question,
    languages: &'a [&'a Language],
    alphabet: &'a Class,
    automata: Vec<Option<Nfa>>,
    grammars: Vec<Option<Grammar>>,
    goals: Vec<Goal>,
}

impl Question {
    /// As [`decide`](Self::decide), for languages of any kinds. Where the question is undecidable, it
    /// is searched up to the bound, 12 by default. Only regular languages give a certificate.
    ///
    /// # Errors
    /// If a limit is reached before anything is known.
    ///
    /// # Panics
    /// If there are too many or too few languages for the question.
    pub fn decide_languages(
        self,
        languages: &[&Language],
        search: Search,
        limits: &Limits,
    ) -> Result<Decision, Stop> {
        let alphabet = Class::any_of(languages.iter().map(|language| language.alphabet()));
        Mixed::new(self, languages, &alphabet, limits)?.decide(search, limits)
    }
}

impl<'a> Mixed<'a> {
    pub fn new(
        question: Question,
        languages: &'a [&'a Language],
        alphabet: &'a Class,
        limits: &Limits,
    ) -> Result<Self, Stop> {
        let mut automata = languages
            .iter()
            .map(|language| language.to_nfa_over(alphabet, limits))
            .collect::<Result<Vec<_>, _>>()?;
        automata.push(Some(Nfa::universal(alphabet)));
        // As a left-linear grammar, an automaton needs cells only for the prefixes of a word.
        let grammar = |(index, nfa): (usize, &Option<Nfa>)| match nfa {
            Some(nfa) => Ok(Some(Grammar::of_automaton(&nfa.reverse()).reverse())),
            None => match languages[index].to_grammar(limits)? {
                Some(grammar) if grammar.may_lose_words() => grammar.resolved(limits).map(Some),
                other => Ok(other.map(|grammar| grammar.without_precedence())),
            },
        };
        let grammars = if automata.iter().all(Option::is_some) {
            Vec::new()
        } else {
            automata.iter().enumerate().map(grammar).collect::<Result<_, _>>()?
        };
        Ok(Self {
            question,
            languages,
            alphabet,
            automata,
            grammars,
            goals: question.goals(languages.len()),
        })
    }

    /// The operands as automata, if all are regular.
    pub fn regular(&self) -> Option<Vec<&Nfa>> {
        self.automata[..self.languages.len()].iter().map(Option::as_ref).collect()
    }

    /// A grammar of the words that an operand lacks, if it is a deterministic pushdown automaton. If that is too
    /// large, the search up to a bound may still find a witness.
    fn complement(&self, index: usize, limits: &Limits) -> Result<Option<Grammar>, Stop> {
        let Kind::Pushdown(automaton) = &self.languages[index].0 else { return Ok(None) };
        let grammar = automaton
            .complement(self.alphabet, limits)
            .and_then(|complement| complement.map(|own| own.to_grammar(limits)).transpose());
        if matches!(grammar, Err(Stop::Size)) { Ok(None) } else { grammar }
    }

    /// A grammar of just the goal's witnesses, if there is one.
    fn witnesses(&self, goal: &Goal, limits: &Limits) -> Result<Option<Grammar>, Stop> {
        let (regular, others): (Vec<_>, Vec<_>) =
            goal.positives.iter().partition(|&&index| self.automata[index].is_some());
        let all = Nfa::universal(self.alphabet);
        let complement;
        let (grammar, mut product) = match (&others[..], self.automata.get(goal.negative)) {
            ([] | [_], negative @ (None | Some(Some(_)))) => {
                let index = others.first().copied().unwrap_or(self.languages.len());
                let Some(grammar) = &self.grammars[index] else { return Ok(None) };
                let negative = negative.and_then(Option::as_ref);
                (grammar, negative.map_or(Ok(all), |nfa| nfa.complement(limits))?)
            }
            ([], _) => {
                complement = self.complement(goal.negative, limits)?;
                let Some(grammar) = &complement else { return Ok(None) };
                (grammar, all)
            }
            _ => return Ok(None),
        };
        for nfa in regular.into_iter().filter_map(|index: usize| self.automata[index].as_ref()) {
            product = product.intersection(nfa, limits)?;
        }
        grammar.intersection(&product, limits).map(Some)
    }

    /// Whether the negative is one of the positives over again, so that there is no witness.
    fn is_plainly_met(&self, goal: &Goal, limits: &Limits) -> Result<bool, Stop> {
        let text = |index: usize| self.languages.get(index)?.write(Format::Text).ok();
        for &positive in goal.positives.iter().filter(|_| goal.negative < self.languages.len()) {
            let is_same = match (&self.grammars[positive], &self.grammars[goal.negative]) {
                (Some(one), Some(other)) => one.mirrors(other, limits)?,
                _ => text(positive).is_some_and(|own| Some(own) == text(goal.negative)),
            };
            if is_same {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// For each operand, whether it has the word; `None` if a run was cut off.
    pub fn memberships(
        &self,
        word: &[Symbol],
        steps: u64,
        limits: &Limits,
    ) -> Result<Vec<Option<bool>>, Stop> {
        let has = |(index, language): (usize, &&Language)| match (
            &self.automata[index],
            self.grammars.get(index),
        ) {
            (Some(nfa), _) => Ok(Some(nfa.accepts(word))),
            (_, Some(Some(grammar))) => Binary::new(grammar).derives(word, limits).map(Some),
            _ => language.accepts(word, steps, limits),
        };
        self.languages.iter().enumerate().map(has).collect()
    }

    fn is_witness(
        &self,
        word: &[Symbol],
        steps: u64,
        limits: &Limits,
    ) -> Result<Option<bool>, Stop> {
        Ok(self
            .memberships(word, steps, limits)?
            .into_iter()
            .collect::<Option<Vec<_>>>()
            .map(|accepted| self.question.is_refuted_by(&accepted)))
    }

    fn forms(&self, limits: &Limits) -> Result<(Vec<Binary<'_>>, Letters), Stop> {
        let forms: Vec<_> = self.grammars.iter().flatten().map(Binary::new).collect();
        let named: Vec<_> =
            self.languages.iter().flat_map(|language| language.named_symbols()).collect();
        letters_of(self.alphabet, &forms, &named, limits).map(|letters| (forms, letters))
    }

    pub fn decide(&self, search: Search, limits: &Limits) -> Result<Decision, Stop> {
        if let Some(automata) = self.regular() {
            return self.question.decide(&automata, search, limits);
        }
        let (mut best, mut open) = (None::<Word>, Vec::new());
        for goal in &self.goals {
            match self.witnesses(goal, limits)? {
                Some(grammar) => {
                    best = best
                        .into_iter()
                        .chain(shortest_word(&grammar, limits)?)
                        .min_by_key(|word| word.len());
                }
                None if self.is_plainly_met(goal, limits)? => {}
                None => open.push(goal.clone()),
            }
        }
        let mut decision = Decision {
            witness: best,
            is_shortest: true,
            certificate: None,
            bound: None,
            engine: Engine::Sat,
        };
        if !open.is_empty() {
            let bound = search
                .bound
                .unwrap_or(DEFAULT_BOUND)
                .min(decision.witness.as_ref().map_or(usize::MAX, |word| word.len()));
            let searched = self.search(&open, Search { bound: Some(bound), ..search }, limits)?;
            match (&decision.witness, searched.bound) {
                (Some(word), Some(cleared)) => {
                    decision.is_shortest = searched.is_shortest && word.len() <= cleared + 1;
                }
                _ => decision = searched,
            }
        }
        if let Some(word) = &decision.witness {
            assert_ne!(
                self.is_witness(word, search.steps, limits)?,
                Some(false),
                "a witness is wrong"
            );
        }
        Ok(decision)
    }

    fn search(&self, goals: &[Goal], search: Search, limits: &Limits) -> Result<Decision, Stop> {
        let ((forms, letters), bound) =
            (self.forms(limits)?, search.bound.unwrap_or(DEFAULT_BOUND));
        if forms.len() == self.grammars.len() && search.engine != Engine::Explicit {
            return Ok(Decision::searched(
                compare(&forms, &letters, goals, bound, search.seed, limits)?,
                Engine::Sat,
            ));
        }
        let mut is_shortest = true;
        let searched: Searched = by_length(bound, |length| {
            for word in letters.words(length) {
                limits.check()?;
                match self.is_witness(&word, search.steps, limits)? {
                    Some(true) => return Ok(Some(word)),
                    verdict => is_shortest &= verdict.is_some(),
                }
            }
            Ok(None)
        })?;
        Ok(Decision { is_shortest, ..Decision::searched(searched, Engine::Explicit) })
    }

    /// Clauses for the question, and what a model of them means; `None` unless all is context-free.
    pub fn clauses(
        &self,
        bound: Option<usize>,
        limits: &Limits,
    ) -> Result<Option<(Cnf, &'static str)>, Stop> {
        if let ([only], None) = (&self.goals[..], bound)
            && let Some(grammar) = self.witnesses(only, limits)?
        {
            return Ok(Some((
                emptiness_clauses(&grammar),
                "Horn clauses: a model shows that the answer is yes",
            )));
        }
        let (forms, letters) = self.forms(limits)?;
        let clauses = (forms.len() == self.grammars.len()).then(|| {
            comparison_clauses(
                &forms,
                &letters,
                &self.goals,
                bound.unwrap_or(DEFAULT_BOUND),
                limits,
            )
        });
        Ok(clauses.transpose()?.map(|cnf| (cnf, "a model shows that the answer is no")))
    }
}
