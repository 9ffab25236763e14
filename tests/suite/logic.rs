//! The formula language and every transformation, held to truth tables.

use clausal::cnf::Lit;
use clausal::input::Source;
use clausal::limits::Limits;
use clausal::logic::{Form, Formula, Logic};
use clausal::query;
use clausal::sat::{Answer, Solver};
use fastrand::Rng;

use crate::support::Desk;

pub const NAMES: [&str; 5] = ["a", "b", "c[1,-2]", "or", "é e"];

/// A formula with much sharing, and its truth table computed on the side: bit r is row r.
pub fn random_formula<'a>(logic: &'a Logic, random: &mut Rng, size: usize) -> (Formula<'a>, u32) {
    let column = |place: usize| {
        (0..32).filter(|row| row >> (4 - place) & 1 == 1).map(|row| 1 << row).sum::<u32>()
    };
    let mut pool: Vec<_> = (0..5).map(|place| (logic.var(NAMES[place]), column(place))).collect();
    for _ in 0..size {
        let pick =
            |random: &mut Rng| pool[random.usize(..pool.len()).max(random.usize(..pool.len()))];
        let ((a, x), (b, y)) = (pick(random), pick(random));
        let operands: Vec<_> = (0..random.usize(..6)).map(|_| pick(random)).collect();
        let (limit, formulas) = (random.usize(..5), operands.iter().map(|operand| operand.0));
        let rows = |holds: fn(&usize, &usize) -> bool| {
            let count =
                |row: &u32| operands.iter().filter(|operand| operand.1 >> row & 1 == 1).count();
            (0..32).filter(|row| holds(&count(row), &limit)).map(|row| 1 << row).sum()
        };
        let next = match random.u8(..20) {
            0..4 => (!a, !x),
            4..7 => (a & b, x & y),
            7..10 => (a | b, x | y),
            10..12 => (a ^ b, x ^ y),
            12..14 => (a.implies(b), !x | y),
            14..16 => (a.iff(b), !(x ^ y)),
            16 => (logic.at_most(limit, formulas), rows(usize::le)),
            17 => (logic.at_least(limit, formulas), rows(usize::ge)),
            18 => (logic.exactly(limit, formulas), rows(usize::eq)),
            _ => [(logic.constant(false), 0), (logic.constant(true), u32::MAX)][limit % 2],
        };
        pool.push(next);
    }
    pool[pool.len() - 1]
}

fn table(formula: Formula<'_>) -> u32 {
    formula
        .truth_table(&NAMES.map(String::from))
        .zip(0..)
        .map(|(value, row)| u32::from(value) << row)
        .sum()
}

fn value_in(row: u32, name: &str) -> bool {
    row >> (4 - NAMES.iter().position(|known| *known == name).unwrap()) & 1 == 1
}

/// The formula's text with the names and negations of variables taken out.
fn skeleton(formula: Formula<'_>) -> String {
    let names = ["c[1,-2]", "\"or\"", "\"é e\"", "false", "true", "a", "b"];
    names.iter().fold(formula.to_string(), |text, name| {
        text.replace(&format!("!{name}"), "").replace(name, "")
    })
}

#[test]
fn normal_forms_and_printing_keep_the_truth_table() {
    for seed in 0..1000 {
        let logic = Logic::new();
        let (formula, rows) =
            random_formula(&logic, &mut Rng::with_seed(seed), 1 + seed as usize % 16);
        assert_eq!(table(formula), rows);
        assert_eq!(formula.evaluate(|name| value_in(11, name)), rows >> 11 & 1 == 1);
        let [nnf, cnf, dnf] =
            [formula.to_nnf(), formula.to_cnf(9999), formula.to_dnf(9999)].map(Result::unwrap);
        for form in [formula, nnf, cnf, dnf] {
            assert_eq!(table(form), rows, "{formula} as {form}");
            assert_eq!(logic.parse(&form.to_string()), Ok(form));
        }
        assert!(!skeleton(nnf).contains(['!', '^', '>', ',']), "{nnf}");
        for (form, outer) in [(cnf, '&'), (dnf, '|')] {
            let text = skeleton(form);
            assert!(
                text.split('(')
                    .skip(1)
                    .all(|rest| rest.split_once(')').is_some_and(|g| !g.0.contains(outer)))
            );
        }
    }
}

#[test]
fn tseitin_keeps_the_models_and_in_full_their_number() {
    let limits = &Limits::none();
    for seed in 0..1000 {
        let logic = Logic::new();
        let (formula, rows) =
            random_formula(&logic, &mut Rng::with_seed(seed), 1 + seed as usize % 25);
        let models = Some(u128::from(rows.count_ones()) >> (5 - formula.variables().len()));
        for form in [Form::Full, Form::Polarity] {
            let (encoding, mut solver) = (formula.tseitin(form).unwrap(), Solver::new());
            solver.add_cnf(encoding.cnf());
            for row in 0..32 {
                let values: Vec<Lit> =
                    encoding.variables().map(|(v, name)| v.lit(value_in(row, &name))).collect();
                assert_eq!(
                    solver.solve_assuming(&values) == Answer::Sat,
                    rows >> row & 1 == 1,
                    "{formula}"
                );
                for (lit, part) in encoding.helpers().filter(|_| form == Form::Full) {
                    assert_ne!(solver.value(!lit), Some(table(part) >> row & 1 == 1));
                }
            }
            assert!(
                form != Form::Full
                    || query::count(encoding.cnf(), limits).unwrap().to_u128() == models
            );
        }
        assert_eq!(formula.count_models(limits).unwrap().to_u128(), models);
        assert_eq!(formula.model(limits).unwrap().is_some(), rows != 0);
    }
}

#[test]
fn spellings_precedence_and_quantifiers() {
    let same = [
        ("¬a ∧ b ∨ c ⊕ d → e ↔ ⊤", "((((!a) & b) | (c ^ d)) -> e) <-> true"),
        ("NOT a And b || c && ~d => e => ⊥", "((!a & b) | (c & !d)) -> (e -> false)"),
        ("a /\\ b \\/ c <=> [d implies e] iff 0", "(((a & b) | c) <-> (d -> e)) <-> false"),
        ("a # one\r\n& b // two\r(c /* three\n */); ; d\n!e", "a & b & c & d & !e"),
        ("forall i in 1..3: p[i] | q", "(p[1] | q) & (p[2] | q) & (p[3] | q)"),
        ("∃i, j ∈ 1..3 where i < j. p[i, j]", "p[1,2] | p[1,3] | p[2,3]"),
        ("forall i in {2, 7} where i > 2, j in i-1..i: p[j]", "p[6] & p[7]"),
        (
            "forall i in 1..2: (exists i in i..2: p[i]) & q[i]",
            "(p[1] | p[2]) & q[1] & (p[2] & q[2])",
        ),
        ("forall i in 1..3: i != 2 -> p[i]", "p[1] & p[3]"),
        ("p[-7 / 2, -7 % 3, 2 + 3 * 4, abs(1 - 5)]", "p[-4,2,14,4]"),
        (
            "let n = 2; let all = 1..n; let f = a | b; f & exists i in all: p[i]",
            "(a | b) & (p[1] | p[2])",
        ),
        ("atmost(1, a, for i in 1..2: p[i], b)", "AtMost(1, a, p[1], p[2], b)"),
        ("(forall i in 2..1: p[i]) & !exists i in 2..1: p[i]", "true"),
        (
            "atleast(-1, a) & atmost(-1, a) & exactly(10, a)",
            "atleast(0, a) & atleast(2, a) & exactly(2, a)",
        ),
    ];
    let logic = Logic::new();
    for (text, plain) in same {
        assert_eq!(logic.parse(text), logic.parse(plain), "{text}");
    }
    let utf16: Vec<_> = "\u{FEFF}¬é ∧ b\r\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(
        logic.read(Source::new("", &utf16[..])).unwrap()[0].formula,
        logic.parse("!é & b").unwrap()
    );
}

#[test]
fn no_depth_overflows_the_stack_and_no_sharing_explodes() {
    let (logic, depth) = (Logic::new(), 100_000);
    let nested = |open: &str| format!("{}z{}", open.repeat(depth), ")".repeat(depth));
    for text in
        [nested("!("), nested("(a -> "), nested("(forall i in 1..1: "), nested("atleast(1, b, ")]
    {
        let formula = logic.parse(&text).unwrap();
        assert_eq!(logic.parse(&formula.to_string()), Ok(formula));
        assert!(formula.model(&Limits::none()).unwrap().is_some());
        assert!(formula.to_cnf(1000).unwrap().size() < 9 && !formula.to_dot().is_empty());
    }
    let parity = (0..2000).map(|i| logic.var(&format!("t{i}"))).reduce(|a, b| a ^ b).unwrap();
    let nnf = parity.to_nnf().unwrap();
    assert!(nnf.size() < 6 * parity.size() && parity.to_cnf(100_000).is_err());
    assert_eq!(logic.parse(&nnf.to_string()), Ok(nnf));
    assert_eq!(parity.count_models(&Limits::none()).unwrap().to_string().len(), 602);
}

#[test]
fn no_text_makes_the_parsers_panic() {
    let words = "a p x ( ) [ ] { } , : ; ! & -> = < + - / .. 0 1 9 forall exists for in where let atmost abs \" \n ¬";
    let (words, mut random, mut parsed) =
        (words.split(' ').collect::<Vec<_>>(), Rng::with_seed(1), 0);
    let seeds = [
        "forall x in 1 .. 9 where x < 9 : atmost ( 1 , for a in { x } : p [ a + 1 ] , ! a )",
        "forall x : exists a : p ( x , a ) -> x = a",
    ];
    for _ in 0..30_000 {
        let mut text: Vec<_> = seeds[random.usize(..2)].split(' ').collect();
        for _ in 0..random.usize(1..4) {
            let place = random.usize(..text.len());
            text.splice(
                place..place + random.usize(..2),
                random.choice(&words).copied().filter(|_| random.bool()),
            );
        }
        let text = text.join(" ");
        parsed += usize::from(Logic::new().parse(&text).is_ok());
        parsed += clausal::logic::first_order::Sentence::parse(&text, &["a"])
            .map_or(0, |s| s.to_string().len().min(1));
    }
    assert!(parsed > 1000);
}

#[test]
fn commands() {
    insta::assert_snapshot!(Desk::new().transcript(&[
        "logic sat 'p[10] & !p[9]'",
        "logic sat 'p & !p' --json",
        "logic sat 'forall i in 1..40: x[i] <-> i % 13 = 0'",
        "logic valid 'p | q' --json --emit-cnf f.cnf",
        "-q f.cnf",
        "logic entails 'p -> q' '!q' '!p'",
        "logic eval 'p -> q' p",
        "logic eval 'p -> q' r",
        "logic backbone '(p | q) & (p | !q) & (r | s)'",
        "logic core 'a: p; q' '!p' --json",
        "logic count 'p | q' --list",
        "logic count 'atmost(20, for i in 1..40: x[i])' --json",
        "logic table 'rain -> wet' 'rain ^ wet'",
        "logic table 'exists i in 1..17: x[i]'",
        "logic convert '!(p -> (q ^ r))' --to nnf",
        "logic convert '(a | b) & (c | !a)' --to dnf",
        "logic convert 'exists i in 1..30: a[i] & b[i]' --to cnf",
        "logic convert '(a & b) | (c <-> d)' --to tseitin --polarity",
        r#"logic convert '"a\<b>" & !"a\<b>"' --to dot"#,
    ]));
    let sudoku = Desk::new().run("logic sat @examples/logic/sudoku.logic --json").json();
    assert_eq!(
        sudoku["witness"].as_object().unwrap().values().filter(|value| **value == true).count(),
        81
    );
}

#[test]
fn errors() {
    let texts = [
        "",
        "p &",
        "p q",
        "(p | q",
        "p | q)",
        "p $ q",
        "p - q",
        "p = q",
        "p(1)",
        "p[n]",
        "p[1/0]",
        "3 & p",
        "/* p",
        "forall i: p[i]",
        "forall i in 1..3 p[i]",
        "forall i in 1..3 where p: q",
        "for i in 1..3: p[i]",
        "forall i, j in 1..1000000: p[i,j]",
        "p[99999999999999999999]",
        "p[9223372036854775807 + 1]",
    ];
    let logic = Logic::new();
    let errors: Vec<_> =
        texts.iter().map(|text| format!("{:#}\n", logic.parse(text).unwrap_err())).collect();
    insta::assert_snapshot!(errors.concat());
    let latin = logic.read(Source::new("f", &b"# \xE9\np & \xE9"[..])).unwrap_err();
    assert_eq!(latin.to_string(), "f:2:5: this is not UTF-8; save the file as UTF-8");
}
