//! The `Link` header by which a machine finds its way from a landing page.

use percent_encoding::{AsciiSet, CONTROLS, utf8_percent_encode};
use serde_json::Value;

use super::Visit;

/// Proxies refuse an answer whose headers are over 4 KiB.
const HEADER_BYTES: usize = 3000;
const UNSAFE: &AsciiSet = &CONTROLS.add(b' ').add(b'<').add(b'>').add(b'"');

fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

/// From the context of the page. If not all links fit, the last files and authors are left out.
pub(super) fn header(visit: &Visit, page: &Value) -> String {
    let own = |path: &Value| Some(visit.call.url(path.as_str()?));
    let other = |href: &Value| href.as_str().and_then(super::shown::web_address).map(str::to_owned);
    let rights = &page["rights"]["value"];
    let rights = rights.get("items").map_or(std::slice::from_ref(rights), list);
    let mut links = vec![
        (other(&page["doi"]["href"]).or_else(|| other(&page["url"])), "cite-as", None),
        (Some("https://schema.org/AboutPage".to_owned()), "type", None),
        (Some("https://schema.org/CreativeWork".to_owned()), "type", None),
        (rights.iter().find_map(|right| other(&right["href"])), "license", None),
    ];
    links.extend(list(&page["exports"]).iter().map(|it| (own(&it["path"]), "describedby", it["media_type"].as_str())));
    links.extend(list(&page["files"]).iter().map(|it| (own(&it["content"]), "item", it["media_type"].as_str())));
    links.extend(list(&page["record"]["people"]).iter().map(|person| (other(&person["orcid"]), "author", None)));

    let is_token = |text: &&str| text.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"/+-._".contains(&byte));
    let mut header = String::new();
    for (target, relation, media_type) in links {
        let Some(target) = target else { continue };
        let media_type = media_type.filter(is_token).map_or_else(String::new, |it| format!("; type=\"{it}\""));
        let separator = if header.is_empty() { "" } else { ", " };
        let link = format!("{separator}<{}>; rel=\"{relation}\"{media_type}", utf8_percent_encode(&target, UNSAFE));
        if header.len() + link.len() <= HEADER_BYTES {
            header.push_str(&link);
        }
    }
    header
}
