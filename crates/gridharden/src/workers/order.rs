//! Tasks that wait for each other, run side by side as far as that allows.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, OnceLock};

use rayon::Scope;

use super::Workers;

/// Which of some numbered tasks have to wait for which.
pub(crate) struct Order {
    followers: Vec<Vec<usize>>,
    waits: Vec<usize>,
}

impl Order {
    /// In each pair the second task waits for the first, whose number is lower.
    pub(crate) fn new(tasks: usize, pairs: impl IntoIterator<Item = [usize; 2]>) -> Self {
        let mut order = Self { followers: vec![Vec::new(); tasks], waits: vec![0; tasks] };
        for [first, second] in pairs {
            order.followers[first].push(second);
            order.waits[second] += 1;
        }
        order
    }
}

impl Workers {
    /// Does `work` on each task, after those that it waits for. No task follows one that has failed.
    ///
    /// `work` is lent room to work in, which other tasks may have used before.
    pub(crate) fn follow<Room: Default + Send, E: Send + Sync>(
        &self,
        order: &Order,
        work: impl Fn(&mut Room, usize) -> Result<(), E> + Sync,
    ) -> Result<(), E> {
        if !self.has_threads() {
            let mut room = Room::default();
            return (0..order.waits.len()).try_for_each(|task| work(&mut room, task));
        }
        let flow = Flow {
            order,
            work: &work,
            waits: order.waits.iter().copied().map(AtomicUsize::new).collect(),
            rooms: Mutex::default(),
            failure: OnceLock::new(),
        };
        self.in_pool(|| {
            rayon::scope(|scope| {
                let first = (0..order.waits.len()).filter(|&task| order.waits[task] == 0);
                first.for_each(|task| flow.start(scope, task));
            });
        });
        flow.failure.into_inner().map_or(Ok(()), Err)
    }
}

struct Flow<'a, Room, E> {
    order: &'a Order,
    work: &'a (dyn Fn(&mut Room, usize) -> Result<(), E> + Sync),
    /// For each task, how many it still waits for.
    waits: Vec<AtomicUsize>,
    rooms: Mutex<Vec<Room>>,
    failure: OnceLock<E>,
}

impl<Room: Default + Send, E: Send + Sync> Flow<'_, Room, E> {
    /// One thread does `task`, and goes on with a follower for as long as one is ready.
    fn start<'s>(&'s self, scope: &Scope<'s>, task: usize) {
        scope.spawn(move |scope| {
            let spare = self.rooms.lock().ok().and_then(|mut rooms| rooms.pop());
            let (mut room, mut next) = (spare.unwrap_or_default(), Some(task));
            while let Some(task) = next {
                if let Err(failure) = (self.work)(&mut room, task) {
                    self.failure.get_or_init(|| failure);
                    break;
                }
                let is_ready =
                    |&later: &usize| self.waits[later].fetch_sub(1, Ordering::AcqRel) == 1;
                let mut ready = self.order.followers[task].iter().copied().filter(is_ready);
                next = ready.next();
                ready.for_each(|later| self.start(scope, later));
            }
            if let Ok(mut rooms) = self.rooms.lock() {
                rooms.push(room);
            }
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each task waits for the one with half its number, and the one three before it.
    fn order() -> Order {
        Order::new(200, (3..200).flat_map(|task| [[task / 2, task], [task - 3, task]]))
    }

    #[test]
    fn each_task_runs_once_and_after_those_that_it_waits_for() {
        for workers in [Workers::default(), Workers::new(None)] {
            let done = Mutex::new(Vec::new());
            let work = |(): &mut (), task: usize| {
                let mut done = done.lock().unwrap();
                let is_due = task < 3 || done.contains(&(task / 2)) && done.contains(&(task - 3));
                done.push(task);
                if is_due { Ok(()) } else { Err(task) }
            };
            assert_eq!(workers.follow(&order(), work), Ok(()));
            let mut done = done.into_inner().unwrap();
            done.sort_unstable();
            assert!(done.into_iter().eq(0..200));
        }
    }

    #[test]
    fn no_task_follows_one_that_has_failed() {
        for workers in [Workers::default(), Workers::new(None)] {
            let work = |(): &mut (), task: usize| {
                assert!(task != 53 && task != 100);
                if task == 50 { Err(task) } else { Ok(()) }
            };
            assert_eq!(workers.follow(&order(), work), Err(50));
        }
    }
}
