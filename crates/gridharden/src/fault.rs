//! An error as a program wants it: its kind, and each fault with its place.
//!
//! [`Error::Input`] holds text, and programs match it as such. Each line of that text starts with its
//! [`Place`] if it has one, so this module reads the places back.

use crate::error::{Error, Place, Position};

/// What has to change for a call to succeed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A file or a table is missing or wrong. [`Error::faults`] says where.
    File,
    /// An option or an id is wrong, or the study does not allow what was asked of it.
    Request,
    /// The solver gave no answer that can be trusted.
    Solver,
    /// A file could not be written.
    Output,
}

/// One thing that is wrong.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Fault {
    /// Where it is, if it is in a file or a table.
    pub place: Option<Place>,
    /// What is wrong and how to mend it, without the place. The wording may change.
    pub message: String,
}

impl Error {
    /// What has to change for the call to succeed.
    pub fn kind(&self) -> ErrorKind {
        match self {
            Self::Input(_) if self.faults().iter().any(|fault| fault.place.is_some()) => {
                ErrorKind::File
            }
            Self::Input(_) => ErrorKind::Request,
            Self::Solver(_) => ErrorKind::Solver,
            Self::Output { .. } => ErrorKind::Output,
        }
    }

    /// Each fault that the message lists. There is at least one.
    ///
    /// ```
    /// use gridharden::{Bus, ErrorKind, Line, Position, Study};
    ///
    /// let source = Bus::new("sub", 11.0).source(true);
    /// let builder = Study::builder("slip").buses([source]).lines([Line::new("L", "sub", "twon")]);
    /// let error = builder.build().unwrap_err();
    ///
    /// assert_eq!(error.kind(), ErrorKind::File);
    /// let place = error.faults().remove(0).place.unwrap();
    /// assert_eq!((&*place.file, place.position), ("lines", Position::Row(2)));
    /// ```
    pub fn faults(&self) -> Vec<Fault> {
        let placed: Vec<Fault> = match self {
            Self::Input(message) => message.lines().filter_map(placed_fault).collect(),
            _ => Vec::new(),
        };
        // Beside placed faults, the other lines only count further ones or suggest a cause.
        if placed.is_empty() {
            vec![Fault { place: None, message: self.to_string() }]
        } else {
            placed
        }
    }
}

fn placed_fault(line: &str) -> Option<Fault> {
    let (before, message) = line.split_once(": ")?;
    let numbered = |word: &str, position: fn(usize) -> Position| {
        let (file, number) = before.rsplit_once(word)?;
        Some(Place { file: file.into(), position: position(number.parse().ok()?) })
    };
    let place = numbered(", line ", Position::Line)
        .or_else(|| numbered(", row ", Position::Row))
        .or_else(|| is_file_name(before).then(|| Place::whole_file(before)))?;
    Some(Fault { place: Some(place), message: message.to_owned() })
}

/// Tells a file's name from a flag and from the start of a sentence. A name with spaces needs an
/// ending, such as `.csv` or `.xlsx#Sheet`.
fn is_file_name(text: &str) -> bool {
    let has_ending = |name: &str| {
        name.rsplit_once('.').is_some_and(|(_, ending)| {
            ending.starts_with(char::is_alphabetic) && ending.chars().all(char::is_alphanumeric)
        })
    };
    let is_sheet = text.rsplit_once('#').is_some_and(|(file, _)| has_ending(file));
    let is_other = text.starts_with("--") || text.starts_with("cannot ") || text.contains('"');
    !is_other && (!text.contains(' ') || has_ending(text) || is_sheet)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::{ErrorKind, Fault};
    use crate::error::{Error, Place, Position};
    use crate::testing::cases;
    use crate::{Example, Options, Report, Study, assess, solve};

    proptest! {
        #![proptest_config(cases(500))]

        #[test]
        fn a_place_is_read_back_as_it_was_written(
            file in r"(C:\\)?[A-Zé0-9][a-z0-9 ,./#_-]{0,12}\.(csv|m|xlsx#[A-Za-z ]{1,6})",
            position in prop_oneof![
                Just(Position::WholeFile),
                any::<usize>().prop_map(Position::Line),
                any::<usize>().prop_map(Position::Row),
            ],
            message in "[ -~]{0,20}(b.csv, row 3: x)?",
        ) {
            let place = Place { file: file.into(), position };
            let error = place.error(&message);
            prop_assert_eq!(error.faults(), [Fault { place: Some(place), message }]);
        }
    }

    #[test]
    fn every_listed_fault_of_a_file_has_its_line() {
        let text: String = (0..30).map(|key| format!("key{key} = 1\n")).collect();
        let error = Study::from_toml(&text).unwrap_err();
        let positions = error.faults().into_iter().map(|fault| fault.place.unwrap().position);
        assert!(positions.eq((1..=20).map(Position::Line)), "{error}");
    }

    #[test]
    fn the_kind_says_what_has_to_change() {
        let study = Example::named("ieee33").unwrap().load().unwrap();
        let folder = tempfile::tempdir().unwrap();
        let missing = folder.path().join("my study.toml");
        assert_eq!(Study::load(&missing).unwrap_err().kind(), ErrorKind::File);
        std::fs::write(&missing, "").unwrap();
        for error in [
            solve(&study, &Options::default().gap(2.0)).unwrap_err(),
            assess(&study, &["a.csv: b"], &Options::default()).unwrap_err(),
            Example::named("none").unwrap_err(),
            Report::check_page(missing.join("plan.html")).unwrap_err(),
        ] {
            assert_eq!(error.kind(), ErrorKind::Request, "{error}");
            assert_eq!(error.faults(), [Fault { place: None, message: error.to_string() }]);
        }
        assert_eq!(Error::Solver("a.csv: b".into()).kind(), ErrorKind::Solver);
    }
}
