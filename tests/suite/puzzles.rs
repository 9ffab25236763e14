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
