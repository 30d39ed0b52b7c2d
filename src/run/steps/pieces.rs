//! Which steps put a piece of a string there, through concatenation, builders and `substring`.

use std::borrow::Cow;
use std::ops::Range;

use super::{Content, Kind, StepId, Trace, Value};
use crate::run::pieces::differing;

/// How many steps are searched for the makers of one piece, and how many makers are kept.
const MOST_SEARCHED: usize = 2000;
const MOST_MAKERS: usize = 8;
/// How many steps of the test are searched for the strings that its assertion compared.
const NEAR_ASSERTION: usize = 12;

/// A stretch of a string that came from one step.
struct Part {
    /// The append, where a builder took it.
    appended_by: Option<StepId>,
    source: StepId,
    /// Where it stands in the string, and where that starts in the source's own text.
    place: Range<usize>,
    offset: usize,
}

impl Trace {
    pub fn string(&self, value: Value) -> Option<&str> {
        let Value::Object(object) = value else { return None };
        let Content::Text(text) = &self.objects[object as usize].content else { return None };
        (self.class_of(object) == "java.lang.String").then_some(&**text)
    }

    /// As it would be appended.
    fn appended(&self, value: Value) -> Option<Cow<'_, str>> {
        match value {
            Value::Object(object) => match &self.objects[object as usize].content {
                Content::Text(text) => Some(Cow::Borrowed(text)),
                _ => None,
            },
            Value::Char(unit) => Some(char::from_u32(unit.into())?.to_string().into()),
            Value::Unknown | Value::Secret => None,
            _ => Some(self.short(value).into()),
        }
    }

    /// Empty where these bytes of the step's string cannot be told from the rest.
    pub(super) fn makers_of_piece(&self, step: StepId, piece: Range<usize>) -> Vec<StepId> {
        let (mut makers, mut open) = (Vec::new(), vec![(step, piece, false)]);
        for _ in 0..MOST_SEARCHED {
            let Some((step, piece, is_narrowed)) = open.pop().filter(|_| makers.len() < MOST_MAKERS) else {
                break;
            };
            let string = self.string(self.value(step));
            if let Some(from) = string.and(self.data(step).find(|&it| self.value(it) == self.value(step))) {
                open.push((from, piece, is_narrowed));
                continue;
            }
            let all = string.map(|text| self.parts(step, text)).unwrap_or_default();
            let parts = all.iter().filter(|it| it.place.start < piece.end && piece.start < it.place.end);
            let parts = Vec::from_iter(parts);
            // What no part accounts for is the step's own, as a constant is.
            let overlap = |it: &&Part| it.place.end.min(piece.end) - it.place.start.max(piece.start);
            let is_own = parts.iter().map(overlap).sum::<usize>() < piece.len() || string.is_none();
            makers.extend((is_own && (is_narrowed || !all.is_empty())).then_some(step));
            for &&Part { appended_by, source, ref place, offset } in parts.iter().take(MOST_MAKERS / 2).rev()
            {
                makers.extend(appended_by);
                let within = |at: usize| at.clamp(place.start, place.end) - place.start + offset;
                open.push((source, within(piece.start)..within(piece.end), true));
            }
        }
        makers
    }

    fn parts(&self, step: StepId, text: &str) -> Vec<Part> {
        let (mut parts, mut cursor) = (Vec::new(), 0);
        for source in self.edges(step).iter().filter(|it| it.dependence <= super::Dependence::Through) {
            let (source, value) = (source.from, self.value(source.from));
            if self.changeable(value).is_some() {
                return self.appends(value, step, text);
            }
            let Some(given) = self.appended(value).filter(|it| !it.is_empty()) else { continue };
            if let Some(offset) = self.string(value).and_then(|whole| whole.find(text)) {
                return vec![Part { appended_by: None, source, place: 0..text.len(), offset }];
            }
            if let Some(at) = text[cursor..].find(&*given) {
                let place = cursor + at..cursor + at + given.len();
                cursor = place.end;
                parts.push(Part { appended_by: None, source, place, offset: 0 });
            }
        }
        parts
    }

    /// Those that line up with the text from its start, and then from its end.
    fn appends(&self, builder: Value, until: StepId, text: &str) -> Vec<Part> {
        let append = |&step: &StepId| match (&self.site(step).kind, self.values(step)) {
            (Kind::Change(name), &[_, _, given]) if name == "append" || name == "write" => {
                Some((step, self.put_in(step, given), self.appended(given)?))
            }
            _ => None,
        };
        let mut appends = self.touches(builder, 0..until).iter().filter_map(append).peekable();
        let part = |step, source, place| Part { appended_by: Some(step), source, place, offset: 0 };
        let (mut parts, mut rest) = (Vec::new(), 0..text.len());
        while let Some((step, source, given)) = appends.next_if(|it| text[rest.clone()].starts_with(&*it.2)) {
            parts.push(part(step, source, rest.start..rest.start + given.len()));
            rest.start += given.len();
        }
        for (step, source, given) in appends.rev() {
            if !text[rest.clone()].ends_with(&*given) {
                break;
            }
            parts.push(part(step, source, rest.end - given.len()..rest.end));
            rest.end -= given.len();
        }
        parts
    }

    /// Where the failing assertion compared two strings: the makers of the part in which they differ.
    pub(super) fn makers_of_the_difference(&self) -> Vec<StepId> {
        let (mut near, mut strings) = (Vec::from_iter(self.outline.failure), Vec::new());
        for at in 0..NEAR_ASSERTION {
            let Some(&step) = near.get(at).filter(|&&it| self.site(it).line_id.is_none()) else { continue };
            match self.string(self.value(step)) {
                Some(text) => strings.push((step, text)),
                None => near.extend(self.data(step)),
            }
        }
        let pairs = strings.iter().flat_map(|one| strings.iter().map(move |other| [*one, *other]));
        let shared = |[one, other]: &[(StepId, &str); 2]| one.1.len() - differing(one.1, other.1).len();
        let likest = pairs.filter(|[one, other]| one.1 != other.1).max_by_key(shared);
        let Some([one, other]) = likest.filter(|pair| shared(pair) > 0) else { return Vec::new() };
        let makers = |(step, text), other| self.makers_of_piece(step, differing(text, other));
        [makers(one, other.1), makers(other, one.1)].concat()
    }
}
