//! Labels, help, hints and inputs.

use model_runtime::Json;

use super::element::Element;
use super::kind::Kind;
use super::rust::Head;

/// Moves these of `label`, `help` and `hint` to `head`.
pub fn texts(element: &mut Element, options: &[&str], head: &mut Head) {
    for &option in options {
        let texts = by_language(element, option);
        match &texts[..] {
            [] => {}
            [(tag, text)] if tag == "und" && option == "help" && is_plain_prose(text) => head.doc = Some(text.clone()),
            [(tag, text)] if tag == "und" => head.options.push(format!("{option} = {text:?}")),
            _ => {
                let texts: Vec<_> = texts.iter().map(|(tag, text)| format!("{tag} = {text:?}")).collect();
                head.options.push(format!("{option}({})", texts.join(", ")));
            }
        }
    }
}

fn by_language(element: &mut Element, option: &str) -> Vec<(String, String)> {
    let given = match element.take(option) {
        None => Vec::new(),
        Some(Json::Object(texts)) => texts.into_iter().collect(),
        Some(text) => vec![("und".to_owned(), text)],
    };
    let mut texts = Vec::<(String, String)>::new();
    for (language, value) in given {
        let tag = language.replace('-', "_");
        let mut lose = |advice| element.lose(&format!("{option}.{language}"), &value, advice);
        match &value {
            _ if value.is_null() || value == "" => {}
            _ if !is_language_tag(&tag) => lose("its key is not a language tag, such as `en` or `pt-BR`"),
            _ if texts.iter().any(|(known, _)| *known == tag) => lose("that language has a text already"),
            Json::String(text) => texts.push((tag, text.clone())),
            _ => lose("it is not text; put it in quotes"),
        }
    }
    texts
}

fn is_language_tag(tag: &str) -> bool {
    let language = tag.split('_').next().unwrap_or_default();
    (2..=3).contains(&language.len())
        && language.bytes().all(|letter| letter.is_ascii_lowercase())
        && tag.bytes().all(|letter| letter.is_ascii_alphanumeric() || letter == b'_')
}

/// Whether a doc comment gives this text back unchanged, and rustdoc finds no markup in it.
fn is_plain_prose(text: &str) -> bool {
    text.starts_with(char::is_alphabetic)
        && text.trim_end() == text
        && text.chars().all(|letter| letter.is_alphanumeric() || " .,;?!()'-".contains(letter))
}

/// The widget for `input`, where that is built in and fits. A repository with pages does not start with any other.
pub fn widget(element: &mut Element) -> Option<String> {
    let input = element.left.get("input")?.as_str()?.to_owned();
    let is_default = Kind::named(&input) == Some(element.kind) || (input == "select" && element.is_enum());
    let fits = match (input.as_str(), element.kind) {
        _ if is_default => true,
        ("textarea", Kind::Text(_)) => !element.is_enum(),
        ("dropdown" | "autocomplete", Kind::Vocabulary) => true,
        _ => false,
    };
    fits.then(|| element.take("input"))?;
    (!is_default).then(|| format!("widget = {input:?}"))
}
