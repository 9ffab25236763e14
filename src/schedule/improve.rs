//! Lowers the cost of a timetable, and raises the bound, in rounds of growing length.
//!
//! Each round first works on the relaxation in which rooms are only counted: by cores, which give the
//! lower bound, and by annealing from a high temperature. The best relaxed timetable then gets rooms,
//! and is annealed at a low one. Once the relaxation is solved, cores go on with rooms named.
//! Problems with `tight` hard rules have other rounds.

mod tight;

use std::convert::Infallible;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use super::anneal::{Aim, Annealer, Cooling};
use super::counting;
use super::encoding::{Layout, Rooms, encode};
use super::evaluate::score;
use super::feasible::{TICKS_PER_MOVE, seat, size};
use super::model::{Problem, Timetable};
use super::scope::Scope;
use crate::limits::{Interrupt, Limits};
use crate::parallel;
use crate::query::maxsat::CoreSearch;
use crate::util::lock;

const GROWTH: u32 = 3;
const RELAXED_AIM: Aim = Aim::Cheap { time_factor: 1 };
/// Temperatures, here and below, are in units of the least weight.
const RELAXED_HOT: f64 = 2.5;
const RELAXED_COLD: f64 = 0.13;
/// A lesson under many soft rules freezes at a higher temperature: this part of their total weight.
const HEAT_PER_STAKE: f64 = 0.55;
/// Where that makes it so many times as hot, the valley that a run freezes in matters more than the run's
/// length. Then several cool side by side, and at each selection the best takes the place of the worst.
const RUGGED: f64 = 1.5;
const REPLICAS: usize = 8;
const SELECTIONS: u32 = 40;

/// The parts of their usual turn that cores get, when the gap is so many times what their last one gained.
const DOUBTFUL: (u64, f64) = (2, 0.4);
const HOPELESS: (u64, f64) = (16, 0.1);

/// One cooling of the annealer that gives out rooms.
struct Stage {
    /// Multiplies the weights of the rules about time.
    time_factor: i64,
    hot: f64,
    cold: f64,
    share_of_effort: f64,
}

const SEATED_STAGES: [Stage; 2] = [
    Stage { time_factor: 4, hot: 0.4, cold: 0.1, share_of_effort: 0.8 },
    Stage { time_factor: 1, hot: 0.14, cold: 0.08, share_of_effort: 0.2 },
];

/// What all threads know.
pub(super) struct Best {
    pub table: Timetable,
    pub cost: u64,
    pub lower_bound: u64,
    relaxed: Timetable,
    relaxed_cost: u64,
    relaxed_bound: u64,
}

impl Best {
    pub fn new(problem: &Problem, start: Timetable) -> Self {
        let cost = score(problem, &start).cost;
        let lower_bound = counting::least_room_cost(problem);
        Self {
            relaxed: start.clone(),
            table: start,
            cost,
            lower_bound,
            relaxed_cost: cost,
            relaxed_bound: lower_bound,
        }
    }
}

/// What each thread of the search is given.
struct Team<'a> {
    problem: &'a Problem,
    best: Mutex<Best>,
    /// Raised once the best is known to be optimal.
    finished: Interrupt,
    on_change: &'a (dyn Fn(&Best) + Sync),
}

/// How long a part of a round is: so many moves, or near a deadline so much time.
#[derive(Clone, Copy)]
struct Effort {
    moves: u64,
    time: Option<Duration>,
}

impl Effort {
    fn part(self, share: f64) -> Self {
        Self {
            moves: (self.moves as f64 * share) as u64,
            time: self.time.map(|t| t.mul_f64(share)),
        }
    }

    fn cooling(self, hot: f64, cold: f64, goal: u64) -> Cooling {
        Cooling { hot, cold, moves: self.moves, time: self.time, goal }
    }

    fn limits(self, limits: &Limits) -> Limits {
        match self.time {
            Some(time) => limits.timed_turn(time),
            None => limits.turn(self.moves.saturating_mul(TICKS_PER_MOVE)),
        }
    }
}

/// `start` keeps the hard rules. The search ends when its best is optimal, or at a limit.
pub(super) fn improve(
    problem: &Problem,
    start: Timetable,
    (seed, threads): (u64, usize),
    limits: &Limits,
    on_change: &(dyn Fn(&Best) + Sync),
) -> Best {
    let best = Best::new(problem, start);
    on_change(&best);
    let team = Team { problem, best: Mutex::new(best), finished: Interrupt::new(), on_change };
    let limits = limits.clone().also_interrupt(&team.finished);
    let worker = |index: usize, core_share: f64| {
        let worker = Worker::new(&team, seed.wrapping_add(index as u64), core_share);
        move |limits: &Limits| {
            worker.run(limits);
            Ok::<_, Infallible>(())
        }
    };
    let leader = worker(0, if threads > 1 { 0.9 } else { 0.55 });
    let Ok(()) = parallel::race(&limits, leader, (1..threads).map(|index| worker(index, 0.0)));
    team.best.into_inner().unwrap_or_else(PoisonError::into_inner)
}

impl Team<'_> {
    fn best(&self) -> MutexGuard<'_, Best> {
        lock(&self.best)
    }

    fn read<T>(&self, look: impl FnOnce(&Best) -> T) -> T {
        look(&self.best())
    }

    fn update(&self, change: impl FnOnce(&mut Best)) {
        let mut best = self.best();
        let before = (best.cost, best.lower_bound);
        change(&mut best);
        assert!(best.lower_bound <= best.cost, "a timetable is below the lower bound");
        if (best.cost, best.lower_bound) != before {
            (self.on_change)(&best);
        }
        if best.cost == best.lower_bound {
            self.finished.raise();
        }
    }

    fn offer(&self, table: Timetable) {
        let score = score(self.problem, &table);
        self.update(|best| {
            if score.violations == 0 && score.cost < best.cost {
                (best.table, best.cost) = (table, score.cost);
            }
        });
    }

    /// `cost` is with the rooms only counted.
    fn offer_relaxed(&self, table: Timetable, cost: u64) {
        let mut best = self.best();
        if cost <= best.relaxed_cost {
            (best.relaxed, best.relaxed_cost) = (table, cost);
        }
    }
}

/// The total weight of the soft rules about time that the average lesson is under.
fn mean_stake(problem: &Problem) -> f64 {
    let about_time = problem.constraints.iter().filter(|c| !c.kind.is_about_rooms());
    let stakes =
        about_time.filter_map(|c| Some(problem.weight(c)? as f64 * c.lessons.len() as f64));
    stakes.sum::<f64>() / problem.lessons.len().max(1) as f64
}

struct Cores {
    rooms: Rooms,
    search: CoreSearch,
    layout: Layout,
}

struct Worker<'a> {
    team: &'a Team<'a>,
    random: fastrand::Rng,
    cores: Option<Cores>,
    /// The part of a round that goes to cores.
    core_share: f64,
    /// By how much their last turn raised the bound.
    gain: u64,
    /// The least weights of rules about time and about rooms, which set the temperatures.
    units: [Option<f64>; 2],
}

impl<'a> Worker<'a> {
    fn new(team: &'a Team<'a>, seed: u64, core_share: f64) -> Self {
        let problem = team.problem;
        let units = [false, true].map(|about_rooms| {
            let constraints =
                problem.constraints.iter().filter(|c| c.kind.is_about_rooms() == about_rooms);
            let own = constraints.filter(|constraint| problem.stability != Some(constraint.rule));
            own.filter_map(|c| problem.weight(c))
                .filter(|&weight| weight > 0)
                .min()
                .map(|w| w as f64)
        });
        Self {
            team,
            random: fastrand::Rng::with_seed(seed),
            cores: None,
            core_share,
            gain: 0,
            units,
        }
    }

    fn run(mut self, limits: &Limits) {
        let problem = self.team.problem;
        let mut effort = Effort { moves: 1000 * size(problem), time: None };
        self.team.update(|_| {});
        if tight::suits(problem) {
            return self.run_tight(limits);
        }
        self.start_cores(
            if problem.stability.is_some() { Rooms::Named } else { Rooms::Counted },
            limits,
        );
        while limits.reached().is_none() {
            let start = Instant::now();
            self.round(effort, limits);
            // One long round is worth more than two shorter ones, so the last takes all that is left.
            let is_last = |left: &Duration| *left < start.elapsed() * GROWTH * (GROWTH + 1);
            effort.time = limits.time_left().filter(is_last).map(|left| left.mul_f64(0.99));
            effort.moves = effort.moves.saturating_mul(GROWTH.into());
        }
    }

    fn start_cores(&mut self, rooms: Rooms, limits: &Limits) {
        let problem = self.team.problem;
        let wanted = self.core_share > 0.0 && limits.due().is_none();
        let encoded =
            wanted.then(|| encode(problem, &Scope::whole(problem), rooms, limits).ok()).flatten();
        let seed = self.random.u64(..);
        self.cores = encoded.map(|(clauses, layout)| Cores {
            rooms,
            search: CoreSearch::new(clauses, seed),
            layout,
        });
    }

    fn round(&mut self, effort: Effort, limits: &Limits) {
        let start = Instant::now();
        let by_moves = Effort { time: None, ..effort };
        self.raise_bound(effort.part(self.core_share()), limits);
        let rest = |share: f64| Effort {
            time: effort.time.map(|time| time.saturating_sub(start.elapsed()).mul_f64(share)),
            ..effort.part(share / 2.0)
        };
        self.anneal_relaxed(rest(0.88), limits);
        if self.is_relaxation_solved() {
            // The rooms often settle at no cost, and a short run finds that out sooner.
            self.anneal_seated(by_moves.part(0.5), limits);
        }
        if effort.time.is_some() {
            self.anneal_seated(rest(1.0), limits);
        } else {
            self.anneal_seated(effort.part(0.1), limits);
        }
    }

    fn is_relaxation_solved(&self) -> bool {
        let best = self.team.best();
        best.relaxed_cost <= best.relaxed_bound
    }

    /// Cores get less once the bound rises too slowly to close the gap.
    fn core_share(&self) -> f64 {
        let gap = self.team.read(|best| best.cost - best.lower_bound);
        if self.team.problem.stability.is_some() {
            return self.core_share;
        }
        let is_beyond = |turns: u64| gap > self.gain.max(1).saturating_mul(turns);
        let outlook = [HOPELESS, DOUBTFUL].into_iter().find(|&(turns, _)| is_beyond(turns));
        self.core_share * outlook.map_or(1.0, |(_, share)| share)
    }

    fn raise_bound(&mut self, effort: Effort, limits: &Limits) {
        if self.cores.as_ref().is_some_and(|cores| cores.rooms == Rooms::Counted)
            && self.is_relaxation_solved()
        {
            self.start_cores(Rooms::Named, limits);
        }
        let (team, Some(Cores { rooms, search, layout })) = (self.team, &mut self.cores) else {
            return;
        };
        let upper =
            team.read(|b| if *rooms == Rooms::Named { b.cost } else { b.relaxed_cost.min(b.cost) });
        let before = search.lower_bound();
        if let Some(model) = search.run(upper, &effort.limits(limits)) {
            let table = layout.decode(team.problem, &model);
            team.offer(table.clone());
            let cost = Annealer::new(team.problem, Rooms::Counted, RELAXED_AIM, &table, 0).cost();
            team.offer_relaxed(table, cost);
        }
        self.gain = search.lower_bound().saturating_sub(before);
        team.update(|best| {
            best.lower_bound = best.lower_bound.max(search.lower_bound());
            if *rooms == Rooms::Counted {
                best.relaxed_bound = best.relaxed_bound.max(search.lower_bound());
            }
        });
    }

    fn anneal_relaxed(&mut self, effort: Effort, limits: &Limits) {
        if self.is_relaxation_solved() || self.team.problem.stability.is_some() {
            return;
        }
        let (start, goal) = self.team.read(|best| (best.relaxed.clone(), best.relaxed_bound));
        let unit = self.units[0].or(self.units[1]).unwrap_or(1.0);
        let problem = self.team.problem;
        let (hot, cold) =
            ((unit * RELAXED_HOT).max(HEAT_PER_STAKE * mean_stake(problem)), unit * RELAXED_COLD);
        let is_rugged = hot > RUGGED * unit * RELAXED_HOT;
        let (replicas, stages) = if is_rugged { (REPLICAS, SELECTIONS) } else { (1, 1) };
        let temperature =
            |stage: u32| hot * (cold / hot).powf(f64::from(stage) / f64::from(stages));
        let effort = effort.part(1.0 / f64::from(stages) / replicas as f64);
        let mut population = vec![(start, u64::MAX); replicas];
        for stage in 0..stages {
            for replica in &mut population {
                let seed = self.random.u64(..);
                let cooling = effort.cooling(temperature(stage), temperature(stage + 1), goal);
                let mut annealer =
                    Annealer::new(problem, Rooms::Counted, RELAXED_AIM, &replica.0, seed);
                let (table, cost) = annealer.run(cooling, limits);
                self.team.offer_relaxed(table, cost);
                *replica = (annealer.timetable(), annealer.cost());
            }
            if self.is_relaxation_solved() || limits.due().is_some() {
                break;
            }
            population.sort_by_key(|replica| replica.1);
            population[replicas - 1] = population[0].clone();
        }
    }

    /// First the rooms settle while the cost of the times all but stands still; then all counts as it is.
    fn anneal_seated(&mut self, effort: Effort, limits: &Limits) {
        let (team, problem) = (self.team, self.team.problem);
        let (relaxed, table, goal) =
            team.read(|best| (best.relaxed.clone(), best.table.clone(), best.lower_bound));
        let seated = problem
            .stability
            .is_none()
            .then(|| seat(problem, &relaxed, self.random.u64(..), limits));
        let mut table = seated.flatten().unwrap_or(table);
        team.offer(table.clone());
        let unit = self.units[1].or(self.units[0]).unwrap_or(1.0);
        for Stage { time_factor, hot, cold, share_of_effort: share } in SEATED_STAGES {
            let aim = Aim::Cheap { time_factor };
            let mut annealer =
                Annealer::new(problem, Rooms::Named, aim, &table, self.random.u64(..));
            table =
                annealer.run(effort.part(share).cooling(unit * hot, unit * cold, goal), limits).0;
            team.offer(table.clone());
        }
    }
}
