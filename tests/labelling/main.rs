//! The real binary, as a person at a terminal and as a script use it.

#[path = "../support/mod.rs"]
mod support;

mod calls;
mod live;
mod queries;
mod reference;
mod script;
mod terminal;

use std::path::Path;

use support::{Home, json};

/// The name of the test that would be asked about now.
fn next(home: &Home, case: &Path) -> Option<String> {
    json(home.fdg().arg("next").arg(case).args(["--format", "json"]))["test"].as_str().map(str::to_owned)
}

/// The lines of every session file in the state folder, but for their headers.
fn saved_events(home: &Home) -> Vec<String> {
    let files = std::fs::read_dir(home.path("state/fdg/sessions")).into_iter().flatten();
    let texts = files.map(|file| std::fs::read_to_string(file.unwrap().path()).unwrap());
    texts.flat_map(|text| text.lines().skip(1).map(str::to_owned).collect::<Vec<_>>()).collect()
}
