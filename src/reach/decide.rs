//! Runs one engine to its end, and checks what it finds.

use super::{Bmc, Ic3, Progress, Signal, System, SystemOracle, check_invariant};
use crate::limits::{Limits, Stop};
use crate::verdict::Verdict;

/// The ticks that an engine works between two looks at the budget.
const TURN: u64 = 10_000_000;

/// Whether a system can reach its bad state.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reachability {
    /// It can, by these choices, one for each step.
    Reached(Vec<u32>),
    /// It cannot: these clauses over the latches hold at the start and after any step, and exclude it.
    Safe(Vec<Vec<Signal>>),
    /// It cannot within this many steps, and no more were tried.
    NotWithin(usize),
}

impl Reachability {
    /// Whether the bad state can be reached.
    pub fn answer(&self) -> Verdict {
        match self {
            Self::Reached(_) => Verdict::Yes,
            Self::Safe(_) => Verdict::No,
            Self::NotWithin(_) => Verdict::Unknown,
        }
    }
}

impl System {
    /// Looks for a shortest way to the bad state, of at most `bound` steps.
    ///
    /// # Errors
    /// If a limit is reached first.
    pub fn bmc(&self, bound: usize, limits: &Limits) -> Result<Reachability, Stop> {
        // With no choice to make, there is no step.
        let end = if self.choices == 0 { 1 } else { bound.saturating_add(1) };
        let mut bmc = Bmc::new(self, 0);
        let mut turn = TURN;
        while bmc.depth < end {
            within_budget(bmc.ticks(), limits)?;
            if let Some(trace) = bmc.run(turn, end, limits)? {
                return Ok(self.replayed(trace));
            }
            turn = turn.saturating_add(turn / 2);
        }
        Ok(Reachability::NotWithin(bound))
    }

    /// Decides by IC3 whether the bad state can be reached. A way there need not be a shortest.
    ///
    /// # Errors
    /// If a limit is reached first.
    ///
    /// # Panics
    /// If the invariant fails its check, which would be a fault of ours.
    pub fn ic3(&self, limits: &Limits) -> Result<Reachability, Stop> {
        if self.reaches_bad(&[]) {
            return Ok(Reachability::Reached(Vec::new()));
        }
        if self.choices == 0 {
            // With no choice to make there is no step, so the start is all that can be reached.
            let latches =
                (0..self.size()).map(Signal::of).filter(|&node| self.latch_of(node).is_some());
            let units = latches.map(|latch| vec![latch.negated_if(!self.starts_true(latch))]);
            return Ok(Reachability::Safe(units.collect()));
        }
        let mut ic3 = Ic3::new(SystemOracle::new(self));
        loop {
            within_budget(ic3.ticks(), limits)?;
            match ic3.run(TURN, limits)? {
                Progress::Undecided => {}
                Progress::Reached(trace) => return Ok(self.replayed(trace)),
                Progress::Safe(clauses) => {
                    let flaw = check_invariant(self, &clauses, true, limits)?;
                    assert_eq!(flaw, None, "the invariant is wrong");
                    return Ok(Reachability::Safe([&self.known[..], &clauses].concat()));
                }
            }
        }
    }

    fn replayed(&self, trace: Vec<u32>) -> Reachability {
        assert!(self.reaches_bad(&trace), "the trace does not end in the bad state");
        Reachability::Reached(trace)
    }
}

fn within_budget(ticks: u64, limits: &Limits) -> Result<(), Stop> {
    if ticks >= limits.tick_budget() { Err(Stop::Ticks) } else { limits.check() }
}
