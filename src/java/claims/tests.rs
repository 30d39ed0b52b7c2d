//! Bodies of tests, and what they claim.

#[path = "../../../tests/support/shared.rs"]
mod shared;

use proptest::prelude::*;

use crate::java::{Call, GeneratedTest, parse_test_method};
use crate::spectrum::Observation;

fn test(body: &str) -> GeneratedTest {
    parse_test_method(
        "T::t",
        &format!("@Test(timeout = 4000)\npublic void t() throws Throwable {{\n{body}\n}}"),
    )
}

/// Each case in the file is a body, then a line `=> claim` for each of its oracles.
#[test]
fn each_body_claims_what_its_case_says() {
    let mut wrong = Vec::new();
    for case in include_str!("cases.txt").split("\n\n") {
        let (claims, body): (Vec<_>, Vec<_>) = case.lines().partition(|line| line.starts_with("=> "));
        let oracles = test(&body.join("\n")).oracles;
        let found: Vec<_> = oracles.iter().map(|oracle| format!("=> {}", oracle.claim)).collect();
        if found != claims {
            wrong.push(format!("{case}\nbut found\n{}", found.join("\n")));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n\n"));
}

#[test]
fn a_test_observes_its_most_telling_oracle() {
    for (body, observes, main_oracle) in [
        ("A.f();", Observation::Nothing, 0),
        ("A a = A.f(); assertNotNull(a);", Observation::Identity, 0),
        ("A a = new A(); a.f(); assertEquals(3, A.LIMIT); assertTrue(a.isOn());", Observation::State, 1),
        ("A a = new A(); B b = a.f(); assertTrue(a.isOn()); assertNotNull(b);", Observation::State, 1),
        ("A a = new A(); int n = a.f(); assertTrue(a.isOn()); assertEquals(1, n);", Observation::Result, 1),
        ("B b = A.f(); assertEquals(2, b.getSize());", Observation::Result, 0),
        ("A a = new A(); assertTrue(a.on()); a.f(); assertTrue(a.on());", Observation::State, 1),
        ("int n = A.f(); A.g(); assertEquals(1, n);", Observation::Result, 1),
        ("assertEquals(2, A.f(1));", Observation::Result, 0),
        (
            "int n = A.f(); assertEquals(1, n); try { A.g(); fail(); } catch (E e) {}",
            Observation::Exception,
            1,
        ),
    ] {
        let test = test(body);
        assert_eq!((test.observes, test.main_oracle), (observes, main_oracle), "{body}");
    }
}

#[test]
fn the_call_under_test_comes_first() {
    let test = test(
        "A a = new A(1);\nString s = a.f((byte[]) null, 2L, B.C);\nassertTrue(a.isOn());\nassertNull(s);",
    );
    let arguments = vec![Some("byte[]".into()), Some("long".into()), None];
    assert_eq!(test.calls[0], Call { class: Some("A".into()), method: "f".into(), arguments });
    assert_eq!(
        test.calls.iter().map(|call| call.method.as_str()).collect::<Vec<_>>(),
        ["f", "<init>", "isOn"]
    );
    assert_eq!(test.statements, 4);
    assert_eq!((test.oracles[1].line, test.oracles[1].text.as_str()), (6, "assertNull(s);"));
}

#[test]
fn three_strings_need_to_know_their_junit() {
    let body = r#"void t() { String s = A.f(); assertEquals("x", s, "y"); }"#;
    let claim =
        |annotations: &str| parse_test_method("t", &format!("{annotations} {body}")).oracles.remove(0).claim;
    assert_eq!(claim("@Test(timeout = 1)"), r#"A.f() returns "y""#);
    assert_eq!(claim("@Test @Timeout(1)"), r#"A.f() returns "x""#);
    assert_eq!(claim("@Test"), r#"assertEquals("x", s, "y");"#);
    assert_eq!(claim("@Test(expected = E.class)"), r#"A.f() returns "y""#);
}

#[test]
fn absurd_sources_are_shown_as_they_are() {
    let deep = 50_000;
    for body in [
        format!("assertTrue({}x{});", "(".repeat(deep), ")".repeat(deep)),
        format!("assertTrue({}x);", "!".repeat(deep)),
        format!("assertTrue(x{});", ".f()".repeat(deep)),
        format!("assertEquals(1, 1{});", "+1".repeat(deep)),
        format!("{}assertTrue(x);", "if (x) ".repeat(deep)),
    ] {
        let oracle = test(&body).oracles.remove(0);
        assert_eq!(oracle.claim, oracle.text);
    }
}

#[test]
fn a_long_chain_of_variables_gives_a_short_claim() {
    let chain: String = (1..3000).map(|n| format!("A a{n} = A.f(a{0}, a{0});\n", n - 1)).collect();
    let oracle = test(&format!("A a0 = new A();\n{chain}assertNull(a2999);")).oracles.remove(0);
    assert_eq!(oracle.claim, "after the earlier calls, A.f(a2998, a2998) returns null");
}

/// Prints each claim and the counts that the docs give.
#[test]
#[ignore = "needs ../shared"]
fn real_tests_have_plain_claims() {
    let corpus = shared::shared("corpus/generated");
    let mut tests = Vec::new();
    for file in corpus.read_dir().unwrap() {
        let packed = std::fs::File::open(file.unwrap().path()).unwrap();
        let text = std::io::read_to_string(flate2::read::GzDecoder::new(packed)).unwrap();
        let Sources { candidates } = serde_json::from_str(&text).unwrap();
        tests.extend(candidates.iter().map(|candidate| parse_test_method("", &candidate.source)));
    }
    let oracles: Vec<_> = tests.iter().flat_map(|test| &test.oracles).collect();
    oracles.iter().for_each(|oracle| println!("{}", oracle.claim));
    let plain = oracles.iter().filter(|oracle| oracle.claim != oracle.text).count();
    let is_resolved = |claim: &str| {
        let is_variable =
            |word: &str| word.starts_with(char::is_lowercase) && word.ends_with(char::is_numeric);
        let words: Vec<_> = crate::java::tokens::tokens(claim).map(|(_, word)| word).chain([""]).collect();
        !claim.contains("earlier calls")
            && !words.windows(2).any(|pair| is_variable(pair[0]) && pair[1] != "(")
    };
    let resolved = oracles.iter().filter(|oracle| is_resolved(&oracle.claim)).count();
    println!(
        "{} tests, {} oracles: {plain} plain, {resolved} with no variable left",
        tests.len(),
        oracles.len()
    );
    assert!(plain * 100 > oracles.len() * 99 && resolved * 100 > oracles.len() * 75);
}

#[derive(serde::Deserialize)]
struct Sources {
    candidates: Vec<Source>,
}

#[derive(serde::Deserialize)]
struct Source {
    source: String,
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn any_mixture_of_known_lines_has_an_oracle(picks in prop::collection::vec(any::<prop::sample::Index>(), 0..12)) {
        let lines: Vec<_> = include_str!("cases.txt").lines().filter(|line| !line.starts_with("=> ")).collect();
        let test = test(&picks.iter().map(|pick| *pick.get(&lines)).collect::<Vec<_>>().join("\n"));
        prop_assert!(!test.oracles[test.main_oracle].claim.is_empty());
        prop_assert!(test.correctable().is_none_or(|oracle| oracle == test.main_oracle));
    }
}
