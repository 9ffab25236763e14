//! `clausal encode`: numbers of solutions against known values and brute force.

use fastrand::Rng;

use crate::support::Desk;

fn count(desk: &Desk, arguments: &str) -> usize {
    desk.run(&format!("encode {arguments} --all --json")).json()["count"]
        .as_str()
        .unwrap()
        .parse()
        .unwrap()
}

#[test]
fn known_numbers_of_solutions() {
    let desk = Desk::new();
    let queens = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9].map(|size| count(&desk, &format!("queens {size}")));
    assert_eq!(queens, [1, 1, 0, 0, 2, 10, 4, 40, 92, 352]);
    assert_eq!(count(&desk, "sudoku ................"), 288);
    assert_eq!(
        ["4", "4 --pigeons 4", "4 --pigeons 2"].map(|s| count(&desk, &format!("pigeonhole {s}"))),
        [0, 24, 12]
    );
    assert_eq!(count(&desk, "subset-sum 1 2 3 4 5 6 7 8 9 10 --target 27"), 40);
}

#[test]
fn graph_problems_agree_with_brute_force() {
    let desk = Desk::new();
    for seed in 0..40 {
        let (random, size) = (&mut Rng::with_seed(seed), 3 + seed as usize % 4);
        let pairs = (0..size * size).map(|pair| (pair / size, pair % size));
        let arcs: Vec<_> = pairs.filter(|(a, b)| a != b && random.u8(..100) < 45).collect();
        let lines: Vec<_> = arcs.iter().map(|(a, b)| format!("e {} {}\n", a + 1, b + 1)).collect();
        desk.write("g.col", format!("p edge {size} {}\n{}", arcs.len(), lines.concat()));
        let words = || {
            (0..size.pow(size as u32))
                .map(|n| (0..size as u32).map(|i| n / size.pow(i) % size).collect::<Vec<_>>())
        };

        let proper =
            || words().filter(|colours| arcs.iter().all(|&(a, b)| colours[a] != colours[b]));
        let fewest = proper().map(|colours| colours.iter().max().unwrap() + 1).min().unwrap();
        assert_eq!(desk.run("encode colouring g.col --solve --json").json()["colours"], fewest);
        // Up to renaming, a colouring is the one whose colours first appear in order.
        let is_canonical =
            |c: &Vec<usize>| (0..size).all(|i| c[i] == 0 || c[..i].contains(&(c[i] - 1)));
        let partitions =
            proper().filter(|c| is_canonical(c) && c.iter().all(|&colour| colour <= fewest));
        assert_eq!(count(&desk, &format!("colouring g.col {}", fewest + 1)), partitions.count());
        assert_eq!(count(&desk, &format!("colouring g.col --colours {}", fewest - 1)), 0);

        let tours = |is_arc: &dyn Fn(usize, usize) -> bool| {
            let is_tour = |t: &Vec<usize>| {
                (0..size).all(|i| t.contains(&i) && is_arc(t[i], t[(i + 1) % size]))
            };
            words().filter(is_tour).count() / size
        };
        assert_eq!(
            count(&desk, "hamilton g.col --directed"),
            tours(&|a, b| arcs.contains(&(a, b)))
        );
        assert_eq!(
            count(&desk, "hamilton g.col"),
            tours(&|a, b| arcs.contains(&(a, b)) || arcs.contains(&(b, a))) / 2
        );
    }
}

#[test]
fn a_sudoku_reads_the_same_in_any_layout() {
    let desk = Desk::new();
    let expected = desk.run("encode sudoku 1..4..1..1..4..1").out;
    let layouts = [
        "1,,,4\r\n,,1,\r\n,1,,\r\n4,,,1\r\n",
        "# t\n1 0|0 4\n0 0|1 0\n---+---\n_ 1|_ _\n4 .|. 1",
        "1;;;4\n;;1;\n;1;;\n4;;;1",
    ];
    for layout in layouts {
        assert_eq!(desk.pipe("encode sudoku -", layout).out, expected);
    }
}

#[test]
fn output_and_errors() {
    let desk = Desk::new();
    desk.write("loop.col", "p edge 2 5\ne 1 1\ne 1 2\n").write("far.col", "p edge 2 1\ne 1 3\n");
    insta::assert_snapshot!(desk.transcript(&[
        "encode pigeonhole 1",
        "encode pigeonhole 3 --solve --json",
        "encode queens 4 --all",
        "encode sudoku examples/puzzles/sudoku.txt --solve",
        "encode colouring loop.col --solve",
        "encode hamilton examples/puzzles/petersen.col --emit-cnf out.cnf",
        "-q out.cnf",
        "encode colouring far.col 2",
        "encode colouring loop.col",
        "encode sudoku 1..4..1..1..4..7",
        "encode sudoku 1..4..1..1..4..11",
        "encode queens 100000",
        "encode subset-sum 9223372036854775807 --target 1",
    ]));
}

#[test]
fn a_program_can_build_a_graph_and_solve_puzzles_on_it() {
    use clausal::limits::Limits;
    use clausal::puzzles::{Graph, Hamilton, Puzzle, chromatic_number};

    let ring = |is_directed| Graph::new(5, (0..5).map(|at| (at, (at + 4) % 5)), is_directed);
    let known = chromatic_number(&ring(false), &Limits::none(), |_| {});
    assert_eq!((known.colours, known.lower_bound), (3, 3));
    let puzzle = Hamilton::new(ring(true));
    let model = clausal::parallel::solve(&puzzle.encode(), 1, &Limits::none()).unwrap().unwrap();
    assert_eq!(puzzle.decode(&model), [1, 5, 4, 3, 2]);
}

/// The optimum that `--solve` gives, which the targets on either side of it confirm.
fn optimum(desk: &Desk, puzzle: &str, better: i64) -> i64 {
    let value =
        desk.run(&format!("encode {puzzle} --solve --json")).json()["value"].as_i64().unwrap();
    for (target, answer) in
        [(value, "yes"), (value + better, "no")].into_iter().filter(|own| own.0 >= 0)
    {
        assert_eq!(
            desk.run(&format!("encode {puzzle} --target {target} --solve --json")).json()["answer"],
            answer
        );
    }
    value
}

#[test]
fn knapsacks_and_tours_agree_with_brute_force() {
    let (desk, mut random) = (Desk::new(), Rng::with_seed(3));
    for cities in [2, 3, 4, 5, 5, 6, 6, 6] {
        let items: Vec<_> =
            (0..2 * cities).map(|_| [random.i64(0..20), random.i64(0..30)]).collect();
        let totals = |set: usize| {
            [0, 1].map(|part| {
                (0..items.len())
                    .filter(|item| set >> item & 1 == 1)
                    .map(|item| items[item][part])
                    .sum::<i64>()
            })
        };
        let best =
            (0..1 << items.len()).map(totals).filter(|own| own[0] <= 30).map(|own| own[1]).max();
        let listed: Vec<_> =
            items.iter().map(|[weight, value]| format!("{weight}:{value}")).collect();
        assert_eq!(
            Some(optimum(&desk, &format!("knapsack {} --capacity 30", listed.join(" ")), 1)),
            best
        );

        let (is_symmetric, table) =
            (random.bool(), [[(); 6]; 6].map(|row| row.map(|()| random.i64(0..50))));
        let distance =
            |a: usize, b: usize| if is_symmetric { table[a.min(b)][a.max(b)] } else { table[a][b] };
        let tours = (0..usize::pow(cities, cities as u32)).map(|code| {
            (0..cities as u32).map(|at| code / cities.pow(at) % cities).collect::<Vec<_>>()
        });
        let tours = tours.filter(|tour| (0..cities).all(|city| tour.contains(&city)));
        let best = tours
            .map(|tour| {
                (0..cities).map(|at| distance(tour[at], tour[(at + 1) % cities])).sum::<i64>()
            })
            .min();
        let entries = (0..cities).flat_map(|a| {
            (0..if is_symmetric { a + 1 } else { cities }).map(move |b| distance(a, b).to_string())
        });
        let (format, entries) = (
            if is_symmetric { "LOWER_DIAG_ROW" } else { "FULL_MATRIX" },
            entries.collect::<Vec<_>>().join(" "),
        );
        desk.write("own.tsp", format!("DIMENSION : {cities}\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: {format}\nEDGE_WEIGHT_SECTION\n{entries}\n"));
        assert_eq!(Some(optimum(&desk, "tsp own.tsp", -1)), best);
        let wcnf = desk.run("encode tsp own.tsp").out;
        assert_eq!(desk.pipe("solve - --json", wcnf).json()["cost"].as_i64(), best);
    }
}

#[test]
fn distances_are_rounded_as_tsplib_says_and_faults_are_named() {
    let desk = Desk::new();
    let file = |kind: &str, rest: &str| {
        format!("DIMENSION: 2\nEDGE_WEIGHT_TYPE: {kind}\nNODE_COORD_SECTION\n2 0 0\n{rest}\nEOF\n")
    };
    for (kind, distance) in
        [("EUC_2D", 10), ("CEIL_2D", 11), ("MAN_2D", 10), ("ATT", 4), ("GEO", 1169)]
    {
        desk.write("two.tsp", file(kind, "1 0 1.03e1"));
        assert_eq!(
            desk.run("encode tsp two.tsp --solve --json").json()["value"],
            2 * distance,
            "{kind}"
        );
    }
    for (text, message) in [
        (file("EUC_3D", "1 0 0"), "the types that are read"),
        (file("EUC_2D", "2 0 0"), "a new city"),
        (file("EUC_2D", "1 0"), "calls for 6"),
        (file("EUC_2D", "1 0 1,5"), "expected a number"),
        (file("EUC_2D", "1 0 1e30"), "a whole number"),
        (file("EUC_2D", "1 0 0\nFIXED_EDGES_SECTION"), "not among the keys"),
        (format!("TYPE: CVRP\n{}", file("EUC_2D", "1 0 0")), "only the types"),
        (file("EUC_2D", "").replace(": 2", ": 5000"), "to 500 cities"),
    ] {
        let run = desk.write("bad.tsp", &text).run("encode tsp bad.tsp");
        assert!(run.code == 2 && run.err.contains(message), "{text}{}", run.err);
    }
}
