//! Unfolds a graph of values into an [`Outline`], nearest first. An object that is met again is only named.

use std::collections::{HashMap, HashSet, VecDeque};
use std::ops::Range;

use super::outline::{LONGEST_FULL, Omitted, Outline};
use super::text::{escaped, quoted_char, quoted_string, shorten, width};
use crate::run::facts::without_identities;
use crate::run::secrets::MASK;
use crate::run::value::{field_name, simple_name};
use crate::run::{CallValues, Kind, Ref};

const MOST_UNFOLDED: usize = 300;
const DEEPEST: usize = 12;
const MOST_NUMBERS: usize = 400;
/// An object of no more plain fields than this is written out wherever it stands.
const SMALL: usize = 4;
/// The width up to which the fields that a call read are shown in place of their object's own words.
const FEW_READ: usize = 100;
/// In a shorter text or list, a reader can count to a place.
const COUNTABLE: usize = 16;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Detail {
    All,
    /// Of an object whose fields the call read, only those.
    Read,
    /// What the call was given goes by its name, and what it made is written out.
    New,
}

/// One call's values, with what its rows share.
pub struct Wording<'a> {
    pub values: &'a CallValues,
    pub paths: Vec<Option<String>>,
    /// An input that names a place in a text or list, such as `start`, and its value.
    pub place: Option<(String, usize)>,
    /// What stands just before the first difference from the value that the test expected.
    pub before_difference: &'a str,
}

/// Which nodes are written out, each under the one holder that reached it first.
type Plan = HashMap<Ref, Option<(Ref, usize)>>;

impl<'a> Wording<'a> {
    pub fn new(values: &'a CallValues) -> Self {
        Self { values, paths: values.paths(), place: None, before_difference: "" }
    }

    pub fn outline(&self, root: Ref, detail: Detail) -> Outline {
        let (mut plan, mut seen) = (Plan::new(), HashSet::new());
        let mut waiting = VecDeque::from([(root, None, 0)]);
        while let Some((at, holder, depth)) = waiting.pop_front().filter(|_| plan.len() < MOST_UNFOLDED) {
            let is_named = depth > 0 && self.name_of(at, detail).is_some();
            if !self.values.nodes[at].is_leaf() && !is_named && depth < DEEPEST && seen.insert(at) {
                plan.insert(at, holder);
                let parts = self.shown(at, detail);
                waiting.extend(
                    parts.map(|place| (self.values.nodes[at].parts[place], Some((at, place)), depth + 1)),
                );
            }
        }
        self.unfold(root, None, detail, &plan)
    }

    /// The places among a node's parts of those that are shown.
    fn shown(&self, at: Ref, detail: Detail) -> impl Iterator<Item = usize> + '_ {
        let node = &self.values.nodes[at];
        let is_read = move |place: usize| node.names.get(place).is_some_and(|it| node.read.contains(it));
        let only_read = detail == Detail::Read && (0..node.parts.len()).any(is_read);
        (0..node.parts.len())
            .filter(move |&place| !only_read || is_read(place) || node.names[place] == "super")
    }

    fn name_of(&self, at: Ref, detail: Detail) -> Option<&String> {
        let earlier = self.values.nodes[at].earlier.filter(|_| detail == Detail::New && !self.is_small(at));
        self.paths[earlier?].as_ref()
    }

    fn is_small(&self, at: Ref) -> bool {
        let node = &self.values.nodes[at];
        !node.is_unread
            && node.parts.len() <= SMALL
            && node.parts.iter().all(|&it| self.values.nodes[it].is_leaf())
    }

    fn unfold(&self, at: Ref, holder: Option<(Ref, usize)>, detail: Detail, plan: &Plan) -> Outline {
        let node = &self.values.nodes[at];
        let class = self.values.class(at).map(|class| class.simple_name()).unwrap_or_default();
        let (head, tail) = match node.kind {
            Kind::Primitives if !node.is_unread => return self.primitives(at, 0..node.size, detail),
            Kind::Text => return self.text(&node.text, "", detail),
            Kind::Pending if node.parts.is_empty() => return Outline::leaf("‹not done yet›"),
            _ if node.is_leaf() => return Outline::leaf(self.leaf(at)),
            Kind::Pending => ("‹not done yet›, later {".to_owned(), "}"),
            Kind::Object => (format!("{}{class}{{", if node.is_spy { "spy " } else { "" }), "}"),
            Kind::Map => ("{".to_owned(), "}"),
            _ => ("[".to_owned(), "]"),
        };
        if let Some(name) = self.name_of(at, detail).filter(|_| holder.is_some()) {
            return Outline { is_minor: node.kind == Kind::Object, ..Outline::leaf(name) };
        }
        // `Document{}` says no more than its class does.
        let says_more = |text: &&String| {
            !text.replacen(&class, "", 1).chars().all(|it| "{}[]() ".contains(it)) || !text.contains(&class)
        };
        let printed = node.printed.as_ref().filter(says_more);
        let printed = printed.map(|text| format!("{class} «{}»", escaped(&without_identities(text), "")));
        let mut outline = Outline { head, tail, printed, ..Outline::default() };
        if node.is_unread || plan.get(&at) != Some(&holder) && !self.is_small(at) {
            outline.omitted = Omitted::Unknown;
            outline.is_minor = plan.contains_key(&at);
            return outline;
        }
        let only_read = self.shown(at, detail).count() < node.parts.len()
            || detail == Detail::Read && !node.read.is_empty();
        for place in self.shown(at, detail).filter(|place| node.kind != Kind::Map || place % 2 == 1) {
            let value = node.parts[place];
            let mut part = self.unfold(value, Some((at, place)), detail, plan);
            part.is_minor &= node.kind == Kind::Object && !only_read;
            match node.kind {
                Kind::Map => {
                    part.label =
                        self.unfold(node.parts[place - 1], Some((at, place - 1)), detail, plan).fit(60) + "="
                }
                Kind::List => {
                    let is_repeat = place > 0
                        && self.values.class_name(value) == self.values.class_name(node.parts[place - 1]);
                    if is_repeat && part.tail == "}" && self.values.nodes[value].kind == Kind::Object {
                        part.head = "{".to_owned();
                    }
                }
                _ if node.names[place] == "super" => {}
                _ => {
                    part.label = format!("{}=", field_name(&node.names[place]));
                    let is_zero_of_few = self.is_small(at) && self.values.nodes[value].text.starts_with('0');
                    part.is_minor |= !only_read && self.is_default(value) && !is_zero_of_few;
                }
            }
            if outline.focus.is_none()
                && node.kind != Kind::Object
                && detail == Detail::Read
                && self.is_used(value)
            {
                outline.focus = Some(outline.parts.len());
            }
            outline.parts.push(part);
        }
        if matches!(node.kind, Kind::List | Kind::Map) {
            outline.omitted = Omitted::of(node.size.saturating_sub(outline.parts.len()));
        }
        // Its own words may leave out the very fields that were read.
        outline.printed = outline.printed.take().filter(|_| !only_read || outline.length() > FEW_READ);
        if node.kind == Kind::List {
            self.mark_place(&mut outline, detail);
        }
        outline
    }

    /// Whether the call read this element's fields, or returned it.
    fn is_used(&self, element: Ref) -> bool {
        let node = &self.values.nodes[element];
        let is_result = self.values.result.map(|it| &self.values.nodes[it]).is_some_and(|result| {
            result.earlier == Some(element)
                || node.kind == Kind::Text && (result.kind, &result.text) == (node.kind, &node.text)
        });
        is_result || !node.read.is_empty()
    }

    fn place_within(&self, length: usize, detail: Detail) -> Option<&(String, usize)> {
        self.place
            .as_ref()
            .filter(|(_, at)| detail == Detail::Read && length > COUNTABLE && (1..=length).contains(at))
    }

    fn mark_place(&self, list: &mut Outline, detail: Detail) {
        if let Some((name, at)) =
            self.place_within(list.parts.len(), detail).filter(|it| it.1 < list.parts.len())
        {
            (list.parts[*at].label, list.focus) = (format!("‹{name}›"), Some(*at));
        }
    }

    fn is_default(&self, at: Ref) -> bool {
        let node = &self.values.nodes[at];
        node.kind > Kind::Object && !node.is_unread && node.size == 0
            || node.kind == Kind::Atom && ["null", "false", "0", "0.0", "NaN", "\0"].contains(&&*node.text)
    }

    pub fn leaf(&self, at: Ref) -> String {
        let node = &self.values.nodes[at];
        let class = || self.values.class(at).map(|class| class.simple_name()).unwrap_or_default();
        match (node.kind, self.values.class_name(at)) {
            (Kind::Text, _) => self.text(&node.text, "", Detail::All).head,
            (Kind::Atom, "java.lang.Character") => quoted_char(&node.text),
            (Kind::Atom, "java.lang.Class") => format!("{}.class", simple_name(&node.text)),
            (Kind::Atom, name) if node.text.is_empty() || name == "java.text.DecimalFormat" => {
                format!("{}({})", class(), quoted_string(&node.text))
            }
            (Kind::Atom, _) => escaped(&node.text, ""),
            (Kind::Secret, _) => MASK.to_owned(),
            (Kind::Mock, _) => format!("‹mock {}›", class()),
            (Kind::Proxy, _) => format!("‹proxy {}›", class()),
            (Kind::Lambda, _) => "‹lambda›".to_owned(),
            (Kind::Unreadable, _) => format!("‹{}, which cannot be read›", class()),
            _ => format!("‹{}›", class()),
        }
    }

    fn text(&self, text: &str, kind: &str, detail: Detail) -> Outline {
        let quoted = |text: &str| quoted_string(&without_identities(text));
        // Java counts in UTF-16.
        let units = Vec::from_iter(
            text.char_indices()
                .filter(|_| self.place.is_some())
                .flat_map(|(at, c)| [at].repeat(c.len_utf16())),
        );
        let (head, focus) = match self.place_within(units.len(), detail) {
            Some((name, at)) => {
                let (before, after) = text.split_at(units.get(*at).copied().unwrap_or(text.len()));
                let before = format!("{kind}{}", quoted(before));
                (format!("{before}‹{name}›{}", quoted(after)), Some(width(&before) + name.len()))
            }
            None => {
                let same = Some(self.before_difference).filter(|it| !it.is_empty() && detail == Detail::New);
                let end = same.and_then(|same| Some(text.find(same)? + same.len()));
                (format!("{kind}{}", quoted(text)), end.map(|end| width(&quoted(&text[..end]))))
            }
        };
        // Nothing shows more than this, and every fitting would count it again.
        let head = if focus.is_none() { shorten(&head, LONGEST_FULL) } else { head };
        Outline { focus, ..Outline::leaf(head) }
    }

    /// Part of an array. Characters, and bytes that spell text, are shown as text, and other bytes in hex.
    pub fn primitives(&self, at: Ref, range: Range<usize>, detail: Detail) -> Outline {
        let (node, class) = (&self.values.nodes[at], self.values.class_name(at));
        let (all, is_masked) = (self.values.primitives(at), node.text.contains(MASK));
        let (from, kept) =
            (range.start.min(all.len()), if is_masked { all.len() } else { range.end.min(all.len()) });
        let zeros = all[from..kept]
            .iter()
            .rev()
            .take_while(|it| ["0", "0.0", "\0", "false"].contains(&&***it))
            .count();
        let end = if zeros < 8 || kept - from <= COUNTABLE { kept } else { kept - zeros };
        let rest = match () {
            () if kept < range.end && !is_masked => format!("… {} more", range.end - end),
            () if end < kept => format!("… {} zeros", kept - end),
            () => String::new(),
        };
        let text = String::from_iter(node.text.chars().take(end).skip(from));
        let is_text =
            is_masked || end - from >= 2 && text.chars().all(|c| matches!(c, ' '..='~' | '\n' | '\r' | '\t'));
        if class == "[C" || class == "[B" && is_text {
            let mut outline = self.text(&text, if class == "[C" { "chars " } else { "bytes " }, detail);
            outline.head += &rest;
            return outline;
        }
        let hex = text.chars().map(|byte| format!("{:02x}", byte as u8));
        let elements = if class == "[B" {
            hex.take(MOST_NUMBERS).map(Into::into).collect()
        } else {
            all[from..end.min(from + MOST_NUMBERS)].to_vec()
        };
        let head = if class == "[B" && end > from { "hex [" } else { "[" }.to_owned();
        let mut outline = Outline {
            head,
            tail: "]",
            parts: elements.into_iter().map(Outline::leaf).collect(),
            ..Outline::default()
        };
        self.mark_place(&mut outline, detail);
        if end - from > MOST_NUMBERS || kept < range.end {
            outline.omitted = Omitted::of(range.len().saturating_sub(outline.parts.len()));
        } else if !rest.is_empty() {
            outline.parts.push(Outline::leaf(rest));
        }
        outline
    }
}
