//! What every program is compiled to: assignments and jumps. And its interpreter, which replays each run that the
//! solver finds.
//!
//! A round is the stretch of a run from one jump backwards to the next. The state between rounds is compared with a
//! snapshot that is renewed at each power of two (Brent, 1980).

use super::expression::{Expression, Op, Stack};
use super::natural::Natural;
use super::{Ending, Values};
use crate::automata::Symbol;
use crate::limits::{Limits, Monitor, Stop};
use crate::query::Count;

#[derive(Clone, Debug)]
pub(super) enum Instruction {
    Assign(usize, Expression),
    Jump(usize),
    /// Forwards.
    JumpUnless(Expression, usize),
    /// Jumps forwards if the variable is 0, and else takes 1 from it.
    CountDown(usize, usize),
    /// With its line.
    Assert(Expression, u64),
    /// Only the runs in which it holds go on.
    Assume(Expression),
    /// Only notes that a machine reads this.
    Read(Symbol),
}

#[derive(Clone, Debug, Default)]
pub(super) struct Code {
    /// Of the variables; empty for one that the user has not named.
    pub names: Vec<String>,
    pub inputs: Vec<usize>,
    pub outputs: Vec<usize>,
    pub instructions: Vec<Instruction>,
}

/// Where a run has come to.
pub(super) struct State {
    pub ending: Ending,
    pub steps: u64,
    pub variables: Vec<Natural>,
    pub word: Vec<Symbol>,
}

impl Instruction {
    pub fn expression(&self) -> &[Op] {
        match self {
            Self::Assign(_, own)
            | Self::JumpUnless(own, _)
            | Self::Assert(own, _)
            | Self::Assume(own) => own,
            Self::Jump(_) | Self::CountDown(..) | Self::Read(_) => &[],
        }
    }

    /// The variables whose values matter to it.
    pub fn reads(&self) -> impl Iterator<Item = usize> {
        let variable = |op: &Op| if let Op::Variable(own) = op { Some(*own) } else { None };
        let counter = if let Self::CountDown(own, _) = self { Some(*own) } else { None };
        self.expression().iter().filter_map(variable).chain(counter)
    }

    pub fn target(&self) -> Option<usize> {
        match self {
            Self::Jump(target) | Self::JumpUnless(_, target) | Self::CountDown(_, target) => {
                Some(*target)
            }
            _ => None,
        }
    }

    pub fn aim_at(&mut self, place: usize) {
        if let Self::Jump(target) | Self::JumpUnless(_, target) | Self::CountDown(_, target) = self
        {
            *target = place;
        }
    }
}

impl Code {
    pub fn len(&self) -> usize {
        self.instructions.len()
    }

    /// A new variable without a name.
    pub fn variable(&mut self) -> usize {
        self.names.push(String::new());
        self.names.len() - 1
    }

    pub fn named(&self) -> Vec<usize> {
        (0..self.names.len()).filter(|&variable| !self.names[variable].is_empty()).collect()
    }

    pub fn has_choice(&self) -> bool {
        self.instructions.iter().any(|instruction| instruction.expression().contains(&Op::Choice))
    }

    /// Gives its place.
    pub fn push(&mut self, instruction: Instruction) -> usize {
        self.instructions.push(instruction);
        self.len() - 1
    }

    /// Lets the jump at that place lead to whatever comes next.
    pub fn land(&mut self, jump: usize) {
        let here = self.len();
        self.instructions[jump].aim_at(here);
    }

    /// Adds other instructions, whose variables are so many higher here.
    pub fn append(&mut self, instructions: &[Instruction], offset: usize) {
        let start = self.len();
        for mut instruction in instructions.iter().cloned() {
            instruction.target().inspect(|target| instruction.aim_at(start + target));
            if let Instruction::Assign(variable, _) | Instruction::CountDown(variable, _) =
                &mut instruction
            {
                *variable += offset;
            }
            if let Instruction::Assign(_, own)
            | Instruction::JumpUnless(own, _)
            | Instruction::Assert(own, _)
            | Instruction::Assume(own) = &mut instruction
            {
                for op in own {
                    if let Op::Variable(variable) = op {
                        *variable += offset;
                    }
                }
            }
            self.push(instruction);
        }
    }

    pub fn values(&self, state: &State, variables: &[usize]) -> Values {
        Values(
            variables
                .iter()
                .map(|&own| (self.names[own].clone(), state.variables[own].to_count()))
                .collect(),
        )
    }

    /// Runs it for up to `steps`. `chooses` is given the round and the place of each choice.
    pub fn execute(
        &self,
        inputs: &[Count],
        steps: u64,
        chooses: &dyn Fn(u64, usize) -> bool,
        limits: &Limits,
    ) -> Result<State, Stop> {
        let mut variables = vec![Natural::ZERO; self.names.len()];
        self.inputs
            .iter()
            .zip(inputs)
            .for_each(|(&variable, value)| variables[variable] = value.0.clone().into());
        let (mut stack, mut monitor, mut word) =
            (Stack::default(), Monitor::new(limits), Vec::new());
        let (mut place, mut round, mut done, mut snapshot) = (0, 0_u64, 0, (0, variables.clone()));
        let may_repeat = self.has_choice();
        let ending = loop {
            let Some(instruction) = self.instructions.get(place) else { break Ending::Halts };
            if !matches!(instruction, Instruction::Jump(_) | Instruction::Read(_)) {
                if done == steps {
                    break Ending::Running;
                }
                done += 1;
            }
            for &op in instruction.expression() {
                match op {
                    Op::Choice => stack.values.push(chooses(round, place).into()),
                    op => stack.compute(op, &variables)?,
                }
            }
            monitor.check(stack.ticks + done)?;
            place += 1;
            match *instruction {
                Instruction::Assign(variable, _) => variables[variable] = stack.pop(),
                Instruction::Jump(target) if target < place => {
                    (place, round) = (target, round + 1);
                    if !may_repeat && snapshot.0 == place && snapshot.1 == variables {
                        break Ending::Repeats;
                    } else if round.is_power_of_two() {
                        snapshot = (place, variables.clone());
                    }
                }
                Instruction::Jump(target) => place = target,
                Instruction::JumpUnless(_, target) if stack.pop().is_zero() => place = target,
                Instruction::CountDown(variable, target) if variables[variable].is_zero() => {
                    place = target;
                }
                Instruction::CountDown(variable, _) => {
                    let less = crate::logic::lexer::Infix::Subtract;
                    variables[variable] =
                        variables[variable].apply(less, &Natural::Small(1), &mut stack.ticks)?;
                }
                Instruction::Assert(_, line) if stack.pop().is_zero() => break Ending::Fails(line),
                Instruction::Assume(_) if stack.pop().is_zero() => break Ending::Stuck,
                Instruction::Read(ref symbol) => word.push(symbol.clone()),
                Instruction::JumpUnless(..) | Instruction::Assert(..) | Instruction::Assume(_) => {}
            }
        };
        Ok(State { ending, steps: done, variables, word })
    }
}
