//! Follows each page of the manual as a reader would, and holds it to what it shows.
//!
//! | In the page | Here |
//! |---|---|
//! | a `console` block | each command is run; a line `...` stands for any lines |
//! | a block marked `save=FILE` or `append=FILE` | it is written to that file |
//! | a block marked `shows=FILE` | the file must be just that |
//! | a table after `<!-- sheet NAME of FILE -->` | it becomes that sheet of the workbook |
//! | a picture that a command has written | the one in `docs/` must be the same |

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use regex::Regex;
use rust_xlsxwriter::Workbook;

use crate::support::{Desk, files_in, root};

fn pages() -> impl Iterator<Item = (PathBuf, String)> {
    let files = files_in(&root().join("docs")).into_iter().chain([root().join("README.md")]);
    let pages = files.filter(|path| path.extension().is_some_and(|end| end == "md"));
    pages.map(|path| (path.clone(), std::fs::read_to_string(path).unwrap()))
}

fn matches(shown: &[&str], printed: &[&str]) -> bool {
    match shown.split_first() {
        None => printed.is_empty(),
        Some((&"...", rest)) => (0..=printed.len()).any(|skip| matches(rest, &printed[skip..])),
        Some((line, rest)) => printed.first() == Some(line) && matches(rest, &printed[1..]),
    }
}

fn save_workbook(sheets: &BTreeMap<&str, &str>, path: &Path) {
    let mut book = Workbook::new();
    for (name, table) in sheets {
        let sheet = book.add_worksheet().set_name(*name).unwrap();
        for (row, line) in (0..).zip(table.lines().filter(|line| !line.starts_with("|-"))) {
            for (column, cell) in (0..).zip(line[1..line.len() - 1].split('|')) {
                sheet.write(row, column, cell.trim()).unwrap();
            }
        }
    }
    book.save(path).unwrap();
}

/// Gives how many commands it ran, and adds what differs to `faults`.
fn follow(page: &str, faults: &mut Vec<String>) -> usize {
    let part = r"(?m)^```(\w+)(?: (\w+)=(\S+))?\n((?s).*?)^```$|^<!-- sheet (\w+) of (\S+) -->\n+((?:\|.*\n)+)|^!\[.*\]\((\S+)\)";
    let (desk, mut sheets, mut count) = (Desk::new(), BTreeMap::new(), 0);
    for found in Regex::new(part).unwrap().captures_iter(page) {
        let [language, action, file, text, sheet, book, table, picture] =
            [1, 2, 3, 4, 5, 6, 7, 8].map(|group| found.get(group).map_or("", |own| own.as_str()));
        match action {
            "save" => _ = desk.write(file, text),
            "append" => _ = desk.write(file, desk.read(file) + text),
            "shows" if desk.read(file) != text => {
                faults.push(format!("{file} is\n{}", desk.read(file)));
            }
            other => assert!(["", "shows"].contains(&other), "{other}"),
        }
        if !sheet.is_empty() {
            sheets.insert(sheet, table);
            save_workbook(&sheets, &desk.path(book));
        }
        let stored = || std::fs::read_to_string(root().join("docs").join(picture)).unwrap();
        if desk.path(picture).is_file() && desk.read(picture) != stored() {
            faults.push(format!("{picture} is out of date"));
        }
        for example in
            format!("\n{text}").split("\n$ clausal ").skip(1).filter(|_| language == "console")
        {
            let shown: Vec<_> = example.trim_end().lines().collect();
            let run = desk.run(shown[0]);
            let printed = run.err + &run.out;
            if !matches(&shown[1..], &printed.lines().collect::<Vec<_>>()) {
                faults.push(format!("{} prints\n{printed}", shown[0]));
            }
            count += 1;
        }
    }
    count
}

#[test]
fn the_documented_commands_print_what_is_shown() {
    let mut faults = Vec::new();
    for (path, page) in pages() {
        let count = follow(&page, &mut faults);
        assert_eq!(
            count,
            page.matches("\n$ ").count(),
            "{} has a command that is not run",
            path.display()
        );
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn every_link_leads_to_a_file_and_a_heading() {
    let [code, link, heading] =
        [r"(?s)```.*?```|`[^`]*`", r"\]\(([^#)]*)#?([^)]*)\)", r"(?m)^#+ (.*)"]
            .map(|pattern| Regex::new(pattern).unwrap());
    let anchor = |title: &str| {
        title
            .to_lowercase()
            .replace(' ', "-")
            .replace(|c: char| !c.is_alphanumeric() && c != '-', "")
    };
    for (path, page) in pages() {
        for found in link.captures_iter(&code.replace_all(&page, "")) {
            let target =
                if found[1].is_empty() { path.clone() } else { path.with_file_name(&found[1]) };
            let has_heading = || {
                let text = std::fs::read_to_string(&target).unwrap();
                heading.captures_iter(&text).any(|title| anchor(&title[1]) == found[2])
            };
            assert!(
                target.exists() && (found[2].is_empty() || has_heading()),
                "{}: {}",
                path.display(),
                &found[0]
            );
        }
    }
}
