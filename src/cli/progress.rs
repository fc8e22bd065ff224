//! A spinner for long jobs.

use indicatif::{ProgressBar, ProgressStyle};
use std::io::IsTerminal;
use std::sync::mpsc;
use std::time::Duration;

/// Runs a job, showing its progress on a terminal once it has taken half a second.
pub fn with_progress<T>(activity: &'static str, job: impl FnOnce() -> T) -> T {
    if !std::io::stderr().is_terminal() {
        return job();
    }
    let (running, finished) = mpsc::channel::<()>();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            let is_running = |wait| {
                finished.recv_timeout(Duration::from_millis(wait)) == Err(mpsc::RecvTimeoutError::Timeout)
            };
            if is_running(500) {
                let style =
                    ProgressStyle::with_template("{spinner} {msg}: {human_pos} units of work, {elapsed}")
                        .expect("the template is well formed");
                let bar = ProgressBar::new_spinner()
                    .with_style(style)
                    .with_message(activity)
                    .with_elapsed(Duration::from_millis(500));
                while is_running(100) {
                    bar.set_position(lvec::work_done());
                    bar.tick();
                }
                bar.finish_and_clear();
            }
        });
        let _running = running;
        job()
    })
}
