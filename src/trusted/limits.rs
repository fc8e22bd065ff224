//! Limits on size, depth and work.
//!
//! A job runs under a meter that belongs to its thread. Code reports its effort with [`spend`] and
//! recurses through [`descend`]. Past a limit the job is unwound to [`Limits::run`], so a limit
//! can end a job but can never be mistaken for an answer inside it.

use super::stack::with_stack;
use std::cell::{Cell, RefCell};
use std::fmt;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

/// The resources that one job may use. Past any of them the job ends and decides nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// Bytes in one input file.
    pub file_size: u64,
    /// Levels of nesting followed in an expression, a type, a term or a derivation.
    pub depth: u64,
    /// Bits in one integer.
    pub number_bits: u64,
    /// Units of work, each about the visit of one node. `None` allows 60 million, and 8 more
    /// for each byte of input, up to 800 million.
    pub work: Option<u64>,
    /// Qubits in a circuit in the paper's encoding. Below its default of 10 it bounds every circuit.
    pub qubits: u32,
    /// Qubits in a circuit whose states are trees.
    pub tree_qubits: u32,
}

impl Limits {
    const DEFAULT: Self = Self {
        file_size: 1 << 29,
        depth: 600_000,
        number_bits: 1 << 20,
        work: None,
        qubits: 10,
        tree_qubits: 4096,
    };
    const BASE_WORK: u64 = 60_000_000;
    /// No input, however large, brings the default allowance above this.
    const MOST_WORK: u64 = 800_000_000;
    const WORK_PER_BYTE: u64 = 8;

    /// The most qubits in any encoding.
    pub(crate) fn most_qubits(&self) -> u32 {
        if self.qubits < Self::DEFAULT.qubits {
            self.qubits
        } else {
            self.qubits.max(self.tree_qubits)
        }
    }

    /// The work allowed for an input of this many bytes.
    #[cfg(feature = "builder")]
    pub(crate) fn work_for(&self, bytes: usize) -> u64 {
        let by_default = Self::WORK_PER_BYTE
            .saturating_mul(bytes as u64)
            .saturating_add(Self::BASE_WORK);
        self.work.unwrap_or(by_default.min(Self::MOST_WORK))
    }

    /// Runs `job` under a fresh meter.
    pub(crate) fn run<T>(&self, job: impl FnOnce() -> T) -> Result<T, Exceeded> {
        let outer = (LIMITS.replace(*self), WORK_LEFT.get(), DEPTH_LEFT.get());
        WORK_LEFT.set(self.work.unwrap_or(Self::BASE_WORK));
        DEPTH_LEFT.set(self.depth);
        let outcome = with_stack(|| panic::catch_unwind(AssertUnwindSafe(job)));
        LIMITS.set(outer.0);
        WORK_LEFT.set(outer.1);
        DEPTH_LEFT.set(outer.2);
        outcome.map_err(|payload| match payload.downcast::<Exceeded>() {
            Ok(exceeded) => *exceeded,
            Err(other) => panic::resume_unwind(other),
        })
    }
}

impl Default for Limits {
    fn default() -> Self {
        Self::DEFAULT
    }
}

/// A flag with which any thread can end the jobs that watch it. Clones share the flag.
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    /// Ends the jobs that watch this flag, now and later, with the reason `cancelled`.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether [`Self::cancel`] has been called.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }

    /// Runs `job`, whose meters look at this flag every few milliseconds of work.
    pub(crate) fn watch<T>(&self, job: impl FnOnce() -> T) -> Result<T, Exceeded> {
        let outer = WATCHED.replace(Some(self.clone()));
        let outcome = (!self.is_cancelled()).then(job);
        WATCHED.set(outer);
        outcome
            .filter(|_| !self.is_cancelled())
            .ok_or(Exceeded::Cancelled)
    }
}

/// The limit that ended a job, with its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Exceeded {
    FileSize(u64),
    Depth(u64),
    NumberBits(u64),
    Work(Option<u64>),
    Cancelled,
}

impl fmt::Display for Exceeded {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (limit, flag) = match self {
            Self::Cancelled => return write!(f, "the job was cancelled, so nothing is decided"),
            Self::FileSize(n) => (format!("file size limit of {n} bytes"), "file-size"),
            Self::Depth(n) => (format!("nesting depth limit of {n} levels"), "depth"),
            Self::NumberBits(n) => (format!("number size limit of {n} bits"), "number-bits"),
            Self::Work(Some(n)) => (format!("work limit of {n} units"), "work"),
            Self::Work(None) => {
                let base = Limits::BASE_WORK;
                let extra = Limits::WORK_PER_BYTE;
                (
                    format!("work limit of {base} units and {extra} for each byte read"),
                    "work",
                )
            }
        };
        write!(
            f,
            "the {limit} was reached, so nothing is decided; raise it with --max-{flag}"
        )
    }
}

thread_local! {
    static WATCHED: RefCell<Option<Cancel>> = const { RefCell::new(None) };
    static LIMITS: Cell<Limits> = const { Cell::new(Limits::DEFAULT) };
    static WORK_LEFT: Cell<u64> = const { Cell::new(u64::MAX) };
    static DEPTH_LEFT: Cell<u64> = const { Cell::new(u64::MAX) };
}

#[cold]
fn stop(exceeded: Exceeded) -> ! {
    if cfg!(panic = "abort") {
        // Nothing can catch it, so the panic hook is the only one to learn the cause.
        panic!("{exceeded}");
    }
    // Unlike `panic!`, this does not run the panic hook, so nothing is printed.
    panic::resume_unwind(Box::new(exceeded))
}

/// The limits of the running job.
pub(crate) fn current() -> Limits {
    LIMITS.get()
}

/// Runs a job whose cost its input bounds, and gives its work in place of charging it.
pub(crate) fn uncharged<T>(
    limits: &Limits,
    job: impl FnOnce() -> T,
) -> Result<(T, usize), Exceeded> {
    Limits {
        work: Some(u64::MAX),
        ..*limits
    }
    .run(|| (job(), (u64::MAX - WORK_LEFT.get()) as usize))
}

/// Raises the default allowance of work for an input of this many bytes.
pub(crate) fn allow_for(bytes: usize) {
    if current().work.is_none() {
        let extra = Limits::WORK_PER_BYTE.saturating_mul(bytes as u64);
        WORK_LEFT.set(WORK_LEFT.get().saturating_add(extra).min(Limits::MOST_WORK));
    }
}

#[inline]
pub(crate) fn spend(units: usize) {
    let before = WORK_LEFT.get();
    let Some(left) = before.checked_sub(units as u64) else {
        stop(Exceeded::Work(current().work))
    };
    WORK_LEFT.set(left);
    if (before ^ left) >= PROGRESS_STEP {
        progress();
    }
}

#[cold]
fn progress() {
    WORK_DONE.fetch_add(PROGRESS_STEP, Ordering::Relaxed);
    if WATCHED.with_borrow(|flag| flag.as_ref().is_some_and(Cancel::is_cancelled)) {
        stop(Exceeded::Cancelled);
    }
}

const PROGRESS_STEP: u64 = 1 << 16;
static WORK_DONE: AtomicU64 = AtomicU64::new(0);

/// Roughly how many units of work all jobs of this process have done, for showing progress.
pub fn work_done() -> u64 {
    WORK_DONE.load(Ordering::Relaxed)
}

pub(crate) fn admit_number(bits: usize) {
    let limit = current().number_bits;
    if bits as u64 > limit {
        stop(Exceeded::NumberBits(limit));
    }
}

/// One level of recursion: counted, and given the stack it needs.
#[inline]
pub(crate) fn descend<T>(inner: impl FnOnce() -> T) -> T {
    enter();
    let result = with_stack(inner);
    DEPTH_LEFT.set(DEPTH_LEFT.get() + 1);
    result
}

#[inline(never)]
fn enter() {
    spend(1);
    let Some(left) = DEPTH_LEFT.get().checked_sub(1) else {
        stop(Exceeded::Depth(current().depth))
    };
    DEPTH_LEFT.set(left);
}
