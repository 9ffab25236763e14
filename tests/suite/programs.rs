//! Programs: the interpreter against a plain one, and each question against running all inputs.

use clausal::input::{Diagnostic, Source};
use clausal::limits::{Limits, Stop};
use clausal::programs::{Ending, Outcome, Problem, Program, Search};
use clausal::query::Count;
use fastrand::Rng;

use crate::support::{Desk, root};

const NAMES: [&str; 3] = ["x", "y", "z"];
const GIVEN: &str = "x < 4 & y <= 2";

fn try_read(text: &str) -> Result<(Program, Vec<Diagnostic>), Diagnostic> {
    Program::read(Source::new("program", text.as_bytes()))
}

fn read(text: &str) -> Program {
    try_read(text).unwrap().0
}

fn inputs() -> impl Iterator<Item = [u64; 2]> {
    (0..4).flat_map(|x| (0..3).map(move |y| [x, y]))
}

fn numbers<'a>(values: impl Iterator<Item = (&'a str, &'a Count)>) -> Vec<u64> {
    values.map(|(_, value)| value.to_u128().unwrap() as u64).collect()
}

/// The outputs, if it halts.
fn outputs(program: &Program, inputs: &[u64]) -> Option<Vec<u64>> {
    let inputs: Vec<_> = inputs.iter().map(|&value| value.into()).collect();
    let run = program.run(&inputs, 100_000, &Limits::none()).unwrap();
    (run.ending == Ending::Halts).then(|| numbers(run.outputs.iter()))
}

fn solve(problem: Result<Problem, Diagnostic>) -> Outcome {
    problem.unwrap().solve(Search::default(), &Limits::none()).unwrap()
}

type Value = Box<dyn Fn(&[u64; 3]) -> u64>;
/// False if an assertion fails.
type Effect = Box<dyn Fn(&mut [u64; 3]) -> bool>;
type Operator = (&'static str, fn(u64, u64) -> u64);

const ARITHMETIC: [Operator; 5] = [
    ("+", |a, b| a + b),
    ("-", u64::saturating_sub),
    ("*", |a, b| a * b),
    ("/", |a, b| a.checked_div(b).unwrap_or(0)),
    ("%", |a, b| a.checked_rem(b).unwrap_or(0)),
];
const COMPARISONS: [Operator; 6] = [
    ("<", |a, b| (a < b).into()),
    ("<=", |a, b| (a <= b).into()),
    ("=", |a, b| (a == b).into()),
    ("!=", |a, b| (a != b).into()),
    (">=", |a, b| (a >= b).into()),
    (">", |a, b| (a > b).into()),
];
const CONNECTIVES: [Operator; 5] = [
    ("&", |a, b| a & b),
    ("|", |a, b| a | b),
    ("^", |a, b| a ^ b),
    ("->", |a, b| (1 - a) | b),
    ("<->", |a, b| 1 ^ a ^ b),
];

fn joined(
    random: &mut Rng,
    operators: &[Operator],
    part: &dyn Fn(&mut Rng) -> (String, Value),
) -> (String, Value) {
    let ((sign, apply), (left, a), (right, b)) =
        (operators[random.usize(..operators.len())], part(random), part(random));
    (format!("({left} {sign} {right})"), Box::new(move |state| apply(a(state), b(state))))
}

fn number(random: &mut Rng, variables: usize, depth: usize) -> (String, Value) {
    match (random.u8(..4), random.usize(..variables), random.u64(..6)) {
        (0 | 1, ..) if depth > 0 => {
            joined(random, &ARITHMETIC, &|random| number(random, variables, depth - 1))
        }
        (0, _, value) => (value.to_string(), Box::new(move |_| value)),
        (_, index, _) => (NAMES[index].to_owned(), Box::new(move |state| state[index])),
    }
}

fn condition(random: &mut Rng, variables: usize) -> (String, Value) {
    let comparison =
        |random: &mut Rng| joined(random, &COMPARISONS, &|random| number(random, variables, 1));
    if random.bool() { comparison(random) } else { joined(random, &CONNECTIVES, &comparison) }
}

/// Its loops all end, and its numbers stay below 23.
fn statement(random: &mut Rng, depth: usize) -> (String, Effect) {
    let (index, kind) = (random.usize(..3), random.u8(..if depth == 0 { 7 } else { 16 }));
    if kind == 0 {
        let (text, holds) = condition(random, 3);
        return (
            format!("assert {text} | y = 0"),
            Box::new(move |state| holds(state) == 1 || state[1] == 0),
        );
    } else if kind < 7 {
        let (text, value) = number(random, 3, 2);
        let assign = move |state: &mut [u64; 3]| {
            state[index] = (value(state) + 1) % 23;
            true
        };
        return (format!("{} := ({text} + 1) % 23", NAMES[index]), Box::new(assign));
    }
    let ((first, a), (second, b), (test, holds)) =
        (statement(random, depth - 1), statement(random, depth - 1), condition(random, 3));
    match kind {
        7 | 8 => (
            format!("if {test} then begin {first} end else {second}"),
            Box::new(move |s| if holds(s) == 1 { a(s) } else { b(s) }),
        ),
        9 | 10 => (
            format!("for {} % 3 do {first}", NAMES[index]),
            Box::new(move |s| (0..s[index] % 3).all(|_| a(s))),
        ),
        11 => {
            let halve = move |state: &mut [u64; 3]| {
                state[index] =
                    if state[index] > 2 { 1 + (state[index] - 1) % 2 } else { state[index] };
                true
            };
            (format!("while {0} > 2 do {0} := {0} - 2", NAMES[index]), Box::new(halve))
        }
        _ => (format!("begin {first}\n{second}; end"), Box::new(move |state| a(state) && b(state))),
    }
}

#[test]
fn each_question_agrees_with_running_every_input() {
    let (mut random, mut found) = (Rng::with_seed(1), [0; 3]);
    for round in 0..90 {
        let [(text, effect), (other_text, other)] =
            [2, 1].map(|depth| statement(&mut random, depth));
        let program =
            |text: &str| read(&format!("while v1\ninput: x y\noutput: x y z\n{text}\nassert true"));
        let end = |effect: &Effect, [x, y]: [u64; 2]| {
            Some([x, y, 0]).and_then(|mut state| effect(&mut state).then_some(state))
        };
        let (first, (goal, holds)) = (program(&text), condition(&mut random, 3));
        inputs().for_each(|own| {
            assert_eq!(outputs(&first, &own), end(&effect, own).map(Vec::from), "{text}");
        });
        let is_example = |own: [u64; 2]| match round % 3 {
            0 => end(&effect, own).is_none(),
            1 => end(&effect, own).is_some_and(|state| holds(&state) == 1),
            _ => end(&effect, own).is_some_and(|before| {
                let mut after = before;
                other(&mut after) && after != before
            }),
        };
        let problem = match round % 3 {
            0 => Problem::safe(&first, Some(GIVEN)),
            1 => Problem::find(&first, &goal, Some(GIVEN)),
            _ => {
                Problem::equivalent(&first, &program(&format!("{text}\n{other_text}")), Some(GIVEN))
            }
        };
        match solve(problem) {
            Outcome::Found(example) => {
                assert!(is_example(numbers(example.inputs.iter()).try_into().unwrap()), "{text}");
                found[round % 3] += 1;
            }
            Outcome::Impossible(_) => assert!(!inputs().any(is_example), "{round}: {text}"),
            open => panic!("{open:?}: {text}"),
        }
    }
    assert!(found.iter().all(|count| (2..29).contains(count)), "{found:?}");
}

#[test]
fn a_proof_is_given_only_if_no_allowed_input_is_too_wide() {
    let (mut random, mut proofs, program) =
        (Rng::with_seed(2), 0, read("while v1\ninput: x y\nassert x < 16 & y < 16"));
    let mut search = Search::default();
    search.bits = 4;
    for _ in 0..250 {
        let [(a, first), (b, second), (c, third)] = [(); 3].map(|()| condition(&mut random, 2));
        let given = format!("x + y * {} < 9 & {a} | {b} & {c} & y <= 3", random.u8(..2));
        let factor = u64::from(given.starts_with("x + y * 1"));
        let holds = |s: &[u64; 3]| {
            (s[0] + s[1] * factor < 9 && first(s) == 1) || (second(s) & third(s) == 1 && s[1] <= 3)
        };
        if let Ok(Outcome::Impossible(_)) =
            Problem::safe(&program, Some(&given)).unwrap().solve(search, &Limits::none())
        {
            assert!(
                (0..40).all(|x| (0..40).all(|y| x.max(y) < 16 || !holds(&[x, y, 0]))),
                "{given}"
            );
            proofs += 1;
        }
    }
    assert!(proofs > 20, "{proofs}");
}

#[test]
fn an_overflow_is_never_taken_for_a_result() {
    let doubling =
        read("while v1\ninput: n\nx := 1\nfor n do x := 2 * x\nassert x != 0 & x != 4096");
    assert!(matches!(solve(Problem::safe(&doubling, Some("n < 12"))), Outcome::Impossible(16)));
    assert!(
        matches!(solve(Problem::safe(&doubling, None)), Outcome::Found(example) if example.line == Some(5))
    );
    let mut search = Search::default();
    search.bits = 8;
    let outcome = Problem::safe(&doubling, Some("n < 14")).unwrap().solve(search, &Limits::none());
    assert!(
        matches!(outcome, Ok(Outcome::Open { bits: Some(8), stopped: None, .. })),
        "{outcome:?}"
    );
}

#[test]
fn compiled_equations_have_the_values_of_their_evaluation() {
    let mut random = Rng::with_seed(3);
    for _ in 0..25 {
        let [base, step, case, bound] =
            [2, 3, 2, 2].map(|variables| number(&mut random, variables, 1).0);
        let (base, step) = (base.replace('x', "3"), step.replace('z', "g(x, y)"));
        let program = read(&format!(
            "recursive v1\ng(x + 1, y) = ({step} + g(x, y)) % 7\ng(0, y) = {base}\n\
             h(1, _) = 5\nh(S(S(x)), y) = {case}\nf(x, y) = g(y, h(x, 1)) + μz. {bound} - g(z, 0) * 0 - 2 * z"
        ));
        let [x, y] = [random.u64(..4), random.u64(..3)];
        let outcome = solve(Problem::find(&program, "true", Some(&format!("x = {x} & y = {y}"))));
        let found = if let Outcome::Found(example) = &outcome {
            Some(numbers(example.values.iter()))
        } else {
            None
        };
        assert!(
            found == outputs(&program, &[x, y]) && !matches!(outcome, Outcome::Open { .. }),
            "{program:?}"
        );
    }
}

#[test]
fn runs_use_unbounded_numbers_and_no_deep_stack() -> Result<(), Stop> {
    let file = |name: &str| Program::read(Source::open(root().join(name)).unwrap()).unwrap().0;
    assert_eq!(outputs(&file("tests/stored/gcd-v1.while"), &[84, 60]), Some(vec![12]));
    assert_eq!(outputs(&file("tests/stored/log-v1.rec"), &[1 << 63]), Some(vec![63]));
    assert_eq!(outputs(&file("examples/programs/ackermann.rec"), &[3, 3]), Some(vec![61]));
    assert_eq!(outputs(&file("examples/programs/multiply.rec"), &[90_000, 1]), Some(vec![90_000]));
    let run = |text: &str| read(text).run(&[3.into()], 1000, &Limits::none());
    let power = run("while v1\ninput: x\nfor 6 do x := x * x\nx := x / 3 - 1")?;
    assert_eq!(power.outputs.to_string(), "x = 1144561273430837494885949696426");
    assert_eq!(run("while v1\ninput: x\nwhile true do x := x * x").err(), Some(Stop::Size));
    for (text, ending) in [
        ("while v1\ninput: x\nwhile x > 0 do y := (y + 1) % 9", Ending::Repeats),
        ("while v1\ninput: x\nwhile x > 0 do y := y + 1", Ending::Running),
        ("while v1\ninput: x\n\nassert x = 2", Ending::Fails(4)),
        ("recursive v1\nf(0) = f(2)\nf(x + 1) = f(x)", Ending::Repeats),
        ("recursive v1\nf(x + 2) = f(x)\nf(0) = 0", Ending::Stuck),
        ("recursive v1\nf(x) = mu y. y * y = x", Ending::Running),
    ] {
        assert_eq!(run(text)?.ending, ending, "{text}");
    }
    let deep = format!(
        "while v1\ninput: x\n{}x := {}1{}",
        "if x > 0 then ".repeat(20_000),
        "(1+".repeat(20_000),
        ")".repeat(20_000)
    );
    assert_eq!(outputs(&read(&deep), &[1]), Some(vec![20_001]));
    Ok(())
}

#[test]
fn a_machine_with_counters_is_a_program() {
    let text = "machine v1\ncounters: m n\nstart: p\naccept: r\np a n=0 -> q n+3\nq b -> q n-1 m+1\nq c n=0 -> r";
    let Outcome::Found(example) = solve(Problem::find(&read(text), "m = 3", None)) else {
        panic!()
    };
    assert_eq!(example.word, Some("abbbc".into()));
    assert!(matches!(solve(Problem::find(&read(text), "m != 3", None)), Outcome::Impossible(_)));
    assert!(matches!(
        solve(Problem::safe(&read(&text.replace("n-1", "n-2")), None)),
        Outcome::Impossible(_)
    ));
    assert_eq!(
        outputs(
            &read(&text.replace("p a", "p ε").replace("q b", "q ε").replace("q c", "q ε")),
            &[]
        ),
        Some(vec![3, 0])
    );
}

#[test]
fn what_is_unclear_is_refused_or_warned_of() {
    for (text, message) in [
        ("while v2", "expected `while v1`"),
        ("while v1\nx = 1", "expected `:=`"),
        ("while v1\nx := 4 // 2", "write `/` to divide"),
        ("while v1\nx := -1", "no negative numbers"),
        ("while v1\nx := x ^ 2", "`^` is exclusive or"),
        ("while v1\nwhile x do x := 0", "a condition is needed"),
        ("while v1\nassert 0 < x < 8", "for a range"),
        ("while v1\nif true x := 1", "expected an operator"),
        ("while v1\nx := 1 end", "has no `begin`"),
        ("while v1\nbegin x := 1", "has no `end`"),
        ("while v1\nfor 3 do", "expected a statement"),
        ("while v1\ninput: x x", "listed twice"),
        ("while v1\nx := f(1)", "no function `f`"),
        ("while v1\nx := cuont", "never assigned"),
        ("while v1\nfor 3 do\n  x := 1\n  y := 2", "not part of the `for`"),
        ("recursive v1\nf(x) = y", "not on the left"),
        ("recursive v1\nf(x, x) = 1", "only once"),
        ("recursive v1\nf(2 * x) = 1", "an argument on the left"),
        ("recursive v1\nf(x) + 1 = 1", "expected an equation"),
        ("recursive v1\nf(x) = f(x, 1)", "takes 1 argument"),
        ("recursive v1\nf(x) = 1\nf(x, y) = 1", "another number"),
        ("machine v1\nstacks: s\nstart: p\naccept: p\np a -> p", "only counters"),
    ] {
        let said = try_read(text).map_or_else(|error| error, |mut read| read.1.remove(0));
        assert!(said.message().contains(message), "{text}: {said}");
    }
    let other = Problem::find(&read("recursive v1\nf(0) = 1\nf(x + 1) = f(x / 2)"), "true", None);
    assert!(other.unwrap_err().message().contains("can only be run"));
}

#[test]
fn an_exported_circuit_has_the_same_answer() {
    let desk = Desk::new();
    for (given, code) in [("d > 0", 0), ("d < 3", 1)] {
        let line = format!(
            "prog safe examples/programs/divide.while --bits 3 --given '{given}' --emit-aiger out.aig --verify"
        );
        assert_eq!(
            (desk.run(&line).code, desk.run("reach out.aig").code),
            (if code == 0 { 3 } else { 1 }, code)
        );
    }
}
