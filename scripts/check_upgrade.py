#!/usr/bin/env python3
"""Have IfcOpenShell check the schema upgrade: check_upgrade.py BINARY

The cases in tests/upgrade and the sample must be valid before and after, where rules included.
Then a model with every entity of IFC2X3 and of IFC4 must come out with well-typed attributes.
"""

import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import ifcopenshell
import ifcopenshell.validate
import where_rules
from ifcopenshell import ifcopenshell_wrapper as wrapper

ROOT = Path(__file__).resolve().parent.parent
SIMPLE = {
    "string": "'x'",
    "real": "1.",
    "number": "1.",
    "integer": "1",
    "boolean": ".T.",
    "logical": ".T.",
    "binary": '"000"',
}


def faults(path: Path, rules: bool) -> list[str]:
    log = ifcopenshell.validate.json_logger()
    ifcopenshell.validate.validate(ifcopenshell.open(path), log, express_rules=rules)
    found = [
        " ".join(f"{entry.get('instance')} {entry.get('attribute')} {entry['message']}".split())
        for entry in log.statements
    ]
    # Records that are made one by one do not add up to a building, so only their attributes count.
    return [fault[:400] for fault in found if rules or not re.search("With inverse|should be unique", fault)]


def migrate(binary: str, source: Path, *flags: str) -> Path:
    output = source.with_suffix(".out.ifc")
    command = [binary, "migrate", str(source), "-o", str(output), "--force", *flags]
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    return output


def framed(schema: str, records: str) -> str:
    return (ROOT / "tests/frame.ifc").read_text().replace("IFC2X3", schema).replace("/* records */\n", records)


def cases() -> Iterator[tuple[str, str]]:
    for case in sorted((ROOT / "tests/upgrade").glob("*.txt")):
        records = case.read_text(encoding="utf-8").split("---\n")[0]
        records = re.sub(r"#(\d+)(=\w+\()'@'", lambda found: f"#{found[1]}{found[2]}'{found[1]:0>22}'", records)
        yield case.name, framed(case.suffixes[0][1:], records)
    for name in ("bracket.ifc", "frame.ifc"):
        yield name, (ROOT / "samples" / name).read_text()


def choices(kind: Any) -> list[Any]:
    """The enumeration items, types or concrete entities that a value of this type may be."""
    if isinstance(kind, wrapper.named_type):
        return choices(kind.declared_type())
    if isinstance(kind, wrapper.aggregation_type):
        return choices(kind.type_of_element())
    if isinstance(kind, wrapper.enumeration_type):
        return list(kind.enumeration_items())
    if isinstance(kind, wrapper.select_type):
        members = kind.select_list()
        return [
            leaf for one in members for leaf in ([one] if isinstance(one, wrapper.enumeration_type) else choices(one))
        ]
    if isinstance(kind, wrapper.entity):
        return [kind] * (not kind.is_abstract()) + [leaf for sub in kind.subtypes() for leaf in choices(sub)]
    return [kind]


def value(kind: Any, turn: int, numbers: dict[str, int]) -> str:
    if isinstance(kind, (wrapper.named_type, wrapper.type_declaration)):
        return value(kind.declared_type(), turn, numbers)
    if isinstance(kind, wrapper.simple_type):
        return SIMPLE[kind.declared_type()]
    if isinstance(kind, wrapper.aggregation_type):
        count = kind.bound2() if kind.type_of_aggregation_string() == "array" else max(kind.bound1(), 1)
        return f"({','.join([value(kind.type_of_element(), turn, numbers)] * count)})"
    possible = choices(kind)
    choice = possible[turn % len(possible)]
    if isinstance(choice, str):
        return f".{choice}."
    if isinstance(choice, wrapper.entity):
        return f"#{numbers[choice.name()]}"
    return f"{choice.name().upper()}({value(choice, turn, numbers)})"


def everything(schema: str) -> str:
    """Each entity with only what it requires, then with every attribute in each of its choices."""
    entities = [entity for entity in wrapper.schema_by_name(schema).entities() if not entity.is_abstract()]
    numbers = {entity.name(): number for number, entity in enumerate(entities, 100)}
    turns = [(entity, 0, False) for entity in entities]
    for entity in entities:
        own = [attribute for attribute in entity.all_attributes() if attribute.name() != "Representation"]
        count = max((len(choices(attribute.type_of_attribute())) for attribute in own), default=1)
        turns += [(entity, turn, True) for turn in range(count)]
    records = []
    for number, (entity, turn, full) in enumerate(turns, 100):
        values = [
            "*"
            if derived
            else f"'{number:022}'"
            if attribute.name() == "GlobalId"
            else value(attribute.type_of_attribute(), turn, numbers)
            if full or not attribute.optional()
            else "$"
            for attribute, derived in zip(entity.all_attributes(), entity.derived(), strict=True)
        ]
        records.append(f"#{number}={entity.name().upper()}({','.join(values)});\n")
    return framed(schema, "".join(records))


def main(binary: str) -> int:
    failures = 0
    with tempfile.TemporaryDirectory() as scratch:
        source = Path(scratch, "model.ifc")
        results: dict[str, list[str]] = {}
        for name, text in cases():
            source.write_text(text)
            results[name] = [f"input: {fault}" for fault in faults(source, True)] + faults(
                migrate(binary, source), True
            )
            if name.startswith(("modern", "materials", "frame")):
                results[name] += faults(migrate(binary, source, "--modernise"), True)
        for schema in ("IFC2X3", "IFC4"):
            source.write_text(everything(schema))
            output = migrate(binary, source, "--drop-unsupported")
            results[f"every entity of {schema}"] = faults(output, False)
    for name, found in results.items():
        print("FAIL" if found else "ok  ", name, *(f"\n       {fault}" for fault in found[:40]))
        failures += bool(found)
    return 1 if failures else 0


if __name__ == "__main__":
    where_rules.compile_once()
    sys.exit(main(sys.argv[1]))
