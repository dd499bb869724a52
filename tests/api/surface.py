"""What a crate promises to programs that use it, read from rustdoc's JSON."""

import re
from collections import defaultdict
from collections.abc import Iterator

from syntax import Json, Syntax, tagged

# rustdoc also lists auto traits that no stable program can name.
STABLE_AUTO_TRAITS = {"Send", "Sync", "Unpin", "UnwindSafe", "RefUnwindSafe"}
# Stands for the module of a type that a program can get hold of, but cannot name.
UNNAMEABLE = "_"


class Surface:
    """The public API of one crate, worded so that a compatible change only adds promises.

    An item is named by a public path, and so may move between private modules. Where it has several,
    one that `released` has too is taken.
    """

    def __init__(self, crate: Json, released: "Surface | None" = None) -> None:
        self.index: dict[int, Json] = {int(id_): item for id_, item in crate["index"].items()}
        self.origins: dict[int, list[str]] = {int(id_): it["path"] for id_, it in crate["paths"].items()}
        self.syntax = Syntax(self.name_of)
        self.released_names: set[str] = set(released.names.values()) if released else set()
        self.names: dict[int, str] = {}
        self.paths: defaultdict[int, set[str]] = defaultdict(set)
        self.find_paths(crate["root"], self.index[crate["root"]]["name"], ())

        # What each subject is. A release's subjects must all stay as they are.
        self.promises: dict[str, str] = {}
        # What an implementation of each trait has to define. A release's traits must ask for no more.
        self.required: dict[str, set[str]] = {}
        # What the impl of each auto trait asks of a type's parameters. A release's types must ask for no more.
        self.auto_trait_bounds: dict[str, set[str]] = {}
        for id_, paths in self.paths.items():
            namespace = self.namespace_of(id_)
            self.promises.update({f"{namespace} {path}": self.name_of(id_) for path in paths})
        for id_, item in self.index.items():
            if item["crate_id"] == 0:
                self.promises.update(self.describe_top_level(id_, item))
        self.forget_internals()

    def forget_internals(self) -> None:
        """What a program cannot name, and no public item hands to it, serves only the macros."""
        exposed = {name for it, promise in self.promises.items() if not unnameable(it) for name in unnameable(promise)}
        self.promises = {it: promise for it, promise in self.promises.items() if unnameable(it) <= exposed}
        self.required = {trait: names for trait, names in self.required.items() if not unnameable(trait)}

    def breaks_since(self, released: "Surface") -> list[str]:
        breaks = []
        for subject, promised in released.promises.items():
            if subject not in self.promises:
                breaks.append(f"{subject} is gone")
            elif self.promises[subject] != promised:
                breaks.append(f"{subject} has changed\n    from {promised}\n    to   {self.promises[subject]}")
        for trait, required in released.required.items():
            breaks += [f"{trait}::{name} has no default" for name in self.required.get(trait, set()) - required]
        for impl, bounds in released.auto_trait_bounds.items():
            if impl in released.promises:
                breaks += [f"{impl} needs {bound}" for bound in self.auto_trait_bounds.get(impl, set()) - bounds]
        return sorted(breaks)

    def find_paths(self, module: int, prefix: str, enclosing: tuple[int, ...]) -> None:
        if module in enclosing:
            return
        kind, content = tagged(self.index[module]["inner"])
        for id_ in content["variants" if kind == "enum" else "items"]:
            name, (kind, content) = self.index[id_]["name"], tagged(self.index[id_]["inner"])
            if kind == "use":
                name, id_ = content["name"], content["id"]
                if content["is_glob"] and id_ in self.index:
                    self.find_paths(id_, prefix, (*enclosing, module))
                    continue
            elif kind == "impl" or (kind == "module" and content["is_stripped"]):
                continue
            self.paths[id_].add(f"{prefix}::{name}")
            if id_ in self.index and "module" in self.index[id_]["inner"]:
                self.find_paths(id_, f"{prefix}::{name}", (*enclosing, module))

    def namespace_of(self, id_: int) -> str:
        return tagged(self.index[id_]["inner"])[0] if id_ in self.index else "use"

    def name_of(self, id_: int) -> str:
        if id_ not in self.names:
            self.names[id_] = self.choose_name(id_)
        return self.names[id_]

    def choose_name(self, id_: int) -> str:
        item, origin = self.index.get(id_), self.origins.get(id_)
        if item is None or item["crate_id"] != 0:
            # Only the full path tells `cmp::Ordering` from `atomic::Ordering`. Both sides have the same dependencies.
            return "::".join(origin) if origin else UNNAMEABLE
        fallback = f"{UNNAMEABLE}::{item['name']}"

        def rank(name: str) -> tuple[bool, bool, bool, int, str]:
            return name not in self.released_names, name == fallback, "::prelude::" in name, name.count("::"), name

        candidates: list[str] = [*self.paths.get(id_, ()), fallback]
        return min(candidates, key=rank)

    def describe_top_level(self, id_: int, item: Json) -> Iterator[tuple[str, str]]:
        kind, content = tagged(item["inner"])
        if kind == "impl":
            yield from self.describe_impl(content)
        elif kind in ("struct", "enum", "trait") or id_ in self.paths:
            yield from self.describe(self.name_of(id_), item)

    def describe(self, name: str, item: Json) -> Iterator[tuple[str, str]]:
        syntax, is_open = self.syntax, "non_exhaustive" in item["attrs"]
        match tagged(item["inner"]):
            case "function", function:
                header, generics = function["header"], function["generics"]
                words = "".join(f"{word} " for word in ("async", "unsafe") if header[f"is_{word}"])
                signature = syntax.parameters(generics) + syntax.signature(function["sig"]) + syntax.where(generics)
                yield f"{name}()", f"{words}fn{signature}"
                if header["is_const"]:
                    yield f"the `const` of {name}()", ""
            case "struct", struct:
                yield name, f"struct{syntax.generics(struct['generics'])}"
                yield from self.describe_fields(name, struct["kind"], is_open)
            case "enum", enum:
                yield name, f"enum{syntax.generics(enum['generics'])}"
                variants = [self.index[id_] for id_ in enum["variants"]]
                if not is_open and not enum["has_stripped_variants"]:
                    yield f"the exhaustive match on {name}", ", ".join(sorted(it["name"] for it in variants))
                yield from self.describe_members(name, enum["variants"])
            case "variant", variant:
                yield name, "variant"
                yield from self.describe_fields(name, variant["kind"], is_open)
            case "trait", trait:
                keyword = "unsafe trait" if trait["is_unsafe"] else "trait"
                yield name, f"{keyword}{syntax.generics(trait['generics'])}: {syntax.bounds(trait['bounds'])}"
                if trait["is_dyn_compatible"]:
                    yield f"dyn {name}", ""
                members = [self.index[id_] for id_ in trait["items"]]
                self.required[name] = {member["name"] for member in members if not has_default(member)}
                yield from self.describe_members(name, trait["items"])
            case "type_alias" | "assoc_type", alias:
                bounds = f": {syntax.bounds(alias['bounds'])}" if alias.get("bounds") else ""
                value = f" = {syntax.type(alias['type'])}" if alias["type"] else ""
                yield name, f"type{syntax.generics(alias['generics'])}{bounds}{value}"
            case "constant" | "assoc_const" | "static", constant:
                yield f"the value {name}", syntax.type(constant["type"])
            case "module" | "macro" | "proc_macro" | "extern_crate", _:
                pass  # Their paths are all that rustdoc knows of them.
            case kind, _:
                raise ValueError(f"unknown kind of item: {kind} {name}")

    def describe_members(self, owner: str, ids: list[int]) -> Iterator[tuple[str, str]]:
        for id_ in ids:
            yield from self.describe(f"{owner}::{self.index[id_]['name']}", self.index[id_])

    def describe_fields(self, owner: str, shape: Json, is_open: bool) -> Iterator[tuple[str, str]]:
        match tagged(shape):
            case _, None:
                form, ids, has_private = "unit", [], False
            case "tuple", ids:
                form, has_private = "tuple", None in ids
            case _, named:
                form, ids, has_private = "braces", named["fields"], named["has_stripped_fields"]
        fields = [self.index[id_] for id_ in ids if id_ is not None]
        for field in fields:
            yield f"{owner}.{field['name']}", self.syntax.type(field["inner"]["struct_field"])
        if not is_open and not has_private:
            yield f"the literal of {owner}", f"{form}: {', '.join(sorted(field['name'] for field in fields))}"

    def describe_impl(self, impl: Json) -> Iterator[tuple[str, str]]:
        # An impl for all types is listed once by itself, and again for each type.
        if impl["blanket_impl"] or impl["is_negative"]:
            return
        target, where = self.syntax.type(impl["for"]), self.syntax.where(impl["generics"])
        if impl["trait"] is None:
            for subject, promise in self.describe_members(without_lifetimes(target), impl["items"]):
                yield subject, promise + (f" in an impl{where}" if where else "")
        elif not impl["is_synthetic"] or impl["trait"]["path"] in STABLE_AUTO_TRAITS:
            name = without_lifetimes(f"impl {self.syntax.path(impl['trait'])} for {target}")
            if impl["is_synthetic"]:
                self.auto_trait_bounds[name] = self.syntax.clauses(impl["generics"])
            yield name, "" if impl["is_synthetic"] else where
            yield from self.describe_members(name, [it for it in impl["items"] if "assoc_type" in self.index[it]["inner"]])


def unnameable(text: str) -> set[str]:
    return set(re.findall(rf"\b{UNNAMEABLE}::\w+", text))


def has_default(member: Json) -> bool:
    kind, content = tagged(member["inner"])
    return bool(content[{"function": "has_body", "assoc_const": "value", "assoc_type": "type"}[kind]])


def without_lifetimes(header: str) -> str:
    """An item may move between `impl Type<'_>` and `impl<'a> Type<'a>`."""
    return re.sub(r"'(?!static\b)\w+", "'_", header)
