//! Each parser, run on any bytes at all, for the fuzz targets and the property tests. A panic is a finding.

use std::io::Read;
use std::path::Path;

use anyhow::Result;

use super::assemble::truth;
use super::formats::coverage::coverage_py::{MeasuredFile, source as python_source};
use super::formats::coverage::listing::Listing;
use super::formats::coverage::{cobertura, gzoltar, jacoco, lcov};
use super::formats::results::{failing, junit};
use super::formats::{Format, archive};
use super::input::text::{CodePage, Text};
use super::reports::matrix::Matrix;
use super::reports::row::Row;
use super::spectrum_file;
use super::test_names::matching::Matcher;
use super::test_names::{self, Key};

fn text(bytes: &[u8]) -> Result<Text<'_>> {
    Text::new(bytes, CodePage::default())
}

/// Decoding leaves valid text with one kind of line end.
pub fn decoding(bytes: &[u8]) -> Result<()> {
    let mut decoded = Vec::new();
    text(bytes)?.take(1 << 20).read_to_end(&mut decoded)?;
    assert!(!decoded.contains(&b'\r'));
    assert!(decoded.len() == 1 << 20 || str::from_utf8(&decoded).is_ok());
    Format::of(&mut text(bytes)?).map(drop)
}

pub fn cobertura(bytes: &[u8]) -> Result<()> {
    record(&cobertura::read(&mut text(bytes)?)?)
}

pub fn jacoco(bytes: &[u8]) -> Result<()> {
    record(&jacoco::read(&mut text(bytes)?)?)
}

/// What follows a form feed serves as the source of every file.
pub fn lcov(bytes: &[u8]) -> Result<()> {
    let source = String::from_utf8_lossy(bytes.splitn(2, |&byte| byte == 0x0c).nth(1).unwrap_or_default());
    lcov::naming(&mut text(bytes)?)?;
    lcov::read(&mut text(bytes)?, |_, listing| record_with_source(listing, &source))
}

/// The bytes serve as coverage.py's JSON or database, in a case of their own.
pub fn coverage_py(bytes: &[u8]) -> Result<()> {
    let folder = tempfile::tempdir()?;
    std::fs::write(folder.path().join(".coverage"), bytes)?;
    std::fs::write(folder.path().join("failing_tests"), "test_calc.py::test_fails")?;
    super::open(&super::Request { path: folder.path().to_owned(), ..Default::default() }).map(drop)
}

pub fn python(bytes: &[u8]) -> Result<()> {
    let mut file = MeasuredFile::default();
    python_source::complete(&mut file, &text(bytes)?.whole()?)?;
    assert!(file.statements.iter().all(|line| file.owners[line] < file.functions.len()));
    Ok(())
}

/// The bytes serve as a function's symbol.
pub fn symbol(bytes: &[u8]) -> Result<()> {
    anyhow::ensure!(crate::demangle::demangled(str::from_utf8(bytes)?).is_some(), "it is not mangled");
    Ok(())
}

/// The bytes serve as each of the three files in turn.
pub fn gzoltar(bytes: &[u8]) -> Result<()> {
    let spectra = gzoltar::read_spectra(&mut text(bytes)?).and_then(|spectra| record(&spectra.listing));
    gzoltar::read_tests(&mut text(bytes)?)?;
    let matrix = gzoltar::read_matrix(&mut text(bytes)?, 3, |columns, _| {
        assert!(columns?.iter().all(|&column| column < 3));
        Ok(())
    });
    spectra.or(matrix)
}

/// A report counts the same when it is read twice, and is never taken for another build than its own.
fn record(listing: &Listing) -> Result<()> {
    record_with_source(listing, "")
}

fn record_with_source(listing: &Listing, source: &str) -> Result<()> {
    let mut matrix = Matrix::default();
    let mut covered = [Vec::new(), Vec::new()];
    matrix.record(listing, 0, &mut covered[0])?;
    matrix.record(listing, 1, &mut covered[1])?;
    assert_eq!(covered[0], covered[1]);
    let mut notes = super::notes::Notes::default();
    matrix.builds.explain(|_| Path::new("report"), &mut notes);
    assert!(notes.problems.is_empty() && notes.warnings.is_empty());
    let line_count = matrix.line_count();
    let (program, numbering) = matrix.finish(|_| Some(source.to_owned()), &mut notes);
    crate::java::readable_names(program.methods());
    assert_eq!(program.line_count(), line_count);
    let row = Row::new(&covered[0]);
    assert_eq!(numbering.coverage(&row).lines().count(), row.lines().count());
    Ok(())
}

/// The bytes serve as JUnit XML and as a list of failing tests.
pub fn results(bytes: &[u8]) -> Result<()> {
    failing::read(&mut text(bytes)?)?;
    junit::read(&mut text(bytes)?).map(drop)
}

/// Each line is a name. Among distinct names, each finds itself.
pub fn names(bytes: &[u8]) -> Result<()> {
    let whole = text(bytes)?.whole()?;
    let mut keys: Vec<Key> = whole.lines().map(|name| Key::of(&test_names::canonical(name))).collect();
    keys.sort();
    keys.dedup();
    let reports = &keys[..keys.len().div_ceil(2)];
    let matches = Matcher::new(reports).pair(&keys);
    assert!(
        matches
            .iter()
            .take(reports.len())
            .enumerate()
            .all(|(at, found)| found.is_some_and(|it| it.report == at))
    );
    Ok(())
}

/// The bytes serve as `truth.json` and as a spectrum file.
pub fn spectrum(bytes: &[u8]) -> Result<()> {
    drop(truth::parse(&mut text(bytes)?));
    let case = spectrum_file::parse(&mut text(bytes)?, Path::new(""))?;
    let spectrum = &case.spectrum;
    let candidates = spectrum.candidates.iter().map(|candidate| &candidate.coverage);
    let mut coverages = spectrum.tests.iter().map(|test| &test.coverage).chain(candidates);
    assert!(coverages.all(|coverage| coverage.bits().len() == spectrum.program.line_count()));
    assert!(case.truth.faulty.iter().all(|&method| method < spectrum.program.methods().len()));
    assert_eq!(case.questions.len(), spectrum.candidates.len());
    Ok(())
}

pub fn archive(bytes: &[u8]) -> Result<()> {
    archive::each_java_file(bytes, |_, content| Text::new(content, CodePage::default())?.whole().map(drop))
}

/// The bytes serve as a file of tests, as one test, and as a program's source.
pub fn java(bytes: &[u8]) -> Result<()> {
    let source = text(bytes)?.whole()?;
    crate::java::looks_generated("A_ESTest.java", &source);
    crate::java::body_fingerprint(&source);
    crate::java::SourceFile::parse(&source).method_at(3, "test0");
    assert!(!crate::java::parse_test_method("a.B::test0", &source).oracles.is_empty());
    let class = crate::java::parse_test_file(&source)?;
    assert!(class.tests.iter().all(|test| !test.oracles.is_empty()));
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    type Parser = fn(&[u8]) -> Result<()>;

    fn sample(name: &str) -> Vec<u8> {
        std::fs::read(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/reading/samples").join(name)).unwrap()
    }

    /// A few cuts, repeats and changes of a byte.
    fn damaged(sound: &[u8], random: &mut fastrand::Rng) -> Vec<u8> {
        let mut bytes = sound.to_vec();
        for _ in 0..random.usize(1..4) {
            let start = random.usize(..=bytes.len());
            let end = bytes.len().min(start + random.usize(..40));
            let replacement = match random.u8(..5) {
                // A database survives only damage that leaves its pages in place.
                4 => bytes[start..end]
                    .iter()
                    .map(|&byte| if random.u8(..8) == 0 { random.u8(..) } else { byte })
                    .collect(),
                0 => Vec::new(),
                1 => bytes[start..end].repeat(2),
                2 => vec![random.u8(..)],
                _ => random
                    .choice(["<", "\"", "\n", "-1", "4294967295", "é", "(", "]", ",", "\0"])
                    .unwrap()
                    .into(),
            };
            bytes.splice(start..end, replacement);
        }
        bytes
    }

    #[test]
    fn no_damage_makes_a_parser_panic() {
        let mut packed = tar::Builder::new(Vec::new());
        let source = sample("Calc_ESTest.java");
        let mut header = tar::Header::new_gnu();
        header.set_size(source.len() as u64);
        packed.append_data(&mut header, "a/Calc_ESTest.java", &source[..]).unwrap();
        let parsers: [(Parser, Vec<u8>); 17] = [
            (decoding, sample("junit.xml")),
            (cobertura, sample("cobertura.xml")),
            (jacoco, sample("jacoco.xml")),
            (lcov, sample("lcov.info")),
            (
                lcov,
                [
                    sample("../faults/js-wrong-function/case/coverage/counts.info"),
                    vec![0x0c],
                    sample("../faults/js-wrong-function/cart.js"),
                ]
                .concat(),
            ),
            (coverage_py, sample("coverage_py/coverage.json")),
            (coverage_py, sample("coverage_py/lines.sqlite")),
            (coverage_py, sample("coverage_py/branches.sqlite")),
            (python, sample("coverage_py/calc.py")),
            (symbol, b"_ZZN4shop4Cart5totalISt6vectorIiSaIiEEEEvT_ENKUliE_clEi".to_vec()),
            (gzoltar, sample("gzoltar/spectra.csv")),
            (gzoltar, b"1 0 1 -\n0 1 1 +\n".to_vec()),
            (results, sample("junit.xml")),
            (names, b"a.B::m[1]\nm(a.B)\nB#m(int)[1]\nt/x.py::m\nm\na_B_m".to_vec()),
            (spectrum, sample("spectrum.json")),
            (archive, packed.into_inner().unwrap()),
            (java, source),
        ];
        let rounds = std::env::var("FDG_DAMAGE_ROUNDS").map_or(300, |rounds| rounds.parse().unwrap());
        let mut random = fastrand::Rng::with_seed(5);
        for (parse, sound) in parsers {
            parse(&sound).unwrap();
            (0..rounds).for_each(|_| drop(parse(&damaged(&sound, &mut random))));
        }
    }

    #[test]
    fn a_file_cut_off_anywhere_is_refused() {
        let parsers: [(Parser, &str); 4] = [
            (cobertura, "cobertura.xml"),
            (jacoco, "jacoco.xml"),
            (results, "junit.xml"),
            (spectrum, "spectrum.json"),
        ];
        for (parse, name) in parsers {
            let whole = sample(name);
            for length in 0..whole.trim_ascii_end().len() {
                assert!(parse(&whole[..length]).is_err(), "{name} was read though cut to {length} bytes");
            }
        }
    }
}
