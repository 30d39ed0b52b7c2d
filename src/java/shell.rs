//! A test class without its tests.

use super::annotations::modifiers;
use super::outline::{Junit, Outline};
use super::syntax::{self, SyntaxError, field_text, parts, text_of, unindented};
use super::tokens::tokens;

#[derive(Clone, Debug, Default)]
pub struct ClassShell {
    pub package: String,
    pub name: String,
    /// Each of these is as written.
    pub imports: Vec<String>,
    pub annotations: Vec<String>,
    pub superclass: Option<String>,
    pub interfaces: String,
    /// Fields, fixtures and helpers.
    pub members: Vec<String>,
    pub is_junit_3: bool,
}

impl ClassShell {
    pub fn parse(text: &str) -> Result<Self, SyntaxError> {
        let outline = Outline::of(text)?;
        let text = &outline.without_tests(text);
        let tree = syntax::parse_strictly(text)?;
        let class = parts(tree.root_node())
            .into_iter()
            .find(|&it| it.kind() == "class_declaration" && field_text(it, "name", text) == outline.name)
            .ok_or(SyntaxError { line: 1, cause: "it declares no class".into() })?;
        let members = class.child_by_field_name("body").map(parts).unwrap_or_default();
        let written = |node| text_of(node, text).to_owned();
        let annotations = modifiers(class).into_iter().filter(|it| it.kind().ends_with("annotation"));
        Ok(Self {
            package: outline.package,
            name: outline.name.to_owned(),
            imports: outline.imports.iter().map(|&import| import.to_owned()).collect(),
            annotations: annotations.map(written).collect(),
            superclass: class.child_by_field_name("superclass").and_then(|it| parts(it).pop()).map(written),
            interfaces: field_text(class, "interfaces", text).to_owned(),
            members: members
                .into_iter()
                .map(|it| unindented(text_of(it, text), it.start_position().column))
                .collect(),
            is_junit_3: outline.junit == Some(Junit::Three),
        })
    }
}

/// The text with one identifier changed throughout, but not within literals or comments.
pub fn renamed(text: &str, old: &str, new: &str) -> String {
    let mut result = String::new();
    let mut copied = 0;
    for (offset, _) in tokens(text).filter(|&(_, token)| token == old) {
        result.extend([&text[copied..offset], new]);
        copied = offset + old.len();
    }
    result + &text[copied..]
}

/// The identifiers that the code has to find in scope: those that follow no dot.
pub fn unqualified_names(code: &str) -> impl Iterator<Item = &str> {
    let mut previous = "";
    tokens(code).filter_map(move |(_, token)| {
        let qualified = std::mem::replace(&mut previous, token) == ".";
        (!qualified && token.starts_with(char::is_alphabetic)).then_some(token)
    })
}
