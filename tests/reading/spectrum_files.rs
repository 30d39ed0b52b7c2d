//! Spectrum files, read and written.

use serde_json::{Value, json};

use crate::support::{self, Home};
use crate::{assert_refused, check, gzip, ranking, sample};

#[test]
fn keys_may_come_in_any_order_and_unknown_ones_are_passed_over() {
    let home = Home::new();
    let summary = check(&home, &home.write("calc.json", sample("spectrum.json")), &[]);
    let counts =
        ["covered_lines", "candidates", "faulty_methods", "true_labels"].map(|key| summary[key].as_u64());
    assert_eq!(counts, [4, 1, 1, 1].map(Some));
}

#[test]
fn a_written_case_reads_as_it_was_and_beats_the_rest_of_its_folder() {
    let home = Home::new();
    let out = home.path("out");
    home.write("out/a.T#broken.xml", "<coverage>");
    home.fdg()
        .arg("export")
        .arg(support::demo())
        .arg("--spectrum")
        .arg(out.join("spectrum.json.gz"))
        .assert()
        .success();
    let [before, after] = [support::demo(), out].map(|case| {
        let next = support::json(home.fdg().arg("next").arg(&case).args(["--format", "json"]));
        let summary = check(&home, &case, &[]);
        // The posterior reads stack traces, and what each candidate observes.
        let ranking = ranking(&home, &case, &["--formula", "posterior"]);
        (
            next,
            ranking,
            ["files_with_source", "faulty_methods", "true_labels"].map(|key| summary[key].clone()),
        )
    });
    assert_eq!(after, before);
}

/// Seeded rows, sparse and dense, long enough to cross many buffers.
#[test]
fn ranges_come_back_as_they_were_written() {
    let mut random = fastrand::Rng::with_seed(4);
    let lines: Vec<u32> = (1..=40_000).collect();
    let tests = (0..12).map(|test| {
        let (mut covers, mut start) = (Vec::new(), 0);
        while start < lines.len() {
            let end = lines.len().min(start + random.usize(1..6));
            covers.push([start, end]);
            start = end + random.usize(1..2 << test);
        }
        json!({"name": format!("t{test}"), "outcome": "fail", "covers": covers})
    });
    let written = json!({
        "format": "fdg-spectrum", "version": 1, "name": "made", "tests": tests.collect::<Vec<_>>(), "candidates": [],
        "methods": [{"class": "a.B", "name": "m", "descriptor": "()V", "file": "a/B.java", "lines": lines}],
    });
    for text in [format!("{written}"), format!("{written:#}")] {
        let home = Home::new();
        let (from, to) = (home.write("from.json", text), home.path("to.json"));
        home.fdg().arg("export").arg(from).arg("--spectrum").arg(&to).assert().success();
        let read: Value = serde_json::from_slice(&std::fs::read(to).unwrap()).unwrap();
        assert_eq!((&read["tests"], &read["methods"]), (&written["tests"], &written["methods"]));
    }
}

#[test]
fn each_fault_is_named_with_its_file() {
    for (sound, faulty, cause) in [
        ("[3, 4]]", "[3, 5]]", "a.CalcTest::fails has a range out of bounds"),
        ("[3, 4]]", "[3, 4000000000]]", "out of bounds"),
        ("[3, 4]]", "[4, 3]]", "runs backwards"),
        ("[3, 4]]", "[-1, 4]]", "line 9"),
        ("[3, 4]]", "[3]]", "not a pair"),
        ("[[0, 2], [3, 4]]", "[]", "has no coverage"),
        ("a.Calc_ESTest::test0", "a.CalcTest::fails", "duplicate name a.CalcTest::fails"),
        ("\"version\": 1", "\"version\": 2", "version 2 is newer"),
        ("\"version\": 1", "\"version\": \"one\"", "not known"),
        ("\"version\": 1", "\"edition\": 1", "\"version\" is missing"),
        ("\"version\": 1", "\"version\": 1, \"tests\": []", "given twice"),
        ("fdg-spectrum", "other", "no spectrum file"),
        ("\"fail\"", "\"broken\"", "\"pass\" or \"fail\""),
        ("\"fail\"", "\"pass\"", "no failing test"),
        ("\"faulty\": [1]", "\"faulty\": [2]", "\"faulty\" has 2, out of bounds"),
    ] {
        let home = Home::new();
        let file = home.write("calc.json", sample("spectrum.json").replace(sound, faulty));
        assert_refused(&home, &file, &[], &["calc.json", cause]);
    }
}

#[test]
fn a_gzip_cut_anywhere_is_refused() {
    let home = Home::new();
    let packed = gzip(sample("spectrum.json").as_bytes());
    for length in [5, packed.len() / 2, packed.len() - 1] {
        assert_refused(
            &home,
            &home.write("calc.json.gz", &packed[..length]),
            &[],
            &["calc.json.gz", "cut off"],
        );
    }
}
