//! OPB and WBO files with products, names and `max:`, against an evaluator of the test's own.

use clausal::input::Source;
use clausal::query::maxsat::opb;
use fastrand::Rng;

use crate::support::Desk;

const VARS: usize = 6;
const NAMINGS: [[&str; VARS]; 4] = [
    ["x1", "x2", "x3", "x4", "x5", "x6"],
    ["x0", "x1", "x2", "x3", "x4", "x5"],
    ["cat", "p", "h", "at[1,-2]", "max", "_y.3"],
    ["a", "A", "e", "x", "x_1", "o"],
];

/// Each term is a coefficient and its factors, a factor being a variable and the value that it needs.
struct Sum(Vec<(i64, Vec<(usize, bool)>)>);

impl Sum {
    fn random(random: &mut Rng) -> Self {
        let term = |random: &mut Rng| {
            let len = random.usize(1..4).min(random.usize(1..4));
            (random.i64(-5..6), (0..len).map(|_| (random.usize(..VARS), random.bool())).collect())
        };
        Self((0..random.usize(1..6)).map(|_| term(random)).collect())
    }

    fn value(&self, row: u32) -> i64 {
        let is_met = |factors: &[(usize, bool)]| {
            factors.iter().all(|&(var, is)| (row >> var & 1 == 1) == is)
        };
        self.0.iter().filter(|term| is_met(&term.1)).map(|term| term.0).sum()
    }

    fn text(&self, names: &[&str], joint: &str) -> String {
        let factor =
            |&(var, is): &(usize, bool)| format!("{}{}", if is { "" } else { "~" }, names[var]);
        let term = |(coefficient, factors): &(i64, Vec<_>)| {
            format!(
                "{coefficient:+} {}",
                factors.iter().map(factor).collect::<Vec<_>>().join(joint)
            )
        };
        self.0.iter().map(term).collect::<Vec<_>>().join(" ")
    }
}

/// A hard constraint has no weight.
struct Constraint {
    weight: Option<i64>,
    sum: Sum,
    relation: &'static str,
    bound: i64,
}

impl Constraint {
    fn holds(&self, row: u32) -> bool {
        let value = self.sum.value(row);
        match self.relation {
            ">=" => value >= self.bound,
            "<=" => value <= self.bound,
            _ => value == self.bound,
        }
    }
}

#[test]
fn optima_and_their_solutions_agree_with_brute_force() {
    let (desk, mut solved) = (Desk::new(), 0);
    for seed in 0..240 {
        let random = &mut Rng::with_seed(seed);
        let (names, joint) =
            (random.choice(&NAMINGS).unwrap(), random.choice([" ", "*", " * "]).unwrap());
        let (kind, objective, top) =
            (["min", "max", "soft"][seed as usize % 3], Sum::random(random), random.i64(1..25));
        let constraints: Vec<_> = (0..if kind == "soft" { 7 } else { 2 })
            .map(|index| Constraint {
                weight: (kind == "soft" && index > 0).then(|| random.i64(1..8)),
                sum: Sum::random(random),
                relation: random.choice([">=", ">=", "<=", "<=", "="]).unwrap(),
                bound: random.i64(-2..3),
            })
            .collect();
        let head = if kind == "soft" { top.to_string() } else { objective.text(names, joint) };
        let mut lines = vec![format!("{kind}: {head} ;")];
        for Constraint { weight, sum, relation, bound } in &constraints {
            let weight = weight.map(|weight| format!("[{weight}] ")).unwrap_or_default();
            lines.push(format!("{weight}{} {relation} {bound} ;", sum.text(names, joint)));
        }
        let value = |row: u32| {
            let broken = constraints.iter().filter(|constraint| !constraint.holds(row));
            let penalty = broken.map(|constraint| constraint.weight).sum::<Option<i64>>()?;
            if kind == "soft" {
                (penalty < top).then_some(penalty)
            } else {
                Some(objective.value(row))
            }
        };
        let values = (0..1 << VARS).filter_map(value);
        let best = if kind == "max" { values.max() } else { values.min() };

        let run = desk.write("f", lines.join("\n")).run("f --quiet --verify");
        assert_eq!((run.code, &*run.err), (if best.is_some() { 30 } else { 20 }, ""), "{seed}");
        let Some(best) = best else { continue };
        let words =
            run.out.lines().filter(|line| line.starts_with('v')).flat_map(|l| l.split(' ').skip(1));
        let place = |word: &str| {
            names.iter().position(|name| *name == word.trim_start_matches('-')).unwrap()
        };
        let row = words.map(|word| u32::from(!word.starts_with('-')) << place(word)).sum();
        assert_eq!(value(row), Some(best), "{seed}");
        assert!(run.out.contains(&format!("o {best}\nc verified")), "{seed}");
        assert_eq!(desk.write("out", run.out).run("check f out --json").json()["cost"], best);
        solved += 1;
    }
    assert!(solved > 120);
}

#[test]
fn what_is_not_plainly_a_constraint_is_refused() {
    let texts = [
        "Knapsack\n+1 a >= 1 ;",
        "Exercise 3\na + b >= 1 ;",
        "c a comment as in DIMACS\n+1 x1 >= 1 ;",
        "+1 x1 * the first term\n+1 x2 >= 1 ;",
        "+1 x1 and x2 >= 1 ;",
        "+1 x1x2 >= 1 ;",
        "+1 x1^2 >= 1 ;",
        "+1e3 x1 >= 1 ;",
        "+1/2 x1 >= 1 ;",
        "+1 x1 +3 >= 1 ;",
        "+1 x1 >= x2 ;",
        "+1 x1 != 1 ;",
        "+1 x1 * >= 1 ;",
        "+1 a[1 >= 1 ;",
        "obj: +1 x1 ;",
        "minimize +1 x1 ;",
        "min: +1 x1 ;\n[2] +1 x1 >= 1 ;",
        "[-2] +1 x1 >= 1 ;",
    ];
    for text in texts {
        let error = opb::read(Source::new("f", text.as_bytes())).expect_err(text);
        assert!(error.line().is_some(), "{text}");
    }
}

#[test]
fn a_file_always_gives_the_same_clauses() {
    let terms: Vec<_> = (1..=20).map(|var| format!("+{} x{var}", 2 + var % 3)).collect();
    let (desk, text) = (Desk::new(), format!("{} >= 25 ;", terms.join(" ")));
    let [first, second] = [(); 2].map(|()| desk.pipe("-qn - --emit-cnf -", text.clone()).out);
    assert!(first == second && first.lines().count() > 100);
}
