//! The screen while a collection runs.

use tokio::sync::mpsc::{UnboundedReceiver, unbounded_channel};

use super::*;
use crate::case::labels::{Applied, Author};
use crate::collect::{Link, Progress, Request, Update};

impl App {
    pub(super) fn update(&mut self, update: Update) {
        let event = self.bug.receive(update);
        self.take(event);
    }
}

pub fn collecting() -> (Screen, UnboundedReceiver<Request>) {
    let (sender, requests) = unbounded_channel();
    let mut app = app(Case::default());
    let (post, updates) = unbounded_channel();
    // The tests hand their updates over themselves, and the collection never ends.
    std::mem::forget(post);
    app.bug.follow(Link { updates, requests: sender });
    (Screen::new(app, 80, 24), requests)
}

/// The demo, with only those candidates whose names hold `part`.
pub fn partial(part: &str) -> Update {
    let mut case = demo();
    let spectrum = Arc::make_mut(&mut case.spectrum);
    let all = std::mem::take(&mut spectrum.candidates).into_iter().zip(std::mem::take(&mut case.questions));
    (spectrum.candidates, case.questions) =
        all.filter(|(candidate, _)| candidate.name.contains(part)).unzip();
    Update::Case(Arc::new(case))
}

#[test]
fn progress_then_the_ranking_then_a_question() {
    let (mut screen, _requests) = collecting();
    let progress = Progress { stage: "Running tests".into(), done: 3, total: Some(9), ..Progress::default() };
    screen.app.update(Update::Progress(progress));
    screen.press("cujl\nmmh/\x1b+wrdvel\x1b").shows("Running tests").shows("3/9");
    screen.app.update(partial("none"));
    screen.shows("Looking for a test").shows("13 tie for first");
    screen.app.update(partial("Years"));
    screen.shows("Question 1 of");
}

#[test]
fn new_candidates_join_without_changing_the_question_being_read() {
    let (mut screen, _requests) = collecting();
    screen.app.update(partial("Years"));
    let asked = screen.app.test.as_ref().unwrap().name.clone();
    screen.app.update(partial(""));
    screen.press("c").shows("Day_ESTest");
    assert_eq!(screen.app.case.spectrum.candidates[screen.app.bug.applied()[0].candidate].name, asked);
}

#[test]
fn a_ranking_is_provisional_until_the_suite_has_run_and_keeps_its_answers() {
    let (mut screen, _requests) = collecting();
    screen.app.update(Update::Provisional(true));
    screen.app.update(partial(""));
    screen.shows("Suspects · provisional").press("i");
    for update in [partial("none"), partial(""), Update::Provisional(false)] {
        screen.app.update(update);
    }
    assert!(!screen.shows("Question 2 of").text().contains("provisional"));
}

#[test]
fn a_key_does_not_answer_a_question_that_has_just_replaced_another() {
    let (mut screen, _requests) = collecting();
    screen.app.update(partial("Years"));
    screen.shows("Years_ESTest").app.update(partial("Months"));
    screen.shows("Months_ESTest").burst(&[key('c')]);
    assert_eq!(screen.shows("had just changed").verdicts(), []);
    assert_eq!(screen.press("c").verdicts(), [Verdict::Correct]);
}

#[test]
fn an_agents_answer_shows_as_its_own_and_a_key_overrules_it() {
    let folder = tempfile::tempdir().unwrap();
    let open = || {
        let answers = Answers::open(&folder.path().join("answers")).unwrap();
        Debugging::new(Arc::new(demo()), answers, Settings::default())
    };
    let (mut screen, mut agent) = (Screen::new(App::new(open(), Preferences::default()), 80, 24), open());
    let asked = agent.question().unwrap().candidate;
    agent.answer(Applied { author: Author::Agent, ..Applied::new(asked, Verdict::Correct) }).unwrap();
    let event = screen.app.bug.ready_event().unwrap();
    screen.app.take(event);
    screen.shows("An agent answered").burst(&[key('c')]);
    assert_eq!(screen.shows("had just changed").verdicts(), [Verdict::Correct]);
    assert!(!screen.press("h").shows("agent: ").press("i").text().contains("agent: "));
    assert_eq!(open().applied(), [Applied::new(asked, Verdict::Incorrect)]);
}
