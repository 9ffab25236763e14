//! Holds the code to the tables of modules in `docs/architecture.md`.

use std::collections::BTreeMap;
use std::path::Path;

use regex::Regex;

use crate::support::{files_in, root};

const MAX_LINES: usize = 600;

/// The row of each module whose name starts with `prefix`, by the rest of its name.
fn rows(prefix: &str) -> BTreeMap<String, u32> {
    let page = std::fs::read_to_string(root().join("docs/architecture.md")).unwrap();
    let mut rows = BTreeMap::new();
    for line in page.lines() {
        let cells: Vec<_> = line.split('|').map(str::trim).collect();
        let Some(row) = cells.get(1).and_then(|cell| cell.parse().ok()) else { continue };
        let names =
            cells[2].split(", ").filter_map(|name| name.trim_matches('`').strip_prefix(prefix));
        rows.extend(names.filter(|name| !name.contains("::")).map(|name| (name.to_owned(), row)));
    }
    rows
}

/// The module of `folder` that the file belongs to.
fn module_of(path: &Path, folder: &Path) -> String {
    let top = path.strip_prefix(folder).unwrap().iter().next().unwrap();
    top.to_str().unwrap().trim_end_matches(".rs").to_owned()
}

/// Without comments and unit tests.
fn code_of(path: &Path) -> String {
    let text = std::fs::read_to_string(path).unwrap();
    let shipped = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
    shipped.lines().filter(|line| !line.trim().starts_with("//")).collect()
}

/// The first name of each path that goes on from `start`, also inside a group in braces.
fn names_after(code: &str, start: &str) -> Vec<String> {
    let paths = Regex::new(&format!(r"(?:^|[^:\w]){start}(\w+|\{{[^;]*\}})")).unwrap();
    let first_names = Regex::new(r"(?:^|[{,])\s*(\w+)").unwrap();
    let groups = paths.captures_iter(code).map(|found| found.get(1).unwrap().as_str());
    groups
        .flat_map(|group| first_names.captures_iter(group))
        .map(|name| name[1].to_owned())
        .collect()
}

#[test]
fn a_module_uses_only_modules_of_lower_rows() {
    let (mut rows, source) = (rows(""), root().join("src"));
    rows.insert("util".to_owned(), 0);
    for path in files_in(&source) {
        let module = module_of(&path, &source);
        if ["lib", "main"].contains(&&*module) {
            continue;
        }
        let row = rows.get(&module).unwrap_or_else(|| panic!("`{module}` is not in the table"));
        for used in names_after(&code_of(&path), "crate::") {
            let is_lower = rows.get(&used).is_some_and(|other| other < row);
            assert!(used == module || is_lower, "{} uses `{used}`", path.display());
        }
    }
}

#[test]
fn so_does_a_module_of_the_engine() {
    let (rows, folder) = (rows("sat::"), root().join("src/sat"));
    // What `sat` exports counts as its module's.
    let (exports, face) =
        (Regex::new(r"use (\w+)::([^;]*);").unwrap(), code_of(&folder.with_extension("rs")));
    let home = |name: &str| {
        let has_name =
            |list: &str| list.split(|c: char| !c.is_alphanumeric()).any(|word| word == name);
        let export = exports.captures_iter(&face).find(|export| has_name(&export[2]));
        export.map_or(name.to_owned(), |export| export[1].to_owned())
    };
    let mut uses = 0;
    for path in files_in(&folder).iter().filter(|path| module_of(path, &folder) != "tests") {
        if std::fs::read_to_string(path).unwrap().starts_with("//! For tests") {
            continue;
        }
        let (module, code) = (module_of(path, &folder), code_of(path));
        let row = rows.get(&module).unwrap_or_else(|| panic!("`{module}` is not in the table"));
        let way_up = "super::".repeat(path.strip_prefix(&folder).unwrap().iter().count());
        for used in [names_after(&code, "crate::sat::"), names_after(&code, &way_up)].concat() {
            let is_lower = rows.get(&home(&used)).is_some_and(|other| other < row);
            assert!(home(&used) == module || is_lower, "{} uses `{used}`", path.display());
            uses += 1;
        }
        // Sweeping and fraiging run cores of their own; no pass is handed the one that searches.
        let has_own_core = path.ends_with("sweep.rs") || path.ends_with("fraig/prover.rs");
        let is_pass = ["simplify", "structure"].contains(&&*module) && !has_own_core;
        assert!(!is_pass || !code.contains("Core"), "{} uses the search", path.display());
    }
    assert!(uses > 95, "the patterns have found only {uses} uses");
}

#[test]
fn every_file_is_short_and_says_what_it_is_for() {
    let is_rust = |path: &std::path::PathBuf| path.extension().is_some_and(|end| end == "rs");
    for path in files_in(&root().join("src")).into_iter().filter(is_rust) {
        let text = std::fs::read_to_string(&path).unwrap();
        assert!(text.starts_with("//! "), "{} has no opening comment", path.display());
        assert!(text.lines().count() <= MAX_LINES, "{} needs splitting", path.display());
    }
}

/// `cli/files.rs` knows every input and output, and so keeps them apart.
#[test]
fn commands_open_and_write_files_in_one_place() {
    let is_that_place = |path: &Path| path.to_string_lossy().contains("cli/files");
    for path in files_in(&root().join("src/cli")).iter().filter(|path| !is_that_place(path)) {
        let text = std::fs::read_to_string(path).unwrap();
        for call in ["Source::open", "File::create", "File::options", "fs::write", "fs::rename"] {
            assert!(!text.contains(call), "{} calls {call}", path.display());
        }
    }
}

/// Whatever the command can do, a program can: it reaches the engines only through requests.
#[test]
fn the_command_line_runs_no_engine_and_builds_no_json_by_hand() {
    let engines =
        Regex::new(r"\b(Solver|Checker|Mixed|RunSearch|query::|parallel::[a-z{]|json!)").unwrap();
    for path in files_in(&root().join("src/cli")) {
        let code = code_of(&path);
        assert_eq!(engines.find(&code).map(|found| found.as_str()), None, "{}", path.display());
    }
}
