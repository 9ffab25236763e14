//! Compiles equations to a while program. Primitive recursion becomes a counted loop, which works the values out
//! from 0 upwards; `mu` becomes an open one; and each call gets a copy of its function.
//!
//! No function is entered again before it returns, so all copies of one share its variables.

use petgraph::graph::DiGraph;
use petgraph::visit::{DfsPostOrder, Walker};

use super::code::{Code, Instruction};
use super::equations::{Equation, Equations, Pattern};
use super::expression::{Expression, Op};
use crate::logic::lexer::{AT_LEAST, EQUAL, Infix, UNEQUAL};

/// The most operations of all functions, once their calls are written out.
const MAX_OPERATIONS: usize = 1_000_000;

#[derive(Clone)]
struct Function {
    parameters: Vec<usize>,
    result: usize,
    instructions: Vec<Instruction>,
}

struct Compiler<'a> {
    equations: &'a Equations,
    /// Its instructions are those of the function at hand.
    code: Code,
    compiled: Vec<Option<Function>>,
    operations: usize,
}

fn calls(equation: &Equation) -> impl Iterator<Item = usize> {
    equation
        .body
        .iter()
        .filter_map(|op| if let Op::Call(function) = op { Some(*function) } else { None })
}

fn increment(variable: usize) -> Instruction {
    Instruction::Assign(
        variable,
        vec![Op::Variable(variable), Op::Number(1), Op::Infix(Infix::Add)],
    )
}

pub(super) fn compile(equations: &Equations) -> Result<Code, String> {
    let mut graph = DiGraph::<(), ()>::new();
    let nodes: Vec<_> = equations.definitions.iter().map(|_| graph.add_node(())).collect();
    for (&caller, own) in nodes.iter().zip(&equations.definitions) {
        own.iter().flat_map(calls).for_each(|callee| _ = graph.add_edge(caller, nodes[callee], ()));
    }
    let mut compiler = Compiler {
        equations,
        code: Code::default(),
        compiled: vec![None; nodes.len()],
        operations: 0,
    };
    for function in DfsPostOrder::new(&graph, nodes[equations.main]).iter(&graph) {
        compiler.compiled[function.index()] = Some(compiler.function(function.index())?);
    }
    let Function { parameters, result, instructions } =
        compiler.compiled[equations.main].take().expect("it comes last");
    let mut names = compiler.code.names;
    parameters
        .iter()
        .zip(&equations.inputs)
        .for_each(|(&variable, name)| names[variable].clone_from(name));
    names[result].clone_from(&equations.functions.keys()[equations.main]);
    Ok(Code { names, inputs: parameters, outputs: vec![result], instructions })
}

/// If these are `f(0, y) = …` and `f(x + 1, y) = … f(x, y) …`: the place of that argument, and the two.
fn primitive_recursion(function: usize, equations: &[Equation]) -> Option<(usize, [&Equation; 2])> {
    let [first, second] = equations else { return None };
    let any = Pattern { least: 0, has_variable: true };
    let place = first.patterns.iter().position(|&pattern| pattern != any)?;
    let [base, step] =
        if first.patterns[place].has_variable { [second, first] } else { [first, second] };
    let has_only = |equation: &Equation, own: Pattern| {
        equation
            .patterns
            .iter()
            .enumerate()
            .all(|(at, &pattern)| pattern == if at == place { own } else { any })
    };
    let same_arguments: Vec<_> = (0..step.patterns.len()).map(Op::Variable).collect();
    let mut recursions =
        (0..step.body.len()).filter(|&at| step.body[at] == Op::Call(function)).peekable();
    let is_primitive = has_only(base, Pattern { least: 0, has_variable: false })
        && has_only(step, Pattern { least: 1, has_variable: true })
        && calls(base).all(|callee| callee != function)
        && recursions.peek().is_some()
        && recursions.all(|at| step.body[..at].ends_with(&same_arguments));
    is_primitive.then_some((place, [base, step]))
}

impl Compiler<'_> {
    fn function(&mut self, index: usize) -> Result<Function, String> {
        let equations = &self.equations.definitions[index];
        let parameters: Vec<_> =
            (0..self.equations.functions[index]).map(|_| self.code.variable()).collect();
        let result = self.code.variable();
        if let Some((place, [base, step])) = primitive_recursion(index, equations) {
            let mut meanings: Vec<_> =
                parameters.iter().map(|&own| vec![Op::Variable(own)]).collect();
            let (done, left) = (self.code.variable(), self.code.variable());
            meanings[place] = vec![Op::Variable(done)];
            self.assign(result, &base.body, meanings.clone(), None)?;
            self.code.push(Instruction::Assign(done, vec![Op::Number(0)]));
            self.code.push(Instruction::Assign(left, vec![Op::Variable(parameters[place])]));
            let test = self.code.push(Instruction::CountDown(left, 0));
            self.assign(result, &step.body, meanings, Some(index))?;
            self.code.push(increment(done));
            self.code.push(Instruction::Jump(test));
            self.code.land(test);
        } else {
            self.cases(equations, &parameters, result)?;
        }
        Ok(Function {
            parameters,
            result,
            instructions: std::mem::take(&mut self.code.instructions),
        })
    }

    fn cases(
        &mut self,
        equations: &[Equation],
        parameters: &[usize],
        result: usize,
    ) -> Result<(), String> {
        let mut exits = Vec::new();
        for Equation { patterns, body } in equations {
            let (mut tests, mut meanings) = (Vec::new(), Vec::new());
            for (&Pattern { least, has_variable }, &parameter) in patterns.iter().zip(parameters) {
                let with = |operator| {
                    vec![Op::Variable(parameter), Op::Number(least), Op::Infix(operator)]
                };
                tests.push(self.code.push(Instruction::JumpUnless(
                    with(if has_variable { AT_LEAST } else { EQUAL }),
                    0,
                )));
                meanings.push(with(Infix::Subtract));
            }
            self.assign(result, body, meanings, None)?;
            exits.push(self.code.push(Instruction::Jump(0)));
            tests.into_iter().for_each(|test| self.code.land(test));
        }
        self.code.push(Instruction::Assume(vec![Op::Number(0)]));
        exits.into_iter().for_each(|exit| self.code.land(exit));
        Ok(())
    }

    /// Gives `result` the value of a right side, whose variables have these meanings. A call of the `recursive`
    /// function means the result so far.
    fn assign(
        &mut self,
        result: usize,
        body: &[Op],
        mut meanings: Vec<Expression>,
        recursive: Option<usize>,
    ) -> Result<(), String> {
        // What has no loop stays an expression. These are where its waiting operands start, and the open searches.
        let (mut ops, mut starts, mut searches) = (Vec::new(), Vec::new(), Vec::new());
        for &op in body {
            let mut operands = |count: usize, ops: &mut Expression| -> Vec<_> {
                let taken: Vec<_> = starts
                    .drain(starts.len() - count..)
                    .rev()
                    .map(|start| ops.split_off(start))
                    .collect();
                taken.into_iter().rev().collect()
            };
            let operand = match op {
                Op::Number(_) | Op::Choice => vec![op],
                Op::Variable(variable) => meanings[variable].clone(),
                Op::Call(function) => {
                    let arguments = operands(self.equations.functions[function], &mut ops);
                    vec![Op::Variable(if recursive == Some(function) {
                        result
                    } else {
                        self.call(function, arguments)?
                    })]
                }
                Op::Found(..) => {
                    let (variable, start) = searches.pop().expect("a search has started");
                    let test =
                        [operands(1, &mut ops).concat(), vec![Op::Number(0), Op::Infix(UNEQUAL)]]
                            .concat();
                    let exit = self.code.push(Instruction::JumpUnless(test, 0));
                    self.code.push(increment(variable));
                    self.code.push(Instruction::Jump(start));
                    self.code.land(exit);
                    meanings.pop().expect("a search has its variable")
                }
                Op::Search(_) => {
                    let variable = self.code.variable();
                    searches.push((
                        variable,
                        self.code.push(Instruction::Assign(variable, vec![Op::Number(0)])) + 1,
                    ));
                    meanings.push(vec![Op::Variable(variable)]);
                    continue;
                }
                Op::Not | Op::Infix(_) => {
                    starts.truncate(starts.len() - usize::from(op != Op::Not));
                    ops.push(op);
                    continue;
                }
            };
            starts.push(ops.len());
            ops.extend(operand);
        }
        self.code.push(Instruction::Assign(result, ops));
        Ok(())
    }

    /// Gives a variable that has the value.
    fn call(&mut self, function: usize, arguments: Vec<Expression>) -> Result<usize, String> {
        let Some(Function { parameters, result, instructions }) = &self.compiled[function] else {
            let name = &self.equations.functions.keys()[function];
            return Err(format!(
                "`{name}` is not defined by primitive recursion, as `f(0, y) = …` and `f(x + 1, y) = … f(x, y) …`; it can only be run"
            ));
        };
        self.operations += instructions.iter().map(|own| 1 + own.expression().len()).sum::<usize>();
        if self.operations > MAX_OPERATIONS {
            return Err(format!(
                "with its calls written out it has over {MAX_OPERATIONS} operations; it can only be run"
            ));
        }
        parameters
            .iter()
            .zip(arguments)
            .for_each(|(&own, value)| _ = self.code.push(Instruction::Assign(own, value)));
        self.code.append(instructions, 0);
        let value = self.code.variable();
        self.code.push(Instruction::Assign(value, vec![Op::Variable(*result)]));
        Ok(value)
    }
}
