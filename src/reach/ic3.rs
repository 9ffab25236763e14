//! IC3, or property-directed reachability (Bradley, 2011; Eén, Mishchenko and Brayton, 2011).
//!
//! Frame k is a set of clauses that hold for k steps. A cube of states that lead to the bad state is
//! blocked in frame k if no state of frame k - 1 outside it leads into it; else that state's cube is
//! blocked first. Once two frames are equal, they are an invariant.
//!
//! One solver holds all frames, each behind a literal that implies the next. A call decides only
//! the inputs of the gates that it asks about. That may miss a clash among lemmas, which costs an
//! obligation that is blocked later; refutations, which all lemmas rest on, are always sound.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::cone::Cones;
use super::lemmas::{Cube, Frames};
use super::unroll::Unroller;
use super::{Signal, System, Trace};
use crate::cnf::{ClauseSink, Lit};
use crate::limits::{Limits, Stop};
use crate::sat::{Local, Options, Scope, Solver};

/// Generalising gives up after this many literals in a row prove necessary.
const MAX_FAILURES: usize = 6;

pub(crate) enum Progress {
    Undecided,
    /// Not always a shortest.
    Reached(Trace),
    /// Clauses over the latches: with those known, an invariant that excludes the bad state.
    Safe(Vec<Vec<Signal>>),
}

/// A cube to block, with the choice and the obligation that it leads on to.
struct Obligation {
    cube: Cube,
    next: Option<(u32, usize)>,
}

pub(crate) struct Ic3<'a> {
    system: &'a System,
    unroller: Unroller<'a, Solver>,
    cones: Cones<'a>,
    frames: Frames,
    /// The literal of each frame. That of frame 0 sets the latches to their start.
    switches: Vec<Lit>,
    obligations: Vec<Obligation>,
    /// By level, and the newest first.
    queue: BinaryHeap<(Reverse<usize>, usize)>,
    /// The lowest frame that has gained a lemma since lemmas were last pushed.
    changed: usize,
    /// For each node, how much it has figured in lemmas.
    activity: Vec<u32>,
    calls: u64,
}

impl<'a> Ic3<'a> {
    pub fn new(system: &'a System) -> Self {
        let mut ic3 = Self {
            system,
            unroller: Unroller::new(
                system,
                Solver::with_options(Options::default().plain()),
                false,
            ),
            cones: Cones::new(system),
            frames: Frames::default(),
            switches: Vec::new(),
            obligations: Vec::new(),
            queue: BinaryHeap::new(),
            changed: 1,
            activity: vec![0; system.size()],
            calls: 0,
        };
        ic3.add_frame();
        for clause in &system.known {
            let lits: Vec<_> = clause.iter().map(|&signal| ic3.lit(signal)).collect();
            ic3.unroller.sink.add_clause(&lits);
        }
        ic3
    }

    pub fn ticks(&self) -> u64 {
        self.unroller.work
            + self.unroller.sink.statistics().ticks
            + self.cones.work
            + self.frames.work
            + 100 * self.calls
    }

    /// Goes on for about `ticks`.
    pub fn run(&mut self, ticks: u64, limits: &Limits) -> Result<Progress, Stop> {
        let last = self.ticks().saturating_add(ticks);
        while self.ticks() < last {
            let progress = match self.queue.pop() {
                Some((Reverse(level), obligation)) => self.block(obligation, level, limits)?,
                None => self.advance(limits)?,
            };
            if !matches!(progress, Progress::Undecided) {
                return Ok(progress);
            }
        }
        Ok(Progress::Undecided)
    }

    fn top(&self) -> usize {
        self.switches.len() - 1
    }

    fn add_frame(&mut self) {
        let switch = self.unroller.sink.new_var().positive();
        if let Some(&below) = self.switches.last().filter(|_| self.top() > 0) {
            self.unroller.sink.add_clause(&[!below, switch]);
        }
        self.switches.push(switch);
        self.frames.cubes.push(Vec::new());
    }

    fn lit(&mut self, signal: Signal) -> Lit {
        let lit = self.unroller.lit(0, signal);
        while let Some((latch, own)) = self.unroller.new_latches.pop() {
            let initial = if self.system.starts_true(latch) { own } else { !own };
            self.unroller.sink.add_clause(&[!self.switches[0], initial]);
        }
        lit
    }

    /// Whether a state of frame `level`, outside `excluded`, makes all of `targets` true. Also gives
    /// the targets' literals.
    fn ask(
        &mut self,
        level: usize,
        targets: &[Signal],
        excluded: &[Signal],
        limits: &Limits,
    ) -> Result<(bool, Vec<Lit>), Stop> {
        self.calls += 1;
        let lits: Vec<_> = targets.iter().map(|&target| self.lit(target)).collect();
        let mut assumptions = vec![self.switches[level]];
        // The start is outside every cube that is asked about.
        let clause: Option<Vec<_>> = (level > 0 && !excluded.is_empty())
            .then(|| excluded.iter().map(|&signal| self.lit(!signal)).collect());
        assumptions.extend(&lits);
        let latches = self.cones.support(&[targets, excluded].concat());
        let choices = self.unroller.choices(0).iter().map(|lit| lit.var());
        let domain: Vec<_> = choices
            .chain(latches.into_iter().filter_map(|node| self.unroller.var_of(node)))
            .collect();
        self.cones.work += 4 * (assumptions.len() + domain.len()) as u64;
        let (clause, scope) = (clause.as_deref(), Scope::Inputs(&domain));
        let question = Local { assumptions: &assumptions, clause, scope };
        let holds = self.unroller.sink.solve_locally(question, limits).decided()?;
        Ok((holds, lits))
    }

    /// After a call with a model: the cube of states that do as its state does, and its choice.
    fn lift(&mut self, targets: &[Signal]) -> (Cube, u32) {
        let unroller = &self.unroller;
        let is_true = |lit: Lit| unroller.sink.value(lit) == Some(true);
        let cube = self.cones.justify(targets, &|node| {
            unroller.var_of(node).is_some_and(|var| is_true(var.positive()))
        });
        (
            Cube::new(cube),
            unroller.choices(0).iter().position(|&lit| is_true(lit)).unwrap_or(0) as u32,
        )
    }

    fn meets_start(&self, signals: &[Signal]) -> bool {
        signals.iter().all(|&signal| self.system.starts_true(signal))
    }

    fn successors(&self, signals: &[Signal]) -> Vec<Signal> {
        signals.iter().map(|&signal| self.system.next(signal)).collect()
    }

    /// If the cube can be blocked at `level`: the part of it that the proof needs.
    fn blockable(
        &mut self,
        signals: &[Signal],
        level: usize,
        limits: &Limits,
    ) -> Result<Option<Vec<Signal>>, Stop> {
        let (is_reached, lits) = self.ask(level - 1, &self.successors(signals), signals, limits)?;
        if is_reached {
            return Ok(None);
        }
        let mut failed = self.unroller.sink.failed_assumptions().to_vec();
        failed.sort_unstable();
        let needed = signals.iter().zip(lits).filter(|(_, lit)| failed.binary_search(lit).is_ok());
        let mut needed: Vec<_> = needed.map(|(&signal, _)| signal).collect();
        if self.meets_start(&needed) {
            needed.extend(signals.iter().find(|&&signal| !self.system.starts_true(signal)));
            needed.sort_unstable();
        }
        Ok(Some(needed))
    }

    fn oblige(&mut self, cube: Cube, next: Option<(u32, usize)>, level: usize) -> Progress {
        if self.meets_start(&cube.signals) {
            let steps =
                std::iter::successors(next, |&(_, obligation)| self.obligations[obligation].next);
            return Progress::Reached(steps.map(|(choice, _)| choice).collect());
        }
        self.queue.push((Reverse(level), self.obligations.len()));
        self.obligations.push(Obligation { cube, next });
        Progress::Undecided
    }

    fn block(
        &mut self,
        obligation: usize,
        level: usize,
        limits: &Limits,
    ) -> Result<Progress, Stop> {
        let cube = self.obligations[obligation].cube.clone();
        let blocked = if let Some(blocked) = self.frames.blocks(&cube, level) {
            blocked
        } else if let Some(needed) = self.blockable(&cube.signals, level, limits)? {
            self.learn(needed, level, limits)?
        } else {
            let (before, choice) = self.lift(&self.successors(&cube.signals));
            self.queue.push((Reverse(level), obligation));
            return Ok(self.oblige(before, Some((choice, obligation)), level - 1));
        };
        // It leads to the bad state whenever it is reached, so later frames must block it too.
        self.queue.extend((blocked < self.top()).then_some((Reverse(blocked + 1), obligation)));
        Ok(Progress::Undecided)
    }

    /// Widens a blockable cube, blocks it as far up as it goes, and gives that level.
    fn learn(
        &mut self,
        mut signals: Vec<Signal>,
        first: usize,
        limits: &Limits,
    ) -> Result<usize, Stop> {
        let mut order = signals.clone();
        order.sort_by_key(|signal| self.activity[signal.node()]);
        let mut failures = 0;
        for dropped in order {
            let wider: Vec<_> =
                signals.iter().copied().filter(|&signal| signal != dropped).collect();
            if wider.len() < signals.len() && failures < MAX_FAILURES && !self.meets_start(&wider) {
                match self.blockable(&wider, first, limits)? {
                    Some(needed) => (signals, failures) = (needed, 0),
                    None => failures += 1,
                }
            }
        }
        let mut level = first;
        while level < self.top()
            && let Some(needed) = self.blockable(&signals, level + 1, limits)?
        {
            (signals, level) = (needed, level + 1);
        }
        signals.iter().for_each(|signal| self.activity[signal.node()] += 1);
        self.add_lemma(signals, 1, level);
        self.changed = self.changed.min(first);
        Ok(level)
    }

    fn add_lemma(&mut self, signals: Vec<Signal>, lowest: usize, level: usize) {
        let switch = self.switches[level];
        let clause: Vec<_> =
            signals.iter().map(|&signal| self.lit(!signal)).chain([!switch]).collect();
        self.unroller.sink.add_clause(&clause);
        self.frames.add(Cube::new(signals), lowest, level);
    }

    /// With no obligation left: finds a bad state in the top frame, or opens another frame.
    fn advance(&mut self, limits: &Limits) -> Result<Progress, Stop> {
        self.obligations.clear();
        let (top, bad) = (self.top(), [self.system.bad]);
        if self.ask(top, &bad, &[], limits)?.0 {
            let (cube, _) = self.lift(&bad);
            return Ok(self.oblige(cube, None, top));
        }
        self.add_frame();
        for level in std::mem::replace(&mut self.changed, top + 1)..=top {
            for cube in self.frames.cubes[level].clone() {
                if self.frames.blocks(&cube, level + 1).is_some() {
                    continue;
                }
                if let Some(needed) = self.blockable(&cube.signals, level + 1, limits)? {
                    self.add_lemma(needed, level, level + 1);
                }
            }
            for cube in std::mem::take(&mut self.frames.cubes[level]) {
                if self.frames.blocks(&cube, level + 1).is_none() {
                    self.frames.cubes[level].push(cube);
                }
            }
            if self.frames.cubes[level].is_empty() {
                break;
            }
        }
        // A frame that has gained nothing may also have become empty, when higher lemmas covered its own.
        let Some(level) = (1..=top).find(|&level| self.frames.cubes[level].is_empty()) else {
            return Ok(Progress::Undecided);
        };
        let clause = |cube: &Cube| cube.signals.iter().map(|&signal| !signal).collect();
        Ok(Progress::Safe(self.frames.cubes[level..].iter().flatten().map(clause).collect()))
    }
}
