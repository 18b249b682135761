//! What can open a branch, and where.

/// Of two on one branch, the later in this list counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum SwitchKind {
    /// Does not open by itself on a fault.
    Plain,
    Fuse,
    /// A breaker that a relay trips.
    Relay,
    Recloser,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum End {
    From,
    To,
    Both,
}

impl End {
    /// In the order of a branch's buses.
    pub(crate) const EACH: [Self; 2] = [Self::From, Self::To];
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Switch {
    pub kind: SwitchKind,
    pub at: End,
}

impl Switch {
    /// What two switches on one branch amount to.
    pub(super) fn with(self, other: Self) -> Self {
        let at = if self.at == other.at { self.at } else { End::Both };
        Self { kind: self.kind.max(other.kind), at }
    }
}
