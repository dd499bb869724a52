//! The grammar that all our attributes share: `flag`, `name = value` and `name(…)`.

use proc_macro2::{Group, TokenStream};
use quote::{ToTokens, quote};
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream, Parser};
use syn::punctuated::Punctuated;
use syn::{Attribute, Error, Expr, ExprPath, Ident, Lit, LitStr, Meta, Token, token};

use crate::mistakes::Mistakes;

pub struct Opt {
    pub name: Ident,
    pub value: Value,
}

pub enum Value {
    Flag,
    Assigned(Box<Expr>),
    List(Group),
}

impl Parse for Opt {
    fn parse(input: ParseStream) -> syn::Result<Self> {
        let name =
            Ident::parse_any(input).map_err(|error| Error::new(error.span(), "expected the name of an option"))?;
        let value = if input.parse::<Option<Token![=]>>()?.is_some() {
            Value::Assigned(Box::new(ungroup(input.parse()?)))
        } else if input.peek(token::Paren) {
            Value::List(input.parse()?)
        } else {
            Value::Flag
        };
        Ok(Self { name, value })
    }
}

impl ToTokens for Opt {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        self.name.to_tokens(tokens);
        match &self.value {
            Value::Flag => {}
            Value::Assigned(value) => tokens.extend(quote!(= #value)),
            Value::List(group) => group.to_tokens(tokens),
        }
    }
}

/// `macro_rules!` wraps what it substitutes in an invisible group.
fn ungroup(expr: Expr) -> Expr {
    match expr {
        Expr::Group(group) => ungroup(*group.expr),
        other => other,
    }
}

/// Parses a list, and keeps the items before a syntax error.
pub fn list<T>(tokens: TokenStream, mistakes: &mut Mistakes, item: fn(ParseStream) -> syn::Result<T>) -> Vec<T> {
    let mut items = Vec::new();
    let parser = |input: ParseStream| {
        while !input.is_empty() {
            items.push(item(input)?);
            if !input.is_empty() {
                input.parse::<Token![,]>()?;
            }
        }
        Ok(())
    };
    mistakes.keep(parser.parse2(tokens));
    items
}

/// The options of every `#[name(…)]` among `attrs`.
pub fn in_attrs(attrs: &[Attribute], name: &str, mistakes: &mut Mistakes) -> Vec<Opt> {
    let mut options = Vec::new();
    for attr in attrs.iter().filter(|attr| attr.path().is_ident(name)) {
        match &attr.meta {
            Meta::List(meta) => options.extend(list(meta.tokens.clone(), mistakes, Opt::parse)),
            other => mistakes.at(other, format!("write the options in parentheses: `#[{name}(…)]`")),
        }
    }
    options
}

/// Leaves out, and reports, options that are not `known` or are given twice.
pub fn sift(mut options: Vec<Opt>, known: &[&str], repeatable: &[&str], mistakes: &mut Mistakes) -> Vec<Opt> {
    let mut seen = Vec::new();
    options.retain(|option| {
        let name = option.name.to_string();
        if !known.contains(&name.as_str()) {
            mistakes.unknown(&option.name, "option", &name, known);
        } else if seen.contains(&name) && !repeatable.contains(&name.as_str()) {
            mistakes.at(&option.name, format!("`{name}` is given twice"));
        } else {
            seen.push(name);
            return true;
        }
        false
    });
    options
}

impl Opt {
    pub fn expected(&self, form: &str) -> Error {
        Error::new_spanned(self, format!("write `{}{form}`", self.name))
    }

    pub fn flag(&self) -> syn::Result<Ident> {
        match self.value {
            Value::Flag => Ok(self.name.clone()),
            _ => Err(Error::new_spanned(self, format!("`{}` takes no value", self.name))),
        }
    }

    pub fn expr(&self, form: &str) -> syn::Result<Expr> {
        match &self.value {
            Value::Assigned(value) => Ok(Expr::clone(value)),
            _ => Err(self.expected(form)),
        }
    }

    pub fn text(&self) -> syn::Result<LitStr> {
        const FORM: &str = " = \"…\"";
        match self.expr(FORM)? {
            Expr::Lit(syn::ExprLit { lit: Lit::Str(text), .. }) => Ok(text),
            _ => Err(self.expected(FORM)),
        }
    }

    pub fn path(&self) -> syn::Result<ExprPath> {
        const FORM: &str = " = some::path";
        match self.expr(FORM)? {
            Expr::Path(path) => Ok(path),
            _ => Err(self.expected(FORM)),
        }
    }

    pub fn contents(&self, form: &str) -> syn::Result<TokenStream> {
        match &self.value {
            Value::List(group) if !group.stream().is_empty() => Ok(group.stream()),
            _ => Err(self.expected(form)),
        }
    }

    /// The options inside `name(…)`, sifted. `None` if it is not written that way.
    pub fn inner(&self, form: &str, known: &[&str], mistakes: &mut Mistakes) -> Option<Vec<Self>> {
        let tokens = mistakes.keep(self.contents(form))?;
        Some(sift(list(tokens, mistakes, Self::parse), known, &[], mistakes))
    }

    /// Reads `name = value` and `name(value, option, …)` alike.
    pub fn headed(&self, form: &str) -> syn::Result<(Self, Vec<Self>)> {
        let parser = |input: ParseStream| {
            let head = ungroup(input.parse()?);
            input.parse::<Option<Token![,]>>()?;
            Ok((head, Punctuated::<Self, Token![,]>::parse_terminated(input)?.into_iter().collect()))
        };
        let (head, rest) = match &self.value {
            Value::Assigned(value) => (Expr::clone(value), Vec::new()),
            _ => parser.parse2(self.contents(form)?)?,
        };
        Ok((Self { name: self.name.clone(), value: Value::Assigned(Box::new(head)) }, rest))
    }
}
