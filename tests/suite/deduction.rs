//! Natural deduction: the prover must satisfy the checker, and the checker must be sound.

use clausal::input::Source;
use clausal::limits::Limits;
use clausal::logic::deduction::{self, Attempt, Proof};
use clausal::logic::{Formula, Logic};
use fastrand::Rng;

use crate::logic::random_formula;
use crate::support::Desk;

fn prove<'a>(premises: &[Formula<'a>], conclusion: Formula<'a>) -> Option<Proof<'a>> {
    match deduction::prove(premises, conclusion, &Limits::none()).unwrap() {
        Attempt::Proved(proof) => Some(proof),
        Attempt::Refuted(_) => None,
    }
}

fn read<'a>(logic: &'a Logic, text: &str) -> Option<Proof<'a>> {
    Proof::read(logic, Source::new("proof", text.as_bytes())).ok()
}

#[test]
fn valid_sequents_are_proved_and_no_damaged_proof_proves_an_invalid_one() {
    let (mut proved, mut rejected) = (0, 0);
    for seed in 0..700 {
        let (logic, random) = (Logic::new(), &mut Rng::with_seed(seed));
        let [(a, a_rows), (b, b_rows), (goal, goal_rows)] =
            [(); 3].map(|()| random_formula(&logic, random, 1 + seed as usize % 7));
        let proof = prove(&[a, b], goal);
        assert_eq!(proof.is_some(), a_rows & b_rows & !goal_rows == 0);
        let Some(text) = proof.map(|proof| proof.to_string()) else { continue };
        let copy = read(&logic, &text).unwrap();
        assert_eq!((copy.first_flaw(), copy.conclusion()), (None, goal), "{text}");
        assert!(copy.premises().eq([a, b]));
        proved += 1;

        let words: Vec<_> =
            text.split_once('\n').unwrap().1.split(' ').filter(|word| !word.is_empty()).collect();
        for _ in 0..30 {
            let mut damaged = words.clone();
            damaged[random.usize(..words.len())] = words[random.usize(..words.len())];
            let Some(proof) = read(&logic, &damaged.join(" ")) else { continue };
            let denial = logic.all(proof.premises()) & !proof.conclusion();
            if denial.model(&Limits::none()).unwrap().is_some() {
                assert!(proof.first_flaw().is_some(), "{proof}");
                rejected += 1;
            }
        }
    }
    assert!(proved > 200 && rejected > 50, "{proved} proved, {rejected} rejected");
}

#[test]
fn textbook_sequents_get_short_proofs() {
    let sequents = [
        ("", "p | !p", 1),
        ("", "p -> q -> p", 5),
        ("p -> q; q -> r", "p -> r", 6),
        ("p & q -> r", "p -> q -> r", 7),
        ("p -> q; !q", "!p", 3),
        ("!(p | q)", "!p & !q", 10),
        ("p & (q | r)", "p & q | p & r", 10),
        ("", "((p -> q) -> p) -> p", 10),
        ("p | q; p -> r; q -> r", "r", 4),
        ("", "!!p <-> p", 5),
    ];
    let logic = Logic::new();
    for (premises, conclusion, most) in sequents {
        let premises: Vec<_> =
            premises.split(';').filter_map(|text| logic.parse(text).ok()).collect();
        let proof = prove(&premises, logic.parse(conclusion).unwrap()).unwrap();
        assert!(proof.line_count() <= most, "{proof}");
    }
}

#[test]
fn a_proof_follows_the_refutation_and_not_the_truth_table() {
    let logic = Logic::new();
    let chain: Vec<_> =
        (0..500).map(|i| logic.parse(&format!("p[{i}] -> p[{i} + 1]")).unwrap()).collect();
    assert!(prove(&chain, logic.parse("p[0] -> p[500]").unwrap()).unwrap().line_count() < 1100);
    let sit = logic.parse("forall p in 1..5: exists h in 1..4: x[p,h]").unwrap();
    let share = logic.parse("exists h in 1..4, p, q in 1..5 where p < q: x[p,h] & x[q,h]").unwrap();
    let text = prove(&[sit], share).unwrap().to_string();
    assert_eq!(read(&logic, &text).unwrap().first_flaw(), None);
}

#[test]
fn verdicts() {
    let proofs = [
        "| 1. p ∧ q PR\r\n|---\r\n| 2. q ∧E 1\r\n| 3. p &e1 1 # left\r\n| 4. q ∧ p ∧I 3,2",
        "p -> q premise\nq premise\np imp_e 1, 2",
        "p & q premise\nq and_e1 1",
        "| p assume\n| p copy 1\np -> p imp_i 1-2\np copy 2",
        "| p assume\n| | q assume\n| p copy 1\nq -> p imp_i 2-3",
        "| p assume\n| q assume\np -> q imp_i 1-2",
        "| p assume\n| p -> p imp_i 1-1",
        "| p assume\n| | q assume\np -> q imp_i 1-2",
        "| p assume\n| | q assume\n| q -> q imp_i 2-2\nq -> q imp_i 2-2",
        "p copy 1",
        "p assume",
        "p premise\n| p copy 1",
        "| p assume",
        "| p assume\n| q premise",
        "goal: p |- q\nq premise",
        "goal: p |- q\np premise",
        "1 p premise\n3 p copy 1",
        "p magic 1",
        "p & premise",
        "# nothing",
    ];
    let desk = Desk::new();
    let verdict = |proof: &&str| {
        let run = desk.pipe("logic check -", *proof);
        format!("{}\n=> {}{}[exit {}]\n\n", proof.replace('\r', ""), run.err, run.out, run.code)
    };
    insta::assert_snapshot!(
        proofs.iter().map(verdict).collect::<String>()
            + &desk.transcript(&["logic prove 'p | q' p"])
    );
}
