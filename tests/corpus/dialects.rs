//! Node and Python as judges of `js:` and `py:` patterns: seeded random ones, and those of the JSON list that
//! `CLAUSAL_PATTERNS` may name, each after its prefix.

use clausal::automata::{Nfa, Regex, Symbol, Word};
use clausal::limits::Limits;
use clausal::reduce::{Question, Search};
use fastrand::Rng;
use serde_json::json;

/// Each reads a list of patterns with their words. For a pattern that it takes, it says of each word whether the
/// whole matches, and whether some part does; but of none if it backtracks for half a second.
const NODE: &str = r"
const judge = ([literal, words]) => {
  const end = literal.lastIndexOf('/'), source = literal.slice(1, end), flags = literal.slice(end + 1).replace('g', '');
  try { new RegExp(source, flags) } catch { return null }
  const whole = `(?:${source})(?![\\s\\S])`, sticky = flags.replace('y', '') + 'y';
  globalThis.run = () => words.map(word => [new RegExp(whole, sticky).test(word), new RegExp(source, flags).test(word)]);
  try { return require('vm').runInThisContext('run()', { timeout: 500 }) } catch { return [] }
};
console.log(JSON.stringify(JSON.parse(require('fs').readFileSync(0, 'utf8')).map(judge)));";
const PYTHON: &str = r"
import json, re, signal, sys
signal.signal(signal.SIGALRM, signal.default_int_handler)
def judge(source, words):
    try:
        pattern = re.compile(source)
    except re.error:
        return None
    try:
        signal.setitimer(signal.ITIMER_REAL, 0.5)
        return [[bool(pattern.fullmatch(word)), bool(pattern.search(word))] for word in words]
    except KeyboardInterrupt:
        return []
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
print(json.dumps([judge(*row) for row in json.load(sys.stdin.buffer)]))";

/// Characters on which the dialects differ.
const TRICKY: &str =
    "abkKsS09_ -.\n\r\t\u{1C}\u{85}\u{A0}\u{2028}\u{FEFF}éÉßẞſ\u{212A}İıµΜσςΣ٣²😀😁𐐀𐐨";
const ATOMS: &str = r"a b k s S é ß σ 😀 𐐀 . . \d \w \W \s \S \n \x41 \u00e9 \. [ab] [^a] [a-z] [^\W_] [\d\s] [à-ÿ] [K-S] [^\n] [😀b] - ] } { \0";
const ANCHORS: &str = r"^ $ \b \B";
const REPEATS: &str = "* + ? *? +? {2} {1,2} {2,}";

struct Dialect {
    prefix: &'static str,
    judge: [&'static str; 3],
    read: fn(&str) -> Result<Regex, clausal::input::Diagnostic>,
    /// What it has beside the common atoms and repeats, and its groups.
    atoms: &'static str,
    repeats: &'static str,
    groups: &'static str,
    flagged: fn(&str, &mut Rng) -> String,
}

const DIALECTS: [Dialect; 2] = [
    Dialect {
        prefix: "js:",
        judge: ["node", "-e", NODE],
        read: Regex::javascript,
        atoms: r"\uD83D \uDE00 [\uD800-\uDBFF] \u{1F600} \p{L} \cJ [^] [] \8 [\w--\d] [[a-s]&&[k-z]] [\q{ab|k}b]",
        repeats: "",
        groups: "( (?: (?= (?! (?<= (?<!",
        flagged: |body, random| {
            // Node 20 departs from the standard under `v` together with `i`, and on `[^]` under `v`.
            let flags = [
                "",
                "",
                "i",
                "m",
                "s",
                "y",
                "u",
                "iu",
                "msu",
                if body.contains("[^") { "u" } else { "v" },
            ];
            format!("/{body}/{}", random.choice(flags).unwrap())
        },
    },
    Dialect {
        prefix: "py:",
        judge: ["python3", "-c", PYTHON],
        read: |pattern| Regex::python(pattern, false),
        atoms: r"\A \Z \U0001F600 []a] \101 (?#x)",
        repeats: "{,2} ++ ?+",
        groups: "(?: (?: (?= (?! (?<= (?<! (?> (?i: (?-i: (?s:",
        flagged: |body, random| {
            random
                .choice(["", "", "(?i)", "(?m)", "(?s)", "(?a)", "(?ai)", "(?x)"])
                .unwrap()
                .to_owned()
                + body
        },
    },
];

fn one_of(random: &mut Rng, lists: &[&'static str]) -> &'static str {
    random
        .choice(lists.iter().flat_map(|list| list.split_whitespace()).collect::<Vec<_>>())
        .unwrap()
}

fn random_pattern(random: &mut Rng, dialect: &Dialect, depth: u32) -> String {
    let piece = |random: &mut Rng| {
        let atom = match random.u8(..10) {
            0 => return one_of(random, &[ANCHORS]).to_owned(),
            1..4 if depth > 0 => format!(
                "{}{})",
                one_of(random, &[dialect.groups]),
                random_pattern(random, dialect, depth - 1)
            ),
            4 => one_of(random, &[dialect.atoms]).to_owned(),
            _ => one_of(random, &[ATOMS]).to_owned(),
        };
        if random.u8(..3) == 0 { atom + one_of(random, &[REPEATS, dialect.repeats]) } else { atom }
    };
    let alternatives = (0..random.usize(1..3))
        .map(|_| (0..random.usize(1..4)).map(|_| piece(random)).collect::<String>());
    alternatives.collect::<Vec<_>>().join("|")
}

/// The witnesses of two questions, walks through the automaton, and each of those with one character changed.
fn words(nfa: &Nfa, random: &mut Rng) -> Vec<String> {
    let witness = |question: Question| {
        question.decide(&[nfa], Search::default(), &Limits::none().ticks(1 << 24)).ok()?.witness
    };
    let mut words: Vec<_> = [Question::Empty, Question::Universal]
        .into_iter()
        .filter_map(witness)
        .map(|word| word.to_string())
        .collect();
    let (tricky, mut edges): (Vec<_>, _) =
        (TRICKY.chars().collect(), vec![Vec::new(); nfa.state_count()]);
    nfa.edges().for_each(|(from, label, to)| edges[from].push((label.unwrap(), to)));
    for _ in 0..12 {
        let (mut word, mut state) = (String::new(), nfa.starts().next());
        while let Some(&(class, to)) =
            state.and_then(|state| random.choice(&edges[state])).filter(|_| word.len() < 70)
        {
            let members =
                tricky.iter().map(|&c| Symbol::Char(c)).filter(|symbol| class.contains(symbol));
            word += &random
                .choice(members.chain(class.symbols().take(12)).collect::<Vec<_>>())
                .unwrap()
                .to_string();
            state =
                Some(to).filter(|&to| !nfa.is_accepting(to) || word.len() < 12 && random.bool());
        }
        words.push(word);
    }
    for index in (0..words.len()).flat_map(|index| [index; 3]) {
        let mut characters: Vec<_> = words[index].chars().collect();
        let place = random.usize(..=characters.len());
        let end = characters.len().min(place + random.usize(..2));
        characters
            .splice(place..end, random.choice(&tricky).copied().filter(|_| random.u8(..4) > 0));
        words.push(characters.into_iter().collect());
    }
    words
}

#[test]
#[ignore = "needs Node and Python"]
fn node_and_python_agree_on_every_word() {
    let listed: Vec<String> = std::env::var_os("CLAUSAL_PATTERNS").map_or_else(Vec::new, |path| {
        serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap()
    });
    let mut faults = Vec::new();
    for dialect in &DIALECTS {
        let random = &mut Rng::with_seed(0);
        let generated: Vec<_> = (0..1200)
            .map(|_| (dialect.flagged)(&random_pattern(random, dialect, 2), random))
            .collect();
        let own = listed.iter().filter_map(|pattern| pattern.strip_prefix(dialect.prefix));
        let build = |regex: Regex| {
            [regex.clone(), regex.anywhere()].map(|regex| regex.to_nfa(&Limits::none()))
        };
        let mut rows = Vec::new();
        for pattern in generated.iter().map(String::as_str).chain(own) {
            let automata = (dialect.read)(pattern).map(build);
            let words =
                if let Ok([Ok(whole), _]) = &automata { words(whole, random) } else { Vec::new() };
            rows.push((pattern, words, automata));
        }
        let input = json!(rows.iter().map(|row| (row.0, &row.1)).collect::<Vec<_>>()).to_string();
        let output = assert_cmd::Command::new(dialect.judge[0])
            .args(&dialect.judge[1..])
            .write_stdin(input)
            .unwrap();
        let verdicts: Vec<Option<Vec<[bool; 2]>>> = serde_json::from_slice(&output.stdout).unwrap();
        let (mut judged, mut refused, mut slow) = (0, 0, 0);
        for ((pattern, words, automata), verdicts) in rows.iter().zip(verdicts) {
            match (automata, verdicts) {
                (Ok([Ok(whole), Ok(part)]), Some(verdicts)) => {
                    let own = |word: &str| [whole, part].map(|nfa| nfa.accepts(&Word::from(word)));
                    (judged, slow) =
                        (judged + verdicts.len(), slow + usize::from(verdicts.is_empty()));
                    let wrong =
                        words.iter().zip(verdicts).find(|(word, verdict)| own(word) != *verdict);
                    faults.extend(
                        wrong.map(|(word, verdict)| {
                            format!("{pattern} on {word:?}: not {verdict:?}")
                        }),
                    );
                }
                (Err(error), Some(_))
                    if ["backreference", "may be empty"]
                        .iter()
                        .any(|why| error.message().contains(why)) =>
                {
                    refused += 1;
                    println!("refused: {pattern:.80}: {}", error.message());
                }
                (Err(_), None) => {}
                (Err(error), Some(_)) => faults.push(format!("{pattern}: {}", error.message())),
                (Ok(_), None) => faults.push(format!("{pattern} is read, but is malformed")),
                (Ok(_), Some(_)) => faults.push(format!("{pattern} is too large")),
            }
        }
        println!(
            "{} {} patterns, {refused} refused, {slow} too slow to judge, {judged} words",
            dialect.prefix,
            rows.len()
        );
        assert!(judged > 20_000 && slow < 30);
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}
