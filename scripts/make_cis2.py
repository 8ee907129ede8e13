#!/usr/bin/env python3
"""Print a synthetic CIS/2 file of about so many megabytes, by repeating the sample's column: make_cis2.py MEGABYTES

Each column has four welds, and stands 6 m from the last. With --bolts=N it also has N bolt groups, which a weld
model does not carry.
"""

import argparse
import re
import sys
from pathlib import Path

SAMPLE = Path(__file__).resolve().parent.parent / "samples/corbel.stp"
# The records below this number are units and directions, which all columns share.
FIRST_OWN = 10


def bolt_groups(count: int) -> str:
    group = "#{0}=CARTESIAN_POINT('',(35.,{0}.,0.));\n#{1}=JOINT_SYSTEM_MECHANICAL({1},'bolts',$,$,(#{0}),#98);\n"
    bolt = "#97=FASTENER(97,'M20',$,$,$);\n#98=FASTENER_MECHANISM(98,'M20',$,$,$,(#97));\n"
    return bolt + "".join(group.format(100 + 2 * turn, 101 + 2 * turn) for turn in range(count))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("megabytes", type=float)
    parser.add_argument("--bolts", type=int, default=0)
    arguments = parser.parse_args()
    text = SAMPLE.read_text()
    start, end = text.index(f"#{FIRST_OWN}="), text.rindex("ENDSEC;")
    lines = [
        line for line in text[start:end].splitlines(keepends=True) if line.startswith("#") and "MANAGED" not in line
    ]
    column = "".join(lines) + (bolt_groups(arguments.bolts) if arguments.bolts else "")
    # Texts and record numbers in turn.
    pieces, step = re.split(r"(?<=#)(\d+)", column), 100 + 2 * arguments.bolts
    written, turn = sys.stdout.write(text[:start]), 0
    while written < arguments.megabytes * 1e6:
        own = list(pieces)
        own[1::2] = [number if int(number) < FIRST_OWN else str(int(number) + turn * step) for number in pieces[1::2]]
        place = f"({turn % 100 * 6000}.,{turn // 100 * 6000}.,0.)"
        written += sys.stdout.write("".join(own).replace("(6000.,0.,0.)", place, 1))
        turn += 1
    sys.stdout.write(text[end:])


if __name__ == "__main__":
    main()
