//! Carries the coordinator's messages over MPI.
//!
//! Rank 0 has the formula and the coordinator, and every rank has a worker. Each other rank sends what
//! its worker has said, every few milliseconds, and gets its mail in reply. So no two ranks ever wait
//! to send to each other, and only one thread of each calls MPI.

use std::io;
use std::sync::mpsc::channel;
use std::thread::sleep;
use std::time::Duration;

use mpi::environment::Universe;
use mpi::point_to_point::MatchedReceiveVec;
use mpi::traits::{Communicator, Destination, Root, Source};

use super::coordinator::{Conquest, Coordinator, start_workers};
use super::message::Message;
use super::wire::{decode_clauses, encode_clauses};
use super::worker::Line;
use crate::cnf::Cnf;
use crate::limits::Limits;
use crate::sat::Options;

const CALL_INTERVAL: Duration = Duration::from_millis(5);
/// A blocking receive would spin, on a core that a worker needs.
const NAP: Duration = Duration::from_micros(500);
/// The most numbers in one broadcast, whose count must fit 31 bits.
const CHUNK: usize = 1 << 24;

/// This process's part in a job. Dropped without [`lead`](Self::lead), it calls the job off.
pub(crate) struct Job {
    universe: Universe,
    has_begun: bool,
}

fn pack(messages: impl Iterator<Item = Message>) -> Vec<i32> {
    let mut words = Vec::new();
    messages.for_each(|message| message.encode(&mut words));
    words
}

impl Job {
    pub fn join() -> Option<Self> {
        let (universe, _) = mpi::initialize_with_threading(mpi::Threading::Funneled)?;
        Some(Self { universe, has_begun: false })
    }

    pub fn is_leader(&self) -> bool {
        self.universe.world().rank() == 0
    }

    /// Gives every rank the leader's `words`, or tells them that there are none.
    fn broadcast(&mut self, words: Option<Vec<i32>>) -> Option<Vec<i32>> {
        self.has_begun = true;
        let world = self.universe.world();
        let (root, mut count) =
            (world.process_at_rank(0), words.as_ref().map_or(u64::MAX, |words| words.len() as u64));
        root.broadcast_into(&mut count);
        let mut words = Some(words.unwrap_or_default()).filter(|_| count != u64::MAX)?;
        words.resize(count as usize, 0);
        words.chunks_mut(CHUNK).for_each(|chunk| root.broadcast_into(chunk));
        Some(words)
    }

    pub fn lead(
        mut self,
        mut coordinator: Coordinator,
        cnf: &Cnf,
        options: Options,
        limits: &Limits,
    ) -> io::Result<Conquest> {
        self.broadcast(Some(encode_clauses(cnf)));
        let world = self.universe.world();
        let lines: Vec<_> = (1..world.size()).map(|_| coordinator.hire()).collect();
        std::thread::scope(|scope| {
            let conquest = scope.spawn(|| coordinator.conquer(cnf, 1, options, limits));
            let mut at_work = lines.len();
            while at_work > 0 {
                let Some((call, status)) = world.any_process().immediate_matched_probe() else {
                    sleep(NAP);
                    continue;
                };
                let line = &lines[status.source_rank() as usize - 1];
                let said = Message::decode(&(call, status).matched_receive_vec().0);
                said.into_iter().for_each(|message| _ = line.outbox.send((line.id, message)));
                let mail: Vec<_> = line.inbox.try_iter().collect();
                at_work -= usize::from(mail.contains(&Message::Dismiss));
                world.process_at_rank(status.source_rank()).send(&pack(mail.into_iter())[..]);
            }
            conquest.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        })
    }

    /// Works for the leader until the job is over. The deadline is left to the leader.
    pub fn follow(mut self, options: Options, limits: &Limits) -> io::Result<()> {
        let Some(cnf) = self.broadcast(None).map(|words| decode_clauses(&words)) else {
            return Ok(());
        };
        let limits = &limits.clone().time(Duration::MAX);
        let (world, (mailbox, inbox), (outbox, said)) =
            (self.universe.world(), channel(), channel());
        std::thread::scope(|scope| {
            let line = Line { id: world.rank() as usize, inbox, outbox: outbox.clone() };
            let started = start_workers(scope, &cnf, vec![line], options, limits);
            if started.is_err() {
                _ = outbox.send((0, Message::Resigned { lacks_memory: true }));
            }
            let leader = world.process_at_rank(0);
            loop {
                leader.send(&pack(said.try_iter().map(|(_, message)| message))[..]);
                let reply = loop {
                    sleep(CALL_INTERVAL);
                    if let Some(reply) = leader.immediate_matched_probe() {
                        break reply;
                    }
                };
                let mail = Message::decode(&reply.matched_receive_vec().0);
                let is_over = mail.contains(&Message::Dismiss);
                mail.into_iter().for_each(|message| _ = mailbox.send(message));
                if is_over {
                    return started;
                }
            }
        })
    }
}

impl Drop for Job {
    fn drop(&mut self) {
        if !self.has_begun {
            self.broadcast(None);
        }
    }
}
