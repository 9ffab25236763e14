//! The readers of timetabling problems and of timetables, and a moment of search on what they accept.

#![no_main]

mod support;

use std::sync::LazyLock;
use std::time::Duration;

use clausal::input::Source;
use clausal::limits::Limits;
use clausal::schedule::Problem;
use support::shown;

static SCHOOL: LazyLock<Problem> = LazyLock::new(|| {
    Problem::read(Source::new("school", &include_bytes!("../stored/school-v1.toml")[..])).unwrap()
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let source = || Source::new("input", bytes);
    if let Some(problem) = shown(Problem::read(source())) {
        let outcome = problem.solve(&Limits::none().time(Duration::from_millis(10)));
        _ = (outcome.entries(), outcome.summary());
    }
    _ = shown(SCHOOL.check(source())).map(|outcome| outcome.entries());
});
