//! The paper's experiments, and the figures that it publishes for them.

use std::sync::LazyLock;

use serde::Deserialize;

use crate::solve::Method::{self, Benders, Ccg, Pccg, PccgEnhanced};

/// One table or figure: some methods on every combination of failures and budget.
pub(super) struct Experiment {
    pub name: &'static str,
    pub title: &'static str,
    example: &'static str,
    line_failures: &'static [usize],
    generator_failures: usize,
    budgets: &'static [usize],
    pub methods: &'static [Method],
    pub subject: Subject,
    /// Another, whose settings follow its own.
    also: Option<&'static Experiment>,
}

/// What an experiment is about, and so what its table shows.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Subject {
    Plans,
    Effort,
    /// On a smaller study than the paper's, so that only its iterations compare.
    Iterations,
    Convergence,
    /// The time of `tree` against that of the fastest method.
    Speed,
}

/// One problem to solve.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Setting {
    pub example: &'static str,
    pub line_failures: usize,
    pub generator_failures: usize,
    pub budget: usize,
}

const METHODS_33: Experiment = Experiment {
    name: "methods",
    title: "Three methods on 33 buses",
    example: "ieee33",
    line_failures: &[4, 6, 8],
    generator_failures: 1,
    budgets: &[4, 6, 8],
    methods: &[Pccg, Ccg, Benders],
    subject: Subject::Effort,
    also: None,
};
const METHODS_118: Experiment = Experiment {
    name: "methods-118",
    title: "Three methods on 118 buses",
    example: "ieee118",
    line_failures: &[6, 8, 10],
    budgets: &[6, 8, 10],
    methods: &[PccgEnhanced, Ccg, Benders],
    ..METHODS_33
};
const PLANS_33: Experiment =
    Experiment { methods: &[PccgEnhanced], subject: Subject::Plans, ..METHODS_33 };

pub(super) const EXPERIMENTS: &[Experiment] = &[
    Experiment {
        name: "budgets",
        title: "Plans by budget on 33 buses",
        line_failures: &[5],
        budgets: &[0, 2, 4, 6],
        ..PLANS_33
    },
    Experiment {
        name: "damage",
        title: "Plans by damage level on 33 buses",
        line_failures: &[2, 4, 6, 8],
        budgets: &[4],
        ..PLANS_33
    },
    Experiment {
        name: "plan-118",
        title: "The plan on 118 buses",
        example: "ieee118",
        line_failures: &[8],
        generator_failures: 3,
        budgets: &[8],
        ..PLANS_33
    },
    METHODS_33,
    Experiment {
        name: "enhancement",
        title: "The enhancement on 33 buses",
        methods: &[PccgEnhanced, Pccg],
        ..METHODS_33
    },
    Experiment {
        name: "convergence",
        title: "Convergence with and without the enhancement",
        line_failures: &[6],
        budgets: &[8],
        methods: &[PccgEnhanced, Pccg],
        subject: Subject::Convergence,
        ..METHODS_33
    },
    METHODS_118,
    Experiment {
        name: "iterations",
        title: "All four methods on 33 buses, with one scenario and one period",
        example: "ieee33-single",
        methods: &[PccgEnhanced, Pccg, Ccg, Benders],
        subject: Subject::Iterations,
        ..METHODS_33
    },
    Experiment {
        name: "speed",
        title: "The tree method against the fastest of the paper's",
        methods: &[PccgEnhanced, Pccg, Ccg, Benders],
        subject: Subject::Speed,
        also: Some(&METHODS_118),
        ..METHODS_33
    },
];

impl Experiment {
    pub(super) fn settings(&self) -> impl Iterator<Item = Setting> {
        [self].into_iter().chain(self.also).flat_map(Self::own_settings)
    }

    fn own_settings(&self) -> impl Iterator<Item = Setting> {
        self.line_failures.iter().flat_map(move |&line_failures| {
            self.budgets.iter().map(move |&budget| Setting {
                example: self.example,
                line_failures,
                generator_failures: self.generator_failures,
                budget,
            })
        })
    }
}

/// A row of `published.csv`. Infinite seconds stand for a run that had not ended after 12 hours.
#[derive(Deserialize)]
pub(super) struct Published {
    example: String,
    line_failures: usize,
    generator_failures: usize,
    budget: usize,
    /// The optimum, as a share of demand.
    pub percent: f64,
    pub plan: String,
    enhanced_iterations: Option<usize>,
    enhanced_seconds: Option<f64>,
    pccg_iterations: Option<usize>,
    pccg_seconds: Option<f64>,
    ccg_iterations: Option<usize>,
    ccg_seconds: Option<f64>,
    benders_iterations: Option<usize>,
    benders_seconds: Option<f64>,
}

impl Published {
    /// The paper's row for `setting`, or for the full study that its example is a variant of.
    pub(super) fn of(setting: Setting) -> &'static Self {
        static ROWS: LazyLock<Vec<Published>> = LazyLock::new(|| {
            let table = csv::Reader::from_reader(include_bytes!("published.csv").as_slice());
            table.into_deserialize().collect::<Result<_, _>>().expect("the bundled table is sound")
        });
        let matches = |row: &&Self| {
            setting.example.starts_with(&row.example)
                && (row.line_failures, row.generator_failures, row.budget)
                    == (setting.line_failures, setting.generator_failures, setting.budget)
        };
        ROWS.iter().find(matches).expect("every setting is one of the paper's")
    }

    /// The iterations and seconds of `method`, where the paper gives them.
    pub(super) fn effort(&self, method: Method) -> (Option<usize>, Option<f64>) {
        match method {
            PccgEnhanced => (self.enhanced_iterations, self.enhanced_seconds),
            Pccg => (self.pccg_iterations, self.pccg_seconds),
            Ccg => (self.ccg_iterations, self.ccg_seconds),
            Benders => (self.benders_iterations, self.benders_seconds),
            Method::Tree => (None, None),
        }
    }
}
