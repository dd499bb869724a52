//! Keeping a hidden field hidden after it is retired or removed.
//!
//! The program does not say who may read such a field, so the database remembers it from each start-up.

mod read_rules;
mod write_only;

use serde::{Deserialize, Serialize};

use self::read_rules::ReadRules;
use self::write_only::{FormerWriteOnly, WriteOnlyPaths};
use super::{JsonService, Result, Served};
use crate::custom_fields::{self, Declaration};
use crate::errors::Errors;
use crate::records::{Context, Envelope, Error, Identity, Who};
use crate::storage::schema;

const FORMAT: u32 = 1;

/// What the database remembers of one model's fields.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
struct Memory {
    format: u32,
    read_rules: ReadRules,
    write_only: WriteOnlyPaths,
}

impl Memory {
    fn load(context: &Context) -> Result<Self> {
        let Some(text) = schema::fact(context.transaction, &fact(context))? else {
            return Ok(Self {
                format: FORMAT,
                read_rules: ReadRules::default(),
                write_only: WriteOnlyPaths::default(),
            });
        };
        serde_json::from_str::<Self>(&text).ok().filter(|memory| memory.format == FORMAT).ok_or_else(|| {
            Error::Setup(format!("the field rules of `{}` were stored by a newer build; use one", context.model.name()))
        })
    }

    /// The same, with what the program declares now.
    fn updated(mut self, context: &Context) -> Self {
        self.read_rules.update(custom_fields::of(context.model));
        self.write_only.update(&context.served.layout.writable);
        self
    }

    fn store(&self, context: &Context) -> Result<()> {
        let text = serde_json::to_string(self).map_err(|error| Error::Internal(error.to_string()))?;
        Ok(schema::set_fact(context.transaction, &fact(context), &text)?)
    }
}

fn fact(context: &Context) -> String {
    format!("field rules {}", context.model.name())
}

/// Records of format 1 come with no rules, so a field that is retired by then may have been write-only.
fn warn_of_unknown_past(context: &Context) -> Result<()> {
    let retired = write_only::retired_and_shown(&context.served.layout.writable);
    if retired.is_empty()
        || schema::fact(context.transaction, &fact(context))?.is_some()
        || context.entries().ids_after("", 1)?.is_empty()
    {
        return Ok(());
    }
    for path in retired {
        tracing::warn!(
            "the retired field `{path}` of `{}` is shown to readers, and it is not known whether it was `write_only`; \
             if it was, declare it as `write_only` again, start once, and then retire it",
            context.model.name()
        );
    }
    Ok(())
}

/// The remembered rules that apply to the model as it is now.
#[derive(Debug)]
pub(crate) struct RetiredFields {
    readers: Vec<(&'static str, Who)>,
    write_only: FormerWriteOnly,
}

impl JsonService {
    /// Stores the rules that the model declares, and applies the stored ones to its retired and removed fields.
    pub(crate) fn remember_field_rules(&self) -> Result<()> {
        let system = Identity::system();
        let (mut memory, is_current) = self.read_with(&system, |context| {
            let stored = Memory::load(context)?;
            stored.read_rules.warn_of_widening(self.name(), custom_fields::of(context.model));
            warn_of_unknown_past(context)?;
            let updated = stored.clone().updated(context);
            let is_current = updated == stored && schema::fact(context.transaction, &fact(context))?.is_some();
            Ok((updated, is_current))
        })?;
        // A command that only reads may have been given other settings than the server has.
        if !is_current && !self.repository.settings().must_exist {
            memory = self.write(&system, |context| {
                let updated = Memory::load(context)?.updated(context);
                updated.store(context).map(|()| updated)
            })?;
        }
        let inheriting = custom_fields::of(self.served.blueprint).iter().filter(|field| field.inherits_readers());
        let readers = inheriting.map(|field| {
            let known = memory.read_rules.get(field.name());
            if known.is_none() {
                tracing::warn!(
                    "the retired custom field `{}` of `{}` is hidden, because it is not known who could read it; \
                     give it a `read` rule",
                    field.name(),
                    self.name()
                );
            }
            (field.name(), known.unwrap_or(Who::Nobody))
        });
        let write_only = memory.write_only.former(&self.served.layout.writable);
        self.served.retired.get_or_init(|| RetiredFields { readers: readers.collect(), write_only });
        Ok(())
    }
}

impl Served {
    /// Who may see a custom field, among those who may read the record.
    pub(crate) fn readers_of<'a>(&'a self, field: &'a Declaration) -> &'a Who {
        if !field.inherits_readers() {
            return field.stated_readers();
        }
        let remembered = self.retired.get().and_then(|it| it.readers.iter().find(|(name, _)| *name == field.name()));
        remembered.map_or(&Who::Nobody, |(_, who)| who)
    }

    /// Takes out the values of fields that were write-only until they were retired or removed.
    pub(crate) fn hide_former_write_only(&self, record: &mut Envelope) {
        if let Some(retired) = self.retired.get() {
            retired.write_only.hide(&mut record.content);
        }
    }

    /// Refuses any value for a retired field that was write-only. Taking the right one would confirm a guess.
    pub(super) fn refuse_former_write_only(&self, sent: &Envelope) -> std::result::Result<(), Errors> {
        self.retired.get().map_or(Ok(()), |retired| retired.write_only.refuse(&sent.content))
    }

    /// Whether a current record may hold such a value, so that its metadata cannot be passed on as text.
    pub(super) fn has_retired_write_only(&self) -> bool {
        self.retired.get().is_some_and(|retired| retired.write_only.has_retired())
    }
}
