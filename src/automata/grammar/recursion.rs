//! Making a grammar fit for top-down parsing: no left recursion, and no common prefixes.

use indexmap::IndexMap;

use super::{Binary, Grammar, Part, Variable, components};
use crate::limits::{Limits, Stop};

impl Grammar {
    /// The sets of variables that can begin each other's derivations.
    pub(crate) fn left_recursive_sets(&self) -> Vec<Vec<Variable>> {
        let (form, mut edges) = (Binary::new(self), std::collections::BTreeSet::new());
        for (left, right) in &self.rules {
            for part in right {
                let &Part::Variable(corner) = part else { break };
                edges.insert((*left, corner));
                if !form.is_nullable(corner) {
                    break;
                }
            }
        }
        let mut sets = components(self.variables().len(), edges.iter().copied());
        sets.retain(|set| set.len() > 1 || edges.contains(&(set[0], set[0])));
        sets.iter_mut().for_each(|set| set.sort_unstable());
        sets
    }

    /// By Paull's method. Empty and unit rules go first, if they hide some of the recursion.
    ///
    /// # Errors
    /// At a limit: the result can be exponentially larger.
    pub fn without_left_recursion(&self, limits: &Limits) -> Result<Self, Stop> {
        let direct = self.with_left_recursion_turned(limits)?;
        if direct.left_recursive_sets().is_empty() {
            return Ok(direct);
        }
        self.without_empty_rules(limits)?
            .without_unit_rules(limits)?
            .with_left_recursion_turned(limits)
    }

    fn with_left_recursion_turned(&self, limits: &Limits) -> Result<Self, Stop> {
        let (mut alternatives, mut grammar) = (self.alternatives(), self.without_rules());
        let joined = |front: &[Part], back: &[Part]| [front, back].concat();
        for set in self.left_recursive_sets() {
            for (done, &variable) in set.iter().enumerate() {
                let mut own = std::mem::take(&mut alternatives[variable as usize]);
                for &earlier in &set[..done] {
                    let (expanded, kept): (Vec<_>, Vec<_>) = own
                        .into_iter()
                        .partition(|right| right.first() == Some(&Part::Variable(earlier)));
                    let fronts = &alternatives[earlier as usize];
                    limits.admit(kept.len() + expanded.len() * fronts.len())?;
                    own = expanded
                        .iter()
                        .flat_map(|right| fronts.iter().map(|front| joined(front, &right[1..])))
                        .chain(kept)
                        .collect();
                }
                own.retain(|right| *right != [Part::Variable(variable)]);
                let (loops, mut exits): (Vec<_>, Vec<_>) = own
                    .into_iter()
                    .partition(|right| right.first() == Some(&Part::Variable(variable)));
                if !loops.is_empty() {
                    let tail =
                        [Part::Variable(grammar.vocabulary.fresh(self.vocabulary.name(variable)))];
                    exits.iter_mut().for_each(|right| right.extend(tail));
                    alternatives.push(
                        loops
                            .iter()
                            .map(|right| joined(&right[1..], &tail))
                            .chain([Vec::new()])
                            .collect(),
                    );
                }
                alternatives[variable as usize] = exits;
            }
        }
        grammar.rules = (0..)
            .zip(alternatives)
            .flat_map(|(left, own)| own.into_iter().map(move |right| (left, right)))
            .collect();
        Ok(grammar.without_useless())
    }

    /// No two right sides of a variable start with the same terminal or variable.
    #[must_use]
    pub fn left_factored(&self) -> Self {
        let mut grammar = self.without_rules();
        let mut open: std::collections::VecDeque<_> =
            (0..).zip(self.alternatives()).map(|(left, own)| (left, left, own)).collect();
        while let Some((left, origin, own)) = open.pop_front() {
            let mut bundles = IndexMap::<_, Vec<Vec<Part>>>::new();
            own.into_iter()
                .for_each(|right| bundles.entry(right.first().copied()).or_default().push(right));
            for bundle in bundles.into_values() {
                let is_shared = |&place: &usize| {
                    bundle.iter().all(|right| right.get(place) == Some(&bundle[0][place]))
                };
                let shared = (0..bundle[0].len()).take_while(is_shared).count();
                let rest = (bundle.len() > 1)
                    .then(|| grammar.vocabulary.fresh(self.vocabulary.name(origin)));
                grammar
                    .add(left, bundle[0][..shared].iter().copied().chain(rest.map(Part::Variable)));
                open.extend(rest.map(|rest| {
                    (rest, origin, bundle.iter().map(|right| right[shared..].to_vec()).collect())
                }));
            }
        }
        grammar
    }
}
