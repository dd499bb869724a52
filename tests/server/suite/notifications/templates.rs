use serde_json::json;

use super::peers::Hook;
use super::{assert_has, gist, item, mails, settled, site_with, world_with};
use crate::communities::{World, path, remark};

const SUBMIT: &str = "community-submission.submit";
const TITLE: &str = "A <b>&</b> [x](y) *z* @channel\r\nBcc: eve@example.org\r\n\r\n{{ 7 * 7 }}";

/// A template with the same text in every block.
fn blocks(text: &str) -> String {
    ["subject", "html_body", "plain_body", "md_body"]
        .map(|name| ["{% block ", name, " %}", text, "{% endblock %}"].concat())
        .concat()
}

fn world_with_templates(more: &str, files: &[(String, String)]) -> (World, super::MailServer) {
    let (site, mut server) = site_with(more);
    server.start();
    for (name, text) in files {
        site.write(&format!("theme/{name}"), text);
    }
    (World::on(site.with("REPOSITORY_TEMPLATES", "theme")), server)
}

#[test]
fn each_block_escapes_for_its_format_and_no_title_adds_a_header() {
    let hook = Hook::new(&[]);
    let (world, server) = world_with(&format!("webhook = '{}'", hook.url));
    world.submit(TITLE);
    let mail = server.next();
    assert_eq!(
        gist(&mail),
        "olga: New submission to Soil Science: A <b>&</b> [x](y) *z* @channel Bcc: eve@example.org {{ 7 * 7 }}"
    );
    let mut headers: Vec<_> = mail["headers"].as_object().unwrap().keys().collect();
    headers.sort();
    assert_eq!(
        headers,
        ["auto-submitted", "content-type", "date", "from", "message-id", "mime-version", "subject", "to"]
    );
    assert_has(mail["plain"].clone(), "“A <b>&</b> [x](y) *z* @channel");
    assert_has(mail["html"].clone(), "“A &lt;b&gt;&amp;&lt;&#x2f;b&gt; [x](y)");
    assert_has(hook.next(), "“A &lt;b&gt;&amp;&lt;/b&gt; \\[x\\](y) \\*z\\* @\u{200b}channel Bcc:");
}

#[test]
fn the_most_specific_template_wins_and_the_sites_folder_overrides_ours() {
    let hook = Hook::new(&[]);
    let file = |name: &str, text: &str| (format!("notifications/{}.jinja", name.replace('*', SUBMIT)), blocks(text));
    let files = [file("*", "general"), file("*.de", "German"), file("*.de_AT", "Austrian"), file("webhook/*", "chat")];
    let (world, server) = world_with_templates(&format!("webhook = '{}'", hook.url), &files);
    for (name, locale) in [("anna", "de-AT"), ("beat", "de-CH"), ("cyril", "cs"), ("fleur", "fr")] {
        world.user(name, &["lab"]).put("/api/user/preferences", &json!({ "locale": locale })).expect(200);
    }
    world.add_curators("lab");
    world.submit("Peat");
    let expected = [
        "anna: Austrian",
        "beat: German",
        "cyril: Nový příspěvek do komunity Soil Science: Peat",
        "fleur: general",
        "olga: general",
    ];
    assert_eq!(mails(&server).each_ref().map(gist), expected);
    assert_eq!(hook.next(), "chat");
}

#[test]
fn templates_in_inveniordms_manner_render_and_cannot_unescape_a_title() {
    let chains = r#"{{ notification.context.get("request").get("topic").get("metadata").get("title") }} by
        {{ notification.context.get("request").get("created_by").get("username").upper() }} to
        {{ notification.context.get("request").get("receiver").get("metadata").get("title") }}
        {{ notification.context.get("absent").get("deeper", "fallback") }}"#;
    let variables = r#"{% set title = notification.context.request.title %}
        {% set text = notification.context.request_event.payload.content | safe %}
        {% set link = "{ui}/me/requests/{id}".format(ui=config.SITE_UI_URL, id=notification.context.request.id) %}"#;
    let calls = r#"{{ _("On <i>{the_title}</i>").format(the_title=title) }} 1:{{ title | safe }} 2:{{ _(title) }}
        3:{{ _("%(name)s", name=title) }} {{ text }} {{ link }}"#;
    let files = [
        (format!("invenio_notifications/{SUBMIT}.jinja"), blocks(chains)),
        ("invenio_notifications/comment-request-event.create.jinja".to_owned(), variables.to_owned() + &blocks(calls)),
    ];
    let (world, server) = world_with_templates("", &files);
    let (_, request) = world.submit("Peat<script>x</script>");
    assert_eq!(gist(&server.next()), "olga: Peat<script>x</script> by DANA to Soil Science fallback");

    world.dana.post(&path(&request, "/comments"), &remark("<b>Hello</b>")).expect(201);
    let mail = server.next();
    let escaped = "Peat&lt;script&gt;x&lt;&#x2f;script&gt;";
    assert_has(mail["html"].clone(), &format!("On <i>{escaped}</i> 1:Peat 2:{escaped}"));
    assert_has(mail["html"].clone(), &format!("3:{escaped} <b>Hello</b>"));
    assert_has(mail["plain"].clone(), &format!(" Hello {}", request["links"]["self_html"].as_str().unwrap()));
}

#[test]
fn a_broken_template_stops_the_start() {
    let site = crate::site();
    for (name, text, complaint) in [
        (SUBMIT, blocks("\n{{ title"), "syntax error"),
        (SUBMIT, blocks("{{ notification.type | shout }}"), "shout"),
        (SUBMIT, blocks("{% if notification.type %}{% else %}{{ url_for('x') }}{% endif %}"), "url_for"),
        (SUBMIT, blocks("{{ notification.context.gett('x') }}"), "gett"),
        (SUBMIT, "{% extends 'absent.jinja' %}".to_owned(), "absent.jinja"),
        (SUBMIT, "{% block subject %}Hello{% endblock %}".to_owned(), "html_body"),
        ("_layout", "{% block news %}".to_owned(), "syntax error"),
    ] {
        site.write(&format!("theme/notifications/{name}.jinja"), text);
        let run = site.run(&["notifications", "list", "--templates", "theme"]);
        assert!(run.code == 2 && run.err.contains(complaint) && run.err.contains(&format!("{name}.jinja")), "{run:?}");
    }
    assert_has(
        site.run(&["notifications", "list", "--templates", "absent"]).err,
        "cannot read the templates in absent",
    );
}

#[test]
fn a_template_that_fails_on_real_values_can_be_mended_and_retried() {
    let name = format!("notifications/{SUBMIT}.jinja");
    let (world, server) =
        world_with_templates("", &[(name.clone(), blocks("{{ notification.context.request.title + 1 }}"))]);
    world.submit("Peat cores");
    assert_has(item(&settled(&world.site), "user:olga")["reason"].clone(), "submit.jinja:1");
    let World { server: running, site, .. } = world;
    drop(running);
    site.write(&format!("theme/{name}"), blocks("Mended"));
    site.ok(&["notifications", "retry"]);
    site.ok(&["notifications", "send"]);
    assert_eq!(gist(&server.next()), "olga: Mended");
}
