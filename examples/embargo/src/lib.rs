//! A plug-in that keeps a published record, or its files, closed until a day.
//!
//! The library enforces `access.embargo`. This preset adds a limit on its length, and the section `embargo` as a
//! shorter way to set it. A form shows `access.embargo`, so list `Ui(hide = &["embargo"])` beside this preset.
//!
//! ```
//! use embargo::Embargo;
//! use model_runtime::prelude::*;
//!
//! #[model(name = "theses", presets(Records, Drafts, Embargo(max_days = 365)))]
//! pub struct Thesis {
//!     pub title: String,
//! }
//!
//! let record = ThesisRecord::from_json(
//!     r#"{"id": "t1", "metadata": {"title": "Soil"}, "embargo": {"until": "2031-05-01"}}"#,
//! )?;
//! assert_eq!(record.preset::<Embargo>()?.until, Date::new(2031, 5, 1));
//! # Ok::<(), Errors>(())
//! ```

mod experiment;
mod section;

pub use experiment::{Experiment, ExperimentExt};
use model_runtime::Error;
use model_runtime::prelude::*;

/// A time after publication in which a record is closed.
#[preset(modifies(Components, Links), depends_on(Drafts), settings = Settings, apply = apply)]
pub struct Embargo {
    /// The day, in UTC, on which the embargo ends.
    pub until: Option<Date>,
    /// What is closed until then. By default, the files.
    #[field(facet)]
    pub covers: Option<Covers>,
    /// Why there is an embargo.
    #[field(index = text, length(max = 500))]
    pub reason: Option<String>,
}

/// What an embargo closes.
#[model]
#[derive(Copy, Eq)]
#[serde(rename_all = "lowercase")]
pub enum Covers {
    /// The files alone. The embargo neither closes the metadata nor opens it.
    Files,
    /// The metadata and the files.
    Record,
}

/// What a model can set where it lists the preset: `Embargo(max_days = 365)`.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Settings {
    /// The longest embargo, in days from publication: 1096, or three years.
    pub max_days: u16,
}

impl Default for Settings {
    fn default() -> Self {
        Self { max_days: 1096 }
    }
}

fn apply(model: &mut Builder<Embargo>) -> Result<(), BuildError> {
    let max_days = model.settings().max_days;
    if max_days == 0 {
        return Err(BuildError::new("`max_days` must be above 0"));
    }
    model.add_component("embargo", Enforce { max_days });
    // A search for the records that open on the same day.
    model.add_link("embargo", |context, record| {
        let until = record.preset::<Embargo>().ok()?.until?;
        Some(format!("{}/api/{}?q=embargo.until:{until}", context.base_url, record.model()))
    });
    Ok(())
}

struct Enforce {
    max_days: u16,
}

impl Component for Enforce {
    fn before_save(&self, context: &Context, draft: &mut Envelope, stored: Option<&Envelope>) -> Result<(), Error> {
        let today = Date::today();
        // The library lets an import bring an embargo that has ended, which a mistyped year must not pass for.
        if context.identity().is_system() && draft.preset().is_ok_and(|section| is_mistyped(&section, draft, today)) {
            return Err(ends_in_the_past().into());
        }
        Ok(section::synchronize(draft, stored, today)?)
    }

    fn publish_blockers(&self, _: &Context, draft: &Envelope) -> Result<Errors, Error> {
        Ok(blocker(draft, Date::today(), self.max_days).into_iter().collect())
    }

    fn before_publish_record(&self, _: &Context, record: &mut Envelope, _: &[Envelope]) -> Result<(), Error> {
        // A migration can set the section, and runs no `before_save`.
        section::apply_if_new(record, Date::today());
        Ok(())
    }

    fn before_edit_record(&self, _: &Context, draft: &mut Envelope, _: &[Envelope]) -> Result<(), Error> {
        section::forget_if_ended(draft, Date::today());
        Ok(())
    }

    fn before_unpublish_record(&self, _: &Context, draft: &mut Envelope, _: &[Envelope]) -> Result<(), Error> {
        section::forget_if_ended(draft, Date::today());
        Ok(())
    }

    fn before_new_version(&self, _: &Context, draft: &mut Envelope, _: &Envelope) -> Result<(), Error> {
        section::forget_if_ended(draft, Date::today());
        Ok(())
    }
}

fn is_mistyped(section: &Embargo, draft: &Envelope, today: Date) -> bool {
    section.until.is_some_and(|until| until <= today) && !section.has_run_out(draft, today)
}

fn ends_in_the_past() -> FieldError {
    FieldError::new("embargo", "An active embargo must end in the future.").at("embargo.until")
}

fn blocker(draft: &Envelope, today: Date, max_days: u16) -> Option<FieldError> {
    // Fields that do not parse are in the draft's report already.
    let (section, active) = (draft.preset::<Embargo>().ok()?, section::active_embargo(draft));
    let (until, place) = match (section.until, &active) {
        (None, None) if !section.is_empty() => {
            return Some(FieldError::new("required", "An embargo needs the day on which it ends.").at("embargo.until"));
        }
        (Some(_), None) if is_mistyped(&section, draft, today) => return Some(ends_in_the_past()),
        (Some(_), Some(active)) if !section.agrees_with(active) => return Some(section::disagreement()),
        (Some(until), _) => (until, "embargo.until"),
        // InvenioRDM has no such limit, so its clients, which never send `covers`, are not held to it.
        (None, active) => (active.as_ref().filter(|it| it.covers.is_some())?.until?, "access.embargo.until"),
    };
    (until.days_since(today) > max_days.into()).then(|| {
        let message = format!("An embargo can last {max_days} days at most.");
        FieldError::new("embargo_too_long", message).with_param("max_days", max_days).at(place)
    })
}

#[cfg(test)]
mod tests;
