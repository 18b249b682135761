//! A ranking as a table for people, and as CSV.

use std::fmt::{self, Display, Formatter};

use serde_json::json;

use super::export::{BYTE_ORDER_MARK, Table};
use super::figures::{cost, kwh, percent};
use crate::result::{Importance, ItemKind, Ranking};

/// The table that the command line prints. It is for people: its layout may change.
///
/// A precision, as in `{:.15}`, is the most rows that it shows.
impl Display for Ranking {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}\n", self.study)?;
        if self.items.is_empty() {
            return write!(f, "No line or generator can fail.");
        }
        let shown = &self.items[..self.items.len().min(f.precision().unwrap_or(usize::MAX))];
        let width = shown.iter().map(|item| item.id.chars().count()).fold(2, usize::max);
        let mut row = |[rank, id, kind, importance, shed, share, cost]: [&str; 7]| {
            write!(f, "{rank:>5}  {id:width$}  {kind:9}")?;
            if self.importance != Importance::Shed {
                write!(f, " {importance:>12}")?;
            }
            writeln!(f, " {shed:>12} {share:>10} {cost:>11}")
        };
        row(["Rank", "Id", "Kind", "Importance", "Shed kWh", "Of demand", "Cost"])?;
        for item in shown {
            let kind = match item.kind {
                ItemKind::Line => "line",
                ItemKind::Generator => "generator",
            };
            let (rank, share) = (item.rank.to_string(), percent(item.shed, self.demand));
            let (importance, shed) = (cost(item.importance), kwh(item.shed));
            row([&rank, &item.id, kind, &importance, &shed, &share, &cost(item.cost)])?;
        }
        if shown.len() < self.items.len() {
            writeln!(f, "and {} more, which --csv lists", self.items.len() - shown.len())?;
        }
        let measure = match self.importance {
            Importance::Shed => "the shed",
            Importance::Probability => "the shed times the failure probability",
            Importance::Column => "the study's importance column",
            Importance::Expected => "the yearly shed of its own failures",
        };
        writeln!(f, "\nRanked by {measure}. The shed is that of this item failing alone.")?;
        write!(f, "kWh are weighted by bus and averaged over scenarios.")
    }
}

impl Ranking {
    /// The items as CSV, with the fields of [`RankedItem`](crate::RankedItem) as its columns.
    ///
    /// It is as [`Table::csv`] writes it, but without the byte order mark.
    pub fn to_csv(&self) -> String {
        let columns = vec!["rank", "id", "kind", "importance", "shed", "cost"];
        let cells = |item| {
            let fields = json!(item);
            columns.iter().map(|&column| fields[column].clone()).collect()
        };
        let rows = self.items.iter().map(cells).collect();
        let csv = Table { name: "ranking", columns, rows }.csv();
        csv.trim_start_matches(BYTE_ORDER_MARK).to_owned()
    }
}

#[cfg(test)]
mod tests {
    use crate::{Example, Options, Study, rank};

    #[test]
    fn a_precision_cuts_the_table_short_and_says_so() {
        let folder = tempfile::tempdir().unwrap();
        let study = Study::load(Example::named("ieee33").unwrap().write(folder.path()).unwrap());
        let ranking = rank(&study.unwrap(), &Options::default()).unwrap();
        let (screen, whole) = (format!("{ranking:.15}"), ranking.to_string());
        assert!(screen.lines().count() < 24 && screen.contains("and 22 more"), "{screen}");
        assert!(whole.lines().count() > 37 && !whole.contains(" more"), "{whole}");
    }
}
