//! `clausal schedule` as a user meets it. The search is held to brute force in `src/schedule/tests.rs`.

use serde_json::json;

use crate::support::Desk;

const WEEK: &str = "version = 1\ndays = 2\nperiods = 3\n";

#[test]
fn a_template_is_the_same_problem_in_every_format() {
    let desk = Desk::new();
    let timetables = ["plan.toml", "plan.xlsx", "plan"].map(|name| {
        assert_eq!(desk.run(&format!("schedule --init {name}")).code, 0);
        assert_eq!(desk.run(&format!("schedule --init {name}")).code, 2);
        let reply = desk.run(&format!("schedule {name} --json")).json();
        assert_eq!([&reply["status"], &reply["cost"]], [&json!("optimal"), &json!(2)]);
        reply["timetable"].clone()
    });
    assert!(timetables.iter().all(|timetable| *timetable == timetables[0]));
}

#[test]
fn tables_are_read_as_spreadsheets_save_them() {
    let desk = Desk::new();
    desk.run("schedule --init plan");
    let clean = desk.run("schedule plan --json").json();
    let lessons = desk.read("plan/lessons.csv").replace("; ", "|").replace(',', ";");
    let lessons = lessons.replace("teachers;groups", "Teacher; GROUP ").replace(";4;", ";4,00;");
    let saved = format!("\u{FEFF}Lessons of the spring term;;\n;;\n{lessons};;;\nTotal;;;;15\n")
        .replace('\n', "\r\n");
    std::fs::remove_file(desk.path("plan/lessons.csv")).unwrap();
    desk.write(
        "plan/Plan - Lessons.CSV",
        saved.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>(),
    );
    assert_eq!(desk.run("schedule plan --json").json()["timetable"], clean["timetable"]);
    // Its mark says UTF-8, so no code page is guessed.
    desk.write("plan/teachers.csv", b"\xEF\xBB\xBFname\nM\xFCller\n");
    assert!(desk.run("schedule plan").err.contains("teachers.csv:2:1: this text is not in UTF-8"));
    desk.write("plan.toml", b"version = 1\nteachers = ['M\xFCller']\n");
    assert!(
        desk.run("schedule plan.toml").err.contains("plan.toml:2:14: this text is not in UTF-8")
    );
}

#[test]
fn mistakes_are_located_and_explained() {
    let desk = Desk::new();
    let mistakes = [
        "teachers = ['Ada']\n[[lesson]]\nname = 'Logic'\nteacher = 'Adda'",
        "[[lesson]]\nname = 'Logic'\ncuont = 2",
        "[[lesson]]\nname = 'Logic'\ntimes = ['Mon 4']",
        "[[lesson]]\nname = 'Logic'\ncount = '1.000'",
        "lessons = ['Logic']\n[[rule]]\nkind = 'spraed'",
        "lessons = ['Logic']\n[[rule]]\nkind = 'days'\nper = 'day'",
        "lessons = ['Logic']\ngroups = [{ name = 'a', subgroups = 'b' }, { name = 'b', subgroups = 'a' }]",
        "lessons = [{ name = 'Logic', count = 200000 }]",
        "lessons = [",
    ];
    let errors = mistakes.map(|text| {
        desk.write("p.toml", format!("{WEEK}{text}\n")).transcript(&["schedule p.toml"])
    });
    insta::assert_snapshot!(errors.concat());
}

#[test]
fn clashes_are_named_in_the_users_words() {
    let desk = Desk::new();
    let overfull = "teachers = [{ name = 'Ada', unavailable = 'Tue 3' }]\n\
        lessons = [{ name = 'Logic', teacher = 'Ada', count = 4 }, { name = 'Sets', teacher = 'Ada', count = 2 }]";
    let cycle = "lessons = ['A', 'B', 'C']\nrules = [\n{ name = 'A first', kind = 'order', lessons = 'A, B' },\n\
        { name = 'Idle', kind = 'not-at', times = 'Tue 1' },\n{ name = 'B leads', kind = 'consecutive', lessons = 'B, A' }]";
    desk.write("overfull.toml", format!("{WEEK}{overfull}"))
        .write("cycle.toml", format!("{WEEK}{cycle}"));
    insta::assert_snapshot!(
        desk.transcript(&["schedule overfull.toml -o week.csv", "schedule cycle.toml"])
    );
    assert!(!desk.path("week.csv").exists());
    assert_eq!(desk.read("week.partial.csv").lines().count(), 1 + 5);
}

#[test]
fn what_is_written_can_be_checked_and_replanned() {
    let desk = Desk::new();
    desk.run("schedule --init plan.toml");
    desk.run("schedule plan.toml -o old.csv -o old.json");
    for old in ["old.csv", "old.json"] {
        let checked = desk.run(&format!("schedule plan.toml --check {old} --json"));
        assert_eq!((checked.code, &checked.json()["cost"]), (0, &json!(2)));
        assert_eq!(desk.run(&format!("schedule plan.toml --from {old} --json")).json()["moves"], 0);
    }
    desk.write("new.toml", desk.read("plan.toml").replace("Tue 1 @", "Thu 1 @"));
    desk.write("bad.csv", desk.read("old.csv").replace("Hall", "Lab"));
    assert_eq!(desk.run("schedule plan.toml --check bad.csv").code, 1);
    let replanned = desk.run("schedule new.toml --from old.csv --json").json();
    let old: serde_json::Value = serde_json::from_str(&desk.read("old.json")).unwrap();
    let [old, new] = [&old, &replanned].map(|reply| reply["timetable"].as_array().unwrap());
    assert_eq!(replanned["moves"], old.iter().filter(|entry| !new.contains(entry)).count());
    assert_eq!(replanned["status"], "optimal");
}

#[test]
fn names_stay_text_in_every_output() {
    let desk = Desk::new();
    let rest = "clock = '8:00-9:00, 9:00-10:00, 22:00-6:00'\nterm = '2027-01-12..2027-01-26'\nholidays = 2027-01-19\n\
        lessons = [{ name = \"=<b>a;b,\\nEND:VEVENT\", locked = 'Tue 3' }]";
    desk.write("p.toml", format!("{WEEK}{rest}"));
    assert_eq!(desk.run("schedule p.toml -o w.html -o w.csv -o w.ics").code, 0);
    assert!(desk.read("w.html").contains("<b>=&#60;b&#62;a;b,"));
    assert!(desk.read("w.csv").contains("\n\"'=<b>a;b,"));
    assert_eq!(desk.run("schedule p.toml --check w.csv").code, 0);
    assert_eq!(desk.run("schedule p.toml -o later.ics --term 2031-03-03..2031-03-21").code, 0);
    assert!(desk.read("later.ics").contains("DTSTART:203103"));
    let calendar = desk.read("w.ics");
    let lines = ["DTSTART:20270112T220000", "DTEND:20270113T060000", "EXDATE:20270119T220000"];
    for line in lines
        .into_iter()
        .chain(["RRULE:FREQ=WEEKLY;INTERVAL=1;COUNT=3", "SUMMARY:=<b>a\\;b\\, END:VEVENT"])
    {
        assert!(calendar.contains(&format!("\r\n{line}\r\n")), "{calendar}");
    }
}

#[test]
fn itc_files_are_scored_as_in_the_competition() {
    let desk = Desk::new();
    desk.write(
        "small.ectt",
        "Name: small\nCourses: 2\nRooms: 2\nDays: 2\nPeriods_per_day: 3\nCurricula: 1\nMin_Max_Daily_Lectures: 1 2\n\
         UnavailabilityConstraints: 1\nRoomConstraints: 1\n\nCOURSES:\nx t 2 2 30 0\ny u 1 1 10 1\n\nROOMS:\nA 27 0\nB 40 1\n\n\
         CURRICULA:\nq 2 x y\n\nUNAVAILABILITY_CONSTRAINTS:\ny 0 0\n\nROOM_CONSTRAINTS:\nx B\n\nEND.\n",
    );
    // Three seats short, a day short, three lectures alone, and a second room.
    desk.write("poor.sol", "x A 0 0\nx B 0 2\ny A 1 1\n");
    assert_eq!(
        desk.run("schedule small.ectt --check poor.sol --json").json()["cost"],
        3 + 5 + 3 * 2 + 1
    );
    assert_eq!(
        desk.run("schedule small.ectt --emit-cnf all.wcnf -q -o best.sol").out.lines().next(),
        Some("optimal: cost 2")
    );
    assert_eq!(desk.run("solve all.wcnf --json").json()["cost"].to_string().trim_matches('"'), "2");
    assert_eq!(desk.run("schedule small.ectt --check best.sol").code, 0);
}

#[test]
fn the_examples_have_timetables() {
    let desk = Desk::new();
    for (name, cost) in
        [("exams.toml", 9), ("roster.toml", 0), ("five-courses.toml", 0), ("school", 0)]
    {
        let reply = desk.run(&format!("schedule examples/timetables/{name} --json")).json();
        assert_eq!([&reply["status"], &reply["cost"]], [&json!("optimal"), &json!(cost)], "{name}");
    }
}

#[test]
fn a_problem_built_in_code_is_solved_replanned_and_rendered() {
    use clausal::limits::Limits;
    use clausal::schedule::{Builder, Format, Lesson, Request, Rule, Status, Teacher, View, Week};

    let school = Builder::new(Week::new(&["Mon", "Tue", "Wed"], 2))
        .lesson(Lesson::new("Maths, pure").teachers(&["T"]).groups(&["7a"]).count(2))
        .lesson(Lesson::new("Art").groups(&["7a"]).count(2))
        .rule(Rule::new("once a day", "spread").each(&["lesson"]).min(1));
    let before = school.build().unwrap();
    let old = Request::new(&before).seed(7).solve(&Limits::none(), &|_| {});
    assert_eq!((old.status(), old.entries().len()), (Status::Optimal, 4));

    let entries = old.entries();
    let lost = entries.iter().find(|entry| entry.teachers == ["T"]).unwrap();
    let time = format!("{} {}", lost.day, lost.period);
    let after = school.clone().teacher(Teacher::new("T").unavailable(&[&time])).build().unwrap();
    let mut request = Request::new(&after);
    assert!(request.keep_close_to_entries(&entries).is_empty());
    let new = request.solve(&Limits::none(), &|_| {});
    let moved = new.entries().iter().filter(|entry| !entries.contains(entry)).count() as u64;
    assert!(!new.entries().contains(lost) && new.moves() == Some(moved) && moved <= 2);

    let csv = new.render(Format::Csv, &View::only(["t"])).unwrap();
    assert_eq!(csv.lines().count(), 3);
    assert!(new.render(Format::Calendar, &View::default()).is_err());
    assert!(new.report(&View::only(["nobody"])).is_err());
    let error = school.lesson(Lesson::new("Music").times(&["Sun"])).build().unwrap_err();
    assert_eq!((error.file(), error.line()), ("<lessons>", Some(3)));
}

#[test]
fn breaches_and_moves_are_told_with_their_lessons_and_times() {
    use calamine::Reader;

    let desk = Desk::new();
    let rest = "lessons = [{ name = '=Logic', groups = 'a', locked = 'Mon 1' }, { name = 'Sets', groups = 'a', times = 'Mon 3' }]\n\
        rules = [{ name = 'No gaps', kind = 'gaps', each = 'group', weight = 2 }, { name = 'Early', kind = 'only-at', times = '1', weight = 1 }]";
    desk.write("p.toml", format!("{WEEK}{rest}"))
        .write("old.csv", "lesson,day,period\n=Logic,Mon,1\nSets,Tue,2\n");
    insta::assert_snapshot!(
        desk.transcript(&["schedule p.toml --from old.csv -o w.html -o w.xlsx"])
    );
    let reply = desk.run("schedule p.toml --from old.csv --json").json();
    assert_eq!(
        [&reply["moved"][0]["from"]["day"], &reply["moved"][0]["to"]["day"]],
        ["Tue", "Mon"]
    );
    assert_eq!(reply["rules"][1]["cases"][0]["meetings"][0]["lesson"], "Sets");
    assert_eq!(desk.read("w.html").matches("<em>moved from Tue 2</em>").count(), 1);
    let mut book = calamine::open_workbook_auto(desk.path("w.xlsx")).unwrap();
    assert_eq!(book.sheet_names(), ["Groups", "Meetings", "Breaches", "Moves", "Result"]);
    let grid = book.worksheet_range("Groups").unwrap();
    assert_eq!(
        [(2, 1), (4, 1)].map(|cell| grid[cell].to_string()),
        ["=Logic", "Sets\nmoved from Tue 2"]
    );
}
