//! A source file as a list of declarations, each a list of tokens.

use std::ops::RangeInclusive;

use tree_sitter::Node;

use crate::java::syntax::{self, field_text, first_line, parts, text_of, walk};
use crate::java::tokens::tokens;

/// Annotations that only speak to the compiler.
const REMARKS: [&str; 5] =
    ["Override", "SuppressWarnings", "Deprecated", "SafeVarargs", "FunctionalInterface"];

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Kind {
    /// What stands before a type's body.
    Header,
    Field,
    /// A constructor too.
    Method,
    /// An initialiser, or a whole file whose declarations cannot be told.
    #[default]
    Block,
}

#[derive(Clone, Copy, Debug)]
pub struct Token<'a> {
    pub text: &'a str,
    pub line: u32,
    /// It begins a statement, or a part of one that stands by itself.
    pub opens: bool,
}

#[derive(Debug, Default)]
pub struct Member<'a> {
    pub file: usize,
    /// The simple name of the type that declares it.
    pub owner: &'a str,
    pub kind: Kind,
    /// Several for `int a, b;`, and none for a constructor or a block.
    pub names: Vec<&'a str>,
    pub parameter_types: Vec<&'a str>,
    /// Its parameters and variables, in order.
    pub locals: Vec<&'a str>,
    pub tokens: Vec<Token<'a>>,
    pub last_line: u32,
}

impl Member<'_> {
    pub fn lines(&self) -> RangeInclusive<u32> {
        self.tokens.first().map_or(self.last_line, |token| token.line)..=self.last_line
    }

    pub fn is_local(&self, at: usize) -> bool {
        let text = |at: usize| self.tokens.get(at).map(|token| token.text);
        self.locals.contains(&self.tokens[at].text)
            && text(at.wrapping_sub(1)) != Some(".")
            && text(at + 1) != Some("(")
    }
}

/// `None` where the text is not sound Java.
pub fn declared(file: usize, text: &str) -> Option<Vec<Member<'_>>> {
    let tree = syntax::parse_strictly(text).ok()?;
    let mut members = Vec::new();
    let mut waiting = Vec::from_iter(parts(tree.root_node()).into_iter().rev().map(|node| ("", node)));
    while let Some((owner, node)) = waiting.pop() {
        let name = field_text(node, "name", text);
        let mut member = Member { file, owner, last_line: syntax::last_line(node), ..Member::default() };
        let mut left_out = None;
        match node.kind() {
            "package_declaration" | "import_declaration" | "module_declaration" => continue,
            "enum_body_declarations" => {
                waiting.extend(parts(node).into_iter().rev().map(|part| (owner, part)));
                continue;
            }
            "class_declaration"
            | "interface_declaration"
            | "enum_declaration"
            | "record_declaration"
            | "annotation_type_declaration" => {
                left_out = node.child_by_field_name("body");
                waiting.extend(left_out.into_iter().flat_map(parts).rev().map(|part| (name, part)));
                (member.kind, member.names) = (Kind::Header, vec![name]);
                member.last_line = left_out.map_or(member.last_line, first_line);
            }
            "field_declaration" | "constant_declaration" => {
                let variables = parts(node).into_iter().filter(|part| part.kind() == "variable_declarator");
                member.names = variables.map(|variable| field_text(variable, "name", text)).collect();
                member.kind = Kind::Field;
            }
            "enum_constant" => (member.kind, member.names) = (Kind::Field, vec![name]),
            "method_declaration" => (member.kind, member.names) = (Kind::Method, vec![name]),
            "constructor_declaration" | "compact_constructor_declaration" => member.kind = Kind::Method,
            _ => {}
        }
        let parameters = node.child_by_field_name("parameters").into_iter().flat_map(parts);
        member.parameter_types = parameters.map(|parameter| field_text(parameter, "type", text)).collect();
        member.read(node, left_out, text);
        members.push(member);
    }
    Some(members)
}

impl<'a> Member<'a> {
    fn read(&mut self, root: Node, left_out: Option<Node>, text: &'a str) {
        let mut opens = true;
        let mut needless_braces = Vec::new();
        let mut table_commas = Vec::new();
        walk(root, |node| {
            let kind = node.kind();
            let is_remark = kind.ends_with("annotation") && REMARKS.contains(&field_text(node, "name", text));
            if node.is_extra() || is_remark || kind == "final" || Some(node) == left_out {
                return false;
            }
            if self.kind != Kind::Header {
                self.locals.extend(variables(node, text).into_iter().filter(|it| !self.names.contains(it)));
            }
            opens |= kind.ends_with("_statement") || kind == "local_variable_declaration";
            match kind {
                "block" if parts(node).len() == 1 => {
                    needless_braces.extend([node.start_byte(), node.end_byte() - 1])
                }
                "array_initializer" => {
                    table_commas.extend(node.children(&mut node.walk()).map(|child| child.start_byte()));
                    table_commas.sort_unstable();
                }
                "{" | "}" if needless_braces.contains(&node.start_byte()) => return false,
                _ => {}
            }
            if node.child_count() > 0 && kind != "string_literal" {
                return true;
            }
            // Only a text block has several lines, and their indent is layout.
            for (row, line) in text_of(node, text).lines().zip(first_line(node)..) {
                self.tokens.push(Token { text: row.trim_start(), line, opens: std::mem::take(&mut opens) });
            }
            opens = matches!(kind, ";" | "{" | "}")
                || kind == "," && table_commas.binary_search(&node.start_byte()).is_ok();
            false
        });
    }
}

/// The names that a node declares for use inside its member.
fn variables<'a>(node: Node, text: &'a str) -> Vec<&'a str> {
    let named = |nodes: Vec<Node>| {
        nodes.into_iter().filter(|it| it.kind() == "identifier").map(|it| text_of(it, text)).collect()
    };
    match node.kind() {
        "variable_declarator"
        | "formal_parameter"
        | "catch_formal_parameter"
        | "enhanced_for_statement"
        | "instanceof_expression"
        | "resource" => named(Vec::from_iter(node.child_by_field_name("name"))),
        "lambda_expression" => named(Vec::from_iter(node.child_by_field_name("parameters"))),
        "inferred_parameters" | "type_pattern" | "record_pattern_component" => named(parts(node)),
        _ => Vec::new(),
    }
}

/// For Kotlin, Groovy, Scala and what the grammar cannot read. Each line stands by itself.
pub fn whole_file(file: usize, text: &str) -> Member<'_> {
    let mut member = Member { file, ..Member::default() };
    let (mut line, mut counted, mut is_import) = (1, 0, false);
    for (offset, token) in tokens(text) {
        line += text[counted..offset].matches('\n').count() as u32;
        counted = offset;
        let opens = line > std::mem::replace(&mut member.last_line, line);
        is_import = if opens { matches!(token, "import" | "package") } else { is_import };
        member.tokens.extend((!is_import).then_some(Token { text: token, line, opens }));
    }
    member
}
