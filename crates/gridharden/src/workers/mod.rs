//! The threads that one search may use.

mod order;

use std::sync::{Arc, OnceLock};

pub(crate) use order::Order;
use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

/// Runs pieces of work side by side. The default runs them one after another.
///
/// Threads are started only when they are first needed, since most searches are over sooner than
/// that would pay. A search that already runs in a pool, as in a sweep, shares that pool.
#[derive(Clone, Debug, Default)]
pub(crate) struct Workers(Option<Arc<Pool>>);

#[derive(Debug)]
struct Pool {
    most: Option<usize>,
    /// `None` if there is only one core, or no thread to be had.
    threads: OnceLock<Option<ThreadPool>>,
}

/// One thread for each core, but at most `most`.
pub(crate) fn thread_count(most: Option<usize>) -> usize {
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    most.map_or(cores, |most| most.min(cores))
}

fn is_in_a_pool() -> bool {
    rayon::current_thread_index().is_some()
}

impl Workers {
    pub(crate) fn new(most: Option<usize>) -> Self {
        Self((most != Some(1)).then(|| Arc::new(Pool { most, threads: OnceLock::new() })))
    }

    /// The result of `work` on each item, in the order of the items.
    ///
    /// Waking the threads takes some tens of microseconds, so the work should take much longer.
    pub(crate) fn map<I: Send, T: Send>(
        &self,
        items: impl IntoIterator<Item = I>,
        work: impl Fn(I) -> T + Sync,
    ) -> Vec<T> {
        let items: Vec<I> = items.into_iter().collect();
        if items.len() > 1 && self.has_threads() {
            self.in_pool(|| items.into_par_iter().with_max_len(1).map(&work).collect())
        } else {
            items.into_iter().map(&work).collect()
        }
    }

    fn has_threads(&self) -> bool {
        self.0.as_ref().is_some_and(|pool| is_in_a_pool() || pool.threads().is_some())
    }

    /// Runs `work` where rayon finds the threads that these workers [have](Self::has_threads).
    fn in_pool<T: Send>(&self, work: impl FnOnce() -> T + Send) -> T {
        match self.0.as_ref().filter(|_| !is_in_a_pool()).and_then(|pool| pool.threads()) {
            Some(threads) => threads.install(work),
            None => work(),
        }
    }
}

impl Pool {
    fn threads(&self) -> Option<&ThreadPool> {
        let start = || {
            let count = Some(thread_count(self.most)).filter(|&count| count > 1)?;
            ThreadPoolBuilder::new().num_threads(count).build().ok()
        };
        self.threads.get_or_init(start).as_ref()
    }
}

#[cfg(test)]
mod tests {
    use std::thread::current;

    use super::*;

    #[test]
    fn results_keep_the_order_of_the_items() {
        let squares = Workers::new(None).map(0..100, |number| number * number);
        assert!(squares.into_iter().eq((0..100).map(|number| number * number)));
    }

    #[test]
    fn one_thread_or_one_item_stays_on_the_calling_thread() {
        assert_eq!(Workers::new(Some(1)).map(0..4, |_| current().id()), [current().id(); 4]);
        assert_eq!(Workers::new(None).map(0..1, |_| current().id()), [current().id()]);
    }

    #[test]
    fn work_inside_a_pool_stays_in_that_pool() {
        let pool = ThreadPoolBuilder::new().num_threads(1).build().unwrap();
        pool.install(|| {
            assert_eq!(Workers::new(None).map(0..4, |_| current().id()), [current().id(); 4]);
        });
    }
}
