"""Rust code that uses every public item of some crates, from rustdoc's JSON.

It compiles only as long as each path, signature, field, variant and trait stays as it was.
"""

from collections.abc import Iterator
from typing import Any

Json = dict[str, Any]
ROOTS = {
    "core": "std",
    "alloc": "std",
    "serde_core": "serde",
    "rand_core": "rand",
    "ndarray": "antihebb_core::ndarray",
}
# Where an item of another crate is not found at that crate's root, or in its first module of std.
PLACES = {
    "AtomicBool": "std::sync::atomic",
    "Atomic": "std::sync::atomic",
    "DeserializeOwned": "serde::de",
    "ChaCha8Rng": "rand_chacha",
}
UNSTABLE = {"Freeze", "StructuralPartialEq", "UnsafeUnpin", "TrivialClone"}


def public_items(crate: Json, module: Json, path: str) -> Iterator[tuple[str, Json]]:
    for item in (crate["index"][str(number)] for number in module["inner"]["module"]["items"]):
        name = item["name"]
        if use := item["inner"].get("use"):
            name, item = use["name"], crate["index"].get(str(use["id"]), item)
        yield f"{path}::{name}", item
        if "module" in item["inner"]:
            yield from public_items(crate, item, f"{path}::{name}")


class Writer:
    def __init__(self, crate: Json, paths: dict[tuple[str, ...], str]) -> None:
        self.crate, self.paths, self.own = crate, paths, ""

    def items(self, numbers: list[int | None]) -> list[Json]:
        return [self.crate["index"][str(number)] for number in numbers if number is not None]

    def place(self, path: Json) -> str:
        root, *modules, name = source = tuple(self.crate["paths"][str(path["id"])]["path"])
        root = ROOTS.get(root, root)
        place = PLACES.get(name, f"std::{modules[0]}" if root == "std" else root)
        return self.paths.get(source, f"{place}::{name}")

    def path(self, path: Json) -> str:
        args = path["args"] or {"angle_bracketed": {"args": [], "constraints": []}}
        if call := args.get("parenthesized"):
            output = f" -> {self.type(call['output'])}" if call["output"] else ""
            return f"{self.place(path)}({', '.join(map(self.type, call['inputs']))}){output}"
        args = args["angle_bracketed"]
        parts = [arg.get("lifetime") or self.type(arg["type"]) for arg in args["args"]]
        for bound in args["constraints"]:
            equal = bound["binding"].get("equality")
            rest = (
                f" = {self.type(equal['type'])}"
                if equal
                else f": {self.bounds(bound['binding']['constraint'])}"
            )
            parts.append(bound["name"] + rest)
        return self.place(path) + (f"<{', '.join(parts)}>" if parts else "")

    def bounds(self, bounds: list[Json]) -> str:
        def one(bound: Json) -> str:
            own = bound.get("trait_bound")
            return (
                "?" * (own["modifier"] == "maybe") + self.path(own["trait"])
                if own
                else str(bound["outlives"])
            )

        return " + ".join(map(one, bounds))

    def type(self, kind: Json) -> str:
        ((tag, inner),) = kind.items()
        match tag:
            case "resolved_path":
                return self.path(inner)
            case "generic" | "primitive":
                return self.own if inner == "Self" else str(inner)
            case "tuple":
                return f"({''.join(self.type(part) + ',' for part in inner)})"
            case "slice":
                return f"[{self.type(inner)}]"
            case "array":
                return f"[{self.type(inner['type'])}; {inner['len']}]"
            case "borrowed_ref":
                life = f"{inner['lifetime']} " if inner["lifetime"] else ""
                return f"&{life}{'mut ' * inner['is_mutable']}{self.type(inner['type'])}"
            case "impl_trait":
                return f"impl {self.bounds(inner)}"
            case "dyn_trait":
                parts = [self.path(part["trait"]) for part in inner["traits"]] + [inner["lifetime"]]
                return f"(dyn {' + '.join(filter(None, parts))})"
            case "qualified_path":
                owner = self.type(inner["self_type"])
                return f"<{owner} as {self.place(inner['trait'])}>::{inner['name']}"
        raise ValueError(f"a type of a new kind: {kind}")

    def generics(self, *lists: Json) -> tuple[list[str], str]:
        """The parameters, and the `where` clause."""
        lives, types, clauses = [], [], []
        for generics in lists:
            for param in generics["params"]:
                if "lifetime" in param["kind"]:
                    lives.append(param["name"])
                elif not param["kind"]["type"]["is_synthetic"]:
                    types.append(f"{param['name']}: {self.bounds(param['kind']['type']['bounds'])}")
            for clause in (own["bound_predicate"] for own in generics["where_predicates"]):
                clauses.append(f"{self.type(clause['type'])}: {self.bounds(clause['bounds'])}")
        return lives + types, f" where {', '.join(clauses)}" if clauses else ""

    def use(self, path: str, item: Json, *outer: Json, extra: str = "") -> Iterator[str]:
        """Calls a function, or reads a constant."""
        if constant := item["inner"].get("constant") or item["inner"].get("assoc_const"):
            yield f"fn f<{extra}>() {{ let _: {self.type(constant['type'])} = {path}; }}"
        if not (function := item["inner"].get("function")):
            return
        params, clauses = self.generics(*outer, function["generics"])
        inputs, output = function["sig"]["inputs"], function["sig"]["output"] or {"tuple": []}
        args = ", ".join(f"a{index}: {self.type(kind)}" for index, (_, kind) in enumerate(inputs))
        named = [own.split(":")[0] for own in self.generics(function["generics"])[0] if ":" in own]
        turbofish = f"::<{', '.join(named)}>" if named else ""
        call = f"{path}{turbofish}({', '.join(f'a{index}' for index in range(len(inputs)))})"
        kind = "_" if "impl " in self.type(output) else self.type(output)
        for bound in output.get("impl_trait", []):
            if "Iterator<Item = " in (text := self.bounds([bound])):
                call, kind = f"{call}.next()", f"Option<{text.split('Item = ', 1)[1]}"
        head = (
            "const " * function["header"]["is_const"] + f"fn f<{', '.join(filter(None, [*params, extra]))}>"
        )
        yield f"{head}({args}){clauses} {{ forget::<{kind}>({call}) }}"

    def fields(self, shape: Json | str, is_open: bool) -> tuple[str, str]:
        """A pattern, and a statement for the type of each field."""
        kinds: Json = shape if isinstance(shape, dict) else {"tuple": []}
        ((tag, inner),) = kinds.items()
        numbers = inner if tag == "tuple" else inner["fields"]
        is_open |= None in numbers or tag != "tuple" and inner["has_stripped_fields"]
        fields = self.items(numbers)
        pattern = [f"{field['name']}: the_{field['name']}" for field in fields] + [".."] * is_open
        checks = (
            f"let _: &{self.type(own['inner']['struct_field'])} = the_{own['name']}; " for own in fields
        )
        return f"{{ {', '.join(pattern)} }}", "".join(checks)

    def data(self, path: str, item: Json) -> Iterator[str]:
        """Takes a struct or an enum apart, and uses what it implements."""
        ((tag, inner),) = item["inner"].items()
        params, _ = self.generics(inner["generics"])
        whole = f"{path}<{', '.join(param.split(':')[0] for param in params)}>"
        self.own, is_open = whole, "non_exhaustive" in item["attrs"]
        if tag == "struct":
            arms = [(path, *self.fields(inner["kind"], is_open))]
        else:
            arms = [
                (
                    f"{path}::{own['name']}",
                    *self.fields(own["inner"]["variant"]["kind"], "non_exhaustive" in own["attrs"]),
                )
                for own in self.items(inner["variants"])
            ] + [("_", "", "")] * is_open
        body = " ".join(f"{name} {pattern} => {{ {checks}}}" for name, pattern, checks in arms)
        yield f"fn f<{', '.join(params)}>(value: &{whole}) {{ match value {{ {body} }} }}"
        traits = []
        for block in (own["inner"]["impl"] for own in self.items(inner["impls"])):
            self.own = self.type(block["for"])
            if not block["trait"]:
                for member in self.items(block["items"]):
                    yield from self.use(f"<{self.own}>::{member['name']}", member, block["generics"])
            elif not (
                params or block["is_negative"] or self.place(block["trait"]).split("::")[-1] in UNSTABLE
            ):
                # Of blanket implementations, only our own traits' are promised.
                name = self.place(block["trait"]) if block["blanket_impl"] else self.path(block["trait"])
                if self.own == path and (not block["blanket_impl"] or name.startswith("antihebb")):
                    traits.append(name.replace("Deserialize<'de>", "de::DeserializeOwned"))
        if traits:
            yield f"fn f() where {path}: {' + '.join(traits)} {{}}"

    def implementation(self, trait: Json, path: str, owner: str) -> Iterator[str]:
        """Of what a trait requires, and of the traits above it."""
        for bound in trait["bounds"]:
            above = bound.get("trait_bound", {}).get("trait")
            if above and self.place(above).startswith("antihebb"):
                yield from self.implementation(
                    self.items([above["id"]])[0]["inner"]["trait"], self.place(above), owner
                )
        self.own, members = "Self", []
        for member in self.items(trait["items"]):
            if (function := member["inner"].get("function")) and not function["has_body"]:
                inputs, output = function["sig"]["inputs"], function["sig"]["output"] or {"tuple": []}
                args = ", ".join(
                    f"{'self' if name == 'self' else '_'}: {self.type(kind)}" for name, kind in inputs
                )
                params = ", ".join(self.generics(function["generics"])[0])
                members.append(
                    f"fn {member['name']}<{params}>({args}) -> {self.type(output)} {{ loop {{}} }}"
                )
            elif kind := member["inner"].get("assoc_type"):
                bound = self.bounds(kind["bounds"]).split("::")[-1]
                members.append(f"type {member['name']} = {f'Own{bound}' if bound else '()'};")
        yield f"impl {path} for {owner} {{ {' '.join(members)} }}"

    def trait(self, path: str, item: Json) -> Iterator[str]:
        trait = item["inner"]["trait"]
        self.own, members = "This", self.items(trait["items"])
        for member in members:
            yield from self.use(f"<This as {path}>::{member['name']}", member, extra=f"This: {path}")
        if trait["is_dyn_compatible"] and not any("assoc_type" in member["inner"] for member in members):
            yield f"fn f(_: &dyn {path}) {{}}"
        # One that needs `Copy` is for the primitive numbers.
        if "Copy" not in self.bounds(trait["bounds"]):
            yield f"struct Own{item['name']};"
            yield from self.implementation(trait, path, f"Own{item['name']}")

    def lines(self, path: str, item: Json) -> Iterator[str]:
        yield f"use {path} as _;"
        if "struct" in item["inner"] or "enum" in item["inner"]:
            yield from self.data(path, item)
        elif "trait" in item["inner"]:
            yield from self.trait(path, item)
        elif alias := item["inner"].get("type_alias"):
            params = [own.split(":")[0] for own in self.generics(alias["generics"])[0]]
            named, meant = f"{path}<{', '.join(params)}>", self.type(alias["type"])
            yield f"fn f<{', '.join(params)}>(value: Box<{named}>) -> Box<{meant}> {{ value }}"
        else:
            yield from self.use(path, item)


def uses(crates: list[Json]) -> list[str]:
    roots = [crate["index"][str(crate["root"])] for crate in crates]
    found = [list(public_items(crate, root, root["name"])) for crate, root in zip(crates, roots, strict=True)]
    paths = {
        tuple(crate["paths"][str(item["id"])]["path"]): path
        for crate, items in zip(crates, found, strict=True)
        for path, item in items
        if str(item["id"]) in crate["paths"]
    }
    lines = (
        line
        for crate, items in zip(crates, found, strict=True)
        for path, item in items
        for line in Writer(crate, paths).lines(path, item)
    )
    return [
        line.replace("fn f<", f"fn f{n}<").replace("fn f(", f"fn f{n}(").replace("<>", "")
        for n, line in enumerate(lines)
    ]
