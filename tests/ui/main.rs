//! Every compile error of the macros. `TRYBUILD=overwrite` writes the `.stderr` files anew.

#[test]
fn mistakes_are_compile_errors() {
    trybuild::TestCases::new().compile_fail("ui/*/*.rs");
}
