//! Finding, checking and rendering templates.

mod escape;
mod python;

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use minijinja::value::{Rest, Serde, ValueOrKwargs};
use minijinja::{AutoEscape, Environment, ErrorKind, UndefinedBehavior, Value};

use self::escape::Format;
pub(super) use self::escape::one_line;
use super::Templates;
use super::backends::{EMAIL, WEBHOOK};
use crate::compose::registered;
use crate::records::Error;

/// The folders for notifications, inside the site's folder of templates. The first is InvenioRDM's name.
const FOLDERS: [&str; 2] = ["invenio_notifications", "notifications"];
const SUBJECT_CHARACTERS: usize = 250;

macro_rules! built_in {
    ($($name:literal),* $(,)?) => {
        [$(
            (concat!($name, ".jinja"), include_str!(concat!("files/", $name, ".jinja"))),
            (concat!($name, ".cs.jinja"), include_str!(concat!("files/", $name, ".cs.jinja"))),
        )*]
    };
}

const BUILT_IN: [(&str, &str); 20] = built_in![
    "_layout",
    "comment-request-event.create",
    "community-invitation.accept",
    "community-invitation.cancel",
    "community-invitation.decline",
    "community-invitation.submit",
    "community-submission.accept",
    "community-submission.cancel",
    "community-submission.decline",
    "community-submission.submit",
];

/// A block of a template. Each escapes what it prints for its own format.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Block {
    /// `subject`: one line of plain text.
    Subject,
    /// `html_body`.
    HtmlBody,
    /// `plain_body`.
    PlainBody,
    /// `md_body`: Markdown, for chat.
    MdBody,
}

impl Block {
    fn name_and_format(self) -> (&'static str, Format) {
        match self {
            Self::Subject => ("subject", Format::Plain),
            Self::HtmlBody => ("html_body", Format::Html),
            Self::PlainBody => ("plain_body", Format::Plain),
            Self::MdBody => ("md_body", Format::Markdown),
        }
    }

    /// The blocks that the template of this name must have.
    fn needed_by(name: &str) -> &'static [Self] {
        match name.split_once('/') {
            None => &[Self::Subject, Self::HtmlBody, Self::PlainBody, Self::MdBody],
            Some((EMAIL, _)) => &[Self::Subject, Self::HtmlBody, Self::PlainBody],
            Some((WEBHOOK, _)) => &[Self::MdBody],
            Some(_) => &[],
        }
    }
}

type Sources = BTreeMap<String, String>;

/// All templates, with an engine for each format.
pub(super) struct Library {
    sources: Arc<Sources>,
    engines: [Environment<'static>; 3],
}

impl Library {
    /// Ours, those of linked crates, and those of the site's folder. It refuses one that is broken.
    pub(super) fn load(folder: Option<&Path>) -> Result<Self, Error> {
        let mut given: Sources =
            registered(Templates)?.iter().map(|(name, text)| (name.to_owned(), (*text).to_owned())).collect();
        if let Some(folder) = folder {
            let unreadable =
                |error| Error::Setup(format!("cannot read the templates in {}: {error}", folder.display()));
            std::fs::read_dir(folder).map_err(unreadable)?;
            for inner in FOLDERS.map(|name| folder.join(name)).iter().filter(|inner| inner.exists()) {
                read_folder(inner, "", &mut given).map_err(unreadable)?;
            }
        }
        let has_others = !given.is_empty();
        let ours = BUILT_IN.into_iter().map(|(name, text)| (name.to_owned(), text.to_owned()));
        let sources = Arc::new(ours.chain(given).collect::<Sources>());
        let engines = [Format::Plain, Format::Html, Format::Markdown].map(|format| engine(format, &sources));
        let library = Self { sources, engines };
        // Ours are tried too, because they may now extend someone else's layout.
        for name in library.sources.keys().filter(|_| has_others) {
            library.check(name).map_err(|error| {
                Error::Setup(format!("the notification template `{name}` is broken: {}", explained(&error)))
            })?;
        }
        Ok(library)
    }

    /// Compiles a template, and renders it once with every value present and once with none.
    fn check(&self, name: &str) -> Result<(), minijinja::Error> {
        use ErrorKind::{
            SyntaxError, TemplateNotFound, UnknownBlock, UnknownFilter, UnknownFunction, UnknownMethod, UnknownTest,
        };
        self.engines[0].get_template(name)?;
        let is_partial = name.rsplit('/').next().is_some_and(|file| file.starts_with('_'));
        // Other errors may come from the made-up values.
        let is_certain = |error: &minijinja::Error| {
            causes(error).any(|cause| {
                matches!(
                    cause.kind(),
                    SyntaxError
                        | TemplateNotFound
                        | UnknownBlock
                        | UnknownFilter
                        | UnknownFunction
                        | UnknownMethod
                        | UnknownTest
                )
            })
        };
        for value in [Value::from_object(python::Anything), Value::UNDEFINED].iter().filter(|_| !is_partial) {
            let variables = Value::from_pairs(["notification", "recipient", "config"].map(|key| (key, value.clone())));
            for block in Block::needed_by(name) {
                if let Some(error) = self.try_render(name, *block, variables.clone()).err().filter(is_certain) {
                    return Err(error);
                }
            }
        }
        Ok(())
    }

    /// The name of the most specific template. `locales` are the recipient's and the site's.
    pub(super) fn choose(&self, kind: &str, backend: &str, [own, site]: [&str; 2]) -> Option<String> {
        // The file with no locale is the English one.
        let endings = |locale: &str| {
            let language = locale.split(['-', '_']).next().unwrap_or(locale);
            let named =
                [locale.replace('_', "-"), locale.replace('-', "_"), language.to_owned()].map(|tag| format!(".{tag}"));
            named.into_iter().chain((language == "en").then(String::new))
        };
        let endings: Vec<_> = endings(own).chain(endings(site)).chain([String::new()]).collect();
        let folders = [format!("{backend}/"), String::new()];
        let mut names =
            folders.iter().flat_map(|folder| endings.iter().map(move |ending| format!("{folder}{kind}{ending}.jinja")));
        names.find(|name| self.sources.contains_key(name))
    }

    pub(super) fn render(&self, name: &str, block: Block, variables: &serde_json::Value) -> Result<String, String> {
        let text = self.try_render(name, block, Serde(variables).into());
        let text = text.map_err(|error| format!("the template `{name}` failed: {}", explained(&error)))?;
        Ok(if block == Block::Subject { one_line(&text, SUBJECT_CHARACTERS) } else { text.trim().to_owned() })
    }

    fn try_render(&self, name: &str, block: Block, variables: Value) -> Result<String, minijinja::Error> {
        let (block, format) = block.name_and_format();
        let mut whole = self.engines[format as usize].get_template(name)?.render_captured(variables)?;
        whole.with_state_mut(|state| state.render_block(block))
    }
}

fn engine(format: Format, sources: &Arc<Sources>) -> Environment<'static> {
    let mut engine = Environment::new();
    let (files, literals) = (Arc::clone(sources), Arc::clone(sources));
    engine.set_loader(move |name| {
        let inner = FOLDERS.iter().find_map(|folder| name.strip_prefix(folder)?.strip_prefix('/'));
        Ok(files.get(inner.unwrap_or(name)).cloned())
    });
    engine.set_undefined_behavior(UndefinedBehavior::Chainable);
    // With escaping on, the engine marks what macros and blocks give as done. The formatter escapes the rest.
    engine.set_auto_escape_callback(|_| AutoEscape::Custom("notification".into()));
    engine.set_formatter(move |output, _, value| Ok(output.write_str(&format.print(value))?));
    engine.add_filter("safe", move |value: &Value| format.convert_html(value));
    engine.set_unknown_method_callback(move |state, value, method, arguments| {
        python::call_method(format, state, value, method, arguments)
    });
    engine.add_function("_", move |text: &Value, arguments: Rest<ValueOrKwargs>| {
        let text = text.to_string();
        python::gettext(format, &text, literals.values().any(|source| source.contains(&text)), &arguments.into_values())
    });
    engine
}

/// Reads the `.jinja` files of a folder, and of the folders in it, which are named after back ends.
fn read_folder(folder: &Path, prefix: &str, sources: &mut Sources) -> std::io::Result<()> {
    for entry in std::fs::read_dir(folder)? {
        let entry = entry?;
        let (path, name) = (entry.path(), format!("{prefix}{}", entry.file_name().to_string_lossy()));
        if entry.file_name().as_encoded_bytes().starts_with(b".") {
            continue;
        }
        if path.is_dir() && prefix.is_empty() {
            read_folder(&path, &format!("{name}/"), sources)?;
        } else if path.extension().is_some_and(|extension| extension == "jinja") {
            let text =
                std::fs::read_to_string(&path).map_err(|error| std::io::Error::other(format!("{name}: {error}")))?;
            sources.insert(name, text);
        }
    }
    Ok(())
}

fn causes(error: &minijinja::Error) -> impl Iterator<Item = &minijinja::Error> {
    std::iter::successors(Some(error), |error| std::error::Error::source(*error)?.downcast_ref())
}

fn explained(error: &minijinja::Error) -> String {
    causes(error).last().unwrap_or(error).to_string()
}
