//! Builds a small feeder in code, and prints its best plan.

use gridharden::{Bus, Generator, Line, Options, Storage, Study, solve};

const KV: f64 = 12.47;

fn main() -> gridharden::Result<()> {
    let study = Study::builder("A town, a farm and a clinic")
        .buses([
            Bus::new("substation", KV).source(true),
            Bus::new("town", KV).p_kw(800.0).q_kvar(200.0).customers(420.0),
            Bus::new("farm", KV).p_kw(150.0).q_kvar(40.0).customers(6.0),
            Bus::new("clinic", KV).p_kw(100.0).q_kvar(30.0).customers(1.0).weight(10.0),
        ])
        .lines([
            Line::new("main", "substation", "town").r_ohm(0.5).x_ohm(0.4).cost(300_000.0),
            Line::new("lane", "town", "farm").r_ohm(0.9).x_ohm(0.5).cost(120_000.0),
            Line::new("spur", "town", "clinic").r_ohm(0.3).x_ohm(0.2).cost(80_000.0),
        ])
        .generators([Generator::new("diesel", "clinic", 80.0).cost(40_000.0)])
        .storage([Storage::new("battery", "farm", 100.0, 200.0)])
        .line_failures(2)
        .generator_failures(1)
        .budget(400_000.0)
        .set("operation.hours_per_period", 4.0)
        .build()?;

    println!("{}", solve(&study, &Options::default())?);
    Ok(())
}
