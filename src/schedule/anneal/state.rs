//! A timetable under change, and its cost.
//!
//! Invariant: no two placed meetings clash, mates are placed together or not at all, and between moves
//! `cost` is exact.

use std::ops::Range;

use fastrand::Rng;
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::lines::Lines;
use super::pools::Pools;
use super::seats::Seats;
use super::terms::Terms;
use super::ties::Ties;
use super::weights::{Revision, VIOLATION, Weight};
use super::{Aim, PROHIBITIVE};
use crate::schedule::encoding::Rooms;
use crate::schedule::evaluate::Meetings;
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

pub(super) struct State<'a> {
    pub problem: &'a Problem,
    pub aim: Aim,
    /// By the weights of the search.
    pub cost: i64,
    /// The part of that for starts and rooms, whose weights do not change.
    fixed_cost: i64,
    /// By meeting.
    pub spots: Vec<Spot>,
    pub lessons: Vec<u32>,
    /// The meetings that are nowhere, and by meeting its place among them.
    pub left_out: Vec<u32>,
    places: Vec<u32>,
    /// By meeting, what leaving it out counts for.
    pub omissions: Vec<Weight>,
    pub ties: Ties,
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
    pub lines: Lines<'a>,
    pub pools: Pools,
    pub seats: Seats,
    pub terms: Terms<'a>,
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
        let ties = Ties::new(problem, &allowed);
        let can_start = |lesson: usize, slot: u16| {
            let mut all = ties.mates[lesson].iter().copied().chain([(lesson, 0)]);
            all.all(|(lesson, later)| {
                usize::try_from(i32::from(slot) + later)
                    .is_ok_and(|slot| slot < slots && allowed.can_start(problem, lesson, slot))
            })
        };
        let starts = |lesson| (0..slots as u16).filter(|&slot| can_start(lesson, slot)).collect();
        let omission = |&lesson: &u32| {
            Weight::new(aim.omission(problem.lessons[lesson as usize].length), VIOLATION)
        };
        let words = count.div_ceil(64);
        let mut state = Self {
            problem,
            aim,
            cost: 0,
            fixed_cost: 0,
            omissions: lessons.iter().map(omission).collect(),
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
            rivals: rivals(count, &ties.cliques, words),
            present: vec![0; slots * words],
            held: vec![NONE; count * slots],
            prices: vec![PROHIBITIVE; count * slots],
            lines: Lines::new(problem),
            pools: if is_named { Pools::default() } else { Pools::new(problem, &allowed) },
            seats: if is_named { Seats::new(problem, &allowed, aim) } else { Seats::default() },
            terms: Terms::new(count),
            ties,
        };
        for (lesson, starts) in state.starts.iter().enumerate() {
            starts.iter().for_each(|&start| state.prices[lesson * slots + usize::from(start)] = 0);
        }
        state.cost = state.omissions.iter().map(|omission| omission.now).sum();
        // Many subgroups have the same lessons, and so the same constraints.
        let mut distinct = IndexMap::<_, (_, Weight), FxBuildHasher>::default();
        for (constraint, _) in problem
            .constraints
            .iter()
            .zip(&state.ties.is_kept)
            .filter(|(constraint, is_kept)| !**is_kept && !constraint.kind.is_about_rooms())
        {
            let weight = aim.weight(problem, constraint);
            let known = distinct.entry((&constraint.lessons, &constraint.kind));
            known
                .and_modify(|known| known.1 = known.1.plus(weight))
                .or_insert((constraint, weight));
        }
        distinct
            .into_values()
            .filter(|(_, weight)| weight.base > 0)
            .for_each(|(constraint, weight)| state.track(constraint, weight));
        state
    }

    fn track(&mut self, constraint: &'a Constraint, weight: Weight) {
        let problem = self.problem;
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
                        weight.base * i64::from(outside.count_ones());
                }
            }
        } else if let Some(cost) = self.lines.add(problem, constraint, weight) {
            self.cost = self.cost.wrapping_add(cost);
        } else {
            self.terms.add(constraint, weight);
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
                for (meeting, old) in
                    self.meetings[lesson].clone().zip(crate::util::sorted(table.0[lesson].clone()))
                {
                    let start = self.problem.week.slot(old.day, old.period) as u32;
                    let room =
                        old.room.filter(|_| self.takes_seat[lesson]).map_or(NONE, |r| r as u32);
                    if old.room.is_some() == has_room && self.price(lesson, start) < PROHIBITIVE {
                        self.try_put(meeting, Spot { start, room }, None);
                    }
                }
            }
        }
        for meeting in 0..self.spots.len() as u32 {
            let start = self.spots[meeting as usize].start;
            let mates: Vec<_> = self.mates(meeting).collect();
            if mates.iter().any(|&(mate, later)| {
                self.spots[mate as usize].start != start.wrapping_add_signed(later)
            }) {
                mates
                    .iter()
                    .map(|mate| mate.0)
                    .chain([meeting])
                    .for_each(|meeting| self.lift(meeting));
            }
        }
        self.settle(i64::MAX);
    }

    /// The meetings that go with this one, each with how many slots later it starts.
    #[inline]
    pub fn mates(&self, meeting: u32) -> impl Iterator<Item = (u32, i32)> {
        let lesson = self.lesson(meeting);
        self.ties.mates[lesson].iter().map(move |&(mate, later)| {
            (self.meetings[mate].start + meeting - self.meetings[lesson].start, later)
        })
    }

    /// The cost at the true weights, in which each violation counts as [`VIOLATION`].
    #[inline]
    pub fn price_of_all(&self) -> i64 {
        let violations = i64::from(self.left_out.len() as u32) + self.seats.violations;
        violations
            .wrapping_mul(VIOLATION)
            .wrapping_add(self.lines.price)
            .wrapping_add(self.terms.price)
            .wrapping_add(self.fixed_cost)
    }

    /// Changes the weights, and shows `on_breach` each constraint that is breached.
    pub fn revise(
        &mut self,
        revision: Revision,
        mut on_breach: impl FnMut(&'a Constraint, Weight),
    ) {
        self.cost +=
            self.lines.revise(revision, &mut on_breach) + self.terms.revise(revision, on_breach);
        for (omission, &spot) in self.omissions.iter_mut().zip(&self.spots) {
            self.cost += omission.revise((spot == NOWHERE).into(), revision);
        }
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
        let sign = if holder == NONE { -1 } else { 1 };
        let mut change = sign * self.price(lesson, spot.start);
        let weighed = self.lines.toggle(lesson, day, bits(0..slots.len()) * bit)
            - sign * self.omissions[meeting as usize].now;
        for slot in slots.clone() {
            self.present[slot * self.words + lesson / 64] ^= 1 << (lesson % 64);
            self.held[lesson * self.times.len() + slot] = holder;
            change += self.pools.shift(lesson, slot, holder != NONE);
        }
        if spot.room != NONE {
            change += self.seats.hand(lesson, slots, spot.room, holder);
        }
        self.fixed_cost = self.fixed_cost.wrapping_add(change);
        self.cost = self.cost.wrapping_add(change).wrapping_add(weighed);
        self.terms.touch(lesson);
    }

    /// Ends a move if its terms change the cost by at most `allowance`, and gives whether they do.
    pub fn settle(&mut self, allowance: i64) -> bool {
        let view = View {
            meetings: &self.meetings,
            spots: &self.spots,
            times: &self.times,
            rooms: self.seats.nowhere() as usize,
        };
        let Some(change) = self.terms.settle(self.problem, &view, allowance) else { return false };
        self.cost = self.cost.wrapping_add(change);
        self.terms.commit();
        true
    }
}

/// A lesson's rivals are itself, and those that it is in a clique with.
fn rivals(lessons: usize, cliques: &[Vec<usize>], words: usize) -> Vec<u64> {
    let mut rivals = vec![0; lessons * words];
    (0..lessons).for_each(|l| rivals[l * words + l / 64] = 1 << (l % 64));
    for clique in cliques {
        let mut set = vec![0; words];
        clique.iter().for_each(|lesson| set[lesson / 64] |= 1 << (lesson % 64));
        for lesson in clique {
            rivals[lesson * words..].iter_mut().zip(&set).for_each(|(own, more)| *own |= more);
        }
    }
    rivals
}
