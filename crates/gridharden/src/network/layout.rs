//! Which lines carry power and which units work, told by how that differs from the normal state.

use super::{Damage, GeneratorId, Item, LineId, StorageId};

/// Something that can be in service or out of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Element {
    Line(LineId),
    Generator(GeneratorId),
    Storage(StorageId),
}

impl From<Item> for Element {
    fn from(item: Item) -> Self {
        match item {
            Item::Line(line) => Self::Line(line),
            Item::Generator(generator) => Self::Generator(generator),
        }
    }
}

/// The elements that are not in their normal state: closed lines that are out, open lines that are
/// closed, and units that are off. Sorted, so equal layouts compare and hash equal.
///
/// The lines that it leaves closed must be radial, with no two sources joined.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Layout(pub(super) Vec<Element>);

impl Layout {
    pub(crate) fn changes(&self) -> &[Element] {
        &self.0
    }

    #[inline]
    pub(crate) fn is_changed(&self, element: Element) -> bool {
        self.0.binary_search(&element).is_ok()
    }

    pub(crate) fn lines(&self) -> impl Iterator<Item = LineId> + '_ {
        self.0.iter().map_while(|element| match element {
            Element::Line(line) => Some(*line),
            _ => None,
        })
    }
}

impl FromIterator<Element> for Layout {
    fn from_iter<I: IntoIterator<Item = Element>>(elements: I) -> Self {
        let mut elements: Vec<Element> = elements.into_iter().collect();
        elements.sort_unstable();
        elements.dedup();
        Self(elements)
    }
}

impl super::Network {
    /// The normal state without the items of `damage`.
    pub(crate) fn without(&self, damage: &Damage) -> Layout {
        let elements = damage.items().iter().map(|&item| Element::from(item));
        Layout(elements.filter(|&element| self.is_normally_in_service(element)).collect())
    }

    #[inline]
    pub(crate) fn is_normally_in_service(&self, element: Element) -> bool {
        match element {
            Element::Line(line) => self.lines[line].closed,
            Element::Generator(_) | Element::Storage(_) => true,
        }
    }

    #[inline]
    pub(crate) fn is_in_service(&self, element: Element, layout: &Layout) -> bool {
        self.is_normally_in_service(element) != layout.is_changed(element)
    }
}
