//! A source file's declarations, each with a fingerprint of its tokens, to tell later which of them were edited.
//!
//! It needs no grammar, so that a whole project is read in the time that its build takes to start.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use super::tokens::{is_word_part, tokens};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum MemberKind {
    Test,
    Method,
    Field,
    /// What takes effect without being named: a type's header, its constructors and initialisers, set-up and rules.
    Implicit,
}

/// The declarations of one name in one type.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Member {
    pub kind: MemberKind,
    pub fingerprint: String,
    /// The words in it, which may name other members.
    #[serde(skip)]
    pub words: BTreeSet<String>,
}

/// By `Type.name`. All that is implicit in a type is under `Type.`, and the static imports under `.`.
pub type Members = BTreeMap<String, Member>;

/// Blind to layout and comments.
pub fn token_fingerprint(text: &str) -> String {
    fingerprint(tokens(text).map(|(_, token)| token))
}

fn fingerprint<'a>(tokens: impl Iterator<Item = &'a str>) -> String {
    let mut hash = Sha256::new();
    tokens.for_each(|token| [token, "\0"].iter().for_each(|part| hash.update(part)));
    hash.finalize()[..8].iter().map(|byte| format!("{byte:02x}")).collect()
}

pub fn members(text: &str) -> Members {
    let all = Vec::from_iter(tokens(text).map(|(_, token)| token));
    let mut found: BTreeMap<String, (MemberKind, Vec<&str>)> = BTreeMap::new();
    let (mut owners, mut rest) = (Vec::new(), &all[..]);
    while let Some(&first) = rest.first() {
        if first == "}" || first == ";" {
            owners.truncate(owners.len().saturating_sub(usize::from(first == "}")));
            rest = &rest[1..];
            continue;
        }
        let head = Head::of(rest);
        let (declaration, after) = rest.split_at(head.length);
        rest = after;
        owners.extend(head.type_name);
        let is_static_import = declaration.starts_with(&["import", "static"]);
        let Some(&owner) = owners.last().or(is_static_import.then_some(&"")) else { continue };
        let kind = if is_static_import { MemberKind::Implicit } else { head.kind(owner) };
        let name = if kind == MemberKind::Implicit { "" } else { head.name };
        let (known_kind, known) = found.entry(format!("{owner}.{name}")).or_insert((kind, Vec::new()));
        *known_kind = kind.min(*known_kind);
        known.extend(declaration);
    }
    let member = |(key, (kind, tokens)): (String, (MemberKind, Vec<&str>))| {
        // A string may name a member too, as in `@MethodSource("rows")`.
        let words = tokens.iter().flat_map(|token| token.split(|c| !is_word_part(c)));
        let words =
            BTreeSet::from_iter(words).into_iter().filter(|it| !it.is_empty()).map(str::to_owned).collect();
        (key, Member { kind, fingerprint: fingerprint(tokens.into_iter()), words })
    };
    found.into_iter().map(member).collect()
}

/// What the start of a declaration says.
#[derive(Default)]
struct Head<'a> {
    /// In tokens. A type's ends with the brace that opens its body.
    length: usize,
    type_name: Option<&'a str>,
    name: &'a str,
    is_method: bool,
    /// Such as `int a, b;`, or an enum's constants.
    has_several_names: bool,
    annotations: Vec<&'a str>,
}

impl<'a> Head<'a> {
    fn of(tokens: &[&'a str]) -> Self {
        let mut head = Self::default();
        let (mut depth, mut angles, mut has_value, mut in_annotation) = (0_usize, 0_usize, false, false);
        for (at, &token) in tokens.iter().enumerate() {
            let [before, next] =
                [at.wrapping_sub(1), at + 1].map(|at| tokens.get(at).copied().unwrap_or_default());
            let is_naming = depth == 0 && !has_value && !head.is_method && head.type_name.is_none();
            head.length = at + 1;
            match token {
                "{" if depth == 0 && head.type_name.is_some() => break,
                "}" if depth == 0 => {
                    head.length = at;
                    break;
                }
                ";" if depth == 0 => break,
                "}" if depth == 1 && !has_value => break,
                "(" | "{" | "[" => {
                    head.is_method |= is_naming && token == "(" && !in_annotation;
                    depth += 1;
                }
                ")" | "}" | "]" => depth = depth.saturating_sub(1),
                "<" if depth == 0 => angles += 1,
                ">" if depth == 0 => angles = angles.saturating_sub(1),
                "," => head.has_several_names |= depth == 0 && angles == 0 && !head.is_method,
                _ if !is_naming => {}
                "=" => has_value = true,
                "class" | "interface" | "enum" => head.type_name = Some(next),
                "record" if matches!(tokens.get(at + 2), Some(&"(" | &"<")) => head.type_name = Some(next),
                _ if token.starts_with(is_word_part) => {
                    in_annotation = before == "@" || in_annotation && before == ".";
                    if in_annotation {
                        head.annotations.push(token);
                    } else {
                        head.name = token;
                    }
                }
                _ => {}
            }
        }
        head
    }

    fn kind(&self, owner: &str) -> MemberKind {
        let is_hook = |it: &&str| {
            it.starts_with("Before") || it.starts_with("After") || ["Override", "Parameters"].contains(it)
        };
        let is_test = |it: &&str| it.contains("Test") || ["Theory", "Property"].contains(it);
        let is_unnamed = self.type_name.is_some() || ["", "static", owner].contains(&self.name);
        match self.is_method {
            _ if is_unnamed || self.has_several_names => MemberKind::Implicit,
            // A framework fills an annotated field in, or reads it.
            false if !self.annotations.is_empty() => MemberKind::Implicit,
            false => MemberKind::Field,
            true if self.annotations.iter().any(is_hook)
                || ["setUp", "tearDown", "suite"].contains(&self.name) =>
            {
                MemberKind::Implicit
            }
            true if self.annotations.iter().any(is_test) || self.name.starts_with("test") => MemberKind::Test,
            true => MemberKind::Method,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn declarations_are_told_apart() {
        let found = members(
            r#"package p; import a.B;
            @RunWith(X.class) class T extends U<A, B> {
                static { load(); }
                Map<A, B> map = new HashMap<>() {{ put(a, b); }};
                @Rule public Folder folder = new Folder();
                @org.junit.Test(expected = E.class) @Tags({"a"}) public void a() throws E, F { if (x) { f("}"); } }
                @Before public void up() { }
                abstract <V> int[] f(int record);
                record R(int a) { int twice() { return 2 * a; } }
                enum E { A, B }
                public void testOld() { }
            }"#,
        );
        let kinds = Vec::from_iter(found.iter().map(|(key, member)| format!("{key} {:?}", member.kind)));
        assert_eq!(
            kinds.join(", "),
            "E. Implicit, R. Implicit, R.twice Method, T. Implicit, T.a Test, T.f Method, T.map Field, T.testOld Test"
        );
        assert!(["U", "load", "folder", "up"].iter().all(|&word| found["T."].words.contains(word)));
    }

    #[test]
    fn any_text_is_read_to_its_end() {
        let mut dice = fastrand::Rng::with_seed(1);
        let parts = ["class", "a", "{", "}", "(", ")", ";", "=", "@", "record", "<", ","];
        let noise = Vec::from_iter((0..5000).filter_map(|_| dice.choice(parts))).join(" ");
        assert!(members(&format!("class T {{ void f() {{ }} }} {noise}")).contains_key("T.f"));
    }

    /// Cases keep these.
    #[test]
    fn a_fingerprint_never_changes() {
        // printf 'a\0;\0' | sha256sum
        assert_eq!(token_fingerprint("a /* b */ ;"), "9bc7f7f1909920b7");
    }
}
