//! The parts of a test class, down to its members.

use tree_sitter::{Node, Tree};

use super::syntax::{field_text, parts, text_of};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Junit {
    Three,
    Four,
    Five,
}

#[derive(Default)]
pub struct Outline<'a> {
    pub package: &'a str,
    pub imports: Vec<&'a str>,
    /// The class's simple name; empty where the file has none.
    pub name: &'a str,
    pub class: Option<Node<'a>>,
    pub junit: Option<Junit>,
    pub tests: Vec<(&'a str, Node<'a>)>,
    /// The members that are not tests.
    pub others: Vec<Node<'a>>,
}

impl<'a> Outline<'a> {
    pub fn of(tree: &'a Tree, text: &'a str) -> Self {
        let mut outline = Self::default();
        let mut classes = Vec::new();
        for node in parts(tree.root_node()) {
            match node.kind() {
                "package_declaration" => {
                    outline.package = parts(node).last().map_or("", |&name| text_of(name, text));
                }
                "import_declaration" => outline.imports.push(text_of(node, text)),
                "class_declaration" => classes.push(node),
                _ => {}
            }
        }
        let public = classes.iter().find(|&&class| has_modifier(class, "public"));
        let Some(&class) = public.or(classes.first()) else { return outline };
        outline.class = Some(class);
        outline.name = field_text(class, "name", text);
        let members = class.child_by_field_name("body").map(parts).unwrap_or_default();
        let annotated = members.iter().any(|&member| annotation(member, "Test", text).is_some());
        for member in members {
            let name = field_text(member, "name", text);
            let is_test = if annotated {
                annotation(member, "Test", text).is_some()
            } else {
                name.starts_with("test") && has_modifier(member, "public") && takes_nothing(member)
            };
            if is_test && member.kind() == "method_declaration" {
                outline.tests.push((name, member));
            } else {
                outline.others.push(member);
            }
        }
        outline.junit = Some(match annotated {
            true if text.contains("org.junit.jupiter") => Junit::Five,
            true => Junit::Four,
            false => Junit::Three,
        });
        outline
    }

    pub fn qualified_name(&self) -> String {
        if self.package.is_empty() { self.name.to_owned() } else { format!("{}.{}", self.package, self.name) }
    }
}

pub fn modifiers(declaration: Node<'_>) -> Vec<Node<'_>> {
    let list = declaration.child(0).filter(|first| first.kind() == "modifiers");
    list.map(|list| list.children(&mut list.walk()).collect()).unwrap_or_default()
}

fn has_modifier(declaration: Node, keyword: &str) -> bool {
    modifiers(declaration).iter().any(|modifier| modifier.kind() == keyword)
}

fn takes_nothing(method: Node) -> bool {
    method.child_by_field_name("parameters").is_some_and(|list| parts(list).is_empty())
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
