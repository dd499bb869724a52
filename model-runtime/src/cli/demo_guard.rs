//! Keeps `serve --demo` away from real data, to which it would add samples and a login.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use super::demo::{ADDRESS, USER};
use super::options::Options;
use super::outcome::Stop;
use crate::files::{self, FileStore};
use crate::records::Error;
use crate::search::backend;
use crate::service::{Repository, Result, Settings, wait};
use crate::storage::{self, Transaction, blobs, schema, tables, users};

/// What the program makes in the data folder, wherever its database, files and index are.
const OWN_NAMES: [&str; 3] = ["mail", "node", "stores"];

/// Opens a repository that is new, or that has only the user `demo` and what that user owns.
///
/// Every check comes before the tables are made or upgraded.
pub(super) fn open(options: &Options) -> std::result::Result<Repository, Stop> {
    let settings = options.settings()?;
    let folder = format!("the data folder {}", settings.data.display());
    let is_new = storage::sqlite_file(settings.database.as_deref(), &settings.data).is_some_and(|file| !file.exists());

    // A folder that holds the database is judged by the database alone.
    if is_new || settings.database.is_some() {
        let mut own: Vec<_> = options.settings_file().map(Path::to_owned).into_iter().collect();
        own.extend(settings.templates.clone());
        if !is_new {
            own.extend(stored_paths(&settings));
        }
        if let Some(name) = foreign_file(&settings.data, &own) {
            return Err(refusal(&folder, &format!("`{}`", name.display())).into());
        }
    }

    let object = wait(FileStore::any_object(settings.files.as_deref(), &settings.data))?;
    let foreign_object = |id: &str| refusal("the file store", &format!("the object {id}"));
    if is_new && let Some(id) = &object {
        return Err(foreign_object(id).into());
    }

    let database = if settings.database.is_some() { "the database" } else { &folder };
    let repository = Repository::connect_if(settings, |transaction| {
        let has_tables = schema::format(transaction)? > 0;
        if has_tables && let Some(found) = foreign_rows(transaction)? {
            return Err(refusal(database, &found));
        }
        match &object {
            Some(id) if !has_tables || !blobs::is_known(transaction, id)? => Err(foreign_object(id)),
            _ => Ok(()),
        }
    })?;
    repository.adopt_models()?;
    Ok(repository)
}

fn refusal(place: &str, found: &str) -> Error {
    Error::Setup(format!(
        "{place} holds other data than the demo's, such as {found}; leave out --demo, or give the demo a new place"
    ))
}

/// All that an earlier run with these settings may have made.
fn stored_paths(settings: &Settings) -> Vec<PathBuf> {
    let Settings { data, database, files, search, .. } = settings;
    let mut paths = Vec::from(OWN_NAMES.map(|name| data.join(name)));
    paths.extend(files::local_folder(files.as_deref(), data));
    paths.extend(backend::local_folder(search.as_deref(), data));
    if let Some(file) = storage::sqlite_file(database.as_deref(), data) {
        paths.extend(["", "-wal", "-shm"].map(|suffix| format!("{}{suffix}", file.display()).into()));
    }
    paths
}

/// The name of something in `folder` that neither is nor holds one of the `own` paths.
fn foreign_file(folder: &Path, own: &[PathBuf]) -> Option<OsString> {
    let own: Vec<_> = own.iter().filter_map(|path| path.canonicalize().ok()).collect();
    let is_own = |name: &OsString| {
        folder.join(name).canonicalize().is_ok_and(|path| own.iter().any(|own| own.starts_with(&path)))
    };
    let mut names = std::fs::read_dir(folder).ok()?.flatten().map(|entry| entry.file_name());
    // Hidden files and `lost+found` are in many a folder that its owner calls empty.
    names.find(|name| !name.as_encoded_bytes().starts_with(b".") && name != "lost+found" && !is_own(name))
}

fn foreign_rows(transaction: &dyn Transaction) -> Result<Option<String>> {
    let all = users::all(transaction)?;
    let is_demo = |user: &users::User| user.name == USER && user.email.as_deref() == Some(ADDRESS);
    if let Some(other) = all.iter().find(|user| !is_demo(user)) {
        return Ok(Some(format!("the user `{}`", other.name)));
    }
    let demo = all.first().map(|user| user.id);
    if let Some((model, id)) = users::entry_of_another(transaction, demo)? {
        return Ok(Some(format!("the record {model}/{id}")));
    }
    // The demo's first write makes its user, so without that user every row is someone else's.
    let table = if demo.is_none() { tables::first_used(transaction)? } else { None };
    Ok(table.map(|name| format!("rows of the table `{name}`")))
}
