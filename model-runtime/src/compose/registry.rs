//! What linked crates have registered, always in a stable order.

use std::any::Any;
use std::sync::Arc;

use super::error::Source;
use super::{Blueprint, BuildError, Kind, ModelSpec, Part, PartInfo, Table, Takes, compose};

#[derive(Debug)]
#[doc(hidden)]
pub struct RegisteredModel(pub &'static ModelSpec);

inventory::collect!(RegisteredModel);

#[derive(Debug)]
#[doc(hidden)]
pub struct EntryPoint {
    pub group: PartInfo,
    pub name: &'static str,
    pub module: &'static str,
    pub make: fn() -> Box<dyn Any>,
}

inventory::collect!(EntryPoint);

/// Stands for the registering crate in the error for a value of the wrong type.
#[derive(Debug)]
pub struct Registration;

#[doc(hidden)]
pub fn entry_value<P, T, V>(value: V) -> Box<dyn Any>
where
    P: Part<Value = Table<T>> + Takes<V, Registration>,
    T: ?Sized + Send + Sync + 'static,
{
    Box::<Arc<<P::Value as Kind>::Item>>::new(P::take(value))
}

pub(crate) fn crate_of(module: &str) -> &str {
    module.split("::").next().unwrap_or(module)
}

/// Every model of the program, composed, by name.
pub(crate) fn models() -> Result<Vec<&'static Blueprint>, BuildError> {
    compose_all(inventory::iter::<RegisteredModel>().map(|model| model.0).collect())
}

fn compose_all(mut specs: Vec<&'static ModelSpec>) -> Result<Vec<&'static Blueprint>, BuildError> {
    specs.sort_by_key(|spec| (spec.name, spec.module));
    if let Some([first, second]) = specs.array_windows().find(|[first, second]| first.name == second.name) {
        let path =
            |spec: &ModelSpec| format!("{}::{}", spec.module, spec.metadata.ty.definition().map_or("", |it| it.name));
        return Err(BuildError::new(format!(
            "`{}` and `{}` are both models named `{}`",
            path(first),
            path(second),
            first.name
        )));
    }
    specs.into_iter().map(compose).collect()
}

pub(crate) fn entry_points() -> Vec<&'static EntryPoint> {
    let mut entries: Vec<_> = inventory::iter::<EntryPoint>().collect();
    entries.sort_by_key(|entry| (entry.group.name, entry.name, entry.module));
    entries
}

/// Every entry that a linked crate has given a table with [`register!`](crate::register).
///
/// One name registered twice is an error that names both modules.
pub fn registered<P, T>(_part: P) -> Result<Table<T>, BuildError>
where
    P: Part<Value = Table<T>>,
    T: ?Sized + Send + Sync + 'static,
{
    let mut table = Table::default();
    let entries: Vec<_> = entry_points().into_iter().filter(|entry| entry.group.id == P::INFO.id).collect();
    if let Some([first, second]) = entries.array_windows().find(|[first, second]| first.name == second.name) {
        let (one, other, name, group) = (first.module, second.module, first.name, P::INFO.name);
        return Err(BuildError::new(format!("`{one}` and `{other}` both register `{name}` in `{group}`")));
    }
    for entry in entries {
        if let Ok(value) = (entry.make)().downcast::<Arc<T>>() {
            table.add(entry.name.to_owned(), *value, Source::Crate(crate_of(entry.module)))?;
        }
    }
    Ok(table)
}

/// Registers a value in a `Table` part, from any crate: an entry point, by group and name.
///
/// ```
/// use model_runtime::{compose::registered, part, register};
///
/// part!(pub Units: Table<f64>);
///
/// register!(Units, "mile", 1609.344);
/// register!(Units, "foot", 0.3048);
///
/// let units = registered(Units)?;
/// assert_eq!(units.iter().collect::<Vec<_>>(), [("foot", &0.3048), ("mile", &1609.344)]);
/// # Ok::<(), model_runtime::BuildError>(())
/// ```
#[macro_export]
macro_rules! register {
    ($group:ty, $name:expr, $value:expr $(,)?) => {
        $crate::__private::inventory::submit! {
            $crate::__private::EntryPoint {
                group: <$group as $crate::compose::Part>::INFO,
                name: $name,
                module: ::core::module_path!(),
                make: || $crate::__private::entry_value::<$group, _, _>($value),
            }
        }
    };
}

/// Links plug-in crates.
///
/// Rust leaves out a dependency that no code names, and with it the models, custom fields and
/// entry points that it registers. The `models` command shows what is linked.
///
/// ```
/// # extern crate serde as my_plugin;
/// model_runtime::plugin!(my_plugin);
/// ```
#[macro_export]
macro_rules! plugin {
    ($($name:ident),+ $(,)?) => {
        $(use ::$name as _;)+
    };
}

#[cfg(test)]
mod tests {
    use super::{ModelSpec, compose_all};
    use crate::{FieldType, Term, describe::section};

    #[test]
    fn two_models_of_one_name_are_both_named() {
        let spec = |(name, module)| {
            let (metadata, composed) = (section("metadata", Term::TYPE), std::sync::OnceLock::new());
            &*Box::leak(Box::new(ModelSpec {
                name,
                version: "1.0.0",
                module,
                metadata,
                presets: &[],
                customize: None,
                composed,
            }))
        };
        let error =
            compose_all([("terms", "theirs"), ("other", "ours"), ("terms", "ours")].map(spec).into()).unwrap_err();
        assert_eq!(error.to_string(), "`ours::Term` and `theirs::Term` are both models named `terms`");
    }
}
