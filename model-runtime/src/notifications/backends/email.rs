//! Mail: to a server, or with none set, to files in the data folder.

use std::io::Write;
use std::path::{Path, PathBuf};

use lettre::message::header::{HeaderName, HeaderValue};
use lettre::message::{Mailbox, MultiPart};

use super::{Backend, Message, SendError};
use crate::notifications::Block;
use crate::owner_only;
use crate::records::Error;
use crate::service::Settings;

pub(super) struct Email {
    sender: Mailbox,
    outlet: Outlet,
}

enum Outlet {
    Folder(PathBuf),
    #[cfg(feature = "smtp")]
    Server(Box<super::smtp::Smtp>),
}

impl Email {
    pub(super) fn new(settings: &Settings) -> Result<Self, Error> {
        let sender = settings.notifications.sender.parse().map_err(|_| {
            Error::Setup(
                "the setting `notifications.sender` must be like `Data Archive <noreply@example.org>`".to_owned(),
            )
        })?;
        let outlet = match &settings.smtp {
            None => Outlet::Folder(settings.data.join("mail")),
            #[cfg(feature = "smtp")]
            Some(url) => Outlet::Server(super::smtp::Smtp::new(url, settings.notifications.timeout)?.into()),
            #[cfg(not(feature = "smtp"))]
            Some(_) => {
                return Err(Error::Setup(
                    "`smtp` is set, and this program was built without the feature `smtp`".to_owned(),
                ));
            }
        };
        Ok(Self { sender, outlet })
    }

    fn compose(&self, message: &Message) -> Result<lettre::Message, SendError> {
        let address = message.recipient().data["email"].as_str().unwrap_or_default();
        let address =
            address.parse().map_err(|_| SendError::lasting(format!("{address:?} is not an e-mail address")))?;
        // Asks out-of-office replies not to answer (RFC 3834).
        let automatic = HeaderValue::new(HeaderName::new_from_ascii_str("Auto-Submitted"), "auto-generated".to_owned());
        lettre::Message::builder()
            .from(self.sender.clone())
            .to(Mailbox::new(None, address))
            .subject(message.render(Block::Subject)?)
            .message_id(Some(format!("<{}@{}>", message.id(), self.sender.email.domain())))
            .raw_header(automatic)
            .multipart(MultiPart::alternative_plain_html(
                message.render(Block::PlainBody)?,
                message.render(Block::HtmlBody)?,
            ))
            .map_err(|error| SendError::lasting(format!("the mail cannot be put together: {error}")))
    }
}

impl Backend for Email {
    fn send(&self, message: &Message) -> Result<(), SendError> {
        let mail = self.compose(message)?;
        match &self.outlet {
            Outlet::Folder(folder) => write(folder, message.id(), &mail.formatted())
                .map_err(|error| SendError::passing(format!("cannot write to {}: {error}", folder.display()))),
            #[cfg(feature = "smtp")]
            Outlet::Server(server) => server.send(&mail),
        }
    }
}

/// The file appears whole, and a second attempt replaces it.
fn write(folder: &Path, id: &str, mail: &[u8]) -> std::io::Result<()> {
    owner_only::create_folder(folder)?;
    let unfinished = folder.join(format!(".{id}.part"));
    let mut file = std::fs::File::create(&unfinished)?;
    owner_only::restrict(&unfinished);
    file.write_all(mail)?;
    file.sync_all()?;
    std::fs::rename(unfinished, folder.join(format!("{id}.eml")))?;
    #[cfg(unix)]
    std::fs::File::open(folder)?.sync_all()?;
    Ok(())
}
