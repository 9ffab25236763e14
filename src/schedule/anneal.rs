//! Local search over plans that have no clash, but may leave meetings out.
//!
//! Where the hard rules leave room to move, it is simulated annealing among timetables. Where they do not, it
//! passes through plans that break them, at a low temperature and with `weights` that change.

mod lines;
mod moves;
mod pools;
mod seats;
mod state;
mod terms;
mod ties;
mod weights;

use std::time::{Duration, Instant};

use fastrand::Rng;
use state::State;
use weights::{Revision, VIOLATION, Weight};

use super::encoding::Rooms;
use super::model::{Problem, Timetable};
use super::rule::Constraint;
use crate::limits::Limits;

/// More than any move can gain.
const PROHIBITIVE: i64 = 1 << 44;
/// Weights and prices are cut off here, so that sums cannot overflow.
const MAX_WEIGHT: u64 = 1 << 30;
/// The moves between two looks at the clock and the weights.
const MOVES_PER_LOOK: u64 = 512;
/// How weights change when so many moves have gained nothing. Soft ones rise only in a timetable.
const STUCK: Revision = Revision { hard_rise: 0.7, soft_rise: 1.0, decay: 0.001 };
const GAINING: Revision = Revision { hard_rise: 0.0, soft_rise: 0.0, decay: 0.0 };
/// The temperature of a search with changing weights, as a part of what a violation weighs at first.
pub(super) const LENIENT_TEMPERATURE: f64 = 0.12;

/// What a violation weighs at first in the search for a timetable.
pub(super) const HARD_WEIGHT: i64 = 1 << 10;

/// What a search is after.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Aim {
    /// A timetable: a breach of a hard rule counts as much as a period left out.
    Feasible,
    /// As much of one as keeps the hard rules.
    Partial,
    /// A cheaper one, the soft rules about time counting so many times their weight.
    Cheap { time_factor: i64 },
    /// A cheaper one, by way of plans that are none. At first a violation weighs so much.
    Straying { hard_weight: i64 },
}

/// In the search that strays, soft weights are multiplied by this, so that they can rise by small steps.
pub(super) const FINENESS: i64 = 1 << 8;

impl Aim {
    fn weight(self, problem: &Problem, constraint: &Constraint) -> Weight {
        let Some(weight) = problem.weight(constraint) else {
            return Weight::new(
                if self == Self::Partial { 16 * HARD_WEIGHT } else { self.omission(1) },
                VIOLATION,
            );
        };
        let weight = match self {
            Self::Cheap { .. } if constraint.kind.is_about_rooms() => capped(weight),
            Self::Cheap { time_factor } => capped(weight) * time_factor,
            Self::Straying { .. } => capped(weight) * FINENESS,
            _ if problem.stability == Some(constraint.rule) => HARD_WEIGHT / 4,
            _ => 0,
        };
        Weight::new(weight, weight)
    }

    fn omission(self, length: usize) -> i64 {
        match self {
            Self::Feasible => HARD_WEIGHT * i64::from(length as u8),
            Self::Straying { hard_weight } => hard_weight * i64::from(length as u8),
            Self::Partial => HARD_WEIGHT,
            Self::Cheap { .. } => PROHIBITIVE,
        }
    }

    /// Whether it passes through plans that break hard rules, with weights that change.
    fn is_lenient(self) -> bool {
        matches!(self, Self::Feasible | Self::Straying { .. })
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
    /// Of 16 moves, how many change only rooms.
    room_moves: u64,
    /// As of the last revision of the weights: the cost, and the constraints to be mended.
    revised_cost: i64,
    breached: Vec<&'a Constraint>,
}

impl<'a> Annealer<'a> {
    /// Starts from as much of `table` as fits. Named rooms are given to meetings that have none.
    pub fn new(problem: &'a Problem, rooms: Rooms, aim: Aim, table: &Timetable, seed: u64) -> Self {
        let mut state = State::new(problem, rooms, aim);
        let mut random = Rng::with_seed(seed);
        state.load(table, &mut random);
        let room_moves = if aim.is_lenient() { 2 } else { 6 };
        Self {
            chain: moves::Chain::new(state.spots.len()),
            state,
            random,
            room_moves,
            revised_cost: i64::MAX,
            breached: Vec::new(),
        }
    }

    /// By the aim. A plan that is no timetable costs more than any that is.
    pub fn cost(&self) -> u64 {
        let price = self.state.price_of_all();
        (match self.state.aim {
            Aim::Feasible => price / VIOLATION,
            Aim::Straying { .. } => price / FINENESS,
            _ => self.state.cost,
        }) as u64
    }

    fn revise_weights(&mut self) {
        let is_sound = self.state.price_of_all() < VIOLATION;
        let revision = match self.state.cost < self.revised_cost {
            true => GAINING,
            false if is_sound => STUCK,
            false => Revision { soft_rise: 0.0, ..STUCK },
        };
        self.breached.clear();
        self.state.revise(revision, |constraint, weight| {
            self.breached.extend((is_sound || weight.is_hard()).then_some(constraint));
        });
        self.revised_cost = self.state.cost;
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
            if self.state.aim.is_lenient() {
                self.revise_weights();
            }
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
