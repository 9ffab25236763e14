//! Holds the encoding, the annealer and the whole search to the evaluator, by brute force on small
//! random problems with every kind of rule.

use fastrand::Rng;

use super::anneal::{Aim, Annealer, Cooling, FINENESS, HARD_WEIGHT};
use super::encoding::{Rooms, encode};
use super::evaluate::score;
use super::model::{
    Lesson, Meeting, Origin, Party, Problem, Room, Seating, Times, Timetable, Week,
};
use super::neighbourhood::Neighbourhoods;
use super::rule::{Bounds, Idle, Kind, Place, Unit, Window};
use super::scope::Scope;
use super::{Request, Status};
use crate::limits::Limits;

fn some_of(random: &mut Rng, count: usize) -> Vec<usize> {
    (0..count).filter(|_| random.u8(..3) > 0).collect()
}

fn random_kind(random: &mut Rng, problem: &Problem) -> Kind {
    let (days, periods, rooms) =
        (problem.week.days.len(), problem.week.periods.len(), problem.rooms.len());
    let times =
        Times((0..days).map(|_| (random.u64(..) | random.u64(..)) % (1 << periods)).collect());
    let min = random.usize(..6).saturating_sub(3);
    let bounds = Bounds {
        min,
        max: if random.bool() { min + random.usize(..3) } else { Bounds::OPEN },
        is_flat: random.bool(),
    };
    let (yes, room) = (random.bool(), random.choice(0..rooms));
    let either = |one, other| if yes { one } else { other };
    let place = if random.bool() { Place::Room } else { Place::Building };
    match random.u8(..30) {
        0..3 => {
            let per = [Window::Slot, Window::Day, Window::Period, Window::Week][random.usize(..4)];
            let unit = [Unit::Periods, Unit::Meetings, Unit::Slots][random.usize(..3)];
            Kind::Count { per, times, bounds, unit, skips_empty: random.bool() }
        }
        3 => Kind::Days { times, bounds },
        4 => Kind::DayRun { times, bounds },
        5 => Kind::Run(bounds),
        6 | 16 => Kind::Gaps {
            idle: if random.bool() { Idle::BetweenLessons } else { Idle::BeforeLessons },
            per: either(Window::Day, Window::Week),
            counted: times,
            max: random.usize(..2),
        },
        7 => Kind::Spread { unit: either(Window::Day, Window::Slot), bounds },
        17 => Kind::Spread { unit: Window::Period, bounds },
        18 => Kind::Span { times, max: random.usize(..3), extra: yes.into() },
        19 => Kind::Rest { nights: random.u64(..1 << days), min: random.usize(..periods + 2) },
        20 => Kind::Between(bounds),
        21 => Kind::Edge { marked: 0, is_end: yes },
        22 => Kind::Starts(times),
        23 => Kind::Together(Window::SlotOfWeek(if days % 2 == 0 { days / 2 } else { 1 })),
        24 => Kind::Order(Window::Day),
        8 => Kind::Together(either(Window::Day, Window::Slot)),
        9 if yes => Kind::SamePeriod,
        9 => Kind::Order(Window::Week),
        10 => Kind::Adjacent { either_way: yes, skipped: problem.week.always().without(&times) },
        11 => Kind::Times(times),
        12 | 25 => {
            Kind::Rooms { rooms: some_of(random, rooms), or_none: yes, per_meeting: random.bool() }
        }
        26 | 27 => Kind::Changes {
            place,
            per: either(Window::Day, Window::Week),
            days: random.u64(..) | 1,
            max: random.usize(..3) / 2,
        },
        28 => Kind::Travel { place, min: random.usize(..3) },
        13 => Kind::Capacity,
        14 => Kind::RoomsInUse(random.usize(..3)),
        15 if rooms > 0 => Kind::Closed {
            room: random.usize(..rooms),
            times: problem.week.always().without(&times),
        },
        _ => Kind::Fixed {
            day: random.usize(..days),
            period: random.usize(..periods),
            room: room.filter(|_| yes),
        },
    }
}

fn random_problem(random: &mut Rng, scale: usize) -> Problem {
    let names = |count| (0..count).map(|index: usize| index.to_string()).collect();
    let (days, periods) = [(2, 3), (3, 2), (1, 5), (2, 4)][random.usize(..4)];
    let week = Week { days: names(days * scale), periods: names(periods), ..Week::default() };
    let mut problem = Problem { week, ..Problem::default() };
    problem.parties =
        vec![Party { name: String::new(), is_teacher: true, lessons: Vec::new() }; 2 * scale];
    problem.rooms = (0..random.usize(..=2 * scale))
        .map(|_| Room {
            size: random.u64(..5),
            building: random.usize(..3).checked_sub(1),
            ..Room::default()
        })
        .collect();
    if problem.rooms.len() >= 2 && random.u8(..3) == 0 {
        problem.rooms.push(Room { size: 4, parts: vec![0, 1], ..Room::default() });
    }
    for index in 0..3 * scale {
        problem.lessons.push(Lesson {
            parties: (0..random.usize(..3)).map(|_| random.usize(..2 * scale)).collect(),
            count: if index % 3 == 0 { 2 } else { random.usize(1..=scale) },
            length: if random.u8(..4) == 0 { 2 } else { 1 },
            size: random.u64(..5),
            seating: match random.u8(..6) {
                _ if problem.rooms.is_empty() => Seating::Never,
                0 => Seating::Never,
                1 => Seating::Optional,
                _ => Seating::Required,
            },
            ..Lesson::default()
        });
    }
    problem.enrol();
    for _ in 0..random.usize(1..6 * scale) {
        let mut kind = random_kind(random, &problem);
        let mut lessons = match kind {
            Kind::Closed { .. } => (0..3 * scale).collect(),
            Kind::Fixed { .. } => vec![random.usize(..3 * scale)],
            _ if random.bool() || matches!(kind, Kind::Changes { .. }) => {
                problem.parties[random.usize(..2 * scale)].lessons.clone()
            }
            _ => some_of(random, 3 * scale),
        };
        random.shuffle(&mut lessons);
        if let Kind::Edge { marked, .. } = &mut kind {
            *marked = random.usize(..=lessons.len());
        }
        let is_soft = random.usize(..3 * scale) > 0;
        problem.add_rule(String::new(), is_soft.then(|| random.u64(1..6)), &Origin::default());
        problem.apply(String::new(), lessons, kind);
    }
    problem
}

/// Every way to hold each lesson its count of times, or if it is `optional`, at most that.
fn all_timetables(problem: &Problem, optional: impl Fn(usize) -> bool) -> Vec<Timetable> {
    let mut tables = vec![Timetable::empty(problem)];
    for (index, lesson) in problem.lessons.iter().enumerate() {
        let rooms = (0..problem.rooms.len()).filter(|_| lesson.takes_room()).map(Some);
        let rooms: Vec<_> =
            rooms.chain((lesson.seating != Seating::Required).then_some(None)).collect();
        let times = (0..problem.week.slots()).map(|slot| problem.week.split(slot));
        let times = times.filter(|time| time.1 + lesson.length <= problem.week.periods.len());
        let places: Vec<_> = times
            .flat_map(|(day, period)| rooms.iter().map(move |&room| Meeting { day, period, room }))
            .collect();
        for _ in 0..lesson.count {
            let mut longer = if optional(index) { tables.clone() } else { Vec::new() };
            for table in &tables {
                for &place in places.iter().filter(|&place| Some(place) > table.0[index].last()) {
                    longer.push(table.clone());
                    longer.last_mut().unwrap().0[index].push(place);
                }
            }
            tables = longer;
        }
    }
    tables
}

fn cost(problem: &Problem, table: &Timetable) -> Option<u64> {
    Some(score(problem, table)).filter(|score| score.violations == 0).map(|score| score.cost)
}

fn has_timetable(problem: &Problem, scope: &Scope) -> bool {
    all_timetables(problem, |lesson| !scope.lessons.contains(&lesson)).iter().any(|table| {
        let score = score(problem, table);
        score.faults.is_empty()
            && !score.breaches.iter().any(|breach| scope.constraints.contains(&breach.0))
    })
}

#[test]
fn the_encoding_prices_each_timetable_as_the_evaluator_does() {
    let mut priced = 0;
    for seed in 0..900 {
        let mut random = Rng::with_seed(seed);
        let problem = random_problem(&mut random, 1);
        let mut tables = all_timetables(&problem, |_| false);
        random.shuffle(&mut tables);
        tables.sort_by_cached_key(|table| {
            !score(&problem, table).faults.is_empty() && random.u8(..20) > 0
        });
        for table in tables.iter().take(6) {
            let encoded = |rooms| {
                let (mut clauses, layout) =
                    encode(&problem, &Scope::whole(&problem), rooms, &Limits::none()).unwrap();
                layout.spell(&problem, table).into_iter().for_each(|lit| clauses.add_hard(&[lit]));
                let best = clauses.minimize(&Limits::none(), |_| {}).best?;
                (rooms == Rooms::Counted || layout.decode(&problem, &best.model) == *table)
                    .then_some(best.cost as u64)
            };
            let expected = cost(&problem, table);
            assert_eq!(encoded(Rooms::Named), expected, "{seed} {table:?}");
            assert!(
                expected.is_none() || (Some(0)..=expected).contains(&encoded(Rooms::Counted)),
                "{seed}"
            );
            priced += usize::from(expected > Some(0));
        }
    }
    assert!(priced > 400, "{priced}");
}

#[test]
fn optima_and_conflicts_are_those_of_brute_force() {
    let mut refuted = 0;
    for seed in 1000..1250 {
        let problem = random_problem(&mut Rng::with_seed(seed), 1);
        let least = all_timetables(&problem, |_| false)
            .iter()
            .filter_map(|table| cost(&problem, table))
            .min();
        let outcome = problem.solve(&Limits::none());
        assert_eq!(outcome.cost(), least, "{seed}");
        assert_eq!(
            outcome.status,
            if least.is_some() { Status::Optimal } else { Status::Infeasible }
        );
        let Some(conflict) = outcome.conflict else { continue };
        refuted += 1;
        assert!(conflict.is_minimal && !has_timetable(&problem, &conflict.scope), "{seed}");
        for index in 0..conflict.scope.constraints.len() {
            let mut rest = conflict.scope.clone();
            rest.constraints.remove(index);
            assert!(has_timetable(&problem, &rest), "{seed}");
        }
        assert!(outcome.score.faults.is_empty(), "{seed}");
    }
    assert!((30..220).contains(&refuted), "{refuted}");
}

#[test]
fn replanning_moves_the_fewest_and_then_costs_the_least() {
    for seed in 2000..2080 {
        let mut random = Rng::with_seed(seed);
        let problem = random_problem(&mut random, 1);
        let tables = all_timetables(&problem, |_| false);
        let Some(old) = random.choice(&tables) else { continue };
        let moves = |new: &Timetable| {
            // Getting a room is no move.
            let keeps = |old: Meeting, new: &Meeting| {
                old == Meeting { room: old.room.and(new.room), ..*new }
            };
            old.entries()
                .into_iter()
                .filter(|&(old, lesson)| !new.0[lesson].iter().any(|new| keeps(old, new)))
                .count() as u64
        };
        let best = tables
            .iter()
            .filter_map(|table| cost(&problem, table).map(|cost| (moves(table), cost)))
            .min();
        let mut request = Request::new(&problem);
        request.anchor(old.clone());
        let outcome = request.solve(&Limits::none(), &|_| {});
        assert_eq!(outcome.moves.zip(outcome.cost()), best, "{seed}");
    }
}

#[test]
fn the_annealer_keeps_its_cost_and_never_makes_a_clash() {
    let mut compared = 0;
    for seed in 0..500 {
        let problem = random_problem(&mut Rng::with_seed(seed), 3);
        let run = |rooms, aim, table: &Timetable| {
            let mut annealer = Annealer::new(&problem, rooms, aim, table, seed);
            let unit = if let Aim::Cheap { .. } = aim { 1.0 } else { HARD_WEIGHT as f64 / 4.0 };
            annealer.run(
                Cooling { hot: 3.0 * unit, cold: 0.5 * unit, moves: 4000, time: None, goal: 0 },
                &Limits::none(),
            )
        };
        let (start, trouble) = run(Rooms::Named, Aim::Feasible, &Timetable::empty(&problem));
        assert!(score(&problem, &start).faults.is_empty(), "{seed}");
        assert_eq!(trouble == 0, cost(&problem, &start).is_some(), "{seed}");
        if trouble == 0 {
            let (table, claimed) = run(Rooms::Named, Aim::Cheap { time_factor: 1 }, &start);
            assert_eq!(cost(&problem, &table), Some(claimed), "{seed}");
            assert!(
                run(Rooms::Counted, Aim::Cheap { time_factor: 1 }, &table).1 <= claimed,
                "{seed}"
            );
            let (table, claimed) =
                run(Rooms::Named, Aim::Straying { hard_weight: 3 * FINENESS }, &start);
            assert_eq!(cost(&problem, &table), Some(claimed), "{seed}");
            compared += 1;
        }
    }
    assert!(compared > 40, "{compared}");
}

#[test]
fn neighbourhoods_keep_the_hard_rules_and_only_lower_the_cost() {
    let mut lowered = 0;
    for seed in 3000..3200 {
        let problem = random_problem(&mut Rng::with_seed(seed), 2);
        let mut table = Request::new(&problem).first().solve(&Limits::none(), &|_| {}).table;
        let Some(before) = cost(&problem, &table) else { continue };
        let mut search = Neighbourhoods::new(&problem, seed, &Limits::none()).unwrap();
        search.run(&mut table, 20_000, &Limits::none()).unwrap();
        let after = cost(&problem, &table).unwrap();
        assert!(after <= before, "{seed}");
        lowered += usize::from(after < before);
    }
    assert!(lowered > 20, "{lowered}");
}

/// Hard rules that the search keeps by its moves, on lessons that can meet them.
#[test]
fn lessons_that_are_tied_move_as_one() {
    let mut moved = 0;
    for seed in 4000..4200 {
        let mut random = Rng::with_seed(seed);
        let mut problem = random_problem(&mut random, 3);
        problem.rules.iter_mut().for_each(|rule| rule.weight = rule.weight.or(Some(1)));
        let (origin, times) = (&Origin::default(), problem.week.always());
        let apart = Kind::Count {
            per: Window::Slot,
            times,
            bounds: Bounds::at_most(1),
            unit: Unit::Periods,
            skips_empty: false,
        };
        let next = Kind::Adjacent { either_way: random.bool(), skipped: problem.week.never() };
        for (lessons, kind) in [
            (vec![0, 3], Kind::Together(Window::Slot)),
            (vec![3, 6], Kind::Together(Window::Slot)),
            (vec![1, 3, 4], apart),
            (vec![2, 0], next),
        ] {
            if random.bool() {
                problem.require(String::new(), origin, lessons, kind);
            }
        }
        let cooling = |unit: i64| Cooling {
            hot: unit as f64,
            cold: unit as f64 / 8.0,
            moves: 3000,
            time: None,
            goal: 0,
        };
        let empty = &Timetable::empty(&problem);
        let (start, trouble) = Annealer::new(&problem, Rooms::Named, Aim::Feasible, empty, seed)
            .run(cooling(HARD_WEIGHT / 4), &Limits::none());
        assert_eq!(trouble == 0, cost(&problem, &start).is_some(), "{seed}");
        if trouble == 0 {
            let mut annealer =
                Annealer::new(&problem, Rooms::Named, Aim::Cheap { time_factor: 1 }, &start, seed);
            let (table, claimed) = annealer.run(cooling(3), &Limits::none());
            assert_eq!(cost(&problem, &table), Some(claimed), "{seed}");
            moved += usize::from(table.0[3] != start.0[3]);
        }
    }
    assert!(moved > 40, "{moved}");
}
