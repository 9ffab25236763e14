//! Counting, parity and symmetry, on shuffled formulas made for each, and on near misses.

use fastrand::Rng;

use super::formulas::{Gate, multiply_and_shift_miter};
use super::hurried;
use crate::cnf::{Assignment, ClauseSink, Cnf, Lit, Var};
use crate::limits::Limits;
use crate::proof::{Notation, Spool};
use crate::sat::cdcl::KnownModel;
use crate::sat::classic::Method;
use crate::sat::driver::Driver;
use crate::sat::tuning::Tuning;
use crate::sat::{Answer, Options, Solver, Statistics, Technique};

pub(super) fn shuffled(cnf: &Cnf, random: &mut Rng) -> Cnf {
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
        let first = star[0].negated_if(vertex == 0 && is_odd);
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
    routines: &[fn(&mut Driver)],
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
    // The oracle is quick only on small formulas.
    if cnf.var_count() < 100 {
        solver.formula_mut().known_model = KnownModel::starting_from(Assignment::new());
    }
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
fn symmetry_refutes_clique_colouring_also_beside_easy_clauses() {
    let mut random = Rng::with_seed(2);
    for padding in [0, 100_000] {
        let cnf = padded(&clique_colouring(15, 11, 10), 0, padding, &mut random);
        let (has_model, stats) = solve(&cnf, Options::default(), false);
        assert!(!has_model && stats.symmetric > 0);
    }
}

/// Nearly as many random parity constraints as variables, with a model.
fn planted_parities(vars: usize, random: &mut Rng) -> Cnf {
    let mut cnf = Cnf::new();
    let planted: Vec<_> = (0..vars).map(|index| Var::new(index).lit(random.bool())).collect();
    for _ in 0..vars - vars / 40 {
        let lits = random.choose_multiple(planted.iter().copied(), 4);
        Gate::Xor.clauses(lits[0], &lits[1..]).iter().for_each(|clause| cnf.add_clause(clause));
    }
    cnf
}

#[test]
fn elimination_finds_the_model_of_a_parity_system() {
    let cnf = planted_parities(400, &mut Rng::with_seed(3));
    let (has_model, stats) = solve(&cnf, Options::default(), false);
    assert!(has_model && stats.conflicts < 3000);
}

#[test]
fn near_misses_keep_their_answers() {
    let mut fired = [0; 5];
    for seed in 0..2000 {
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
        let mut options = hurried(1e-4).seed(seed).without(Technique::Lucky);
        options.tuning = Tuning::shrunk(&mut random);
        // The search would find a model before symmetry had its turn.
        let only_symmetry = [Technique::Lucky, Technique::Counting, Technique::Gauss]
            .into_iter()
            .fold(Options::default().seed(seed), Options::without);
        let forced = solve_after(
            &[Driver::analyse_structure, |driver| driver.run_pass(Technique::Symmetry)],
            &cnf,
            only_symmetry,
            false,
        );
        for (has_model, stats) in [solve(&cnf, options, true), solve(&cnf, options, false), forced]
        {
            assert_eq!(has_model, expected, "{seed}");
            let counts = [
                stats.pigeonholes,
                stats.parities,
                stats.symmetric * u64::from(expected),
                stats.symmetric,
                stats.retries,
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
    solver.formula_mut().known_model = KnownModel::starting_from(Assignment::new());
    solver.add_cnf(&choices);
    assert_eq!(solver.solve_assuming(&[1, 4].map(Lit::from_dimacs)), Answer::Unsat);
    solver.force(Driver::eliminate);
    assert_eq!(solver.statistics().subsumed + solver.statistics().strengthened, 2);
    solver.promise_last_call();
    solver.force(Driver::analyse_structure);
    solver.force(|driver| driver.run_pass(Technique::Symmetry));
    assert_eq!(solver.solve(), Answer::Sat);
}

/// Holes as sequential counters, whose exclusions show only by propagation.
fn ladder_pigeons(holes: usize) -> Cnf {
    let mut cnf = Cnf::new();
    let [seats, rungs] = [(); 2].map(|()| grid(&mut cnf, holes + 1, holes));
    seats.iter().for_each(|row| cnf.add_clause(row));
    for (pigeon, hole) in (0..holes).flat_map(|pigeon| (0..holes).map(move |h| (pigeon, h))) {
        cnf.add_clause(&[!seats[pigeon][hole], rungs[pigeon][hole]]);
        cnf.add_clause(&[!rungs[pigeon][hole], rungs[pigeon + 1][hole]]);
        cnf.add_clause(&[!rungs[pigeon][hole], !seats[pigeon + 1][hole]]);
    }
    cnf
}

/// Adds about so many easy clauses on other variables: random ones, gates of all kinds, or choices that
/// look like longer pigeons.
fn padded(core: &Cnf, kind: usize, clauses: usize, random: &mut Rng) -> Cnf {
    let mut cnf = core.clone();
    let mut wires = grid(&mut cnf, 1, if kind == 0 { clauses / 2 } else { 100 }).concat();
    while cnf.len() < core.len() + clauses {
        let inputs = [(); 3].map(|()| wires[random.usize(..wires.len())].var().lit(random.bool()));
        match kind {
            0 => cnf.add_clause(&inputs),
            1 => wires.push(Gate::ALL[random.usize(..4)].build(&mut cnf, &inputs)),
            _ => {
                let first = cnf.var_count();
                for clause in pigeons(25, 30, false, || true).clauses() {
                    let moved =
                        |lit: &Lit| Var::new(first + lit.var().index()).lit(lit.is_positive());
                    cnf.add_clause(&clause.iter().map(moved).collect::<Vec<_>>());
                }
            }
        }
    }
    shuffled(&cnf, random)
}

#[test]
fn easy_clauses_hide_neither_pigeons_nor_parities() {
    let mut random = Rng::with_seed(4);
    let cores =
        [pigeons(21, 20, false, || true), ladder_pigeons(14), tseitin(3000, true, &mut random)];
    for (core, kind) in cores.iter().flat_map(|core| (0..3).map(move |kind| (core, kind))) {
        let cnf = padded(core, kind, 100_000, &mut random);
        let (has_model, stats) = solve(&cnf, Options::default(), false);
        assert!(!has_model && stats.pigeonholes + stats.parities > 0, "{kind}");
    }
}

#[test]
fn easy_clauses_do_not_hide_the_model_of_a_parity_system() {
    let mut random = Rng::with_seed(5);
    let cnf = padded(&planted_parities(700, &mut random), 0, 100_000, &mut random);
    let (has_model, stats) = solve(&cnf, Options::default(), false);
    assert!(has_model && stats.conflicts < 5000);
}

#[test]
fn a_backlog_is_refuted_with_a_proof_after_its_clauses_are_rewritten() {
    let mut random = Rng::with_seed(6);
    let mut options = hurried(0.05).without(Technique::Lucky);
    let Tuning { counting_effort, gauss_effort, closed_gauss_effort, .. } = &mut options.tuning;
    [*counting_effort, *gauss_effort, *closed_gauss_effort] = [50; 3];
    for cnf in [ladder_pigeons(14), tseitin(100, true, &mut random)] {
        let routines = [Driver::analyse_structure, Driver::eliminate, Driver::probe];
        let (has_model, stats) = solve_after(&routines, &cnf, options, true);
        assert!(!has_model && stats.retries > 0 && stats.eliminated > 0);
        assert!(stats.pigeonholes + stats.parities > 0);
    }
}

#[test]
fn structure_in_later_clauses_is_refuted_with_a_proof_if_all_variables_are_known() {
    let mut random = Rng::with_seed(7);
    for core in [pigeons(15, 14, false, || true), tseitin(80, true, &mut random)] {
        // The first call is a long one, on other variables and behind an assumption.
        let (mut cnf, proof) = (Cnf::new(), Spool::default());
        let guard = Var::new(core.var_count()).positive();
        for clause in multiply_and_shift_miter(7).clauses() {
            let moved = |lit: &Lit| {
                Var::new(core.var_count() + 1 + lit.var().index()).lit(lit.is_positive())
            };
            cnf.add_clause(&clause.iter().map(moved).chain([!guard]).collect::<Vec<_>>());
        }
        let mut solver = Solver::with_proof(Options::default(), proof.clone(), Notation::Binary);
        solver.add_cnf(&cnf);
        solver.promise_no_new_vars();
        assert_eq!(solver.solve_assuming(&[guard]), Answer::Unsat);
        assert!(solver.statistics().snapshots > 0);
        solver.add_cnf(&core);
        assert_eq!(
            solver.solve_within(&[!guard], &Limits::none().conflicts(50_000)),
            Answer::Unsat
        );
        solver.flush_proof().unwrap();
        let whole = cnf.clauses().chain(core.clauses()).collect();
        assert!(proof.assert_refutes(&whole, &[], Notation::Binary));
    }
}

/// Dominoes are to cover the black cells of a board that lacks two white corners. Half of the white
/// cells keep to one domino by a ladder.
fn mutilated_chessboard(side: usize, random: &mut Rng) -> Cnf {
    let (mut cnf, mut dominoes) = (Cnf::new(), vec![Vec::new(); side * side]);
    let is_white = |cell: usize| (cell / side + cell % side).is_multiple_of(2);
    let cells = || 1..side * side - 1;
    for cell in cells() {
        let neighbours = [(cell % side + 1 < side).then_some(cell + 1), Some(cell + side)];
        for other in neighbours.into_iter().flatten().filter(|other| cells().contains(other)) {
            let domino = cnf.new_var().positive();
            [cell, other].into_iter().for_each(|end| dominoes[end].push(domino));
        }
    }
    for cell in cells() {
        let own = &dominoes[cell];
        if !is_white(cell) {
            cnf.add_clause(own);
        } else if random.bool() {
            at_most_one(&mut cnf, own);
        } else {
            let rungs = grid(&mut cnf, 1, own.len() - 1).remove(0);
            for (place, &rung) in rungs.iter().enumerate() {
                cnf.add_clause(&[!own[place], rung]);
                cnf.add_clause(&[!rung, !own[place + 1]]);
                rungs.get(place + 1).inspect(|&&next| cnf.add_clause(&[!rung, next]));
            }
        }
    }
    cnf
}

#[test]
fn counting_tells_binary_pigeons_from_the_links_of_ladders() {
    for seed in 0..10 {
        let mut random = Rng::with_seed(seed);
        let cnf = shuffled(&mutilated_chessboard(20, &mut random), &mut random);
        let (has_model, statistics) = solve(&cnf, Options::default(), seed % 2 == 0);
        assert!(!has_model && statistics.pigeonholes == 1 && statistics.conflicts < 5000, "{seed}");
    }
}
