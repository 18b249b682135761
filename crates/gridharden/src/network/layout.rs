//! Which lines carry power and which units work, told by how that differs from the normal state.

use super::{BusId, Damage, GeneratorId, Item, LineId, StorageId};

/// Something that can be in service or out of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Element {
    Line(LineId),
    Generator(GeneratorId),
    Storage(StorageId),
}

impl Element {
    /// Storage does not fail.
    pub(crate) fn item(self) -> Option<Item> {
        match self {
            Self::Line(line) => Some(Item::Line(line)),
            Self::Generator(generator) => Some(Item::Generator(generator)),
            Self::Storage(_) => None,
        }
    }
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
/// closed, units that are off, and candidates that are built. Sorted, so equal layouts compare and hash equal.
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

    /// The same with each of `lines` set the other way.
    pub(crate) fn toggled(&self, lines: impl IntoIterator<Item = LineId>) -> Self {
        let mut changes = Vec::with_capacity(self.0.len() + 4);
        changes.extend_from_slice(&self.0);
        for element in lines.into_iter().map(Element::Line) {
            match changes.binary_search(&element) {
                Ok(at) => drop(changes.remove(at)),
                Err(at) => changes.insert(at, element),
            }
        }
        Self(changes)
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
            Element::Generator(generator) => !self.generators[generator].candidate,
            Element::Storage(storage) => !self.storage[storage].candidate,
        }
    }

    /// The bus of each unit that can run an island in `layout`.
    pub(crate) fn forming_buses<'a>(
        &'a self,
        layout: &'a Layout,
    ) -> impl Iterator<Item = BusId> + 'a {
        let generators = self.generators.iter().enumerate().map(|(index, unit)| {
            (Element::Generator(GeneratorId::new(index)), unit.grid_forming, unit.bus)
        });
        let storage = self.storage.iter().enumerate().map(|(index, unit)| {
            (Element::Storage(StorageId::new(index)), unit.grid_forming, unit.bus)
        });
        let forms = |&(element, forming, _): &_| forming && self.is_in_service(element, layout);
        generators.chain(storage).filter(forms).map(|unit| unit.2)
    }

    #[inline]
    pub(crate) fn is_closed(&self, line: LineId, layout: &Layout) -> bool {
        self.is_in_service(Element::Line(line), layout)
    }

    #[inline]
    pub(crate) fn is_in_service(&self, element: Element, layout: &Layout) -> bool {
        self.is_normally_in_service(element) != layout.is_changed(element)
    }
}
