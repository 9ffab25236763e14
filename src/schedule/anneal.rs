//! Simulated annealing over timetables that have no clash, but may leave meetings out.
//!
//! The main move is a Kempe chain: a meeting moves, what is in its way moves back by as much, what is
//! in the way of that moves forth, and so on. Most chains are refused after a few table lookups.

mod lines;
mod moves;
mod pools;
mod seats;
mod state;

use std::time::{Duration, Instant};

use fastrand::Rng;
use state::State;

use super::encoding::Rooms;
use super::model::{Problem, Timetable};
use super::rule::Constraint;
use crate::limits::Limits;

/// More than any move can gain.
const PROHIBITIVE: i64 = 1 << 44;
/// Weights and prices are cut off here, so that sums cannot overflow.
const MAX_WEIGHT: u64 = 1 << 30;
const MOVES_PER_LOOK: u64 = 2048;

/// What a search is after.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Aim {
    /// A timetable: a breach of a hard rule counts as much as a period left out.
    Feasible,
    /// As much of one as keeps the hard rules.
    Partial,
    /// A cheaper one, the soft rules about time counting so many times their weight.
    Cheap { time_factor: i64 },
}

impl Aim {
    fn weight(self, problem: &Problem, constraint: &Constraint) -> i64 {
        let is_stability = problem.stability == Some(constraint.rule);
        match (self, problem.weight(constraint)) {
            (Self::Feasible, None) => 4,
            (Self::Partial, None) => 64,
            (Self::Cheap { .. }, None) => PROHIBITIVE,
            (Self::Cheap { time_factor }, Some(weight)) => {
                capped(weight) * if constraint.kind.is_about_rooms() { 1 } else { time_factor }
            }
            _ => is_stability.into(),
        }
    }

    fn omission(self, length: usize) -> i64 {
        match self {
            Self::Feasible => 4 * i64::from(length as u8),
            Self::Partial => 4,
            Self::Cheap { .. } => PROHIBITIVE,
        }
    }
}

fn capped(weight: u64) -> i64 {
    weight.min(MAX_WEIGHT).cast_signed()
}

/// One run, from a high temperature to a low one.
#[derive(Clone, Copy, Debug)]
pub(super) struct Cooling {
    pub hot: f64,
    pub cold: f64,
    pub moves: u64,
    /// If this is given, the run takes that long, whatever the number of moves.
    pub time: Option<Duration>,
    /// It ends as soon as the cost is no more.
    pub goal: u64,
}

pub(super) struct Annealer<'a> {
    state: State<'a>,
    random: Rng,
    chain: moves::Chain,
    /// Whether some moves change only rooms.
    shuffles_rooms: bool,
}

impl<'a> Annealer<'a> {
    /// Starts from as much of `table` as fits. Named rooms are given to meetings that have none.
    pub fn new(problem: &'a Problem, rooms: Rooms, aim: Aim, table: &Timetable, seed: u64) -> Self {
        let mut state = State::new(problem, rooms, aim);
        let mut random = Rng::with_seed(seed);
        state.load(table, &mut random);
        let shuffles_rooms = rooms == Rooms::Named && !problem.rooms.is_empty();
        Self { chain: moves::Chain::new(state.spots.len()), state, random, shuffles_rooms }
    }

    pub fn cost(&self) -> u64 {
        self.state.cost as u64
    }

    pub fn timetable(&self) -> Timetable {
        self.state.timetable(&self.state.spots)
    }

    /// Gives the cheapest timetable on the way, and its cost by the aim.
    pub fn run(&mut self, cooling: Cooling, limits: &Limits) -> (Timetable, u64) {
        let (mut best, mut least) = (self.state.spots.clone(), self.cost());
        let (start, mut done) = (Instant::now(), 0);
        // A draw of the exponential distribution times the temperature is what a move may cost.
        let draws: Vec<_> = (1..=4096).map(|step| -(f64::from(step) / 4097.0).ln()).collect();
        while least > cooling.goal && !best.is_empty() && limits.due().is_none() {
            let progress = match cooling.time {
                Some(time) => start.elapsed().as_secs_f64() / time.as_secs_f64().max(1e-9),
                None => done as f64 / cooling.moves.max(1) as f64,
            };
            if progress >= 1.0 {
                break;
            }
            let temperature = cooling.hot * (cooling.cold / cooling.hot).powf(progress);
            for _ in 0..MOVES_PER_LOOK {
                let dice = self.random.u64(..);
                let allowance = (draws[dice as usize % 4096] * temperature) as i64;
                if self.step(dice >> 12, allowance) && self.cost() < least {
                    least = self.cost();
                    best.copy_from_slice(&self.state.spots);
                }
            }
            done += MOVES_PER_LOOK;
        }
        (self.state.timetable(&best), least)
    }
}
