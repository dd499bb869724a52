//! The instance's own templates and catalogs, and ours.

use std::collections::BTreeSet;

use super::{assert_has, html, signed_in, user};

#[test]
fn the_instances_folder_comes_first() {
    let site = crate::site();
    site.write("repository.toml", "templates = \"own\"");
    site.write("own/widgets/edtf.html", "<input class=\"own-date\" {{ field.attributes | safe }}>");
    site.write(
        "own/pages/base.html",
        "{% extends 'default/pages/base.html' %}{% block footer %}Our library{% endblock %}",
    );
    site.write("own/pages/notes/search.html", "Only notes: {{ paging.total }}");
    site.write("own/static/theme.css", ":root { --brand: maroon }");
    site.write("own/messages/de.toml", "[messages]\nlanguage = \"Deutsch\"\n\"login.title\" = \"Anmelden\"");
    user(&site, "ada", &[]);
    let server = site.serve(&[]);
    let reader = server.anonymous();

    assert_has(&html(&signed_in(&server, "ada"), "/uploads/records", 200), &["own-date", "Our library", "Deutsch"]);
    assert_eq!(html(&reader, "/notes", 200), "Only notes: 0");
    assert_has(&html(&reader, "/records?lang=de", 200), &["Anmelden", "0 results"]);
    let theme = reader.get("/static/theme.css");
    assert_eq!((theme.text().as_str(), theme.header("content-type")), (":root { --brand: maroon }", "text/css"));
    assert_eq!(reader.with("If-None-Match", theme.header("etag")).get("/static/theme.css").status, 304);
    html(&reader, "/static/..%2Fmessages%2Fde.toml", 404);
}

#[test]
fn a_mistake_stops_the_start_and_is_named() {
    let field = "templates = \"own\"\n[[custom_fields]]\nname = \"local:hue\"\nnamespace = \"https://example.org\"\nmodels = [\"records\"]\ntype = \"text\"\nwidget = \"wheel\"";
    let cases = [
        ("repository.toml", field, "the field `local:hue` of `records` has the unknown widget `wheel`"),
        ("repository.toml", "templates = \"absent\"", "absent"),
        ("own/pages/login.html", "\n{% if %}", "pages/login.html:2"),
        ("own/messages/de.toml", "[mesages]", "messages/de.toml"),
    ];
    for (file, content, complaint) in cases {
        let site = crate::site();
        site.write("repository.toml", "templates = \"own\"");
        site.write("own/static/a.css", "");
        site.write(file, content);
        let run = site.run(&["serve", "--listen", "127.0.0.1:0"]);
        assert!(run.code == 2 && run.err.contains(complaint), "{run:#?}");
    }
}

#[test]
fn the_catalogs_agree_and_have_every_key_that_is_used() {
    let assets = model_tests::root().join("model-runtime/src/web/assets");
    let keys = |language: &str| -> BTreeSet<String> {
        let text = std::fs::read_to_string(assets.join(format!("messages/{language}.toml"))).unwrap();
        let lines = text.lines().take_while(|line| *line != "[texts]");
        lines.filter_map(|line| line.strip_prefix('"')?.split('"').next()).map(|key| key.replace(".few", "")).collect()
    };
    let english = keys("en");
    assert_eq!(english, keys("cs"));
    let mut used = 0;
    for (folder, call, prefix) in
        [("pages", " t(", ""), ("parts", " t(", ""), ("widgets", " t(", ""), ("static", "text(", "script.")]
    {
        for file in std::fs::read_dir(assets.join(folder)).unwrap() {
            let source = std::fs::read_to_string(file.unwrap().path()).unwrap();
            let named =
                source.split(call).skip(1).filter_map(|rest| rest.strip_prefix(['"', '\''])?.split(['"', '\'']).next());
            for key in named.filter(|key| !key.ends_with('.')) {
                assert!(english.contains(&format!("{prefix}{key}")), "no catalog has {prefix}{key}");
                used += 1;
            }
        }
    }
    assert!(used > 100);
}
