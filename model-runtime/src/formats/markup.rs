//! HTML as plain text.

const BLOCKS: [&str; 17] =
    ["p", "br", "div", "li", "tr", "ul", "ol", "dt", "dd", "pre", "blockquote", "h1", "h2", "h3", "h4", "h5", "h6"];

/// The text of `html`, with a line for each paragraph.
pub(crate) fn plain_text(html: &str) -> String {
    // After this, every `<` and `>` belongs to a tag with no attributes, and there are only four entities.
    #[cfg(feature = "server")]
    let html = &{
        static CLEANER: std::sync::LazyLock<ammonia::Builder> = std::sync::LazyLock::new(|| {
            let mut cleaner = ammonia::Builder::empty();
            cleaner.add_tags(BLOCKS).add_tags(["td", "th", "table"]).link_rel(None);
            cleaner.generic_attributes([].into()).tag_attributes([].into());
            cleaner
        });
        CLEANER.clean(html).to_string()
    };
    let mut pieces = html.split('<');
    let mut text = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let (tag, rest) = piece.split_once('>').unwrap_or(("", piece));
        match tag.trim_start_matches('/').split([' ', '/']).next().unwrap_or_default() {
            name if BLOCKS.contains(&name) => text.push('\n'),
            "td" | "th" => text.push(' '),
            _ => {}
        }
        text.push_str(rest);
    }
    let text = text.replace("&nbsp;", "\u{A0}").replace("&lt;", "<").replace("&gt;", ">").replace("&amp;", "&");
    text.lines().map(str::trim).filter(|line| !line.is_empty()).collect::<Vec<_>>().join("\n")
}
