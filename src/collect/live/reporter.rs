//! The collection's end of the updates.

use tokio::sync::mpsc::UnboundedSender;

use crate::collect::live::{Progress, Update};

#[derive(Clone)]
pub struct Reporter(pub UnboundedSender<Update>);

/// One line of the progress display.
#[derive(Clone)]
pub struct Stage {
    reporter: Reporter,
    name: String,
    can_finish: bool,
}

impl Reporter {
    pub fn send(&self, update: Update) {
        // A watcher that has gone has also dropped its requests, which stops the collection.
        let _ = self.0.send(update);
    }

    pub fn warn(&self, text: impl Into<String>) {
        self.send(Update::Warning(text.into()));
    }

    pub fn stage(&self, name: &str) -> Stage {
        Stage { reporter: self.clone(), name: name.to_owned(), can_finish: true }
    }
}

impl Stage {
    pub fn advance(&self, done: u64, total: Option<u64>, detail: impl Into<String>) {
        self.send(Progress { done, total, detail: detail.into(), ..Progress::default() });
    }

    /// The same line, for steps that each finish a stage of their own elsewhere.
    pub fn unfinishing(&self) -> Self {
        Self { can_finish: false, ..self.clone() }
    }

    pub fn show(&self, detail: &str) {
        self.advance(0, None, detail);
    }

    pub fn finish(&self, result: impl Into<String>) {
        self.send(Progress { detail: result.into(), finished: self.can_finish, ..Progress::default() });
    }

    fn send(&self, progress: Progress) {
        self.reporter.send(Update::Progress(Progress { stage: self.name.clone(), ..progress }));
    }
}
