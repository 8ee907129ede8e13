#!/usr/bin/env python3
"""Take a filled-in workbook through three revisions, saved by LibreOffice in between, and print it.

Usage: check_workbook.py BINARY MODEL FOLDER. MODEL needs Tekla welds of size 3, as the real stairs have.
It leaves each revision in FOLDER, with PDF files to look at. It needs `soffice` and `pdftotext`.
"""

import re
import subprocess
import sys
from datetime import date
from pathlib import Path
from typing import Any

import openpyxl

SMALLEST_PRINT = 7.0


def libreoffice(path: Path, kind: str) -> Path:
    out = path.parent / f"{kind}-by-libreoffice"
    subprocess.run(
        ["soffice", "--headless", "--convert-to", kind, "--outdir", out, path], check=True, capture_output=True
    )
    return out / path.with_suffix(f".{kind}").name


def table(path: Path) -> tuple[Any, dict[str, int], range]:
    sheet = openpyxl.load_workbook(path)["Welds"]
    top = next(row for row in sheet.iter_rows() if any(cell.value == "GlobalId" for cell in row))
    return sheet, {cell.value: cell.column for cell in top if cell.value}, range(top[0].row + 1, sheet.max_row + 1)


def fill_in(path: Path, round_: int) -> dict[str, Any]:
    """Signs every third weld, and gives the cells that were typed, by their address."""
    sheet, columns, rows = table(path)
    own = columns.setdefault("Hours", sheet.max_column + 1)
    cells = {(rows.start - 1, own): "Hours"}
    for row in rows[round_::3]:
        length = sheet.cell(row, columns["Total length [mm]"]).coordinate
        entries = {"Welder": f"K{round_}", "Inspection": "VT accepted", "Hours": f"={length}/600"}
        cells |= {(row, columns[heading]): value for heading, value in entries.items()}
        sheet.cell(row, columns["Date"], date(2020, 3, round_ + 1)).number_format = "DD.MM.YYYY"
    typed = {sheet.cell(row, column, value).coordinate: value for (row, column), value in cells.items()}
    sheet.parent.save(path)
    return typed


def check_print(path: Path) -> None:
    pdf = libreoffice(path, "pdf")
    boxes = subprocess.run(
        ["pdftotext", "-bbox", "-l", "1", pdf, "-"], check=True, capture_output=True, text=True
    ).stdout
    words = {
        word: float(low) - float(top) for top, low, word in re.findall(r'yMin="(.*?)" .*?yMax="(.*?)">(.*?)<', boxes)
    }
    assert {"number", "Welder", "Date", "Inspection"} <= words.keys(), f"the first page of {pdf} has only {list(words)}"
    # A line is about 1.2 times as high as its letters' size.
    assert words["Welder"] / 1.2 >= SMALLEST_PRINT, f"{pdf} prints at {words['Welder'] / 1.2:.1f} pt"


def main(binary: Path, model: Path, folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    text = model.read_text(encoding="latin-1")
    revisions = [
        (text, ["--assume", "size=modelled"]),
        (re.sub(r"('Size1',\$,\w+\()3\.", r"\g<1>4.", text), ["--assume", "size=throat", "--assume", "solids=nominal"]),
        (text, []),
    ]
    register = folder / "first.xlsx"
    typed: dict[str, object] = {}
    subprocess.run([binary, "schedule", model, "-o", register, "--force"], check=True)
    check_print(register)
    for round_, (revision, flags) in enumerate(revisions):
        typed |= fill_in(register, round_)
        saved, name = libreoffice(register, "xlsx"), "ABC"[round_]
        (folder / f"{name}.ifc").write_text(revision, encoding="latin-1")
        register = folder / f"{name}.xlsx"
        words: list[str | Path] = ["--previous", saved, "--revision", name, "-o", register, "--force", *flags]
        subprocess.run([binary, "schedule", folder / f"{name}.ifc", *words], check=True)
        sheet, columns, rows = table(register)
        lost = {address: value for address, value in typed.items() if sheet[address].value != value}
        assert not lost, f"revision {name} has lost {lost}"
        to_recheck = [row for row in rows if sheet.cell(row, columns["Recheck"]).value]
        signed = [row for row in rows if sheet.cell(row, columns["Welder"]).value]
        assert to_recheck == (signed if round_ else []), f"revision {name} rechecks the rows {to_recheck}"
        check_print(register)
    print(f"Three revisions have kept all {len(typed)} typed cells.")


if __name__ == "__main__":
    main(*(Path(word).resolve() for word in sys.argv[1:4]))
