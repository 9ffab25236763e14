//! The steps of a machine as clauses. At each time there are variables for the state and the rule
//! taken, and on each tape for the head's place, the symbol under it, and each cell's symbol:
//!
//! ```text
//! rule -> its state and its symbols      state & symbols -> one of their rules      at most one rule
//! head[p] -> (read[s] <-> cell[p, s])    head'[p] = OR of head[p - d] & a rule that moves by d
//! state'[q] = OR of the rules into q     cell'[p, s] = if head[p] & a rule then it writes s else cell[p, s]
//! ```
//!
//! Once no rule applies there is no state and no head, and the cells stay. Only what is possible gets
//! a variable: the pairs of state and place that a head may be in are tracked, with the symbols that
//! each cell may ever have held. A cell that no rule can change keeps its variables.

use std::collections::{BTreeMap, BTreeSet};

use super::{Target, any};
use crate::automata::Machine;
use crate::automata::regular::State;
use crate::automata::turing::{BLANK, Cell};
use crate::cnf::{ClauseSink, Lit};
use crate::encode::{and, at_most_one, if_then_else};
use crate::limits::{Limits, Stop};
use crate::sat::Solver;

type Place = i64;

/// A tape at the latest time.
struct Track {
    spots: BTreeSet<(State, Place)>,
    heads: BTreeMap<Place, Lit>,
    /// A stretch of cells that covers the heads; all others are blank.
    cells: BTreeMap<Place, BTreeMap<Cell, Lit>>,
}

pub(super) struct Tableau<'a, S> {
    pub sink: S,
    pub machine: &'a Machine,
    target: &'a Target,
    truth: Lit,
    /// By state.
    outgoing: Vec<Vec<u32>>,
    states: BTreeMap<State, Lit>,
    tracks: Vec<Track>,
    /// For each time: the rules' literals, and whether the run meets the target then, the output aside.
    rules: Vec<BTreeMap<u32, Lit>>,
    arrivals: Vec<Lit>,
}

/// For each key, a literal that says one of its literals is true.
fn collect<K: Ord>(
    sink: &mut impl ClauseSink,
    entries: impl IntoIterator<Item = (K, Lit)>,
) -> BTreeMap<K, Lit> {
    let mut lists = BTreeMap::<_, Vec<_>>::new();
    entries.into_iter().for_each(|(key, lit)| lists.entry(key).or_default().push(lit));
    lists.into_iter().map(|(key, lits)| (key, any(sink, lits))).collect()
}

impl<'a, S: ClauseSink> Tableau<'a, S> {
    pub fn new(
        mut sink: S,
        machine: &'a Machine,
        input: &[Vec<(Cell, Lit)>],
        target: &'a Target,
    ) -> Self {
        let truth = and(&mut sink, &[]);
        let mut outgoing = vec![Vec::new(); machine.names.len()];
        (0..)
            .zip(&machine.rules)
            .for_each(|(index, rule)| outgoing[rule.from as usize].push(index));
        let track = |tape: usize| {
            let own = input.iter().filter(|_| tape == 0).map(|own| own.iter().copied().collect());
            let cells = machine.ends[0]
                .map(|mark| [(mark, truth)].into())
                .into_iter()
                .chain(own)
                .chain([[(BLANK, truth)].into()]);
            Track {
                spots: [(machine.start, 0)].into(),
                heads: [(0, truth)].into(),
                cells: (0..).zip(cells).collect(),
            }
        };
        let (states, tracks) =
            ([(machine.start, truth)].into(), (0..machine.tapes).map(track).collect());
        Self {
            sink,
            machine,
            target,
            truth,
            outgoing,
            states,
            tracks,
            rules: Vec::new(),
            arrivals: Vec::new(),
        }
    }

    /// Whether every run has plainly ended.
    pub fn is_over(&self) -> bool {
        self.states.is_empty()
    }

    /// Implies that the run meets the target within `steps`.
    pub fn goal(&mut self, steps: usize, limits: &Limits) -> Result<Lit, Stop> {
        while self.arrivals.len() <= steps && !self.is_over() {
            limits.admit(self.sink.var_count() / 20).and(limits.check())?;
            self.step();
        }
        let arrives =
            any(&mut self.sink, self.arrivals.iter().copied().take(steps.saturating_add(1)));
        let Target::Output(word) = self.target else { return Ok(arrives) };
        let word: Option<Vec<_>> = word
            .iter()
            .map(|symbol| self.machine.symbols.get_index_of(symbol).map(|cell| cell as Cell))
            .collect();
        let holds = word.map_or(!self.truth, |word| self.holds(&word));
        Ok(and(&mut self.sink, &[arrives, holds]))
    }

    /// Whether the first tape has just this, between blanks and marks.
    fn holds(&mut self, word: &[Cell]) -> Lit {
        let (sink, cells) = (&mut self.sink, self.tracks[0].cells.values().collect::<Vec<_>>());
        let is_void = |cell: Cell| cell == BLANK || self.machine.ends.contains(&Some(cell));
        if word.first().into_iter().chain(word.last()).any(|&cell| is_void(cell)) {
            return !self.truth;
        }
        let voids: Vec<_> = cells
            .iter()
            .map(|own| {
                any(sink, own.iter().filter(|entry| is_void(*entry.0)).map(|entry| *entry.1))
            })
            .collect();
        let (mut before, mut after) = (vec![self.truth], vec![self.truth]);
        for (done, (&front, &back)) in voids.iter().zip(voids.iter().rev()).enumerate() {
            before.push(and(sink, &[before[done], front]));
            after.push(and(sink, &[after[done], back]));
        }
        let at = |offset: usize| {
            let letters =
                word.iter().zip(&cells[offset..]).map(|(cell, own)| own.get(cell).copied());
            letters
                .chain([Some(before[offset]), Some(after[cells.len() - offset - word.len()])])
                .collect::<Option<Vec<_>>>()
        };
        let places: Vec<_> = (0..(cells.len() + 1).saturating_sub(word.len()))
            .filter_map(at)
            .map(|all| and(sink, &all))
            .collect();
        any(sink, places)
    }

    /// The rules that a tape allows, each with a place where.
    fn uses(&self, tape: usize) -> Vec<(u32, Place)> {
        let track = &self.tracks[tape];
        let all = track.spots.iter().flat_map(|&(state, place)| {
            self.outgoing[state as usize].iter().map(move |&rule| (rule, place))
        });
        all.filter(|(rule, place)| {
            track.cells[place].contains_key(&self.machine.rules[*rule as usize].actions[tape].read)
        })
        .collect()
    }

    /// The symbol under a head.
    fn reading(&mut self, tape: usize) -> BTreeMap<Cell, Lit> {
        let (sink, Track { heads, cells, .. }) = (&mut self.sink, &self.tracks[tape]);
        if let [only] = heads.keys().collect::<Vec<_>>()[..] {
            return cells[only].clone();
        }
        let symbols: BTreeSet<_> = heads.keys().flat_map(|place| cells[place].keys()).collect();
        let reads: BTreeMap<_, _> =
            symbols.into_iter().map(|&cell| (cell, sink.new_var().positive())).collect();
        at_most_one(sink, &reads.values().copied().collect::<Vec<_>>());
        for (place, &head) in heads {
            for (cell, &read) in &reads {
                let is_there = cells[place].get(cell).copied().unwrap_or(!self.truth);
                sink.add_clause(&[!head, !read, is_there]);
                sink.add_clause(&[!head, read, !is_there]);
            }
        }
        reads
    }

    fn step(&mut self) {
        let (machine, mut uses) =
            (self.machine, (0..self.machine.tapes).map(|tape| self.uses(tape)).collect::<Vec<_>>());
        let allowed = uses.iter().map(|own| own.iter().map(|used| used.0).collect::<BTreeSet<_>>());
        let possible = allowed.reduce(|a, b| &a & &b).unwrap_or_default();
        let reads: Vec<_> = (0..machine.tapes).map(|tape| self.reading(tape)).collect();
        let mut cases = BTreeMap::<_, Vec<_>>::new();
        for &index in &possible {
            let rule = &machine.rules[index as usize];
            let symbols =
                rule.actions.iter().zip(&reads).map(|(action, reads)| reads[&action.read]);
            let key: Vec<_> = rule.actions.iter().map(|action| action.read).collect();
            cases
                .entry((rule.from, key))
                .or_default()
                .push((index, symbols.chain([self.states[&rule.from]]).collect::<Vec<_>>()));
        }
        let mut rules = BTreeMap::new();
        for own in cases.into_values() {
            let applies = and(&mut self.sink, &own[0].1);
            let lits: Vec<_> = own
                .iter()
                .map(|_| if own.len() == 1 { applies } else { self.sink.new_var().positive() })
                .collect();
            (own.len() > 1).then(|| {
                crate::encode::exactly_one(&mut self.sink, &[&lits[..], &[!applies]].concat());
            });
            rules.extend(own.iter().map(|rule| rule.0).zip(lits));
        }
        let is_active = any(&mut self.sink, rules.values().copied());
        self.note_arrival(is_active);
        for (tape, own) in uses.iter_mut().enumerate() {
            own.retain(|used| possible.contains(&used.0));
            self.advance(tape, own, &rules, is_active);
        }
        self.states = collect(
            &mut self.sink,
            rules.iter().map(|(&index, &lit)| (machine.rules[index as usize].to, lit)),
        );
        at_most_one(&mut self.sink, &self.states.values().copied().collect::<Vec<_>>());
        self.rules.push(rules);
    }

    fn note_arrival(&mut self, is_active: Lit) {
        let counts = |&state: &State| match self.target {
            Target::Accept => self.machine.accepts_on_halting(state),
            Target::State(name) => self.machine.names[state as usize] == *name,
            Target::Steps(steps) => *steps == self.arrivals.len(),
            Target::Output(_) => !self.machine.rejecting.contains(&state),
        };
        let is_there = any(
            &mut self.sink,
            self.states.iter().filter(|entry| counts(entry.0)).map(|entry| *entry.1),
        );
        let must_halt = !matches!(self.target, Target::State(_) | Target::Steps(_));
        self.arrivals.push(if must_halt {
            and(&mut self.sink, &[is_there, !is_active])
        } else {
            is_there
        });
    }

    fn advance(
        &mut self,
        tape: usize,
        uses: &[(u32, Place)],
        rules: &BTreeMap<u32, Lit>,
        is_active: Lit,
    ) {
        let (sink, track, machine, falsity) =
            (&mut self.sink, &mut self.tracks[tape], self.machine, !self.truth);
        let action = |rule: u32| machine.rules[rule as usize].actions[tape];
        let moved = |place: Place, shift: i8| {
            (place + Place::from(shift)).max(if machine.is_one_way { 0 } else { Place::MIN })
        };
        let writes = collect(sink, rules.iter().map(|(&rule, &lit)| (action(rule).write, lit)));
        let shifts = collect(sink, rules.iter().map(|(&rule, &lit)| (action(rule).shift, lit)));

        let mut changes = BTreeMap::<_, BTreeSet<_>>::new();
        for &(rule, place) in uses.iter().filter(|used| action(used.0).write != action(used.0).read)
        {
            changes.entry(place).or_default().insert(action(rule).write);
        }
        for (place, mut symbols) in changes {
            let (is_written, old) =
                (and(sink, &[track.heads[&place], is_active]), &track.cells[&place]);
            symbols.extend(old.keys());
            let lit =
                |lits: &BTreeMap<Cell, Lit>, cell| lits.get(&cell).copied().unwrap_or(falsity);
            let new = symbols
                .into_iter()
                .map(|cell| {
                    (cell, if_then_else(sink, is_written, lit(&writes, cell), lit(old, cell)))
                })
                .collect();
            track.cells.insert(place, new);
        }

        let moves: BTreeSet<_> =
            uses.iter().map(|&(rule, place)| (place, action(rule).shift)).collect();
        let ways: Vec<_> = moves
            .into_iter()
            .map(|(place, shift)| {
                (moved(place, shift), and(sink, &[track.heads[&place], shifts[&shift]]))
            })
            .collect();
        track.heads = collect(sink, ways);
        track.spots = uses
            .iter()
            .map(|&(rule, place)| {
                (machine.rules[rule as usize].to, moved(place, action(rule).shift))
            })
            .collect();
        track.heads.keys().for_each(|&place| {
            _ = track.cells.entry(place).or_insert_with(|| [(BLANK, !falsity)].into());
        });
    }
}

impl Tableau<'_, Solver> {
    /// After a model: its rules, up to its first arrival.
    pub fn choices(&self) -> Vec<u32> {
        let is_true = |lit: &Lit| self.sink.value(*lit) == Some(true);
        let steps = self.rules.iter().take(self.arrivals.iter().position(is_true).unwrap_or(0));
        steps
            .filter_map(|rules| rules.iter().find(|entry| is_true(entry.1)))
            .map(|entry| *entry.0)
            .collect()
    }
}
