//! How far the running job has come, for a progress bar. Nothing depends on it.

use std::sync::{Mutex, PoisonError};

/// A stage of a job whose length is known.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// What is being done, such as `checking`.
    pub activity: &'static str,
    /// The part of it that is done, from 0 to 1.
    pub fraction: f64,
}

static LATEST: Mutex<Option<Progress>> = Mutex::new(None);

/// The stage that some job of this process is in, if its length is known.
pub fn progress() -> Option<Progress> {
    *LATEST.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Reports a stage until it is dropped.
pub struct Stage {
    activity: &'static str,
    total: usize,
    next: usize,
}

impl Stage {
    pub fn new(activity: &'static str, total: usize) -> Self {
        Self {
            activity,
            total,
            next: 0,
        }
    }

    pub fn reach(&mut self, done: usize) {
        if done >= self.next {
            self.next = done + 1 + self.total / 200;
            let fraction = (done as f64 / self.total.max(1) as f64).min(1.0);
            *LATEST.lock().unwrap_or_else(PoisonError::into_inner) = Some(Progress {
                activity: self.activity,
                fraction,
            });
        }
    }
}

impl Drop for Stage {
    fn drop(&mut self) {
        *LATEST.lock().unwrap_or_else(PoisonError::into_inner) = None;
    }
}
