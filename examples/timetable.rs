//! Builds a timetable, and plans it again when a teacher can no longer come on Mondays.

use std::error::Error;
use std::time::Duration;

use clausal::limits::Limits;
use clausal::schedule::{Builder, Format, Lesson, Request, Rule, Status, Teacher, View, Week};

fn main() -> Result<(), Box<dyn Error>> {
    let lesson = |subject, teacher| Lesson::new(subject).teachers(&[teacher]).groups(&["7a"]);
    let school = Builder::new(Week::new(&["Mon", "Tue", "Wed", "Thu"], 3))
        .teacher(Teacher::new("Maths teacher"))
        .lesson(lesson("Maths", "Maths teacher").count(4))
        .lesson(lesson("Art", "Art teacher").count(2).length(2))
        .rule(Rule::new("At most once a day", "spread").each(&["lesson"]).min(1))
        .rule(
            Rule::new("Art early in the week", "only-at")
                .subjects(&["Art"])
                .times(&["Mon-Tue"])
                .weight(1),
        );
    let limits = || Limits::none().time(Duration::from_secs(30));

    let before = school.clone().teacher(Teacher::new("Art teacher")).build()?;
    let old = Request::new(&before).seed(1).solve(&limits(), &|_| {});
    println!("{}", old.render(Format::Text, &View::default())?);

    let after = school.teacher(Teacher::new("Art teacher").unavailable(&["Mon"])).build()?;
    let mut request = Request::new(&after);
    request.keep_close_to_entries(&old.entries());
    let new = request.solve(&limits(), &|_| {});
    print!("{}", new.render(Format::Text, &View::default())?);

    assert_eq!((old.cost(), new.status()), (Some(0), Status::Optimal));
    assert!(new.entries().iter().all(|entry| entry.day != "Mon" || entry.lesson == "Maths 7a"));
    Ok(())
}
