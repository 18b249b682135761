//! The plans that a branch of the search still holds.

use std::ops::Range;

use super::layout::Layout;
use super::tables::Money;
use crate::solve::tree::attack::NodeId;
use crate::study::{Plan, ProjectId};

/// One thing that a plan does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Mark {
    /// It hardens all of this chain.
    Whole(usize),
    /// Its window in a chain has this link as its top, or as its bottom.
    Top(usize),
    Bottom(usize),
    /// It hardens the pieces above this one, and leaves or hardens this one.
    Leave(usize),
    Harden(usize),
}

/// A set of marks. It stands for the plans that have no others.
#[derive(Clone, Debug)]
pub(super) struct Domain {
    wholes: Vec<bool>,
    links: Vec<[bool; 2]>,
    pieces: Vec<[bool; 2]>,
    /// The sections that all its plans have. They are paid for as a whole, and not line by line.
    paid: Vec<ProjectId>,
}

impl Domain {
    fn of(layout: &Layout, marks: impl IntoIterator<Item = Mark>) -> Self {
        let mut domain = Self {
            wholes: vec![false; layout.chains.len()],
            links: vec![[false; 2]; layout.links.len()],
            pieces: vec![[false; 2]; layout.pieces.len()],
            paid: Vec::new(),
        };
        marks.into_iter().for_each(|mark| *domain.entry(mark) = true);
        domain
    }

    /// The part of it that has only these of its marks.
    pub(super) fn only(&self, layout: &Layout, marks: impl IntoIterator<Item = Mark>) -> Self {
        Self { paid: self.paid.clone(), ..Self::of(layout, marks) }
    }

    /// Every plan that does not part two lines in a row.
    pub(super) fn full(layout: &Layout) -> Self {
        let mut marks: Vec<_> = (0..layout.chains.len()).map(Mark::Whole).collect();
        for row in rows(layout) {
            marks.extend([Mark::Bottom(row.start), Mark::Top(row.end - 1)]);
        }
        for (at, piece) in layout.pieces.iter().enumerate() {
            marks.extend((!piece.is_tied).then_some(Mark::Leave(at)));
            marks.extend(piece.cost.map(|_| Mark::Harden(at)));
        }
        Self::of(layout, marks)
    }

    pub(super) fn without(&self, marks: impl IntoIterator<Item = Mark>) -> Self {
        let mut rest = self.clone();
        marks.into_iter().for_each(|mark| *rest.entry(mark) = false);
        rest
    }

    pub(super) fn paying_for(mut self, section: ProjectId) -> Self {
        self.paid.push(section);
        self
    }

    pub(super) fn paid(&self) -> &[ProjectId] {
        &self.paid
    }

    /// What a path is charged for a line of this project, whose share of the price is `cost`.
    pub(super) fn charge(&self, project: Option<ProjectId>, cost: Option<Money>) -> Option<Money> {
        if project.is_some_and(|project| self.paid.contains(&project)) { Some(0) } else { cost }
    }

    fn entry(&mut self, mark: Mark) -> &mut bool {
        match mark {
            Mark::Whole(chain) => &mut self.wholes[chain],
            Mark::Top(link) => &mut self.links[link][0],
            Mark::Bottom(link) => &mut self.links[link][1],
            Mark::Leave(piece) => &mut self.pieces[piece][0],
            Mark::Harden(piece) => &mut self.pieces[piece][1],
        }
    }

    pub(super) fn has(&self, mark: Mark) -> bool {
        match mark {
            Mark::Whole(chain) => self.wholes[chain],
            Mark::Top(link) => self.links[link][0],
            Mark::Bottom(link) => self.links[link][1],
            Mark::Leave(piece) => self.pieces[piece][0],
            Mark::Harden(piece) => self.pieces[piece][1],
        }
    }

    /// The plan that has exactly these marks, with all of each section that they harden a part of.
    pub(super) fn plan(&self, layout: &Layout) -> Plan {
        self.hardened(layout).map(|(project, _)| project).collect()
    }

    /// The project and the cost of each link and piece that these marks harden.
    pub(super) fn hardened(&self, layout: &Layout) -> impl Iterator<Item = (ProjectId, Money)> {
        let mut hardened = Vec::new();
        for chain in &layout.chains {
            let mut in_window = false;
            for at in chain.links.clone() {
                in_window |= self.has(Mark::Bottom(at));
                let link = &layout.links[at];
                hardened.extend(link.project.zip(link.cost).filter(|_| !in_window));
                in_window &= !self.has(Mark::Top(at));
            }
        }
        let pieces = layout.pieces.iter().enumerate().filter(|&(at, _)| self.has(Mark::Harden(at)));
        hardened.extend(pieces.filter_map(|(_, piece)| piece.project.zip(piece.cost)));
        hardened.into_iter()
    }

    /// A mark of this one plan that leaves `node` unhardened, in every plan that has it.
    pub(super) fn exposing(&self, layout: &Layout, node: NodeId) -> Option<Mark> {
        let has_node =
            |row: &Range<usize>| row.clone().any(|at| layout.links[at].line == Some(node));
        let ends = rows(layout)
            .find(has_node)
            .map(|row| [Mark::Top(row.end - 1), Mark::Bottom(row.start)]);
        let piece = layout.pieces.iter().position(|piece| piece.node == node).map(Mark::Leave);
        ends.into_iter().flatten().chain(piece).find(|&mark| self.has(mark))
    }
}

/// The lines of the chains, in groups that are hardened together.
fn rows(layout: &Layout) -> impl Iterator<Item = Range<usize>> + '_ {
    let rows = layout.links.chunk_by(|lower, _| lower.goes_with_next).scan(0, |end, row| {
        *end += row.len();
        Some(*end - row.len()..*end)
    });
    rows.filter(|row| layout.links[row.start].line.is_some())
}
