//! What a release promises: help for every command, and that stored files keep opening.

use crate::support::{Desk, files_in, root};

/// The commands that a help page lists.
fn subcommands(help: &str) -> Vec<&str> {
    let list =
        help.split("Commands:\n").nth(1).unwrap_or("").lines().take_while(|line| !line.is_empty());
    let names = list
        .filter(|line| !line.starts_with("   "))
        .filter_map(|line| line.split_whitespace().next());
    names.filter(|&name| name != "help").collect()
}

#[test]
fn every_command_has_an_example_a_manual_page_and_completion() {
    let (desk, mut pending, mut count) = (Desk::new(), vec![String::new()], 0);
    assert_eq!(desk.run("man pages").code, 0);
    let script = desk.run("completions bash").out;
    while let Some(command) = pending.pop() {
        let help = desk.run(&format!("{command} --help")).out;
        assert!(help.contains("Example:\n  clausal "), "{command}");
        assert!(
            desk.path(&format!("pages/clausal{}.1", command.replace(' ', "-"))).exists(),
            "{command}"
        );
        let brief = desk.run(&format!("{command} -h")).out;
        let is_bare = |line: &&str| line.starts_with("  <") && !line.trim().contains(' ');
        assert_eq!(brief.lines().find(is_bare), None, "an operand of{command} is not explained");
        assert!(script.contains(command.rsplit(' ').next().unwrap()));
        pending.extend(subcommands(&help).iter().map(|name| format!("{command} {name}")));
        count += 1;
    }
    assert!(count > 40);
}

#[test]
fn an_option_that_one_command_has_is_spelt_alike_in_the_others() {
    let desk = Desk::new();
    for line in ["count cnf-samples/party.cnf", "logic count 'a | b'", "encode queens 4"] {
        let [list, all] = ["--list", "--all"].map(|option| desk.run(&format!("{line} {option}")));
        assert!(list.code == 0 && list.out.lines().count() > 2 && list.out == all.out, "{line}");
    }
    assert!(desk.run("logic model 'a != a' --bound 2").out.contains("size 2 or less"));
}

#[test]
fn one_of_a_thing_is_singular() {
    let desk = Desk::new();
    let lesson = "lessons = [{ name = 'Art', teachers = ['T'], length = 1 }]";
    let teacher = "teachers = [{ name = 'T', unavailable = ['1'] }]";
    desk.write(
        "busy.toml",
        format!("version = 1\ndays = ['Mon']\nperiods = 1\n{lesson}\n{teacher}"),
    );
    let plural =
        regex::Regex::new(r"\b1 (period|step|symbol|state|tile|time)s|\b1 of \d+ are").unwrap();
    for line in [
        "schedule busy.toml",
        "tm find examples/machines/lock.tm --bound 1 --steps 1",
        "tm run examples/machines/increment.tm 1 --steps 1",
        "lang pcp a/b --bound 1",
        "lang min-nfa 'tb:a*'",
        "lang grade tb:a tb:a tb:b",
    ] {
        let out = desk.run(line).out;
        assert!(out.contains("1 ") && !plural.is_match(&out), "{line}: {out}");
    }
}

/// `cargo install --git` refuses a repository in which it sees two packages with binaries.
#[test]
fn only_the_root_shows_a_manifest() {
    let files =
        ["benches", "docs", "examples", "src", "tests"].map(|name| files_in(&root().join(name)));
    for path in files.iter().flatten().filter(|path| path.ends_with("Cargo.toml")) {
        let mut parts = path.strip_prefix(root()).unwrap().iter();
        assert!(parts.any(|part| part.as_encoded_bytes()[0] == b'.'), "{}", path.display());
    }
}

/// `tests/stored` has a file of each version of each format of ours. They are never changed.
#[test]
fn stored_files_open_and_mean_what_they_did() {
    let (desk, stored) = (Desk::new(), files_in(&root().join("tests/stored")));
    for path in &stored {
        desk.write(path.file_name().unwrap().to_str().unwrap(), std::fs::read(path).unwrap());
    }
    let uses = [
        ("lang equiv even-v1.fa 'tb:(1 + 01*0)*'", 0),
        ("lang equiv even-v1.json even-v1.fa", 0),
        ("lang check certificate-v1.json even-v1.fa 'tb:(1 + 01*0)*'", 0),
        ("lang equiv both-v1.afa 're:c*(a[ac]*b|b[bc]*a)[abc]*'", 0),
        ("lang equiv second-last-v1.2fa 're:[ab]*a[ab]'", 0),
        ("lang accepts palindromes-v1.pda abba", 0),
        ("lang accepts palindromes-v1.tm aba", 0),
        ("lang accepts palindromes-v1.tm ab", 1),
        ("lang equiv edges-v1.mealy edges-v1.moore", 0),
        ("lang subset mirror-v1.post mirror-v1.machine --bound 4", 3),
        ("lang accepts lists-v1.tree 'cons(s(zero),cons(zero,nil))'", 0),
        ("prog run gcd-v1.while 84 60", 0),
        ("prog find log-v1.rec --where 'log = 3'", 0),
        ("term equiv 'swap (pair x y)' 'pair y x' --with pairs-v1.lam", 0),
        ("reach examples/circuits/arbiter.aag --check arbiter-v1.invariant", 0),
        ("lang grade assignment-v1.toml examples/homework/class", 1),
        ("lang ambiguous sums-v1.cfg", 0),
        ("logic check contraposition-v1.proof", 0),
        ("logic sat @menu-v1.logic", 1),
        ("schedule school-v1.toml --check timetable-v1.json", 0),
        ("schedule school-v1.xlsx --check timetable-v1.csv", 0),
        ("schedule fortnight-v1.toml --check fortnight-v1.csv", 0),
        ("solve pigeons.cnf --cubes --journal job-v1.journal", 20),
    ];
    for (line, code) in uses {
        let run = desk.run(line);
        assert_eq!((run.code, &run.err[..]), (code, ""), "{line}");
    }
    let is_used = |name: &str| uses.iter().any(|(line, _)| line.contains(name));
    assert!(stored.iter().all(|path| is_used(path.file_name().unwrap().to_str().unwrap())));
}

/// Programs are written against these. A release may add to the snapshot, and change nothing in it.
#[test]
#[ignore = "reads the output of `cargo doc`; .ci/run builds that and runs this"]
fn the_public_interface_is_the_recorded_one() {
    let folder = root()
        .join(std::env::var_os("CARGO_TARGET_DIR").unwrap_or("target".into()))
        .join("doc/clausal");
    let declaration = r#"(?s)<pre class="rust item-decl">(.*?)</pre>|<h[34] class="code-header">((?:pub |impl).*?)</h[34]>"#;
    let borrowed = r#"(?s)<h2 id="deref-methods.*?<h2 id="trait-implementations"#;
    let [declaration, borrowed, tag] = [declaration, borrowed, r"<summary.*?</summary>|<[^>]*>"]
        .map(|pattern| regex::Regex::new(pattern).unwrap());
    let mut items = Vec::new();
    for path in
        files_in(&folder).iter().filter(|path| path.extension().is_some_and(|end| end == "html"))
    {
        let page = std::fs::read_to_string(path).unwrap();
        let own = page.split("<h2 id=\"synthetic-implementations").next().unwrap();
        for found in declaration.captures_iter(&borrowed.replace(own, "")) {
            let text = tag.replace_all(found.get(1).or(found.get(2)).unwrap().as_str(), "");
            let text = text
                .split_whitespace()
                .collect::<Vec<_>>()
                .join(" ")
                .replace("( ", "(")
                .replace(", )", ")");
            let name = path.strip_prefix(&folder).unwrap().with_extension("");
            items.push(format!(
                "{}: {}",
                name.display(),
                text.replace("&lt;", "<").replace("&gt;", ">").replace("&amp;", "&")
            ));
        }
    }
    items.sort();
    items.dedup();
    insta::assert_snapshot!(items.join("\n"));
}
