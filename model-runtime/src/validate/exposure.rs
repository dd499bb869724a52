//! What `read_only` and `write_only` mean between a client and the stored value.

use std::collections::HashMap;

use serde_json::{Map, Value};

use super::traverse::{Layout, Resolved, Rewrite, resolve};
use crate::describe::{Exposure, Field, Type};

/// Removes the fields that no client may read.
pub(crate) fn hide_write_only(fields: &[Field], object: &mut Map<String, Value>) {
    Without(&[Exposure::WriteOnly]).visit_object(Layout::Struct(fields), object);
}

struct Without(&'static [Exposure]);

impl Rewrite for Without {
    fn object(&mut self, layout: Layout, object: &mut Map<String, Value>) {
        for field in layout.fields().filter(|field| self.0.contains(&field.exposure)) {
            object.retain(|key, _| !field.answers_to(key));
        }
    }
}

/// Carries over from `stored` what the client could not have sent: every read-only field, and
/// each write-only field that it left out. An explicit `null` clears a write-only field.
pub(crate) fn keep_unwritable(fields: &[Field], sent: &mut Map<String, Value>, stored: Option<&Map<String, Value>>) {
    keep_in_object(Layout::Struct(fields), sent, stored);
}

fn keep_in_object(layout: Layout, sent: &mut Map<String, Value>, stored: Option<&Map<String, Value>>) {
    for field in layout.fields() {
        let old = stored.and_then(|stored| field.value_in(stored));
        if field.exposure == Exposure::ReadOnly {
            sent.retain(|key, _| !field.answers_to(key));
        }
        match field.names().find(|name| sent.contains_key(*name)).and_then(|name| sent.get_mut(name)) {
            Some(value) => keep_in_value(&field.ty, value, old),
            None if field.exposure != Exposure::ReadWrite => {
                sent.extend(old.map(|old| (field.name.to_owned(), old.clone())));
            }
            None => {}
        }
    }
}

fn keep_in_value(ty: &Type, sent: &mut Value, stored: Option<&Value>) {
    match (resolve(ty, sent), sent) {
        (Resolved::Object(layout), Value::Object(object)) => {
            keep_in_object(layout, object, stored.and_then(Value::as_object));
        }
        (Resolved::Items(ty), Value::Object(items)) => {
            for (key, item) in items {
                keep_in_value(ty, item, stored.and_then(|stored| stored.get(key)));
            }
        }
        (Resolved::Items(ty), Value::Array(items)) => {
            let stored = stored.and_then(Value::as_array).map_or(&[][..], Vec::as_slice);
            let origins = pair_items(ty, items, stored);
            for (item, origin) in items.iter_mut().zip(origins) {
                keep_in_value(ty, item, origin);
            }
        }
        _ => {}
    }
}

/// Finds the stored item that each sent one came from: one that looks the same to the client,
/// wherever it has moved; else, in a list of unchanged length, the one in its place.
fn pair_items<'a>(ty: &Type, sent: &[Value], stored: &'a [Value]) -> Vec<Option<&'a Value>> {
    let item_field = Field::new("", *ty);
    let writable = |item: &Value| {
        let mut item = item.clone();
        Without(&[Exposure::ReadOnly, Exposure::WriteOnly]).visit(&item_field, ty, &mut item);
        item
    };
    let mut by_look: HashMap<Value, Vec<usize>> = HashMap::new();
    for (position, item) in stored.iter().enumerate().rev() {
        by_look.entry(writable(item)).or_default().push(position);
    }
    if by_look.is_empty() {
        return vec![None; sent.len()];
    }
    let mut unclaimed: Vec<_> = stored.iter().map(Some).collect();
    let mut origins: Vec<_> =
        sent.iter().map(|item| unclaimed[by_look.get_mut(&writable(item))?.pop()?].take()).collect();
    if sent.len() == stored.len() {
        for (origin, in_place) in origins.iter_mut().zip(unclaimed) {
            *origin = origin.or(in_place);
        }
    }
    origins
}
