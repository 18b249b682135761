//! Pieces of messages: suggestions, quoted values and lists that stay short.

use std::fmt::Display;

use unicode_normalization::UnicodeNormalization;

/// Longer values are cut in messages, and get no suggestion.
const LONGEST_SHOWN: usize = 80;

/// One spelling for ids that look the same: accents composed, and no-break spaces made plain.
pub(crate) fn normalised(id: &str) -> String {
    if id.is_ascii() {
        return id.trim().to_owned();
    }
    id.trim().nfc().map(|letter| if letter == '\u{a0}' { ' ' } else { letter }).collect()
}

/// `7` for `7.0`, which is how a program writes a column of ids that it holds as floats.
pub(crate) fn whole_id(id: &str) -> &str {
    match id.split_once(['.', ',']) {
        Some((whole, "0" | "00")) if whole.parse::<i64>().is_ok() => whole,
        _ => id,
    }
}

/// What `find` has for `id`, or else for its other spelling as a whole number: `7` or `7.0`.
pub(crate) fn by_id<T>(id: &str, find: impl Fn(&str) -> Option<T>) -> Option<T> {
    find(id).or_else(|| match whole_id(id) {
        whole if whole != id => find(whole),
        _ => id.parse::<i64>().ok().and_then(|_| find(&format!("{id}.0"))),
    })
}

/// The candidate with the fewest edits from `word`, ignoring letter case, and their number.
pub(crate) fn nearest<'a>(
    word: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<(&'a str, usize)> {
    if word.chars().count() > LONGEST_SHOWN {
        return None;
    }
    let word = word.to_lowercase();
    let ranked = candidates.into_iter().map(|candidate| {
        let lower = candidate.to_lowercase();
        let foreign = word.chars().filter(|&letter| !lower.contains(letter)).count();
        (candidate, strsim::osa_distance(&word, &lower), foreign)
    });
    let best = ranked.min_by_key(|&(_, edits, foreign)| (edits, foreign));
    best.map(|(candidate, edits, _)| (candidate, edits))
}

/// ` (did you mean "14"?)`, or nothing if no candidate is close to `word`.
pub(crate) fn suggestion<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> String {
    match nearest(word, candidates) {
        Some((candidate, edits)) if edits <= (word.chars().count() / 2).max(1) => {
            format!(" (did you mean {}?)", quoted(candidate))
        }
        _ => String::new(),
    }
}

/// `text` in quotes, with control characters escaped, and cut if it is very long.
pub(crate) fn quoted(text: &str) -> String {
    match text.char_indices().nth(LONGEST_SHOWN) {
        Some((end, _)) => format!("{:?}...", &text[..end]),
        None => format!("{text:?}"),
    }
}

/// The first `most` of `items` with commas between them, then `and 7 more`.
pub(crate) fn listed(items: impl IntoIterator<Item = impl Display>, most: usize) -> String {
    listed_as(items, most, |item| item.to_string())
}

/// The same, where only the items that are shown are put into words.
pub(crate) fn listed_as<T>(
    items: impl IntoIterator<Item = T>,
    most: usize,
    words: impl Fn(T) -> String,
) -> String {
    let mut items = items.into_iter();
    let shown: Vec<String> = items.by_ref().take(most).map(words).collect();
    match items.count() {
        0 => shown.join(", "),
        rest => format!("{} and {rest} more", shown.join(", ")),
    }
}

/// `1 bus` or `3 buses`.
pub(crate) fn counted(count: usize, one: &str, many: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { many })
}
