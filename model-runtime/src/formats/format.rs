//! What a format is called, and how clients ask for it.

/// The facts about a format.
///
/// ```
/// use model_runtime::formats::Format;
///
/// const ISO: Format = Format::new("ISO 19139", "application/vnd.iso.19139+xml", "xml")
///     .xml_schema("http://www.isotc211.org/2005/gmd", "http://www.isotc211.org/2005/gmd/gmd.xsd");
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Format {
    /// Its name for people.
    pub label: &'static str,
    /// Its media type, in lower case.
    pub media_type: &'static str,
    /// The extension of its files, without the dot.
    pub extension: &'static str,
    /// Other media types and extensions that stand for it.
    pub aliases: &'static [&'static str],
    /// The namespace of its root element, and the address of its XSD.
    pub xml_schema: Option<(&'static str, &'static str)>,
    /// Whether an import gets the file's bytes as they are, and not as UTF-8 text.
    pub is_binary: bool,
}

impl Format {
    /// A text format.
    pub const fn new(label: &'static str, media_type: &'static str, extension: &'static str) -> Self {
        Self { label, media_type, extension, aliases: &[], xml_schema: None, is_binary: false }
    }

    /// Adds other media types and extensions.
    #[must_use]
    pub const fn also(self, aliases: &'static [&'static str]) -> Self {
        Self { aliases, ..self }
    }

    /// Names its XML schema, which lets OAI-PMH offer it.
    #[must_use]
    pub const fn xml_schema(self, namespace: &'static str, location: &'static str) -> Self {
        Self { xml_schema: Some((namespace, location)), ..self }
    }

    /// Marks it as not text.
    #[must_use]
    pub const fn binary(self) -> Self {
        Self { is_binary: true, ..self }
    }

    /// Its media type, then those among its aliases.
    pub(crate) fn media_types(self) -> impl Iterator<Item = &'static str> {
        std::iter::once(self.media_type).chain(self.aliases.iter().copied().filter(|alias| alias.contains('/')))
    }

    /// Whether a media type or an extension stands for it.
    pub(crate) fn answers_to(self, name: &str) -> bool {
        [self.media_type, self.extension].iter().chain(self.aliases).any(|own| own.eq_ignore_ascii_case(name))
    }

    /// Whether its media type is `syntax`, or is built on it: `json` or `xml`.
    pub(crate) fn is_written_in(self, syntax: &str) -> bool {
        self.media_type.rsplit(['/', '+']).next() == Some(syntax)
    }
}
