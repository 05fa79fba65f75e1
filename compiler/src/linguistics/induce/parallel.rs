//! Parallel loops on rayon's threads, for work that is short and uneven.
//!
//! A sentence's cost is cubic in its length, so splitting a range in halves leaves one thread waiting for the
//! other. Here each takes the next item when it is free, and callers put the costly items first. Many loops last
//! about a millisecond, which on a virtual machine is also what it can take to wake a thread. So a thread that
//! runs out of work looks for more for a moment before it sleeps.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::time::{Duration, Instant};

const PATIENCE: Duration = Duration::from_millis(20);

/// Runs `work` on one thread of the pool, while the others stay awake for the loops in it.
pub(super) fn with_helpers<R: Send>(work: impl FnOnce() -> R + Send) -> R {
    let is_done = AtomicBool::new(false);
    rayon::scope(|scope| {
        let (is_done, leader) = (&is_done, rayon::current_thread_index());
        for _ in 1..rayon::current_num_threads() {
            scope.spawn(move |_| {
                help_until(|| is_done.load(Relaxed) || rayon::current_thread_index() == leader)
            });
        }
        let result = work();
        is_done.store(true, Relaxed);
        result
    })
}

/// `each` of `items`, which are sorted by cost, and so are begun from the last.
pub(super) fn map_backwards<T: Sync, S: Default + Send, R: Send>(
    items: &[T],
    each: impl Fn(&mut S, &T) -> R + Sync,
) -> Vec<R> {
    let each = |state: &mut S, index| each(state, &items[items.len() - 1 - index]);
    let mut results = map_until(items.len(), each, |_| false).0;
    results.reverse();
    results
}

/// `each` of the numbers under `count`, with a state that its thread keeps. Gives the results and the states.
///
/// Once a result `is_last`, no more are begun. Those already begun are finished, so any number may follow it.
pub(super) fn map_until<S: Default + Send, R: Send>(
    count: usize,
    each: impl Fn(&mut S, usize) -> R + Sync,
    is_last: impl Fn(&R) -> bool + Sync,
) -> (Vec<R>, Vec<S>) {
    let (next, busy, shares) = (AtomicUsize::new(0), AtomicUsize::new(0), Mutex::new(Vec::new()));
    let work = || {
        busy.fetch_add(1, Relaxed);
        let (mut state, mut results) = (S::default(), Vec::new());
        while let Some(index) = Some(next.fetch_add(1, Relaxed)).filter(|&index| index < count) {
            let result = each(&mut state, index);
            if is_last(&result) {
                next.store(count, Relaxed);
            }
            results.push((index, result));
        }
        shares.lock().expect("a push does not panic").push((results, state));
        busy.fetch_sub(1, Relaxed);
    };
    rayon::scope(|scope| {
        for _ in 1..count.min(rayon::current_num_threads()) {
            scope.spawn(|_| work());
        }
        work();
        help_until(|| busy.load(Relaxed) == 0);
    });
    let (results, states): (Vec<_>, _) =
        shares.into_inner().expect("a push does not panic").into_iter().unzip();
    let mut results: Vec<_> = results.into_iter().flatten().collect();
    results.sort_by_key(|&(index, _)| index);
    (results.into_iter().map(|(_, result)| result).collect(), states)
}

/// Runs other jobs until `is_done`, or until there has been none for a while.
fn help_until(is_done: impl Fn() -> bool) {
    let mut since = Instant::now();
    while !is_done() && since.elapsed() < PATIENCE {
        match rayon::yield_now() {
            Some(rayon::Yield::Executed) => since = Instant::now(),
            _ => std::thread::yield_now(),
        }
    }
}

#[test]
fn results_keep_their_order_and_reach_the_first_that_is_last() {
    for threads in [1, 2, 5] {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let items = Vec::from_iter(0..300);
        let sum_under =
            |(): &mut (), &end: &usize| map_backwards(&items[..end], |(): &mut (), &n| n).iter().sum();
        let sums: Vec<usize> = pool.install(|| with_helpers(|| map_backwards(&items, sum_under)));
        assert_eq!(sums, Vec::from_iter(items.iter().map(|&end| (0..end).sum::<usize>())));

        let tally = |count: &mut usize, index| {
            *count += 1;
            index
        };
        let (found, counts) = pool.install(|| map_until(300, tally, |index| index % 100 == 99));
        assert!(found.len() >= 100 && found == items[..found.len()] && (threads > 1 || found.len() == 100));
        assert_eq!(counts.iter().sum::<usize>(), found.len());
    }
}
