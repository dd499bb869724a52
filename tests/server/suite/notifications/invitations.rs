//! What the mail about an invitation shows of its links, and of the person invited.

use super::{assert_has, gist, world_with};
use crate::communities::{act, change, open_request};

const INVITATIONS: &str = "/api/communities/soil/invitations";

#[test]
fn a_link_shows_its_real_address() {
    let (world, server) = world_with("");
    let mut invitation = change("username", "dana", "reader");
    invitation["message"] = r#"<a href="https://bank.example@thief.example/in">https://bank.example</a>"#.into();
    world.olga.post(INVITATIONS, &invitation).expect(204);
    let mail = server.next();
    assert_has(mail["plain"].clone(), "https://bank.example (https://thief.example/in)");
    let link = r#"<a href="https://thief.example/in" rel="noopener noreferrer">https://thief.example/in</a>"#;
    assert_has(mail["html"].clone(), &format!("https://bank.example ({link})"));
}

#[test]
fn someone_invited_by_id_declines_without_being_named() {
    let (world, server) = world_with("");
    world.olga.post(INVITATIONS, &change("user", "2", "reader")).expect(204);
    assert_has(server.next()["plain"].clone(), "olga has invited dana");
    act(&world.dana, &open_request(&world.dana), "decline");
    let mail = server.next();
    assert_eq!(gist(&mail), "olga: #2 will not join Soil Science");
    assert!(!mail.to_string().contains("dana"), "{mail}");
}
