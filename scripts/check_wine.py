#!/usr/bin/env python3
"""Run the Windows program under Wine, and compare its bytes with Linux: check_wine.py LINUX_BINARY REWELD.EXE

Needs Debian's wine, wine64 and gcc-mingw-w64-x86-64. Both programs must have the feature `map`.
"""

import os
import shutil
import stat
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Iterator
from pathlib import Path

import make_welds

SAMPLES = Path(__file__).resolve().parent.parent / "samples"
# Rust's standard library asks this of Windows 10, and Wine 8 does not have it.
PRNG = """#include <windows.h>
BOOLEAN NTAPI SystemFunction036(PVOID, ULONG);
__declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE data, SIZE_T size) { return SystemFunction036(data, size); }
"""
COMMANDS = [
    "migrate bracket.ifc --assume size=throat --report r.json --report r.html --report r.diff",
    "migrate shop.ifcxml weld-definition.xml --mapping shop.toml",
    "migrate frame.ifc --assume size=modelled --modernise -o -",
    "diff frame.ifc --format unified",
    "check frame.ifc",
    "schedule frame.ifc -o welds.xlsx",
    "schedule frame.ifc --decisions welds.xlsx --format csv",
    "weldmap frame.ifc",
    "compare bracket.ifc bracket.ifc4x3.ifc --format json",
    "migrate frame.ifc --in-place",
    "migrate shop.toml",
]


def content(path: Path) -> object:
    """A workbook's zip says which system wrote it, so only its members can be the same."""
    if path.suffix != ".xlsx":
        return path.read_bytes()
    with zipfile.ZipFile(path) as book:
        return [(name, book.read(name)) for name in book.namelist()]


def outcome(program: list[str], folder: Path) -> dict[str, object]:
    shutil.copytree(SAMPLES, folder, ignore=shutil.ignore_patterns("*.ifc4x3.*", "*.html"))
    (folder / "frame.ifc").chmod(0o444)
    found: dict[str, object] = {}
    for command in COMMANDS:
        ran = subprocess.run([*program, *command.split()], cwd=folder, capture_output=True)
        found[command] = (ran.returncode, ran.stdout)
    return found | {path.name: (content(path), path.stat().st_mode & stat.S_IWUSR) for path in folder.iterdir()}


def faults(linux: list[str], windows: list[str], scratch: Path) -> Iterator[str]:
    ours, theirs = outcome(linux, scratch / "linux"), outcome(windows, scratch / "windows")
    yield from (f"differs: {name}" for name in sorted(ours | theirs) if ours.get(name) != theirs.get(name))
    if "frame.weldmap.html" not in theirs:
        yield "no weld map was written"
    make_welds.write(5000, scratch / "many.ifc")
    if subprocess.run([*windows, "migrate", "many.ifc", "-o", "NUL"], cwd=scratch, capture_output=True).returncode:
        yield "-o NUL fails"
    with subprocess.Popen(
        [*windows, "diff", "many.ifc", "--format", "json"], cwd=scratch, stdout=subprocess.PIPE
    ) as run:
        assert run.stdout
        run.stdout.read(10)
        run.stdout.close()
    if run.returncode:
        yield f"a closed pipe gives exit {run.returncode}"


def main(linux: str, exe: str) -> int:
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        os.environ |= {"WINEPREFIX": str(scratch / "wine"), "WINEDEBUG": "-all"}
        compiler = ["x86_64-w64-mingw32-gcc", "-shared", "-xc", "-", "-o", "bcryptprimitives.dll", "-ladvapi32"]
        subprocess.run(compiler, input=PRNG, text=True, cwd=scratch, check=True)
        found = list(faults([os.path.abspath(linux)], ["wine", shutil.copy(exe, name)], scratch))
        subprocess.run(["wineserver", "--kill"], check=False)
    print(*found or [f"ok: {len(COMMANDS)} commands give the same bytes under Wine"], sep="\n")
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1], sys.argv[2]))
