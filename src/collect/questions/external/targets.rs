//! The classes that outside generators are aimed at.

use std::sync::Arc;

use crate::collect::os::digest::Digest;
use crate::collect::program::roots::Root;
use crate::collect::questions::subject::Subject;
use crate::session::{Session, Settings};
use crate::spectrum::{Method, Spectrum};

pub struct Target {
    /// A top-level class, which stands for those nested in it.
    pub class: String,
    /// Its methods that failing tests run.
    pub methods: Vec<Method>,
}

/// The classes that failing tests run, the likeliest first.
pub fn targets(spectrum: &Arc<Spectrum>) -> Vec<Target> {
    let program = &spectrum.program;
    let mut targets: Vec<Target> = Vec::new();
    let session = Session::new(spectrum.clone(), Settings::default());
    let ranked = session.ranking().methods().iter();
    let run = ranked.filter(|ranked| {
        spectrum.failing_tests().any(|test| test.coverage.covers_any(program.lines_of(ranked.method)))
    });
    for method in run.map(|ranked| program.method(ranked.method)) {
        let class = top_level(&method.class);
        match targets.iter_mut().find(|target| target.class == class) {
            Some(target) => target.methods.push(method.clone()),
            None => targets.push(Target { class: class.to_owned(), methods: vec![method.clone()] }),
        }
    }
    targets
}

/// A name that starts with `$` is taken to be all one name.
fn top_level(class: &str) -> &str {
    let simple = class.rfind('.').map_or(0, |dot| dot + 1);
    match class[simple..].find('$') {
        Some(dollar) if dollar > 0 => &class[..simple + dollar],
        _ => class,
    }
}

impl Target {
    /// Changes with the class's code, or with which of its methods fail.
    pub fn fingerprint(&self, subject: &Subject) -> String {
        let file = self.class.replace('.', "/") + ".class";
        let bytes = subject.program_roots.iter().find_map(|root| Root::open(root).ok()?.read(&file).ok());
        let mut methods: Vec<_> =
            self.methods.iter().map(|method| (&method.class, &method.name, &method.descriptor)).collect();
        methods.sort();
        Digest::default().add(methods).add_bytes(&bytes.unwrap_or_default()).finish()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn nested_classes_go_with_their_outer_class() {
        assert_eq!(["a.B", "a.B$C$1", "a$.B", "a.$B$C"].map(top_level), ["a.B", "a.B", "a$.B", "a.$B$C"]);
    }
}
