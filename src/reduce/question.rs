//! What can be asked about languages, how, and what comes back.

use super::Certificate;
use super::grammar::Searched;
use crate::automata::Word;
use crate::verdict::Verdict;

/// What to ask of a list of languages, over the union of their alphabets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Question {
    /// Is their intersection empty?
    Empty,
    /// Is the intersection of all but the last inside the last?
    Subset,
    /// Do the two accept the same words?
    Equivalent,
    /// Does the one accept every word?
    Universal,
}

/// Which methods to use.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// Both in turns, SAT getting two thirds.
    #[default]
    Auto,
    /// Bounded model checking and IC3.
    Sat,
    /// Antichains, forwards and backwards.
    Explicit,
}

/// How to look for an answer.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Search {
    /// Which methods to use.
    pub engine: Engine,
    /// The longest word to try; by default, a decidable question is searched completely.
    pub bound: Option<usize>,
    /// Seeds the solver.
    pub seed: u64,
    /// The most steps of a Turing machine, or of an unrestricted grammar, on one word.
    pub steps: u64,
}

impl Default for Search {
    fn default() -> Self {
        Self { engine: Engine::Auto, bound: None, seed: 0, steps: 100_000 }
    }
}

impl std::fmt::Display for Engine {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&format!("{self:?}").to_lowercase())
    }
}

/// What a search found. Ask it for its [`answer`](Self::answer): to lack a witness is not yet a yes.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Decision {
    /// If the answer is no: a word that shows it.
    pub witness: Option<Word>,
    /// Whether no shorter word does. That fails only if a limit or a bound came in between.
    pub is_shortest: bool,
    /// If it is left open: the length up to which there is no witness.
    pub bound: Option<usize>,
    /// If the answer about regular languages is yes: the invariants that show it.
    pub certificate: Option<Certificate>,
    /// The engine that answered.
    pub engine: Engine,
}

/// Some word in all the `positives` and not in the `negative`, by their indices. After the operands
/// come the language of all words, and that of none.
#[derive(Clone)]
pub(super) struct Goal {
    pub positives: Vec<usize>,
    pub negative: usize,
}

impl Decision {
    /// No if there is a witness, unknown if the search ended at a bound without one, and else yes.
    pub fn answer(&self) -> Verdict {
        match (&self.witness, self.bound) {
            (Some(_), _) => Verdict::No,
            (None, Some(_)) => Verdict::Unknown,
            (None, None) => Verdict::Yes,
        }
    }

    /// Whether it rests on a witness, a certificate, or the solver's refutations of each length.
    pub(crate) fn is_verifiable(&self) -> bool {
        self.witness.is_some()
            || self.certificate.is_some()
            || (self.bound.is_some() && self.engine == Engine::Sat)
    }

    pub(super) fn searched(searched: Searched, engine: Engine) -> Self {
        let (witness, bound) = match searched {
            Searched::Found(word) => (Some(word), None),
            Searched::Cleared(bound) => (None, Some(bound)),
        };
        Self { witness, is_shortest: true, bound, certificate: None, engine }
    }
}

impl Question {
    /// Whether it takes this many languages.
    pub(crate) fn takes(self, count: usize) -> bool {
        match self {
            Self::Empty => count >= 1,
            Self::Subset => count >= 2,
            Self::Equivalent => count == 2,
            Self::Universal => count == 1,
        }
    }

    pub(super) fn goals(self, count: usize) -> Vec<Goal> {
        assert!(self.takes(count), "{self:?} is no question about {count} languages");
        let goal = |positives: std::ops::Range<usize>, negative| Goal {
            positives: positives.collect(),
            negative,
        };
        match self {
            Self::Empty => vec![goal(0..count, count + 1)],
            Self::Subset => vec![goal(0..count - 1, count - 1)],
            Self::Equivalent => vec![goal(0..1, 1), goal(1..2, 0)],
            Self::Universal => vec![goal(1..2, 0)],
        }
    }

    /// Whether a word that just these operands accept shows that the answer is no.
    pub(crate) fn is_refuted_by(self, accepted: &[bool]) -> bool {
        match (self, accepted) {
            (Self::Empty, all) => !all.contains(&false),
            (Self::Subset, [others @ .., last]) => !others.contains(&false) && !last,
            (Self::Equivalent, [a, b]) => a != b,
            _ => accepted == [false],
        }
    }
}
