//! The screen while a collection runs.

use tokio::sync::mpsc::{UnboundedReceiver, unbounded_channel};

use super::*;
use crate::collect::{Progress, Recheck, Request, Update};

fn collecting() -> (Screen, UnboundedReceiver<Request>) {
    let (sender, requests) = unbounded_channel();
    let mut app = app(Case::default());
    app.follow_collection(sender);
    (Screen::new(app, 80, 24), requests)
}

/// The demo, with only those candidates whose names hold `part`.
fn partial(part: &str) -> Update {
    let mut case = demo();
    let spectrum = Arc::make_mut(&mut case.spectrum);
    let all = std::mem::take(&mut spectrum.candidates).into_iter().zip(std::mem::take(&mut case.scripts));
    (spectrum.candidates, case.scripts) = all.filter(|(candidate, _)| candidate.name.contains(part)).unzip();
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
    assert_eq!(screen.app.case.spectrum.candidates[screen.app.applied[0].candidate].name, asked);
}

#[test]
fn a_rerun_takes_the_incorrect_tests_and_says_what_passing_means() {
    let (mut screen, mut requests) = collecting();
    screen.app.update(partial(""));
    let test = screen.app.test.as_ref().unwrap().name.clone();
    screen.press("icr").shows("again…");
    let sent: Vec<Request> = std::iter::from_fn(|| requests.try_recv().ok()).collect();
    assert!(matches!(&sent[..], [.., Request::Answered { labels, .. }, Request::Recheck { incorrect }]
        if labels.len() == 2 && *incorrect == [test.clone()]));

    let result = |test: &str, incorrect| Recheck {
        test: test.into(),
        incorrect,
        passes: true,
        message: String::new(),
    };
    screen.app.update(Update::Rechecked(Ok(vec![result("a.T::t", false), result(&test, true)])));
    screen.shows("T::t now passes").shows("The fault still shows in 1 test").shows("still passes");
    screen.press("\x1br").shows("again…");
}
