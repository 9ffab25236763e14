//! Counting, parity and symmetry, on shuffled formulas made for each, and on near misses.

use fastrand::Rng;

use super::formulas::Gate;
use super::hurried;
use crate::cnf::{ClauseSink, Cnf, Lit, Var};
use crate::limits::Limits;
use crate::proof::{Notation, Spool};
use crate::sat::cdcl::Engine;
use crate::sat::classic::Method;
use crate::sat::{Answer, Options, Solver, Statistics, Technique};

fn shuffled(cnf: &Cnf, random: &mut Rng) -> Cnf {
    let mut image: Vec<_> =
        (0..cnf.var_count()).map(|index| Var::new(index).lit(random.bool())).collect();
    random.shuffle(&mut image);
    let rename = |lit: &Lit| {
        if lit.is_positive() { image[lit.var().index()] } else { !image[lit.var().index()] }
    };
    let mut clauses: Vec<Vec<_>> =
        cnf.clauses().map(|clause| clause.iter().map(rename).collect()).collect();
    random.shuffle(&mut clauses);
    clauses.into_iter().collect()
}

fn grid(cnf: &mut Cnf, rows: usize, columns: usize) -> Vec<Vec<Lit>> {
    (0..rows).map(|_| (0..columns).map(|_| cnf.new_var().positive()).collect()).collect()
}

fn pairs(count: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..count).flat_map(|a| (0..a).map(move |b| (a, b)))
}

fn at_most_one(cnf: &mut Cnf, lits: &[Lit]) {
    pairs(lits.len()).for_each(|(a, b)| cnf.add_clause(&[!lits[a], !lits[b]]));
}

/// Pigeons that may sit where `allows` says, in at most one hole each if `is_functional`.
pub(super) fn pigeons(
    count: usize,
    holes: usize,
    is_functional: bool,
    mut allows: impl FnMut() -> bool,
) -> Cnf {
    let mut cnf = Cnf::new();
    let mut columns = vec![Vec::new(); holes];
    for row in grid(&mut cnf, count, holes) {
        let open: Vec<_> = (0..holes)
            .filter(|_| allows())
            .inspect(|&h| columns[h].push(row[h]))
            .map(|h| row[h])
            .collect();
        cnf.add_clause(&open);
        at_most_one(&mut cnf, if is_functional { &open } else { &[] });
    }
    columns.iter().for_each(|column| at_most_one(&mut cnf, column));
    cnf
}

/// Each vertex of a random connected graph has an even number of true edges; if `is_odd`, all but one.
pub(super) fn tseitin(vertices: usize, is_odd: bool, random: &mut Rng) -> Cnf {
    let (mut cnf, mut stars, mut order): (_, _, Vec<_>) =
        (Cnf::new(), vec![Vec::new(); vertices], (0..vertices).collect());
    for edges in grid(&mut cnf, 2, vertices) {
        random.shuffle(&mut order);
        for (place, edge) in edges.into_iter().enumerate() {
            [place, (place + 1) % vertices]
                .into_iter()
                .for_each(|end| stars[order[end]].push(edge));
        }
    }
    for (vertex, star) in stars.iter().enumerate() {
        let first = if vertex == 0 && is_odd { !star[0] } else { star[0] };
        Gate::Xor.clauses(first, &star[1..]).iter().for_each(|clause| cnf.add_clause(clause));
    }
    cnf
}

/// A perfect matching of the complete graph.
pub(super) fn pairing(vertices: usize) -> Cnf {
    let (mut cnf, mut stars) = (Cnf::new(), vec![Vec::new(); vertices]);
    for (a, b) in pairs(vertices) {
        let edge = cnf.new_var().positive();
        [a, b].into_iter().for_each(|end| stars[end].push(edge));
    }
    for star in stars {
        cnf.add_clause(&star);
        at_most_one(&mut cnf, &star);
    }
    cnf
}

/// Some graph has both a clique and a colouring of these sizes.
fn clique_colouring(vertices: usize, clique: usize, colours: usize) -> Cnf {
    let mut cnf = pigeons(clique, vertices, true, || true);
    let member = |place: usize, vertex: usize| Var::new(place * vertices + vertex).positive();
    let paints = grid(&mut cnf, vertices, colours);
    paints.iter().for_each(|paint| cnf.add_clause(paint));
    for (u, v) in pairs(vertices) {
        let edge = cnf.new_var().positive();
        (0..colours)
            .for_each(|colour| cnf.add_clause(&[!edge, !paints[u][colour], !paints[v][colour]]));
        for (i, j) in pairs(clique).flat_map(|(i, j)| [(i, j), (j, i)]) {
            cnf.add_clause(&[edge, !member(i, u), !member(j, v)]);
        }
    }
    cnf
}

fn solve(cnf: &Cnf, options: Options, has_proof: bool) -> (bool, Statistics) {
    solve_after(&[], cnf, options, has_proof)
}

/// Runs the routines first, and checks the model or the proof.
fn solve_after(
    routines: &[fn(&mut Engine)],
    cnf: &Cnf,
    options: Options,
    has_proof: bool,
) -> (bool, Statistics) {
    let proof = Spool::default();
    let mut solver = if has_proof {
        Solver::with_proof(options, proof.clone(), Notation::Binary)
    } else {
        Solver::with_options(options)
    };
    solver.add_cnf(cnf);
    solver.promise_last_call();
    routines.iter().for_each(|&routine| solver.force(routine));
    let has_model = solver.solve_within(&[], &Limits::none().conflicts(200_000)).decided().unwrap();
    if let Some(model) = solver.model() {
        assert!(
            model.satisfies(cnf) && model.lits().all(|lit| lit.var().index() < cnf.var_count())
        );
    } else if has_proof {
        solver.flush_proof().unwrap();
        proof.assert_refutes(cnf, &[], Notation::Binary);
    }
    (has_model, solver.statistics().clone())
}

#[test]
fn formulas_beyond_resolution_are_refuted_with_proofs() {
    let mut random = Rng::with_seed(1);
    let formulas = [
        pigeons(15, 14, false, || true),
        pigeons(14, 13, true, || true),
        tseitin(80, true, &mut random),
        pairing(21),
    ];
    for cnf in &formulas {
        let (has_model, stats) = solve(&shuffled(cnf, &mut random), Options::default(), true);
        assert!(!has_model && stats.pigeonholes + stats.parities == 1);
    }
}

#[test]
fn symmetry_refutes_clique_colouring() {
    let (has_model, stats) = solve(
        &shuffled(&clique_colouring(15, 11, 10), &mut Rng::with_seed(2)),
        Options::default(),
        false,
    );
    assert!(!has_model && stats.symmetric > 0);
}

#[test]
fn elimination_finds_the_model_of_a_parity_system() {
    let (mut random, mut cnf) = (Rng::with_seed(3), Cnf::new());
    let planted: Vec<_> = (0..400).map(|index| Var::new(index).lit(random.bool())).collect();
    for _ in 0..390 {
        let lits = random.choose_multiple(planted.iter().copied(), 4);
        Gate::Xor.clauses(lits[0], &lits[1..]).iter().for_each(|clause| cnf.add_clause(clause));
    }
    let (has_model, stats) = solve(&cnf, Options::default(), false);
    assert!(has_model && stats.conflicts < 3000);
}

#[test]
fn near_misses_keep_their_answers() {
    let mut fired = [0; 4];
    for seed in 0..1500 {
        let mut random = Rng::with_seed(seed);
        let (size, extra, yes) = (random.usize(4..7), random.usize(..2), random.bool());
        let whole = match seed % 5 {
            0 => pigeons(size + extra, size, yes, || true),
            1 => pigeons(size + 2 + extra, size + 2, yes, || random.u8(..5) > 1),
            2 => tseitin(2 * size, yes, &mut random),
            3 => pairing(size + 3),
            _ => clique_colouring(size + 1, 3 + extra, 3),
        };
        // A clause or two less, or more, often changes the answer and leaves some of the structure.
        let lost: Vec<_> =
            (0..random.usize(..5).saturating_sub(2)).map(|_| random.usize(..whole.len())).collect();
        let mut cnf: Cnf = whole
            .clauses()
            .enumerate()
            .filter(|(index, _)| !lost.contains(index))
            .map(|c| c.1)
            .collect();
        if random.u8(..4) == 0 {
            cnf.add_clause(
                &[(); 2].map(|()| Var::new(random.usize(..whole.var_count())).lit(random.bool())),
            );
        }
        let cnf = shuffled(&cnf, &mut random);
        let expected = Method::Varisat.solve(&cnf, &Limits::none()).unwrap().answer == Answer::Sat;
        let options = hurried(1e-4).seed(seed).without(Technique::Lucky);
        // The search would find a model before symmetry had its turn.
        let only_symmetry = [Technique::Lucky, Technique::Counting, Technique::Gauss]
            .into_iter()
            .fold(Options::default().seed(seed), Options::without);
        let forced =
            solve_after(&[Engine::study, Engine::break_symmetry], &cnf, only_symmetry, false);
        for (has_model, stats) in [solve(&cnf, options, true), solve(&cnf, options, false), forced]
        {
            assert_eq!(has_model, expected, "{seed}");
            let counts = [
                stats.pigeonholes,
                stats.parities,
                stats.symmetric * u64::from(expected),
                stats.symmetric,
            ];
            fired.iter_mut().zip(counts).for_each(|(total, count)| *total += count);
        }
    }
    assert!(fired.iter().all(|&count| count >= 20), "{fired:?}");
}

#[test]
fn added_variables_keep_proofs_valid_and_stay_out_of_models() {
    let options = [Technique::Lucky, Technique::Counting, Technique::Gauss]
        .into_iter()
        .fold(hurried(2e-3), Options::without);
    for seed in 0..10 {
        let (mut random, mut cnf) =
            (Rng::with_seed(seed), pigeons(6 + seed as usize % 2, 6, false, || true));
        let wide = grid(&mut cnf, 1, 30).concat();
        at_most_one(&mut cnf, &wide);
        cnf.add_clause(&wide);
        let (has_model, stats) = solve(&shuffled(&cnf, &mut random), options, true);
        assert!(has_model == (seed % 2 == 0) && (has_model || stats.factored > 0));
    }
}

/// Two choices of one among three, of which the first two cannot both be taken. That is said by a
/// learned clause, and by originals that a pass then drops.
#[test]
fn symmetry_respects_a_learned_clause_that_stands_for_an_original() {
    let options = [Technique::Lucky, Technique::Eliminate, Technique::Sweep, Technique::Vivify]
        .into_iter()
        .fold(Options::default(), Options::without);
    let clauses = |rows: &[&[i32]]| -> Cnf {
        rows.iter()
            .map(|row| row.iter().copied().map(Lit::from_dimacs).collect::<Vec<_>>())
            .collect()
    };
    let choices = clauses(&[&[1, 2, 3], &[4, 5, 6], &[-1, -4, 7], &[-1, -4, -7]]);
    let mut solver = Solver::with_options(options);
    solver.add_cnf(&choices);
    assert_eq!(solver.solve_assuming(&[1, 4].map(Lit::from_dimacs)), Answer::Unsat);
    solver.force(Engine::eliminate);
    assert_eq!(solver.statistics().subsumed + solver.statistics().strengthened, 2);
    solver.promise_last_call();
    solver.force(Engine::study);
    solver.force(Engine::break_symmetry);
    assert_eq!(solver.solve(), Answer::Sat);
}
