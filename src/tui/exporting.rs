//! Writing the answers into the project as tests, without leaving the screen.

use std::path::{Path, PathBuf};

use super::app::{App, Mode, Page, Prompt};
use crate::export::{Exported, add_to_project, test_folder};

/// What the last export did.
pub struct Written {
    pub files: Vec<PathBuf>,
    pub tests: usize,
    /// Which were tried, what was left out, and why.
    pub warnings: Vec<String>,
}

impl App {
    pub(super) fn ask_where_to_export(&mut self) {
        if !self.bug.has_labelled() {
            return self.say("No answer is Correct or Incorrect yet, so there is no test to write.");
        }
        let exports = self.bug.labelled_tests(false);
        if exports.iter().all(|export| export.files.is_empty()) {
            return self.show_export(exports, Vec::new());
        }
        // The demo's own folder is about to go.
        let folder = test_folder(&self.case).filter(|_| self.tour.is_none());
        let typed = folder.map_or_else(|| "labelled-tests".to_owned(), |folder| from_here(&folder));
        self.prompt = Some(Prompt::ExportFolder { typed, problem: None });
    }

    pub(super) fn export_to(&mut self, typed: String) {
        let exports = self.bug.labelled_tests(false);
        let written = match typed.trim() {
            "" => Err("type a folder's name".to_owned()),
            folder if folder.starts_with('~') => {
                Err("spell your home folder out: ~ is the shell's".to_owned())
            }
            folder => (self.bug.check_export(&exports, Path::new(folder)))
                .and_then(|()| add_to_project(&exports, Path::new(folder)))
                .map_err(|error| format!("{error:#}")),
        };
        match written {
            Ok(files) => self.show_export(exports, files),
            Err(problem) => self.prompt = Some(Prompt::ExportFolder { typed, problem: Some(problem) }),
        }
    }

    fn show_export(&mut self, exports: Vec<Exported>, files: Vec<PathBuf>) {
        let tests = exports.iter().map(|export| export.correct + export.incorrect).sum();
        let warnings = exports.into_iter().flat_map(|it| [it.about_trying(), it.warnings].concat()).collect();
        self.exported = Some(Written { files, tests, warnings });
        self.is_recheck_unread = false;
        if self.mode != Mode::Page(Page::Exported) {
            self.toggle(Mode::Page(Page::Exported));
        }
    }
}

/// As short as the current folder allows.
pub fn from_here(path: &Path) -> String {
    let inside = std::env::current_dir().ok().and_then(|here| path.strip_prefix(here).ok());
    let shown = inside.unwrap_or(path);
    if shown.as_os_str().is_empty() { ".".to_owned() } else { shown.display().to_string() }
}
