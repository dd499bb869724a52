//! The list of a draft's files: announce, receive, commit, delete.

use std::time::Duration;

use model_macros::model;
use serde_json::{Map, Value};

use super::{Result, random_hex};
use crate::errors::{Errors, FieldError};
use crate::limits;
use crate::records::timestamp::Timestamp;
use crate::records::{Action, Blob, Context, Envelope, Error, FileEntry, FileSettings, FileStatus};
use crate::schema::Stage;
use crate::storage::blobs;
use crate::storage::entries::State;

/// How long an upload may take before its bytes count as left behind.
const UPLOAD_TIME: Duration = Duration::from_hours(7 * 24);

/// A file that a client is about to upload.
#[model]
#[derive(Default)]
pub(crate) struct NewFile {
    /// The file's name. It may have folders, divided by `/`.
    #[field(length(min = 1, max = limits::FILE_KEY_CHARACTERS), validate = is_a_relative_path)]
    pub(crate) key: String,
    /// The number of bytes, which the upload must then have.
    pub(crate) size: Option<u64>,
    /// The checksum, which the upload must then have.
    #[field(pattern("^md5:[0-9a-fA-F]{32}$", message = "A checksum is `md5:` and 32 hexadecimal digits."))]
    pub(crate) checksum: Option<String>,
    /// Anything that the client wants to keep with the file.
    pub(crate) metadata: Option<Map<String, Value>>,
    #[field(validate = is_local)]
    pub(crate) transfer: Option<Map<String, Value>>,
}

/// A key never names a stored object, but it does name the file that a download or an archive makes.
fn is_a_relative_path(key: &str) -> std::result::Result<(), FieldError> {
    let has_drive = matches!(key.as_bytes(), [letter, b':', b'/', ..] if letter.is_ascii_alphabetic());
    if has_drive
        || key.contains(|it: char| it.is_control() || it == '\\')
        || key.split('/').any(|step| ["", ".", ".."].contains(&step))
    {
        let message = "A key is a relative path, with no `..`, no empty step, no backslash and no control character.";
        return Err(FieldError::new("format", message));
    }
    Ok(())
}

fn is_local(transfer: &Map<String, Value>) -> std::result::Result<(), &'static str> {
    if transfer.get("type").is_none_or(|kind| kind == "L") {
        Ok(())
    } else {
        Err("Only the transfer type `L` is served.")
    }
}

/// The right to send the bytes of one file.
#[derive(Debug, Clone)]
pub(crate) struct Ticket {
    pub(crate) draft: String,
    pub(crate) file: FileEntry,
    pub(crate) blob: String,
    pub(crate) most_bytes: u64,
}

impl Envelope {
    pub(crate) fn file(&self, key: &str) -> Result<&FileEntry> {
        self.files.iter().find(|file| file.key == key).ok_or_else(|| no_file(key))
    }
}

fn no_file(key: &str) -> Error {
    Error::NotFound(format!("The file `{}`", key.escape_debug()))
}

impl Context<'_> {
    fn file_settings(&self) -> Result<&'static FileSettings> {
        self.served.files.ok_or_else(|| Error::refused(format!("The model `{}` has no files.", self.model.name())))
    }

    /// A draft or a record whose files the caller may read.
    pub(crate) fn with_files(&self, stage: Stage, id: &str) -> Result<Envelope> {
        match stage {
            Stage::Draft => self.draft_for(Action::ReadDraft, id),
            Stage::Record => self.record_for(Action::ReadFiles, id),
        }
    }

    fn with_open_files(&self, id: &str) -> Result<Envelope> {
        self.file_settings()?;
        let draft = self.draft_for(Action::UpdateDraft, id)?;
        if self.entries().get(State::Record, id)?.is_some() {
            return Err(Error::refused("The files of a published record do not change. Make a new version."));
        }
        Ok(draft)
    }

    fn change_files(&self, stored: &Envelope, change: impl FnOnce(&mut Envelope) -> Result<()>) -> Result<Envelope> {
        let mut draft = self.successor(stored)?;
        change(&mut draft)?;
        self.put(&draft, Some(stored)).map(|()| draft)
    }

    fn change_file(
        &self,
        stored: &Envelope,
        key: &str,
        change: impl FnOnce(&mut FileEntry) -> Result<()>,
    ) -> Result<Envelope> {
        self.change_files(stored, |draft| {
            let file = draft.files.iter_mut().find(|file| file.key == key).ok_or_else(|| no_file(key))?;
            file.updated = draft.updated;
            change(file)
        })
    }

    pub(crate) fn announce_files(&self, id: &str, new: Vec<NewFile>) -> Result<Envelope> {
        let (stored, limits) = (self.with_open_files(id)?, self.file_settings()?);
        if stored.wants_files() == Some(false) {
            return Err(FieldError::new("no_files", "This draft has its files turned off.").at("files.enabled").into());
        }
        if new.is_empty() || stored.files.len() + new.len() > limits.max_files {
            return Err(Error::refused(format!("Name at least one file. A record has {} at most.", limits.max_files)));
        }
        self.change_files(&stored, |draft| {
            let mut errors = Errors::new();
            for (position, file) in new.into_iter().enumerate() {
                if draft.file(&file.key).is_ok() {
                    errors
                        .push(FieldError::new("unique", "The draft has a file with this key.").at("key").at(position));
                }
                if file.size.is_some_and(|size| size > limits.max_bytes) {
                    errors.push(too_large(limits.max_bytes).at("size").at(position));
                }
                draft.files.push(FileEntry {
                    id: random_hex::<16>()?,
                    status: FileStatus::Pending,
                    created: draft.updated,
                    updated: draft.updated,
                    blob: None,
                    size: file.size,
                    checksum: file.checksum.map(|checksum| checksum.to_ascii_lowercase()),
                    media_type: mime_guess::from_path(&file.key).first_or_octet_stream().to_string(),
                    metadata: file.metadata.unwrap_or_default(),
                    key: file.key,
                });
            }
            Ok(errors.into_result()?)
        })
    }

    pub(crate) fn start_upload(&self, id: &str, key: &str) -> Result<Ticket> {
        let file = pending(self.with_open_files(id)?.file(key)?)?.clone();
        let blob = random_hex::<16>()?;
        blobs::announce(self.transaction, &blob, Timestamp::now().plus(UPLOAD_TIME).0)?;
        Ok(Ticket {
            draft: id.to_owned(),
            most_bytes: file.size.unwrap_or(self.file_settings()?.max_bytes),
            file,
            blob,
        })
    }

    pub(crate) fn finish_upload(&self, ticket: &Ticket, blob: Blob) -> Result<Envelope> {
        self.change_file(&self.with_open_files(&ticket.draft)?, &ticket.file.key, |file| {
            if pending(file)?.id != ticket.file.id {
                return Err(Error::refused("The file was replaced while its bytes were on their way."));
            }
            if let Some(size) = file.size.filter(|size| *size != blob.size) {
                return Err(FieldError::new("size", format!("{} bytes came, of {size} announced.", blob.size))
                    .at("size")
                    .into());
            }
            if let Some(checksum) =
                [&file.checksum, &ticket.file.checksum].into_iter().flatten().find(|it| **it != blob.checksum)
            {
                let message = format!("The bytes have the checksum {}, not {checksum}.", blob.checksum);
                return Err(FieldError::new("checksum", message).at("checksum").into());
            }
            file.blob = Some(blob);
            Ok(())
        })
    }

    pub(crate) fn commit_file(&self, id: &str, key: &str) -> Result<Envelope> {
        let stored = self.with_open_files(id)?;
        if stored.file(key)?.status == FileStatus::Completed {
            return Ok(stored);
        }
        self.change_file(&stored, key, |file| {
            file.blob
                .as_ref()
                .ok_or_else(|| Error::refused(format!("The bytes of `{key}` have not been uploaded.")))?;
            file.status = FileStatus::Completed;
            Ok(())
        })
    }

    pub(crate) fn describe_file(&self, id: &str, key: &str, metadata: Map<String, Value>) -> Result<Envelope> {
        self.change_file(&self.draft_for(Action::UpdateDraft, id)?, key, |file| {
            file.metadata = metadata;
            Ok(())
        })
    }

    /// Deletes one file, or all.
    pub(crate) fn delete_files(&self, id: &str, key: Option<&str>) -> Result<Envelope> {
        let stored = self.with_open_files(id)?;
        key.map(|key| stored.file(key)).transpose()?;
        self.remove_files(&stored, |file| key.is_none_or(|key| key == file.key))
    }

    /// Takes files out of a draft, and out of its preview and its order.
    pub(super) fn remove_files(&self, stored: &Envelope, goes: impl Fn(&FileEntry) -> bool) -> Result<Envelope> {
        let stays = |key: &str| stored.file(key).is_ok_and(|file| !goes(file));
        self.change_files(stored, |draft| {
            draft.files.retain(|file| !goes(file));
            let options = draft.object_mut("files");
            options.retain(|name, value| name != "default_preview" || value.as_str().is_some_and(stays));
            if let Some(Value::Array(order)) = options.get_mut("order") {
                order.retain(|listed| listed.as_str().is_some_and(stays));
            }
            Ok(())
        })
    }

    /// Gives a new version the files of the latest one. The bytes are shared, not copied.
    pub(crate) fn import_files(&self, id: &str) -> Result<Envelope> {
        let stored = self.with_open_files(id)?;
        if !stored.files.is_empty() || stored.wants_files() == Some(false) {
            return Err(Error::refused("To take over files, a draft must have files turned on, and none yet."));
        }
        let latest = self
            .latest_of(&stored.parent)?
            .ok_or_else(|| Error::refused("There is no published version to take files from."))?;
        let latest = self.record_for(Action::ReadFiles, &latest)?;
        self.change_files(&stored, |draft| {
            for name in ["default_preview", "order"] {
                draft
                    .object_mut("files")
                    .extend(latest.section("files").get(name).map(|value| (name.to_owned(), value.clone())));
            }
            draft.files = latest.files;
            Ok(())
        })
    }
}

fn pending(file: &FileEntry) -> Result<&FileEntry> {
    match file.status {
        FileStatus::Pending => Ok(file),
        FileStatus::Completed => {
            Err(Error::refused(format!("`{}` is committed. Delete it to upload it again.", file.key)))
        }
    }
}

pub(super) fn too_large(most: u64) -> FieldError {
    FieldError::new("too_large", format!("The file is larger than {most} bytes.")).with_param("max", most)
}
