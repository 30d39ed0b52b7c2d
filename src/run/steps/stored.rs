//! A trace as bytes: a version, its outline in JSON, and its long lists as numbers of seven bits to a byte.

use anyhow::{Context, Result, bail, ensure};

use super::{Call, Content, Dependence, Edge, Object, Step, Trace, Value};

const VERSION: u64 = 1;
const DEPENDENCES: [Dependence; 4] =
    [Dependence::Data, Dependence::Through, Dependence::Control, Dependence::PassedOver];

impl Trace {
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        let mut out = Writer(Vec::new());
        out.number(VERSION).bytes(&serde_json::to_vec(&self.outline)?);
        for length in [self.objects.len(), self.calls.len(), self.steps.len()] {
            out.number(length as u64);
        }
        for object in &self.objects {
            out.number(object.class.into());
            match &object.content {
                Content::Opaque => out.number(0),
                Content::Array(length) => out.number(1).number((*length).into()),
                Content::Text(text) => out.number(2).bytes(text.as_bytes()),
            };
        }
        for call in &self.calls {
            out.number(call.method.into())
                .optional(call.caller)
                .number(call.number.into())
                .number(call.arguments.into());
            out.number(call.steps.start.into()).number(call.steps.end.into());
            out.optional(call.ending).number(call.own_lines).number(call.is_partial.into());
        }
        for (id, step) in (0..).zip(&self.steps) {
            let (edges, values) = (self.edges(id), self.values(id));
            out.number(step.site.into()).number(step.call.into());
            out.number(edges.len() as u64).number(values.len() as u64);
            for edge in edges {
                out.number(u64::from(id - edge.from) << 2 | edge.dependence as u64);
            }
            values.iter().for_each(|&value| out.value(value));
        }
        Ok(out.0)
    }

    /// Every index is checked, so that no query can fail on what this gives.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        let mut input = Reader(bytes);
        let version = input.number()?;
        ensure!(version == VERSION, "its steps are of version {version}, which this fdg cannot read");
        Self::read(&mut input).context("its steps are damaged")
    }

    fn read(input: &mut Reader) -> Result<Self> {
        let mut trace = Self { outline: serde_json::from_slice(input.bytes()?)?, ..Self::default() };
        let most = input.0.len();
        let (objects, calls, steps) = (input.index(most)?, input.index(most)?, input.index(most)?);
        let (methods, sites) = (trace.outline.methods.len(), trace.outline.sites.len());
        ensure!(
            trace.outline.sites.iter().all(|site| (site.method as usize) < methods),
            "a method is missing"
        );
        ensure!(trace.outline.failure.is_none_or(|step| step < steps), "the failure is missing");
        for _ in 0..objects {
            let class = input.index(trace.outline.classes.len())?;
            let content = match input.number()? {
                0 => Content::Opaque,
                1 => Content::Array(input.number()?.try_into()?),
                _ => Content::Text(str::from_utf8(input.bytes()?)?.into()),
            };
            trace.objects.push(Object { class, content });
        }
        for id in 0..calls {
            trace.calls.push(Call {
                method: input.index(methods)?,
                caller: input.optional(id)?,
                number: input.number()?.try_into()?,
                arguments: input.number()?.try_into()?,
                steps: input.index(steps as usize + 1)?..input.index(steps as usize + 1)?,
                ending: input.optional(steps)?,
                own_lines: input.number()?,
                is_partial: input.number()? != 0,
            });
        }
        trace.steps.reserve(steps as usize);
        for id in 0..steps {
            let (site, call) = (input.index(sites)?, input.index(calls as usize)?);
            let (edges, values) = (trace.edges.len().try_into()?, trace.values.len().try_into()?);
            trace.steps.push(Step { site, call, edges, values });
            let (edges, values) = (input.number()?, input.number()?);
            for _ in 0..edges {
                let edge = input.number()?;
                ensure!((1..=id.into()).contains(&(edge >> 2)), "a step comes from none");
                let (from, dependence) = (id - (edge >> 2) as u32, DEPENDENCES[edge as usize & 3]);
                trace.edges.push(Edge { from, dependence });
            }
            for _ in 0..values {
                trace.values.push(input.value(objects)?);
            }
        }
        Ok(trace)
    }
}

struct Writer(Vec<u8>);

impl Writer {
    fn number(&mut self, mut number: u64) -> &mut Self {
        while number >= 0x80 {
            self.0.push(number as u8 | 0x80);
            number >>= 7;
        }
        self.0.push(number as u8);
        self
    }

    fn optional(&mut self, index: Option<u32>) -> &mut Self {
        self.number(index.map_or(0, |index| u64::from(index) + 1))
    }

    fn bytes(&mut self, bytes: &[u8]) -> &mut Self {
        self.number(bytes.len() as u64).0.extend(bytes);
        self
    }

    fn value(&mut self, value: Value) {
        match value {
            Value::Unknown => self.number(0),
            Value::Secret => self.number(1),
            Value::Null => self.number(2),
            Value::Boolean(is) => self.number(3 + u64::from(is)),
            Value::Char(unit) => self.number(5).number(unit.into()),
            Value::Integer(number) => self.number(6).number((number << 1 ^ number >> 63).cast_unsigned()),
            Value::Float(bits) => self.number(7).number(bits.swap_bytes()),
            Value::Double(bits) => self.number(8).number(bits.swap_bytes()),
            Value::Object(object) => self.number(9 + u64::from(object)),
        };
    }
}

struct Reader<'a>(&'a [u8]);

impl<'a> Reader<'a> {
    fn number(&mut self) -> Result<u64> {
        let (mut number, mut shift) = (0, 0);
        while let ([byte, rest @ ..], ..64) = (self.0, shift) {
            self.0 = rest;
            number |= u64::from(byte & 0x7f) << shift;
            if *byte < 0x80 {
                return Ok(number);
            }
            shift += 7;
        }
        bail!("a number is cut short")
    }

    fn index(&mut self, length: usize) -> Result<u32> {
        let index = self.number()?;
        ensure!(index < length as u64, "an index is out of range");
        Ok(index.try_into()?)
    }

    fn optional(&mut self, length: u32) -> Result<Option<u32>> {
        Ok(self.index(length as usize + 1)?.checked_sub(1))
    }

    fn bytes(&mut self) -> Result<&'a [u8]> {
        let length = self.number()?.try_into()?;
        self.0.split_off(..length).context("a text is cut short")
    }

    fn value(&mut self, objects: u32) -> Result<Value> {
        Ok(match self.index(9 + objects as usize)? {
            0 => Value::Unknown,
            1 => Value::Secret,
            2 => Value::Null,
            tag @ (3 | 4) => Value::Boolean(tag == 4),
            5 => Value::Char(self.number()?.try_into()?),
            6 => {
                let folded = self.number()?;
                Value::Integer((folded >> 1).cast_signed() ^ -(folded & 1).cast_signed())
            }
            7 => Value::Float(self.number()?.swap_bytes()),
            8 => Value::Double(self.number()?.swap_bytes()),
            tag => Value::Object(tag - 9),
        })
    }
}
