//! Who is in which room, and what that costs.
//!
//! After the problem's rooms comes one that stands for having none. It takes up nothing, so it is always free.

use std::ops::Range;

use fastrand::Rng;

use super::state::NONE;
use super::{Aim, PROHIBITIVE, capped};
use crate::schedule::model::Problem;
use crate::schedule::rule::{Constraint, Kind};
use crate::schedule::scope::Allowed;

pub(super) const CLOSED: u32 = NONE - 1;

#[derive(Default)]
pub(super) struct Seats {
    /// With the one for none.
    rooms: usize,
    /// By room, the rooms that it takes up. One with parts is among its own only if it is ever closed.
    taken: Vec<Vec<u32>>,
    /// By slot and room: a meeting, `NONE`, or `CLOSED`; and what using it then costs, if any use does.
    holders: Vec<u32>,
    rents: Vec<i64>,
    /// By lesson and room.
    prices: Vec<i64>,
    /// By lesson, the rooms that it may use, the smallest first.
    pub choices: Vec<Vec<u32>>,
    quotas: Vec<Quota>,
    quotas_of: Vec<Vec<usize>>,
    /// By quota and room, the meetings there.
    uses: Vec<u32>,
    /// The rooms in use beyond hard quotas.
    pub violations: i64,
}

/// Lessons that are to keep to a few rooms. Each further room costs its weight.
#[derive(Clone, Copy)]
struct Quota {
    weight: i64,
    is_hard: bool,
    max: u32,
    rooms_in_use: u32,
}

impl Seats {
    pub fn new(problem: &Problem, allowed: &Allowed, aim: Aim) -> Self {
        let (nowhere, lessons) = (problem.rooms.len(), problem.lessons.len());
        let (rooms, always) = (nowhere + 1, problem.week.always());
        let holder = |cell: usize| match allowed.open.get(cell % rooms) {
            Some(open) if !open.has(problem.week.split(cell / rooms)) => CLOSED,
            _ => NONE,
        };
        let taken = |room: usize| {
            let is_own = !problem.rooms[room].parts.is_empty() && allowed.open[room] != always;
            problem.taken_by(room).chain(is_own.then_some(room)).map(|room| room as u32).collect()
        };
        let mut seats = Self {
            rooms,
            taken: (0..nowhere).map(taken).chain([Vec::new()]).collect(),
            holders: (0..problem.week.slots() * rooms).map(holder).collect(),
            prices: vec![PROHIBITIVE; lessons * rooms],
            quotas_of: vec![Vec::new(); lessons],
            ..Self::default()
        };
        for (lesson, own) in allowed.rooms.iter().enumerate() {
            let mut choices: Vec<_> = own.ones().map(|room| room as u32).collect();
            choices.sort_by_key(|&room| problem.rooms[room as usize].size);
            let may_go_without =
                problem.lessons[lesson].takes_room() && !allowed.needs_room[lesson];
            choices.extend(may_go_without.then_some(nowhere as u32));
            choices.iter().for_each(|&room| seats.prices[lesson * rooms + room as usize] = 0);
            seats.choices.push(choices);
        }
        for constraint in problem.constraints.iter().filter(|c| c.kind.is_about_rooms()) {
            seats.track(problem, constraint, aim.weight(problem, constraint).base);
        }
        seats.uses = vec![0; seats.quotas.len() * rooms];
        seats
    }

    fn track(&mut self, problem: &Problem, constraint: &Constraint, weight: i64) {
        match &*constraint.kind {
            &Kind::RoomsInUse(max) => {
                constraint
                    .lessons
                    .iter()
                    .for_each(|&lesson| self.quotas_of[lesson].push(self.quotas.len()));
                self.quotas.push(Quota {
                    weight,
                    is_hard: problem.weight(constraint).is_none(),
                    max: max as u32,
                    rooms_in_use: 0,
                });
            }
            // The hard ones have narrowed the choices.
            _ if problem.weight(constraint).is_none() => {}
            Kind::Closed { room: closed, times } => {
                self.rents.resize(self.holders.len(), 0);
                for slot in
                    (0..problem.week.slots()).filter(|&slot| times.has(problem.week.split(slot)))
                {
                    let rooms =
                        (0..problem.rooms.len()).filter(|&room| problem.involves(room, *closed));
                    rooms.for_each(|room| self.rents[slot * self.rooms + room] += weight);
                }
            }
            kind => {
                for &lesson in &constraint.lessons {
                    for room in self.choices[lesson].iter().map(|&room| room as usize) {
                        let named = Some(room).filter(|&room| room < problem.rooms.len());
                        let units = kind.seat_breach(problem, &problem.lessons[lesson], named);
                        self.prices[lesson * self.rooms + room] +=
                            capped(units.saturating_mul(weight as u64));
                    }
                }
            }
        }
    }

    /// The room that stands for none.
    pub fn nowhere(&self) -> u32 {
        self.rooms.saturating_sub(1) as u32
    }

    /// What is in the way of using the room in the slot: meetings, or `CLOSED`.
    #[inline]
    pub fn holders(&self, slot: usize, room: u32) -> impl Iterator<Item = u32> {
        let holders = self.taken[room as usize]
            .iter()
            .map(move |&part| self.holders[slot * self.rooms + part as usize]);
        holders.filter(|&holder| holder != NONE)
    }

    pub fn allows(&self, lesson: usize, room: u32) -> bool {
        self.prices[lesson * self.rooms + room as usize] < PROHIBITIVE
    }

    pub fn is_free(&self, mut slots: Range<usize>, room: u32) -> bool {
        slots.all(|slot| self.holders(slot, room).next().is_none())
    }

    fn rent(&self, slots: Range<usize>, room: u32) -> i64 {
        slots.map_while(|slot| self.rents.get(slot * self.rooms + room as usize)).sum()
    }

    /// What one more meeting of the lesson in the room would cost.
    fn price(&self, lesson: usize, slots: Range<usize>, room: u32) -> i64 {
        let mut price = self.prices[lesson * self.rooms + room as usize] + self.rent(slots, room);
        for &index in self.quotas_of[lesson].iter().filter(|_| room != self.nowhere()) {
            let (quota, is_new_room) =
                (self.quotas[index], self.uses[index * self.rooms + room as usize] == 0);
            if is_new_room && quota.rooms_in_use >= quota.max {
                price += quota.weight;
            }
        }
        price
    }

    /// A cheapest free room: the smallest such, or with `random` any.
    pub fn choose(
        &self,
        lesson: usize,
        slots: &Range<usize>,
        random: Option<&mut Rng>,
    ) -> Option<u32> {
        let choices = &self.choices[lesson];
        let (front, back) =
            choices.split_at(random.map_or(0, |random| random.usize(..=choices.len())));
        let free =
            back.iter().chain(front).copied().filter(|&room| self.is_free(slots.clone(), room));
        free.min_by_key(|&room| self.price(lesson, slots.clone(), room))
    }

    /// Gives the room to a meeting, or with `NONE` frees it, and gives the change of cost.
    pub fn hand(&mut self, lesson: usize, slots: Range<usize>, room: u32, meeting: u32) -> i64 {
        for &part in &self.taken[room as usize] {
            slots
                .clone()
                .for_each(|slot| self.holders[slot * self.rooms + part as usize] = meeting);
        }
        let entry_price = if meeting == NONE { 0 } else { self.price(lesson, slots.clone(), room) };
        let is_counted = room != self.nowhere();
        for &index in self.quotas_of[lesson].iter().filter(|_| is_counted) {
            let uses = &mut self.uses[index * self.rooms + room as usize];
            let quota = &mut self.quotas[index];
            let violations = |quota: &Quota| {
                i64::from(quota.rooms_in_use.saturating_sub(quota.max)) * i64::from(quota.is_hard)
            };
            self.violations -= violations(quota);
            quota.rooms_in_use -= u32::from(*uses > 0);
            *uses = if meeting == NONE { *uses - 1 } else { *uses + 1 };
            quota.rooms_in_use += u32::from(*uses > 0);
            self.violations += violations(quota);
        }
        if meeting == NONE { -self.price(lesson, slots, room) } else { entry_price }
    }

    /// The most that moving the meeting out of its room could gain.
    #[inline]
    pub fn stake(&self, lesson: usize, slots: Range<usize>, room: u32) -> i64 {
        let quotas = self.quotas_of[lesson].iter().map(|&index| self.quotas[index]);
        let breached = quotas.filter(|quota| quota.rooms_in_use > quota.max);
        self.prices[lesson * self.rooms + room as usize]
            + self.rent(slots, room)
            + breached.map(|quota| quota.weight).sum::<i64>()
    }
}
