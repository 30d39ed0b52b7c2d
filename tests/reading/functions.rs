//! Which function and file a line is given to, and what they are called.

use serde_json::json;

use crate::support::{Home, json};
use crate::{assert_warned, check, fault, methods, ranking};

const CART: [&str; 3] = ["total 1.000", "cart.js 0.577", "count 0.000"];

#[test]
fn a_callback_takes_no_line_from_its_function_with_or_without_the_source() {
    let (home, project) = (Home::new(), fault("js-wrong-function"));
    let (case, sources) = (project.join("case"), ["--sources", project.to_str().unwrap()]);
    assert_eq!(methods(&home, &case, &sources), CART);
    assert_eq!(check(&home, &case, &sources)["warnings"], json!([]));
    assert_eq!(methods(&home, &case, &[]), CART);
    assert_warned(&home, &case, &["guessed in cart.js", "--sources"]);
}

#[test]
fn istanbuls_cobertura_gives_the_same_functions_as_its_lcov() {
    let home = Home::new();
    for (test, entered, covered) in [
        ("fails", [1, 1, 0], &[2, 3, 4, 5, 6, 8, 13][..]),
        ("adds", [1, 1, 0], &[2, 3, 4, 5, 8, 13]),
        ("counts", [0, 0, 1], &[11, 13]),
    ] {
        let line = |number, hits| format!(r#"<line number="{number}" hits="{hits}"/>"#);
        let method = |((name, start), hits)| {
            format!(r#"<method name="{name}" signature="()V"><lines>{}</lines></method>"#, line(start, hits))
        };
        let methods: String = [("total", 1), ("(anonymous_1)", 2), ("count", 10)]
            .into_iter()
            .zip(entered)
            .map(method)
            .collect();
        let lines = [2, 3, 4, 5, 6, 8, 11, 13].map(|it| line(it, i32::from(covered.contains(&it)))).concat();
        let class = format!(
            r#"<class name="cart.js" filename="cart.js"><methods>{methods}</methods><lines>{lines}</lines></class>"#
        );
        home.write(&format!("case/{test}.xml"), format!("<coverage><packages>{class}</packages></coverage>"));
    }
    home.write("case/failing_tests", "fails");
    assert_eq!(methods(&home, &home.path("case"), &[]), CART);
}

#[test]
fn gcovrs_lambda_does_not_keep_the_lines_that_follow_it() {
    let home = Home::new();
    let method = |(name, signature, lines): (&str, &str, &[u32])| {
        let lines: String = lines.iter().map(|it| format!(r#"<line number="{it}" hits="1"/>"#)).collect();
        format!(r#"<method name="{name}" signature="{signature}"><lines>{lines}</lines></method>"#)
    };
    let lambda = "total(int)::{lambda(int)#1}::operator()";
    let listed = [("total", "(int)", &[1][..]), (lambda, "(int) const", &[2, 3, 5]), ("main", "()", &[7])]
        .map(method)
        .concat();
    let class = format!(r#"<class name="a_cpp" filename="a.cpp"><methods>{listed}</methods></class>"#);
    home.write("case/fails.xml", format!("<coverage><packages>{class}</packages></coverage>"));
    home.write("case/failing_tests", "fails");
    let ranking = ranking(&home, &home.path("case"), &[]);
    let names: Vec<_> = ranking.as_array().unwrap().iter().map(|row| &row["name"]).collect();
    assert_eq!(names, ["total(int)", "total(int)", "total(int)", "total(int)", "main()"]);
}

#[test]
fn a_def_that_runs_on_import_does_not_make_its_function_a_suspect() {
    let home = Home::new();
    home.write("case/fails.info", "SF:a.py\nFN:1,2,idle\nFNDA:0,idle\nDA:1,1\nDA:2,0\nend_of_record\n");
    home.write("case/failing_tests", "fails");
    assert_eq!(methods(&home, &home.path("case"), &[]), ["a.py 1.000"]);
}

#[test]
fn an_inlined_function_keeps_its_lines_though_it_counts_no_call() {
    let home = Home::new();
    home.write(
        "case/fails.info",
        "SF:a.c\nFN:1,f\nFN:5,g\nFNDA:1,f\nFNDA:0,g\nDA:2,0\nDA:6,1\nend_of_record\n",
    );
    home.write("case/failing_tests", "fails");
    assert_eq!(methods(&home, &home.path("case"), &[]), ["g 1.000"]);
}

#[test]
fn classes_whose_names_start_with_a_dollar_have_their_own_files() {
    let home = Home::new();
    for form in ["old", "new"] {
        let ranking = ranking(&home, &fault("gzoltar-dollar-class").join(form), &[]);
        let rows: Vec<_> = ranking
            .as_array()
            .unwrap()
            .iter()
            .map(|it| json!([it["file"], it["line"], it["rank"]]))
            .collect();
        let (types, checks) = ("p/$Lib$Types.java", "p/$Lib$Checks.java");
        assert_eq!(rows, [json!([types, 8, 1]), json!([types, 9, 2]), json!([checks, 8, 3])], "{form}");
        assert_eq!(ranking[0]["score"], 1.0);
    }
}

#[test]
fn a_dollar_parts_an_inner_class_only_where_it_can() {
    for (classes, files) in [
        (["p.$A$B#1", "p.$A$B$C#2"], ["p/$A$B.java"; 2]),
        (["p.$A#1", "p.$A$Inner#2"], ["p/$A.java"; 2]),
        (["p.Face$One#1", "p.Face$Two#2"], ["p/Face.java"; 2]),
        (["p.Gen$One#1", "p.Gen$Two#1"], ["p/Gen$One.java", "p/Gen$Two.java"]),
        (["$Proxy$1#1", "p.Single$#1"], ["$Proxy.java", "p/Single.java"]),
    ] {
        let home = Home::new();
        home.write("case/spectra", classes.join("\n"));
        home.write("case/matrix", "1 1 -\n0 1 +\n");
        let ranking = ranking(&home, &home.path("case"), &[]);
        assert_eq!([&ranking[0]["file"], &ranking[1]["file"]], files);
    }
}

#[test]
fn older_jacoco_finds_the_file_of_a_class_with_a_dollar() {
    let home = Home::new();
    let class = r#"<class name="p/$Lib$Types$1"><method name="run" desc="()V" line="3"/></class>"#;
    let file = r#"<sourcefile name="$Lib$Types.java"><line nr="3" ci="1"/></sourcefile>"#;
    home.write(
        "case/a.T#fails.xml",
        format!(r#"<report><package name="p">{class}{file}</package></report>"#),
    );
    home.write("case/failing_tests", "a.T::fails");
    assert_eq!(methods(&home, &home.path("case"), &[]), ["$Lib$Types$1.run() 1.000"]);
}

#[test]
fn names_are_readable_and_the_older_fields_keep_their_values() {
    let (home, cases) = (Home::new(), fault("unreadable-method-names"));
    let best = &ranking(&home, &cases.join("case"), &[])[0];
    assert_eq!([&best["name"], &best["method"]], ["shop::Cart::total()", "_ZN4shop4Cart5totalEv"]);
    let overloads = ["Cart.add(int) 1.000", "Cart.add(long) 0.707", "Cart.add(int, int) 0.000"];
    assert_eq!(methods(&home, &cases.join("gz"), &[]), overloads);
    home.fdg()
        .arg("rank")
        .arg(cases.join("gz"))
        .assert()
        .stdout(predicates::str::contains("Cart.add(int, int)"));
}

#[test]
fn a_tests_last_call_is_in_a_claim() {
    let case = fault("trailing-call-unclaimed/case");
    let next = json(Home::new().fdg().arg("next").arg(case).args(["--format", "json"]));
    let claims: Vec<_> =
        next["oracles"].as_array().unwrap().iter().map(|it| json!([it["line"], it["claim"]])).collect();
    assert_eq!(
        claims,
        [
            json!([8, "after box0.size(), box0.removeAt(5) returns normally"]),
            json!([9, "new Box().size() returns 0"])
        ]
    );
}
