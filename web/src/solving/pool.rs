//! A few workers that share a queue of jobs.

use std::cell::Cell;
use std::collections::VecDeque;
use std::rc::Rc;
use std::time::Duration;

use futures_channel::oneshot;
use leptos::prelude::*;
use nacre_scene::{Error, ErrorCode, Scenario};
use nacre_worker::{Job, Reply, Task};

use super::worker::SolverWorker;
use crate::browser::now;

/// How long an unwanted job may run before its worker is ended. Ending workers sooner would slow
/// down quick jobs too, because a new worker has an empty cache.
const PATIENCE_MS: f64 = 250.0;
/// That time doubles with each worker that is ended in a row, up to this. Otherwise a scene that is
/// slow only while the cache is empty would never be answered during a drag.
const MOST_PATIENCE_MS: f64 = 2000.0;
/// A job that is overtaken may take this many times as long as the last one did, which covers an
/// empty cache and a busy processor.
const OVERTAKEN_SLACK: f64 = 4.0;
/// The least and the most workers in a pool. Each holds its own matrices.
const POOL_SIZES: [usize; 2] = [2, 4];

type Listener = Rc<dyn Fn(Reply)>;

/// Workers start when first needed, and are replaced when they crash or are ended.
#[derive(Clone, Copy)]
pub struct WorkerPool(StoredValue<Workers, LocalStorage>);

struct Workers {
    size: usize,
    members: Vec<Member>,
    queue: VecDeque<(Job, Listener)>,
    patience_ms: f64,
    last_job_ms: f64,
    members_started: u64,
}

struct Member {
    id: u64,
    worker: SolverWorker,
    running: Option<Running>,
}

struct Running {
    job: Job,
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

impl WorkerPool {
    /// One worker.
    pub fn single() -> Self {
        Self::of(1)
    }

    /// Workers for half of the processor, which leaves the rest to the page and its previews.
    pub fn parallel() -> Self {
        let cores = window().navigator().hardware_concurrency() as usize;
        Self::of((cores / 2).clamp(POOL_SIZES[0], POOL_SIZES[1]))
    }

    fn of(size: usize) -> Self {
        Self(StoredValue::new_local(Workers {
            size,
            members: Vec::new(),
            queue: VecDeque::new(),
            patience_ms: PATIENCE_MS,
            last_job_ms: 0.0,
            members_started: 0,
        }))
    }

    fn with<T>(self, action: impl FnOnce(&mut Workers) -> T) -> Option<T> {
        self.0.try_update_value(action)
    }

    /// Queues a job, whose replies go to `listener`.
    pub fn run(self, scenario: &Scenario, task: Task, listener: impl Fn(Reply) + 'static) {
        self.run_job(Job::new(scenario, task), listener);
    }

    pub fn run_job(self, job: Job, listener: impl Fn(Reply) + 'static) {
        let entry = (job, Rc::new(listener) as Listener);
        self.with(|workers| workers.queue.push_back(entry));
        self.dispatch();
    }

    /// Drops the queued jobs. Running ones may still answer, if they are quick about it.
    pub fn supersede(self) {
        self.supersede_with(0.0);
    }

    /// Drops the queued jobs. Running ones may still answer, unless they are unusually slow.
    pub fn overtake(self) {
        self.supersede_with(OVERTAKEN_SLACK);
    }

    fn supersede_with(self, slack: f64) {
        self.with(|workers| {
            let patience_ms = workers.patience_ms.max(slack * workers.last_job_ms);
            workers.queue.clear();
            for Member { id, running, .. } in &mut workers.members {
                let Some(running) = running.as_mut().filter(|job| job.deadline.is_none()) else {
                    continue;
                };
                let left_ms = (running.started + patience_ms - now()).max(0.0);
                let (id, left) = (*id, Duration::from_millis(left_ms as u64));
                running.deadline = set_timeout_with_handle(move || self.end(id), left).ok();
            }
        });
    }

    /// Drops every job. No listener hears anything more.
    pub fn cancel(self) {
        self.supersede();
        self.with(|workers| {
            for running in workers.members.iter_mut().flat_map(|m| &mut m.running) {
                running.listener = None;
            }
        });
    }

    /// Drops every job and ends every worker, so that the next job starts afresh.
    pub fn restart(self) {
        self.with(|workers| {
            workers.queue.clear();
            workers.members.clear();
        });
    }

    /// Runs one job in a worker of its own, which ends afterwards, and gives its final reply.
    pub async fn run_once(job: Job) -> Result<Reply, Error> {
        let owner = Owner::new();
        let (sender, reply) = oneshot::channel();
        let sender = Cell::new(Some(sender));
        owner.with(Self::single).run_job(job, move |reply| {
            if reply.is_final()
                && let Some(sender) = sender.take()
            {
                let _ = sender.send(reply);
            }
        });
        let reply = reply.await;
        owner.cleanup();
        match reply {
            Ok(Reply::Failed(error)) => Err(error),
            Ok(Reply::Crashed(reason)) => Err(Self::crash_error(&reason)),
            Ok(reply) => Ok(reply),
            Err(_) => Err(Error::new("the solve was cancelled")),
        }
    }

    /// A crash, for callers that only pass errors on.
    pub fn crash_error(reason: &str) -> Error {
        Error::new(format!("the solver stopped: {reason}"))
    }

    fn end(self, id: u64) {
        self.with(|workers| {
            workers.members.retain(|member| member.id != id);
            workers.patience_ms = MOST_PATIENCE_MS.min(2.0 * workers.patience_ms);
        });
        self.dispatch();
    }

    fn dispatch(self) {
        self.with(|workers| {
            while let Some((job, listener)) = workers.queue.pop_front() {
                let Some(member) = workers.idle_member(self, &job) else {
                    return workers.queue.push_front((job, listener));
                };
                member.worker.send(&job);
                member.running = Some(Running {
                    job,
                    listener: Some(listener),
                    started: now(),
                    deadline: None,
                });
            }
        });
    }

    fn receive(self, id: u64, reply: Reply) {
        let listener = self.with(|workers| {
            let place = workers.members.iter().position(|member| member.id == id)?;
            let Member {
                worker, running, ..
            } = &mut workers.members[place];
            let listener = running.as_ref().and_then(|job| job.listener.clone());
            // Only the mesh shows that a scene is too large for the small worker.
            let is_unsupported =
                matches!(&reply, Reply::Failed(error) if error.code() == ErrorCode::Unsupported);
            if is_unsupported && let Some(refused) = running.as_mut() {
                refused.job.needs_full_worker = true;
                if !worker.can_do(&refused.job) {
                    let again = listener.filter(|_| refused.deadline.is_none());
                    let again = again.map(|listener| (refused.job.clone(), listener));
                    again
                        .into_iter()
                        .for_each(|entry| workers.queue.push_front(entry));
                    workers.members.remove(place);
                    return None;
                }
            }
            if reply.is_final() {
                let took_ms = running.take().map_or(0.0, |job| now() - job.started);
                // A refusal is quick whatever the scene.
                if !matches!(reply, Reply::Failed(_)) {
                    workers.last_job_ms = took_ms;
                }
                workers.patience_ms = PATIENCE_MS;
            }
            if matches!(reply, Reply::Crashed(_)) {
                workers.members.remove(place);
            }
            listener
        });
        if let Some(listener) = listener.flatten() {
            listener(reply);
        }
        self.dispatch();
    }
}

impl Workers {
    fn idle_member(&mut self, pool: WorkerPool, job: &Job) -> Option<&mut Member> {
        let is_idle = |member: &Member| member.running.is_none();
        (self.members).retain(|member| !is_idle(member) || member.worker.can_do(job));
        if self.members.len() < self.size && !self.members.iter().any(is_idle) {
            self.members_started += 1;
            let id = self.members_started;
            self.members.push(Member {
                id,
                worker: SolverWorker::start(job.needs_full_worker, move |reply| {
                    pool.receive(id, reply)
                }),
                running: None,
            });
        }
        self.members.iter_mut().find(|member| is_idle(member))
    }
}
