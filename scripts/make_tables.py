#!/usr/bin/env python3
"""Write src/ifc/schema/tables from the schemas and templates that IfcOpenShell carries.

Needs `pip install ifcopenshell`. The line formats are described in src/ifc/schema/parse.rs
and src/ifc/schema/templates.rs. With --check nothing is written, and a stale table is an error.
"""

import argparse
import re
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import ifcopenshell
from ifcopenshell import ifcopenshell_wrapper

TABLES = Path(__file__).resolve().parent.parent / "src" / "ifc" / "schema" / "tables"
PACKAGE = Path(ifcopenshell.__file__).parent
SCHEMAS = {
    "ifc2x3": ("IFC2X3", "Pset_IFC2X3.ifc"),
    "ifc4": ("IFC4", "Pset_IFC4_ADD2.ifc"),
    "ifc4x3": ("IFC4X3_ADD2", "Pset_IFC4X3.ifc"),
}
TYPE_RULE = re.compile(r"class (\w+)_CorrectTypeAssigned:(?:(?!\nclass ).)*?\.(ifc\w+)' in typeof", re.DOTALL)


def spell(kind: Any) -> str:
    if aggregate := kind.as_aggregation_type():
        low, high = aggregate.bound1(), aggregate.bound2()
        if aggregate.type_of_aggregation_string() == "array":
            low = high = high - low + 1
        return f"[{low}:{high if high >= 0 else ''}]{spell(aggregate.type_of_element())}"
    if named := kind.as_named_type():
        return str(named.declared_type().name())
    return str(kind.as_simple_type().declared_type())


def required_types(schema: Any) -> dict[str, str]:
    """The type class that each occurrence class must be typed by."""
    rules = (PACKAGE / "express" / "rules" / f"{schema.name()}.py").read_text()
    names = {declaration.name().lower(): declaration.name() for declaration in schema.declarations()}
    return {entity: names[wanted] for entity, wanted in TYPE_RULE.findall(rules) if wanted in names}


def entity_line(entity: Any, typed_by: str) -> list[str]:
    own = [f"{a.name()}={'?' * a.optional()}{spell(a.type_of_attribute())}" for a in entity.attributes()]
    derived = [a.name() for a, is_derived in zip(entity.all_attributes(), entity.derived(), strict=True) if is_derived]
    inverses = [
        f"{i.name()}={i.entity_reference().name()}.{i.attribute_reference().name()}"
        for i in entity.inverse_attributes()
    ]
    parent = entity.supertype().name() if entity.supertype() else ""
    tag = "abstract" if entity.is_abstract() else "entity"
    return [tag, entity.name(), parent, " ".join(own), " ".join(derived), " ".join(inverses), typed_by]


def schema_lines(name: str) -> Iterator[list[str]]:
    schema = ifcopenshell_wrapper.schema_by_name(name)
    typed_by = required_types(schema)
    for declaration in schema.declarations():
        if entity := declaration.as_entity():
            yield entity_line(entity, typed_by.get(entity.name(), ""))
        elif items := declaration.as_enumeration_type():
            yield ["enum", items.name(), " ".join(items.enumeration_items())]
        elif select := declaration.as_select_type():
            yield ["select", select.name(), " ".join(member.name() for member in select.select_list())]
        elif alias := declaration.as_type_declaration():
            yield ["type", alias.name(), spell(alias.declared_type())]


def template_lines(file: str) -> Iterator[list[str]]:
    model = ifcopenshell.open(PACKAGE / "util" / "schema" / file)
    for template in sorted(model.by_type("IfcPropertySetTemplate"), key=lambda t: str(t.Name)):
        if template.Name.startswith("Pset_"):
            yield [
                template.Name,
                *sorted(
                    f"{p.Name.strip()}={(getattr(p, 'PrimaryMeasureType', None) or '').strip()}"
                    for p in template.HasPropertyTemplates
                ),
            ]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--check", action="store_true")
    check = parser.parse_args().check
    for stem, (schema, templates) in SCHEMAS.items():
        for name, lines in ((stem, schema_lines(schema)), (f"{stem}-sets", template_lines(templates))):
            text = "".join("\t".join(line).rstrip("\t") + "\n" for line in lines)
            path = TABLES / f"{name}.tsv"
            if not check:
                path.write_text(text, newline="\n")
            elif path.read_text() != text:
                print(f"{path.name} is stale", file=sys.stderr)
                return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
