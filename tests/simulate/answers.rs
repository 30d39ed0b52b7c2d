//! Who answers, and how many calls a query shows.

use predicates::str::contains;

use super::*;

const MODEL: &str = "--formula posterior --metric gain";

/// `w` calls `x`, `y` and `z`, of which `y` is faulty in the second of its three lines.
fn recorded() -> Value {
    let method = |name, lines| json!({"class": "a.B", "name": name, "descriptor": "()I", "file": "a/B.java", "lines": lines});
    let call = |name: &str, method: usize, span: [usize; 2], covers: [usize; 2], truth| {
        let place = json!({"test": "T::t", "method": method, "span": span, "phase": "last",
            "lines_before": covers[0], "counts": [], "is_abridged": false});
        json!({"name": name, "kind": "call", "source": name, "covers": [covers], "truth": truth, "place": place})
    };
    let mut spectrum = json!({
        "format": "fdg-spectrum", "version": 1, "name": "calls", "faulty": [2], "faulty_lines": [3],
        "methods": [method("w", vec![1]), method("x", vec![2]), method("y", vec![3, 4, 5]), method("z", vec![6]),
            method("elsewhere", Vec::from_iter(7..13))],
        "tests": [{"name": "T::t", "outcome": "fail", "covers": [[0, 12]]}],
        "runs": [{"test": "T::t", "lines": Vec::from_iter((0..12).map(|line| json!([line, [0, 0, 0, 0, 0, 1]])))}],
        "candidates": [call("w", 0, [0, 4], [0, 6], "incorrect"), call("x", 1, [1, 2], [1, 2], "correct"),
            call("y", 2, [2, 3], [2, 5], "incorrect"), call("z", 3, [3, 4], [5, 6], "correct")],
    });
    let y = &mut spectrum["candidates"][2];
    y["place"]["slice"] = json!([[3, 1], [4, 0]]);
    y["place"]["outputs"] =
        json!([{"path": "result", "slice": [[4, 0]]}, {"path": "this.total", "slice": [[3, 0]]}]);
    y["wrong_values"] = json!(["this.total.cents"]);
    spectrum
}

fn run(spectrum: &Value, flags: &str) -> Value {
    let home = Home::new();
    results(&home, &save(&home, spectrum), &format!("{MODEL} {flags}"))["runs"].take()
}

#[test]
fn pointing_at_the_wrong_value_finds_the_line_that_made_it() {
    let line_rank = |flags| run(&recorded(), flags)[0]["line_ranks"][2].clone();
    assert_eq!((line_rank("--answers verdicts"), line_rank("--answers values")), (json!([2]), json!([1])));

    let home = Home::new();
    let mut without = simulate(&home, &save(&home, &spectrum("one")), "--answers values");
    without.assert().success().stderr(contains("gives bare verdicts"));
}

#[test]
fn picking_among_callees_is_one_query_and_counts_each_as_read() {
    let run = &run(&recorded(), "--pick-callees --queries 2")[0];
    assert_eq!((&run["asked"], &run["read"], &run["ranks"][2]), (&json!(["w", "y"]), &json!(4), &json!([1])));
}

#[test]
fn a_person_skips_and_errs_and_is_the_same_for_the_same_seed() {
    let flags = "--answers person --repeats 200 --queries 4";
    let runs = run(&recorded(), flags);
    let count = |is: fn(&Value) -> bool| runs.as_array().unwrap().iter().filter(|run| is(run)).count();
    assert!((10..60).contains(&count(|run| run["skipped"].is_array())));
    assert!((150..200).contains(&count(|run| run["ranks"][4][0] == 1)));
    assert_eq!(runs, run(&recorded(), flags));
    assert_ne!(runs, run(&recorded(), &format!("{flags} --seed 1")));

    let home = Home::new();
    let mut text = simulate(&home, &save(&home, &recorded()), &format!("{MODEL} {flags}"));
    text.assert().success().stdout(contains("leader shown at")).stdout(contains("skipped."));
}
