//! Finds in a Python source what the data leaves out: its statements, and the function that each is in.

use std::ops::ControlFlow;

use anyhow::{Context, Result, ensure};
use rustc_hash::FxHashSet;
use tree_sitter::{Node, ParseOptions, ParseState, Parser};

use super::MeasuredFile;

/// A syntax tree is up to 150 times the size of its text.
const LARGEST_SOURCE: usize = 1 << 20;
/// Functions that nest deeper count as part of the one around them.
const DEEPEST: usize = 32;

/// These start a line that coverage.py counts, as every `..._statement` does.
const HEADERS: [&str; 7] = [
    "case_clause",
    "class_definition",
    "decorator",
    "elif_clause",
    "except_clause",
    "except_group_clause",
    "function_definition",
];

/// Adds to what `file` knows. Functions are named as coverage.py names them: `Cart.total`, `outer.inner`.
pub fn complete(file: &mut MeasuredFile, text: &str) -> Result<()> {
    ensure!(text.len() <= LARGEST_SOURCE, "it is larger than the limit of {} MiB", LARGEST_SOURCE >> 20);
    let lines: Vec<&str> = text.lines().map(str::trim).collect();
    // An empty module runs its first line.
    let is_code = |line: u32| {
        line <= 1
            || lines.get(line as usize - 1).is_some_and(|text| !text.is_empty() && !text.starts_with('#'))
    };
    ensure!(file.runs.iter().all(|&(_, line)| is_code(line)), "it has changed since the tests ran");

    let tree = parse(text).context("it is not Python")?;
    let lists_statements = !file.statements.is_empty();
    let mut names: FxHashSet<String> = file.functions.iter().cloned().collect();
    let module = file.functions.len();
    file.functions.push(String::new());
    // Each node with its scope's name, and the function that holds it. In source order, from the end.
    let mut waiting = vec![(tree.root_node(), String::new(), module)];
    while let Some((node, scope, owner)) = waiting.pop() {
        let line = node.start_position().row as u32 + 1;
        // Syntax that is newer than the grammar spoils a line. More than that could move whole functions.
        ensure!(
            !node.is_error() || node.end_position().row == node.start_position().row,
            "line {line} is not Python"
        );
        if is_statement(node) {
            // `def f(): return 1` is one line, and its body's.
            if file.owners.get(&line).is_none_or(|&known| known >= module) {
                file.owners.insert(line, owner);
            }
            file.statements.extend((!lists_statements).then_some(line));
        }
        let name = node.child_by_field_name("name").and_then(|name| text.get(name.byte_range()));
        let (scope, owner) = match name
            .filter(|_| node.kind().ends_with("_definition") && scope.matches('.').count() < DEEPEST)
        {
            Some(name) if node.kind() == "class_definition" => (format!("{scope}{name}."), owner),
            Some(name) => {
                let name = format!("{scope}{name}");
                // A property's getter and setter have one name, and so have a function and its typed stubs.
                let is_first = has_code(node) && names.insert(name.clone());
                file.functions.push(if is_first { name.clone() } else { format!("{name}@{line}") });
                (name + ".", file.functions.len() - 1)
            }
            None => (scope, owner),
        };
        let first = waiting.len();
        waiting.extend(
            node.named_children(&mut node.walk())
                .filter(holds_statements)
                .map(|it| (it, scope.clone(), owner)),
        );
        waiting[first..].reverse();
    }
    Ok(())
}

/// Recovery from errors can take quadratic time, so the parser's steps are counted.
fn parse(text: &str) -> Option<tree_sitter::Tree> {
    let mut parser = Parser::new();
    parser.set_language(&tree_sitter_python::LANGUAGE.into()).ok()?;
    let mut rounds = 0..100 + text.len() / 5;
    let mut progress =
        |_: &ParseState| rounds.next().map_or(ControlFlow::Break(()), |_| ControlFlow::Continue(()));
    let options = ParseOptions::new().progress_callback(&mut progress);
    parser.parse_with_options(&mut |at, _| text.as_bytes().get(at..).unwrap_or(&[]), None, Some(options))
}

fn holds_statements(node: &Node) -> bool {
    let kind = node.kind();
    ["_statement", "_clause", "_definition"].iter().any(|end| kind.ends_with(end))
        || ["block", "decorator", "ERROR"].contains(&kind)
}

fn has_code(function: Node) -> bool {
    let body = function.child_by_field_name("body");
    body.is_some_and(|body| body.named_children(&mut body.walk()).any(is_statement))
}

fn is_statement(node: Node) -> bool {
    match node.kind() {
        "global_statement" | "nonlocal_statement" => false,
        "expression_statement" => {
            node.named_child_count() > 1
                || node.named_child(0).is_some_and(|it| !["string", "ellipsis"].contains(&it.kind()))
        }
        kind => kind.ends_with("_statement") || HEADERS.contains(&kind),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_statement_is_its_innermost_functions() {
        let text = r#"import a  # .
class Cart:  # .
    """def not_code():"""
    @property  # .
    def size(self):  # .
        return len(  # Cart.size
            [x for x in self.items])
    @size.setter  # .
    def size(self, n): self.n = n  # Cart.size@9
def outer(): ...  # .
async def outer():  # .
    def inner():  # outer
        try:  # outer.inner
            f()  # outer.inner
        except E:  # outer.inner
            pass  # outer.inner
        else:
            g(lambda: 1)  # outer.inner
    return inner  # outer
x = 1  # .
"#;
        let mut file = MeasuredFile::default();
        complete(&mut file, text).unwrap();
        for (number, line) in (1..).zip(text.lines()) {
            let expected = line.split_once("  # ").map(|(_, name)| name.trim_matches('.'));
            assert_eq!(file.owners.get(&number).map(|&owner| &*file.functions[owner]), expected, "{line}");
        }
    }
}
