//! The objects that a script has defined so far.

use std::collections::HashMap;
use std::rc::Rc;

use super::class::{Class, UNREAD, is_among, position};
use super::geometry::{Geometry, Wires};
use super::line::{Code, Codes};
use super::object::{Body, Object};
use super::properties::{Properties, complaint};
use super::shape::Shape;
use super::token::Parameter;
use super::value::{Reading, Value};
use crate::error::{Place, Result};
use crate::io::imported::{Notes, SwitchKind};
use crate::io::limits::{NETWORK_OBJECTS, VALUE_LENGTH};
use crate::wording::{quoted, suggestion};

#[derive(Default)]
pub(super) struct Circuit {
    pub name: Option<String>,
    pub hertz: f64,
    pub objects: Vec<Object>,
    pub voltage_bases: Vec<f64>,
    /// The year that loads have grown to. They have not in year 0.
    pub year: f64,
    /// By how much in each year, for loads without a growth shape.
    pub percent_growth: f64,
    /// By bus, in lower case.
    pub positions: HashMap<String, [f64; 2]>,
    pub notes: Notes,
    by_name: HashMap<(Class, String), usize>,
}

impl Circuit {
    pub(super) fn new(hertz: f64) -> Self {
        Self { hertz, percent_growth: 2.5, ..Self::default() }
    }

    pub(super) fn find(&self, class: Class, name: &str) -> Option<usize> {
        self.by_name.get(&(class, name.to_lowercase())).copied()
    }

    pub(super) fn named(&self, class: Class, name: Value) -> Reading<usize> {
        self.find(class, name.0).ok_or_else(|| {
            let known = self.objects.iter().filter(|object| object.class == class);
            let hint = suggestion(name.0, known.map(|object| object.name.as_str()));
            format!("but no {} of that name is defined before this line{hint}", class.name())
        })
    }

    /// The object that `Line.650632` names, unless its class is not read.
    fn element(&self, name: Value) -> Reading<Option<usize>> {
        let (class, name) = name.0.split_once('.').unwrap_or_default();
        match Class::named(class) {
            Some(class) => self.named(class, Value(name)).map(Some),
            None if is_among(UNREAD, class) => Ok(None),
            None => Err("but must be a class and a name, such as Line.650632".into()),
        }
    }

    fn body(&self, class: Class, name: Value) -> Reading<&Body> {
        Ok(&self.objects[self.named(class, name)?].body)
    }

    pub(super) fn shape(&self, class: Class, name: &str) -> Option<&Shape> {
        match &self.objects[self.find(class, name)?].body {
            Body::Shape(shape) => Some(shape),
            _ => None,
        }
    }

    /// The position of the object, which is made if it is not there.
    pub(super) fn define(&mut self, class: Class, name: &str, place: &Place) -> Result<usize> {
        let next = self.objects.len();
        let index = *self.by_name.entry((class, name.to_lowercase())).or_insert(next);
        if index < next {
            if !class.is_library() {
                let remark = "objects are defined twice, and the second edits the first";
                self.notes.add(remark, self.objects[index].label());
            }
            return Ok(index);
        }
        if next == NETWORK_OBJECTS {
            return Err(place.error(format!("more than the limit of {NETWORK_OBJECTS} objects")));
        }
        self.objects.push(Object::new(class, name, place, self.hertz));
        Ok(index)
    }

    /// Sets properties in order. A value without a name sets the one after the last.
    pub(super) fn edit(&mut self, index: usize, given: &[Parameter], place: &Place) -> Result<()> {
        let class = self.objects[index].class;
        let names = class.properties();
        let mut body =
            std::mem::replace(&mut self.objects[index].body, Body::Plain(<_>::default()));
        let (mut next, mut operates) = (0, false);
        for &Parameter { name, value } in given {
            let found = name.map_or(Some(next), |name| position(names.iter().copied(), name));
            next = found.map_or(usize::MAX, |found| found.saturating_add(1));
            let fault = |why| place.error(format!("{}: {why}", self.objects[index].label()));
            let Some(&property) = found.and_then(|found| names.get(found)) else {
                if class.varies() {
                    let remark = "properties that are not known are left out";
                    self.notes.add(remark, format!("{}.{}", class.name(), name.unwrap_or(value.0)));
                } else if !class.is_partly_read() && !value.0.is_empty() {
                    return Err(fault(unknown_property(name, value, names)));
                }
                continue;
            };
            if !value.0.is_empty() {
                operates |= matches!(property, "action" | "state" | "normal");
                self.set(index, &mut body, property, value, place).map_err(|why| {
                    let label = self.objects[index].label();
                    place.error(format!("{label}: {}", complaint(property, value.0, &why)))
                })?;
            }
        }
        match &mut body {
            Body::Load(load) => load.settle(),
            Body::Plain(control) if switch_kind(class).is_some() => {
                self.operate(class, control, operates)?;
            }
            _ => {}
        }
        self.objects[index].body = body;
        Ok(())
    }

    fn set(
        &mut self,
        index: usize,
        body: &mut Body,
        name: &'static str,
        value: Value,
        place: &Place,
    ) -> Reading<()> {
        let class = self.objects[index].class;
        let shape = matches!(name, "yearly" | "daily" | "duty");
        let peak = shape.then(|| self.shape(Class::LoadShape, value.0)?.peak).flatten();
        match (name, body) {
            (_, Body::Shape(shape)) if name != "like" => shape.set(class, name, value)?,
            _ if value.0.len() > VALUE_LENGTH && !name.ends_with("matrix") => {
                let is_unused = class.is_partly_read();
                let why = || format!("which is longer than the limit of {VALUE_LENGTH} characters");
                return if is_unused { Ok(()) } else { Err(why()) };
            }
            ("enabled", _) => self.objects[index].enabled = value.flag()?,
            ("like", body) => {
                let pattern = self.named(class, value)?;
                if pattern != index {
                    body.copy(&self.objects[pattern].body);
                }
            }
            ("xfmrcode", body) => body.copy(self.body(Class::XfmrCode, value)?),
            (_, Body::Line(line)) => line.set(name, value, self)?,
            (_, Body::Code(code)) => code.set(name, value)?,
            (_, Body::Geometry(geometry)) => Rc::make_mut(geometry).set(name, value, self)?,
            (_, Body::Transformer(transformer)) => transformer.set(name, value)?,
            (_, Body::Load(load)) => {
                load.set(name, value)?;
                peak.into_iter().for_each(|peak| load.take_peak(peak));
            }
            (_, Body::Plain(properties)) => {
                properties.set(name, value, place);
                if let Some(peak) = peak.filter(|_| class == Class::Generator) {
                    properties.set("kw", Value(&peak.re.to_string()), place);
                    properties.set("kvar", Value(&peak.im.to_string()), place);
                }
            }
            (_, Body::Shape(_)) => {}
        }
        Ok(())
    }

    /// The object that a control can open, and its terminal from 1.
    fn switched(&self, control: &Properties) -> Result<Option<(usize, usize)>> {
        let element = |name| control.read(name, |value| self.element(value));
        let target = element("switchedobj")?.or(element("monitoredobj")?).flatten();
        let terminal = |name| control.read(name, |value| value.count(3));
        let terminal = terminal("switchedterm")?.or(terminal("monitoredterm")?).unwrap_or(1);
        Ok(target.map(|target| (target, terminal)))
    }

    /// If a control `operates`, puts what it can open in its state. A fuse has one for each phase.
    fn operate(&mut self, class: Class, control: &Properties, operates: bool) -> Result<()> {
        let states: &[&str] = match class {
            Class::SwtControl => &["action", "state", "normal"],
            _ => &["action", "state"],
        };
        let last = control.last_of(states).filter(|_| operates);
        let Some(((target, terminal), name)) = self.switched(control)?.zip(last) else {
            return Ok(());
        };
        let phases = control.value(name).into_iter().flat_map(Value::items);
        let mut open = phases.map(|phase| matches!(phase.initial(), Some('o' | 't')));
        let target = &mut self.objects[target];
        if class == Class::Fuse && name == "state" {
            (1..).zip(open).for_each(|(phase, open)| target.operate(terminal, Some(phase), open));
        } else {
            target.operate(terminal, None, open.all(|open| open));
        }
        Ok(())
    }

    /// Marks what the enabled controls can open, once the script has ended.
    pub(super) fn place_switches(&mut self) -> Result<()> {
        for index in 0..self.objects.len() {
            let Object { class, body: Body::Plain(control), enabled: true, .. } =
                &self.objects[index]
            else {
                continue;
            };
            let Some(kind) = switch_kind(*class) else { continue };
            if let Some((target, terminal)) = self.switched(control)? {
                let switch = &mut self.objects[target].switches[terminal - 1];
                *switch = Some(kind).max(*switch);
            }
        }
        Ok(())
    }
}

impl Codes for Circuit {
    fn line_code(&self, name: Value) -> Reading<&Code> {
        match self.body(Class::LineCode, name)? {
            Body::Code(code) => Ok(code),
            _ => Err(ITSELF.into()),
        }
    }

    fn geometry(&self, name: Value) -> Reading<&Rc<Geometry>> {
        match self.body(Class::LineGeometry, name)? {
            Body::Geometry(geometry) => Ok(geometry),
            _ => Err(ITSELF.into()),
        }
    }
}

impl Wires for Circuit {
    fn properties(&self, class: Class, name: Value) -> Reading<&Properties> {
        match self.body(class, name)? {
            Body::Plain(properties) => Ok(properties),
            _ => Err(ITSELF.into()),
        }
    }
}

const ITSELF: &str = "which is the object that is being edited";

fn switch_kind(class: Class) -> Option<SwitchKind> {
    match class {
        Class::SwtControl => Some(SwitchKind::Plain),
        Class::Fuse => Some(SwitchKind::Fuse),
        Class::Recloser => Some(SwitchKind::Recloser),
        Class::Relay => Some(SwitchKind::Relay),
        _ => None,
    }
}

fn unknown_property(name: Option<&str>, value: Value, names: &[&str]) -> String {
    match name {
        Some(name) => {
            let hint = suggestion(name, names.iter().copied());
            format!("there is no property {}{hint}", quoted(name))
        }
        None => format!("{} belongs to no property; write it as name=value", quoted(value.0)),
    }
}
