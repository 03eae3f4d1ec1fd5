//! Jobs on every core, with their results in the order in which they were given.

use super::Outcome;
use std::collections::VecDeque;
use std::sync::mpsc::{Receiver, Sender, SyncSender, channel, sync_channel};
use std::sync::{Mutex, PoisonError};
use std::thread::Scope;

/// Small jobs go to a thread together, until they weigh this much. The first go alone, in case they are few and slow.
const BATCH: usize = 512;
/// How many batches may wait for each thread. A heavy one counts as several, since it holds more memory.
const WINDOW: usize = 8;
const HEAVY: usize = 20_000;
/// As much as the main thread usually has.
const STACK: usize = 8 << 20;

type Batch<J, R> = (Vec<J>, SyncSender<Vec<R>>);

pub(super) struct Pool<'scope, 'env, J, R> {
    scope: &'scope Scope<'scope, 'env>,
    work: &'env (dyn Fn(J) -> R + Sync),
    sender: Sender<Batch<J, R>>,
    receiver: &'env Mutex<Receiver<Batch<J, R>>>,
    /// How many threads it may have. Asking the system takes longer than a small job, so that waits for a second one.
    limit: Option<usize>,
    started: usize,
    /// The jobs that are not yet sent, and their weight.
    open: (Vec<J>, usize),
    /// The weight of all jobs so far.
    pushed: usize,
    /// Each with its share of the window.
    sent: VecDeque<(Receiver<Vec<R>>, usize)>,
}

/// Runs `body` with a pool of at most this many threads, or one for each core, which do `work`. A run with one job starts none.
pub(super) fn with_pool<J: Send, R: Send>(
    limit: Option<usize>,
    work: &(dyn Fn(J) -> R + Sync),
    body: impl for<'scope, 'env> FnOnce(&mut Pool<'scope, 'env, J, R>) -> Outcome,
) -> Outcome {
    let (sender, receiver) = channel();
    let receiver = Mutex::new(receiver);
    std::thread::scope(|scope| {
        let (open, sent) = Default::default();
        body(&mut Pool { scope, work, sender, receiver: &receiver, limit, started: 0, open, pushed: 0, sent })
    })
}

impl<J: Send, R: Send> Pool<'_, '_, J, R> {
    fn limit(&mut self) -> usize {
        *self.limit.get_or_insert_with(|| std::thread::available_parallelism().map_or(1, usize::from))
    }

    /// Adds a job, and hands `take` the results that are due.
    pub fn push(&mut self, job: J, weight: usize, take: &mut dyn FnMut(R) -> Outcome) -> Outcome {
        if self.pushed == 0 && self.limit.is_none() {
            self.open.0.push(job);
            (self.open.1, self.pushed) = (weight, weight);
            return Ok(());
        }
        let limit = self.limit();
        if limit == 1 {
            self.finish(take)?;
            return take((self.work)(job));
        }
        if self.open.1 > BATCH.min(self.pushed / WINDOW / limit) {
            self.send();
        }
        self.open.0.push(job);
        (self.open.1, self.pushed) = (self.open.1 + weight, self.pushed + weight);
        loop {
            let is_full = self.sent.iter().map(|(_, share)| share).sum::<usize>() > WINDOW * limit;
            let due =
                |(results, _): &(Receiver<_>, _)| if is_full { results.recv().ok() } else { results.try_recv().ok() };
            let Some(results): Option<Vec<R>> = self.sent.front().and_then(due) else { return Ok(()) };
            self.sent.pop_front();
            results.into_iter().try_for_each(&mut *take)?;
        }
    }

    /// Lets the jobs so far start, before the caller turns to something long.
    pub fn send(&mut self) {
        let ((jobs, weight), (sender, results)) = (std::mem::take(&mut self.open), sync_channel(1));
        if jobs.is_empty() {
            return;
        }
        if self.started < self.limit() && self.limit() > 1 {
            let (work, batches) = (self.work, self.receiver);
            let serve = move || {
                while let Ok((jobs, results)) = { batches.lock().unwrap_or_else(PoisonError::into_inner).recv() } {
                    drop(results.send(jobs.into_iter().map(work).collect()));
                }
            };
            match std::thread::Builder::new().stack_size(STACK).spawn_scoped(self.scope, serve) {
                Ok(_) => self.started += 1,
                Err(_) => self.limit = Some(self.started.max(1)),
            }
        }
        match self.started {
            0 => drop(sender.send(jobs.into_iter().map(self.work).collect())),
            _ => drop(self.sender.send((jobs, sender))),
        }
        self.sent.push_back((results, (1 + weight / HEAVY).min(WINDOW)));
    }

    /// Hands `take` all the results that are left.
    pub fn finish(&mut self, take: &mut dyn FnMut(R) -> Outcome) -> Outcome {
        if self.sent.is_empty() {
            return std::mem::take(&mut self.open).0.into_iter().map(self.work).try_for_each(take);
        }
        self.send();
        self.sent.drain(..).flat_map(|(results, _)| results.recv().unwrap_or_default()).try_for_each(take)
    }
}

/// After an error nobody wants the rest, so the threads are not left to do it.
impl<J, R> Drop for Pool<'_, '_, J, R> {
    fn drop(&mut self) {
        if let Ok(batches) = self.receiver.try_lock() {
            batches.try_iter().for_each(drop);
        }
    }
}
