//! Random queries give what a plain scan of the database gives: hits, order and counts.

use std::collections::BTreeMap;

use model_runtime::prelude::*;
use model_runtime::records::{DraftId, RecordId};
use model_runtime::search::Request;
use proptest::collection::vec;
use proptest::option;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::strategy::ValueTree;
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};
use serde_json::{Value, json};

use super::specimens::{Cabinet, Part, Specimen, SpecimenRecord};

/// Each as it is written, and as it is compared.
const WORDS: [(&str, &str); 7] = [
    ("Clay", "clay"),
    ("claystone", "claystone"),
    ("LÖSS", "loss"),
    ("loss", "loss"),
    ("písek", "pisek"),
    ("土", "土"),
    ("壌", "壌"),
];
const TAGS: [&str; 4] = ["red", "red-brown", "grey", "green"];
const MINERALS: [&str; 3] = ["quartz", "mica", "talc"];

#[derive(Debug, Clone)]
enum Ask {
    Phrase(Vec<usize>),
    InTitle(Vec<usize>),
    Prefix(&'static str),
    Tag(&'static str),
    TagPrefix(&'static str),
    /// From one text, and up to another that is left out.
    TagRange(&'static str, &'static str),
    HasTags,
    Count(i64, i64),
    Dry(bool),
    /// From the start of one month to the end of another, each counted from the year 0.
    Formed(i64, i64),
    HasParts,
    /// A part of this mineral that is heavier, or is not.
    Part(&'static str, u32, bool),
    All(Vec<Ask>),
    Any(Vec<Ask>),
    Not(Box<Ask>),
}

fn written(words: &[usize]) -> String {
    words.iter().map(|word| WORDS[*word].0).collect::<Vec<_>>().join(" ")
}

fn compared(text: &str) -> Vec<&'static str> {
    text.split(' ').map(|word| WORDS.iter().find(|(written, _)| *written == word).unwrap().1).collect()
}

fn month(number: i64) -> String {
    format!("{}-{:02}", number / 12, number % 12 + 1)
}

fn months(date: &Edtf) -> (i64, i64) {
    [date.earliest(), date.latest()].map(|day| day.map(|day| day.year * 12 + i64::from(day.month) - 1).unwrap()).into()
}

impl Ask {
    fn text(&self) -> String {
        let joined = |asks: &[Self], with| format!("({})", asks.iter().map(Self::text).collect::<Vec<_>>().join(with));
        match self {
            Self::Phrase(words) => format!("\"{}\"", written(words)),
            Self::InTitle(words) => format!("metadata.title:\"{}\"", written(words)),
            Self::Prefix(start) => format!("notes:{start}*"),
            Self::Tag(tag) => format!("tags:{tag}"),
            Self::TagPrefix(start) => format!("tags:{start}*"),
            Self::TagRange(from, to) => format!("tags:[{from} TO {to}}}"),
            Self::HasTags => "_exists_:tags".to_owned(),
            Self::Count(from, to) => format!("itemCount:[{from} TO {to}}}"),
            Self::Dry(is_dry) => format!("is_dry:{is_dry}"),
            Self::Formed(from, to) => format!("formed:[{} TO {}]", month(*from), month(*to)),
            Self::HasParts => "_exists_:parts".to_owned(),
            Self::Part(mineral, grams, is) => {
                format!("parts:(mineral:{mineral} {}grams:>{grams})", if *is { "" } else { "-" })
            }
            Self::All(asks) => joined(asks, " AND "),
            Self::Any(asks) => joined(asks, " OR "),
            Self::Not(ask) => format!("NOT {}", ask.text()),
        }
    }

    fn typed(&self) -> Query<Specimen> {
        let date = |number| month(number).parse::<Edtf>().unwrap();
        match self {
            Self::Phrase(words) => Query::phrase(written(words)),
            Self::InTitle(words) => field!(Specimen.title).matches(written(words)),
            Self::Prefix(start) => field!(Specimen.notes).starts_with(*start),
            Self::Tag(tag) => field!(Specimen.tags).is(*tag),
            Self::TagPrefix(start) => field!(Specimen.tags).starts_with(*start),
            Self::TagRange(from, to) => field!(Specimen.tags).within((*from).to_owned()..(*to).to_owned()),
            Self::HasTags => field!(Specimen.tags).exists(),
            Self::Count(from, to) => field!(Specimen.count).within(*from..*to),
            Self::Dry(is_dry) => field!(Specimen.is_dry).is(*is_dry),
            Self::Formed(from, to) => field!(Specimen.formed).within(date(*from)..=date(*to)),
            Self::HasParts => field!(Specimen.parts).exists(),
            Self::Part(mineral, grams, is) => {
                let heavier = field!(Specimen.parts.grams).within(grams + 1..);
                let weight = if *is { heavier } else { !heavier };
                field!(Specimen.parts).any(field!(Specimen.parts.mineral).is(*mineral).and(weight))
            }
            Self::All(asks) => asks.iter().map(Self::typed).reduce(Query::and).unwrap(),
            Self::Any(asks) => asks.iter().map(Self::typed).reduce(Query::or).unwrap(),
            Self::Not(ask) => !ask.typed(),
        }
    }

    fn holds(&self, it: &Specimen) -> bool {
        let has = |text: &String, words: &[usize]| {
            compared(text).windows(words.len()).any(|row| row == compared(&written(words)))
        };
        match self {
            Self::Phrase(words) => has(&it.title, words) || it.notes.iter().any(|note| has(note, words)),
            Self::InTitle(words) => has(&it.title, words),
            Self::Prefix(start) => it.notes.iter().flat_map(|note| compared(note)).any(|word| word.starts_with(start)),
            Self::Tag(tag) => it.tags.iter().any(|own| own == tag),
            Self::TagPrefix(start) => it.tags.iter().any(|own| own.starts_with(start)),
            Self::TagRange(from, to) => it.tags.iter().any(|own| (*from..*to).contains(&own.as_str())),
            Self::HasTags => !it.tags.is_empty(),
            Self::Count(from, to) => it.count.is_some_and(|count| (*from..*to).contains(&count)),
            Self::Dry(is_dry) => it.is_dry == Some(*is_dry),
            Self::Formed(from, to) => {
                it.formed.iter().map(months).any(|(first, last)| first.max(*from) <= last.min(*to))
            }
            Self::HasParts => !it.parts.is_empty(),
            Self::Part(wanted, than, is) => {
                it.parts.iter().any(|Part { mineral, grams, .. }| mineral == wanted && (grams > than) == *is)
            }
            Self::All(asks) => asks.iter().all(|ask| ask.holds(it)),
            Self::Any(asks) => asks.iter().any(|ask| ask.holds(it)),
            Self::Not(ask) => !ask.holds(it),
        }
    }
}

fn asks() -> impl Strategy<Value = Ask> {
    let (words, months) = (|| vec(0..WORDS.len(), 1..4), || 1998 * 12..2006_i64 * 12);
    let bounds = || select(&["a", "green", "grey", "pink", "red", "z"][..]);
    let simple = prop_oneof![
        words().prop_map(Ask::Phrase),
        words().prop_map(Ask::InTitle),
        select(&["c", "clay", "clays", "lo", "x"][..]).prop_map(Ask::Prefix),
        select(&TAGS[..]).prop_map(Ask::Tag),
        select(&["red", "gre", "brown"][..]).prop_map(Ask::TagPrefix),
        (bounds(), bounds()).prop_map(|(from, to)| Ask::TagRange(from, to)),
        Just(Ask::HasTags),
        (-6..6_i64, -6..6_i64).prop_map(|(from, to)| Ask::Count(from, to)),
        any::<bool>().prop_map(Ask::Dry),
        (months(), months()).prop_map(|(from, to)| Ask::Formed(from, to)),
        Just(Ask::HasParts),
        (select(&MINERALS[..]), 0..6_u32, any::<bool>()).prop_map(|(mineral, grams, is)| Ask::Part(mineral, grams, is)),
    ];
    simple.prop_recursive(4, 12, 3, |inner| {
        let several = || vec(inner.clone(), 2..4);
        prop_oneof![
            several().prop_map(Ask::All),
            several().prop_map(Ask::Any),
            inner.clone().prop_map(|it| Ask::Not(it.into()))
        ]
    })
}

fn envelopes() -> impl Strategy<Value = Value> {
    let text = || vec(0..WORDS.len(), 1..5).prop_map(|words| written(&words));
    let date = (1999..2004_i64, 0..12_i64, 0..3).prop_map(|(year, at, form)| match form {
        0 => year.to_string(),
        1 => month(year * 12 + at),
        _ => format!("{}/{}", month(year * 12 + at), year + 1 + at % 2),
    });
    let part = (select(&MINERALS[..]), 0..7).prop_map(|(mineral, grams)| json!({ "mineral": mineral, "grams": grams }));
    let lists = (vec(text(), 0..3), vec(select(&TAGS[..]), 0..3), vec(date, 0..3), vec(part, 0..4));
    (text(), lists, option::of(-5..5), any::<Option<bool>>(), select(&["public", "public", "restricted"][..])).prop_map(
        |(title, (notes, tags, formed, parts), count, is_dry, access)| {
            let metadata = json!({
                "title": title, "notes": notes, "tags": tags, "formed": formed, "parts": parts, "itemCount": count, "is_dry": is_dry,
            });
            json!({ "metadata": metadata, "access": { "record": access } })
        },
    )
}

/// Records of two owners, some of them changed or deleted, in several segments of the index.
fn fill(cabinet: &Cabinet, owners: &[Identity], runner: &mut TestRunner) {
    let (service, mut published) = (cabinet.specimens.json(), Vec::new());
    for number in 0..130 {
        let envelope = envelopes().new_tree(runner).unwrap().current();
        let system = &Identity::system();
        match number % 10 {
            7 => service.delete(system, &published.swap_remove(number / 3), None, "").unwrap(),
            8 => {
                let draft = service.edit(system, &published[number / 4]).unwrap();
                service.update(system, draft.id(), envelope, None).unwrap();
                service.publish(system, &DraftId::new(draft.id()), None).unwrap();
            }
            9 => drop(service.create(&owners[0], envelope).unwrap()),
            _ => published.push(RecordId::new(cabinet.publish(&owners[number % 2], envelope).id())),
        }
        if number % 12 == 0 {
            service.search(system, Query::everything()).unwrap();
        }
    }
}

#[test]
fn random_queries_agree_with_a_scan() {
    let config = Config { cases: 300, failure_persistence: None, ..Config::default() };
    let mut runner = TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::ChaCha));
    let cabinet = Cabinet::new();
    let user = |name| cabinet.repository.create_user(name, None, &[]).unwrap();
    let readers = [user("first"), user("second"), Identity::anonymous(), Identity::system()];
    fill(&cabinet, &readers[..2], &mut runner);
    let scans = readers.each_ref().map(|reader| {
        let mut records = Vec::new();
        let keep = |record| {
            records.push(record);
            Ok(())
        };
        cabinet.specimens.for_each(reader, keep).unwrap();
        records
    });
    assert!(scans[2].len() > 30 && scans[2].len() < scans[0].len() && scans[0].len() < scans[3].len());

    let cases = (asks(), 0..readers.len(), option::of(select(&TAGS[..])), any::<[bool; 3]>());
    let outcome = runner.run(&cases, |(ask, reader, tag, [is_typed, is_descending, is_by_tags])| {
        let mut expected: Vec<&SpecimenRecord> = scans[reader].iter().filter(|it| ask.holds(&it.metadata)).collect();
        let count = |holds: &dyn Fn(&Specimen) -> bool| expected.iter().filter(|it| holds(&it.metadata)).count() as u64;
        let tags = TAGS.map(|tag| (tag.to_owned(), count(&|it| Ask::Tag(tag).holds(it))));
        let years =
            (1990..2010).map(|year| (year.to_string(), count(&|it| Ask::Formed(year * 12, year * 12 + 11).holds(it))));
        let counts: BTreeMap<_, _> = tags.into_iter().chain(years).filter(|(_, count)| *count > 0).collect();
        expected.retain(|it| tag.is_none_or(|tag| Ask::Tag(tag).holds(&it.metadata)));
        let rank = |it: &Specimen| {
            let below = |tag: &String| TAGS.iter().map(|other| i64::from(*other < tag.as_str())).sum::<i64>();
            let values = if is_by_tags { it.tags.iter().map(below).collect() } else { Vec::from_iter(it.count) };
            values.into_iter().map(|value| if is_descending { -value } else { value }).min().unwrap_or(i64::MAX)
        };
        expected.sort_by_key(|it| (rank(&it.metadata), it.id().to_owned()));

        let sort = match (is_by_tags, is_descending) {
            (true, true) => field!(Specimen.tags).descending(),
            (true, false) => field!(Specimen.tags).ascending(),
            (false, true) => field!(Specimen.count).descending(),
            (false, false) => field!(Specimen.count).ascending(),
        };
        let query = if is_typed { ask.typed() } else { Query::parse(ask.text()) };
        let request = tag.iter().fold(Request::new(query).sort(sort).size(20), |it, tag| it.select("tags", *tag));
        let mut page = cabinet.specimens.search(&readers[reader], request.clone())?;
        let buckets = page.buckets("tags").iter().chain(page.buckets("formed")).filter(|it| it.count > 0);
        prop_assert_eq!(buckets.map(|it| (it.key.clone(), it.count)).collect::<BTreeMap<_, _>>(), counts);
        let mut hits = Vec::new();
        loop {
            prop_assert_eq!(page.total, expected.len() as u64, "{}", ask.text());
            hits.extend(page.hits.iter().map(|hit| hit.id().to_owned()));
            let Some(cursor) = page.next else { break };
            page = cabinet.specimens.search(&readers[reader], request.clone().after(cursor))?;
        }
        prop_assert_eq!(hits, expected.iter().map(|it| it.id()).collect::<Vec<_>>(), "{}", ask.text());
        Ok(())
    });
    outcome.unwrap();
    assert_eq!(cabinet.specimens.json().check_index().unwrap().differences, []);
}

#[test]
fn no_short_query_string_is_an_error() {
    let config = Config { cases: 3000, failure_persistence: None, ..Config::default() };
    let mut runner = TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::ChaCha));
    let cabinet = Cabinet::with([json!({ "title": "Clay", "parts": [{ "mineral": "mica", "grams": 1 }] })]);
    let pieces = concat!(
        " , , ,(,),\",\\,:,*,?,[,],{,}, TO ,AND, OR ,NOT ,-,+,!,^,~,>,<=,.,/,\0,é,土,“,clay,mica,1,1e999,2020-13,Y9E18,",
        "-9223372036854775808,title:,parts:,parts.grams:,formed:,density:,extra.,_exists_:,geo:site,.keyword,https://,doi:,%FF",
    );
    let texts = vec(select(pieces.split(',').collect::<Vec<_>>()), 0..14).prop_map(|pieces| pieces.concat());
    let searched = |text| Ok(cabinet.specimens.search(&Identity::anonymous(), Query::parse(text)).map(drop)?);
    runner.run(&prop_oneof![9 => texts, 1 => any::<String>()], searched).unwrap();
}
