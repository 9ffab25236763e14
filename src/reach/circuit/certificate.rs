//! What shows a circuit to be safe, its format `invariant v1`, and its check.
//!
//! The claims are that pairs of signals are equal, that clauses hold, and that no bad signal is true. They must
//! hold in the first K states of every run. Then either no run is longer, or any K states in a row in which they
//! hold are followed by another (k-induction; Sheeran, Singh and Stålmarck, 2000).
//!
//! The check is on the circuit as it was read, with the plain clauses of each AND gate and a solver of its own.

use std::fmt;

use rustc_hash::FxHashMap;

use super::{Circuit, Frame, Node, Origin, Signal, Witness};
use crate::cnf::{ClauseSink, Lit};
use crate::input::{Diagnostic, Source, Text};
use crate::limits::{Limits, Stop};
use crate::sat::{Options, Solver, Technique};

const HEADING: [&str; 2] = ["invariant", "v1"];

/// A proof that a circuit is safe, in the literals of its AIGER file. It prints in the format `invariant v1`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Invariant {
    depth: usize,
    equalities: Vec<[u32; 2]>,
    clauses: Vec<Vec<u32>>,
}

/// What an answer about a circuit rests on.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Evidence {
    /// It is safe.
    Invariant(Invariant),
    /// It is not.
    Witness(Witness),
}

impl Evidence {
    /// Reads either kind, for this circuit.
    ///
    /// # Errors
    /// If it is malformed.
    pub fn read(source: Source<'_>, circuit: &Circuit) -> Result<Self, Diagnostic> {
        let text = &source.read_text()?;
        let words = |line: &'_ str| -> Vec<_> {
            let line = &text.content[text.span_of(line)];
            line.split('#').next().unwrap_or_default().split_whitespace().collect()
        };
        let mut lines =
            text.content.lines().map(words).filter(|words| !words.is_empty() && *words != ["\x1A"]);
        match lines.next() {
            Some(first) if first == HEADING => Invariant::read(text, lines).map(Self::Invariant),
            Some(first) if first[0] == HEADING[0] => {
                Err(text.error_in(first[0], format!("this release reads `{}`", HEADING.join(" "))))
            }
            _ => Witness::read(text, circuit).map(Self::Witness),
        }
    }
}

impl Invariant {
    pub(super) fn new(
        circuit: &Circuit,
        depth: usize,
        equalities: &[[Signal; 2]],
        clauses: &[Vec<Signal>],
    ) -> Self {
        let numbers = circuit.numbers();
        let literal = |signal: Signal| super::aiger::literal(&numbers, signal);
        Self {
            depth: depth.max(1),
            equalities: equalities.iter().map(|pair| pair.map(literal)).collect(),
            clauses: clauses
                .iter()
                .map(|clause| clause.iter().copied().map(literal).collect())
                .collect(),
        }
    }

    /// The number of states in a row that its induction assumes.
    #[must_use]
    pub fn depth(&self) -> usize {
        self.depth
    }

    /// The number of its equalities.
    #[must_use]
    pub fn equality_count(&self) -> usize {
        self.equalities.len()
    }

    /// The number of its clauses.
    #[must_use]
    pub fn clause_count(&self) -> usize {
        self.clauses.len()
    }

    fn read<'a>(
        text: &'a Text,
        lines: impl Iterator<Item = Vec<&'a str>>,
    ) -> Result<Self, Diagnostic> {
        let mut invariant = Self { depth: 1, equalities: Vec::new(), clauses: Vec::new() };
        for words in lines {
            let number =
                |word: &&str| word.parse().map_err(|_| text.error_in(word, "expected a number"));
            let numbers = words[1..].iter().map(number).collect::<Result<Vec<u32>, _>>()?;
            match (words[0], &numbers[..]) {
                ("depth", &[depth]) if depth > 0 => invariant.depth = depth as usize,
                ("equal", &[a, b]) => invariant.equalities.push([a, b]),
                ("clause", _) => invariant.clauses.push(numbers),
                (word, _) => {
                    let message =
                        "expected `depth K` with K from 1, `equal A B`, or `clause A B ...`";
                    return Err(text.error_in(word, message));
                }
            }
        }
        Ok(invariant)
    }

    /// What is wrong with it as a proof that the circuit is safe, if anything is.
    ///
    /// # Errors
    /// At a limit.
    pub fn flaw(&self, circuit: &Circuit, limits: &Limits) -> Result<Option<String>, Stop> {
        limits
            .admit(self.depth)
            .and(limits.admit_edges(self.depth.saturating_mul(circuit.size())))?;
        let claims = match Claims::new(self, circuit) {
            Ok(claims) => claims,
            Err(flaw) => return Ok(Some(flaw)),
        };
        let mut base = Path::new(&claims, limits);
        for step in 0..self.depth {
            if let Some(claim) = base.extend(Origin::Start, true)? {
                return Ok(Some(format!("{claim} at step {step}")));
            }
        }
        if !circuit.constraints.is_empty() && !base.can_go_on()? {
            return Ok(None);
        }
        let mut induction = Path::new(&claims, limits);
        for _ in 0..self.depth {
            induction.extend(Origin::Anywhere, false)?;
        }
        Ok(induction
            .extend(Origin::Anywhere, true)?
            .map(|claim| format!("{claim} after a step of the induction")))
    }
}

impl fmt::Display for Invariant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}\ndepth {}", HEADING.join(" "), self.depth)?;
        self.equalities.iter().try_for_each(|[a, b]| writeln!(f, "equal {a} {b}"))?;
        for clause in &self.clauses {
            f.write_str("clause")?;
            clause.iter().try_for_each(|literal| write!(f, " {literal}"))?;
            writeln!(f)?;
        }
        Ok(())
    }
}

/// An invariant in the signals of a circuit.
struct Claims<'a> {
    circuit: &'a Circuit,
    numbers: Vec<u32>,
    /// For each node, a lower signal that it is to equal.
    equals: Vec<Option<Signal>>,
    clauses: Vec<Vec<Signal>>,
    is_deep: bool,
}

impl<'a> Claims<'a> {
    fn new(invariant: &Invariant, circuit: &'a Circuit) -> Result<Self, String> {
        let numbers = circuit.numbers();
        let nodes: FxHashMap<_, _> = numbers.iter().copied().zip(0..).collect();
        let signal = |literal: u32| match nodes.get(&(literal / 2)) {
            Some(&node) => Ok(super::aiger::signal(node, literal)),
            None => Err(format!("the circuit has no literal {literal}")),
        };
        let mut equals = vec![None::<Signal>; circuit.size()];
        for &[a, b] in &invariant.equalities {
            let mut pair = [signal(a)?, signal(b)?];
            for signal in &mut pair {
                while let Some(lower) = equals[signal.node()] {
                    *signal = lower.negated_if(!signal.is_positive());
                }
            }
            let (low, high) = (pair[0].min(pair[1]), pair[0].max(pair[1]));
            if low == !high {
                return Err(format!("`equal {a} {b}` makes a signal equal to its negation"));
            }
            equals[high.node()] = (low != high).then_some(low.negated_if(!high.is_positive()));
        }
        let clauses =
            invariant.clauses.iter().map(|clause| clause.iter().copied().map(signal).collect());
        Ok(Self {
            circuit,
            clauses: clauses.collect::<Result<_, _>>()?,
            numbers,
            equals,
            is_deep: invariant.depth > 1
                || invariant.equalities.len() + invariant.clauses.len() == 0,
        })
    }
}

/// States in a row, in all of which the constraints and the claims hold.
struct Path<'a> {
    claims: &'a Claims<'a>,
    logic: Circuit,
    last: Option<Frame>,
    solver: Solver,
    /// For each node of the logic that the solver has.
    lits: Vec<Option<Lit>>,
    limits: &'a Limits,
}

impl<'a> Path<'a> {
    fn new(claims: &'a Claims<'a>, limits: &'a Limits) -> Self {
        // An invariant's claims are many and easy; a deep induction has few, which are hard.
        let options = if claims.is_deep {
            Options::default().without(Technique::Eliminate)
        } else {
            Options::default().plain()
        };
        let solver = Solver::with_options(options);
        Self { claims, logic: Circuit::new(), last: None, solver, lits: Vec::new(), limits }
    }

    fn lit(&mut self, signal: Signal) -> Lit {
        self.lits.resize(self.logic.size(), None);
        let known = |lits: &[Option<Lit>], own: Signal| {
            lits[own.node()].map(|lit| lit.var().lit(own.is_positive()))
        };
        let mut pending = vec![signal.node()];
        while let Some(&node) = pending.last() {
            self.lits[node] = match self.logic.nodes[node] {
                _ if self.lits[node].is_some() => self.lits[node],
                Node::True => Some(crate::encode::and(&mut self.solver, &[])),
                Node::Input(_) | Node::Latch(_) => Some(self.solver.new_var().positive()),
                Node::And(inputs) => {
                    let [Some(a), Some(b)] = inputs.map(|input| known(&self.lits, input)) else {
                        pending.extend(inputs.map(Signal::node));
                        continue;
                    };
                    Some(crate::encode::and(&mut self.solver, &[a, b]))
                }
            };
            pending.pop();
        }
        known(&self.lits, signal).expect("it has just been defined")
    }

    /// Adds a clause, unless it `must_follow` from what there is and does not.
    fn add(&mut self, clause: &[Signal], must_follow: bool) -> Result<bool, Stop> {
        if clause.contains(&Signal::TRUE) {
            return Ok(true);
        }
        let lits: Vec<_> = clause.iter().map(|&signal| self.lit(signal)).collect();
        let denial: Vec<_> = lits.iter().map(|&lit| !lit).collect();
        if must_follow && self.solver.solve_within(&denial, self.limits).decided()? {
            return Ok(false);
        }
        self.solver.add_clause(&lits);
        Ok(true)
    }

    /// Adds a state, the first from `origin`. If the claims `must_follow`, gives the first that does not.
    fn extend(&mut self, origin: Origin<'_>, must_follow: bool) -> Result<Option<String>, Stop> {
        self.limits.check()?;
        let Claims { circuit, numbers, equals, clauses, .. } = self.claims;
        let frame = circuit.unfold(
            self.last.as_ref().map_or(origin, Origin::After),
            equals,
            &mut self.logic,
        );
        // The frame is true to the circuit only once these hold, so its own constraints must not help.
        for &(node, differs) in &frame.differences {
            if !self.add(&[!differs], must_follow)? {
                return Ok(Some(format!("the equality of {} can be false", 2 * numbers[node])));
            }
        }
        for &constraint in &circuit.constraints {
            self.add(&[frame.of(constraint)], false)?;
        }
        for (number, clause) in (1..).zip(clauses) {
            if !self.add(
                &clause.iter().map(|&signal| frame.of(signal)).collect::<Vec<_>>(),
                must_follow,
            )? {
                return Ok(Some(format!("clause {number} can be false")));
            }
        }
        for (index, &bad) in circuit.bads.iter().enumerate() {
            if !self.add(&[!frame.of(bad)], must_follow)? {
                return Ok(Some(format!("the bad state b{index} can be true")));
            }
        }
        self.last = Some(frame);
        Ok(None)
    }

    /// Whether the constraints allow one more state.
    fn can_go_on(mut self) -> Result<bool, Stop> {
        let circuit = self.claims.circuit;
        let frame = circuit.unfold(
            self.last.as_ref().map_or(Origin::Start, Origin::After),
            &[],
            &mut self.logic,
        );
        let allowed: Vec<_> =
            circuit.constraints.iter().map(|&own| self.lit(frame.of(own))).collect();
        self.solver.solve_within(&allowed, self.limits).decided()
    }
}
