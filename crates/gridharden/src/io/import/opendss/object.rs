//! One object of a script, of any class.

use std::rc::Rc;

use super::class::Class;
use super::geometry::Geometry;
use super::line::{Code, Line};
use super::load::Load;
use super::properties::Properties;
use super::shape::Shape;
use super::transformer::Transformer;
use super::value::{Terminal, Value};
use crate::error::{Place, Result};
use crate::io::imported::SwitchKind;

#[derive(Clone)]
pub(super) enum Body {
    Line(Box<Line>),
    Code(Box<Code>),
    Geometry(Rc<Geometry>),
    Transformer(Transformer),
    Load(Box<Load>),
    Shape(Box<Shape>),
    Plain(Properties),
}

impl Body {
    /// An object keeps its own buses.
    pub(super) fn copy(&mut self, pattern: &Self) {
        match (self, pattern) {
            (Self::Line(line), Self::Line(pattern)) => line.copy(pattern),
            (Self::Transformer(own), Self::Transformer(pattern)) => own.copy(pattern),
            (Self::Load(load), Self::Load(pattern)) => {
                let terminal = load.terminal.take();
                load.clone_from(pattern);
                load.terminal = terminal;
            }
            (Self::Plain(own), Self::Plain(pattern)) => own.copy(pattern),
            (body, pattern) => *body = pattern.clone(),
        }
    }
}

pub(super) struct Object {
    pub class: Class,
    pub name: String,
    pub place: Place,
    pub body: Body,
    pub enabled: bool,
    /// For each terminal, one bit for each of its first three conductors that is open.
    pub open: [u8; 3],
    /// For each terminal, the switch control, fuse, recloser or relay that can open it.
    pub switches: [Option<SwitchKind>; 3],
}

impl Object {
    pub(super) fn new(class: Class, name: &str, place: &Place, hertz: f64) -> Self {
        let body = match class {
            Class::Line => Body::Line(Line::new(hertz).into()),
            Class::LineCode => Body::Code(Code::new(hertz).into()),
            Class::LineGeometry => Body::Geometry(Rc::default()),
            Class::Transformer | Class::AutoTrans | Class::XfmrCode => {
                Body::Transformer(Transformer::default())
            }
            Class::Load => Body::Load(Box::default()),
            Class::LoadShape | Class::GrowthShape => Body::Shape(Box::default()),
            _ => Body::Plain(Properties::default()),
        };
        let (name, place) = (name.to_owned(), place.clone());
        Self { class, name, place, body, enabled: true, open: [0; 3], switches: [None; 3] }
    }

    /// `Line.650632`.
    pub(super) fn label(&self) -> String {
        format!("{}.{}", self.class.name(), self.name)
    }

    /// Opens or closes one conductor of a terminal, or all of them. Both count from 1.
    pub(super) fn operate(&mut self, terminal: usize, conductor: Option<usize>, open: bool) {
        let bits = conductor.map_or(0b111, |conductor| (1 << (conductor - 1).min(3)) & 0b111);
        let state = &mut self.open[terminal - 1];
        *state = if open { *state | bits } else { *state & !bits };
    }

    /// Where it is connected. A control has no terminal.
    pub(super) fn terminals(&self) -> Result<Vec<Terminal>> {
        let written = match &self.body {
            Body::Line(line) => line.terminals.to_vec(),
            Body::Transformer(own) => own.windings.iter().map(|w| w.terminal.clone()).collect(),
            Body::Load(load) => vec![load.terminal.clone()],
            Body::Plain(properties) if self.class.properties().contains(&"bus1") => {
                let mut first = properties.read("bus1", Value::terminal)?;
                if self.class == Class::Vsource && self.name.eq_ignore_ascii_case("source") {
                    first = first.or(Value("sourcebus").terminal().ok());
                }
                let second = properties.read("bus2", Value::terminal)?;
                let second = second.filter(|end| self.class != Class::Vsource && !end.is_ground());
                std::iter::once(first).chain(second.map(Some)).collect()
            }
            _ => Vec::new(),
        };
        match written.into_iter().collect() {
            Some(terminals) => Ok(terminals),
            None if !self.enabled => Ok(Vec::new()),
            None => Err(self.place.error(format!(
                "{} lacks a bus; give it one, or see whether the file is cut off",
                self.label()
            ))),
        }
    }
}
