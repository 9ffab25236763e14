//! Recovers the gates of a circuit from its clauses: AND of any width, if-then-else, majority, and
//! any function of up to four inputs that is written row by row, as XOR is.
//! For each gate, values for the inputs propagate to the output.

use crate::sat::cdcl::{ClauseRef, Formula, Lit, Var};

/// The truth tables of four inputs: row r has input i true if bit i of r is set.
pub(super) const COLUMNS: [u16; 4] = [0xAAAA, 0xCCCC, 0xF0F0, 0xFF00];
const IF_THEN_ELSE: u16 = COLUMNS[0] & COLUMNS[1] | !COLUMNS[0] & COLUMNS[2];
const MAJORITY: u16 = COLUMNS[0] & COLUMNS[1] | COLUMNS[0] & COLUMNS[2] | COLUMNS[1] & COLUMNS[2];
/// With how many others a vote is tried for a majority.
const MAX_VOTES: usize = 4;
/// How many branches of either kind are paired up for one output and condition.
const MAX_BRANCHES: usize = 2;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Function {
    And,
    /// Any function of up to four inputs, over [`COLUMNS`].
    Table(u16),
}

#[derive(Clone, Copy)]
pub(super) struct Gate {
    pub output: Lit,
    pub function: Function,
    /// Where the same clauses define several variables, as those of an XOR do: the first of their gates.
    pub family: Option<u32>,
    /// Where its inputs are among the circuit's.
    first_input: u32,
    input_count: u32,
}

#[derive(Default)]
pub(super) struct Circuit {
    pub gates: Vec<Gate>,
    inputs: Vec<Lit>,
}

/// Clauses over the same variables, as the rows of their truth table that they forbid.
struct Constraint<const N: usize> {
    vars: [Var; N],
    forbidden: u32,
}

/// While `condition` holds, `output` equals `value`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Branch {
    output: Var,
    condition: Lit,
    value: Lit,
}

impl Circuit {
    /// No clause may have an assigned literal.
    pub fn extract(formula: &mut Formula) -> Self {
        formula.sort_binaries();
        if resolve_ternaries(formula) {
            formula.sort_binaries();
        }
        let mut circuit = Self::default();
        circuit.extract_ands(formula);
        if !formula.must_stop() {
            let mut ternary = constraints::<3>(formula);
            ternary.retain(|constraint| !circuit.extract_tables(constraint));
            circuit.extract_choices(&ternary);
            circuit.extract_majorities(&ternary);
        }
        if !formula.must_stop() {
            constraints::<4>(formula).iter().for_each(|c| _ = circuit.extract_tables(c));
            constraints::<5>(formula).iter().for_each(|c| _ = circuit.extract_tables(c));
        }
        circuit
    }

    pub fn inputs(&self, gate: Gate) -> &[Lit] {
        &self.inputs[gate.first_input as usize..][..gate.input_count as usize]
    }

    fn push(&mut self, output: Lit, function: Function, inputs: impl IntoIterator<Item = Lit>) {
        let first_input = self.inputs.len() as u32;
        self.inputs.extend(inputs);
        let input_count = self.inputs.len() as u32 - first_input;
        self.gates.push(Gate { output, function, family: None, first_input, input_count });
    }

    /// `x | !a | !b` with `!x | a` and `!x | b` says that x is a AND b.
    fn extract_ands(&mut self, formula: &mut Formula) {
        // Overlapping constraints can share binary clauses, and would multiply the gates.
        let room = formula.arena().end().offset() + 2 * formula.watches().binary_count();
        // The long clause of `a AND !a` always holds, and is gone.
        for output in formula.lits() {
            let mut pairs = formula.watches().binaries(!output).windows(2);
            if let Some(pair) = pairs.find(|pair| pair[0] == !pair[1]) {
                self.push(output, Function::And, pair.iter().copied());
            }
        }
        let mut cursor = ClauseRef::FIRST.onwards();
        while let Some(clause) = cursor.next(formula.arena()) {
            let (arena, watches) = (formula.arena(), formula.watches());
            if arena.header(clause).is_learned() {
                continue;
            }
            let lits = arena.lits(clause);
            for &output in lits {
                let inputs = lits.iter().filter(|&&lit| lit != output).map(|&lit| !lit);
                let implied = watches.binaries(!output);
                if implied.len() + 1 >= lits.len()
                    && inputs.clone().all(|input| implied.binary_search(&input).is_ok())
                {
                    self.push(output, Function::And, inputs);
                }
            }
            formula.stats.ticks += lits.len() as u64;
            if self.inputs.len() > room || formula.must_stop() {
                break;
            }
        }
    }

    /// A variable is defined if the clauses forbid one of its values for all values of the others. Gives
    /// whether any is.
    fn extract_tables<const N: usize>(
        &mut self,
        &Constraint { vars, forbidden }: &Constraint<N>,
    ) -> bool {
        if forbidden.count_ones() < 1 << (N - 1) {
            return false;
        }
        let first = self.gates.len();
        for (place, output) in vars.into_iter().enumerate() {
            // A row of the table, with the output's value put in at its place.
            let is_forbidden = |row: usize, value: bool| {
                let (low, high) = (row % (1 << place), (row % (1 << (N - 1))) >> place);
                forbidden >> (low | usize::from(value) << place | high << (place + 1)) & 1 == 1
            };
            if (0..1 << (N - 1)).all(|row| is_forbidden(row, false) || is_forbidden(row, true)) {
                let table = (0..16)
                    .fold(0, |table, row| table | u16::from(is_forbidden(row, false)) << row);
                let inputs = vars.into_iter().filter(|&var| var != output);
                self.push(output.positive(), Function::Table(table), inputs.map(Var::positive));
            }
        }
        if let family @ [_, _, ..] = &mut self.gates[first..] {
            family.iter_mut().for_each(|gate| gate.family = Some(first as u32));
        }
        self.gates.len() > first
    }

    /// A vote says that the output follows two inputs whenever they agree. A majority has one for each
    /// pair of its three.
    fn extract_majorities(&mut self, constraints: &[Constraint<3>]) {
        let mut votes = Vec::new();
        for &Constraint { vars, forbidden } in constraints {
            for row in
                (0..4).filter(|row| forbidden >> row & 1 == 1 && forbidden >> (7 - row) & 1 == 1)
            {
                for [output, a, b] in [[0, 1, 2], [1, 0, 2], [2, 0, 1]] {
                    let voter =
                        |place: usize| vars[place].lit(row >> place & 1 != row >> output & 1);
                    votes.push((vars[output], [voter(a), voter(b)]));
                }
            }
        }
        votes.sort_unstable();
        for (place, &(output, [a, b])) in votes.iter().enumerate() {
            let later = votes[place + 1..].iter().take(MAX_VOTES);
            for &(_, [_, c]) in
                later.take_while(|&&(other, [first, _])| (other, first) == (output, a))
            {
                if votes.binary_search(&(output, [b, c])).is_ok() {
                    self.push(output.positive(), Function::Table(MAJORITY), [a, b, c]);
                }
            }
        }
    }

    /// Two branches of one output under opposite conditions make an if-then-else.
    fn extract_choices(&mut self, constraints: &[Constraint<3>]) {
        let mut branches = Vec::new();
        for &Constraint { vars, forbidden } in constraints {
            for [c, a, b] in [[0, 1, 2], [1, 0, 2], [2, 0, 1]] {
                for (holds, equal) in [(true, true), (true, false), (false, true), (false, false)] {
                    let row = usize::from(holds) << c | usize::from(equal) << a;
                    // With a row and its mirror in a and b forbidden, the condition ties a to b.
                    let forbids = |row: usize| forbidden >> row & 1 != 0;
                    if forbids(row) && forbids(row ^ 1 << a ^ 1 << b) {
                        let condition = vars[c].lit(holds);
                        branches.push(Branch {
                            output: vars[a],
                            condition,
                            value: vars[b].lit(equal),
                        });
                        branches.push(Branch {
                            output: vars[b],
                            condition,
                            value: vars[a].lit(equal),
                        });
                    }
                }
            }
        }
        branches.sort_unstable();
        let key = |branch: &Branch| (branch.output, branch.condition.var());
        for group in branches.chunk_by(|a, b| key(a) == key(b)) {
            let (thens, elses) =
                group.split_at(group.partition_point(|b| b.condition.is_positive()));
            for then in thens.iter().take(MAX_BRANCHES) {
                for otherwise in elses.iter().take(MAX_BRANCHES) {
                    let inputs = [then.condition, then.value, otherwise.value];
                    self.push(then.output.positive(), Function::Table(IF_THEN_ELSE), inputs);
                }
            }
        }
    }
}

/// The sets of `N` variables that carry more than one irredundant clause.
fn constraints<const N: usize>(formula: &mut Formula) -> Vec<Constraint<N>> {
    let as_constraint = |clause| {
        let mut lits: [Lit; N] = formula.arena().lits(clause).try_into().ok()?;
        lits.sort_unstable();
        let row = lits.iter().rev().fold(0, |row, lit| row << 1 | u32::from(!lit.is_positive()));
        Some(Constraint { vars: lits.map(Lit::var), forbidden: 1 << row })
    };
    let mut all: Vec<_> = formula.arena().irredundant().filter_map(as_constraint).collect();
    formula.stats.ticks += 2 * all.len() as u64;
    all.sort_unstable_by_key(|constraint| constraint.vars);
    all.dedup_by(|next, first| {
        let is_same = next.vars == first.vars;
        first.forbidden |= if is_same { next.forbidden } else { 0 };
        is_same
    });
    all.retain(|constraint| !constraint.forbidden.is_power_of_two());
    all.shrink_to_fit();
    all
}

/// Turns `a | b | c` into `b | c` given `!a | b`, which uncovers gates that units and
/// equivalences have blurred. Binary clauses must be sorted; true if any were added.
fn resolve_ternaries(formula: &mut Formula) -> bool {
    let mut found = Vec::new();
    for clause in formula.arena().irredundant() {
        let &[a, b, c] = formula.arena().lits(clause) else { continue };
        let is_resolvable = |&(pivot, rest): &(Lit, [Lit; 2])| {
            let implied = formula.watches().binaries(!pivot);
            rest.iter().any(|lit| implied.binary_search(lit).is_ok())
        };
        let rest = [(a, [b, c]), (b, [a, c]), (c, [a, b])].into_iter().find(is_resolvable);
        found.extend(rest.map(|(_, rest)| (clause, rest)));
    }
    for &(clause, rest) in &found {
        formula.rewrite_clause(clause, &rest);
    }
    formula.stats.strengthened += found.len() as u64;
    !found.is_empty()
}
