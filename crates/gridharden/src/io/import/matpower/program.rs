//! Runs a case file's statements in order.
//!
//! An assignment that cannot be evaluated leaves its variable without a value. That is an error
//! only for the network's own matrices, so names, costs and the like may be written in any way.

use std::sync::Arc;

use super::expression::{Parser, Reach, Variables, within_limit};
use super::matrix::Matrix;
use super::token::{Fault, Statements, Token};
use crate::error::{Place, Position, Result};
use crate::wording::quoted;

const NETWORK_FIELDS: [&str; 4] = ["baseMVA", "bus", "gen", "branch"];
/// Calls that change no variable.
const HARMLESS: [&str; 9] =
    ["disp", "display", "fprintf", "warning", "format", "clc", "clear", "close", "assert"];

/// What each of MATPOWER's index functions returns, in order: names, and the column of each.
const INDICES: [(&str, &str, &[u8]); 4] = [
    (
        "idx_bus",
        "PQ PV REF NONE BUS_I BUS_TYPE PD QD GS BS BUS_AREA VM VA BASE_KV ZONE VMAX VMIN LAM_P \
         LAM_Q MU_VMAX MU_VMIN",
        &[1, 2, 3, 4, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17],
    ),
    (
        "idx_brch",
        "F_BUS T_BUS BR_R BR_X BR_B RATE_A RATE_B RATE_C TAP SHIFT BR_STATUS PF QF PT QT MU_SF \
         MU_ST ANGMIN ANGMAX MU_ANGMIN MU_ANGMAX",
        &[1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 14, 15, 16, 17, 18, 19, 12, 13, 20, 21],
    ),
    (
        "idx_gen",
        "GEN_BUS PG QG QMAX QMIN VG MBASE GEN_STATUS PMAX PMIN MU_PMAX MU_PMIN MU_QMAX MU_QMIN \
         PC1 PC2 QC1MIN QC1MAX QC2MIN QC2MAX RAMP_AGC RAMP_10 RAMP_30 RAMP_Q APF",
        &[
            1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 22, 23, 24, 25, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20,
            21,
        ],
    ),
    ("idx_cost", "PW_LINEAR POLYNOMIAL MODEL STARTUP SHUTDOWN NCOST COST", &[1, 2, 1, 2, 3, 4, 5]),
];

/// Whether the statements of a block run.
#[derive(Clone, Copy, PartialEq)]
enum Block {
    Runs,
    /// A later `else` may.
    Waits,
    Skipped,
    /// A loop, or a condition that cannot be evaluated.
    Unknown,
}

/// The variables that a case file leaves.
pub(super) struct Program {
    pub name: Option<String>,
    pub file: Arc<str>,
    pub last_line: usize,
    /// `mpc.`, or nothing in a file of version 1, which returns each matrix by itself.
    pub prefix: String,
    variables: Variables,
    blocks: Vec<Block>,
    work: usize,
}

type Tokens<'a> = &'a [(Token<'a>, usize)];

pub(super) fn run(text: &str, file: &str) -> Result<Program> {
    let mut program = Program {
        name: None,
        file: file.into(),
        last_line: text.lines().count().max(1),
        prefix: "mpc.".into(),
        variables: Variables::new(),
        blocks: Vec::new(),
        work: 0,
    };
    let mut statements = Statements::new(text);
    let mut run = || {
        while let Some(statement) = statements.next()? {
            if !program.statement(&statement)? {
                break;
            }
            within_limit(program.work).map_err(|why| Fault(statement[0].1, why))?;
        }
        Ok(())
    };
    run().map_err(|Fault(line, why)| program.place(line).error(why))?;
    Ok(program)
}

impl Program {
    pub(super) fn place(&self, line: usize) -> Place {
        Place { file: self.file.clone(), position: Position::Line(line) }
    }

    pub(super) fn field(&self, name: &str) -> Option<&Matrix> {
        self.variables.get(&format!("{}{name}", self.prefix))?.as_ref().ok()
    }

    /// Tells whether to go on.
    fn statement(&mut self, tokens: Tokens) -> Result<bool, Fault> {
        let (first, line) = tokens[0];
        let state = self.blocks.last().copied().unwrap_or(Block::Runs);
        let equals = tokens.iter().position(|(token, _)| *token == Token::Sign("="));
        match (first, equals) {
            (Token::Name("function"), _) if self.name.is_some() => return Ok(false),
            (Token::Name("function"), _) => self.header(&tokens[1..]),
            (Token::Name(word @ ("if" | "for" | "parfor" | "while" | "switch" | "try")), _) => {
                let block = match state {
                    Block::Waits | Block::Skipped => Block::Skipped,
                    Block::Runs if word == "if" => self.condition(tokens),
                    _ => Block::Unknown,
                };
                self.blocks.push(block);
            }
            (Token::Name(word @ ("else" | "elseif")), _) => {
                let block = match state {
                    Block::Waits if word == "else" => Block::Runs,
                    Block::Waits => self.condition(tokens),
                    Block::Runs => Block::Skipped,
                    other => other,
                };
                self.blocks.pop();
                self.blocks.push(block);
                if word == "else" && tokens.len() > 1 && tokens[1].0 != first {
                    return self.statement(&tokens[1..]);
                }
            }
            (Token::Name("end" | "endif" | "endfor" | "endwhile" | "endfunction"), _) => {
                return Ok(self.blocks.pop().is_some());
            }
            _ if matches!(state, Block::Waits | Block::Skipped) => {}
            (Token::Name("return"), _) if state == Block::Runs => return Ok(false),
            (Token::Name("case" | "otherwise" | "catch" | "break" | "continue"), _) => {}
            (_, Some(equals)) => self.assign(&tokens[..equals], &tokens[equals + 1..], line)?,
            (Token::Name("define_constants"), _) => {
                for (_, names, columns) in INDICES {
                    names.split(' ').zip(columns).for_each(|(name, &at)| self.define(name, at));
                }
            }
            (Token::Name(name), _) if HARMLESS.contains(&name) => {}
            _ => return Err(refusal(Fault(line, "it is no assignment".into()), "the network")),
        }
        Ok(true)
    }

    /// `mpc = case33bw`, or `[baseMVA, bus, gen, branch] = case9`.
    fn header(&mut self, tokens: Tokens) {
        let mut after = tokens.iter().skip_while(|(token, _)| *token != Token::Sign("="));
        self.name = Some(after.find_map(name_of).unwrap_or_default().to_owned());
        let outputs = tokens.iter().take_while(|(token, _)| *token != Token::Sign("="));
        match outputs.filter_map(name_of).collect::<Vec<_>>()[..] {
            [output] if tokens.len() > 1 => self.prefix = format!("{output}."),
            [_, _, ..] => self.prefix.clear(),
            _ => {}
        }
    }

    fn condition(&mut self, tokens: Tokens) -> Block {
        let condition = (&tokens[1..], tokens[0].1);
        match Parser::whole(condition, &self.variables, &mut self.work, Parser::expression) {
            Ok(value) if value.cells.is_empty() || value.cells.contains(&0.0) => Block::Waits,
            Ok(_) => Block::Runs,
            Err(_) => Block::Unknown,
        }
    }

    fn define(&mut self, name: &str, column: u8) {
        self.variables.insert(name.to_owned(), Ok(Matrix::scalar(column.into())));
    }

    fn assign(&mut self, left: Tokens, right: Tokens, line: usize) -> Result<(), Fault> {
        let outcome = match left {
            _ if self.blocks.last() == Some(&Block::Unknown) => {
                Err(Fault(line, "it is in a loop, or under a condition that is not known".into()))
            }
            [(Token::Name(name), _), index @ ..] => self.evaluate(name, index, (right, line)),
            _ => {
                match INDICES.iter().find(|index| right.first().and_then(name_of) == Some(index.0))
                {
                    Some((.., columns)) => {
                        let outputs = left.iter().skip(1).filter(|(t, _)| *t != Token::Sign(","));
                        for (output, &column) in outputs.zip(*columns) {
                            name_of(output).into_iter().for_each(|name| self.define(name, column));
                        }
                        Ok(())
                    }
                    None => Err(Fault(line, "it calls a function that is not known here".into())),
                }
            }
        };
        let Err(fault) = outcome else { return Ok(()) };
        let targets = if left.first().and_then(name_of).is_some() { &left[..1] } else { left };
        for name in targets.iter().filter_map(name_of) {
            let field = name.strip_prefix(&self.prefix);
            let is_case = self.prefix.strip_suffix('.') == Some(name);
            let starts_case =
                is_case && right.len() <= 3 && right.first().and_then(name_of) == Some("struct");
            if is_case && !starts_case || field.is_some_and(|field| NETWORK_FIELDS.contains(&field))
            {
                return Err(refusal(fault, &format!("`{name}`")));
            }
            let why = format!("{} could not be evaluated at line {}", quoted(name), fault.0);
            self.variables.insert(name.to_owned(), Err(why));
        }
        Ok(())
    }

    fn evaluate(&mut self, name: &str, index: Tokens, right: (Tokens, usize)) -> Result<(), Fault> {
        let (variables, line) = (&self.variables, right.1);
        let mut value = Parser::whole(right, variables, &mut self.work, Parser::expression)?;
        if index.is_empty() {
            value.lines.resize(value.rows, line);
            self.variables.insert(name.to_owned(), Ok(value));
            return Ok(());
        }
        let missing = || Fault(line, format!("{} has no value yet", quoted(name)));
        let Some(Ok(matrix)) = variables.get(name) else { return Err(missing()) };
        let deletes = matches!(right.0, [(Token::Sign("["), _), (Token::Sign("]"), _)]);
        let reach = if deletes { Reach::Within } else { Reach::Beyond };
        let mut index =
            Parser::whole((index, line), variables, &mut self.work, |p| p.index(matrix, reach))?;
        let Some(Ok(matrix)) = self.variables.get_mut(name) else { return Err(missing()) };
        let work = if deletes {
            matrix.delete(&index)
        } else {
            // The first row of an empty matrix decides how wide `:` is.
            if matrix.columns == 0 && index[1].is_empty() {
                index[1] = (0..value.columns).collect();
            }
            matrix.grow(&index, line).and_then(|grown| Ok(grown + matrix.assign(&index, &value)?))
        };
        self.work += work.map_err(|why| Fault(line, why))?;
        Ok(())
    }
}

fn name_of<'a>(&(token, _): &(Token<'a>, usize)) -> Option<&'a str> {
    if let Token::Name(name) = token { Some(name) } else { None }
}

fn refusal(Fault(line, why): Fault, target: &str) -> Fault {
    let way_out = "mend it, or have MATPOWER's savecase write the case as plain numbers";
    Fault(line, format!("this bears on {target} and cannot be evaluated: {why}; {way_out}"))
}
