//! The checkers: what they must accept, and above all what they must not.

use clausal::cnf::{Cnf, Lit, Var};
use clausal::input::Source;
use clausal::proof::{Checker, Evidence, Notation, Report};
use fastrand::Rng;

use crate::support::{Desk, all_models, parse, pigeonhole, random_cnf, to_dimacs};

/// Unsatisfiable, but not by propagation.
const SQUARE: &str = "p cnf 2 4\n1 2 0\n1 -2 0\n-1 2 0\n-1 -2 0\n";

fn check(cnf: &Cnf, evidence: impl AsRef<[u8]>) -> Report {
    Checker::new(cnf).check(Source::new("evidence", evidence.as_ref())).unwrap()
}

fn line(prefix: &str, clause: &[Lit]) -> String {
    clause.iter().fold(prefix.to_owned(), |line, lit| format!("{line}{lit} ")) + "0\n"
}

/// The definition of propagation to a conflict, with no cleverness at all.
fn is_rup(clauses: &[Vec<Lit>], lemma: &[Lit]) -> bool {
    let mut trues: Vec<_> = lemma.iter().map(|&lit| !lit).collect();
    loop {
        if trues.iter().any(|&lit| trues.contains(&!lit)) {
            return true;
        }
        let before = trues.len();
        for clause in clauses {
            let open: Vec<_> = clause.iter().filter(|&&lit| !trues.contains(&!lit)).collect();
            match open.first() {
                None => return true,
                Some(&&unit) if open.iter().all(|&&lit| lit == unit) && !trues.contains(&unit) => {
                    trues.push(unit);
                }
                _ => {}
            }
        }
        if trues.len() == before {
            return false;
        }
    }
}

fn is_rat(clauses: &[Vec<Lit>], lemma: &[Lit]) -> bool {
    let resolves = |other: &Vec<Lit>| {
        let rest = other.iter().filter(|&&lit| lit != !lemma[0]);
        is_rup(clauses, &lemma.iter().chain(rest).copied().collect::<Vec<_>>())
    };
    is_rup(clauses, lemma) || clauses.iter().filter(|c| c.contains(&!lemma[0])).all(resolves)
}

/// Guesses lemmas, over two new variables too, until the empty clause follows. With `cheats`, one
/// lemma that is not valid gets in.
fn guess_proof(random: &mut Rng, cnf: &Cnf, mut cheats: bool) -> Option<String> {
    let mut clauses: Vec<_> = cnf.clauses().map(<[_]>::to_vec).collect();
    let mut proof = String::new();
    for _ in 0..300 {
        if is_rup(&clauses, &[]) {
            return (!cheats).then_some(proof + "0\n");
        }
        let len = random.usize(1..4);
        let lemma: Vec<_> =
            (0..len).map(|_| Var::new(random.usize(..8)).lit(random.bool())).collect();
        if is_rat(&clauses, &lemma) || std::mem::take(&mut cheats) {
            proof += &line("", &lemma);
            clauses.push(lemma);
        }
        // Checkers keep the reasons of units, so only a clause with two open literals is deleted.
        let index = random.usize(..clauses.len());
        let is_open = |&lit: &Lit| !is_rup(&clauses, &[lit]) && !is_rup(&clauses, &[!lit]);
        if random.u8(..8) == 0 && index >= cnf.len() && clauses[index].iter().all(is_open) {
            proof += &line("d ", &clauses.swap_remove(index));
        }
    }
    None
}

fn three_sat(random: &mut Rng, clauses: usize) -> Cnf {
    let wide = random_cnf(random, 6, 8 * clauses, 3);
    let is_proper = |c: &&[Lit]| c.len() == 3 && (0..3).all(|i| c[i].var() != c[(i + 1) % 3].var());
    wide.clauses().filter(is_proper).take(clauses).collect()
}

#[test]
fn valid_random_proofs_pass_as_drat_and_as_lrat() {
    let (mut proofs, mut rats) = (0, 0);
    for seed in 0..300 {
        let random = &mut Rng::with_seed(seed);
        let cnf = three_sat(random, 45);
        let Some(proof) = guess_proof(random, &cnf, false) else { continue };
        let drat = || Source::new("drat", proof.as_bytes());
        assert_eq!(Checker::new(&cnf).every_lemma().check(drat()).unwrap().flaw, None, "{seed}");
        for notation in [Notation::Text, Notation::Binary] {
            let mut lrat = Vec::new();
            assert!(
                Checker::new(&cnf).elaborate(drat(), &mut lrat, notation).unwrap().is_verified()
            );
            let report = check(&cnf, lrat);
            assert_eq!((report.evidence, report.flaw), (Evidence::Lrat, None), "{seed}");
            rats += report.rat_lemmas;
        }
        proofs += 1;
    }
    assert!(proofs > 100 && rats > 20, "{proofs} proofs, {rats} RAT lemmas");
}

#[test]
fn one_invalid_lemma_is_always_caught_where_it_matters() {
    let mut of_satisfiable = 0;
    for seed in 0..1500 {
        let random = &mut Rng::with_seed(seed);
        let cnf = three_sat(random, 28);
        let Some(proof) = guess_proof(random, &cnf, true) else { continue };
        let every = Checker::new(&cnf).every_lemma().check(Source::new("drat", proof.as_bytes()));
        assert!(!every.unwrap().is_verified(), "{seed}");
        if !all_models(&cnf).is_empty() {
            assert!(!check(&cnf, &proof).is_verified(), "{seed}");
            of_satisfiable += 1;
        }
    }
    assert!(of_satisfiable > 100, "{of_satisfiable}");
}

#[test]
fn no_damage_makes_a_proof_fit_a_satisfiable_formula() {
    let desk = Desk::new();
    let cnf = pigeonhole(4);
    // The same clause numbers, but one pigeon may stay out.
    let mut clauses: Vec<_> = cnf.clauses().map(<[_]>::to_vec).collect();
    clauses[0].push(Lit::from_dimacs(99));
    let satisfiable: Cnf = clauses.iter().collect();
    let mut random = Rng::with_seed(4);
    desk.write("f.cnf", to_dimacs(&cnf));
    for options in ["", "--proof-text", "--proof-format lrat", "--proof-format lrat --proof-text"] {
        assert_eq!(desk.run(&format!("f.cnf proof {options}")).code, 20);
        let proof = std::fs::read(desk.path("proof")).unwrap();
        assert!(check(&cnf, &proof).is_verified());
        assert!(!check(&cnf, &proof[..proof.len() / 3]).is_verified());
        assert!(!check(&satisfiable, &proof).is_verified());
        for _ in 0..1500 {
            let mut damaged = proof.clone();
            for _ in 0..random.usize(1..4) {
                let donor = proof[random.usize(..proof.len())];
                damaged[random.usize(..proof.len())] = donor;
            }
            let outcome = Checker::new(&satisfiable).check(Source::new("proof", &damaged[..]));
            assert!(!outcome.is_ok_and(|report| report.is_verified()), "{options}");
        }
    }
}

#[test]
fn a_rat_needs_every_case_and_a_deleted_reason_still_counts() {
    let satisfiable = parse("1 2 0 1 -2 0 -1 2 0");
    for lrat in ["4 -1 0 0", "4 -1 0 -2 3 0", "4 -1 0 -2 3 -2 3 0", "3 -1 0 0", "4 0 0"] {
        let proof = format!("{lrat}\n5 0 4 1 2 0\n");
        let report = Checker::new(&satisfiable).expecting(Evidence::Lrat);
        assert!(!report.check(Source::new("", proof.as_bytes())).unwrap().is_verified(), "{lrat}");
    }
    assert!(!check(&parse("1 0"), "d 1 0\n-1 0\n0\n").is_verified());
}

#[test]
fn the_kind_of_evidence_is_told_by_its_content() {
    let square = parse(SQUARE);
    let utf16: Vec<_> = "d 7 0\r\n1 0\r\n0\r\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    let proofs: [(&[u8], _); 8] = [
        (b"c hello\n1 0 0\n", Evidence::Drat),
        (b"5 1 0\n1 0\n0", Evidence::Drat),
        (&utf16, Evidence::Drat),
        (b"a\x02\0a\0", Evidence::Drat),
        (b"d\x20\0a\x0a\0d\x0a\0a\x02\0", Evidence::Drat),
        (b"5 1 0 1 2 0\n6 0 5 3 4 0\n", Evidence::Lrat),
        (b"4 d 0\n5 1 0 1 2 0\n6 0 5 3 4 0\n", Evidence::Lrat),
        (b"a\x0a\x02\0\x02\x04\0a\x0c\0\x0a\x06\x08\0", Evidence::Lrat),
    ];
    for (proof, evidence) in proofs {
        let report = check(&square, proof);
        assert_eq!((report.evidence, report.flaw), (evidence, None), "{}", proof.escape_ascii());
    }
}

#[test]
fn verdicts_and_errors() {
    let desk = Desk::new();
    desk.write("square.cnf", SQUARE).write("good.drat", "1 0\n0\n").write("lone.drat", "0\n");
    desk.write("cut.drat", "1 2")
        .write("junk.drat", "1 two 0\n")
        .write("junk.bin", b"a\x02\x04\0x");
    desk.write("bad.lrat", "5 1 0 1 3 0\n").write("bad.drat", "c\n-2 0\n0\n");
    desk.write("good.out", "c log\ns SATISFIABLE\nv 1 2\nv 3 -4 0\n");
    desk.write("minisat.out", "SAT\n-1 2 3 -4 0\n").write("none.out", "s UNKNOWN\n");
    desk.write("partial.out", "v 2 3 0\n").write("both.out", "v 1 2 3 -4\nv -1 0\n");
    insta::assert_snapshot!(desk.transcript(&[
        "check square.cnf good.drat",
        "check square.cnf good.drat --json",
        "check square.cnf good.drat -q --lrat - --proof-text",
        "check square.cnf lone.drat",
        "check square.cnf lone.drat --assume 1",
        "check square.cnf cut.drat",
        "check square.cnf junk.drat",
        "check square.cnf junk.bin",
        "check square.cnf bad.lrat",
        "check cnf-samples/party.cnf bad.drat",
        "check cnf-samples/party.cnf good.out",
        "check cnf-samples/party.cnf minisat.out",
        "check cnf-samples/party.cnf partial.out",
        "check cnf-samples/party.cnf both.out",
        "check cnf-samples/party.cnf none.out",
        "check cnf-samples/party.cnf good.out --lrat x",
        "check - -",
        "check square.cnf",
    ]));
}

/// Checks LRAT text as formally verified checkers do. Each hint, exactly as it is written, must have
/// one literal left that is not false, and the last hint none.
fn assert_strict_lrat(cnf: &clausal::cnf::Cnf, proof: &str) {
    let numbers = |clause: &[clausal::cnf::Lit]| clause.iter().map(|lit| lit.to_dimacs()).collect();
    let mut clauses: std::collections::HashMap<i32, Vec<i32>> =
        (1..).zip(cnf.clauses().map(numbers)).collect();
    for line in proof.lines() {
        let words: Vec<i32> = line.split(' ').filter_map(|word| word.parse().ok()).collect();
        let parts: Vec<_> = words[1..].split(|&word| word == 0).collect();
        if line.contains('d') {
            parts[0].iter().for_each(|id| assert!(clauses.remove(id).is_some()));
            continue;
        }
        let (mut falsified, (last, units)) = (parts[0].to_vec(), parts[1].split_last().unwrap());
        for id in units {
            let open: Vec<_> = clauses[id].iter().filter(|lit| !falsified.contains(lit)).collect();
            assert_eq!(open.len(), 1, "{line}");
            falsified.push(-open[0]);
        }
        assert!(clauses[last].iter().all(|lit| falsified.contains(lit)), "{line}");
        clauses.insert(words[0], parts[0].to_vec());
    }
    assert!(clauses.values().any(Vec::is_empty));
}

#[test]
fn lrat_suits_a_checker_that_counts_a_repeated_literal_twice() {
    let (desk, mut refuted) = (Desk::new(), 0);
    for seed in 0..40 {
        // With so few variables, many clauses repeat one.
        let cnf = random_cnf(&mut Rng::with_seed(seed), 3 + seed as usize % 6, 60, 5);
        desk.write("f.cnf", crate::support::to_dimacs(&cnf));
        if desk.run("f.cnf proof --proof-format lrat --proof-text").code == 20 {
            assert_strict_lrat(&cnf, &desk.read("proof"));
            assert_eq!(desk.run("check f.cnf proof").code, 0);
            refuted += 1;
        }
    }
    assert!(refuted >= 20);
}
