//! Finds a proof of a valid sequent, and for a small one a short proof.
//!
//! The solver's refutation always gives a proof, but people work from the goal: they assume what an
//! implication offers, and split on a disjunction. So while the effort lasts, each such move is tried
//! too, with the solver to finish or reject each part, and the shortest result is kept.

use super::builder::{Builder, Step};
use super::refute::Refuter;
use super::{Proof, Rule};
use crate::limits::{Limits, Stop};
use crate::logic::store::{Connective, Node};
use crate::logic::{Formula, TooBig, Valuation};

pub(super) const MAX_LINES: usize = 2_000_000;
const MAX_SYMBOLS: usize = 50_000_000;
/// Other moves are tried for a first proof of up to this many lines, with this many refutations.
/// That bounds the recursion too.
const MAX_POLISHED: usize = 400;
const EFFORT: usize = 300;

/// What [`prove`] found. A sequent is valid or not, so a match can be complete.
#[derive(Clone, Debug)]
pub enum Attempt<'a> {
    /// A proof, which has passed [`Proof::first_flaw`].
    Proved(Proof<'a>),
    /// Values that make the premises true and the conclusion false.
    Refuted(Valuation),
}

/// Why there is neither a proof nor a countermodel.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ProveError {
    /// A limit or an interrupt came first.
    #[error(transparent)]
    Stopped(#[from] Stop),
    /// The sequent is valid, but the proof is too long to write.
    #[error("the sequent is valid, but {0}")]
    TooBig(#[from] TooBig),
}

pub(super) fn too_long() -> ProveError {
    TooBig::new("its proof", MAX_LINES, "lines").into()
}

/// Proves `conclusion` from `premises`, or shows that it does not follow.
///
/// # Errors
/// At a limit, or if the proof would have over two million lines or fifty million symbols.
#[expect(clippy::missing_panics_doc, reason = "only a fault of ours can fail the checks")]
pub fn prove<'a>(
    premises: &[Formula<'a>],
    conclusion: Formula<'a>,
    limits: &Limits,
) -> Result<Attempt<'a>, ProveError> {
    let denial = conclusion.logic.all(premises.iter().copied().chain([!conclusion]));
    if let Some(countermodel) = denial.model(limits)? {
        return Ok(Attempt::Refuted(countermodel));
    }
    let effort = if denial.size() <= MAX_POLISHED { EFFORT } else { 0 };
    let mut search = Search { builder: Builder::default(), known: Vec::new(), effort, limits };
    search.known = premises.iter().map(|&p| search.builder.add(p, Rule::Premise, &[])).collect();
    let step = search.derive(conclusion)?.expect("the sequent is valid");
    let proof = search.builder.finish(step, premises.len());
    assert_eq!(proof.first_flaw(), None);
    let room = proof.lines.iter().try_fold(MAX_SYMBOLS, |room, line| {
        room.checked_sub(line.depth + line.formula.store().written_size(line.formula.id, room + 1))
    });
    room.map(|_| Attempt::Proved(proof))
        .ok_or(TooBig::new("its proof", MAX_SYMBOLS, "symbols").into())
}

struct Search<'a, 'l> {
    builder: Builder<'a>,
    /// The premises and open assumptions that are still of use.
    known: Vec<Step>,
    effort: usize,
    limits: &'l Limits,
}

type Found = Result<Option<Step>, ProveError>;

impl<'a> Search<'a, '_> {
    /// The shortest derivation found; `None` if the goal does not follow.
    fn derive(&mut self, goal: Formula<'a>) -> Found {
        if let Some(&step) = self.known.iter().rfind(|&&step| self.builder.formula(step) == goal) {
            return Ok(Some(step));
        }
        let start = self.builder.len();
        self.effort = self.effort.saturating_sub(1);
        let Some(mut best) = Refuter::derive(&mut self.builder, &self.known, goal, self.limits)?
        else {
            return Ok(None);
        };
        let used = self.builder.support(best, 0);
        let mut shortest = used.range(start + 1..).count();
        // The refutation shows which of what is known is worth taking apart.
        let places = (0..self.known.len()).filter(|&place| used.contains(&self.known[place]));
        let moves: Vec<_> = [None].into_iter().chain(places.map(Some)).collect();
        for place in moves {
            if self.effort == 0 || !(2..=MAX_POLISHED).contains(&shortest) {
                break;
            }
            let found = match place {
                Some(place) => self.eliminate(place, goal)?,
                None => self.introduce(goal)?,
            };
            let length = |&step: &Step| (self.builder.support(step, start).len(), step);
            // On a tie, working from the goal reads best.
            let bar = shortest + usize::from(place.is_none());
            if let Some(better) = found.as_ref().map(length).filter(|found| found.0 < bar) {
                (shortest, best) = better;
            }
        }
        Ok(Some(best))
    }

    /// A box from `assumption` to `goal`, which must follow.
    fn subproof(
        &mut self,
        assumption: Formula<'a>,
        goal: Formula<'a>,
    ) -> Result<[Step; 2], ProveError> {
        let first = self.builder.assume(assumption);
        self.known.push(first);
        let last = self.derive(goal)?.expect("each part of a valid goal is valid");
        self.known.pop();
        Ok(self.builder.close(first, last))
    }

    fn introduce(&mut self, goal: Formula<'a>) -> Found {
        let formula = |id| goal.logic.formula(id);
        let (op, [a, b]) = match goal.node() {
            Node::Not(a) => {
                let cites = self.subproof(formula(a), goal.logic.constant(false))?;
                return Ok(Some(self.builder.add(goal, Rule::NotIntro, &cites)));
            }
            Node::Binary(op, sides) => (op, sides.map(formula)),
            _ => return Ok(None),
        };
        let (rule, cites) = match op {
            Connective::Implies => (Rule::ImpliesIntro, self.subproof(a, b)?.to_vec()),
            Connective::Iff => {
                (Rule::IffIntro, [self.subproof(a, b)?, self.subproof(b, a)?].concat())
            }
            Connective::And => {
                (Rule::AndIntro, self.derive(a)?.into_iter().chain(self.derive(b)?).collect())
            }
            Connective::Or if b == !a => (Rule::ExcludedMiddle, Vec::new()),
            Connective::Or => match self.derive(a)? {
                Some(step) => (Rule::OrIntro(Some(0)), vec![step]),
                None => match self.derive(b)? {
                    Some(step) => (Rule::OrIntro(Some(1)), vec![step]),
                    None => return Ok(None),
                },
            },
            Connective::Xor => return Ok(None),
        };
        Ok(Some(self.builder.add(goal, rule, &cites)))
    }

    /// Replaces a known conjunction by its sides, or splits on a known disjunction.
    fn eliminate(&mut self, place: usize, goal: Formula<'a>) -> Found {
        let step = self.known[place];
        let Node::Binary(op @ (Connective::And | Connective::Or), sides) =
            self.builder.formula(step).node()
        else {
            return Ok(None);
        };
        let [a, b] = sides.map(|id| goal.logic.formula(id));
        let line_of = |formula| self.known.iter().find(|&&s| self.builder.formula(s) == formula);
        if let (Connective::Or, Some(&left), Some(&right)) =
            (op, line_of(a.implies(goal)), line_of(b.implies(goal)))
        {
            return Ok(Some(self.builder.add(goal, Rule::OrElim, &[step, left, right])));
        }
        let before = self.known.clone();
        self.known.remove(place);
        let found = if op == Connective::And {
            self.known.push(self.builder.add(a, Rule::AndElim(Some(0)), &[step]));
            self.known.push(self.builder.add(b, Rule::AndElim(Some(1)), &[step]));
            self.derive(goal)?
        } else {
            let cites = [&[step][..], &self.subproof(a, goal)?, &self.subproof(b, goal)?].concat();
            Some(self.builder.add(goal, Rule::OrElim, &cites))
        };
        self.known = before;
        Ok(found)
    }
}
