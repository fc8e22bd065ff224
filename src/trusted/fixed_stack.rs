//! Stands for `stack.rs` in WebAssembly, which cannot switch stacks. One that overflows traps, and gives no verdict.

pub fn with_stack<T>(inner: impl FnOnce() -> T) -> T {
    inner()
}

#[cfg(feature = "builder")]
pub fn with_stack_of<T>(_bytes: usize, inner: impl FnOnce() -> T) -> T {
    inner()
}
