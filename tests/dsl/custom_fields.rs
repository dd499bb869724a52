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

mod members {
    use model_runtime::prelude::*;
    use model_runtime::records::CommunityRole;

    #[model(name = "read-by-members", presets(Records, CustomFields))]
    struct Read {}

    #[model(name = "written-by-members", presets(Records, CustomFields))]
    struct Written {}

    const CURATORS: Who = Who::Member(CommunityRole::Curator);

    #[custom_field(name = "lab:seen", namespace = "https://example.org/lab", models("read-by-members"), read = CURATORS)]
    struct Seen(u32);

    #[custom_field(
        name = "lab:set",
        namespace = "https://example.org/lab",
        models("written-by-members"),
        write = Who::Owner.or(CURATORS)
    )]
    struct Set(u32);

    #[test]
    fn are_refused_in_a_fields_rule() {
        for (model, field) in [(Read::blueprint(), "lab:seen"), (Written::blueprint(), "lab:set")] {
            let error = model.unwrap_err().to_string();
            assert!(
                error.contains(&format!("`{field}` of crate `dsl` has `Who::Member` in `read` or `write`")),
                "{error}"
            );
        }
    }
}
