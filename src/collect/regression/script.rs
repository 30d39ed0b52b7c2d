//! Recorded calls as Java statements. It guesses where it must, as whatever it writes is tried.

use std::collections::HashMap;

use super::history::Call;
use crate::collect::record::Probes;
use crate::java::type_source;
use crate::run::{CallValues, Kind, Ref};

const MOST_LINES: usize = 80;
const KEYWORDS: &str = "abstract assert boolean break byte case catch char class const continue default do double \
    else enum extends false final finally float for goto if implements import instanceof int interface java long native \
    new null org package private protected public return seen short static super switch synchronized this throw thrown \
    throws transient true try void volatile while";

/// Or why it cannot be written.
pub type Written<T> = Result<T, String>;

#[derive(Clone)]
pub struct Expression {
    pub code: String,
    /// Its static type, as source.
    pub declared: String,
    /// It fits wherever its value did, without a cast.
    pub is_exact: bool,
}

#[derive(Clone)]
pub struct Script<'a> {
    pub probes: &'a Probes,
    pub package: &'a str,
    pub lines: Vec<String>,
    /// The calls that it makes, by their methods' names.
    pub calls: Vec<String>,
    /// By identity.
    pub objects: HashMap<u32, Expression>,
    /// By identity: what a collection or an array held when its variable was filled.
    pub contents: HashMap<u32, Vec<String>>,
    pub variables: Vec<Expression>,
    /// The objects that are being written, each a part of the one before.
    pub depth: usize,
}

/// The call that a test is about.
pub struct Judged {
    pub code: String,
    pub result: Option<Expression>,
}

impl<'a> Script<'a> {
    pub fn new(probes: &'a Probes, package: &'a str) -> Self {
        let (objects, contents) = Default::default();
        Self { probes, package, lines: vec![], calls: vec![], objects, contents, variables: vec![], depth: 0 }
    }

    /// Adds a call that leads up to the judged one, if it can be written.
    pub fn prepare(&mut self, call: &Call) {
        let (mut script, values) = (self.clone(), &call.values);
        let Ok(Judged { code, result }) = script.call(call) else { return };
        let is_new = |&at: &Ref| {
            let node = &values.nodes[at];
            node.identity != 0 && node.kind > Kind::Text && !script.objects.contains_key(&node.identity)
        };
        match values.result.filter(is_new).zip(result) {
            Some((at, result)) => {
                let variable = script.declare(&name_for(&result.declared), result);
                script.take_elements(values, at, &variable);
                script.objects.insert(values.nodes[at].identity, variable);
            }
            None => script.lines.push(format!("{code};")),
        }
        *self = script;
    }

    /// Writes what the call needs, and gives the call itself. Its result's code holds any cast that it needs.
    pub fn call(&mut self, call: &Call) -> Written<Judged> {
        let (values, signature) = (&call.values, &call.values.signature);
        if !call.is_open {
            return Err("its method is private".to_owned());
        }
        let receiver = values.receiver.map(|at| self.value(values, at, "")).transpose()?;
        let names = (0..values.arguments.len()).map(|at| signature.parameter(at));
        let arguments = Vec::from_iter(values.arguments.iter().copied().zip(names));
        let arguments = self.arguments(values, &signature.name, &signature.descriptor, &arguments)?;
        self.stub_mocks(values)?;
        self.calls.push(signature.name.clone());
        if self.lines.len() > MOST_LINES {
            return Err("it takes too many statements to set up".to_owned());
        }
        if signature.is_constructor() {
            let made = values.result.filter(|&at| values.class_name(at) != signature.class);
            let (declared, body) = match made.map(|at| (self.class_of(values, at), values.class_name(at))) {
                None => (type_source(&signature.class), ""),
                Some((_, class)) if self.probes.is_test_class(class) != Some(true) => {
                    return Err("it is part of another class's constructor".to_owned());
                }
                Some((Ok(subclass), _)) => (subclass, ""),
                Some((Err(_), _)) => (type_source(&signature.class), " {}"),
            };
            let code = format!("new {declared}({arguments}){body}");
            return Ok(Judged {
                code: code.clone(),
                result: Some(Expression { code, declared, is_exact: true }),
            });
        }
        let owner = receiver.as_ref().map_or_else(|| type_source(&signature.class), |it| operand(&it.code));
        let code = format!("{owner}.{}({arguments})", signature.name);
        let returned = signature.descriptor.rsplit(')').next().filter(|it| *it != "V");
        let result = returned.map(declared_type).map(|returned| {
            // Its own class has the methods that later calls need.
            let is_own = |&at: &Ref| {
                values.nodes[at].kind == Kind::Object && !values.class_name(at).starts_with("java")
            };
            let own = values.result.filter(is_own).and_then(|at| self.class_of(values, at).ok());
            let (is_exact, declared) = (own.is_some(), own.unwrap_or_else(|| returned.clone()));
            let fits = declared == returned && receiver.as_ref().is_none_or(|it| it.is_exact);
            let code = if fits { code.clone() } else { format!("({declared}) {code}") };
            Expression { code, declared, is_exact }
        });
        Ok(Judged { code, result })
    }

    /// With a cast wherever a value's own type could choose another overload.
    pub fn arguments(
        &mut self,
        values: &CallValues,
        name: &str,
        descriptor: &str,
        given: &[(Ref, String)],
    ) -> Written<String> {
        let signature = crate::run::Signature { descriptor: descriptor.to_owned(), ..Default::default() };
        let parameters = descriptor.split(')').next().unwrap_or_default();
        let mut methods = self.probes.program().methods().iter();
        let is_overloaded =
            methods.any(|it| it.name == name && !it.descriptor.starts_with(&format!("{parameters})")));
        let mut written = Vec::new();
        for ((at, name), wanted) in given.iter().zip(signature.parameter_types()) {
            let (value, declared) = (self.value(values, *at, name)?, declared_type(wanted));
            // Of a variable's own class, the most specific overload is nearly always the one that ran.
            let is_plain = value.is_exact && (!is_overloaded || values.nodes[*at].kind == Kind::Object);
            let fits = wanted.len() == 1 || value.declared == declared || is_plain;
            written.push(if fits { value.code } else { format!("({declared}) {}", operand(&value.code)) });
        }
        Ok(written.join(", "))
    }

    /// Each mock gives what it gave, in the same order.
    fn stub_mocks(&mut self, values: &CallValues) -> Written<()> {
        let mut stubs: Vec<(String, String)> = Vec::new();
        for call in values.mocks.iter().filter(|it| !it.is_write && !it.method.ends_with('V')) {
            let (Some(mock), Some(result)) = (call.receiver, call.result) else { continue };
            let (mock, result) = (self.value(values, mock, "")?.code, self.value(values, result, "")?.code);
            let given = Vec::from_iter(call.arguments.iter().map(|&at| (at, String::new())));
            let arguments = self.arguments(values, call.name(), &call.method[call.name().len()..], &given)?;
            let (asked, gives) =
                (format!(".when({mock}).{}({arguments});", call.name()), format!(".doReturn({result})"));
            match stubs.iter_mut().find(|stub| stub.0 == asked) {
                Some(stub) => stub.1 += &gives,
                None => stubs.push((asked, gives)),
            }
        }
        self.lines.extend(stubs.iter().map(|(asked, gives)| format!("«org.mockito.Mockito»{gives}{asked}")));
        Ok(())
    }

    /// A test may take an object out of a list or an array that a call gave it.
    fn take_elements(&mut self, values: &CallValues, list: Ref, variable: &Expression) {
        let is_array = variable.declared.ends_with(']');
        if values.nodes[list].kind != Kind::List
            || !is_array && variable.declared != type_source("java.util.List")
        {
            return;
        }
        for (index, &at) in values.nodes[list].parts.iter().enumerate() {
            if let (Kind::Object, Ok(declared)) = (values.nodes[at].kind, self.class_of(values, at)) {
                let step = if is_array { format!("[{index}]") } else { format!(".get({index})") };
                let code = format!("({declared}) {}{step}", variable.code);
                self.objects.entry(values.nodes[at].identity).or_insert(Expression {
                    code,
                    declared,
                    is_exact: true,
                });
            }
        }
    }

    pub fn declare(&mut self, name: &str, value: Expression) -> Expression {
        let code = self.free_name(name);
        self.lines.push(format!("{} {code} = {};", value.declared, value.code));
        self.variables.push(Expression { code: code.clone(), ..value.clone() });
        Expression { code, ..value }
    }

    pub fn free_name(&self, name: &str) -> String {
        let is_free = |it: &String| {
            self.variables.iter().all(|known| known.code != *it) && KEYWORDS.split(' ').all(|word| word != it)
        };
        [name.to_owned()]
            .into_iter()
            .chain((2..).map(|number| format!("{name}{number}")))
            .find(is_free)
            .unwrap_or_default()
    }

    /// A value's class as source, if a test in this package can name it.
    pub fn class_of(&self, values: &CallValues, at: Ref) -> Written<String> {
        let name = values.class_name(at);
        let element = name.strip_prefix('[').map_or(name, |it| it.trim_start_matches(['[', 'L']));
        let is_near = element.rsplit_once('.').map_or("", |it| it.0) == self.package;
        match values.class(at).filter(|class| class.source_name.is_some() && (class.is_public || is_near)) {
            Some(_) => Ok(type_source(name)),
            None => Err(format!("a test cannot name the class {name}")),
        }
    }
}

fn declared_type(descriptor: &str) -> String {
    type_source(&format!("[{descriptor}")).strip_suffix("[]").unwrap_or_default().to_owned()
}

/// In brackets, where it starts with a cast or a sign.
fn operand(code: &str) -> String {
    if code.starts_with(['(', '-']) { format!("({code})") } else { code.to_owned() }
}

/// `WKTReader` gives `wktReader`.
pub fn name_for(declared: &str) -> String {
    let simple = declared.rsplit(['.', '«']).next().unwrap_or_default();
    let simple = String::from_iter(simple.chars().filter(char::is_ascii_alphanumeric));
    let capitals = simple.chars().take_while(char::is_ascii_uppercase).count();
    let (start, rest) =
        simple.split_at(if capitals > 1 && capitals < simple.len() { capitals - 1 } else { capitals });
    format!("{}{rest}{}", start.to_lowercase(), if declared.ends_with(']') { "s" } else { "" })
}
