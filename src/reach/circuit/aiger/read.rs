//! Reads AIGER: the header `aag M I L O A B C J F`, the inputs, latches, outputs, bad states, constraints and
//! gates, and then names and comments.

use std::io::Read;

use rustc_hash::FxHashMap;

use super::super::{Circuit, Node, Signal};
use crate::input::{Diagnostic, Source, Text};

/// The most inputs, latches and gates together.
const MAX_NODES: u64 = 30_000_000;
const MAX_BYTES: u64 = 1 << 30;
/// So much of a line is shown in an error.
const MAX_SHOWN: usize = 200;

/// A line, or where the binary gates start.
#[derive(Clone, Copy)]
struct Place<'a> {
    number: u64,
    line: &'a [u8],
}

struct Reader<'a> {
    name: &'a str,
    rest: &'a [u8],
    place: Place<'a>,
    is_binary: bool,
    highest: u32,
}

/// What a variable is defined as.
#[derive(Clone, Copy)]
enum Definition {
    Node(usize),
    /// The index of a gate that is not yet built, and whether it waits for its inputs.
    Gate(usize, bool),
}

/// The numbers of a line, and where that is.
type Row<'a> = ([u32; 3], Place<'a>);

impl Circuit {
    /// Reads AIGER 1.9, as text or in binary. The outputs are the bad states, unless it has any of those. Also
    /// gives warnings of what is probably not meant.
    ///
    /// # Errors
    /// If it is malformed, has justice or fairness properties, or has over 30 million inputs, latches and gates.
    pub fn read(source: Source<'_>) -> Result<(Self, Vec<Diagnostic>), Diagnostic> {
        let unpacked = source.unpack()?;
        let (name, mut bytes) = (unpacked.name, Vec::new());
        let read = unpacked.bytes.take(MAX_BYTES + 1).read_to_end(&mut bytes);
        if read.map_err(|error| Diagnostic::about_file(&name, error.to_string()))? as u64
            > MAX_BYTES
        {
            return Err(Diagnostic::about_file(&name, "the file is over the limit of 1 GiB"));
        }
        let is_binary = bytes.starts_with(b"aig ");
        if !is_binary {
            let Text { content, .. } = Source::new(&name, &bytes[..]).read_text()?;
            bytes = content.into_bytes();
        }
        Reader {
            name: &name,
            rest: &bytes,
            place: Place { number: 0, line: &[] },
            is_binary,
            highest: 0,
        }
        .circuit()
    }
}

impl<'a> Reader<'a> {
    fn error_at(
        &self,
        Place { number, line }: Place<'_>,
        message: impl Into<String>,
    ) -> Diagnostic {
        let shown = String::from_utf8_lossy(&line[..line.len().min(MAX_SHOWN)]).into_owned();
        Diagnostic::about_line(self.name, number, shown, message.into())
    }

    fn error(&self, message: impl Into<String>) -> Diagnostic {
        self.error_at(self.place, message)
    }

    /// The next line that is not blank.
    fn line(&mut self) -> Option<&'a [u8]> {
        while !self.rest.is_empty() {
            let end = self
                .rest
                .iter()
                .position(|&byte| byte == b'\n')
                .map_or(self.rest.len(), |end| end + 1);
            let line;
            (line, self.rest) = self.rest.split_at(end);
            self.place = Place { number: self.place.number + 1, line: line.trim_ascii() };
            if !matches!(self.place.line, [] | [0x1A]) {
                return Some(self.place.line);
            }
        }
        None
    }

    /// Inputs, latches, outputs, gates, bad states and constraints.
    fn header(&mut self) -> Result<[usize; 6], Diagnostic> {
        let line =
            self.line().ok_or_else(|| Diagnostic::about_file(self.name, "the file is empty"))?;
        let expected = || {
            self.error("expected the header of an AIGER file, `aag M I L O A` or `aig M I L O A`")
        };
        let fields =
            line.strip_prefix(if self.is_binary { b"aig" } else { b"aag" }).ok_or_else(expected)?;
        let mut counts =
            numbers(fields).filter(|own| (5..=9).contains(&own.len())).ok_or_else(expected)?;
        counts.resize(9, 0);
        let [highest, inputs, latches, outputs, gates, bads, constraints, justice, fairness] =
            counts[..]
        else {
            unreachable!("there are nine")
        };
        let nodes = u64::from(inputs) + u64::from(latches) + u64::from(gates);
        let complaint = if justice > 0 {
            "justice properties are not supported; only safety is checked".to_owned()
        } else if fairness > 0 {
            "fairness constraints are not supported; only safety is checked".to_owned()
        } else if nodes > MAX_NODES || highest > u32::MAX / 2 {
            format!("a circuit may have {MAX_NODES} inputs, latches and gates")
        } else if nodes > highest.into() || (self.is_binary && nodes < highest.into()) {
            format!(
                "the highest variable is {highest}, but inputs, latches and gates come to {nodes}"
            )
        } else {
            self.highest = highest;
            return Ok(
                [inputs, latches, outputs, gates, bads, constraints].map(|count| count as usize)
            );
        };
        Err(self.error(complaint))
    }

    /// So many lines of `least` to `most` literals; the missing ones are 0.
    fn rows(
        &mut self,
        count: usize,
        [least, most]: [usize; 2],
        what: &str,
    ) -> Result<Vec<Row<'a>>, Diagnostic> {
        let row = |_| {
            let line = self
                .line()
                .ok_or_else(|| self.error(format!("the file ends here, before {what}")))?;
            let literals = numbers(line).filter(|own| (least..=most).contains(&own.len()));
            let literals = literals.ok_or_else(|| self.error(format!("expected {what}")))?;
            if let Some(literal) = literals.iter().find(|&literal| literal / 2 > self.highest) {
                return Err(self.error(format!(
                    "the literal {literal} is above the header's highest variable"
                )));
            }
            Ok((std::array::from_fn(|place| literals.get(place).copied().unwrap_or(0)), self.place))
        };
        (0..count).map(row).collect()
    }

    /// The inputs of the gate of this literal, as two differences in groups of seven bits.
    fn binary_gate(&mut self, own: u32) -> Result<Row<'a>, Diagnostic> {
        let mut row = [own; 3];
        for place in 1..3 {
            let fault = |what: &str| {
                Diagnostic::about_file(self.name, format!("the gate of literal {own} {what}"))
            };
            let length = self
                .rest
                .iter()
                .position(|byte| byte & 0x80 == 0)
                .ok_or_else(|| fault("is cut off"))?;
            let groups;
            (groups, self.rest) = self.rest.split_at(length + 1);
            let delta = groups.iter().rev().try_fold(0_u32, |sum, byte| {
                sum.checked_mul(0x80)?.checked_add((byte & 0x7F).into())
            });
            let input = delta
                .and_then(|delta| row[place - 1].checked_sub(delta))
                .filter(|&input| input < own);
            row[place] = input.ok_or_else(|| fault("has an input that is no lower literal"))?;
        }
        Ok((row, self.place))
    }

    fn circuit(mut self) -> Result<(Circuit, Vec<Diagnostic>), Diagnostic> {
        let [input_count, latch_count, output_count, gate_count, bad_count, constraint_count] =
            self.header()?;
        let (header, literal) = (self.place, |index: usize| 2 * (index as u32 + 1));
        let mut builder = Builder::new();
        let latches = if self.is_binary {
            let mut latches = self.rows(latch_count, [1, 2], "a latch: `NEXT` or `NEXT START`")?;
            for (index, (row, _)) in latches.iter_mut().enumerate() {
                *row = [literal(input_count + index), row[0], row[1]];
            }
            (0..input_count).for_each(|_| _ = builder.circuit.input());
            builder.numbers.extend(1..=input_count as u32);
            builder.implicit = input_count as u32;
            latches
        } else {
            for ([own, ..], place) in self.rows(input_count, [1, 1], "an input: one literal")? {
                let input = builder.circuit.input();
                builder
                    .define(own, Definition::Node(input.node()))
                    .map_err(|fault| self.error_at(place, fault))?;
            }
            self.rows(latch_count, [2, 3], "a latch: `LITERAL NEXT` or `LITERAL NEXT START`")?
        };
        let outputs = self.rows(output_count, [1, 1], "an output: one literal")?;
        let bads = self.rows(bad_count, [1, 1], "a bad state: one literal")?;
        let constraints = self.rows(constraint_count, [1, 1], "a constraint: one literal")?;
        let gates = if self.is_binary {
            let first = input_count + latch_count;
            (first..first + gate_count)
                .map(|index| self.binary_gate(literal(index)))
                .collect::<Result<_, _>>()?
        } else {
            self.rows(gate_count, [3, 3], "a gate: `LITERAL INPUT INPUT`")?
        };
        let mut circuit = builder
            .finish(&latches, &gates, [&outputs, &bads, &constraints])
            .map_err(|(place, fault)| self.error_at(place, fault))?;
        self.names(&mut circuit, if bads.is_empty() { b'o' } else { b'b' })?;
        let is_trivial = circuit.bads.is_empty();
        let warning = is_trivial
            .then(|| self.error_at(header, "it has no bad state and no output").into_warning());
        Ok((circuit, warning.into_iter().collect()))
    }

    /// Keeps the names of the bad states, which follow this letter.
    fn names(&mut self, circuit: &mut Circuit, letter: u8) -> Result<(), Diagnostic> {
        while let Some(line) = self.line() {
            let (label, name) =
                line.split_at(line.iter().position(u8::is_ascii_whitespace).unwrap_or(line.len()));
            match (label[0], numbers(&label[1..]).as_deref()) {
                (b'c', Some([]) | None) => break,
                (kind @ (b'i' | b'l' | b'o' | b'b' | b'c'), Some(&[index])) => {
                    let name = String::from_utf8_lossy(name.trim_ascii()).into_owned();
                    circuit.bad_names.extend(
                        (kind == letter && !name.is_empty()).then_some((index as usize, name)),
                    );
                }
                _ => {
                    return Err(self.error(
                        "expected a name, as `i0 clock`, or `c`; does the header count too few?",
                    ));
                }
            }
        }
        Ok(())
    }
}

fn numbers(line: &[u8]) -> Option<Vec<u32>> {
    str::from_utf8(line).ok()?.split_ascii_whitespace().map(|word| word.parse().ok()).collect()
}

struct Builder {
    circuit: Circuit,
    numbers: Vec<u32>,
    definitions: FxHashMap<u32, Definition>,
    /// The variables up to this are the nodes of their numbers.
    implicit: u32,
}

impl Builder {
    fn new() -> Self {
        Self {
            circuit: Circuit::new(),
            numbers: vec![0],
            definitions: FxHashMap::default(),
            implicit: 0,
        }
    }

    fn define(&mut self, literal: u32, definition: Definition) -> Result<(), String> {
        if literal < 2 || literal % 2 == 1 {
            return Err(format!(
                "only an even literal from 2 on can be defined, and not {literal}"
            ));
        } else if self.definitions.insert(literal / 2, definition).is_some() {
            return Err(format!("the literal {literal} is defined twice"));
        }
        self.numbers.extend(matches!(definition, Definition::Node(_)).then_some(literal / 2));
        Ok(())
    }

    fn definition(&self, literal: u32) -> Result<Definition, String> {
        if literal / 2 <= self.implicit {
            return Ok(Definition::Node(literal as usize / 2));
        }
        self.definitions
            .get(&(literal / 2))
            .copied()
            .ok_or_else(|| format!("the literal {literal} is not defined"))
    }

    /// All gates must be built.
    fn signal<'a>(&self, literal: u32, place: Place<'a>) -> Result<Signal, (Place<'a>, String)> {
        match self.definition(literal).map_err(|fault| (place, fault))? {
            Definition::Node(node) => Ok(super::signal(node, literal)),
            Definition::Gate(..) => unreachable!("the gates are built first"),
        }
    }

    /// Builds each gate after its inputs.
    fn build<'a>(&mut self, gates: &[Row<'a>]) -> Result<(), (Place<'a>, String)> {
        let mut pending: Vec<_> = (0..gates.len()).rev().collect();
        'gates: while let Some(&index) = pending.last() {
            let ([own, a, b], place) = gates[index];
            if matches!(self.definitions[&(own / 2)], Definition::Gate(..)) {
                self.definitions.insert(own / 2, Definition::Gate(index, true));
                for input in [a, b] {
                    match self.definition(input).map_err(|fault| (place, fault))? {
                        Definition::Node(_) => {}
                        Definition::Gate(_, true) => {
                            return Err((place, "this gate depends on itself".to_owned()));
                        }
                        Definition::Gate(other, false) => {
                            pending.push(other);
                            continue 'gates;
                        }
                    }
                }
                let gate =
                    self.circuit.push(Node::And([self.signal(a, place)?, self.signal(b, place)?]));
                self.definitions.insert(own / 2, Definition::Node(gate.node()));
                self.numbers.push(own / 2);
            }
            pending.pop();
        }
        Ok(())
    }

    fn finish<'a>(
        mut self,
        latches: &[Row<'a>],
        gates: &[Row<'a>],
        properties: [&[Row<'a>]; 3],
    ) -> Result<Circuit, (Place<'a>, String)> {
        for &([own, _, start], place) in latches {
            if start > 1 && start != own {
                return Err((
                    place,
                    "a latch starts at 0, at 1, or free, which is its own literal".to_owned(),
                ));
            }
            let latch = self.circuit.latch((start <= 1).then_some(start == 1));
            self.define(own, Definition::Node(latch.node())).map_err(|fault| (place, fault))?;
        }
        for (index, &([own, ..], place)) in gates.iter().enumerate() {
            self.define(own, Definition::Gate(index, false)).map_err(|fault| (place, fault))?;
        }
        self.build(gates)?;
        for (index, &([_, next, _], place)) in latches.iter().enumerate() {
            self.circuit.latches[index].next = self.signal(next, place)?;
        }
        let [outputs, bads, constraints] = properties.map(|rows| {
            rows.iter()
                .map(|&([own, ..], place)| self.signal(own, place))
                .collect::<Result<Vec<_>, _>>()
        });
        let (outputs, bads, constraints) = (outputs?, bads?, constraints?);
        let bads = if bads.is_empty() { outputs } else { bads };
        Ok(Circuit { bads, constraints, numbers: self.numbers, ..self.circuit })
    }
}
