#!/usr/bin/env python3
"""Run the shared cases and real models through their audit: check_shared.py BINARY SHARED"""

import csv
import importlib
import json
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import where_rules

NEW_NAMES = {
    "NominalThroatThickness",
    "WeldWidth",
    "WeldDiameter",
    "WeldElementSpacing",
    "WeldElementLength",
    "NumberOfWeldElements",
    "DeepPenetrationThroatThickness",
    "WeldLegLength",
}
STAIRS = "corpus/steel/tekla20-stairs-36-welds.ifc"
LEFTOVERS = ["WPSCode", "WeldGrade", "WeldID", "WeldDescription", "WeldCategory", "FieldWeld"]

Results = Iterator[tuple[str, list[str]]]


def run(binary: Path, *arguments: str | Path) -> str:
    return subprocess.run([binary, *arguments], check=True, stdout=subprocess.PIPE, text=True).stdout


def audits(binary: Path, shared: Path) -> Results:
    accept = importlib.import_module("accept")
    for folder in ["cases", "faults", "refused", "reported", "corpus/steel", "corpus/buildings"]:
        for path in accept.inputs(shared / folder):
            with tempfile.TemporaryDirectory() as scratch:
                faults = list(accept.judge(binary, path, Path(scratch), deep=True))
            yield path.name, faults


def truth(binary: Path, shared: Path) -> Results:
    for tool, folders in [
        ("truth.py", ["truth", "witness", "paper", "exporters", "cis2"]),
        ("proof.py", []),
        ("revisions.py", ["revisions"]),
        ("register.py", ["register"]),
    ]:
        ran = subprocess.run([sys.executable, shared / "tools" / tool, binary, *(shared / name for name in folders)])
        yield tool, ["a case fails"] if ran.returncode else []


def solids_alone(binary: Path, shared: Path, out: Path) -> Results:
    def welds(model: Path) -> list[dict[str, Any]]:
        report = run(binary, "diff", model, "--format", "json", "--assume", "seam=fillet,unsized=modelled")
        return list(json.loads(report)["files"][0]["welds"])

    even, uneven = welds(shared / "witness/adapy-bracket.ifc")
    is_right = even["properties"]["WeldLegLength"] == 0.006 and uneven["open"]["WeldLegLength"] == [0.006, 0.009]
    yield "adapy-bracket.ifc", [] if is_right else [f"{even} and {uneven}"]
    out.write_bytes((shared / STAIRS).read_bytes().replace(b"'Tekla Weld ", b"'Other "))
    throats = [weld["properties"].get("NominalThroatThickness") for weld in welds(out)]
    yield "the stairs without their weld sets", [] if throats == [3] * 36 else [str(throats)]


def real_welds(binary: Path, model: Path, out: Path) -> Results:
    def read(*flags: str) -> tuple[list[object], set[str]]:
        report = json.loads(run(binary, "diff", model, "--format", "json", *flags))["files"][0]
        warnings = {finding["message"] for finding in report["findings"] if finding["severity"] == "warning"}
        return [weld["properties"] for weld in report["welds"]], warnings

    fillet = {"Type1": "Fillet", "Intermittent": False}
    for flags, expected, says in [
        ([], fillet, "shows a throat of that size; settle it with --assume size=modelled"),
        (["--assume", "size=modelled"], fillet | {"NominalThroatThickness": 3}, None),
        (["--assume", "size=leg"], fillet | {"WeldLegLength": 3}, "is taken as the leg"),
    ]:
        welds, warnings = read(*flags)
        is_right = welds == [expected] * 36 and [str(says) in text for text in warnings] == [True] * bool(says)
        yield f"{model.name} {flags}", [] if is_right else [f"{len(welds)} welds: {welds[:1]}, {warnings}"]
    run(binary, "migrate", model, "-o", out, "--assume", "size=modelled", "--strict", "--modernise")
    run(binary, "check", out)
    run(binary, "compare", model, out, "--assume", "size=modelled")
    yield (
        f"{model.name} --modernise",
        list(importlib.import_module("audit").audit(model, out, rules=True, geometry=True)),
    )


def sheets(binary: Path, folder: Path, out: Path) -> Results:
    """Each open cell gets `none`, and `check` must then pass."""
    for name in ["tekla-prefixes.ifc", "loose-values.ifc"]:
        rows = csv.reader(run(binary, "schedule", folder / name, "--format", "csv").splitlines())
        with out.with_suffix(".csv").open("w", newline="") as file:
            csv.writer(file).writerows(["none" if cell.startswith("open:") else cell for cell in row] for row in rows)
        run(binary, "migrate", folder / name, "-o", out, "--force", "--decisions", out.with_suffix(".csv"))
        checked = subprocess.run([binary, "check", out], capture_output=True, text=True)
        yield f"{name} with a sheet", [checked.stdout] if checked.returncode else []


def definitions(binary: Path, folder: Path, out: Path) -> Results:
    run(binary, "migrate", folder, "--out-dir", out)
    weld, rest = (
        re.findall(r"<Name>(.*?)</Name>", (out / f"AISC_EM11_Pset_Weld{end}").read_text(encoding="utf-8"))
        for end in (".xml", ".leftovers.xml")
    )
    is_right = weld[0] == "Pset_FastenerWeld" and NEW_NAMES <= set(weld) and rest[1:] == LEFTOVERS
    yield "AISC_EM11_Pset_Weld.xml", [] if is_right else [f"{weld} and {rest}"]
    for path in sorted(set(folder.iterdir()) - {folder / "AISC_EM11_Pset_Weld.xml"}):
        yield path.name, [] if path.read_bytes() == (out / path.name).read_bytes() else ["its bytes changed"]


def xml_models(binary: Path, folder: Path, out: Path) -> Results:
    audit, ifcopenshell = importlib.import_module("audit"), importlib.import_module("ifcopenshell")
    out.mkdir()
    models = {}
    for path in sorted(folder.iterdir()):
        run(binary, "migrate", path, "-o", out / f"{path.name}.ifc")
        models[path.name] = ifcopenshell.open(out / f"{path.name}.ifc")
    step, xml = models["four-walls.ifc"], models["four-walls.ifcxml"]
    faults = [*audit.check_valid(step, xml, True), *audit.check_values(step, xml), *audit.check_shapes(step, xml)]
    yield "four-walls.ifcxml against its twin", faults


def main(binary: Path, shared: Path) -> int:
    sys.path.insert(0, str(shared / "tools"))
    where_rules.compile_once()
    failures = 0
    with tempfile.TemporaryDirectory() as scratch:
        for results in [
            truth(binary, shared),
            solids_alone(binary, shared, Path(scratch, "bare.ifc")),
            real_welds(binary, shared / STAIRS, Path(scratch, "stairs.ifc")),
            sheets(binary, shared / "cases", Path(scratch, "decided.ifc")),
            definitions(binary, shared / "corpus/psd", Path(scratch, "psd")),
            audits(binary, shared),
            xml_models(binary, shared / "corpus/ifcxml", Path(scratch, "xml")),
        ]:
            for name, faults in results:
                print(f"{'FAIL' if faults else 'ok  '} {name}", *faults[:5], sep="\n       ", flush=True)
                failures += bool(faults)
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]).resolve(), Path(sys.argv[2]).resolve()))
