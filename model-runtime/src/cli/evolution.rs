//! `custom-fields` and `migrate`.

use clap::{Args, Subcommand};

use super::options::Options;
use super::outcome::{Outcome, Stop, say};
use crate::custom_fields::{self, SECTION};
use crate::evolution::MigrationStep;
use crate::schema::Stage;
use crate::service::Repository;

#[derive(Subcommand)]
pub(super) enum CustomFields {
    /// Apply new custom fields now, as any start-up does, and say which are new
    Init {
        /// Report on this field only. Repeat it for more
        #[arg(short = 'f', long = "field", value_name = "NAME")]
        fields: Vec<String>,
    },
    /// List the custom fields, and where each comes from
    List,
}

impl CustomFields {
    pub(super) fn run(self, options: &Options) -> Outcome {
        let models = options.models()?;
        let all = || models.iter().flat_map(|model| custom_fields::of(model).iter().map(|field| (model.name(), field)));
        let Self::Init { fields } = self else {
            return all().try_for_each(|(model, field)| {
                let flags = [
                    (field.field.is_required(), ", required"),
                    (field.is_internal(), ", internal"),
                    (field.field.retired, ", retired"),
                ];
                let flags: String = flags.into_iter().filter_map(|(set, flag)| set.then_some(flag)).collect();
                let kind = super::describe::type_name(&field.field, &field.field.ty);
                Ok(say!("{model}\t{}\t{kind}{flags}\t{}\t{}", field.name(), field.namespace, field.origin)?)
            });
        };
        if let Some(unknown) = fields.iter().find(|name| all().all(|(_, field)| field.name() != *name)) {
            return Err(Stop::usage(format!("there is no custom field `{unknown}`; `custom-fields list` shows them")));
        }
        let repository = Repository::connect(options.settings()?)?;
        let added = repository.adopt_models()?;
        for (model, field) in
            all().filter(|(_, field)| fields.is_empty() || fields.iter().any(|name| name == field.name()))
        {
            let is_new = added.contains(&(model, format!("{SECTION}.{}", field.name())));
            say!("{model}: {} {}", field.name(), if is_new { "added" } else { "is there already" })?;
        }
        Ok(repository.services().try_for_each(|service| service.finish_indexing())?)
    }
}

#[derive(Args)]
pub(super) struct Migrate {
    /// Show what would change, and change nothing
    #[arg(long)]
    pub(super) dry_run: bool,
}

impl Migrate {
    pub(super) fn run(self, options: &Options) -> Outcome {
        let report = |step: &MigrationStep| {
            let record = step.record;
            let name =
                format!("{}/{}{}", record.model, record.id, if record.stage == Stage::Draft { " (draft)" } else { "" });
            // A migration goes on whether or not anyone reads this.
            for error in &step.errors {
                let _ = say!("{name} cannot be migrated: {error}");
            }
            for (path, old, new) in step.changes.iter().filter(|_| self.dry_run && step.errors.is_empty()) {
                let _ = say!("{name}: {}: {old} -> {new}", path.escape_debug());
            }
        };
        let counts = Repository::migrate(options.settings()?, self.dry_run, report)?;
        // The migration stands even if this cannot read every record.
        if !self.dry_run && counts.failed == 0 && name_records_with_bad_markup(options).is_err() {
            tracing::warn!("the HTML of some records could not be checked");
        }
        let verb = if self.dry_run { "would change" } else { "changed" };
        let printed = say!("{} {verb}, {} need no change, {} failed.", counts.changed, counts.unchanged, counts.failed);
        if counts.failed > 0 { Err(Stop::Reported) } else { Ok(printed?) }
    }
}

fn name_records_with_bad_markup(options: &Options) -> Outcome {
    for service in Repository::open(options.settings()?)?.services() {
        service.read_with(&crate::records::Identity::system(), |context| {
            context.walk(crate::storage::entries::State::Record, |records| {
                for record in records {
                    record.warn_of_markup(&context.served.layout.markup_errors(&record));
                }
                Ok(())
            })
        })?;
    }
    Ok(())
}
