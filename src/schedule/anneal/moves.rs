//! The moves: chains in time, and chains between two rooms.
//!
//! A meeting goes to another time, and what is in its way goes back by as much, and so on: a Kempe chain. The
//! chain may also be cut at some depth, and what is then in the way be left out. Placing those again carries
//! on as recursive swapping does, one accepted step at a time.

use super::seats::CLOSED;
use super::state::{NONE, NOWHERE, Spot, State};
use super::{Annealer, PROHIBITIVE};

/// Longer chains hardly ever pay.
const MAX_CHAIN: usize = 24;

/// Of so many moves, so many are chains that are cut, where meetings may be left out at all.
const MOVE_KINDS: u64 = 16;
const CUT_MOVES: u64 = 10;
const MAX_CUT_DEPTH: usize = 2;
/// In percent of the moves of such a search: those of any meeting, and of one that is itself in trouble. The
/// rest are of a meeting that shares a party with such a one.
const ANY_MEETING: u8 = 10;
const TROUBLED_MEETING: u8 = 65;

/// The meetings of one move.
pub(super) struct Chain {
    /// Each with where it is, and where it is to go.
    links: Vec<(u32, Spot, Spot)>,
    /// By meeting, the last move that it was in.
    stamps: Vec<u64>,
    stamp: u64,
    /// How much more may be left out, by weight.
    funds: i64,
}

impl Chain {
    pub fn new(meetings: usize) -> Self {
        Self { links: Vec::new(), stamps: vec![0; meetings], stamp: 0, funds: 0 }
    }

    fn clear(&mut self) {
        self.links.clear();
        self.stamp += 1;
    }

    /// Gives whether the meeting is new to the chain.
    #[inline]
    fn add(&mut self, meeting: u32, from: Spot, to: Spot) -> bool {
        let is_new =
            std::mem::replace(&mut self.stamps[meeting as usize], self.stamp) != self.stamp;
        if is_new {
            self.links.push((meeting, from, to));
        }
        is_new
    }

    fn has(&self, meeting: u32) -> bool {
        self.stamps[meeting as usize] == self.stamp
    }

    /// Has the meeting and its mates go to `start`, where they must be allowed.
    #[inline]
    fn send(&mut self, state: &State<'_>, meeting: u32, start: u32) {
        let from = state.spots[meeting as usize];
        self.add(meeting, from, Spot { start, ..from });
        for (mate, later) in state.mates(meeting) {
            let from = state.spots[mate as usize];
            self.add(mate, from, Spot { start: start.wrapping_add_signed(later), ..from });
        }
    }

    /// Leaves the meeting and its mates out; false if the funds do not allow it.
    #[inline]
    fn evict(&mut self, state: &State<'_>, meeting: u32) -> bool {
        if self.funds < 0 {
            return false;
        }
        for meeting in state.mates(meeting).map(|mate| mate.0).chain([meeting]) {
            self.add(meeting, state.spots[meeting as usize], NOWHERE);
            self.funds -= state.omissions[meeting as usize].now;
        }
        self.funds >= 0
    }

    /// Takes along what the meeting must be next to, and is; false if that cannot come.
    fn drag(&mut self, state: &State<'_>, (meeting, from, to): (u32, Spot, Spot)) -> bool {
        let own = state.span(state.lesson(meeting), from.start);
        for &lesson in &state.ties.neighbours[state.lesson(meeting)] {
            for other in state.meetings[lesson].clone() {
                let start = state.spots[other as usize].start;
                if !self.has(other)
                    && (own.end == start as usize || state.span(lesson, start).end == own.start)
                {
                    let target = (start + to.start).wrapping_sub(from.start);
                    if state.price(lesson, target) >= PROHIBITIVE {
                        return false;
                    }
                    self.send(state, other, target);
                }
            }
        }
        true
    }
}

/// One of `count`, by the low 24 bits of `dice`.
#[inline]
fn pick(dice: u64, count: usize) -> usize {
    ((dice & 0xFF_FFFF) as usize * count) >> 24
}

impl Annealer<'_> {
    /// Tries a random move, and keeps it if it costs no more than `allowance`.
    #[inline]
    pub(super) fn step(&mut self, dice: u64, allowance: i64) -> bool {
        let (kind, first, second) = (dice % MOVE_KINDS, dice >> 4, dice >> 28);
        let any = pick(first, self.state.spots.len()) as u32;
        let meeting = if self.state.aim.is_lenient() { self.troubled(any) } else { any };
        let state = &self.state;
        let (lesson, from) = (state.lesson(meeting), state.spots[meeting as usize]);
        self.chain.clear();
        if kind < self.room_moves && from.room != NONE && state.seats.choices[lesson].len() > 1 {
            let choices = &state.seats.choices[lesson];
            let room = choices[pick(second, choices.len())];
            return room != from.room
                && self.swap_rooms(meeting, room, kind % 3)
                && self.attempt(allowance);
        }
        let Some(&start) = state.starts[lesson].get(pick(second, state.starts[lesson].len()))
        else {
            return false;
        };
        if from.start == u32::from(start) {
            return false;
        }
        self.chain.send(state, meeting, start.into());
        let (mut depth, mut funds) = (usize::MAX, -1);
        if from == NOWHERE {
            // Placing it may also mend a rule or two.
            let placed = self
                .chain
                .links
                .iter()
                .map(|link| state.omissions[link.0 as usize].now)
                .sum::<i64>();
            (depth, funds) =
                (0, allowance + placed + state.lines.stake(lesson) + state.terms.stake(lesson));
        } else if state.aim.is_lenient() && kind >= MOVE_KINDS - CUT_MOVES {
            (depth, funds) = (
                self.random.usize(..=MAX_CUT_DEPTH),
                allowance + state.lines.stake(lesson) + state.terms.stake(lesson),
            );
        }
        self.chain.funds = funds;
        self.shift(depth, kind % 2 == 0) && self.may_pay(allowance) && self.attempt(allowance)
    }

    /// Often a meeting that is left out, shares a party with one, or breaks a rule, since those are few.
    fn troubled(&mut self, any: u32) -> u32 {
        let (state, random) = (&self.state, &mut self.random);
        let problem = state.problem;
        let (troubles, lot) = (state.left_out.len() + self.breached.len(), random.u8(..100));
        let Some(index) = random.choice(0..troubles).filter(|_| lot >= ANY_MEETING) else {
            return any;
        };
        let meeting = state.left_out.get(index).copied().or_else(|| {
            let lesson = *random.choice(&self.breached[index - state.left_out.len()].lessons)?;
            random.choice(state.meetings[lesson].clone())
        });
        let meeting = meeting.unwrap_or(any);
        if lot < ANY_MEETING + TROUBLED_MEETING {
            return meeting;
        }
        let lesson = state.lesson(meeting);
        let party = random.choice(&problem.lessons[lesson].parties);
        let neighbour = party.and_then(|&party| random.choice(&problem.parties[party].lessons));
        neighbour.and_then(|&lesson| random.choice(state.meetings[lesson].clone())).unwrap_or(any)
    }

    /// Grows the chain from its first links. What is in the way at `depth` or beyond is left out. With
    /// `keeps_rooms`, whoever has a mover's room is in its way too.
    #[inline]
    fn shift(&mut self, mut depth: usize, keeps_rooms: bool) -> bool {
        let (state, chain) = (&self.state, &mut self.chain);
        let (mut next, mut level_end) = (0, chain.links.len());
        while let Some(&link @ (meeting, from, to)) = chain.links.get(next) {
            if next == level_end {
                (depth, level_end) = (depth.saturating_sub(1), chain.links.len());
            }
            next += 1;
            if to == NOWHERE {
                continue;
            }
            let lesson = state.lesson(meeting);
            if from != NOWHERE
                && !state.ties.neighbours[lesson].is_empty()
                && !chain.drag(state, link)
            {
                return false;
            }
            let mut room = Some(to.room).filter(|&room| keeps_rooms && room != NONE);
            if from == NOWHERE
                && state.takes_seat[lesson]
                && state.seats.choose(lesson, &state.span(lesson, to.start), None).is_none()
            {
                room = self.random.choice(&state.seats.choices[lesson]).copied();
            }
            // A meeting that moves by less than its length pushes what is in its way to its other end.
            let (by, length) =
                (from.start.wrapping_sub(to.start).cast_signed(), i32::from(state.lengths[lesson]));
            let back =
                if by.unsigned_abs() < length.cast_unsigned() { by.signum() * length } else { by };
            let mut displace = |other: u32| {
                if chain.has(other) {
                    return true;
                }
                let start = state.spots[other as usize].start.wrapping_add_signed(back);
                if depth == 0 || state.price(state.lesson(other), start) >= PROHIBITIVE {
                    return chain.evict(state, other);
                }
                chain.send(state, other, start);
                chain.links.len() <= MAX_CHAIN
            };
            for slot in state.span(lesson, to.start) {
                let mut holders = room.into_iter().flat_map(|room| state.seats.holders(slot, room));
                if !state.obstacles(lesson, slot, &mut displace)
                    || !holders.all(|holder| holder == CLOSED || displace(holder))
                {
                    return false;
                }
            }
        }
        // Two meetings of one lesson that change places change nothing.
        !matches!(chain.links[..], [a, b] if state.lesson(a.0) == state.lesson(b.0))
    }

    /// False if a chain between two slots surely costs more than `allowance`.
    #[inline]
    fn may_pay(&self, allowance: i64) -> bool {
        let (state, links) = (&self.state, &self.chain.links[..]);
        let (mut least, slots) = (0, [links[0].1.start, links[0].2.start]);
        for &(meeting, from, to) in links {
            let lesson = state.lesson(meeting);
            if state.lengths[lesson] > 1
                || ![from.start, to.start].iter().all(|start| slots.contains(start))
                || to == NOWHERE
                || from == NOWHERE
            {
                return true;
            }
            let [source, target] =
                [from, to].map(|spot| state.times[spot.start as usize]).map(|t| (t.0, t.1 as u32));
            least += state.price(lesson, to.start) - state.price(lesson, from.start);
            least += state.lines.preview(lesson, source, target) - state.terms.stake(lesson);
            if from.room != NONE {
                least -= state.seats.stake(lesson, state.span(lesson, from.start), from.room);
            }
        }
        let (lesson, from, to) =
            (state.lesson(links[0].0), links[0].1.start as usize, links[0].2.start as usize);
        if let Some(costs) = state.pools.costs.get(from).zip(state.pools.costs.get(to)) {
            least += match links {
                [_] => state.pools.preview(lesson, None, from, to),
                [_, other] => state.pools.preview(lesson, Some(state.lesson(other.0)), from, to),
                _ => -costs.0 - costs.1,
            };
        }
        least <= allowance
    }

    /// Builds a chain of meetings that change between two rooms. The first `loyal` links take along
    /// their lesson's other meetings in the same room: none, one, or for more all.
    fn swap_rooms(&mut self, meeting: u32, room: u32, loyal: u64) -> bool {
        let (state, chain) = (&self.state, &mut self.chain);
        let from = state.spots[meeting as usize];
        chain.add(meeting, from, Spot { room, ..from });
        let mut next = 0;
        while let Some(&(meeting, from, to)) = chain.links.get(next) {
            let lesson = state.lesson(meeting);
            if chain.links.len() > 2 * MAX_CHAIN || !state.seats.allows(lesson, to.room) {
                return false;
            }
            for holder in
                state.span(lesson, to.start).flat_map(|slot| state.seats.holders(slot, to.room))
            {
                if holder == CLOSED {
                    return false;
                } else if let Some(&spot) = state.spots.get(holder as usize) {
                    chain.add(holder, spot, Spot { room: from.room, ..spot });
                }
            }
            for sibling in
                state.meetings[lesson].clone().filter(|_| loyal > 1 || (next as u64) < loyal)
            {
                let spot = state.spots[sibling as usize];
                if spot.room == from.room {
                    chain.add(sibling, spot, Spot { room: to.room, ..spot });
                }
            }
            next += 1;
        }
        true
    }

    /// Makes the chain's move, and takes it back if it fails or costs more than `allowance`.
    fn attempt(&mut self, allowance: i64) -> bool {
        let (state, links) = (&mut self.state, &self.chain.links);
        let before = state.cost;
        links.iter().for_each(|link| state.lift(link.0));
        let mut put = |&(meeting, _, to): &_| {
            to == NOWHERE || state.try_put(meeting, to, Some(&mut self.random))
        };
        if links.iter().all(&mut put) && state.settle(allowance - state.cost.wrapping_sub(before)) {
            return true;
        }
        links.iter().for_each(|link| state.lift(link.0));
        links.iter().for_each(|&(meeting, from, _)| state.put(meeting, from));
        state.terms.revert();
        false
    }
}
