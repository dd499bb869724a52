//! Custom fields with no server: across crates, and when they clash.

use model_runtime::prelude::*;
use model_tests::plugin::{Instrument, InstrumentExt};

#[model(name = "extended", presets(Records, CustomFields))]
struct Extended {}

#[test]
fn another_crate_adds_a_field() {
    let record = ExtendedRecord::from_json(r#"{"id": "a", "custom_fields": {"lab:instrument": "Probe"}}"#).unwrap();
    assert_eq!(record.lab_instrument(), Some(Instrument("Probe".into())));
}

mod clash {
    use model_runtime::prelude::*;

    #[model(name = "clashing", presets(Records, CustomFields))]
    struct Clashing {}

    #[custom_field(name = "lab:instrument", namespace = "https://example.org/lab", models("clashing"))]
    struct Ours(u32);

    #[test]
    fn names_both_crates() {
        let expected = "crate `dsl` and crate `model_tests` both declare the custom field `lab:instrument`";
        assert!(Clashing::blueprint().unwrap_err().to_string().ends_with(expected));
    }
}
