//! A step's values in a few words.

use super::{Content, Kind, ObjectId, StepId, Trace, Value};
use crate::run::secrets::MASK;
use crate::run::{quoted_char, quoted_string, value};

const LONGEST_SHORT: usize = 60;

/// From a name as a class file or `Class.getName` gives it.
pub fn simple_name(class: &str) -> String {
    if class.contains("$$Lambda") {
        "lambda".to_owned()
    } else {
        value::simple_name(&class.replace('/', "."))
    }
}

impl Trace {
    /// Empty where there is none. An object that can change goes by its class and a number of its own.
    pub fn short(&self, value: Value) -> String {
        match value {
            Value::Unknown => String::new(),
            Value::Secret => MASK.to_owned(),
            Value::Null => "null".to_owned(),
            Value::Boolean(is) => is.to_string(),
            Value::Char(unit) => match char::from_u32(unit.into()) {
                Some(letter) => quoted_char(&letter.to_string()),
                None => format!("'\\u{unit:04x}'"),
            },
            Value::Integer(number) => number.to_string(),
            Value::Float(bits) => format!("{:?}", f64::from_bits(bits) as f32).replace("inf", "Infinity"),
            Value::Double(bits) => format!("{:?}", f64::from_bits(bits)).replace("inf", "Infinity"),
            Value::Object(object) => self.short_object(object),
        }
    }

    fn short_object(&self, object: ObjectId) -> String {
        let class = self.class_of(object);
        match &self.objects[object as usize].content {
            Content::Opaque => format!("{}@{}", simple_name(class), object + 1),
            Content::Array(length) => {
                format!("{}@{}", simple_name(class).replacen("[]", &format!("[{length}]"), 1), object + 1)
            }
            Content::Text(text) => {
                let kept = String::from_iter(text.chars().take(LONGEST_SHORT));
                let more = if kept.len() < text.len() { "…" } else { "" };
                match class {
                    "java.lang.String" => quoted_string(&kept) + more,
                    "java.lang.Character" => quoted_char(&kept),
                    _ => kept + more,
                }
            }
        }
    }

    /// What a box holds. Booleans and characters come out as integers.
    pub fn unboxed(&self, object: ObjectId) -> Option<Value> {
        let Content::Text(text) = &self.objects[object as usize].content else { return None };
        Some(match self.class_of(object).strip_prefix("java.lang.")? {
            "Boolean" => Value::Integer((&**text == "true").into()),
            "Character" => Value::Integer(u32::from(text.chars().next()?).into()),
            "Byte" | "Short" | "Integer" | "Long" => Value::Integer(text.parse().ok()?),
            "Float" => Value::Float(f64::from(text.parse::<f32>().ok()?).to_bits()),
            "Double" => Value::Double(text.parse::<f64>().ok()?.to_bits()),
            _ => return None,
        })
    }

    /// What the source calls the value that the step made.
    pub(super) fn name(&self, step: StepId) -> String {
        let site = self.site(step);
        match (&site.kind, self.values(step)) {
            (Kind::WriteElement | Kind::ReadElement, &[_, _, Value::Integer(index)]) => {
                format!("{}[{index}]", array_of(&site.text))
            }
            (Kind::Condition(way), _) if way.operator == "switch" => {
                format!("switch ({})", switched_object(&site.text).unwrap_or(&site.text))
            }
            (Kind::Return, _) if site.text == "…" => "result".to_owned(),
            // The class file has only numbers for the constants of these types.
            (Kind::Compute, &[value @ (Value::Boolean(_) | Value::Char(_))])
                if self.data(step).next().is_none() =>
            {
                self.short(value)
            }
            _ => site.text.clone(),
        }
    }

    /// What the step made. Of a change to a container, what it was given.
    pub(super) fn made(&self, step: StepId) -> String {
        let site = self.site(step);
        match (&site.kind, self.values(step)) {
            (Kind::Change(_), [_, _, given @ ..]) if !given.is_empty() => {
                Vec::from_iter(given.iter().map(|&value| self.short(value))).join(", ")
            }
            (Kind::Condition(way), _)
                if way.operator == "switch" && switched_object(&site.text).is_some() =>
            {
                self.switched_value(step).map(|value| self.short(value)).unwrap_or_default()
            }
            _ => self.short(self.value(step)),
        }
    }

    fn switched_value(&self, condition: StepId) -> Option<Value> {
        let key = self.data(condition).next()?;
        let mut looked_up = [key].into_iter().chain(self.edges(key).iter().map(|edge| edge.from));
        let call = looked_up.find(|&step| self.site(step).kind == Kind::Unseen)?;
        Some(self.value(self.data(call).next()?))
    }

    /// `300 != 0`, for a condition that compares.
    pub(super) fn operands(&self, step: StepId) -> Option<String> {
        let (Kind::Condition(way), &[_, left, right]) = (&self.site(step).kind, self.values(step)) else {
            return None;
        };
        Some(format!("{} {} {}", self.short(left), way.operator, self.short(right)))
    }

    pub fn is_throw(&self, step: StepId) -> bool {
        matches!(self.site(step).kind, Kind::Throw | Kind::Rethrow)
    }
}

/// `a[i]` from `a[i][b[j]]`.
fn array_of(element: &str) -> &str {
    let mut depth = 0;
    let opens = |&(_, letter): &(usize, char)| {
        depth += i32::from(letter == ']') - i32::from(letter == '[');
        depth == 0
    };
    element.char_indices().rev().find(opens).map_or(element, |(place, _)| &element[..place])
}

/// The enum or the string, where the compiler has made a switch go by a number for it.
fn switched_object(key: &str) -> Option<&str> {
    let in_table = key.strip_suffix(".ordinal()]").and_then(|key| Some(key.split_once('[')?.1));
    in_table.or_else(|| key.strip_suffix(".ordinal()")).or_else(|| key.strip_suffix(".hashCode()"))
}
