//! Makes tight schools that are known to have a timetable, and times the search on them.
//!
//! ```text
//! cargo bench --bench school                      # 600 and 6,000 meetings, and an infeasible 600
//! cargo bench --bench school -- CLASSES [SEED]    # prints one as TOML; a class has about 30 meetings
//! ```
//!
//! A timetable is planted first. Every class is then busy in all 35 periods, teachers in up to 28, and
//! the rules are drawn as tightly as the planted timetable allows.

use std::fmt::Write;
use std::time::{Duration, Instant};

use clausal::input::Source;
use clausal::limits::Limits;
use clausal::schedule::Problem;
use fastrand::Rng;

const DAYS: [&str; 5] = ["Mon", "Tue", "Wed", "Thu", "Fri"];
const PERIODS: usize = 7;
const MAX_LOAD: usize = 28;
/// Each subject's meetings, their length, and the feature that they need.
const SUBJECTS: [(&str, usize, usize, &str); 11] = [
    ("Sport", 1, 2, "gym"),
    ("Science", 2, 2, "lab"),
    ("Art", 1, 2, "studio"),
    ("Maths", 5, 1, ""),
    ("English", 5, 1, ""),
    ("French", 4, 1, ""),
    ("History", 3, 1, ""),
    ("Geography", 3, 1, ""),
    ("Computing", 3, 1, "computers"),
    ("Music", 2, 1, ""),
    ("Ethics", 2, 1, ""),
];

/// By day, the busy periods as bits.
type Week = [u32; 5];

fn is_disjoint(a: Week, b: Week) -> bool {
    a.iter().zip(b).all(|(a, b)| a & b == 0)
}

fn load(week: Week) -> usize {
    week.iter().map(|day| day.count_ones() as usize).sum()
}

/// When each subject of one class is held: on different days, and filling the week.
fn plant(random: &mut Rng) -> Vec<Week> {
    loop {
        let mut taken = Week::default();
        let mut place = |&(_, count, length, _): &(&str, usize, usize, &str)| {
            let (mut own, mut days) = (Week::default(), [0, 1, 2, 3, 4]);
            random.shuffle(&mut days);
            days.sort_by_key(|&day| taken[day].count_ones());
            for day in days.into_iter().take(count) {
                let spans = (0..=PERIODS - length).map(|start| ((1 << length) - 1) << start);
                own[day] = random
                    .choice(spans.filter(|span| span & taken[day] == 0).collect::<Vec<_>>())?;
                taken[day] |= own[day];
            }
            Some(own)
        };
        if let Some(weeks) = SUBJECTS.iter().map(&mut place).collect() {
            return weeks;
        }
    }
}

/// Gives the week to the first of `holders` that has time for it, or to a new one.
fn assign(holders: &mut Vec<Week>, week: Week, most: usize) -> usize {
    let fits = |own: &Week| is_disjoint(*own, week) && load(*own) + load(week) <= most;
    let index = holders.iter().position(fits).unwrap_or(holders.len());
    holders.resize(holders.len().max(index + 1), Week::default());
    holders[index].iter_mut().zip(week).for_each(|(own, more)| *own |= more);
    index
}

fn school(classes: usize, seed: u64) -> String {
    let mut random = Rng::with_seed(seed);
    let mut text = format!("version = 1\ndays = 5\nperiods = {PERIODS}\n");
    let (mut teachers, mut rooms) = (Vec::new(), vec![Vec::new(); SUBJECTS.len()]);
    for class in 0..classes {
        _ = writeln!(text, "[[room]]\nname = 'Home {class}'");
        for (index, week) in plant(&mut random).into_iter().enumerate() {
            let (subject, count, length, feature) = SUBJECTS[index];
            let teacher = assign(&mut teachers, week, MAX_LOAD);
            _ = writeln!(
                text,
                "[[lesson]]\nsubject = '{subject}'\ngroups = 'C{class}'\nteachers = 'T{teacher}'"
            );
            _ = writeln!(text, "count = {count}\nlength = {length}");
            if feature.is_empty() {
                _ = writeln!(text, "rooms = 'Home {class}'");
            } else {
                _ = writeln!(text, "needs = '{feature}'");
                assign(&mut rooms[index], week, usize::MAX);
            }
        }
    }
    for (weeks, (.., feature)) in rooms.iter().zip(SUBJECTS) {
        // As many as are in use at once.
        let in_use = |slot: usize| {
            weeks.iter().filter(|week| week[slot / PERIODS] >> (slot % PERIODS) & 1 == 1).count()
        };
        for room in 0..(0..5 * PERIODS).map(in_use).max().unwrap_or(0) {
            _ = writeln!(text, "[[room]]\nname = '{feature} {room}'\nfeatures = '{feature}'");
        }
    }
    for (teacher, week) in teachers.iter().enumerate() {
        let free =
            (0..5 * PERIODS).filter(|slot| week[slot / PERIODS] >> (slot % PERIODS) & 1 == 0);
        let away = random.choose_multiple(free, 3).into_iter();
        let away: Vec<_> =
            away.map(|slot| format!("{} {}", DAYS[slot / PERIODS], slot % PERIODS + 1)).collect();
        _ = writeln!(text, "[[teacher]]\nname = 'T{teacher}'\nunavailable = {away:?}");
        let span = |day: u32| day.checked_ilog2().map_or(0, |last| last + 1 - day.trailing_zeros());
        let limits = [
            (
                "kind = 'count'\nper = 'day'",
                week.iter().map(|day| day.count_ones()).max().unwrap_or(0),
            ),
            ("kind = 'days'", week.iter().map(|&day| u32::from(day != 0)).sum()),
            ("kind = 'gaps'", week.iter().map(|&day| span(day) - day.count_ones()).sum()),
        ];
        for (rule, max) in limits {
            _ = writeln!(text, "[[rule]]\n{rule}\nteachers = 'T{teacher}'\nmax = {max}");
        }
    }
    text + "[[rule]]\nname = 'Once a day'\nkind = 'spread'\neach = 'lesson'\nmin = 1\n"
}

fn measure(label: &str, text: &str) {
    let start = Instant::now();
    let problem = Problem::read(Source::new("school", text.as_bytes())).expect("it is well formed");
    let outcome = problem.solve(&Limits::none().time(Duration::from_mins(2)));
    let megabytes = memory_stats::memory_stats().map_or(0, |usage| usage.physical_mem >> 20);
    let (status, meetings, seconds) =
        (outcome.status(), outcome.entries().len(), start.elapsed().as_secs_f64());
    println!(
        "{label}: {status}, {meetings} meetings placed, {seconds:.2} s, {megabytes} MB at the end"
    );
    outcome.conflict().iter().for_each(|cause| println!("    {cause}"));
}

fn main() {
    let numbers: Vec<usize> = std::env::args().filter_map(|word| word.parse().ok()).collect();
    if let Some(&classes) = numbers.first() {
        return print!("{}", school(classes, numbers.get(1).map_or(0, |&seed| seed as u64)));
    }
    (0..3).for_each(|seed| measure(&format!("20 classes, seed {seed}"), &school(20, seed)));
    let one_more_rule = [
        "kind = 'count'\nteachers = 'T0'\nper = 'day'\nmax = 3",
        "kind = 'not-at'\ngroups = 'C3'\nsubjects = 'Maths'\ntimes = 'Tue'",
        "kind = 'same-day'\nlessons = ['Maths C3', 'French C3']",
        "kind = 'in-a-row'\ngroups = 'C5'\nsubjects = ['Maths', 'English']\nmin = 3",
    ];
    for rule in one_more_rule {
        measure(&rule.replace('\n', ", "), &format!("{}[[rule]]\n{rule}\n", school(20, 0)));
    }
    measure("200 classes", &school(200, 0));
}
