//! The program's methods, and the numbering of their lines.

use std::ops::Range;

use serde::{Deserialize, Serialize};

/// An index into [`Program::methods`].
pub type MethodId = usize;

/// A (method, line number) pair, numbered from 0 through the methods in order.
pub type LineId = usize;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Method {
    pub class: String,
    pub name: String,
    pub descriptor: String,
    pub file: String,
    /// Line numbers in `file`.
    pub lines: Vec<u32>,
    pub nature: Nature,
}

/// What a method's class file says of the room in it for a fault.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Nature {
    #[default]
    Ordinary,
    /// Nobody wrote it: it is Lombok's, a record's, an enum's or a Kotlin data class's.
    Generated,
    /// It only moves values: a constructor or setter that assigns its parameters, or a getter of a field.
    Plain,
}

impl Nature {
    pub fn is_ordinary(&self) -> bool {
        *self == Self::Ordinary
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Program {
    methods: Vec<Method>,
    first_lines: Vec<LineId>,
    owners: Vec<MethodId>,
}

impl Program {
    pub fn new(methods: Vec<Method>) -> Self {
        let mut first_lines = Vec::with_capacity(methods.len());
        let mut owners = Vec::new();
        for (id, method) in methods.iter().enumerate() {
            first_lines.push(owners.len());
            owners.resize(owners.len() + method.lines.len(), id);
        }
        Self { methods, first_lines, owners }
    }

    pub fn methods(&self) -> &[Method] {
        &self.methods
    }

    pub fn method(&self, method: MethodId) -> &Method {
        &self.methods[method]
    }

    /// Every line, covered or not.
    pub fn line_count(&self) -> usize {
        self.owners.len()
    }

    pub fn lines_of(&self, method: MethodId) -> Range<LineId> {
        let first = self.first_lines[method];
        first..first + self.methods[method].lines.len()
    }

    pub fn method_of(&self, line: LineId) -> MethodId {
        self.owners[line]
    }

    /// Where the line stands in its method's file.
    pub fn line_number(&self, line: LineId) -> u32 {
        let method = self.method_of(line);
        self.methods[method].lines[line - self.first_lines[method]]
    }
}
