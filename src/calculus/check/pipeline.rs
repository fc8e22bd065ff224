//! Decoding and parsing on one core while the kernel checks on another.
//!
//! The kernel meets the same steps in the same order either way, and is charged the same work. So the
//! verdict, the first fault and the work do not depend on the number of cores.

use super::repeats::Repeats;
use crate::trusted::calculus::certificate::{self, Certificate, Step, Undecodable};
use crate::trusted::calculus::kernel::Parsed;
use crate::trusted::calculus::syntax::Arena;
use crate::trusted::limits::{self, Limits};
use crate::trusted::stack::with_stack;
use std::borrow::Cow;
use std::sync::mpsc::{channel, sync_channel};
use std::thread;

/// A batch ends with this many steps, or with this many bytes of `shows`.
const STEPS: usize = 512;
const BYTES: usize = 1 << 15;
/// The trees of most batches fit in this many bytes. One size for all lets the allocator reuse the blocks.
const ROOM: usize = 500_000;
/// How many batches the helper may be ahead.
const LEAD: usize = 4;
/// A longer `shows` is left to the kernel, so that the trees which wait for it stay small.
const LONGEST: usize = 1 << 16;

type Statements<'t> = Vec<Option<Parsed<'t>>>;

/// Some steps, and room for the trees of their `shows`.
struct Unparsed<'c> {
    steps: Cow<'c, [Step<'c>]>,
    arena: Arena,
}

self_cell::self_cell! {
    struct Batch<'c> {
        owner: Unparsed<'c>,
        #[covariant]
        dependent: Statements,
    }
}

enum Message<'c> {
    Start(Box<Certificate<'c>>),
    Steps(Batch<'c>),
}

fn length(step: &Step) -> usize {
    step.shows.as_ref().map_or(0, |shows| shows.len())
}

fn parse<'c>(steps: Cow<'c, [Step<'c>]>, limits: &Limits) -> Batch<'c> {
    let arena = Arena::with_capacity(if steps.iter().any(|step| step.shows.is_some()) {
        ROOM
    } else {
        0
    });
    Batch::new(Unparsed { steps, arena }, |Unparsed { steps, arena }| {
        let mut repeats = Repeats::default();
        let parsed = steps.iter().map(|step| {
            let shows = step
                .shows
                .as_deref()
                .filter(|shows| shows.len() <= LONGEST)?;
            Parsed::of(arena, step, repeats.of(shows), limits)
        });
        parsed.collect()
    })
}

fn is_worth_a_thread(bytes: usize) -> bool {
    bytes > 1 << 18 && thread::available_parallelism().is_ok_and(|cores| cores.get() > 1)
}

/// Hands over the fields before the steps, and then the steps in batches, for as long as they are wanted.
fn decode<'c>(
    text: &'c str,
    limits: &Limits,
    mut is_taken: impl FnMut(Message<'c>) -> bool,
) -> Result<(Certificate<'c>, bool), Undecodable> {
    let mut steps = Vec::new();
    let mut bytes = 0;
    let mut is_wanted = None;
    let batch = |steps| Message::Steps(parse(Cow::Owned(steps), limits));
    let decoded = certificate::stream(text, |start, step| {
        if *is_wanted.get_or_insert_with(|| is_taken(Message::Start(Box::new(start.clone())))) {
            bytes += length(&step);
            steps.push(step);
            if steps.len() == STEPS || bytes > BYTES {
                is_wanted = Some(is_taken(batch(std::mem::replace(
                    &mut steps,
                    Vec::with_capacity(STEPS),
                ))));
                bytes = 0;
            }
        }
    });
    is_taken(batch(steps));
    decoded
}

/// As [`certificate::stream`].
pub fn stream<'c>(
    text: &'c str,
    mut each: impl FnMut(&Certificate<'c>, &Step<'c>, Option<&Parsed>),
) -> Result<(Certificate<'c>, bool), Undecodable> {
    let mut start = Box::default();
    let limits = limits::current();
    let mut take = |message| match message {
        Message::Start(fields) => {
            start = fields;
            None
        }
        Message::Steps(batch) => {
            batch
                .borrow_owner()
                .steps
                .iter()
                .zip(batch.borrow_dependent())
                .for_each(|(step, parsed)| each(&start, step, parsed.as_ref()));
            Some(batch)
        }
    };
    thread::scope(|scope| {
        // Batches go back to be freed where they were made. If a limit ends the job, the helper runs to its end alone.
        let (sender, receiver) = sync_channel(LEAD);
        let (returner, returned) = channel();
        let send = move |message| {
            returned.try_iter().for_each(drop::<Batch>);
            sender.send(message).is_ok()
        };
        let helper = is_worth_a_thread(text.len()).then(|| {
            thread::Builder::new()
                .spawn_scoped(scope, move || with_stack(|| decode(text, &limits, send)))
                .ok()
        });
        let Some(helper) = helper.flatten() else {
            return decode(text, &limits, |message| {
                take(message);
                true
            });
        };
        receiver
            .into_iter()
            .filter_map(take)
            .for_each(|batch| _ = returner.send(batch));
        helper
            .join()
            .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}

/// Hands over steps that are in memory, up to the first fault.
pub fn visit<'c, E>(
    steps: &[Step<'c>],
    mut each: impl FnMut(&Step<'c>, Option<&Parsed>) -> Result<(), E>,
) -> Result<(), E> {
    thread::scope(|scope| {
        let (sender, receiver) = sync_channel(LEAD);
        let (returner, returned) = channel();
        let limits = limits::current();
        let bytes: usize = steps.iter().map(length).sum();
        let batches = steps.chunks((steps.len() / (1 + bytes / BYTES)).clamp(1, STEPS));
        let ahead = batches.clone();
        let helper = move || {
            ahead.into_iter().try_for_each(|batch| {
                returned.try_iter().for_each(drop::<Batch>);
                sender.send(parse(Cow::Borrowed(batch), &limits)).ok()
            })
        };
        // With no helper, the channel is closed.
        is_worth_a_thread(bytes)
            .then(|| thread::Builder::new().spawn_scoped(scope, || with_stack(helper)));
        batches.into_iter().try_for_each(|batch| {
            let parsed = receiver
                .recv()
                .unwrap_or_else(|_| parse(Cow::Borrowed(batch), &limits));
            batch
                .iter()
                .zip(parsed.borrow_dependent())
                .try_for_each(|(step, parsed)| each(step, parsed.as_ref()))?;
            let _ = returner.send(parsed);
            Ok(())
        })
    })
}
