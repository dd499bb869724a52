//! The part that communities and reviews take in the life cycle of records.

use serde_json::Value;

use super::{Filter, Party, Status, title_of, wire};
use crate::errors::{Errors, FieldError};
use crate::records::ids::is_well_formed;
use crate::records::timestamp::Timestamp;
use crate::records::{Action, CommunityRole, Component, Context, Envelope, Error, ReviewRules};
use crate::schema::Stage;
use crate::service::Result;

/// On a community: its slug is its id, and whoever makes it is its first owner.
pub(crate) struct Founding;

impl Component for Founding {
    fn before_save(&self, context: &Context, community: &mut Envelope, stored: Option<&Envelope>) -> Result<()> {
        let slug = community.section("slug").as_str().unwrap_or(&community.id).to_owned();
        if slug != community.id {
            let refuse = |message| Err(FieldError::new("slug", message).at("slug").into());
            if stored.is_some() {
                return refuse("A community keeps its slug, which is its id.");
            }
            if !is_well_formed(&slug) || slug.len() > 100 || slug.contains(|it: char| it.is_uppercase() || it == '.') {
                return refuse("A slug is 1 to 100 of a-z, 0-9, `-` and `_`, starting with a letter or a digit.");
            }
            if context.entries().is_taken(&slug)? {
                return refuse("A community with this slug exists, or has existed.");
            }
            community.id.clone_from(&slug);
        }
        *community.section_mut("slug") = slug.into();
        if community.section("access")["visibility"].is_null() {
            community.object_mut("access").insert("visibility".to_owned(), "public".into());
        }
        Ok(check_field_names(context, community, stored).into_result()?)
    }

    fn after_save(&self, context: &Context, community: &Envelope) -> Result<()> {
        let members = context.members_of(&community.id);
        members.grant(community.model, &community.id)?;
        if let Some(founder) = community.owner.filter(|_| community.revision == 1) {
            members.add(&Party::User(founder), CommunityRole::Owner.rank(), false, true, Timestamp::now().0)?;
        }
        Ok(())
    }

    fn before_delete(&self, context: &Context, community: &Envelope) -> Result<()> {
        let open = Filter { community: Some(&community.id), is_open: Some(true), ..Filter::default() };
        if context.requests(&open, 0, 0)?.1 > 0 {
            return Err(Error::refused("The community has open requests. Decline or cancel them first."));
        }
        for (model, id) in context.stored_requests().bound_to(&community.id)? {
            if let Ok(context) = context.of_model(&model) {
                context.reindex(&id)?;
            }
        }
        Ok(context.stored_requests().release_all(&community.id)?)
    }

    fn after_erase(&self, context: &Context, community: &Envelope) -> Result<()> {
        context.members_of(&community.id).remove_all()?;
        let invitations = context.stored_requests().erase_invitations_to(&community.id)?;
        context.forget_notifications(|reference| {
            reference["community"] == community.id || invitations.iter().any(|id| reference["request"] == **id)
        })
    }
}

/// The custom fields that a community lists under `key`: `required_fields` or `hidden_fields`.
fn listed<'a>(community: &'a Envelope, key: &str) -> impl Iterator<Item = &'a str> + use<'a> {
    community.section("submissions")[key].as_array().into_iter().flatten().filter_map(Value::as_str)
}

fn has_custom_field(model: &crate::compose::Blueprint, name: &str) -> bool {
    let section = model.sections.iter().find(|section| section.name == "custom_fields");
    section.is_some_and(|section| section.ty.fields().iter().any(|field| field.name == name))
}

fn check_field_names(context: &Context, community: &Envelope, stored: Option<&Envelope>) -> Errors {
    let models: Vec<_> = context.repository.services().map(|service| service.served.blueprint).collect();
    let exists = |name| models.iter().any(|model| model.has::<ReviewRules>() && has_custom_field(model, name));
    let mut errors = Errors::new();
    for key in ["required_fields", "hidden_fields"] {
        for (position, name) in listed(community, key).enumerate().take(crate::limits::ERRORS) {
            // A field that has left the program since does not block other changes.
            let is_old = stored.is_some_and(|stored| listed(stored, key).any(|old| old == name));
            let message = if !is_old && !exists(name) {
                "No model that can be submitted has this custom field."
            } else if key == "hidden_fields" && listed(community, "required_fields").any(|required| required == name) {
                "A field cannot be both required and hidden."
            } else {
                continue;
            };
            errors.push(FieldError::new("custom_field", message).at(format_args!("submissions.{key}.{position}")));
        }
    }
    errors
}

impl Context<'_> {
    /// The community whose rules a draft must keep: the one that it is meant for, or is in.
    /// Its `submissions` section lists the `required_fields` and the `hidden_fields`.
    pub(crate) fn community_of(&self, draft: &Envelope) -> Result<Option<Envelope>> {
        let submission = self.submission_of(draft)?.filter(|submission| submission.status != Status::Declined);
        submission.map_or(Ok(None), |submission| self.any_community(&submission.community))
    }
}

/// On a record that can be reviewed.
pub(crate) struct Reviewed;

impl Component for Reviewed {
    fn publish_blockers(&self, context: &Context, draft: &Envelope) -> Result<Errors> {
        let mut errors = Errors::new();
        let Some(community) = context.community_of(draft)? else { return Ok(errors) };
        let title = title_of(&community);
        let mut block = |code, path: String, what: &str| {
            let error = FieldError::new(code, format!("The community “{title}” {what}."));
            errors.push(error.with_param("community", community.id.as_str()).at(path));
        };
        let is_given = |name: &str| match &draft.section("custom_fields")[name] {
            Value::Null => false,
            Value::Array(items) => !items.is_empty(),
            _ => true,
        };
        for name in listed(&community, "required_fields")
            .filter(|name| has_custom_field(context.model, name) && !is_given(name))
        {
            block("required", format!("custom_fields.{name}"), "requires this field");
        }
        for name in listed(&community, "hidden_fields").filter(|name| is_given(name)) {
            block("hidden", format!("custom_fields.{name}"), "does not take this field");
        }
        if !community.is_public() && draft.is_public() {
            block("restricted", "access.record".to_owned(), "is restricted, and takes only restricted records");
        }
        Ok(errors)
    }

    fn check_can_publish(&self, context: &Context, draft: &Envelope) -> Result<()> {
        let is_required = context.model.get(ReviewRules).is_some_and(|rules| rules.required);
        let refusal = match context.submission_of(draft)?.map(|submission| submission.status) {
            Some(Status::Accepted) => return Ok(()),
            Some(Status::Submitted) => "The draft is under review. A curator publishes it by accepting it.",
            Some(Status::Created) => "The draft is meant for a community. Submit it for review, or remove its review.",
            _ if is_required && !context.identity.is_system() && !context.was_published(draft)? => {
                "A new record needs a review. Submit the draft to a community."
            }
            _ => return Ok(()),
        };
        Err(Error::refused(refusal))
    }

    fn before_publish(&self, context: &Context, drafts: &[Envelope]) -> Result<()> {
        drafts.iter().filter(|draft| draft.model == context.model.name()).try_for_each(|it| end_review(context, it))
    }

    fn before_delete(&self, context: &Context, record: &Envelope) -> Result<()> {
        end_review(context, record)
    }

    fn after_erase(&self, context: &Context, record: &Envelope) -> Result<()> {
        let requests = context.stored_requests().erase_about(record.model, &record.id)?;
        context.forget_notifications(|reference| requests.iter().any(|id| reference["request"] == **id))
    }

    fn after_read(&self, context: &Context, records: &mut [Envelope]) -> Result<()> {
        for record in records {
            record.seen.submission = match context.submission_of(record)? {
                Some(accepted) if accepted.status == Status::Accepted => Some(wire::in_community(&accepted)),
                Some(review) if record.stage == Stage::Draft && context.may(Action::ReadDraft, record) => {
                    Some(wire::under_review(&review))
                }
                _ => None,
            };
        }
        Ok(())
    }
}

/// Frees a record from a review that it has not passed. An open one refuses.
fn end_review(context: &Context, record: &Envelope) -> Result<()> {
    let review = context.submission_of(record)?.filter(|review| review.status != Status::Accepted);
    review.map_or(Ok(()), |review| context.release(&review))
}
