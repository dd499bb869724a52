//! Parts that are tables or groups, generated files among them.

use model_runtime::compose::{Blueprint, Provides};
use model_runtime::prelude::*;
use model_runtime::serde_json::json;
use model_tests::plugin::{Basics, Extras, Quotas};

use super::refusal;

fn quotas(model: &Blueprint) -> Vec<(&str, u64)> {
    model.get(Quotas).unwrap().iter().map(|(role, quota)| (role, *quota)).collect()
}

#[test]
fn entries_are_inserted_and_merged_and_come_out_sorted() {
    let models = both_ways!("insert-preset", "insert-user", [Basics], [Quotas], |model| {
        model.insert(Quotas, "visitor", 1);
        model.merge(Quotas, [("staff", 50), ("admin", 99)]);
    });
    assert_eq!(models.map(quotas), [[("admin", 99), ("staff", 50), ("user", 10), ("visitor", 1)]; 2]);
}

#[test]
fn entries_are_copied_patched_overwritten_and_removed() {
    let models = both_ways!("set-preset", "set-user", [Basics], [Quotas], |model| {
        model.copy(Quotas, "user", "staff");
        model.copy(Quotas, "user", "guest");
        model.copy(Quotas, "user", "gone");
        model.patch(Quotas, "staff", |quota| *quota *= 5);
        model.set(Quotas, "guest", 2);
        model.unset(Quotas, "gone");
    });
    assert_eq!(models.map(quotas), [[("guest", 2), ("staff", 50), ("user", 10)]; 2]);
}

#[test]
fn a_group_holds_values_of_any_types() {
    let models = both_ways!("group-preset", "group-user", [Basics], [Extras], |model| {
        model.insert(Extras, "count", 3_u8);
        model.insert(Extras, "title", "Soil");
    });
    for extras in models.map(|model| model.get(Extras).unwrap()) {
        assert_eq!((extras.get_as("count"), extras.get_as("title")), (Some(&3_u8), Some(&"Soil")));
        assert_eq!(extras.get_as::<u8>("title"), None);
    }
}

#[test]
fn a_preset_or_a_user_provides_a_table_and_a_group() {
    part!(Shared: Group);
    #[preset(provides(Quotas, Shared), apply = tables)]
    struct Provider;
    fn tables<S: Provides<Quotas> + Provides<Shared>>(model: &mut Builder<S>) {
        model.provide_table(Quotas, [("user", 7)]);
        model.provide_table(Shared, [("on", true)]);
    }

    let models = [composed!("table-preset", [Provider]), composed!("table-user", [Records], |model| tables(model))];
    for model in models.map(Result::unwrap) {
        assert_eq!(quotas(model), [("user", 7)]);
        assert_eq!(model.get(Shared).unwrap().get_as("on"), Some(&true));
    }
}

#[test]
fn generated_files_are_added_copied_and_patched() {
    let models = both_ways!("files-preset", "files-user", [Records], [GeneratedFiles], |model| {
        model.insert(GeneratedFiles, "context", json!({"@vocab": "https://schema.org/"}));
        model.copy(GeneratedFiles, "record", "public");
        model.patch_file("public", json!({"title": "Public", "properties": {"access": null}}));
    });
    for files in models.map(|model| model.get(GeneratedFiles).unwrap()) {
        let [context, record, public] = ["context", "record", "public"].map(|name| files.get(name).unwrap());
        assert_eq!(context["@vocab"], "https://schema.org/");
        assert_eq!(public["title"], "Public");
        assert_eq!([record, public].map(|file| file["properties"].get("access").is_some()), [true, false]);
    }
}

#[test]
fn a_file_that_is_not_there_cannot_be_patched() {
    assert_eq!(
        refusal(composed!("no-file", [Records], |model| model.patch_file("maping", json!({})))),
        "model `no-file`: part `GeneratedFiles` of preset `Records`: the model's `customize` names `maping`, \
         which is not there (it has `draft`, `draft-mapping`, `mapping`, `record`, `ui`)"
    );
}
