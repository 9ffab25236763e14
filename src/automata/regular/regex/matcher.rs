//! Finds where a match at some place of a text ends, as a lexer must. It backtracks, but comes to each state at
//! each place only once.

use rustc_hash::FxHashSet;

use super::Regex;
use super::thompson::{Assertion, Guard, Thompson};
use crate::automata::regular::State;
use crate::automata::{Class, Symbol};
use crate::limits::{Limits, Stop};

/// Of a pattern of Python, or one that is put together from parts.
pub(in crate::automata) struct Matcher(Thompson);

impl Matcher {
    pub fn new(regex: &Regex, limits: &Limits) -> Result<Self, Stop> {
        Thompson::new(&regex.code, &Class::unicode(), limits).map(Self)
    }

    /// The ends of the matches from `start`, in the order in which a backtracking engine finds them.
    pub fn ends<'a>(
        &'a self,
        text: &'a [Symbol],
        start: usize,
    ) -> impl Iterator<Item = usize> + 'a {
        self.ends_from(self.0.nfa.starts[0], text, start)
    }

    fn ends_from<'a>(
        &'a self,
        entry: State,
        text: &'a [Symbol],
        start: usize,
    ) -> impl Iterator<Item = usize> + 'a {
        let Thompson { nfa, guards, assertions, .. } = &self.0;
        let (mut open, mut seen) = (vec![(entry, start)], FxHashSet::default());
        std::iter::from_fn(move || {
            loop {
                let (state, at) = open.pop()?;
                let is_barred = |guard| matches!(guard, Guard::Around(assertion, truth) if self.holds(assertions[assertion as usize], text, at) != truth);
                if !seen.insert((state, at)) || guards[state as usize].is_some_and(is_barred) {
                    continue;
                }
                for &(label, to) in nfa.edges[state as usize].iter().rev() {
                    let reads = |label: u32| {
                        text.get(at)
                            .is_some_and(|symbol| nfa.labels[label as usize].contains(symbol))
                    };
                    open.extend(
                        label.is_none_or(reads).then_some((to, at + usize::from(label.is_some()))),
                    );
                }
                if nfa.accepting[state as usize] {
                    return Some(at);
                }
            }
        })
    }

    /// This recurses as deep as assertions are nested, which the parsers limit.
    fn holds(&self, Assertion { entry, is_behind }: Assertion, text: &[Symbol], at: usize) -> bool {
        if !is_behind {
            return self.ends_from(entry, text, at).next().is_some();
        }
        // What is behind has a fixed width, and so is no longer than the pattern has states.
        let mut starts = (at.saturating_sub(self.0.nfa.state_count())..=at).rev();
        starts.any(|start| self.ends_from(entry, text, start).any(|end| end == at))
    }
}
