//! Builds a Turing machine that adds one to a binary number, and has the solver run it backwards.

use std::error::Error;

use clausal::automata::{Format, Language, MachineBuilder, Shift, Word};
use clausal::command::{Context, tm};

fn main() -> Result<(), Box<dyn Error>> {
    let machine = MachineBuilder::new("seek")
        .alphabet(&["0", "1"])
        .accepting(&["done"])
        .rule("seek", "seek", &[("0", "0", Shift::Right)])
        .rule("seek", "seek", &[("1", "1", Shift::Right)])
        .rule("seek", "carry", &[("_", "_", Shift::Left)])
        .rule("carry", "carry", &[("1", "0", Shift::Left)])
        .rule("carry", "done", &[("0", "1", Shift::Stay)])
        .rule("carry", "done", &[("_", "1", Shift::Stay)])
        .build()?;

    let mut request = tm::Find::new(&machine, 6);
    request.steps = Some(20);
    request.aim_to_leave("1100");
    let finding = request.ask(&Context::new())?;
    println!("{}", finding.meaning);
    assert_eq!(finding.witness, Some(Word::from("1011")));

    print!("{}", Language::from(machine).write(Format::Text)?);
    Ok(())
}
