//! A timetable as clauses.
//!
//! `starts[l][s]` says that a meeting of lesson l starts in slot s, so the meetings of a lesson are
//! not told apart. `covers[l][s]` is the disjunction of the starts that reach s. Each lesson has
//! exactly its count of starts, and each party at most one cover in a slot. A breach of a rule is one
//! false clause for each unit: hard, or soft with the rule's weight.

mod circuit;
mod days;
mod pairs;
mod places;
mod rooms;
mod rules;

use circuit::Circuit;
use rustc_hash::FxHashSet;

use super::model::{Meeting, Problem, Timetable};
use super::scope::{Allowed, Scope};
use crate::cnf::{Assignment, Lit};
use crate::encode::{self, Guarded};
use crate::limits::{Limits, Stop};
use crate::query::maxsat;
use crate::util::sorted;

/// How rooms are encoded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Rooms {
    /// Only how many are needed in each slot. That relaxes the problem: its optimum is a lower bound.
    Counted,
    /// A variable for each start and room, besides the counts. That is exact.
    Named,
}

/// Rooms, or none, each with the literal that chooses it.
type Seats = Vec<(Option<usize>, Lit)>;

/// What the variables mean.
pub(super) struct Layout {
    starts: Vec<Vec<Lit>>,
    /// By lesson and start, the rooms it could be in.
    seats: Vec<Vec<Seats>>,
    /// With switches: the literals to assume for the scope's lessons, and for its constraints.
    pub lesson_switches: Vec<Lit>,
    pub constraint_switches: Vec<Lit>,
}

struct Encoder<'a> {
    problem: &'a Problem,
    scope: &'a Scope,
    /// What the scope's hard constraints allow.
    allowed: Allowed,
    circuit: Circuit,
    layout: Layout,
    covers: Vec<Vec<Lit>>,
    has_switches: bool,
    /// The lessons that have variables.
    present: Vec<usize>,
}

pub(super) fn encode(
    problem: &Problem,
    scope: &Scope,
    rooms: Rooms,
    limits: &Limits,
) -> Result<(maxsat::Problem, Layout), Stop> {
    Encoder::new(problem, scope, false, limits).finish(rooms)
}

/// As [`encode`], but each lesson and constraint binds only while its switch is assumed.
pub(super) fn encode_switched(
    problem: &Problem,
    scope: &Scope,
    rooms: Rooms,
    limits: &Limits,
) -> Result<(maxsat::Problem, Layout), Stop> {
    Encoder::new(problem, scope, true, limits).finish(rooms)
}

impl<'a> Encoder<'a> {
    fn new(problem: &'a Problem, scope: &'a Scope, has_switches: bool, limits: &Limits) -> Self {
        let mut circuit = Circuit::new(limits);
        let [lesson_switches, constraint_switches] =
            [&scope.lessons, &scope.constraints].map(|items| {
                items
                    .iter()
                    .map(|_| if has_switches { circuit.fresh() } else { Circuit::truth() })
                    .collect()
            });
        let constraints = scope.constraints.iter().map(|&index| &problem.constraints[index]);
        let demanded = constraints.filter(|c| c.kind.can_demand()).flat_map(|c| &c.lessons);
        let present = sorted(scope.lessons.iter().chain(demanded).copied().collect());
        let starts = vec![vec![!Circuit::truth(); problem.week.slots()]; problem.lessons.len()];
        let (covers, seats) = (starts.clone(), vec![Vec::new(); problem.lessons.len()]);
        let layout = Layout { starts, seats, lesson_switches, constraint_switches };
        let allowed = Allowed::new(problem, &scope.constraints);
        Self { problem, scope, allowed, circuit, layout, covers, has_switches, present }
    }

    fn finish(mut self, rooms: Rooms) -> Result<(maxsat::Problem, Layout), Stop> {
        let mut duties = vec![!Circuit::truth(); self.problem.lessons.len()];
        self.scope
            .lessons
            .iter()
            .zip(&self.layout.lesson_switches)
            .for_each(|(&l, &on)| duties[l] = on);
        for lesson in self.present.clone() {
            self.place(lesson, duties[lesson]);
            self.circuit.status()?;
        }
        let mut seen = FxHashSet::default();
        for party in self.problem.parties.iter().filter(|party| seen.insert(&party.lessons)) {
            self.keep_apart(&party.lessons, &duties);
            self.circuit.status()?;
        }
        self.count_rooms(rooms == Rooms::Counted)?;
        if rooms == Rooms::Named {
            self.name_rooms()?;
        }
        for (place, &index) in self.scope.constraints.iter().enumerate() {
            let constraint = &self.problem.constraints[index];
            self.circuit
                .charge_to(self.problem.weight(constraint), self.layout.constraint_switches[place]);
            self.enforce(constraint);
            self.circuit.status()?;
        }
        Ok((self.circuit.clauses, self.layout))
    }

    /// The lesson's variables, and its count: exactly that while `duty` holds, and otherwise at most.
    fn place(&mut self, lesson: usize, duty: Lit) {
        let (problem, periods) = (self.problem, self.problem.week.periods.len());
        let (count, length) = (problem.lessons[lesson].count, problem.lessons[lesson].length);
        for slot in 0..problem.week.slots() {
            let is_open = self.has_switches || self.allowed.can_start(problem, lesson, slot);
            if is_open && slot % periods + length <= periods {
                self.layout.starts[lesson][slot] = self.circuit.fresh();
            }
            let reaching =
                &self.layout.starts[lesson][slot - (slot % periods).min(length - 1)..=slot];
            self.covers[lesson][slot] = self.circuit.any(reaching.iter().copied());
            encode::at_most_one(
                &mut self.circuit.clauses,
                &Circuit::open(reaching.iter().copied()),
            );
        }
        let days: Vec<_> = self.layout.starts[lesson].chunks(periods).map(<[_]>::to_vec).collect();
        let tally = self.circuit.tally_parts(&days, count + 1);
        self.circuit.require(&[!Circuit::reaches(&tally, count + 1)]);
        self.circuit.require(&[!duty, Circuit::reaches(&tally, count)]);
    }

    /// One party's lessons do not overlap. If it has few slots to spare, it is also told how few.
    fn keep_apart(&mut self, lessons: &[usize], duties: &[Lit]) {
        let slots = self.problem.week.slots();
        for slot in 0..slots {
            let covers = Circuit::open(lessons.iter().map(|&lesson| self.covers[lesson][slot]));
            encode::at_most_one(&mut self.circuit.clauses, &covers);
        }
        let is_usable =
            |&slot: &usize| lessons.iter().any(|&l| self.covers[l][slot] != !Circuit::truth());
        let (usable, load) = ((0..slots).filter(is_usable).count(), self.problem.load(lessons));
        if lessons.len() > 1 && (load..=load + slots / 4).contains(&usable) {
            let busy = Circuit::open(self.busy(lessons).concat());
            let duty = self.circuit.all(lessons.iter().map(|&lesson| duties[lesson]));
            encode::at_least(&mut Guarded::new(&mut self.circuit.clauses, Some(duty)), &busy, load);
        }
    }

    /// By day and period, whether one of the lessons is being held.
    fn busy(&mut self, lessons: &[usize]) -> Vec<Vec<Lit>> {
        let week = &self.problem.week;
        let mut at =
            |slot: usize| self.circuit.any(lessons.iter().map(|&lesson| self.covers[lesson][slot]));
        let day = |day| (0..week.periods.len()).map(|period| at(week.slot(day, period))).collect();
        (0..week.days.len()).map(day).collect()
    }
}

impl Layout {
    /// That a meeting of the lesson starts in the slot.
    pub fn start(&self, lesson: usize, slot: usize) -> Lit {
        self.starts[lesson][slot]
    }

    pub fn decode(&self, problem: &Problem, model: &Assignment) -> Timetable {
        let meetings = |(starts, seats): (&Vec<Lit>, &Vec<Seats>)| {
            let meeting = |slot: usize| {
                let seat =
                    seats.get(slot).and_then(|seats| seats.iter().find(|s| model.is_true(s.1)));
                let (day, period) = problem.week.split(slot);
                Meeting { day, period, room: seat.and_then(|seat| seat.0) }
            };
            (0..starts.len()).filter(|&slot| model.is_true(starts[slot])).map(meeting).collect()
        };
        Timetable(self.starts.iter().zip(&self.seats).map(meetings).collect())
    }

    /// The literals that say what `table` does.
    pub fn spell(&self, problem: &Problem, table: &Timetable) -> Vec<Lit> {
        let mut lits = Vec::new();
        for (lesson, meetings) in table.0.iter().enumerate() {
            for (slot, &start) in self.starts[lesson].iter().enumerate() {
                let meeting = meetings.iter().find(|m| m.time() == problem.week.split(slot));
                lits.push(if meeting.is_some() { start } else { !start });
                let mut seats = self.seats[lesson].get(slot).into_iter().flatten();
                lits.extend(meeting.and_then(|m| seats.find(|s| s.0 == m.room)).map(|s| s.1));
            }
        }
        lits
    }

    /// Lines that say which variable means what.
    pub fn legend(&self, problem: &Problem) -> Vec<String> {
        let mut lines = Vec::new();
        for (index, lesson) in problem.lessons.iter().enumerate() {
            let starts = self.starts[index].iter().enumerate();
            for (slot, start) in starts.filter(|(_, start)| start.is_positive()) {
                let meeting = format!(
                    "{} on {}",
                    lesson.name,
                    problem.week.describe(problem.week.split(slot))
                );
                let seats =
                    self.seats[index].get(slot).into_iter().flatten().filter(|s| s.1 != *start);
                lines.push(format!("{start} {meeting}"));
                lines.extend(seats.map(|&(room, lit)| {
                    format!(
                        "{lit} {meeting} in {}",
                        room.map_or("no room", |room| &problem.rooms[room].name)
                    )
                }));
            }
        }
        lines
    }
}

/// The encoding as DIMACS text: WCNF if a rule has a weight, and otherwise CNF.
pub(super) fn to_text(problem: &Problem, limits: &Limits) -> Result<String, Stop> {
    let (clauses, layout) = encode(problem, &Scope::whole(problem), Rooms::Named, limits)?;
    let legend = layout.legend(problem).into_iter();
    let mut text = legend
        .fold(String::new(), |text, line| {
            text + "c " + &crate::util::markup::printable(&line) + "\n"
        })
        .into_bytes();
    let written = if clauses.has_objective() {
        maxsat::wcnf::write(&clauses, &mut text)
    } else {
        crate::cnf::dimacs::write(&clauses.hard_clauses(), &mut text)
    };
    written.expect("memory can be written");
    Ok(String::from_utf8_lossy(&text).into_owned())
}
