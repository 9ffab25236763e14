//! From several tapes to one, and from a tape that is endless both ways to one that has a first cell. Each result
//! accepts, and halts on, the same words.

use super::build::{Design, Layout, Move, build};
use super::simulate::Index;
use super::{BLANK, Cell, Machine};
use crate::automata::Symbol;
use crate::automata::regular::State;
use crate::limits::{Limits, Stop};

/// A bit for each tape.
type Heads = u16;

/// A cell with a track for each tape, or for each half of a folded one.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Column {
    tracks: Vec<Cell>,
    heads: Heads,
    /// Whether the tapes start or fold here.
    is_first: bool,
}

impl Column {
    fn plain(cell: Cell, tracks: usize) -> Self {
        let tracks = std::iter::once(cell).chain(std::iter::repeat_n(BLANK, tracks - 1)).collect();
        Self { tracks, heads: 0, is_first: false }
    }

    fn with_heads(&self, heads: Heads) -> Self {
        Self { heads: self.heads | heads, ..self.clone() }
    }

    /// As `^a/b`, where the sign marks a head; after a bar in the first cell.
    fn symbol(&self, machine: &Machine) -> Symbol {
        if *self == Self::plain(self.tracks[0], self.tracks.len()) {
            return machine.symbols[self.tracks[0] as usize].clone();
        }
        let track = |(tape, &cell): (usize, &Cell)| {
            format!(
                "{}{}",
                if self.heads >> tape & 1 == 1 { "^" } else { "" },
                machine.symbols[cell as usize]
            )
        };
        let tracks: Vec<_> = self.tracks.iter().enumerate().map(track).collect();
        Symbol::from(&*format!("{}{}", if self.is_first { "!" } else { "" }, tracks.join("/")))
    }
}

/// Each step of the machine is a sweep to the right that reads under the heads, and one to the left that writes and
/// moves them.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Sweep {
    Start,
    /// To put the marks of the tapes around the word.
    ToRightEnd,
    ToLeftEnd,
    Marking,
    /// What is known so far of the symbols under the heads.
    Reading(State, Vec<Option<Cell>>),
    Writing(Progress),
    /// Puts these heads down, one cell to the right, and comes back.
    Dropping(Progress, Heads),
    Returning(Progress),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Progress {
    rule: u32,
    waiting: Heads,
    /// Those that move into the next cell on the left.
    carried: Heads,
}

struct Tracks<'a> {
    machine: &'a Machine,
    index: Index,
}

impl Tracks<'_> {
    fn all_heads(&self) -> Heads {
        Heads::MAX >> (Heads::BITS as usize - self.machine.tapes)
    }

    fn reading(&self, state: State) -> Sweep {
        Sweep::Reading(state, vec![None; self.machine.tapes])
    }

    fn read(&self, state: State, known: &[Option<Cell>], column: &Column) -> Vec<Move<Self>> {
        let here = |tape: usize| (column.heads >> tape & 1 == 1).then(|| column.tracks[tape]);
        if (0..known.len()).any(|tape| known[tape].and(here(tape)).is_some()) {
            return Vec::new();
        }
        let known: Vec<_> = (0..known.len()).map(|tape| known[tape].or(here(tape))).collect();
        let Some(symbols) = known.iter().copied().collect() else {
            return vec![(Some(Sweep::Reading(state, known)), column.clone(), 1)];
        };
        let writing = |&rule: &u32| {
            Some(Sweep::Writing(Progress { rule, waiting: self.all_heads(), carried: 0 }))
        };
        let next: Vec<_> = match self.index.get(&(state, symbols)) {
            Some(rules) => rules.iter().map(writing).collect(),
            None => self.machine.accepts_on_halting(state).then_some(None).into_iter().collect(),
        };
        next.into_iter().map(|state| (state, column.clone(), 0)).collect()
    }

    fn write(&self, progress: Progress, column: &Column) -> Move<Self> {
        let (rule, here) =
            (&self.machine.rules[progress.rule as usize], column.heads & progress.waiting);
        let mut written = column.with_heads(progress.carried);
        if progress.waiting == 0 {
            return (Some(self.reading(rule.to)), written, 0);
        }
        let (mut left, mut right) = (0, 0);
        for (tape, action) in
            rule.actions.iter().enumerate().filter(|(tape, _)| here >> tape & 1 == 1)
        {
            written.tracks[tape] = action.write;
            left |= Heads::from(action.shift < 0 && !column.is_first) << tape;
            right |= Heads::from(action.shift > 0) << tape;
        }
        written.heads &= !(left | right);
        let progress = Progress { waiting: progress.waiting & !here, carried: left, ..progress };
        if right == 0 {
            (Some(Sweep::Writing(progress)), written, -1)
        } else {
            (Some(Sweep::Dropping(progress, right)), written, 1)
        }
    }
}

impl Design for Tracks<'_> {
    type State = Sweep;
    type Content = Column;

    fn moves(&self, state: &Sweep, column: &Column) -> Vec<Move<Self>> {
        let (machine, same) = (self.machine, column.clone());
        let (is_blank, is_first) =
            (*column == Column::plain(BLANK, machine.tapes), machine.is_one_way);
        let marks =
            |mark: Cell| Column { tracks: vec![mark; machine.tapes], heads: 0, is_first: false };
        vec![match (state, machine.ends) {
            (Sweep::Start | Sweep::ToRightEnd, [_, Some(mark)]) if is_blank => {
                (Some(Sweep::ToLeftEnd), marks(mark), -1)
            }
            (Sweep::Start | Sweep::ToRightEnd, [_, Some(_)]) => (Some(Sweep::ToRightEnd), same, 1),
            (Sweep::Start, [Some(_), _]) => (Some(Sweep::Marking), same, -1),
            (Sweep::ToLeftEnd, _) if !is_blank => (Some(Sweep::ToLeftEnd), same, -1),
            (Sweep::Start | Sweep::ToRightEnd | Sweep::ToLeftEnd | Sweep::Marking, [mark, _]) => (
                Some(self.reading(machine.start)),
                Column { heads: self.all_heads(), is_first, ..mark.map_or(same, marks) },
                0,
            ),
            (Sweep::Reading(state, known), _) => return self.read(*state, known, column),
            (&Sweep::Writing(progress), _) => self.write(progress, column),
            (&Sweep::Dropping(progress, heads), _) => {
                (Some(Sweep::Returning(progress)), column.with_heads(heads), -1)
            }
            (&Sweep::Returning(progress), _) => (Some(Sweep::Writing(progress)), same, -1),
        }]
    }

    fn state_name(&self, state: &Sweep) -> String {
        let name = |state: State| &self.machine.names[state as usize];
        match state {
            Sweep::Reading(state, known) if known.iter().all(Option::is_none) => {
                name(*state).clone()
            }
            Sweep::Reading(state, _) => format!("{}.read", name(*state)),
            Sweep::Writing(own) => format!("rule{}", own.rule + 1),
            Sweep::Dropping(own, _) | Sweep::Returning(own) => {
                format!("rule{}.right", own.rule + 1)
            }
            _ => "prepare".to_owned(),
        }
    }

    fn symbol(&self, column: &Column) -> Symbol {
        column.symbol(self.machine)
    }
}

/// The cells from the first on are the upper track, and those before it the lower one, backwards.
struct Folded<'a> {
    machine: &'a Machine,
    index: Index,
}

impl Design for Folded<'_> {
    /// With the track; `None` before the first cell is marked.
    type State = (State, Option<usize>);
    type Content = Column;

    fn moves(&self, &(state, track): &Self::State, column: &Column) -> Vec<Move<Self>> {
        let Some(track) = track else {
            return vec![(Some((state, Some(0))), Column { is_first: true, ..column.clone() }, 0)];
        };
        let Some(rules) = self.index.get(&(state, vec![column.tracks[track]])) else {
            return self
                .machine
                .accepts_on_halting(state)
                .then(|| (None, column.clone(), 0))
                .into_iter()
                .collect();
        };
        let folded = |&rule: &u32| {
            let (rule, mut written) = (&self.machine.rules[rule as usize], column.clone());
            written.tracks[track] = rule.actions[0].write;
            let shift = if track == 0 { rule.actions[0].shift } else { -rule.actions[0].shift };
            let (track, shift) =
                if shift < 0 && column.is_first { (1 - track, 0) } else { (track, shift) };
            (Some((rule.to, Some(track))), written, shift)
        };
        rules.iter().map(folded).collect()
    }

    fn state_name(&self, &(state, track): &Self::State) -> String {
        let name = &self.machine.names[state as usize];
        track.map_or("prepare".to_owned(), |track| format!("{name}{}", ["", ".lower"][track]))
    }

    fn symbol(&self, column: &Column) -> Symbol {
        column.symbol(self.machine)
    }
}

impl Machine {
    /// The cells that an input may have.
    pub(super) fn input_cells(&self) -> Vec<Cell> {
        let alphabet = self.restrict(&self.alphabet());
        (0..)
            .zip(&self.symbols)
            .filter(|(_, symbol)| alphabet.contains(symbol))
            .map(|(cell, _)| cell)
            .collect()
    }

    fn layout(&self, tracks: usize, is_one_way: bool) -> Layout<Column> {
        let inputs =
            self.input_cells().into_iter().map(|cell| Column::plain(cell, tracks)).collect();
        Layout { blank: Column::plain(BLANK, tracks), inputs, is_one_way, marks: None }
    }

    /// With one tape, which is endless both ways.
    pub(super) fn to_plain(&self, limits: &Limits) -> Result<Self, Stop> {
        if self.tapes == 1 && !self.is_one_way {
            return Ok(self.clone());
        }
        build(
            &Tracks { machine: self, index: self.index() },
            Sweep::Start,
            self.layout(self.tapes, false),
            limits,
        )
    }

    /// A machine of one tape for the same language. Each cell has a track and a mark for each head.
    ///
    /// # Errors
    /// At a limit, or if it would have more symbols or rules than a machine may.
    pub fn to_one_tape(&self, limits: &Limits) -> Result<Self, Stop> {
        if self.tapes == 1 { Ok(self.clone()) } else { self.to_plain(limits) }
    }

    /// A machine for the same language whose one tape has a first cell. The left half is folded under the right.
    ///
    /// # Errors
    /// As [`to_one_tape`](Self::to_one_tape).
    pub fn to_one_way_tape(&self, limits: &Limits) -> Result<Self, Stop> {
        let machine = &self.to_one_tape(limits)?;
        if machine.is_one_way {
            return Ok(machine.clone());
        }
        build(
            &Folded { machine, index: machine.index() },
            (machine.start, None),
            machine.layout(2, true),
            limits,
        )
    }
}
