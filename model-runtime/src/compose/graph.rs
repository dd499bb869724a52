//! The order of a model's presets.
//!
//! One `const fn` both refuses a bad list under `cargo check` and orders a good one at start-up.

use super::PartInfo;
use super::message::Message;
use super::preset::{Declared, Listed};

/// The most presets in one model: a set of them is one `u64`.
const MOST: usize = 64;

/// `for` over a slice, for `const fn`.
macro_rules! each {
    ($index:ident, $item:pat in $slice:expr => $body:block) => {
        let mut next = 0;
        while next < $slice.len() {
            let ($index, $item) = (next, &$slice[next]);
            next += 1;
            $body
        }
    };
}

/// Stops compilation at the caller if the presets cannot be ordered.
#[doc(hidden)]
#[track_caller]
pub const fn check_presets(presets: &[Listed]) {
    let mut faults = Message::new();
    plan(presets, &mut faults);
    assert!(faults.is_empty(), "{}", faults.as_str());
}

/// Stops compilation at the caller if no preset provides a part that `customize` depends on.
#[doc(hidden)]
#[track_caller]
pub const fn check_dependency(presets: &[Listed], part: &PartInfo) {
    let mut fault = Message::new();
    if presets.len() <= MOST && Graph::of(presets).providers(part) == 0 {
        fault.line(&["`customize` depends on `", part.name, "`, which no listed preset provides"]);
    }
    assert!(fault.is_empty(), "{}", fault.as_str());
}

/// Splits an [`order`] into the presets that must run before `parts` are finished, and the rest.
pub(super) fn split_at_parts(presets: &[Listed], order: &[usize], parts: &[PartInfo]) -> (Vec<usize>, Vec<usize>) {
    let graph = Graph::of(presets);
    let direct = parts.iter().fold(0, |set, part| set | graph.before_dependant(part));
    // What a preset needs stands before it, so one pass from the end finds it all.
    let awaited = order.iter().rfold(direct, |set, it| if has(set, *it) { set | graph.needs(*it) } else { set });
    order.iter().partition(|position| has(awaited, **position))
}

/// The positions of the presets that run, in the order that they run.
pub(super) fn order(presets: &[Listed]) -> Result<Vec<usize>, String> {
    let mut faults = Message::new();
    let (order, length) = plan(presets, &mut faults);
    if faults.is_empty() { Ok(order[..length].to_vec()) } else { Err(faults.as_str().to_owned()) }
}

const fn plan(presets: &[Listed], faults: &mut Message) -> ([usize; MOST], usize) {
    let (mut order, mut length) = ([0; MOST], 0);
    if presets.len() > MOST {
        faults.line(&["a model can list 64 presets at most"]);
        return (order, length);
    }
    let graph = Graph { presets, active: active(presets, faults) };
    graph.check_parts(faults);
    if !faults.is_empty() {
        return (order, length);
    }
    let mut needs = [0; MOST];
    each!(position, _ in presets => {
        needs[position] = graph.needs(position);
    });
    let mut waiting = graph.active;
    while waiting != 0 {
        let mut ready = 0;
        while ready < presets.len() && (!has(waiting, ready) || needs[ready] & waiting != 0) {
            ready += 1;
        }
        if ready == presets.len() {
            graph.explain_cycle(&needs, waiting, faults);
            break;
        }
        order[length] = ready;
        length += 1;
        waiting &= !(1 << ready);
    }
    (order, length)
}

const fn has(set: u64, position: usize) -> bool {
    set >> position & 1 == 1
}

const fn first(set: u64) -> usize {
    set.trailing_zeros() as usize
}

const fn contains(parts: &[PartInfo], part: &PartInfo) -> bool {
    each!(_position, candidate in parts => {
        if candidate.id == part.id {
            return true;
        }
    });
    false
}

/// The presets that run: each that is listed, once all of its `only_if` parts are provided.
const fn active(presets: &[Listed], faults: &mut Message) -> u64 {
    let mut repeats = 0;
    each!(position, Listed { declared: preset, .. } in presets => {
        each!(_earlier, other in presets.split_at(position).0 => {
            if other.declared.itself.id == preset.itself.id && !has(repeats, position) {
                faults.line(&["preset `", preset.itself.name, "` is listed twice"]);
                repeats |= 1 << position;
            }
        });
    });
    let mut graph = Graph { presets, active: 0 };
    loop {
        let before = graph.active;
        each!(position, preset in presets => {
            let mut met = !has(repeats, position);
            each!(_position, part in preset.declared.only_if => {
                met &= graph.providers(part) != 0;
            });
            graph.active |= (met as u64) << position;
        });
        if graph.active == before {
            return before;
        }
    }
}

struct Graph<'a> {
    presets: &'a [Listed],
    active: u64,
}

impl<'a> Graph<'a> {
    /// For presets whose faults are reported elsewhere.
    const fn of(presets: &'a [Listed]) -> Self {
        Self { presets, active: active(presets, &mut Message::new()) }
    }

    const fn declared(&self, position: usize) -> &Declared {
        &self.presets[position].declared
    }

    const fn name(&self, position: usize) -> &'static str {
        self.declared(position).itself.name
    }

    const fn providers(&self, part: &PartInfo) -> u64 {
        let mut found = 0;
        each!(position, Listed { declared: preset, .. } in self.presets => {
            found |= ((preset.itself.id == part.id || contains(preset.provides, part)) as u64) << position;
        });
        found & self.active
    }

    const fn modifiers(&self, part: &PartInfo) -> u64 {
        let mut found = 0;
        each!(position, preset in self.presets => {
            found |= (contains(preset.declared.modifies, part) as u64) << position;
        });
        found & self.active
    }

    const fn check_parts(&self, faults: &mut Message) {
        each!(position, Listed { declared: preset, .. } in self.presets => {
            if !has(self.active, position) {
                continue;
            }
            self.check_sole_provider(position, &preset.itself, faults);
            each!(_position, part in preset.provides => {
                if part.id != preset.itself.id {
                    self.check_sole_provider(position, part, faults);
                }
            });
            self.check_provided(position, "` modifies `", preset.modifies, faults);
            self.check_provided(position, "` depends on `", preset.depends_on, faults);
        });
    }

    const fn check_sole_provider(&self, position: usize, part: &PartInfo, faults: &mut Message) {
        let earliest = first(self.providers(part));
        if earliest != position {
            faults.line(&[
                "presets `",
                self.name(earliest),
                "` and `",
                self.name(position),
                "` both provide `",
                part.name,
                "`",
            ]);
        }
    }

    const fn check_provided(&self, position: usize, verb: &str, parts: &[PartInfo], faults: &mut Message) {
        each!(_position, part in parts => {
            if self.providers(part) == 0 {
                faults.line(&["preset `", self.name(position), verb, part.name, "`, which no listed preset provides"]);
            }
        });
    }

    /// The presets that must run before a modifier of `part`: its provider, and earlier modifiers.
    const fn before_modifier(&self, position: usize, part: &PartInfo) -> u64 {
        (self.providers(part) | self.modifiers(part) & ((1 << position) - 1)) & !(1 << position)
    }

    const fn before_dependant(&self, part: &PartInfo) -> u64 {
        self.providers(part) | self.modifiers(part)
    }

    const fn needs(&self, position: usize) -> u64 {
        let mut needs = 0;
        each!(_position, part in self.declared(position).modifies => {
            needs |= self.before_modifier(position, part);
        });
        each!(_position, part in self.declared(position).depends_on => {
            needs |= self.before_dependant(part);
        });
        needs
    }

    /// Every waiting preset needs another, so following those needs must come round.
    const fn explain_cycle(&self, needs: &[u64; MOST], waiting: u64, faults: &mut Message) {
        let (mut start, mut seen) = (first(waiting), 0);
        while !has(seen, start) {
            seen |= 1 << start;
            start = first(needs[start] & waiting);
        }
        faults.line(&["presets form a cycle: `", self.name(start), "`"]);
        let mut current = start;
        loop {
            let next = first(needs[current] & waiting);
            self.explain_need(current, next, faults);
            if next == start {
                return;
            }
            faults.add(&[", which"]);
            current = next;
        }
    }

    const fn explain_need(&self, position: usize, needed: usize, faults: &mut Message) {
        each!(_position, part in self.declared(position).depends_on => {
            if has(self.before_dependant(part), needed) {
                let how = if has(self.providers(part), needed) { "`, provided by `" } else { "`, modified by `" };
                return faults.add(&[" depends on `", part.name, how, self.name(needed), "`"]);
            }
        });
        each!(_position, part in self.declared(position).modifies => {
            if has(self.before_modifier(position, part), needed) {
                return faults.add(&[" modifies `", part.name, "` after `", self.name(needed), "`"]);
            }
        });
    }
}

#[cfg(test)]
mod tests;
