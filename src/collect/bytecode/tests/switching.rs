//! Two versions in one class.

use super::assembly::{assemble, listing, program};
use crate::collect::bytecode::*;

fn merged(today: &[(&str, &str)], other: &[(&str, &str)]) -> (Vec<u8>, Vec<String>, Vec<String>) {
    let mut both = switchable(&program(&assemble(today)), &program(&assemble(other)));
    let differing = both.differing.into_iter().map(|method| method.name).collect();
    (both.merged.remove("A").unwrap(), differing, both.limits)
}

#[test]
fn only_a_method_whose_code_differs_gets_both_bodies_and_it_keeps_todays_lines() {
    let (bytes, differing, limits) = merged(
        &[("same ()V", "line 1; ldc a; return"), ("f ()V", "line 2; frame; ldc b; goto 0")],
        &[("f ()V", "line 8; frame; ldc c; goto 0"), ("same ()V", "line 9; ldc a; return")],
    );
    assert_eq!((differing, limits), (vec!["f".to_owned()], vec![]));
    assert_eq!(
        listing(&bytes, "f"),
        "switched(); ifeq 3; goto_w 6; frame; nop; frame; 'b'; goto 4; frame; nop; frame; 'c'; goto 7"
    );
    assert_eq!(ClassFile::parse(&bytes).unwrap().methods[1].lines, [2]);
}

#[test]
fn a_lambda_is_paired_with_its_counterpart_whatever_its_number() {
    let (bytes, differing, _) = merged(
        &[
            ("static lambda$f$0 ()V", "line 1; ldc a; return"),
            ("static lambda$f$1 ()V", "line 2; ldc b; return"),
        ],
        &[
            ("static lambda$f$0 ()V", "line 2; ldc c; return"),
            ("static lambda$f$1 ()V", "line 1; ldc a; return"),
        ],
    );
    assert_eq!(differing, ["lambda$f$1"]);
    assert!(listing(&bytes, "lambda$f$1").ends_with("'b'; return; frame; nop; 'c'; return"));
}

#[test]
fn an_accessor_that_means_something_else_gets_its_own_name() {
    let caller = ("f ()V", "static A access$000 ()I; return");
    let (bytes, differing, _) = merged(
        &[caller, ("static access$000 ()I", "getstatic A x I; ireturn")],
        &[caller, ("static access$000 ()I", "getstatic A y I; ireturn")],
    );
    assert_eq!(differing, ["f"]);
    assert!(listing(&bytes, "f").ends_with("access$000$other(); return"));
    assert_eq!(listing(&bytes, "access$000$other"), "getstatic y; ireturn");
}

#[test]
fn a_new_static_field_is_set_by_its_own_statement_alone() {
    let old = "static B make ()I; putstatic A x I";
    let (bytes, ..) = merged(
        &[("static x I", ""), ("static <clinit> ()V", &format!("{old}; return"))],
        &[
            ("static x I", ""),
            ("static y I", ""),
            ("static <clinit> ()V", &format!("{old}; 1; putstatic A y I; return")),
        ],
    );
    let code = listing(&bytes, "<clinit>");
    assert!(
        code.contains("make(); putstatic x; goto_w 7; frame; nop; 1; putstatic y; nop; frame; return"),
        "{code}"
    );
}

#[test]
fn what_cannot_be_switched_is_said() {
    let (.., limits) = merged(&[], &[("count I", "")]);
    assert_eq!(limits, ["A.count is new, and unset in objects that were made before the switch"]);

    let today = assemble(&[("f ()V", "return")]);
    let mut other = today.clone();
    other[memchr::memmem::find(&today, b"Object").unwrap()] = b'X';
    let both = switchable(&program(&today), &program(&other));
    assert!(both.merged.is_empty());
    assert_eq!(both.limits, ["A is not switched: its superclass differs"]);
    assert!(switchable(&program(&today), &program(b"text")).limits[0].starts_with("A cannot be read"));
}
