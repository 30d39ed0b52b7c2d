//! Chooses what a question shows of a call.

use super::outline::LONGEST_FULL;
use super::text::{quoted_string, shorten};
use super::unfolding::{Detail, Wording};
use super::{Role, Value};
use crate::run::value::{MockCall, simple_name, types};
use crate::run::{CallValues, Kind, Ref};

const INPUT_WIDTH: usize = 110;
/// Where only one input is long, it is shown whole up to this.
const LONE_INPUT_WIDTH: usize = 200;
const RESULT_WIDTH: usize = 260;
/// All changes together.
const CHANGES_WIDTH: usize = 330;
/// So many rows of a kind are shown, and up to twice as many while all of them together are this narrow.
const NARROW_ROWS: usize = 260;
const MOST_READ: usize = 5;
const MOST_MOCKS: usize = 4;
const MOST_CHANGES: usize = 5;
/// How the names of numbers end that count into a text or a list.
const PLACES: [&str; 10] =
    ["start", "pos", "position", "index", "idx", "offset", "off", "from", "cursor", "begin"];

impl CallValues {
    /// In the order of their roles. A long result is cut around the end of `before_difference`, if it holds that.
    pub fn rows(&self, before_difference: &str) -> Vec<Value> {
        let read = self.fields_read();
        let arguments = Vec::from_iter(
            self.arguments.iter().enumerate().map(|(at, &it)| (self.signature.parameter(at), it)),
        );
        let place = arguments.iter().chain(&read).find_map(|(path, at)| {
            let name = path.rsplit('.').next()?;
            let is_place = name == "i" || PLACES.iter().any(|word| name.to_lowercase().ends_with(word));
            let is_number = self.class_name(*at) == "java.lang.Integer";
            Some((name.to_owned(), self.nodes[*at].text.parse().ok().filter(|_| is_place && is_number)?))
        });
        let wording = Wording { place, before_difference, ..Wording::new(self) };
        let (parameters, returned) = types(&self.signature.descriptor);

        let lengths =
            arguments.iter().chain(&read).map(|(_, at)| wording.outline(*at, Detail::Read).length());
        let width = match Vec::from_iter(lengths.filter(|&it| it > INPUT_WIDTH / 2).take(2))[..] {
            [lone] if lone <= LONE_INPUT_WIDTH => LONE_INPUT_WIDTH,
            _ => INPUT_WIDTH,
        };

        let mut rows = Vec::new();
        for ((name, at), declared) in arguments.iter().zip(parameters) {
            let mut row = wording.input(Role::Given, name, name, *at, width);
            if let Some(other) = wording.paths[*at].as_ref().filter(|other| *other != name) {
                row = Value::new(
                    Role::Given,
                    name,
                    name,
                    format!("the same object as {other}"),
                    row.full.unwrap_or(row.short),
                );
            }
            rows.push(self.with_class(row, *at, declared));
        }
        let read = read.iter().map(|(path, at)| wording.input(Role::Read, path, path, *at, width));
        rows.extend(at_most(MOST_READ, read.collect()));
        let mocks = self.mocks.iter().enumerate().filter(|(_, call)| !call.is_write);
        rows.extend(at_most(MOST_MOCKS, mocks.map(|(at, call)| wording.mock(at, call)).collect()));
        rows.extend(self.thrown.map(|thrown| wording.exception(thrown)));
        rows.extend(self.result.map(|result| self.with_class(wording.result(result), result, returned)));
        let most = RESULT_WIDTH.min(CHANGES_WIDTH / self.changes.len().clamp(1, MOST_CHANGES));
        let mut changes = Vec::from_iter(&self.changes);
        if changes.len() > MOST_CHANGES {
            changes.sort_by_key(|change| {
                !matches!(self.nodes[change.after].kind, Kind::Text | Kind::Primitives)
            });
        }
        let changes = changes.into_iter().map(|change| wording.change(change, most));
        rows.extend(at_most(MOST_CHANGES, wording.writes().into_iter().chain(changes).collect()));
        rows
    }

    /// Whether an object's own `toString()` might say more than its row does.
    pub fn may_print_better(&self) -> bool {
        let roots = self.arguments.iter().chain(&self.receiver).chain(&self.result);
        let near = roots.flat_map(|root| [root].into_iter().chain(&self.nodes[*root].parts));
        let is_deep = |at: Ref| {
            self.nodes[at].parts.len() > 4 || self.nodes[at].parts.iter().any(|&it| !self.nodes[it].is_leaf())
        };
        near.copied().any(|at| self.class(at).is_some_and(|class| class.words_itself) && is_deep(at))
    }

    /// Texts and numbers come before the objects that are only their context.
    fn fields_read(&self) -> Vec<(String, Ref)> {
        let mut read = Vec::new();
        for (name, holder) in
            self.inputs().into_iter().filter(|(_, it)| [self.receiver, self.statics].contains(&Some(*it)))
        {
            let node = &self.nodes[holder];
            if node.kind != Kind::Object {
                read.push((name, holder));
                continue;
            }
            // A mock has rows of its own, and a service without fields has nothing to show.
            let is_only_called = |part: Ref| match &self.nodes[part] {
                field if field.kind == Kind::Object => !field.is_unread && field.parts.is_empty(),
                field => field.kind == Kind::Mock,
            };
            let is_read = |field: &String| {
                node.read.contains(field)
                    || field == "super"
                        && self.nodes[holder]
                            .parts
                            .iter()
                            .any(|&it| self.nodes[it].kind > Kind::Object && self.nodes[it].identity == 0)
            };
            let fields = self
                .steps(holder)
                .zip(&node.names)
                .filter(|((_, part), field)| is_read(field) && !is_only_called(*part));
            read.extend(fields.map(|((step, part), _)| (format!("{name}{step}"), part)));
        }
        read.dedup();
        if read.len() > MOST_READ {
            read.sort_by_key(|(_, at)| match &self.nodes[*at] {
                _ if self.leads_to_text(*at, 2) => 0,
                node if node.class.is_none() => 4,
                node if node.kind == Kind::Atom => 1,
                node if matches!(node.kind, Kind::List | Kind::Map) => 2,
                _ => 3,
            });
        }
        read
    }

    /// It is a text, or holds one that the call read, as a scanner does, or wraps one, as a reader of the JDK's does.
    fn leads_to_text(&self, at: Ref, depth: usize) -> bool {
        let node = &self.nodes[at];
        let is_followed = |name| node.read.contains(name) || self.class_name(at).starts_with("java.io.");
        let mut followed = node.names.iter().zip(&node.parts).filter(|(name, _)| is_followed(name));
        matches!(node.kind, Kind::Text | Kind::Primitives)
            || depth > 0 && followed.any(|(_, &part)| self.leads_to_text(part, depth - 1))
    }

    /// Where any number could stand, 42 as a Long is not 42 as an Integer. Nor is a `String[]` an `Object[]`.
    fn with_class(&self, mut row: Value, at: Ref, declared: &str) -> Value {
        const OPEN: [&str; 4] =
            ["Ljava/lang/Object;", "Ljava/lang/Number;", "Ljava/lang/Comparable;", "Ljava/io/Serializable;"];
        const NUMBERS: [&str; 6] = ["Long", "Short", "Byte", "Float", "BigInteger", "BigDecimal"];
        let (class, simple) = (self.class_name(at), simple_name(self.class_name(at)));
        let is_odd_number =
            OPEN.contains(&declared) && self.nodes[at].kind == Kind::Atom && NUMBERS.contains(&&*simple);
        if is_odd_number
            || class.starts_with('[') && class != declared.replace('/', ".") && row.short.starts_with('[')
        {
            row.short = format!("({simple}) {}", row.short);
        }
        row
    }
}

/// The last row stands for those that there is no room for.
fn at_most(most: usize, mut rows: Vec<Value>) -> Vec<Value> {
    let widths = rows.iter().take(2 * most).scan(0, |used, row| {
        *used += row.text().chars().count();
        Some(*used)
    });
    let most = widths.take_while(|&used| used <= NARROW_ROWS).count().max(most);
    if rows.len() > most {
        let rest = rows.split_off(most - 1);
        let full = shorten(&Vec::from_iter(rest.iter().map(Value::text)).join("\n"), LONGEST_FULL);
        rows.push(Value::new(rest[0].role, "", "", format!("… {} more", rest.len()), full));
    }
    rows
}

impl Wording<'_> {
    fn input(&self, role: Role, name: &str, path: &str, at: Ref, width: usize) -> Value {
        let short = self.outline(at, Detail::Read).fit(width);
        Value::new(role, name, path, short, self.outline(at, Detail::All).full())
    }

    fn receiver(&self, call: &MockCall) -> String {
        let path = call.receiver.and_then(|it| self.paths[it].clone());
        path.unwrap_or_else(|| self.values.classes[call.class].simple_name())
    }

    fn arguments(&self, call: &MockCall) -> String {
        let fit = |&it: &Ref| self.outline(it, Detail::All).fit(INPUT_WIDTH / call.arguments.len());
        Vec::from_iter(call.arguments.iter().map(fit)).join(", ")
    }

    fn mock(&self, number: usize, call: &MockCall) -> Value {
        let receiver = self.receiver(call);
        let name =
            format!("{}.{}({})", receiver.trim_start_matches("this."), call.name(), self.arguments(call));
        let path = format!("mock:{number}");
        match call.result {
            Some(result) if !call.method.ends_with('V') => {
                self.input(Role::Mock, &name, &path, result, INPUT_WIDTH)
            }
            result => Value::new(
                Role::Mock,
                &name,
                &path,
                result.map_or("threw", |_| "done").to_owned(),
                String::new(),
            ),
        }
    }

    /// A row for each stream. Pieces of text are joined, and other calls are given as they were made.
    fn writes(&self) -> Vec<Value> {
        type Piece = Result<String, String>;
        let mut streams: Vec<(String, usize, Vec<Piece>)> = Vec::new();
        for (number, call) in self.values.mocks.iter().enumerate().filter(|(_, call)| call.is_write) {
            let is_text = |at: Ref| {
                self.values.nodes[at].kind == Kind::Text
                    || self.values.class_name(at) == "java.lang.Character"
            };
            let piece = match (call.name(), &call.arguments[..], call.result) {
                ("write" | "print" | "append", &[text], Some(_)) if is_text(text) => {
                    Ok(self.values.nodes[text].text.clone())
                }
                (name, ..) => Err(format!("{name}({})", self.arguments(call))),
            };
            let stream = self.receiver(call);
            match streams.iter_mut().find(|known| known.0 == stream).map(|known| &mut known.2) {
                Some(pieces) => match (pieces.last_mut(), piece) {
                    (Some(Ok(text)), Ok(more)) => *text += &more,
                    (_, piece) => pieces.push(piece),
                },
                None => streams.push((stream, number, vec![piece])),
            }
        }
        let row = |(stream, number, pieces): (String, usize, Vec<Result<String, String>>)| {
            let words = pieces.into_iter().map(|piece| {
                piece.map_or_else(|call| call, |text| format!("wrote {}", quoted_string(&text)))
            });
            let all = Vec::from_iter(words).join(", ");
            Value::new(
                Role::Changed,
                &stream,
                &format!("mock:{number}"),
                shorten(&all, RESULT_WIDTH),
                shorten(&all, LONGEST_FULL),
            )
        };
        streams.into_iter().map(row).collect()
    }

    fn result(&self, at: Ref) -> Value {
        let (node, value) = (&self.values.nodes[at], self.outline(at, Detail::New));
        let short = match node.earlier.filter(|_| !node.is_leaf()).and_then(|it| self.paths[it].as_deref()) {
            Some("this") => "this".to_owned(),
            Some(input) if !input.contains(['.', '[']) => {
                format!("{input} itself: {}", value.fit(RESULT_WIDTH))
            }
            _ => value.fit(RESULT_WIDTH),
        };
        Value::new(Role::Returned, "", "result", short, self.outline(at, Detail::All).full())
    }

    fn exception(&self, at: Ref) -> Value {
        let (nodes, own) = (&self.values.nodes, &self.values.signature);
        let told = |at: Ref| match nodes[at].field("message") {
            Some(message) if nodes[message].class.is_some() => {
                format!("{}: {}", simple_name(self.values.class_name(at)), self.leaf(message))
            }
            Some(_) if nodes[at].names.iter().all(|name| name == "message" || name == "cause") => {
                simple_name(self.values.class_name(at))
            }
            // Its class words its own message, and looking does not run that.
            _ => self.outline(at, Detail::New).fit(RESULT_WIDTH),
        };
        let cause = std::iter::successors(Some(at), |&it| nodes[it].field("cause")).take(10).skip(1).last();
        let mut text =
            told(at) + &cause.map(|cause| format!(", caused by {}", told(cause))).unwrap_or_default();
        let place = nodes[cause.unwrap_or(at)].thrown_at.as_ref().and_then(|place| place.rsplit_once('.'));
        let place = place
            .filter(|(class, method)| **class != own.class || method.split(':').next() != Some(&own.name));
        let place =
            place.map(|(class, method)| format!(" at {}.{method}", simple_name(class))).unwrap_or_default();
        let short = shorten(&text, RESULT_WIDTH) + &place;
        text = if nodes[at].names.len() > 1 {
            self.outline(at, Detail::All).full()
        } else {
            shorten(&text, LONGEST_FULL) + &place
        };
        Value::new(Role::Threw, "", "thrown", short, text)
    }
}
