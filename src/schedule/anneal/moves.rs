//! The moves: chains in time, chains between two rooms, and placing a meeting that was left out.

use super::seats::CLOSED;
use super::state::{NONE, NOWHERE, Spot};
use super::{Aim, Annealer, PROHIBITIVE};

/// Longer chains hardly ever pay.
const MAX_CHAIN: usize = 24;

/// The meetings of one move.
pub(super) struct Chain {
    /// Each with where it is, and where it is to go.
    links: Vec<(u32, Spot, Spot)>,
    /// By meeting, the last move that it was in.
    stamps: Vec<u64>,
    stamp: u64,
}

impl Chain {
    pub fn new(meetings: usize) -> Self {
        Self { links: Vec::new(), stamps: vec![0; meetings], stamp: 0 }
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
        let state = &self.state;
        let (kind, first, second) = (dice % 16, dice >> 4, dice >> 28);
        let mut meeting = pick(first, state.spots.len()) as u32;
        if !matches!(state.aim, Aim::Cheap { .. }) {
            meeting = self.troubled(meeting);
        }
        let state = &self.state;
        let (lesson, from) = (state.lesson(meeting), state.spots[meeting as usize]);
        self.chain.clear();
        if self.shuffles_rooms && kind < 6 && from.room != NONE {
            let choices = &state.seats.choices[lesson];
            let room = choices[pick(second, choices.len())];
            return room != from.room
                && self.swap_rooms(meeting, room, kind / 2)
                && self.attempt(allowance);
        }
        let Some(&start) = state.starts[lesson].get(pick(second, state.starts[lesson].len()))
        else {
            return false;
        };
        let to = Spot { start: start.into(), room: from.room };
        if from == NOWHERE {
            self.insert(meeting, to, allowance) && self.attempt(allowance)
        } else {
            to != from
                && self.shift(meeting, to, kind % 2 == 0)
                && self.may_pay(allowance)
                && self.attempt(allowance)
        }
    }

    /// Often a meeting that is left out, shares a party with one, or breaks a rule, since those are few.
    fn troubled(&mut self, any: u32) -> u32 {
        let state = &self.state;
        match self.random.u8(..6) {
            0 => self.random.choice(&state.left_out).copied().unwrap_or(any),
            1 => {
                let mut draws = (0..8).map(|_| self.random.u32(..state.spots.len() as u32));
                let is_troubled =
                    |lesson| state.lines.is_troubled(lesson) || state.stake(lesson) > 0;
                draws.find(|&meeting| is_troubled(state.lesson(meeting))).unwrap_or(any)
            }
            2..5 => {
                let random = &mut self.random;
                let neighbour = random.choice(&state.left_out).and_then(|&meeting| {
                    let party =
                        *random.choice(&state.problem.lessons[state.lesson(meeting)].parties)?;
                    let lesson = *random.choice(&state.problem.parties[party].lessons)?;
                    random.choice(state.meetings[lesson].clone())
                });
                neighbour.unwrap_or(any)
            }
            _ => any,
        }
    }

    /// Builds the Kempe chain. With `keeps_rooms`, whoever has a mover's room is in its way too.
    #[inline]
    fn shift(&mut self, meeting: u32, to: Spot, keeps_rooms: bool) -> bool {
        let (state, chain) = (&self.state, &mut self.chain);
        chain.add(meeting, state.spots[meeting as usize], to);
        let mut next = 0;
        while let Some(&(meeting, from, to)) = chain.links.get(next) {
            let (lesson, back) = (state.lesson(meeting), from.start.wrapping_sub(to.start));
            let mut displace = |other: u32| {
                let spot = state.spots[other as usize];
                let start = spot.start.wrapping_add(back);
                !chain.add(other, spot, Spot { start, ..spot })
                    || state.price(state.lesson(other), start) < PROHIBITIVE
                        && chain.links.len() <= MAX_CHAIN
            };
            for slot in state.span(lesson, to.start) {
                let rooms = Some(to.room).filter(|&room| keeps_rooms && room != NONE);
                let mut holders =
                    rooms.into_iter().flat_map(|room| state.seats.holders(slot, room));
                if !state.obstacles(lesson, slot, &mut displace)
                    || !holders.all(|holder| holder == CLOSED || displace(holder))
                {
                    return false;
                }
            }
            next += 1;
        }
        // Two meetings of one lesson that change places change nothing.
        !matches!(chain.links[..], [a, b] if state.lesson(a.0) == state.lesson(b.0))
    }

    /// False if a chain between two slots surely costs more than `allowance`.
    #[inline]
    fn may_pay(&self, allowance: i64) -> bool {
        let (state, links) = (&self.state, &self.chain.links[..]);
        let mut least = 0;
        for &(meeting, from, to) in links {
            let lesson = state.lesson(meeting);
            if state.lengths[lesson] > 1 {
                return true;
            }
            let [source, target] =
                [from, to].map(|spot| state.times[spot.start as usize]).map(|t| (t.0, t.1 as u32));
            least += state.price(lesson, to.start) - state.price(lesson, from.start);
            least += state.lines.preview(lesson, source, target) - state.stake(lesson);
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

    /// Builds the move that places a meeting and leaves out what is in its way.
    fn insert(&mut self, meeting: u32, to: Spot, allowance: i64) -> bool {
        let (state, chain) = (&self.state, &mut self.chain);
        let lesson = state.lesson(meeting);
        let slots = state.span(lesson, to.start);
        chain.add(meeting, NOWHERE, to);
        // Placing it may also mend a rule or two.
        let mut funds = allowance + state.aim.omission(slots.len()) + 2 * state.aim.omission(1);
        let mut evict = |other: u32| {
            if chain.add(other, state.spots[other as usize], NOWHERE) {
                funds -= state.aim.omission(state.lengths[state.lesson(other)].into());
            }
            funds >= 0
        };
        if !slots.clone().all(|slot| state.obstacles(lesson, slot, &mut evict)) {
            return false;
        }
        if state.takes_seat[lesson] && state.seats.choose(lesson, &slots, None).is_none() {
            let Some(&room) = self.random.choice(&state.seats.choices[lesson]) else {
                return false;
            };
            return slots
                .flat_map(|slot| state.seats.holders(slot, room))
                .all(|holder| holder != CLOSED && evict(holder));
        }
        true
    }

    /// Makes the chain's move, and takes it back if it fails or costs more than `allowance`.
    fn attempt(&mut self, allowance: i64) -> bool {
        let (state, links) = (&mut self.state, &self.chain.links);
        let before = state.cost;
        let change = |cost: i64| cost.wrapping_sub(before);
        links.iter().for_each(|link| state.lift(link.0));
        let mut put = |&(meeting, _, to): &_| {
            to == NOWHERE || state.try_put(meeting, to, Some(&mut self.random))
        };
        if links.iter().all(&mut put) && change(state.cost) - state.unsettled() <= allowance {
            state.settle();
            if change(state.cost) <= allowance {
                state.commit();
                return true;
            }
        }
        links.iter().for_each(|link| state.lift(link.0));
        links.iter().for_each(|&(meeting, from, _)| state.put(meeting, from));
        state.revert();
        false
    }
}
