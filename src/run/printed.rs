//! Takes the objects' own words from another recording of a call, for those that were the same there.

use std::collections::HashMap;

use super::{CallValues, Kind, Node, Ref};

impl CallValues {
    /// `toString()` often fills a cache, which later calls of that run then see. So if the call `ran_alike`, a field
    /// that is unset here may be set there.
    pub fn take_printed(&mut self, other: &Self, ran_alike: bool) {
        let roots = |values: &Self| {
            let ends = [values.receiver, values.result, values.thrown].into_iter().flatten();
            Vec::from_iter(ends.chain(values.arguments.iter().copied()))
        };
        let mut waiting = Vec::from_iter(roots(self).into_iter().zip(roots(other)));
        let (mut twins, mut differing) = (HashMap::new(), Vec::new());
        let mut holders: HashMap<Ref, Vec<Ref>> = HashMap::new();
        while let Some((at, twin)) = waiting.pop() {
            let (one, two) = (&self.nodes[at], &other.nodes[twin]);
            let is_same = (one.kind, self.class_name(at), &one.text, one.size, &one.names)
                == (two.kind, other.class_name(twin), &two.text, two.size, &two.names);
            // The budget may end at another place.
            let is_unread = one.is_unread || two.is_unread;
            if ran_alike && (is_unset(one) || is_unread && self.class_name(at) == other.class_name(twin)) {
                twins.extend(is_unread.then_some((at, twin)));
            } else if !is_same || one.parts.len() != two.parts.len() {
                differing.push(at);
            } else if twins.insert(at, twin).is_none() {
                one.parts.iter().for_each(|&part| holders.entry(part).or_default().push(at));
                waiting.extend(one.parts.iter().copied().zip(two.parts.iter().copied()));
            }
        }
        while let Some(at) = differing.pop() {
            twins.remove(&at);
            differing.extend(holders.remove(&at).unwrap_or_default());
        }
        twins
            .into_iter()
            .for_each(|(at, twin)| self.nodes[at].printed.clone_from(&other.nodes[twin].printed));
    }
}

fn is_unset(node: &Node) -> bool {
    node.kind == Kind::Atom && node.class.is_none()
}
