//! From the ids that a user types to lines and generators.

use std::cell::LazyCell;
use std::collections::HashMap;

use super::Study;
use crate::error::{Error, Result};
use crate::network::{Element, Item, Network, folded_id};
use crate::wording::{by_id, quoted, suggestion};

/// Every id of a line or generator, those of a corridor's other lines too.
pub(crate) struct ItemIds<'a> {
    network: &'a Network,
    items: HashMap<&'a str, Item>,
    folded: HashMap<String, Item>,
}

impl<'a> ItemIds<'a> {
    pub(crate) fn new(network: &'a Network) -> Self {
        let folded =
            ids(network).filter(|_| network.folds_ids).map(|(id, item)| (folded_id(id), item));
        Self { network, items: ids(network).collect(), folded: folded.collect() }
    }

    pub(crate) fn get(&self, id: &str) -> Option<Item> {
        by_id(id.trim(), |id| self.items.get(id))
            .or_else(|| self.folded.get(&folded_id(id)))
            .copied()
    }

    /// The same, or else the candidate storage unit with this id.
    pub(crate) fn element(&self, id: &str) -> Option<Element> {
        let named = |&element: &Element| self.network.element_id(element) == id.trim();
        self.get(id).map(Element::from).or_else(|| self.network.candidates().find(named))
    }

    /// What to tell a user about an `id` that names nothing.
    pub(crate) fn unknown(&self, id: &str) -> String {
        let candidates = self.network.candidates().map(|element| self.network.element_id(element));
        let hint = suggestion(id, ids(self.network).map(|(id, _)| id).chain(candidates));
        format!("there is no line or generator {}{hint}", quoted(id))
    }
}

fn ids(network: &Network) -> impl Iterator<Item = (&str, Item)> {
    network.items().flat_map(|item| {
        let aliases = match item {
            Item::Line(line) => network.lines()[line].aliases.as_slice(),
            Item::Generator(_) => &[],
        };
        let aliases = aliases.iter().map(String::as_str);
        std::iter::once(network.id(item)).chain(aliases).map(move |id| (id, item))
    })
}

impl Study {
    /// What these ids name, in order. A name that is no element's may be a section's.
    pub(crate) fn find_bought(&self, names: &[impl AsRef<str>]) -> Result<Vec<Element>> {
        let ids = LazyCell::new(|| ItemIds::new(&self.network));
        let mut elements = Vec::new();
        for name in names.iter().map(|name| name.as_ref().trim()) {
            if let Some(element) = ids.element(name) {
                elements.push(element);
                continue;
            }
            let section = self.hardening.projects().iter().find(|project| project.name == name);
            elements.extend(section.ok_or_else(|| Error::Input(ids.unknown(name)))?.elements());
        }
        elements.sort_unstable();
        elements.dedup();
        Ok(elements)
    }

    /// The line or generator with this id. The error suggests the nearest id.
    pub(crate) fn find_item(&self, id: &str) -> Result<Item> {
        let found = ids(&self.network).find(|&(known, _)| known == id.trim());
        if let Some((_, item)) = found {
            return Ok(item);
        }
        let ids = ItemIds::new(&self.network);
        ids.get(id).ok_or_else(|| Error::Input(ids.unknown(id)))
    }
}
