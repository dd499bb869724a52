//! Metrics and readiness.

use server_tests::Site;

use super::{metric, on_each_database, python, wait_until};
use crate::communities::World;

on_each_database!(metrics_count_requests_and_show_the_lag_of_the_outboxes);

fn metrics_count_requests_and_show_the_lag_of_the_outboxes(site: Site) {
    site.write("repository.toml", "[notifications]\nsend_while_serving = false");
    let world = World::on(site);
    let anyone = world.server.anonymous();
    assert_eq!(anyone.get("/ready").expect(200)["status"], "ready");
    world.submit("Soil");
    for id in ["one", "two"] {
        anyone.get(&format!("/api/records/{id}")).expect(404);
    }
    wait_until("the index has caught up", || metric(&anyone, r#"outbox_waiting{outbox="index"}"#) < 1.0);
    let lag = || metric(&anyone, r#"outbox_lag_seconds{outbox="notifications"}"#);
    let (earlier, later) = (lag(), lag());
    assert!(0.0 < earlier && earlier < later && later < 600.0, "{earlier} {later}");

    world.site.write("metrics", anyone.get("/metrics").bytes);
    let read = "from prometheus_client.parser import text_string_to_metric_families as parse
for family in parse(open('metrics').read()):
    for it in family.samples:
        print(family.type, it.name, *it.labels.values(), f'{it.value:g}')";
    let samples = python(&world.site, read);
    for sample in [
        "counter repository_http_requests_total GET /api/records/{id} 404 2",
        "histogram repository_http_request_duration_seconds_bucket GET /api/records/{id} 30 2",
        "histogram repository_http_request_duration_seconds_count GET /api/records/{id} 2",
        "gauge repository_database_up 1",
        "gauge repository_outbox_waiting notifications 1",
        "gauge repository_outbox_lag_seconds index 0",
    ] {
        assert!(samples.lines().any(|line| line == sample), "no `{sample}` in\n{samples}");
    }
}
