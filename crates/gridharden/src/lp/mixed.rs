//! Programs with binary columns, solved by branch and bound.

use std::cell::Cell;
use std::ffi::{c_char, c_int, c_void};
use std::time::Instant;

use highs::HighsModelStatus;
use highs_sys as sys;

use super::solver::{checked, failure};
use super::{Column, Constraint, Program, Solver};
use crate::error::Result;
use crate::stop::Stop;

/// With few binaries, a large relaxation and a good start, these cost more time than they save.
const EXTRAS: [&str; 7] = [
    "mip_allow_cut_separation_at_nodes",
    "mip_allow_restart",
    "mip_detect_symmetry",
    "mip_heuristic_run_feasibility_jump",
    "mip_heuristic_run_rens",
    "mip_heuristic_run_rins",
    "mip_heuristic_run_root_reduced_cost",
];

/// What a search ended with, whether it finished or was stopped.
pub(crate) struct Outcome {
    /// The best solution found, by column index.
    pub values: Option<Vec<f64>>,
    /// No solution costs less. Infinite if there is none.
    pub bound: f64,
    pub finished: bool,
}

/// What HiGHS's callback reads and writes.
struct Watch<'a> {
    stop: &'a Stop,
    bound: Cell<f64>,
}

impl Program {
    /// Minimises to within the relative `gap`, from the solution whose binaries are `start`.
    pub(crate) fn minimise(
        &self,
        start: &[bool],
        gap: f64,
        presolve: bool,
        stop: &Stop,
    ) -> Result<Outcome> {
        if presolve {
            let first = Solver::for_search(self, start, gap).and_then(|s| s.search(self, stop));
            if first.as_ref().is_ok_and(|outcome| self.bears_out(outcome, gap)) {
                return first;
            }
        }
        let mut solver = Solver::for_search(self, start, gap)?;
        solver.set_option("presolve", "off")?;
        solver.search(self, stop)
    }

    /// HiGHS's presolve has been seen to call feasible programs infeasible, and to end with a
    /// solution that is not the one that it proved.
    fn bears_out(&self, outcome: &Outcome, gap: f64) -> bool {
        const SLACK: f64 = 1e-5;
        let Some(values) = outcome.values.as_ref().filter(|_| outcome.finished) else {
            return outcome.bound < f64::INFINITY;
        };
        let holds = |row: &Constraint| {
            let terms = row.terms.iter().map(|&(column, factor)| factor * values[column.index()]);
            let slack = SLACK * terms.clone().map(f64::abs).fold(1.0, f64::max);
            (row.lower - slack..=row.upper + slack).contains(&terms.sum::<f64>())
        };
        let cost: f64 = self.columns.iter().zip(values).map(|(own, value)| own.cost * value).sum();
        (cost - outcome.bound).abs() <= (gap + SLACK) * cost.abs() + SLACK
            && self.rows.iter().all(holds)
    }
}

impl Solver {
    fn for_search(program: &Program, start: &[bool], gap: f64) -> Result<Self> {
        assert_eq!(start.len(), program.binaries.len(), "a start sets every binary");
        let mut solver = Self::new(program)?;
        solver.set_option("mip_rel_gap", gap)?;
        solver.set_option("mip_abs_gap", 0.0)?;
        for extra in EXTRAS {
            solver.set_option(extra, false)?;
        }
        solver.set_option("mip_heuristic_effort", 0.0)?;
        // No strong branching.
        solver.set_option("mip_pscost_minreliable", 0)?;
        if start.is_empty() {
            return Ok(solver);
        }
        let index = |column: &Column| column.index() as c_int;
        let columns: Vec<_> = program.binaries.iter().map(index).collect();
        let kinds = vec![sys::kHighsVarTypeInteger; columns.len()];
        let values: Vec<f64> = start.iter().map(|&set| f64::from(u8::from(set))).collect();
        let (highs, count) = (solver.model.as_mut_ptr(), columns.len() as c_int);
        // SAFETY: each array has `count` entries. HiGHS checks the indices.
        unsafe {
            let (columns, kinds) = (columns.as_ptr(), kinds.as_ptr());
            let marked = sys::Highs_changeColsIntegralityBySet(highs, count, columns, kinds);
            checked("mark binaries", marked)?;
            let started = sys::Highs_setSparseSolution(highs, count, columns, values.as_ptr());
            checked("take a start", started)?;
        }
        Ok(solver)
    }

    fn search(mut self, program: &Program, stop: &Stop) -> Result<Outcome> {
        if stop.is_due() {
            return Ok(Outcome { values: None, bound: f64::NEG_INFINITY, finished: false });
        }
        // The callback is not called inside a relaxation, which may be long. This limit is.
        if let Some(deadline) = stop.deadline {
            let left = deadline.saturating_duration_since(Instant::now());
            self.set_option("time_limit", left.as_secs_f64() + 0.01)?;
        }
        let watch = Watch { stop, bound: Cell::new(f64::NEG_INFINITY) };
        let (highs, data) = (self.model.as_mut_ptr(), std::ptr::from_ref(&watch).cast_mut().cast());
        let (mut bound, mut solution) = (0.0, 0);
        // SAFETY: HiGHS calls back only inside `Highs_run`, which `watch` outlives. A failed run
        // shows in the model status.
        let status = unsafe {
            checked("set a callback", sys::Highs_setCallback(highs, Some(look_in), data))?;
            for kind in [sys::kHighsCallbackSimplexInterrupt, sys::kHighsCallbackMipInterrupt] {
                checked("start a callback", sys::Highs_startCallback(highs, kind))?;
            }
            sys::Highs_run(highs);
            let is_linear = program.binaries.is_empty();
            let key = if is_linear { c"objective_function_value" } else { c"mip_dual_bound" };
            checked(
                "give a bound",
                sys::Highs_getDoubleInfoValue(highs, key.as_ptr(), &mut bound),
            )?;
            let key = c"primal_solution_status".as_ptr();
            checked("give a status", sys::Highs_getIntInfoValue(highs, key, &mut solution))?;
            sys::Highs_getModelStatus(highs)
        };
        let feasible = solution == sys::kHighsSolutionStatusFeasible;
        let values = feasible.then(|| self.point()).transpose()?.map(|point| point.values);
        if status == sys::kHighsModelStatusInterrupt || status == sys::kHighsModelStatusTimeLimit {
            return Ok(Outcome { values, bound: watch.bound.get(), finished: false });
        }
        match HighsModelStatus::try_from(status).map_err(|error| failure("solve", error))? {
            HighsModelStatus::Optimal if feasible => Ok(Outcome { values, bound, finished: true }),
            HighsModelStatus::Infeasible => {
                Ok(Outcome { values: None, bound: f64::INFINITY, finished: true })
            }
            other => Err(failure("solve", other)),
        }
    }
}

/// Notes the bound of the search, and ends it if it is due to stop.
///
/// # Safety
/// `watch` points to a live [`Watch`], and `state` and `reply` are null or HiGHS's own.
unsafe extern "C" fn look_in(
    kind: c_int,
    _message: *const c_char,
    state: *const sys::HighsCallbackDataOut,
    reply: *mut sys::HighsCallbackDataIn,
    watch: *mut c_void,
) {
    // SAFETY: the caller's promise.
    let pointers = unsafe { (state.as_ref(), reply.as_mut(), watch.cast::<Watch>().as_ref()) };
    if let (Some(state), Some(reply), Some(watch)) = pointers {
        if kind == sys::kHighsCallbackMipInterrupt && state.mip_dual_bound.is_finite() {
            watch.bound.set(state.mip_dual_bound);
        }
        reply.user_interrupt = c_int::from(watch.stop.is_due());
    }
}
