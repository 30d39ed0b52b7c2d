//! Knows a secret by its name, and from then on by its value, wherever that turns up.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::sync::{LazyLock, OnceLock};

use aho_corasick::{AhoCorasick, MatchKind};
use regex::Regex;

use super::{CallValues, Kind, Node, Ref};

pub(super) const MASK: &str = "‹secret›";
/// Shorter values would be found inside innocent text.
const SHORTEST_FOLLOWED: usize = 4;
const LONGEST_NAME: usize = 100;

/// `owner` names the class that has the field, parameter or method; for a local, its method too.
pub fn is_secret(name: &str, owner: &str) -> bool {
    const NAMES: &str = "pass(word|wd|phrase|code)|pwd|secret|credential|authorization|jwt|\
        (api|access|private|signing|encryption)key|(access|api|auth|bearer|refresh|session|csrf)token";
    static SECRET: LazyLock<Option<Regex>> = LazyLock::new(|| Regex::new(NAMES).ok());
    if name.len() > LONGEST_NAME {
        return false;
    }
    let plain = String::from_iter(name.chars().filter(char::is_ascii_alphabetic)).to_ascii_lowercase();
    SECRET.as_ref().is_none_or(|secret| secret.is_match(&plain))
        || plain.ends_with("token") && !is_about_parsing(owner)
}

/// Whether a token is a piece of text there. Only the start of a word counts: `flexport` is no lexer.
fn is_about_parsing(name: &str) -> bool {
    const WORDS: [&str; 9] =
        ["pars", "lex", "tokeniz", "tokenis", "tokener", "scan", "format", "template", "reader"];
    let starts =
        name.char_indices().filter(|&(at, c)| c.is_uppercase() || !name[..at].ends_with(char::is_alphabetic));
    starts
        .map(|(at, _)| name[at..].to_lowercase())
        .any(|rest| WORDS.iter().any(|word| rest.starts_with(word)))
}

fn is_parser_s_token(class: &str) -> bool {
    class.ends_with("Token") && !is_secret(class.rsplit('.').next().unwrap_or(class), class)
}

#[derive(Clone, Debug, Default)]
pub struct Secrets {
    texts: BTreeSet<String>,
    finder: OnceLock<Option<AhoCorasick>>,
}

impl Secrets {
    pub fn follow(&mut self, text: &str) {
        let text = text.trim_end_matches('\0');
        if text.len() >= SHORTEST_FOLLOWED && self.texts.insert(text.to_owned()) {
            self.finder.take();
        }
    }

    pub fn add_all(&mut self, others: &Self) {
        others.texts.iter().for_each(|text| self.follow(text));
    }

    pub fn learn(&mut self, values: &CallValues) {
        for node in values.secret_nodes().into_iter().map(|at| &values.nodes[at]) {
            let is_number = node.kind == Kind::Atom && node.text.len() > SHORTEST_FOLLOWED;
            if is_number || matches!(node.kind, Kind::Text | Kind::Primitives) {
                self.follow(&node.text);
            }
        }
    }

    pub fn mask<'a>(&self, text: &'a str) -> Cow<'a, str> {
        let build = || AhoCorasick::builder().match_kind(MatchKind::LeftmostLongest).build(&self.texts).ok();
        match self.finder.get_or_init(build) {
            Some(finder) if self.texts.is_empty() || !finder.is_match(text) => text.into(),
            Some(finder) => finder.replace_all(text, &vec![MASK; self.texts.len()]).into(),
            None => MASK.into(),
        }
    }

    /// Call [`Self::learn`] on all of a run's values first.
    pub fn masked(&self, values: &CallValues) -> CallValues {
        let mut masked = values.clone();
        for at in values.secret_nodes() {
            let Node { class, identity, earlier, .. } = values.nodes[at];
            masked.nodes[at] = Node { kind: Kind::Secret, class, identity, earlier, ..Node::default() };
        }
        let texts =
            masked.nodes.iter_mut().flat_map(|node| [&mut node.text].into_iter().chain(&mut node.printed));
        for text in texts.chain(masked.changes.iter_mut().map(|change| &mut change.path)) {
            if let Cow::Owned(without) = self.mask(text) {
                *text = without;
            }
        }
        // A secret that is too short to follow may be in its holder's own words.
        if masked.nodes.iter().any(|node| node.kind == Kind::Secret) {
            masked.nodes.iter_mut().for_each(|node| node.printed = None);
        }
        masked.drop_the_unreached();
        masked
    }
}

impl CallValues {
    /// Those that are held under a secret's name. Of the program's own objects, only the texts in their fields.
    fn secret_nodes(&self) -> BTreeSet<Ref> {
        let super::Signature { class, name, .. } = &self.signature;
        // A setter's name says what its parameter is.
        let is_setter = name.starts_with("set") && is_secret(name, class);
        let arguments = self.arguments.iter().enumerate();
        let arguments =
            arguments.filter(|(at, _)| is_setter || is_secret(&self.signature.parameter(*at), class));
        let mut named = Vec::from_iter(
            arguments.map(|(_, &node)| node).chain(self.result.filter(|_| is_secret(name, class))),
        );
        for call in &self.mocks {
            let is_asked_for =
                |&it: &Ref| self.nodes[it].kind == Kind::Text && is_secret(&self.nodes[it].text, "");
            let is_named = is_secret(call.name(), &self.classes[call.class].name);
            named.extend(call.result.filter(|_| is_named || call.arguments.iter().any(is_asked_for)));
            named.extend(call.arguments.iter().filter(|_| is_named && call.name().starts_with("set")));
        }
        for (at, node) in self.nodes.iter().enumerate() {
            let fields = node.names.iter().zip(&node.parts);
            named.extend(
                fields.filter(|(name, _)| is_secret(name, self.class_name(at))).map(|(_, &part)| part),
            );
            let entries = node.parts.as_chunks().0.iter().filter(|_| node.kind == Kind::Map);
            let is_named =
                |key: Ref| self.nodes[key].kind == Kind::Text && is_secret(&self.nodes[key].text, "");
            named.extend(entries.filter(|[key, _]| is_named(*key)).map(|[_, value]| *value));
        }
        // A field's new value is in no object any more, once the call's changes have been found.
        let renamed = self.changes.iter().filter(|change| named.contains(&change.before));
        named.extend(Vec::from_iter(renamed.map(|change| change.after)));

        let (mut secrets, mut seen) = (BTreeSet::new(), BTreeSet::new());
        while let Some(at) = named.pop() {
            let (node, class) = (&self.nodes[at], self.class(at));
            if class.is_none_or(|class| class.is_enum || class.name == "java.lang.Boolean")
                || node.kind == Kind::Object && is_parser_s_token(self.class_name(at))
                || !seen.insert(at)
            {
                continue;
            }
            let is_own_object = node.kind == Kind::Object && !self.class_name(at).starts_with("java.");
            let is_text = |part: Ref| {
                self.nodes[part].kind == Kind::Text || ["[C", "[B"].contains(&self.class_name(part))
            };
            let held = node.parts.iter().enumerate().filter(|&(place, &part)| match node.kind {
                Kind::Map => place % 2 == 1,
                _ => !is_own_object || is_text(part),
            });
            named.extend(held.map(|(_, &part)| part));
            secrets.extend((!is_own_object && node.kind != Kind::Mock).then_some(at));
        }
        let later = self
            .nodes
            .iter()
            .enumerate()
            .filter(|(_, node)| node.earlier.is_some_and(|it| secrets.contains(&it)));
        let later = Vec::from_iter(later.map(|(at, _)| at));
        secrets.into_iter().chain(later).collect()
    }
}
