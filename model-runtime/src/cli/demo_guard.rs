//! Keeps `serve --demo` away from real data, to which it would add samples and a login.

use std::ffi::OsString;
use std::path::Path;

use super::demo::{ADDRESS, USER};
use super::outcome::Stop;
use crate::service::{Repository, Settings};
use crate::storage::{SQLITE_FILE, users};

/// Opens a repository that is new, or that has only the user `demo` and what that user owns.
pub(super) fn open(settings: Settings) -> Result<Repository, Stop> {
    let folder = settings.data.display().to_string();
    let place = match settings.database {
        Some(_) => "the database".to_owned(),
        None => format!("the data folder {folder}"),
    };
    let refusal = |found: String| {
        Stop::usage(format!(
            "{place} holds other data than the demo's, such as {found}; leave out --demo, or give the demo a new place"
        ))
    };
    if settings.database.is_none()
        && !settings.data.join(SQLITE_FILE).exists()
        && let Some(name) = foreign_file(&settings.data)
    {
        return Err(refusal(format!("`{}`", name.display())));
    }
    let repository = Repository::connect(settings)?;
    if let Some(found) = foreign_rows(&repository)? {
        return Err(refusal(found));
    }
    repository.adopt_models()?;
    Ok(repository)
}

/// Hidden files and `lost+found` are in many a folder that its owner calls empty.
fn foreign_file(folder: &Path) -> Option<OsString> {
    let mut names = std::fs::read_dir(folder).ok()?.flatten().map(|entry| entry.file_name());
    names.find(|name| !name.as_encoded_bytes().starts_with(b".") && name != "lost+found")
}

fn foreign_rows(repository: &Repository) -> Result<Option<String>, Stop> {
    let all = repository.users()?;
    let is_demo = |user: &users::User| user.name == USER && user.email.as_deref() == Some(ADDRESS);
    if let Some(other) = all.iter().find(|user| !is_demo(user)) {
        return Ok(Some(format!("the user `{}`", other.name)));
    }
    let demo = all.first().map(|user| user.id);
    let other = repository.read(|transaction| Ok(users::entry_of_another(transaction, demo)?))?;
    Ok(other.map(|(model, id)| format!("the record {model}/{id}")))
}
