//! A value as a tree of text, which can be fitted to a width.

use std::collections::HashSet;

use super::text::{shorten, shorten_around, width};

/// A part that cannot have this much room is left out.
const NARROWEST_PART: usize = 22;
/// A part with more levels than this is flattened when it does not fit.
const SHALLOW: usize = 2;
const FULL_WIDTH: usize = 76;
pub const LONGEST_FULL: usize = 6000;

#[derive(Clone, Debug, Default)]
pub struct Outline {
    /// What stands before it in its holder, such as `count=`.
    pub label: String,
    pub head: String,
    /// Empty for a leaf.
    pub tail: &'static str,
    pub parts: Vec<Outline>,
    pub omitted: Omitted,
    /// What is the first to go: a field that holds null, 0 or false, or only points back.
    pub is_minor: bool,
    /// The part, or for a leaf the character, that a cut must keep.
    pub focus: Option<usize>,
    /// The object's own words, which stand in for its fields where those do not fit.
    pub printed: Option<String>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Omitted {
    #[default]
    None,
    Count(usize),
    Unknown,
}

impl Omitted {
    pub fn of(count: usize) -> Self {
        if count == 0 { Self::None } else { Self::Count(count) }
    }

    fn words(self) -> Option<String> {
        match self {
            Self::None => None,
            Self::Count(count) => Some(format!("… {count} more")),
            Self::Unknown => Some("…".to_owned()),
        }
    }
}

impl Outline {
    pub fn leaf(head: impl Into<String>) -> Self {
        Self { head: head.into(), ..Self::default() }
    }

    fn without_parts(&self) -> Self {
        let Self { label, head, printed, .. } = self;
        Self {
            label: label.clone(),
            head: head.clone(),
            printed: printed.clone(),
            parts: Vec::new(),
            ..*self
        }
    }

    pub fn length(&self) -> usize {
        let more = self.omitted.words().map(|words| width(&words));
        let parts = self.parts.iter().map(Self::length).chain(more).map(|length| length + 2);
        width(&self.label) + width(&self.head) + self.tail.len() + parts.sum::<usize>().saturating_sub(2)
    }

    /// One line, of about this width at most.
    pub fn fit(&self, most: usize) -> String {
        if self.length() > most { self.compact(true).cut(most, true) } else { self.cut(most, true) }
    }

    /// Makes minor the fields in which two objects of one class agree, at any depth, so that a cut keeps the others.
    pub fn contrast(&mut self, other: &mut Self) {
        if self.tail != "}" || self.head != other.head {
            return;
        }
        for part in &mut self.parts {
            if let Some(twin) = other.parts.iter_mut().find(|it| it.label == part.label) {
                let is_same = part.fit(usize::MAX) == twin.fit(usize::MAX);
                (part.is_minor, twin.is_minor) = (is_same, is_same);
                if !is_same {
                    part.contrast(twin);
                }
            }
        }
    }

    /// Without minor fields, and without the names in objects that only wrap another.
    fn compact(&self, is_root: bool) -> Self {
        let mut copy = self.without_parts();
        copy.parts.extend(self.parts.iter().filter(|part| !part.is_minor).map(|part| part.compact(false)));
        if (is_root || copy.parts.is_empty()) && copy.parts.len() < self.parts.len() {
            copy.omitted = Omitted::Unknown;
        }
        let is_object = self.tail == "}" && self.head.len() > 1 && self.omitted == Omitted::None;
        if let [only] = &mut copy.parts[..]
            && is_object
            && !is_root
            && !only.tail.is_empty()
        {
            only.label.clear();
        }
        copy
    }

    fn cut(&self, most: usize, is_root: bool) -> String {
        let (label, room) = (&self.label, most.saturating_sub(width(&self.label)));
        if self.tail.is_empty() {
            return format!(
                "{label}{}",
                shorten_around(&self.head, room.max(NARROWEST_PART / 2), self.focus)
            );
        }
        let (is_tight, is_list) = (self.length() > most, self.tail == "]");
        if let Some(printed) = self.printed.as_ref().filter(|_| is_tight || self.is_deeper_than(SHALLOW)) {
            return format!("{label}{}", shorten(printed, room.max(NARROWEST_PART)));
        }
        if !is_root && is_tight && self.is_deeper_than(SHALLOW) {
            return self.leaves().cut(most, false);
        }
        let mut shown = Vec::from_iter(0..self.parts.len());
        let mut inside = room.saturating_sub(width(&self.head) + self.tail.len());
        let (mut skipped, mut least) = (0, 0);
        if is_tight {
            inside = inside.saturating_sub(if is_list { 12 } else { 4 });
            if !is_list {
                // Several short fields say more than the start of one long one.
                shown.sort_by_cached_key(|&at| {
                    (self.focus != Some(at), self.parts[at].length() > 2 * NARROWEST_PART)
                });
            } else if let Some(focus) =
                self.focus.filter(|&it| it >= self.how_many_fit(&shown, inside) && it < shown.len())
            {
                inside = inside.saturating_sub(12);
                skipped = focus - (self.how_many_fit(&shown[focus..], inside) / 3).min(focus);
                shown.drain(..skipped);
                least = 1;
            }
            shown.truncate(self.how_many_fit(&shown, inside).max(least));
            shown.sort_unstable();
        }
        let lengths = shown.iter().map(|&at| self.parts[at].length()).collect();
        let share = if is_tight {
            fair_share(lengths, inside.saturating_sub(2 * shown.len().saturating_sub(1)))
        } else {
            most
        };
        let more = match (self.omitted, self.parts.len() - skipped - shown.len()) {
            (Omitted::None, 0) => Omitted::None,
            (Omitted::None, left) if is_list => Omitted::Count(left),
            (Omitted::Count(count), left) if is_list => Omitted::Count(count + left),
            _ => Omitted::Unknown,
        };
        let before = (skipped > 0).then(|| format!("{skipped} more …"));
        let texts = before
            .into_iter()
            .chain(shown.iter().map(|&at| self.parts[at].cut(share, false)))
            .chain(more.words());
        format!("{label}{}{}{}", self.head, Vec::from_iter(texts).join(", "), self.tail)
    }

    fn is_deeper_than(&self, levels: usize) -> bool {
        !self.parts.is_empty()
            && (levels == 0 || self.parts.iter().any(|part| part.is_deeper_than(levels - 1)))
    }

    /// In little room, a deep structure is better told by what it holds than by the classes around that.
    fn leaves(&self) -> Self {
        let mut flat = Self { head: format!("{}… ", self.head), focus: None, ..self.without_parts() };
        self.add_leaves(&mut flat.parts, &mut HashSet::new());
        flat.omitted = if flat.parts.is_empty() { Omitted::Unknown } else { Omitted::None };
        flat
    }

    /// A field's name is given once.
    fn add_leaves<'a>(&'a self, leaves: &mut Vec<Self>, labels: &mut HashSet<&'a str>) {
        for part in &self.parts {
            if part.tail.is_empty() {
                let label = if labels.insert(&part.label) { part.label.clone() } else { String::new() };
                leaves.push(Self { label, ..part.clone() });
            }
            part.add_leaves(leaves, labels);
        }
    }

    /// A list shows a few elements well; an object shows a little of each field.
    fn how_many_fit(&self, wanted: &[usize], room: usize) -> usize {
        let least = if self.tail == "]" { NARROWEST_PART.max(room / 2) } else { NARROWEST_PART };
        let mut used = 0;
        let fitting = wanted.iter().map(|&at| &self.parts[at]).take_while(|part| {
            used += part.length().min(width(&part.label) + least) + 2;
            used <= room + 2
        });
        fitting.count().max(usize::from(wanted.first().is_some_and(|&at| self.parts[at].tail.is_empty())))
    }

    /// Over as many lines as it needs.
    pub fn full(&self) -> String {
        let mut text = self.printed.as_ref().map(|printed| format!("{printed}\n")).unwrap_or_default();
        self.write(&mut text, "");
        shorten(&text, LONGEST_FULL)
    }

    fn write(&self, text: &mut String, indent: &str) {
        let Self { label, head, tail, .. } = self;
        if tail.is_empty() {
            let head =
                if head.len() > FULL_WIDTH { &head.replace("\\n", &format!("\\n\n{indent} ")) } else { head };
            return text.extend([label.as_str(), head]);
        }
        let is_short = self.length() + indent.len() <= FULL_WIDTH && !self.is_deeper_than(SHALLOW);
        if is_short || self.parts.iter().all(|part| part.length() < 12) {
            return text.push_str(&self.fit(self.length()));
        }
        text.extend([label.as_str(), head]);
        let inner = format!("{indent}  ");
        for part in &self.parts {
            text.extend(["\n", &inner]);
            part.write(text, &inner);
        }
        self.omitted.words().into_iter().for_each(|more| text.extend(["\n", &inner, &more]));
        text.extend(["\n", indent, tail]);
    }
}

/// The width that the long parts can each have, once the short ones have all that they need.
fn fair_share(mut lengths: Vec<usize>, room: usize) -> usize {
    lengths.sort_unstable();
    let mut left = room;
    for (at, length) in lengths.iter().enumerate() {
        let even = left / (lengths.len() - at);
        if *length > even {
            return even;
        }
        left -= length;
    }
    room
}
