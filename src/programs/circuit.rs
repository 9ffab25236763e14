//! A program as a sequential circuit. One step of the circuit is one round: all that the program does until it next
//! jumps backwards (a large block; Beyer et al., 2009).
//!
//! The latches hold the place where the round starts, and W bits for each variable that is live there. Those of the
//! inputs start free. Within a round each instruction has a guard, which says that the run comes to it:
//!
//! ```text
//! guard(i) = the round starts at i, or an earlier instruction with a true guard leads to i
//! x' = if guard(i) then e else x,   for x := e at i
//! ```
//!
//! A run goes no further than a value that does not fit, so nothing wraps around; that is the second bad state. The
//! one constraint is that the run has not ended.

use fixedbitset::FixedBitSet;

use super::code::{Code, Instruction};
use super::estimate::{Estimate, estimate};
use super::expression::Op;
use crate::limits::{Limits, Stop};
use crate::query::Count;
use crate::reach::{Circuit, Number, Signal, Witness};

pub(super) const MAX_GATES: usize = 10_000_000;
/// The index of the first bad state.
pub(super) const FAILURE: usize = 0;

pub(super) struct Compiled {
    pub circuit: Circuit,
    width: usize,
    /// For each input of the circuit, the place of its choice.
    choices: Vec<usize>,
}

/// The variables whose values may matter at the places where rounds start.
fn live_variables(code: &Code, starts: &[usize], limits: &Limits) -> Result<FixedBitSet, Stop> {
    limits.admit_edges(code.len() * code.names.len() / 64)?;
    let mut live = vec![FixedBitSet::with_capacity(code.names.len()); code.len() + 1];
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        limits.check()?;
        for (place, instruction) in code.instructions.iter().enumerate().rev() {
            let next =
                if let Instruction::Jump(target) = instruction { *target } else { place + 1 };
            let mut own = live[next].clone();
            instruction.target().inspect(|&target| own.union_with(&live[target]));
            if let Instruction::Assign(variable, _) = instruction {
                own.remove(*variable);
            }
            own.extend(instruction.reads());
            has_changed |= own != live[place];
            live[place] = own;
        }
    }
    Ok(starts.iter().flat_map(|&start| live[start].ones()).collect())
}

/// One round, while it is built.
struct Round {
    compiled: Compiled,
    values: Vec<Number>,
    failure: Signal,
    overflow: Signal,
}

impl Round {
    /// The value of an expression, and `guard` narrowed to where that fits a variable.
    fn evaluate(
        &mut self,
        expression: &[Op],
        place: usize,
        guard: &mut Signal,
    ) -> Result<Number, Stop> {
        let Compiled { circuit, width, choices } = &mut self.compiled;
        let leaf = |circuit: &mut Circuit, op| {
            Estimate::exact(if let Op::Variable(variable) = op {
                self.values[variable].clone()
            } else {
                choices.push(place);
                circuit.unknown(1)
            })
        };
        let Estimate { least, is_exact: fits } =
            estimate(expression, *width, circuit, leaf).ok_or(Stop::Size)?;
        let overflows = circuit.and(*guard, !fits);
        self.overflow = circuit.or(self.overflow, overflows);
        *guard = circuit.and(*guard, fits);
        Ok(least)
    }

    /// Gives the guards of going on, and of jumping.
    fn execute(
        &mut self,
        instruction: &Instruction,
        place: usize,
        mut guard: Signal,
    ) -> Result<[Signal; 2], Stop> {
        let value = match instruction.expression() {
            [] => Number::default(),
            expression => self.evaluate(expression, place, &mut guard)?,
        };
        let circuit = &mut self.compiled.circuit;
        let goes_on = match *instruction {
            Instruction::Assign(variable, _) => {
                self.values[variable] = circuit.select(guard, &value, &self.values[variable]);
                Signal::TRUE
            }
            Instruction::CountDown(variable, _) => {
                let (less, is_positive) =
                    circuit.difference(&self.values[variable], &Number::constant(1_u8));
                let counts = circuit.and(guard, is_positive);
                self.values[variable] = circuit.select(counts, &less, &self.values[variable]);
                is_positive
            }
            Instruction::Jump(_) => Signal::FALSE,
            Instruction::Read(_) => Signal::TRUE,
            Instruction::JumpUnless(..) | Instruction::Assert(..) | Instruction::Assume(_) => {
                value.bit(0)
            }
        };
        let guards = [circuit.and(guard, goes_on), circuit.and(guard, !goes_on)];
        if let Instruction::Assert(..) = instruction {
            self.failure = circuit.or(self.failure, guards[1]);
        }
        Ok(guards)
    }
}

impl Compiled {
    /// Overflow is a bad state only if it `minds_overflow`.
    pub fn new(
        code: &Code,
        width: usize,
        minds_overflow: bool,
        limits: &Limits,
    ) -> Result<Self, Stop> {
        let backwards =
            |(place, own): (usize, &Instruction)| own.target().filter(|&target| target <= place);
        let mut starts = crate::util::sorted(
            code.instructions.iter().enumerate().filter_map(backwards).collect(),
        );
        starts.dedup();
        let (mut circuit, mut values) = (Circuit::new(), vec![Number::default(); code.names.len()]);
        // The inputs come first, for `inputs` to find.
        let live = live_variables(code, &starts, limits)?;
        let held = code.inputs.iter().map(|&own| (own, None));
        for (variable, start) in held.chain(
            live.ones().filter(|own| !code.inputs.contains(own)).map(|own| (own, Some(false))),
        ) {
            values[variable] = (0..width).map(|_| circuit.latch(start)).collect();
        }
        // Number 0 stands for the start of the program.
        let point: Number = (0..usize::BITS - starts.len().leading_zeros())
            .map(|_| circuit.latch(Some(false)))
            .collect();
        let (is_running, mut guards) =
            (circuit.latch(Some(true)), vec![Signal::FALSE; code.len() + 1]);
        for (number, &start) in std::iter::once(&0).chain(&starts).enumerate() {
            let is_here = circuit.equal(&point, &Number::constant(number));
            guards[start] = circuit.or(guards[start], is_here);
        }
        let compiled = Self { circuit, width, choices: Vec::new() };
        let mut round = Round {
            compiled,
            values: values.clone(),
            failure: Signal::FALSE,
            overflow: Signal::FALSE,
        };
        let (mut next_point, mut runs_on) = (Number::default(), Signal::FALSE);
        for (place, instruction) in code.instructions.iter().enumerate() {
            limits.check()?;
            let [goes_on, jumps] = round.execute(instruction, place, guards[place])?;
            let circuit = &mut round.compiled.circuit;
            guards[place + 1] = circuit.or(guards[place + 1], goes_on);
            match instruction.target() {
                Some(target) if target > place => {
                    guards[target] = circuit.or(guards[target], jumps);
                }
                Some(target) => {
                    let number =
                        Number::constant(1 + starts.partition_point(|&start| start < target));
                    next_point = circuit.select(jumps, &number, &next_point);
                    runs_on = circuit.or(runs_on, jumps);
                }
                None => {}
            }
        }
        let circuit = &mut round.compiled.circuit;
        for (latches, next) in values.iter().zip(&round.values).chain([(&point, &next_point)]) {
            latches
                .bits()
                .iter()
                .enumerate()
                .for_each(|(place, &latch)| circuit.drive(latch, next.bit(place)));
        }
        circuit.drive(is_running, runs_on);
        circuit.add_constraint(is_running);
        circuit.add_bad(round.failure);
        if minds_overflow {
            circuit.add_bad(round.overflow);
        }
        Ok(round.compiled)
    }

    /// The values of so many inputs in a run of the circuit.
    pub fn inputs(&self, count: usize, witness: &Witness) -> Vec<Count> {
        let value = |bits: &[bool]| {
            Count(bits.iter().rev().fold(0_u8.into(), |value, &bit| value * 2_u8 + u8::from(bit)))
        };
        witness.start().chunks(self.width).take(count).map(value).collect()
    }

    /// What a run of the circuit chooses in a round, at a place.
    pub fn chooses(&self, witness: &Witness, round: u64, place: usize) -> bool {
        let input = self.choices.binary_search(&place).expect("each choice has an input");
        witness.inputs().get(round as usize).is_some_and(|inputs| inputs[input])
    }
}
