//! Who is asking.

/// Who an action is done for.
///
/// ```
/// use model_runtime::records::Identity;
///
/// assert!(Identity::user(7, "curator-1", ["curator"]).has_role("curator"));
/// assert_eq!(Identity::anonymous().user_id(), None);
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Identity(Kind);

#[derive(Debug, Clone, PartialEq, Eq)]
enum Kind {
    Anonymous,
    System,
    User { id: i64, name: String, roles: Vec<String> },
}

impl Identity {
    /// Someone who has not signed in.
    pub fn anonymous() -> Self {
        Self(Kind::Anonymous)
    }

    /// The program itself, which passes every permission check.
    pub fn system() -> Self {
        Self(Kind::System)
    }

    /// A user who has signed in.
    pub fn user(id: i64, name: impl Into<String>, roles: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self(Kind::User { id, name: name.into(), roles: roles.into_iter().map(Into::into).collect() })
    }

    /// The user's id, if this is a user.
    pub fn user_id(&self) -> Option<i64> {
        if let Kind::User { id, .. } = self.0 { Some(id) } else { None }
    }

    /// The user's name, if this is a user.
    pub fn name(&self) -> Option<&str> {
        if let Kind::User { name, .. } = &self.0 { Some(name) } else { None }
    }

    /// Whether this is a user with the role.
    pub fn has_role(&self, role: &str) -> bool {
        matches!(&self.0, Kind::User { roles, .. } if roles.iter().any(|held| held == role))
    }

    /// Whether this is the program itself.
    pub fn is_system(&self) -> bool {
        self.0 == Kind::System
    }
}
