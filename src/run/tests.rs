use serde_json::{Value as Json, json};

use super::*;

const CLASSES: [&str; 7] = [
    "java.lang.Integer",
    "java.lang.String",
    "a.Box",
    "java.util.ArrayList",
    "[B",
    "java.lang.StringBuilder",
    "java.util.HashMap",
];

fn number(value: i32) -> Json {
    json!({"kind": "ATOM", "class": 0, "text": value.to_string()})
}

fn text(value: &str) -> Json {
    json!({"kind": "TEXT", "class": 1, "text": value})
}

/// `more` adds to a node, or overrules it.
fn with(mut node: Json, more: Json) -> Json {
    node.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
    node
}

fn object(fields: &[(&str, Ref)]) -> Json {
    let (names, parts): (Vec<_>, Vec<_>) = fields.iter().copied().unzip();
    json!({"kind": "OBJECT", "class": 2, "identity": 7, "names": names, "parts": parts})
}

fn list(parts: impl IntoIterator<Item = Ref>) -> Json {
    let parts = Vec::from_iter(parts);
    json!({"kind": "LIST", "class": 3, "identity": 8, "size": parts.len(), "parts": parts})
}

/// A call of `Box.run`, whose arguments are the first nodes.
fn call(parameters: &[&str], nodes: Vec<Json>, roots: Json) -> CallValues {
    let classes = CLASSES.map(|name| json!({"name": name}));
    let sent = with(
        json!({"classes": classes, "nodes": nodes, "arguments": Vec::from_iter(0..parameters.len())}),
        roots,
    );
    let signature = Signature {
        class: "a.Box".into(),
        name: "run".into(),
        descriptor: format!("({})Ljava/lang/Object;", "Ljava/lang/Object;".repeat(parameters.len())),
        parameters: parameters.iter().map(|it| it.to_string()).collect(),
    };
    CallValues::recorded(&sent.to_string(), signature, false).unwrap()
}

fn rows(values: &CallValues) -> Vec<String> {
    values.rows("").iter().map(|row| format!("{} {}", row.role.word(), row.text())).collect()
}

fn counting(to: i32) -> CallValues {
    let before = with(object(&[("count", 2), ("label", 3)]), json!({"read": ["count"]}));
    let after = with(object(&[("count", 5), ("label", 3)]), json!({"earlier": 1}));
    let nodes = vec![text("a\tb"), before, number(0), text("unread"), after, number(to)];
    call(&["item"], nodes, json!({"receiver": 1, "result": 4, "afterwards": [4]}))
}

#[test]
fn a_call_shows_the_fields_that_it_read_and_what_changed() {
    let values = counting(1);
    assert_eq!(
        rows(&values),
        [r#"given item = "a\tb""#, "read this.count = 0", "returned this", "changed this.count: 0 → 1"]
    );
    let parts = values.parts("this").unwrap();
    assert_eq!(
        Vec::from_iter(parts.iter().map(|it| (&*it.path, &*it.short))),
        [("this.count", "0"), ("this.label", "\"unread\"")]
    );
    assert_eq!(
        values.find("changed:this.count").map(|it| (it.0, &*values.nodes[it.1].text)),
        Some((Role::Changed, "1"))
    );
    assert_eq!(values.parts("this.size"), None);
}

#[test]
fn a_fingerprint_never_changes_and_follows_the_values() {
    assert_eq!(counting(1).fingerprint(), "7f8a5a0eeae40f1d3dc3e082ed7dad1d");
    assert_ne!(counting(1).fingerprint(), counting(2).fingerprint());
    let stored = serde_json::to_vec(&counting(1)).unwrap();
    assert_eq!(CallValues::stored(&stored).unwrap().fingerprint(), counting(1).fingerprint());
}

#[test]
fn an_object_s_own_words_stand_for_it_only_where_they_say_something() {
    let shown = |printed: &str| {
        let mut nodes = Vec::from_iter((1..6).map(|next| object(&[("next", next)])));
        nodes[0] = with(nodes[0].clone(), json!({ "printed": printed }));
        nodes.push(text("deep"));
        rows(&call(&[], nodes, json!({"result": 0}))).remove(0)
    };
    assert_eq!(shown("five boxes"), "returned Box «five boxes»");
    assert!(shown("Box{}").contains("\"deep\""), "{}", shown("Box{}"));
}

#[test]
fn a_cycle_ends_and_an_input_goes_by_its_name() {
    let nodes = vec![
        object(&[("next", 0), ("count", 1)]),
        number(3),
        list([3]),
        with(object(&[("next", 3), ("count", 1)]), json!({"earlier": 0})),
    ];
    assert_eq!(
        rows(&call(&["box"], nodes, json!({"result": 2}))),
        ["given box = Box{next=Box{…}, count=3}", "returned [box]"]
    );
}

#[test]
fn of_a_long_value_only_what_changed_is_shown() {
    let bytes =
        |text: String| json!({"kind": "PRIMITIVES", "class": 4, "identity": 1, "size": 1000, "text": text});
    let builder = |text: String| json!({"kind": "TEXT", "class": 5, "identity": 2, "text": text});
    let nodes = vec![
        bytes("\0".repeat(1000)),
        builder("x".repeat(500)),
        with(bytes("\0".repeat(500) + "\u{1}\u{ff}" + &"\0".repeat(498)), json!({"earlier": 0})),
        with(builder("x".repeat(500) + "end"), json!({"earlier": 1})),
    ];
    let rows = rows(&call(&["buffer", "out"], nodes, json!({"afterwards": [2, 3]})));
    assert_eq!(rows[0], "given buffer = (byte[]) [… 1000 zeros]");
    assert_eq!(
        rows[2..],
        ["changed buffer[500..501]: hex [00, 00] → hex [01, ff]", r#"changed out: appended "end""#]
    );
}

#[test]
fn an_object_that_was_replaced_shows_where_the_two_differ() {
    let names = Vec::from_iter((0..40).map(|at| format!("field{at}")));
    let large = |last: Ref| {
        object(&Vec::from_iter(names.iter().map(|name| (&**name, if name == "field39" { last } else { 3 }))))
    };
    let after = with(object(&[("state", 2)]), json!({"earlier": 0}));
    let nodes = vec![object(&[("state", 1)]), large(3), large(4), number(7), number(8), after];
    let rows = rows(&call(&["box"], nodes, json!({"afterwards": [5]})));
    assert_eq!(rows[1], "changed box.state: Box{field39=7, …} → Box{field39=8, …}");
}

#[test]
fn a_cut_keeps_the_place_that_an_input_names_and_the_element_that_was_read() {
    let long = "a".repeat(200) + "HERE" + &"b".repeat(200);
    let rows = |nodes| rows(&call(&["all", "start"], nodes, json!({})));
    let row = &rows(vec![text(&long), number(200)])[0];
    assert!(row.contains(r#"aaa"‹start›"HEREbbb"#) && row.chars().count() < 130, "{row}");

    let element = |at: usize| {
        with(
            object(&[("size", 2 + 2 * at + 1)]),
            if at == 40 { json!({"read": ["size"]}) } else { json!({}) },
        )
    };
    let elements = (0..50).flat_map(|at| [element(at), number(at as i32)]);
    let row = &rows([list((0..50).map(|at| 2 + 2 * at)), text("")].into_iter().chain(elements).collect())[0];
    assert!(row.contains("{size=40}") && row.contains("more …") && !row.contains("size=0"), "{row}");
}

#[test]
fn a_long_result_is_cut_around_its_first_difference_from_what_was_expected() {
    let values =
        call(&[], vec![text(&("a".repeat(400) + "so far WRONG" + &"b".repeat(400)))], json!({"result": 0}));
    assert!(values.rows("so far ")[0].short.contains("so far WRONG"));
    assert!(!values.rows("")[0].short.contains("WRONG"));
}

#[test]
fn a_secret_is_masked_by_its_name_and_then_by_its_value_and_masking_changes_nothing() {
    let map = json!({"kind": "MAP", "class": 6, "identity": 1, "size": 2, "parts": [2, 3, 4, 5]});
    let nodes = vec![
        map.clone(),
        number(12),
        text("url"),
        text("db://ann:opensesame@host"),
        text("db.password"),
        text("opensesame"),
        with(map, json!({"earlier": 0})),
        text("opensesame!"),
    ];
    let values = call(&["settings", "passcode"], nodes, json!({"afterwards": [6], "result": 7}));
    let mut secrets = Secrets::default();
    secrets.learn(&values);
    let masked = secrets.masked(&values);
    assert!(!serde_json::to_string(&masked).unwrap().contains("opensesame"));
    let settings = r#"given settings = {"url"="db://ann:‹secret›@host", "db.password"=‹secret›}"#;
    assert_eq!(rows(&masked), [settings, "given passcode = ‹secret›", r#"returned "‹secret›!""#]);
    assert!(is_secret("nextToken", "a.Login") && !is_secret("nextToken", "a.JsonParser"));
    assert!(is_secret("token", "com.flexport.Information") && !is_secret("token", "a.XML.parse"));
}

#[test]
fn what_differs_from_run_to_run_anyway_is_no_difference() {
    let facts = |time: &str, count| {
        call(&[], vec![list([1, 2]), text(time), number(count)], json!({"result": 0})).output_facts()
    };
    let (one, again) = (facts("at 9:00 ok", 1), facts("at 9:01 ok", 1));
    let differences = |other: Facts| one.differences(&other, [&one, &again]).join(" ");
    assert_eq!(differences(facts("at 9:02 ok", 1)), "");
    assert_eq!(differences(facts("at 9:02 ok", 2)), "result[1]");
    assert_eq!(differences(facts("at 9:02 late", 1)), "result[0]");
}

#[test]
fn damaged_values_are_refused() {
    for json in [
        r#"{"result": 0}"#,
        r#"{"nodes": [{"parts": [0]}]}"#,
        r#"{"nodes": [{"kind": "MAP", "parts": [0]}]}"#,
        r#"{"nodes": [{"class": 0}]}"#,
    ] {
        assert!(CallValues::stored(json.as_bytes()).is_err(), "{json}");
    }
}

#[test]
fn an_object_s_own_words_are_taken_only_if_all_but_its_caches_were_the_same() {
    let recording = |count, cache: Json, words: Option<&str>| {
        let held = with(object(&[("count", 2), ("cache", 3)]), json!({"printed": words}));
        call(
            &["box"],
            vec![with(object(&[("held", 1)]), json!({"printed": words})), held, number(count), cache],
            json!({}),
        )
    };
    let words_after = |other: CallValues, ran_alike| {
        let mut values = recording(1, json!({"kind": "ATOM", "text": "null"}), None);
        values.take_printed(&other, ran_alike);
        values.nodes[values.arguments[0]].printed.clone()
    };
    assert_eq!(words_after(recording(1, text("one"), Some("one")), true).as_deref(), Some("one"));
    assert_eq!(words_after(recording(1, text("one"), Some("one")), false), None);
    assert_eq!(words_after(recording(2, text("two"), Some("two")), true), None);
}

#[test]
fn short_fields_all_show_and_a_text_that_was_read_comes_before_nulls() {
    let names = ["a", "b", "c", "d", "e", "f", "scanner"];
    let fields = Vec::from_iter(names.map(|name| (name, if name == "scanner" { 2 } else { 1 })));
    let nodes = vec![
        with(object(&fields), json!({"read": names})),
        json!({"kind": "ATOM", "text": "null"}),
        with(object(&[("text", 3)]), json!({"read": ["text"]})),
        text("1 2"),
    ];
    let rows = Vec::from_iter(call(&[], nodes, json!({"receiver": 0})).rows("").iter().map(Value::text));
    assert_eq!((rows.len(), &*rows[0]), (7, "this.scanner = Box{text=\"1 2\"}"));
}
