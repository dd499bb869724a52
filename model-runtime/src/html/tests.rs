use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::{check, clean_for_mail, clean_for_page, disarm, is_active, plain_text, text_for_mail};

/// Pieces that change the state of a tokenizer, or the namespace of a tree builder.
const PIECES: &str = "<|>|</|/|=|\"|'| |\r\n|\0|é|&|&lt;|a|</>|<!--|-->|--!>|<!|<?|<!doctype |<![CDATA[|]]>|<svg>|</svg>|\
    <math>|<mtext>|<mglyph>|<foreignObject>|<desc>|<table>|<td>|<p |<a title=\"|\">|<title>|</title>|<noscript>|\
    </noscript>|<xmp>|</xmp |<noembed>|</NOEMBED>|<noframes>|</noframes>|<script>|</script>|<style>|</style>|\
    <textarea>|</math>|\u{FDD0}0\u{FDD0}|<a href=\"http|<a rel=\"|\\|<img |img |onerror=x |<img onerror=x>";

/// Whether `html5ever` makes an element with the handler of [`PIECES`] when a page includes `html`.
fn runs_in_a_browser(html: &str) -> bool {
    let ran = std::sync::Arc::new(std::sync::atomic::AtomicBool::new(false));
    let seen = std::sync::Arc::clone(&ran);
    let mut parser = ammonia::Builder::default();
    parser.add_generic_attributes(["onerror"]).attribute_filter(move |_, name, value| {
        seen.fetch_or(name == "onerror" && !value.is_empty(), std::sync::atomic::Ordering::Relaxed);
        Some(value.into())
    });
    parser.clean(&format!("{html} >"));
    ran.load(std::sync::atomic::Ordering::Relaxed)
}

proptest! {
    #![proptest_config(Config { cases: 20_000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn nothing_that_a_tree_builder_would_run_is_missed(
        pieces in prop::collection::vec(prop::sample::select(PIECES.split('|').collect::<Vec<_>>()), 0..12),
    ) {
        let html = pieces.concat();
        prop_assert!(is_active(&html) || !runs_in_a_browser(&html), "{:?}", html);
        let served = disarm(&html).unwrap_or_else(|| html.clone());
        for safe in [served, clean_for_page(&html), clean_for_mail(&html)] {
            prop_assert!(!is_active(&safe) && !runs_in_a_browser(&safe), "{:?} became {:?}", html, safe);
        }
    }
}

#[test]
fn disarming_leaves_the_rest_as_it_was_written() {
    for (stored, served) in [
        ("<P class=x>é\r\n<script>if (a<b) f('</p>')</SCRIPT>&copy;<br/>", "<P class=x>é\r\n&copy;<br/>"),
        ("<a href='javascript:f()' title='a\"b'>link</a>", "<a title=\"a&quot;b\">link</a>"),
        ("<form action=/x>Name <input form=f></form>", "Name "),
        ("Run <script> on a List<Object>, <!-- then <b>", "Run &lt;script> on a List&lt;Object>, &lt;!-- then &lt;b>"),
        ("<style>a {}</style><style>@import 'b'</style>c", "<style>a {}</style>c"),
        ("<<script></script>img src=x onerror=f()>", "&lt;img src=x onerror=f()>"),
        ("a </> <img src=x onerror=f() ", "a </> &lt;img src=x onerror=f() "),
        ("<style>_<year>.csv", "&lt;style>_<year>.csv"),
        ("<xmp><!-- </xmp><img onerror=f()> -->é", "<xmp>é"),
    ] {
        assert_eq!(disarm(stored).as_deref(), Some(served));
    }
}

#[test]
fn a_glance_passes_ordinary_links_and_nothing_doubtful() {
    for (html, is_ordinary) in [
        (r#"<p>1 < 2, <a href="https://a.example/?b=1" rel="noopener nofollow">c</a><br /></p>"#, true),
        (r#"<a href="javascript:f()">"#, false),
        (r#"<a href="http" onclick="f()">"#, false),
        (r#"<a rel=\"a onclick=f() \">"#, false),
        (r#"<a rel="]]>">"#, false),
        (r#"<a rel="</xmp>">"#, false),
        (r#"<a rel="a"#, false),
        (r#"<link href="https://a.example">"#, false),
    ] {
        assert_eq!(super::glance::has_only_ordinary_tags(html), is_ordinary, "{html}");
        assert_eq!(
            super::json_has_only_ordinary_tags(&serde_json::json!([html, ">"]).to_string()),
            is_ordinary,
            "{html}"
        );
    }
}

#[test]
fn an_unfinished_tag_is_text() {
    assert_eq!(plain_text("<p>a &amp; b</p>for T<Tc &amp; more"), "a & b\nfor T<Tc & more");
    assert_eq!(plain_text("for T<Tc"), "for T<Tc");
    assert_eq!(clean_for_page("for T<Tc it is <zero"), "for T&lt;Tc it is &lt;zero");
}

#[test]
fn a_formula_is_its_alternative_text_or_its_separate_tokens() {
    let half = "<mfrac><mn>1</mn><mn>2</mn></mfrac>";
    for (html, text) in [
        (format!("E = <math alttext='1/2'>{half}</math> J"), "E = 1/2 J"),
        (format!("<math>{half}<annotation encoding='application/x-tex'>a&lt;b</annotation></math>"), "a<b"),
        (format!("<math>{half}<annotation-xml><cn>3</cn></annotation-xml></math>"), "1 2"),
        ("<mml:math><mml:mi>x</mml:mi> <mml:mo>=</mml:mo><mml:mn>2</mml:mn></mml:math>".to_owned(), "x=2"),
    ] {
        assert_eq!(plain_text(&html), text);
        assert_eq!(clean_for_page(&html), text.replace('<', "&lt;"));
    }
}

#[test]
fn only_markup_that_cleaning_keeps_whole_survives_it() {
    let link = "<p>a &amp; <a href='https://a.example'>b</a></p>";
    assert!(["", link, &clean_for_page(link)].into_iter().all(super::survives_cleaning));
    for html in
        ["<h1>a", "<p style=b>", "<details open>", "<a href=/b>", "<a rel=me>", "<!-- a -->", &"<b>".repeat(101)]
    {
        assert!(!super::survives_cleaning(html), "{html}");
    }
}

#[test]
fn no_text_is_put_into_an_attribute() {
    assert_eq!(clean_for_page("\"&amp;<p title='\u{FDD0}0\u{FDD0}'>"), "\"&amp;<p></p>");
}

#[test]
fn long_text_is_shown_unchanged() {
    let html = format!("<p>{}</p>", "5&nbsp;°C &amp; &gt; ".repeat(200));
    assert_eq!(clean_for_page(&html), html);
}

#[test]
fn the_limits_are_exact_and_omitted_end_tags_are_no_depth() {
    let code = |html: String| check(&html).err().map(|error| error.code().to_owned());
    let attributes = |count| (0..count).fold("<p".to_owned(), |tag, number| format!("{tag} a{number}=1")) + ">";
    for (within, past) in [
        ("<div>".repeat(100), "<div>".repeat(101)),
        ("<b>".repeat(100), "<b>".repeat(101)),
        ("<br>".repeat(50_000), "<br>".repeat(50_001)),
        (attributes(256), attributes(257)),
    ] {
        assert_eq!((code(within), code(past).as_deref()), (None, Some("complex_html")));
    }
    assert_eq!(
        code(format!("{}<ul>{}</ul><table>{}", "<p>a".repeat(500), "<li>b".repeat(500), "<tr><td>c".repeat(500))),
        None
    );
}

#[test]
fn a_link_in_mail_shows_where_it_leads() {
    for (html, text) in [
        ("<a href='https://b.example/x'>https://a.example</a>", "https://a.example (https://b.example/x)"),
        ("<a href='https://b.example'>https://b.example</a>", "https://b.example/"),
        ("<a href='https://a.example:x@b.example'>here", "here (https://b.example/)"),
        ("<a href='https://\u{430}.example'>\u{202E}a</a>", "a (https://xn--80a.example/)"),
        (
            "<a href='/login'>a</a> <a href='tel:1'>b</a> <a href='mailto:c@d.example'>c</a>",
            "a b c (mailto:c@d.example)",
        ),
    ] {
        assert_eq!(text_for_mail(html), text);
    }
}
