//! Markup whose tree is quadratic to build, or to write out, costs no more than other text.

use serde_json::json;
use server_tests::{cap_processor_time, memory, metadata};

use super::{PLACEHOLDER, store_in_place_of_placeholder};
use crate::communities::{World, path, remark};

fn numbered(count: usize, piece: fn(usize) -> String) -> String {
    (0..count).map(piece).collect()
}

/// Each is past a limit.
fn complex_markup() -> [String; 6] {
    [
        "<div>".repeat(20_000),
        "<table><tr><td>".repeat(7000),
        numbered(8000, |it| format!("<b title={it}>")),
        format!("<p>{}</p>{}", numbered(90, |it| format!("<b title={it}>")), "<p>x".repeat(20_000)),
        format!("<p><a href='https://a.example/{}'></p>{}", "x".repeat(8000), "<p>x".repeat(20_000)),
        format!("<p {}>", numbered(20_000, |it| format!("a{it}=1 "))),
    ]
}

#[test]
fn markup_past_a_limit_is_refused() {
    let world = World::new();
    cap_processor_time(world.server.id(), 30);
    for html in complex_markup() {
        let mut fields = metadata("Peat cores");
        fields["description"] = html.into();
        let draft = world.dana.post("/api/records", &json!({ "metadata": fields })).expect(201);
        let refusal = world.dana.act(&draft, "publish").expect(400);
        assert_eq!(refusal["errors"][0]["field"], "metadata.description");
    }
    let comments = path(&world.submit("Peat cores").1, "/comments");
    let refusal = world.dana.post(&comments, &remark(&format!("{}x", "<div>".repeat(4000)))).expect(400);
    assert!(refusal["errors"][0]["messages"][0].as_str().unwrap().contains("more than 100 elements inside"));
}

#[test]
fn stored_markup_of_any_shape_shows_its_text_at_little_cost() {
    let within_limits = [
        format!("<p {}>", numbered(20_000, |it| format!("a{it} "))),
        "&°".repeat(30_000),
        "< >".repeat(100_000),
        "<style>".repeat(20_000),
    ];
    for html in complex_markup().into_iter().chain(within_limits) {
        let world = World::on(crate::site().with_database(None));
        let mut fields = metadata("Peat cores");
        fields["description"] = PLACEHOLDER.into();
        let record = world.dana.publish(&json!({ "metadata": fields }));
        let request = world.submit("Another").1;
        world.dana.post(&path(&request, "/comments"), &remark(PLACEHOLDER)).expect(201);
        store_in_place_of_placeholder(&world.site, &format!("First words {html} last words"));

        cap_processor_time(world.server.id(), 30);
        let id = record["id"].as_str().unwrap();
        world.dana.act(&record, "draft").expect(201);
        for page in [
            format!("/records/{id}"),
            format!("/records/{id}/export/datacite-xml"),
            format!("/uploads/records/{id}"),
            format!("/me/requests/{}", request["id"].as_str().unwrap()),
        ] {
            let text = world.dana.get(&page).text();
            assert!(text.contains("First words") && text.contains("last words"), "{page}: {}", &html[..30]);
        }
        assert_eq!(world.dana.get("/api/records?q=words").expect(200)["hits"]["total"], 1);
        assert!(memory(world.server.id()).unwrap().peak < 150_000_000, "{}", &html[..30]);
    }
}
