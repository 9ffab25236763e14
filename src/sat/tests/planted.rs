//! Satisfiable formulas on which every technique has something to do. Each piece is built around one
//! hidden model.

use fastrand::Rng;

use super::formulas::{Gate, random_lits};
use crate::cnf::{Assignment, Cnf, Lit, Var};

pub(super) struct Planter {
    random: Rng,
    /// The variables of a hard random part, by which the pieces are tied together.
    core: Vec<Var>,
    pub model: Assignment,
    clauses: Vec<Vec<Lit>>,
}

impl Planter {
    pub fn new(mut random: Rng) -> Self {
        let core: Vec<_> = (0..random.choice([8, 25, 50]).unwrap()).map(Var::new).collect();
        let model = core.iter().map(|var| var.lit(random.bool())).collect();
        let mut planter = Self { random, core, model, clauses: Vec::new() };
        // Clauses with few true literals do not give the model away.
        while planter.clauses.len() < 4 * planter.core.len() {
            let clause = random_lits(&mut planter.random, &planter.core, 3);
            let true_lits = clause.iter().filter(|&&lit| planter.model.is_true(lit)).count();
            if true_lits > 0 && planter.random.usize(..true_lits * true_lits) == 0 {
                planter.add(&clause);
            }
        }
        planter
    }

    /// Adds so many pieces, and gives all clauses since the last call, in a random order.
    pub fn batch(&mut self, pieces: usize) -> Cnf {
        for _ in 0..pieces {
            match self.random.u8(..7) {
                0 | 1 => self.choices(),
                2 => self.pigeons(),
                3 => self.parities(),
                4 => self.twin_gates(),
                5 => self.biclique(),
                _ => self.implications(),
            }
        }
        self.random.shuffle(&mut self.clauses);
        self.clauses.drain(..).collect()
    }

    fn add(&mut self, clause: &[Lit]) {
        assert!(self.model.satisfies_clause(clause));
        self.clauses.push(clause.to_vec());
    }

    /// A literal of a new variable, with this value in the model.
    fn fresh(&mut self, value: bool) -> Lit {
        let lit = Var::new(self.model.len()).lit(self.random.bool());
        self.model.assign(if value { lit } else { !lit });
        lit
    }

    fn core_lits(&mut self, count: usize) -> Vec<Lit> {
        let vars = self.random.choose_multiple(self.core.iter().copied(), count);
        vars.into_iter().map(|var| var.lit(self.random.bool())).collect()
    }

    fn true_clause(&mut self, len: usize) -> Vec<Lit> {
        loop {
            let clause = self.core_lits(len);
            if self.model.satisfies_clause(&clause) {
                return clause;
            }
        }
    }

    /// Says `a | b` by two longer clauses, so that it is learned, and they can go in its favour.
    fn hide(&mut self, a: Lit, b: Lit) {
        let side = self.core_lits(1)[0];
        self.add(&[a, b, side]);
        self.add(&[a, b, !side]);
    }

    /// Two choices among look-alikes: symmetric, but for some pairs that cannot be chosen together.
    fn choices(&mut self) {
        let [left, right] = [(); 2].map(|()| {
            let (len, chosen) = (self.random.usize(3..5), self.random.usize(..3));
            let options: Vec<_> = (0..len).map(|place| self.fresh(place == chosen)).collect();
            self.add(&options);
            // These keep elimination from taking the options away, and tie them to the core.
            for is_positive in [true, false].repeat(self.random.usize(..4)) {
                let rest = self.true_clause(3);
                for &option in &options {
                    self.add(&[&rest[..], &[if is_positive { option } else { !option }]].concat());
                }
            }
            options
        });
        let density = self.random.u8(..4);
        for (&a, &b) in left.iter().flat_map(|a| right.iter().map(move |b| (a, b))) {
            if self.random.u8(..4) < density && self.model.satisfies_clause(&[!a, !b]) {
                self.hide(!a, !b);
            }
        }
    }

    /// As many holes as pigeons, each hole written in pairs or as a ladder.
    fn pigeons(&mut self) {
        let (count, is_ladder) = (self.random.usize(3..6), self.random.bool());
        let seats: Vec<Vec<_>> = (0..count)
            .map(|pigeon| (0..count).map(|hole| self.fresh(hole == pigeon)).collect())
            .collect();
        seats.iter().for_each(|row| self.add(row));
        for hole in 0..count {
            let mut taken = Vec::<Lit>::new();
            for (pigeon, row) in seats.iter().enumerate() {
                taken.iter().for_each(|&earlier| self.add(&[!earlier, !row[hole]]));
                taken.push(row[hole]);
                if is_ladder {
                    let rung = self.fresh(hole <= pigeon);
                    taken.drain(..).for_each(|below| self.add(&[!below, rung]));
                    taken.push(rung);
                }
            }
        }
    }

    /// About as many parity constraints as variables, which may be tied to the core.
    fn parities(&mut self) {
        let mut lits: Vec<_> = (0..self.random.usize(5..14)).map(|_| self.fresh(false)).collect();
        let (rows, tied) = (lits.len() - self.random.usize(..3), self.random.usize(..3));
        lits.extend(self.core_lits(tied));
        for _ in 0..rows {
            let len = self.random.usize(3..5);
            let row = self.random.choose_multiple(lits.iter().copied(), len);
            let is_odd = row.iter().filter(|&&lit| self.model.is_true(lit)).count() % 2 == 1;
            let output = row[0].negated_if(is_odd);
            Gate::Xor.clauses(output, &row[1..]).iter().for_each(|clause| self.add(clause));
        }
    }

    fn gate(&mut self, gate: Gate, inputs: &[Lit]) -> Lit {
        let output = self.fresh(true);
        let clauses = gate.clauses(output, inputs);
        if !clauses.iter().all(|clause| self.model.satisfies_clause(clause)) {
            self.model.assign(!output);
        }
        clauses.iter().for_each(|clause| self.add(clause));
        output
    }

    /// One function twice: as the same gate, or as two nested ones. Clauses use both outputs.
    fn twin_gates(&mut self) {
        let (gate, inputs) = (Gate::ALL[self.random.usize(..4)], self.core_lits(3));
        let first = self.gate(gate, &inputs);
        let second = if matches!(gate, Gate::And | Gate::Xor) && self.random.bool() {
            let inner = self.gate(gate, &inputs[1..]);
            self.gate(gate, &[inputs[0], inner])
        } else {
            self.gate(gate, &inputs)
        };
        for lit in [first, !first, second, !second] {
            let rest = self.true_clause(2);
            self.add(&[lit, rest[0], rest[1]]);
        }
    }

    /// Every binary clause between two sets, of which one is all true.
    fn biclique(&mut self) {
        let trues: Vec<_> = (0..self.random.usize(2..8)).map(|_| self.fresh(true)).collect();
        let count = self.random.usize(3..8);
        for other in self.core_lits(count) {
            trues.iter().for_each(|&lit| self.add(&[lit, other]));
        }
        for lit in trues {
            let rest = self.true_clause(2);
            self.add(&[!lit, rest[0], rest[1]]);
        }
    }

    /// A few binary clauses among few variables: cycles, detours and failed literals.
    fn implications(&mut self) {
        let vars: Vec<_> = self.core_lits(4).iter().map(|lit| lit.var()).collect();
        for _ in 0..6 {
            let clause = random_lits(&mut self.random, &vars, 2);
            match self.random.bool() {
                _ if !self.model.satisfies_clause(&clause) => {}
                true => self.hide(clause[0], clause[1]),
                false => self.add(&clause),
            }
        }
    }
}
