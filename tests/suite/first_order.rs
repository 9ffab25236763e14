//! First-order logic against brute force over all structures.

use clausal::limits::Limits;
use clausal::logic::first_order::{Sentence, SubstitutionError, Term};
use fastrand::Rng;

use crate::support::Desk;

/// A structure for `c`, the free `y`, `f/1`, `P/1` and `R/2`, with values for `x` and `y`.
#[derive(Clone, Copy)]
struct World {
    size: usize,
    variables: [usize; 2],
    c: usize,
    f: [usize; 2],
    p: usize,
    r: usize,
}

type Meaning<T> = Box<dyn Fn(World) -> T>;

fn term(random: &mut Rng, has_x: bool) -> (String, Meaning<usize>) {
    match random.u8(..6) {
        0 => ("c".into(), Box::new(|w| w.c)),
        1 | 2 => {
            let (text, inner) = term(random, has_x);
            (format!("f({text})"), Box::new(move |w| w.f[inner(w)]))
        }
        3 | 4 if has_x => ("x".into(), Box::new(|w| w.variables[0])),
        _ => ("y".into(), Box::new(|w| w.variables[1])),
    }
}

fn formula(random: &mut Rng, depth: usize, has_x: bool) -> (String, Meaning<bool>) {
    let ((s, a), (t, b)) = (term(random, has_x), term(random, has_x));
    let kind = random.usize(..if depth == 0 { 3 } else { 10 });
    let mut part = |has_x| formula(random, depth - 1, has_x);
    match kind {
        0 => (format!("P({s})"), Box::new(move |w| w.p >> a(w) & 1 == 1)),
        1 => (format!("R({s}, {t})"), Box::new(move |w| w.r >> (a(w) * w.size + b(w)) & 1 == 1)),
        2 => (format!("{s} != {t}"), Box::new(move |w| a(w) != b(w))),
        3..6 => {
            let ((s, a), (t, b)) = (part(has_x), part(has_x));
            let meaning = move |w| [a(w) && b(w), !a(w) || b(w), a(w) != b(w)][kind - 3];
            (format!("({s}) {} ({t})", ["&", "->", "^"][kind - 3]), Box::new(meaning))
        }
        _ => {
            let (variable, is_all) = (kind % 2, kind < 8);
            let (text, body) = part(has_x || variable == 0);
            let meaning = move |mut w: World| {
                let mut elements = 0..w.size;
                let decides = |element| {
                    w.variables[variable] = element;
                    body(w) != is_all
                };
                elements.any(decides) != is_all
            };
            (
                format!(
                    "{} {}. {text}",
                    if is_all { "forall" } else { "exists" },
                    ["x", "y"][variable]
                ),
                Box::new(meaning),
            )
        }
    }
}

fn worlds(size: usize) -> impl Iterator<Item = World> {
    let count = size.pow(4) << (size + size * size);
    (0..count).map(move |mut rest| {
        let mut digit = |base: usize| {
            let low = rest % base;
            rest /= base;
            low
        };
        let (variables, c, f) = ([0, digit(size)], digit(size), [digit(size), digit(size)]);
        World { size, variables, c, f, p: digit(1 << size), r: digit(1 << (size * size)) }
    })
}

#[test]
fn counts_and_smallest_models_agree_with_brute_force() {
    for seed in 0..250 {
        let (text, meaning) = formula(&mut Rng::with_seed(seed), 3, false);
        // The second statement says nothing, but brings in every symbol.
        let sentence =
            Sentence::parse(&format!("{text}; P(f(c)) | R(y, y) | true"), &["c"]).unwrap();
        assert_eq!(Sentence::parse(&sentence.to_string(), &["c"]).as_ref(), Ok(&sentence));
        let counts =
            [1, 2].map(|size| worlds(size).filter(|&world| meaning(world)).count() as u128);
        for size in [1, 2] {
            assert_eq!(
                sentence.count_models(size, &Limits::none()).unwrap().to_u128(),
                Some(counts[size - 1]),
                "{text}"
            );
        }
        let model = sentence.smallest_model(2, &Limits::none()).unwrap();
        assert_eq!(model.map(|model| model.size() - 1), counts.iter().position(|&count| count > 0));
    }
}

#[test]
fn the_smallest_group_that_does_not_commute_has_six_elements() {
    let desk = Desk::new();
    let witness =
        &desk.run("logic model @examples/logic/noncommutative-group.fol --json").json()["witness"];
    let [a, b] = ["a", "b"].map(|name| witness["functions"][name].as_u64().unwrap() as usize);
    assert_eq!(witness["size"], 6);
    assert_ne!(witness["functions"]["m"][a][b], witness["functions"]["m"][b][a]);
}

#[test]
fn substitution_touches_free_occurrences_only_and_refuses_capture() {
    let sentence = Sentence::parse("P(x) & (forall x. Q(x)) & ∀y R(x, y) & Q(y)", &[]).unwrap();
    let put =
        |term| sentence.substitute("x", &Term::parse(term, &["c"]).unwrap()).map(|s| s.to_string());
    assert_eq!(
        put("g(x, c)").unwrap(),
        "P(g(x, c)) & (forall x. Q(x)) & (forall y. R(g(x, c), y)) & Q(y)"
    );
    assert_eq!(put("f(y)"), Err(SubstitutionError::Capture("y".into())));
    assert_eq!(put("P(c)"), Err(SubstitutionError::Clash("P".into())));
}

#[test]
fn deep_nesting_is_safe() {
    let text = format!(
        "{}{}x{} = x",
        "exists x. ".repeat(50_000),
        "f(".repeat(50_000),
        ")".repeat(50_000)
    );
    let sentence = Sentence::parse(&text, &[]).unwrap();
    assert_eq!(sentence.to_string(), text);
    assert_eq!(sentence.smallest_model(1, &Limits::none()).unwrap().unwrap().size(), 1);
    assert!(sentence.count_models(2, &Limits::none()).is_err());
}

#[test]
fn commands() {
    insta::assert_snapshot!(Desk::new().transcript(&[
        "logic model 'a != b & q; forall x, y. (R(x, y) <-> x = a) & f(x) != x'",
        "logic model 'forall x. P(x) & !P(x)' --max-size 3 --json",
        "logic model 'forall x, y. f(x) = f(y) -> x = y' --max-size 4 --count",
        "logic symbols '(exists x. P(x, y)) & Q(f(x, c))' --constants c",
        "logic substitute 'exists y. R(x, y)' x 'f(z)'",
        "logic model 'P(x) & P(x, y)'",
        "logic model 'forall x. x'",
        "logic model 'P(x & y)'",
        "logic model 'forall i in 1..3: p[i]'",
    ]));
}

#[test]
fn signs_between_terms_are_functions_and_predicates() {
    let parse = |text: &str| Sentence::parse(text, &[]).unwrap();
    let signs = parse("forall x, y. x + y * -x - 1 > f(x % y) | x / 2 >= y + y & !(x <= y)");
    let named = r#"forall x, y. "<"(f("%"(x, y)), "-"("+"(x, "*"(y, "(-)"(x))), 1)) | "<="("+"(y, y), "/"(x, 2)) & !"<="(x, y)"#;
    assert!(signs == parse(named) && signs == parse(&signs.to_string()), "{signs}");
    let model = parse("forall x. x + 0 = x & x + 1 != x & !(x < x) & exists y. y > x")
        .smallest_model(3, &Limits::none())
        .unwrap();
    assert_eq!(model.map(|model| model.size()), Some(2));
    assert!(Sentence::parse("x + y", &[]).unwrap_err().message().contains("a formula is needed"));
}
