//! An object whose properties have no side effects, kept as they were written.

use std::rc::Rc;

use super::value::{Reading, Value};
use crate::error::{Place, Result};
use crate::wording::quoted;

/// In the order in which they were last set.
#[derive(Clone, Default)]
pub(super) struct Properties(Vec<(&'static str, Rc<str>, Place)>);

impl Properties {
    pub(super) fn set(&mut self, name: &'static str, value: Value, place: &Place) {
        self.0.retain(|entry| entry.0 != name);
        self.0.push((name, value.0.into(), place.clone()));
    }

    /// Takes all but the buses from `pattern`.
    pub(super) fn copy(&mut self, pattern: &Self) {
        let is_bus = |name| matches!(name, "bus1" | "bus2");
        self.0.retain(|entry| is_bus(entry.0));
        self.0.extend(pattern.0.iter().filter(|entry| !is_bus(entry.0)).cloned());
    }

    /// Which of `names` was set last.
    pub(super) fn last_of(&self, names: &[&str]) -> Option<&'static str> {
        self.0.iter().rev().map(|entry| entry.0).find(|name| names.contains(name))
    }

    pub(super) fn value(&self, name: &str) -> Option<Value<'_>> {
        self.0.iter().find(|entry| entry.0 == name).map(|entry| Value(&entry.1))
    }

    pub(super) fn read<'a, T>(
        &'a self,
        name: &str,
        read: impl FnOnce(Value<'a>) -> Reading<T>,
    ) -> Result<Option<T>> {
        let Some((_, text, place)) = self.0.iter().find(|entry| entry.0 == name) else {
            return Ok(None);
        };
        read(Value(text)).map(Some).map_err(|why| place.error(complaint(name, text, &why)))
    }

    pub(super) fn number(&self, name: &str, default: f64) -> Result<f64> {
        Ok(self.read(name, Value::number)?.unwrap_or(default))
    }

    pub(super) fn positive(&self, name: &str, default: f64) -> Result<f64> {
        Ok(self.read(name, Value::positive)?.unwrap_or(default))
    }

    pub(super) fn is_delta(&self) -> bool {
        self.value("conn").is_some_and(Value::is_delta)
    }

    /// From 1 to 3. Further conductors are neutrals.
    pub(super) fn phases(&self) -> Result<f64> {
        Ok(self.positive("phases", 3.0)?.clamp(1.0, 3.0))
    }
}

pub(super) fn complaint(name: &str, text: &str, why: &str) -> String {
    format!("`{name}` is {}, {why}", quoted(text))
}
