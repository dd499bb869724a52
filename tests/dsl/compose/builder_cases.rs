//! Each of the recorded cases of oarepo-model's builder, and the test that stands for it here.

use std::collections::BTreeSet;
use std::fs;

use model_runtime::prelude::*;

use self::Counterpart::{CompileError, Test};

enum Counterpart {
    /// A module of this folder, and a test in it.
    Test(&'static str, &'static str),
    /// A case in `ui/presets`, and words of its error.
    CompileError(&'static str, &'static str),
}

const COUNTERPARTS: [(&str, Counterpart); 29] = [
    ("dependent listed first", Test("ordering", "a_dependant_runs_after_the_provider_and_every_modifier")),
    // An error there. Here the order of the list does not matter.
    ("modifier listed before provider", Test("ordering", "modifiers_run_after_the_provider_and_keep_list_order")),
    ("user customization, something depends on its target", Test("ordering", "a_dependant_sees_the_users_change")),
    (
        "user customization, nothing depends on its target",
        Test("ordering", "the_users_change_comes_last_when_nothing_depends_on_it"),
    ),
    ("undeclared write after freeze", CompileError("undeclared_part", "`Dependant` may not change the part `Words`")),
    // Lost in silence there.
    ("class field after freeze", CompileError("undeclared_part", "`Dependant` may not change the part `Sentence`")),
    ("only_if unmet", Test("ordering", "a_preset_whose_condition_is_unmet_is_left_out_with_its_needs")),
    ("only_if met, listed first", Test("ordering", "a_condition_is_met_by_a_later_preset_and_orders_nothing")),
    // There the preset runs, without the part that it asked for.
    ("only_if met only by a dropped preset", Test("ordering", "a_preset_that_is_left_out_meets_no_condition")),
    ("two providers", CompileError("two_providers", "presets `Basics` and `Rival` both provide `Words`")),
    ("same preset twice", CompileError("listed_twice", "preset `Basics` is listed twice")),
    ("modifies unknown", CompileError("no_provider", "preset `First` modifies `Words`, which no listed preset")),
    ("depends on unknown", CompileError("no_provider", "preset `Reader` depends on `Words`, which no listed preset")),
    ("cycle", CompileError("cycle", "presets form a cycle: `Hen` depends on `Egg`")),
    ("modifies and depends on the same name", CompileError("changes_and_depends", "both changes `Words` and depends")),
    ("provides declared, never created", Test("start_up", "a_slot_is_declared_and_never_given")),
    ("no presets", CompileError("model_options", "write `presets(Records, Drafts, …)`")),
    ("user adds existing partial", Test("start_up", "a_user_provides_what_a_preset_does")),
    ("user duplicate list value", Test("start_up", "a_duplicate_in_a_list")),
    ("user targets missing class", CompileError("customize_absent_part", "`Note` may not change the part `Greeter`")),
    ("user targets wrong kind", CompileError("wrong_kind", "expected `Slot<_>`, found `List<&str>`")),
    // There it makes a second list.
    ("user misspells list name", CompileError("misspelt_part", "cannot find value `Wrods`")),
    ("user patches missing file", Test("tables", "a_file_that_is_not_there_cannot_be_patched")),
    ("replace missing base", Test("slots", "a_layer_that_is_not_there_cannot_be_taken_off")),
    ("unknown data type", CompileError("unknown_field_type", "cannot find type `Kyeword`")),
    // Ignored there.
    ("misspelt option", CompileError("preset_fields", "unknown option `requierd`; did you mean `required`?")),
    // It overflows the stack there.
    ("recursive type", Test("builder_cases", "a_type_may_contain_itself")),
    (
        "index setting reaches record and draft mapping",
        Test("ready_made", "an_index_setting_and_a_patch_reach_both_mappings"),
    ),
    ("date bound given as datetime.date", Test("builder_cases", "a_date_has_a_bound")),
];

#[test]
fn every_recorded_case_has_a_counterpart() {
    let Some(path) = model_tests::outside_data("oarepo/builder-cases.json") else { return };
    let cases: JsonObject = serde_json::from_slice(&fs::read(path).unwrap()).unwrap();
    assert_eq!(cases.keys().map(String::as_str).collect::<BTreeSet<_>>(), COUNTERPARTS.map(|(case, _)| case).into());
}

#[test]
fn every_counterpart_exists() {
    for (case, counterpart) in COUNTERPARTS {
        let (file, wanted) = match counterpart {
            Test(module, name) => (format!("dsl/compose/{module}.rs"), format!("#[test]\nfn {name}()")),
            CompileError(name, words) => (format!("ui/presets/{name}.stderr"), words.to_owned()),
        };
        let text = fs::read_to_string(model_tests::root().join("tests").join(&file)).unwrap_or_default();
        assert!(text.contains(&wanted), "{case}: {file} does not have {wanted:?}");
    }
}

#[test]
fn a_type_may_contain_itself() {
    #[model(name = "trees", presets(Records, Drafts))]
    struct Tree {
        label: String,
        children: Vec<Tree>,
    }

    let errors = TreeRecord::from_json(r#"{"id": "t", "metadata": {"label": "a", "children": [{}]}}"#).unwrap_err();
    assert_eq!(errors[0].field(), "metadata.children.0.label");
    assert!(TreeSchema::mapping()["mappings"]["properties"]["metadata"]["properties"]["children"].is_object());
}

#[test]
fn a_date_has_a_bound() {
    #[model]
    struct Dated {
        #[field(range(min = "2000-01-01"))]
        on: Date,
    }

    assert!(Dated::from_json(r#"{"on": "2000-01-01"}"#).is_ok());
    let errors = Dated::from_json(r#"{"on": "1999-12-31"}"#).unwrap_err();
    assert_eq!(errors.to_string(), "on: Must be greater than or equal to 2000-01-01.");
}
