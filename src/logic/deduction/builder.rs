//! Collects the lines of a proof. An attempt that is given up just stays: only the lines that the
//! conclusion rests on are kept in the end.

use std::collections::BTreeSet;

use super::{Line, Proof, Rule};
use crate::logic::Formula;

/// A line's number, from 1.
pub(super) type Step = usize;

#[derive(Default)]
pub(super) struct Builder<'a> {
    lines: Vec<Line<'a>>,
    depth: usize,
}

impl<'a> Builder<'a> {
    pub fn len(&self) -> usize {
        self.lines.len()
    }

    pub fn formula(&self, step: Step) -> Formula<'a> {
        self.lines[step - 1].formula
    }

    pub fn add(&mut self, formula: Formula<'a>, rule: Rule, cites: &[Step]) -> Step {
        self.lines.push(Line { depth: self.depth, formula, rule, cites: cites.to_vec() });
        self.lines.len()
    }

    /// Opens a box.
    pub fn assume(&mut self, formula: Formula<'a>) -> Step {
        self.depth += 1;
        self.add(formula, Rule::Assume, &[])
    }

    /// Closes the box that opened at `first`, ending it with `last`; gives how to cite it.
    pub fn close(&mut self, first: Step, last: Step) -> [Step; 2] {
        let last =
            if last < first { self.add(self.formula(last), Rule::Copy, &[last]) } else { last };
        self.depth -= 1;
        [first, last]
    }

    /// False, from a formula and its negation in either order.
    pub fn contradict(&mut self, a: Step, b: Step) -> Step {
        let falsum = self.formula(a).logic.constant(false);
        if let Some(step) = [a, b].into_iter().find(|&step| self.formula(step) == falsum) {
            return step;
        }
        let cites = if self.formula(b) == !self.formula(a) { [a, b] } else { [b, a] };
        self.add(falsum, Rule::NotElim, &cites)
    }

    /// Closes a box that has reached false, and concludes the opposite of its assumption.
    pub fn reject(&mut self, first: Step, falsum: Step, opposite: Formula<'a>) -> Step {
        let cites = self.close(first, falsum);
        let rule =
            if opposite == !self.formula(first) { Rule::NotIntro } else { Rule::Contradiction };
        self.add(opposite, rule, &cites)
    }

    /// The lines after `start` that `step` rests on, itself included.
    pub fn support(&self, step: Step, start: Step) -> BTreeSet<Step> {
        let (mut used, mut open) = (BTreeSet::new(), vec![step]);
        while let Some(step) = open.pop() {
            if step > start && used.insert(step) {
                open.extend(&self.lines[step - 1].cites);
            }
        }
        used
    }

    /// The proof of `step` from the first `premises` lines.
    pub fn finish(mut self, mut step: Step, premises: usize) -> Proof<'a> {
        if step < premises {
            step = self.add(self.formula(step), Rule::Copy, &[step]);
        }
        let kept: Vec<_> = (1..=premises).chain(self.support(step, premises)).collect();
        let renumbered = |&step: &Step| {
            let mut line = self.lines[step - 1].clone();
            line.cites
                .iter_mut()
                .for_each(|cite| *cite = kept.partition_point(|kept| kept <= cite));
            line
        };
        let goal =
            ((1..=premises).map(|premise| self.formula(premise)).collect(), self.formula(step));
        Proof { goal: Some(goal), lines: kept.iter().map(renumbered).collect() }
    }
}
