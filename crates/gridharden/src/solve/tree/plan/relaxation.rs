//! The linear relaxation of the cheapest plan that meets every known cut.
//!
//! A choice has a column for the share of it that is bought. A *prefix*, the first choices of a
//! chain, has a column that is at most each of theirs. A damage is stopped only if its retreats lose
//! its slack, and no retreat needs to lose more. So its cut is
//!
//! ```text
//! Σ over steps of (the step's further loss / slack) · [all up to the step is bought] ≥ 1
//! ```
//!
//! The bracket is replaced by the column of one prefix on the way to the step, which is never
//! smaller. The prefix with the least share in the current solution makes the cut most violated.
//!
//! Bounds are computed here from the solver's prices, so they hold whatever its tolerances.

use rustc_hash::FxHashMap;

use super::choices::Choices;
use crate::lp::{Column, Constraint, Program, Row, Solver, Variable};
use crate::solve::tree::attack::{Cut, InChain, WHOLE};
use crate::stop::{Stop, Stoppable};

/// Costs are counted in budgets. A bound above this is above the budget, whatever the rounding.
pub(super) const BUDGET: f64 = 1.0 + 1e-9;
/// The column that can meet any cut, at a price far above the budget.
const ELASTIC: Column = Column::new(0);
const ELASTIC_COST: f64 = 1e3;
/// A cut that is violated by less is not worth a row.
const VIOLATION: f64 = 0.01;
/// A cut leaves the program for the pool after this many solves in which it had room to spare.
const IDLE_SOLVES: u32 = 12;
/// Cuts go to the pool and come back in batches of this size, since each change slows the solver.
const BATCH: usize = 20;
/// The solver would take a smaller coefficient for none. A larger one only weakens a cut.
const LEAST_COEFFICIENT: f64 = 1e-5;
/// Of two prefixes whose shares are this close, the later one is taken.
const EQUAL_SHARES: f64 = 1e-9;

pub(super) fn is_fractional(share: f64) -> bool {
    share > WHOLE && share < 1.0 - WHOLE
}

/// What a column stands for.
#[derive(Clone, Copy)]
pub(super) struct Meaning {
    /// The choice, or the last one of the prefix.
    pub choice: usize,
    /// The column that this one cannot exceed: the shorter prefix, or the choice that it needs.
    pub parent: Option<Column>,
    pub is_prefix: bool,
    cost: f64,
    bounds: (f64, f64),
}

/// `Σ terms ≥ 0` for a link between two columns, and `≥ 1` for a cut.
struct Inequality {
    terms: Vec<(Column, f64)>,
    is_cut: bool,
    idle: u32,
}

pub(super) struct Relaxed {
    /// No plan within the columns' bounds that meets the cuts costs less, in budgets.
    pub bound: f64,
    pub values: Vec<f64>,
    /// What moving each column by one adds to that bound at least.
    pub reduced_costs: Vec<f64>,
}

pub(super) struct Relaxation<'a> {
    choices: &'a Choices,
    money: f64,
    solver: Solver,
    pub meanings: Vec<Meaning>,
    columns: Vec<Option<Column>>,
    prefixes: FxHashMap<(Column, usize), Column>,
    rows: Vec<Inequality>,
    /// How many columns and rows the solver has been given.
    loaded: (usize, usize),
    /// The cuts that are kept out of the solver until they are violated again.
    pool: Vec<Inequality>,
}

impl<'a> Relaxation<'a> {
    pub(super) fn new(choices: &'a Choices, money: f64) -> Stoppable<Self> {
        let elastic = Meaning {
            choice: usize::MAX,
            parent: None,
            is_prefix: true,
            cost: ELASTIC_COST,
            bounds: (0.0, 1.0),
        };
        Ok(Self {
            choices,
            money,
            solver: Solver::for_many_solves(&Program::default())?,
            meanings: vec![elastic],
            columns: vec![None; choices.all.len()],
            prefixes: FxHashMap::default(),
            rows: Vec::new(),
            loaded: (0, 0),
            pool: Vec::new(),
        })
    }

    /// The share of each choice in `relaxed`.
    pub(super) fn shares(&self, relaxed: &Relaxed) -> Vec<f64> {
        let value = |column: Column| relaxed.values.get(column.index()).copied();
        self.columns.iter().map(|column| column.and_then(value).unwrap_or(0.0)).collect()
    }

    pub(super) fn column(&self, choice: usize) -> Option<Column> {
        self.columns[choice]
    }

    /// The columns of `relaxed` that are not fixed, without the elastic column.
    pub(super) fn free_columns(&self, relaxed: &Relaxed) -> impl Iterator<Item = Column> {
        let columns = (ELASTIC.index() + 1..relaxed.values.len()).map(Column::new);
        columns.filter(|column| self.meanings[column.index()].bounds == (0.0, 1.0))
    }

    /// Whether the links leave `column` no value but 1, since one that cannot exceed it is fixed there.
    pub(super) fn is_needed(&self, column: Column) -> bool {
        let mut is_needed = vec![false; self.meanings.len()];
        let mut waiting: Vec<_> = self.meanings.iter().filter(|m| m.bounds.0 > 0.0).collect();
        while let Some(meaning) = waiting.pop() {
            for greater in meaning.parent.into_iter().chain(self.columns[meaning.choice]) {
                if !std::mem::replace(&mut is_needed[greater.index()], true) {
                    waiting.push(&self.meanings[greater.index()]);
                }
            }
        }
        is_needed[column.index()]
    }

    /// The cost of a column's choice, in budgets.
    pub(super) fn cost(&self, column: Column) -> f64 {
        self.choices.all[self.meanings[column.index()].choice].cost / self.money
    }

    fn link(&mut self, lesser: Column, greater: Column) {
        let terms = vec![(greater, 1.0), (lesser, -1.0)];
        self.rows.push(Inequality { terms, is_cut: false, idle: 0 });
    }

    /// The column of a choice, made if need be, with those of all that it needs.
    fn choice_column(&mut self, choice: usize) -> Column {
        let (mut made, mut next) = (Vec::new(), Some(choice));
        while let Some(choice) = next.filter(|&choice| self.columns[choice].is_none()) {
            let cost = self.choices.all[choice].cost / self.money;
            let (cost, most) = if cost <= 1.0 { (cost, 1.0) } else { (0.0, 0.0) };
            self.columns[choice] = Some(Column::new(self.meanings.len()));
            let bounds = (0.0, most);
            self.meanings.push(Meaning { choice, parent: None, is_prefix: false, cost, bounds });
            made.push(choice);
            next = self.choices.all[choice].needs;
        }
        for choice in made {
            let needed = self.choices.all[choice].needs.and_then(|needed| self.columns[needed]);
            if let (Some(own), Some(needed)) = (self.columns[choice], needed) {
                self.meanings[own.index()].parent = Some(needed);
                self.link(own, needed);
            }
        }
        self.columns[choice].expect("it was just made")
    }

    fn prefix_column(&mut self, choices: &[usize]) -> Column {
        let first = self.choice_column(choices[0]);
        choices[1..].iter().fold(first, |shorter, &choice| {
            if let Some(&known) = self.prefixes.get(&(shorter, choice)) {
                return known;
            }
            let last = self.choice_column(choice);
            let (own, parent) = (Column::new(self.meanings.len()), Some(shorter));
            let bounds = (0.0, 1.0);
            self.meanings.push(Meaning { choice, parent, is_prefix: true, cost: 0.0, bounds });
            self.link(own, shorter);
            self.link(own, last);
            self.prefixes.insert((shorter, choice), own);
            own
        })
    }

    /// Adds `cut` if `shares` violate it, and says whether they do.
    pub(super) fn add_cut(&mut self, cut: &Cut, shares: &[f64]) -> bool {
        // Each term: choices that must all be had, their least share, and the part of the slack.
        let mut terms: Vec<(Vec<usize>, f64, f64)> = Vec::new();
        for retreat in &cut.retreats {
            let (mut prefix, mut prefix_share) = (Vec::new(), 1.0_f64);
            let (mut weakest, mut lost) = ((Vec::new(), f64::INFINITY), 0.0);
            for step in retreat {
                let choice = self.choices.of(step.project);
                if step.place != InChain::Further {
                    (prefix, prefix_share) = (Vec::new(), 1.0);
                }
                if !prefix.contains(&choice) {
                    prefix.push(choice);
                }
                prefix_share = prefix_share.min(shares[choice]);
                if prefix_share <= weakest.1 + EQUAL_SHARES {
                    weakest = (prefix.clone(), prefix_share);
                }
                let loss = if step.loss > 0.0 { (step.loss / cut.slack).min(1.0) } else { 0.0 };
                if loss > lost {
                    terms.push((
                        weakest.0.clone(),
                        weakest.1,
                        (loss - lost).max(LEAST_COEFFICIENT),
                    ));
                    lost = loss;
                }
            }
        }
        if terms.iter().map(|(_, share, part)| share * part).sum::<f64>() > 1.0 - VIOLATION {
            return false;
        }
        let mut terms: Vec<_> =
            terms.iter().map(|(prefix, _, part)| (self.prefix_column(prefix), *part)).collect();
        terms.sort_unstable_by_key(|term| term.0);
        let columns = terms.chunk_by(|a, b| a.0 == b.0);
        let summed =
            columns.map(|same| (same[0].0, same.iter().map(|t| t.1).sum::<f64>().min(1.0)));
        let terms = summed.chain([(ELASTIC, 1.0)]).collect();
        self.rows.push(Inequality { terms, is_cut: true, idle: 0 });
        true
    }

    /// Brings back the cuts of the pool that `relaxed` violates most, and says whether there are any.
    pub(super) fn recall_from_pool(&mut self, relaxed: &Relaxed) -> bool {
        let activity = |cut: &Inequality| -> f64 {
            cut.terms.iter().map(|(column, part)| part * relaxed.values[column.index()]).sum()
        };
        let all = self.pool.iter().map(activity).enumerate();
        let mut violated: Vec<_> = all.filter(|cut| cut.1 < 1.0 - VIOLATION).collect();
        violated.sort_by(|a, b| a.1.total_cmp(&b.1));
        violated.truncate(BATCH);
        violated.sort_unstable_by_key(|cut| std::cmp::Reverse(cut.0));
        for &(index, _) in &violated {
            self.rows.push(Inequality { idle: 0, ..self.pool.swap_remove(index) });
        }
        !violated.is_empty()
    }

    /// The column must have been in the last solve.
    pub(super) fn set_bounds(&mut self, column: Column, bounds: (f64, f64)) -> Stoppable<()> {
        self.meanings[column.index()].bounds = bounds;
        Ok(self.solver.set_column_bounds(column, bounds.0, bounds.1)?)
    }

    /// Moves the idle cuts to the pool, and hands the solver what is new.
    fn load(&mut self) -> Stoppable<()> {
        let is_idle = |row: &Inequality| row.is_cut && row.idle >= IDLE_SOLVES;
        let rows = self.rows.iter().enumerate();
        let idle: Vec<_> = rows.filter(|row| is_idle(row.1)).map(|row| Row::new(row.0)).collect();
        if idle.len() >= BATCH {
            self.solver.delete_rows(&idle)?;
            self.pool.extend(self.rows.extract_if(.., |row| is_idle(row)));
            self.loaded.1 -= idle.len();
        }
        let variable = |meaning: &Meaning| Variable {
            cost: meaning.cost,
            lower: meaning.bounds.0,
            upper: meaning.bounds.1,
        };
        let constraint = |row: &Inequality| Constraint {
            lower: f64::from(row.is_cut),
            upper: f64::INFINITY,
            terms: row.terms.clone(),
        };
        let columns: Vec<_> = self.meanings[self.loaded.0..].iter().map(variable).collect();
        self.solver.add_columns(&columns)?;
        self.solver
            .add_rows(&self.rows[self.loaded.1..].iter().map(constraint).collect::<Vec<_>>())?;
        self.loaded = (self.meanings.len(), self.rows.len());
        Ok(())
    }

    pub(super) fn solve(&mut self, stop: &Stop) -> Stoppable<Relaxed> {
        self.load()?;
        let point = self.solver.optimum(stop)?;
        let mut reduced_costs: Vec<_> = self.meanings.iter().map(|meaning| meaning.cost).collect();
        let mut bound = 0.0;
        for ((row, &price), activity) in
            self.rows.iter_mut().zip(&point.prices).zip(point.activities)
        {
            row.idle = if activity > 1.0 + WHOLE { row.idle + 1 } else { 0 };
            if price > 0.0 {
                bound += price * f64::from(row.is_cut);
                row.terms.iter().for_each(|(at, part)| reduced_costs[at.index()] -= price * part);
            }
        }
        for (meaning, &cost) in self.meanings.iter().zip(&reduced_costs) {
            bound += cost * if cost > 0.0 { meaning.bounds.0 } else { meaning.bounds.1 };
        }
        Ok(Relaxed { bound, values: point.values, reduced_costs })
    }
}
