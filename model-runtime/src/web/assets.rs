//! Templates, styles, scripts and catalogs: the instance's, then those that crates register, then ours.

use std::collections::BTreeMap;
use std::path::Path;

use axum::http::{StatusCode, header};
use bytes::Bytes;
use sha2::{Digest, Sha256};

use super::Visit;
use crate::compose::registered;
use crate::http::{Answer, render, with_header};
use crate::presets::PageFiles;
use crate::records::Error;

macro_rules! embed {
    ($($folder:literal $extension:literal: $($name:literal)+;)+) => {
        &[$($((
            concat!($folder, "/", $name, $extension),
            include_str!(concat!("assets/", $folder, "/", $name, $extension)),
        )),+),+]
    };
}

const OURS: &[(&str, &str)] = embed! {
    "messages" ".toml": "cs" "en";
    "pages" ".html": "base" "deposit" "error" "landing" "login" "request" "requests" "search" "settings" "uploads";
    "parts" ".html": "community" "field" "files" "item" "lists" "values" "variant";
    "static" ".css": "form" "site" "theme";
    "static" ".js": "autocomplete" "deposit" "editor" "groups" "report" "server" "site" "uploads" "values";
    "static" ".svg": "icon" "icon-atom" "icon-book" "icon-calendar" "icon-flask" "icon-globe" "icon-newspaper"
        "icon-tag" "icon-university" "icon-users";
    "widgets" ".html": "array" "autocomplete" "boolean" "date" "dropdown" "html" "json" "number" "object" "polymorphic"
        "text" "textarea" "vocabulary";
};

/// Widgets that are another one until someone gives them a template of their own.
const ALIASES: [(&str, &[&str]); 7] = [
    ("array", &["i18ndict", "map"]),
    ("autocomplete", &["record-link"]),
    ("dropdown", &["select"]),
    ("json", &["dynamic-object"]),
    ("number", &["double", "float", "int", "long"]),
    ("object", &["geo-point", "i18n"]),
    ("text", &["datetime", "edtf", "fulltext", "fulltext+keyword", "keyword", "time", "url"]),
];
const FOLDERS: [&str; 5] = ["messages", "pages", "parts", "static", "widgets"];

/// Every file by its path, with each version of it: ours first, and the one that wins last.
pub(super) struct Assets(BTreeMap<String, Vec<Bytes>>);

impl Assets {
    pub(super) fn gather(folder: Option<&Path>) -> Result<Self, Error> {
        let mut assets = Self(BTreeMap::new());
        for (path, text) in OURS {
            assets.add(path, *text);
        }
        for (widget, aliases) in ALIASES {
            for alias in aliases {
                assets.add(&format!("widgets/{alias}.html"), format!("{{% include \"widgets/{widget}.html\" %}}"));
            }
        }
        for (path, text) in registered(PageFiles)?.iter() {
            if !path.split_once('/').is_some_and(|(first, _)| FOLDERS.contains(&first)) {
                return Err(Error::Setup(format!("the page file `{path}` is in none of: {}", FOLDERS.join(", "))));
            }
            assets.add(path, *text);
        }
        if let Some(folder) = folder {
            let failed = |error| Error::Setup(format!("cannot read the templates in {}: {error}", folder.display()));
            folder
                .read_dir()
                .and_then(|_| FOLDERS.iter().try_for_each(|name| assets.read(folder, name)))
                .map_err(failed)?;
        }
        Ok(assets)
    }

    fn add(&mut self, path: &str, content: impl Into<Bytes>) {
        self.0.entry(path.to_owned()).or_default().push(content.into());
    }

    fn read(&mut self, root: &Path, folder: &str) -> std::io::Result<()> {
        if !root.join(folder).is_dir() {
            return Ok(());
        }
        for entry in root.join(folder).read_dir()? {
            let entry = entry?;
            let name = entry.file_name().to_string_lossy().into_owned();
            let path = format!("{folder}/{name}");
            match () {
                () if name.starts_with('.') => {}
                () if entry.file_type()?.is_dir() => self.read(root, &path)?,
                () => self.add(&path, std::fs::read(entry.path())?),
            }
        }
        Ok(())
    }

    pub(super) fn get(&self, path: &str) -> Option<&Bytes> {
        self.0.get(path)?.last()
    }

    /// Each version of each file with this extension, as text. Of one file, the winner comes last.
    pub(super) fn texts(&self, extension: &str) -> Result<Vec<(&str, &str)>, Error> {
        let wanted = self.0.iter().filter(|(path, _)| path.ends_with(extension) && !path.starts_with("static/"));
        let versions = wanted.flat_map(|(path, versions)| versions.iter().map(move |bytes| (path.as_str(), bytes)));
        let not_text = |path| Error::Setup(format!("the template file `{path}` is not UTF-8"));
        versions.map(|(path, bytes)| Ok((path, str::from_utf8(bytes).map_err(|_| not_text(path))?))).collect()
    }
}

pub(super) fn serve(visit: &Visit) -> Answer {
    let name = visit.call.parameter("name");
    let content = visit.site.assets.get(&format!("static/{name}")).ok_or_else(super::not_found)?;
    let tag = format!("\"{}\"", hex::encode(&Sha256::digest(content)[..12]));
    let response = if visit.call.header(header::IF_NONE_MATCH).is_some_and(|known| known.contains(&tag)) {
        render::empty(StatusCode::NOT_MODIFIED)
    } else {
        let media_type = mime_guess::from_path(name).first_raw().unwrap_or("application/octet-stream");
        render::bytes(StatusCode::OK, media_type, content.clone())
    };
    Ok(with_header(with_header(response, header::ETAG, tag), header::CACHE_CONTROL, "no-cache"))
}
