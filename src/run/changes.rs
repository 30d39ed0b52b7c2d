//! What a call changed, from the values themselves, before any is masked or worded.

use serde::{Deserialize, Serialize};

use super::{CallValues, Kind, Ref};

const MOST_CHANGES: usize = 200;

/// A field that a call set, or a collection, array or text that it changed in place.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Change {
    pub path: String,
    pub before: Ref,
    pub after: Ref,
    /// Whether both nodes are of one object.
    pub is_in_place: bool,
    /// In place: how many elements at the start, and at the end, are as they were.
    pub same: [usize; 2],
}

impl CallValues {
    pub(super) fn find_changes(&mut self) {
        let (paths, mut changes) = (self.paths(), Vec::new());
        for after in std::mem::take(&mut self.afterwards) {
            let before = self.nodes[after].earlier.and_then(|before| Some((before, paths[before].as_ref()?)));
            if let Some((before, path)) = before {
                self.compare(path, before, after, true, &mut changes);
            }
        }
        self.is_partial |= changes.len() > MOST_CHANGES;
        changes.truncate(MOST_CHANGES);
        self.changes = changes;
    }

    /// Adds what differs between two looks at one object, but not what differs inside the objects that it holds.
    fn compare(&self, path: &str, before: Ref, after: Ref, is_object: bool, changes: &mut Vec<Change>) {
        let (old, new) = (&self.nodes[before], &self.nodes[after]);
        if old.is_unread || new.is_unread {
            return;
        }
        if is_object && old.kind == Kind::Object && new.kind == Kind::Object && old.names == new.names {
            for ((step, before), &after) in self.steps(before).zip(&new.parts) {
                let is_copy = |at: Ref| self.nodes[at].identity == 0 && !self.nodes[at].is_leaf();
                if is_copy(before) && is_copy(after) {
                    self.compare(&format!("{path}{step}"), before, after, false, changes);
                } else if !self.is_same(before, after) {
                    changes.push(Change {
                        path: format!("{path}{step}"),
                        before,
                        after,
                        is_in_place: false,
                        same: [0; 2],
                    });
                }
            }
            return;
        }
        let pairs = old.parts.iter().zip(&new.parts);
        let start = pairs.take_while(|(old, new)| self.is_same(**old, **new)).count();
        let pairs = old.parts[start..].iter().rev().zip(new.parts[start..].iter().rev());
        let end = pairs.take_while(|(old, new)| self.is_same(**old, **new)).count();
        let is_same = (old.kind, old.size, &old.text) == (new.kind, new.size, &new.text)
            && start == old.parts.len().max(new.parts.len());
        if !is_same {
            let step = if new.kind == Kind::Map { 2 } else { 1 };
            let (is_in_place, same) = (old.kind == new.kind, [start / step, end / step]);
            changes.push(Change { path: path.to_owned(), before, after, is_in_place, same });
        }
    }

    /// Whether a place that held one and now holds the other was left alone. Two equal dates are the same to a reader.
    fn is_same(&self, before: Ref, after: Ref) -> bool {
        let (old, new) = (&self.nodes[before], &self.nodes[after]);
        let is_value = old.kind <= Kind::Text || old.identity == 0 && new.identity == 0;
        new.earlier == Some(before)
            || is_value && (old.kind, old.class, &old.text) == (new.kind, new.class, &new.text)
    }
}
