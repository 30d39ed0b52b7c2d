//! Where each kind of probe goes.

use proptest::prelude::*;

use super::assembly::{assemble, listing, program};
use super::numbering;
use crate::collect::bytecode::format::class::Class;
use crate::collect::bytecode::*;
use crate::spectrum::Nature;

const SUPER: &str = "this; special java/lang/Object <init> ()V";

fn with_lines(bytes: &[u8]) -> probes::coverage::Probed {
    instrument(&ClassFile::parse(bytes).unwrap(), &numbering(&program(bytes)), &|_| Vec::new()).unwrap()
}

fn with_calls(bytes: &[u8], mocks: bool) -> probes::calls::Tapped {
    with_call_probes(&ClassFile::parse(bytes).unwrap(), &numbering(&program(bytes)), mocks).unwrap()
}

#[test]
fn a_class_that_is_not_changed_is_written_byte_for_byte() {
    let bytes = assemble(&[("x I", ""), ("f ()V", "return")]);
    assert_eq!(Class::parse(&bytes).unwrap().draft().write().unwrap(), bytes);
    assert!(!with_lines(&bytes).has_probes);
}

#[test]
fn jumps_switches_frames_and_handlers_land_on_a_lines_probe() {
    let code = "line 9; frame; iload_0; tableswitch 0 2; line 7; frame; return; catch 0 2 2";
    assert_eq!(
        listing(&with_lines(&assemble(&[("static f (I)V", code)])).bytes, "f"),
        "frame; getstatic HITS; #1; 1; bastore; iload_0; tableswitch 6 0; \
         frame; getstatic HITS; #0; 1; bastore; return; catch 0 6 6"
    );
}

#[test]
fn lines_keep_their_numbers_when_another_agent_has_moved_methods() {
    let (f, g) = (("f ()V", "line 3; return"), ("g ()V", "line 5; return"));
    let moved = assemble(&[("added ()V", "line 1; return"), g, f]);
    let numbering = numbering(&program(&assemble(&[f, g])));
    let probed = instrument(&ClassFile::parse(&moved).unwrap(), &numbering, &|_| Vec::new()).unwrap().bytes;
    assert_eq!(listing(&probed, "g"), "getstatic HITS; #1; 1; bastore; return");
    assert_eq!(listing(&probed, "added"), "return");
}

#[test]
fn a_method_gives_up_probes_as_it_outgrows_the_format() {
    let method = |lines: usize, step: &str| {
        let body: String = (1..=lines).map(|line| format!("line {line}; {step}; ")).collect();
        assemble(&[("f ()V", &format!("{body}return"))])
    };
    let probed = with_lines(&method(9000, "nop"));
    assert_eq!(probed.coarse, [0]);
    assert!(listing(&probed.bytes, "f").starts_with("#0; #9000; hitAll(); nop"));

    let read = "this; getfield A x I; pop";
    let reported = |lines| {
        let tapped = with_calls(&method(lines, read), true);
        let code = listing(&tapped.bytes, "f");
        (
            ["read()", "line()", "enter()"].map(|probe| code.contains(probe)),
            tapped.without_lines,
            tapped.untapped,
        )
    };
    assert_eq!(reported(100), ([true, true, true], vec![], vec![]));
    assert_eq!(reported(5000), ([false, true, true], vec![], vec![]));
    assert_eq!(reported(9000), ([false, false, true], vec![0], vec![]));
    assert_eq!(reported(13_106), ([false, false, false], vec![], vec![0]));
}

#[test]
fn a_call_reports_its_inputs_what_it_reads_and_how_it_ends() {
    let bytes = assemble(&[("f (JI)J", "line 3; this; getfield A x J; lreturn")]);
    assert_eq!(
        listing(&with_calls(&bytes, false).bytes, "f"),
        "#0; enter(); aload 0; receiver(); lload 1; argument(); iload 3; argument(); entered(); \
         #0; line(); this; dup; 'x'; read(); getfield x; dup2; result(); #0; returned(); lreturn; \
         frame; dup; #0; threw(); athrow; catch 9 21 21"
    );
}

#[test]
fn no_handler_covers_the_call_of_super() {
    let code =
        "line 3; this; new B; dup; special B <init> ()V; special java/lang/Object <init> (LB;)V; return";
    assert_eq!(
        listing(&with_calls(&assemble(&[("<init> ()V", code)]), false).bytes, "<init>"),
        "#0; enter(); entered(); #0; line(); this; new; dup; <init>(); delegating(); <init>(); \
         aload 0; constructed(); #0; returned(); return; \
         frame; dup; #0; threw(); athrow; frame; dup; #0; threw(); athrow; catch 3 10 16; catch 11 16 20"
    );
}

#[test]
fn a_handler_that_covers_itself_reports_from_outside_its_range() {
    let bytes = assemble(&[("static f ()V", "line 3; return; line 4; astore_3; return; catch 0 2 1")]);
    let code = listing(&with_calls(&bytes, false).bytes, "f");
    assert!(code.contains("return; astore_3; #0; caught(); #1; line(); #0; returned()"), "{code}");
    assert!(code.contains("catch 3 9 8"), "{code}");
}

#[test]
fn a_call_that_may_be_on_a_mock_is_reported_with_its_arguments() {
    let bytes =
        assemble(&[("f ()V", "line 3; virtual B g (JI)I; virtual java/lang/String trim ()V; return")]);
    let expected = "line(); istore 6; lstore 4; dup; 'g(JI)I'; calling(); lload 4; dup2; passing(); \
                    iload 6; dup; passing(); g(); dup; got(); trim(); #0";
    assert!(listing(&with_calls(&bytes, true).bytes, "f").contains(expected));
    assert!(listing(&with_calls(&bytes, false).bytes, "f").contains("line(); g(); trim()"));
}

#[test]
fn an_assertion_counts_once_it_has_checked_something() {
    let code = "line 8; static org/junit/Assert assertTrue (Z)V; \
                static org/assertj/core/api/Assertions assertThat (I)LX;; \
                virtual org/assertj/core/api/AbstractAssert as ()LX;; \
                virtual org/assertj/core/api/AbstractAssert isNull ()LX;; \
                static org/mockito/Mockito verify (LX;)LX;; static B any ()I; virtual B save (I)V; return";
    let bytes = assemble(&[("t ()V", code)]);
    assert_eq!(
        listing(&with_test_steps(&ClassFile::parse(&bytes).unwrap()).unwrap(), "t"),
        "#8; step(); assertTrue(); checked(); assertThat(); as(); isNull(); checked(); \
         verify(); any(); save(); checked(); return; frame; dup; testThrew(); athrow; catch 0 13 13"
    );
}

#[test]
fn guards_go_round_loops_static_fields_and_hazards() {
    let code =
        "putstatic A x I; static java/lang/System exit (I)V; special java/util/Date <init> ()V; goto 0";
    let bytes = assemble(&[("f ()V", code)]);
    let guarded = |origin| listing(&for_nearby(&ClassFile::parse(&bytes).unwrap(), origin).unwrap(), "f");
    let anywhere = "putstatic x; exit(); exit(); currentTimeMillis(); <init>(); tick(); goto 0";
    assert_eq!(guarded(Origin::Library), anywhere);
    assert_eq!(
        guarded(Origin::Program),
        format!("tick(); getstatic x; valueOf(); 'A.x'; writing(); {anywhere}")
    );
}

#[test]
fn a_method_is_plain_only_where_it_just_moves_values() {
    for (declaration, code, nature) in [
        ("<init> ()V", &*format!("{SUPER}; this; 1; putfield A x I; return"), Nature::Plain),
        ("<init> ()V", &format!("{SUPER}; this; static A g ()I; putfield A x I; return"), Nature::Ordinary),
        ("x ()I", "this; getfield A x I; ireturn", Nature::Plain),
        ("x ()I", "getstatic B x I; ireturn", Nature::Ordinary),
        ("x ()I", "1; ireturn", Nature::Ordinary),
        ("x ()V", "return", Nature::Ordinary),
    ] {
        let bytes = assemble(&[(declaration, code)]);
        assert_eq!(ClassFile::parse(&bytes).unwrap().methods[0].nature, nature, "{code}");
    }
}

#[test]
fn a_line_delegates_if_it_ends_in_a_call_whose_result_it_does_not_use() {
    let code = "line 1; this; static A f (LA;)V; line 2; static A g ()I; pop; line 3; this; static A g ()I; putfield A x I; return";
    let bytes = assemble(&[("x ()V", code)]);
    let class = ClassFile::parse(&bytes).unwrap();
    let lines = class.line_code(&class.methods[0]).into_values().map(|it| (it.instructions, it.delegates));
    assert_eq!(Vec::from_iter(lines), [(2, true), (2, true), (4, false)]);
}

fn two_versions() -> Vec<u8> {
    let version = |field: &str| {
        let initialiser = format!("line 1; 1; ifeq 3; nop; frame; ldc text; putstatic A {field} LX;; return");
        assemble(&[
            (&format!("static {field} LX;"), ""),
            ("static <clinit> ()V", &initialiser),
            ("<init> (J)V", &format!("line 2; new B; dup; special B <init> ()V; {SUPER}; return")),
            (
                &format!("{field} (I)V"),
                "line 3; 1; tableswitch 2 3; frame; virtual B g (I)V; frame; return; catch 0 3 2",
            ),
        ])
    };
    [version("x"), version("y")].concat()
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(500))]

    #[test]
    fn a_damaged_class_file_causes_no_panic(damage in prop::collection::vec((any::<prop::sample::Index>(), prop_oneof![0..12u8, any::<u8>()]), 0..3)) {
        let mut bytes = two_versions();
        damage.into_iter().for_each(|(place, byte)| *place.get_mut(&mut bytes) = byte);
        fuzzing::class_files(&bytes);
    }
}
