//! A spectrum file whose candidates are calls of the methods of `shop.Till`.

use std::path::PathBuf;

use serde_json::{Value, json};

use super::Home;

pub const TEST: &str = "shop.TillTest::sums";

/// Each call is a method's name and descriptor, what it returned, and how to make it again.
pub fn case_of_calls(home: &Home, trace: &str, calls: &[(&str, &str, &str, Value)]) -> PathBuf {
    let mut methods = Vec::from_iter(calls.iter().map(|call| (call.0, call.1)));
    methods.dedup();
    let candidates = calls.iter().enumerate().map(|(number, (name, descriptor, result, java))| {
        let method = methods.iter().position(|it| it == &(*name, *descriptor)).unwrap();
        let values = json!([{"role": "given", "name": "coins", "short": number.to_string()},
                            {"role": "returned", "name": "", "short": result}]);
        json!({"name": format!("{TEST}/Till.{name}#{number}"), "kind": "call", "covers": [[method, method + 1]],
               "call": {"method": method, "test": TEST, "path": ["TillTest.sums:9"], "values": values, "java": java}})
    });
    let method = |(name, descriptor): &(&str, &str)| json!({"class": "shop.Till", "name": name, "descriptor": descriptor, "file": "shop/Till.java", "lines": [3]});
    let spectrum = json!({
        "format": "fdg-spectrum", "version": 1, "name": "made",
        "methods": Vec::from_iter(methods.iter().map(method)),
        "tests": [{"name": TEST, "outcome": "fail", "covers": [[0, methods.len()]], "message": "no", "trace": trace}],
        "candidates": Vec::from_iter(candidates),
    });
    home.write("case.json", spectrum.to_string())
}

pub fn expression(call: &str, returns: Option<&str>, throws: Option<&str>) -> Value {
    json!({"expression": {"call": call, "returns": returns, "throws": throws}})
}
