//! The warnings of a reader.

use std::collections::HashMap;

use crate::wording::listed;

/// What was left out or assumed: each remark once, with the elements that it concerns.
#[derive(Default)]
pub(crate) struct Notes {
    remarks: Vec<(&'static str, Vec<String>)>,
    positions: HashMap<&'static str, usize>,
}

impl Notes {
    pub(in crate::io) fn add(&mut self, remark: &'static str, element: impl Into<String>) {
        let position = *self.positions.entry(remark).or_insert(self.remarks.len());
        if position == self.remarks.len() {
            self.remarks.push((remark, Vec::new()));
        }
        self.remarks[position].1.push(element.into());
    }

    /// `loads are out of service (7: a, b, c and 4 more)`.
    pub(in crate::io) fn sentences(&self) -> impl Iterator<Item = String> + '_ {
        let remarks = self.remarks.iter();
        remarks.map(|(remark, names)| format!("{remark} ({}: {})", names.len(), listed(names, 3)))
    }
}
