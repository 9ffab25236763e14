//! Whether a grammar has a word, as Horn clauses. A rule says that its left side is productive if all
//! variables on its right are; and the start is said not to be. So the clauses have a model exactly
//! if the language is empty.

use crate::automata::grammar::{Binary, Part};
use crate::automata::{Grammar, Word};
use crate::cnf::{Cnf, Var};
use crate::limits::{Limits, Stop};
use crate::sat::classic::Method;

pub(crate) fn emptiness_clauses(grammar: &Grammar) -> Cnf {
    let productive = |variable: u32| Var::new(variable as usize).positive();
    let is_possible =
        |part: &Part| grammar.vocabulary.class(*part).is_none_or(|class| !class.is_empty());
    let clause = |(left, right): &(u32, Vec<Part>)| {
        let premises = right.iter().filter_map(|&part| {
            if let Part::Variable(variable) = part { Some(!productive(variable)) } else { None }
        });
        premises.chain([productive(*left)]).collect::<Vec<_>>()
    };
    grammar
        .rules
        .iter()
        .filter(|rule| rule.1.iter().all(is_possible))
        .map(clause)
        .chain([vec![!productive(grammar.start)]])
        .collect()
}

/// A shortest word of the grammar; `None` if it has none.
///
/// # Errors
/// At a limit: the word can be exponentially long.
#[expect(clippy::missing_panics_doc, reason = "only a fault of ours can fail the check")]
pub fn shortest_word(grammar: &Grammar, limits: &Limits) -> Result<Option<Word>, Stop> {
    let is_empty = Method::Horn
        .solve(&emptiness_clauses(grammar), limits)
        .expect("the clauses are Horn")
        .answer
        .decided()?;
    let form = Binary::new(grammar);
    assert_eq!(is_empty, form.least(grammar.start).is_none(), "two methods disagree on emptiness");
    (!is_empty).then(|| form.shortest_word(grammar.start, limits).map(Word::from_iter)).transpose()
}
