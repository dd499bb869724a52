use std::process::Command;

use serde_json::{Value, json};

use super::peers::{Hook, MailServer};
use super::{assert_has, configure, gist, item, mails, outbox_when, settled, site_with, world_with};
use crate::communities::World;

const BY_HAND: &str = "send_while_serving = false";

#[test]
fn a_mail_server_that_is_down_for_a_while_loses_nothing() {
    let (site, mut server) = site_with("");
    let world = World::on(site);
    let titles = ["Clay", "Loam", "Peat"];
    for title in titles {
        world.submit(title);
    }
    let items =
        outbox_when(&world.site, |items| items.iter().filter(|item| item["attempts"].as_u64() >= Some(3)).count() == 3);
    assert_has(items[0]["reason"].clone(), "refused");
    server.start();
    let mut subjects = mails::<3>(&server).each_ref().map(gist);
    subjects.sort();
    assert_eq!(subjects, titles.map(|title| format!("olga: New submission to Soil Science: {title}")));
    settled(&world.site);
    assert_eq!(world.site.ok(&["notifications", "list"]), "");
    assert_eq!(server.rest(), [Value::Null; 0]);
}

#[test]
fn a_kill_between_commit_and_send_loses_nothing() {
    let (world, server) = world_with(BY_HAND);
    world.submit("Peat cores");
    let World { server: running, site, .. } = world;
    drop(running);
    assert_has(site.ok(&["notifications", "list"]), "pending");

    configure(&site, &format!("smtp://127.0.0.1:{}", server.port), "");
    let _again = site.serve(&[]);
    assert_eq!(gist(&server.next()), "olga: New submission to Soil Science: Peat cores");
    settled(&site);
    assert_eq!(server.rest(), [Value::Null; 0]);
}

#[test]
fn a_kill_in_the_middle_of_sending_repeats_the_message_under_its_id() {
    let (world, server) = world_with("timeout = 2");
    world.user("stuck", &[]);
    world.invite("stuck", "reader");
    let id = server.next()["stuck"].clone();
    let World { server: running, site, .. } = world;
    drop(running);

    let _again = site.serve(&[]);
    let mail = server.next();
    assert_eq!((gist(&mail).as_str(), &mail["headers"]["message-id"]), ("stuck: Invitation to join Soil Science", &id));
}

#[test]
fn one_bad_recipient_neither_holds_up_nor_repeats_the_others() {
    let (world, server) = world_with("");
    for name in ["busy", "unknown", "zoe"] {
        world.user(name, &["lab"]);
    }
    world.site.ok(&["users", "create", "addressless", "--role", "lab"]);
    world.add_curators("lab");
    world.submit("Peat cores");
    assert_eq!(
        mails(&server).map(|mail| mail["to"][0].clone()),
        ["busy@example.org", "olga@example.org", "zoe@example.org"]
    );
    let items = settled(&world.site);
    let outcome = |name| json!([item(&items, name)["state"], item(&items, name)["attempts"]]);
    assert_eq!(outcome("user:busy"), json!(["sent", 3]));
    assert_eq!(outcome("user:unknown"), json!(["failed", 1]));
    assert_has(item(&items, "user:unknown")["reason"].clone(), "No such mailbox");
    assert_has(item(&items, "user:addressless")["reason"].clone(), "no e-mail address");

    assert_eq!(world.site.run(&["notifications", "retry", &item(&items, "user:zoe")["id"].to_string()]).code, 1);
    world.site.ok(&["notifications", "retry"]);
    settled(&world.site);
    assert_eq!(world.site.ok(&["notifications", "list"]).lines().count(), 2);
    assert_eq!(server.rest(), [Value::Null; 0]);
}

#[test]
fn a_webhook_is_tried_again_until_it_refuses_for_good() {
    let hook = Hook::new(&[503, 429, 404]);
    let (world, _server) = world_with(&format!("webhook = '{}'", hook.url));
    world.submit("Peat cores");
    let failed = item(&settled(&world.site), "channel").clone();
    assert_eq!((&failed["attempts"], &failed["reason"]), (&json!(3), &json!("the webhook answered 404 Not Found")));
    world.site.ok(&["notifications", "retry"]);
    assert_eq!(item(&settled(&world.site), "channel")["state"], "sent");
    assert_eq!(hook.unread(), 4);
    assert!(!world.site.log().contains("secret-key"));
}

#[test]
fn a_webhook_that_hangs_does_not_stop_the_mail() {
    let hook = Hook::new(&[0; 9]);
    let (world, server) = world_with(&format!("webhook = '{}'\ntimeout = 3600", hook.url));
    for title in ["Clay", "Loam", "Peat", "Sand", "Silt"] {
        world.submit(title);
        assert_has(gist(&server.next()), title);
    }
}

#[test]
fn a_message_fails_after_its_last_attempt_and_is_kept() {
    let (site, mut server) = site_with("");
    let settings = format!("[notifications]\n{BY_HAND}\nattempts = 2\nfirst_retry = 0.001\nkeep = 0");
    site.write("repository.toml", settings);
    let world = World::on(site.with("REPOSITORY_SMTP", &format!("smtp://127.0.0.1:{}", server.port)));
    world.submit("Peat cores");
    for state in ["pending", "failed", "failed"] {
        assert_eq!(world.site.run(&["notifications", "send"]).code, 1);
        assert_eq!(item(&outbox_when(&world.site, |_| true), "user:olga")["state"], state);
    }
    server.start();
    world.site.ok(&["notifications", "retry"]);
    world.site.ok(&["notifications", "send"]);
    assert_has(gist(&server.next()), "Peat cores");
    assert_eq!(world.site.ok(&["notifications", "list", "--all"]), "");
}

#[test]
fn mail_goes_over_tls_with_a_login() {
    for (mode, scheme, query) in [("starttls", "smtp", "?tls=required"), ("implicit", "smtps", "")] {
        let site = crate::site();
        for name in ["stranger", "certificate"] {
            let request = format!(
                "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 2 -subj /CN={name} -keyout key.pem \
                 -out {name}.pem -addext subjectAltName=IP:127.0.0.1 -addext basicConstraints=critical,CA:FALSE"
            );
            let made =
                Command::new("openssl").args(request.split_whitespace()).current_dir(site.path()).output().unwrap();
            assert!(made.status.success(), "{made:?}");
        }
        let mut server = MailServer::down(site.path(), &["--tls", mode]);
        server.start();
        let url = |password: &str| format!("{scheme}://archive:{password}@127.0.0.1:{}{query}", server.port);
        configure(&site, &url("p%40ss"), BY_HAND);
        let world = World::on(site);
        world.submit("Peat cores");
        let send = |password, trusted| {
            world.site.ok(&["notifications", "retry"]);
            let mut command = world.site.command(&["notifications", "send", "--smtp", &url(password)]);
            command.env("SSL_CERT_FILE", trusted).output().unwrap();
            item(&outbox_when(&world.site, |_| true), "user:olga").clone()
        };
        for (password, trusted, reason) in
            [("p%40ss", "stranger.pem", "certificate"), ("wrong", "certificate.pem", "535")]
        {
            let waiting = send(password, trusted);
            assert_eq!(waiting["state"], "pending");
            assert_has(waiting["reason"].clone(), reason);
        }
        assert_eq!(send("p%40ss", "certificate.pem")["state"], "sent");
        let mail = server.next();
        assert_eq!((&mail["encrypted"], &mail["signed_in"]), (&json!(true), &json!(true)));
    }
}

#[test]
fn wrong_settings_stop_the_start_and_show_no_secret() {
    let (site, server) = site_with("");
    let plain = format!("smtp://127.0.0.1:{}", server.port);
    let login = plain.replace("//", "//archive:secret@");
    for (smtp, more, complaint) in [
        (login.as_str(), "", "password unencrypted"),
        (&format!("{login}?tsl=required"), "", "is not smtp://"),
        (&plain, "webhook = 'secret'", "notifications.webhook"),
        (&plain, "sender = 'nobody'", "notifications.sender"),
        (&plain, "timeout = 0", "notifications.timeout"),
        (&plain, "keep = -1", "negative"),
    ] {
        configure(&site, smtp, more);
        let run = site.run(&["notifications", "list"]);
        assert!(run.code == 2 && run.err.contains(complaint) && !run.err.contains("secret"), "{run:?}");
    }
}
