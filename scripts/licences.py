#!/usr/bin/env python3
"""Print the licences of the crates that go into a release: licences.py PACKAGE_FOLDER..."""

import json
import re
import subprocess
import sys
from pathlib import Path
from typing import Any

LICENCE_FILE = re.compile(r"licen[cs]e|copying|notice|copyright", re.IGNORECASE)


def crates(folder: str) -> list[dict[str, Any]]:
    def cargo(*arguments: str) -> str:
        command = ["cargo", *arguments, "--locked", "--all-features"]
        return subprocess.run(command, cwd=folder, check=True, stdout=subprocess.PIPE, text=True).stdout

    targets = ["x86_64-unknown-linux-gnu", "x86_64-pc-windows-gnu", "wasm32-unknown-unknown"]
    tree = cargo("tree", "--edges=normal", "--prefix=none", *(f"--target={target}" for target in targets))
    used = set(re.findall(r"^(\S+) v(\S+)", tree, re.MULTILINE))
    packages = json.loads(cargo("metadata", "--format-version=1"))["packages"]
    return [package for package in packages if package["source"] and (package["name"], package["version"]) in used]


def main(folders: list[str]) -> None:
    found = {f"{crate['name']} {crate['version']}": crate for folder in folders for crate in crates(folder)}
    texts: dict[str, list[str]] = {}
    print("reweld is built from these crates, unchanged. The source of each is on crates.io.\n")
    for name, crate in sorted(found.items()):
        print(f"{name}: {crate['license']}")
        for path in sorted(Path(crate["manifest_path"]).parent.iterdir()):
            if path.is_file() and LICENCE_FILE.match(path.name):
                texts.setdefault(path.read_text(errors="replace").strip(), []).append(name)
    for text, names in texts.items():
        print(f"\n{'=' * 80}\n{', '.join(names)}\n{'=' * 80}\n{text}")


if __name__ == "__main__":
    main(sys.argv[1:])
