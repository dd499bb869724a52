//! The walks that rewrite JSON. No public item of this floor reaches them.

use model_macros::model;
use serde_json::{Map, Value, json};

use super::{Tidy, drop_unknown, hide_write_only, keep_unwritable, tidy};
use crate::describe::Field;
use crate::schema::entries;
use crate::types::FieldType;

#[model]
struct Site {
    #[field(read_only)]
    visits: Option<u8>,
    #[serde(alias = "users")]
    logins: Vec<Login>,
    #[serde(default)]
    open: bool,
    access: Option<Access>,
}

#[model]
struct Login {
    name: String,
    #[field(write_only)]
    #[serde(alias = "pass")]
    password: Option<String>,
}

#[model]
#[serde(tag = "type")]
enum Access {
    Guest { who: Guest },
    Member { who: Login },
}

#[model]
struct Guest {
    name: String,
}

#[track_caller]
fn assert_rewrites(before: Value, rewrite: impl FnOnce(&[Field], &mut Map<String, Value>), after: &Value) {
    let mut object = entries(before);
    rewrite(Site::TYPE.fields(), &mut object);
    assert_eq!(Value::from(object), *after);
}

#[test]
fn write_only_fields_are_hidden_under_any_name_and_with_no_tag() {
    let stored = json!({"visits": 1, "logins": [{"pass": "x"}], "access": {"who": {"name": "a", "password": "x"}}});
    assert_rewrites(stored, hide_write_only, &json!({"visits": 1, "logins": [{}], "access": {"who": {"name": "a"}}}));
}

#[test]
fn what_a_client_cannot_send_follows_its_item() {
    let login = |name, password| json!({"name": name, "password": password});
    let stored = entries(json!({"visits": 1, "logins": [login("a", "1"), login("b", "2"), login("c", "3")]}));
    let sent = json!({"visits": 9, "logins": [{"name": "c"}, {"name": "new"}, {"name": "b", "password": null}, {"name": "a"}]});
    let kept = json!([login("c", "3"), {"name": "new"}, {"name": "b", "password": null}, login("a", "1")]);
    assert_rewrites(
        sent,
        |fields, sent| keep_unwritable(fields, sent, Some(&stored)),
        &json!({"visits": 1, "logins": kept}),
    );
    assert_rewrites(json!({"visits": 9}), |fields, sent| keep_unwritable(fields, sent, None), &json!({}));
}

#[test]
fn tidying_settles_names_nulls_and_numbers_and_fills_defaults_only_in_a_record() {
    let sent = json!({"visits": 2.0, "users": [{"name": null, "pass": "x"}]});
    let mut tidied = json!({"visits": 2, "logins": [{"password": "x"}]});
    assert_rewrites(sent.clone(), |fields, sent| tidy(Tidy::Draft, fields, sent), &tidied);
    tidied["open"] = false.into();
    assert_rewrites(sent, |fields, sent| tidy(Tidy::Record, fields, sent), &tidied);
}

#[test]
fn only_keys_that_no_variant_declares_are_dropped() {
    let access = json!({"who": {"password": "x"}});
    let drop = |fields: &[Field], sent: &mut _| assert_eq!(drop_unknown(fields, sent), ["extra", "logins.age"]);
    assert_rewrites(
        json!({"extra": 1, "logins": [{"age": 1}], "access": access}),
        drop,
        &json!({"logins": [{}], "access": access}),
    );
}
