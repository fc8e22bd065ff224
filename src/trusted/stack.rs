//! A stack that grows as deep recursion needs it.
//!
//! Segments are kept for reuse, so that a loop which crosses the edge of one pays for a jump on
//! each turn, and not for mapping memory.

use corosensei::stack::{DefaultStack, Stack};
use std::cell::{Cell, RefCell};

const SEGMENT: usize = 4 << 20;
/// The most that any code may use between two calls of [`with_stack`].
const MARGIN: usize = 256 << 10;
/// A loop that maps a segment on each turn has first to fill all of these, which is counted work.
const SPARES: usize = 4;

thread_local! {
    /// The address at which the segment in use runs low. The size of the thread's own is unknown.
    static FLOOR: Cell<usize> = const { Cell::new(usize::MAX) };
    static SPARE: RefCell<Vec<DefaultStack>> = const { RefCell::new(Vec::new()) };
}

/// One level of recursion that is not counted, such as dropping a tree.
#[inline]
pub fn with_stack<T>(inner: impl FnOnce() -> T) -> T {
    if has_room() {
        inner()
    } else {
        on_next_segment(inner)
    }
}

#[inline(never)]
fn has_room() -> bool {
    let here = 0u8;
    (&raw const here).addr() > FLOOR.get()
}

/// Apart from its caller, whose frame it would enlarge.
#[cold]
#[inline(never)]
fn on_next_segment<T>(inner: impl FnOnce() -> T) -> T {
    let mut inner = Some(inner);
    let mut result = None;
    switch_segment(&mut || result = inner.take().map(|inner| inner()));
    result.expect("the job has run")
}

/// It is not generic, so that the switch is compiled once and not for each recursion.
fn switch_segment(job: &mut dyn FnMut()) {
    let mut segment = SPARE
        .with_borrow_mut(Vec::pop)
        .unwrap_or_else(|| allocate(SEGMENT));
    run_on(&mut segment, job);
    SPARE.with_borrow_mut(|spare| {
        if spare.len() < SPARES {
            spare.push(segment);
        }
    });
}

/// For a crate whose recursion knows nothing of [`with_stack`].
#[cfg(feature = "builder")]
pub fn with_stack_of<T>(bytes: usize, inner: impl FnOnce() -> T) -> T {
    run_on(&mut allocate(bytes + SEGMENT), inner)
}

fn allocate(bytes: usize) -> DefaultStack {
    DefaultStack::new(bytes).expect("out of memory for the stack")
}

fn run_on<T>(segment: &mut DefaultStack, inner: impl FnOnce() -> T) -> T {
    struct Restore(usize);
    impl Drop for Restore {
        fn drop(&mut self) {
            FLOOR.set(self.0);
        }
    }
    let _outer = Restore(FLOOR.replace(segment.limit().get() + MARGIN));
    corosensei::on_stack(segment, inner)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_loop_at_the_edge_of_a_segment_reuses_the_next() {
        fn at_the_edge(turns: &mut dyn FnMut()) {
            let padding = std::hint::black_box([0u8; 512]);
            if has_room() {
                at_the_edge(turns)
            } else {
                turns()
            }
            std::hint::black_box(padding);
        }
        let mut floors = Vec::new();
        let mut spares = Vec::new();
        with_stack(|| {
            let edge = FLOOR.get();
            at_the_edge(&mut || {
                for _ in 0..100 {
                    floors.push(with_stack(|| FLOOR.get()));
                    spares.push(SPARE.with_borrow(Vec::len));
                }
            });
            assert!(
                floors
                    .iter()
                    .all(|&floor| floor == floors[0] && floor != edge)
            );
        });
        assert_eq!(spares, [1; 100]);
    }
}
