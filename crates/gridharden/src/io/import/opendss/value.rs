//! The types that the value of a property can be read as.

use std::f64::consts::PI;

use num_complex::Complex64;

use crate::study::Nodes;

use super::token::Tokens;
pub(super) use super::token::Value;

pub(super) const SQRT_3: f64 = 1.732_050_807_568_877_2;

/// The error of each reading goes on from "`length` is "text", ".
pub(super) type Reading<T> = Result<T, String>;

/// Where an element is connected: `650.1.2` is nodes 1 and 2 of bus 650.
#[derive(Clone)]
pub(super) struct Terminal {
    pub bus: String,
    pub nodes: Vec<u32>,
}

impl Terminal {
    /// Those of the nodes 1 to 3 that an element of so many `phases` is on.
    pub(super) fn phase_nodes(&self, phases: usize) -> Nodes {
        let unwritten = (self.nodes.len()..phases).map(|at| at as u32 + 1);
        let nodes =
            self.nodes.iter().copied().chain(unwritten).filter(|node| (1..=3).contains(node));
        nodes.fold(0, |all, node| all | 1 << (node - 1))
    }

    /// Whether its first two conductors are on two phases, not on a phase and a neutral.
    pub(super) fn spans_phases(&self) -> bool {
        matches!(self.nodes[..], [1..=3, 1..=3, ..])
    }

    pub(super) fn is_ground(&self) -> bool {
        !self.nodes.is_empty() && self.nodes.iter().all(|&node| node == 0)
    }

    /// Whether it is one conductor, on a neutral or on ground.
    pub(super) fn is_neutral(&self) -> bool {
        matches!(self.nodes[..], [0 | 4..])
    }
}

impl<'a> Value<'a> {
    /// A number, or arithmetic in reverse Polish notation such as `8 1000 /`.
    pub(super) fn number(self) -> Reading<f64> {
        let number = self.0.parse().ok().or_else(|| calculate(self.0));
        number.filter(|number| number.is_finite()).ok_or_else(|| "but must be a number".into())
    }

    pub(super) fn positive(self) -> Reading<f64> {
        Some(self.number()?).filter(|&n| n > 0.0).ok_or_else(|| "but must be above 0".into())
    }

    /// A whole number from 1 to `most`.
    pub(super) fn count(self, most: usize) -> Reading<usize> {
        let count = self.number().ok().map(f64::round).filter(|n| (1.0..=most as f64).contains(n));
        count.map(|n| n as usize).ok_or_else(|| format!("but must be from 1 to {most}"))
    }

    pub(super) fn initial(self) -> Option<char> {
        self.0.chars().next().map(|letter| letter.to_ascii_lowercase())
    }

    pub(super) fn flag(self) -> Reading<bool> {
        match self.initial() {
            Some('y' | 't') => Ok(true),
            Some('n' | 'f' | '0') => Ok(false),
            _ => Err("but must be yes or no".into()),
        }
    }

    pub(super) fn items(self) -> impl Iterator<Item = Value<'a>> {
        Tokens::new(self.0).map(|item| item.value).filter(|item| !item.0.is_empty())
    }

    pub(super) fn numbers(self) -> Reading<Vec<f64>> {
        let numbers = self.items().map(Value::number).collect::<Reading<_>>();
        numbers.map_err(|_| "but must be a list of numbers".into())
    }

    pub(super) fn complex(self) -> Reading<Complex64> {
        match self.numbers()?[..] {
            [re, im] => Ok(Complex64::new(re, im)),
            _ => Err("but must be two numbers, such as [0.1, 0.4]".into()),
        }
    }

    /// The kilometres in this unit of length, or `None` for `none`.
    pub(super) fn unit_km(self) -> Reading<Option<f64>> {
        let start: String = self.0.chars().take(2).flat_map(char::to_lowercase).collect();
        Ok(Some(match start.as_str() {
            "no" => return Ok(None),
            "mi" => 1.609344,
            "kf" => 0.3048,
            "km" => 1.0,
            "m" | "me" => 1e-3,
            "ft" => 0.3048e-3,
            "in" => 0.0254e-3,
            "cm" => 1e-5,
            "mm" => 1e-6,
            _ => return Err("but must be one of mi, kft, km, m, ft, in, cm, mm and none".into()),
        }))
    }

    pub(super) fn is_delta(self) -> bool {
        self.initial() == Some('d') || self.0.eq_ignore_ascii_case("ll")
    }

    /// Whether this `linetype` is one of `ug`, `ug_ts` and `ug_cn`.
    pub(super) fn is_underground(self) -> bool {
        self.initial() == Some('u')
    }

    pub(super) fn terminal(self) -> Reading<Terminal> {
        let mut parts = self.0.split('.').map(str::trim);
        let bus = parts.next().filter(|bus| !bus.is_empty());
        let nodes = parts.filter(|node| !node.is_empty()).map(str::parse).collect();
        match (bus, nodes) {
            (Some(bus), Ok(nodes)) => Ok(Terminal { bus: bus.to_owned(), nodes }),
            _ => Err("but must be a bus with its nodes, such as 650 or 650.1.2".into()),
        }
    }
}

/// Angles are in degrees, as in the engine.
fn calculate(text: &str) -> Option<f64> {
    let mut stack: Vec<f64> = Vec::new();
    for word in text.split([' ', '\t', ',']).filter(|word| !word.is_empty()) {
        let word = word.to_ascii_lowercase();
        if let Some(number) = word.parse().ok().or((word == "pi").then_some(PI)) {
            stack.push(number);
            continue;
        }
        let x = stack.pop()?;
        let result = match word.as_str() {
            "+" => stack.pop()? + x,
            "-" => stack.pop()? - x,
            "*" => stack.pop()? * x,
            "/" => stack.pop()? / x,
            "^" => stack.pop()?.powf(x),
            "atan2" => stack.pop()?.atan2(x).to_degrees(),
            "swap" => std::mem::replace(stack.last_mut()?, x),
            "sqr" => x * x,
            "sqrt" => x.sqrt(),
            "inv" => x.recip(),
            "ln" => x.ln(),
            "log10" => x.log10(),
            "exp" => x.exp(),
            "sin" => x.to_radians().sin(),
            "cos" => x.to_radians().cos(),
            "tan" => x.to_radians().tan(),
            "asin" => x.asin().to_degrees(),
            "acos" => x.acos().to_degrees(),
            "atan" => x.atan().to_degrees(),
            _ => return None,
        };
        stack.push(result);
    }
    stack.pop()
}
