//! A timetable under change, and its cost.
//!
//! Invariant: no two placed meetings clash, and once the terms are settled `cost` is exact.

use std::ops::Range;

use fastrand::Rng;

use super::lines::Lines;
use super::pools::Pools;
use super::seats::Seats;
use super::{Aim, PROHIBITIVE};
use crate::schedule::encoding::Rooms;
use crate::schedule::evaluate::{Meetings, breach};
use crate::schedule::model::{Meeting, Problem, Timetable, bits};
use crate::schedule::rule::{Constraint, Kind};
use crate::schedule::scope::Allowed;

pub(super) const NONE: u32 = u32::MAX;

/// Where a meeting is: its first slot, and its room. Either may be `NONE`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Spot {
    pub start: u32,
    pub room: u32,
}

pub(super) const NOWHERE: Spot = Spot { start: NONE, room: NONE };

/// A constraint that is scored afresh whenever one of its lessons moves.
struct Term<'a> {
    constraint: &'a Constraint,
    weight: i64,
    cost: i64,
    is_stale: bool,
}

pub(super) struct State<'a> {
    pub problem: &'a Problem,
    pub aim: Aim,
    pub cost: i64,
    /// By meeting.
    pub spots: Vec<Spot>,
    pub lessons: Vec<u32>,
    /// The meetings that are nowhere, and by meeting its place among them.
    pub left_out: Vec<u32>,
    places: Vec<u32>,
    /// By lesson.
    pub meetings: Vec<Range<u32>>,
    pub lengths: Vec<u8>,
    pub takes_seat: Vec<bool>,
    pub starts: Vec<Vec<u16>>,
    /// By slot, its day and its period's bit.
    pub times: Vec<(usize, u64)>,
    /// The words of a set of lessons.
    words: usize,
    /// Sets of lessons: by lesson those that it cannot overlap, and by slot those being held.
    rivals: Vec<u64>,
    present: Vec<u64>,
    /// By lesson and slot: the meeting being held, and the cost of starting there.
    held: Vec<u32>,
    prices: Vec<i64>,
    pub lines: Lines,
    pub pools: Pools,
    pub seats: Seats,
    terms: Vec<Term<'a>>,
    terms_of: Vec<Vec<u32>>,
    /// The stale terms, with their cost before the move.
    touched: Vec<(u32, i64)>,
}

/// The spots as meetings.
struct View<'a> {
    meetings: &'a [Range<u32>],
    spots: &'a [Spot],
    times: &'a [(usize, u64)],
    rooms: usize,
}

impl Meetings for View<'_> {
    fn of(&self, lesson: usize) -> impl Iterator<Item = Meeting> + Clone {
        let Range { start, end } = self.meetings[lesson];
        self.spots[start as usize..end as usize].iter().filter_map(|spot| {
            let (day, bit) = *self.times.get(spot.start as usize)?;
            let room = Some(spot.room as usize).filter(|&room| room < self.rooms);
            Some(Meeting { day, period: bit.trailing_zeros() as usize, room })
        })
    }

    fn has_rooms(&self) -> bool {
        self.rooms > 0
    }
}

impl<'a> State<'a> {
    /// With every meeting left out.
    pub fn new(problem: &'a Problem, rooms: Rooms, aim: Aim) -> Self {
        let allowed = Allowed::new(problem, &problem.hard_constraints());
        let (count, slots, is_named) =
            (problem.lessons.len(), problem.week.slots(), rooms == Rooms::Named);
        let (mut lessons, mut meetings) = (Vec::new(), Vec::new());
        for (index, lesson) in problem.lessons.iter().enumerate() {
            meetings.push(lessons.len() as u32..(lessons.len() + lesson.count) as u32);
            lessons.extend(std::iter::repeat_n(index as u32, lesson.count));
        }
        let starts =
            |l| (0..slots as u16).filter(|&s| allowed.can_start(problem, l, s.into())).collect();
        let words = count.div_ceil(64);
        let mut state = Self {
            problem,
            aim,
            cost: 0,
            spots: vec![NOWHERE; lessons.len()],
            left_out: (0..lessons.len() as u32).collect(),
            places: (0..lessons.len() as u32).collect(),
            lessons,
            meetings,
            lengths: problem.lessons.iter().map(|lesson| lesson.length as u8).collect(),
            takes_seat: problem
                .lessons
                .iter()
                .map(|lesson| is_named && lesson.takes_room())
                .collect(),
            starts: (0..count).map(starts).collect(),
            times: (0..slots)
                .map(|slot| problem.week.split(slot))
                .map(|(d, p)| (d, 1 << p))
                .collect(),
            words,
            rivals: rivals(problem, &allowed, words),
            present: vec![0; slots * words],
            held: vec![NONE; count * slots],
            prices: vec![PROHIBITIVE; count * slots],
            lines: Lines::new(problem),
            pools: if is_named { Pools::default() } else { Pools::new(problem, &allowed) },
            seats: if is_named { Seats::new(problem, &allowed, aim) } else { Seats::default() },
            terms: Vec::new(),
            terms_of: vec![Vec::new(); count],
            touched: Vec::new(),
        };
        for (lesson, starts) in state.starts.iter().enumerate() {
            starts.iter().for_each(|&start| state.prices[lesson * slots + usize::from(start)] = 0);
        }
        state.cost =
            state.lessons.iter().map(|&l| aim.omission(state.lengths[l as usize].into())).sum();
        problem.constraints.iter().for_each(|constraint| state.track(constraint));
        state
    }

    fn track(&mut self, constraint: &'a Constraint) {
        let (problem, weight) = (self.problem, self.aim.weight(self.problem, constraint));
        if weight == 0 || constraint.kind.is_about_rooms() {
            return;
        }
        if let Kind::Times(times) | Kind::Starts(times) = &*constraint.kind {
            for &lesson in &constraint.lessons {
                let length = if let Kind::Starts(_) = *constraint.kind {
                    1
                } else {
                    problem.lessons[lesson].length
                };
                for &start in &self.starts[lesson] {
                    let (day, period) = problem.week.split(start.into());
                    let outside = bits(period..period + length) & !times.0[day];
                    self.prices[lesson * self.times.len() + usize::from(start)] +=
                        weight * i64::from(outside.count_ones());
                }
            }
        } else if let Some(cost) = self.lines.add(problem, constraint, weight) {
            self.cost = self.cost.wrapping_add(cost);
        } else {
            constraint.lessons.iter().for_each(|&l| self.terms_of[l].push(self.terms.len() as u32));
            self.touched.push((self.terms.len() as u32, 0));
            self.terms.push(Term { constraint, weight, cost: 0, is_stale: true });
        }
    }

    /// Places what it can of `table`, the meetings with the least choice of rooms first.
    pub fn load(&mut self, table: &Timetable, random: &mut Rng) {
        let mut order: Vec<_> = (0..self.meetings.len()).collect();
        random.shuffle(&mut order);
        order.sort_by_key(|&l| {
            (self.seats.choices.get(l).map(Vec::len), !self.problem.lessons[l].size)
        });
        for has_room in [true, false] {
            for &lesson in &order {
                for (meeting, old) in self.meetings[lesson].clone().zip(&table.0[lesson]) {
                    let start = self.problem.week.slot(old.day, old.period) as u32;
                    let room =
                        old.room.filter(|_| self.takes_seat[lesson]).map_or(NONE, |r| r as u32);
                    if old.room.is_some() == has_room && self.price(lesson, start) < PROHIBITIVE {
                        self.try_put(meeting, Spot { start, room }, None);
                    }
                }
            }
        }
        self.settle();
        self.commit();
    }

    pub fn timetable(&self, spots: &[Spot]) -> Timetable {
        let view = View {
            meetings: &self.meetings,
            spots,
            times: &self.times,
            rooms: self.seats.nowhere() as usize,
        };
        Timetable((0..self.meetings.len()).map(|lesson| view.of(lesson).collect()).collect())
    }

    #[inline]
    pub fn lesson(&self, meeting: u32) -> usize {
        self.lessons[meeting as usize] as usize
    }

    #[inline]
    pub fn span(&self, lesson: usize, start: u32) -> Range<usize> {
        start as usize..start as usize + usize::from(self.lengths[lesson])
    }

    /// `PROHIBITIVE` if the lesson cannot start there, or if that is no slot.
    #[inline]
    pub fn price(&self, lesson: usize, start: u32) -> i64 {
        let slots = self.times.len();
        if (start as usize) < slots {
            self.prices[lesson * slots + start as usize]
        } else {
            PROHIBITIVE
        }
    }

    /// Shows `visit` the meetings in the slot that the lesson cannot overlap, until it says no.
    #[inline]
    pub fn obstacles(
        &self,
        lesson: usize,
        slot: usize,
        mut visit: impl FnMut(u32) -> bool,
    ) -> bool {
        let rivals = &self.rivals[lesson * self.words..][..self.words];
        let present = &self.present[slot * self.words..][..self.words];
        for (word, (rivals, present)) in rivals.iter().zip(present).enumerate() {
            let mut both = rivals & present;
            while both != 0 {
                if !visit(
                    self.held
                        [(64 * word + both.trailing_zeros() as usize) * self.times.len() + slot],
                ) {
                    return false;
                }
                both &= both - 1;
            }
        }
        true
    }

    /// Places a meeting that is nowhere, if nothing is in its way: in the spot's room if that is free,
    /// and otherwise in a cheapest one.
    pub fn try_put(&mut self, meeting: u32, mut spot: Spot, random: Option<&mut Rng>) -> bool {
        let lesson = self.lesson(meeting);
        let slots = self.span(lesson, spot.start);
        if !slots.clone().all(|slot| self.obstacles(lesson, slot, |_| false)) {
            return false;
        }
        let suits = |room| {
            room != NONE
                && self.seats.allows(lesson, room)
                && self.seats.is_free(slots.clone(), room)
        };
        if self.takes_seat[lesson] && !suits(spot.room) {
            let Some(room) = self.seats.choose(lesson, &slots, random) else { return false };
            spot.room = room;
        }
        self.put(meeting, spot);
        true
    }

    /// Puts a meeting that is nowhere back in a spot that is known to be free.
    pub fn put(&mut self, meeting: u32, spot: Spot) {
        if spot != NOWHERE {
            let place = self.places[meeting as usize];
            self.left_out.swap_remove(place as usize);
            self.left_out
                .get(place as usize)
                .inspect(|&&moved| self.places[moved as usize] = place);
            self.spots[meeting as usize] = spot;
            self.enter(meeting, spot, meeting);
        }
    }

    pub fn lift(&mut self, meeting: u32) {
        let spot = std::mem::replace(&mut self.spots[meeting as usize], NOWHERE);
        if spot != NOWHERE {
            self.places[meeting as usize] = self.left_out.len() as u32;
            self.left_out.push(meeting);
            self.enter(meeting, spot, NONE);
        }
    }

    /// Makes `holder`, which is the meeting or `NONE`, hold the spot.
    fn enter(&mut self, meeting: u32, spot: Spot, holder: u32) {
        let lesson = self.lesson(meeting);
        let (slots, (day, bit)) = (self.span(lesson, spot.start), self.times[spot.start as usize]);
        let price = self.price(lesson, spot.start) - self.aim.omission(slots.len());
        let mut change = if holder == NONE { -price } else { price };
        change += self.lines.toggle(lesson, day, bits(0..slots.len()) * bit);
        for slot in slots.clone() {
            self.present[slot * self.words + lesson / 64] ^= 1 << (lesson % 64);
            self.held[lesson * self.times.len() + slot] = holder;
            change += self.pools.shift(lesson, slot, holder != NONE);
        }
        if spot.room != NONE {
            change += self.seats.hand(lesson, slots, spot.room, holder);
        }
        self.cost = self.cost.wrapping_add(change);
        for &index in &self.terms_of[lesson] {
            let term = &mut self.terms[index as usize];
            if !std::mem::replace(&mut term.is_stale, true) {
                self.touched.push((index, term.cost));
            }
        }
    }

    /// The cost of the terms that the lesson is in, which is the most that moving it gains on them.
    #[inline]
    pub fn stake(&self, lesson: usize) -> i64 {
        self.terms_of[lesson].iter().map(|&term| self.terms[term as usize].cost).sum()
    }

    /// The same for all the lessons that have moved.
    pub fn unsettled(&self) -> i64 {
        self.touched.iter().map(|touched| touched.1).sum()
    }

    pub fn settle(&mut self) {
        let view = View {
            meetings: &self.meetings,
            spots: &self.spots,
            times: &self.times,
            rooms: self.seats.nowhere() as usize,
        };
        for &(index, _) in &self.touched {
            let term = &mut self.terms[index as usize];
            let cost = term.weight
                * breach(self.problem, term.constraint, &view).min(1 << 10).cast_signed();
            self.cost = self.cost.wrapping_add(cost - std::mem::replace(&mut term.cost, cost));
        }
    }

    pub fn commit(&mut self) {
        self.touched.drain(..).for_each(|(index, _)| self.terms[index as usize].is_stale = false);
    }

    /// After the meetings of a move are back where they were, so are the terms.
    pub fn revert(&mut self) {
        for &(index, cost) in &self.touched {
            let settled = std::mem::replace(&mut self.terms[index as usize].cost, cost);
            self.cost = self.cost.wrapping_add(cost - settled);
        }
        self.commit();
    }
}

/// A lesson's rivals are itself, and those that share a party with it, or its only room.
fn rivals(problem: &Problem, allowed: &Allowed, words: usize) -> Vec<u64> {
    let mut tenants = vec![Vec::new(); problem.rooms.len()];
    let is_bound =
        |&lesson: &usize| allowed.needs_room[lesson] && allowed.rooms[lesson].count_ones(..) == 1;
    for lesson in (0..problem.lessons.len()).filter(is_bound) {
        allowed.rooms[lesson]
            .ones()
            .flat_map(|room| problem.taken_by(room))
            .for_each(|room| tenants[room].push(lesson));
    }
    let mut rivals = vec![0; problem.lessons.len() * words];
    (0..problem.lessons.len()).for_each(|l| rivals[l * words + l / 64] = 1 << (l % 64));
    for clique in problem.parties.iter().map(|party| &party.lessons).chain(&tenants) {
        let mut set = vec![0; words];
        clique.iter().for_each(|lesson| set[lesson / 64] |= 1 << (lesson % 64));
        for lesson in clique {
            rivals[lesson * words..].iter_mut().zip(&set).for_each(|(own, more)| *own |= more);
        }
    }
    rivals
}
