//! How far the running job has come, for a progress bar. Nothing depends on it.

use std::sync::{Mutex, MutexGuard, PoisonError};

/// A stage of a job whose length is known.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// What is being done, such as `checking`.
    pub activity: &'static str,
    /// The part of it that is done, from 0 to 1.
    pub fraction: f64,
}

type Slot = Mutex<Option<Progress>>;

static LATEST: Slot = Mutex::new(None);
/// That of a job which is made of other jobs, and hides their stages.
static OUTERMOST: Slot = Mutex::new(None);

fn locked(slot: &Slot) -> MutexGuard<'_, Option<Progress>> {
    slot.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The stage that some job of this process is in, if its length is known.
pub fn progress() -> Option<Progress> {
    let outermost = *locked(&OUTERMOST);
    outermost.or(*locked(&LATEST))
}

/// Reports a stage until it is dropped.
pub struct Stage {
    activity: &'static str,
    total: usize,
    next: usize,
    slot: &'static Slot,
}

impl Stage {
    pub fn new(activity: &'static str, total: usize) -> Self {
        Self {
            activity,
            total,
            next: 0,
            slot: &LATEST,
        }
    }

    #[cfg(feature = "builder")]
    pub fn outermost(activity: &'static str, total: usize) -> Self {
        let mut stage = Self {
            activity,
            total,
            next: 0,
            slot: &OUTERMOST,
        };
        stage.reach(0);
        stage
    }

    pub fn reach(&mut self, done: usize) {
        if done >= self.next {
            self.next = done + 1 + self.total / 200;
            let fraction = (done as f64 / self.total.max(1) as f64).min(1.0);
            *locked(self.slot) = Some(Progress {
                activity: self.activity,
                fraction,
            });
        }
    }
}

impl Drop for Stage {
    fn drop(&mut self) {
        *locked(self.slot) = None;
    }
}
