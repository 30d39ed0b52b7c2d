use super::*;

const CART: &str = "package shop;
class Cart {
    static final int MOST = 9;
    int count;
    Cart(int count) { this.count = count; }
    int total(int price) {
        int sum = price * count;
        if (sum > MOST) {
            sum -= discount(sum);
        }
        check(sum);
        return sum;
    }
    int discount(int sum) { return sum / 10; }
}";

/// Each edit as `name +added ~gaps -removed`.
fn told(files: &[(&str, &str)], is_java: bool) -> Vec<String> {
    let versions =
        |&(before, after): &(&str, &str)| Versions { before: before.into(), after: after.into(), is_java };
    let tell = |edit: Edit| {
        let added = edit.added.iter().cloned().flatten().map(|line| format!(" +{line}"));
        let gaps = edit.gaps.iter().map(|line| format!(" ~{line}"));
        let removed = edit.removed.iter().map(|(line, text)| format!(" -{line}:{}", text.trim()));
        edit.names.join(",") + &String::from_iter(added.chain(gaps).chain(removed))
    };
    edits(&Vec::from_iter(files.iter().map(versions))).into_iter().map(tell).collect()
}

fn after(replacements: &[(&str, &str)]) -> Vec<String> {
    let text = replacements.iter().fold(CART.to_owned(), |text, (from, to)| {
        assert!(text.contains(from), "{from}");
        text.replace(from, to)
    });
    told(&[(CART, &text)], true)
}

#[test]
fn comments_layout_and_renames_are_no_change() {
    for replacements in [
        &[("int sum =", "// Why.\n final int /* the */ sum\n="), ("int total", "@Override int total")][..],
        &[("MOST) {", "MOST)"), ("(sum);\n        }", "(sum);")],
        &[("sum", "all"), ("price", "each")],
        &[("count", "items")],
        &[("discount", "rebate"), ("MOST", "LIMIT"), ("Cart", "Basket"), ("shop", "store")],
    ] {
        assert_eq!(after(replacements), [""; 0], "{replacements:?}");
    }
}

#[test]
fn a_move_to_another_file_is_no_change_and_hides_no_edit() {
    let method = "int discount(int sum) { return sum / 10; }";
    let (cart, prices) = (CART.replace(method, ""), format!("class Prices {{\n{method} }}"));
    assert_eq!(told(&[(CART, &cart), ("class Prices { }", &prices)], true), [""; 0]);
    let moved = CART.replace("Cart", "Basket").replace("/ 10", "/ 20");
    assert_eq!(told(&[(CART, ""), ("", &moved)], true), [format!("discount +14 -14:{method}")]);
}

#[test]
fn an_edit_is_found_among_renames() {
    assert_eq!(after(&[("sum", "all"), ("> MOST", ">= MOST")]), ["total +8 -8:if (sum > MOST) {"]);
    assert_eq!(after(&[("discount", "rebate"), ("/ 10", "/ 20")]).len(), 1);
    assert_eq!(after(&[("= 9", "= 8")]), ["MOST +3 -3:static final int MOST = 9;"]);
}

#[test]
fn a_rename_that_misses_a_use_is_a_change() {
    assert_eq!(after(&[("Cart(int count)", "Cart(int first)")]).len(), 1);
}

#[test]
fn a_deletion_marks_the_lines_around_it() {
    assert_eq!(after(&[("        check(sum);\n", "")]), ["total ~9 ~11 -11:check(sum);"]);
}

#[test]
fn a_statement_that_moves_into_a_branch_is_a_change() {
    assert_eq!(after(&[("}\n        check(sum);", "check(sum);\n        }")]).len(), 1);
}

#[test]
fn other_languages_are_compared_line_by_line() {
    let (before, after) = ("fun f() =\n  1 + 2\n", "import a.B\n// Why.\nfun f()  =\n  1 - 2\n");
    assert_eq!(told(&[(before, after)], false), [" +4 -4:1 + 2"]);
}
