//! Passwords, sessions, and what a cookie alone may not do.

use serde_json::json;
use server_tests::Client;

use super::{PASSWORD, assert_has, html, post_form, signed_in, user};

fn csrf(client: &Client) -> String {
    client.with("Accept", "application/json").get("/login").expect(200)["csrf"].as_str().unwrap().to_owned()
}

/// For tests that look into the database's file.
fn site_on_sqlite() -> server_tests::Site {
    crate::site().with("REPOSITORY_DATABASE", "sqlite:data/repository.sqlite3")
}

#[test]
fn a_write_with_a_cookie_needs_that_sessions_token() {
    let site = crate::site();
    user(&site, "ada", &[]);
    let server = site.serve(&[]);
    let (ada, again) = (signed_in(&server, "ada"), signed_in(&server, "ada"));
    let trusted = ada.with("X-CSRFToken", &csrf(&ada));
    let id = trusted.post("/api/records", &json!({})).expect(201)["id"].as_str().unwrap().to_owned();
    trusted.post(&format!("/api/records/{id}/draft/files"), &json!([{ "key": "a.txt" }])).expect(201);

    let writes = [
        ("POST", "/api/records".to_owned()),
        ("DELETE", format!("/api/records/{id}/draft")),
        ("PUT", format!("/api/records/{id}/draft/files/a.txt/content")),
        ("POST", format!("/uploads/records/{id}/discard")),
        ("POST", "/me/settings".to_owned()),
        ("POST", "/logout".to_owned()),
    ];
    for client in [ada.clone(), ada.with("X-CSRFToken", &csrf(&again))] {
        for (method, path) in &writes {
            let reply = client.send(method, path, "");
            assert!(reply.status == 400 && reply.text().contains("CSRF"), "{method} {path}: {}", reply.text());
        }
    }
    assert_eq!(ada.get("/api/user/records").expect(200)["hits"]["total"], 1);

    assert_eq!(post_form(&ada, "/logout", &format!("csrf={}", csrf(&ada))).status, 303);
    assert_eq!(ada.get("/me/uploads").header("location"), "/login?next=%2Fme%2Fuploads");
    html(&again, "/me/uploads", 200);
}

#[test]
fn the_cookie_is_safe_and_no_secret_is_stored() {
    let site = site_on_sqlite().with("REPOSITORY_BASE_URL", "https://data.example.org/archive");
    user(&site, "ada", &[]);
    let server = site.serve(&[]);
    let log_in =
        |client: &Client, next: &str| post_form(client, "/login", &format!("name=ada&password={PASSWORD}&next={next}"));

    let reply = log_in(&server.anonymous(), "/me/uploads");
    let (cookie, flags) = reply.header("set-cookie").split_once(';').unwrap();
    assert_eq!(flags, " Path=/; Max-Age=604800; HttpOnly; SameSite=Lax; Secure");
    assert_eq!(reply.header("location"), "/archive/me/uploads");
    let files = std::fs::read_dir(site.path().join("data"))
        .unwrap()
        .filter_map(|file| std::fs::read(file.unwrap().path()).ok());
    let stored = String::from_utf8_lossy(&files.flatten().collect::<Vec<_>>()).into_owned();
    assert!(stored.contains("$argon2id$"));
    assert!(!stored.contains(cookie.strip_prefix("__Host-session=").unwrap()) && !stored.contains(PASSWORD));

    for elsewhere in ["//example.com", "/%5Cexample.com", "https://example.com", "/%09/example.com"] {
        assert_eq!(log_in(&server.anonymous(), elsewhere).header("location"), "/archive/", "{elsewhere}");
    }
    for (name, value) in [("Sec-Fetch-Site", "cross-site"), ("Origin", "https://example.com"), ("Origin", "null")] {
        assert_eq!(log_in(&server.anonymous().with(name, value), "/").status, 400, "{name}: {value}");
    }
    assert_eq!(log_in(&server.anonymous().with("Origin", "https://data.example.org"), "/").status, 303);
}

#[test]
fn ten_wrong_passwords_close_a_name_to_a_client_whether_or_not_it_exists() {
    let site = crate::site();
    user(&site, "ada", &[]);
    user(&site, "ben", &[]);
    let server = site.serve(&[]);
    let attempt = |name: &str, password: &str| {
        post_form(&server.anonymous(), "/login", &format!("name={name}&password={password}"))
    };
    for name in ["ada", "nobody"] {
        for _ in 0..10 {
            assert_has(&attempt(name, "guess").text(), &["The user name or the password is wrong."]);
        }
        let refused = attempt(name, PASSWORD);
        assert_eq!((refused.status, refused.header("retry-after")), (429, "900"));
    }
    assert_eq!(attempt("ben", PASSWORD).status, 303);
    assert_eq!(attempt("ada", site.ok(&["users", "password", "ada"]).trim()).status, 303);
}

#[test]
fn one_client_cannot_keep_a_user_out_and_many_meet_a_ceiling() {
    let site = crate::site();
    user(&site, "ada", &[]);
    let server = site.serve(&[]);
    // The test stands in for a proxy on loopback.
    let attempt = |client: &str, password: &str| {
        let proxy = server.anonymous().with("X-Forwarded-For", client);
        post_form(&proxy, "/login", &format!("name=ada&password={password}")).status
    };
    for count in 0..210 {
        let client = format!("198.51.100.{count}, 2001:db8::{count}");
        assert_eq!(attempt(&client, "guess"), if count < 10 { 400 } else { 429 }, "{client}");
    }
    assert_eq!(attempt("192.0.2.1", PASSWORD), 303);
    assert_eq!(attempt("2001:db8::1", PASSWORD), 429, "another's success lifts nothing");

    for count in 10..200 {
        assert_eq!(attempt(&format!("203.0.113.{}", count / 10), "guess"), 400);
    }
    assert_eq!(attempt("192.0.2.1", PASSWORD), 429);
    assert_eq!(attempt("203.0.113.1", site.ok(&["users", "password", "ada"]).trim()), 303);
}

#[test]
fn a_new_password_ends_the_other_sessions() {
    let site = crate::site();
    user(&site, "ada", &[]);
    let server = site.serve(&[]);
    let (here, there) = (signed_in(&server, "ada"), signed_in(&server, "ada"));
    let change = |current: &str, new: &str| {
        post_form(&here, "/me/password", &format!("csrf={}&current={current}&password={new}", csrf(&here)))
    };

    assert_has(&change("wrong", "another long one").text(), &["The current password is wrong."]);
    assert_has(&change(PASSWORD, "short").text(), &["Use 10 to 1024 characters."]);
    html(&there, "/me/settings", 200);
    let changed = change(PASSWORD, "another long one");
    html(
        &server.anonymous().with("Cookie", changed.header("set-cookie").split(';').next().unwrap()),
        "/me/settings",
        200,
    );
    assert_eq!(there.get("/me/settings").status, 303);
    assert_eq!(post_form(&server.anonymous(), "/login", "name=ada&password=another long one").status, 303);
    assert_eq!(site.run(&["users", "password", "ada", "--stdin"]).code, 1);
}

#[test]
fn sessions_and_counts_of_attempts_expire() {
    let site = site_on_sqlite();
    user(&site, "ada", &[]);
    let server = site.serve(&[]);
    let ada = signed_in(&server, "ada");
    let statuses: Vec<_> =
        (0..11).map(|_| post_form(&server.anonymous(), "/login", "name=ada&password=x").status).collect();
    assert_eq!(statuses[9..], [400, 429]);
    html(&ada, "/me/uploads", 200);

    let a_week_passes = "import sqlite3; sqlite3.connect('data/repository.sqlite3').executescript('\
        UPDATE sessions SET expires = expires - 604800000000; UPDATE login_attempts SET expires = expires - 900000000')";
    assert!(server_tests::python().args(["-c", a_week_passes]).current_dir(site.path()).status().unwrap().success());
    assert_eq!(ada.get("/me/uploads").status, 303);
    html(&signed_in(&server, "ada"), "/me/uploads", 200);
}

#[test]
fn a_command_changes_or_removes_an_address() {
    let site = crate::site();
    for name in ["ada", "ben"] {
        site.token(name, &[]);
    }
    site.ok(&["users", "email", "ada", "ada@new.example.org"]);
    let refused: [(&[&str], _); 3] =
        [(&["ada", "a b@example.org"], 1), (&["ada"], 2), (&["ada", "a@example.org", "--remove"], 2)];
    for (arguments, code) in refused {
        assert_eq!(site.run(&[&["users", "email"], arguments].concat()).code, code, "{arguments:?}");
    }
    assert_has(&site.run(&["users", "email", "nobody", "--remove"]).err, &["The user `nobody`"]);
    assert_eq!(site.ok(&["users", "list"]), "1\tada\tada@new.example.org\t\n2\tben\tben@example.org\t\n");
    site.ok(&["users", "email", "ada", "--remove"]);
    assert!(site.ok(&["users", "list"]).starts_with("1\tada\t\t\n"));
}

#[test]
fn the_link_in_inveniordms_mails_leads_to_the_settings() {
    let site = crate::site();
    let reply = site.serve(&[]).anonymous().get("/account/settings/notifications");
    assert_eq!((reply.status, reply.header("location")), (303, "/me/settings"));
}
