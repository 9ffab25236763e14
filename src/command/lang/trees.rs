//! The requests of `lang` about tree automata. A term stands where a word would, as its characters.

use serde::Serialize;

use super::decide::{Counterexample, denial};
use super::info::affordable;
use super::{Compared, Form, Lang, Operation, quoted};
use crate::automata::trees::{MAX_WITNESS_NODES, Term, TreeAutomaton};
use crate::automata::{Language, Word};
use crate::command::{Error, Finding};
use crate::limits::Stop;
use crate::reduce::{Question, Search};
use crate::util::counted;

/// Of a tree automaton. A figure that is too large to work out is `None`.
#[derive(Clone, Debug, Serialize)]
#[serde(tag = "kind", rename = "tree")]
#[non_exhaustive]
#[expect(clippy::struct_excessive_bools, reason = "they are independent facts")]
pub struct TreeInfo {
    /// Each with its rank, as `and/2`.
    pub symbols: Vec<String>,
    /// How many states it has.
    pub states: usize,
    /// How many rules.
    pub rules: usize,
    /// Whether no two rules have the same left side.
    pub deterministic: bool,
    /// Whether every left side has one.
    pub complete: bool,
    /// The states of the smallest complete deterministic automaton.
    pub min_states: Option<usize>,
    /// Whether it has no term.
    pub empty: bool,
    /// Whether it has finitely many.
    pub finite: bool,
    /// One with the fewest nodes.
    pub smallest_accepted: Option<Word>,
}

pub(super) fn spelled(term: &Term) -> Word {
    Word::from(&*term.to_string())
}

/// The tree automata, if there are any.
pub(super) fn tree_automata<'a>(
    languages: &[&'a Language],
) -> Result<Option<Vec<&'a TreeAutomaton>>, Error> {
    let automata: Vec<_> =
        languages.iter().filter_map(|language| language.tree_automaton()).collect();
    if !automata.is_empty() && automata.len() < languages.len() {
        return Err(Error::unsuited("a tree automaton goes only with other tree automata"));
    }
    Ok((!automata.is_empty()).then_some(automata))
}

impl Lang {
    pub(super) fn decide_trees(
        &self,
        question: Question,
        automata: &[&TreeAutomaton],
    ) -> Result<Finding<Word, Compared>, Error> {
        let (decision, mut counterexample) =
            (question.decide_trees(automata, self.search(), &self.limits)?, None);
        let finding = match (&decision.witness, decision.witness_nodes, decision.bound) {
            (Some(term), ..) => {
                let (word, accepted_by) = (
                    spelled(term),
                    automata.iter().map(|own| own.accepts(term)).collect::<Vec<_>>(),
                );
                let finding = Finding::decided(
                    false,
                    format!("{} {}", quoted(&word), denial(question, &accepted_by)),
                );
                counterexample = Some(Counterexample { accepted_by, shortest: true });
                finding.shown_by(word).verifiable()
            }
            (_, Some(_), _) => Finding::decided(
                false,
                format!("the smallest term that shows it has over {MAX_WITNESS_NODES} nodes"),
            ),
            (.., Some(bound)) => Finding::at_bound(
                bound as u64,
                format!(
                    "no term of up to {} says no; larger ones were not tried",
                    counted(bound, "node")
                ),
            ),
            _ => Finding::decided(
                true,
                super::decide::affirmation(question, automata.len()).replace("word", "term"),
            ),
        };
        Ok(finding.by(decision.engine).with(Compared { counterexample, certificate: None }))
    }

    pub(super) fn operate_on_trees(
        &self,
        operation: &Operation,
        automata: &[&TreeAutomaton],
    ) -> Result<TreeAutomaton, Error> {
        let fold =
            |combine: &dyn Fn(&TreeAutomaton, &TreeAutomaton) -> Result<TreeAutomaton, Stop>| {
                automata[1..].iter().try_fold(automata[0].clone(), |a, b| combine(&a, b))
            };
        Ok(match operation {
            Operation::Union => fold(&|a, b| Ok(a.union(b))),
            Operation::Intersection => fold(&|a, b| a.intersection(b, &self.limits)),
            Operation::Difference => fold(&|a, b| a.difference(b, &self.limits)),
            Operation::Complement => automata[0].complement(&self.limits),
            _ => {
                return Err(Error::unsuited(
                    "tree automata have union, intersection, difference and complement",
                ));
            }
        }?)
    }

    pub(super) fn reform_trees(
        &self,
        automaton: &TreeAutomaton,
        form: Form,
    ) -> Result<TreeAutomaton, Error> {
        let deterministic = match form {
            Form::Same | Form::Nfa => return Ok(automaton.clone()),
            Form::Trim => return Ok(automaton.trimmed()),
            Form::Dfa => automaton.determinize(&self.limits)?,
            Form::MinDfa => automaton.minimize(&self.limits)?,
            _ => {
                return Err(Error::unsuited(
                    "the forms of a tree automaton are trim, dfa and min-dfa",
                ));
            }
        };
        Ok(affordable(deterministic.completed(&self.limits))?.unwrap_or_else(|| {
            self.warn("the rules into the dead state are too many, and are left out");
            deterministic
        }))
    }

    pub(super) fn tree_info(&self, automaton: &TreeAutomaton) -> Result<TreeInfo, Error> {
        let small = &self.limits_for_figures();
        let emptiness =
            affordable(Question::Empty.decide_trees(&[automaton], Search::default(), small))?;
        Ok(TreeInfo {
            symbols: automaton.symbols().map(|(name, rank)| format!("{name}/{rank}")).collect(),
            states: automaton.state_count(),
            rules: automaton.rule_count(),
            deterministic: automaton.is_deterministic(),
            complete: automaton.is_complete(),
            min_states: affordable(automaton.minimize(small))?
                .map(|own| own.complete_state_count()),
            empty: automaton.trimmed().state_count() == 0,
            finite: automaton.is_finite(),
            smallest_accepted: emptiness
                .and_then(|decision| decision.witness)
                .as_ref()
                .map(spelled),
        })
    }
}
