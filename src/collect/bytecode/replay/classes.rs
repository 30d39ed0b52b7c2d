//! The classes that were given probes: whose site an event names, and what a method could have done.

use std::cell::OnceCell;
use std::rc::Rc;

use anyhow::{Context, Result};
use rustc_hash::FxHashMap;

use super::plan::{Action, Field, Op, Plan, Variable};
use super::planner;
use crate::collect::bytecode::facts::{ClassFile, Numbering};
use crate::collect::bytecode::probes::steps::{SteppedClass, method_sites};

/// How many calls deep a way that was not taken is searched for what it sets, and for how many variables.
const DEEPEST_CALL: usize = 2;
const MOST_VARIABLES: usize = 24;
/// A damaged class may be its own parent.
const MOST_PARENTS: usize = 64;

pub struct Loaded<'a> {
    pub file: ClassFile<'a>,
    pub stepped: &'a SteppedClass,
}

struct Method {
    sites: std::ops::Range<usize>,
    class: usize,
    index: usize,
    plan: OnceCell<Rc<Plan>>,
}

pub struct Classes<'a> {
    pub numbering: &'a Numbering,
    loaded: Vec<Loaded<'a>>,
    by_name: FxHashMap<String, usize>,
    /// Ascending by site.
    methods: Vec<Method>,
}

/// What some instructions could do.
#[derive(Default)]
pub struct Effects {
    pub sets: Vec<Variable>,
    pub throws: bool,
}

impl<'a> Classes<'a> {
    pub fn new(stepped: &'a [SteppedClass], numbering: &'a Numbering) -> Result<Self> {
        let mut classes =
            Self { numbering, loaded: Vec::new(), by_name: FxHashMap::default(), methods: Vec::new() };
        for (class, stepped) in stepped.iter().enumerate() {
            let file = ClassFile::parse(&stepped.bytes)?;
            let methods = method_sites(&file.parts, stepped.sites.start).into_iter();
            classes.methods.extend(methods.map(|(index, sites)| Method {
                sites,
                class,
                index,
                plan: OnceCell::new(),
            }));
            classes.by_name.insert(file.name.to_string(), class);
            classes.loaded.push(Loaded { file, stepped });
        }
        classes.methods.sort_by_key(|method| method.sites.start);
        Ok(classes)
    }

    /// Of the method that holds the site.
    pub fn plan_at(&self, site: usize) -> Result<Rc<Plan>> {
        let method = self.methods.get(self.methods.partition_point(|method| method.sites.end <= site));
        self.plan(
            method.filter(|method| method.sites.contains(&site)).context("an event names no instruction")?,
        )
    }

    fn plan(&self, method: &Method) -> Result<Rc<Plan>> {
        if let Some(plan) = method.plan.get() {
            return Ok(Rc::clone(plan));
        }
        let loaded = &self.loaded[method.class];
        let plan = planner::plan(self, loaded, method.index, method.sites.start)
            .with_context(|| format!("cannot read {}", loaded.file.name))?;
        Ok(Rc::clone(method.plan.get_or_init(|| Rc::new(plan))))
    }

    fn with_parents(&self, name: &str) -> impl Iterator<Item = &Loaded<'a>> {
        let named = |name: &str| self.by_name.get(name).map(|&class| &self.loaded[class]);
        std::iter::successors(named(name), move |class| named(class.file.parent.as_deref()?))
            .take(MOST_PARENTS)
    }

    /// Code may name a field by a class that inherits it.
    pub fn field(&self, owner: &str, name: &str) -> Rc<Field> {
        let declares = |class: &&Loaded| class.file.parts.fields.iter().any(|field| field.name == name);
        let interfaces =
            self.with_parents(owner).flat_map(|class| class.file.parts.interfaces().unwrap_or_default());
        let interfaces = interfaces.filter_map(|interface| self.with_parents(&interface).next());
        let declaring = self.with_parents(owner).chain(interfaces).find(declares);
        Rc::new(Field {
            class: declaring.map_or(owner, |class| &class.file.name).to_owned(),
            name: name.to_owned(),
        })
    }

    pub fn effects<'o>(&self, ops: impl Iterator<Item = &'o Op>) -> Effects {
        let mut effects = Effects::default();
        ops.for_each(|op| self.add_effects(op, 0, true, &mut effects));
        effects
    }

    fn add_effects(&self, op: &Op, depth: usize, is_on_this: bool, effects: &mut Effects) {
        effects.throws |= matches!(op.action, Action::Throw);
        let set = match op.sets.clone() {
            Some(Variable::Local(_)) if depth > 0 => None,
            Some(Variable::Own(field)) if !is_on_this => Some(Variable::Other(field)),
            set => set,
        };
        if effects.sets.len() < MOST_VARIABLES {
            effects.sets.extend(set.filter(|set| !effects.sets.contains(set)));
        }
        let Action::Invoke(invoke) = &op.action else { return };
        if depth == DEEPEST_CALL || invoke.name == "<init>" {
            return;
        }
        let callee = self.with_parents(&invoke.owner).find_map(|class| {
            let methods = &class.file.parts.methods;
            let index =
                methods.iter().position(|it| it.name == invoke.name && it.descriptor == invoke.descriptor)?;
            let first = self.methods.partition_point(|method| method.sites.start < class.stepped.sites.start);
            let mut own =
                self.methods[first..].iter().take_while(|it| it.sites.end <= class.stepped.sites.end);
            self.plan(own.find(|method| method.index == index)?).ok()
        });
        for op in callee.iter().flat_map(|plan| &plan.ops) {
            self.add_effects(op, depth + 1, is_on_this && invoke.is_on_this, effects);
        }
    }
}
