//! Every encoding, held to its truth table.

use clausal::cnf::{Assignment, ClauseSink, Cnf, Lit, Var};
use clausal::encode::{self, Linear, Relation};
use clausal::limits::Limits;
use clausal::query;
use clausal::sat::{Answer, Solver};
use fastrand::Rng;

/// The clauses must allow just the rows over `vars` variables that `holds` does.
fn assert_encodes(cnf: &Cnf, vars: usize, holds: impl Fn(&Assignment) -> bool) {
    let mut solver = Solver::new();
    solver.add_cnf(cnf);
    for bits in 0..1_u32 << vars {
        let row: Vec<_> =
            (0..vars).map(|index| Var::new(index).lit(bits >> index & 1 == 1)).collect();
        assert_eq!(
            solver.solve_assuming(&row) == Answer::Sat,
            holds(&row.iter().copied().collect()),
            "{row:?}"
        );
    }
}

fn with_vars(count: usize) -> Cnf {
    let mut cnf = Cnf::new();
    cnf.reserve_vars(count);
    cnf
}

fn random_lits(random: &mut Rng, vars: usize, most: usize) -> Vec<Lit> {
    (0..random.usize(..=most)).map(|_| Var::new(random.usize(..vars)).lit(random.bool())).collect()
}

#[test]
fn cardinality_holds_for_every_bound_with_repeats_and_opposites() {
    type Encode = fn(&mut Cnf, &[Lit], usize);
    type Compare = fn(&usize, &usize) -> bool;
    let kinds: [(Encode, Compare); 3] =
        [(encode::at_most, usize::le), (encode::at_least, usize::ge), (encode::exactly, usize::eq)];
    for seed in 0..60 {
        let lits = random_lits(&mut Rng::with_seed(seed), 6, 13);
        for (bound, (encode, compare)) in
            (0..lits.len() + 3).flat_map(|b| kinds.map(|kind| (b, kind)))
        {
            let mut cnf = with_vars(6);
            encode(&mut cnf, &lits, bound);
            assert_encodes(&cnf, 6, |row| {
                compare(&lits.iter().filter(|&&l| row.is_true(l)).count(), &bound)
            });
        }
    }
}

#[test]
fn large_constraints_hold_at_their_edges() {
    for (count, bound) in [(9, 1), (50, 1), (101, 1), (1000, 1), (300, 7), (300, 290), (3000, 1400)]
    {
        let mut lits: Vec<_> = (0..count).map(|index| Var::new(index).positive()).collect();
        let mut solver = Solver::new();
        encode::at_most(&mut solver, &lits, bound);
        for seed in 0..10 {
            Rng::with_seed(seed).shuffle(&mut lits);
            let row = |trues| {
                (0..count).map(|i| if i < trues { lits[i] } else { !lits[i] }).collect::<Vec<_>>()
            };
            assert_eq!(solver.solve_assuming(&row(bound)), Answer::Sat);
            assert_eq!(solver.solve_assuming(&row(bound + 1)), Answer::Unsat);
        }
    }
}

#[test]
fn helpers_never_collide_with_inputs_or_each_other() {
    // The inputs are not reserved, and the first constraint's are above the second's.
    let mut cnf = Cnf::new();
    let vars: Vec<_> = (0..18).map(Var::new).collect();
    for group in vars.chunks(6).rev() {
        encode::exactly(&mut cnf, &group.iter().map(|var| var.positive()).collect::<Vec<_>>(), 3);
    }
    assert_eq!(
        query::count_projected(&cnf, &vars, &Limits::none()).unwrap().to_u128(),
        Some(20 * 20 * 20)
    );
}

#[test]
fn linear_constraints_hold_for_coefficients_of_any_size() {
    for seed in 0..600 {
        let random = &mut Rng::with_seed(seed);
        let top = [1, 5, 1000, 1 << 58][seed as usize % 4];
        let terms: Vec<_> =
            random_lits(random, 7, 12).into_iter().map(|l| (random.i64(-top..=top), l)).collect();
        let reachable = terms.iter().filter(|_| random.bool()).map(|term| term.0).sum();
        let bound =
            random.choice([reachable, reachable, reachable + 1, 0, i64::MIN, i64::MAX]).unwrap();
        let relation =
            random.choice([Relation::AtMost, Relation::AtLeast, Relation::Exactly]).unwrap();
        let (linear, mut cnf) =
            (Linear::new(terms.clone(), relation, bound).unwrap(), with_vars(7));
        linear.encode(&mut cnf);
        assert_encodes(&cnf, 7, |row| {
            let sum: i64 = terms.iter().filter(|term| row.is_true(term.1)).map(|term| term.0).sum();
            let holds = sum == bound
                || relation == if sum < bound { Relation::AtMost } else { Relation::AtLeast };
            assert_eq!(linear.holds(row), holds);
            holds
        });
    }
    assert!(Linear::new([(i64::MIN, Lit::from_dimacs(1))], Relation::AtMost, 0).is_err());
}

#[test]
fn gates_define_their_outputs() {
    let [a, b, c] = [1, -2, 3].map(Lit::from_dimacs);
    let mut cnf = Cnf::new();
    let choice = encode::if_then_else(&mut cnf, a, b, c);
    let (all, any) = (encode::and(&mut cnf, &[a, b, c]), encode::or(&mut cnf, &[a, c]));
    let (odd, none) = (encode::xor(&mut cnf, a, b), encode::or(&mut cnf, &[]));
    assert_encodes(&cnf, 8, |row| {
        let [a, b, c] = [a, b, c].map(|lit| row.is_true(lit));
        [choice, all, any, odd, none].map(|lit| row.is_true(lit))
            == [if a { b } else { c }, a && b && c, a || c, a != b, false]
    });
}
