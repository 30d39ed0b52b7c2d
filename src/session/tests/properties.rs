//! Holds the fast code to the plain transcription, on seeded random cases.

use clap::ValueEnum;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use super::plain::{self, Row, Suite};
use super::plain_posterior::Plain;
use super::*;
use crate::rank::{Formula, MethodScore, Ranking};
use crate::select::{Metric, fdg_parts};
use crate::spectrum::Groups;

/// A spectrum and labels for it. Its sizes straddle a word of lines, a batch of tests and a tile of candidates.
fn cases() -> impl Strategy<Value = (Spectrum, Vec<Label>)> {
    let rows = vec(vec((any::<Index>(), 1..70_usize), 0..4), 1..25);
    let outcome = select(&[Outcome::Pass, Outcome::Pass, Outcome::Fail][..]);
    let test = (any::<Index>(), outcome);
    let tests = prop_oneof![4 => vec(test.clone(), 0..6), 1 => vec(test, 60..70)];
    let labels = vec((any::<Index>(), select(Verdict::value_variants())), 0..6);
    (vec(1..12_u32, 1..25), rows, tests, vec(any::<Index>(), 1..24), labels).prop_map(
        |(methods, rows, tests, candidates, labels)| {
            let line_count = methods.iter().sum::<u32>() as usize;
            let run = |&(first, length): &(Index, usize)| (first.index(line_count)..).take(length);
            // Tests and candidates draw on the same few rows, so that some are identical.
            let rows = Vec::from_iter(rows.iter().map(|runs| Vec::from_iter(runs.iter().flat_map(run))));
            let tests = Vec::from_iter(tests.iter().map(|(row, outcome)| (*outcome, &row.get(&rows)[..])));
            let candidates = Vec::from_iter(candidates.iter().map(|row| &row.get(&rows)[..]));
            let labels = labels.iter().map(|&(id, verdict)| Label::new(id.index(candidates.len()), verdict));
            (spectrum(&methods, &tests, &candidates), labels.collect())
        },
    )
}

/// The settings of the paper's method.
fn settings() -> impl Strategy<Value = Settings> {
    let formulas = Formula::value_variants().iter().copied().filter(|&formula| formula != Formula::Posterior);
    let metrics = Metric::value_variants().iter().copied().filter(|&metric| metric != Metric::Gain);
    (select(Vec::from_iter(formulas)), select(Vec::from_iter(metrics)), 0.0..=1.0)
        .prop_map(|(formula, metric, alpha)| Settings { formula, metric, alpha, budget: 100 })
}

fn any_settings() -> impl Strategy<Value = Settings> {
    let formulas = prop_oneof![Just(Formula::Posterior), select(Formula::value_variants())];
    let metrics = prop_oneof![Just(Metric::Gain), select(Metric::value_variants())];
    (formulas, metrics, settings()).prop_map(|(formula, metric, rest)| Settings { formula, metric, ..rest })
}

fn session(spectrum: &Spectrum, labels: &[Label], settings: Settings) -> Session {
    let mut session = Session::new(Arc::new(spectrum.clone()), settings);
    session.set_labels(labels.to_vec());
    session
}

/// The n lines, the tests with the answers, and each candidate's row.
fn transcribe(spectrum: &Spectrum, labels: &[Label]) -> (Vec<LineId>, Suite, Vec<Row>) {
    let Spectrum { program, tests, candidates, .. } = spectrum;
    let covered = |&line: &LineId| {
        tests.iter().any(|test| test.coverage.covers(line))
            || candidates.iter().any(|it| it.coverage.covers(line))
    };
    let lines = Vec::from_iter((0..program.line_count()).filter(covered));
    let row = |coverage: &Coverage| Row::from_iter(lines.iter().map(|&line| coverage.covers(line)));
    let rows = Vec::from_iter(candidates.iter().map(|candidate| row(&candidate.coverage)));
    let answers = rows.iter().enumerate().filter_map(|(id, row)| {
        let outcome = labels.iter().rfind(|label| label.candidate == id)?.verdict.outcome()?;
        Some((row.clone(), outcome == Outcome::Fail))
    });
    let tests = tests.iter().map(|test| (row(&test.coverage), test.outcome == Outcome::Fail));
    let suite = Suite { n: lines.len(), tests: tests.chain(answers).collect() };
    (lines, suite, rows)
}

fn near(a: f64, b: f64) -> bool {
    (a - b).abs() < 1e-10
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(2022),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn rankings_follow_the_formulas((spectrum, labels) in cases(), settings in settings()) {
        let session = session(&spectrum, &labels, settings);
        let ranking = session.ranking();
        let (lines, suite, _) = transcribe(&spectrum, &labels);
        let scores = suite.scores(settings.formula);
        prop_assert_eq!(ranking.lines().len(), lines.len());
        for (&line, &score) in lines.iter().zip(&scores) {
            prop_assert!(ranking.line_score(line).is_some_and(|actual| near(actual, score)));
            prop_assert_eq!(ranking.line_rank(line), Some(plain::rank(score, &scores)));
        }

        let highest = Vec::from_iter((0..spectrum.program.methods().len()).map(|method| {
            let own = lines.iter().zip(&scores).filter(|&(&line, _)| spectrum.program.method_of(line) == method);
            own.map(|(_, &score)| score).reduce(f64::max)
        }));
        let ranked = Vec::from_iter(highest.iter().copied().flatten());
        for (method, score) in highest.iter().enumerate() {
            prop_assert_eq!(ranking.method_rank(method), score.map(|score| plain::rank(score, &ranked)));
        }
        prop_assert!(ranking.methods().is_sorted_by_key(|ranked| (ranked.rank, ranked.method)));
    }

    #[test]
    fn questions_follow_the_metrics((spectrum, labels) in cases(), settings in settings()) {
        let session = session(&spectrum, &labels, settings);
        let (_, suite, rows) = transcribe(&spectrum, &labels);
        let scores = suite.scores(settings.formula);
        let open = (0..rows.len()).filter(|&id| rows[id].contains(&true) && labels.iter().all(|it| it.candidate != id));
        let expected = Vec::from_iter(open.map(|id| (id, suite.metric(settings.metric, &scores, settings.alpha, &rows[id]))));

        let questions = session.scores();
        prop_assert_eq!(questions.len(), expected.len());
        for &(id, score) in &expected {
            let actual = session.gain_of(id).score;
            prop_assert!(near(actual, score), "candidate {id}: {actual} is not {score}");
            let question = Question { candidate: id, score: actual };
            prop_assert!(questions.contains(&question));
        }
        let best = expected.iter().map(|&(_, score)| score).fold(f64::MIN, f64::max);
        let tied = expected.iter().filter(|&&(_, score)| score >= best - 1e-12).map(|&(id, _)| id);
        prop_assert_eq!(asked(&session), tied.min_by_key(|&id| &spectrum.candidates[id].name));
    }

    #[test]
    fn fdg_takes_weights_that_differ_within_a_group((spectrum, _) in cases(), weights in vec(0..4_u8, 300)) {
        let (lines, suite, rows) = transcribe(&spectrum, &[]);
        prop_assume!(!lines.is_empty());
        let scores = Vec::from_iter(lines.iter().map(|&line| f64::from(weights[line])));
        let ranking = Ranking::new(&spectrum.program, lines.iter().copied().zip(scores.clone()), MethodScore::Sum);
        let mut groups = Groups::new(&spectrum.covered_lines());
        groups.refine(&Vec::from_iter(spectrum.tests.iter().map(|test| (&test.coverage, test.outcome))));

        let coverages = Vec::from_iter(spectrum.candidates.iter().map(|candidate| &candidate.coverage));
        for (parts, row) in fdg_parts(&groups, &ranking, &coverages).iter().zip(&rows) {
            prop_assert!(near(parts.split, suite.metric(Metric::Split, &scores, 0.5, row)));
            prop_assert!(near(parts.cover, suite.metric(Metric::Cover, &scores, 0.5, row)));
        }
    }

    #[test]
    fn the_posterior_follows_bayes_and_gain_is_its_information((spectrum, labels) in cases()) {
        let settings = Settings { formula: Formula::Posterior, metric: Metric::Gain, ..Settings::default() };
        let session = session(&spectrum, &labels, settings);
        let plain = Plain::new(&spectrum, session.evidence().answers);
        for (line, score) in session.ranking().line_scores() {
            prop_assert!(near(score, plain.probability(line)), "line {line}: {score} is not {}", plain.probability(line));
        }
        for ranked in session.ranking().methods() {
            prop_assert!(near(ranked.score, spectrum.program.lines_of(ranked.method).map(|it| plain.probability(it)).sum()));
        }
        for question in session.scores() {
            prop_assert!(near(question.score, plain.gain(&spectrum.candidates[question.candidate])));
        }
    }

    #[test]
    fn any_formula_goes_with_any_metric((spectrum, labels) in cases(), settings in any_settings()) {
        let session = session(&spectrum, &labels, settings);
        prop_assert!(session.ranking().methods().iter().all(|ranked| ranked.score.is_finite()));
        prop_assert!(session.scores().iter().all(|question| question.score.is_finite()));
        prop_assert_eq!(session.next(), session.scores().first().copied());
        prop_assert_eq!(session.worth_asking().is_some(), settings.formula == Formula::Posterior);
    }

    #[test]
    fn the_way_to_a_set_of_labels_leaves_no_trace(
        (spectrum, labels) in cases(),
        (first, settings) in (any_settings(), any_settings()),
    ) {
        let direct = session(&spectrum, &labels, settings);
        let mut winding = session(&spectrum, &[], first);
        // Backwards, with a wrong answer put right at each step, and with every cache filled.
        for label in labels.iter().rev() {
            let last = labels.iter().rfind(|other| other.candidate == label.candidate).unwrap();
            for verdict in [Verdict::Incorrect, last.verdict] {
                winding.label(label.candidate, verdict);
                winding.next();
            }
        }
        winding.set_settings(settings);
        prop_assert_eq!(winding.scores(), direct.scores());
        prop_assert_eq!(winding.ranking().lines(), direct.ranking().lines());
    }
}
