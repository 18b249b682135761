//! Fitting text to the columns of a terminal.

use std::fmt::{self, Formatter};

use crate::wording::listed;

pub(super) const WIDTH: usize = 80;
/// The width of the labels on the left.
const MARGIN: usize = 14;

pub(super) fn labelled(f: &mut Formatter, label: &str, lines: &[String]) -> fmt::Result {
    let labels = std::iter::once(label).chain(std::iter::repeat(""));
    labels.zip(lines).try_for_each(|(label, line)| writeln!(f, "{label:MARGIN$}{line}"))
}

/// `names` on at most `most` lines, the last of which counts those that did not fit.
pub(super) fn wrapped(mut names: &[String], most: usize) -> Vec<String> {
    if names.is_empty() {
        return vec!["nothing".into()];
    }
    let mut lines = Vec::new();
    while !names.is_empty() && lines.len() < most {
        let is_last = lines.len() + 1 == most;
        let line = |count: usize| match is_last || count == names.len() {
            true => listed(names, count),
            false => names[..count].join(", ") + ",",
        };
        let fits = |&count: &usize| line(count).chars().count() <= WIDTH - MARGIN;
        let count = (1..=names.len().min(WIDTH)).rev().find(fits).unwrap_or(1);
        lines.push(line(count));
        names = &names[count..];
    }
    lines
}

/// `text` on as many lines as it needs beside a label.
pub(super) fn paragraph(text: &str) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split_whitespace() {
        match lines.last_mut() {
            Some(line) if line.chars().count() + word.chars().count() < WIDTH - MARGIN => {
                *line += &format!(" {word}");
            }
            _ => lines.push(word.to_owned()),
        }
    }
    lines
}

/// Long ids tend to differ at their end, so that is what is kept.
pub(super) fn clipped(text: &str, width: usize) -> String {
    match text.chars().count().checked_sub(width) {
        None | Some(0) => text.to_owned(),
        Some(excess) => "..".chars().chain(text.chars().skip(excess + 2)).collect(),
    }
}
