"""Writes the types and signatures of rustdoc's JSON as Rust."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

type Json = Any


def tagged(value: Json) -> tuple[str, Json]:
    """The name and the content of an enum's variant, as serde writes one."""
    if isinstance(value, str):
        return value, None
    [(tag, content)] = value.items()
    return tag, content


def angled(parts: Iterable[str]) -> str:
    joined = ", ".join(parts)
    return f"<{joined}>" if joined else ""


@dataclass
class Syntax:
    """A form that it does not know is an error, so that a newer rustdoc cannot hide a change."""

    name_of: Callable[[int], str]

    def type(self, value: Json) -> str:
        match tagged(value):
            case "resolved_path", path:
                return self.path(path)
            case "generic" | "primitive", name:
                return str(name)
            case "tuple", items:
                return "(" + "".join(f"{self.type(item)}," for item in items) + ")"
            case "slice", item:
                return f"[{self.type(item)}]"
            case "array", array:
                return f"[{self.type(array['type'])}; {array['len']}]"
            case "borrowed_ref", reference:
                lifetime = f"{reference['lifetime']} " if reference["lifetime"] not in (None, "'_") else ""
                return f"&{lifetime}{'mut ' if reference['is_mutable'] else ''}{self.type(reference['type'])}"
            case "raw_pointer", pointer:
                return f"*{'mut' if pointer['is_mutable'] else 'const'} {self.type(pointer['type'])}"
            case "impl_trait", bounds:
                return f"impl {self.bounds(bounds)}"
            case "dyn_trait", dynamic:
                traits = sorted(self.path(it["trait"]) for it in dynamic["traits"])
                return "dyn " + " + ".join(filter(None, [*traits, dynamic["lifetime"]]))
            case "function_pointer", function:
                return f"fn{self.signature(function['sig'])}"
            case "qualified_path", path:
                trait = f" as {self.path(path['trait'])}" if path["trait"] else ""
                return f"<{self.type(path['self_type'])}{trait}>::{path['name']}{self.arguments(path['args'])}"
        raise ValueError(f"unknown type: {value}")

    def path(self, path: Json) -> str:
        return self.name_of(path["id"]) + self.arguments(path["args"])

    def arguments(self, value: Json) -> str:
        if value is None:
            return ""
        match tagged(value):
            case "angle_bracketed", inside:
                return angled([*map(self.argument, inside["args"]), *map(self.constraint, inside["constraints"])])
            case "parenthesized", inside:
                return self.call(inside["inputs"], inside["output"])
        raise ValueError(f"unknown arguments: {value}")

    def argument(self, value: Json) -> str:
        match tagged(value):
            case "type", inner:
                return self.type(inner)
            case "lifetime", name:
                return str(name)
            case "const" | "constant", constant:
                return str(constant["expr"])
        raise ValueError(f"unknown argument: {value}")

    def constraint(self, constraint: Json) -> str:
        kind, content = tagged(constraint["binding"])
        right = f" = {self.argument(content)}" if kind == "equality" else f": {self.bounds(content)}"
        return f"{constraint['name']}{right}"

    def bounds(self, bounds: Json) -> str:
        return " + ".join(sorted(set(map(self.bound, bounds))))

    def bound(self, value: Json) -> str:
        match tagged(value):
            case "trait_bound", bound:
                return ("?" if bound["modifier"] == "maybe" else "") + self.path(bound["trait"])
            case "outlives", lifetime:
                return str(lifetime)
            case "use", captured:
                return "use<" + ", ".join(tagged(it)[1] for it in captured) + ">"
        raise ValueError(f"unknown bound: {value}")

    def call(self, inputs: Iterable[Json], output: Json) -> str:
        return f"({', '.join(map(self.type, inputs))})" + (f" -> {self.type(output)}" if output else "")

    def signature(self, signature: Json) -> str:
        """The names of parameters are no part of it, but whether the first is `self` is."""
        receiver = "[self]" if [name for name, _ in signature["inputs"][:1]] == ["self"] else ""
        return receiver + self.call((type_ for _, type_ in signature["inputs"]), signature["output"])

    def parameters(self, generics: Json) -> str:
        written = []
        for parameter in generics["params"]:
            kind, details = tagged(parameter["kind"])
            if kind == "const":
                written.append(f"const {parameter['name']}: {self.type(details['type'])}")
            elif not details.get("is_synthetic"):
                default = f" = {self.type(details['default'])}" if details.get("default") else ""
                written.append(parameter["name"] + default)
        return angled(written)

    def clauses(self, generics: Json) -> set[str]:
        """All bounds, whether they stand at a parameter or in a `where` clause."""
        clauses: set[str] = set()
        for parameter in generics["params"]:
            details = tagged(parameter["kind"])[1]
            if not details.get("is_synthetic"):
                bounds = [*map(self.bound, details.get("bounds", [])), *details.get("outlives", [])]
                clauses.update(f"{parameter['name']}: {bound}" for bound in bounds)
        for predicate in generics["where_predicates"]:
            match tagged(predicate):
                case "bound_predicate", it:
                    clauses.update(f"{self.type(it['type'])}: {self.bound(bound)}" for bound in it["bounds"])
                case "lifetime_predicate", it:
                    clauses.update(f"{it['lifetime']}: {bound}" for bound in it["outlives"])
                case _:
                    raise ValueError(f"unknown predicate: {predicate}")
        return clauses

    def where(self, generics: Json) -> str:
        clauses = self.clauses(generics)
        return f" where {', '.join(sorted(clauses))}" if clauses else ""

    def generics(self, generics: Json) -> str:
        return self.parameters(generics) + self.where(generics)
