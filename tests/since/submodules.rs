//! The program's sources lie in a submodule.

use crate::shop::{Shop, TILL};

#[test]
#[ignore = "needs a JDK and Maven"]
fn edits_in_a_submodule_count_whether_or_not_they_are_committed() {
    let shop = Shop::new();
    let in_submodule = |arguments: &[&str]| shop.git(&[&["-C", "shop/src/main"], arguments].concat());
    shop.git(&["rm", "-rq", "--cached", "shop/src/main"]);
    in_submodule(&["init", "-q"]);
    in_submodule(&["add", "."]);
    in_submodule(&["commit", "-qm", "Start"]);
    shop.git(&["submodule", "-q", "add", "./shop/src/main", "shop/src/main"]);
    shop.git(&["submodule", "-q", "absorbgitdirs"]);
    shop.commit();
    shop.edit(TILL, "shop", "shop");
    shop.command(&["--since=HEAD"]).assert().code(1).stderr(predicates::str::contains("the diff is empty"));

    shop.edit(TILL, "count <= 2", "count < 2");
    let before = shop.contents();
    shop.collect("none", &["--since", "HEAD"]);
    assert_eq!(shop.changed(), ["postage*"]);
    assert!(shop.contents() == before);

    in_submodule(&["commit", "-qam", "Charge more"]);
    shop.edit(TILL, "count * price", "price * count");
    shop.collect("none", &["--since", "HEAD"]);
    assert_eq!(shop.changed(), ["postage*", "total*"]);
}
