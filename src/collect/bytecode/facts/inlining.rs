//! Kotlin copies an inline function into its callers, under line numbers past the end of their file. The class's
//! source map (JSR 45) says where each really stands.

use std::ops::Range;

/// A line of another function, perhaps in another file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct InlinedLine {
    /// From the source root, such as `a/b/Sums.kt`.
    pub file: String,
    pub line: u32,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum SourceLine {
    Own(u32),
    Inlined(InlinedLine),
}

#[derive(Default)]
pub struct SourceMap {
    stretches: Vec<Stretch>,
}

struct Stretch {
    /// As the class file numbers them.
    numbers: Range<u32>,
    first_line: u32,
    file: File,
    is_own: bool,
}

#[derive(Clone)]
struct File {
    name: String,
    /// The class that the code came from.
    class: String,
}

impl SourceMap {
    /// `None` for another language's map, or a damaged one.
    pub fn parse(text: &str, class: &str) -> Option<Self> {
        let mut lines = text.lines().skip_while(|line| *line != "*S Kotlin").skip(1);
        lines.next().filter(|line| *line == "*F")?;
        let mut files = Vec::new();
        while let Some(line) = lines.next().filter(|line| *line != "*L") {
            let (id, name) = line.trim_start_matches("+ ").split_once(' ')?;
            let class = if line.starts_with('+') { lines.next()? } else { "" };
            files.push((id, File { name: name.to_owned(), class: class.to_owned() }));
        }
        // An object that an inline function makes is copied as a whole, with the caller's lambda inside. That
        // lambda's lines are nowhere else, so they are the copy's own.
        let is_copy = class.contains("$$inlined$");
        let mut stretches = Vec::new();
        let mut id = "";
        for line in lines.take_while(|line| !line.starts_with('*')) {
            // It reads `LINE[#FILE][,COUNT]:NUMBER[,STEP]`, and Kotlin's step is always 1.
            let (source, numbers) = line.split_once(':')?;
            let (source, count) = source.split_once(',').unwrap_or((source, "1"));
            let first_line;
            (first_line, id) = source.split_once('#').unwrap_or((source, id));
            let (first_line, first): (u32, u32) =
                (first_line.parse().ok()?, numbers.split(',').next()?.parse().ok()?);
            let file = files.iter().find(|(other, _)| *other == id)?.1.clone();
            let is_own = match (is_copy, stretches.is_empty()) {
                (false, is_first) => is_first,
                (true, is_first) => !is_first && outermost(&file.class) == outermost(class),
            };
            stretches.push(Stretch {
                numbers: first..first.checked_add(count.parse().ok()?)?,
                first_line,
                file,
                is_own,
            });
        }
        Some(Self { stretches })
    }

    /// The name of the file that its own lines are in.
    pub fn own_file(&self) -> Option<&str> {
        self.stretches.iter().find(|stretch| stretch.is_own).map(|stretch| &*stretch.file.name)
    }

    pub fn source_of(&self, number: u32) -> SourceLine {
        let Some(stretch) = self.stretches.iter().find(|stretch| stretch.numbers.contains(&number)) else {
            return SourceLine::Own(number);
        };
        let line = stretch.first_line.saturating_add(number - stretch.numbers.start);
        if stretch.is_own {
            return SourceLine::Own(line);
        }
        let File { name, class } = &stretch.file;
        let package = &class[..class.rfind('/').map_or(0, |slash| slash + 1)];
        SourceLine::Inlined(InlinedLine { file: format!("{package}{name}"), line })
    }
}

fn outermost(class: &str) -> &str {
    class.split('$').next().unwrap_or(class)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn inlined(file: &str, line: u32) -> SourceLine {
        SourceLine::Inlined(InlinedLine { file: file.to_owned(), line })
    }

    #[test]
    fn numbers_past_the_end_go_to_the_inline_function() {
        let text = "SMAP\nCart.kt\nKotlin\n*S Kotlin\n*F\n+ 1 Cart.kt\np/CartKt\n+ 2 Calc.kt\nq/CalcKt\n*L\n\
                    1#1,6:1\n4#2,2:7\n2#1:9\n*S KotlinDebug\n*F\n+ 1 Cart.kt\np/CartKt\n*L\n4#1:7,2\n*E\n";
        let map = SourceMap::parse(text, "p/CartKt").unwrap();
        let expected = [SourceLine::Own(4), inlined("q/Calc.kt", 5), inlined("p/Cart.kt", 2)];
        assert_eq!([4, 8, 9].map(|number| map.source_of(number)), expected);
        assert!(SourceMap::parse(&text.replace("4#2", "4#3"), "p/CartKt").is_none());
    }

    #[test]
    fn a_copied_object_owns_the_lambda_inside_it() {
        let text = "SMAP\nOrder.kt\nKotlin\n*S Kotlin\n*F\n+ 1 Order.kt\nlib/OrderKt$by$2\n+ 2 Cart.kt\np/Cart\n*L\n\
                    1#1,300:1\n12#2:301\n*E\n";
        let map = SourceMap::parse(text, "p/Cart$sorted$$inlined$by$1").unwrap();
        assert_eq!(
            [102, 301].map(|number| map.source_of(number)),
            [inlined("lib/Order.kt", 102), SourceLine::Own(12)]
        );
        assert_eq!(map.own_file(), Some("Cart.kt"));
    }
}
