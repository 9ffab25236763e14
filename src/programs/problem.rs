//! Questions about all runs of programs. Each becomes one program, and the question whether that can fail:
//!
//! ```text
//! safe:   assume given;  P
//! find:   assume given;  P;  assert !where
//! equiv:  assume given;  Q's inputs := P's;  P;  Q;  assert their outputs are equal
//! ```
//!
//! In the last two, the assertions of P and Q are only assumed, since a run that fails one does not halt.

use indexmap::IndexSet;

use super::circuit::Compiled;
use super::code::{Code, Instruction};
use super::expression::{self, Expression, Op, Scope};
use super::{Ending, Program, Values};
use crate::automata::Word;
use crate::input::Diagnostic;
use crate::limits::{Limits, Stop};
use crate::logic::Connective;
use crate::logic::lexer::{EQUAL, Infix};
use crate::reach::{Circuit, Witness};

/// The line of an assertion that is not the user's.
const NO_LINE: u64 = 0;

/// A question about all runs of one or two programs: is there a run of a certain kind?
#[derive(Clone, Debug)]
pub struct Problem {
    pub(super) code: Code,
    /// Over the code's variables.
    pub(super) given: Expression,
    /// Whether such a run is what the user hopes for.
    pub(super) expects_run: bool,
    is_machine: bool,
    /// The variables to show of it, and those of a second program.
    shown: [Vec<usize>; 2],
}

/// A run of the kind that was asked about. It has been replayed on unbounded numbers.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Example {
    /// Where it starts.
    pub inputs: Values,
    /// What a machine reads.
    pub word: Option<Word>,
    /// The outputs at its end; or where an assertion fails, all variables.
    pub values: Values,
    /// The outputs of the second program.
    pub other: Option<Values>,
    /// The line of the assertion that fails.
    pub line: Option<u64>,
}

/// A condition on some of the variables.
fn condition(
    option: &str,
    text: &str,
    code: &Code,
    variables: &[usize],
    unknown: &str,
) -> Result<Expression, Diagnostic> {
    let mut names: IndexSet<_> =
        variables.iter().map(|&variable| code.names[variable].clone()).collect();
    let scope = &mut Scope { variables: &mut names, unknown: Some(unknown), functions: None };
    let renumbered =
        |op| if let Op::Variable(index) = op { Op::Variable(variables[index]) } else { op };
    Ok(expression::condition(option, text, scope)?.into_iter().map(renumbered).collect())
}

impl Problem {
    /// With the variables of the program, and none of its instructions yet.
    fn new(program: &Program, code: &Code, given: Option<&str>) -> Result<Self, Diagnostic> {
        let given = given
            .map(|text| condition("--given", text, code, &code.inputs, "not an input"))
            .transpose()?;
        let given = given.unwrap_or_else(|| vec![Op::Number(1)]);
        let (is_machine, shown) = (program.is_machine(), [code.outputs.clone(), Vec::new()]);
        let code = Code { instructions: vec![Instruction::Assume(given.clone())], ..code.clone() };
        Ok(Self { code, given, expects_run: false, is_machine, shown })
    }

    /// Ends with an assertion that is the only one.
    fn asserting(mut self, condition: Expression) -> Self {
        for instruction in &mut self.code.instructions {
            if let Instruction::Assert(own, _) = instruction {
                *instruction = Instruction::Assume(std::mem::take(own));
            }
        }
        self.code.push(Instruction::Assert(condition, NO_LINE));
        self
    }

    /// Is there a run in which an assertion fails, or a machine accepts? `given` is a condition on the inputs.
    ///
    /// # Errors
    /// If the condition is malformed, the program has no assertion, or its recursion is not primitive.
    pub fn safe(program: &Program, given: Option<&str>) -> Result<Self, Diagnostic> {
        let code = program.code()?;
        let mut problem =
            Self { shown: [code.named(), Vec::new()], ..Self::new(program, &code, given)? };
        problem.code.append(&code.instructions, 0);
        if problem.is_machine {
            return Ok(problem.asserting(vec![Op::Number(0)]));
        }
        let has_assertion =
            code.instructions.iter().any(|own| matches!(own, Instruction::Assert(..)));
        has_assertion
            .then_some(problem)
            .ok_or_else(|| program.complaint("it has no `assert`, so there is nothing to prove"))
    }

    /// Is there a run that halts with variables of which `goal` holds?
    ///
    /// # Errors
    /// If a condition is malformed, or the program's recursion is not primitive.
    pub fn find(program: &Program, goal: &str, given: Option<&str>) -> Result<Self, Diagnostic> {
        let code = program.code()?;
        let mut problem = Self { expects_run: true, ..Self::new(program, &code, given)? };
        problem.code.append(&code.instructions, 0);
        let goal =
            condition("--where", goal, &code, &code.named(), "not a variable of the program")?;
        Ok(problem.asserting([goal, vec![Op::Not]].concat()))
    }

    /// Are there inputs on which both halt, with different outputs? They are matched by position, and `given` has
    /// the names of the first.
    ///
    /// # Errors
    /// If the condition is malformed, the two have different numbers of inputs or outputs, one has a choice, or its
    /// recursion is not primitive.
    pub fn equivalent(
        left: &Program,
        right: &Program,
        given: Option<&str>,
    ) -> Result<Self, Diagnostic> {
        let (first, second) = (left.code()?, right.code()?);
        if let Some(program) = [left, right].into_iter().find(|program| !program.has_one_run()) {
            return Err(program.complaint(
                "it reads a word or has a choice; `clausal lang equiv` compares machines",
            ));
        }
        for (kind, own, other) in
            [("input", &second.inputs, &first.inputs), ("output", &second.outputs, &first.outputs)]
        {
            if own.len() != other.len() {
                let own = crate::util::counted(own.len(), kind);
                return Err(right.complaint(format!(
                    "it has {own}, but {} has {}",
                    left.file,
                    other.len()
                )));
            }
        }
        let (mut problem, offset) =
            (Self { is_machine: false, ..Self::new(left, &first, given)? }, first.names.len());
        problem.code.names.extend_from_slice(&second.names);
        for (&own, &other) in first.inputs.iter().zip(&second.inputs) {
            problem.code.push(Instruction::Assign(offset + other, vec![Op::Variable(own)]));
        }
        problem.code.append(&first.instructions, 0);
        problem.code.append(&second.instructions, offset);
        problem.shown[1] = second.outputs.iter().map(|variable| offset + variable).collect();
        let both = Op::Infix(Infix::Logical(Connective::And));
        let pairs = problem.shown[0].iter().zip(&problem.shown[1]);
        let equal =
            pairs.flat_map(|(&a, &b)| [Op::Variable(a), Op::Variable(b), Op::Infix(EQUAL), both]);
        let are_equal = std::iter::once(Op::Number(1)).chain(equal).collect();
        Ok(problem.asserting(are_equal))
    }

    /// As a circuit with so many bits for each variable. Its first bad state is a run of the kind that is asked
    /// about, and its second a value that does not fit. Its first latches are the inputs, each lowest bit first.
    ///
    /// # Errors
    /// At a limit.
    ///
    /// # Panics
    /// If `bits` is 0.
    pub fn circuit(&self, bits: usize, limits: &Limits) -> Result<Circuit, Stop> {
        assert!(bits > 0, "a variable has a bit");
        Ok(Compiled::new(&self.code, bits, true, limits)?.circuit)
    }

    pub(super) fn replay(
        &self,
        compiled: &Compiled,
        witness: &Witness,
        limits: &Limits,
    ) -> Result<Example, Stop> {
        let (code, steps) = (&self.code, (witness.steps() as u64 + 1) * self.code.len() as u64);
        let inputs = compiled.inputs(code.inputs.len(), witness);
        let state = code.execute(
            &inputs,
            steps,
            &|round, place| compiled.chooses(witness, round, place),
            limits,
        )?;
        let Ending::Fails(line) = state.ending else {
            panic!("a run of the circuit is none of the program")
        };
        Ok(Example {
            inputs: Values(
                code.inputs
                    .iter()
                    .map(|&variable| code.names[variable].clone())
                    .zip(inputs)
                    .collect(),
            ),
            word: self.is_machine.then(|| state.word.iter().cloned().collect()),
            values: code.values(&state, &self.shown[0]),
            other: (!self.shown[1].is_empty()).then(|| code.values(&state, &self.shown[1])),
            line: (line != NO_LINE).then_some(line),
        })
    }
}
