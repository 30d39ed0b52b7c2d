//! How well `--generator nearby` finds Incorrect behaviour and faulty methods, beside EvoSuite.
//! docs/research/nearby.md says what it needs.
//! Arguments narrow it to the bugs whose names contain one of them.

mod measure;
mod subjects;

use std::path::{Path, PathBuf};
use std::{env, fs};

use anyhow::Result;

use measure::Figures;
use subjects::Subject;

fn main() -> Result<()> {
    let shared = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared");
    let work = env::var_os("FDG_BENCH_OUT")
        .map_or_else(|| Path::new(env!("CARGO_TARGET_TMPDIR")).join("nearby"), PathBuf::from);
    fs::create_dir_all(&work)?;
    let filters: Vec<String> = env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    let wanted = |name: &str| filters.is_empty() || filters.iter().any(|filter| name.contains(filter));

    match env::var_os("FDG_BENCH_DEFECTS4J") {
        None => compare(&subjects::released(&shared, &work, wanted)?, &work),
        Some(folder) => compare(&subjects::defects4j(&shared, Path::new(&folder), wanted)?, &work),
    }
}

fn compare(subjects: &[Subject], work: &Path) -> Result<()> {
    let (mut ours, mut theirs) = (Vec::new(), Vec::new());
    println!("{:<20} {:<9} candidates Incorrect  rank  statements  first question", "bug", "generator");
    for subject in subjects {
        let figures = measure::generate(subject, "nearby", work)?;
        print_row(&subject.name, "nearby", &figures);
        ours.push(figures);

        let peer = match &subject.corpus_file {
            Some(file) => Some(measure::simulate(file)?),
            None if env::var_os("FDG_EVOSUITE_JAR").is_some() => {
                Some(measure::generate(subject, "evosuite", work)?)
            }
            None => None,
        };
        if let Some(figures) = peer {
            print_row("", "evosuite", &figures);
            theirs.push(figures);
        }
    }
    print_summary("nearby", &ours);
    if theirs.is_empty() {
        println!("EvoSuite was skipped: set FDG_EVOSUITE_JAR to run it.");
    } else {
        print_summary("evosuite", &theirs);
    }
    Ok(())
}

fn print_row(bug: &str, generator: &str, figures: &Figures) {
    let rank = |rank: Option<u64>| rank.map_or("-".to_owned(), |rank| rank.to_string());
    println!(
        "{bug:<20} {generator:<9} {:>10} {:>9} {:>3} → {:<3} {:>6} {:>13}",
        figures.candidates,
        figures.incorrect,
        rank(figures.rank_before),
        rank(figures.rank_after),
        median(figures.statements.clone()),
        figures.first_question.map_or("-".to_owned(), |seconds| format!("{seconds:.1} s")),
    );
}

fn print_summary(generator: &str, all: &[Figures]) {
    let within =
        |top| all.iter().filter(|figures| figures.rank_after.is_some_and(|rank| rank <= top)).count();
    let waits: Vec<f64> = all.iter().filter_map(|figures| figures.first_question).collect();
    println!("\n{generator}, on {} bugs", all.len());
    println!(
        "  with an Incorrect candidate   {}",
        all.iter().filter(|figures| figures.incorrect > 0).count()
    );
    println!("  first / top three / top five  {} / {} / {}", within(1), within(3), within(5));
    println!(
        "  mAP after ten answers         {:.3}",
        all.iter().map(|figures| figures.precision).sum::<f64>() / all.len() as f64
    );
    println!(
        "  median statements asked       {}",
        median(all.iter().flat_map(|figures| figures.statements.clone()).collect())
    );
    if let Some(longest) = waits.iter().copied().reduce(f64::max) {
        println!("  seconds to the first question {} median, {longest:.1} at most", median(waits));
    }
}

fn median(mut values: Vec<f64>) -> String {
    values.sort_by(f64::total_cmp);
    let middle = |index: usize| values.get(index / 2).copied();
    match middle(values.len().saturating_sub(1)).zip(middle(values.len())) {
        Some((low, high)) => format!("{:.1}", (low + high) / 2.0),
        None => "-".to_owned(),
    }
}
