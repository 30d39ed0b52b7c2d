//! The link to a collection that is still running.

use tokio::sync::mpsc::UnboundedSender;

use super::{Debugging, Event};
use crate::collect::{Link, Progress, Request, Update};

const STOPPED: &str = "the collection was stopped";

pub struct Collection {
    requests: UnboundedSender<Request>,
    /// In the order that they began.
    pub stages: Vec<Progress>,
    pub is_busy: bool,
    /// Tests are still being added to the case.
    pub is_provisional: bool,
    /// It has ended every child process.
    pub has_ended: bool,
    /// It serves only the requests that it began with.
    pub is_resumed: bool,
    pub warnings: Vec<String>,
    /// Why it stopped, if it did.
    pub failure: Option<String>,
}

impl Debugging {
    /// Its cases take the place of this one as they come.
    pub fn follow(&mut self, link: Link) {
        self.collection = Some(Collection {
            requests: link.requests,
            stages: Vec::new(),
            is_busy: true,
            is_provisional: false,
            has_ended: false,
            is_resumed: false,
            warnings: Vec::new(),
            failure: None,
        });
        self.share_standing();
        self.inbox.relay(link.updates);
        self.gather_warnings();
    }

    pub fn collection(&self) -> Option<&Collection> {
        self.collection.as_ref()
    }

    pub fn is_collecting(&self) -> bool {
        self.collection().is_some_and(|it| it.is_busy)
    }

    pub fn is_provisional(&self) -> bool {
        self.collection().is_some_and(|it| it.is_provisional)
    }

    /// Whether a collection has yet to end.
    pub fn is_linked(&self) -> bool {
        self.collection().is_some_and(|it| !it.has_ended)
    }

    /// Ends every child process, and keeps what was measured.
    pub async fn stop(&mut self) {
        (self.stored.records_more, self.fixing.waiting) = (false, None);
        self.wanted.refuse_unsent(STOPPED);
        self.collection.iter().for_each(|collection| _ = collection.requests.send(Request::Stop));
        while self.is_linked() {
            self.next_event().await;
        }
    }

    /// False if no collection is there to take it.
    pub(super) fn request(&self, request: Request) -> bool {
        self.collection()
            .is_some_and(|it| !it.has_ended && !it.is_resumed && it.requests.send(request).is_ok())
    }

    /// Any update but a case. `None` says that the collection has ended.
    pub(super) fn take_update(&mut self, update: Option<Update>) -> Event {
        let Some(collection) = &mut self.collection else { return Event::Other };
        let mut event = Event::Other;
        match update {
            Some(Update::Progress(progress)) => {
                collection.is_busy |= !progress.finished;
                match collection.stages.iter_mut().find(|stage| stage.stage == progress.stage) {
                    Some(stage) => stage.clone_from(&progress),
                    None => collection.stages.push(progress.clone()),
                }
                return Event::Progress(progress);
            }
            Some(Update::Warning(warning)) => {
                collection.warnings.push(warning.clone());
                event = Event::Warning(warning);
            }
            Some(Update::Idle) => {
                collection.is_busy = false;
                if collection.is_resumed {
                    self.note_resumed();
                }
            }
            Some(Update::Provisional(is_provisional)) => {
                collection.is_provisional = is_provisional;
                if !is_provisional {
                    event = self.take_waiting_choice();
                }
            }
            Some(Update::Rechecked(result)) => event = self.take_recheck(result),
            Some(Update::Failed(failure)) => {
                (collection.is_busy, collection.failure) = (false, Some(failure));
                self.stored.records_more = false;
                event = Event::Failed;
            }
            Some(Update::Recorded { names, refusal }) => event = self.take_recorded(names, refusal),
            Some(Update::Case(_)) => {}
            None => {
                // One that was cut short leaves questions unmade, and their answers are not stale for that.
                let was_cut_short = std::mem::take(&mut collection.is_busy);
                collection.has_ended = true;
                self.wanted.refuse_sent(collection.failure.as_deref().unwrap_or(STOPPED));
                self.start_waiting_recheck();
                self.resume();
                if was_cut_short {
                    return Event::Ended;
                }
                event = Event::Ended;
            }
        }
        self.gather_warnings();
        event
    }
}
