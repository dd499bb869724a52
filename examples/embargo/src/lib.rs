//! A plug-in that keeps a published record, or its files, closed until a day.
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

pub use experiment::{Experiment, ExperimentExt};
use model_runtime::Error;
use model_runtime::prelude::*;
use model_runtime::records::{AccessEmbargo, Visibility};

/// A time after publication in which a record is closed.
#[preset(modifies(Components, Links), depends_on(Drafts), settings = Settings, apply = apply)]
pub struct Embargo {
    /// The day, in UTC, on which the record and its files become public.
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
    /// The files. Anyone can read the metadata.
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
    fn publish_blockers(&self, _: &Context, draft: &Envelope) -> Result<Errors, Error> {
        // Fields that do not parse are in the draft's report already.
        let blocker = draft.preset::<Embargo>().ok().and_then(|embargo| embargo.blocker(Date::today(), self.max_days));
        Ok(blocker.map(|error| error.at("embargo.until")).into_iter().collect())
    }

    fn before_publish_record(&self, _: &Context, record: &mut Envelope, _: &[Envelope]) -> Result<(), Error> {
        Ok(restrict(record, Date::today())?)
    }
}

impl Embargo {
    fn blocker(&self, today: Date, max_days: u16) -> Option<FieldError> {
        match self.until {
            None if self.covers.is_some() || self.reason.is_some() => {
                Some(FieldError::new("required", "An embargo needs the day on which it ends."))
            }
            Some(until) if until.days_since(today) > max_days.into() => {
                let message = format!("An embargo can last {max_days} days at most.");
                Some(FieldError::new("embargo_too_long", message).with_param("max_days", max_days))
            }
            _ => None,
        }
    }
}

/// Writes the embargo into the record's `access`, which reading, searching and downloading heed.
fn restrict(record: &mut Envelope, today: Date) -> Result<(), Errors> {
    let Embargo { until: Some(until), covers, reason } = record.preset()? else { return Ok(()) };
    let mut access = record.access()?;
    // A day that has passed ends a running embargo, but must not open what was closed for good since.
    if until <= today && !access.embargo.as_ref().is_some_and(|running| running.active) {
        return Ok(());
    }
    access.files = Visibility::Restricted;
    if covers == Some(Covers::Record) {
        access.record = Visibility::Restricted;
    }
    let mut embargo = AccessEmbargo::default();
    (embargo.active, embargo.until, embargo.reason) = (true, Some(until), reason);
    access.embargo = Some(embargo);
    record.set_access(&access);
    Ok(())
}

#[cfg(test)]
mod tests;
