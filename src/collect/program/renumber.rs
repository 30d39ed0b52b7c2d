//! Coverage that was measured on some of a program's modules, in the numbers of the whole.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::probed::read_ranges;
use crate::spectrum::{Coverage, LineId, Program};

pub struct Renumbering<'a> {
    to: &'a Arc<Program>,
    /// By the address of each program seen so far: what each of its lines becomes.
    tables: FxHashMap<*const Program, Vec<Option<LineId>>>,
}

impl<'a> Renumbering<'a> {
    pub fn new(to: &'a Arc<Program>) -> Self {
        Self { to, tables: FxHashMap::default() }
    }

    /// Takes what `Wire.ranges` writes. Lines that the whole lacks are left out.
    pub fn coverage(&mut self, from: &'a Arc<Program>, ranges: &str) -> Coverage {
        if Arc::ptr_eq(from, self.to) {
            return Coverage::from_ranges(self.to.line_count(), read_ranges(ranges));
        }
        let table = self.tables.entry(Arc::as_ptr(from)).or_insert_with(|| table(from, self.to));
        let lines = read_ranges(ranges).flatten().filter_map(|line| *table.get(line)?);
        Coverage::from_lines(self.to.line_count(), lines)
    }
}

fn table(from: &Program, to: &Program) -> Vec<Option<LineId>> {
    let methods = to.methods().iter().enumerate();
    let ids: FxHashMap<_, _> = methods.map(|(id, it)| ((&it.class, &it.name, &it.descriptor), id)).collect();
    let lines = from.methods().iter().flat_map(|method| {
        let id = ids.get(&(&method.class, &method.name, &method.descriptor)).copied();
        method
            .lines
            .iter()
            .map(move |line| Some(to.lines_of(id?).start + to.method(id?).lines.binary_search(line).ok()?))
    });
    lines.collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::spectrum::Method;

    #[test]
    fn lines_follow_their_methods() {
        let program = |classes: &[&str]| {
            let method =
                |class: &&str| Method { class: class.to_string(), lines: vec![4, 7], ..Method::default() };
            Arc::new(Program::new(classes.iter().map(method).collect()))
        };
        let (part, whole) = (program(&["C", "Gone", "A"]), program(&["A", "B", "C"]));
        assert_eq!(Vec::from_iter(Renumbering::new(&whole).coverage(&part, "1-5").lines()), [0, 5]);
    }
}
