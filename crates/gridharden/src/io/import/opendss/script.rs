//! Runs the commands that define a circuit, and passes over those that solve, show or export it.

use std::sync::Arc;

use regex_lite::RegexBuilder;

use super::circuit::Circuit;
use super::class::{self, Class, is_among};
use super::command;
use super::files::Files;
use super::object::Body;
use super::properties::complaint;
use super::token::{Parameter, Tokens};
use super::value::{Reading, Value};
use super::variables::Variables;
use crate::error::{Place, Position, Result};
use crate::io::path::joined;
use crate::wording::{quoted, suggestion};

struct Script<'a> {
    files: Files<'a>,
    circuit: Circuit,
    variables: Variables,
    /// What `~` goes on with. `None` for an object of a class that is not read.
    active: Option<usize>,
    /// The last circuit that was cleared, for a script that ends by tidying up.
    cleared: Option<Circuit>,
}

pub(super) fn run(text: &str, name: &str, files: Files) -> Result<Circuit> {
    let circuit = Circuit::new(60.0);
    let mut script =
        Script { files, circuit, variables: Variables::default(), active: None, cleared: None };
    script.run(text, name)?;
    Ok(script.cleared.filter(|_| script.circuit.name.is_none()).unwrap_or(script.circuit))
}

impl Script<'_> {
    fn run(&mut self, text: &str, name: &str) -> Result<()> {
        let file: Arc<str> = name.into();
        let place = |line: usize| Place { file: file.clone(), position: Position::Line(line + 1) };
        let (mut in_comment, mut unfinished) = (false, None);
        for (number, line) in text.lines().enumerate() {
            if in_comment || line.trim_start().starts_with("/*") {
                in_comment = !line.contains("*/");
                continue;
            }
            let mut tokens = Tokens::new(line);
            let written: Vec<Parameter> = tokens.by_ref().collect();
            if written.is_empty() {
                continue;
            }
            // The engine lets a line end inside brackets. Only the last one shows a cut.
            unfinished = tokens.unfinished.then_some(number);
            let values: Vec<_> = written.iter().map(|p| self.variables.expand(p.value.0)).collect();
            let place = place(number);
            let grown = values.iter().map(|value| value.len()).sum::<usize>();
            self.files.charge(grown.saturating_sub(line.len()), &place)?;
            let given = written.iter().zip(&values);
            let given: Vec<_> = given.map(|(p, v)| Parameter { value: Value(v), ..*p }).collect();
            self.statement(&given, &place)?;
        }
        let Some(line) = unfinished else { return Ok(()) };
        Err(place(line).error("the file ends in the middle of a value; it may be cut off"))
    }

    fn statement(&mut self, given: &[Parameter], place: &Place) -> Result<()> {
        let (first, rest) = (given[0], &given[1..]);
        if let Some(path) = first.name {
            // `Load.a.kw=5`, or `kw=5` for the active object.
            let (object, property) = path.rsplit_once('.').unwrap_or(("", path));
            if !object.is_empty() {
                self.select(object, place)?;
            }
            let first = Parameter { name: Some(property.trim_start_matches('~')), ..first };
            return self.edit(&[&[first], rest].concat(), place);
        }
        let Some(command) = command::named(first.value.0) else {
            let (word, hint) = (quoted(first.value.0), suggestion(first.value.0, command::names()));
            return Err(place.error(format!("{word} is not an OpenDSS command{hint}")));
        };
        let subject = || {
            let subject = rest.first().map(|subject| subject.value.0);
            subject.ok_or_else(|| place.error(format!("nothing follows `{command}`")))
        };
        match command {
            "new" => self.define(subject()?, place).and_then(|()| self.edit(&rest[1..], place))?,
            "edit" => self.select(subject()?, place).and_then(|()| self.edit(&rest[1..], place))?,
            "more" | "m" | "~" => self.edit(rest, place)?,
            "select" => self.select(subject()?, place)?,
            "enable" | "disable" => self.enable(subject()?, command == "enable", place)?,
            "open" | "close" => self.operate(subject()?, &rest[1..], command == "open", place)?,
            "batchedit" => self.edit_matching(subject()?, &rest[1..], place)?,
            "redirect" | "compile" => {
                let directory = self.files.directory.clone();
                let file = self.files.enter(subject()?, place)?;
                self.run(&file.text, &file.name)?;
                self.files.leave();
                if command == "redirect" {
                    self.files.directory = directory;
                }
            }
            "cd" => self.files.directory = joined(&self.files.directory, subject()?),
            "set" | "solve" => rest.iter().try_for_each(|option| self.option(*option, place))?,
            "clear" | "clearall" => self.clear(),
            "var" => rest.iter().for_each(|v| self.variables.set(v.name.unwrap_or("@"), v.value.0)),
            "buscoords" | "latlongcoords" => {
                self.coordinates(subject()?, command == "latlongcoords", place)?;
            }
            "setbusxy" => self.position(rest.iter().map(|given| given.value), false),
            _ if command::NOT_APPLIED.contains(&command) => {
                let remark = "commands that would change the circuit are not applied; have \
                              OpenDSS save the circuit after them, and read that";
                self.circuit.notes.add(remark, format!("{command} at {place}"));
            }
            _ => {}
        }
        Ok(())
    }

    fn clear(&mut self) {
        let empty = Circuit::new(self.circuit.hertz);
        let old = std::mem::replace(&mut self.circuit, empty);
        self.cleared = Some(old).filter(|old| old.name.is_some()).or(self.cleared.take());
        self.active = None;
    }

    /// The class and name in `Line.650632`, or `None` for a class that is not read.
    fn parse<'a>(&self, object: &'a str, place: &Place) -> Result<Option<(Class, &'a str)>> {
        let last = self.active.map(|active| (self.circuit.objects[active].class.name(), object));
        let Some((class, name)) = object.split_once('.').or(last).filter(|o| !o.1.is_empty())
        else {
            let object = quoted(object);
            return Err(place.error(format!("{object} is not a class and a name, like Line.650")));
        };
        let unread = [class::UNREAD, class::CONTROLS, class::WITHOUT_EFFECT, "circuit"];
        match Class::named(class) {
            Some(class) => Ok(Some((class, name))),
            None if unread.iter().any(|names| is_among(names, class)) => Ok(None),
            None => {
                let (hint, class) = (suggestion(class, Class::names()), quoted(class));
                Err(place.error(format!("{class} is not a class of OpenDSS{hint}")))
            }
        }
    }

    fn define(&mut self, object: &str, place: &Place) -> Result<()> {
        let (class, name) = object.split_once('.').unwrap_or_default();
        let mut parsed = self.parse(object, place)?;
        if class.eq_ignore_ascii_case("circuit") {
            if self.circuit.name.is_some() {
                self.clear();
            }
            self.circuit.name = Some(name.to_owned());
            parsed = Some((Class::Vsource, "source"));
        } else if is_among(class::UNREAD, class) {
            self.circuit.notes.add("elements of a class that is not read are left out", object);
        } else if is_among(class::CONTROLS, class) {
            let remark = "controls of capacitors and units are left out; the dispatch sets those";
            self.circuit.notes.add(remark, object);
        }
        if self.circuit.name.is_none() && parsed.is_some_and(|(class, _)| !class.is_library()) {
            return Err(place.error(format!(
                "{object} comes before any `New Circuit`; name the master file, which has that"
            )));
        }
        self.active = parsed.map(|(c, name)| self.circuit.define(c, name, place)).transpose()?;
        Ok(())
    }

    fn select(&mut self, object: &str, place: &Place) -> Result<()> {
        let found = self.parse(object, place)?.map(|(c, name)| self.circuit.named(c, Value(name)));
        let fault = |why| place.error(format!("this names {}, {why}", quoted(object)));
        self.active = found.transpose().map_err(fault)?;
        Ok(())
    }

    fn edit(&mut self, given: &[Parameter], place: &Place) -> Result<()> {
        self.active.map_or(Ok(()), |active| self.edit_object(active, given, place))
    }

    fn edit_object(&mut self, index: usize, given: &[Parameter], place: &Place) -> Result<()> {
        self.circuit.edit(index, given, place)?;
        let object = &mut self.circuit.objects[index];
        let Body::Shape(shape) = &mut object.body else { return Ok(()) };
        if let Some(file) = shape.settle(object.class, &mut self.files, place)? {
            self.circuit.notes.add("files of shapes are missing, so loads keep their own kW", file);
        }
        Ok(())
    }

    /// The objects of a class, at a charge for looking at every object.
    fn all(&mut self, class: Class, place: &Place) -> Result<Vec<usize>> {
        let objects = &self.circuit.objects;
        self.files.charge(objects.len(), place)?;
        Ok((0..objects.len()).filter(|&index| objects[index].class == class).collect())
    }

    fn enable(&mut self, object: &str, enabled: bool, place: &Place) -> Result<()> {
        let targets = match self.parse(object, place)? {
            Some((class, "*")) => self.all(class, place)?,
            _ => self.select(object, place).map(|()| self.active.into_iter().collect())?,
        };
        targets.into_iter().for_each(|index| self.circuit.objects[index].enabled = enabled);
        Ok(())
    }

    fn operate(&mut self, object: &str, at: &[Parameter], open: bool, place: &Place) -> Result<()> {
        self.select(object, place)?;
        let number = |position: usize, name, most| {
            let given = at.get(position).map(|given| given.value).filter(|value| value.0 != "0");
            given.map(|value| read(name, value, |value| value.count(most), place)).transpose()
        };
        let (terminal, conductor) = (number(0, "terminal", 3)?, number(1, "conductor", 100)?);
        if let Some(active) = self.active {
            self.circuit.objects[active].operate(terminal.unwrap_or(1), conductor, open);
        }
        Ok(())
    }

    fn edit_matching(&mut self, objects: &str, given: &[Parameter], place: &Place) -> Result<()> {
        let Some((class, pattern)) = self.parse(objects, place)? else { return Ok(()) };
        let regex = RegexBuilder::new(pattern).case_insensitive(true).size_limit(1 << 16).build();
        let regex = regex.map_err(|why| place.error(format!("{}: {why}", quoted(pattern))))?;
        let length: usize = given.iter().map(|given| given.value.0.len() + 8).sum();
        for index in self.all(class, place)? {
            let name = &self.circuit.objects[index].name;
            self.files.charge(length + name.len() * pattern.len(), place)?;
            if regex.is_match(name) {
                self.edit_object(index, given, place)?;
            }
        }
        Ok(())
    }

    fn option(&mut self, Parameter { name, value }: Parameter, place: &Place) -> Result<()> {
        let name = name.unwrap_or_default().to_ascii_lowercase();
        let is = |option: &str, least| name.len() >= least && option.starts_with(&name);
        if is("voltagebases", 1) {
            self.circuit.voltage_bases = read(&name, value, Value::numbers, place)?;
            self.circuit.voltage_bases.truncate(100);
        } else if is("defaultbasefrequency", 8) || is("basefrequency", 5) {
            self.circuit.hertz = read(&name, value, Value::positive, place)?;
        } else if is("year", 1) {
            self.circuit.year = read(&name, value, Value::number, place)?.round();
        } else if is("%growth", 2) {
            self.circuit.percent_growth = read(&name, value, Value::number, place)?;
        } else if is("datapath", 3) {
            self.files.directory = joined(&self.files.directory, value.0);
        } else if is("object", 2) || is("element", 2) {
            self.select(value.0, place)?;
        } else if is("allocationfactors", 5) || is("cfactors", 2) {
            let name = Some(if name.starts_with('a') { "allocationfactor" } else { "cfactor" });
            self.edit_matching("Load..*", &[Parameter { name, value }], place)?;
        } else if (is("loadmult", 5) || is("genmult", 4)) && value.number() != Ok(1.0) {
            let remark = "factors on all load or generation are not applied; a scenario's `load` \
                          scales the load";
            self.circuit.notes.add(remark, format!("{name}={}", value.0));
        }
        Ok(())
    }

    fn coordinates(&mut self, written: &str, latitude_first: bool, place: &Place) -> Result<()> {
        let Some(file) = self.files.open(written, place)? else {
            self.circuit.notes.add("files of coordinates are missing", written);
            return Ok(());
        };
        for line in file.text.lines() {
            self.position(Tokens::new(line).map(|token| token.value), latitude_first);
        }
        Ok(())
    }

    fn position<'v>(&mut self, mut values: impl Iterator<Item = Value<'v>>, swapped: bool) {
        let Some(Value(bus)) = values.next() else { return };
        let mut number = || values.next()?.number().ok();
        match number().zip(number()) {
            Some((a, b)) => {
                let position = if swapped { [b, a] } else { [a, b] };
                self.circuit.positions.insert(bus.to_lowercase(), position);
            }
            None => self.circuit.notes.add("coordinates that are not numbers are left out", bus),
        }
    }
}

fn read<'v, T>(
    name: &str,
    value: Value<'v>,
    read: impl FnOnce(Value<'v>) -> Reading<T>,
    place: &Place,
) -> Result<T> {
    read(value).map_err(|why| place.error(complaint(name, value.0, &why)))
}
