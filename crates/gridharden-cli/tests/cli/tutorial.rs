//! The tutorial's commands work as written, and print what it shows.

use std::fs;
use std::process::Command;

use crate::support::{Folder, Run, assert_mentions, repository};

#[test]
fn the_tutorial_works_as_written() {
    let page = fs::read_to_string(repository().join("docs/tutorial.md")).unwrap();
    let folder = Folder::new();
    let (mut printed, mut checked) = (String::new(), 0);
    for block in page.split("```").skip(1).step_by(2) {
        match block.split_once('\n').unwrap() {
            ("sh", commands) => {
                let mut shell = Command::new("sh");
                shell.args(["-ec", &commands.replace("gridharden ", "\"$PROGRAM\" ")]);
                shell.env("PROGRAM", env!("CARGO_BIN_EXE_gridharden")).current_dir(folder.path(""));
                printed = Run::from(shell.output().unwrap()).text().to_owned();
            }
            ("text", shown) => {
                assert_mentions(&printed, &shown.lines().collect::<Vec<_>>());
                checked += 1;
            }
            ("toml", keys) => {
                // Once it is there, the second study is the one that the page quotes.
                let read = |name| fs::read_to_string(folder.path(name));
                let study = read("millbrook/switching.toml")
                    .or_else(|_| read("millbrook/study.toml"))
                    .unwrap();
                assert_mentions(&study, &[keys]);
            }
            _ => {}
        }
    }
    assert!(checked >= 4 && folder.path("millbrook/report.html").exists());
}
