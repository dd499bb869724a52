//! Active content blocks publication, and is never served from a published record.

use model_tests::outside_data;
use serde_json::{Value, json};
use server_tests::{Site, metadata};

use super::{PLACEHOLDER, store_in_place_of_placeholder};

/// Markup, and what its error names.
const ACTIVE: [(&str, &str); 34] = [
    ("<p>a</p><script>run()</script>", "<script>"),
    ("<ScRiPt/src=//a.example/s.js>", "<script>"),
    ("<img src=x onerror=run()>", "onerror"),
    ("<p title='>'\nONCLICK = run()>", "onclick"),
    ("<svg/onload=run()>", "onload"),
    ("<body onload=run()>", "onload"),
    ("text <img src=x onerror=run() ", "onerror"),
    ("<a href='javascript:run()'>a</a>", "javascript:"),
    ("<a href='\u{1} jav&#x09;aScript&colon;run()'>a</a>", "javascript:"),
    ("<a href=vbscript:run()>a</a>", "vbscript:"),
    ("<a href='data:text/html,run()'>a</a>", "data:"),
    ("<svg><use href='data:image/svg+xml,run()'/></svg>", "data:"),
    ("<svg><a xlink:href='javascript:run()'>a</a></svg>", "javascript:"),
    ("<svg><a><animate attributeName=href values='#;javascript:run()'/></a></svg>", "javascript:"),
    ("<math href='javascript:run()'>a</math>", "javascript:"),
    ("<svg><![CDATA[><a title=']]><img src=x onerror=run()>'>", "]]>"),
    ("<noscript><p title='</noscript><img src=x onerror=run()>'>", "</noscript>"),
    ("<!--><img src=x onerror=run()>-->", "onerror"),
    ("<a title='", "no closing quote"),
    ("text <!-- >", "a comment with no end"),
    ("<iframe srcdoc='run()'></iframe>", "<iframe>"),
    ("<object data=a.swf></object>", "<object>"),
    ("<embed src=a.swf>", "<embed>"),
    ("<form action=//a.example><button>Go</button></form>", "<form>"),
    ("<base href=//a.example>", "<base>"),
    ("<meta http-equiv=refresh content=0>", "<meta>"),
    ("<style>@import '//a.example';</style>", "@import"),
    ("<svg><style>@im<!---->port '//a.example';</style></svg>", "markup inside"),
    ("<style>p { background: \\75 rl(//a.example) }</style>", "url("),
    ("<style><!--</style><img src=x onerror=run()>--></style>", "</style>"),
    ("<input type=password>", "<input>"),
    ("<x onfutureevent=run()>", "onfutureevent"),
    ("<a onclick=\"run()", "onclick"),
    ("<link rel=stylesheet href=//a.example>", "<link>"),
];

const HARMLESS: [&str; 15] = [
    "<meta charset=\"utf-8\"><b>Pasted</b>",
    "<style><!-- p.Normal { margin: 0; font-family: \"\\@Serif\" } --></style><p>Pasted</p>",
    "<input type=\"checkbox\" disabled> Done",
    "It holds at depth<base level and pH is 7.",
    "For T<Tc the onset = 5 K and ontogeny=early.",
    "Rows with x<y have flag=\"ok. The rest.",
    "<P CLASS=note style='color: red'>Peat\r\n<b>cores<br/>&copy; &amp c</P>",
    "<a href=\"https://a.example/?on=1&q=javascript:\" title='JavaScript: a guide' target=_blank>a</a>",
    "Write &lt;script&gt;, or javascript:void(0), or onclick=run().",
    "<img src='data:image/png;base64,AAAA' alt='<script>'><!-- <script> -->",
    "<math><mi>x</mi></math><svg><title>A dot</title><circle r=1 /></svg>",
    "<jats:title>Abstract</jats:title><![CDATA[$x$]]>",
    "It vanishes for $T<T_c$ in one sample, only online, with onset=5 K.",
    "1 < 2, 3 <4, x <= y, a <- b <",
    "<table><tr><td>a<td>b</table>",
];

fn described(html: &str) -> Value {
    let mut fields = metadata("Peat cores");
    fields["description"] = html.into();
    json!({ "metadata": fields })
}

/// The messages of a refusal or a draft, by field.
fn errors(answer: &Value) -> Vec<(&str, &str)> {
    let errors = answer["errors"].as_array().into_iter().flatten();
    errors.map(|error| (error["field"].as_str().unwrap(), error["messages"][0].as_str().unwrap())).collect()
}

#[test]
fn a_draft_keeps_active_content_and_cannot_be_published() {
    let site = crate::site();
    let server = site.serve(&[]);
    let ada = server.client(&site.token("ada", &[]));
    for (html, found) in ACTIVE {
        let draft = ada.post("/api/records", &described(html)).expect(201);
        assert_eq!(draft["metadata"]["description"], html);
        for answer in [&draft, &ada.act(&draft, "publish").expect(400)] {
            let [("metadata.description", message)] = errors(answer)[..] else { panic!("{html}: {answer:#}") };
            assert!(message.contains(found), "{html}: {message}");
        }
    }
    let community = json!({ "metadata": { "title": "Soil", "page": ACTIVE[0].0 } });
    assert_eq!(errors(&ada.post("/api/communities", &community).expect(400))[0].0, "metadata.page");

    assert_eq!(server.anonymous().get("/api/records").expect(200)["hits"]["total"], 0);
}

#[test]
fn an_import_brings_old_records_in_whole_and_names_them() {
    let site = crate::site();
    let descriptions = ["Run python <script> on the data.<iframe src=a></iframe>".to_owned(), "<div>".repeat(200)];
    let line = |id, html: &str| json!({ "id": id, "metadata": described(html)["metadata"] }).to_string();
    site.write("records.jsonl", [line("active", &descriptions[0]), line("deep", &descriptions[1])].join("\n"));
    assert_eq!(site.run(&["validate", "records", "records.jsonl"]).code, 1);
    let run = site.run(&["import", "records", "records.jsonl", "--publish", "--json"]);
    assert_eq!(run.json()["html_cut"], 2);
    assert!(run.code == 0 && run.err.contains("records/active ") && run.err.contains("records/deep "), "{run:#?}");

    let server = site.serve(&[]);
    let ada = server.client(&site.token("ada", &["admin"]));
    let record = ada.get("/api/records/active").expect(200);
    assert_eq!(record["metadata"]["description"], "Run python &lt;script> on the data.");
    assert!(ada.get("/records/active").text().contains("Run python &lt;script&gt; on the data."));
    assert_eq!(ada.act(&record, "draft").expect(201)["metadata"]["description"], descriptions[0]);
}

#[test]
fn other_markup_is_served_byte_for_byte() {
    let site = crate::site();
    let server = site.serve(&[]);
    let ada = server.client(&site.token("ada", &[]));
    for html in HARMLESS {
        let record = ada.publish(&described(html));
        let read = server.anonymous().get(record["links"]["self"].as_str().unwrap()).expect(200);
        assert_eq!([&record["metadata"]["description"], &read["metadata"]["description"]], [html; 2]);
    }
}

#[test]
fn a_less_than_sign_before_a_letter_is_text() {
    let site = crate::site();
    let server = site.serve(&[]);
    let ada = server.client(&site.token("ada", &[]));
    let outside = outside_data("faults/less_than_before_a_letter.json")
        .map(|file| serde_json::from_slice::<Value>(&std::fs::read(file).unwrap()).unwrap()["records"][0].take());
    for sent in outside.into_iter().chain([described("It holds while p<q and no longer.")]) {
        let (_, end) = sent["metadata"]["description"].as_str().unwrap().split_once('<').unwrap();
        let page = format!("/records/{}", ada.publish(&sent)["id"].as_str().unwrap());
        for path in [format!("{page}/export/datacite-xml"), page] {
            assert!(ada.get(&path).text().contains(&format!("&lt;{end}")), "{path}");
        }
    }
}

#[test]
fn stored_active_content_is_served_by_no_way_out() {
    let site = crate::site().with_database(None);
    site.write("repository.toml", "[oai]\nadmin_email = 'ada@example.org'\n");
    let (token, server) = (site.token("ada", &["admin"]), site.serve(&[]));
    let ada = server.client(&token);
    let record = ada.publish(&described(PLACEHOLDER));
    ada.act(&ada.act(&record, "draft").expect(201), "publish").expect(202);
    ada.post("/api/communities", &json!({ "slug": "soil", "metadata": { "title": "Soil", "page": PLACEHOLDER } }))
        .expect(201);
    let stored = "<P class=x>Kept</P><script>run()</script><img src=a.png onerror=run()>";
    store_in_place_of_placeholder(&site, stored);

    let id = record["id"].as_str().unwrap();
    let read = server.anonymous().get(&format!("/api/records/{id}")).expect(200);
    assert_eq!(read["metadata"]["description"], "<P class=x>Kept</P><img src=\"a.png\">");
    assert_eq!(read["metadata"]["resource_type"], record["metadata"]["resource_type"]);
    let paths = [
        "/api/records",
        "/api/records?q=peat",
        "/api/user/records",
        "/api/records/ID/versions",
        "/api/records/ID/revisions",
        "/api/communities",
        "/api/communities/soil",
        "/communities/soil",
        "/records",
        "/records/ID",
        "/records/ID/export/json",
        "/records/ID/export/csv",
        "/records/ID/export/datacite-xml",
        "/oai2d?verb=ListRecords&metadataPrefix=oai_dc",
    ];
    let mut answers = Vec::from(paths.map(|path| (path, ada.get(&path.replace("ID", id)).text())));
    answers.push(("export", site.ok(&["export", "records"])));
    for (way, answer) in answers {
        assert!(answer.contains("Kept") && !answer.contains("run()"), "{way}: {answer}");
    }

    let migration = site.run(&["migrate"]);
    assert!(migration.code == 0 && migration.err.contains(&format!("records/{id} ")), "{migration:#?}");
    let draft = ada.act(&record, "draft").expect(201);
    assert_eq!(draft["metadata"]["description"], stored);
    assert_eq!(errors(&draft)[0].0, "metadata.description");
}

#[test]
fn the_rule_holds_wherever_a_model_has_html() {
    let site = Site::new(env!("CARGO_BIN_EXE_web-models")).with_database(None).with("REPOSITORY_TEMPLATES", "own");
    site.write("own/widgets/colour.html", "");
    let server = site.serve(&[]);
    let ada = server.client(&site.token("ada", &[]));
    let code = "<script>is text here</script>";
    let poster = |html: &str| {
        let panels = json!([{ "kind": "Code", "text": code }, { "kind": "Prose", "text": html }]);
        json!({
            "metadata": { "text": html, "plain": code, "by_language": { "cs": html }, "panels": panels },
            "captioned": { "caption": html },
            "custom_fields": { "lab:credits": html },
        })
    };
    let refusal = ada.post("/api/posters", &poster("<b onclick=run()>")).expect(400);
    let mut fields: Vec<_> = errors(&refusal).into_iter().map(|(field, _)| field).collect();
    fields.sort_unstable();
    let in_metadata = ["metadata.by_language.cs", "metadata.panels.1.text", "metadata.text"];
    assert_eq!(fields, [&["captioned.caption", "custom_fields.lab:credits"][..], &in_metadata].concat());

    let create = |poster: &Value| ada.post("/api/posters", poster).header("location").to_owned();
    let first = create(&poster(PLACEHOLDER));
    let second = create(&json!({ "metadata": { "follows": { "id": first.rsplit('/').next() } } }));
    store_in_place_of_placeholder(&site, "<b onclick=run()>Kept</b>");
    let (read, expected) = (ada.get(&first).expect(200), poster("<b>Kept</b>"));
    for (key, value) in expected["metadata"].as_object().unwrap() {
        assert_eq!(read["metadata"][key], *value);
    }
    assert_eq!(read.to_string().matches("<b>Kept</b>").count(), fields.len(), "{read:#}");
    assert_eq!(ada.get(&second).expect(200)["metadata"]["follows"]["metadata"], expected["metadata"]);
    assert!(!ada.get("/api/posters").text().contains("run()"));
}
