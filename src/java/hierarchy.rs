//! The classes of one source file: what each extends, and the methods that could override or be overridden.

use std::ops::RangeInclusive;

use tree_sitter::Node;

use super::declaration::signature;
use super::javadoc::plain_text;
use super::names::simple_type;
use super::syntax::{self, field_text, first_line, last_line, parts, text_of, walk};

#[derive(Clone, Debug, Default)]
pub struct TypeHierarchy {
    package: String,
    /// Each as `a.b.C` or `a.b.*`.
    imports: Vec<String>,
    /// In source order, so an inner one follows the one around it.
    classes: Vec<Class>,
}

#[derive(Clone, Debug)]
pub struct Class {
    /// Empty for an anonymous class.
    pub name: String,
    pub doc: Option<String>,
    /// As written, without type arguments.
    pub supertypes: Vec<String>,
    methods: Vec<Member>,
}

#[derive(Clone, Debug)]
pub struct Member {
    /// As the JVM names it.
    name: String,
    pub signature: String,
    pub doc: Option<String>,
    pub parameters: Vec<String>,
    pub may_override: bool,
    lines: RangeInclusive<u32>,
}

impl TypeHierarchy {
    pub fn parse(text: &str) -> Self {
        let mut file = Self::default();
        let Ok(tree) = syntax::parse(text) else { return file };
        let named = |node: Node| {
            let last_word = text_of(node, text).trim_end_matches(';').split_whitespace().next_back();
            last_word.unwrap_or_default().to_owned()
        };
        walk(tree.root_node(), |node| {
            match node.kind() {
                "package_declaration" => file.package = named(node),
                "import_declaration" => file.imports.push(named(node)),
                "class_body" | "interface_body" | "enum_body" => file.classes.extend(Class::of(node, text)),
                _ => {}
            }
            true
        });
        file
    }

    /// The innermost method of this JVM name around the line. A lambda gives the method that holds it.
    pub fn method_at(&self, line: u32, name: &str) -> Option<(&Member, &Class)> {
        let fits = |method: &&Member| {
            method.lines.contains(&line) && (method.name == name || name.starts_with("lambda$"))
        };
        self.classes.iter().rev().find_map(|class| Some((class.methods.iter().find(fits)?, class)))
    }

    pub fn class(&self, written: &str) -> Option<&Class> {
        self.classes.iter().find(|class| Some(class.name.as_str()) == written.rsplit('.').next())
    }

    /// The files, beneath a source root, that may declare a type that this file names. The likeliest is first.
    pub fn files_of(&self, written: &str) -> Vec<String> {
        let outer = written.split('.').next().unwrap_or_default();
        let imported = self.imports.iter().filter(|it| it.rsplit('.').next() == Some(outer)).cloned();
        let on_demand =
            self.imports.iter().filter_map(|it| Some(format!("{}{outer}", it.strip_suffix('*')?)));
        let own_package = [format!("{}.{outer}", self.package), written.to_owned()];
        let file = |class: String| {
            let parts = Vec::from_iter(class.split('.').filter(|part| !part.is_empty()));
            let top_level = parts.iter().position(|part| part.starts_with(char::is_uppercase))?;
            Some(parts[..=top_level].join("/") + ".java")
        };
        imported.chain(own_package).chain(on_demand).filter_map(file).collect()
    }
}

impl Class {
    fn of(body: Node, text: &str) -> Option<Self> {
        let declaration = body.parent()?;
        let clauses = parts(declaration).into_iter().flat_map(|part| match part.kind() {
            "superclass" => parts(part),
            "super_interfaces" | "extends_interfaces" => parts(part).into_iter().flat_map(parts).collect(),
            _ => Vec::new(),
        });
        let supertypes = clauses.chain(declaration.child_by_field_name("type"));
        let raw = |node| text_of(node, text).split('<').next().unwrap_or_default().trim().to_owned();
        let members = parts(body).into_iter().flat_map(|part| match part.kind() {
            "enum_body_declarations" => parts(part),
            _ => vec![part],
        });
        Some(Self {
            name: field_text(declaration, "name", text).to_owned(),
            doc: doc_of(declaration, text),
            supertypes: supertypes.map(raw).collect(),
            methods: members.filter_map(|member| Member::of(member, text)).collect(),
        })
    }

    /// The method that one with these parameter types overrides. A type variable stands for any type.
    pub fn overridden(&self, name: &str, parameters: &[String]) -> Option<&Member> {
        let is_variable = |written: &str| !written.contains(char::is_lowercase);
        let fits = |method: &&Member| {
            method.name == name
                && method.parameters.len() == parameters.len()
                && method.parameters.iter().zip(parameters).all(|(it, own)| it == own || is_variable(it))
        };
        self.methods.iter().filter(fits).min_by_key(|method| method.parameters != parameters)
    }
}

impl Member {
    fn of(node: Node, text: &str) -> Option<Self> {
        let name = match node.kind() {
            "method_declaration" => field_text(node, "name", text),
            "constructor_declaration" | "compact_constructor_declaration" => "<init>",
            _ => return None,
        };
        let signature = signature(node, text);
        let parameters = node.child_by_field_name("parameters").map_or_else(Vec::new, parts);
        Some(Self {
            name: name.to_owned(),
            may_override: name != "<init>"
                && !signature.split(' ').any(|it| it == "private" || it == "static"),
            signature,
            doc: doc_of(node, text),
            parameters: parameters.iter().map(|&it| simple_type(field_text(it, "type", text))).collect(),
            lines: first_line(node)..=last_line(node),
        })
    }
}

fn doc_of(declaration: Node, text: &str) -> Option<String> {
    let mut before = std::iter::successors(declaration.prev_sibling(), Node::prev_sibling);
    let comment = text_of(before.find(|node| node.kind() != "line_comment")?, text);
    comment.starts_with("/**").then(|| plain_text(comment)).filter(|doc| !doc.is_empty())
}
