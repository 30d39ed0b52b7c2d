//! Projects that are not Java, which have a recipe in place of `collect`.

use std::path::Path;

use walkdir::WalkDir;

/// A language, the extensions of its sources, and its heading in docs/recipes.md.
const LANGUAGES: [(&str, &[&str], &str); 7] = [
    ("Python", &["py"], "python"),
    ("JavaScript", &["js", "jsx", "mjs", "cjs", "ts", "tsx"], "javascript"),
    ("C or C++", &["c", "cc", "cpp", "cxx"], "c-and-c"),
    ("Rust", &["rs"], "other-languages"),
    ("Go", &["go"], "other-languages"),
    ("C#", &["cs"], "other-languages"),
    ("PHP", &["php"], "other-languages"),
];
const LIBRARY_FOLDERS: [&str; 5] = ["node_modules", "site-packages", "target", "vendor", "htmlcov"];
/// Enough files to tell a project's language by.
const SAMPLE: usize = 5000;

/// What to do instead, where most of the folder's sources are in another language.
pub fn advice(folder: &Path) -> Option<String> {
    let entries = WalkDir::new(folder).min_depth(1).max_depth(4).into_iter().filter_entry(|entry| {
        let name = entry.file_name().to_string_lossy();
        !name.starts_with('.') && !LIBRARY_FOLDERS.contains(&&*name)
    });
    let extensions: Vec<_> = entries
        .flatten()
        .take(SAMPLE)
        .filter_map(|it| Some(it.path().extension()?.to_str()?.to_owned()))
        .collect();
    let count = |wanted: &[&str]| extensions.iter().filter(|it| wanted.contains(&it.as_str())).count();
    let (language, sources, heading) =
        LANGUAGES.into_iter().rev().max_by_key(|(_, sources, _)| count(sources))?;
    let steps = match language {
        "Python" => format!(
            "With pytest-cov installed, run\n  {}\n  fdg rank case --sources .\n",
            crate::case::PYTEST_RECIPE
        ),
        _ => "Save a coverage report for each test, and give their folder to `fdg rank`. ".to_owned(),
    };
    (count(sources) > count(&["java", "class", "jar"])).then(|| {
        format!(
            "{} looks like a {language} project, and fdg runs only Java's tests itself. \
             {steps}The recipe is in fdg's docs/recipes.md#{heading}",
            folder.display()
        )
    })
}
