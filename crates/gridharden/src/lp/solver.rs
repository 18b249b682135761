//! A program loaded into HiGHS. It keeps its basis, so a solve after a small change is quick.

use std::ffi::{c_char, c_int, c_void};

use highs::{HighsModelStatus, HighsOptionValue, Model, RowProblem};
use highs_sys as sys;

use super::{Column, Constraint, Program, Row, Variable};
use crate::error::{Error, Result};
use crate::stop::{Halt, Stop, Stoppable};

/// An optimal solution. Each vector is by column or by row index.
pub(crate) struct Point {
    pub values: Vec<f64>,
    pub reduced_costs: Vec<f64>,
    pub activities: Vec<f64>,
    pub prices: Vec<f64>,
}

pub(crate) struct Solver {
    pub(super) model: Model,
    /// By column, as the program has them. HiGHS has them times `scale`.
    pub(super) costs: Vec<f64>,
    scale: f64,
    /// Whether the scale is to be chosen anew before the next solve.
    pub(super) needs_scaling: bool,
}

impl Solver {
    pub(crate) fn new(program: &Program) -> Result<Self> {
        let model = Model::try_new(RowProblem::new());
        let model = model.map_err(|status| failure("start", status))?;
        let mut solver = Self { model, costs: Vec::new(), scale: 1.0, needs_scaling: true };
        // HiGHS fixes its thread count at a thread's first solve and refuses any other afterwards.
        solver.set_option("threads", 1)?;
        // By default it drops coefficients under 1e-9, such as the voltage drop of a short line.
        solver.set_option("small_matrix_value", 1e-12)?;
        solver.add_columns(&program.columns)?;
        solver.add_rows(&program.rows)?;
        Ok(solver)
    }

    pub(super) fn set_option(&mut self, name: &str, value: impl HighsOptionValue) -> Result<()> {
        self.model.try_set_option(name, value).map_err(|error| failure(name, error))
    }

    /// For a program that is solved again and again after small changes.
    pub(crate) fn for_many_solves(program: &Program) -> Result<Self> {
        let mut solver = Self::new(program)?;
        solver.needs_scaling = false;
        solver.set_option("presolve", "off")?;
        solver.set_option("simplex_scale_strategy", 0)?;
        // Devex pricing. The default computes its weights anew whenever rows are added.
        solver.set_option("simplex_dual_edge_weight_strategy", 1)?;
        Ok(solver)
    }

    /// `rows` are in ascending order. Those after them move up.
    pub(crate) fn delete_rows(&mut self, rows: &[Row]) -> Result<()> {
        let rows: Vec<c_int> = rows.iter().map(|row| row.index() as c_int).collect();
        // SAFETY: the array has the length that is passed with it. HiGHS checks the indices.
        checked("delete rows", unsafe {
            sys::Highs_deleteRowsBySet(self.model.as_mut_ptr(), rows.len() as c_int, rows.as_ptr())
        })
    }

    pub(crate) fn add_columns(&mut self, columns: &[Variable]) -> Result<()> {
        let field = |get: fn(&Variable) -> f64| columns.iter().map(get).collect::<Vec<_>>();
        let (lower, upper) = (field(|c| c.lower), field(|c| c.upper));
        let cost: Vec<_> = columns.iter().map(|column| column.cost * self.scale).collect();
        self.costs.extend(columns.iter().map(|column| column.cost));
        // SAFETY: the three arrays have one entry for each column, and there are no nonzeros.
        checked("add columns", unsafe {
            sys::Highs_addCols(
                self.model.as_mut_ptr(),
                columns.len() as c_int,
                cost.as_ptr(),
                lower.as_ptr(),
                upper.as_ptr(),
                0,
                std::ptr::null(),
                std::ptr::null(),
                std::ptr::null(),
            )
        })
    }

    pub(crate) fn add_rows(&mut self, rows: &[Constraint]) -> Result<()> {
        let (lower, upper): (Vec<_>, Vec<_>) = rows.iter().map(|r| (r.lower, r.upper)).unzip();
        let (mut starts, mut columns, mut values) = (Vec::new(), Vec::new(), Vec::new());
        for row in rows {
            starts.push(columns.len() as c_int);
            columns.extend(row.terms.iter().map(|term| term.0.index() as c_int));
            values.extend(row.terms.iter().map(|term| term.1));
        }
        // SAFETY: each array has the length that is passed with it. HiGHS checks the indices.
        checked("add rows", unsafe {
            sys::Highs_addRows(
                self.model.as_mut_ptr(),
                rows.len() as c_int,
                lower.as_ptr(),
                upper.as_ptr(),
                values.len() as c_int,
                starts.as_ptr(),
                columns.as_ptr(),
                values.as_ptr(),
            )
        })
    }

    pub(crate) fn set_column_bounds(
        &mut self,
        column: Column,
        lower: f64,
        upper: f64,
    ) -> Result<()> {
        // SAFETY: the model is live. HiGHS checks the index.
        checked("bound a column", unsafe {
            sys::Highs_changeColBounds(
                self.model.as_mut_ptr(),
                column.index() as c_int,
                lower,
                upper,
            )
        })
    }

    pub(crate) fn set_row_bounds(&mut self, row: Row, lower: f64, upper: f64) -> Result<()> {
        // SAFETY: the model is live. HiGHS checks the index.
        checked("bound a row", unsafe {
            sys::Highs_changeRowBounds(self.model.as_mut_ptr(), row.index() as c_int, lower, upper)
        })
    }

    pub(crate) fn set_cost(&mut self, column: Column, cost: f64) -> Result<()> {
        self.costs[column.index()] = cost;
        self.needs_scaling = true;
        self.send_cost(column.index())
    }

    fn send_cost(&mut self, index: usize) -> Result<()> {
        let cost = self.costs[index] * self.scale;
        // SAFETY: the model is live. HiGHS checks the index.
        checked("set a cost", unsafe {
            sys::Highs_changeColCost(self.model.as_mut_ptr(), index as c_int, cost)
        })
    }

    /// Gives HiGHS every cost times `scale`. What is read back is in the program's own unit.
    pub(super) fn scale_costs(&mut self, scale: f64) -> Result<()> {
        if std::mem::replace(&mut self.scale, scale) == scale {
            return Ok(());
        }
        (0..self.costs.len()).try_for_each(|index| self.send_cost(index))
    }

    /// Forgets the basis.
    pub(super) fn restart(&mut self) -> Result<()> {
        // SAFETY: the model is live.
        checked("restart", unsafe { sys::Highs_clearSolver(self.model.as_mut_ptr()) })
    }

    pub(super) fn run(&mut self, stop: &Stop) -> Stoppable<HighsModelStatus> {
        stop.check()?;
        let highs = self.model.as_mut_ptr();
        let data = std::ptr::from_ref(stop).cast_mut().cast();
        // SAFETY: HiGHS calls back only inside `Highs_run`, which `stop` outlives, and each run
        // sets the pointer anew. A failed run shows in the model status.
        let status = unsafe {
            checked("set a callback", sys::Highs_setCallback(highs, Some(interrupt_if_due), data))?;
            let simplex = sys::kHighsCallbackSimplexInterrupt;
            checked("start a callback", sys::Highs_startCallback(highs, simplex))?;
            sys::Highs_run(highs);
            sys::Highs_getModelStatus(highs)
        };
        if status == sys::kHighsModelStatusInterrupt {
            return Err(Halt::Stopped);
        }
        Ok(HighsModelStatus::try_from(status).map_err(|error| failure("solve", error))?)
    }

    /// The solution of the last solve, which was optimal.
    pub(crate) fn point(&self) -> Result<Point> {
        let (columns, rows) = (self.model.num_cols(), self.model.num_rows());
        let mut point = Point {
            values: vec![0.0; columns],
            reduced_costs: vec![0.0; columns],
            activities: vec![0.0; rows],
            prices: vec![0.0; rows],
        };
        // SAFETY: each array has one entry for each column or row of the model.
        checked("read the solution", unsafe {
            sys::Highs_getSolution(
                self.model.as_ptr(),
                point.values.as_mut_ptr(),
                point.reduced_costs.as_mut_ptr(),
                point.activities.as_mut_ptr(),
                point.prices.as_mut_ptr(),
            )
        })?;
        point.reduced_costs.iter_mut().chain(&mut point.prices).for_each(|v| *v /= self.scale);
        Ok(point)
    }

    /// Allows only solutions that are as good as `point`, so that a new objective breaks ties.
    ///
    /// By complementary slackness those are the ones that leave every priced bound tight.
    pub(crate) fn keep_optimal(&mut self, point: &Point) -> Result<()> {
        let priced = 1e-9 / self.scale;
        for (index, (&value, cost)) in point.values.iter().zip(&point.reduced_costs).enumerate() {
            if cost.abs() > priced {
                self.set_column_bounds(Column::new(index), value, value)?;
            }
        }
        for (index, (&value, price)) in point.activities.iter().zip(&point.prices).enumerate() {
            if price.abs() > priced {
                self.set_row_bounds(Row::new(index), value, value)?;
            }
        }
        Ok(())
    }
}

/// # Safety
/// `stop` points to a live [`Stop`], and `reply` is null or HiGHS's own.
unsafe extern "C" fn interrupt_if_due(
    _kind: c_int,
    _message: *const c_char,
    _state: *const sys::HighsCallbackDataOut,
    reply: *mut sys::HighsCallbackDataIn,
    stop: *mut c_void,
) {
    // SAFETY: the caller's promise.
    if let (Some(reply), Some(stop)) = unsafe { (reply.as_mut(), stop.cast::<Stop>().as_ref()) } {
        reply.user_interrupt = c_int::from(stop.is_due());
    }
}

/// A warning, such as for a dropped tiny coefficient, is no failure.
pub(super) fn checked(action: &str, status: c_int) -> Result<()> {
    if status == sys::kHighsStatusError { Err(failure(action, "an error")) } else { Ok(()) }
}

pub(super) fn failure(action: &str, answer: impl std::fmt::Debug) -> Error {
    Error::Solver(format!(
        "HiGHS answered {answer:?} when asked to {action}; look for values of extreme size in the study"
    ))
}
