//! The Javadoc to judge a method by: its own, the one that it inherits, or else its class's.

use std::collections::VecDeque;

use super::Case;
use crate::java::{INHERITED_DOC, TypeHierarchy};
use crate::spectrum::Method;

/// Ends the search through a wide or circular hierarchy.
const MOST_SUPERTYPES: usize = 16;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Documentation {
    pub signature: String,
    /// A line for each paragraph and tag. Empty where there is no Javadoc.
    pub text: String,
}

impl Case {
    /// `None` where the method's source cannot be found. It reads and parses files.
    pub fn documentation(&self, method: &Method) -> Option<Documentation> {
        let file = self.hierarchy_in(&method.file)?;
        let (own, class) = method.lines.iter().find_map(|&line| file.method_at(line, &method.name))?;
        let inherited = || self.inherited_doc(&file, &class.supertypes, &method.name, &own.parameters);
        let text = match &own.doc {
            Some(doc) if doc.contains(INHERITED_DOC) => {
                let own_part = || doc.replace(INHERITED_DOC, "");
                inherited().map_or_else(|| doc.clone(), |it| format!("{it}\n{}", own_part().trim()))
            }
            Some(doc) => doc.clone(),
            None => {
                let of_class =
                    || Some(format!("Of the class {}: {}", class.name, class.doc.as_ref()?.lines().next()?));
                own.may_override.then(inherited).flatten().or_else(of_class).unwrap_or_default()
            }
        };
        Some(Documentation { signature: own.signature.clone(), text: text.trim_end().to_owned() })
    }

    fn hierarchy_in(&self, file: &str) -> Option<TypeHierarchy> {
        let path = self.source_path(&Method { file: file.to_owned(), ..Method::default() })?;
        file.ends_with(".java").then(|| Some(TypeHierarchy::parse(&self.code_page.read(&path).ok()?)))?
    }

    /// From the nearest supertype that documents the method.
    fn inherited_doc(
        &self,
        file: &TypeHierarchy,
        supertypes: &[String],
        name: &str,
        parameters: &[String],
    ) -> Option<String> {
        let mut waiting = VecDeque::from_iter(supertypes.iter().map(|it| (file.clone(), it.clone())));
        for _ in 0..MOST_SUPERTYPES {
            let (naming, supertype) = waiting.pop_front()?;
            let elsewhere = || naming.files_of(&supertype).iter().find_map(|file| self.hierarchy_in(file));
            let declaring =
                if naming.class(&supertype).is_some() { Some(naming.clone()) } else { elsewhere() };
            let Some(declaring) = declaring else { continue };
            let Some(class) = declaring.class(&supertype) else { continue };
            let doc = class.overridden(name, parameters).and_then(|method| method.doc.as_ref());
            if let Some(doc) = doc.filter(|doc| !doc.contains(INHERITED_DOC)) {
                return Some(format!("From {}: {doc}", class.name));
            }
            waiting.extend(class.supertypes.iter().map(|it| (declaring.clone(), it.clone())));
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const SHAPE: &str = "package b;
interface Shape<T> {
    /** Of a name. */ int area(String name, int scale);
    /** Its area.
      * @return square metres */
    int area(T unit, long scale);
    /** Its sides. */ int sides();
}";

    const SQUARE: &str = "package a;
import b.Shape;
/** Four equal sides. <p>More. */
class Square extends Base {
    public int area(Unit unit, long scale) { return 1; }
    /** {@inheritDoc} Always four. */
    public int sides() { return 4; }
    private int side() { return 2; }
}
abstract class Base extends Square implements Shape<Unit> { }";

    #[test]
    fn an_override_takes_the_docs_of_what_it_overrides() {
        let folder = tempfile::tempdir().unwrap();
        for (package, file, text) in [("b", "Shape.java", SHAPE), ("a", "Square.java", SQUARE)] {
            std::fs::create_dir(folder.path().join(package)).unwrap();
            std::fs::write(folder.path().join(package).join(file), text).unwrap();
        }
        let case = Case { source_roots: vec![folder.path().to_owned()], ..Case::default() };
        let text = |name: &str, line| {
            let file = "a/Square.java".into();
            let method = Method { name: name.into(), file, lines: vec![line], ..Method::default() };
            case.documentation(&method).unwrap().text
        };
        assert_eq!(text("area", 5), "From Shape: Its area.\nReturns square metres");
        assert_eq!(text("sides", 7), "From Shape: Its sides.\nAlways four.");
        assert_eq!(text("side", 8), "Of the class Square: Four equal sides.");
    }
}
