//! Shares the time among the methods. Each is set up only when its first turn comes, and that work
//! counts against its later turns.

use std::cell::OnceCell;

use super::antichain::{Antichain, Step};
use super::certificate::Invariant;
use super::circuit::Reduced;
use super::{Engine, Goal, Problem, Search};
use crate::automata::Letter;
use crate::automata::regular::Table;
use crate::limits::{Limits, Monitor, Stop};
use crate::reach::{Bmc, Ic3, Progress, SystemOracle, check_invariant};

const TURN: u64 = 50_000;
/// A solver call that is cut off loses its place, so BMC's turns grow to this share of its total.
const BMC_TURN_SHARE: u64 = 4;

pub(super) struct Outcome {
    pub word: Option<Vec<Letter>>,
    pub is_shortest: bool,
    /// One for each goal.
    pub invariants: Option<Vec<Invariant>>,
    pub engine: Engine,
}

/// What a turn found. Words read forwards.
enum Finding {
    /// No witness is shorter than this.
    Cleared(usize),
    Shortest(Vec<Letter>),
    /// A witness, after which the method has no more to give.
    Some(Vec<Letter>),
    Safe(Invariant),
}

enum Method<'a> {
    Bmc(Option<Box<Bmc<'a>>>),
    Ic3(Option<Box<Ic3<SystemOracle<'a>>>>),
    Antichain(Box<Antichain<'a>>),
}

/// A goal in one direction.
struct DirectedGoal<'a> {
    tables: &'a [Table],
    goal: &'a Goal,
    is_backward: bool,
    letters: usize,
    /// The circuit, and the work that it took.
    reduced: OnceCell<(Reduced, u64)>,
}

struct Worker<'a> {
    directed: &'a DirectedGoal<'a>,
    goal: usize,
    method: Method<'a>,
    /// The ticks that it has had, and how many it gets for each of the others' one.
    spent: u64,
    share: u64,
}

impl DirectedGoal<'_> {
    fn reduced(&self) -> &(Reduced, u64) {
        self.reduced.get_or_init(|| {
            let mut reduced = Reduced::new(self.tables, self.goal, self.letters, self.is_backward);
            let edges: usize =
                self.tables.iter().flat_map(|table| &table.moves).map(Vec::len).sum();
            let work = reduced.add_simulation() + 30 * edges as u64;
            (reduced, work)
        })
    }

    fn forwards(&self, mut word: Vec<Letter>) -> Vec<Letter> {
        if self.is_backward {
            word.reverse();
        }
        word
    }
}

impl Worker<'_> {
    fn engine(&self) -> Engine {
        if matches!(self.method, Method::Antichain(_)) { Engine::Explicit } else { Engine::Sat }
    }

    /// Witnesses of `end` letters or more are of no interest.
    fn take_turn(&mut self, end: usize, seed: u64, limits: &Limits) -> Result<Finding, Stop> {
        let directed = self.directed;
        Ok(match &mut self.method {
            Method::Bmc(bmc) => {
                let bmc = bmc.get_or_insert_with(|| {
                    Box::new(Bmc::new(&directed.reduced().0.circuit.system, seed))
                });
                let word = bmc.run(TURN.max(bmc.ticks() / BMC_TURN_SHARE), end, limits)?;
                self.spent = bmc.ticks().max(self.spent + 1);
                word.map_or(Finding::Cleared(bmc.depth), |word| {
                    Finding::Shortest(directed.forwards(word))
                })
            }
            Method::Ic3(ic3) => {
                let (reduced, setup) = directed.reduced();
                let ic3 = ic3.get_or_insert_with(|| {
                    Box::new(Ic3::new(SystemOracle::new(&reduced.circuit.system)))
                });
                let progress = ic3.run(TURN, limits)?;
                self.spent = setup + ic3.ticks();
                match progress {
                    Progress::Undecided => Finding::Cleared(0),
                    Progress::Reached(word) => Finding::Some(directed.forwards(word)),
                    Progress::Safe(clauses) => {
                        assert_eq!(
                            check_invariant(&reduced.circuit.system, &clauses, false, limits)?,
                            None
                        );
                        Finding::Safe(reduced.translate(&clauses))
                    }
                }
            }
            Method::Antichain(search) => {
                let step = search.run(TURN);
                self.spent = search.ticks;
                match step {
                    Step::Undecided => Finding::Cleared(search.depth()),
                    Step::Found(word) => Finding::Shortest(directed.forwards(word)),
                    Step::Exhausted => Finding::Safe(search.invariant(directed.is_backward)),
                }
            }
        })
    }
}

fn workers<'a>(directed_goals: &'a [[DirectedGoal<'a>; 2]], engine: Engine) -> Vec<Worker<'a>> {
    let mut workers = Vec::new();
    for (goal, [forward, backward]) in directed_goals.iter().enumerate() {
        let antichain = |directed: &'a DirectedGoal<'a>| {
            (
                directed,
                Method::Antichain(Box::new(Antichain::new(directed.tables, directed.goal))),
                3,
            )
        };
        let sat = [
            (forward, Method::Bmc(None), 4),
            (forward, Method::Ic3(None), 4),
            (backward, Method::Ic3(None), 4),
        ];
        let methods = sat.into_iter().chain([forward, backward].map(antichain));
        workers.extend(methods.map(|(directed, method, share)| Worker {
            directed,
            goal,
            method,
            spent: 0,
            share,
        }));
    }
    workers.retain(|worker| engine == Engine::Auto || worker.engine() == engine);
    workers
}

pub(super) fn search(problem: &Problem, search: Search, limits: &Limits) -> Result<Outcome, Stop> {
    let forward: Vec<_> = problem.tables.iter().map(Table::trimmed).collect();
    let backward: Vec<_> = forward.iter().map(Table::reversed).collect();
    let directed = |goal, tables, is_backward| DirectedGoal {
        tables,
        goal,
        is_backward,
        letters: problem.letters.len(),
        reduced: OnceCell::new(),
    };
    let directed_goals: Vec<_> = problem
        .goals
        .iter()
        .map(|goal| [directed(goal, &forward, false), directed(goal, &backward, true)])
        .collect();
    let mut workers = workers(&directed_goals, search.engine);

    let mut outcome =
        Outcome { word: None, is_shortest: true, invariants: None, engine: search.engine };
    let (mut cleared, mut invariants) =
        (vec![0; directed_goals.len()], vec![None; directed_goals.len()]);
    let (mut end, mut monitor) =
        (search.bound.map_or(usize::MAX, |bound| bound.saturating_add(1)), Monitor::new(limits));
    let (inner, mut total) = (limits.clone().ticks(u64::MAX).conflicts(u64::MAX), 0);
    while let Some(next) =
        (0..workers.len()).min_by_key(|&index| workers[index].spent / workers[index].share)
    {
        let worker = &mut workers[next];
        let (goal, engine, before) = (worker.goal, worker.engine(), worker.spent);
        let finding =
            monitor.check(total).and_then(|()| worker.take_turn(end, search.seed, &inner));
        total += worker.spent.saturating_sub(before).max(1);
        let mut witness = None;
        match finding {
            Ok(Finding::Cleared(depth)) => cleared[goal] = cleared[goal].max(depth),
            Ok(Finding::Shortest(word)) => (cleared[goal], witness) = (usize::MAX, Some(word)),
            Ok(Finding::Some(word)) => {
                workers.retain(|worker| {
                    worker.goal != goal || !matches!(worker.method, Method::Ic3(_))
                });
                witness = Some(word);
            }
            Ok(Finding::Safe(invariant)) => {
                (cleared[goal], invariants[goal]) =
                    (usize::MAX, Some(invariant.completed(&problem.tables, &problem.goals[goal])));
                outcome.engine = if outcome.word.is_none() { engine } else { outcome.engine };
            }
            Err(_) if outcome.word.is_some() => {
                return Ok(Outcome { is_shortest: false, ..outcome });
            }
            Err(stop) => return Err(stop),
        }
        if let Some(word) = witness.filter(|word| word.len() < end) {
            (end, outcome.word, outcome.engine) = (word.len(), Some(word), engine);
        }
        // Within a bound, the provers still get a few turns, so that an easy yes is not left unknown.
        let is_hopeful = |worker: &Worker<'_>| {
            outcome.word.is_none()
                && !matches!(worker.method, Method::Bmc(_))
                && worker.spent < 20 * TURN
        };
        workers.retain(|worker| {
            cleared[worker.goal] < end || (cleared[worker.goal] < usize::MAX && is_hopeful(worker))
        });
    }
    Ok(Outcome { invariants: invariants.into_iter().collect(), ..outcome })
}
