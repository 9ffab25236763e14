//! Times parsing and Tseitin-encoding formulas of a million and of ten million nodes, each in a
//! process of its own so that its peak memory can be read.
//!
//! ```text
//! cargo bench --bench formulas
//! ```

use std::process::Command;
use std::time::Instant;

use clausal::logic::{Form, Logic};
use wait4::Wait4;

/// Random operators on a tenth as many variables, nested at random or all the way down.
fn text(nodes: usize, is_deep: bool) -> String {
    let mut random = fastrand::Rng::with_seed(1);
    let (mut text, mut open) = (String::new(), 0);
    for _ in 0..nodes * 9 / 10 {
        if is_deep || random.bool() {
            text.push('(');
            open += 1;
        }
        text.extend(["x", itoa::Buffer::new().format(random.usize(..nodes / 10))]);
        if !is_deep && open > 0 && random.bool() {
            text.push(')');
            open -= 1;
        }
        text += [" & ", " | ", " -> ", " <-> ", " ^ "][random.usize(..5)];
    }
    text + "x0" + &")".repeat(open)
}

fn measure(nodes: usize, shape: &str) -> anyhow::Result<()> {
    let (text, logic) = (text(nodes, shape == "deep"), Logic::new());
    let start = Instant::now();
    let formula = logic.parse(&text)?;
    let parsed = start.elapsed().as_secs_f64();
    let clauses = formula.tseitin(Form::Full)?.cnf().len();
    let encoded = start.elapsed().as_secs_f64() - parsed;
    eprint!("{shape:6} {:9} {clauses:9} {parsed:8.2} {encoded:8.2}", formula.size());
    Ok(())
}

fn main() -> anyhow::Result<()> {
    if let [_, nodes, shape] = &std::env::args().collect::<Vec<_>>()[..] {
        return measure(nodes.parse()?, shape);
    }
    eprintln!("shape      nodes   clauses  parse s encode s     MB");
    for shape in ["mixed", "deep"] {
        for nodes in ["1000000", "10000000"] {
            let usage =
                Command::new(std::env::current_exe()?).args([nodes, shape]).spawn()?.wait4()?;
            anyhow::ensure!(usage.status.success(), "the measurement failed");
            eprintln!(" {:6}", usage.rusage.maxrss >> 20);
        }
    }
    Ok(())
}
