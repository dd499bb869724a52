//! The `&'static` description.

use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote, quote_spanned};
use syn::ext::IdentExt;
use syn::spanned::Spanned;
use syn::{Expr, ExprLit, Ident, Lit};

use super::{as_field_type, default_fn, fit};
use crate::ast::{Body, Bound, Check, Content, Display, Field, Localized, Model, Rule, Tagging, Variant};

/// The constant that describes the fields of a struct, or of the variant at a position.
pub fn fields_const(variant: Option<usize>) -> Ident {
    variant.map_or_else(|| format_ident!("__FIELDS"), |position| format_ident!("__FIELDS_{position}"))
}

/// The value of `FieldType::TYPE`.
pub fn type_of(model: &Model) -> TokenStream {
    let role = match &model.body {
        Body::Newtype(_) => return quote!(__m::Type::Newtype(&__FIELDS[0])),
        Body::Struct(_) => model.role.as_ref().map_or_else(|| quote!(Struct), ToTokens::to_token_stream),
        Body::Enum(Tagging::Values, _) => quote!(Values),
        Body::Enum(..) => quote!(Variants),
    };
    quote!(__m::Type::Named(__m::Role::#role, &|| &__DEFINITION))
}

pub fn description(model: &Model) -> TokenStream {
    let ident = &model.ident;
    let (fields, shape) = match &model.body {
        Body::Newtype(inner) => return newtype(model, inner),
        Body::Struct(fields) => (field_list(fields, None), quote!(Struct(__FIELDS))),
        Body::Enum(tagging, variants) => enumeration(tagging, variants),
    };
    let name = ident.unraw().to_string();
    let (label, help) = (localized(&model.display.label), localized(&model.display.help));
    let widget = option(model.display.widget.as_ref());
    let rules = model.rules.iter().map(|it| rule(it, &quote!(#ident), None));
    quote! {
        #fields
        static __DEFINITION: __m::Definition = __m::Definition {
            name: #name,
            module: ::core::module_path!(),
            label: #label,
            help: #help,
            widget: #widget,
            rules: &[#(#rules),*],
            shape: __m::Shape::#shape,
        };
    }
}

/// A newtype has no definition. What `#[model]` says of it joins its one field.
fn newtype(model: &Model, inner: &Field) -> TokenStream {
    let (ident, ty) = (&model.ident, inner.checked.to_token_stream());
    let described = field(inner, model.rules.iter().map(|it| rule(it, &ty, Some(ident))).collect(), &model.display);
    let checks = fit::checks(std::slice::from_ref(inner), &fields_const(None));
    quote!(const __FIELDS: &[__m::Field] = &[#described]; #checks)
}

fn enumeration(tagging: &Tagging, variants: &[Variant]) -> (TokenStream, TokenStream) {
    let (mut consts, mut described) = (TokenStream::new(), Vec::new());
    for (position, variant) in variants.iter().enumerate() {
        let list = fields_const(Some(position));
        let content = match &variant.content {
            Content::Unit => quote!(Fields(&[])),
            Content::Fields(fields) => {
                consts.extend(field_list(fields, Some(position)));
                quote!(Fields(#list))
            }
            Content::Value(inner) => {
                consts.extend(field_list(std::slice::from_ref(inner), Some(position)));
                consts.extend(fit::tag_check(tagging, inner));
                quote!(Value(&#list[0]))
            }
        };
        let (name, aliases) = (&variant.names.wire, &variant.names.aliases);
        let mut set = texts(&variant.display, &Display::default());
        set.extend((!aliases.is_empty()).then(|| quote!(aliases: &[#(#aliases),*])));
        described.push(updated(&quote!(__m::Variant), &set, quote!(__m::Variant::new(#name, __m::Content::#content))));
    }
    let shape = match tagging {
        Tagging::Values => quote!(Values(&[#(#described),*])),
        Tagging::Tag(tag) => quote!(Tagged(#tag, &[#(#described),*])),
        Tagging::Untagged => quote!(Untagged(&[#(#described),*])),
    };
    (consts, shape)
}

fn field_list(fields: &[Field], variant: Option<usize>) -> TokenStream {
    let list = fields_const(variant);
    let described = fields.iter().map(|it| field(it, Vec::new(), &Display::default()));
    let checks = fit::checks(fields, &list);
    quote!(const #list: &[__m::Field] = &[#(#described),*]; #checks)
}

fn updated(ty: &TokenStream, set: &[TokenStream], base: TokenStream) -> TokenStream {
    if set.is_empty() { base } else { quote!(#ty { #(#set,)* ..#base }) }
}

fn field(field: &Field, more_rules: Vec<TokenStream>, fallback: &Display) -> TokenStream {
    let (options, ty, aliases) = (&field.options, field.checked.to_token_stream(), &field.names.aliases);
    let rules: Vec<_> = options.rules.iter().map(|it| rule(it, &ty, None)).chain(more_rules).collect();
    let index = options.index.as_ref().map(|(_, index)| format_ident!("{index}"));
    let message = options.required.as_ref().and_then(|required| required.message.as_ref());
    let mut set = texts(&options.display, fallback);
    set.extend(
        [
            (!aliases.is_empty()).then(|| quote!(aliases: &[#(#aliases),*])),
            presence(field).map(|presence| quote!(presence: __m::Presence::#presence)),
            message.map(|message| quote!(required_message: __m::Some(#message))),
            (!rules.is_empty()).then(|| quote!(rules: &[#(#rules),*])),
            index.map(|index| quote!(index: __m::Some(__m::Index::#index))),
            options.vocabulary.as_ref().map(|(_, name)| quote!(vocabulary: __m::Some(#name))),
            (!options.exports.is_empty()).then(|| {
                let exports = options.exports.iter().map(|(key, target)| quote!((#key, #target)));
                quote!(exports: &[#(#exports),*])
            }),
            options.nested.as_ref().map(|_| quote!(nested: true)),
            options.facet.as_ref().map(|_| quote!(facet: true)),
            options.retired.as_ref().map(|_| quote!(retired: true)),
            (!options.section.is_empty()).then(|| localized(&options.section)).map(|texts| quote!(section: #texts)),
            (options
                .read_only
                .as_ref()
                .or(options.retired.as_ref())
                .map(|_| quote!(exposure: __m::Exposure::ReadOnly)))
            .or_else(|| options.write_only.as_ref().map(|_| quote!(exposure: __m::Exposure::WriteOnly))),
        ]
        .into_iter()
        .flatten(),
    );
    let (name, field_type) = (&field.names.wire, as_field_type(field));
    updated(&quote!(__m::Field), &set, quote!(__m::Field::new(#name, #field_type::TYPE)))
}

fn presence(field: &Field) -> Option<TokenStream> {
    let ty = &field.checked;
    Some(match default_fn(field) {
        Some(default) if field.optional => quote!(Default(|| __m::default_value::<#ty>(#default()))),
        Some(default) => quote!(Default(|| __m::default_value::<#ty>(__m::Some(#default())))),
        None if field.optional => quote!(Optional),
        None if field.always_required() => quote!(Always),
        None if field.must_be_given() => quote!(ToPublish),
        None => return None,
    })
}

fn texts(display: &Display, fallback: &Display) -> Vec<TokenStream> {
    let text = |name: TokenStream, own: &Localized, fallback: &Localized| {
        [own, fallback].into_iter().find(|texts| !texts.is_empty()).map(localized).map(|texts| quote!(#name: #texts))
    };
    let widget = display.widget.as_ref().or(fallback.widget.as_ref());
    let texts = [
        text(quote!(label), &display.label, &fallback.label),
        text(quote!(help), &display.help, &fallback.help),
        text(quote!(hint), &display.hint, &fallback.hint),
        widget.map(|widget| quote!(widget: __m::Some(#widget))),
    ];
    texts.into_iter().flatten().collect()
}

pub fn localized(texts: &Localized) -> TokenStream {
    let texts = texts.iter().map(|(language, text)| quote!((#language, #text)));
    quote!(__m::Localized(&[#(#texts),*]))
}

pub fn option(value: Option<impl ToTokens>) -> TokenStream {
    value.map_or_else(|| quote!(__m::None), |value| quote!(__m::Some(#value)))
}

/// A validator is called with a `&ty`, or with the `newtype` around one.
fn rule(rule: &Rule, ty: &TokenStream, newtype: Option<&Ident>) -> TokenStream {
    let check = match &rule.check {
        Check::Length(min, max) | Check::Items(min, max) => {
            let kind = if matches!(rule.check, Check::Length(..)) { quote!(Length) } else { quote!(Items) };
            let (min, max) = (option(min.as_ref()), option(max.as_ref()));
            quote!(#kind { min: #min, max: #max })
        }
        Check::Unique => quote!(Unique),
        Check::Range(min, max) => {
            let (min, max) = (option(min.as_ref().map(bound)), option(max.as_ref().map(bound)));
            quote!(Range { min: #min, max: #max })
        }
        Check::Pattern(source) => quote!(Pattern({
            static PATTERN: __m::Pattern = __m::Pattern::new(#source);
            &PATTERN
        })),
        Check::Edtf { forms, level } => {
            let [date, time, interval, set] =
                ["date", "time", "interval", "set"].map(|form| forms.iter().any(|it| it == form));
            quote!(Edtf(__m::EdtfForms { date: #date, time: #time, interval: #interval, set: #set, level: #level }))
        }
        Check::Each(rules) => {
            let ty = ty.clone().into_iter().map(|mut token| {
                token.set_span(rule.name.span());
                token
            });
            let item = quote_spanned!(rule.name.span()=> <#(#ty)* as __m::Collection>::Item);
            let rules = rules.iter().map(|it| self::rule(it, &item, newtype));
            // As a plain argument, a list that names a `static` pattern would be a temporary.
            quote!(Each(const { &[#(#rules),*] }))
        }
        Check::Validate(path) => {
            // The closure lets a validator take `&str` for a `String`, or `&[T]` for a `Vec<T>`.
            let span = path.span().resolved_at(proc_macro2::Span::call_site());
            let whole = newtype.map(|newtype| quote_spanned!(span=> &#newtype(::core::clone::Clone::clone(__value))));
            let argument = whole.unwrap_or_else(|| quote_spanned!(span=> __value));
            let call = quote_spanned!(span=> __m::validate_as(__subject, |__value: &#ty| #path(#argument)));
            quote!(Validate(|__subject| #call))
        }
    };
    let set = [
        rule.draft_allowed.then(|| quote!(draft_allowed: true)),
        rule.message.as_ref().map(|message| quote!(message: __m::Some(#message))),
    ];
    let set: Vec<_> = set.into_iter().flatten().collect();
    updated(&quote!(__m::Rule), &set, quote!(__m::Rule::new(__m::Check::#check)))
}

fn bound(Bound { value, exclusive }: &Bound) -> TokenStream {
    let limit = if let Some(kind) = untyped_number(value) {
        quote!(__m::Limit::#kind(#value))
    } else {
        quote_spanned!(value.span()=> __m::Literal(#value).limit())
    };
    quote!(__m::Bound { limit: #limit, exclusive: #exclusive })
}

/// The kind of limit for an expression such as `-10 * 1024`, which has no type of its own.
fn untyped_number(expr: &Expr) -> Option<TokenStream> {
    match expr {
        Expr::Lit(ExprLit { lit: Lit::Int(number), .. }) => number.suffix().is_empty().then(|| quote!(Integer)),
        Expr::Lit(ExprLit { lit: Lit::Float(number), .. }) => number.suffix().is_empty().then(|| quote!(Float)),
        Expr::Unary(inner) => untyped_number(&inner.expr),
        Expr::Paren(inner) => untyped_number(&inner.expr),
        Expr::Group(inner) => untyped_number(&inner.expr),
        Expr::Binary(binary) => untyped_number(&binary.right).and(untyped_number(&binary.left)),
        _ => None,
    }
}
