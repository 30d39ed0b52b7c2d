//! The annotations and modifiers of a parsed declaration.

use tree_sitter::Node;

use super::syntax::{field_text, parts};

pub fn modifiers(declaration: Node<'_>) -> Vec<Node<'_>> {
    let list = declaration.child(0).filter(|first| first.kind() == "modifiers");
    list.map(|list| list.children(&mut list.walk()).collect()).unwrap_or_default()
}

/// The declaration's annotation of this simple name.
pub fn annotation<'a>(declaration: Node<'a>, name: &str, text: &str) -> Option<Node<'a>> {
    let named = |modifier: &Node| field_text(*modifier, "name", text).rsplit('.').next() == Some(name);
    modifiers(declaration).into_iter().find(named)
}

/// The class in JUnit 4's `@Test(expected = E.class)`, as written.
pub fn expected_exception<'a>(method: Node, text: &'a str) -> Option<&'a str> {
    let settings = parts(annotation(method, "Test", text)?.child_by_field_name("arguments")?);
    let expected = settings.into_iter().find(|&setting| field_text(setting, "key", text) == "expected")?;
    field_text(expected, "value", text).strip_suffix(".class")
}
