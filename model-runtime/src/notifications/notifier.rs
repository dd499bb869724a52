//! The builders, back ends, resolvers and templates of one repository.

use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

use parking_lot::Mutex;

use super::templates::Library;
use super::{Backend, Backends, Builders, NotificationBuilder, Resolver, Resolvers, backends, lookup, requests};
use crate::compose::{Part, Table, registered};
use crate::records::Error;
use crate::service::{Result, Settings};

type ByName<T> = BTreeMap<String, Arc<T>>;

pub(crate) struct Notifier {
    builders: ByName<NotificationBuilder>,
    pub(super) backends: ByName<dyn Backend>,
    pub(super) resolvers: ByName<dyn Resolver>,
    pub(super) templates: Library,
    /// The id and the back end of each message that this process is sending.
    pub(super) in_flight: Mutex<Vec<(i64, String)>>,
    base_url: OnceLock<String>,
}

/// The built-in entries, and in their place or beside them those of linked crates.
fn with_registered<P, T>(part: P, built_in: impl IntoIterator<Item = (&'static str, Arc<T>)>) -> Result<ByName<T>>
where
    P: Part<Value = Table<T>>,
    T: ?Sized + Send + Sync + 'static,
{
    let built_in = built_in.into_iter().map(|(name, value)| (name.to_owned(), value));
    Ok(built_in.chain(registered(part)?.into_entries()).collect())
}

impl Notifier {
    /// Checks the settings and the templates. It makes no connection.
    pub(crate) fn new(settings: &Settings) -> Result<Self> {
        settings.notifications.check()?;
        let resolvers = lookup::RESOLVERS.map(|(name, resolver)| (name, Arc::new(resolver) as Arc<dyn Resolver>));
        Ok(Self {
            builders: with_registered(Builders, requests::builders().map(|(kind, builder)| (kind, Arc::new(builder))))?,
            backends: with_registered(Backends, backends::built_in(settings)?)?,
            resolvers: with_registered(Resolvers, resolvers)?,
            templates: Library::load(settings.templates.as_deref())?,
            in_flight: Mutex::default(),
            base_url: settings.base_url.clone().map_or_else(OnceLock::new, OnceLock::from),
        })
    }

    pub(crate) fn builder(&self, kind: &str) -> Result<&NotificationBuilder> {
        let found = self.builders.get(kind).map(|builder| &**builder);
        found.ok_or_else(|| Error::Setup(format!("no builder is registered for the notification `{kind}`")))
    }

    /// Gives links this address, if the settings name none. A request's `Host` is never trusted for it.
    pub(crate) fn serve_at(&self, url: String) {
        let _ = self.base_url.set(url);
    }

    pub(super) fn base_url(&self) -> &str {
        self.base_url.get().map_or("http://127.0.0.1:5000", String::as_str)
    }
}
