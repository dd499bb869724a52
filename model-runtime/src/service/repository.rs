//! The registered models, joined to their back ends.

use std::sync::{Arc, OnceLock};

use super::retired::RetiredFields;
use super::search::Searching;
use super::verbatim::Way;
use super::workers::Bell;
use super::{JsonService, Result, Settings, data_folder, places};
use crate::compose::{Blueprint, List};
use crate::files::FileStore;
use crate::notifications::Notifier;
use crate::records::input::Layout;
use crate::records::{
    Component, Components, DraftRules, Error, FileRules, FileSettings, IdMinter, Minter, Permissions, Policy,
};
use crate::service::terms::TermCache;
use crate::storage::{self, Database, Mode, Transaction, schema};

/// An open repository: every registered model, on one database. Clones share it.
///
/// The module [`service`](crate::service) shows a record's way through one.
///
/// ```no_run
/// use model_runtime::{Repository, Settings};
///
/// let repository = Repository::open(Settings::in_folder("data"))?;
/// repository.create_user("ada", Some("ada@example.org"), &["curator"])?;
/// println!("{}", repository.create_token("ada")?);
/// # Ok::<(), model_runtime::Error>(())
/// ```
#[derive(Clone)]
pub struct Repository(Arc<Shared>);

struct Shared {
    settings: Settings,
    database: Box<dyn Database>,
    files: FileStore,
    models: Vec<Arc<Served>>,
    bell: Bell,
    notifier: Notifier,
    terms: TermCache,
}

/// The parts of one model that every action needs.
pub(crate) struct Served {
    pub(crate) blueprint: &'static Blueprint,
    pub(crate) layout: Layout,
    pub(crate) policy: &'static Policy,
    pub(crate) components: &'static List<dyn Component>,
    pub(crate) minter: &'static dyn Minter,
    pub(crate) has_drafts: bool,
    pub(crate) files: Option<&'static FileSettings>,
    pub(crate) search: Option<Searching>,
    /// `None` if the metadata cannot be passed on as text.
    pub(super) way_to_terms: Option<Way>,
    /// Set at start-up, from what the database remembers.
    pub(super) retired: OnceLock<RetiredFields>,
}

impl Served {
    /// `None` for a model without `Records`, which is only types and schemas.
    fn of(blueprint: &'static Blueprint, settings: &Settings) -> Result<Option<Self>> {
        let layout = Layout::of(blueprint)?;
        let parts = (blueprint.get(Permissions), blueprint.get(Components), blueprint.get(IdMinter));
        let (Some(policy), Some(components), Some(minter)) = parts else { return Ok(None) };
        let (has_drafts, files) = (blueprint.has::<DraftRules>(), blueprint.get(FileRules).map(|rules| &**rules));
        let search = Searching::of(blueprint, settings)?;
        let (minter, way_to_terms) = (&**minter, Way::through(&blueprint.spec.metadata));
        Ok(Some(Self {
            blueprint,
            layout,
            policy,
            components,
            minter,
            has_drafts,
            files,
            search,
            way_to_terms,
            retired: OnceLock::new(),
        }))
    }
}

impl Repository {
    /// Composes every registered model, and opens the back ends. First use makes the data folder.
    ///
    /// It fails if stored records do not fit a model that has changed; see [`evolution`](crate::evolution).
    pub fn open(settings: Settings) -> Result<Self> {
        let repository = Self::connect(settings)?;
        repository.adopt_models()?;
        Ok(repository)
    }

    /// Opens the back ends, whether or not the stored records fit the models.
    pub(crate) fn connect(settings: Settings) -> Result<Self> {
        Self::connect_if(settings, |_| Ok(()))
    }

    /// Like [`connect`](Self::connect), but `check` may refuse the database before its tables are made or upgraded.
    pub(crate) fn connect_if(
        mut settings: Settings,
        check: impl FnOnce(&dyn Transaction) -> Result<()>,
    ) -> Result<Self> {
        settings.check()?;
        let mut models = Vec::new();
        for blueprint in settings.models()? {
            models.extend(Served::of(blueprint, &settings)?.map(Arc::new));
        }
        crate::records::community::check(models.iter().map(|served| served.blueprint))?;
        let notifier = Notifier::new(&settings)?;
        let has_index = models.iter().any(|served| served.search.is_some());
        data_folder::prepare(&settings, has_index)?;
        let database = storage::open(storage::Places {
            folder: &settings.data,
            database: settings.database.as_deref(),
            files: settings.files.as_deref(),
            search: settings.search.as_deref(),
            has_index,
            must_exist: settings.must_exist,
        })?;
        let as_stored = database.begin(Mode::Read)?;
        places::check(&settings, &*as_stored)?;
        check(&*as_stored)?;
        drop(as_stored);
        let files = FileStore::open(settings.files.as_deref(), &settings.data)?;
        schema::prepare(&*database)?;
        data_folder::restrict(&settings, models.iter().map(|served| served.blueprint.name()));
        let (bell, terms) = (Bell::default(), TermCache::default());
        let repository = Self(Arc::new(Shared { settings, database, files, models, bell, notifier, terms }));
        repository.upgrade_embargoes()?;
        repository.load_built_in_terms().map(|()| repository)
    }

    /// The service of the model with this name, with records as JSON.
    pub fn json_service(&self, model: &str) -> Result<JsonService> {
        Ok(JsonService { repository: self.clone(), served: Arc::clone(self.served(model)?) })
    }

    pub(crate) fn services(&self) -> impl Iterator<Item = JsonService> {
        self.0.models.iter().map(|served| JsonService { repository: self.clone(), served: Arc::clone(served) })
    }

    pub(crate) fn served(&self, model: &str) -> Result<&Arc<Served>> {
        let found = self.0.models.iter().find(|served| served.blueprint.name() == model);
        found.ok_or_else(|| Error::Setup(format!("there is no model `{model}` with the preset `Records`")))
    }

    pub(crate) fn settings(&self) -> &Settings {
        &self.0.settings
    }

    pub(crate) fn has_embedded_database(&self) -> bool {
        self.0.database.is_embedded()
    }

    pub(super) fn database(&self) -> &dyn Database {
        &*self.0.database
    }

    pub(crate) fn file_store(&self) -> &FileStore {
        &self.0.files
    }

    pub(crate) fn term_cache(&self) -> &TermCache {
        &self.0.terms
    }

    pub(crate) fn notifier(&self) -> &Notifier {
        &self.0.notifier
    }

    pub(crate) fn bell(&self) -> &Bell {
        &self.0.bell
    }

    pub(crate) fn read<T>(&self, work: impl FnOnce(&dyn Transaction) -> Result<T>) -> Result<T> {
        work(&*self.0.database.begin(Mode::Read)?)
    }

    /// Commits all that `work` does, or none of it.
    pub(crate) fn write<T>(&self, work: impl FnOnce(&dyn Transaction) -> Result<T>) -> Result<T> {
        let transaction = self.0.database.begin(Mode::Write)?;
        let outcome = work(&*transaction)?;
        transaction.commit()?;
        self.0.bell.ring();
        Ok(outcome)
    }
}

impl std::fmt::Debug for Repository {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("Repository").field(&self.0.settings).finish()
    }
}
