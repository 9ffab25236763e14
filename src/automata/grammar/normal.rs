//! Cleaning a grammar, and its normal forms. Each keeps the language, the empty word too.

#![expect(clippy::missing_errors_doc, reason = "each fails only at a limit")]

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use super::{Binary, Grammar, Part, Variable};
use crate::limits::{Limits, Stop};

impl Grammar {
    /// Without the variables that derive no word, and then those that the start does not reach.
    #[must_use]
    pub fn without_useless(&self) -> Self {
        let (form, mut grammar) = (Binary::new(self), Self::new(self.vocabulary.name(self.start)));
        grammar.vocabulary.terminals.clone_from(&self.vocabulary.terminals);
        let is_useful = |part: &Part| match *part {
            Part::Variable(variable) => form.context(variable).is_some(),
            Part::Terminal(terminal) => !self.vocabulary.terminals[terminal as usize].is_empty(),
        };
        for (left, right) in &self.rules {
            if is_useful(&Part::Variable(*left)) && right.iter().all(is_useful) {
                let mut rename = |old| {
                    grammar.vocabulary.names.insert_full(self.vocabulary.name(old).to_owned()).0
                        as Variable
                };
                let left = rename(*left);
                let right: Vec<_> = right
                    .iter()
                    .map(|&part| {
                        if let Part::Variable(old) = part {
                            Part::Variable(rename(old))
                        } else {
                            part
                        }
                    })
                    .collect();
                grammar.add(left, right);
            }
        }
        grammar
    }

    /// Leaves out of right sides the variables whose only rule is empty. No parse tree is lost.
    pub(crate) fn without_blank_variables(&self) -> Self {
        let (alternatives, mut grammar) = (self.alternatives(), self.without_rules());
        let is_blank = |part: &Part| matches!(*part, Part::Variable(variable) if alternatives[variable as usize] == [[]]);
        for (left, right) in &self.rules {
            let shorter = (*left, right.iter().copied().filter(|part| !is_blank(part)).collect());
            // Two rules must not become one.
            grammar.rules.insert(
                if grammar.rules.contains(&shorter) || self.rules.contains(&shorter) {
                    (*left, right.clone())
                } else {
                    shorter
                },
            );
        }
        grammar.without_useless()
    }

    /// Without empty rules, but for one of a start variable that is on no right side.
    pub fn without_empty_rules(&self, limits: &Limits) -> Result<Self, Stop> {
        let (form, mut grammar) = (Binary::new(self), self.without_rules());
        for (left, right) in &self.rules {
            let mut variants = IndexSet::from([Vec::new()]);
            for &part in right {
                let longer = variants.iter().map(|variant| [variant, &[part][..]].concat());
                let is_optional =
                    matches!(part, Part::Variable(variable) if form.is_nullable(variable));
                variants = longer.chain(variants.iter().filter(|_| is_optional).cloned()).collect();
                limits.admit(grammar.rule_count() + variants.len())?;
            }
            variants
                .into_iter()
                .filter(|variant| !variant.is_empty())
                .for_each(|variant| grammar.add(*left, variant));
        }
        if form.is_nullable(self.start) {
            grammar.allow_empty_word();
        }
        Ok(grammar.without_useless())
    }

    pub(super) fn allow_empty_word(&mut self) {
        let old = self.start;
        if self.rules.iter().any(|(_, right)| right.contains(&Part::Variable(old))) {
            self.start = self.vocabulary.fresh(&format!("{}0", self.vocabulary.name(old)));
            self.add(self.start, [Part::Variable(old)]);
        }
        self.add(self.start, []);
    }

    /// Without rules whose right side is one variable.
    pub fn without_unit_rules(&self, limits: &Limits) -> Result<Self, Stop> {
        let (alternatives, mut grammar, mut work) = (self.alternatives(), self.without_rules(), 0);
        for left in self.variables() {
            let (mut reached, mut next) = (IndexSet::from([left]), 0);
            while let Some(&variable) = reached.get_index(next) {
                for right in &alternatives[variable as usize] {
                    match right[..] {
                        [Part::Variable(only)] => _ = reached.insert(only),
                        _ => grammar.add(left, right.clone()),
                    }
                }
                (next, work) = (next + 1, work + 1);
                limits.admit(grammar.rule_count()).and(limits.admit_edges(work))?;
            }
        }
        Ok(grammar.without_useless())
    }

    /// Each terminal that `is_misplaced`, by its place and its rule's length, gets a variable.
    fn with_terminals_wrapped(&self, is_misplaced: impl Fn(usize, usize) -> bool) -> Self {
        let (mut grammar, mut wrappers, mut count) =
            (self.without_rules(), FxHashMap::default(), 0);
        for (left, right) in &self.rules {
            let wrap = |(place, &part): (usize, &Part)| match part {
                Part::Terminal(_) if is_misplaced(place, right.len()) => {
                    Part::Variable(*wrappers.entry(part).or_insert_with(|| {
                        let text = self.vocabulary.written(part);
                        count += 1;
                        let variable =
                            grammar.vocabulary.fresh(&if text.chars().all(char::is_alphanumeric) {
                                format!("T_{text}")
                            } else {
                                format!("T_{count}")
                            });
                        grammar.add(variable, [part]);
                        variable
                    }))
                }
                _ => part,
            };
            let right: Vec<_> = right.iter().enumerate().map(wrap).collect();
            grammar.add(*left, right);
        }
        grammar
    }

    /// Whether each right side is a terminal or two variables, but for an empty one of a start that is on none.
    pub(crate) fn is_chomsky(&self) -> bool {
        let is_start_used =
            self.rules.iter().any(|(_, right)| right.contains(&Part::Variable(self.start)));
        self.rules.iter().all(|(left, right)| match right[..] {
            [] => *left == self.start && !is_start_used,
            [Part::Terminal(_)] | [Part::Variable(_), Part::Variable(_)] => true,
            _ => false,
        })
    }

    /// Chomsky's form: each right side is a terminal or two variables. Long rules are split first,
    /// which keeps the result within the square of the size.
    pub fn to_chomsky(&self, limits: &Limits) -> Result<Self, Stop> {
        let [.., last] = self.chomsky_stages(limits)?;
        Ok(last)
    }

    /// With long rules split, then without empty rules, then without unit rules, and then with terminals alone.
    pub(crate) fn chomsky_stages(&self, limits: &Limits) -> Result<[Self; 4], Stop> {
        let (mut grammar, mut pairs) = (self.without_rules(), FxHashMap::default());
        for (left, right) in &self.rules {
            let mut right = right.clone();
            while let [_, .., a, b] = right[..] {
                let number = pairs.len() + 1;
                let pair = *pairs.entry([a, b]).or_insert_with(|| {
                    grammar.vocabulary.fresh(&format!("{}{number}", self.vocabulary.name(*left)))
                });
                grammar.add(pair, [a, b]);
                right.splice(right.len() - 2.., [Part::Variable(pair)]);
            }
            grammar.add(*left, right);
        }
        let without_empty = grammar.without_empty_rules(limits)?;
        let without_unit = without_empty.without_unit_rules(limits)?;
        let wrapped = without_unit.with_terminals_wrapped(|_, length| length > 1);
        Ok([grammar, without_empty, without_unit, wrapped])
    }

    /// Greibach's form: each right side is a terminal and then only variables.
    ///
    /// It is the left-corner transform (Rosenkrantz, 1967) of Chomsky's form, and so of polynomial
    /// size. `A/B` derives what is left of an A after a B at its front.
    pub fn to_greibach(&self, limits: &Limits) -> Result<Self, Stop> {
        let chomsky = self.to_chomsky(limits)?;
        let (alternatives, mut grammar) = (chomsky.alternatives(), chomsky.without_rules());
        // Rules `A/B -> C A/D`, as their three variables.
        let mut climbs = Vec::new();
        for goal in chomsky.variables() {
            let (mut rests, mut next) = (indexmap::IndexMap::new(), 0);
            let rest =
                |rests: &mut indexmap::IndexMap<_, _>, grammar: &mut Self, corner: Variable| {
                    let name = format!(
                        "{}/{}",
                        chomsky.vocabulary.name(goal),
                        chomsky.vocabulary.name(corner)
                    );
                    *rests.entry(corner).or_insert_with(|| grammar.vocabulary.fresh(&name))
                };
            let whole = rest(&mut rests, &mut grammar, goal);
            grammar.add(whole, []);
            while let Some((&corner, &after)) = rests.get_index(next) {
                for right in &alternatives[corner as usize] {
                    match right[..] {
                        [Part::Variable(first), Part::Variable(second)] => {
                            climbs.push([rest(&mut rests, &mut grammar, first), second, after]);
                        }
                        _ => {
                            grammar.add(goal, right.iter().copied().chain([Part::Variable(after)]));
                        }
                    }
                }
                next += 1;
                limits.admit(grammar.rule_count() + climbs.len())?;
            }
        }
        let fronts = grammar.alternatives();
        for [left, second, after] in climbs {
            fronts[second as usize].iter().for_each(|front| {
                grammar.add(left, front.iter().copied().chain([Part::Variable(after)]));
            });
            limits.admit(grammar.rule_count())?;
        }
        grammar.without_empty_rules(limits)
    }
}
