//! The other ways to write an identifier that someone has pasted.

use percent_encoding::percent_decode_str;

/// What stands before an identifier in its URL, or as its label.
const PREFIXES: [&str; 28] = [
    "doi.org/",
    "dx.doi.org/",
    "orcid.org/",
    "ror.org/",
    "hdl.handle.net/",
    "arxiv.org/abs/",
    "arxiv.org/pdf/",
    "isni.org/isni/",
    "d-nb.info/gnd/",
    "n2t.net/",
    "identifiers.org/",
    "nbn-resolving.org/",
    "wikidata.org/wiki/",
    "pubmed.ncbi.nlm.nih.gov/",
    "archive.softwareheritage.org/",
    "urn:isbn:",
    "urn:issn:",
    "doi:",
    "orcid:",
    "ror:",
    "hdl:",
    "handle:",
    "arxiv:",
    "isbn:",
    "issn:",
    "isni:",
    "gnd:",
    "pmid:",
];

fn after<'a>(text: &'a str, prefix: &str) -> Option<&'a str> {
    text.split_at_checked(prefix.len()).filter(|(head, _)| head.eq_ignore_ascii_case(prefix)).map(|(_, rest)| rest)
}

/// A URL from its host on, which is the same for `http` and `https`.
fn address(text: &str) -> Option<&str> {
    let address = after(text, "https://").or_else(|| after(text, "http://"))?;
    Some(after(address, "www.").unwrap_or(address))
}

/// Whether the text is only a label, as in `DOI: 10.1234/5`.
pub(super) fn is_label(text: &str) -> bool {
    let name = text.trim_end_matches(':');
    PREFIXES.iter().filter_map(|prefix| prefix.strip_suffix(':')).any(|label| label.eq_ignore_ascii_case(name))
}

/// The forms besides its own in which a record may hold the identifier.
pub(super) fn other_forms(pasted: &str) -> Vec<String> {
    let pasted = pasted.trim_start_matches(['<', '[', '(']);
    let address = address(pasted);
    let unlabelled = address.unwrap_or(pasted);
    let bare = PREFIXES.iter().find_map(|prefix| after(unlabelled, prefix)).map(|bare| {
        let bare = if address.is_some() { bare.split(['?', '#']).next().unwrap_or(bare) } else { bare };
        percent_decode_str(bare.trim_end_matches('/')).decode_utf8_lossy().into_owned()
    });
    let compact = compact(bare.as_deref().unwrap_or(pasted));
    [address.map(str::to_owned), bare, compact].into_iter().flatten().filter(|form| !form.is_empty()).collect()
}

/// The last step of a URL's path, which in the address of a record is its id.
pub(super) fn last_step(pasted: &str) -> Option<&str> {
    let path = address(pasted)?.split(['?', '#']).next()?;
    Some(path.trim_end_matches('/').rsplit_once('/')?.1)
}

/// An ISBN, ISSN, ISNI or ORCID iD without its hyphens and spaces, if it has any.
pub(super) fn compact(text: &str) -> Option<String> {
    let digits = text.strip_suffix(['x', 'X']).unwrap_or(text);
    if text.len() > 24 || !digits.bytes().all(|byte| byte.is_ascii_digit() || b"- ".contains(&byte)) {
        return None;
    }
    let compact = text.replace(['-', ' '], "");
    // A day has eight digits too, and a negative number starts with a hyphen.
    let is_issn = compact.len() == 8 && text.len() == 9;
    let fits = is_issn || (compact.len() < text.len() && [10, 13, 16].contains(&compact.len()));
    (fits && !text.starts_with('-')).then_some(compact)
}
