//! A progress bar for long jobs, and a spinner while their length is not known.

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
                finished.recv_timeout(Duration::from_millis(wait))
                    == Err(mpsc::RecvTimeoutError::Timeout)
            };
            if is_running(500) {
                let [spinner, bounded] = [
                    "{spinner} {msg}: {human_pos} units of work, {elapsed}",
                    "{msg} [{bar:30}] {percent}%, {elapsed}",
                ]
                .map(|template| {
                    ProgressStyle::with_template(template)
                        .expect("the template is well formed")
                        .progress_chars("=> ")
                });
                let bar = ProgressBar::new(1000).with_elapsed(Duration::from_millis(500));
                while is_running(100) {
                    let (style, message, position) = match lvec::progress() {
                        Some(stage) => (&bounded, stage.activity, (stage.fraction * 1000.0) as u64),
                        None => (&spinner, activity, lvec::work_done()),
                    };
                    bar.set_style(style.clone());
                    bar.update(|state| state.set_pos(position));
                    bar.set_message(message);
                }
                bar.finish_and_clear();
            }
        });
        let _running = running;
        job()
    })
}
