//! Solves the cubes that it is handed, on one incremental solver, and splits those that are too hard.

use std::collections::VecDeque;
use std::sync::mpsc::{Receiver, Sender};
use std::sync::{Arc, Mutex};
use std::time::Instant;

use super::message::Message;
use crate::cnf::{Cnf, Lit};
use crate::limits::{Limits, Stop};
use crate::lock::lock;
use crate::sat::{Answer, Exchange, Options, Solver};

/// Every worker gets every shared clause, and there may be hundreds of workers.
const MAX_SHARED_LEN: usize = 4;

/// A worker's end of its line to the coordinator.
pub(crate) struct Line {
    pub id: usize,
    pub inbox: Receiver<Message>,
    pub outbox: Sender<(usize, Message)>,
}

/// The line, and what has come over it but is not yet used.
struct Desk {
    line: Line,
    learned: Cnf,
    clauses: Vec<Arc<Cnf>>,
    task: Option<(Vec<Lit>, u32)>,
    is_dismissed: bool,
}

impl Desk {
    fn file(&mut self, message: Option<Message>) {
        match message {
            Some(Message::Clauses(clauses)) => self.clauses.push(clauses),
            Some(Message::Task { cube, conflicts }) => self.task = Some((cube, conflicts)),
            _ => self.is_dismissed = true,
        }
    }

    fn sort_mail(&mut self) {
        while let Ok(message) = self.line.inbox.try_recv() {
            self.file(Some(message));
        }
    }

    fn send(&self, message: Message) {
        _ = self.line.outbox.send((self.line.id, message));
    }
}

#[derive(Clone)]
struct SharedDesk(Arc<Mutex<Desk>>);

impl SharedDesk {
    fn with<T>(&self, work: impl FnOnce(&mut Desk) -> T) -> T {
        work(&mut lock(&self.0))
    }

    fn next_task(&self) -> Option<(Vec<Lit>, u32)> {
        self.with(|desk| {
            while desk.task.is_none() && !desk.is_dismissed {
                desk.file(desk.line.inbox.recv().ok());
            }
            desk.task.take().filter(|_| !desk.is_dismissed)
        })
    }
}

impl Exchange for SharedDesk {
    fn offer(&mut self, clause: &[Lit], _: u32) -> usize {
        if clause.len() <= MAX_SHARED_LEN {
            self.with(|desk| desk.learned.add_clause(clause));
        }
        0
    }

    fn trade(&mut self) -> Vec<Arc<Cnf>> {
        self.with(|desk| {
            let learned = std::mem::take(&mut desk.learned);
            if !learned.is_empty() {
                desk.send(Message::Clauses(Arc::new(learned)));
            }
            std::mem::take(&mut desk.clauses)
        })
    }
}

/// Works until it is dismissed. Of the `limits`, only the one on memory need be its own.
pub(crate) fn work(cnf: &Cnf, line: Line, options: Options, limits: &Limits) {
    // No call is promised to be the last, so it keeps every model, as the coordinator needs.
    let mut solver = Solver::with_options(options);
    solver.add_cnf(cnf);
    let desk =
        Desk { line, learned: Cnf::new(), clauses: Vec::new(), task: None, is_dismissed: false };
    let desk = SharedDesk(Arc::new(Mutex::new(desk)));
    solver.join(Box::new(desk.clone()));
    let watched = desk.clone();
    let limits = limits.clone().watch(move || {
        watched.with(|desk| {
            desk.sort_mail();
            desk.is_dismissed
        })
    });
    while let Some((cube, conflicts)) = desk.next_task() {
        let start = Instant::now();
        let millis = || start.elapsed().as_millis().try_into().unwrap_or(u32::MAX);
        let report = loop {
            break match solver.solve_within(&cube, &limits.clone().conflicts(conflicts.into())) {
                Answer::Sat => Message::Model(
                    solver.model().into_iter().flat_map(crate::cnf::Assignment::lits).collect(),
                ),
                Answer::Unsat => Message::Refuted {
                    failed: solver.failed_assumptions().to_vec(),
                    millis: millis(),
                },
                Answer::Unknown(Stop::Conflicts) => match solver.look_ahead(&cube) {
                    Some(lit) => Message::Split { lit, millis: millis() },
                    None => continue,
                },
                Answer::Unknown(stop) => Message::Resigned { lacks_memory: stop == Stop::Memory },
            };
        };
        desk.with(|desk| desk.send(report));
    }
}

/// Splits the formula breadth first into `count` cubes, or fewer if propagation decides them or a limit
/// is reached. Every assignment is in exactly one.
pub(crate) fn cubes(cnf: &Cnf, count: usize, seed: u64, limits: &Limits) -> Vec<Vec<Lit>> {
    let mut solver = Solver::with_options(Options::default().seed(seed).plain());
    solver.add_cnf(cnf);
    // A short search tells which variables matter.
    _ = solver.solve_within(&[], &limits.clone().conflicts(2000));
    let (mut open, mut closed) = (VecDeque::from([Vec::new()]), Vec::new());
    while open.len() + closed.len() < count && limits.reached().is_none() {
        let Some(cube) = open.pop_front() else { break };
        match solver.look_ahead(&cube) {
            Some(lit) => open.extend([lit, !lit].map(|lit| [&cube[..], &[lit]].concat())),
            None => closed.push(cube),
        }
    }
    closed.into_iter().chain(open).collect()
}
