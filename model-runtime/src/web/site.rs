//! All that the pages need and that is settled at start-up.

use std::sync::Arc;

use minijinja::value::Serde;
use minijinja::{AutoEscape, Environment, Value as Template};
use serde_json::Value;

use super::assets::Assets;
use super::catalog::Catalog;
use super::outline::Outline;
use crate::records::{Error, ReviewRules};
use crate::schema::entries;
use crate::service::Repository;

pub(super) struct Site {
    /// The home model first.
    pub(super) models: Vec<Outline>,
    /// English first.
    pub(super) languages: Vec<Language>,
    pub(super) assets: Assets,
    /// The path of the base URL, which starts every link. It is empty unless a proxy adds one.
    pub(super) root: String,
}

/// A catalog, and the templates that speak it.
pub(super) struct Language {
    pub(super) catalog: Arc<Catalog>,
    templates: Environment<'static>,
}

impl Site {
    pub(super) fn of(repository: &Repository) -> Result<Option<Self>, Error> {
        let models = repository.services().filter_map(|service| Outline::of(service).transpose());
        let mut models = models.collect::<Result<Vec<_>, _>>()?;
        if models.is_empty() {
            return Ok(None);
        }
        models.sort_by_key(|model| !model.is_home);
        let settings = repository.settings();
        let assets = Assets::gather(settings.templates.as_deref())?;
        for model in &models {
            model.check_widgets(|widget| assets.get(&format!("widgets/{widget}.html")).is_some())?;
        }
        let path = settings.base_url.as_deref().and_then(|url| url.splitn(4, '/').nth(3));
        let root = path.map_or_else(String::new, |path| format!("/{path}"));
        let templates = templates(&assets, &root)?;
        let languages = Catalog::all(&assets)?.into_iter().map(|it| Language::new(it, templates.clone())).collect();
        Ok(Some(Self { models, languages, assets, root }))
    }

    pub(super) fn model(&self, name: &str) -> Option<&Outline> {
        self.models.iter().find(|model| model.name() == name)
    }

    /// The models whose records can be in a community.
    pub(super) fn reviewed(&self) -> impl Iterator<Item = &Outline> {
        self.models.iter().filter(|model| model.has::<ReviewRules>())
    }

    /// The language with this tag, or else one that differs only by region.
    pub(super) fn language(&self, tag: &str) -> Option<&Language> {
        let base = |tag: &str| tag.split('-').next().map(str::to_ascii_lowercase);
        let exact = self.languages.iter().find(|it| it.catalog.tag.eq_ignore_ascii_case(tag));
        exact.or_else(|| self.languages.iter().find(|it| base(&it.catalog.tag) == base(tag)))
    }
}

fn templates(assets: &Assets, root: &str) -> Result<Environment<'static>, Error> {
    let mut templates = Environment::new();
    templates.set_auto_escape_callback(|_| AutoEscape::Html);
    templates.set_formatter(|output, state, value| {
        minijinja::escape_formatter(output, state, if value.is_none() { &Template::UNDEFINED } else { value })
    });
    templates.add_global("root", root);
    templates.add_filter("json", |value: Serde<Value>| value.0.to_string());
    templates.add_filter("encoded", |text: &str| crate::http::encode(text));
    let mut previous = "";
    for (path, source) in assets.texts(".html")? {
        // An override can extend the template that it replaces, as `default/PATH`.
        let original = (std::mem::replace(&mut previous, path) != path).then(|| format!("default/{path}"));
        for name in [path.to_owned()].into_iter().chain(original) {
            let added = templates.add_template_owned(name, source.to_owned());
            added.map_err(|error| Error::Setup(format!("a template is broken: {error}")))?;
        }
    }
    Ok(templates)
}

impl Language {
    fn new(catalog: Catalog, mut templates: Environment<'static>) -> Self {
        let catalog = Arc::new(catalog);
        let (words, marks) = (Arc::clone(&catalog), Arc::clone(&catalog));
        templates.add_global("lang", catalog.tag.as_str());
        templates.add_function("t", move |key: &str, params: Option<Serde<Value>>| {
            words.message(key, &params.map(|params| entries(params.0)).unwrap_or_default())
        });
        templates.add_filter("size", move |bytes: u64| size(bytes, marks.find("decimal_mark").unwrap_or(".")));
        Self { catalog, templates }
    }

    pub(super) fn has(&self, template: &str) -> bool {
        self.templates.get_template(template).is_ok()
    }

    pub(super) fn render(&self, template: &str, context: &Value) -> Result<String, Error> {
        let rendered = self.templates.get_template(template).and_then(|template| template.render(Serde(context)));
        rendered.map_err(|error| Error::Internal(format!("cannot render `{template}`: {error}")))
    }
}

fn size(bytes: u64, decimal_mark: &str) -> String {
    let units = [("TB", 1_000_000_000_000), ("GB", 1_000_000_000), ("MB", 1_000_000), ("kB", 1000)];
    let Some((name, unit)) = units.into_iter().find(|(_, unit)| bytes >= *unit) else { return format!("{bytes} B") };
    let tenths = bytes.saturating_add(unit / 20) / (unit / 10);
    match tenths % 10 {
        0 => format!("{} {name}", tenths / 10),
        rest => format!("{}{decimal_mark}{rest} {name}", tenths / 10),
    }
}
