//! A run as one word, and a context-free grammar for all words that are not a halting run (Hartmanis, 1967).
//!
//! A history is the configurations between `#` signs. Each has its state before the scanned cell, and lacks the
//! blanks around it that are not scanned, but for those at the start of a tape that has one.

use std::collections::BTreeMap;

use super::build::unused;
use super::{BLANK, Cell, Configuration, Machine, Run, UNNAMED};
use crate::automata::grammar::{Part, Variable};
use crate::automata::regular::State;
use crate::automata::{Class, Grammar, Symbol, Word};
use crate::limits::{Limits, Stop};

/// The symbols of a history. A state or `#` gets primes if the tape has a symbol of its name.
struct Signs<'a> {
    machine: &'a Machine,
    states: Vec<Symbol>,
    separator: Symbol,
}

impl<'a> Signs<'a> {
    fn of(machine: &'a Machine) -> Self {
        let mut taken = machine.symbols.clone();
        let mut sign = |name: &str| {
            let symbol =
                Symbol::from(&*unused(name.to_owned(), |name| taken.contains(&Symbol::from(name))));
            taken.insert(symbol.clone());
            symbol
        };
        Self {
            machine,
            separator: sign("#"),
            states: machine.names.iter().map(|name| sign(name)).collect(),
        }
    }

    fn cell(&self, cell: Cell) -> Symbol {
        self.machine.symbols[cell as usize].clone()
    }

    /// With the separator after it.
    fn spell(&self, now: &Configuration) -> impl Iterator<Item = Symbol> {
        let (tape, written) = (&now.tapes[0], now.tapes[0].written());
        let first = if self.machine.is_one_way { 0 } else { written.start.min(tape.head) };
        let cells =
            |range: std::ops::Range<usize>| tape.cells[range].iter().map(|&cell| self.cell(cell));
        let state = self.states[now.state as usize].clone();
        cells(first..tape.head)
            .chain([state])
            .chain(cells(tape.head..written.end.max(tape.head + 1)))
            .chain([self.separator.clone()])
    }

    /// What a rule makes of the state and the scanned cell, with the cell `before` and the one `after` them. The
    /// separator is written where there is none after.
    fn successor(
        &self,
        rule: &super::Rule,
        before: Option<Cell>,
        after: Option<Cell>,
    ) -> Vec<Symbol> {
        let (action, state) = (rule.actions[0], self.states[rule.to as usize].clone());
        let (mut left, mut right): (Vec<_>, Vec<_>) = (
            before.into_iter().collect(),
            [Some(action.write), after].into_iter().flatten().collect(),
        );
        if action.shift > 0 {
            left.push(right.remove(0));
            right.extend(right.is_empty().then_some(BLANK));
            left.retain(|&cell| cell != BLANK || before.is_some() || self.machine.is_one_way);
        } else if action.shift < 0 && (before.is_some() || !self.machine.is_one_way) {
            right.retain(|&cell| cell != BLANK || after.is_some());
            right.insert(0, left.pop().unwrap_or(BLANK));
        }
        let [left, right] =
            [left, right].map(|cells| cells.into_iter().map(|cell| self.cell(cell)));
        left.chain([state])
            .chain(right)
            .chain(after.is_none().then(|| self.separator.clone()))
            .collect()
    }
}

impl Run {
    /// Its configurations as one word, as `#p01#1p1#10p_#`; `None` if it has several tapes.
    ///
    /// # Errors
    /// At a limit.
    pub fn history(&self, limits: &Limits) -> Result<Option<Word>, Stop> {
        let (signs, mut size) = (Signs::of(&self.machine), Ok(()));
        let mut symbols = vec![signs.separator.clone()];
        self.replay(|_, now| {
            symbols.extend(signs.spell(now));
            size = limits.admit_edges(4 * symbols.len());
            size.is_ok() && self.machine.tapes == 1
        });
        size.map(|()| (self.machine.tapes == 1).then(|| symbols.into_iter().collect()))
    }
}

/// Writes the ways in which a word can fail to be the history.
struct Faults<'a> {
    signs: Signs<'a>,
    grammar: Grammar,
    alphabet: Class,
    /// Any one symbol, any word, and the rest of a configuration with its separator.
    any: Part,
    anything: Part,
    rest: Part,
}

impl Faults<'_> {
    fn is(&mut self, symbol: &Symbol) -> Part {
        self.grammar.vocabulary.terminal(Class::of(symbol))
    }

    fn is_not(&mut self, symbol: &Symbol) -> Part {
        self.grammar.vocabulary.terminal(self.alphabet.difference(&Class::of(symbol)))
    }

    /// It does not start with these symbols.
    fn wrong_start(&mut self, symbols: impl Iterator<Item = Symbol>) {
        let mut variable = self.grammar.vocabulary.fresh("Start");
        self.grammar.add(self.grammar.start, [Part::Variable(variable)]);
        for symbol in symbols {
            let (next, right, wrong) =
                (self.grammar.vocabulary.fresh("Start"), self.is(&symbol), self.is_not(&symbol));
            [vec![], vec![wrong, self.anything], vec![right, Part::Variable(next)]]
                .into_iter()
                .for_each(|own| self.grammar.add(variable, own));
            variable = next;
        }
    }

    /// `from` reads symbols of a configuration that give others in the next. Either the one that is `due` is among
    /// those, or it comes later, after what the variable `to` reads.
    fn give(
        &mut self,
        from: Variable,
        read: &[Part],
        gives: &[Symbol],
        to: Option<Variable>,
        due: &Symbol,
    ) {
        let passed = vec![self.any; gives.len()];
        to.inspect(|&to| self.grammar.add(from, [read, &[Part::Variable(to)], &passed].concat()));
        for place in (0..gives.len()).filter(|&place| gives[place] == *due) {
            self.grammar
                .add(from, [read, to.map(|_| self.rest).as_slice(), &passed[..place]].concat());
        }
    }

    /// Some configuration is followed by one that has another symbol where `due` is due. Each variable derives the
    /// rest of the first configuration, and as many symbols as that gives before the one that is due.
    fn wrong_step(&mut self, due: &Symbol, cells: &[Cell]) {
        let [first, inner, copy] =
            ["First", "Inner", "Copy"].map(|name| self.grammar.vocabulary.fresh(name));
        let (machine, separator) = (self.signs.machine, self.signs.separator.clone());
        let (sign, wrong) = (self.is(&separator), self.is_not(due));
        for variable in [first, inner] {
            self.grammar.add(
                self.grammar.start,
                [self.anything, sign, Part::Variable(variable), wrong, self.anything],
            );
        }
        self.give(copy, &[sign], std::slice::from_ref(&separator), None, due);
        let tape = self
            .grammar
            .vocabulary
            .terminal(cells.iter().map(|&cell| self.signs.cell(cell)).collect());
        let mut is_due = vec![];
        for variable in [inner, copy] {
            self.grammar.add(variable, [tape, Part::Variable(variable), self.any]);
            is_due.extend(
                cells.iter().any(|&cell| self.signs.cell(cell) == *due).then_some(variable),
            );
        }
        // A cell is copied unless the state comes right after it.
        let (own, ahead) = (self.is(due), [tape, self.rest]);
        for variable in is_due {
            self.grammar.add(variable, [&[own], &ahead[usize::from(variable == copy)..]].concat());
        }
        let neighbours: Vec<_> = cells.iter().copied().map(Some).chain([None]).collect();
        for rule in machine.rules.iter().filter(|rule| rule.actions[0].read != UNNAMED) {
            for (&before, &after) in neighbours
                .iter()
                .flat_map(|before| neighbours.iter().map(move |after| (before, after)))
            {
                let [left, scanned, right] = [before, Some(rule.actions[0].read), after]
                    .map(|own| own.map(|cell| self.signs.cell(cell)));
                let read = [
                    left,
                    Some(self.signs.states[rule.from as usize].clone()),
                    scanned,
                    right.or(Some(separator.clone())),
                ];
                let read: Vec<_> = read.iter().flatten().map(|symbol| self.is(symbol)).collect();
                let gives = self.signs.successor(rule, before, after);
                self.give(
                    if before.is_some() { inner } else { first },
                    &read,
                    &gives,
                    after.map(|_| copy),
                    due,
                );
            }
        }
    }

    /// It ends though the machine goes on, or goes on though the machine halts.
    fn wrong_end(&mut self, cells: &[Cell]) {
        let (machine, start, unfinished) =
            (self.signs.machine, self.grammar.start, self.is_not(&self.signs.separator.clone()));
        self.grammar.add(start, [self.anything, unfinished]);
        let mut reads = BTreeMap::<State, Vec<Cell>>::new();
        machine
            .rules
            .iter()
            .for_each(|rule| reads.entry(rule.from).or_default().push(rule.actions[0].read));
        for (state, symbol) in (0..).zip(self.signs.states.clone()) {
            let (going, halting): (Vec<_>, Vec<_>) = cells
                .iter()
                .partition(|cell| reads.get(&state).is_some_and(|own| own.contains(cell)));
            for (cells, end) in [(going, &[][..]), (halting, &[self.any, self.anything])]
                .into_iter()
                .filter(|own| !own.0.is_empty())
            {
                let scanned = self
                    .grammar
                    .vocabulary
                    .terminal(cells.into_iter().map(|cell| self.signs.cell(cell)).collect());
                let front = [self.anything, self.is(&symbol), scanned, self.rest];
                self.grammar.add(start, [&front, end].concat());
            }
        }
    }
}

impl Machine {
    /// A grammar for all words but the [history](Run::history) of its run on this one, if that halts. So it has
    /// every word exactly if the machine does not halt. `None` unless the machine is deterministic and has one tape.
    ///
    /// # Errors
    /// At a limit; and with [`Stop::Size`] if the word has an end mark, or thousands of new symbols.
    pub fn invalid_histories(
        &self,
        word: &[Symbol],
        limits: &Limits,
    ) -> Result<Option<Grammar>, Stop> {
        let start = self.simulate(word, 0, limits)?;
        let (machine, mut grammar) = (&start.machine, Grammar::new("S"));
        let Some(first) = start.history(limits)?.filter(|_| machine.is_deterministic()) else {
            return Ok(None);
        };
        let (signs, cells) = (
            Signs::of(machine),
            (0..machine.symbols.len() as Cell).filter(|&cell| cell != UNNAMED).collect::<Vec<_>>(),
        );
        let symbols =
            cells.iter().map(|&cell| signs.cell(cell)).chain(signs.states.iter().cloned());
        let alphabet: Class = symbols.chain([signs.separator.clone()]).collect();
        let [anything, rest] = ["Any", "Rest"].map(|name| grammar.vocabulary.fresh(name));
        let (any, separator) =
            (grammar.vocabulary.terminal(alphabet.clone()), signs.separator.clone());
        let mut faults = Faults {
            signs,
            grammar,
            alphabet,
            any,
            anything: Part::Variable(anything),
            rest: Part::Variable(rest),
        };
        let (sign, other) = (faults.is(&separator), faults.is_not(&separator));
        for (variable, right) in [
            (anything, vec![]),
            (anything, vec![any, faults.anything]),
            (rest, vec![sign]),
            (rest, vec![other, faults.rest]),
        ] {
            faults.grammar.add(variable, right);
        }
        faults.wrong_start(first.iter().cloned());
        faults.wrong_end(&cells);
        for due in faults.alphabet.symbols() {
            limits
                .admit(faults.grammar.rule_count() + machine.rules.len() * cells.len().pow(2))
                .and(limits.check())?;
            faults.wrong_step(&due, &cells);
        }
        Ok(Some(faults.grammar.without_useless()))
    }
}
