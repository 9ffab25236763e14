//! Decides a problem with ever more bits for each variable.
//!
//! A failure at any width is a failure of the program. Safety at a width proves something for all natural numbers
//! only if every allowed input fits it and no overflow can be reached. While one width may give such a proof, no
//! wider one is tried, since its failures would come after an overflow here. The narrower ones go on beside it, as
//! they find small examples soonest.

use super::circuit::{Compiled, FAILURE};
use super::code::Instruction;
use super::estimate::{Estimate, estimate};
use super::expression::Op;
use super::{Example, Problem};
use crate::limits::{Limits, Stop};
use crate::reach::{self, Circuit, Encoder, Engine, Safety, Verifier};
use crate::sat::Solver;

/// The most bits that a variable can be given.
pub const MAX_BITS: usize = 1024;
const FIRST_BITS: usize = 4;
/// A width that may give a proof gets so many ticks for each of another's.
const SHARE_OF_PROOF: u64 = 4;
/// Bounded model checking finds inputs, and settles a program whose runs all end. So it gets more here than on
/// hardware: this many ticks for each 12 of IC3's, if a run is hoped for and if not.
const BMC_SHARES: [u64; 2] = [48, 16];

/// How to look for an answer about programs.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Search {
    /// The most bits of a variable, from 1 to [`MAX_BITS`].
    pub bits: usize,
    /// The most rounds of loops in a run.
    pub bound: Option<usize>,
    /// Seeds the solvers.
    pub seed: u64,
}

impl Default for Search {
    fn default() -> Self {
        Self { bits: 32, bound: None, seed: 0 }
    }
}

/// Whether there is a run of the kind that a [`Problem`] asks about.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Outcome {
    /// There is this one.
    Found(Box<Example>),
    /// There is none at all, and no run has a value of more bits than this.
    Impossible(usize),
    /// It is left open.
    #[non_exhaustive]
    Open {
        /// There is none whose values fit so many bits.
        bits: Option<usize>,
        /// The limit that came first; if none, the widths or the rounds have run out.
        stopped: Option<Stop>,
    },
}

struct Attempt {
    width: usize,
    may_prove: bool,
    compiled: Compiled,
    verifier: Verifier,
    spent: u64,
}

impl Problem {
    /// Whether every allowed input has at most so many bits. A wider one is known only by a lower bound.
    fn inputs_fit(&self, width: usize, limits: &Limits) -> Result<bool, Stop> {
        let mut circuit = Circuit::new();
        let inputs: Vec<_> = self.code.inputs.iter().map(|_| circuit.unknown(width + 1)).collect();
        let leaf = |_: &mut Circuit, op| {
            let place = self.code.inputs.iter().position(|&variable| op == Op::Variable(variable));
            let least = inputs[place.expect("the condition is on the inputs")].clone();
            Estimate { is_exact: !least.bit(width), least }
        };
        let given = estimate(&self.given, width, &mut circuit, leaf).ok_or(Stop::Size)?;
        let may_hold = circuit.or(given.truth(), !given.is_exact);
        let is_wide = circuit.any(inputs.iter().map(|input| input.bit(width)));
        let mut encoder = Encoder::new(Solver::new());
        let assumptions = [may_hold, is_wide].map(|signal| encoder.lit(&circuit, signal));
        Ok(!encoder.sink.solve_within(&assumptions, limits).decided()?)
    }

    fn attempt(
        &self,
        width: usize,
        may_prove: bool,
        search: Search,
        limits: &Limits,
    ) -> Result<Attempt, Stop> {
        let compiled = Compiled::new(&self.code, width, may_prove, limits)?;
        let mut jumps = self.code.instructions.iter().map(Instruction::target).enumerate();
        let has_loop = jumps.any(|(place, target)| target.is_some_and(|target| target <= place));
        let mut own = reach::Search::default();
        (own.engine, own.bound, own.seed) =
            (if has_loop { Engine::Auto } else { Engine::Bmc }, search.bound, search.seed);
        let mut verifier = Verifier::new(&compiled.circuit, own);
        verifier.bmc_share = BMC_SHARES[usize::from(!self.expects_run)];
        Ok(Attempt { width, may_prove, compiled, verifier, spent: 0 })
    }

    /// Looks for such a run, and for a proof that there is none. A budget of ticks bounds the whole search.
    ///
    /// # Errors
    /// If a limit is reached before anything is known.
    ///
    /// # Panics
    /// If a run or a proof fails its check, which would be a fault of ours.
    pub fn solve(&self, search: Search, limits: &Limits) -> Result<Outcome, Stop> {
        let mut bits = None;
        match self.search(search, &mut bits, limits) {
            Ok(outcome) => Ok(outcome.unwrap_or(Outcome::Open { bits, stopped: None })),
            Err(stop) if bits.is_some() => Ok(Outcome::Open { bits, stopped: Some(stop) }),
            Err(stop) => Err(stop),
        }
    }

    /// Raises `cleared` to each width within which there is no such run.
    fn search(
        &self,
        search: Search,
        cleared: &mut Option<usize>,
        limits: &Limits,
    ) -> Result<Option<Outcome>, Stop> {
        let most = search.bits.clamp(1, MAX_BITS);
        let mut widths = std::iter::successors(Some(FIRST_BITS.min(most)), |&width| {
            (width < most).then(|| most.min(2 * width))
        });
        let (mut attempts, mut ticks) = (Vec::<Attempt>::new(), 0);
        while ticks < limits.tick_budget() {
            // A new width starts once each of the others has had a turn.
            let is_due = attempts.iter().all(|attempt| !attempt.may_prove && attempt.spent > 0);
            if let Some(width) = is_due.then(|| widths.next()).flatten() {
                attempts.push(self.attempt(
                    width,
                    self.inputs_fit(width, limits)?,
                    search,
                    limits,
                )?);
            }
            let Some(next) = (0..attempts.len()).min_by_key(|&index| attempts[index].spent) else {
                return Ok(None);
            };
            let Attempt { width, may_prove, ref compiled, ref mut verifier, ref mut spent } =
                attempts[next];
            let (before, found) = (verifier.ticks, verifier.take_turn(&compiled.circuit, limits)?);
            let turn = verifier.ticks - before;
            ticks += turn;
            *spent += 1 + turn / if may_prove { SHARE_OF_PROOF } else { 1 };
            match found {
                None => {}
                Some(Safety::Unsafe(witness)) if witness.bad() == FAILURE => {
                    return Ok(Some(Outcome::Found(Box::new(
                        self.replay(compiled, &witness, limits)?,
                    ))));
                }
                Some(Safety::Unsafe(_)) => {
                    attempts[next] =
                        Attempt { spent: *spent, ..self.attempt(width, false, search, limits)? }
                }
                Some(Safety::Safe(_)) if may_prove => return Ok(Some(Outcome::Impossible(width))),
                Some(Safety::Safe(_)) => {
                    *cleared = Some(width).max(*cleared);
                    attempts.retain(|attempt| attempt.width > width);
                }
                Some(Safety::NotWithin(_)) if may_prove => return Ok(None),
                Some(Safety::NotWithin(_)) => _ = attempts.remove(next),
            }
        }
        Err(Stop::Ticks)
    }
}
