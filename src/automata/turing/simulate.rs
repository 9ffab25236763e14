//! Running a machine. This is the oracle: every run that the solver finds is replayed here.
//!
//! A deterministic machine is compared with a snapshot of itself taken at each power of two (Brent,
//! 1980), which notices any loop. Any other is searched breadth first.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{Action, BLANK, Cell, Machine};
use crate::automata::regular::State;
use crate::automata::{Symbol, Word};
use crate::limits::{Limits, Monitor, Stop};

/// The rules of each state and list of symbols under the heads.
pub(super) type Index = FxHashMap<(State, Vec<Cell>), Vec<u32>>;

/// A larger table of states and symbols is hashed.
const MAX_DENSE: usize = 1 << 24;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Tape {
    /// The head and the first cell of the input are indices into `cells`.
    pub head: usize,
    pub origin: usize,
    pub cells: Vec<Cell>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Configuration {
    pub state: State,
    pub tapes: Vec<Tape>,
}

/// How a run ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ending {
    /// It accepts.
    Accepted,
    /// It halts without accepting; or no branch accepts, however long.
    Rejected,
    /// It never halts: it repeats a configuration, or walks off over blanks in one state.
    Looping,
    /// It has not halted yet.
    Running,
}

/// A run of a machine on a word. Of a nondeterministic machine that does not accept, it is one of the
/// longest branches that were tried.
#[derive(Clone, Debug)]
pub struct Run {
    pub(crate) machine: Machine,
    input: Vec<Cell>,
    /// The rule of each step; empty if the machine is deterministic.
    choices: Vec<u32>,
    pub(crate) last: Configuration,
    steps: u64,
    ending: Ending,
}

impl Tape {
    #[inline]
    fn act(&mut self, action: Action, is_one_way: bool) {
        self.cells[self.head] = action.write;
        self.head = self.head.wrapping_add_signed(action.shift.into());
        if self.head >= self.cells.len() {
            self.extend(is_one_way);
        }
    }

    #[cold]
    fn extend(&mut self, is_one_way: bool) {
        let length = self.cells.len();
        if self.head == length {
            self.cells.resize(2 * length, BLANK);
        } else if is_one_way {
            self.head = 0;
        } else {
            self.cells.splice(..0, std::iter::repeat_n(BLANK, length));
            (self.head, self.origin) = (length - 1, self.origin + length);
        }
    }

    /// From the first cell that is not blank to the last.
    pub fn written(&self) -> std::ops::Range<usize> {
        let is_written = |&cell: &Cell| cell != BLANK;
        let first = self.cells.iter().position(is_written);
        first
            .zip(self.cells.iter().rposition(is_written))
            .map_or(self.head..self.head, |(first, last)| first..last + 1)
    }
}

impl Machine {
    fn initial(&self, input: &[Cell]) -> Configuration {
        let tape = |tape: usize| {
            let mut cells: Vec<_> = self.ends[0]
                .iter()
                .chain(if tape == 0 { input } else { &[] })
                .chain(&self.ends[1])
                .copied()
                .collect();
            cells.push(BLANK);
            Tape { head: 0, origin: 0, cells }
        };
        Configuration { state: self.start, tapes: (0..self.tapes).map(tape).collect() }
    }

    pub(super) fn index(&self) -> Index {
        let mut index = FxHashMap::<_, Vec<_>>::default();
        for (number, rule) in (0..).zip(&self.rules) {
            index
                .entry((rule.from, rule.actions.iter().map(|action| action.read).collect()))
                .or_default()
                .push(number);
        }
        index
    }

    fn apply(&self, rule: u32, now: &mut Configuration) {
        let rule = &self.rules[rule as usize];
        now.state = rule.to;
        now.tapes
            .iter_mut()
            .zip(&rule.actions)
            .for_each(|(tape, &action)| tape.act(action, self.is_one_way));
    }

    fn halted(&self, state: State) -> Ending {
        if self.accepts_on_halting(state) { Ending::Accepted } else { Ending::Rejected }
    }

    /// Runs it for up to `steps`. If any run accepts within those, this is a shortest.
    ///
    /// # Errors
    /// At a limit; and with [`Stop::Size`] if the word has an end mark, or thousands of new symbols.
    pub fn simulate(&self, word: &[Symbol], steps: u64, limits: &Limits) -> Result<Run, Stop> {
        let (machine, input) = self.knowing(word).ok_or(Stop::Size)?;
        let mut run = Run {
            last: machine.initial(&input),
            machine,
            input,
            choices: Vec::new(),
            steps: 0,
            ending: Ending::Running,
        };
        let machine = &run.machine;
        if !machine.is_deterministic() {
            return run.search(steps, limits).map(|()| run);
        }
        let width = machine.symbols.len();
        let (done, ending) = if machine.tapes == 1 && machine.names.len() * width <= MAX_DENSE {
            let mut table = vec![None; machine.names.len() * width];
            machine.rules.iter().for_each(|rule| {
                table[rule.from as usize * width + usize::from(rule.actions[0].read)] =
                    Some((rule.to, rule.actions[0]));
            });
            drive(&mut run.last, steps, limits, |now| {
                let tape = &mut now.tapes[0];
                let found = table[now.state as usize * width + usize::from(tape.cells[tape.head])];
                found
                    .map(|(to, action)| (now.state = to, tape.act(action, machine.is_one_way)))
                    .is_some()
            })
        } else {
            let index = machine.index();
            drive(&mut run.last, steps, limits, |now| {
                index.get(&now.key()).map(|rules| machine.apply(rules[0], now)).is_some()
            })
        }?;
        let ending = match machine.index().get(&run.last.key()) {
            None => machine.halted(run.last.state),
            Some(rules) if machine.runs_away(rules[0], &run.last) => Ending::Looping,
            Some(_) => ending,
        };
        (run.steps, run.ending) = (done, ending);
        Ok(run)
    }

    /// Whether the rule that applies now will do so for ever, with each head walking off over blanks.
    fn runs_away(&self, rule: u32, now: &Configuration) -> bool {
        let rule = &self.rules[rule as usize];
        let is_blank = |cells: &[Cell]| cells.iter().all(|&cell| cell == BLANK);
        rule.to == rule.from
            && rule.actions.iter().zip(&now.tapes).all(|(action, tape)| match action.shift {
                0 => action.write == action.read,
                1 => is_blank(&tape.cells[tape.head..]),
                _ => !self.is_one_way && is_blank(&tape.cells[..=tape.head]),
            })
    }

    /// The run that takes these rules; `None` if one of them does not apply.
    pub(crate) fn follow(&self, input: Vec<Cell>, choices: Vec<u32>) -> Option<Run> {
        let (index, mut last) = (self.index(), self.initial(&input));
        for &rule in &choices {
            index.get(&last.key())?.contains(&rule).then(|| self.apply(rule, &mut last))?;
        }
        let ending =
            if index.contains_key(&last.key()) { Ending::Running } else { self.halted(last.state) };
        Some(Run {
            machine: self.clone(),
            input,
            steps: choices.len() as u64,
            choices,
            last,
            ending,
        })
    }
}

/// Takes up to `steps`, until `step` fails or a configuration repeats. Gives the steps taken.
fn drive(
    now: &mut Configuration,
    steps: u64,
    limits: &Limits,
    mut step: impl FnMut(&mut Configuration) -> bool,
) -> Result<(u64, Ending), Stop> {
    let (mut done, mut monitor) = (0, Monitor::new(limits));
    while done < steps {
        let snapshot = now.clone();
        let (state, head) = (snapshot.state, snapshot.tapes[0].head);
        let next_snapshot = steps.min(2 * done + 1);
        while done < next_snapshot {
            if !step(now) {
                return Ok((done, Ending::Rejected));
            }
            done += 1;
            if now.tapes[0].head == head && now.state == state && *now == snapshot {
                return Ok((done, Ending::Looping));
            }
            if monitor.expired(done) {
                monitor.check(done)?;
            }
        }
    }
    Ok((done, Ending::Running))
}

impl Configuration {
    fn key(&self) -> (State, Vec<Cell>) {
        (self.state, self.tapes.iter().map(|tape| tape.cells[tape.head]).collect())
    }
}

impl Run {
    fn search(&mut self, steps: u64, limits: &Limits) -> Result<(), Stop> {
        // Each configuration has its depth, and the configuration and rule that it came by.
        let mut seen = IndexMap::<_, (u64, Option<(usize, u32)>), FxBuildHasher>::from_iter([(
            self.last.clone(),
            (0, None),
        )]);
        let (index, mut next, mut size) = (self.machine.index(), 0, 0);
        self.ending = Ending::Rejected;
        while let Some((now, &(depth, _))) =
            seen.get_index(next).filter(|_| self.ending != Ending::Accepted)
        {
            (self.last, self.steps, next) = (now.clone(), depth, next + 1);
            match index.get(&now.key()) {
                None if self.machine.accepts_on_halting(now.state) => {
                    self.ending = Ending::Accepted;
                }
                None => {}
                Some(_) if depth == steps => self.ending = Ending::Running,
                Some(rules) => {
                    for &rule in rules {
                        let mut after = self.last.clone();
                        self.machine.apply(rule, &mut after);
                        size += after.tapes.iter().map(|tape| tape.cells.len() / 4).sum::<usize>();
                        seen.entry(after).or_insert((depth + 1, Some((next - 1, rule))));
                        limits.admit(seen.len()).and(limits.admit_edges(size))?;
                    }
                }
            }
        }
        self.choices = std::iter::successors(seen[next - 1].1, |&(before, _)| seen[before].1)
            .map(|step| step.1)
            .collect();
        self.choices.reverse();
        Ok(())
    }

    /// How it ends.
    #[must_use]
    pub fn ending(&self) -> Ending {
        self.ending
    }

    /// The number of rules that it takes.
    #[must_use]
    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// The word that it starts on.
    #[must_use]
    pub fn input(&self) -> Word {
        self.spell(&self.input)
    }

    /// The name of its last state.
    #[must_use]
    pub fn state(&self) -> &str {
        &self.machine.names[self.last.state as usize]
    }

    /// What each tape holds at the end, without the blanks around it.
    #[must_use]
    pub fn tapes(&self) -> Vec<Word> {
        self.last.tapes.iter().map(|tape| self.spell(&tape.cells[tape.written()])).collect()
    }

    /// What the first tape holds between blanks and end marks.
    pub(crate) fn output(&self) -> Word {
        let (cells, is_content) = (&self.last.tapes[0].cells, |&cell: &Cell| {
            cell != BLANK && !self.machine.ends.contains(&Some(cell))
        });
        let stretch = cells.iter().position(is_content).zip(cells.iter().rposition(is_content));
        stretch.map_or_else(Word::default, |(first, last)| self.spell(&cells[first..=last]))
    }

    fn spell(&self, cells: &[Cell]) -> Word {
        cells.iter().map(|&cell| self.machine.symbols[cell as usize].clone()).collect()
    }

    /// Shows `visit` each step's number and configuration, for as long as it returns true. A
    /// configuration is the state, and each tape with brackets around the cell under its head.
    pub fn trace(&self, mut visit: impl FnMut(u64, String) -> bool) {
        self.replay(|step, now| visit(step, self.show(now)));
    }

    /// The last configuration, as [`trace`](Self::trace) gives it.
    #[must_use]
    pub fn last_configuration(&self) -> String {
        self.show(&self.last)
    }

    /// The space-time picture: the tapes from left to right, and the steps downwards.
    #[must_use]
    pub fn to_svg(&self) -> String {
        super::SpaceTime::of(self).to_svg()
    }

    /// Shows `visit` each configuration with its step, for as long as it returns true.
    pub(crate) fn replay(&self, mut visit: impl FnMut(u64, &Configuration) -> bool) {
        let (index, mut now) = (self.machine.index(), self.machine.initial(&self.input));
        for step in 0..=self.steps {
            if !visit(step, &now) || step == self.steps {
                return;
            }
            let rule =
                self.choices.get(step as usize).copied().unwrap_or_else(|| index[&now.key()][0]);
            self.machine.apply(rule, &mut now);
        }
    }

    /// The state, and each tape with brackets around the cell under its head.
    pub(crate) fn show(&self, now: &Configuration) -> String {
        let is_spaced =
            self.machine.symbols.iter().skip(2).any(|symbol| !matches!(symbol, Symbol::Char(_)));
        let tape = |tape: &Tape| {
            let written = tape.written();
            let cell = |place: usize| {
                let symbol = &self.machine.symbols[tape.cells[place] as usize];
                if place == tape.head { format!("[{symbol}]") } else { symbol.to_string() }
            };
            (written.start.min(tape.head)..written.end.max(tape.head + 1))
                .map(cell)
                .collect::<Vec<_>>()
                .join(if is_spaced { " " } else { "" })
        };
        let width = self.machine.names.iter().map(|name| name.chars().count()).max().unwrap_or(0);
        format!(
            "{:width$}  {}",
            self.machine.names[now.state as usize],
            now.tapes.iter().map(tape).collect::<Vec<_>>().join("  |  ")
        )
    }
}
