//! The short ways to the common wishes.

use model_runtime::prelude::*;
use model_runtime::serde_json::json;

struct Idle;

impl Component for Idle {}

#[test]
fn a_component_is_added_in_its_place() {
    let models = both_ways!("component-preset", "component-user", [Records, RdmApi], [Components], |model| {
        model.add_component("late", Idle).after("rdm");
        model.add_component("early", Idle).before("rdm");
    });
    for model in models {
        let names = model.get(Components).unwrap().names().filter(|name| ["early", "rdm", "late"].contains(name));
        assert_eq!(names.collect::<Vec<_>>(), ["early", "rdm", "late"]);
    }
}

#[test]
fn a_link_is_added() {
    let models = both_ways!("link-preset", "link-user", [Records], [Links], |model| {
        model.add_link("badge", |context, record| Some(format!("{}/badge/{}", context.base_url, record.id())));
    });
    assert_eq!(models.map(|model| model.get(Links).unwrap().get("badge").is_some()), [true; 2]);
}

#[test]
fn a_computed_field_is_read_only_and_ignored_on_input() {
    #[model(name = "computed", presets(Records), customize = customize)]
    struct Computed {}
    fn customize(model: &mut Builder<Computed>) {
        model.add_computed_field("shout", |record| record.id().to_uppercase().into());
    }

    let record = ComputedRecord::from_json(r#"{"id": "c1", "shout": "stale"}"#).unwrap();
    assert_eq!(record.section("shout"), &Json::Null);
    assert_eq!(Computed::blueprint().unwrap().get(ComputedFields).unwrap().get("shout").unwrap().value(&record), "C1");
    assert_eq!(ComputedSchema::record()["properties"]["shout"]["readOnly"], true);
}

#[test]
fn a_computed_field_reaches_the_schema_that_a_dependant_reads() {
    part!(Seen: Slot<bool>);
    #[preset(provides(Seen), depends_on(GeneratedFiles), apply = look)]
    struct Looks;
    fn look(model: &mut Builder<Looks>) -> Result<(), BuildError> {
        let seen = model.get(GeneratedFiles)?.get("record").unwrap()["properties"].get("one").is_some();
        model.provide(Seen, seen);
        Ok(())
    }
    modifier!(Computes, [ComputedFields, GeneratedFiles], |model| model.add_computed_field("one", |_| 1.into()));

    assert!(**composed!("computed-late", [Records, Looks, Computes]).unwrap().get(Seen).unwrap());
}

#[test]
fn the_policy_is_replaced_and_amended() {
    let models = both_ways!("policy-preset", "policy-user", [Records], [Permissions], |model| {
        model.set_permissions(Policy::only(Who::Nobody));
        model.permit(Action::Publish, Who::role("curator"));
    });
    for model in models {
        assert_eq!(
            **model.get(Permissions).unwrap(),
            Policy::only(Who::Nobody).permit(Action::Publish, Who::role("curator"))
        );
    }
}

#[test]
fn the_user_has_the_last_word_on_a_permission() {
    let model = composed!("last-word", [Records, RdmApi], |model| model.permit(Action::Unpublish, Who::Owner));
    assert_eq!(model.unwrap().get(Permissions).unwrap().who(Action::Unpublish), &Who::Owner);
}

#[test]
fn the_id_minter_is_set() {
    let models = both_ways!("minter-preset", "minter-user", [Records], [IdMinter], |model| {
        model.set_id_minter(|| "fixed".to_owned());
    });
    assert_eq!(models.map(|model| model.get(IdMinter).unwrap().mint()), ["fixed"; 2]);
}

#[test]
fn an_index_setting_and_a_patch_reach_both_mappings() {
    #[model(name = "tuned", presets(Records, Drafts), customize = customize)]
    struct Tuned {
        #[field(index = text)]
        title: String,
    }
    fn customize(model: &mut Builder<Tuned>) {
        model.set_index_setting("index.mapping.total_fields.limit", 5000);
        model.patch_mapping(json!({"properties": {"metadata": {"properties": {"title": {"analyzer": "czech"}}}}}));
    }

    for mapping in [TunedSchema::mapping(), TunedSchema::draft_mapping()] {
        assert_eq!(mapping["settings"]["index.mapping.total_fields.limit"], 5000);
        let title = &mapping["mappings"]["properties"]["metadata"]["properties"]["title"];
        assert_eq!([&title["type"], &title["analyzer"]], ["text", "czech"]);
    }
}
