//! A result that means nothing says so, whichever command gives it.

use crate::support::Folder;

const COMMANDS: [&[&str]; 5] = [
    &["solve", "study.toml"],
    &["solve", "study.toml", "--target-shed", "50%"],
    &["assess", "study.toml"],
    &["sweep", "study.toml"],
    &["portfolio", "study.toml", "--budget", "1"],
];

fn lines(columns: &str, first: &str, second: &str) -> Folder {
    let table = format!("id,from,to,{columns}\n1,s,007,{first}\n2,007,Süd,{second}\n");
    Folder::new().with("lines.csv", table)
}

#[test]
fn each_cause_is_named() {
    let cases = [
        (lines("vulnerable", "false", "false"), "nothing can fail, so"),
        (Folder::new().extended("committed = ['1', '2']"), "nothing can fail, so"),
        (Folder::new().edited("study.toml", "line_failures", "generator_failures"), "no threat"),
        (Folder::new().extended("[[scenario]]\nload = [0]"), "the demand is 0"),
        (lines("cost", "250000", ""), "default cost of 1 is taken for 1 item (\"2\")"),
    ];
    for (folder, warning) in cases {
        COMMANDS.iter().for_each(|command| folder.run(command).assert_warned(&[warning]));
    }
}

#[test]
fn a_cost_of_1_that_is_given_or_in_scale_is_no_cause() {
    for folder in [lines("cost", "250000", "1"), lines("cost", "3", "")] {
        assert_eq!(folder.solve().json()["warnings"], serde_json::json!([]));
    }
}

#[test]
fn simulated_storms_that_mean_nothing_say_so() {
    let folder = lines("failure_probability", "0", "0").extended("[[scenario]]\nload = [0]");
    folder.run(&["simulate", "study.toml"]).assert_warned(&["nothing can fail", "demand is 0"]);
}
