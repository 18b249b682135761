//! Typed indices, so that a line's number cannot be used to look up a bus.

/// Declares `$id`, an index that works on slices and vectors of `$element` and on nothing else.
macro_rules! typed_index {
    ($(#[$doc:meta])* $id:ident => $element:ty) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) struct $id(u32);

        impl $id {
            pub(crate) const fn new(index: usize) -> Self {
                Self(index as u32)
            }

            /// The position, for side tables with one entry for each element.
            pub(crate) fn index(self) -> usize {
                self.0 as usize
            }
        }

        impl $crate::encoding::Encode for $id {
            fn encode(&self, hasher: &mut sha2::Sha256) {
                $crate::encoding::Encode::encode(&self.index(), hasher);
            }
        }

        impl std::ops::Index<$id> for [$element] {
            type Output = $element;
            fn index(&self, id: $id) -> &$element {
                &self[id.index()]
            }
        }

        impl std::ops::Index<$id> for Vec<$element> {
            type Output = $element;
            fn index(&self, id: $id) -> &$element {
                &self[id.index()]
            }
        }
    };
}

pub(crate) use typed_index;
