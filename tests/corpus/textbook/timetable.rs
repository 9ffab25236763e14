//! Courses in a grid of days and slots.

use std::collections::BTreeSet;
use std::fmt::Write;

use super::{Scratch, for_each_case, list, text};
use crate::ask;

#[test]
#[ignore = "needs the corpus"]
fn timetables() {
    for_each_case("timetable", |input, expect| {
        let number = |key: &str| input[key].as_u64().unwrap() as usize;
        let (days, slots, meetings) = (number("days"), number("slots"), number("meetings"));
        let mut problem = format!("version = 1\ndays = {days}\nperiods = {slots}\nrooms = ['R']\n");
        for course in 0..number("courses") {
            _ = writeln!(problem, "[[lesson]]\nname = 'c{course}'\ncount = {meetings}");
        }
        problem += "[[rule]]\nkind = 'spread'\neach = 'lesson'\nmin = 1\n";
        _ = writeln!(
            problem,
            "[[rule]]\nkind = 'count'\nper = 'day'\nmax = {}",
            number("max_per_day")
        );
        let (rule, periods) = match text(&input["slot_rule"]) {
            "same" => ("kind = 'same-period'", 1..=1),
            "distinct" => ("kind = 'count'\nper = 'period-of-day'\nmax = 1", meetings..=meetings),
            _ => ("kind = 'count'\nmin = 0", 1..=meetings),
        };
        _ = writeln!(problem, "[[rule]]\neach = 'lesson'\n{rule}");
        let reply = ask(&["schedule", &Scratch::new().file("case.toml", problem)]);
        assert_eq!(reply["status"], if expect["sat"] == true { "optimal" } else { "infeasible" });
        let entries = list(&reply["timetable"]);
        for course in (0..number("courses")).filter(|_| expect["sat"] == true) {
            let own = entries.iter().filter(|entry| text(&entry["lesson"]) == format!("c{course}"));
            let distinct =
                |key| own.clone().map(|entry| text(&entry[key])).collect::<BTreeSet<_>>().len();
            assert!(
                distinct("day") == meetings && periods.contains(&distinct("period")),
                "{reply}"
            );
        }
    });
}
