//! How another fdg has calls recorded while `fdg run` holds the project.
//!
//! It leaves a note in the work folder. The screen's collection records what the note names, and then deletes it.

use std::fs;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::Duration;
use std::{process, thread};

use anyhow::Result;
use serde::{Deserialize, Serialize};

use super::{is_on_a_screen, work_of};
use crate::collect::live::control::Control;
use crate::collect::live::reporter::Reporter;
use crate::collect::live::{Request, Update};
use crate::collect::options::Options;
use crate::collect::os::files::{files_beneath, has_extension, replace_file};
use crate::collect::store::Store;

const FOLDER: &str = "wanted";
const VERSION: u32 = 1;
const POLL: Duration = Duration::from_millis(100);
const NOT_RECORDED: &str = "`fdg run` is open on this project, and did not record it. \
    It may be on another case, or the call did not recur";

#[derive(Serialize, Deserialize)]
struct Note {
    version: u32,
    case: PathBuf,
    names: Vec<String>,
}

/// The screen's side. It ends once the sender of `ended` is dropped.
pub fn serve(options: &Options, control: &Control, ended: &Receiver<()>) {
    let Ok(folder) = work_of(options).map(|work| work.join(FOLDER)) else { return };
    let goes_on = || ended.recv_timeout(POLL) == Err(RecvTimeoutError::Timeout);
    while goes_on() {
        for file in files_beneath(&folder).filter(|file| has_extension(file, "json")) {
            let note = fs::read(&file).ok().and_then(|bytes| serde_json::from_slice::<Note>(&bytes).ok());
            if let Some(note) = note.filter(|note| note.version == VERSION && note.case == options.out) {
                control.serve(Request::Record(note.names));
                while control.is_recording() && goes_on() {}
            }
            // Its writer may have given up, and deleted it.
            let _ = fs::remove_file(file);
        }
    }
}

/// The other side, in place of a resumed collection. The screen reads the answers for itself.
pub fn ask(options: &Options, names: Vec<String>, control: &Control, reporter: &Reporter) -> Result<()> {
    if names.is_empty() {
        return Ok(());
    }
    let (work, stage) = (work_of(options)?, reporter.stage("Calls"));
    let file = work.join(FOLDER).join(format!("{}.json", process::id()));
    let note = Note { version: VERSION, case: options.out.clone(), names };
    replace_file(&file, serde_json::to_vec(&note)?)?;
    stage.show("waiting for `fdg run`, which is open on this project, to record them");
    while file.exists() && is_on_a_screen(options) && control.children.check().is_ok() {
        thread::sleep(POLL);
    }
    let _ = fs::remove_file(file);
    stage.finish("asked of `fdg run`");
    Store::open(&options.out, &work)?
        .load()
        .into_iter()
        .for_each(|case| reporter.send(Update::Case(Arc::new(case))));
    // A refusal counts only for the calls that the case still lacks.
    reporter.send(Update::Recorded { names: note.names, refusal: Some(NOT_RECORDED.to_owned()) });
    Ok(())
}
