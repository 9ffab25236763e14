//! Timetable problems as people type them: each is read as it was meant, or draws a message that says why not.

use std::io::{Cursor, Write};

use rust_xlsxwriter::{ExcelDateTime, Format, Formula, Workbook, Worksheet};

use crate::support::{Desk, Run};

/// Each table is its file's stem, and its rows with ` // ` for a line end.
type Tables<'a> = [(&'a str, &'a str)];

fn schedule(tables: &Tables<'_>) -> Run {
    let desk = Desk::new();
    std::fs::create_dir(desk.path("plan")).unwrap();
    for (name, rows) in tables {
        desk.write(&format!("plan/{name}.csv"), rows.replace(" // ", "\n"));
    }
    desk.run("schedule plan --json --time-limit 20")
}

/// Those of the timetable's entries, as `Mon 1`.
fn times(run: &Run) -> String {
    assert_eq!(run.code, 0, "{}{}", run.out, run.err);
    let time = |entry: &serde_json::Value| {
        format!("{} {}", entry["day"], entry["period"]).replace('"', "")
    };
    run.json()["timetable"].as_array().unwrap().iter().map(time).collect::<Vec<_>>().join(", ")
}

fn assert_says(run: &Run, code: i32, words: &str) {
    assert!(
        run.code == code && (run.err.contains(words) || run.out.contains(words)),
        "{words}: {}{}",
        run.out,
        run.err
    );
}

#[test]
fn times_mean_what_people_mean() {
    const CLOCK: &str = "days,Mon // periods,3 // clock,11:30-12:15; 12:20-1:05; 1:10-1:55";
    for (week, away, free) in [
        ("days,Mon-Wed // periods,1-2", "Mondays; Tues 1; weds", "Tue 2"),
        ("days,Montag bis Mittwoch // periods,1", "Mo; Dienstag", "Mittwoch 1"),
        ("days,Lu; Ma; Mi // periods,1", "lunes; Miercoles", "Ma 1"),
        ("days,Mon // periods,P1; Break; P2; P3 // breaks,Break", "2-3", "Mon P1"),
        ("days,Mon // periods,08:00; 09:00; 10:00", "Mon 8:00; after 9:30", ""),
        (CLOCK, "Mon 12:00-12:30", "Mon 3"),
        (CLOCK, "after 1pm", "Mon 1"),
        (CLOCK, "Mon 1:10; before 12:00", "Mon 2"),
        ("days,Mon A; Tue A; Mon B; Tue B // periods,1", "Mon; Tue A", "Tue B 1"),
        ("days,Mon A; Tue A; Mon B; Tue B // periods,1", "week B; Tuesday A", "Mon A 1"),
    ] {
        let teachers = format!("name,unavailable // Ada,{away}");
        let with = |count| {
            schedule(&[
                ("week", week),
                ("teachers", &teachers),
                ("lessons", &format!("subject,teacher,count // Logic,Ada,{count}")),
            ])
        };
        let count = usize::from(!free.is_empty());
        assert_eq!(
            (times(&with(count)), with(count + 1).code),
            (free.to_owned(), 1),
            "{week}: {away}"
        );
    }
    for (week, away, message) in [
        ("days,Mo-Fr // periods,6", "mittags", "`mittags` is no day or period"),
        ("days,2 // periods,6", "Mon 8:00-9:00", "give the week a `clock`"),
        (CLOCK, "Mon 15:00-16:00", "no period is at"),
        ("days,2 // periods,6", "2027-02-01", "has made a date"),
        ("days,2 // periods,6 // term,01/02/2027 - 02/03/2027", "Mon", "write the year first"),
    ] {
        let teachers = format!("name,unavailable // Ada,{away}");
        assert_says(
            &schedule(&[("week", week), ("teachers", &teachers), ("lessons", "subject // Logic")]),
            2,
            message,
        );
    }
}

#[test]
fn what_is_assumed_or_skipped_is_said() {
    const ONE: (&str, &str) = ("week", "days,1 // periods,1");
    const LOGIC: (&str, &str) = ("lessons", "subject,teacher // Logic,Ada");
    let cases: &[(&Tables<'_>, i32, &str)] = &[
        (
            &[ONE, ("lessons", "subject,class // Art,5a // Sport,5a / 5b // Music,5b")],
            1,
            "those groups together",
        ),
        (&[ONE, ("lessons", "subject,class // Art,5a // Sport,5a+5c")], 0, "apart from `5a`"),
        (
            &[ONE, ("lessons", "subject,teacher // Art,Dr. Møller // Sport,dr moller")],
            0,
            "two teachers",
        ),
        (
            &[ONE, ("lessons", "subject,teacher // Art,Ada Lovelace // Sport,Ada Lovelcae")],
            0,
            "two teachers",
        ),
        (&[ONE, ("lessons", "subject,count // Art,0")], 0, "Art has no meetings"),
        (&[ONE, ("lessons", "subject,teacher // Art,#NV")], 2, "error of a formula"),
        (&[ONE, LOGIC, ("teachers", "name,phone // Ada,1")], 0, "`phone` is skipped"),
        (
            &[ONE, LOGIC, ("teachers", "name,unavailible // Ada,Mon")],
            2,
            "did you mean `unavailable`",
        ),
        (
            &[ONE, LOGIC, ("Lehrer", "Lehrer,absent // Ada,Mon")],
            1,
            "is read as the table `teachers`",
        ),
        (&[ONE, LOGIC, ("budget", "item // chalk")], 0, "`budget` is skipped"),
        (&[ONE, LOGIC, ("rules", "kind,max,each // days,3,teacher")], 0, "binds nothing"),
        (
            &[
                ONE,
                ("groups", "name,size,subgroups // 7a,30,x; y"),
                ("rooms", "name,size // Nook,2"),
                ("lessons", "subject,group // Art,x"),
            ],
            0,
            "`x` has no size",
        ),
        (
            &[
                ("week", "days,1 // periods,early; lunch; late // breaks,lunch"),
                ("lessons", "subject,times // Art,3"),
            ],
            0,
            "taken to be `late`",
        ),
        (
            &[("week", "days,1 // periods,1 // holidays,2027-02-08,2027-02-12"), LOGIC],
            0,
            "two single days",
        ),
        (
            &[
                ("week", "days,1 // periods,2"),
                ("groups", "name,subgroups // 8c,x; y"),
                ("lessons", "subject,group,times // Latin,x,1 // Drama,y,2"),
                ("rules", "kind,groups // same-time,8c"),
            ],
            1,
            "each named group as a whole",
        ),
        (
            &[
                ("week", "days,2 // periods,3"),
                ("lessons", "subject,class,count // Art,6a,3"),
                ("rules", "kind,each,per,min // count,group,day,2"),
            ],
            1,
            "needs 4 periods, but its lessons have only 3",
        ),
    ];
    for &(tables, code, message) in cases {
        assert_says(&schedule(tables), code, message);
    }
    let plain = schedule(&[
        ONE,
        ("lessons", "Class,Course,Staff,Lessons per week // 5a,Art,T1,1 // 5b,Art,T2,1"),
    ]);
    assert_eq!((times(&plain), &plain.err[..]), ("Mon 1, Mon 1".to_owned(), ""));
}

#[test]
fn a_row_can_be_several_lessons() {
    let lengths = |run: &Run| {
        run.json()["timetable"]
            .as_array()
            .unwrap()
            .iter()
            .map(|entry| entry["length"].as_u64().unwrap())
            .product::<u64>()
    };
    let week = ("week", "days,2 // periods,3");
    for lessons in ["subject,count // Logic,2+1", "subject,hours,length // Logic,3,2"] {
        let run = schedule(&[
            week,
            ("lessons", lessons),
            ("rules", "kind,lessons,each,min // spread,Logic,lesson,1"),
        ]);
        assert!(times(&run).contains("Mon") && times(&run).contains("Tue") && lengths(&run) == 2);
    }
    let shared = [
        week,
        ("lessons", "name,class // Logic,5a // Logic,5b"),
        ("rules", "kind,lessons,times // only-at,Logic,Tue 2"),
    ];
    assert_eq!(times(&schedule(&shared)), "Tue 2, Tue 2");
}

#[test]
fn weeks_alternate() {
    let week = ("week", "days,Mon; Tue // weeks,A; B // periods,1");
    let lessons =
        ("lessons", "subject,class,weeks,times // Logic,5a,, // Art,5a,A,Tue // Music,5a,B,");
    assert_eq!(times(&schedule(&[week, lessons])), "Mon A 1, Tue A 1, Mon B 1, Tue B 1");
    let timetable = schedule(&[week, lessons]).json()["timetable"].clone();
    assert_eq!(
        [&timetable[2]["lesson"], &timetable[3]["lesson"]],
        ["Logic 5a (week B)", "Music 5a"]
    );
    let with_most = |max| {
        schedule(&[week, lessons, ("rules", &format!("kind,each,max // days,group,{max}"))]).code
    };
    assert_eq!([1, 2].map(with_most), [1, 0]);
}

#[test]
fn parts_of_different_divisions_share_students() {
    let groups = ("groups", "name,divisions // 7a,French / Spanish; Boys / Girls");
    let clash = |other| {
        schedule(&[
            ("week", "days,1 // periods,1"),
            groups,
            ("lessons", &format!("subject,group // A,French // B,{other}")),
        ])
        .code
    };
    assert_eq!(["Spanish", "Girls", "7a"].map(clash), [0, 1, 1]);
}

#[test]
fn rooms_may_be_homes_several_at_once_or_none() {
    let (week, rooms) = (
        ("week", "days,1 // periods,1"),
        ("rooms", "name,parts // A, // B, // C, // Hall,A; B / C"),
    );
    let seats = |lessons: &str| {
        let run = schedule(&[
            week,
            rooms,
            ("teachers", "name,home // Ada,B"),
            ("lessons", &format!("name,teacher,rooms // {lessons}")),
        ]);
        run.json()["timetable"]
            .as_array()
            .unwrap()
            .iter()
            .map(|entry| entry["room"].to_string())
            .collect::<Vec<_>>()
            .join(" ")
    };
    assert_eq!(seats("x,Ada, // y,,Hall"), r#""B" "Hall (A + C)""#);
    assert_eq!(seats("x,,A + B // y,,"), r#""C" "A + B""#);
    assert_eq!(seats("x,,Hall // y,,A; none"), seats("x,,Hall // y,,none"));
    assert_eq!(seats("x,,Hall // y,,A"), "");
}

#[test]
fn legacy_code_pages_are_read_and_our_csv_says_that_it_is_unicode() {
    for (bytes, subject) in [
        (&b"Fran\xE7ais et litt\xE9rature"[..], "Français et littérature"),
        (
            b"\xD0\xF3\xF1\xF1\xEA\xE8\xE9 \xFF\xE7\xFB\xEA \xE8 \xF7\xF2\xE5\xED\xE8\xE5",
            "Русский язык и чтение",
        ),
    ] {
        let desk = Desk::new();
        std::fs::create_dir(desk.path("plan")).unwrap();
        desk.write("plan/week.csv", "days;1\nperiods;1\n")
            .write("plan/lessons.csv", [b"subject\r\n", bytes].concat());
        assert_says(&desk.run("schedule plan -o week.csv"), 0, "is read as windows-125");
        assert!(
            desk.read("week.csv").starts_with('\u{FEFF}')
                && desk.read("week.csv").contains(subject)
        );
    }
}

fn zipped(files: impl IntoIterator<Item = (String, String)>) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in files {
        archive.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(text.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// Without the 0 that the writer stores for a formula, as other libraries leave it out.
fn uncomputed(workbook: Vec<u8>) -> Vec<u8> {
    let mut archive = zip::ZipArchive::new(Cursor::new(workbook)).unwrap();
    zipped((0..archive.len()).map(|index| {
        let file = archive.by_index(index).unwrap();
        (
            file.name().unwrap().to_string(),
            std::io::read_to_string(file).unwrap().replace("</f><v>0</v>", "</f>"),
        )
    }))
}

#[test]
fn cells_of_workbooks_are_read_as_they_look() {
    let with = |change: &dyn Fn(&mut Worksheet)| {
        let (desk, mut book) = (Desk::new(), Workbook::new());
        book.add_worksheet()
            .set_name("week")
            .unwrap()
            .write_row_matrix(0, 0, [["days", "1"], ["periods", "1"]])
            .unwrap();
        let lessons = book.add_worksheet().set_name("lessons").unwrap();
        change(lessons.write_row_matrix(0, 0, [["subject", "class"], ["Art", "5a"]]).unwrap());
        desk.write("plan.xlsx", uncomputed(book.save_to_buffer().unwrap()))
            .run("schedule plan.xlsx")
    };
    let plain = &Format::new();
    assert_says(
        &with(&|sheet| {
            _ = sheet.merge_range(1, 1, 2, 1, "5a", plain).unwrap().write(2, 0, "Music");
        }),
        1,
        "group 5a has 2",
    );
    assert_says(&with(&|sheet| _ = sheet.merge_range(1, 1, 2, 1, "5a", plain)), 0, "optimal");
    assert_says(
        &with(&|sheet| _ = sheet.write(1, 1, Formula::new("=Z9").set_result("#REF!"))),
        2,
        "`#REF!` is the error",
    );
    assert_says(&with(&|sheet| _ = sheet.write(1, 1, Formula::new("=Z9"))), 2, "no stored value");
    assert_says(&with(&|sheet| _ = sheet.set_hidden(true)), 0, "this sheet is hidden");
    let (date, as_date) =
        (ExcelDateTime::from_ymd(2027, 1, 5).unwrap(), Format::new().set_num_format("d-m"));
    assert_says(
        &with(&|sheet| _ = sheet.write_with_format(1, 1, &date, &as_date)),
        0,
        "stored as a date",
    );
}

#[test]
fn merged_cells_and_times_of_an_open_document() {
    let cell = |text: &str| {
        format!(
            r#"<table:table-cell office:value-type="string"><text:p>{text}</text:p></table:table-cell>"#
        )
    };
    let time = r#"<table:table-cell office:value-type="time" office:time-value="PT08H15M00S"/>"#;
    let merged = cell("5a").replacen(' ', r#" table:number-rows-spanned="2" "#, 1);
    let table = |name: &str, rows: &[String]| {
        format!(
            r#"<table:table table:name="{name}"><table:table-row>{}</table:table-row></table:table>"#,
            rows.join("</table:table-row><table:table-row>")
        )
    };
    let week = table("week", &[cell("days") + &cell("2"), cell("periods") + time]);
    let lessons = table(
        "lessons",
        &[
            cell("subject") + &cell("class"),
            cell("Art") + &merged,
            cell("Music") + "<table:covered-table-cell/>",
        ],
    );
    let spaces = ["office", "table", "text"]
        .map(|name| format!(r#"xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0""#))
        .join(" ");
    let content = format!(
        "<office:document-content {spaces}><office:body><office:spreadsheet>{week}{lessons}</office:spreadsheet></office:body></office:document-content>"
    );
    let files = [
        ("mimetype", "application/vnd.oasis.opendocument.spreadsheet"),
        ("META-INF/manifest.xml", "<manifest/>"),
        ("content.xml", &content),
    ];
    let document = zipped(files.map(|(name, text)| (name.to_owned(), text.to_owned())));
    let run = Desk::new().write("plan.ods", document).run("schedule plan.ods --json");
    assert_eq!(times(&run), "Mon 08:15, Tue 08:15");
    assert_eq!(run.json()["timetable"][1]["groups"], run.json()["timetable"][0]["groups"]);
}

#[test]
fn calendars_have_true_weekdays_or_are_refused() {
    let calendar = |days: &str, locked: &str, term: &str| {
        let desk = Desk::new();
        let problem = format!(
            "version = 1\ndays = '{days}'\nperiods = ['8:15-9:00']\nterm = '{term}..2027-03-26'\nlessons = [{{ name = 'Art', locked = '{locked} 1' }}]"
        );
        let run = desk.write("p.toml", problem).run("schedule p.toml -o w.ics");
        if run.code == 0 { desk.read("w.ics") } else { run.err }
    };
    // The 11th is a Monday.
    for (days, locked, term, expected) in [
        ("Lundi; Mardi; Vendredi", "Mardi", "2027-01-13", "DTSTART:20270119T"),
        ("Mon A; Fri A; Mon B; Fri B", "Mon B", "2027-01-11", "DTSTART:20270118T"),
        ("Mon A; Fri A; Mon B; Fri B", "Mon A", "2027-01-13", "DTSTART:20270125T"),
        ("Mon A; Fri A; Mon B; Fri B", "Mon A", "2027-01-10", "DTSTART:20270111T"),
        ("Sun-Thu", "Sun", "2027-01-11", "DTSTART:20270117T"),
        ("Red; Blue; Green", "Red", "2027-01-11", "needs days that are weekdays"),
        ("Mon A; Tue A; Tue B", "Tue B", "2027-01-11", "the same weekdays"),
    ] {
        assert!(calendar(days, locked, term).contains(expected), "{days}: {locked}");
    }
    let uid = |locked, term| {
        calendar("Mon-Fri", locked, term)
            .lines()
            .find(|line| line.starts_with("UID"))
            .unwrap()
            .to_owned()
    };
    assert!(
        uid("Mon", "2027-01-11") == uid("Tue", "2027-01-11")
            && uid("Mon", "2027-01-11") != uid("Mon", "2027-02-01")
    );
}
