//! Files as people and their editors save them.

use std::fs;

use serde_json::json;

use crate::support::{self, Home};
use crate::{assert_warned, check, gzip, left_out, ranking, report, sample, small_case};

type Saving = fn(&str) -> Vec<u8>;

const SAVINGS: [(&str, Saving); 6] = [
    ("a byte-order mark", |text| format!("\u{feff}{text}").into()),
    ("CRLF", |text| text.replace('\n', "\r\n").into()),
    ("PowerShell", |text| {
        format!("\u{feff}{}", text.replace('\n', "\r\n")).encode_utf16().flat_map(u16::to_le_bytes).collect()
    }),
    ("UTF-16BE with no mark", |text| text.encode_utf16().flat_map(u16::to_be_bytes).collect()),
    ("Windows-1252", |text| encoding_rs::WINDOWS_1252.encode(text).0.into()),
    ("gzip", |text| gzip(text.as_bytes())),
];

#[test]
fn however_the_files_are_saved_the_result_is_the_same() {
    let files = [
        ("a.CalcTest#échoue.XML", sample("cobertura.xml")),
        ("a.Calc_ESTest#test0.Xml", sample("cobertura.xml")),
        ("Calc_ESTest.JAVA", sample("Calc_ESTest.java")),
        ("FAILING_TESTS.TXT", "--- a.CalcTest::échoue\njava.lang.Error\n".to_owned()),
        ("Truth.JSON", r#"{"faulty": ["a.Calc#größer(II)I"]}"#.to_owned()),
    ];
    let outcome = |save: Saving| {
        let home = Home::new();
        for (name, text) in &files {
            home.write(&format!("mes données/{name}"), save(text));
        }
        let case = home.path("mes données");
        assert_eq!(check(&home, &case, &[])["faulty_methods"], 1);
        (
            ranking(&home, &case, &[]),
            support::json(home.fdg().arg("next").arg(&case).args(["--format", "json"])),
        )
    };
    let clean = outcome(|text| text.into());
    assert!(clean.1["source"].as_str().unwrap().contains("größer"));
    for (name, save) in SAVINGS {
        assert_eq!(outcome(save), clean, "{name}");
    }
}

#[test]
fn a_guessed_code_page_is_said_and_a_named_one_is_used() {
    let home = Home::new();
    home.write("case/a.T#čaj.xml", report(&[1], &[2]));
    home.write("case/a.T#èaj.xml", report(&[2], &[1]));
    home.write("case/failing_tests", b"a.T::\xe8aj\n");
    assert_warned(&home, &home.path("case"), &["failing_tests", "Windows-1252", "--encoding"]);
    let summary = check(&home, &home.path("case"), &["--encoding", "windows-1250"]);
    assert_eq!((&summary["failing"], &summary["warnings"]), (&json!(["a.T::čaj"]), &json!([])));
}

#[test]
fn a_name_is_the_same_whether_its_accents_are_composed_or_not() {
    let home = Home::new();
    home.write("case/a.T#e\u{301}choue.xml", report(&[1], &[2]));
    home.write("case/failing_tests", "a.T::\u{e9}choue\n");
    assert_eq!(check(&home, &home.path("case"), &[])["failing"], json!(["a.T::\u{e9}choue"]));
}

#[test]
fn litter_copies_and_loops_change_nothing() {
    let home = Home::new();
    let case = small_case(&home);
    let clean = ranking(&home, &case, &[]);
    for litter in
        [".DS_Store", "coverage/._a.T#fails.xml", "__MACOSX/a.T#x.xml", "._X_ESTest.java", "Thumbs.db"]
    {
        home.write(&format!("case/{litter}"), b"\0\x05\x16\x07");
    }
    for copy in ["a.T#fails.xml~", "a.T#fails (1).xml", "a.T#fails - Copy.xml"] {
        fs::copy(case.join("coverage/a.T#fails.xml"), case.join("coverage").join(copy)).unwrap();
    }
    home.write("another case/a.T#other.xml", report(&[2], &[1, 3]));
    for (link, target) in [("coverage/again", "."), ("up", ".."), ("alias", "coverage"), ("self", "self")] {
        std::os::unix::fs::symlink(target, case.join(link)).unwrap();
    }
    assert_eq!(ranking(&home, &case, &[]), clean);
    assert_eq!(left_out(&check(&home, &case, &[]), "copy").as_array().unwrap().len(), 3);
}

#[test]
fn gzoltars_spectra_survive_a_spreadsheet() {
    let read = |spectra: &str| {
        let home = Home::new();
        home.write("case/spectra.csv", spectra);
        home.write("case/matrix.txt", "1 -\n");
        crate::ranking(&home, &home.path("case"), &[])
    };
    let clean = read("name\na$B#f(int,long):3\n");
    for saved in [
        "name;\na$B#f(int;long):3;note\n",
        "Title\n\"name\"\n\"a$B#f(int\",\"long):3\"\n",
        "a$B#f(int\t long):3\t\n",
    ] {
        assert_eq!(read(saved), clean, "{saved}");
    }
}
