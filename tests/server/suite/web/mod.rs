//! The web pages: over HTTP, and in Chromium.

mod browser;
mod large;
mod login;
mod pages;
mod templates;

use server_tests::{Client, Reply, Server, Site};

const PASSWORD: &str = "a long enough password";

/// Gives a new user [`PASSWORD`], and returns a token of theirs.
fn user(site: &Site, name: &str, roles: &[&str]) -> String {
    let token = site.token(name, roles);
    site.write("password.txt", format!("{PASSWORD}\n"));
    let input = std::fs::File::open(site.path().join("password.txt")).unwrap();
    assert!(site.command(&["users", "password", name, "--stdin"]).stdin(input).status().unwrap().success());
    token
}

fn post_form(client: &Client, path: &str, fields: &str) -> Reply {
    client.with("Content-Type", "application/x-www-form-urlencoded").send("POST", path, fields.replace(' ', "+"))
}

/// A client with the cookie of a new session.
fn signed_in(server: &Server, name: &str) -> Client {
    let reply = post_form(&server.anonymous(), "/login", &format!("name={name}&password={PASSWORD}"));
    assert_eq!(reply.status, 303, "{}", reply.text());
    server.anonymous().with("Cookie", reply.header("set-cookie").split(';').next().unwrap())
}

/// The HTML of a page, with the `/` that templates escape put back.
#[track_caller]
fn html(client: &Client, path: &str, status: u16) -> String {
    let reply = client.get(path);
    assert_eq!((reply.status, reply.header("content-type")), (status, "text/html; charset=utf-8"), "{}", reply.text());
    reply.text().replace("&#x2f;", "/")
}

#[track_caller]
fn assert_has(page: &str, wanted: &[&str]) {
    for text in wanted {
        assert!(page.contains(text), "no {text:?} in:\n{page}");
    }
}
