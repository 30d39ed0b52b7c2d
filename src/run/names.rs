//! What calls are called: `pkg.Test::method/Class.method#3` is the third call of that method in the test's run.

use std::collections::HashMap;

use super::{NodeId, Tree};
use crate::spectrum::{MethodId, Program};

/// A method's part of the name lasts through edits, unless they add an overload.
#[derive(Debug)]
pub struct CallNames {
    names: Vec<String>,
    methods: HashMap<String, MethodId>,
}

impl CallNames {
    pub fn new(program: &Program) -> Self {
        let mut namesakes: HashMap<String, usize> = HashMap::new();
        let names = Vec::from_iter(program.methods().iter().map(|method| {
            let class = method.class.rsplit('.').next().unwrap_or_default();
            let name =
                format!("{class}.{}", method.name.replace("<init>", "new").replace("<clinit>", "static"));
            match *namesakes.entry(name.clone()).and_modify(|count| *count += 1).or_insert(1) {
                1 => name,
                count => format!("{name}~{count}"),
            }
        }));
        Self { methods: names.iter().cloned().zip(0..).collect(), names }
    }

    /// Such as `Day.new~2`.
    pub fn of_method(&self, method: MethodId) -> &str {
        &self.names[method]
    }

    pub fn of(&self, test: &str, tree: &Tree, node: NodeId) -> String {
        format!("{test}/{}#{}", self.names[tree.method(node)], tree.ordinal(node))
    }

    pub fn find(&self, test: &str, tree: &Tree, name: &str) -> Option<NodeId> {
        let (method, ordinal) = name.strip_prefix(test)?.strip_prefix('/')?.rsplit_once('#')?;
        let calls = tree.calls_of(*self.methods.get(method)?);
        calls.get(ordinal.parse::<usize>().ok()?.checked_sub(1)?).copied()
    }
}
