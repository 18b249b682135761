//! The radial shape of the closed lines: one rooted tree for each source.

use super::{Bus, BusId, LineId, Lists};

/// Closed lines that form a loop, or a path between two sources, in order along it.
#[derive(Debug)]
pub(crate) struct Loop {
    pub lines: Vec<LineId>,
    /// The sources at the two ends, if it is such a path.
    pub sources: Option<[BusId; 2]>,
}

/// The way from a bus towards its root.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Uplink {
    pub parent: BusId,
    pub line: LineId,
}

/// Every bus in depth-first order, so that each subtree is one contiguous run.
///
/// A tree is rooted at its source. One that no source reaches is rooted at its first bus.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Forest {
    order: Vec<BusId>,
    uplinks: Vec<Option<Uplink>>,
    /// For each bus, the run of `order` that its subtree takes.
    runs: Vec<(u32, u32)>,
}

impl Forest {
    /// `closed` has the closed lines at each bus, with their other ends.
    pub(super) fn new(buses: &[Bus], closed: &Lists<(LineId, BusId)>) -> Result<Self, Loop> {
        let mut forest = Self {
            order: Vec::with_capacity(buses.len()),
            uplinks: vec![None; buses.len()],
            runs: vec![(0, 0); buses.len()],
        };
        let mut seen = vec![false; buses.len()];
        let all = (0..buses.len()).map(BusId::new);
        for root in all.clone().filter(|&bus| buses[bus].source).chain(all) {
            if std::mem::replace(&mut seen[root.index()], true) {
                continue;
            }
            let mut stack = vec![root];
            while let Some(bus) = stack.pop() {
                let start = forest.order.len() as u32;
                forest.runs[bus.index()] = (start, start + 1);
                forest.order.push(bus);
                for &(line, next) in closed[bus.index()].iter().rev() {
                    if forest.uplink(bus).is_some_and(|up| up.line == line) {
                        continue;
                    }
                    if seen[next.index()] || buses[next].source {
                        let sources = (!seen[next.index()]).then_some([root, next]);
                        let lines = forest.cycle(bus, line, next);
                        return Err(Loop { lines, sources });
                    }
                    seen[next.index()] = true;
                    forest.uplinks[next.index()] = Some(Uplink { parent: bus, line });
                    stack.push(next);
                }
            }
        }
        for &bus in forest.order.iter().rev() {
            if let Some(up) = forest.uplinks[bus.index()] {
                let end = forest.runs[bus.index()].1;
                let run = &mut forest.runs[up.parent.index()];
                run.1 = run.1.max(end);
            }
        }
        Ok(forest)
    }

    /// The lines of the loop that `closing` makes between buses `a` and `b`.
    fn cycle(&self, a: BusId, closing: LineId, b: BusId) -> Vec<LineId> {
        let path = |bus| -> Vec<LineId> {
            std::iter::successors(self.uplink(bus), |up| self.uplink(up.parent))
                .map(|up| up.line)
                .collect()
        };
        let (mut from_a, mut from_b) = (path(a), path(b));
        while !from_a.is_empty() && from_a.last() == from_b.last() {
            from_a.pop();
            from_b.pop();
        }
        from_a.reverse();
        from_a.push(closing);
        from_a.append(&mut from_b);
        from_a
    }

    /// All buses, each after its parent.
    pub(crate) fn order(&self) -> &[BusId] {
        &self.order
    }

    pub(crate) fn roots(&self) -> impl Iterator<Item = BusId> + '_ {
        self.tops(&self.order)
    }

    pub(crate) fn children(&self, bus: BusId) -> impl Iterator<Item = BusId> + '_ {
        self.tops(&self.subtree(bus)[1..])
    }

    /// The first bus of each of the whole subtrees that make up `run`.
    fn tops<'a>(&'a self, mut run: &'a [BusId]) -> impl Iterator<Item = BusId> + 'a {
        std::iter::from_fn(move || {
            let top = *run.first()?;
            run = &run[self.subtree(top).len()..];
            Some(top)
        })
    }

    pub(crate) fn uplink(&self, bus: BusId) -> Option<Uplink> {
        self.uplinks[bus.index()]
    }

    /// `bus`, then everything below it.
    pub(crate) fn subtree(&self, bus: BusId) -> &[BusId] {
        &self.order[self.run(bus)]
    }

    /// Where that subtree stands in [`Self::order`].
    pub(super) fn run(&self, bus: BusId) -> std::ops::Range<usize> {
        let (start, end) = self.runs[bus.index()];
        start as usize..end as usize
    }

    /// For each bus, the sum of `own` over its subtree.
    pub(crate) fn sums_below(&self, own: &[f64]) -> Vec<f64> {
        let mut sums = own.to_vec();
        for &bus in self.order.iter().rev() {
            if let Some(up) = self.uplink(bus) {
                sums[up.parent.index()] += sums[bus.index()];
            }
        }
        sums
    }
}
