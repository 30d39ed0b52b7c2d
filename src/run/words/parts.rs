//! A call's values as trees that open: any value or part of one, by its path.

use std::ops::Range;

use super::unfolding::{Detail, Wording};
use super::{Role, Value};
use crate::run::{CallValues, Kind, Ref, first_differing_piece, piece_step, pieces};

const PART_WIDTH: usize = 110;
/// Bounds the search where objects hold each other under empty steps.
const DEEPEST: usize = 64;

impl CallValues {
    /// The node that a path names, and the role of the row that it lies in.
    pub fn find(&self, path: &str) -> Option<(Role, Ref)> {
        let role_of = |node| if self.arguments.contains(&node) { Role::Given } else { Role::Read };
        let mut roots =
            Vec::from_iter(self.inputs().into_iter().map(|(name, node)| (name, role_of(node), node)));
        roots.extend(self.result.map(|node| ("result".to_owned(), Role::Returned, node)));
        roots.extend(self.thrown.map(|node| ("thrown".to_owned(), Role::Threw, node)));
        roots.extend(self.changes.iter().map(|it| (format!("changed:{}", it.path), Role::Changed, it.after)));
        let mocks = self.mocks.iter().enumerate();
        roots.extend(mocks.filter_map(|(at, call)| Some((format!("mock:{at}"), Role::Mock, call.result?))));
        // The call's own result comes before a parameter of that name.
        roots.into_iter().rev().find_map(|(name, role, node)| {
            Some((role, self.follow(node, path.strip_prefix(&name)?, DEEPEST)?))
        })
    }

    fn follow(&self, node: Ref, rest: &str, depth: usize) -> Option<Ref> {
        if rest.is_empty() {
            return Some(node);
        }
        let depth = depth.checked_sub(1)?;
        self.steps(node).find_map(|(step, part)| self.follow(part, rest.strip_prefix(&step)?, depth))
    }

    pub fn has_parts(&self, path: &str) -> bool {
        self.find(path).is_some_and(|(role, at)| {
            !self.nodes[at].parts.is_empty()
                || !self.pieces_of(role, at).is_empty()
                || self.nodes[at].kind == Kind::Primitives && self.nodes[at].size > 0
        })
    }

    /// The fields, elements, entries or pieces of the value at `path`. `None` where the call has no such value.
    pub fn parts(&self, path: &str) -> Option<Vec<Value>> {
        let Some((role, at)) = self.find(path) else {
            // An element of an array of primitives is no node.
            let (array, index) = path.strip_suffix(']')?.rsplit_once('[')?;
            return self
                .primitives(self.find(array)?.1)
                .get(index.parse::<usize>().ok()?)
                .map(|_| Vec::new());
        };
        Some(self.parts_of(&Wording::new(self), role, path, at))
    }

    /// Of a string that the call made.
    fn pieces_of(&self, role: Role, at: Ref) -> Vec<Range<usize>> {
        let is_string = role.is_output() && self.class_name(at) == "java.lang.String";
        if is_string && !self.nodes[at].is_masked() { pieces(&self.nodes[at].text) } else { Vec::new() }
    }

    /// The piece of its result in which it first differs from the same call on another version.
    pub fn wrong_piece(&self, other: &Self) -> Option<String> {
        let own = self.result.filter(|&at| !self.pieces_of(Role::Returned, at).is_empty())?;
        let step = first_differing_piece(&self.nodes[own].text, &other.nodes[other.result?].text)?;
        Some(format!("result{step}"))
    }

    fn parts_of(&self, wording: &Wording, role: Role, path: &str, at: Ref) -> Vec<Value> {
        let part = |step: &str, short, full| {
            Value::new(role, step.trim_start_matches('.'), &format!("{path}{step}"), short, full)
        };
        if self.nodes[at].kind == Kind::Primitives {
            let shown =
                |text: String| if self.class_name(at) == "[C" { super::quoted_char(&text) } else { text };
            let elements = self.primitives(at).into_iter().enumerate();
            return elements
                .map(|(index, text)| part(&format!("[{index}]"), shown(text.into_owned()), String::new()))
                .collect();
        }
        let text = &self.nodes[at].text;
        let piece =
            |it: Range<usize>| part(&piece_step(text, &it), super::quoted_string(&text[it]), String::new());
        let mut parts = Vec::from_iter(self.pieces_of(role, at).into_iter().map(piece));
        for (step, node) in self.steps(at) {
            if step.is_empty() && matches!(self.nodes[node].kind, Kind::List | Kind::Map) {
                parts.extend(self.parts_of(wording, role, path, node));
            } else if !(step.starts_with(".keys[")
                && self.nodes[node].is_leaf()
                && self.nodes[node].text.len() <= 24)
            {
                let outline = wording.outline(node, Detail::All);
                let full = if self.nodes[node].is_leaf() { outline.full() } else { String::new() };
                parts.push(part(&step, outline.fit(PART_WIDTH), full));
            }
        }
        parts
    }
}
