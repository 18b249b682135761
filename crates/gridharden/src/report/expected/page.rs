//! The pages of expected loss and of a simulation. Their words are the files in `assets`.

use minijinja::value::Serde;
use minijinja::{Environment, Value, context};
use serde_json::json;

use super::examples::{marked, of_all, resting_on};
use super::rows::{self, by_worth, purchases, signed};
use super::{Filing, capitalised, hazard, work};
use crate::report::chart;
use crate::report::figures::{kwh, whole};
use crate::report::map::{Layer, Look, Shared};
use crate::report::page::template::{self, InUnits};
use crate::report::page::{self, MOST_WHOLE_MAPS};
use crate::result::{ProjectResult, Solution};
use crate::study::{Curve, Units};

macro_rules! embedded {
    ($($name:literal),* $(,)?) => {
        [$((concat!("expected/", $name), include_str!(concat!("assets/", $name)))),*]
    };
}

fn environment(units: &Units) -> Environment<'static> {
    let mut environment = template::environment(units);
    let in_units: [(_, InUnits); 2] = [("gain", Units::money), ("round_gain", Units::round_money)];
    for (name, show) in in_units {
        let units = units.clone();
        environment.add_filter(name, move |value: f64| {
            signed(|size| show(&units, size), value).replace(' ', "\u{a0}")
        });
    }
    environment.add_filter("signed_kwh", |value: f64| signed(kwh, value));
    environment.add_filter("signed", |value: f64| signed(whole, value));
    environment.add_filter("ratio", rows::ratio);
    environment.add_filter("rate", |share: f64| rows::rate(share).replace(' ', "\u{a0}"));
    environment.add_filter("digits", hazard::shown);
    environment.add_filter("capitalised", capitalised);
    let templates = embedded![
        "frame.html",
        "yearly.html",
        "simulation.html",
        "marks.html",
        "answer.html",
        "sweep.html",
        "map.html",
        "projects.html",
        "benefit.html",
        "causes.html",
        "comparison.html",
        "certainty.html",
        "examples.html",
        "given.html",
        "limits.html",
        "style.css",
        "hazards.js",
    ];
    for (name, source) in templates {
        environment.add_template(name, source).expect("the templates are well formed");
    }
    environment
}

impl Filing {
    pub(in crate::report) fn html(&self) -> String {
        let (contents, weighted) = (&self.contents, self.is_weighted());
        let layers: Vec<_> = self.hazards.iter().map(|hazard| hazard.layer(contents)).collect();
        let hazards = self.hazards.iter().zip(&layers).map(|(hazard, layer)| {
            context! {
                name => capitalised(&hazard.name),
                title => hazard.title(),
                is_intensity => hazard.is_intensity,
                keys => Serde(&layer.keys),
            }
        });
        let (name, chart) = match &self.simulation {
            Some(own) => ("expected/simulation.html", chart::storm_statistics(own, weighted)),
            None => {
                let curve =
                    chart::cost_against_loss(&contents.solutions, contents.is_sweep, weighted);
                ("expected/yearly.html", curve)
            }
        };
        let mut data = page::data::data(contents);
        let values =
            self.hazards.iter().map(|own| json!({ "title": own.title(), "values": own.values }));
        data["hazards"] = values.collect();
        let mut shared = (contents.cases.len() > MOST_WHOLE_MAPS).then(Shared::default);
        let plans = (0..contents.cases.len())
            .map(|index| self.plan_context(index, &layers, shared.as_mut()));
        let plans: Vec<_> = plans.collect();
        let all = context! {
            expected => true,
            simulated => self.simulation.is_some(),
            is_sweep => contents.is_sweep,
            unit => rows::unit(weighted),
            study => page::study(contents),
            inputs => page::inputs::inputs(&contents.study),
            given => self.given(),
            plans,
            shared => shared.map(|shared| Value::from_safe_string(shared.definitions())),
            any_marked => Serde(marked(&of_all(&contents.solutions))),
            first => contents.first,
            hazards => hazards.collect::<Vec<_>>(),
            chart => Value::from_safe_string(chart),
            data => template::script_data(&data),
        };
        let environment = environment(&contents.study.units);
        let html = environment.get_template(name).and_then(|template| template.render(all));
        html.expect("the templates fit their context")
    }

    fn plan_context(&self, index: usize, hazards: &[Layer], shared: Option<&mut Shared>) -> Value {
        let (plan, facts) = (self.plan(index), &self.contents.projects[index]);
        // The hazards are in the page once, and the script moves them to the map on show.
        let mut under = Layer::default();
        if index == self.contents.first {
            let groups = hazards.iter().enumerate().map(|(place, layer)| {
                let hidden = if place == 0 { "" } else { " hidden" };
                format!(r#"<g data-hazard="{place}"{hidden}>{}</g>"#, layer.svg)
            });
            under.svg = format!(r#"<g id="hazards">{}</g>"#, groups.collect::<String>());
        }
        let map = self.map(index, &under, shared);
        let projects = by_worth(plan).into_iter().map(|(place, project)| {
            context! { own => Serde(project), facts => Serde(&facts[place]), measure => work(plan, project) }
        });
        let owners = self.projects_by_element(index);
        let network = &self.contents.study.network;
        let purchases = purchases(plan);
        let purchases = purchases.iter().map(|purchase| {
            let is_of = |own: &ProjectResult| work(plan, own) == purchase.measure;
            let lines = network.lines().iter().zip(&owners).filter(|(_, own)| own.is_some_and(is_of));
            let lengths: Vec<_> = lines.map(|(line, _)| line.length_km).collect();
            let place = self.measures().position(|name| name == purchase.measure);
            context! {
                own => Serde(purchase),
                swatch => place.filter(|_| !lengths.is_empty()).map(|place| Look::measure(place).swatch()),
                length_km => lengths.iter().copied().sum::<Option<f64>>().filter(|_| !lengths.is_empty()),
            }
        });
        let solution = self.contents.solutions.get(index);
        context! {
            index,
            result => solution.map_or_else(|| Value::from(Serde(&self.simulation)), |own| Value::from(Serde(own))),
            projects => projects.collect::<Vec<_>>(),
            purchases => purchases.collect::<Vec<_>>(),
            map => Value::from_safe_string(map.bare("Map of the feeder")),
            keys => Serde(&map.keys),
            marked => Serde(marked(self.assumptions(index))),
            resting => Serde(self.assumptions(index).iter().map(resting_on).collect::<Vec<_>>()),
            routes => solution.map(|_| page::plan::routes(&self.contents, index)),
            year => solution.map(|own| self.year(own)),
        }
    }

    fn year(&self, solution: &Solution) -> Value {
        let curve =
            solution.yearly.as_ref().map(|own| &own.return_curve).filter(|own| !own.is_empty());
        let curve = curve.map(|curve| chart::return_periods(curve, self.is_weighted()));
        context! {
            rows => Serde(rows::yearly(solution, self.is_weighted(), "≈\u{a0}")),
            sampled => Serde(rows::sampled(solution)),
            interval => Serde(rows::interval(solution)),
            return_chart => curve.map(Value::from_safe_string),
        }
    }

    /// The study's own figures, which a reader needs in order to judge the result.
    fn given(&self) -> Value {
        let study = &self.contents.study;
        let measures = study.risk.measures.iter().map(|own| {
            context! {
                name => own.name.as_str(),
                effectiveness => own.effectiveness,
                by_hazard => Serde(&own.by_hazard),
            }
        });
        let curves = study.threat.fragility.iter().map(|own| {
            let (lognormal, points) = match &own.curve {
                Curve::Lognormal { median, dispersion } => (Some([*median, *dispersion]), None),
                Curve::Points(points) => (None, Some(points)),
            };
            context! {
                name => own.name.as_str(),
                hazard => own.hazard.as_str(),
                span_m => own.span_m,
                lognormal => Serde(lognormal),
                points => Serde(points),
            }
        });
        let storms = self.storms.iter().map(|own| {
            context! {
                name => own.storm.name.as_str(),
                hazard => own.storm.hazard.as_str(),
                annual_rate => own.storm.annual_rate,
                zones => Serde(&own.storm.zones),
                failures => own.chances(study).iter().fold(0.0, |sum, own| sum + own.1),
            }
        });
        context! {
            measures => measures.collect::<Vec<_>>(),
            curves => curves.collect::<Vec<_>>(),
            storms => storms.collect::<Vec<_>>(),
            unpriced => study.hardening.projects().iter().flat_map(|own| &own.items).any(|&item| !study.network.exposure(item).priced),
            discounted => study.risk.discounting.is_some(),
            own_counts => study.threat.storms.iter().any(|own| own.line_failures.or(own.generator_failures).is_some()),
            switching_hours => study.risk.switching_hours,
        }
    }
}
