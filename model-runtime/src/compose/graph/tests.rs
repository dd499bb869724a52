//! The ordering rules on random graphs, against a search through every order.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::sync::Arc;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::subsequence;
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};

use super::{Declared, Listed, PartInfo, order};

/// A preset is also the part with its number. The parts that are no presets follow.
const NAMES: [&str; 9] = ["A", "B", "C", "D", "E", "F", "x", "y", "z"];
const PRESETS: usize = 6;

#[derive(Debug, Clone)]
struct Sketch {
    itself: usize,
    provides: Vec<usize>,
    modifies: Vec<usize>,
    depends_on: Vec<usize>,
    only_if: Vec<usize>,
}

impl Sketch {
    fn gives(&self, part: usize) -> bool {
        self.itself == part || self.provides.contains(&part)
    }

    fn listed(&self) -> Listed {
        let info = |part: &usize| PartInfo::new::<()>(NAMES[*part], "");
        let infos = |parts: &[usize]| &*parts.iter().map(info).collect::<Vec<_>>().leak();
        let declared = Declared {
            itself: info(&self.itself),
            module: "",
            provides: infos(&self.provides),
            modifies: infos(&self.modifies),
            depends_on: infos(&self.depends_on),
            only_if: infos(&self.only_if),
            section: None,
        };
        Listed::new(declared, |assembly, _| Ok(assembly), || Arc::new(()))
    }
}

fn graphs() -> impl Strategy<Value = Vec<Sketch>> {
    let sometimes =
        |rarity: u32, parts: Vec<usize>| prop_oneof![rarity => Just(vec![]), 1 => subsequence(parts, 1..=2)];
    let (plain, all) = ((PRESETS..NAMES.len()).collect::<Vec<_>>(), (0..NAMES.len()).collect::<Vec<_>>());
    let wishes = (sometimes(40, plain.clone()), sometimes(1, plain), sometimes(3, all.clone()), sometimes(6, all));
    (vec(wishes, PRESETS), vec(0..PRESETS, NAMES.len() - PRESETS)).prop_map(|(wishes, providers)| {
        let sketch = |(itself, (mut provides, mut modifies, depends_on, only_if)): (usize, (Vec<_>, Vec<_>, _, _))| {
            provides.retain(|part: &usize| providers[part - PRESETS] != itself);
            provides.extend((PRESETS..NAMES.len()).filter(|part| providers[part - PRESETS] == itself));
            modifies.retain(|part| !provides.contains(part));
            Sketch { itself, provides, modifies, depends_on, only_if }
        };
        wishes.into_iter().enumerate().map(sketch).collect()
    })
}

fn running(graph: &[Sketch]) -> Vec<&Sketch> {
    graph.iter().fold(Vec::new(), |known, _| {
        let is_provided = |part: &usize| known.iter().any(|preset: &&Sketch| preset.gives(*part));
        graph.iter().filter(|preset| preset.only_if.iter().all(is_provided)).collect()
    })
}

/// The rules, as the manual states them.
fn must_precede(first: &Sketch, second: &Sketch) -> bool {
    let modifies = |part: &usize| first.modifies.contains(part);
    second.modifies.iter().any(|part| first.gives(*part) || (modifies(part) && first.itself < second.itself))
        || second.depends_on.iter().any(|part| first.gives(*part) || modifies(part))
}

/// Of the orders that obey the rules, the one nearest to the list.
fn search(waiting: &[&Sketch]) -> Option<Vec<usize>> {
    if waiting.is_empty() {
        return Some(Vec::new());
    }
    (0..waiting.len()).filter(|next| !waiting.iter().any(|other| must_precede(other, waiting[*next]))).find_map(
        |next| {
            let mut rest = waiting.to_vec();
            Some([vec![rest.remove(next).itself], search(&rest)?].concat())
        },
    )
}

/// The presets that an error names as a cycle, from the first round to the first again.
fn cycle_in(error: &str) -> Vec<usize> {
    let last_name = |step: &str| NAMES.iter().position(|name| Some(*name) == step.rsplit('`').nth(1));
    let first = NAMES.iter().position(|name| Some(*name) == error.split('`').nth(1));
    first.into_iter().chain(error.split(", which").filter_map(last_name)).collect()
}

/// Checks one graph, and says what kind it is.
fn check(graph: &[Sketch]) -> &'static str {
    let (running, found) = (running(graph), order(&graph.iter().map(Sketch::listed).collect::<Vec<_>>()));
    let providers = |part: &usize| running.iter().filter(|preset| preset.gives(*part)).count();
    let has_rivals = (0..NAMES.len()).any(|part| providers(&part) > 1);
    let has_gap = running.iter().flat_map(|it| it.modifies.iter().chain(&it.depends_on)).any(|it| providers(it) == 0);
    if has_rivals || has_gap {
        let error = found.unwrap_err();
        assert_eq!((error.contains("both provide"), error.contains("no listed preset")), (has_rivals, has_gap));
        return if has_rivals { "two providers" } else { "no provider" };
    }
    let Some(expected) = search(&running) else {
        let cycle = cycle_in(&found.unwrap_err());
        assert!(cycle.len() > 1 && cycle.first() == cycle.last());
        assert!(cycle.array_windows().all(|[later, earlier]| must_precede(&graph[*earlier], &graph[*later])));
        return "cycle";
    };
    assert_eq!(found.as_ref(), Ok(&expected));
    match (expected.len() < graph.len(), expected.is_sorted()) {
        (true, _) => "some left out",
        (false, true) => "as listed",
        (false, false) => "reordered",
    }
}

#[test]
fn random_graphs_are_ordered_by_the_rules_or_refused_for_a_true_reason() {
    let config = Config { cases: 3000, failure_persistence: None, ..Config::default() };
    let mut runner = TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::ChaCha));
    let kinds = RefCell::new(BTreeMap::<_, u32>::new());
    let outcome = runner.run(&graphs(), |graph| {
        let kind = check(&graph);
        *kinds.borrow_mut().entry(kind).or_default() += 1;
        Ok(())
    });
    outcome.unwrap();
    let kinds = kinds.into_inner();
    assert!(kinds.len() == 6 && kinds.values().all(|count| *count >= 20), "a kind of graph is too rare: {kinds:?}");
}
