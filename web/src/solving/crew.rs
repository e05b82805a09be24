//! A few workers that share a queue of jobs.

use std::collections::VecDeque;
use std::rc::Rc;
use std::time::Duration;

use leptos::prelude::*;
use nacre_scene::{Error, Scenario};
use nacre_worker::{Job, Reply, Task};

use super::thread::Thread;
use crate::browser::now;

/// How long an unwanted job may have run before its worker is ended. A new worker has an empty
/// cache, so with less patience quick jobs would all become slow ones.
const PATIENCE_MS: f64 = 250.0;
/// Patience doubles with each worker ended in a row, up to this. Otherwise a scene that is slow
/// only while the cache is empty would never be answered during a drag.
const MOST_PATIENCE_MS: f64 = 2000.0;
/// The least and the most workers in a pool. Each holds its own matrices.
const POOL_SIZES: [usize; 2] = [2, 4];

type Listener = Rc<dyn Fn(Reply)>;

/// Workers start when first needed, and are replaced when they crash or are ended.
#[derive(Clone, Copy)]
pub struct Crew(StoredValue<Roster, LocalStorage>);

struct Roster {
    size: usize,
    members: Vec<Member>,
    queue: VecDeque<(Job, Listener)>,
    patience_ms: f64,
    members_started: u64,
}

struct Member {
    id: u64,
    thread: Thread,
    running: Option<Running>,
}

struct Running {
    listener: Option<Listener>,
    started: f64,
    /// Set once the job is no longer wanted.
    deadline: Option<TimeoutHandle>,
}

impl Drop for Running {
    fn drop(&mut self) {
        if let Some(deadline) = self.deadline {
            deadline.clear();
        }
    }
}

impl Crew {
    /// One worker.
    pub fn single() -> Self {
        Self::of(1)
    }

    /// Workers for half of the processor, which leaves the rest to the page and its previews.
    pub fn pool() -> Self {
        let cores = window().navigator().hardware_concurrency() as usize;
        Self::of((cores / 2).clamp(POOL_SIZES[0], POOL_SIZES[1]))
    }

    fn of(size: usize) -> Self {
        Self(StoredValue::new_local(Roster {
            size,
            members: Vec::new(),
            queue: VecDeque::new(),
            patience_ms: PATIENCE_MS,
            members_started: 0,
        }))
    }

    fn with<T>(self, action: impl FnOnce(&mut Roster) -> T) -> Option<T> {
        self.0.try_update_value(action)
    }

    /// Queues a job, whose replies go to `listener`.
    pub fn run(self, scenario: &Scenario, task: Task, listener: impl Fn(Reply) + 'static) {
        let scenario = scenario.to_json();
        let entry = (Job { scenario, task }, Rc::new(listener) as Listener);
        self.with(|roster| roster.queue.push_back(entry));
        self.dispatch();
    }

    /// Drops the queued jobs. Running ones may still answer, if they are quick about it.
    pub fn supersede(self) {
        self.with(|roster| {
            roster.queue.clear();
            for Member { id, running, .. } in &mut roster.members {
                let Some(running) = running.as_mut().filter(|job| job.deadline.is_none()) else {
                    continue;
                };
                let left_ms = (running.started + roster.patience_ms - now()).max(0.0);
                let (id, left) = (*id, Duration::from_millis(left_ms as u64));
                running.deadline = set_timeout_with_handle(move || self.end(id), left).ok();
            }
        });
    }

    /// Drops every job. No listener hears anything more.
    pub fn cancel(self) {
        self.supersede();
        self.with(|roster| {
            for running in roster.members.iter_mut().flat_map(|m| &mut m.running) {
                running.listener = None;
            }
        });
    }

    /// Drops every job and ends every worker, so that the next job starts afresh.
    pub fn dismiss(self) {
        self.with(|roster| {
            roster.queue.clear();
            roster.members.clear();
        });
    }

    /// A crash, for callers that only pass errors on.
    pub fn crash_error(reason: &str) -> Error {
        Error::new(format!("the solver stopped: {reason}"))
    }

    fn end(self, id: u64) {
        self.with(|roster| {
            roster.members.retain(|member| member.id != id);
            roster.patience_ms = MOST_PATIENCE_MS.min(2.0 * roster.patience_ms);
        });
        self.dispatch();
    }

    fn dispatch(self) {
        self.with(|roster| {
            while let Some((job, listener)) = roster.queue.pop_front() {
                let Some(member) = roster.idle_member(self) else {
                    return roster.queue.push_front((job, listener));
                };
                member.thread.send(&job);
                member.running = Some(Running {
                    listener: Some(listener),
                    started: now(),
                    deadline: None,
                });
            }
        });
    }

    fn receive(self, id: u64, reply: Reply) {
        let listener = self.with(|roster| {
            let place = roster.members.iter().position(|member| member.id == id)?;
            let running = &mut roster.members[place].running;
            let listener = running.as_ref().and_then(|job| job.listener.clone());
            if reply.is_final() {
                *running = None;
                roster.patience_ms = PATIENCE_MS;
            }
            if matches!(reply, Reply::Crashed(_)) {
                roster.members.remove(place);
            }
            listener
        });
        if let Some(listener) = listener.flatten() {
            listener(reply);
        }
        self.dispatch();
    }
}

impl Roster {
    fn idle_member(&mut self, crew: Crew) -> Option<&mut Member> {
        let is_idle = |member: &Member| member.running.is_none();
        if self.members.len() < self.size && !self.members.iter().any(is_idle) {
            self.members_started += 1;
            let id = self.members_started;
            self.members.push(Member {
                id,
                thread: Thread::start(move |reply| crew.receive(id, reply)),
                running: None,
            });
        }
        self.members.iter_mut().find(|member| is_idle(member))
    }
}
