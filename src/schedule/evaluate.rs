//! Scores a timetable straight from the definitions. It shares only the `distance` from bounds with the encoding, and checks
//! every timetable that is given out.

mod blame;
mod breach;

use std::collections::BTreeMap;

pub(super) use blame::culprits;
pub(super) use breach::{breach, distance, gaps, run_breach, span};

use super::model::{Meeting, Problem, Seating, Timetable};
use crate::util::counted;

/// Anything that tells when lessons are held.
pub(super) trait Meetings {
    fn of(&self, lesson: usize) -> impl Iterator<Item = Meeting> + Clone;

    /// False while rooms are only counted.
    fn has_rooms(&self) -> bool {
        true
    }
}

impl Meetings for Timetable {
    fn of(&self, lesson: usize) -> impl Iterator<Item = Meeting> + Clone {
        self.0[lesson].iter().copied()
    }
}

/// A timetable's merits.
#[derive(Clone, Debug, Default)]
pub(super) struct Score {
    /// Lessons, and how many of their meetings are left out.
    pub missing: Vec<(usize, usize)>,
    /// What no timetable may have, whatever the rules: clashes, extra meetings, no room.
    pub faults: Vec<String>,
    /// The constraints that are breached, and by how much.
    pub breaches: Vec<(usize, u64)>,
    /// How many things make it no solution.
    pub violations: u64,
    pub cost: u64,
}

pub(super) fn score(problem: &Problem, table: &Timetable) -> Score {
    let mut score = Score { faults: clashes(problem, table), ..Score::default() };
    for (index, (lesson, meetings)) in problem.lessons.iter().zip(&table.0).enumerate() {
        let (name, count, held) = (&lesson.name, lesson.count, meetings.len());
        score.missing.extend((held < count).then(|| (index, count - held)));
        score.faults.extend(
            (held > count)
                .then(|| format!("{name} is held {}, not {count}", counted(held, "time"))),
        );
        for meeting in
            meetings.iter().filter(|m| lesson.seating == Seating::Required && m.room.is_none())
        {
            score
                .faults
                .push(format!("{name} has no room on {}", problem.week.describe(meeting.time())));
        }
    }
    score.violations =
        (score.faults.len() + score.missing.iter().map(|m| m.1).sum::<usize>()) as u64;
    for (index, constraint) in problem.constraints.iter().enumerate() {
        let units = breach(problem, constraint, table);
        score.breaches.extend((units > 0).then_some((index, units)));
        match problem.weight(constraint) {
            Some(weight) => score.cost = score.cost.saturating_add(units.saturating_mul(weight)),
            None => score.violations += units,
        }
    }
    score
}

fn clashes(problem: &Problem, table: &Timetable) -> Vec<String> {
    #[derive(PartialEq, Eq, PartialOrd, Ord)]
    enum Holder {
        Party(usize),
        Room(usize),
        Lesson(usize),
    }
    let (mut taken, mut clashes) = (BTreeMap::new(), Vec::new());
    for (meeting, index) in table.entries() {
        let lesson = &problem.lessons[index];
        for time in (meeting.period..).take(lesson.length).map(|period| (meeting.day, period)) {
            let parties = lesson.parties.iter().map(|&party| Holder::Party(party));
            let itself = lesson.parties.is_empty().then_some(Holder::Lesson(index));
            let rooms = meeting.room.into_iter().flat_map(|room| problem.taken_by(room));
            for holder in parties.chain(rooms.map(Holder::Room)).chain(itself) {
                let key = (time, holder);
                let Some(other) = taken.get(&key) else {
                    taken.insert(key, &lesson.name);
                    continue;
                };
                let who = match key.1 {
                    Holder::Party(party) => problem.parties[party].describe(),
                    Holder::Room(room) => format!("room {}", problem.rooms[room].name),
                    Holder::Lesson(_) => "the timetable".to_owned(),
                };
                let when = problem.week.describe(time);
                clashes.push(format!("{who} has both {other} and {} on {when}", lesson.name));
            }
        }
    }
    clashes
}
