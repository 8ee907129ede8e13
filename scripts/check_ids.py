#!/usr/bin/env python3
"""Have IfcTester check deliveries by `reweld ids`: check_ids.py BINARY"""

import subprocess
import sys
import tempfile
from pathlib import Path

import ifcopenshell
from ifctester import ids

SAMPLE = Path(__file__).resolve().parent.parent / "samples/bracket.ifc"


def main(binary: str) -> int:
    def output(*arguments: str) -> str:
        return subprocess.run([binary, *arguments], check=True, capture_output=True, text=True).stdout

    model = output("migrate", str(SAMPLE), "-o", "-", "--assume", "size=throat")
    throat = "'NominalThroatThickness',$,IFCPOSITIVELENGTHMEASURE(5.)"
    deliveries = [
        ("a migrated model", model, [], True),
        ("a wrongly typed throat", model.replace(throat, "'NominalThroatThickness',$,IFCLABEL('5')"), [], False),
        ("a missing seam type", model.replace("'Type1',$,IFCLABEL('Plug')", "'Kind',$,IFCLABEL('Plug')"), [], False),
        (
            "a seam on the second side only",
            model.replace("'Type1',$,IFCLABEL('Plug')", "'Type2',$,IFCLABEL('Plug')"),
            [],
            True,
        ),
        ("a seam that no table knows", model.replace("IFCLABEL('Plug')", "IFCLABEL('Peripheral')"), [], True),
        ("an unknown surface", model.replace("IFCLABEL('plane')", "IFCLABEL('shiny')"), [], False),
        ("a throat of zero", model.replace(throat, throat.replace("5.", "0.")), [], False),
        ("a count of zero", model.replace("IFCCOUNTMEASURE(3)", "IFCCOUNTMEASURE(0)"), [], False),
        ("a missing required throat", model, ["--require", "NominalThroatThickness"], False),
        ("a model without welds", model.replace(".WELD.", "$"), [], False),
    ]
    failures = 0
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, "welds.ids")
        for name, text, flags, expected in deliveries:
            path.write_text(output("ids", *flags))
            requirements = ids.open(str(path), validate=True)
            requirements.validate(ifcopenshell.file.from_string(text))
            accepted = all(specification.status for specification in requirements.specifications)
            print("ok  " if accepted == expected else "FAIL", "accepts" if accepted else "rejects", name)
            failures += accepted != expected
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]))
