//! The modules of `model-runtime` import only from their own floor and those below, and never in a circle.
//!
//! `lib.rs` says which floor each is on.

use std::collections::BTreeMap;
use std::path::Path;

/// The imports that close a circle on purpose, each as a file and the module that it names.
///
/// A repository holds its components and its notification back ends, and lends itself to each when it calls them.
const KNOTS: &[(&str, &str)] = &[
    ("records/context.rs", "service"),
    ("service/repository.rs", "notifications"),
    ("service/settings.rs", "notifications"),
];

/// The text of each file, by its path below `src`.
type Sources = BTreeMap<String, String>;

fn read(folder: &Path, prefix: &str, sources: &mut Sources) {
    for entry in folder.read_dir().unwrap().map(Result::unwrap) {
        let (path, name) = (entry.path(), format!("{prefix}{}", entry.file_name().display()));
        if path.is_dir() {
            read(&path, &format!("{name}/"), sources);
        } else if path.extension().is_some_and(|it| it == "rs") && !name.ends_with("tests.rs") {
            sources.insert(name, std::fs::read_to_string(path).unwrap());
        }
    }
}

fn is_in_word(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_'
}

/// The first name of a path, or of each path in a `{…}`.
fn heads(text: &str) -> Vec<&str> {
    let word = |at: usize| text[at..].trim_start().split(|letter| !is_in_word(letter)).next().unwrap_or_default();
    if !text.starts_with('{') {
        return vec![word(0)];
    }
    let (mut depth, mut heads) = (0, Vec::new());
    for (at, letter) in text.char_indices() {
        depth += i32::from(letter == '{') - i32::from(letter == '}');
        match (depth, letter) {
            (0, _) => break,
            (1, '{' | ',') => heads.push(word(at + 1)),
            _ => {}
        }
    }
    heads
}

/// The names at the crate's root that a file uses. Comments and unit tests do not count, and nor
/// does a macro's `$crate`, which is used where the macro is.
fn root_names(file: &str, text: &str) -> Vec<String> {
    let text = text.split("#[cfg(test)]\nmod tests {").next().unwrap_or_default();
    let code = text.lines().filter(|line| !line.trim_start().starts_with("//")).collect::<Vec<_>>().join("\n");
    let depth = file.trim_end_matches("/mod.rs").split('/').count();
    let mut names = Vec::new();
    for root in ["crate::".to_owned(), "super::".repeat(depth)] {
        for (at, _) in code.match_indices(&root) {
            if !code[..at].ends_with(|before| is_in_word(before) || before == '$') {
                names.extend(heads(&code[at + root.len()..]).into_iter().map(str::to_owned));
            }
        }
    }
    names
}

/// The floor of each module, and the module of each name at the root.
fn layout(lib: &str) -> (BTreeMap<&str, u8>, BTreeMap<&str, &str>) {
    let (mut floors, mut floor) = (BTreeMap::new(), None);
    for line in lib.lines() {
        if let Some(rest) = line.strip_prefix("// Floor ") {
            floor = rest[..1].parse().ok();
        } else if let Some(name) = line.trim_start_matches("pub ").strip_prefix("mod ") {
            floors.extend(name.strip_suffix(';').zip(floor));
        }
    }
    let mut homes: BTreeMap<_, _> = floors.keys().map(|module| (*module, *module)).collect();
    for export in lib.split("\npub use ").skip(1).filter_map(|rest| rest.split(';').next()) {
        let mut words = export.split(|letter| !is_in_word(letter));
        let Some(module) = words.next().filter(|module| floors.contains_key(module)) else { continue };
        homes.extend(words.filter(|word| word.starts_with(char::is_uppercase)).map(|name| (name, module)));
    }
    (floors, homes)
}

fn faults(sources: &Sources, knots: &[(&str, &str)]) -> Vec<String> {
    let (floors, homes) = layout(&sources["lib.rs"]);
    let (mut faults, mut imports, mut unused) = (Vec::new(), BTreeMap::new(), knots.to_vec());
    // `macro_support` and `fuzzing` gather what other crates name, and a binary stands on the whole library.
    let is_module =
        |file: &str| !["lib.rs", "macro_support.rs", "fuzzing.rs"].contains(&file) && !file.starts_with("bin/");
    for (file, text) in sources.iter().filter(|(file, _)| is_module(file)) {
        let from = file.split(['/', '.']).next().unwrap();
        let Some(floor) = floors.get(from) else {
            faults.push(format!("{file} is on no floor"));
            continue;
        };
        for to in root_names(file, text).iter().filter_map(|name| homes.get(name.as_str()).copied()) {
            if floors[to] > *floor {
                faults.push(format!("{file} imports `{to}` from above"));
            } else if knots.contains(&(file, to)) {
                unused.retain(|knot| *knot != (file, to));
            } else if to != from {
                imports.insert((from, to), file);
            }
        }
    }
    faults.extend(unused.iter().map(|(file, to)| format!("{file} no longer imports `{to}`")));
    // An import is on no circle if nothing leads to its start, or nothing from its end.
    loop {
        let edges: Vec<_> = imports.keys().copied().collect();
        imports.retain(|(from, to), _| edges.iter().any(|it| it.1 == *from) && edges.iter().any(|it| it.0 == *to));
        if imports.len() == edges.len() {
            break;
        }
    }
    faults.extend(imports.iter().map(|((_, to), file)| format!("{file} imports `{to}` in a circle")));
    faults
}

#[test]
fn no_module_imports_upward_or_in_a_circle() {
    let mut sources = Sources::new();
    read(&model_tests::root().join("model-runtime/src"), "", &mut sources);
    let faults = faults(&sources, KNOTS);
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn each_way_to_write_an_import_is_found() {
    let lib = "// Floor 0: low.\nmod a;\npub mod b;\n// Floor 1: high.\nmod c;\npub use c::{inner::High, Other};";
    let check = |file: &str, text: &str, knots| {
        let sources = [("lib.rs", lib), ("b/mod.rs", "use crate::a::Thing;"), (file, text)];
        faults(&sources.map(|(file, text)| (file.to_owned(), text.to_owned())).into(), knots)
    };
    for text in ["use crate::c::High;", "use crate::{a::{x, y},\n High};", "super::super::c::run()"] {
        assert_eq!(check("a/one.rs", text, &[]), ["a/one.rs imports `c` from above"], "{text}");
    }
    assert_eq!(check("a/one.rs", "/// crate::c\nuse super::c; $crate::c; use crate::{a::{b, c}};", &[]), [""; 0]);
    assert_eq!(
        check("a.rs", "use super::b;", &[]),
        ["a.rs imports `b` in a circle", "b/mod.rs imports `a` in a circle"]
    );
    assert_eq!(check("a.rs", "use super::b;", &[("a.rs", "b")]), [""; 0]);
    assert_eq!(check("a.rs", "", &[("a.rs", "b")]), ["a.rs no longer imports `b`"]);
    assert_eq!(check("d.rs", "", &[]), ["d.rs is on no floor"]);
}
