//! Grades a folder of automata and regexes against a reference.

use std::error::Error;
use std::time::Duration;

use clausal::command::Context;
use clausal::command::lang::{Grade, Lang, submissions_at};

fn main() -> Result<(), Box<dyn Error>> {
    let folder = tempfile::tempdir()?;
    let homework = [
        ("1.txt", "re:[ab]*ab"),
        ("2.txt", "tb:a*b*ab"),
        ("3.fa", "nfa\nstart: p\naccept: r\np a -> p\np b -> p\np a -> q\nq b -> r\n"),
    ];
    for (name, text) in homework {
        std::fs::write(folder.path().join(name), text)?;
    }

    let lang = Lang::new(&Context::new());
    let (reference, files) = (lang.load("tb:(a + b)*ab")?, submissions_at(folder.path()));
    let finding = lang.grade(&reference, &files, Duration::from_secs(10), &mut |_| {})?;
    let marks = finding.details.ok_or("a limit came first")?;
    print!("{}\n{marks}", finding.meaning);

    let grades: Vec<_> = marks.marks.iter().map(|mark| mark.grade).collect();
    assert_eq!(grades, [Grade::Right, Grade::Wrong, Grade::Right]);
    Ok(())
}
