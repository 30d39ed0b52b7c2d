//! What counts as an answer, and what must never.

use super::*;
use crate::session::Verdict::{Correct, Incorrect, Skip};
use crate::tui::Command;

fn hold(screen: &mut Screen, c: char) {
    screen.wait(PAUSE_TO_READ);
    screen.burst(&[key(c)]);
    screen.wait(Duration::from_millis(500));
    for _ in 0..30 {
        screen.burst(&[key(c)]);
        screen.wait(Duration::from_millis(90));
    }
    screen.wait(PAUSE_TO_READ);
}

#[test]
fn a_held_key_counts_once() {
    let mut screen = Screen::demo();
    screen.press("is");
    hold(&mut screen, 'c');
    assert_eq!(screen.verdicts(), [Incorrect, Skip, Correct]);
    hold(&mut screen, 'u');
    assert_eq!(screen.verdicts(), [Incorrect, Skip]);
}

#[test]
fn quick_presses_of_one_key_all_count() {
    let mut screen = Screen::demo();
    for _ in 0..3 {
        screen.burst(&[key('c')]);
        screen.wait(Duration::from_millis(200));
    }
    screen.burst(&[key('c')]);
    assert_eq!(screen.burst(&[key('q')]), Some(Effect::Quit));
    assert_eq!(screen.verdicts(), [Correct; 4]);
}

#[test]
fn keys_typed_ahead_and_pasted_text_do_not_answer() {
    let mut screen = Screen::demo();
    assert_eq!(screen.burst(&"i quit, see you".chars().map(key).collect::<Vec<_>>()), None);
    screen.burst(&[Event::Paste("c".into())]);
    screen.burst(&vec![key('c'); 500]);
    assert_eq!(screen.verdicts(), []);
    screen.burst(&"icsic".chars().map(key).collect::<Vec<_>>());
    screen.wait(PAUSE_TO_READ);
    assert_eq!(screen.verdicts(), [Incorrect]);
}

#[test]
fn a_test_out_of_sight_cannot_be_answered() {
    for hide in ["?", "\n", "d", "f", "/"] {
        assert_eq!(Screen::demo().press(hide).press("cis\x1b\x1b").verdicts(), [], "after {hide:?}");
    }
    assert_eq!(Screen::new(app(demo()), 30, 8).press("c").shows("Make the window").verdicts(), []);
}

#[test]
fn any_answer_can_be_changed_in_the_history() {
    let mut changed = Screen::demo();
    changed.press("ccc").press("hkki").shows("You said ✗ Incorrect");
    assert_eq!(changed.verdicts(), [Incorrect, Correct, Correct]);
    assert_eq!(changed.press("u").verdicts(), [Correct; 3]);
}

#[test]
fn undo_brings_back_the_question_and_the_ranking() {
    let mut screen = Screen::demo();
    let state =
        |screen: &Screen| (screen.app.test.as_ref().unwrap().name.clone(), screen.app.suspects.rows.clone());
    let before = state(screen.press("i"));
    assert_ne!(state(screen.press("c")), before);
    assert_eq!(state(screen.press("u")), before);
}

#[test]
fn more_questions_follow_the_budget() {
    let mut screen = Screen::demo();
    screen.press("ccccccccccc").shows("Answered 10 of 10").press("+").shows("Question 11 of 15");
}

#[test]
fn the_right_value_is_checked_and_kept() {
    let mut screen = Screen::demo();
    screen.skip_to("Day_ESTest::test5").press("v)(\n");
    assert!(!screen.verdicts().contains(&Incorrect));
    screen.press("\x08\x08true\n").press("hi").shows("it should be true");
    assert_eq!(screen.app.bug.applied().last().unwrap().expected.as_deref(), Some("true"));
}

#[test]
fn a_failed_save_is_said_and_the_question_stays() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("answers");
    let app = App::new(
        Debugging::new(Arc::new(demo()), Answers::open(&path).unwrap(), Settings::default()),
        Preferences::default(),
    );
    let mut screen = Screen::new(app, 80, 24);
    std::fs::remove_file(&path).unwrap();
    std::fs::create_dir(&path).unwrap();
    screen.press("c").shows("NOT SAVED").shows("Question 1 of 10");
    std::fs::remove_dir(&path).unwrap();
    screen.press("c").shows("Question 2 of 10");
}

#[test]
fn hints_and_help_follow_the_bindings() {
    let mut preferences = Preferences::default();
    preferences.keys.rebind([(Command::Correct, vec!["y".into()])]).unwrap();
    let mut screen = Screen::new(
        App::new(Debugging::new(Arc::new(demo()), Answers::default(), Settings::default()), preferences),
        80,
        24,
    );
    screen.shows(" y Correct").press("?").shows(" y  Correct: ");
    assert_eq!(screen.press("\x1bcy").verdicts(), [Correct]);
}

#[test]
fn autoplay_keeps_its_pace_and_pauses() {
    let mut screen = Screen::new(app(demo()).with_autoplay(Duration::from_secs(8)), 80, 24);
    screen.wait(Duration::from_secs(7));
    assert_eq!(screen.verdicts(), []);
    screen.wait(Duration::from_secs(1));
    assert_eq!(screen.verdicts().len(), 1);
    screen.press(" ").shows("paused").wait(Duration::from_secs(60));
    assert_eq!(screen.verdicts().len(), 1);
}
