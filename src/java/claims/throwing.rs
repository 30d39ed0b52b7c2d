//! The `try`, call, `fail`, `catch` by which tests expect an exception.

use tree_sitter::Node;

use crate::java::constant::unquote;
use crate::java::names::simple_type;
use crate::java::syntax::{field_text, parts, text_of};

const LONGEST_MESSAGE: usize = 100;

/// A `try` without resources or `finally`.
pub struct Attempt<'a> {
    pub body: Node<'a>,
    /// Without the `fail` that ends them.
    pub statements: Vec<Node<'a>>,
    pub fail: Option<Node<'a>>,
    /// The first `catch`: the types that it takes, and its block.
    pub caught: String,
    pub handler: Node<'a>,
}

impl<'a> Attempt<'a> {
    pub fn of(node: Node<'a>, text: &str) -> Option<Self> {
        let clauses = parts(node);
        let [body, catch, ..] = clauses[..] else { return None };
        if node.kind() != "try_statement" || clauses.iter().any(|clause| clause.kind() == "finally_clause") {
            return None;
        }
        let types = parts(*parts(catch).first()?).into_iter().find(|part| part.kind() == "catch_type")?;
        let caught: Vec<_> = parts(types).into_iter().map(|name| simple_type(text_of(name, text))).collect();
        let handler = catch.child_by_field_name("body")?;
        let refuses = |it: &Node| it.kind() == "throw_statement" || called(*it, text) == Some("fail");
        if parts(handler).iter().any(refuses) {
            return None;
        }
        let mut statements = parts(body);
        let fail = statements.pop_if(|last| called(*last, text) == Some("fail"));
        Some(Self { body, statements, fail, caught: caught.join(" or "), handler })
    }

    /// The exception's type, and the message that the generator recorded.
    pub fn exception(&self, text: &str) -> String {
        let (name, message) = match self.randoop_record(text) {
            Some(record) => match record.split_once("; message: ") {
                Some((name, message)) => (simple_type(name).replace('$', "."), message.to_owned()),
                None => (simple_type(&record).replace('$', "."), String::new()),
            },
            None => (self.caught.clone(), self.commented_message(text).unwrap_or_default()),
        };
        // The JVM's own account of a null says nothing about what the program should do.
        let from_jvm = name == "NullPointerException" && message.starts_with("Cannot ");
        if from_jvm
            || ["", "null"].contains(&message.as_str())
            || message.starts_with("no message in exception")
        {
            return name;
        }
        let shown: String =
            message.lines().next().unwrap_or_default().chars().take(LONGEST_MESSAGE).collect();
        format!("{name} (\"{shown}{}\")", if shown.len() < message.len() { "…" } else { "" })
    }

    fn randoop_record(&self, text: &str) -> Option<String> {
        let arguments = parts(parts(self.fail?).first()?.child_by_field_name("arguments")?);
        let message = String::from_utf16_lossy(&unquote(text_of(*arguments.first()?, text), '"')?);
        message.strip_prefix("Expected exception of type ").map(str::to_owned)
    }

    /// EvoSuite writes it in the handler, between two empty comments; `nearby` writes it there alone.
    fn commented_message(&self, text: &str) -> Option<String> {
        let comments: Vec<_> = (self.handler.children(&mut self.handler.walk()))
            .filter_map(|child| text_of(child, text).trim_end_matches('\r').strip_prefix("//"))
            .collect();
        let lines = match comments.as_slice() {
            ["", lines @ .., ""] => lines,
            line @ [_] if text_of(self.fail?, text).contains("\"Expecting exception: ") => line,
            _ => return None,
        };
        let lines: Vec<_> = lines.iter().map(|line| line.strip_prefix(' ').unwrap_or(line)).collect();
        Some(lines.join("\n").replace("\\\"", "\""))
    }
}

/// The name of the method that a statement calls.
pub fn called<'a>(statement: Node, text: &'a str) -> Option<&'a str> {
    let call = statement.named_child(0).filter(|_| statement.kind() == "expression_statement")?;
    (call.kind() == "method_invocation").then(|| field_text(call, "name", text))
}
