//! Lambda terms and combinators: each step against substitution by names, and the reader.

use clausal::input::Source;
use clausal::limits::{Limits, Stop};
use clausal::terms::{Definitions, Ending, Strategy, Term};
use fastrand::Rng;

use crate::support::{Desk, pick, root};

fn term(text: &str) -> Term {
    Definitions::default().term(text).unwrap().0
}

#[derive(Clone)]
enum Plain {
    Name(String),
    Lambda(String, Box<Plain>),
    Apply(Box<Plain>, Box<Plain>),
}

fn apply(function: &Plain, argument: &Plain) -> Plain {
    Plain::Apply(Box::new(function.clone()), Box::new(argument.clone()))
}

impl Plain {
    fn random(random: &mut Rng, size: usize, names: &str) -> Self {
        if size == 0 {
            return Self::Name(pick(random, names).to_string());
        } else if random.u8(..5) < 2 {
            return Self::Lambda(
                pick(random, "xyz").to_string(),
                Box::new(Self::random(random, size - 1, names)),
            );
        }
        let left = random.usize(..size);
        apply(&Self::random(random, left, names), &Self::random(random, size - 1 - left, names))
    }

    fn text(&self) -> String {
        match self {
            Self::Name(name) => name.clone(),
            Self::Lambda(name, body) => format!("(\\{name}.{})", body.text()),
            Self::Apply(function, argument) => format!("({} {})", function.text(), argument.text()),
        }
    }

    /// Every binder on the way gets a new name.
    fn with(&self, name: &str, value: &Self, fresh: &mut usize) -> Self {
        match self {
            Self::Name(own) => if own == name { value } else { self }.clone(),
            Self::Lambda(own, body) => {
                *fresh += 1;
                let new = format!("v{fresh}");
                let body = body.with(own, &Self::Name(new.clone()), fresh).with(name, value, fresh);
                Self::Lambda(new, Box::new(body))
            }
            Self::Apply(function, argument) => {
                apply(&function.with(name, value, fresh), &argument.with(name, value, fresh))
            }
        }
    }

    fn contracted(&self, fresh: &mut usize) -> Option<Self> {
        let (mut head, mut arguments) = (self, Vec::new());
        while let Self::Apply(function, argument) = head {
            arguments.insert(0, &**argument);
            head = function;
        }
        match (head, &arguments[..]) {
            (Self::Lambda(name, body), [argument]) => Some(body.with(name, argument, fresh)),
            (Self::Name(name), [x]) if name == "I" => Some((*x).clone()),
            (Self::Name(name), [x, _]) if name == "K" => Some((*x).clone()),
            (Self::Name(name), [x, y, z]) if name == "S" => Some(apply(&apply(x, z), &apply(y, z))),
            _ => None,
        }
    }

    fn step(&self, strategy: Strategy, fresh: &mut usize) -> Option<Self> {
        let outer = (strategy == Strategy::Normal).then(|| self.contracted(fresh)).flatten();
        let inner = |fresh: &mut usize| match self {
            Self::Name(_) => None,
            Self::Lambda(name, body) => {
                Some(Self::Lambda(name.clone(), Box::new(body.step(strategy, fresh)?)))
            }
            Self::Apply(function, argument) => match function.step(strategy, fresh) {
                Some(function) => Some(apply(&function, argument)),
                None => Some(apply(function, &argument.step(strategy, fresh)?)),
            },
        };
        outer.or_else(|| inner(fresh)).or_else(|| self.contracted(fresh))
    }
}

#[test]
fn both_strategies_take_the_steps_of_plain_substitution() -> Result<(), Stop> {
    const STEPS: u64 = 8;
    let (mut random, mut long) = (Rng::with_seed(1), 0);
    for round in 0..1200 {
        let strategy = [Strategy::Normal, Strategy::Applicative][round % 2];
        let mut plain = Plain::random(&mut random, 6 + round % 9, "xxxyyzSKI");
        let (start, mut earlier) = (term(&plain.text()), Vec::new());
        assert_eq!(term(&start.to_string()), start, "{start}");
        let reduction = start.reduce(strategy, STEPS, &Limits::none())?;
        let fresh = &mut 0;
        for _ in 0..reduction.steps {
            earlier.push(term(&plain.text()));
            plain = plain.step(strategy, fresh).unwrap();
        }
        assert_eq!(term(&reduction.term.to_string()), term(&plain.text()), "{start}");
        assert_eq!(
            reduction.ending == Ending::Normal,
            plain.step(strategy, fresh).is_none(),
            "{start}"
        );
        assert!(reduction.ending != Ending::Recurs || earlier.contains(&reduction.term), "{start}");
        long += usize::from(reduction.steps > 3);
    }
    assert!(long > 100, "{long}");
    Ok(())
}

#[test]
fn combinators_do_with_arguments_what_the_abstractions_did() -> Result<(), Stop> {
    let (mut random, limits, mut compared) = (Rng::with_seed(2), &Limits::none(), 0);
    let normal = |term: &Term| {
        // With enough arguments, all that is left is what the term does with them.
        let applied = Definitions::default().term(&format!("({term}) a b c d e f")).unwrap().0;
        Some(applied.reduce(Strategy::Normal, 2000, limits).unwrap())
            .filter(|end| end.ending == Ending::Normal)
    };
    for _ in 0..400 {
        let start = term(&Plain::random(&mut random, 7, "xxyyz").text());
        let combinators = start.to_combinators(limits)?;
        let back = combinators.to_lambda(limits)?;
        assert!(
            !combinators.to_string().contains('λ') && !back.to_string().contains(['S', 'K', 'I'])
        );
        if let Some(end) = normal(&start).filter(|end| !end.term.to_string().contains('λ')) {
            assert_eq!(
                [&combinators, &back].map(|own| normal(own).unwrap().term),
                [end.term.clone(), end.term],
                "{start}"
            );
            compared += 1;
        }
    }
    assert!(compared > 100, "{compared}");
    Ok(())
}

#[test]
fn long_reductions_and_deep_terms_take_no_deep_stack() -> Result<(), Stop> {
    let limits = &Limits::none();
    let power = term("17 2").reduce(Strategy::Normal, u64::MAX, limits)?.term;
    assert_eq!((power.as_number(), term(&power.to_string())), (Some(1 << 17), term("131072")));
    let deep = term(&format!("{}y{}", "(\\x.".repeat(50_000), ")".repeat(50_000)));
    assert_eq!(deep.to_combinators(limits)?.size(), 100_001);
    // The cycle starts after the heap has first been tidied.
    let late =
        term("40000 I (\\x. I x x) (\\x. I x x)").reduce(Strategy::Normal, u64::MAX, limits)?;
    assert_eq!(late.ending, Ending::Recurs);
    assert_eq!(
        term("9 9 9").reduce(Strategy::Applicative, u64::MAX, &Limits::none().states(1000)).err(),
        Some(Stop::Size)
    );
    Ok(())
}

#[test]
fn terms_are_read_as_books_and_benchmarks_write_them() {
    let mut definitions = Definitions::default();
    assert_eq!(
        definitions.read(Source::open(root().join("tests/stored/pairs-v1.lam")).unwrap()),
        Ok(Vec::new())
    );
    for (text, printed, warning) in [
        ("λx.xx", "λx. x x", ""),
        ("SKK", "S K K", ""),
        ("λxλy.(x)(y)", "λx y. x y", ""),
        ("\\acc -> acc x1x2", "λacc. acc x1 x2", ""),
        ("swap", "λp. p λa b. (λa b p. p a b) b a", ""),
        ("let a = y;\n b = a\nin b a", "(λa. (λb. b a) a) y", ""),
        ("λfx.f(fx)", "λf x. f (f x)", "is read as `λf x`"),
        ("λxy.xy", "λxy. xy", "read as one variable"),
        ("swop", "s w o p", "neither bound nor defined"),
    ] {
        let (term, warnings) = definitions.term(text).unwrap();
        assert_eq!(
            (&*term.to_string(), warnings.len()),
            (printed, usize::from(!warning.is_empty()))
        );
        assert!(warnings.iter().all(|own| own.message().contains(warning)), "{text}");
    }
    for (text, message) in [
        ("", "expected a term"),
        ("(x", "never closed"),
        ("x)", "expected the end"),
        ("λ.x", "the name of a variable"),
        ("λx (x)", "a dot"),
        ("x + y", "`+` has no meaning"),
        ("lambda x. x", "an abstraction is written"),
        ("\\x.x\n\\y.y", "a second term"),
        ("let a = x", "`;` or `in`"),
        ("let go = \\x. go x in go", "fixed-point"),
        ("99999999999", "a numeral of up to"),
        ("lambda v1\nodd = even\neven = I", "not yet defined"),
    ] {
        let error = definitions.term(text).unwrap_err();
        assert!(error.message().contains(message) && error.line().is_some(), "{text}: {error}");
    }
}

#[test]
fn the_command_answers_with_the_usual_codes() {
    let desk = Desk::new();
    desk.write("two.lam", "(λn f x. f (n f x)) 1");
    for (line, code, said) in [
        ("reduce @two.lam --as number", 0, "2\n"),
        ("reduce two.lam --as number", 0, "2\n"),
        ("reduce 'fib 10' --with examples/terms/arithmetic.lam --as number", 0, "55\n"),
        ("reduce 'K I' --as boolean", 0, "false\n"),
        ("reduce '(λx y. x y) y'", 0, "λy'. y y'\n"),
        ("reduce 'K x ((λx.xx)(λx.xx))' --strategy applicative", 1, "never ends"),
        ("reduce '(λx.xxx)(λx.xxx)' --steps 50", 3, "within 50 steps"),
        ("reduce K --as number", 2, ""),
        ("equiv '(λx y. x y) y' 'λy. y y'", 1, "they reduce to"),
        ("equiv '2 2' 4", 0, "both reduce"),
        ("convert 'λx y. y x' --to ski", 0, "S (K (S I)) K\n"),
    ] {
        let run = desk.run(&format!("term {line}"));
        assert!(run.code == code && run.out.contains(said), "{line}: {}{}", run.out, run.err);
    }
}
