//! The clauses about rooms: first how many a slot needs, and then which.

use fixedbitset::FixedBitSet;

use super::circuit::Tally;
use super::{Circuit, Encoder};
use crate::cnf::Lit;
use crate::encode::{self, Guarded};
use crate::limits::Stop;
use crate::schedule::model::{Seating, bits};
use crate::schedule::rule::{Bounds, Constraint, Kind};
use crate::schedule::scope::Pool;

/// About how many clauses a choice of room takes.
const CLAUSES_PER_SEAT: usize = 12;

impl Encoder<'_> {
    /// No pool overflows. If `with_costs`, soft pools stand in for the soft rules about rooms.
    pub(super) fn count_rooms(&mut self, with_costs: bool) -> Result<(), Stop> {
        for pool in self.allowed.hard_pools(self.problem, &self.present) {
            let guard = self.guard(&pool);
            for (slot, &capacity) in pool.capacity.iter().enumerate() {
                let covers =
                    Circuit::open(pool.lessons.iter().map(|&lesson| self.covers[lesson][slot]));
                if self.circuit.expect(covers.len() * capacity) {
                    let sink = &mut Guarded::new(&mut self.circuit.clauses, Some(guard));
                    encode::at_most(sink, &covers, capacity);
                }
            }
            self.circuit.status()?;
        }
        if with_costs {
            self.price_pools(&self.allowed.soft_pools(self.problem, &self.scope.constraints))?;
        }
        Ok(())
    }

    /// That all the rules hold which a pool rests on.
    fn guard(&mut self, pool: &Pool) -> Lit {
        if !self.has_switches {
            return Circuit::truth();
        }
        let members: FixedBitSet = pool.lessons.iter().copied().collect();
        let supports = |constraint: &Constraint| match &*constraint.kind {
            Kind::Rooms { .. } | Kind::Capacity => {
                constraint.lessons.iter().any(|&l| members.contains(l))
            }
            Kind::Closed { room, .. } => {
                pool.rooms.ones().any(|own| self.problem.involves(own, *room))
            }
            _ => false,
        };
        let switched = self.scope.constraints.iter().zip(&self.layout.constraint_switches);
        self.circuit
            .all(switched.filter(|(c, _)| supports(&self.problem.constraints[**c])).map(|c| *c.1))
    }

    /// A pool that holds the one before it, as those of growing size do, counts on from there.
    fn price_pools(&mut self, pools: &[Pool]) -> Result<(), Stop> {
        let cap = self.problem.rooms.len();
        let (mut counted, mut tallies) = (FixedBitSet::new(), Vec::new());
        for pool in pools {
            let members: FixedBitSet = pool.lessons.iter().copied().collect();
            if counted.is_clear() || !counted.is_subset(&members) {
                (counted, tallies) =
                    (FixedBitSet::new(), vec![Tally::default(); pool.capacity.len()]);
            }
            self.circuit.charge_to(pool.weight, Circuit::truth());
            for (slot, tally) in tallies.iter_mut().enumerate() {
                let more: Vec<_> =
                    members.difference(&counted).map(|l| self.covers[l][slot]).collect();
                let more = self.circuit.tally(&more, cap);
                *tally = self.circuit.sum(tally, &more, cap, false);
                tally
                    .iter()
                    .skip(pool.capacity[slot])
                    .for_each(|&over| self.circuit.charge(1, &[!over]));
            }
            counted = members;
            self.circuit.status()?;
        }
        Ok(())
    }

    /// Each start has exactly one room, or none if it may, and each room at most one meeting in a slot.
    pub(super) fn name_rooms(&mut self) -> Result<(), Stop> {
        let (problem, slots) = (self.problem, self.problem.week.slots());
        let choices = |lesson: usize| {
            if self.has_switches {
                problem.rooms.len()
            } else {
                self.allowed.rooms[lesson].count_ones(..)
            }
        };
        let seats: usize = self.present.iter().map(|&lesson| choices(lesson) * slots).sum();
        self.circuit.expect(seats * CLAUSES_PER_SEAT);
        let mut users = vec![Vec::new(); problem.rooms.len() * slots];
        for &lesson in self.present.iter().filter(|&&lesson| problem.lessons[lesson].takes_room()) {
            self.circuit.status()?;
            for (slot, &start) in self.layout.starts[lesson].iter().enumerate() {
                let is_open = |&room: &usize| {
                    self.has_switches || self.allowed.can_use(problem, lesson, slot, room)
                };
                let rooms =
                    (0..problem.rooms.len()).filter(|_| start.is_positive()).filter(is_open);
                let may_go_without = problem.lessons[lesson].seating == Seating::Optional
                    && (self.has_switches || !self.allowed.needs_room[lesson]);
                let rooms: Vec<_> = rooms
                    .map(Some)
                    .chain((may_go_without && start.is_positive()).then_some(None))
                    .collect();
                // Where there is no choice, the start says it all.
                let seats: Vec<_> = rooms
                    .iter()
                    .map(|&room| {
                        (room, if rooms.len() == 1 { start } else { self.circuit.fresh() })
                    })
                    .collect();
                let lits: Vec<_> = seats.iter().map(|seat| seat.1).collect();
                self.circuit.require(&[&lits[..], &[!start]].concat());
                encode::at_most_one(&mut self.circuit.clauses, &lits);
                for &(room, lit) in &seats {
                    self.circuit.require(&[!lit, start]);
                    for room in room.into_iter().flat_map(|room| problem.taken_by(room)) {
                        let taken = users[room * slots + slot..]
                            .iter_mut()
                            .take(problem.lessons[lesson].length);
                        taken.for_each(|users| users.push(lit));
                    }
                }
                self.layout.seats[lesson].push(seats);
            }
        }
        users.iter().for_each(|users| encode::at_most_one(&mut self.circuit.clauses, users));
        self.circuit.status()
    }

    /// The ways for the lesson to start in the slot, and if one is given and rooms are named, in the room.
    pub(super) fn seat(&self, lesson: usize, slot: usize, room: Option<usize>) -> Vec<Lit> {
        match self.layout.seats[lesson].get(slot).filter(|_| room.is_some()) {
            Some(seats) => seats.iter().filter(|s| s.0 == room).map(|s| s.1).collect(),
            None => vec![self.layout.starts[lesson][slot]],
        }
    }

    /// While rooms are only counted there are no seats, and this adds nothing.
    pub(super) fn enforce_rooms(&mut self, constraint: &Constraint) {
        let problem = self.problem;
        let mut uses = vec![Vec::new(); problem.rooms.len()];
        for &index in &constraint.lessons {
            let lesson = &problem.lessons[index];
            for (slot, seats) in self.layout.seats[index].iter().enumerate() {
                let (day, period) = problem.week.split(slot);
                for &(room, lit) in seats {
                    let units = match (&*constraint.kind, room) {
                        (Kind::Closed { room: closed, times }, Some(room))
                            if problem.involves(room, *closed) =>
                        {
                            (bits(period..period + lesson.length) & times.0[day])
                                .count_ones()
                                .into()
                        }
                        (kind, _) => kind.seat_breach(problem, lesson, room),
                    };
                    self.circuit.charge(units, &[!lit]);
                    room.inspect(|&room| uses[room].push(lit));
                }
            }
        }
        if let Kind::RoomsInUse(max) = *constraint.kind {
            let used = uses.into_iter().map(|lits| self.circuit.any(lits)).collect();
            self.circuit.bound(
                &[used],
                Bounds::at_most(max),
                problem.meetings(&constraint.lessons),
                false,
            );
        }
    }
}
