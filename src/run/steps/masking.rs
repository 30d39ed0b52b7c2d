//! Takes the secrets out of a trace: those with a secret's name, what is made from them, and their text anywhere.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashSet;

use super::{Content, Kind, ObjectId, StepId, Trace, Value};
use crate::run::secrets::{MASK, Secrets, is_secret};

/// How many characters are kept of a string, once the secrets in it have been found.
const LONGEST_TEXT: usize = 120;

impl Trace {
    /// `secrets` has those that are known already, and learns more.
    pub fn mask(&mut self, secrets: &mut Secrets) {
        let mut hidden = self.named_secrets();
        for step in hidden.ones() {
            if let Some(text) = self.string(self.value(step as StepId)) {
                secrets.follow(text);
            }
        }
        self.spread(&mut hidden);
        let constants = self.hide(&hidden);

        let mut is_shown = FixedBitSet::with_capacity(self.objects.len());
        for value in &self.values {
            is_shown.extend(if let Value::Object(object) = value { Some(*object as usize) } else { None });
        }
        for (id, object) in self.objects.iter_mut().enumerate() {
            if let Content::Text(text) = &mut object.content {
                let masked = if is_shown[id] { secrets.mask(text) } else { "".into() };
                *text = String::from_iter(masked.chars().take(LONGEST_TEXT)).into();
            }
        }
        for (id, site) in self.outline.sites.iter_mut().enumerate() {
            site.text = if constants[id] { MASK.to_owned() } else { secrets.mask(&site.text).into_owned() };
        }
    }

    fn text_array(&self, value: Value) -> Option<ObjectId> {
        self.changeable(value).filter(|&array| matches!(self.class_of(array), "[C" | "[B"))
    }

    /// A number, a character, or a value of the JDK's. Booleans and enums give nothing away.
    fn can_be_secret(&self, value: Value) -> bool {
        match value {
            Value::Object(object) => {
                let class = self.class_of(object);
                self.changeable(value).is_none() && class.starts_with("java.") && class != "java.lang.Boolean"
            }
            other => !matches!(other, Value::Unknown | Value::Null | Value::Boolean(_)),
        }
    }

    /// The steps whose values go by a secret's name.
    fn named_secrets(&self) -> FixedBitSet {
        let by_site = Vec::from_iter(self.outline.sites.iter().map(|site| {
            let method = &self.outline.methods[site.method as usize];
            let is_named = |name: &str| is_secret(name, &method.class);
            match &site.kind {
                Kind::Parameter => {
                    is_named(&site.text) || method.name.starts_with("set") && is_named(&method.name)
                }
                Kind::Local => is_secret(&site.text, &format!("{}.{}", method.class, method.name)),
                Kind::WriteField(name) => is_named(name),
                // The class that reads a token says nothing of what kind it is. Its write does.
                Kind::ReadField(name) => is_secret(name, "parser"),
                Kind::Return => is_named(&method.name),
                // `getPassword()`, or `get("password")`.
                Kind::Unseen | Kind::Result => site.text.rsplit_once('(').is_some_and(|(called, given)| {
                    let name = called.rsplit('.').next().unwrap_or(called);
                    name.starts_with("get")
                        && (is_secret(name, "parser") || given.starts_with('"') && is_secret(given, "parser"))
                }),
                _ => false,
            }
        }));
        let mut named = FixedBitSet::with_capacity(self.steps.len());
        for (id, step) in (0..).zip(&self.steps) {
            named.set(id as usize, by_site[step.site as usize]);
            if let (Kind::Change(name), &[_, _, key, value]) = (&self.site(id).kind, self.values(id))
                && (name.starts_with("put") || name.starts_with("set"))
                && self.string(key).is_some_and(|key| is_secret(key, ""))
            {
                named.extend(
                    self.data(id).filter(|&given| self.value(given) == value).map(|given| given as usize),
                );
            }
        }
        named
    }

    /// Back to where each secret was made, and on to the strings and characters that are made from it.
    fn spread(&self, hidden: &mut FixedBitSet) {
        let arrays = hidden.ones().filter_map(|step| self.text_array(self.value(step as StepId)));
        let mut arrays = FxHashSet::from_iter(arrays);
        let is_element = |step, arrays: &FxHashSet<_>| {
            matches!(self.site(step).kind, Kind::ReadElement | Kind::WriteElement)
                && self
                    .values(step)
                    .get(1)
                    .and_then(|&array| self.text_array(array))
                    .is_some_and(|it| arrays.contains(&it))
        };
        for step in (0..self.steps.len() as StepId).rev() {
            let value = self.value(step);
            let is_hidden = (hidden[step as usize] || is_element(step, &arrays))
                && (self.can_be_secret(value) || self.text_array(value).is_some());
            hidden.set(step as usize, is_hidden);
            let is_same = |&from: &StepId| self.value(from) == value || self.site(step).kind == Kind::Choice;
            hidden.extend(self.data(step).filter(|_| is_hidden).filter(is_same).map(|from| from as usize));
        }
        if hidden.is_clear() {
            return;
        }
        for step in 0..self.steps.len() as StepId {
            let value = self.value(step);
            let is_text = matches!(value, Value::Char(_))
                || self.string(value).is_some()
                || self.text_array(value).is_some();
            let is_builder =
                self.changeable(value).is_some_and(|it| self.class_of(it).starts_with("java.lang.StringBu"));
            let carries = |from: StepId| {
                is_text || is_builder || self.value(from) == value || self.site(step).kind == Kind::Choice
            };
            if is_element(step, &arrays) || self.data(step).any(|from| hidden[from as usize] && carries(from))
            {
                hidden.insert(step as usize);
                arrays.extend(self.text_array(value));
            }
        }
    }

    /// Gives the sites of the constants among them.
    fn hide(&mut self, hidden: &FixedBitSet) -> FixedBitSet {
        let (mut constants, mut places) = (FixedBitSet::with_capacity(self.outline.sites.len()), Vec::new());
        for (id, step) in (0..).zip(&self.steps).take(if hidden.is_clear() { 0 } else { usize::MAX }) {
            // An operand may be a step further back, behind a comparison of longs.
            let near = self.data(id).flat_map(|from| [from].into_iter().chain(self.data(from).take(2)));
            let given =
                Vec::from_iter(near.filter(|&from| hidden[from as usize]).map(|from| self.value(from)));
            for (place, &value) in self.values(id).iter().enumerate() {
                let is_secret = if place == 0 { hidden[id as usize] } else { given.contains(&value) };
                places
                    .extend((is_secret && self.can_be_secret(value)).then_some(step.values as usize + place));
            }
            if hidden[id as usize]
                && self.site(id).kind == Kind::Compute
                && self.data(id).next().is_none()
                && self.can_be_secret(self.value(id))
            {
                constants.insert(step.site as usize);
            }
        }
        places.into_iter().for_each(|place| self.values[place] = Value::Secret);
        constants
    }
}
