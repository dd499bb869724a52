//! Where a repository keeps its data, and how it is reached.

use std::path::{Path, PathBuf};

use serde::Deserialize;

use super::Result;
use crate::compose::{Blueprint, registry};
use crate::custom_fields::{self, settings::Declared};
use crate::formats::{OaiSettings, input};
use crate::notifications::NotificationSettings;
use crate::records::Error;

/// The settings of a repository. Each field is a key of the TOML settings file.
///
/// ```
/// let mut settings = model_runtime::Settings::in_folder("/srv/repository");
/// settings.base_url = Some("https://data.example.org".into());
/// ```
#[derive(Clone, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Settings {
    /// The data folder, which is made at first use: `data`.
    pub data: PathBuf,
    /// The database, if it is not SQLite in the data folder.
    pub database: Option<String>,
    /// The search index, if it is not in the data folder.
    pub search: Option<String>,
    /// The file store, if it is not the data folder.
    pub files: Option<String>,
    /// The address that people reach the site at, if a proxy stands before it.
    pub base_url: Option<String>,
    /// The folder of the instance's own templates, which come before ours.
    pub templates: Option<PathBuf>,
    /// How much the command line logs.
    pub(crate) log: Option<String>,
    /// What OAI-PMH says of the repository.
    pub oai: OaiSettings,
    /// The mail server, such as `smtps://USER:PASSWORD@HOST`. With none, mail goes to files in the data folder.
    pub smtp: Option<String>,
    /// How notifications are sent.
    pub notifications: NotificationSettings,
    custom_fields: Vec<Declared>,
    /// Whether a repository that is not there is an error, and is not made. Commands that need one set it.
    #[serde(skip)]
    pub(crate) must_exist: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            data: "data".into(),
            database: None,
            search: None,
            files: None,
            base_url: None,
            log: None,
            oai: OaiSettings::default(),
            smtp: None,
            templates: None,
            notifications: NotificationSettings::default(),
            custom_fields: Vec::new(),
            must_exist: false,
        }
    }
}

impl Settings {
    /// The defaults, with this data folder.
    pub fn in_folder(data: impl AsRef<Path>) -> Self {
        Self { data: data.as_ref().to_owned(), ..Self::default() }
    }

    /// Reads a TOML file. A relative folder is taken from where the file is.
    pub fn from_file(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let setup = |error: &dyn std::fmt::Display| Error::Setup(format!("{}: {error}", path.display()));
        let text = std::fs::File::open(path).and_then(input::text::read_to_string).map_err(|error| setup(&error))?;
        let mut settings: Self = toml::from_str(&text).map_err(|error| {
            // The parser's own text quotes the line, which may hold a password.
            let line =
                error.span().map_or(1, |span| text.bytes().take(span.start).filter(|byte| *byte == b'\n').count() + 1);
            setup(&format_args!("line {line}: {}", error.message()))
        })?;
        // In `"C:\temp\new"`, TOML reads a tab and a line break.
        if settings.data.to_str().is_some_and(|data| data.trim().is_empty() || data.contains(char::is_control)) {
            return Err(setup(&"`data` is empty or has a control character; put a path with `\\` in single quotes"));
        }
        settings.data = path.parent().unwrap_or(Path::new("")).join(&settings.data);
        settings.templates = settings.templates.map(|folder| path.with_file_name("").join(folder));
        Ok(settings)
    }

    /// Every registered model, with the custom fields that these settings declare.
    pub(crate) fn models(&self) -> Result<Vec<&'static Blueprint>> {
        let declared = self
            .custom_fields
            .iter()
            .map(|field| field.declaration().map_err(Error::Setup))
            .collect::<Result<Vec<_>>>()?;
        let models = registry::models()?;
        custom_fields::check_models(&models, &declared)?;
        let has_more = |model: &Blueprint| declared.iter().any(|field| field.models.contains(&model.name()));
        models
            .into_iter()
            .map(|model| {
                let model = if has_more(model) { model.with_ambient(declared.clone())? } else { model };
                Ok(crate::formats::check(model).map(|()| model)?)
            })
            .collect()
    }

    pub(super) fn check(&mut self) -> Result<()> {
        self.oai.check().map_err(Error::Setup)?;
        if let Some(url) = &mut self.base_url {
            if !url.is_ascii()
                || !url.starts_with("http")
                || url.contains(['?', '#'])
                || url.parse::<crate::Url>().is_err()
            {
                return Err(Error::Setup(format!(
                    "the base URL `{url}` is not an address such as https://data.example.org"
                )));
            }
            url.truncate(url.trim_end_matches('/').len());
        }
        Ok(())
    }
}

/// URLs can hold passwords, so they are left out.
impl std::fmt::Debug for Settings {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Settings").field("data", &self.data).field("base_url", &self.base_url).finish_non_exhaustive()
    }
}
