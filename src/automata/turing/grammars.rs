//! Between grammars and Turing machines (Chomsky, 1959; Kuroda, 1964). Each undoes the steps of the other: the
//! machine guesses a derivation backwards, and the grammar runs the machine from its end to its start.

use indexmap::IndexMap;

use super::build::{Design, Layout, Move, build};
use super::{BLANK, Cell, Ending, MAX_SYMBOLS, Machine};
use crate::automata::grammar::{Part, Rewriting, Vocabulary};
use crate::automata::regular::State;
use crate::automata::{Class, Grammar, Symbol};
use crate::limits::{Limits, Stop};

/// So many steps are tried to learn whether a machine accepts the empty word.
const STEPS_ON_EMPTY_WORD: u64 = 10_000;

/// What a cell holds while a derivation is undone.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Content {
    Blank,
    Mark(char),
    /// It is left where a right side was longer than its left.
    Gap,
    Terminal(Symbol),
    Variable(u32),
    /// Stands for the left side of this rule, from this place on.
    Rest(usize, usize),
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Task {
    Start,
    Rewind,
    /// Guesses a rule and where it applies, or that only the start is left.
    Begin,
    Seek,
    /// Overwrites the right side of this rule, from this place on.
    Match(usize, usize),
    /// Puts this down, and moves the rest of the tape to the right.
    Insert(Content),
    /// Whether it has passed the start variable.
    Check(bool),
}

struct Parser<'a> {
    grammar: &'a Rewriting,
    /// The rules to undo; on a bounded tape, all but the empty one.
    rules: Vec<usize>,
    has_empty_rule: bool,
}

impl Parser<'_> {
    /// What is written for a part of a left side.
    fn content(&self, part: Part) -> Content {
        match part {
            Part::Variable(variable) => Content::Variable(variable),
            Part::Terminal(_) => Content::Terminal(
                self.grammar
                    .vocabulary
                    .class(part)
                    .and_then(Class::example)
                    .expect("a left side has symbols"),
            ),
        }
    }

    /// The move that takes `read` for this place of a rule's right side.
    fn matching(&self, rule: usize, place: usize, read: &Content) -> Option<Move<Self>> {
        let [left, right] = &self.grammar.rules[rule];
        let fits = match (*right.get(place)?, read) {
            (Part::Variable(own), Content::Variable(variable)) => own == *variable,
            (part, Content::Terminal(symbol)) => {
                self.grammar.vocabulary.class(part)?.contains(symbol)
            }
            _ => false,
        };
        let written = left.get(place).map_or(Content::Gap, |&part| self.content(part));
        fits.then(|| {
            if place + 1 < right.len() {
                (Some(Task::Match(rule, place + 1)), written, 1)
            } else {
                self.writing(rule, place)
            }
        })
    }

    /// The move that writes this place of a left side, if it has it, and makes room for the rest.
    fn writing(&self, rule: usize, place: usize) -> Move<Self> {
        let left = &self.grammar.rules[rule][0];
        let written = left.get(place).map_or(Content::Gap, |&part| self.content(part));
        if place + 1 < left.len() {
            (Some(Task::Insert(Content::Rest(rule, place + 1))), written, 1)
        } else {
            (Some(Task::Rewind), written, -1)
        }
    }
}

impl Design for Parser<'_> {
    type State = Task;
    type Content = Content;

    fn moves(&self, task: &Task, read: &Content) -> Vec<Move<Self>> {
        let go = |task: Task, shift| vec![(Some(task), read.clone(), shift)];
        let is_edge = matches!(read, Content::Blank | Content::Mark(_));
        match (task, read) {
            (Task::Start, Content::Mark(_)) => go(Task::Begin, 1),
            (Task::Start, _) => go(Task::Begin, 0),
            (Task::Rewind, Content::Mark('>')) => Vec::new(),
            (Task::Rewind, _) => {
                if is_edge {
                    go(Task::Begin, 1)
                } else {
                    go(Task::Rewind, -1)
                }
            }
            (Task::Begin, _) if is_edge && self.has_empty_rule => vec![(None, read.clone(), 0)],
            (Task::Begin, _) => [go(Task::Seek, 0), go(Task::Check(false), 0)].concat(),
            (Task::Seek, &Content::Rest(rule, place)) => vec![self.writing(rule, place)],
            (Task::Seek, _) => {
                let undo = |&rule: &usize| match self.grammar.rules[rule][1][..] {
                    [] => Some((Some(Task::Insert(Content::Rest(rule, 0))), read.clone(), 0)),
                    _ => self.matching(rule, 0, read),
                };
                self.rules
                    .iter()
                    .filter_map(undo)
                    .chain(go(Task::Seek, 1).into_iter().filter(|_| !is_edge))
                    .collect()
            }
            (Task::Match(..) | Task::Check(_), Content::Gap) => go(task.clone(), 1),
            (&Task::Match(rule, place), _) => {
                self.matching(rule, place, read).into_iter().collect()
            }
            (Task::Insert(carried), Content::Gap | Content::Blank) => {
                vec![(Some(Task::Rewind), carried.clone(), -1)]
            }
            (Task::Insert(carried), _) => {
                vec![(Some(Task::Insert(read.clone())), carried.clone(), 1)]
            }
            (Task::Check(false), &Content::Variable(variable))
                if variable == self.grammar.start =>
            {
                go(Task::Check(true), 1)
            }
            (Task::Check(true), _) if is_edge => vec![(None, read.clone(), 0)],
            (Task::Check(_), _) => Vec::new(),
        }
    }

    fn state_name(&self, task: &Task) -> String {
        match task {
            Task::Start => "start".to_owned(),
            Task::Rewind => "rewind".to_owned(),
            Task::Begin => "begin".to_owned(),
            Task::Seek => "seek".to_owned(),
            Task::Match(rule, place) => format!("rule{}.{place}", rule + 1),
            Task::Insert(_) => "insert".to_owned(),
            Task::Check(is_seen) => if *is_seen { "checked" } else { "check" }.to_owned(),
        }
    }

    fn symbol(&self, content: &Content) -> Symbol {
        match content {
            Content::Blank => Symbol::Char('_'),
            &Content::Mark(mark) => Symbol::Char(mark),
            Content::Gap => Symbol::Char('-'),
            Content::Terminal(symbol) => symbol.clone(),
            &Content::Variable(variable) => self.grammar.vocabulary.name(variable).into(),
            Content::Rest(rule, place) => Symbol::from(&*format!("rule{}.{place}", rule + 1)),
        }
    }
}

/// A cell of a configuration, as a variable. The marks of a bounded tape get none of their own.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Square {
    cell: Cell,
    /// Whether it is the first, and whether the last.
    ends: [bool; 2],
    /// The state, and whether the head is on the mark before it, on it, or on the mark after it.
    head: Option<(State, i8)>,
}

const ENDS: [[bool; 2]; 4] = [[true, true], [true, false], [false, true], [false, false]];

struct Writer<'a> {
    machine: &'a Machine,
    grammar: Rewriting,
    variables: IndexMap<Square, Part>,
    /// For each of `ENDS`: any stretch of an accepting configuration, with its head.
    stretches: [Part; 4],
    /// The symbols that a square may have.
    cells: Vec<Cell>,
}

impl Writer<'_> {
    fn part(&mut self, square: Square) -> Part {
        let Square { cell, ends: [is_first, is_last], head } = square;
        *self.variables.entry(square).or_insert_with(|| {
            let state = head.map(|(state, side)| {
                format!(
                    "{}{}",
                    self.machine.names[state as usize],
                    ["L_", "_", "R_"][(side + 1) as usize]
                )
            });
            let (first, last) = (if is_first { "F" } else { "C" }, if is_last { "_E" } else { "" });
            let name = format!(
                "{first}_{}{}{last}",
                state.unwrap_or_default(),
                self.machine.symbols[cell as usize]
            );
            Part::Variable(
                self.grammar.vocabulary.fresh(&name.replace(|c: char| !c.is_alphanumeric(), "_")),
            )
        })
    }

    /// Adds the rule that undoes a step of the machine.
    fn undo(&mut self, before: &[Square], after: &[Square]) {
        let rule =
            [after, before].map(|side| side.iter().map(|&square| self.part(square)).collect());
        self.grammar.rules.push(rule);
    }

    /// The squares of a state that reads this symbol.
    fn readers(&self, state: State, read: Cell) -> Vec<Square> {
        let mark = self
            .machine
            .ends
            .iter()
            .position(|&mark| mark == Some(read))
            .filter(|_| self.machine.ends[1].is_some());
        let cells = mark.map_or(vec![read], |_| self.cells.clone());
        let head = Some((state, mark.map_or(0, |end| 2 * end as i8 - 1)));
        let all_ends = ENDS.into_iter().filter(|ends| mark.is_none_or(|end| ends[end]));
        all_ends
            .flat_map(|ends| cells.iter().map(move |&cell| Square { cell, ends, head }))
            .collect()
    }

    fn step(&mut self, before: Square, to: State, write: Cell, shift: i8) {
        let (machine, side, end) =
            (self.machine, before.head.map_or(0, |head| head.1), usize::from(shift > 0));
        let (written, head) = (
            Square { cell: if side == 0 { write } else { before.cell }, head: None, ..before },
            Some((to, 0)),
        );
        let ordered =
            |own: Square, other: Square| if shift > 0 { [own, other] } else { [other, own] };
        if side != 0
            || shift == 0
            || (before.ends[end] && machine.is_one_way && (shift < 0 || machine.ends[1].is_some()))
        {
            let side = if machine.ends[1].is_some() { (side + shift).clamp(-1, 1) } else { 0 };
            self.undo(&[before], &[Square { head: Some((to, side)), ..written }]);
        } else if before.ends[end] {
            let (mut inner, ends) = (written, [shift < 0, shift > 0]);
            inner.ends[end] = false;
            self.undo(&[before], &ordered(inner, Square { cell: BLANK, ends, head }));
        } else {
            for (cell, is_end) in
                self.cells.clone().into_iter().flat_map(|cell| [(cell, false), (cell, true)])
            {
                let other =
                    Square { cell, ends: [is_end && shift < 0, is_end && shift > 0], head: None };
                self.undo(&ordered(before, other), &ordered(written, Square { head, ..other }));
            }
        }
    }

    fn stretch(&self, ends: [bool; 2]) -> Part {
        self.stretches[ENDS.iter().position(|&own| own == ends).unwrap_or_default()]
    }

    /// The start derives every configuration in which the machine halts and accepts.
    fn accepting_configurations(&mut self) {
        let (machine, index) = (self.machine, self.machine.index());
        let reads: Vec<_> = self
            .cells
            .iter()
            .copied()
            .chain(machine.ends.into_iter().flatten().filter(|_| machine.ends[1].is_some()))
            .collect();
        for state in
            (0..machine.names.len() as State).filter(|&state| machine.accepts_on_halting(state))
        {
            for &read in reads.iter().filter(|&&read| !index.contains_key(&(state, vec![read]))) {
                for square in self.readers(state, read) {
                    let rule = [vec![self.stretch(square.ends)], vec![self.part(square)]];
                    self.grammar.rules.push(rule);
                }
            }
        }
        for ([is_first, is_last], cell) in ENDS
            .into_iter()
            .flat_map(|ends| self.cells.clone().into_iter().map(move |cell| (ends, cell)))
            .collect::<Vec<_>>()
        {
            let [first, last] = [[is_first, false], [false, is_last]]
                .map(|ends| self.part(Square { cell, ends, head: None }));
            let whole = vec![self.stretch([is_first, is_last])];
            self.grammar.rules.push([whole.clone(), vec![first, self.stretch([false, is_last])]]);
            self.grammar.rules.push([whole, vec![self.stretch([is_first, false]), last]]);
        }
    }

    /// Every configuration at the start derives its word.
    fn words(&mut self, limits: &Limits) -> Result<(), Stop> {
        let (machine, is_bounded) = (self.machine, self.machine.ends[1].is_some());
        let (head, mark) =
            (Some((machine.start, -i8::from(is_bounded))), machine.ends[0].filter(|_| !is_bounded));
        let first = |cell: Option<Cell>, is_last: bool| match (mark, cell) {
            (Some(mark), Some(cell)) => {
                vec![
                    Square { cell: mark, ends: [true, false], head },
                    Square { cell, ends: [false, is_last], head: None },
                ]
            }
            _ => vec![Square { cell: mark.or(cell).unwrap_or(BLANK), ends: [true, is_last], head }],
        };
        let mut rules = Vec::new();
        for (cell, is_last) in
            machine.input_cells().into_iter().flat_map(|cell| [(cell, false), (cell, true)])
        {
            let terminal =
                vec![self.grammar.vocabulary.terminal(Class::of(&machine.symbols[cell as usize]))];
            rules.push((
                vec![Square { cell, ends: [false, is_last], head: None }],
                terminal.clone(),
            ));
            rules.push((first(Some(cell), is_last), terminal));
        }
        // An empty rule for any variable but the start would make every search for a derivation endless.
        match machine
            .simulate(&[], if is_bounded { u64::MAX } else { STEPS_ON_EMPTY_WORD }, limits)?
            .ending()
        {
            Ending::Accepted => self.grammar.rules.push([vec![self.stretches[0]], Vec::new()]),
            Ending::Running => rules.push((first(None, true), Vec::new())),
            Ending::Rejected | Ending::Looping => {}
        }
        for (squares, right) in rules {
            let left = squares.into_iter().map(|square| self.part(square)).collect();
            self.grammar.rules.push([left, right]);
        }
        Ok(())
    }
}

impl Machine {
    /// A nondeterministic machine for the language of a grammar. Its tape is bounded if no rule shortens a form.
    pub(crate) fn of_rewriting(grammar: &Rewriting, limits: &Limits) -> Result<Self, Stop> {
        let is_bounded = grammar.is_context_sensitive();
        let (rules, empty): (Vec<_>, Vec<_>) = (0..grammar.rules.len())
            .partition(|&rule| !is_bounded || !grammar.rules[rule][1].is_empty());
        let inputs = grammar
            .vocabulary
            .alphabet()
            .symbols()
            .take(MAX_SYMBOLS)
            .map(Content::Terminal)
            .collect();
        let marks = is_bounded.then_some(['<', '>'].map(Content::Mark));
        let layout = Layout { blank: Content::Blank, inputs, is_one_way: is_bounded, marks };
        build(
            &Parser { grammar, rules, has_empty_rule: !empty.is_empty() },
            Task::Start,
            layout,
            limits,
        )
    }

    /// A nondeterministic machine with a bounded tape, for the language of a context-free grammar.
    ///
    /// # Errors
    /// At a limit, or if it would have more symbols or rules than a machine may.
    pub fn of_grammar(grammar: &Grammar, limits: &Limits) -> Result<Self, Stop> {
        Self::of_rewriting(&grammar.without_empty_rules(limits)?.to_rewriting(), limits)
    }

    /// A grammar for its language, in which no rule shortens a form if the tape is bounded.
    pub(crate) fn to_rewriting(&self, limits: &Limits) -> Result<Rewriting, Stop> {
        let (machine, mut vocabulary) = (&self.to_one_tape(limits)?, Vocabulary::default());
        let stretches =
            ["S", "Front", "Back", "Middle"].map(|name| Part::Variable(vocabulary.fresh(name)));
        let written = machine
            .rules
            .iter()
            .map(|rule| rule.actions[0].write)
            .chain(machine.ends[0])
            .chain([BLANK]);
        let mut cells = crate::util::sorted(written.chain(machine.input_cells()).collect());
        cells.dedup();
        cells.retain(|&cell| {
            cell != super::UNNAMED
                && (machine.ends[1].is_none() || !machine.ends.contains(&Some(cell)))
        });
        let grammar = Rewriting { vocabulary, start: 0, rules: Vec::new() };
        let mut writer = Writer { machine, grammar, variables: IndexMap::new(), stretches, cells };
        limits.admit(machine.names.len() * writer.cells.len())?;
        writer.accepting_configurations();
        writer.words(limits)?;
        for rule in machine.rules.iter().filter(|rule| rule.actions[0].read != super::UNNAMED) {
            let action = rule.actions[0];
            for square in writer.readers(rule.from, action.read) {
                writer.step(square, rule.to, action.write, action.shift);
            }
            limits.admit(writer.grammar.rules.len()).and(limits.check())?;
        }
        Ok(writer.grammar.without_idle_rules())
    }
}
