//! Files of FET: what each type of constraint asks for, what is refused, and what is written back.

use crate::support::{Desk, Run};

/// XML from `Tag(...)` and `Tag=text`, with spaces between.
fn xml(short: &str) -> String {
    let (mut text, mut open) = (String::new(), Vec::new());
    for word in short.replace('(', "( ").replace(')', " ) ").split_whitespace() {
        let part = match (word.strip_suffix('('), word.split_once('=')) {
            (Some(tag), _) => format!("<{}>", open.push_mut(tag.to_owned())),
            (_, Some((tag, value))) => format!("<{tag}>{value}</{tag}>"),
            _ => format!("</{}>\n", open.pop().unwrap()),
        };
        text += &part;
    }
    text
}

/// Two days of four hours. Ada teaches the class the split activities 1 to 3, and Bo one half of it 4.
fn school(constraints: &str) -> String {
    let activity = |id, group, who, whom| {
        format!(
            "Activity(Teacher={who} Subject=Art Students={whom} Duration=1 Id={id} Activity_Group_Id={group})"
        )
    };
    let activities =
        [1, 2, 3].map(|id| activity(id, 1, "Ada", "7a")).join(" ") + &activity(4, 0, "Bo", "7a;x");
    let body = xml(&format!(
        "Days_List(Day(Name=Mo) Day(Name=Di)) Hours_List(Hour(Name=1) Hour(Name=2) Hour(Name=3) Hour(Name=4)) Subjects_List(Subject(Name=Art))
        Teachers_List(Teacher(Name=Ada) Teacher(Name=Bo)) Students_List(Year(Name=7a Group(Name=7a;x) Group(Name=7a;y))) Activities_List({activities})
        Rooms_List(Room(Name=R Building=East) Room(Name=S Building=West) Room(Name=V Virtual=true Set_of_Real_Rooms(Real_Room=R) Set_of_Real_Rooms(Real_Room=S)))
        Time_Constraints_List(ConstraintBasicCompulsoryTime(Weight_Percentage=100) {constraints})
        Space_Constraints_List(ConstraintBasicCompulsorySpace(Weight_Percentage=100))"
    ));
    format!("<?xml version=\"1.0\"?>\n<fet version=\"6.8.5\">\n{body}</fet>\n")
}

fn constraint(kind: &str, percent: f64, details: &str) -> String {
    format!("Constraint{kind}(Weight_Percentage={percent} {details}) ")
}

fn solve(text: &str) -> Run {
    Desk::new().write("s.fet", text).run("schedule s.fet --json")
}

#[test]
fn each_constraint_judges_a_timetable_as_fet_does() {
    const SPLIT: &str = "Activity_Id=1 Activity_Id=2 Activity_Id=3";
    const HARD: f64 = 100.0;
    // Mo: 1 in R, a break, 2 in S, 4. Di: two free hours, 3.
    let lock = |(id, day, hour)| {
        constraint(
            "ActivityPreferredStartingTime",
            HARD,
            &format!("Activity_Id={id} Preferred_Day={day} Preferred_Hour={hour}"),
        )
    };
    let seat = |(id, room)| {
        constraint("ActivityPreferredRoom", HARD, &format!("Activity_Id={id} Room={room}"))
    };
    let given = [(1, "Mo", 1), (2, "Mo", 3), (3, "Di", 3), (4, "Mo", 4)].map(lock).concat()
        + &[(1, "R"), (2, "S")].map(seat).concat()
        + &constraint("BreakTimes", HARD, "Break_Time(Day=Mo Hour=2)");
    for (kind, percent, details, conflicts) in [
        ("MinDaysBetweenActivities", 50.0, &format!("{SPLIT} MinDays=2")[..], Some(2.0)),
        (
            "MinDaysBetweenActivities",
            0.0,
            &format!("{SPLIT} MinDays=1 Consecutive_If_Same_Day=true"),
            None,
        ),
        (
            "MinDaysBetweenActivities",
            0.0,
            "Activity_Id=1 Activity_Id=2 Activity_Id=4 MinDays=1",
            None,
        ),
        ("MinGapsBetweenActivities", 50.0, "Activity_Id=1 Activity_Id=2 MinGaps=3", Some(1.0)),
        ("TwoActivitiesConsecutive", HARD, "First_Activity_Id=1 Second_Activity_Id=2", Some(0.0)),
        ("TwoActivitiesConsecutive", HARD, "First_Activity_Id=2 Second_Activity_Id=1", None),
        (
            "ThreeActivitiesGrouped",
            HARD,
            "First_Activity_Id=4 Second_Activity_Id=1 Third_Activity_Id=2",
            Some(0.0),
        ),
        ("ActivitiesSameStartingHour", 50.0, SPLIT, Some(1.0)),
        ("TeachersMaxGapsPerWeek", HARD, "Max_Gaps=0", Some(0.0)),
        ("TeacherMaxHoursDaily", 50.0, "Teacher_Name=Ada Maximum_Hours_Daily=0", Some(1.0)),
        ("StudentsMinHoursDaily", HARD, "Minimum_Hours_Daily=2 Allow_Empty_Days=true", None),
        ("StudentsEarlyMaxBeginningsAtSecondHour", HARD, "Max_Beginnings_At_Second_Hour=5", None),
        (
            "TeachersMaxSpanPerDay",
            HARD,
            "Max_Span=2 Allow_One_Day_Exception_of_Plus_One=true",
            Some(0.0),
        ),
        ("StudentsSetMaxSpanPerDay", HARD, "Students=7a;x Max_Span=3", None),
        ("TeachersMinRestingHours", HARD, "Minimum_Resting_Hours=2 Circular=false", Some(0.0)),
        ("TeachersMinRestingHours", HARD, "Minimum_Resting_Hours=2 Circular=true", None),
        ("ActivityEndsStudentsDay", HARD, "Activity_Id=2", None),
        (
            "SubactivitiesPreferredStartingTimes",
            25.5,
            "Component_Number=1 Students_Name=7a;x",
            Some(0.51),
        ),
        ("TeachersMaxBuildingChangesPerDay", HARD, "Max_Building_Changes_Per_Day=0", None),
        (
            "StudentsMinGapsBetweenBuildingChanges",
            HARD,
            "Min_Gaps_Between_Building_Changes=1",
            Some(0.0),
        ),
        ("SubjectPreferredRoom", 50.0, "Subject=Art Room=R", Some(0.5)),
        ("TeacherHomeRoom", HARD, "Teacher=Ada Room=V", Some(0.0)),
        ("RoomNotAvailableTimes", 50.0, "Room=S Not_Available_Time(Day=Mo Hour=3)", Some(0.5)),
        (
            "TeacherMaxDaysPerWeek",
            HARD,
            "Teacher_Name=Ada Max_Days_Per_Week=1 Active=false",
            Some(0.0),
        ),
    ] {
        let desk = Desk::new();
        let run = desk
            .write("s.fet", school(&(given.clone() + &constraint(kind, percent, details))))
            .run("schedule s.fet --json");
        assert_eq!(
            (run.code, run.json()["soft_conflicts"].as_f64()),
            (i32::from(conflicts.is_none()), conflicts),
            "{kind} {details}"
        );
        for tables in ["s.xlsx", "tables"] {
            assert_eq!(desk.run(&format!("schedule s.fet --convert {tables}")).code, 0);
            let converted = desk.run(&format!("schedule {tables} --json"));
            assert_eq!(
                (converted.code, &converted.json()["cost"]),
                (run.code, &run.json()["cost"]),
                "{kind} {details}"
            );
        }
    }
}

#[test]
fn what_is_not_read_is_named() {
    let unknown = |percent| school(&constraint("TeachersMaxTwoConsecutiveMornings", percent, ""));
    for (text, code, message) in [
        (unknown(100.0), 2, "`TeachersMaxTwoConsecutiveMornings` is not among"),
        (unknown(90.0), 0, "it is soft, and is left out"),
        (
            school(&constraint("TeachersMaxGapsPerWeek", 100.0, "Max_Gaps=0 Except_On=Mo")),
            2,
            "`Except_On` is not known",
        ),
        (
            school(&constraint("ActivityEndsStudentsDay", 100.0, "Activity_Id=9")),
            2,
            "there is no activity 9",
        ),
        (school("").replace("<Days_List>", "<Mode>Terms</Mode><Days_List>"), 2, "mode `Terms`"),
        (school("").replace("6.8.5", "7.0.0"), 2, "FET `7.0.0`"),
        (school("").replace("</fet>", ""), 2, "not well-formed"),
        ("\n".to_owned(), 2, "the file is empty"),
    ] {
        let run = solve(&text);
        assert!(run.code == code && run.err.contains(message), "{}", run.err);
    }
}

#[test]
fn a_timetable_is_written_as_locks_and_nothing_else_changes() {
    let (desk, original) =
        (Desk::new(), school(&constraint("TeacherHomeRoom", 100.0, "Teacher=Bo Room=V")));
    let found =
        desk.write("s.fet", &original).run("schedule s.fet --first -o locked.fet --json").json();
    let locked = desk.read("locked.fet");
    let locks = regex::Regex::new(
        r"(?s)\n<ConstraintActivityPreferred.*?</ConstraintActivityPreferred\w+>",
    )
    .unwrap();
    assert_eq!(
        (locks.find_iter(&locked).count(), &locks.replace_all(&locked, "")[..]),
        (5, &original[..])
    );
    let again = desk.run("schedule locked.fet -o again.fet --json").json();
    let places = |reply: &serde_json::Value| {
        reply["timetable"]
            .as_array()
            .unwrap()
            .iter()
            .map(|entry| ["day", "period", "room"].map(|key| entry[key].clone()))
            .collect::<Vec<_>>()
    };
    assert_eq!((places(&again), desk.read("again.fet")), (places(&found), locked));
}
