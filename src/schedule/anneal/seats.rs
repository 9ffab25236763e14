//! Rooms during the search: counted by pools, or held by meetings.

use fastrand::Rng;

use super::state::NONE;
use super::{Aim, PROHIBITIVE, capped};
use crate::schedule::model::Problem;
use crate::schedule::rule::Kind;
use crate::schedule::scope::{Allowed, Scope};

/// How many more lessons each pool takes in each slot.
#[derive(Default)]
pub(super) struct Pools {
    weights: Vec<i64>,
    /// By slot and pool.
    spare: Vec<i32>,
    /// The words of a set of pools.
    words: usize,
    /// Sets of pools: by lesson those it is in; by slot those with no spare room, and with too few.
    members: Vec<u64>,
    full: Vec<u64>,
    overfull: Vec<u64>,
    /// By slot.
    pub costs: Vec<i64>,
}

fn ones(mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (word != 0).then(|| word.trailing_zeros() as usize);
        word &= word.wrapping_sub(1);
        lowest
    })
}

impl Pools {
    pub fn new(problem: &Problem, allowed: &Allowed) -> Self {
        let (whole, slots) = (Scope::whole(problem), problem.week.slots());
        let mut pools = allowed.hard_pools(problem, &whole.lessons);
        pools.extend(allowed.soft_pools(problem, &whole.constraints));
        let words = pools.len().div_ceil(64);
        let (mut members, mut full) =
            (vec![0; problem.lessons.len() * words], vec![0; slots * words]);
        for (index, pool) in pools.iter().enumerate() {
            let (word, bit) = (index / 64, 1 << (index % 64));
            pool.lessons.iter().for_each(|lesson| members[lesson * words + word] |= bit);
            (0..slots)
                .filter(|&s| pool.capacity[s] == 0)
                .for_each(|s| full[s * words + word] |= bit);
        }
        let spare = |slot| pools.iter().map(move |pool| (pool.capacity[slot] as u32).cast_signed());
        Self {
            weights: pools.iter().map(|pool| pool.weight.map_or(PROHIBITIVE, capped)).collect(),
            spare: (0..slots).flat_map(spare).collect::<Vec<i32>>(),
            words,
            members,
            full,
            overfull: vec![0; slots * words],
            costs: vec![0; slots],
        }
    }

    /// Lets the lesson enter the slot or leave it, and gives the change of cost.
    pub fn shift(&mut self, lesson: usize, slot: usize, enters: bool) -> i64 {
        let mut change = 0;
        for word in 0..self.words {
            let (own, place) = (self.members[lesson * self.words + word], slot * self.words + word);
            let paid = own & if enters { self.full[place] } else { self.overfull[place] };
            change += ones(paid).map(|bit| self.weights[64 * word + bit]).sum::<i64>();
            let (mut full, mut overfull) = (self.full[place] & !own, self.overfull[place] & !own);
            for bit in ones(own) {
                let spare = &mut self.spare[slot * self.weights.len() + 64 * word + bit];
                *spare += if enters { -1 } else { 1 };
                full |= u64::from(*spare <= 0) << bit;
                overfull |= u64::from(*spare < 0) << bit;
            }
            (self.full[place], self.overfull[place]) = (full, overfull);
        }
        let change = if enters { change } else { -change };
        self.costs.get_mut(slot).into_iter().for_each(|cost| *cost += change);
        change
    }

    /// The change of cost if `lesson` goes from one slot to another, and `other`, if any, comes back.
    #[inline]
    pub fn preview(&self, lesson: usize, other: Option<usize>, from: usize, to: usize) -> i64 {
        let mut change = 0;
        for word in 0..self.words {
            let set = |sets: &[u64], index| sets[index * self.words + word];
            let weigh = |pools| ones(pools).map(|bit| self.weights[64 * word + bit]).sum::<i64>();
            let (forth, back) =
                (set(&self.members, lesson), other.map_or(0, |l| set(&self.members, l)));
            let (forth, back) = (forth & !back, back & !forth);
            change += weigh(forth & set(&self.full, to) | back & set(&self.full, from));
            change -= weigh(forth & set(&self.overfull, from) | back & set(&self.overfull, to));
        }
        change
    }
}

/// Who is in which room, and what that costs.
#[derive(Default)]
pub(super) struct Seats {
    rooms: usize,
    /// By slot and room: a meeting, `NONE`, or `CLOSED`.
    holders: Vec<u32>,
    /// By lesson and room.
    prices: Vec<i64>,
    /// By lesson, the rooms that it may use, the smallest first.
    pub choices: Vec<Vec<u32>>,
    same_room: Vec<SameRoom>,
    /// By lesson, its entries of `same_room`.
    same_room_of: Vec<Vec<usize>>,
    /// By entry of `same_room` and by room, the meetings there.
    uses: Vec<u32>,
}

/// A constraint that some lessons use one room. Each further room costs its weight.
#[derive(Clone, Copy)]
struct SameRoom {
    weight: i64,
    rooms_in_use: u32,
}

pub(super) const CLOSED: u32 = NONE - 1;

impl Seats {
    pub fn new(problem: &Problem, allowed: &Allowed, aim: Aim) -> Self {
        let (rooms, lessons) = (problem.rooms.len(), problem.lessons.len());
        let holder = |cell: usize| {
            if allowed.open[cell % rooms].has(problem.week.split(cell / rooms)) {
                NONE
            } else {
                CLOSED
            }
        };
        let mut seats = Self {
            rooms,
            holders: (0..problem.week.slots() * rooms).map(holder).collect(),
            prices: vec![PROHIBITIVE; lessons * rooms],
            same_room_of: vec![Vec::new(); lessons],
            ..Self::default()
        };
        for (lesson, own) in allowed.rooms.iter().enumerate() {
            own.ones().for_each(|room| seats.prices[lesson * rooms + room] = 0);
            let mut choices: Vec<_> = own.ones().map(|room| room as u32).collect();
            choices.sort_by_key(|&room| problem.rooms[room as usize].size);
            seats.choices.push(choices);
        }
        for constraint in problem.constraints.iter().filter(|c| c.kind.is_about_rooms()) {
            let weight = aim.weight(problem, constraint);
            if let Kind::SameRoom = *constraint.kind {
                for &lesson in &constraint.lessons {
                    seats.same_room_of[lesson].push(seats.same_room.len());
                }
                seats.same_room.push(SameRoom { weight, rooms_in_use: 0 });
                continue;
            }
            for &index in constraint.lessons.iter().filter(|_| problem.weight(constraint).is_some())
            {
                let lesson = &problem.lessons[index];
                for room in allowed.rooms[index].ones() {
                    let units = match &*constraint.kind {
                        Kind::Rooms(rooms) => rooms.binary_search(&room).is_err().into(),
                        _ => lesson.size.saturating_sub(problem.rooms[room].size),
                    };
                    seats.prices[index * rooms + room] +=
                        capped((units * lesson.length as u64).saturating_mul(weight as u64));
                }
            }
        }
        seats.uses = vec![0; seats.same_room.len() * rooms];
        seats
    }

    #[inline]
    pub fn holder(&self, slot: usize, room: u32) -> u32 {
        self.holders[slot * self.rooms + room as usize]
    }

    pub fn allows(&self, lesson: usize, room: u32) -> bool {
        self.prices[lesson * self.rooms + room as usize] < PROHIBITIVE
    }

    pub fn is_free(&self, slots: std::ops::Range<usize>, room: u32) -> bool {
        slots.into_iter().all(|slot| self.holder(slot, room) == NONE)
    }

    /// What one more meeting of the lesson in the room would cost.
    fn price(&self, lesson: usize, room: u32) -> i64 {
        let mut price = self.prices[lesson * self.rooms + room as usize];
        for &index in &self.same_room_of[lesson] {
            let is_new_room = self.uses[index * self.rooms + room as usize] == 0;
            if is_new_room && self.same_room[index].rooms_in_use > 0 {
                price += self.same_room[index].weight;
            }
        }
        price
    }

    /// A cheapest free room: the smallest such, or with `random` any.
    pub fn choose(
        &self,
        lesson: usize,
        slots: &std::ops::Range<usize>,
        random: Option<&mut Rng>,
    ) -> Option<u32> {
        let choices = &self.choices[lesson];
        let (front, back) =
            choices.split_at(random.map_or(0, |random| random.usize(..=choices.len())));
        let free =
            back.iter().chain(front).copied().filter(|&room| self.is_free(slots.clone(), room));
        free.min_by_key(|&room| self.price(lesson, room))
    }

    /// Gives the room to a meeting, or with `NONE` frees it, and gives the change of cost.
    pub fn hand(
        &mut self,
        lesson: usize,
        slots: std::ops::Range<usize>,
        room: u32,
        meeting: u32,
    ) -> i64 {
        slots.for_each(|slot| self.holders[slot * self.rooms + room as usize] = meeting);
        let entry_price = if meeting == NONE { 0 } else { self.price(lesson, room) };
        for &index in &self.same_room_of[lesson] {
            let uses = &mut self.uses[index * self.rooms + room as usize];
            let rooms = &mut self.same_room[index].rooms_in_use;
            *rooms -= u32::from(*uses > 0);
            *uses = if meeting == NONE { *uses - 1 } else { *uses + 1 };
            *rooms += u32::from(*uses > 0);
        }
        if meeting == NONE { -self.price(lesson, room) } else { entry_price }
    }

    /// The most that moving the meeting out of its room could gain.
    #[inline]
    pub fn stake(&self, lesson: usize, room: u32) -> i64 {
        let constraints = self.same_room_of[lesson].iter().map(|&index| self.same_room[index]);
        let breached = constraints.filter(|constraint| constraint.rooms_in_use > 1);
        self.prices[lesson * self.rooms + room as usize]
            + breached.map(|constraint| constraint.weight).sum::<i64>()
    }
}
