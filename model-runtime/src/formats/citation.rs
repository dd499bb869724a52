//! A record's citation as plain text, for its tombstone.

use super::Exported;
use crate::compose::Blueprint;
use crate::records::Envelope;

/// With more creators than this, the rest become "et al.".
const NAMED_CREATORS: usize = 10;

/// `Creators (year). Title. Publisher. DOI`, from the fields that are marked for Dublin Core.
pub(crate) fn citation(model: &Blueprint, envelope: Envelope) -> String {
    let record = Exported { model, envelope, base_url: None };
    let declared = record.declared("dc");
    let texts = |element| declared.iter().filter(move |(it, _)| *it == element).filter_map(|(_, value)| value.text());

    let mut lead = texts("creator").take(NAMED_CREATORS).collect::<Vec<_>>().join("; ");
    if texts("creator").nth(NAMED_CREATORS).is_some() {
        lead.push_str(" et al.");
    }
    let date = texts("date").next().map_or_else(|| record.created().to_string(), Into::into);
    let year = date.get(..4).unwrap_or(&date);
    let title = texts("title").next().or_else(|| record.section("metadata")["title"].as_str().map(Into::into));
    let title = title.unwrap_or_else(|| record.id().into());

    let mut parts = if lead.is_empty() {
        vec![format!("{title} ({year})")]
    } else {
        vec![format!("{lead} ({year})"), title.into()]
    };
    parts.extend(texts("publisher").next().map(Into::into));
    let sentences = parts.into_iter().map(|part| if part.ends_with(['.', '?', '!']) { part } else { part + "." });
    sentences.chain(record.doi_url()).collect::<Vec<_>>().join(" ")
}
