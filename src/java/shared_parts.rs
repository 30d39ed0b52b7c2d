//! The parts of a test file that some of its tests may use and others not.

use std::ops::Range;

use tree_sitter::Node;

use super::syntax::{first_line, last_line, parse, parts};

/// The bytes of each import, field, helper and nested class on these lines. `None` if a line holds none, or holds
/// what runs for every test: a fixture, an initialiser, or the class's own header.
pub fn optional_parts(text: &str, lines: &[usize]) -> Option<Vec<Range<usize>>> {
    let tree = parse(text).ok()?;
    let top = parts(tree.root_node());
    let members = top.iter().filter_map(|class| class.child_by_field_name("body")).flat_map(parts);
    let imports = top.iter().copied().filter(|node| node.kind() == "import_declaration");
    let optional = Vec::from_iter(imports.chain(members.filter(is_used_only_by_name)));
    let on_line = |line: &usize| {
        let holds = |node: &&Node| (first_line(**node) as usize..=last_line(**node) as usize).contains(line);
        optional.iter().find(holds).map(Node::byte_range)
    };
    lines.iter().map(on_line).collect()
}

fn is_used_only_by_name(member: &Node) -> bool {
    let modifiers = parts(*member).into_iter().filter(|part| part.kind() == "modifiers");
    let is_annotated = modifiers.flat_map(parts).any(|modifier| modifier.kind().ends_with("annotation"));
    !is_annotated && ["field_declaration", "method_declaration", "class_declaration"].contains(&member.kind())
}
