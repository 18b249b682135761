//! Many short lists in one vector, so that neighbouring lists are neighbours in memory too.

use std::ops::Index;

/// A list for each key from 0 up to a count.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Lists<T> {
    /// Where each key's list starts, and then where the last one ends.
    starts: Vec<u32>,
    values: Vec<T>,
}

impl<T: Copy> Lists<T> {
    /// Each list has its values in the order of `entries`.
    pub(crate) fn new(keys: usize, entries: impl IntoIterator<Item = (usize, T)>) -> Self {
        let entries: Vec<_> = entries.into_iter().collect();
        // These are the ends at first. Each list is filled from the back, which leaves its start.
        let mut starts = vec![0; keys + 1];
        entries.iter().for_each(|entry| starts[entry.0] += 1);
        (0..keys).for_each(|key| starts[key + 1] += starts[key]);
        let mut values: Vec<_> = entries.iter().map(|entry| entry.1).collect();
        for &(key, value) in entries.iter().rev() {
            starts[key] -= 1;
            values[starts[key] as usize] = value;
        }
        Self { starts, values }
    }

    /// The same lists with only the values that pass.
    pub(super) fn filtered(&self, passes: impl Fn(&T) -> bool) -> Self {
        let keys = self.starts.len() - 1;
        let entries = (0..keys).flat_map(|key| self[key].iter().map(move |&value| (key, value)));
        Self::new(keys, entries.filter(|entry| passes(&entry.1)))
    }
}

impl<T> Index<usize> for Lists<T> {
    type Output = [T];

    #[inline]
    fn index(&self, key: usize) -> &[T] {
        &self.values[self.starts[key] as usize..self.starts[key + 1] as usize]
    }
}

#[cfg(test)]
mod tests {
    use super::Lists;

    #[test]
    fn each_list_keeps_the_order_of_its_entries() {
        let lists = Lists::new(4, [(2, 'a'), (0, 'b'), (2, 'c'), (2, 'd')]);
        let texts = |lists: &Lists<char>| [0, 1, 2, 3].map(|key| String::from_iter(&lists[key]));
        assert_eq!(texts(&lists), ["b", "", "acd", ""]);
        assert_eq!(texts(&lists.filtered(|&letter| letter != 'c')), ["b", "", "ad", ""]);
    }
}
