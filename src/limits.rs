//! What may end a computation early: a deadline, a budget of work, a memory cap, an interrupt.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::time::{Duration, Instant};

/// The states that a construction may make by default, and at all: they are numbered in 32 bits.
const DEFAULT_STATES: usize = 1_000_000;
const MAX_STATES: usize = 1 << 30;
const EDGES_PER_STATE: usize = 50;
/// A construction looks at the clock once in so many states.
const STATES_PER_LOOK: usize = 1024;

/// A flag that another thread raises to stop a computation. Clones share the flag.
#[derive(Clone, Debug, Default)]
pub struct Interrupt(Arc<AtomicBool>);

impl Interrupt {
    /// A lowered flag.
    #[must_use]
    pub fn new() -> Self {
        Self::default()
    }

    /// Stops every computation that watches this flag, now and until [`clear`](Self::clear).
    pub fn raise(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Lowers the flag, so that work can resume.
    pub fn clear(&self) {
        self.0.store(false, Ordering::Relaxed);
    }

    /// Whether the flag is up.
    #[must_use]
    pub fn is_raised(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }

    /// The flag itself, for a signal handler to set.
    pub(crate) fn flag(&self) -> Arc<AtomicBool> {
        Arc::clone(&self.0)
    }
}

/// Counts the refutations that the proof checker has confirmed. Clones share the count.
#[derive(Clone, Debug, Default)]
pub(crate) struct Confirmations(Arc<AtomicU64>);

impl Confirmations {
    pub(crate) fn add_one(&self) {
        self.0.fetch_add(1, Ordering::Relaxed);
    }

    pub(crate) fn count(&self) -> u64 {
        self.0.load(Ordering::Relaxed)
    }
}

/// Why a computation ended without an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stop {
    /// An [`Interrupt`] was raised.
    Interrupted,
    /// The deadline passed.
    Time,
    /// The memory cap, or the capacity of the solver, was reached.
    Memory,
    /// The conflict budget was spent.
    Conflicts,
    /// The tick budget was spent.
    Ticks,
    /// A construction on automata or grammars grew past its limit.
    Size,
    /// The budget of decisions was spent.
    Decisions,
    /// The budget of propagations was spent.
    Propagations,
}

impl fmt::Display for Stop {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Interrupted => "interrupted",
            Self::Time => "time limit reached",
            Self::Memory => "memory limit reached",
            Self::Conflicts => "conflict limit reached",
            Self::Ticks => "tick limit reached",
            Self::Size => "size limit reached",
            Self::Decisions => "decision limit reached",
            Self::Propagations => "propagation limit reached",
        })
    }
}

impl std::error::Error for Stop {}

#[derive(Clone)]
struct Watch(Arc<dyn Fn() -> bool + Send + Sync>);

// It only ever tells whether to stop, so a panic leaves nothing behind that matters.
impl std::panic::UnwindSafe for Watch {}
impl std::panic::RefUnwindSafe for Watch {}

impl fmt::Debug for Watch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Watch")
    }
}

/// Bounds on a computation. The default sets none, but for a million states in a construction.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Limits {
    deadline: Option<Instant>,
    conflicts: Option<u64>,
    decisions: Option<u64>,
    propagations: Option<u64>,
    ticks: Option<u64>,
    memory: Option<usize>,
    states: Option<usize>,
    interrupt: Option<Interrupt>,
    watch: Option<Watch>,
    confirmations: Option<Confirmations>,
}

impl Limits {
    /// The default.
    pub fn none() -> Self {
        Self::default()
    }

    /// Stops once this much wall time has passed, counted from now.
    pub fn time(mut self, time: Duration) -> Self {
        self.deadline = Instant::now().checked_add(time);
        self
    }

    /// Stops each solver call after this many conflicts. Unlike time, this repeats exactly.
    pub fn conflicts(mut self, conflicts: u64) -> Self {
        self.conflicts = Some(conflicts);
        self
    }

    /// Stops each call of a [`Solver`](crate::sat::Solver) after this many decisions.
    pub fn decisions(mut self, decisions: u64) -> Self {
        self.decisions = Some(decisions);
        self
    }

    /// Stops each call of a [`Solver`](crate::sat::Solver) once it has propagated this many literals.
    pub fn propagations(mut self, propagations: u64) -> Self {
        self.propagations = Some(propagations);
        self
    }

    /// Stops each solver call after about this much work, a tick being about one cache line
    /// touched. It repeats exactly too, and follows time more closely than conflicts do.
    pub fn ticks(mut self, ticks: u64) -> Self {
        self.ticks = Some(ticks);
        self
    }

    /// Stops when the whole process holds more than this many bytes of physical memory.
    pub fn memory(mut self, bytes: usize) -> Self {
        self.memory = Some(bytes);
        self
    }

    /// Stops a construction that makes more states or rules than this, or fifty times as many edges.
    pub fn states(mut self, states: usize) -> Self {
        self.states = Some(states);
        self
    }

    /// Stops while `interrupt` is raised.
    pub fn interrupt(mut self, interrupt: &Interrupt) -> Self {
        self.interrupt = Some(interrupt.clone());
        self
    }

    /// Lets a solver answer that there is no model only once the proof checker agrees, which is then
    /// counted. Every call of that solver must ask for this, from the first.
    pub(crate) fn verifying(self, confirmations: &Confirmations) -> Self {
        Self { confirmations: Some(confirmations.clone()), ..self }
    }

    /// For a search whose result gets a check of its own.
    pub(crate) fn unverified(self) -> Self {
        Self { confirmations: None, ..self }
    }

    pub(crate) fn confirmations(&self) -> Option<&Confirmations> {
        self.confirmations.as_ref()
    }

    /// Also stops, as if interrupted, when `wants_stop` says so. It is asked thousands of times a second, by any
    /// thread that works within these limits.
    pub fn watch(mut self, wants_stop: impl Fn() -> bool + Send + Sync + 'static) -> Self {
        let earlier = self.watch.take();
        let either = move || wants_stop() || earlier.as_ref().is_some_and(|earlier| earlier.0());
        Self { watch: Some(Watch(Arc::new(either))), ..self }
    }

    /// Stops while `interrupt` is raised, as well as for the caller's own.
    pub(crate) fn also_interrupt(self, interrupt: &Interrupt) -> Self {
        let interrupt = interrupt.clone();
        self.watch(move || interrupt.is_raised())
    }

    /// For a construction to call as it adds each state.
    pub(crate) fn admit(&self, states: usize) -> Result<(), Stop> {
        self.check_size(states)?;
        if (states + 1).is_multiple_of(STATES_PER_LOOK) {
            return self.due().map_or(Ok(()), Err);
        }
        Ok(())
    }

    pub(crate) fn admit_edges(&self, edges: usize) -> Result<(), Stop> {
        self.check_size(edges / EDGES_PER_STATE)
    }

    fn check_size(&self, states: usize) -> Result<(), Stop> {
        if states > self.states.unwrap_or(DEFAULT_STATES).min(MAX_STATES) {
            return Err(Stop::Size);
        }
        Ok(())
    }

    /// [`reached`](Self::reached), for use with `?`.
    pub(crate) fn check(&self) -> Result<(), Stop> {
        self.reached().map_or(Ok(()), Err)
    }

    /// These limits for a construction that is to make `states`, or fewer if they say so.
    pub(crate) fn at_most_states(&self, states: usize) -> Self {
        self.clone().states(self.states.unwrap_or(DEFAULT_STATES).min(states))
    }

    pub(crate) fn without_deadline(self) -> Self {
        Self { deadline: None, ..self }
    }

    /// These limits for a call that is to take a turn of `ticks`, or less if they say so.
    pub(crate) fn turn(&self, ticks: u64) -> Self {
        self.clone().ticks(self.ticks.map_or(ticks, |own| own.min(ticks)))
    }

    /// These limits for work that is to take `time`, or less if they say so.
    pub(crate) fn timed_turn(&self, time: Duration) -> Self {
        self.clone().time(self.time_left().map_or(time, |left| left.min(time)))
    }

    pub(crate) fn time_left(&self) -> Option<Duration> {
        self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()))
    }

    pub(crate) fn tick_budget(&self) -> u64 {
        self.ticks.unwrap_or(u64::MAX)
    }

    pub(crate) fn conflict_budget(&self) -> u64 {
        self.conflicts.unwrap_or(u64::MAX)
    }

    pub(crate) fn decision_budget(&self) -> u64 {
        self.decisions.unwrap_or(u64::MAX)
    }

    pub(crate) fn propagation_budget(&self) -> u64 {
        self.propagations.unwrap_or(u64::MAX)
    }

    /// The bound that is passed now, if any. With a memory cap this makes a system call.
    pub(crate) fn reached(&self) -> Option<Stop> {
        let over_cap = |cap| resident_bytes().is_some_and(|used| used > cap);
        self.due().or_else(|| self.memory.is_some_and(over_cap).then_some(Stop::Memory))
    }

    /// The part of [`reached`](Self::reached) that takes nanoseconds.
    pub(crate) fn due(&self) -> Option<Stop> {
        if self.interrupt.as_ref().is_some_and(Interrupt::is_raised)
            || self.watch.as_ref().is_some_and(|watch| watch.0())
        {
            return Some(Stop::Interrupted);
        }
        self.deadline.filter(|&deadline| Instant::now() >= deadline).map(|_| Stop::Time)
    }
}

/// Physical memory held by this process, where the system tells.
pub(crate) fn resident_bytes() -> Option<usize> {
    memory_stats::memory_stats().map(|usage| usage.physical_mem)
}

/// Watches [`Limits`] from inside a hot loop, looking at them only once in so much work.
///
/// Work is counted in ticks. A stop is final.
#[derive(Clone, Debug, Default)]
pub(crate) struct Monitor {
    limits: Limits,
    last_tick: Option<u64>,
    next_look: u64,
    next_memory_look: u64,
    stop: Option<Stop>,
}

impl Monitor {
    const TICKS_PER_LOOK: u64 = 1 << 13;
    const TICKS_PER_MEMORY_LOOK: u64 = 1 << 19;

    pub(crate) fn new(limits: &Limits) -> Self {
        Self { limits: limits.clone(), last_tick: limits.ticks, ..Self::default() }
    }

    /// Starts over at `ticks` with other limits. Short calls share one schedule of memory looks.
    pub(crate) fn renew(&mut self, limits: &Limits, ticks: u64) {
        *self = Self { next_memory_look: self.next_memory_look, ..Self::new(limits) };
        self.last_tick = limits.ticks.map(|budget| ticks.saturating_add(budget));
        if self.limits.memory.is_none() {
            self.next_memory_look = 0;
        }
    }

    /// Whether to stop, `ticks` being all the work done so far.
    #[inline]
    pub(crate) fn expired(&mut self, ticks: u64) -> bool {
        ticks >= self.next_look && self.look(ticks)
    }

    /// [`expired`](Self::expired), for use with `?`.
    #[inline]
    pub(crate) fn check(&mut self, ticks: u64) -> Result<(), Stop> {
        self.expired(ticks);
        self.stop.map_or(Ok(()), Err)
    }

    /// Stops for a reason that the caller has found.
    pub(crate) fn halt(&mut self, stop: Stop) {
        self.stop.get_or_insert(stop);
        self.next_look = 0;
    }

    #[cold]
    fn look(&mut self, ticks: u64) -> bool {
        let last_tick = self.last_tick.unwrap_or(u64::MAX);
        if ticks >= last_tick {
            self.halt(Stop::Ticks);
        } else if self.stop.is_none() {
            self.stop = if self.limits.memory.is_some() && ticks >= self.next_memory_look {
                self.next_memory_look = ticks + Self::TICKS_PER_MEMORY_LOOK;
                self.limits.reached()
            } else {
                self.limits.due()
            };
        }
        match self.stop {
            None => self.next_look = last_tick.min(ticks + Self::TICKS_PER_LOOK),
            Some(Stop::Memory) => self.next_memory_look = 0,
            Some(_) => {}
        }
        self.stop.is_some()
    }
}
