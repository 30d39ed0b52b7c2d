//! One test method.

use super::{GeneratedTest, Oracle};

pub fn parse_test_method(name: &str, source: &str) -> GeneratedTest {
    let text = source.to_owned();
    let oracle = Oracle { line: 1, last_line: 1, claim: text.clone(), text, ..Oracle::default() };
    GeneratedTest {
        name: name.into(),
        source: source.into(),
        first_line: 1,
        oracles: vec![oracle],
        ..Default::default()
    }
}

pub fn read_test(
    name: String,
    node: tree_sitter::Node,
    text: &str,
    _junit: Option<super::outline::Junit>,
) -> GeneratedTest {
    let test = parse_test_method(&name, &super::syntax::unindented(node, text));
    GeneratedTest { first_line: super::syntax::first_line(node), ..test }
}
