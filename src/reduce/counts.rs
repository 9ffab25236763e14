//! A shortest word of a grammar whose letter counts meet a constraint (Verma, Seidl and Schwentick, 2005).
//!
//! `uses[r]` is how often a derivation takes rule r, in binary. Such numbers are those of a derivation exactly if
//!
//! ```text
//! uses of A's rules = [A is the start] + sum of uses[r] * (how often A is on the right of r)
//! A is used and not the start -> some used rule B -> ..A.. has depth[B] < depth[A]
//! ```
//!
//! The numbers get ever more bits. So the solver can only find words; that there is none is known from the linear
//! sets alone.

mod constraint;
mod derivation;
mod presburger;

pub use constraint::Constraint;

use crate::automata::grammar::{Binary, Part};
use crate::automata::{Class, Grammar, Symbol, Word};
use crate::limits::{Limits, Stop};
use crate::reach::{Circuit, Encoder, Number, Signal};
use crate::sat::{Options, Solver};

/// The bits of a rule's uses, in each attempt.
const WIDTHS: [usize; 5] = [3, 5, 8, 13, 21];
/// The most symbols of a word.
pub const MAX_COUNTED_LENGTH: u64 = 1_000_000;
/// The linear sets get so many ticks before the solver starts, and all they need after its first attempts.
const FIRST_TURN: u64 = 10_000_000;
const WIDTH_BEFORE_SETS: usize = 8;
/// A longer word is not parsed again; it was read off a derivation.
const MAX_PARSED: usize = 300;

/// Whether a language has a word with certain counts.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Counted {
    /// It has; this is a shortest.
    Word(Word),
    /// It has none.
    Empty,
    /// It has none of up to [`MAX_COUNTED_LENGTH`] symbols.
    NoShortWord,
}

/// The numbers of a derivation, with so many bits for each rule.
struct Flow {
    circuit: Circuit,
    encoder: Encoder<Solver>,
    uses: Vec<Number>,
    /// For each terminal, how often it stands for each class.
    shares: Vec<Vec<Number>>,
    length: Number,
}

impl Constraint {
    /// Finds a shortest word of the grammar whose counts meet it.
    ///
    /// # Errors
    /// If a limit is reached first.
    ///
    /// # Panics
    /// If the word fails its check, which would be a fault of ours.
    pub fn shortest_word(
        &self,
        grammar: &Grammar,
        seed: u64,
        limits: &Limits,
    ) -> Result<Counted, Stop> {
        // Without empty rules, a word of n symbols needs no rule more than 2n times.
        let (grammar, named) =
            (&grammar.without_empty_rules(limits)?, self.symbols.iter().map(Class::of));
        let others =
            grammar.vocabulary.alphabet().difference(&self.symbols.iter().cloned().collect());
        let classes: Vec<_> = named.chain([others]).collect();
        let has_word = |limits: &Limits| match grammar
            .linear_sets(&classes, limits)
            .and_then(|sets| presburger::meets(self, &sets, limits))
        {
            Err(Stop::Size | Stop::Ticks) => Ok(None),
            known => known.map(Some),
        };
        let (mut known, mut best) = (has_word(&limits.turn(FIRST_TURN))?, None::<Word>);
        for width in WIDTHS {
            if known.is_none() && best.is_none() && width == WIDTH_BEFORE_SETS {
                known = has_word(limits)?;
            }
            if known == Some(false) {
                return Ok(Counted::Empty);
            }
            let mut flow = Flow::new(grammar, &classes, self, width, seed, limits)?;
            if flow.shorten(
                best.as_ref().map_or(MAX_COUNTED_LENGTH + 1, |word| word.len() as u64),
                limits,
            )? {
                best = Some(flow.word(grammar, &classes, limits)?);
            }
            if let Some(word) = best.take_if(|word| 2 * word.len() < 1 << width) {
                let is_derived =
                    word.len() > MAX_PARSED || Binary::new(grammar).derives(&word, limits)?;
                assert!(is_derived && self.holds(&word), "a word is wrong");
                return Ok(Counted::Word(word));
            }
        }
        Ok(Counted::NoShortWord)
    }
}

fn total(circuit: &mut Circuit, numbers: impl IntoIterator<Item = Number>) -> Number {
    // In pairs, since each addition may take another bit.
    let mut queue: std::collections::VecDeque<_> = numbers.into_iter().collect();
    loop {
        match (queue.pop_front(), queue.pop_front()) {
            (Some(a), Some(b)) => queue.push_back(circuit.add(&a, &b)),
            (only, _) => return only.unwrap_or_default(),
        }
    }
}

impl Flow {
    fn new(
        grammar: &Grammar,
        classes: &[Class],
        constraint: &Constraint,
        width: usize,
        seed: u64,
        limits: &Limits,
    ) -> Result<Self, Stop> {
        limits.admit(grammar.rules.iter().map(|rule| 1 + rule.1.len()).sum::<usize>() * width)?;
        let (mut circuit, mut conditions, count) =
            (Circuit::new(), Vec::new(), grammar.variables().len());
        let uses: Vec<_> = grammar.rules.iter().map(|_| circuit.unknown(width)).collect();
        let depths: Vec<_> = (0..count)
            .map(|_| circuit.unknown(count.next_power_of_two().ilog2() as usize))
            .collect();
        let (mut expanded, mut produced, mut reasons) =
            (vec![Vec::new(); count], vec![Vec::new(); count], vec![Vec::new(); count]);
        let mut written = vec![Vec::new(); grammar.vocabulary.terminals.len()];
        produced[grammar.start as usize].push(Number::constant(1_u8));
        reasons[grammar.start as usize].push(Signal::TRUE);
        for ((left, right), number) in grammar.rules.iter().zip(&uses) {
            expanded[*left as usize].push(number.clone());
            for &part in right {
                match part {
                    Part::Terminal(terminal) => written[terminal as usize].push(number.clone()),
                    Part::Variable(own) => {
                        let (is_unused, is_above) = (
                            circuit.is_zero(number),
                            circuit.less(&depths[*left as usize], &depths[own as usize]),
                        );
                        reasons[own as usize].push(circuit.and(!is_unused, is_above));
                        produced[own as usize].push(number.clone());
                    }
                }
            }
        }
        for ((expanded, produced), reasons) in expanded.into_iter().zip(produced).zip(reasons) {
            let [expanded, produced] =
                [expanded, produced].map(|numbers| total(&mut circuit, numbers));
            let is_unused = circuit.is_zero(&expanded);
            conditions.extend([
                circuit.equal(&expanded, &produced),
                circuit.any(reasons.into_iter().chain([is_unused])),
            ]);
        }
        let mut shares = Vec::new();
        for (terminal, numbers) in grammar.vocabulary.terminals.iter().zip(written) {
            let (all, fits) = (
                total(&mut circuit, numbers),
                classes.iter().map(|class| !class.intersection(terminal).is_empty()),
            );
            let is_one = fits.clone().filter(|&fits| fits).count() == 1;
            let share = |fits: bool| {
                if !fits {
                    Number::default()
                } else if is_one {
                    all.clone()
                } else {
                    circuit.unknown(all.bits().len())
                }
            };
            let own: Vec<_> = fits.map(share).collect();
            let sum = total(&mut circuit, own.clone());
            conditions.push(circuit.equal(&sum, &all));
            shares.push(own);
        }
        let counts: Vec<_> = (0..classes.len())
            .map(|class| total(&mut circuit, shares.iter().map(|own| own[class].clone())))
            .collect();
        conditions.push(constraint.build(&counts, &mut circuit));
        let (length, mut encoder) = (
            total(&mut circuit, counts),
            Encoder::new(Solver::with_options(Options::default().seed(seed))),
        );
        conditions.into_iter().for_each(|condition| encoder.require(&circuit, condition));
        Ok(Self { circuit, encoder, uses, shares, length })
    }

    fn has_word_below(&mut self, length: u64, limits: &Limits) -> Result<bool, Stop> {
        let is_shorter = self.circuit.less(&self.length, &Number::constant(length));
        let is_shorter = self.encoder.lit(&self.circuit, is_shorter);
        self.encoder.sink.solve_within(&[is_shorter], limits).decided()
    }

    /// Leaves the solver with a model of the shortest word of fewer than `end` symbols; false if there is none.
    fn shorten(&mut self, mut end: u64, limits: &Limits) -> Result<bool, Stop> {
        let (mut least, mut has_word) = (0, false);
        while least < end {
            let middle = if has_word { least.midpoint(end) + 1 } else { end };
            if self.has_word_below(middle, limits)? {
                let length = self.length.value(self.encoder.values(&self.circuit));
                (end, has_word) = (length.try_into().expect("it is below the middle"), true);
            } else {
                least = middle;
            }
        }
        Ok(has_word && self.has_word_below(end + 1, limits)?)
    }

    /// That of the model.
    fn word(&self, grammar: &Grammar, classes: &[Class], limits: &Limits) -> Result<Word, Stop> {
        let values = self.encoder.values(&self.circuit);
        let numbers = |all: &[Number]| {
            all.iter()
                .map(|own| u64::try_from(own.value(&values)).expect("it has few bits"))
                .collect::<Vec<_>>()
        };
        let mut shares: Vec<_> = self.shares.iter().map(|own| numbers(own)).collect();
        let symbol = |terminal: u32| -> Option<Symbol> {
            let (class, left) =
                classes.iter().zip(&mut shares[terminal as usize]).find(|(_, left)| **left > 0)?;
            *left -= 1;
            class.intersection(&grammar.vocabulary.terminals[terminal as usize]).example()
        };
        let terminals = derivation::terminals(grammar, numbers(&self.uses), limits)?;
        Ok(terminals.into_iter().map(symbol).collect::<Option<_>>().expect("the shares add up"))
    }
}
