//! The program's own source: where each method is declared, and what its Javadoc promises.

use std::ops::RangeInclusive;

use tree_sitter::Node;

use super::javadoc::plain_text;
use super::syntax::{self, field_text, first_line, last_line, parts, text_of, walk};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Declaration {
    /// On one line, without annotations.
    pub signature: String,
    /// Plain text: a line for each paragraph, list item and tag.
    pub doc: Option<String>,
    /// That of its Javadoc, where it has one.
    pub first_line: u32,
    pub last_line: u32,
}

#[derive(Clone, Debug, Default)]
pub struct SourceFile {
    /// In source order, so an inner one follows the one around it.
    methods: Vec<Declared>,
}

#[derive(Clone, Debug)]
struct Declared {
    /// As the JVM names it.
    name: String,
    signature: String,
    comment: Option<String>,
    lines: RangeInclusive<u32>,
}

impl SourceFile {
    /// Finds what it can in a file with errors, and nothing in one that is not Java.
    pub fn parse(text: &str) -> Self {
        let mut methods = Vec::new();
        let Ok(tree) = syntax::parse(text) else { return Self { methods } };
        let mut comment: Option<Node> = None;
        walk(tree.root_node(), |node| {
            let name = match node.kind() {
                "method_declaration" => field_text(node, "name", text),
                "constructor_declaration" | "compact_constructor_declaration" => "<init>",
                "static_initializer" => "<clinit>",
                "line_comment" => return false,
                kind => {
                    let is_doc = kind == "block_comment" && text_of(node, text).starts_with("/**");
                    comment = is_doc.then_some(node);
                    return true;
                }
            };
            let doc = comment.take();
            methods.push(Declared {
                name: name.to_owned(),
                signature: signature(node, text),
                comment: doc.map(|doc| text_of(doc, text).to_owned()),
                lines: first_line(doc.unwrap_or(node))..=last_line(node),
            });
            true
        });
        Self { methods }
    }

    /// The innermost method of this JVM name around the line. A lambda gives the method that holds it.
    pub fn method_at(&self, line: u32, name: &str) -> Option<Declaration> {
        let named = |method: &Declared| method.name == name || name.starts_with("lambda$");
        let method = self.methods.iter().rfind(|method| method.lines.contains(&line) && named(method))?;
        Some(Declaration {
            signature: method.signature.clone(),
            doc: method.comment.as_deref().map(plain_text).filter(|doc| !doc.is_empty()),
            first_line: *method.lines.start(),
            last_line: *method.lines.end(),
        })
    }
}

pub(super) fn signature(method: Node, text: &str) -> String {
    let body =
        method.child_by_field_name("body").or_else(|| parts(method).pop().filter(|n| n.kind() == "block"));
    let mut written = String::new();
    let mut copied = method.start_byte();
    walk(method, |node| {
        let left_out = Some(node) == body || node.is_extra() || node.kind().ends_with("annotation");
        if left_out {
            written.push_str(text.get(copied..node.start_byte()).unwrap_or_default());
            copied = node.end_byte();
        }
        !left_out
    });
    written.push_str(text.get(copied..method.end_byte()).unwrap_or_default());
    written.trim_end_matches(';').split_whitespace().collect::<Vec<_>>().join(" ").replace("( ", "(")
}

#[cfg(test)]
mod tests {
    use super::*;

    const SOURCE: &str = "/** The class. */
class A {
    A() { }
    /** Adds. */
    @Deprecated
    public int add(@NotNull int a, // the first
                   int b) throws E {
        return new Object() {
            int get() { return a; }
        }.get();
    }
    static { x(); }
}";

    #[test]
    fn a_method_is_found_by_line_and_name() {
        let file = SourceFile::parse(SOURCE);
        let signature = "public int add(int a, int b) throws E".into();
        let add = Declaration { signature, doc: Some("Adds.".into()), first_line: 4, last_line: 11 };
        assert_eq!(file.method_at(9, "add").as_ref(), Some(&add));
        assert_eq!(file.method_at(8, "lambda$add$0"), Some(add));
        assert_eq!(file.method_at(9, "get").unwrap().signature, "int get()");
        assert_eq!(file.method_at(3, "<init>").unwrap().doc, None);
        assert_eq!(file.method_at(12, "<clinit>").unwrap().signature, "static");
        assert_eq!(file.method_at(3, "add"), None);
    }
}
