//! Grammars whose rules may have longer left sides: context-sensitive and unrestricted ones.
//!
//! Membership is a breadth-first search from the start and back from the word, until the two meet.
//! If no rule shortens a form, only forms as long as the word matter, so the search ends.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::{Part, Variable, Vocabulary};
use crate::automata::{Class, Symbol};
use crate::limits::{Limits, Stop};

/// Each of its terminals is one symbol.
#[derive(Clone, Debug)]
pub(crate) struct Rewriting {
    pub vocabulary: Vocabulary,
    pub start: Variable,
    pub rules: Vec<[Vec<Part>; 2]>,
}

pub(crate) enum Derivation {
    /// The forms of a shortest.
    Found(Vec<Vec<String>>),
    Impossible,
    NotWithinBound,
}

/// The forms met from one end, each with the one that it came from.
struct Side {
    forms: IndexMap<Vec<Part>, Option<usize>, FxBuildHasher>,
    expanded: usize,
}

impl Side {
    fn waiting(&self) -> std::ops::Range<usize> {
        self.expanded..self.forms.len()
    }

    fn path(&self, form: &[Part]) -> Vec<&Vec<Part>> {
        let indices =
            std::iter::successors(self.forms.get_index_of(form), |&index| self.forms[index]);
        indices.filter_map(|index| self.forms.get_index(index)).map(|entry| entry.0).collect()
    }
}

impl Rewriting {
    /// Whether no rule shortens a form, but for an empty rule of a start that is on no right side.
    pub fn is_context_sensitive(&self) -> bool {
        let start = Part::Variable(self.start);
        let is_start_alone = self.rules.iter().all(|[_, right]| !right.contains(&start));
        self.rules
            .iter()
            .all(|[left, right]| left.len() <= right.len() || (is_start_alone && *left == [start]))
    }

    /// Without the rules that have a variable which can never appear, or never disappear.
    pub fn without_idle_rules(mut self) -> Self {
        // From the start forwards, and from the terminals backwards.
        for side in [1, 0] {
            let mut is_met = vec![false; self.vocabulary.names.len()];
            is_met[self.start as usize] = side == 0;
            let are_met = |parts: &[Part], is_met: &[bool]| {
                parts
                    .iter()
                    .all(|part| !matches!(part, Part::Variable(own) if !is_met[*own as usize]))
            };
            let mut has_grown = true;
            while std::mem::take(&mut has_grown) {
                for rule in &self.rules {
                    for part in rule[1 - side].iter().take(if are_met(&rule[side], &is_met) {
                        usize::MAX
                    } else {
                        0
                    }) {
                        if let Part::Variable(own) = part {
                            has_grown |= !std::mem::replace(&mut is_met[*own as usize], true);
                        }
                    }
                }
            }
            self.rules.retain(|rule| are_met(&rule[side], &is_met));
        }
        self
    }

    /// `steps` bounds the derivation only if the grammar is not context-sensitive.
    pub fn derive(&self, word: &[Symbol], steps: u64, limits: &Limits) -> Result<Derivation, Stop> {
        let terminal = |symbol| {
            self.vocabulary
                .terminals
                .get_index_of(&Class::of(symbol))
                .map(|index| Part::Terminal(index as u32))
        };
        let Some(word) = word.iter().map(terminal).collect::<Option<Vec<_>>>() else {
            return Ok(Derivation::Impossible);
        };
        let (longest, steps) = if self.is_context_sensitive() {
            (word.len().max(1), u64::MAX)
        } else {
            (usize::MAX, steps)
        };
        let mut sides = [vec![Part::Variable(self.start)], word]
            .map(|form| Side { forms: [(form, None)].into_iter().collect(), expanded: 0 });
        let mut size = 0;
        for _ in 0..steps {
            let near = usize::from(sides[1].waiting().len() < sides[0].waiting().len());
            let level = sides[near].waiting();
            if level.is_empty() {
                return Ok(Derivation::Impossible);
            }
            sides[near].expanded = level.end;
            for index in level {
                let form = sides[near].forms.keys()[index].clone();
                for next in self.neighbours(&form, near).filter(|next| next.len() <= longest) {
                    size += next.len() / 4;
                    limits.admit(sides[near].forms.len()).and(limits.admit_edges(size))?;
                    sides[near].forms.entry(next.clone()).or_insert(Some(index));
                    if sides[1 - near].forms.contains_key(&next) {
                        let forms = sides[0]
                            .path(&next)
                            .into_iter()
                            .rev()
                            .chain(sides[1].path(&next).into_iter().skip(1));
                        return Ok(Derivation::Found(
                            forms
                                .map(|form| {
                                    form.iter().map(|&part| self.vocabulary.plain(part)).collect()
                                })
                                .collect(),
                        ));
                    }
                }
            }
        }
        Ok(Derivation::NotWithinBound)
    }

    /// What becomes of a form when one side of a rule, the left for 0, is replaced by the other.
    fn neighbours(&self, form: &[Part], side: usize) -> impl Iterator<Item = Vec<Part>> {
        self.rules.iter().flat_map(move |rule| {
            let places =
                (0..=form.len()).filter(move |&place| form[place..].starts_with(&rule[side]));
            places.map(move |place| {
                [&form[..place], &rule[1 - side], &form[place + rule[side].len()..]].concat()
            })
        })
    }
}
