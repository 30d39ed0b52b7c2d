//! The parser, and ways through its trees that need no recursion.

use std::cell::RefCell;
use std::ops::ControlFlow;

use tree_sitter::{Node, ParseOptions, ParseState, Parser, Tree};

use super::tokens::tokens;

/// How deeply brackets may nest. `javac` itself gives up at a few times this.
const MAX_NESTING: usize = 500;
/// What is parsed at once: a test, a test class without its tests, or a source file. Dense code's tree is 150 times its size.
const LARGEST_TEXT: usize = 1 << 20;

/// Recovery from errors can take quadratic time. Sound Java, however dense, needs far fewer steps.
const PARSER_STEPS_PER_BYTE: usize = 20;
const STEPS_PER_PROGRESS_CALL: usize = 100;

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {line}: {cause}")]
pub struct SyntaxError {
    pub line: u32,
    pub cause: String,
}

thread_local! {
    static PARSER: RefCell<Parser> = RefCell::new({
        let mut parser = Parser::new();
        parser.set_language(&tree_sitter_java::LANGUAGE.into()).expect("the grammar suits the parser");
        parser
    });
}

pub fn parse_strictly(text: &str) -> Result<Tree, SyntaxError> {
    let tree = parse(text)?;
    first_error(&tree).map_or(Ok(tree), Err)
}

/// A tree that may hold errors.
pub fn parse(text: &str) -> Result<Tree, SyntaxError> {
    if text.len() > LARGEST_TEXT {
        let cause = format!("what starts here is larger than the limit of {} MiB", LARGEST_TEXT >> 20);
        return Err(SyntaxError { line: 1, cause });
    }
    check_nesting(text)?;
    let mut calls_left = 100 + text.len() * PARSER_STEPS_PER_BYTE / STEPS_PER_PROGRESS_CALL;
    let mut reached = 0;
    let mut progress = |state: &ParseState| {
        reached = state.current_byte_offset();
        calls_left = calls_left.saturating_sub(1);
        if calls_left == 0 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    };
    let tree = PARSER.with_borrow_mut(|parser| {
        parser.reset();
        let options = ParseOptions::new().progress_callback(&mut progress);
        parser.parse_with_options(&mut |at, _| text.as_bytes().get(at..).unwrap_or(&[]), None, Some(options))
    });
    tree.ok_or_else(|| SyntaxError { line: line_at(text, reached), cause: "this is not Java".into() })
}

fn check_nesting(text: &str) -> Result<(), SyntaxError> {
    let mut depth = 0_usize;
    for (offset, token) in tokens(text) {
        match token {
            "(" | "[" | "{" => depth += 1,
            ")" | "]" | "}" => depth = depth.saturating_sub(1),
            _ => {}
        }
        if depth > MAX_NESTING {
            let cause = format!("brackets nest more than {MAX_NESTING} deep");
            return Err(SyntaxError { line: line_at(text, offset), cause });
        }
    }
    Ok(())
}

pub fn line_at(text: &str, offset: usize) -> u32 {
    line_number(memchr::memchr_iter(b'\n', &text.as_bytes()[..offset.min(text.len())]).count())
}

fn first_error(tree: &Tree) -> Option<SyntaxError> {
    let mut node = Some(tree.root_node()).filter(Node::has_error)?;
    while let Some(child) = node.children(&mut node.walk()).find(Node::has_error) {
        node = child;
    }
    let cause = if node.is_missing() {
        format!("`{}` is missing", node.kind())
    } else {
        "this is not valid Java".into()
    };
    Some(SyntaxError { line: first_line(node), cause })
}

fn line_number(row: usize) -> u32 {
    u32::try_from(row + 1).unwrap_or(u32::MAX)
}

pub fn first_line(node: Node) -> u32 {
    line_number(node.start_position().row)
}

pub fn last_line(node: Node) -> u32 {
    line_number(node.end_position().row)
}

pub fn text_of<'a>(node: Node, text: &'a str) -> &'a str {
    text.get(node.byte_range()).unwrap_or_default()
}

/// Empty where the node has no such part.
pub fn field_text<'a>(node: Node, field: &str, text: &'a str) -> &'a str {
    node.child_by_field_name(field).map_or("", |child| text_of(child, text))
}

/// The named children, without comments.
pub fn parts(node: Node<'_>) -> Vec<Node<'_>> {
    node.named_children(&mut node.walk()).filter(|child| !child.is_extra()).collect()
}

/// Visits `root` and all beneath it in source order, entering a node only where `visit` returns true.
pub fn walk<'tree>(root: Node<'tree>, mut visit: impl FnMut(Node<'tree>) -> bool) {
    let mut cursor = root.walk();
    loop {
        if visit(cursor.node()) && cursor.goto_first_child() {
            continue;
        }
        while !cursor.goto_next_sibling() {
            if !cursor.goto_parent() {
                return;
            }
        }
    }
}

/// Code that starts in column `indent`, without as much indent on its later lines.
pub fn unindented(code: &str, indent: usize) -> String {
    let mut lines = code.lines();
    let mut result = lines.next().unwrap_or_default().to_owned();
    for line in lines {
        let spaces = line.bytes().take(indent).take_while(|byte| matches!(byte, b' ' | b'\t')).count();
        result.push('\n');
        result.push_str(&line[spaces..]);
    }
    result
}
