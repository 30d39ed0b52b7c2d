//! Methods under the names that a person would give them.

use crate::java::short_name;
use crate::spectrum::Method;

/// `lambda in Cart.total` for javac's `lambda$total$0`, Kotlin's `total$lambda$0` and Groovy's closures.
pub fn display_name(method: &Method) -> String {
    let within = |kind: &str, class: &str, name: &str| {
        let name = match name {
            "new" | "_init_" => "<init>",
            "static" => "<clinit>",
            name => name,
        };
        let outer = Method { class: class.to_owned(), name: name.to_owned(), ..method.clone() };
        format!("{kind} in {}", short_name(&outer))
    };
    let javas = method.name.strip_prefix("lambda$").and_then(|rest| rest.split('$').next());
    if let Some(outer) = javas.or_else(|| Some(method.name.split_once("$lambda")?.0)) {
        return within("lambda", &method.class, outer);
    }
    let closure = method.class.split_once("$_").filter(|_| method.name == "doCall");
    match closure.and_then(|(class, rest)| Some((class, rest.split_once("_closure")?.0))) {
        Some((class, outer)) => within("closure", class, outer),
        None => short_name(method),
    }
}

/// Spock numbers its features, and only the one that is the test runs.
pub fn in_run_of(test: &str, method: &Method) -> String {
    let name = display_name(method);
    let feature = test.split_once("::").map_or(test, |(_, feature)| feature);
    match name.split_once("spock_feature_") {
        Some((start, _)) => format!("{}\"{feature}\"", start.trim_end_matches(['$', '_'])),
        None => name,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_compilers_name_is_named_as_in_the_source() {
        for (class, name, shown) in [
            ("a.Cart", "total", "Cart.total"),
            ("a.Cart", "lambda$total$0", "lambda in Cart.total"),
            ("a.Cart", "lambda$new$1", "lambda in new Cart"),
            ("a.Cart", "total$lambda$2", "lambda in Cart.total"),
            ("a.Cart$_total_closure1", "doCall", "closure in Cart.total"),
            ("a.Cart", "$spock_feature_0_1", "Cart.\"adds up\""),
        ] {
            let method = Method {
                class: class.into(),
                name: name.into(),
                file: "a/Cart.java".into(),
                ..Method::default()
            };
            assert_eq!(in_run_of("a.Cart::adds up", &method), shown);
        }
    }
}
