//! Simulates a cube-and-conquer job on many ranks, from the times in the journal of a real one.
//!
//! ```text
//! cargo bench --bench scaling -- JOURNAL
//! ```
//!
//! A cube can start once its parent is split, and takes the time that it took. That leaves out messages,
//! and that each of many ranks would have learned less before it.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};

use anyhow::Context;

/// By cube: its milliseconds, and the literal that it was split on.
type Tree = HashMap<Vec<i32>, (u64, Option<i32>)>;

fn makespan(tree: &Tree, ranks: usize) -> u64 {
    let (mut waiting, mut running, mut now) = (vec![Vec::new()], BinaryHeap::new(), 0);
    loop {
        while running.len() < ranks
            && let Some(cube) = waiting.pop()
        {
            running.push(Reverse((now + tree.get(&cube).map_or(0, |task| task.0), cube)));
        }
        let Some(Reverse((end, cube))) = running.pop() else { return now };
        now = end;
        if let Some(&(_, Some(lit))) = tree.get(&cube) {
            waiting.extend([lit, -lit].map(|lit| [&cube[..], &[lit]].concat()));
        }
    }
}

fn main() -> anyhow::Result<()> {
    let path =
        std::env::args().skip(1).find(|word| !word.starts_with('-')).context("name a journal")?;
    let mut tree = Tree::new();
    for line in std::fs::read_to_string(path)?.lines().skip(1) {
        let words: Vec<_> = line.split(' ').collect();
        let mut cube = words[3..].iter().map(|word| word.parse()).collect::<Result<Vec<_>, _>>()?;
        let split = if words[1] == "s" { cube.pop() } else { None };
        // A refutation that needs none of its cube is recorded for the root, whose split must stand.
        tree.entry(cube).or_insert((words[2].parse()?, split));
    }
    let alone = makespan(&tree, 1) as f64;
    println!("{} cubes, {:.1} s of work", tree.len(), alone / 1000.0);
    for ranks in [2, 8, 32, 128, 512] {
        println!(
            "{ranks:4} ranks: {:6.1} times as fast, simulated",
            alone / makespan(&tree, ranks) as f64
        );
    }
    Ok(())
}
