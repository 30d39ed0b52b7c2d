//! The budget, skips, and what is never asked or ranked.

use super::*;

#[test]
fn a_skip_spends_no_budget_and_changes_no_rank() {
    let mut session = figure_one(Settings { budget: 1, ..Settings::default() });
    let before = session.ranking().lines().to_vec();
    session.label(2, Verdict::Skip);
    assert_eq!((session.answered(), session.remaining(), asked(&session)), (0, 3, Some(3)));
    assert_eq!(session.ranking().lines(), before);
}

#[test]
fn questions_stop_with_the_budget_and_go_on_when_it_is_raised() {
    let mut session = figure_one(Settings { budget: 1, ..Settings::default() });
    session.label(2, Verdict::Correct);
    assert_eq!((asked(&session), session.scores().len()), (None, 3));
    session.set_settings(Settings::default());
    assert_eq!(asked(&session), Some(3));
}

#[test]
fn the_last_label_of_a_candidate_counts() {
    let mut session = figure_one(Settings::default());
    let if_correct = session.ranking_if(3, Outcome::Pass);
    session.label(3, Verdict::Incorrect);
    session.label(3, Verdict::Correct);
    assert_eq!((session.answered(), session.ranking().lines()), (1, if_correct.lines()));
}

#[test]
fn a_tie_goes_to_the_first_name_wherever_it_stands() {
    let mut spectrum = spectrum(&[2], &[(Outcome::Fail, &[0, 1])], &[&[0], &[1], &[0]]);
    spectrum.candidates[0].name = "z".into();
    assert_eq!(asked(&Session::new(Arc::new(spectrum), Settings::default())), Some(1));
}

#[test]
fn what_covers_nothing_is_never_asked_and_what_nothing_covers_is_never_ranked() {
    let session =
        Session::new(Arc::new(spectrum(&[2, 1], &[(Outcome::Fail, &[1])], &[&[]])), Settings::default());
    assert_eq!((asked(&session), session.remaining()), (None, 0));
    let ranking = session.ranking();
    assert_eq!([0, 1, 2].map(|line| ranking.line_rank(line)), [None, Some(1), None]);
    assert_eq!([0, 1].map(|method| ranking.method_rank(method)), [Some(1), None]);
}
