//! lvec for the page in `web/`. An instance checks once, so a trap spoils nothing that is used again.
//!
//! The worker passes bytes through one buffer: it calls [`reserve`], fills the buffer, and calls
//! [`add_file`], for each file. After [`check`] the buffer holds the report, and after a trap its cause.

mod project;

use project::Project;
use std::sync::{Mutex, MutexGuard, PoisonError};

static BUFFER: Mutex<Vec<u8>> = Mutex::new(Vec::new());
static PROJECT: Mutex<Project> = Mutex::new(Project::new());

fn locked<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Makes the buffer this long.
#[unsafe(no_mangle)]
pub extern "C" fn reserve(length: usize) {
    *locked(&BUFFER) = vec![0; length];
}

#[unsafe(no_mangle)]
pub extern "C" fn buffer_start() -> *mut u8 {
    locked(&BUFFER).as_mut_ptr()
}

#[unsafe(no_mangle)]
pub extern "C" fn buffer_length() -> usize {
    locked(&BUFFER).len()
}

/// The buffer has a path of this many bytes, and then the content.
#[unsafe(no_mangle)]
pub extern "C" fn add_file(path_length: usize) {
    let mut path = std::mem::take(&mut *locked(&BUFFER));
    let content = path.split_off(path_length);
    locked(&PROJECT).add(&String::from_utf8_lossy(&path), content);
}

#[unsafe(no_mangle)]
pub extern "C" fn check() {
    std::panic::set_hook(Box::new(|panic| {
        let payload = panic.payload();
        let text = payload.downcast_ref::<String>().map(String::as_str);
        let cause = text.or(payload.downcast_ref::<&str>().copied());
        *locked(&BUFFER) = cause.unwrap_or_default().into();
    }));
    // egg times itself, and there is no clock here.
    let (clock, _) = quanta::Clock::mock();
    let report = quanta::with_clock(&clock, || locked(&PROJECT).check());
    *locked(&BUFFER) = report.to_page_data().into_bytes();
}
