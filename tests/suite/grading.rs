//! Grading: one alphabet for all, each verdict, and a whole class.

use crate::support::Desk;

#[test]
fn every_submission_is_held_to_the_alphabet_of_the_reference() {
    let desk = Desk::new();
    desk.write("anbn.cfg", "S -> aSb | ε")
        .write("renamed.cfg", "T -> ε | aTb")
        .write("other.cfg", "S -> aU | ε\nU -> Sb");
    let marker = "tm\nstart: p\naccept: y\np a -> q X R\nq a -> q a R\nq Y -> q Y R\nq b -> r Y L\nr a -> r a L\nr Y -> r Y L
        r X -> p X R\np Y -> s Y R\ns Y -> s Y R\ns _ -> y _ S\np _ -> y _ S";
    desk.write("marker.tm", marker).write("spaced.fa", "nfa\nstart: p\naccept: p\np ∈ -> p");
    let verdicts = |line: &str| {
        let reply = desk.run(&format!("lang grade {line} --bound 6 --json")).json();
        let marks = reply["marks"].as_array().unwrap().iter();
        marks
            .map(|mark| {
                format!(
                    "{} {}",
                    mark["verdict"].as_str().unwrap(),
                    mark["remark"].as_str().unwrap()
                )
            })
            .collect::<Vec<_>>()
    };
    let alike = "no-difference no difference up to length 6";
    assert_eq!(verdicts("anbn.cfg marker.tm renamed.cfg other.cfg"), [alike, "right ", alike]);
    assert_eq!(verdicts("marker.tm marker.tm anbn.cfg"), ["right ", alike]);
    assert_eq!(
        verdicts("'tb:Σ*a' 'tb:(a+b)*a' 'tb:a*a' 're:.*a'"),
        ["wrong should be rejected; not in the alphabet: b", "right ", "right "]
    );
    assert_eq!(
        verdicts("'tb:Σ*a' 'tb:(a+b)*a' 'tb:a*a' --alphabet ab"),
        ["right ", "wrong should be accepted"]
    );
    assert!(verdicts("tb:ε spaced.fa")[0].ends_with("the empty word is `ε` or `eps`"));
    assert!(desk.run("lang grade 'tb:Σ*' tb:a").err.contains("give one"));
    assert_eq!(desk.run("lang equiv anbn.cfg marker.tm --bound 4").code, 3);
}

#[test]
fn a_class_gets_a_gradebook_and_a_page_each() {
    let desk = Desk::new();
    for (student, file, content) in [
        ("=é<b>", "HW_Q01.fa", "nfa\nstart: p\naccept: r\np a b -> p\np a -> q\nq b -> r"),
        ("=é<b>", "q10.txt", ""),
        ("=é<b>", "q2.txt", "(ab"),
        ("twice", "q1.fa", "    a b\n→ s t s\nt t u\n* u t v\nv t s"),
        ("twice", "q2.txt", "tb:a"),
        ("twice", "q2 old.txt", "tb:b"),
    ] {
        let folder = format!("examples/homework/class/{student}");
        std::fs::create_dir_all(desk.path(&folder)).unwrap();
        desk.write(&format!("{folder}/{file}"), content);
    }
    let run = desk.run("lang grade examples/homework/assignment.toml examples/homework/class -o book.csv --feedback pages");
    assert_eq!((run.code, &*run.err), (1, ""));
    insta::assert_snapshot!(desk.read("book.csv"));
    let page = desk.read("pages/student-2.html");
    assert!(
        page.contains("<svg")
            && page.contains("#d62728")
            && page.contains("should be rejected")
            && !page.contains("(a + b)")
    );
    assert!(!desk.read("pages/=é<b>.html").contains("<b>"));
    for (text, message) in [
        ("version = 2", "version = 1"),
        ("version = 1\n[[question]]\nnmae = 'q'", "a question has"),
    ] {
        desk.write("bad.toml", text);
        assert!(desk.run("lang grade bad.toml examples/homework/class").err.contains(message));
    }
}
