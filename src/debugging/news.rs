//! What happens with no command: a collection delivers, or another client answers.
//!
//! A new case is ranked on the thread that brings it, so that a client never waits for that.

use std::sync::{Arc, Mutex, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, SystemTime};

use tokio::sync::mpsc::{UnboundedReceiver, UnboundedSender, unbounded_channel};

use super::Debugging;
use super::standing::Standing;
use crate::case::labels::{Answers, Applied};
use crate::case::{self, Case, SPECTRUM_FILE_NAME};
use crate::collect::{Progress, Update};
use crate::session::Settings;
use crate::spectrum::CandidateId;

/// How often the files that other clients write are looked at.
const POLL: Duration = Duration::from_millis(250);

#[derive(Debug)]
pub enum Event {
    Progress(Progress),
    Warning(String),
    /// Another case has taken the place of the last, so candidates have other ids.
    Case,
    /// Another client changed the answers. These are new; there are none if it only took some back.
    Answered(Vec<Applied>),
    /// Calls that were asked for have been recorded, or [`Debugging::refusal`] says why not.
    Recorded,
    /// [`Debugging::fixing`] has a result.
    Rechecked,
    /// [`Debugging::collection`] says why.
    Failed,
    /// The collection has ended every child process.
    Ended,
    /// Nothing that needs words, though there may be something to draw.
    Other,
}

enum News {
    Case(Box<Standing>),
    /// `None` once the collection has ended.
    Update(Option<Box<Update>>),
}

/// As much of the present standing as it takes to rank another case.
#[derive(Clone, Default)]
struct Basis {
    answers: Arc<Answers>,
    settings: Settings,
    being_read: Option<(Arc<Case>, CandidateId)>,
}

#[derive(Clone)]
struct Courier {
    basis: Arc<Mutex<Basis>>,
    sender: UnboundedSender<News>,
    /// Where the case was opened from, if it was.
    stored: Option<case::Request>,
}

pub struct Inbox {
    courier: Courier,
    receiver: UnboundedReceiver<News>,
    /// When the stored case had been written, as last seen.
    written: Option<SystemTime>,
    reader: Option<JoinHandle<()>>,
}

impl Default for Inbox {
    fn default() -> Self {
        let (sender, receiver) = unbounded_channel();
        Self {
            courier: Courier { basis: Arc::default(), sender, stored: None },
            receiver,
            written: None,
            reader: None,
        }
    }
}

impl Courier {
    fn prepare(&self, update: Update) -> News {
        let Update::Case(case) = update else { return News::Update(Some(Box::new(update))) };
        // A collection knows nothing of the parts that flags add to a case.
        let has_parts = self.stored.as_ref().is_some_and(case::Request::has_parts);
        self.rank(has_parts.then(|| self.read_stored()).flatten().unwrap_or(case))
    }

    fn read_stored(&self) -> Option<Arc<Case>> {
        case::open(self.stored.as_ref()?).ok().map(Arc::new)
    }

    /// The later of the times of the spectrum file and of the runs, where new calls go first.
    fn written(&self, case: &Case) -> Option<SystemTime> {
        let path = &self.stored.as_ref()?.path;
        let spectrum = if path.is_dir() { &path.join(SPECTRUM_FILE_NAME) } else { path };
        let files = [spectrum].into_iter().chain(case.runs.as_ref().map(|store| &store.file));
        files.filter_map(|file| file.metadata().ok()?.modified().ok()).max()
    }

    fn rank(&self, case: Arc<Case>) -> News {
        let Basis { answers, settings, being_read } =
            self.basis.lock().unwrap_or_else(PoisonError::into_inner).clone();
        let kept = being_read.and_then(|(earlier, candidate)| case.find_again(&earlier, candidate));
        let mut standing = Standing::new(case, &answers, settings);
        standing.update(&answers, settings, kept);
        standing.work_out();
        News::Case(Box::new(standing))
    }
}

/// Tells of the end even if ranking a case panics, or the client would wait for ever.
struct Farewell(UnboundedSender<News>);

impl Drop for Farewell {
    fn drop(&mut self) {
        let _ = self.0.send(News::Update(None));
    }
}

impl Inbox {
    pub fn watch(&mut self, stored: case::Request, case: &Case) {
        self.courier.stored = Some(stored);
        self.written = self.courier.written(case);
    }

    /// Reads the case in the background, if it has been written since.
    fn look_at_stored(&mut self, case: &Case) {
        let written = self.courier.written(case);
        if written != self.written && self.reader.as_ref().is_none_or(JoinHandle::is_finished) {
            self.written = written;
            let courier = self.courier.clone();
            self.reader = Some(thread::spawn(move || {
                courier
                    .read_stored()
                    .into_iter()
                    .for_each(|case| _ = courier.sender.send(courier.rank(case)));
            }));
        }
    }

    /// Passes a collection's updates on, in order.
    pub fn relay(&self, mut updates: UnboundedReceiver<Update>) {
        let courier = self.courier.clone();
        thread::spawn(move || {
            let _farewell = Farewell(courier.sender.clone());
            while let Some(first) = updates.blocking_recv() {
                let waiting = std::iter::from_fn(|| updates.try_recv().ok());
                let batch = Vec::from_iter([first].into_iter().chain(waiting));
                for (at, update) in batch.iter().enumerate() {
                    // A rerun's result is about the case before it, so only that keeps a case from being passed over.
                    let is_marker = |it: &&Update| matches!(it, Update::Case(_) | Update::Rechecked(_));
                    let next = batch[at + 1..].iter().find(is_marker);
                    if !matches!((update, next), (Update::Case(_), Some(Update::Case(_)))) {
                        // A client that has gone has also dropped its requests, which stops the collection.
                        let _ = courier.sender.send(courier.prepare(update.clone()));
                    }
                }
            }
        });
    }
}

impl Debugging {
    /// Waits for something to happen, and takes it in. Nothing is lost if the wait is given up.
    pub async fn next_event(&mut self) -> Event {
        loop {
            if let Some(event) = self.ready_event() {
                return event;
            }
            if let Ok(Some(news)) = tokio::time::timeout(POLL, self.inbox.receiver.recv()).await {
                return self.take(news);
            }
        }
    }

    /// Takes in one thing that has happened already.
    pub fn ready_event(&mut self) -> Option<Event> {
        if !self.is_linked() {
            self.inbox.look_at_stored(&self.standing.case);
        }
        match self.inbox.receiver.try_recv() {
            Ok(news) => Some(self.take(news)),
            Err(_) => self.take_others_answers(),
        }
    }

    /// Takes in all that other clients have saved, and waits for the reading of a case that they have added to.
    pub fn catch_up(&mut self) {
        self.inbox.look_at_stored(&self.standing.case);
        self.inbox.reader.take().into_iter().for_each(|reader| drop(reader.join()));
        while self.ready_event().is_some() {}
    }

    /// As if a collection had sent it.
    #[cfg(test)]
    pub fn receive(&mut self, update: Update) -> Event {
        self.take(self.inbox.courier.prepare(update))
    }

    /// To be called when the answers, the settings or the question have changed.
    pub(super) fn share_standing(&self) {
        let basis = Basis {
            answers: Arc::new(self.answers.copy()),
            settings: self.session().settings(),
            being_read: self.being_read().map(|candidate| (self.case().clone(), candidate)),
        };
        *self.inbox.courier.basis.lock().unwrap_or_else(PoisonError::into_inner) = basis;
    }

    fn take(&mut self, news: News) -> Event {
        let mut standing = match news {
            News::Update(update) => return self.take_update(update.map(|it| *it)),
            News::Case(standing) => *standing,
        };
        // This does nothing unless an answer came while the case was being ranked.
        let kept = self.being_read().and_then(|candidate| standing.case.find_again(self.case(), candidate));
        standing.update(&self.answers, self.session().settings(), kept);
        let (is_first, had_candidates) = (!self.has_case(), !self.case().spectrum.candidates.is_empty());
        let has_other_tests = standing.aside != *self.aside();
        self.standing = standing;
        if let Some(path) = self.inbox.courier.stored.as_ref().map(|stored| stored.path.clone()) {
            self.load_kept(&path);
        }
        self.share_standing();
        if is_first || has_other_tests || !had_candidates && !self.applied().is_empty() {
            self.report_answers();
        }
        self.gather_warnings();
        Event::Case
    }

    fn take_others_answers(&mut self) -> Option<Event> {
        if !self.answers.refresh() {
            return None;
        }
        let (earlier, aside) = (self.applied().to_vec(), self.aside().clone());
        self.revise(self.session().settings(), self.being_read());
        self.gather_warnings();
        if aside != *self.aside() {
            return Some(Event::Case);
        }
        let new = self.applied().iter().filter(|answer| !earlier.contains(answer)).cloned().collect();
        Some(if earlier == self.applied() { Event::Other } else { Event::Answered(new) })
    }
}
