//! Runs the recipes as docs/recipes.md prints them. `.ci/run` installs their tools.
#![cfg(unix)]

use std::path::Path;
use std::process::Command;

use crate::support::{FDG, Home};
use crate::{check, fault, methods};

/// The first block of shell under this heading.
fn recipe(heading: &str) -> &'static str {
    let (_, section) =
        include_str!("../../docs/recipes.md").split_once(&format!("\n## {heading}\n")).unwrap();
    section.split_once("```bash\n").unwrap().1.split_once("```").unwrap().0
}

/// Follows a recipe in the folder `project`, and gives the methods that it ranks.
fn follow(home: &Home, heading: &str) -> Vec<String> {
    let path = format!("{}:{}", Path::new(FDG).parent().unwrap().display(), std::env::var("PATH").unwrap());
    let (mut shell, project) = (Command::new("bash"), home.path("project"));
    shell.args(["-c", recipe(heading)]).current_dir(&project).envs(home.environment()).env("PATH", path);
    let output = shell.output().unwrap();
    let said = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    assert!(output.status.success() && said.contains("Score"), "{said}");
    let (case, sources) = (project.join("case"), ["--sources", project.to_str().unwrap()]);
    assert_eq!(check(home, &case, &sources)["warnings"], serde_json::json!([]));
    methods(home, &case, &sources)
}

#[test]
fn fdg_advises_the_python_command_that_the_manual_prints() {
    let home = Home::new();
    let output =
        home.fdg().arg("collect").arg(fault("coveragepy-contexts")).arg("--out").arg(home.path("c")).output();
    let recipe = recipe("Python").replace("\\\n  ", "");
    crate::assert_says(&output.unwrap(), 1, &recipe.lines().collect::<Vec<_>>());
}

#[test]
#[ignore = "needs pytest and pytest-cov"]
fn the_python_recipe_ranks_whatever_the_projects_options_and_names() {
    for (project, expected) in [
        ("coveragepy-contexts", "double 0.707"),
        ("pytest-recipe-addopts-cov", "double 0.707"),
        ("pytest-recipe-long-id", "double 1.000"),
    ] {
        let home = Home::new();
        home.copy(&fault(project), "project");
        assert_eq!(follow(&home, "Python"), [expected], "{project}");
    }
}

#[test]
#[ignore = "needs pytest and pytest-cov"]
fn a_python_projects_own_folder_is_a_case() {
    let home = Home::new();
    let project = home.copy(&fault("coveragepy-contexts"), "project");
    let script = "COVERAGE_CORE=ctrace python -m pytest --cov=calc --cov-context=test --junitxml=results.xml; \
                  coverage json --show-contexts";
    assert!(Command::new("sh").args(["-c", script]).current_dir(&project).output().unwrap().status.success());
    for case in [".", ".coverage", "coverage.json"] {
        let output =
            crate::support::json(home.fdg().current_dir(&project).args(["rank", case, "--format", "json"]));
        assert_eq!(crate::scores(&output), ["double 0.707"], "{case}");
        assert_eq!(output["ranking"][0]["file"], "calc/__init__.py", "{case}");
    }
}

#[test]
#[ignore = "needs Jest, jest-junit and jq"]
fn the_javascript_recipe_ranks() {
    let home = Home::new();
    let project = home.copy(&fault("js-wrong-function"), "project");
    std::fs::remove_dir_all(project.join("case")).unwrap();
    home.write("project/package.json", "{}");
    let modules = which::which("jest").unwrap().ancestors().nth(2).unwrap().to_owned();
    std::os::unix::fs::symlink(modules, project.join("node_modules")).unwrap();
    assert_eq!(follow(&home, "JavaScript"), ["total 1.000", "cart.js 0.577", "count 0.000"]);
}

#[test]
#[ignore = "needs g++, GoogleTest and gcovr"]
fn the_cpp_recipe_ranks() {
    let home = Home::new();
    home.write("project/src/sums.h", "namespace sums { int add(int a); int add(int a, int b); }\n");
    let program = "#include \"sums.h\"\nint sums::add(int a) {\n  return a;\n}\nint sums::add(int a, int b) {\n  return a - b;\n}\n";
    home.write("project/src/sums.cpp", program);
    let tests = r#"#include <gtest/gtest.h>
#include "sums.h"
TEST(Sums, One) { EXPECT_EQ(sums::add(1), 1); }
struct Pairs : testing::TestWithParam<int> {};
TEST_P(Pairs, Add) { EXPECT_EQ(sums::add(1, GetParam()), 1 + GetParam()); }
INSTANTIATE_TEST_SUITE_P(Small, Pairs, testing::Values(0, 2));
"#;
    home.write("project/tests/sums_test.cpp", tests);
    assert_eq!(follow(&home, "C and C++"), ["sums::add(int, int) 0.707", "sums::add(int) 0.000"]);
}
