//! A loss that is a sum over paths: each failure cuts off one subtree, and nothing else is lost.

use super::lost::{Lost, chance};

/// A forest whose nodes hold load. Each node comes after its parent.
#[derive(Clone)]
pub(super) struct Cuts {
    pub parents: Vec<Option<usize>>,
    /// What each node loses if it is cut off.
    pub values: Vec<Lost>,
    /// By `Network::item_index`: the node that its failure cuts off, with all below it.
    pub gates: Vec<Option<usize>>,
    /// What is lost besides, whatever fails.
    pub always: Lost,
    below: Vec<Lost>,
    /// Each subtree's places in a depth-first order.
    spans: Vec<[usize; 2]>,
}

impl Cuts {
    pub(super) fn new(
        parents: Vec<Option<usize>>,
        values: Vec<Lost>,
        gates: Vec<Option<usize>>,
        always: Lost,
    ) -> Self {
        let (mut below, mut sizes) = (values.clone(), vec![1; values.len()]);
        for (node, parent) in parents.iter().enumerate().rev() {
            if let Some(parent) = *parent {
                below[parent] = below[parent] + below[node];
                sizes[parent] += sizes[node];
            }
        }
        let (mut spans, mut next, mut next_root) = (Vec::new(), Vec::<usize>::new(), 0);
        for (parent, size) in parents.iter().zip(sizes) {
            let free = parent.map_or(&mut next_root, |parent| &mut next[parent]);
            let start = std::mem::replace(free, *free + size);
            spans.push([start, start + size]);
            next.push(start + 1);
        }
        Self { parents, values, gates, always, below, spans }
    }

    /// The loss when the items with these indices fail.
    pub(super) fn loss(&self, failed: impl IntoIterator<Item = usize>) -> Lost {
        let mut nodes: Vec<_> = failed.into_iter().filter_map(|item| self.gates[item]).collect();
        nodes.sort_unstable_by_key(|&node| self.spans[node][0]);
        let (mut lost, mut covered) = (self.always, 0);
        for node in nodes {
            let [start, end] = self.spans[node];
            if start >= covered {
                lost += self.below[node];
                covered = end;
            }
        }
        lost
    }

    /// The expected loss of one storm with these expected `faults`, by item.
    pub(super) fn expected(&self, faults: &[f64]) -> Lost {
        let (_, above) = self.faults_by_node(faults);
        let cut_off = self.values.iter().zip(above).filter(|(value, _)| **value != Lost::default());
        self.always + cut_off.map(|(&value, faults)| value * chance(faults)).sum()
    }

    /// By node: how much more that storm would lose if the node were sure to be cut off.
    pub(super) fn stakes(&self, faults: &[f64]) -> Vec<Lost> {
        let (own, above) = self.faults_by_node(faults);
        let mut kept = self.values.clone();
        for (node, parent) in self.parents.iter().enumerate().rev() {
            if let Some(parent) = *parent {
                kept[parent] = kept[parent] + kept[node] * (-own[node]).exp();
            }
        }
        kept.into_iter().zip(above).map(|(kept, faults)| kept * (-faults).exp()).collect()
    }

    /// The faults that cut at each node, and those that cut at it or above it.
    fn faults_by_node(&self, faults: &[f64]) -> (Vec<f64>, Vec<f64>) {
        let mut own = vec![0.0; self.values.len()];
        for (gate, faults) in self.gates.iter().zip(faults) {
            if let Some(node) = *gate {
                own[node] += faults;
            }
        }
        let mut above = own.clone();
        for (node, parent) in self.parents.iter().enumerate() {
            above[node] += parent.map_or(0.0, |parent| above[parent]);
        }
        (own, above)
    }
}
