//! Work on a thread of its own.
//!
//! proc-macro2 keeps every text that a thread has read, so a long-lived one would grow with each keystroke. A
//! new thread also has room for the deepest grammar, and ends alone if the compiler has a fault.

use std::thread;

const STACK: usize = 64 << 20;

/// `None` if `work` panicked or no thread could start.
pub(super) fn isolated<T: Send>(work: impl FnOnce() -> T + Send) -> Option<T> {
    thread::scope(|scope| {
        thread::Builder::new().stack_size(STACK).spawn_scoped(scope, work).ok()?.join().ok()
    })
}

/// Returns at once, and later gives `done` the result.
pub(super) fn in_background<T: Send>(
    work: impl FnOnce() -> T + Send + 'static,
    done: impl FnOnce(Option<T>) + Send + 'static,
) {
    thread::spawn(|| done(isolated(work)));
}
