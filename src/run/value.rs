//! One call's values, as a graph. `fdg.calls.look.Json` writes this form, and the run store keeps it.

use std::borrow::Cow;
use std::collections::VecDeque;

use anyhow::{Result, ensure};
use serde::{Deserialize, Serialize};

use super::changes::Change;

/// An index into [`CallValues::nodes`].
pub type Ref = usize;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct CallValues {
    pub signature: Signature,
    pub classes: Vec<Class>,
    pub nodes: Vec<Node>,
    /// These three are as they were on entry. The static fields are those of the method's class that can change.
    pub receiver: Option<Ref>,
    pub arguments: Vec<Ref>,
    pub statics: Option<Ref>,
    pub mocks: Vec<MockCall>,
    pub result: Option<Ref>,
    pub thrown: Option<Ref>,
    pub changes: Vec<Change>,
    /// It may have changed something that was not looked at.
    pub is_partial: bool,
    /// Other threads ran the program meanwhile, so a change may be theirs.
    pub is_shared: bool,
    /// What the inputs reach, as it was at the end. It becomes `changes`.
    #[serde(skip_serializing)]
    pub(super) afterwards: Vec<Ref>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Signature {
    pub class: String,
    pub name: String,
    pub descriptor: String,
    pub parameters: Vec<String>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Class {
    /// As `Class.getName` gives it.
    pub name: String,
    /// What an anonymous class extends.
    pub base: Option<String>,
    /// With its package. `None` where no other file can name it.
    pub source_name: Option<String>,
    pub is_public: bool,
    pub is_enum: bool,
    pub needs_outer: bool,
    /// It has a `toString` that is not the JDK's.
    pub words_itself: bool,
}

/// A value as it was at one moment.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Node {
    pub kind: Kind,
    /// An index into the classes. `None` for null.
    pub class: Option<usize>,
    #[serde(skip_serializing_if = "String::is_empty")]
    pub text: String,
    /// From the JVM only: how many zeros follow the text, as in a buffer that is mostly unused.
    #[serde(skip_serializing)]
    pub zeros: u16,
    /// An object's fields, as many as its parts. What it inherits from a collection or a date is `super`.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub names: Vec<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub parts: Vec<Ref>,
    /// The fields that the call read.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub read: Vec<String>,
    /// How many elements it has, kept or not.
    #[serde(skip_serializing_if = "is_default")]
    pub size: usize,
    /// The same for an object throughout one run. 0 for a string, a number, or a copy of what an object holds.
    #[serde(skip_serializing_if = "is_default")]
    pub identity: u32,
    /// The same object when the call began.
    #[serde(skip_serializing_if = "is_default")]
    pub earlier: Option<Ref>,
    /// The budget ended before its parts.
    #[serde(skip_serializing_if = "is_default")]
    pub is_unread: bool,
    #[serde(skip_serializing_if = "is_default")]
    pub is_spy: bool,
    /// Of an exception: `pkg.Class.method:line`.
    #[serde(skip_serializing_if = "is_default")]
    pub thrown_at: Option<String>,
    /// Its own `toString()`, from a run that repeated this one.
    #[serde(skip_serializing_if = "is_default")]
    pub printed: Option<String>,
}

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "UPPERCASE")]
pub enum Kind {
    /// Its text says all: a number, a constant, a date.
    #[default]
    Atom,
    /// Its text is to be quoted: a string, or what a builder or writer holds.
    Text,
    /// Only its class is known, as of a stream.
    Opaque,
    Mock,
    Proxy,
    Lambda,
    /// Reading it failed, or would have run the program's code.
    Unreadable,
    Secret,
    /// A future that is not done. Its one part, if any, is what it gave later.
    Pending,
    Object,
    List,
    /// Its parts are keys and values in turn.
    Map,
    /// Its text holds characters or bytes, or other numbers with commas between.
    Primitives,
}

/// What a mock was asked and what it gave, or a call on a stream that cannot be read back.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct MockCall {
    /// Its name and descriptor.
    pub method: String,
    pub class: usize,
    /// Where it is among the inputs.
    pub receiver: Option<Ref>,
    pub arguments: Vec<Ref>,
    /// `None` where it threw.
    pub result: Option<Ref>,
    pub is_write: bool,
}

impl MockCall {
    pub fn name(&self) -> &str {
        self.method.split('(').next().unwrap_or_default()
    }
}

impl Node {
    pub fn is_leaf(&self) -> bool {
        self.kind < Kind::Pending
    }

    pub fn is_masked(&self) -> bool {
        self.kind == Kind::Secret || self.text.contains(super::secrets::MASK)
    }

    pub fn field(&self, name: &str) -> Option<Ref> {
        Some(self.parts[self.names.iter().position(|it| it == name)?])
    }
}

/// The descriptors of a method's parameters, and of its result.
pub(super) fn types(descriptor: &str) -> (Vec<&str>, &str) {
    let (mut rest, result) =
        descriptor.split_once('(').and_then(|it| it.1.split_once(')')).unwrap_or_default();
    let mut parameters = Vec::new();
    while let Some(start) = rest.find(|c| c != '[') {
        let end = if rest[start..].starts_with('L') { rest.find(';').unwrap_or(start) } else { start };
        let Some((one, others)) = rest.split_at_checked(end + 1) else { break };
        parameters.push(one);
        rest = others;
    }
    (parameters, result)
}

impl Signature {
    pub fn is_constructor(&self) -> bool {
        self.name == "<init>"
    }

    pub fn parameter(&self, at: usize) -> String {
        let known = self.parameters.get(at).filter(|name| !name.is_empty());
        known.cloned().unwrap_or_else(|| format!("arg{}", at + 1))
    }

    pub fn parameter_types(&self) -> Vec<&str> {
        types(&self.descriptor).0
    }
}

impl Class {
    /// Without its package and its outer classes.
    pub fn simple_name(&self) -> String {
        if self.name.starts_with("java.util.stream.") {
            return "Stream".to_owned();
        }
        simple_name(self.base.as_ref().unwrap_or(&self.name))
    }
}

pub(super) fn simple_name(class: &str) -> String {
    let element = class.trim_start_matches('[');
    let dimensions = class.len() - element.len();
    let primitives = ["boolean", "byte", "char", "short", "int", "long", "float", "double"];
    let primitive = "ZBCSIJFD".find(element).filter(|_| dimensions > 0 && element.len() == 1);
    let element = if dimensions > 0 { element.strip_prefix('L').unwrap_or(element) } else { element };
    // An anonymous class has only a number, and goes by the class around it.
    let names = element.trim_end_matches(';').rsplit(['.', '$']);
    let simple =
        names.map(|name| name.trim_start_matches(|c: char| c.is_ascii_digit())).find(|it| !it.is_empty());
    primitive.map_or(simple.unwrap_or("Object"), |at| primitives[at]).to_owned() + &"[]".repeat(dimensions)
}

impl CallValues {
    /// Takes what the JVM sent.
    pub fn recorded(json: &str, signature: Signature, is_shared: bool) -> Result<Self> {
        let mut values = Self { signature, is_shared, ..Self::stored(json.as_bytes())? };
        values
            .nodes
            .iter_mut()
            .for_each(|node| node.text += &"\0".repeat(std::mem::take(&mut node.zeros).into()));
        let descriptor = values.signature.descriptor.clone();
        values.result =
            values.result.filter(|_| !descriptor.ends_with('V') || values.signature.is_constructor());
        values.narrow(&descriptor, &values.arguments.clone(), values.result);
        for call in values.mocks.clone() {
            values.narrow(&call.method, &call.arguments, call.result);
        }
        values.find_changes();
        values.drop_the_unreached();
        Ok(values)
    }

    pub fn stored(json: &[u8]) -> Result<Self> {
        let mut values: Self = serde_json::from_slice(json)?;
        let (nodes, classes) = (values.nodes.len(), values.classes.len());
        let is_whole = |node: &Node| {
            node.class.is_none_or(|class| class < classes)
                && node.parts.iter().chain(&node.earlier).all(|&part| part < nodes)
                && match node.kind {
                    Kind::List => node.names.is_empty(),
                    Kind::Map => node.names.is_empty() && node.parts.len().is_multiple_of(2),
                    _ => node.names.len() == node.parts.len(),
                }
        };
        let is_whole = values.nodes.iter().all(is_whole) && values.mocks.iter().all(|it| it.class < classes);
        ensure!(is_whole && values.roots().all(|root| *root < nodes), "a call's values are damaged");
        Ok(values)
    }

    fn roots(&mut self) -> impl Iterator<Item = &mut Ref> {
        let single = [&mut self.receiver, &mut self.statics, &mut self.result, &mut self.thrown];
        let mocks = self
            .mocks
            .iter_mut()
            .flat_map(|call| call.arguments.iter_mut().chain(&mut call.receiver).chain(&mut call.result));
        let changes = self.changes.iter_mut().flat_map(|change| [&mut change.before, &mut change.after]);
        single
            .into_iter()
            .flatten()
            .chain(&mut self.arguments)
            .chain(&mut self.afterwards)
            .chain(mocks)
            .chain(changes)
    }

    /// The JVM passes every small primitive as an int.
    fn narrow(&mut self, descriptor: &str, arguments: &[Ref], result: Option<Ref>) {
        let (parameters, returned) = types(descriptor);
        for (&at, declared) in arguments.iter().zip(parameters).chain(result.iter().zip([returned])) {
            let Ok(number) = self.nodes[at].text.parse::<i32>() else { continue };
            let (class, text) = match declared {
                "Z" => ("Boolean", (number != 0).to_string()),
                "C" => ("Character", super::words::java_char(number as u16).to_string()),
                "B" => ("Byte", (number as i8).to_string()),
                "S" => ("Short", (number as i16).to_string()),
                _ => continue,
            };
            (self.nodes[at].class, self.nodes[at].text) = (Some(self.classes.len()), text);
            self.classes.push(Class { name: format!("java.lang.{class}"), ..Class::default() });
        }
    }

    pub(super) fn drop_the_unreached(&mut self) {
        let mut old = std::mem::take(&mut self.nodes);
        let (mut numbers, mut waiting, mut count) = (vec![None; old.len()], VecDeque::new(), 0);
        let mut renumber = |at: &mut Ref, waiting: &mut VecDeque<Ref>| {
            *at = *numbers[*at].get_or_insert_with(|| {
                waiting.push_back(*at);
                count += 1;
                count - 1
            });
        };
        self.roots().for_each(|root| renumber(root, &mut waiting));
        while let Some(next) = waiting.pop_front() {
            let mut node = std::mem::take(&mut old[next]);
            node.parts.iter_mut().chain(&mut node.earlier).for_each(|part| renumber(part, &mut waiting));
            self.nodes.push(node);
        }
    }

    /// `None` for null.
    pub fn class(&self, node: Ref) -> Option<&Class> {
        Some(&self.classes[self.nodes[node].class?])
    }

    /// Empty for null.
    pub fn class_name(&self, node: Ref) -> &str {
        self.class(node).map_or("", |class| &class.name)
    }

    /// The elements of an array of primitives, as Java prints them.
    pub fn primitives(&self, node: Ref) -> Vec<Cow<'_, str>> {
        let text = &self.nodes[node].text;
        // A buffer has thousands, mostly zeros, and is worded for every call that reaches it.
        let byte = |byte: char| {
            if byte == '\0' { "0".into() } else { (byte as u8).cast_signed().to_string().into() }
        };
        match self.class_name(node) {
            "[C" => text.split_inclusive(|_| true).map(Cow::from).collect(),
            "[B" => text.chars().map(byte).collect(),
            _ => text.split_terminator(',').map(Cow::from).collect(),
        }
    }

    /// The values that the call began with, each with its name.
    pub(super) fn inputs(&self) -> Vec<(String, Ref)> {
        let arguments = self.arguments.iter().enumerate().map(|(at, &it)| (self.signature.parameter(at), it));
        let receiver = self.receiver.map(|it| ("this".to_owned(), it));
        let statics = self.statics.map(|it| (simple_name(&self.signature.class), it));
        receiver.into_iter().chain(arguments).chain(statics).collect()
    }

    /// A node's parts, each with what leads to it from the node: `.total`, `[2]`, `["key"]`.
    pub(super) fn steps(&self, node: Ref) -> impl Iterator<Item = (String, Ref)> + '_ {
        let holder = &self.nodes[node];
        holder.parts.iter().enumerate().map(move |(at, &part)| {
            let key = &self.nodes[holder.parts[at & !1]];
            let is_plain = key.text.len() <= 24 && !key.text.contains(char::is_control);
            let step = match (holder.kind, key.kind) {
                (Kind::List, _) => format!("[{at}]"),
                (Kind::Map, _) if at % 2 == 0 => format!(".keys[{}]", at / 2),
                (Kind::Map, Kind::Text) if is_plain => format!("[\"{}\"]", key.text),
                (Kind::Map, Kind::Atom) if is_plain => format!("[{}]", key.text),
                (Kind::Map, _) => format!(".values[{}]", at / 2),
                _ if holder.names[at] == "super" => String::new(),
                _ => format!(".{}", field_name(&holder.names[at])),
            };
            (step, part)
        })
    }

    /// By node: the shortest way to it from the inputs, such as `this.items[2]`, unless it is only a value.
    pub(super) fn paths(&self) -> Vec<Option<String>> {
        let mut paths = vec![None; self.nodes.len()];
        let mut waiting = VecDeque::from(self.inputs());
        while let Some((path, node)) = waiting.pop_front() {
            if paths[node].is_none() {
                let is_held = |part: Ref| self.nodes[part].identity != 0 || !self.nodes[part].is_leaf();
                let parts = self.steps(node).filter(|&(_, part)| is_held(part) && paths[part].is_none());
                waiting.extend(parts.map(|(step, part)| (format!("{path}{step}"), part)));
                paths[node] = Some(path);
            }
        }
        paths
    }
}

/// As the source calls it: an inner class holds its outer object and captured variables in fields.
pub(super) fn field_name(name: &str) -> &str {
    if name.starts_with("this$") { "outer" } else { name.strip_prefix("val$").unwrap_or(name) }
}
