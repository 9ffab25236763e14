//! A part of a problem, and the times, rooms and pools of rooms that its hard rules leave open.

use std::collections::BTreeSet;

use fixedbitset::FixedBitSet;
use petgraph::unionfind::UnionFind;

use super::model::{Problem, Seating, Times, bits};
use super::rule::Kind;

/// Lessons that must be held, and constraints that apply. Other lessons may be held or not, so a
/// scope with no timetable shows that the whole has none.
#[derive(Clone, Debug, Default)]
pub(super) struct Scope {
    pub lessons: Vec<usize>,
    pub constraints: Vec<usize>,
}

impl Scope {
    pub fn whole(problem: &Problem) -> Self {
        let [lessons, constraints] =
            [problem.lessons.len(), problem.constraints.len()].map(|count| (0..count).collect());
        Self { lessons, constraints }
    }

    pub fn hard(problem: &Problem) -> Self {
        Self { constraints: problem.hard_constraints(), ..Self::whole(problem) }
    }

    /// The lessons, with every hard constraint that touches one of them.
    pub fn around(problem: &Problem, lessons: Vec<usize>) -> Self {
        let members: FixedBitSet = lessons.iter().copied().collect();
        let mut constraints = problem.hard_constraints();
        constraints
            .retain(|&c| problem.constraints[c].lessons.iter().any(|&l| members.contains(l)));
        Self { lessons, constraints }
    }
}

/// Where each lesson can go, as far as the hard constraints on single meetings say.
pub(super) struct Allowed {
    /// By lesson, the slots that it may take up.
    pub times: Vec<Times>,
    /// By lesson, the slots in which it may start.
    starts: Vec<Times>,
    /// By lesson; empty if it takes no room.
    pub rooms: Vec<FixedBitSet>,
    /// By lesson.
    pub needs_room: Vec<bool>,
    /// By room.
    pub open: Vec<Times>,
}

/// Lessons that compete for some rooms. In each slot, every one more than there are rooms breaks a
/// hard rule, or costs the weight.
pub(super) struct Pool {
    pub lessons: Vec<usize>,
    /// How many of the rooms are open, by slot.
    pub capacity: Vec<usize>,
    pub rooms: FixedBitSet,
    pub weight: Option<u64>,
}

impl Allowed {
    pub fn new(problem: &Problem, constraints: &[usize]) -> Self {
        let always = |count| vec![problem.week.always(); count];
        let every_room: FixedBitSet = (0..problem.rooms.len()).collect();
        let rooms = |needs| if needs { every_room.clone() } else { FixedBitSet::new() };
        let mut allowed = Self {
            times: always(problem.lessons.len()),
            starts: always(problem.lessons.len()),
            rooms: problem.lessons.iter().map(|lesson| rooms(lesson.takes_room())).collect(),
            needs_room: problem
                .lessons
                .iter()
                .map(|lesson| lesson.seating == Seating::Required)
                .collect(),
            open: always(problem.rooms.len()),
        };
        let constraints = constraints.iter().map(|&index| &problem.constraints[index]);
        for constraint in constraints.filter(|constraint| problem.weight(constraint).is_none()) {
            let lessons = constraint.lessons.iter().copied();
            match &*constraint.kind {
                Kind::Times(times) => lessons.for_each(|lesson| allowed.times[lesson].keep(times)),
                Kind::Starts(times) => {
                    lessons.for_each(|lesson| allowed.starts[lesson].keep(times));
                }
                &Kind::Fixed { day, period, .. } if problem.meetings(&constraint.lessons) == 1 => {
                    let mut only = problem.week.never();
                    only.0[day] = 1 << period;
                    lessons.for_each(|lesson| allowed.starts[lesson].keep(&only));
                }
                Kind::Rooms { rooms, or_none, .. } => {
                    let rooms = rooms.iter().copied().collect();
                    for lesson in lessons {
                        allowed.rooms[lesson].intersect_with(&rooms);
                        allowed.needs_room[lesson] |=
                            !or_none && problem.lessons[lesson].takes_room();
                    }
                }
                Kind::Capacity => {
                    for lesson in lessons {
                        let rooms = rooms_above(problem, problem.lessons[lesson].size);
                        allowed.rooms[lesson].intersect_with(&rooms);
                    }
                }
                Kind::Closed { room, times } => {
                    for closed in (0..problem.rooms.len()).filter(|&r| problem.involves(r, *room)) {
                        allowed.open[closed] = allowed.open[closed].clone().without(times);
                    }
                }
                _ => {}
            }
        }
        for ((times, starts), lesson) in
            allowed.times.iter_mut().zip(&allowed.starts).zip(&problem.lessons)
        {
            let reach =
                |starts: &u64| (0..lesson.length).fold(0, |all, later| all | starts << later);
            times.keep(&Times(starts.0.iter().map(reach).collect()));
        }
        allowed
    }

    pub fn can_start(&self, problem: &Problem, lesson: usize, slot: usize) -> bool {
        self.starts[lesson].has(problem.week.split(slot))
            && fits(problem, &self.times[lesson], lesson, slot)
    }

    pub fn can_use(&self, problem: &Problem, lesson: usize, slot: usize, room: usize) -> bool {
        self.rooms[lesson].contains(room) && fits(problem, &self.open[room], lesson, slot)
    }

    fn pool(
        &self,
        problem: &Problem,
        lessons: Vec<usize>,
        rooms: FixedBitSet,
        weight: Option<u64>,
    ) -> Pool {
        let open =
            |slot| rooms.ones().filter(|&r| self.open[r].has(problem.week.split(slot))).count();
        Pool { lessons, capacity: (0..problem.week.slots()).map(open).collect(), rooms, weight }
    }

    /// Hall's condition for the sets of rooms that lessons have, and for their connected unions.
    /// It is enough where any two sets are nested or apart, and lessons last one period.
    pub fn hard_pools(&self, problem: &Problem, lessons: &[usize]) -> Vec<Pool> {
        let seated = || lessons.iter().copied().filter(|&lesson| self.needs_room[lesson]);
        let mut sets: BTreeSet<Vec<_>> = seated().map(|l| self.rooms[l].ones().collect()).collect();
        let mut linked = UnionFind::new(problem.rooms.len());
        sets.iter()
            .flat_map(|set| set.windows(2))
            .for_each(|pair| _ = linked.union(pair[0], pair[1]));
        let mut unions = vec![Vec::new(); problem.rooms.len()];
        (0..problem.rooms.len()).for_each(|room| unions[linked.find(room)].push(room));
        sets.extend(unions.into_iter().filter(|union| union.len() > 1));
        let pools = sets.into_iter().map(|set| {
            let rooms = set.into_iter().collect();
            let members = seated().filter(|&lesson| self.rooms[lesson].is_subset(&rooms)).collect();
            self.pool(problem, members, rooms, None)
        });
        pools.filter(|pool| pool.can_overflow(problem)).collect()
    }

    /// Pools whose cost is at most that of the soft room rules. For capacity it is exact: with lessons
    /// and rooms matched by size, the missing seats are, summed over x, the number of lessons larger
    /// than x less the number of rooms larger than x (Lach and Lübbecke, 2012).
    pub fn soft_pools(&self, problem: &Problem, constraints: &[usize]) -> Vec<Pool> {
        let mut pools = Vec::new();
        for constraint in constraints.iter().map(|&index| &problem.constraints[index]) {
            let Some(weight) = problem.weight(constraint) else { continue };
            let seated = constraint
                .lessons
                .iter()
                .copied()
                .filter(|&l| problem.lessons[l].seating == Seating::Required);
            match &*constraint.kind {
                Kind::Rooms { rooms, per_meeting, .. } => {
                    let rooms = rooms.iter().copied().collect();
                    // A pool charges for each period.
                    let seated = seated.filter(|&l| !per_meeting || problem.lessons[l].length == 1);
                    pools.push(self.pool(problem, seated.collect(), rooms, Some(weight)));
                }
                Kind::Capacity => {
                    let sizes = seated.clone().map(|lesson| problem.lessons[lesson].size);
                    let levels: BTreeSet<_> =
                        sizes.chain(problem.rooms.iter().map(|r| r.size)).collect();
                    for (&high, &low) in levels.iter().rev().zip(levels.iter().rev().skip(1)) {
                        let large =
                            seated.clone().filter(|&l| problem.lessons[l].size >= high).collect();
                        let weight = Some(weight * (high - low));
                        pools.push(self.pool(problem, large, rooms_above(problem, high), weight));
                    }
                }
                _ => {}
            }
        }
        pools.retain(|pool| pool.can_overflow(problem));
        pools
    }
}

impl Pool {
    /// False if the lessons have too few different parties to fill the rooms.
    fn can_overflow(&self, problem: &Problem) -> bool {
        let at_once = |pick: fn(&[usize]) -> Option<&usize>| {
            let owners = self.lessons.iter().map(|&l| pick(&problem.lessons[l].parties).ok_or(l));
            owners.collect::<BTreeSet<_>>().len()
        };
        let most = at_once(<[_]>::first).min(at_once(<[_]>::last));
        self.capacity.iter().any(|&capacity| most > capacity)
    }
}

fn rooms_above(problem: &Problem, size: u64) -> FixedBitSet {
    (0..problem.rooms.len()).filter(|&room| problem.rooms[room].size >= size).collect()
}

/// Whether a meeting that starts in `slot` lies within `times`.
fn fits(problem: &Problem, times: &Times, lesson: usize, slot: usize) -> bool {
    let (day, period) = problem.week.split(slot);
    let end = period + problem.lessons[lesson].length;
    end <= problem.week.periods.len() && bits(period..end) & !times.0[day] == 0
}
