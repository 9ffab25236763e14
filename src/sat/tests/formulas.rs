//! Formulas with the structure that each technique looks for.

use fastrand::Rng;

use crate::cnf::{ClauseSink, Cnf, Lit, Var};

#[derive(Clone, Copy)]
pub(super) enum Gate {
    And,
    Xor,
    Choice,
    Majority,
}

impl Gate {
    pub const ALL: [Self; 4] = [Self::And, Self::Xor, Self::Choice, Self::Majority];

    pub fn arity(self, random: &mut Rng) -> usize {
        match self {
            Self::And => random.usize(2..=5),
            Self::Xor => random.usize(2..=4),
            Self::Choice | Self::Majority => 3,
        }
    }

    /// The clauses that make `output` this function of `inputs`.
    pub fn clauses(self, output: Lit, inputs: &[Lit]) -> Vec<Vec<Lit>> {
        let with_mirror = |half: &[[Lit; 3]], keeps_first: bool| {
            let mirror = |&[a, b, c]: &[Lit; 3]| vec![if keeps_first { a } else { !a }, !b, !c];
            half.iter().flat_map(|clause| [clause.to_vec(), mirror(clause)]).collect()
        };
        match (self, inputs) {
            (Self::Choice, &[c, t, e]) => with_mirror(&[[!c, !t, output], [c, !e, output]], true),
            (Self::Majority, &[a, b, c]) => {
                with_mirror(&[[a, b, !output], [a, c, !output], [b, c, !output]], false)
            }
            (Self::Xor, _) => {
                let lits = [inputs, &[output]].concat();
                let odd_rows = (0..1_u32 << lits.len()).filter(|row| row.count_ones() % 2 == 1);
                let forbid = |row: u32| {
                    (0..).zip(&lits).map(|(i, &l)| l.negated_if(row >> i & 1 == 1)).collect()
                };
                odd_rows.map(forbid).collect()
            }
            _ => {
                let base = inputs.iter().map(|&input| !input).chain([output]).collect();
                inputs.iter().map(|&input| vec![!output, input]).chain([base]).collect()
            }
        }
    }

    pub fn build(self, cnf: &mut Cnf, inputs: &[Lit]) -> Lit {
        let output = cnf.new_var().positive();
        self.clauses(output, inputs).iter().for_each(|clause| cnf.add_clause(clause));
        output
    }
}

pub(super) fn random_lits(random: &mut Rng, vars: &[Var], count: usize) -> Vec<Lit> {
    (0..count).map(|_| vars[random.usize(..vars.len())].lit(random.bool())).collect()
}

/// A random clause, a gate, or twin gates. Variables may repeat anywhere.
pub(super) fn random_piece(random: &mut Rng, vars: &[Var]) -> Vec<Vec<Lit>> {
    let len = match random.u8(..100) {
        0 => 1,
        1..8 => 2,
        8..72 => 3,
        72..92 => random.usize(4..8),
        _ => {
            let gate = Gate::ALL[random.usize(..4)];
            let (arity, twins) = (gate.arity(random), random.usize(1..=2));
            let inputs = random_lits(random, vars, arity);
            let outputs = random_lits(random, vars, twins);
            return outputs.iter().flat_map(|&output| gate.clauses(output, &inputs)).collect();
        }
    };
    vec![random_lits(random, vars, len)]
}

/// Two copies of a random circuit, with some late output to differ: unsatisfiable.
pub(super) fn twin_miter(random: &mut Rng, gates: &[Gate], size: usize) -> Cnf {
    miter(random, gates, size, false)
}

/// The same, but each gate of the second copy is rebuilt from others.
pub(super) fn rebuilt_miter(random: &mut Rng, gates: &[Gate], size: usize) -> Cnf {
    miter(random, gates, size, true)
}

fn miter(random: &mut Rng, gates: &[Gate], size: usize, rebuilds: bool) -> Cnf {
    let mut cnf = Cnf::new();
    let mut wires: Vec<_> = (0..=size / 8).map(|_| [cnf.new_var().positive(); 2]).collect();
    for _ in 0..size {
        let gate = gates[random.usize(..gates.len())];
        let pick = |random: &mut Rng| {
            let (pair, negate) = (wires[random.usize(..wires.len())], random.bool());
            pair.map(|lit| lit.negated_if(negate))
        };
        let (arity, mut inputs) = (gate.arity(random), Vec::<[Lit; 2]>::new());
        while inputs.len() < arity {
            let input = pick(random);
            if inputs.iter().all(|other| other[0].var() != input[0].var()) {
                inputs.push(input);
            }
        }
        let copy = |side: usize| inputs.iter().map(|pair| pair[side]).collect::<Vec<_>>();
        let first = gate.build(&mut cnf, &copy(0));
        let second = if rebuilds {
            gate.rebuild(&mut cnf, &copy(1), random)
        } else {
            gate.build(&mut cnf, &copy(1))
        };
        wires.push([first, second]);
    }
    let differences: Vec<_> =
        wires.iter().rev().take(8).map(|pair| Gate::Xor.build(&mut cnf, pair)).collect();
    cnf.add_clause(&differences);
    cnf
}

/// Says that `(a * b) << 1` differs from `(b << 1) * a` on words of `width` bits: unsatisfiable.
pub(super) fn multiply_and_shift_miter(width: usize) -> Cnf {
    let mut cnf = Cnf::new();
    let zero = cnf.new_var().positive();
    cnf.add_clause(&[!zero]);
    let [a, b] = [(); 2].map(|()| (0..width).map(|_| cnf.new_var().positive()).collect::<Vec<_>>());
    let shift = |word: &[Lit]| [&[zero], &word[..width - 1]].concat();
    let mut multiply = |a: &[Lit], b: &[Lit]| {
        let mut sum = vec![zero; width];
        for (row, &factor) in b.iter().enumerate() {
            let mut carry = zero;
            for column in row..width {
                let bits =
                    [sum[column], Gate::And.build(&mut cnf, &[a[column - row], factor]), carry];
                [sum[column], carry] =
                    [Gate::Xor, Gate::Majority].map(|g| g.build(&mut cnf, &bits));
            }
        }
        sum
    };
    let pairs = shift(&multiply(&a, &b)).into_iter().zip(multiply(&shift(&b), &a));
    let differences: Vec<_> = pairs.map(|(x, y)| Gate::Xor.build(&mut cnf, &[x, y])).collect();
    cnf.add_clause(&differences);
    cnf
}

impl Gate {
    /// The same function from AND gates of two inputs, associated at random.
    fn rebuild(self, cnf: &mut Cnf, inputs: &[Lit], random: &mut Rng) -> Lit {
        let mut and = |a: Lit, b: Lit| Self::And.build(cnf, &[a, b]);
        let mut choice = |c: Lit, t: Lit, e: Lit| {
            let (then, otherwise) = (and(c, t), and(!c, e));
            !and(!then, !otherwise)
        };
        let mut inputs = inputs.to_vec();
        match (self, &inputs[..]) {
            (Self::Choice, &[c, t, e]) => return choice(c, t, e),
            (Self::Majority, &[a, b, c]) => {
                let differ = choice(a, !b, b);
                return choice(differ, c, a);
            }
            _ => random.shuffle(&mut inputs),
        }
        let pair = |a: Lit, b: Lit| {
            if matches!(self, Self::Xor) { choice(a, !b, b) } else { choice(a, b, a) }
        };
        inputs.into_iter().reduce(pair).unwrap()
    }
}
