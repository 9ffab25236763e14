//! The schedule: shrinks a circuit, gives the engines their turns, and checks what they find.
//!
//! Equal latches are merged first. To merge gates costs more, so it waits until the engines have failed for a
//! while, and then takes turns with them; they start over if it gains enough.

use super::bounded::Path;
use super::correspond::{Candidates, Classes};
use super::oracle::CircuitOracle;
use super::random::{NODES_PER_TICK, Simulator};
use super::shrink::Shrunk;
use super::{Circuit, Invariant, Witness};
use crate::limits::{Limits, Stop};
use crate::reach::{Ic3, Progress};
use crate::verdict::Verdict;

/// In ticks. A call that is cut off loses its place, so turns grow to a share of an engine's total.
const TURN: u64 = 200_000;
const TURN_SHARE: u64 = 8;
const MERGES: [Merge; 2] = [
    Merge { candidates: Candidates::Latches, after: 0, budget: 2_000 },
    Merge { candidates: Candidates::All, after: 1_500, budget: 10_000 },
];
/// To its budget, a circuit counts as having at least so many nodes, and at most so many.
const BUDGETED_NODES: [u64; 2] = [2_000, 100_000];
/// A merging that is not done at once goes on with one tick for so many of the engines'.
const TICKS_PER_MERGING_TICK: u64 = 3;
/// The eager IC3 joins in as if it had already had so many ticks.
const EAGER_HANDICAP: u64 = 10_000_000;
/// The engines start over for a circuit that is smaller by at least one part in so many.
const LEAST_GAIN: usize = 20;
/// The most states of a random run.
const MAX_RANDOM_STATES: u64 = 100_000;
/// Within a bound, the provers still get so many ticks, so that an easy yes is not left unknown.
const TICKS_WITHIN_BOUND: u64 = 10_000_000;

/// Which methods to use on a circuit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// All of them, in turns or on threads.
    #[default]
    Auto,
    /// IC3, which finds some run or an invariant.
    Ic3,
    /// Bounded model checking, which finds a shortest run, and proves safety only if all runs end.
    Bmc,
    /// Bounded model checking with k-induction.
    Induction,
    /// Random runs, which can only find a bad state, and so end only at a limit if there is none.
    Simulation,
}

/// How to look for an answer about a circuit.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Search {
    /// Which methods to use.
    pub engine: Engine,
    /// The most steps of a run to try.
    pub bound: Option<usize>,
    /// Seeds the solvers and the simulation.
    pub seed: u64,
    /// The threads to use; 0 counts as 1.
    pub threads: usize,
}

/// Whether a circuit is safe.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Safety {
    /// It is, by this proof, which has been checked.
    Safe(Invariant),
    /// It is not, by this run, which has been replayed.
    Unsafe(Witness),
    /// No run of up to this many steps is bad, and no more were tried.
    NotWithin(usize),
}

impl Safety {
    /// Yes if it is safe.
    pub fn answer(&self) -> Verdict {
        match self {
            Self::Safe(_) => Verdict::Yes,
            Self::Unsafe(_) => Verdict::No,
            Self::NotWithin(_) => Verdict::Unknown,
        }
    }
}

/// A merging of equal signals. It comes `after` so many ticks for each node, and may take a `budget` for each.
struct Merge {
    candidates: Candidates,
    after: u64,
    budget: u64,
}

enum Method {
    Ic3(Box<Ic3<CircuitOracle>>),
    /// With the length at which it next asks whether any run is that long.
    Bmc(Box<Path>, usize),
    Induction(Box<Path>),
    Simulation(Simulator),
}

struct Worker {
    engine: Engine,
    is_eager: bool,
    /// It is set up when its first turn comes.
    method: Option<Method>,
    spent: u64,
}

/// A search that can be taken up again. Each call must be given the same circuit.
pub(crate) struct Verifier {
    search: Search,
    shrunk: Shrunk,
    merges: std::slice::Iter<'static, Merge>,
    /// The first of `merges`, if it has been begun.
    merging: Option<Classes>,
    /// The ticks of bounded model checking for each 12 of IC3's; at least 4, as random runs get a quarter of that.
    pub bmc_share: u64,
    workers: Vec<Worker>,
    /// No run of fewer steps is bad.
    pub cleared: usize,
    pub ticks: u64,
    /// That of the latest turn.
    pub engine: Engine,
}

impl Circuit {
    /// Decides whether it is safe.
    ///
    /// # Errors
    /// If a limit is reached first.
    ///
    /// # Panics
    /// If the witness or the invariant fails its check, which would be a fault of ours.
    pub fn verify(&self, search: Search, limits: &Limits) -> Result<Safety, Stop> {
        self.verify_observed(search, limits, &|_| {}).map(|(safety, _)| safety)
    }

    /// Also gives the engine that answered, and tells `on_cleared` of ever more steps within which it is safe.
    pub(crate) fn verify_observed(
        &self,
        search: Search,
        limits: &Limits,
        on_cleared: &(dyn Fn(usize) + Sync),
    ) -> Result<(Safety, Engine), Stop> {
        let member = |index: usize| {
            let engine = match (search.engine, index) {
                (Engine::Auto, _) if search.threads <= 1 => Engine::Auto,
                (Engine::Auto, 0) => Engine::Induction,
                (Engine::Auto, _) => Engine::Ic3,
                (engine, _) => engine,
            };
            let search = Search { engine, seed: search.seed.wrapping_add(index as u64), ..search };
            move |limits: &Limits| {
                let mut verifier = Verifier::new(self, search);
                if search.engine == Engine::Ic3 && search.threads > 2 {
                    verifier.workers.retain(|worker| worker.is_eager == index.is_multiple_of(2));
                }
                while verifier.ticks < limits.tick_budget() {
                    if let Some(safety) = verifier.take_turn(self, limits)? {
                        return Ok((safety, verifier.engine));
                    }
                    verifier.cleared.checked_sub(1).inspect(|&steps| on_cleared(steps));
                }
                Err(Stop::Ticks)
            }
        };
        crate::parallel::race(limits, member(0), (1..search.threads).map(member))
    }
}

fn workers(engine: Engine) -> Vec<Worker> {
    let all = [
        (Engine::Bmc, false),
        (Engine::Ic3, false),
        (Engine::Ic3, true),
        (Engine::Induction, false),
        (Engine::Simulation, false),
    ];
    let is_wanted = |own| {
        engine == Engine::Auto
            || own == engine
            || (engine == Engine::Induction && own == Engine::Bmc)
    };
    let wanted = all.into_iter().filter(|own| is_wanted(own.0));
    wanted.map(|(engine, is_eager)| Worker { engine, is_eager, method: None, spent: 0 }).collect()
}

impl Verifier {
    pub fn new(circuit: &Circuit, search: Search) -> Self {
        let (shrunk, merges, workers) =
            (Shrunk::of(circuit), MERGES.iter(), workers(search.engine));
        Self {
            search,
            shrunk,
            merges,
            merging: None,
            workers,
            bmc_share: 4,
            cleared: 0,
            ticks: 0,
            engine: search.engine,
        }
    }

    /// The worker with the least is next.
    fn usage(&self, worker: &Worker) -> u64 {
        let (handicap, share) = match worker.engine {
            Engine::Bmc => (0, self.bmc_share),
            Engine::Induction => (0, 1),
            Engine::Simulation => (0, self.bmc_share / 4),
            _ if worker.is_eager => (EAGER_HANDICAP, 4),
            _ => (0, 12),
        };
        (worker.spent + handicap) / share
    }

    /// Lets one engine work for a while.
    pub fn take_turn(
        &mut self,
        circuit: &Circuit,
        limits: &Limits,
    ) -> Result<Option<Safety>, Stop> {
        limits.check()?;
        // Only the final check is to be confirmed, or to end at a budget of the caller's.
        let inner = limits.clone().unverified().ticks(u64::MAX).conflicts(u64::MAX);
        let nodes = self.shrunk.circuit.size() as u64;
        // Each turn of a merging repeats some of the last, so it waits until its allowance has doubled.
        let is_due = |merge: &&Merge| match &self.merging {
            Some(classes) => self.merging_allowance() >= 2 * classes.ticks,
            None => self.ticks >= merge.after * nodes,
        };
        if let Some(merge) = self.merges.as_slice().first().filter(is_due) {
            return self.merge(merge, &inner).map(|()| None);
        }
        let end = self.search.bound.map_or(usize::MAX, |bound| bound.saturating_add(1));
        let is_ready = |worker: &Worker| match (&worker.method, worker.engine) {
            (_, Engine::Bmc | Engine::Simulation) => self.cleared < end,
            _ if self.cleared >= end && worker.spent >= TICKS_WITHIN_BOUND => false,
            // An induction is of no use until its base is known.
            (Some(Method::Induction(path)), _) => path.len() <= self.cleared + 1,
            _ => true,
        };
        let ready = (0..self.workers.len()).filter(|&index| is_ready(&self.workers[index]));
        let Some(next) = ready.min_by_key(|&index| self.usage(&self.workers[index])) else {
            return if self.cleared >= end {
                Ok(Some(Safety::NotWithin(end - 1)))
            } else {
                Err(Stop::Size)
            };
        };
        let worker = &mut self.workers[next];
        let before = worker.spent;
        let found = worker.take_turn(
            &self.shrunk,
            circuit,
            self.search.seed,
            &mut self.cleared,
            end,
            &inner,
        );
        worker.spent = worker.method.as_ref().map_or(0, Method::ticks).max(before + 1);
        (self.ticks, self.engine) = (self.ticks + worker.spent - before, worker.engine);
        match found {
            Ok(Some(Safety::Unsafe(witness))) if witness.steps() >= end => {
                // Only bounded model checking can tell whether there is a shorter run.
                self.workers = workers(Engine::Bmc);
            }
            Ok(Some(Safety::Safe(invariant))) => {
                let flaw =
                    invariant.flaw(circuit, &limits.clone().ticks(u64::MAX).conflicts(u64::MAX))?;
                assert_eq!(flaw, None, "the invariant is wrong");
                return Ok(Some(Safety::Safe(invariant)));
            }
            Err(Stop::Size) => _ = self.workers.remove(next),
            Err(Stop::Ticks) => {}
            other => return other,
        }
        Ok(None)
    }

    fn merging_allowance(&self) -> u64 {
        self.workers.iter().map(|worker| worker.spent).sum::<u64>() / TICKS_PER_MERGING_TICK
    }

    fn merge(&mut self, merge: &Merge, limits: &Limits) -> Result<(), Stop> {
        let (old, [fewest, most]) = (&self.shrunk.circuit, BUDGETED_NODES);
        let is_idle = self.workers.iter().all(|worker| worker.method.is_none());
        let budget = merge.budget * (old.size() as u64).clamp(fewest, most);
        let allowed = if is_idle {
            budget
        } else {
            self.merging_allowance().clamp(merge.budget * fewest, budget)
        };
        let begin = || Classes::new(old, merge.candidates, self.search.seed);
        let mut classes = self.merging.take().unwrap_or_else(begin);
        let before = classes.ticks;
        let merged = classes.prove(allowed, limits)?.map(|equals| self.shrunk.merged(equals));
        self.ticks += classes.ticks - before;
        if merged.is_none() && classes.ticks < budget {
            self.merging = Some(classes);
            return Ok(());
        }
        self.merges.next();
        let gains = |new: &Shrunk| {
            let pairs =
                [(old.size(), new.circuit.size()), (old.latch_count(), new.circuit.latch_count())];
            pairs
                .iter()
                .any(|&(old, new)| new < old && (is_idle || (old - new) * LEAST_GAIN >= old))
        };
        if let Some(merged) = merged.filter(gains) {
            self.shrunk = merged;
            self.workers.iter_mut().for_each(|worker| (worker.method, worker.spent) = (None, 0));
        }
        Ok(())
    }
}

impl Method {
    fn ticks(&self) -> u64 {
        match self {
            Self::Ic3(ic3) => ic3.ticks(),
            Self::Bmc(path, _) | Self::Induction(path) => path.ticks(),
            Self::Simulation(simulator) => simulator.ticks,
        }
    }
}

impl Worker {
    /// Runs of `end` steps or more are of no interest. An invariant is not yet checked.
    fn take_turn(
        &mut self,
        shrunk: &Shrunk,
        original: &Circuit,
        seed: u64,
        cleared: &mut usize,
        end: usize,
        limits: &Limits,
    ) -> Result<Option<Safety>, Stop> {
        let (circuit, turn) = (&shrunk.circuit, TURN.max(self.spent / TURN_SHARE));
        let (limits, last) = (&limits.turn(turn), self.spent + turn);
        let safe = |depth, clauses: &[_]| {
            Ok(Some(Safety::Safe(shrunk.invariant(depth, clauses, original))))
        };
        let reached = |run: &Witness| Ok(Some(Safety::Unsafe(shrunk.witness(run, original))));
        let method = self.method.get_or_insert_with(|| match self.engine {
            Engine::Bmc => Method::Bmc(Box::new(Path::new(true, seed)), 1),
            Engine::Induction => Method::Induction(Box::new(Path::new(false, seed))),
            Engine::Simulation => Method::Simulation(Simulator::new(seed)),
            _ => {
                let ic3 = Ic3::new(CircuitOracle::new(circuit, seed));
                Method::Ic3(Box::new(if self.is_eager { ic3.eager() } else { ic3 }))
            }
        });
        match method {
            Method::Ic3(ic3) => match ic3.run(turn, limits)? {
                Progress::Undecided => *cleared = ic3.depth().max(*cleared),
                Progress::Reached(run) => return reached(&run),
                Progress::Safe(clauses) => return safe(1, &clauses),
            },
            Method::Bmc(path, next_look) => {
                while path.ticks() < last && *cleared < end {
                    if path.len() > *cleared && path.can_end_badly(limits)? {
                        return reached(&path.witness());
                    }
                    *cleared = path.len().max(*cleared);
                    if path.len() >= *next_look && !circuit.constraints.is_empty() {
                        *next_look = path.len() + path.len().div_ceil(4);
                        if !path.exists(limits)? {
                            return safe(path.len() - 1, &[]);
                        }
                    }
                    path.extend(circuit, limits)?;
                }
            }
            Method::Simulation(simulator) => {
                let states = (1 + turn * NODES_PER_TICK / circuit.size() as u64)
                    .min(MAX_RANDOM_STATES) as usize;
                while simulator.ticks < last {
                    limits.check()?;
                    if let Some(run) = simulator.find(circuit, states.min(end)) {
                        return reached(&run);
                    }
                }
            }
            Method::Induction(path) => {
                while path.ticks() < last && path.len() <= *cleared + 1 {
                    if path.len() > 0 && !path.can_end_badly(limits)? {
                        return safe(path.len() - 1, &[]);
                    }
                    path.extend(circuit, limits)?;
                }
            }
        }
        Ok(None)
    }
}
