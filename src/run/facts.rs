//! A call's values as plain facts, to compare with another run's. No wording takes part.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet, HashSet, VecDeque};
use std::sync::LazyLock;

use regex::Regex;
use sha2::{Digest, Sha256};

use super::{CallValues, Kind, Node, Ref};

/// By a value's path: what it is, or holds.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Facts(BTreeMap<String, String>);

/// What `Object.toString()` adds differs from run to run.
pub(super) fn without_identities(text: &str) -> Cow<'_, str> {
    static HASH: LazyLock<Option<Regex>> =
        LazyLock::new(|| Regex::new(r"([\w;])@[0-9a-f]{6,8}($|[^\w.])").ok());
    match &*HASH {
        Some(hash) if text.contains('@') => hash.replace_all(text, "$1@hash$2"),
        _ => text.into(),
    }
}

impl CallValues {
    /// What it was given and read. Of an object whose fields it read, only those.
    pub fn input_facts(&self) -> Facts {
        let is_used = |&(_, node): &(String, Ref)| {
            let only_by_fields = Some(node) == self.statics
                || Some(node) == self.receiver && self.nodes[node].kind == Kind::Object;
            !only_by_fields || !self.nodes[node].read.is_empty() || self.nodes[node].field("super").is_some()
        };
        self.facts(self.inputs().into_iter().filter(is_used).collect(), &[], true)
    }

    /// All that it did. What other threads may have changed is no part of that.
    pub fn output_facts(&self) -> Facts {
        let paths = self.paths();
        let outcome = [("result", self.result), ("thrown", self.thrown)].into_iter();
        let mut roots = Vec::from_iter(outcome.filter_map(|(name, node)| Some((name.to_owned(), node?))));
        let mut calls = Vec::new();
        for (at, call) in self.mocks.iter().enumerate() {
            let arguments = call.arguments.iter().enumerate();
            roots.extend(arguments.map(|(place, &node)| (format!("mock:{at}({place})"), node)));
            roots.extend(call.result.map(|node| (format!("mock:{at}.result"), node)));
            calls.push((format!("mock:{at}"), call.method.clone()));
        }
        for change in self.changes.iter().filter(|_| !self.is_shared) {
            let path = format!("changed:{}", change.path);
            if change.is_in_place {
                calls.push((path.clone(), self.fact(change.after)));
                roots.extend(self.steps(change.after).map(|(step, part)| (format!("{path}{step}"), part)));
            } else {
                roots.push((path, change.after));
            }
        }
        let mut facts = self.facts(roots, &paths, false);
        facts.0.extend(calls);
        facts
    }

    /// All that an object holds. `None` where some of it was not seen.
    pub fn whole_state(&self, object: Ref) -> Option<Facts> {
        const MOST_PARTS: usize = 100;
        let mut reached = vec![object];
        for at in 0..MOST_PARTS {
            let Some(node) = reached.get(at).map(|&it| &self.nodes[it]) else {
                return Some(self.facts(vec![(String::new(), object)], &[], false));
            };
            if node.is_unread || node.is_masked() || (Kind::Opaque..Kind::Object).contains(&node.kind) {
                break;
            }
            let new = Vec::from_iter(node.parts.iter().filter(|part| !reached.contains(part)));
            reached.extend(new);
        }
        None
    }

    /// An object that has one of `inputs` as its path goes by that.
    fn facts(&self, roots: Vec<(String, Ref)>, inputs: &[Option<String>], only_read: bool) -> Facts {
        let (mut waiting, mut seen) = (VecDeque::from(roots), HashSet::new());
        let mut facts = BTreeMap::<String, String>::new();
        while let Some((path, at)) = waiting.pop_front() {
            let node = &self.nodes[at];
            let input = node.earlier.filter(|_| !node.is_leaf()).and_then(|it| inputs.get(it)?.as_ref());
            if input.is_none() && !node.is_unread && seen.insert(at) {
                let is_read = |at: usize| {
                    !only_read
                        || node.read.is_empty()
                        || node.names.get(at).is_none_or(|it| it == "super" || node.read.contains(it))
                };
                let parts = self.steps(at).enumerate().filter(|(at, _)| is_read(*at));
                waiting.extend(parts.map(|(_, (step, part))| (format!("{path}{step}"), part)));
            }
            // What an object inherits has the object's own path.
            *facts.entry(path).or_default() +=
                &*input.map_or_else(|| self.fact(at), |input| format!("= {input}"));
        }
        Facts(facts)
    }

    fn fact(&self, at: Ref) -> String {
        let node = &self.nodes[at];
        match node.kind {
            // Which class holds the elements is rarely anybody's concern.
            Kind::List | Kind::Map if node.is_unread => String::new(),
            Kind::List | Kind::Map => format!("{} elements", node.size),
            Kind::Pending => "pending".to_owned(),
            _ => {
                let class = self.class(at).map(|class| class.simple_name()).unwrap_or_default();
                format!("{class} {} {}", node.size, without_identities(&node.text))
            }
        }
    }

    /// The same for calls that had and did the same. Saved answers depend on it, so it must never change.
    pub fn fingerprint(&self) -> String {
        let mut hash = Sha256::new();
        for (path, fact) in [self.input_facts(), self.output_facts()].into_iter().flat_map(|facts| facts.0) {
            hash.update(format!("{}:{path}{}:{fact}", path.len(), fact.len()));
        }
        hash.finalize()[..16].iter().map(|byte| format!("{byte:02x}")).collect()
    }

    /// Its arguments, its receiver, and the fields of that which it read.
    pub fn used_inputs(&self) -> impl Iterator<Item = &Node> {
        let receiver = self.receiver.map(|it| &self.nodes[it]);
        let read = receiver.into_iter().flat_map(|it| it.read.iter().filter_map(|name| it.field(name)));
        self.arguments.iter().copied().chain(self.receiver).chain(read).map(|it| &self.nodes[it])
    }

    /// Whether it returned or changed the object, or the telling text, that a later call of its run began with.
    pub fn gave(&self, input: &Node) -> bool {
        /// A shorter value, such as `0` or `false`, is given by too many calls to name its source.
        const SHORTEST_TELLING: usize = 6;
        let mut made = self
            .result
            .into_iter()
            .chain(self.changes.iter().map(|change| change.after))
            .map(|it| &self.nodes[it]);
        made.any(|made| match input.identity {
            0 => input.text.len() >= SHORTEST_TELLING && made.text == input.text,
            identity => identity == made.identity,
        })
    }
}

impl Facts {
    /// The paths at which `other` differs from these. `one` and `again` are two runs of the same program: what differs
    /// between those, such as a time or a temporary path, is no evidence.
    pub fn differences<'a>(&'a self, other: &'a Self, [one, again]: [&Self; 2]) -> Vec<&'a str> {
        let paths = BTreeSet::from_iter(self.0.keys().chain(other.0.keys()));
        let differs = |path: &&String| match [self, other, one, again].map(|facts| facts.0.get(*path)) {
            [this, that, one, again] if one == again => this != that,
            [Some(this), Some(that), Some(one), Some(again)] => {
                differs_in_steady_words([this, that, one, again])
            }
            _ => false,
        };
        paths.into_iter().filter(differs).map(String::as_str).collect()
    }

    pub fn shared_with(&self, other: &Self) -> Self {
        let shared = self.0.iter().filter(|(path, fact)| other.0.get(*path) == Some(fact));
        Self(shared.map(|(path, fact)| (path.clone(), fact.clone())).collect())
    }

    /// Whether they differ at no path that both have. Another version of a method may read other fields.
    pub fn agree(&self, other: &Self, runs: [&Self; 2]) -> bool {
        !self
            .differences(other, runs)
            .into_iter()
            .any(|path| self.0.contains_key(path) && other.0.contains_key(path))
    }
}

/// A time's hour, or part of a random name, may be the same twice by chance, so a word runs to the next space.
fn differs_in_steady_words(texts: [&String; 4]) -> bool {
    let [this, that, one, again] = texts.map(|text| Vec::from_iter(text.split([' ', ',', '='])));
    let are_aligned = [&that, &one, &again].iter().all(|words| words.len() == this.len());
    let is_steady = |at: usize| one[at] == again[at] && !one[at].contains([':', '-']);
    are_aligned && (0..this.len()).any(|at| is_steady(at) && this[at] != that[at])
}
