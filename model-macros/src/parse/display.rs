//! Labels, help, hints and widgets.

use syn::ext::IdentExt;
use syn::parse::Parse;
use syn::{Attribute, Expr, Lit, Meta};

use super::options::{self, Opt, Value};
use crate::ast::{Display, Localized};
use crate::mistakes::Mistakes;

impl Display {
    /// Starts with the doc comment as the help.
    pub fn from_docs(attrs: &[Attribute]) -> Self {
        let help = doc_text(attrs);
        Self { help: if help.is_empty() { Vec::new() } else { vec![("und".to_owned(), help)] }, ..Self::default() }
    }

    /// Takes the option if it is about display.
    pub fn take(&mut self, option: &Opt, mistakes: &mut Mistakes) -> bool {
        match option.name.to_string().as_str() {
            "label" => self.label = localized(option, mistakes),
            "help" => self.help = localized(option, mistakes),
            "hint" => self.hint = localized(option, mistakes),
            "widget" => self.widget = mistakes.keep(option.text()),
            _ => return false,
        }
        true
    }
}

/// `label = "Title"`, or `label(en = "Title", pt_BR = "Título")`.
pub fn localized(option: &Opt, mistakes: &mut Mistakes) -> Localized {
    let Value::List(group) = &option.value else {
        return mistakes.keep(option.text()).map(|text| ("und".to_owned(), text.value())).into_iter().collect();
    };
    let mut texts = Localized::new();
    for entry in options::list(group.stream(), mistakes, Opt::parse) {
        let tag = entry.name.unraw().to_string().replace('_', "-");
        let language = tag.split('-').next().unwrap_or_default();
        if !(2..=3).contains(&language.len()) || !language.bytes().all(|letter| letter.is_ascii_lowercase()) {
            mistakes.at(&entry.name, "expected a language tag, such as `en` or `pt_BR`");
        } else if texts.iter().any(|(known, _)| *known == tag) {
            mistakes.at(&entry.name, format!("`{}` is given twice", entry.name));
        } else {
            texts.extend(mistakes.keep(entry.text()).map(|text| (tag, text.value())));
        }
    }
    texts
}

/// The prose of a doc comment, unwrapped, up to any heading or code block.
fn doc_text(attrs: &[Attribute]) -> String {
    let comments = attrs.iter().filter_map(|attr| match &attr.meta {
        Meta::NameValue(meta) if meta.path.is_ident("doc") => literal(&meta.value),
        _ => None,
    });
    let text = comments.collect::<Vec<_>>().join("\n");
    let lines: Vec<_> =
        text.lines().map(str::trim).take_while(|line| !line.starts_with("```") && !line.starts_with("# ")).collect();
    let paragraphs = lines.split(|line| line.is_empty()).filter(|lines| !lines.is_empty());
    paragraphs.map(|lines| lines.join(" ")).collect::<Vec<_>>().join("\n\n")
}

fn literal(expr: &Expr) -> Option<String> {
    match expr {
        Expr::Lit(syn::ExprLit { lit: Lit::Str(text), .. }) => Some(text.value()),
        Expr::Group(group) => literal(&group.expr),
        _ => None,
    }
}
