//! The parts of a test class, found by its tokens alone, so that only the tests that matter need be parsed.

use std::iter::Peekable;
use std::ops::Range;

use super::syntax::{SyntaxError, line_at};
use super::tokens::tokens;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Junit {
    Three,
    Four,
    Five,
}

#[derive(Default)]
pub struct Outline<'a> {
    pub package: String,
    pub imports: Vec<&'a str>,
    /// The class's simple name; empty where the file has none.
    pub name: &'a str,
    pub junit: Option<Junit>,
    /// Each one's name, and where it stands in the text.
    pub tests: Vec<(&'a str, Range<usize>)>,
}

impl<'a> Outline<'a> {
    pub fn of(text: &'a str) -> Result<Self, SyntaxError> {
        let mut outline = Self::default();
        let mut main: Option<Declaration> = None;
        each_declaration(text, 0..text.len(), |declaration| match declaration.kind {
            Kind::Package => {
                let words = tokens(&text[declaration.span]).map(|(_, word)| word);
                outline.package =
                    words.skip_while(|&it| it != "package").skip(1).filter(|&it| it != ";").collect();
            }
            Kind::Import => outline.imports.push(&text[declaration.span]),
            Kind::Class if main.as_ref().is_none_or(|main| declaration.is_public && !main.is_public) => {
                main = Some(declaration);
            }
            _ => {}
        })?;
        let Some(class) = main else { return Ok(outline) };
        outline.name = class.name;
        let mut by_name = Vec::new();
        each_declaration(text, class.body, |member| {
            let has_tests_name = member.name.starts_with("test") && member.is_public && member.takes_nothing;
            if member.kind == Kind::Method && (member.has_test_annotation || has_tests_name) {
                let tests = if member.has_test_annotation { &mut outline.tests } else { &mut by_name };
                tests.push((member.name, member.span));
            }
        })?;
        outline.junit = Some(if outline.tests.is_empty() {
            outline.tests = by_name;
            Junit::Three
        } else if text.contains("org.junit.jupiter") {
            Junit::Five
        } else {
            Junit::Four
        });
        Ok(outline)
    }

    pub fn qualified_name(&self) -> String {
        if self.package.is_empty() { self.name.to_owned() } else { format!("{}.{}", self.package, self.name) }
    }

    /// The text with its tests cut out. What is left keeps its line numbers.
    pub fn without_tests(&self, text: &str) -> String {
        let mut rest = String::new();
        let mut copied = 0;
        for (_, span) in &self.tests {
            let before = &text[copied..span.start];
            // White space between two tests would count against the parser's limit.
            rest.extend(
                before
                    .split_inclusive('\n')
                    .map(|line| if line.trim().is_empty() { line.trim_matches([' ', '\t']) } else { line }),
            );
            rest.extend(text[span.clone()].matches('\n'));
            copied = span.end;
        }
        rest + &text[copied..]
    }
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Kind {
    #[default]
    Undecided,
    Package,
    Import,
    Class,
    Method,
    /// A field with a value, which runs to its semicolon whatever braces it holds.
    Field,
    OtherType,
}

#[derive(Default)]
struct Declaration<'a> {
    kind: Kind,
    name: &'a str,
    span: Range<usize>,
    /// Between its braces.
    body: Range<usize>,
    is_public: bool,
    has_test_annotation: bool,
    takes_nothing: bool,
}

/// Visits the declarations that stand side by side in this part of the text.
fn each_declaration<'a>(
    text: &'a str,
    part: Range<usize>,
    mut visit: impl FnMut(Declaration<'a>),
) -> Result<(), SyntaxError> {
    let mut words = tokens(&text[part.clone()]).map(|(offset, word)| (part.start + offset, word)).peekable();
    while let Some(&(start, _)) = words.peek() {
        let unfinished =
            || SyntaxError { line: line_at(text, start), cause: "what starts here never ends".into() };
        visit(declaration(start, &mut words).ok_or_else(unfinished)?);
    }
    Ok(())
}

fn declaration<'a>(
    start: usize,
    words: &mut Peekable<impl Iterator<Item = (usize, &'a str)>>,
) -> Option<Declaration<'a>> {
    let mut found = Declaration::default();
    let mut previous = "";
    let end = loop {
        let (offset, word) = words.next()?;
        match (word, found.kind) {
            (";", _) => break offset,
            ("{", Kind::Field) => drop(closing(words, "{", "}")?),
            ("{", _) => {
                found.body = offset + 1..closing(words, "{", "}")?;
                break found.body.end;
            }
            ("@", Kind::Undecided) => {
                let mut name = words.next()?.1;
                while words.next_if(|&(_, word)| word == ".").is_some() {
                    name = words.next()?.1;
                }
                found.has_test_annotation |= name == "Test";
                if words.next_if(|&(_, word)| word == "(").is_some() {
                    closing(words, "(", ")")?;
                }
            }
            ("(", Kind::Undecided) => {
                (found.kind, found.name) = (Kind::Method, previous);
                found.takes_nothing = words.peek()?.1 == ")";
                closing(words, "(", ")")?;
            }
            ("public", Kind::Undecided) => found.is_public = true,
            ("package", Kind::Undecided) => found.kind = Kind::Package,
            ("import", Kind::Undecided) => found.kind = Kind::Import,
            ("class", Kind::Undecided) => (found.kind, found.name) = (Kind::Class, words.next()?.1),
            ("interface" | "enum", Kind::Undecided) => found.kind = Kind::OtherType,
            ("=", Kind::Undecided) => found.kind = Kind::Field,
            _ => {}
        }
        previous = word;
    };
    Some(Declaration { span: start..end + 1, ..found })
}

/// Takes the words up to the bracket that closes one just opened, and gives its offset.
fn closing<'a>(words: &mut impl Iterator<Item = (usize, &'a str)>, open: &str, close: &str) -> Option<usize> {
    let mut depth = 1_usize;
    words.find_map(|(offset, word)| {
        depth = depth + usize::from(word == open) - usize::from(word == close);
        (depth == 0).then_some(offset)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_main_classs_test_methods_are_tests() {
        let text = r#"@Api package a . b; import static x.Y.*; class First { @Test void no() {} }
            @RunWith({A.class}) public class Main<T> extends Base {
                int[] sizes = {1, 2}; Runnable r = new Runnable() { @Test public void run() {} };
                static { open("}"); } ;
                @org.junit.Test(timeout = 4) /* } */ public <U> void one() throws E { f('{'); }
                class Inner { @Test void nested() {} }
                @Before public void testLike() {}
                @Test void two() {}
            }"#;
        let outline = Outline::of(text).unwrap();
        assert_eq!(
            (&*outline.qualified_name(), &outline.imports[..]),
            ("a.b.Main", &["import static x.Y.*;"][..])
        );
        assert_eq!(outline.tests.iter().map(|test| test.0).collect::<Vec<_>>(), ["one", "two"]);
        assert_eq!(&text[outline.tests[1].1.clone()], "@Test void two() {}");
        assert_eq!(outline.without_tests(text).lines().count(), text.lines().count());
    }
}
