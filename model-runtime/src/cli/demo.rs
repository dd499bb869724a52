//! Sample data for `serve --demo`.

use super::outcome::{Outcome, Stop, say};
use crate::compose::registered;
use crate::formats::input::{Hints, Reader};
use crate::presets::Pages;
use crate::records::Error;
use crate::records::Identity;
use crate::service::Repository;
use crate::service::import::{Intake, Matcher, Options};

pub(super) const USER: &str = "demo";
pub(super) const ADDRESS: &str = "demo@example.org";

crate::part! {
    /// Records for `serve --demo` to publish: JSON Lines, under the name of their model.
    ///
    /// ```
    /// model_runtime::register!(model_runtime::cli::Demo, "notes", r#"{"metadata": {"title": "Soil"}}"#);
    /// ```
    pub Demo: Table<&'static str>;
}

/// Publishes the samples as the user `demo`, unless they are there. Returns a new token of that user.
pub(super) fn load(repository: &Repository) -> Result<String, Stop> {
    let user = match repository.user(USER) {
        Err(Error::NotFound(_)) => repository.create_user(USER, Some(ADDRESS), &[]),
        found => found,
    }?;
    for (model, lines) in registered(Demo)?.iter() {
        let service = repository.json_service(model)?;
        let invalid = |errors| Stop::usage(format!("a demo record of `{model}` is not valid: {errors}"));
        let (intake, mut batch) = (Intake::for_import(&service, false)?, Vec::new());
        for item in Reader::of_fields(Vec::new()).read(lines.as_bytes(), "demo.jsonl", &Hints::default())? {
            batch.push(item?.json.and_then(|json| intake.read(json)).map_err(invalid)?);
        }
        let options = Options { publish: true, owner: user.user_id() };
        let outcomes: Vec<_> = service.write(&Identity::system(), |context| {
            let mut matcher = Matcher::default();
            let import = |mut incoming| {
                if !matcher.pair(context, &mut incoming)? {
                    matcher.pair_changed(&mut incoming);
                }
                context.try_import(incoming, options)
            };
            batch.into_iter().map(import).collect()
        })?;
        outcomes.into_iter().try_for_each(|outcome| outcome.map(drop).map_err(invalid))?;
    }
    Ok(repository.create_token(USER)?)
}

pub(super) fn invite(repository: &Repository, address: &str, token: &str) -> Outcome {
    say!("Token of the user `{USER}`: {token}")?;
    // The model with the most samples has the most to show.
    let samples = registered(Demo)?;
    let richest = samples.iter().max_by_key(|(_, lines)| lines.len()).map(|(model, _)| model);
    if let Some(model) = richest.or_else(|| repository.services().next().map(|service| service.name())) {
        say!("Try: curl -H 'Authorization: Bearer {token}' '{address}/api/{model}?size=1'")?;
    }
    if repository.services().any(|service| service.served.blueprint.has::<Pages>()) {
        say!("Open {address} and sign in as `{USER}` with the password {}", repository.make_password(USER)?)?;
    }
    Ok(())
}
