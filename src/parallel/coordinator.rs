//! Cube-and-conquer (Heule, Kullmann, Wieringa and Biere, 2011): hands out cubes on demand, takes back
//! halves of those that were too hard, and passes short clauses on.
//!
//! It knows a worker only as a channel, whose other end is a thread here or a relay to another machine.
//! Invariant: every model is in a cube that is waiting or being worked on. A split keeps that on any
//! literal. So does closing the cubes that have some failed literals, provided that the formula itself
//! contradicts those: no worker may lose models, as breaking symmetry would.

use std::collections::VecDeque;
use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::thread::Scope;
use std::time::Duration;

use super::journal::{Event, Journal};
use super::message::Message;
use super::worker::{self, Line};
use crate::cnf::{Assignment, Cnf, Lit};
use crate::limits::{Limits, Stop};
use crate::sat::Options;

/// The conflicts that a cube gets while some worker has nothing to do, and otherwise.
const CONFLICTS: Conflicts = Conflicts { while_idle: 2_000, while_busy: 20_000 };
const POLL: Duration = Duration::from_millis(20);

#[derive(Clone, Copy)]
struct Conflicts {
    while_idle: u32,
    while_busy: u32,
}

/// How a job ended.
pub(crate) struct Conquest {
    /// A model if there is one.
    pub result: Result<Option<Assignment>, Stop>,
    /// The cubes refuted in this run.
    pub refuted: u64,
}

pub(crate) struct Coordinator {
    workers: Vec<Sender<Message>>,
    /// By worker, its cube.
    tasks: Vec<Option<Vec<Lit>>>,
    inbox: Receiver<(usize, Message)>,
    outbox: Sender<(usize, Message)>,
    waiting: VecDeque<Vec<Lit>>,
    journal: Journal,
    refuted: u64,
    conflicts: Conflicts,
    /// For tests to follow through the job.
    #[cfg(test)]
    known_model: Option<Assignment>,
}

impl Coordinator {
    pub fn new(journal: Journal) -> Self {
        let (outbox, inbox) = channel();
        let waiting = journal.open_cubes().into();
        Self {
            workers: Vec::new(),
            tasks: Vec::new(),
            inbox,
            outbox,
            waiting,
            journal,
            refuted: 0,
            conflicts: CONFLICTS,
            #[cfg(test)]
            known_model: None,
        }
    }

    /// The line for one more worker, whose first mail is what the journal has refuted.
    pub fn hire(&mut self) -> Line {
        let (sender, inbox) = channel();
        _ = sender.send(Message::Clauses(self.journal.clauses.clone()));
        self.workers.push(sender);
        self.tasks.push(None);
        Line { id: self.workers.len() - 1, inbox, outbox: self.outbox.clone() }
    }

    /// Decides `cnf` with so many threads here, besides the workers hired so far.
    pub fn conquer(
        mut self,
        cnf: &Cnf,
        threads: usize,
        options: Options,
        limits: &Limits,
    ) -> io::Result<Conquest> {
        std::thread::scope(|scope| {
            let lines = (0..threads).map(|_| self.hire()).collect();
            let work = AssertUnwindSafe(|| {
                start_workers(scope, cnf, lines, options, limits)?;
                let result = self.run(limits)?;
                self.journal.sync().map(|()| result)
            });
            // The scope waits for the workers, so they are dismissed even after a panic.
            let result = catch_unwind(work);
            self.workers.iter().for_each(|worker| _ = worker.send(Message::Dismiss));
            let result: io::Result<_> = result.unwrap_or_else(|panic| resume_unwind(panic));
            Ok(Conquest { result: result?, refuted: self.refuted })
        })
    }

    fn run(&mut self, limits: &Limits) -> io::Result<Result<Option<Assignment>, Stop>> {
        loop {
            self.hand_out();
            #[cfg(test)]
            self.assert_keeps_known_model();
            self.journal.sync_if_due()?;
            if self.tasks.iter().all(Option::is_none) {
                return Ok(Ok(None));
            }
            if let Some(stop) = limits.due() {
                return Ok(Err(stop));
            }
            let (worker, message) = match self.inbox.recv_timeout(POLL) {
                Ok(mail) => mail,
                Err(RecvTimeoutError::Timeout | RecvTimeoutError::Disconnected) => continue,
            };
            match message {
                Message::Clauses(clauses) => self.pass_on(worker, &clauses),
                Message::Model(lits) => return Ok(Ok(Some(lits.into_iter().collect()))),
                Message::Split { lit, millis } => {
                    let cube = self.take_task(worker);
                    self.journal.record(Event::Split, millis, &[&cube[..], &[lit]].concat())?;
                    self.waiting.extend([lit, !lit].map(|lit| [&cube[..], &[lit]].concat()));
                }
                Message::Refuted { failed, millis } => {
                    let cube = self.take_task(worker);
                    self.close(worker, &cube, &failed, millis)?;
                    if failed.is_empty() {
                        return Ok(Ok(None));
                    }
                }
                Message::Resigned { lacks_memory: true } => return Ok(Err(Stop::Memory)),
                _ => return Ok(Err(limits.due().unwrap_or(Stop::Interrupted))),
            }
        }
    }

    /// The cube that a report is about. Any other, and the empty one above all, would close too much.
    fn take_task(&mut self, worker: usize) -> Vec<Lit> {
        self.tasks[worker].take().expect("a worker reports only on its task")
    }

    #[cfg(test)]
    fn assert_keeps_known_model(&self) {
        let Some(model) = &self.known_model else { return };
        let mut open = self.waiting.iter().chain(self.tasks.iter().flatten());
        assert!(open.any(|cube| cube.iter().all(|&lit| model.is_true(lit))), "its cube is gone");
    }

    fn hand_out(&mut self) {
        let idle = self.tasks.iter().filter(|task| task.is_none()).count();
        let is_busy = self.waiting.len() >= idle + self.tasks.len().div_ceil(2);
        let conflicts = if is_busy { self.conflicts.while_busy } else { self.conflicts.while_idle };
        for (task, worker) in
            self.tasks.iter_mut().zip(&self.workers).filter(|(task, _)| task.is_none())
        {
            // The latest first: it is the most like the last, and keeps the list short.
            let Some(cube) = self.waiting.pop_back() else { return };
            let conflicts = conflicts.saturating_mul(1 + cube.len() as u32 / 8);
            _ = worker.send(Message::Task { cube: task.insert(cube).clone(), conflicts });
        }
    }

    fn pass_on(&self, from: usize, clauses: &Arc<Cnf>) {
        #[cfg(test)]
        assert!(self.known_model.as_ref().is_none_or(|model| model.satisfies(clauses)));
        let others = self.workers.iter().enumerate().filter(|(worker, _)| *worker != from);
        others.for_each(|(_, worker)| _ = worker.send(Message::Clauses(clauses.clone())));
    }

    /// The cube goes, and with it every waiting one that has the `failed` literals.
    fn close(
        &mut self,
        worker: usize,
        cube: &[Lit],
        failed: &[Lit],
        millis: u32,
    ) -> io::Result<()> {
        assert!(failed.iter().all(|lit| cube.contains(lit)), "a failed literal is not in its cube");
        self.journal.record(
            Event::Refuted,
            millis,
            if failed.is_empty() { failed } else { cube },
        )?;
        self.refuted += 1;
        for other in std::mem::take(&mut self.waiting) {
            if failed.iter().all(|lit| other.contains(lit)) {
                self.journal.record(Event::Refuted, 0, &other)?;
            } else {
                self.waiting.push_back(other);
            }
        }
        let clause: Vec<_> = failed.iter().map(|&lit| !lit).collect();
        self.pass_on(worker, &Arc::new([clause].into_iter().collect()));
        Ok(())
    }
}

pub(super) fn start_workers<'scope>(
    scope: &'scope Scope<'scope, '_>,
    cnf: &'scope Cnf,
    lines: Vec<Line>,
    options: Options,
    limits: &'scope Limits,
) -> io::Result<()> {
    lines.into_iter().try_for_each(|line| {
        let (id, outbox) = (line.id, line.outbox.clone());
        let work = move || {
            let work = AssertUnwindSafe(|| {
                worker::work(cnf, line, options.reseeded(id), limits);
            });
            // Nobody is to wait for a worker that has died.
            catch_unwind(work).unwrap_or_else(|panic| {
                _ = outbox.send((id, Message::Resigned { lacks_memory: false }));
                resume_unwind(panic)
            });
        };
        std::thread::Builder::new().stack_size(super::STACK).spawn_scoped(scope, work).map(drop)
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cnf::Var;

    /// With a few conflicts to a cube, small formulas are split again and again.
    #[test]
    fn a_planted_model_stays_in_an_open_cube_and_satisfies_what_is_shared() {
        let mut refuted = 0;
        // How many cubes fall before a model is found depends on how the threads are scheduled.
        for seed in 0..1000 {
            if seed >= 60 && refuted > 30 {
                break;
            }
            let mut random = fastrand::Rng::with_seed(seed);
            let model: Assignment = (0..110).map(|at| Var::new(at).lit(random.bool())).collect();
            let mut cnf = Cnf::new();
            while cnf.len() < 480 {
                let clause = [(); 3].map(|()| Var::new(random.usize(..110)).lit(random.bool()));
                // Clauses with few true literals do not give the model away.
                let true_lits = clause.iter().filter(|&&lit| model.is_true(lit)).count();
                if true_lits > 0 && random.usize(..true_lits * true_lits) == 0 {
                    cnf.add_clause(&clause);
                }
            }
            let mut coordinator = Coordinator::new(Journal::default());
            coordinator.conflicts = Conflicts { while_idle: 3, while_busy: 15 };
            coordinator.known_model = Some(model);
            let options = Options::default().seed(seed).hurried(1e-2);
            let conquest = coordinator.conquer(&cnf, 3, options, &Limits::none()).unwrap();
            assert!(conquest.result.unwrap().unwrap().satisfies(&cnf));
            refuted += conquest.refuted;
        }
        assert!(refuted > 30, "{refuted}");
    }
}
