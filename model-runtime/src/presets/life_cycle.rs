//! Records, drafts and files.

use crate::evolution::Migrations;
use crate::formats::{Exports, Imports};
use crate::records::{
    Components, ComputedFields, DraftRules, DraftSettings, FileRules, FileSettings, GeneratedFiles, IdMinter, Links,
    Permissions, Policy, RecidV2,
};
use crate::{Builder, preset};

/// Stored records, with ids, revisions, versions and permissions. Every served model lists it.
///
/// Alone, it gives plain create, update and delete.
#[preset(provides(Components, Migrations, Permissions, IdMinter, Links, ComputedFields, GeneratedFiles, Exports, Imports), apply = records)]
#[derive(Debug, Clone, Copy)]
pub struct Records;

fn records(model: &mut Builder<Records>) {
    model.provide(Permissions, Policy::default());
    model.provide(IdMinter, RecidV2);
    model.generate_files();
    model.add_built_in_formats();
}

/// Records change only through drafts, which are then published.
///
/// `Drafts(free_form)` lets a draft's metadata be any JSON object; see [`DraftSettings`].
#[preset(provides(DraftRules), depends_on(Records), settings = DraftSettings, apply = drafts)]
#[derive(Debug, Clone, Copy)]
pub struct Drafts;

fn drafts(model: &mut Builder<Drafts>) {
    model.provide(DraftRules, model.settings());
}

/// Files, uploaded to a draft and published with it.
///
/// `Files(max_files = 500, max_bytes = 1 << 30)` sets the limits; see [`FileSettings`].
#[preset(provides(FileRules), depends_on(Drafts), settings = FileSettings, apply = files)]
#[derive(Debug, Clone, Copy)]
pub struct Files;

fn files(model: &mut Builder<Files>) {
    model.provide(FileRules, model.settings());
}
