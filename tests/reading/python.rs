//! coverage.py's contexts. The samples are of one pytest run, with fixtures, parameters and names beyond ASCII.

use std::fs;
use std::path::PathBuf;

use serde_json::{Value, json};

use crate::support::Home;
use crate::{
    assert_refused, assert_says, assert_warned, check, fault, gzip, left_out, methods, ranking, sample,
    sample_path,
};

const RANKED: [&str; 5] = [
    "Till.total.doubled 0.707",
    "Till.__init__ 0.500",
    "Till.close 0.500",
    "Till.total 0.500",
    "größe 0.408",
];

/// A case of these samples, each under its usual name.
fn case_of(home: &Home, samples: &[&str]) -> PathBuf {
    for name in samples.iter().chain(&["results.xml"]) {
        let content = fs::read(sample_path(&format!("coverage_py/{name}"))).unwrap();
        home.write(&format!("case/{}", if name.ends_with(".sqlite") { ".coverage" } else { name }), content);
    }
    home.path("case")
}

fn edited_json(home: &Home, edit: impl Fn(&mut Value)) -> PathBuf {
    let mut report = serde_json::from_str(&sample("coverage_py/coverage.json")).unwrap();
    edit(&mut report);
    home.write("case/coverage.json", serde_json::to_string_pretty(&report).unwrap());
    home.path("case")
}

#[test]
fn every_form_of_the_data_gives_the_same_tests_functions_and_lines() {
    let reference = Home::new();
    let lines = ranking(&reference, &case_of(&reference, &["coverage.json"]), &[]);
    for samples in [
        &["coverage.json"][..],
        &["lines.sqlite", "calc.py"],
        &["branches.sqlite", "calc.py"],
        &["lines.sqlite", "coverage.json"],
    ] {
        let home = Home::new();
        let case = case_of(&home, samples);
        assert_eq!(methods(&home, &case, &[]), RANKED, "{samples:?}");
        assert_eq!(ranking(&home, &case, &[]), lines, "{samples:?}");
        let summary = check(&home, &case, &[]);
        let failing = ["test_calc.py::TestSize::test_größe[\\u044f]", "test_calc.py::test_fails"];
        assert_eq!(
            json!([summary["failing"], summary["passing"], summary["warnings"]]),
            json!([failing, 3, []])
        );
        assert_eq!(left_out(&summary, "test-code").as_array().unwrap().len(), 1);
    }
}

#[test]
fn the_data_file_alone_is_a_case_with_the_results_beside_it() {
    let home = Home::new();
    let case = case_of(&home, &["lines.sqlite", "coverage.json", "calc.py"]);
    let packed = home.write("case/packed.json.gz", gzip(sample("coverage_py/coverage.json").as_bytes()));
    for file in [case.join(".coverage"), case.join("coverage.json"), packed] {
        assert_eq!(methods(&home, &file, &[]), RANKED);
    }
}

#[test]
fn json_from_before_functions_takes_them_from_the_source() {
    let home = Home::new();
    case_of(&home, &["calc.py"]);
    let case = edited_json(&home, |report| {
        drop(report["files"]["calc.py"].as_object_mut().unwrap().remove("functions"))
    });
    assert_eq!(methods(&home, &case, &[]), RANKED);
}

#[test]
fn without_the_measured_source_the_file_stands_in_with_a_warning() {
    let home = Home::new();
    let case = case_of(&home, &["lines.sqlite"]);
    assert_warned(&home, &case, &["calc.py (not found)", "--sources"]);
    assert_eq!(methods(&home, &case, &[]), ["calc.py 0.707"]);
    home.write("case/calc.py", format!("# moved\n{}", sample("coverage_py/calc.py")));
    assert_warned(&home, &case, &["calc.py (it has changed since the tests ran)"]);
}

#[test]
fn a_database_that_is_newer_than_the_json_is_the_one_read() {
    let home = Home::new();
    let case = case_of(&home, &["lines.sqlite", "coverage.json", "calc.py"]);
    fs::File::options()
        .write(true)
        .open(case.join("coverage.json"))
        .unwrap()
        .set_modified(std::time::UNIX_EPOCH)
        .unwrap();
    assert_eq!(left_out(&check(&home, &case, &[]), "superseded"), json!([case.join("coverage.json")]));
}

#[test]
fn data_without_contexts_is_refused_with_the_command_that_makes_them() {
    let home = Home::new();
    case_of(&home, &[]);
    let case = edited_json(&home, |report| {
        for file in report["files"].as_object_mut().unwrap().values_mut() {
            file.as_object_mut().unwrap().remove("contexts");
        }
    });
    assert_refused(&home, &case, &[], &["coverage.json", "--show-contexts", "--cov-context=test"]);
}

#[test]
fn damaged_data_is_refused() {
    for (sample, name, cause) in
        [("lines.sqlite", ".coverage", "damaged"), ("coverage.json", "coverage.json", "cut off")]
    {
        let home = Home::new();
        let file = case_of(&home, &[sample]).join(name);
        fs::write(&file, &fs::read(&file).unwrap()[..6000]).unwrap();
        assert_refused(&home, &home.path("case"), &[], &[name, cause]);
    }
}

#[test]
fn lines_that_were_recorded_only_once_are_noticed() {
    let home = Home::new();
    let contexts: serde_json::Map<_, _> =
        (1..10).map(|line| (line.to_string(), json!([format!("t.py::test_{line}|run")]))).collect();
    let file = json!({"executed_lines": Vec::from_iter(1..10), "contexts": contexts});
    home.write("case/coverage.json", json!({"files": {"a.py": file}}).to_string());
    home.write("case/failing_tests", "t.py::test_1");
    assert_warned(&home, &home.path("case"), &["no two tests run the same line", "COVERAGE_CORE=ctrace"]);
}

#[test]
fn collect_points_to_the_recipe_for_the_projects_language() {
    for (project, phrase) in
        [("coveragepy-contexts", "--cov-context=test"), ("js-wrong-function", "recipes.md#javascript")]
    {
        let home = Home::new();
        let mut fdg = home.fdg();
        fdg.env("PATH", "")
            .env_remove("JAVA_HOME")
            .arg("collect")
            .arg(fault(project))
            .arg("--out")
            .arg(home.path("c"));
        assert_says(&fdg.output().unwrap(), 1, &[phrase, "docs/recipes.md"]);
    }
}
