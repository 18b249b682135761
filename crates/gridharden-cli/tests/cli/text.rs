//! The planner's text.

use crate::support::{Folder, assert_mentions};

#[test]
fn it_gives_the_plan_both_worst_cases_the_islands_and_the_proof() {
    let run = Folder::new().run(&["solve", "study.toml"]);
    let words = run.text().split_whitespace().collect::<Vec<_>>().join(" ");
    assert_mentions(
        &words,
        &[
            "Harden 1 Cost 1, with a budget of 1",
            "Without plan the worst case sheds 2,701.0 weighted kWh, 100.0 % of demand damage 1",
            "With plan the worst case sheds 300.0 weighted kWh, 11.1 % of demand damage 2",
            "Süd 1 none 300.0 300.0",
            "s 2 source 2,401.0 0.0",
            "optimal, proved",
        ],
    );
}

#[test]
fn it_stays_on_one_screen_for_a_large_plan_and_many_islands() {
    let rows = |row: fn(usize) -> String| (1..=2_000).map(row).collect::<String>();
    let buses = rows(|bus| format!("b{bus},12,10,\n"));
    let lines = rows(|bus| format!("line-{bus},b{},b{bus}\n", bus - 1));
    let folder = Folder::new()
        .with("buses.csv", format!("id,kv,p_kw,source\nb0,12,0,true\n{buses}"))
        .with("lines.csv", format!("id,from,to\n{lines}"));
    let ids = (1..=400).map(|line| format!("line-{line}")).collect::<Vec<_>>().join(",");
    for args in [
        &["assess", "study.toml", "--harden", &ids][..],
        &["assess", "study.toml", "--damage", &ids],
        &["solve", "study.toml", "--budget", "400", "--line-failures", "400"],
    ] {
        let run = folder.run(args);
        let text = run.text();
        assert_mentions(text, &["line-1, line-2", " more"]);
        assert!(text.lines().count() <= 36, "{text}");
        assert!(text.lines().all(|line| line.chars().count() <= 80), "{text}");
    }
}
