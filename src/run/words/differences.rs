//! Says what a call changed, leaving out what stayed.

use super::outline::{Omitted, Outline};
use super::text::{quoted_string, shorten, width};
use super::unfolding::{Detail, Wording};
use super::{Role, Value};
use crate::run::Kind;
use crate::run::changes::Change;
use crate::run::facts::without_identities;
use crate::run::secrets::MASK;

impl Wording<'_> {
    pub fn change(&self, change: &Change, most: usize) -> Value {
        let (mut before, mut after) =
            (self.outline(change.before, Detail::All), self.outline(change.after, Detail::New));
        if !change.is_in_place {
            before.contrast(&mut after);
        }
        let mut name = change.path.clone();
        let part = match self.values.nodes[change.after].kind {
            _ if !change.is_in_place
                || before.length() + after.length() <= most / 2 && !name.ends_with(".content") =>
            {
                None
            }
            Kind::Primitives => self.slice(change, &mut name, most),
            Kind::Text => Some(self.edited(change, most)),
            Kind::List | Kind::Map => Some(self.elements(change, [&before, &after], most)),
            _ => None,
        };
        let mark = if self.values.is_shared { " (other threads ran too)" } else { "" };
        let short = part.unwrap_or_else(|| from_to(&before, &after, most)) + mark;
        let full = format!("{} → {}{mark}", before.full(), after.full());
        Value::new(Role::Changed, &name, &format!("changed:{}", change.path), short, full)
    }

    fn edited(&self, change: &Change, most: usize) -> String {
        let [before, after] =
            [change.before, change.after].map(|at| without_identities(&self.values.nodes[at].text));
        if let Some(added) = after.strip_prefix(&*before).filter(|added| !added.is_empty()) {
            return format!("appended {}", shorten(&quoted_string(added), most));
        }
        let same = before.chars().zip(after.chars()).take_while(|(old, new)| old == new).count();
        let around = |text: &str| {
            let focus = Some(width(&quoted_string(&String::from_iter(text.chars().take(same)))));
            Outline { focus, ..Outline::leaf(quoted_string(text)) }
        };
        from_to(&around(&before), &around(&after), most)
    }

    /// Adds the indexes to the name.
    fn slice(&self, change: &Change, name: &mut String, most: usize) -> Option<String> {
        let [before, after] = [change.before, change.after].map(|at| self.values.primitives(at));
        let is_masked =
            [change.before, change.after].iter().any(|&at| self.values.nodes[at].text.contains(MASK));
        let differs = |at: &usize| before[*at] != after[*at];
        let places = 0..before.len() * usize::from(before.len() == after.len() && !is_masked);
        let (first, last) = (places.clone().find(differs)?, places.rev().find(differs)?);
        *name += &if first == last { format!("[{first}]") } else { format!("[{first}..{last}]") };
        let [before, after] =
            [change.before, change.after].map(|at| self.primitives(at, first..last + 1, Detail::All));
        Some(from_to(&before, &after, most))
    }

    fn elements(&self, change: &Change, outlines: [&Outline; 2], most: usize) -> String {
        let ([start, end], [old, new]) =
            (change.same, [change.before, change.after].map(|at| &self.values.nodes[at]));
        let [gone, come] = outlines.map(|whole| {
            let middle = whole.parts.get(start..whole.parts.len().saturating_sub(end)).unwrap_or_default();
            Outline { parts: middle.to_vec(), omitted: Omitted::None, focus: None, ..whole.clone() }
        });
        let place =
            if new.kind == Kind::Map || start + end == 0 { String::new() } else { format!(" at {start}") };
        match (gone.parts.is_empty(), come.parts.is_empty()) {
            (true, true) => format!("size {} → {}", old.size, new.size),
            (true, false) => format!("added {}{}", come.fit(most), if end == 0 { "" } else { &place }),
            (false, true) => format!("removed {}{place}", gone.fit(most)),
            (false, false) => from_to(&gone, &come, most) + &place,
        }
    }
}

/// The new value is what is being judged, so it has most of the room.
fn from_to(before: &Outline, after: &Outline, most: usize) -> String {
    let old = before.fit((most / 3).max(most.saturating_sub(after.length())));
    format!("{old} → {}", after.fit(most.saturating_sub(width(&old))))
}
