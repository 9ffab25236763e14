//! Patterns as JavaScript and Python read them, and look-around against a backtracking matcher.

use clausal::automata::{Regex, Word};
use clausal::limits::Limits;
use fastrand::Rng;

use crate::support::{Desk, pick, words};

enum Pattern {
    Symbol(char),
    Anchor(char),
    Both(Box<[Pattern; 2]>),
    Either(Box<[Pattern; 2]>),
    /// With `*`, `*?`, `?` or `??`.
    Repeat(Box<Pattern>, &'static str),
    /// With what follows its `(?`.
    Group(&'static str, Box<Pattern>),
}

impl Pattern {
    fn random(random: &mut Rng, depth: u32, groups: &[&'static str]) -> Self {
        let kind = random.u8(..if depth == 0 { 5 } else { 20 });
        let (symbol, anchor) = (pick(random, "ab."), pick(random, "^$"));
        let (sign, group) =
            (random.choice(["*", "*?", "?", "??"]).unwrap(), *random.choice(groups).unwrap());
        let mut inner = || Self::random(random, depth - 1, groups);
        match kind {
            0 => Self::Anchor(anchor),
            1..5 => Self::Symbol(symbol),
            5..10 => Self::Both([inner(), inner()].into()),
            10..12 => Self::Either([inner(), inner()].into()),
            // What is repeated reads something, so that no engine's rule for empty rounds matters.
            12..15 => Self::Repeat(Self::Both([Self::Symbol(symbol), inner()].into()).into(), sign),
            15 => Self::Repeat(Self::Symbol(symbol).into(), sign),
            _ => Self::Group(group, inner().into()),
        }
    }

    fn text(&self) -> String {
        match self {
            Self::Symbol(c) | Self::Anchor(c) => c.to_string(),
            Self::Both(parts) => parts[0].text() + &parts[1].text(),
            Self::Either(parts) => format!("(?:{}|{})", parts[0].text(), parts[1].text()),
            Self::Repeat(body, sign) => format!("(?:{}){sign}", body.text()),
            Self::Group(kind, body) => format!("(?{kind}{})", body.text()),
        }
    }

    /// Where a match from `at` can end, in the order in which backtracking finds that.
    fn ends(&self, word: &[u8], at: usize) -> Vec<usize> {
        let if_so = |holds: bool, end| Vec::from_iter(holds.then_some(end));
        match self {
            Self::Symbol(c) => {
                if_so(word.get(at).is_some_and(|&x| *c == '.' || *c == x.into()), at + 1)
            }
            Self::Anchor(c) => if_so(at == if *c == '^' { 0 } else { word.len() }, at),
            Self::Both(parts) => {
                parts[0].ends(word, at).into_iter().flat_map(|at| parts[1].ends(word, at)).collect()
            }
            Self::Either(parts) => parts.iter().flat_map(|part| part.ends(word, at)).collect(),
            Self::Repeat(body, sign) => {
                let go_on = |at| if sign.starts_with('*') { self.ends(word, at) } else { vec![at] };
                let mut ends: Vec<_> = body.ends(word, at).into_iter().flat_map(go_on).collect();
                ends.insert(if sign.len() == 2 { 0 } else { ends.len() }, at);
                ends
            }
            Self::Group(">", body) => body.ends(word, at).into_iter().take(1).collect(),
            Self::Group(kind, body) if kind.starts_with('<') => {
                let is_there = (0..=at).any(|from| body.ends(word, from).contains(&at));
                if_so(is_there == kind.ends_with('='), at)
            }
            Self::Group(kind, body) => if_so(body.ends(word, at).is_empty() == (*kind == "!"), at),
        }
    }
}

fn agrees_with_backtracking(groups: &[&'static str], read: fn(&str) -> Regex) {
    let (words, mut accepted) = (words("ab", 5), 0);
    for seed in 0..1500 {
        let pattern = Pattern::random(&mut Rng::with_seed(seed), 5, groups);
        let nfa = read(&pattern.text()).to_nfa(&Limits::none()).unwrap();
        for word in &words {
            let matches = pattern.ends(word.as_bytes(), 0).contains(&word.len());
            assert_eq!(nfa.accepts(&Word::from(&**word)), matches, "{} {word}", pattern.text());
            accepted += usize::from(matches);
        }
    }
    assert!(accepted > 2000);
}

#[test]
fn look_around_matches_what_backtracking_does() {
    agrees_with_backtracking(&["=", "!", "<=", "<!"], |text| Regex::everyday(text, false).unwrap());
    agrees_with_backtracking(&["=", "!", "<=", "<!"], |text| Regex::javascript(text).unwrap());
}

/// Each row is a pattern, words that it matches, and words that it does not.
fn holds(read: fn(&str) -> Regex, rows: &[(&str, &[&str], &[&str])]) {
    for (pattern, matched, unmatched) in rows {
        let nfa = read(pattern).to_nfa(&Limits::none()).unwrap();
        for word in matched.iter().chain(*unmatched) {
            assert_eq!(
                nfa.accepts(&Word::from(*word)),
                matched.contains(word),
                "{pattern} {word:?}"
            );
        }
    }
}

#[test]
fn javascript_patterns_match_as_the_standard_says() {
    holds(
        |text| Regex::javascript(text).unwrap(),
        &[
            (r"/\d\w/", &["7_"], &["٣a", "7é"]),
            (r"/\s/", &["\u{FEFF}", "\u{A0}", "\u{2028}"], &["\u{85}", "\u{1C}"]),
            ("/./", &["é"], &["\r", "\u{2029}", "😀"]),
            ("/../s", &["\r\n", "😀"], &["😀😀"]),
            ("/./u", &["😀"], &["\n"]),
            ("/😀+/", &["😀"], &["😀😀"]),
            (r"/[\uD83D][\uDE00-\uDE01]/", &["😀", "😁"], &["😂"]),
            (r"/\uD83D\uDE00+/u", &["😀😀"], &[""]),
            ("/[éks]/i", &["É", "K"], &["\u{212A}", "ſ"]),
            (r"/\w/iu", &["\u{212A}", "ſ"], &["é"]),
            (r"/\P{Lu}/iu", &["A", "a"], &[]),
            (r"/\P{Lu}/iv", &["1"], &["A", "a"]),
            (r"/[\w--[\d_]]/v", &["a"], &["1", "_", "-"]),
            (r"/[[a-f\q{xy|}]&&[d-z\q{XY}]]/iv", &["E", "xY"], &["a", ""]),
            (r"/a$\s^b/m", &["a\rb"], &["a b"]),
            (r"/\1\8\c\k{,2}]/", &["\u{1}8\\ck{,2}]"], &[]),
            (r"/\u{2}\p{L}[\d-x]/", &["uup{L}-"], &["\u{2}a1"]),
            ("/[]|[^]/", &["\n"], &["", "]|[^]"]),
            (r"/.\b./", &["aé"], &["ab"]),
            ("/(?i:a)a/", &["Aa"], &["aA"]),
        ],
    );
    holds(
        |text| Regex::javascript(text).unwrap().anywhere(),
        &[
            ("/^b|c$/", &["bx", "xc"], &["xb", "c\n"]),
            ("/b/y", &["bx"], &["xb"]),
            (r"/\uDE00/", &["a😀"], &["a"]),
        ],
    );
}

#[test]
fn what_a_dialect_lacks_is_named() {
    let desk = Desk::new();
    for (operand, code, message) in [
        (r"js:/(a)\1/", 2, "backreference"),
        (r"js:/(?<x>a)\k<x>/", 2, "backreference"),
        (r"js:/\p{RGI_Emoji}/v", 2, "property of strings"),
        (r"js:/\a/u", 2, "no escape"),
        ("js:/a/b/", 2, "the flags are"),
        ("js:/😀a**/", 2, "1:8"),
        ("js:/(?>a)/", 2, "no such group"),
        (r"py:(a)\1", 2, "backreference"),
        ("py:(a)?(?(1)b)", 2, "conditional"),
        ("py:(?<=a+)", 2, "fixed width"),
        ("py:(?:a?)*+", 2, "may be empty"),
        ("py:a(?i)", 2, "at its start"),
        (r"py:\p{L}", 2, "no escape"),
        ("py:r\"a\"", 1, "the quotes"),
        ("re:/users/[0-9]+/", 1, "outer slashes"),
        (r"re:/[\w--a]/v", 1, ""),
        (r"re:(?=a)\y(", 2, ""),
    ] {
        let run = desk.run(&format!("lang accepts '{operand}' a"));
        assert!(run.code == code && run.err.contains(message), "{operand}: {}", run.err);
    }
    assert_eq!(desk.run("lang equiv --search 'js:/b+c/' 'tb:bc' --alphabet abc").code, 0);
}

#[test]
fn atomic_groups_keep_only_the_first_match() {
    agrees_with_backtracking(&[">", ">", "=", "!"], |text| Regex::python(text, false).unwrap());
}

#[test]
fn python_patterns_match_as_its_module_does() {
    holds(
        |text| Regex::python(text, false).unwrap(),
        &[
            (r"\d\w\s", &["٣²\u{1C}"], &["1\u{301} ", "1a\u{FEFF}"]),
            (r"(?a)\w(?u:\w)", &["aé"], &["éa"]),
            (r"a$\n?\n?", &["a", "a\n"], &["a\n\n"]),
            (r"a\Z\n?", &["a"], &["a\n"]),
            (".", &["\r", "😀"], &["\n"]),
            (r"\B|\B-", &["-"], &[""]),
            ("(?i)[iß]", &["İ", "ı", "ẞ"], &["s"]),
            ("(?ai)k", &["K"], &["\u{212A}"]),
            ("(?x) a {,2} [ #] # no\n b{1, 2}", &["aa#b{1,2}"], &["a b"]),
            (r"[]a-][^]]\101\0", &["]bA\0", "-bA\0"], &["a]A\0"]),
            ("a++a|b*+c", &["bbc"], &["aa"]),
            ("a(?#no)*", &["", "aa"], &["ano"]),
        ],
    );
}
