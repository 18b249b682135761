//! Many short lists in one vector, so that neighbouring lists are neighbours in memory too.

/// A list for each key from 0 up to a count.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Lists<T> {
    /// Where each key's list starts, and then where the last one ends.
    starts: Vec<u32>,
    values: Vec<T>,
}

impl<T> Lists<T> {
    /// Each list has its values in the order of `entries`.
    pub(super) fn new(keys: usize, entries: impl Iterator<Item = (usize, T)>) -> Self {
        let mut entries: Vec<_> = entries.collect();
        entries.sort_by_key(|entry| entry.0);
        let mut starts = vec![0; keys + 1];
        entries.iter().for_each(|entry| starts[entry.0 + 1] += 1);
        (0..keys).for_each(|key| starts[key + 1] += starts[key]);
        let mut values: Vec<_> = entries.into_iter().map(|entry| entry.1).collect();
        values.shrink_to_fit();
        Self { starts, values }
    }

    #[inline]
    pub(super) fn of(&self, key: usize) -> &[T] {
        &self.values[self.starts[key] as usize..self.starts[key + 1] as usize]
    }
}

impl<T: Copy> Lists<T> {
    /// The same lists with only the values that pass.
    pub(super) fn filtered(&self, passes: impl Fn(&T) -> bool) -> Self {
        let keys = self.starts.len() - 1;
        let entries = (0..keys).flat_map(|key| self.of(key).iter().map(move |&value| (key, value)));
        Self::new(keys, entries.filter(|entry| passes(&entry.1)))
    }
}
