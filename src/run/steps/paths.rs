//! Finds the steps that made the value which a path names, such as `result.items[2]` or `changed:this.total`.

use anyhow::{Context, Result, bail};
use rustc_hash::FxHashSet;

use super::heap::Cell;
use super::{CallId, Kind, StepId, Trace, Value, Way, simple_name};
use crate::run::pieces::piece_named;

/// How many conditions are given for what was never set or thrown.
const MOST_CONDITIONS: usize = 8;

#[derive(Default)]
pub(super) struct Found<'a> {
    pub value: Value,
    /// The steps that put it where the path says.
    pub steps: Vec<StepId>,
    /// The conditions that passed over a line that could have, latest first.
    pub passed: Vec<StepId>,
    /// The first step after the moment that it is of.
    pub time: StepId,
    /// What holds it.
    pub cell: Option<(Value, Cell<'a>)>,
    pub note: Option<String>,
}

pub(super) fn step_path(step: StepId) -> String {
    format!("step:{step}")
}

/// The step that a path names, if it names one and nothing within it.
pub fn step_at(path: &str) -> Option<StepId> {
    path.strip_prefix("step:")?.parse().ok()
}

impl Trace {
    pub(super) fn find_value<'a>(&'a self, call: CallId, path: &'a str) -> Result<Found<'a>> {
        let (is_changed, path) = path.strip_prefix("changed:").map_or((false, path), |rest| (true, rest));
        let time = if is_changed { self.call(call).steps.end } else { self.call(call).steps.start };
        let class = simple_name(&self.method(call).class) + ".";
        let static_field = path.strip_prefix(&class);
        let mut rest =
            static_field.unwrap_or(path).trim_start_matches(|letter| letter != '.' && letter != '[');
        let root = &path[..path.len() - rest.len()];
        let mut found = match static_field {
            Some(_) => self.field_of(call, Found { time, ..Found::default() }, root),
            None => self.root(call, root, time)?,
        };
        while !rest.is_empty() {
            let after;
            (found, after) = match rest.strip_prefix('.') {
                Some(fields) => {
                    let (name, after) = fields.split_at(fields.find(['.', '[']).unwrap_or(fields.len()));
                    let is_object = self.changeable(found.value).is_some();
                    (
                        if is_object { self.field_of(call, found, name) } else { self.whole(found, name) },
                        after,
                    )
                }
                None => {
                    let (index, after) =
                        split_index(rest).with_context(|| format!("`{path}` is not a path"))?;
                    (self.element(found, index), after)
                }
            };
            rest = after;
        }
        Ok(found)
    }

    fn root(&self, call: CallId, name: &str, time: StepId) -> Result<Found<'_>> {
        let (steps, ending) = (&self.call(call).steps, self.call(call).ending);
        let at = |step: StepId, time| Found {
            value: self.value(step),
            steps: vec![step],
            time,
            ..Found::default()
        };
        let parameter = |name: &str| self.parameters(call).find(|&step| self.site(step).text == name);
        let threw = ending.is_some_and(|step| self.is_throw(step));
        Ok(match (name, ending) {
            ("result" | "thrown", None) => bail!("the call's end was not seen"),
            ("result", _) if threw => bail!("the call threw, so it has no result"),
            ("thrown", _) if !threw => Found {
                passed: self.latest_conditions(steps.clone(), |way| way.passed_throw),
                note: Some("It threw nothing.".to_owned()),
                ..Found::default()
            },
            ("result", Some(ending)) if self.method(call).name == "<init>" => Found {
                value: parameter("this").map(|it| self.value(it)).unwrap_or_default(),
                ..at(ending, steps.end)
            },
            ("result" | "thrown", Some(ending)) => at(ending, steps.end),
            _ => match (parameter(name), step_at(name)) {
                (Some(step), _) => at(step, time),
                (_, step @ Some(_)) => {
                    let step = step.filter(|&step| (step as usize) < self.steps.len());
                    step.map(|step| Found { cell: self.cell(step), ..at(step, step + 1) })
                        .with_context(|| format!("the run has no `{name}`"))?
                }
                _ if self.call(call).is_partial => bail!("the call began before the steps that were kept"),
                _ => bail!("the call has no value called `{name}`"),
            },
        })
    }

    /// A static field's owner has no value.
    fn field_of<'a>(&'a self, call: CallId, owner: Found<'a>, name: &'a str) -> Found<'a> {
        let cell = (owner.value, Cell::Field(name));
        let touches =
            self.touches(owner.value, 0..StepId::MAX).iter().filter(|&&step| self.cell(step) == Some(cell));
        let (earlier, later): (Vec<StepId>, Vec<StepId>) = touches.partition(|&&step| step < owner.time);
        let last = earlier.last().or(later.first().filter(|&&step| self.is_read(step))).copied();
        let write = last.filter(|&step| !self.is_read(step));
        let is_ours =
            |object| self.outline.methods.iter().any(|method| method.class == self.class_of(object));
        if last.is_none() && self.changeable(owner.value).is_some_and(|object| !is_ours(object)) {
            return self.whole(owner, name);
        }
        let since = write.or(self.touches(owner.value, 0..owner.time).first().copied());
        let since = since.unwrap_or_default().min(write.unwrap_or(self.call(call).steps.start));
        let passed = self.latest_conditions(since..owner.time, |way| {
            way.passed_fields.iter().any(|it| name.rsplit('.').next() == Some(it))
        });
        let unset = if self.outline.is_cut { "in the steps that were kept" } else { "by then" };
        let is_unset = write.is_none() && last.is_none_or(|read| self.data(read).next().is_none());
        Found {
            value: last.map(|step| self.value(step)).unwrap_or_default(),
            steps: Vec::from_iter(last.filter(|_| !is_unset)),
            passed,
            time: owner.time,
            cell: Some(cell),
            note: is_unset.then(|| format!("No line of the program or its tests had set `{name}` {unset}.")),
        }
    }

    fn element<'a>(&'a self, owner: Found<'a>, index: &str) -> Found<'a> {
        if self.changeable(owner.value).is_none() {
            let piece = self.string(owner.value).and_then(|text| piece_named(text, index));
            let steps =
                owner.steps.first().zip(piece).map(|(&step, piece)| self.makers_of_piece(step, piece));
            return match steps.filter(|steps| !steps.is_empty()) {
                Some(steps) => Found { steps, time: owner.time, ..Found::default() },
                None => self.whole(owner, &format!("[{index}]")),
            };
        }
        let touches = self.touches(owner.value, 0..owner.time);
        let (first, last) = index.split_once("..").unwrap_or((index, index));
        let places = first.parse::<i64>().ok().zip(last.parse::<i64>().ok());
        let (mut steps, mut value, mut cell) = (Vec::new(), Value::Unknown, None);
        let mut seen = FxHashSet::default();
        let changes = Vec::from_iter(
            touches.iter().copied().filter(|&it| matches!(self.site(it).kind, Kind::Change(_))),
        );
        for &step in touches.iter().rev() {
            match (&self.site(step).kind, self.values(step)) {
                (Kind::WriteElement | Kind::ReadElement, &[made, _, Value::Integer(place)])
                    if places.is_some_and(|(first, last)| (first..=last).contains(&place))
                        && changes.last().is_none_or(|&change| change < step)
                        && seen.insert(place) =>
                {
                    (value, cell) = (made, self.cell(step));
                    steps.push(step);
                }
                (Kind::Change(name), &[_, _, key, put])
                    if name == "put" && steps.is_empty() && self.short(key) == index =>
                {
                    (value, steps) = (put, vec![self.put_in(step, put)]);
                }
                _ => {}
            }
        }
        // Only in a list that began empty and has only been added to is each element's place known.
        let is_add = |&step: &StepId| matches!(&self.site(step).kind, Kind::Change(name) if name == "add");
        let is_appended = |step: &StepId| is_add(step) && self.values(*step).len() == 3;
        let is_list =
            self.changeable(owner.value).is_some_and(|object| self.class_of(object).ends_with("List"));
        let began_empty = changes.first().is_some_and(|&first| self.began_empty(first, owner.value));
        if let Some(&step) = index.parse().ok().and_then(|place: usize| changes.get(place))
            && is_list
            && began_empty
            && changes.iter().all(is_appended)
        {
            value = self.values(step)[2];
            steps = vec![self.put_in(step, value)];
        }
        if steps.is_empty() {
            return self.whole(owner, &format!("[{index}]"));
        }
        Found { value, steps, time: owner.time, cell, ..Found::default() }
    }

    /// The step that made what a change put in a collection.
    pub(super) fn put_in(&self, change: StepId, element: Value) -> StepId {
        self.data(change).filter(|&given| self.value(given) == element).last().unwrap_or(change)
    }

    /// Whether the collection that this first change was made to was constructed from no other.
    fn began_empty(&self, change: StepId, collection: Value) -> bool {
        self.data(change).any(|made| {
            self.site(made).kind == Kind::Unseen
                && self.value(made) == collection
                && self.site(made).text.starts_with("new ")
                && self.data(made).skip(1).all(|given| self.changeable(self.value(given)).is_none())
        })
    }

    /// A part that cannot be told from the rest has the origin of the whole.
    fn whole<'a>(&self, mut owner: Found<'a>, part: &str) -> Found<'a> {
        owner.steps.extend(self.contents(owner.value, 0..owner.time));
        let note = || format!("No step was seen to set `{part}`, so this is the origin of what holds it.");
        Found { value: Value::Unknown, cell: None, note: owner.note.take().or_else(|| Some(note())), ..owner }
    }

    /// The latest of each way that `passes`.
    pub(super) fn latest_conditions(
        &self,
        during: std::ops::Range<StepId>,
        passes: impl Fn(&Way) -> bool,
    ) -> Vec<StepId> {
        let wanted = |site: &super::Site| matches!(&site.kind, Kind::Condition(way) if passes(way));
        let mut wanted = Vec::from_iter(self.outline.sites.iter().map(wanted));
        if !wanted.contains(&true) {
            return Vec::new();
        }
        let is_wanted = |&step: &StepId| std::mem::take(&mut wanted[self.steps[step as usize].site as usize]);
        during.rev().filter(is_wanted).take(MOST_CONDITIONS).collect()
    }
}

/// `3` and `.x` from `[3].x`. A key in quotes may hold a bracket.
fn split_index(text: &str) -> Option<(&str, &str)> {
    let inner = text.strip_prefix('[')?;
    let end = if inner.starts_with('"') { inner.find("\"]")? + 1 } else { inner.find(']')? };
    Some((&inner[..end], &inner[end + 1..]))
}
