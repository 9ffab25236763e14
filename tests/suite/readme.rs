//! Runs the `console` blocks of the README and the docs, and holds them to the output they show.

use crate::support::{Desk, files_in, root};

/// A line `...` stands for any lines.
fn matches(shown: &[&str], printed: &[&str]) -> bool {
    match shown.split_first() {
        None => printed.is_empty(),
        Some((&"...", rest)) => (0..=printed.len()).any(|skip| matches(rest, &printed[skip..])),
        Some((line, rest)) => printed.first() == Some(line) && matches(rest, &printed[1..]),
    }
}

#[test]
fn the_documented_commands_print_what_is_shown() {
    let (mut count, mut faults) = (0, Vec::new());
    let pages = files_in(&root().join("docs")).into_iter().chain([root().join("README.md")]);
    for path in pages.filter(|path| path.extension().is_some_and(|end| end == "md")) {
        let (page, desk) = (std::fs::read_to_string(&path).unwrap(), Desk::new());
        let blocks = page.split("```console").skip(1).map(|rest| rest.split("```").next().unwrap());
        for example in blocks.flat_map(|block| block.split("\n$ clausal ").skip(1)) {
            let shown: Vec<_> = example.trim_end().lines().collect();
            let run = desk.run(shown[0]);
            let printed = run.err + &run.out;
            let lines: Vec<_> = printed.lines().collect();
            if !matches(&shown[1..], &lines) {
                faults.push(format!("{}: {}\n{printed}", path.display(), shown[0]));
            }
            count += 1;
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    assert!(count >= 5);
}
