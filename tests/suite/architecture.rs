//! Holds the code to the table of modules in `docs/architecture.md`.

use std::collections::BTreeMap;

use crate::support::{files_in, root};

const MAX_LINES: usize = 600;

/// Each module's row.
fn rows() -> BTreeMap<String, u32> {
    let page = std::fs::read_to_string(root().join("docs/architecture.md")).unwrap();
    let entry = |line: &str| {
        let mut cells = line.split('|').skip(1).map(str::trim);
        let row = cells.next()?.parse().ok()?;
        Some((cells.next()?.trim_matches('`').to_owned(), row))
    };
    page.lines().filter_map(entry).chain([("util".to_owned(), 0)]).collect()
}

#[test]
fn a_module_uses_only_modules_of_lower_rows() {
    let (rows, source) = (rows(), root().join("src"));
    for path in files_in(&source) {
        let top = path.strip_prefix(&source).unwrap().iter().next().unwrap();
        let module = top.to_str().unwrap().trim_end_matches(".rs");
        if ["lib", "main"].contains(&module) {
            continue;
        }
        let row = rows.get(module).unwrap_or_else(|| panic!("`{module}` is not in the table"));
        let text = std::fs::read_to_string(&path).unwrap();
        let shipped = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
        let code: String = shipped.lines().filter(|line| !line.trim().starts_with("//")).collect();
        for rest in code.split("crate::").skip(1) {
            let used = rest.split(|c: char| !c.is_alphanumeric()).next().unwrap();
            let is_lower = rows.get(used).is_some_and(|other| other < row);
            assert!(used == module || is_lower, "{} uses `{used}`", path.display());
        }
    }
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
    let is_that_place = |path: &std::path::Path| path.to_string_lossy().contains("cli/files");
    for path in files_in(&root().join("src/cli")).iter().filter(|path| !is_that_place(path)) {
        let text = std::fs::read_to_string(path).unwrap();
        for call in ["Source::open", "File::create", "File::options", "fs::write", "fs::rename"] {
            assert!(!text.contains(call), "{} calls {call}", path.display());
        }
    }
}
