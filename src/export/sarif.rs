//! The ranking as a SARIF 2.1.0 log, for code scanning and editors' viewers.

use std::fmt::Write;

use serde_json::{Value, json};

use super::Report;
use super::rows::Row;
use crate::printable::printable;

const SCHEMA: &str =
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";
const RULE: &str = "suspect";

pub fn log(report: &Report) -> Value {
    let results: Vec<_> =
        report.rows.iter().zip(report.paths()).map(|(row, path)| result(report, row, &path)).collect();
    json!({
        "$schema": SCHEMA,
        "version": "2.1.0",
        "runs": [{
            "tool": { "driver": {
                "name": "fdg",
                "version": env!("CARGO_PKG_VERSION"),
                "rules": [{
                    "id": RULE,
                    "shortDescription": { "text": "Code that may cause the failing tests" },
                    "fullDescription": { "text": "Ranked by which passing and failing tests run it." },
                }],
            }},
            "results": results,
            "properties": { "formula": report.formula },
        }],
    })
}

fn result(report: &Report, row: &Row, path: &str) -> Value {
    let tie = if row.tied > 1 { format!(" in a tie of {}", row.tied) } else { String::new() };
    let (name, score) = (message_text(&row.name()), row.shown_score(report.formula));
    let is_first = row.rank == row.tied;
    json!({
        "ruleId": RULE,
        "level": if is_first { "warning" } else { "note" },
        "message": { "text": format!("{name} ranks {}{tie}, with a score of {score}.", row.rank) },
        "locations": [{
            "physicalLocation": {
                "artifactLocation": { "uri": uri(path) },
                "region": { "startLine": row.line.max(1) },
            },
            "logicalLocations": [{
                "name": row.method,
                "fullyQualifiedName": format!("{}.{}{}", row.class, row.method, row.descriptor),
                "kind": "function",
            }],
        }],
        "properties": { "rank": row.rank, "score": row.score },
    })
}

/// In a message, brackets make links and braces make placeholders. An array's `[]` does neither.
fn message_text(text: &str) -> String {
    printable(text).replace('\\', r"\\").replace("](", r"\](").replace('{', "{{").replace('}', "}}")
}

fn uri(path: &str) -> String {
    let path = path.replace('\\', "/");
    let has_drive = path.get(1..3) == Some(":/") && path.starts_with(|c: char| c.is_ascii_alphabetic());
    let (mut uri, rest) = match path.strip_prefix('/') {
        Some(rest) => ("file:///".to_owned(), rest),
        None if has_drive => (format!("file:///{}", &path[..2]), &path[2..]),
        None => (String::new(), path.as_str()),
    };
    for byte in rest.bytes() {
        if byte.is_ascii_alphanumeric() || b"-._~/".contains(&byte) {
            uri.push(byte.into());
        } else {
            write!(uri, "%{byte:02X}").expect("a string takes any text");
        }
    }
    uri
}

#[cfg(test)]
mod tests {
    #[test]
    fn paths_become_uris() {
        for (path, uri) in [
            ("a b/é#.java", "a%20b/%C3%A9%23.java"),
            ("/src/A.java", "file:///src/A.java"),
            (r"C:\src\A.java", "file:///C:/src/A.java"),
            ("javascript:x", "javascript%3Ax"),
        ] {
            assert_eq!(super::uri(path), uri);
        }
    }
}
