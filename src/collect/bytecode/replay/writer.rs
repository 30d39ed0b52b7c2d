//! Adds steps to a trace.

use rustc_hash::FxHashMap;

use super::frame::Frame;
use super::plan::Plan;
use crate::collect::bytecode::format::descriptor::Type;
use crate::run::steps::{
    Call, CallId, Dependence, Edge, Kind, ObjectId, Site, SiteId, Step, StepId, Trace, Value,
};

pub struct Writer {
    pub trace: Trace,
    /// By object: how many steps there were when it was first seen.
    pub births: Vec<StepId>,
    /// By the method's site.
    methods: FxHashMap<usize, u32>,
    /// By the instruction's site, and what tells its kinds of step apart.
    sites: FxHashMap<(usize, std::mem::Discriminant<Kind>, usize), SiteId>,
    /// Where the edges of the step to come begin.
    first_edge: usize,
}

impl Writer {
    pub fn new(trace: Trace) -> Self {
        Self {
            trace,
            births: Vec::new(),
            methods: FxHashMap::default(),
            sites: FxHashMap::default(),
            first_edge: 0,
        }
    }

    pub fn now(&self) -> StepId {
        self.trace.steps.len() as StepId
    }

    pub fn value(&mut self, number: i64, logged: Type) -> Value {
        match logged.0.as_bytes() {
            b"V" => Value::Unknown,
            b"Z" => Value::Boolean(number != 0),
            b"C" => Value::Char(number as u16),
            b"I" | b"J" => Value::Integer(number),
            b"F" => Value::Float(number.cast_unsigned()),
            b"D" => Value::Double(number.cast_unsigned()),
            _ => match usize::try_from(number) {
                Ok(0) => Value::Null,
                Ok(count) if count <= self.trace.objects.len() => {
                    self.births.resize(count.max(self.births.len()), self.now());
                    Value::Object(count as ObjectId - 1)
                }
                _ => Value::Unknown,
            },
        }
    }

    pub fn begin_call(
        &mut self,
        plan: &Plan,
        caller: Option<CallId>,
        number: u32,
        is_partial: bool,
    ) -> CallId {
        let methods = &mut self.trace.outline.methods;
        let method = *self.methods.entry(plan.site).or_insert_with(|| {
            methods.push(plan.name.clone());
            methods.len() as u32 - 1
        });
        self.trace.calls.push(Call {
            method,
            caller,
            number,
            steps: self.now()..self.now(),
            ending: None,
            own_lines: 0,
            arguments: 0,
            is_partial,
        });
        self.trace.calls.len() as CallId - 1
    }

    pub fn end_call(&mut self, call: CallId, ending: Option<StepId>) {
        let now = self.now();
        let call = &mut self.trace.calls[call as usize];
        (call.steps.end, call.ending) = (now, ending);
    }

    /// The step to come depends on these.
    pub fn depend(&mut self, dependence: Dependence, steps: impl IntoIterator<Item = StepId>) -> &mut Self {
        self.trace.edges.extend(steps.into_iter().map(|from| Edge { from, dependence }));
        self
    }

    /// A step of the frame's latest instruction.
    pub fn step(&mut self, frame: &Frame, kind: Kind, values: &[Value]) -> StepId {
        let site = self.site(frame, kind, 0, None);
        self.step_at(site, frame, values)
    }

    pub fn step_at(&mut self, site: SiteId, frame: &Frame, values: &[Value]) -> StepId {
        self.depend(Dependence::Control, frame.control());
        let (edges, first_value) = (self.first_edge as u32, self.trace.values.len() as u32);
        self.trace.steps.push(Step { site, call: frame.call, edges, values: first_value });
        self.trace.values.extend(values);
        self.first_edge = self.trace.edges.len();
        self.now() - 1
    }

    /// `variant` tells apart the instruction's sites of one kind.
    pub fn site(&mut self, frame: &Frame, kind: Kind, variant: usize, text: Option<&str>) -> SiteId {
        let key = (frame.plan.site + frame.at, std::mem::discriminant(&kind), variant);
        *self.sites.entry(key).or_insert_with(|| {
            let op = &frame.plan.ops[frame.at];
            self.trace.outline.sites.push(Site {
                method: self.trace.calls[frame.call as usize].method,
                instruction: frame.at as u32,
                line: op.line,
                // A parameter is not the work of the first line.
                line_id: op.line_id.filter(|_| kind != Kind::Parameter),
                kind,
                text: text.unwrap_or(&op.text).to_owned(),
            });
            self.trace.outline.sites.len() as SiteId - 1
        })
    }

    /// What an operator makes is not logged until something takes it.
    pub fn fill_in(&mut self, step: Option<StepId>, place: usize, value: Value) {
        if let Some(step) = step.filter(|&step| self.trace.values(step).get(place) == Some(&Value::Unknown)) {
            self.trace.values[self.trace.steps[step as usize].values as usize + place] = value;
        }
    }
}
