//! Evaluates the right side of an assignment, and the index on its left.

use std::collections::HashMap;

use super::functions::call;
use super::matrix::{Matrix, Outcome};
use super::token::{Fault, Token};
use crate::io::limits::{CELLS, COMPUTED_NUMBERS, NESTING};
use crate::wording::quoted;

/// Each variable's value, or why it has none.
pub(super) type Variables = HashMap<String, Result<Matrix, String>>;

/// From the loosest to the tightest.
const LEVELS: [&[&str]; 6] = [
    &["|", "||"],
    &["&", "&&"],
    &["==", "~=", "<", ">", "<=", ">="],
    &[":"],
    &["+", "-"],
    &["*", "/", ".*", "./"],
];

/// How far an index may point.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Reach {
    Within,
    /// An assignment makes the matrix larger.
    Beyond,
}

pub(super) struct Parser<'a> {
    tokens: &'a [(Token<'a>, usize)],
    variables: &'a Variables,
    /// The numbers that the file has computed so far.
    work: &'a mut usize,
    line: usize,
    depth: usize,
    /// What `end` stands for.
    end: Option<usize>,
}

impl<'a> Parser<'a> {
    /// Reads all of `tokens`, which start at `line`, with `read`.
    pub(super) fn whole<T>(
        (tokens, line): (&'a [(Token<'a>, usize)], usize),
        variables: &'a Variables,
        work: &'a mut usize,
        read: impl FnOnce(&mut Self) -> Outcome<T>,
    ) -> Result<T, Fault> {
        let mut parser = Self { tokens, variables, work, line, depth: 0, end: None };
        let value = read(&mut parser).and_then(|value| match parser.advance() {
            None => Ok(value),
            token => Err(unexpected(token)),
        });
        value.map_err(|why| Fault(parser.line, why))
    }

    fn advance(&mut self) -> Option<Token<'a>> {
        let (&(token, line), rest) = self.tokens.split_first()?;
        (self.tokens, self.line) = (rest, line);
        Some(token)
    }

    fn sign(&mut self, signs: &[&str]) -> Option<&'a str> {
        match self.tokens.first()?.0 {
            Token::Sign(sign) if signs.contains(&sign) => self.advance().map(|_| sign),
            _ => None,
        }
    }

    fn expect(&mut self, sign: &str) -> Outcome<()> {
        self.sign(&[sign]).map(drop).ok_or_else(|| unexpected(self.advance()))
    }

    fn charged(&mut self, matrix: Matrix) -> Outcome<Matrix> {
        *self.work += matrix.cells.len().max(matrix.rows);
        within_limit(*self.work).map(|()| matrix)
    }

    pub(super) fn expression(&mut self) -> Outcome<Matrix> {
        self.depth += 1;
        if self.depth > NESTING {
            return Err(format!("brackets are nested deeper than the limit of {NESTING}"));
        }
        let value = self.level(0);
        self.depth -= 1;
        value
    }

    fn level(&mut self, level: usize) -> Outcome<Matrix> {
        let Some(signs) = LEVELS.get(level) else { return self.signed(Self::power) };
        let mut left = self.level(level + 1)?;
        while let Some(sign) = self.sign(signs) {
            let right = self.level(level + 1)?;
            let result = match sign {
                ":" if self.sign(signs).is_some() => range(&left, &right, &self.level(level + 1)?),
                ":" => range(&left, &Matrix::scalar(1.0), &right),
                _ => left.combine(sign, &right),
            };
            left = self.charged(result?)?;
        }
        Ok(left)
    }

    fn signed(&mut self, operand: fn(&mut Self) -> Outcome<Matrix>) -> Outcome<Matrix> {
        let signs: Vec<_> = std::iter::from_fn(|| self.sign(&["+", "-", "~"])).collect();
        let mut value = operand(self)?;
        for sign in signs.into_iter().rev() {
            let result = Matrix::scalar(0.0).combine(if sign == "~" { "==" } else { sign }, &value);
            value = self.charged(result?)?;
        }
        Ok(value)
    }

    fn power(&mut self) -> Outcome<Matrix> {
        let mut value = self.operand()?;
        while let Some(sign) = self.sign(&["^", ".^", "'", ".'"]) {
            let result = match sign.ends_with('^') {
                true => value.combine(sign, &self.signed(Self::operand)?),
                false => value.transposed(),
            };
            value = self.charged(result?)?;
        }
        Ok(value)
    }

    fn operand(&mut self) -> Outcome<Matrix> {
        let value = match self.advance() {
            Some(Token::Number(number)) => return Ok(Matrix::scalar(number)),
            Some(Token::Sign("(")) => self.expression().and_then(|v| self.expect(")").map(|()| v)),
            Some(Token::Sign("[")) => self.literal(),
            Some(Token::Name(name)) => self.named(name),
            token => Err(unexpected(token)),
        };
        self.charged(value?)
    }

    fn literal(&mut self) -> Outcome<Matrix> {
        let (mut matrix, mut parts) = (Matrix::default(), Vec::new());
        loop {
            match self.sign(&[",", ";", "]"]) {
                None => parts.push(self.expression()?),
                Some(",") => {}
                Some(sign) => {
                    let mut row = Matrix::beside(std::mem::take(&mut parts))?;
                    row.lines = vec![self.line; row.rows];
                    matrix.stack(row)?;
                    if sign == "]" {
                        return Ok(matrix);
                    }
                }
            }
        }
    }

    fn named(&mut self, name: &str) -> Outcome<Matrix> {
        let has_brackets = matches!(self.tokens.first(), Some((Token::Sign("("), _)));
        match self.variables.get(name) {
            Some(Ok(matrix)) if has_brackets => {
                return matrix.part(&self.index(matrix, Reach::Within)?);
            }
            Some(Ok(matrix)) => return Ok(matrix.clone()),
            Some(Err(why)) => return Err(why.clone()),
            None => {}
        }
        let constant = match name {
            "pi" => Some(std::f64::consts::PI),
            "Inf" | "inf" => Some(f64::INFINITY),
            "NaN" | "nan" => Some(f64::NAN),
            "true" | "false" => Some(f64::from(name == "true")),
            "end" => self.end.map(|end| end as f64),
            _ => None,
        };
        let unknown = || format!("{} is no variable or function that is known here", quoted(name));
        if let Some(constant) = constant {
            return Ok(Matrix::scalar(constant));
        }
        self.sign(&["("]).ok_or_else(unknown)?;
        let mut arguments = vec![self.expression()?];
        while self.sign(&[","]).is_some() {
            arguments.push(self.expression()?);
        }
        self.expect(")")?;
        call(name, arguments).ok_or_else(unknown)?
    }

    /// The rows and columns of `matrix` that an index in brackets picks.
    pub(super) fn index(&mut self, matrix: &Matrix, reach: Reach) -> Outcome<[Vec<usize>; 2]> {
        self.expect("(")?;
        let has_two = {
            let mut depth = 0;
            let stop = self.tokens.iter().find(|(token, _)| {
                depth += i32::from(matches!(token, Token::Sign("(" | "[")));
                depth -= i32::from(matches!(token, Token::Sign(")" | "]")));
                depth < 0 || depth == 0 && *token == Token::Sign(",")
            });
            matches!(stop, Some((Token::Sign(","), _)))
        };
        let index = match (has_two, matrix.rows, matrix.columns) {
            (true, rows, columns) => {
                let rows = self.positions(rows, reach)?;
                self.expect(",")?;
                [rows, self.positions(columns, reach)?]
            }
            (false, 1, 1) | (false, 0, 0) if reach == Reach::Beyond => {
                [vec![0], self.positions(matrix.columns, reach)?]
            }
            (false, rows, 1) => [self.positions(rows, reach)?, vec![0]],
            (false, 1, columns) => [vec![0], self.positions(columns, reach)?],
            _ => return Err("a matrix needs both a row and a column".into()),
        };
        self.expect(")").map(|()| index)
    }

    fn positions(&mut self, size: usize, reach: Reach) -> Outcome<Vec<usize>> {
        if self.sign(&[":"]).is_some() {
            *self.work += size;
            return Ok((0..size).collect());
        }
        let outer = self.end.replace(size);
        let index = self.expression();
        self.end = outer;
        index?.positions(if reach == Reach::Beyond { CELLS } else { size })
    }
}

pub(super) fn within_limit(work: usize) -> Outcome<()> {
    match work {
        ..=COMPUTED_NUMBERS => Ok(()),
        _ => Err(format!("the file computes more than the limit of {COMPUTED_NUMBERS} numbers")),
    }
}

fn range(first: &Matrix, step: &Matrix, last: &Matrix) -> Outcome<Matrix> {
    let (first, step) = (first.as_scalar()?, step.as_scalar()?);
    let count = ((last.as_scalar()? - first) / step + 1e-10).floor() + 1.0;
    Matrix::from_fn(1, count as usize, |_, at| first + step * at as f64)
}

fn unexpected(token: Option<Token>) -> String {
    match token {
        Some(Token::Sign(text) | Token::Name(text)) => format!("{} is out of place", quoted(text)),
        Some(Token::Number(number)) => format!("{number} is out of place"),
        Some(Token::Text) => "it holds text, not numbers".into(),
        None => "it ends too early; the file may be cut off".into(),
    }
}
