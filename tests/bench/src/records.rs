//! Made-up records of about 2 KB, the same in every run.

use serde_json::{Value, json};

const WORDS: f64 = 50_000.0;
const TYPES: [&str; 6] = ["dataset", "software", "publication-article", "publication-report", "image-photo", "poster"];
const LANGUAGES: [&str; 5] = ["eng", "eng", "ces", "deu", "fra"];

/// The word of this rank. As in real text, the first are very common and most are rare.
pub fn word(rank: u64) -> String {
    const SYLLABLES: [&str; 20] = [
        "ba", "ce", "di", "fo", "gu", "ha", "ke", "li", "mo", "nu", "pa", "re", "si", "to", "vu", "za", "lo", "mi",
        "ne", "ta",
    ];
    let rests = std::iter::successors(Some(rank + 20), |rest| Some(rest / 20).filter(|rest| *rest > 0));
    rests.map(|rest| SYLLABLES[(rest % 20) as usize]).collect()
}

/// `SplitMix64`.
pub struct Dice(pub u64);

impl Dice {
    pub fn below(&mut self, bound: u32) -> u32 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        u32::try_from((mixed ^ (mixed >> 31)) % u64::from(bound)).unwrap()
    }

    fn one_of(&mut self, choices: &[&'static str]) -> &'static str {
        choices[self.below(1 << 16) as usize % choices.len()]
    }

    #[expect(clippy::cast_possible_truncation, clippy::cast_sign_loss, reason = "a rank from 1 to `WORDS`")]
    pub fn words(&mut self, count: usize) -> String {
        let mut rank = || WORDS.powf(f64::from(self.below(1 << 30)) / f64::from(1 << 30)) as u64;
        (0..count).map(|_| word(rank())).collect::<Vec<_>>().join(" ")
    }

    fn person(&mut self) -> Value {
        let orcid = format!("0000-0002-{:04}-{:04}", self.below(10_000), self.below(10_000));
        let identifiers = json!([{ "scheme": "orcid", "identifier": orcid }]);
        json!({
            "person_or_org": { "type": "personal", "given_name": self.words(1), "family_name": self.words(1), "identifiers": identifiers },
            "affiliations": [{ "name": self.words(3) }],
        })
    }
}

pub fn id(number: usize) -> String {
    format!("r{number}")
}

pub fn metadata(number: usize) -> Value {
    let mut dice = Dice(number as u64);
    let year = 1990 + dice.below(36);
    json!({
        "resource_type": { "id": dice.one_of(&TYPES) },
        "title": dice.words(8),
        "publisher": format!("{} press", word(dice.below(200).into())),
        "publication_date": format!("{year}-{:02}-{:02}", 1 + dice.below(12), 1 + dice.below(28)),
        "version": format!("v{}", 1 + dice.below(5)),
        "creators": (0..=dice.below(5)).map(|_| dice.person()).collect::<Vec<_>>(),
        "description": format!("<p>{}</p>", dice.words(60)),
        "subjects": (0..4).map(|_| json!({ "subject": dice.words(1) })).collect::<Vec<_>>(),
        "languages": [{ "id": dice.one_of(&LANGUAGES) }],
        "dates": [{ "date": format!("{}/{year}", year - dice.below(5)), "type": { "id": "collected" } }],
        "identifiers": [{ "scheme": "doi", "identifier": format!("10.1234/example.{number}") }],
        "related_identifiers": [{
            "scheme": "url",
            "identifier": format!("https://example.org/code/{number}"),
            "relation_type": { "id": "issupplementto" },
        }],
        "rights": [{ "id": dice.one_of(&["cc-by-4.0", "cc0-1.0", "mit"]) }],
        "references": [{ "reference": dice.words(12) }],
    })
}
