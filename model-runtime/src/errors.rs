//! What is wrong with a value, and where.

use std::borrow::Cow;
use std::fmt;

use serde::Serialize;
use serde_json::{Map, Value};

/// One thing that is wrong with one field.
///
/// ```
/// use model_runtime::FieldError;
///
/// let error = FieldError::new("too_early", "Ends before it starts.").at("end");
/// assert_eq!(error.to_string(), "end: Ends before it starts.");
/// ```
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
pub struct FieldError(Box<Details>);

#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
struct Details {
    field: String,
    code: Cow<'static, str>,
    message: String,
    #[serde(skip_serializing_if = "Map::is_empty")]
    params: Map<String, Value>,
    /// Whether the model gave the message, so that no catalog puts the usual one in its place.
    #[serde(skip)]
    is_reworded: bool,
}

impl FieldError {
    /// An error about the value in hand, with a code for programs and a message for people.
    pub fn new(code: impl Into<Cow<'static, str>>, message: impl Into<String>) -> Self {
        Self(Box::new(Details {
            field: String::new(),
            code: code.into(),
            message: message.into(),
            params: Map::new(),
            is_reworded: false,
        }))
    }

    /// Moves the error under `path`: `at("id").at("language")` points at `language.id`.
    #[must_use]
    pub fn at(mut self, path: impl fmt::Display) -> Self {
        let path = path.to_string();
        if self.0.field.is_empty() {
            self.0.field = path;
        } else if !path.is_empty() {
            self.0.field = format!("{path}.{}", self.0.field);
        }
        self
    }

    /// Adds a parameter, from which a client can word a message of its own.
    #[must_use]
    pub fn with_param(mut self, name: &str, value: impl Into<Value>) -> Self {
        self.0.params.insert(name.to_owned(), value.into());
        self
    }

    /// The dotted path of wire names, such as `creators.0.familyName`. Empty for the whole value.
    pub fn field(&self) -> &str {
        &self.0.field
    }

    /// The stable code, such as `required` or `length`.
    pub fn code(&self) -> &str {
        &self.0.code
    }

    /// The sentence to show to a person.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The facts behind the message, such as `min` and `max`.
    pub fn params(&self) -> &Map<String, Value> {
        &self.0.params
    }

    /// Takes the model's own wording, if it has one, in which `{min}` stands for that parameter.
    pub(crate) fn reworded(mut self, template: Option<&str>) -> Self {
        if let Some(template) = template {
            self.0.is_reworded = true;
            self.0.message = self.0.params.iter().fold(template.to_owned(), |text, (name, value)| {
                let shown = value.as_str().map_or_else(|| value.to_string(), str::to_owned);
                text.replace(&format!("{{{name}}}"), &shown)
            });
        }
        self
    }

    pub(crate) fn is_reworded(&self) -> bool {
        self.0.is_reworded
    }
}

impl fmt::Display for FieldError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.0.field.is_empty() {
            // Keys come from the input, and must not steer a terminal or forge a log line.
            write!(f, "{}: ", self.0.field.escape_debug())?;
        }
        f.write_str(&self.0.message)
    }
}

impl std::error::Error for FieldError {}

/// Everything that is wrong with a value, in the order of its fields.
///
/// A validator can return one made from a [`FieldError`], or from a bare message:
///
/// ```
/// let errors = model_runtime::Errors::from("Not an ORCID iD.");
/// assert_eq!(errors[0].code(), "invalid");
/// ```
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize)]
pub struct Errors(Vec<FieldError>);

impl Errors {
    /// No errors.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds an error.
    pub fn push(&mut self, error: FieldError) {
        self.0.push(error);
    }

    /// Moves every error under `path`.
    #[must_use]
    pub fn at(self, path: impl fmt::Display) -> Self {
        self.into_iter().map(|error| error.at(&path)).collect()
    }

    /// `Ok` if there are no errors.
    pub fn into_result(self) -> Result<(), Self> {
        if self.is_empty() { Ok(()) } else { Err(self) }
    }
}

impl std::ops::Deref for Errors {
    type Target = [FieldError];

    fn deref(&self) -> &[FieldError] {
        &self.0
    }
}

impl fmt::Display for Errors {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, error) in self.iter().enumerate() {
            let separator = if index == 0 { "" } else { "\n" };
            write!(f, "{separator}{error}")?;
        }
        Ok(())
    }
}

impl std::error::Error for Errors {}

impl From<FieldError> for Errors {
    fn from(error: FieldError) -> Self {
        Self(vec![error])
    }
}

impl From<String> for Errors {
    fn from(message: String) -> Self {
        FieldError::new("invalid", message).into()
    }
}

impl From<&str> for Errors {
    fn from(message: &str) -> Self {
        message.to_owned().into()
    }
}

impl FromIterator<FieldError> for Errors {
    fn from_iter<I: IntoIterator<Item = FieldError>>(errors: I) -> Self {
        Self(errors.into_iter().collect())
    }
}

impl Extend<FieldError> for Errors {
    fn extend<I: IntoIterator<Item = FieldError>>(&mut self, errors: I) {
        self.0.extend(errors);
    }
}

impl IntoIterator for Errors {
    type Item = FieldError;
    type IntoIter = std::vec::IntoIter<FieldError>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}

impl<'a> IntoIterator for &'a Errors {
    type Item = &'a FieldError;
    type IntoIter = std::slice::Iter<'a, FieldError>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.iter()
    }
}
