//! Text, CSV and the plot.

use super::*;

fn printed(flags: &str) -> String {
    let home = Home::new();
    let output = simulate(&home, &save(&home, &spectrum("one")), flags).assert().success().stderr("");
    String::from_utf8(output.get_output().stdout.clone()).unwrap()
}

#[test]
fn text_gives_a_single_run_with_its_ranks() {
    insta::assert_snapshot!(printed("--start failing --queries 2"));
}

#[test]
fn text_compares_the_settings_that_differ() {
    insta::assert_snapshot!(printed("--start each-failing --queries 2 --metric fdg,add --alpha 0,0.5"));
}

#[test]
fn text_draws_many_settings_as_bars() {
    let text = printed("--start each-failing --queries 1 --metric cover,fdg,total,split,prox");
    insta::assert_snapshot!(text[text.rfind("mAP after").unwrap()..]);
}

#[test]
fn csv_has_a_row_for_each_number_of_queries() {
    let expected = "metric,alpha,noise,formula,queries,acc@1,acc@3,acc@5,acc@10,map\n\
                    fdg,0.5,0,ochiai,0,0,1,1,1,0.5\n\
                    fdg,0.5,0,ochiai,1,1,1,1,1,1\n";
    assert_eq!(printed("--start failing --queries 1 --format csv"), expected);
}

#[test]
fn the_plot_has_a_point_for_each_score_and_names_each_curve() {
    let home = Home::new();
    let (case, plot) = (save(&home, &spectrum("one")), home.path("plot.svg"));
    for queries in [0, 3] {
        let flags = format!("--metric fdg,rapter --queries {queries} --plot");
        simulate(&home, &case, &flags).arg(&plot).assert().success();
        let svg = std::fs::read_to_string(&plot).unwrap();
        assert!(svg.starts_with("<svg") && svg.contains("rapter") && svg.trim_end().ends_with("</svg>"));
        // The legend has one more of each.
        assert_eq!(svg.matches("<circle").count(), 2 * (queries + 2));
    }
}
