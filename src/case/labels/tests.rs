use std::fs;
use std::path::PathBuf;

use tempfile::TempDir;

use super::*;
use crate::case::Script;
use crate::case::call::{RecordedCall, Role, Value};
use crate::case::run_store::{Delivery, NewCall};
use crate::java::parse_test_method;
use crate::session::Verdict::{Correct, Incorrect, Skip, WrongInput};
use crate::spectrum::{Candidate, Method, Program, Spectrum};

/// Candidates `T::t0`, `T::t1` and so on, with these bodies.
fn case(bodies: &[&str]) -> Case {
    let name = |id| format!("T::t{id}");
    let candidates =
        (0..bodies.len()).map(|id| Candidate { name: name(id), ..Candidate::default() }).collect();
    let script = |(id, body)| {
        let test = parse_test_method(&name(id), &format!("void t{id}() {{ {body} }}"));
        Some(Script { test, ..Script::default() }.question())
    };
    Case {
        spectrum: Arc::new(Spectrum { candidates, ..Spectrum::default() }),
        questions: bodies.iter().enumerate().map(script).collect(),
        ..Case::default()
    }
}

fn three_tests() -> Case {
    case(&["a();", "b();", "c();"])
}

fn give(answers: &mut Answers, candidate: CandidateId, verdict: Verdict) {
    answers.record(&three_tests(), Applied::new(candidate, verdict)).unwrap();
}

fn saved(given: &[(CandidateId, Verdict)]) -> (TempDir, PathBuf) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("new folder/answers.jsonl");
    let mut answers = Answers::open(&path).unwrap();
    given.iter().for_each(|&(candidate, verdict)| give(&mut answers, candidate, verdict));
    (folder, path)
}

fn verdicts(path: &Path, case: &Case) -> Vec<(CandidateId, Verdict)> {
    let applied = Answers::read(path).unwrap().applied(case);
    applied.iter().map(|answer| (answer.candidate, answer.verdict)).collect()
}

#[test]
fn a_changed_answer_keeps_its_place_and_undo_restores_it() {
    let (_folder, path) = saved(&[(2, Correct), (0, Skip), (2, Incorrect), (2, Incorrect)]);
    assert_eq!(verdicts(&path, &three_tests()), [(2, Incorrect), (0, Skip)]);
    let undone = Answers::open(&path).unwrap().undo(&three_tests(), None).unwrap();
    assert_eq!(undone, Some(Applied::new(2, Incorrect)));
    assert_eq!(verdicts(&path, &three_tests()), [(2, Correct), (0, Skip)]);
}

#[test]
fn a_file_cut_at_any_byte_keeps_its_whole_answers_and_takes_more() {
    let given = [(0, Correct), (1, Incorrect)];
    let (_folder, path) = saved(&given);
    let whole = fs::read(&path).unwrap();
    for length in 0..=whole.len() {
        fs::write(&path, &whole[..length]).unwrap();
        let closed_lines = whole[..length].iter().filter(|&&byte| byte == b'}').count();
        let mut expected = given[..closed_lines.saturating_sub(1)].to_vec();
        assert_eq!(verdicts(&path, &three_tests()), expected, "cut at {length}");

        give(&mut Answers::open(&path).unwrap(), 2, Skip);
        expected.push((2, Skip));
        assert_eq!(verdicts(&path, &three_tests()), expected, "cut at {length}");
        assert_eq!(Answers::read(&path).unwrap().warnings(&three_tests()), [""; 0]);
    }
}

#[test]
fn a_damaged_line_is_reported_and_kept() {
    let (_folder, path) = saved(&[(0, Correct), (1, Incorrect)]);
    fs::write(&path, fs::read_to_string(&path).unwrap().replacen("correct", "corrupt", 1)).unwrap();
    let mut answers = Answers::open(&path).unwrap();
    assert!(answers.warnings(&three_tests())[0].contains("answers.jsonl:2: this line is damaged"));
    give(&mut answers, 2, Skip);
    assert_eq!(verdicts(&path, &three_tests()), [(1, Incorrect), (2, Skip)]);
    assert!(fs::read_to_string(&path).unwrap().contains("corrupt"));
}

#[test]
fn answers_about_changed_tests_are_kept_unapplied_and_reported() {
    let (_folder, path) = saved(&[(0, Correct), (1, Incorrect)]);
    let regenerated = case(&["a( ); // laid out anew\n", "other();"]);
    assert_eq!(verdicts(&path, &regenerated), [(0, Correct)]);

    let mut answers = Answers::open(&path).unwrap();
    assert!(answers.warnings(&regenerated)[0].ends_with("changed or gone: T::t1"));
    assert_eq!(answers.undo(&regenerated, None).unwrap().map(|label| label.candidate), Some(0));
    assert_eq!(answers.undo(&regenerated, None).unwrap(), None);
    assert_eq!(verdicts(&path, &three_tests()), [(1, Incorrect)]);
}

#[test]
fn writers_that_race_lose_no_answer() {
    let (_folder, path) = saved(&[]);
    let many = case(&["a();"; 40]);
    std::thread::scope(|scope| {
        for writer in 0..4_usize {
            let (mut answers, many) = (Answers::open(&path).unwrap(), &many);
            let give =
                move |id: usize| answers.record(many, Applied::new(writer * 10 + id, Correct)).unwrap();
            scope.spawn(move || (0..10).for_each(give));
        }
    });
    assert_eq!(verdicts(&path, &many).len(), 40);
}

#[test]
fn a_file_deleted_meanwhile_is_written_again_whole() {
    let (_folder, path) = saved(&[(0, Correct)]);
    let mut answers = Answers::open(&path).unwrap();
    fs::remove_dir_all(path.parent().unwrap()).unwrap();
    give(&mut answers, 1, Incorrect);
    assert_eq!(verdicts(&path, &three_tests()), [(0, Correct), (1, Incorrect)]);
}

#[test]
fn an_answer_that_cannot_be_saved_takes_no_effect() {
    let (_folder, path) = saved(&[]);
    let mut answers = Answers::open(&path).unwrap();
    fs::remove_file(&path).unwrap();
    fs::create_dir(&path).unwrap();
    assert!(answers.record(&three_tests(), Applied::new(0, Correct)).is_err());
    assert_eq!(answers.applied(&three_tests()), []);
}

#[test]
fn other_files_and_newer_versions_are_left_alone() {
    let (_folder, path) = saved(&[]);
    for (text, cause) in
        [("my notes", "not an fdg session"), (r#"{"format":"fdg-session","version":2}"#, "Upgrade")]
    {
        fs::write(&path, text).unwrap();
        let error = format!("{:#}", Answers::open(&path).unwrap_err());
        assert!(error.contains("answers.jsonl") && error.contains(cause), "{error}");
        assert_eq!(fs::read_to_string(&path).unwrap(), text);
    }
}

#[test]
fn a_file_saved_by_a_windows_editor_opens() {
    let (_folder, path) = saved(&[(1, Incorrect)]);
    fs::write(&path, format!("\u{feff}{}\r\n", fs::read_to_string(&path).unwrap().replace('\n', "\r\n")))
        .unwrap();
    assert_eq!(verdicts(&path, &three_tests()), [(1, Incorrect)]);
}

/// Calls of the methods `f` (0) and `g` (1), each with its test and what it returned, numbered by their places.
fn calls(calls: &[(&str, usize, &str)]) -> Case {
    let methods = ["f", "g"].map(|name| Method { class: "A".into(), name: name.into(), ..Method::default() });
    let calls = calls.iter().enumerate().map(|(id, &(test, method, result))| {
        let value =
            Value { role: Role::Returned, name: String::new(), short: result.into(), ..Value::default() };
        let call = RecordedCall { method, test: test.into(), values: vec![value], ..RecordedCall::default() };
        NewCall { name: format!("{test}/A.{}#{id}", methods[method].name), call, ..NewCall::default() }
    });
    let delivery = Delivery { calls: calls.collect(), ..Delivery::default() };
    let program = Arc::new(Program::new(methods.into()));
    let mut case =
        Case { spectrum: Arc::new(Spectrum { program, ..Spectrum::default() }), ..Case::default() };
    case.add(delivery);
    case
}

fn labels(path: &Path, case: &Case) -> Vec<(CandidateId, Verdict)> {
    let labels = case.labels(&Answers::read(path).unwrap().applied(case));
    labels.iter().map(|label| (label.candidate, label.verdict)).collect()
}

#[test]
fn an_answer_about_a_call_follows_its_values_to_the_letter() {
    let (_folder, path) = saved(&[]);
    let first = calls(&[("t", 0, "[a b] // x"), ("t", 1, "2")]);
    let mut answers = Answers::open(&path).unwrap();
    answers.record(&first, Applied::new(0, Incorrect)).unwrap();
    answers.record(&first, Applied::new(1, WrongInput)).unwrap();
    assert_eq!(labels(&path, &first), [(0, Incorrect), (1, WrongInput)]);
    for changed in ["[a  b] // x", "[a b] // y"] {
        assert_eq!(labels(&path, &calls(&[("t", 0, changed)])), []);
    }
    let renumbered = calls(&[("t", 1, "2"), ("t", 1, "[a b] // x"), ("t", 0, "[a b] // x")]);
    assert_eq!(labels(&path, &renumbered), [(2, Incorrect), (0, WrongInput)]);
    assert_eq!(labels(&path, &calls(&[("other", 0, "[a b] // x"), ("other", 1, "2")])), [(0, Incorrect)]);

    answers.record(&renumbered, Applied::new(2, Correct)).unwrap();
    assert_eq!(labels(&path, &renumbered), [(2, Correct), (0, WrongInput)]);
    assert_eq!(answers.warnings(&renumbered), [""; 0]);
}

#[test]
fn a_skipped_method_takes_in_later_calls_and_one_undo_ends_it() {
    let (_folder, path) = saved(&[]);
    let first = calls(&[("t", 0, "1"), ("t", 0, "2"), ("t", 1, "3")]);
    let mut answers = Answers::open(&path).unwrap();
    answers.record(&first, Applied::new(0, Correct)).unwrap();
    answers.record(&first, Applied { whole_method: true, ..Applied::new(1, Skip) }).unwrap();
    let grown = calls(&[("t", 0, "1"), ("t", 0, "2"), ("t", 1, "3"), ("t", 0, "4")]);
    assert_eq!(labels(&path, &grown), [(0, Correct), (1, Skip), (3, Skip)]);

    let without_that_call = calls(&[("t", 0, "1"), ("t", 1, "3"), ("t", 0, "5"), ("t", 0, "6")]);
    assert_eq!(labels(&path, &without_that_call), [(0, Correct), (2, Skip), (3, Skip)]);
    assert!(answers.undo(&without_that_call, None).unwrap().unwrap().whole_method);
    assert_eq!(labels(&path, &grown), [(0, Correct)]);
}

#[test]
fn a_test_takes_no_answer_that_is_meant_for_calls() {
    let mut answers = Answers::default();
    for answer in [Applied::new(0, WrongInput), Applied { whole_method: true, ..Applied::new(0, Skip) }] {
        assert!(answers.record(&three_tests(), answer).unwrap_err().to_string().contains("only for a call"));
    }
    assert_eq!(answers.applied(&three_tests()), []);
}
