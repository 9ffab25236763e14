//! A machine as a string of bits, and the universal machine that runs such a string.
//!
//! The states are numbered: the start 1, accepting ones 2, rejecting ones 3, and the rest as the rules name them.
//! The blank is symbol 1, the input symbols follow, and then the others. `L`, `R` and `S` are 1, 2 and 3. A number is
//! that many zeros; a rule is its five numbers with `1` between them; and `11` stands between rules.

use indexmap::IndexSet;

use super::{Action, BLANK, Cell, MAX_SYMBOLS, Machine, Rule, UNNAMED};
use crate::automata::regular::State;
use crate::automata::sheet::Sheet;
use crate::automata::{Class, Symbol, Word};
use crate::input::{Diagnostic, Source, Text};
use crate::limits::{Limits, Stop};

pub(crate) const PREFIX: &str = "code:";
const UNIVERSAL: &str = include_str!("universal.tm");
/// By their numbers, from 1.
const SHIFTS: [i8; 3] = [-1, 1, 0];
const ACCEPT: usize = 2;
const REJECT: usize = 3;

fn joined(numbers: impl IntoIterator<Item = usize>) -> String {
    numbers.into_iter().map(|number| "0".repeat(number)).collect::<Vec<_>>().join("1")
}

impl Machine {
    /// The symbols, in the order of their numbers.
    fn numbered_cells(&self) -> IndexSet<Cell> {
        let inputs = if self.input.is_some() { self.input_cells() } else { Vec::new() };
        let others = (0..self.symbols.len() as Cell).filter(|&cell| cell != UNNAMED);
        std::iter::once(BLANK).chain(inputs).chain(others).collect()
    }

    /// Its tape is plain. Where it accepts by halting, it gets a rule that enters state 2.
    fn plain_code(&self, limits: &Limits) -> Result<String, Stop> {
        let (cells, index) = (self.numbered_cells(), self.index());
        let named = self.rules.iter().flat_map(|rule| [rule.from, rule.to]);
        let is_other = |state: &State| {
            *state != self.start
                && !self.accepting.contains(state)
                && !self.rejecting.contains(state)
        };
        let others: IndexSet<_> = named.filter(is_other).collect();
        let state = |state: State| match others.get_index_of(&state) {
            Some(place) => REJECT + 1 + place,
            None if state == self.start => 1,
            None if self.accepting.contains(&state) => ACCEPT,
            None => REJECT,
        };
        let (cell, mut rules) =
            (|cell: Cell| cells.get_index_of(&cell).map(|place| place + 1), Vec::new());
        for Rule { from, to, actions } in &self.rules {
            let shift =
                SHIFTS.iter().position(|&shift| shift == actions[0].shift).map(|place| place + 1);
            if let [Some(read), Some(write), Some(shift)] =
                [cell(actions[0].read), cell(actions[0].write), shift]
            {
                rules.push([state(*from), read, state(*to), write, shift]);
            }
        }
        for &halting in
            std::iter::once(&self.start).chain(&others).filter(|&&own| self.accepts_on_halting(own))
        {
            let stuck =
                (1..).zip(&cells).filter(|&(_, &read)| !index.contains_key(&(halting, vec![read])));
            rules.extend(stuck.map(|(read, _)| [state(halting), read, ACCEPT, read, SHIFTS.len()]));
            limits.admit(rules.len())?;
        }
        limits.admit_edges(rules.iter().flatten().sum())?;
        Ok(rules.into_iter().map(joined).collect::<Vec<_>>().join("11"))
    }

    /// Its code. A machine with several tapes, or one that ends, is first given one plain tape.
    ///
    /// # Errors
    /// At a limit.
    pub fn to_code(&self, limits: &Limits) -> Result<String, Stop> {
        self.to_plain(limits)?.plain_code(limits)
    }

    /// Its code, `111`, and the numbers of the word's symbols: what the [universal](Self::universal) machine takes.
    ///
    /// # Errors
    /// At a limit; and with [`Stop::Size`] if the word has an end mark, or thousands of new symbols.
    pub fn code_with(&self, word: &[Symbol], limits: &Limits) -> Result<Word, Stop> {
        let machine = self.knowing(word).ok_or(Stop::Size)?.0.to_plain(limits)?;
        let cells = machine.numbered_cells();
        let number = |symbol| {
            Some(cells.get_index_of(&(machine.symbols.get_index_of(symbol)? as Cell))? + 1)
        };
        let numbers = word.iter().map(number).collect::<Option<Vec<_>>>().ok_or(Stop::Size)?;
        Ok(Word::from(&*format!("{}111{}", machine.plain_code(limits)?, joined(numbers))))
    }

    /// A deterministic machine of four tapes that accepts the [code](Self::code_with) of a deterministic machine
    /// with a word exactly if that machine accepts the word.
    ///
    /// # Panics
    /// Only on a fault of ours.
    #[must_use]
    pub fn universal() -> Self {
        Sheet::read_as("tm", Source::new("universal.tm", UNIVERSAL.as_bytes()), Self::from_sheet)
            .expect("it is well-formed")
            .0
    }

    /// Reads the bits of a code, a part of the text. The symbols after the blank are those of the alphabet, and then
    /// digits from 0 on.
    pub(crate) fn from_code(
        text: &Text,
        bits: &str,
        alphabet: Option<&Class>,
    ) -> Result<Self, Diagnostic> {
        if let Some(place) = bits.find(|c| c != '0' && c != '1') {
            return Err(text.error_in(&bits[place..], "a code has only 0 and 1"));
        }
        let mut machine = Self {
            input: alphabet.cloned(),
            accepting: vec![1],
            rejecting: vec![2],
            ..Self::new(Symbol::Char('_'), 1)
        };
        machine.symbols.extend(alphabet.iter().flat_map(|class| class.symbols().take(MAX_SYMBOLS)));
        machine.names.extend(["q1", "accept", "reject"].map(String::from));
        let mut spare = (0..).map(|number: usize| Symbol::from(&*number.to_string()));
        for rule in bits.split("11").filter(|_| !bits.is_empty()) {
            let numbers: Vec<_> = rule.split('1').map(str::len).collect();
            let is_rule = !numbers.contains(&0)
                && [1, 3].iter().all(|&place| numbers.get(place) < Some(&MAX_SYMBOLS));
            let (&[from, read, to, write, shift @ ..=3], true) = (&numbers[..], is_rule) else {
                return Err(text.error_in(rule, "expected a rule: five runs of 0 with a 1 between them, the last of one to three"));
            };
            if from == ACCEPT || from == REJECT {
                return Err(text.error_in(rule, "the states 2 and 3 halt, and have no rules"));
            }
            while machine.symbols.len() <= read.max(write) {
                machine.symbols.extend(spare.next());
            }
            let [from, to] = [from, to].map(|number| match number {
                ..=REJECT => number as State - 1,
                _ => machine.names.insert_full(format!("q{number}")).0 as State,
            });
            let [read, write] =
                [read, write].map(|number| if number == 1 { BLANK } else { number as Cell });
            machine.rules.insert(Rule {
                from,
                to,
                actions: vec![Action { read, write, shift: SHIFTS[shift - 1] }],
            });
        }
        Ok(machine)
    }
}
