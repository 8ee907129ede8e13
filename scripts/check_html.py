#!/usr/bin/env python3
"""Try the report, the schedule and the weld map in Chromium: check_html.py BINARY [SHEET.png]

The binary must have the feature `map`.
"""

import itertools
import os
import re
import subprocess
import sys
from pathlib import Path

import make_welds
from browser import HOSTILE, ROOT, watched_page
from playwright.sync_api import Page, expect

SAMPLE, FRAME = ROOT / "samples/bracket.ifc", ROOT / "samples/frame.ifc"
REAL = ROOT.parent / "shared/corpus/steel/tekla20-stairs-36-welds.ifc"
SIDES = [("left", "right"), ("top", "bottom")]
BOXES = "all => all.map(one => one.getBoundingClientRect().toJSON())"


def show(page: Page, binary: str, model: Path, *command: str) -> None:
    html = model.with_suffix(f".{command[0]}.html")
    with html.open("wb") as out:
        arguments = [binary, *command, model.name, "--format", "html"]
        subprocess.run(arguments, check=True, stdout=out, stderr=subprocess.DEVNULL, cwd=model.parent)
    page.goto(html.as_uri())


def check_report(page: Page) -> None:
    cards, search = page.locator("#welds .card"), page.locator("#welds input")
    expect(page.locator("h1")).to_contain_text("3 of 7 welds need a decision")
    expect(cards).to_have_count(6)
    expect(cards.locator("svg")).to_have_count(6)
    page.locator("#welds").get_by_label("Status").select_option(label="needs a decision")
    expect(cards).to_have_count(2)
    search.fill("w6")
    expect(cards.locator(".member")).to_contain_text(["K1/2 on piece 1 W6"])
    page.locator("#welds").get_by_label("Status").select_option("")
    search.fill("<script>")
    expect(cards.locator(".member")).to_contain_text([HOSTILE])


def check_schedule(page: Page) -> None:
    rows = page.locator("#welds tbody tr")
    expect(rows).to_have_count(7)
    expect(rows.filter(has_text=HOSTILE)).to_have_count(1)
    page.get_by_label("Seam").select_option(label="Plug")
    expect(rows).to_contain_text(["Diameter d 22 mm"])


def check_large(page: Page, item: str) -> None:
    items = page.locator(f"#welds {item}")
    expect(items).to_have_count(200)
    page.locator("#welds [data-more]").click()
    expect(items).not_to_have_count(200)
    page.locator("#welds input").fill("w4999")
    expect(items).to_contain_text(["W4999"])
    expect(items).to_have_count(1)


def check_map(page: Page, binary: str, model: Path, html: Path) -> int:
    """Gives the number of printed pages."""
    subprocess.run([binary, "weldmap", model, "-o", html, "--force", "--assume", "size=modelled"], check=True)
    page.goto(html.as_uri())
    page.emulate_media(media="print")
    for sheet in page.locator("[data-sheet]").all():
        balloons = sheet.locator("[data-weld]")
        expect(balloons).to_have_count(sheet.locator("tr[data-ids]").count())
        boxes = balloons.evaluate_all(BOXES) + sheet.locator(".part-mark").evaluate_all(BOXES)
        for one, other in itertools.combinations(boxes, 2):
            gaps = [max(one[low], other[low]) - min(one[high], other[high]) for low, high in SIDES]
            assert max(gaps) > 0, f"two labels overlap on {sheet.get_attribute('data-sheet')}"
    pages = max(len(re.findall(rb"/Type\s*/Page\b", page.pdf(format=paper))) for paper in ("A4", "Letter"))
    page.emulate_media(media="screen")
    return pages


def check_maps(page: Page, binary: str, scratch: Path, screenshot: str | None) -> None:
    html, crowded = scratch / "map.html", scratch / "crowded.ifc"
    assert check_map(page, binary, FRAME, html) == 3
    page.get_by_label("Search").fill("stiffener")
    expect(page.locator("[data-sheet]:visible > .title .mark dd")).to_have_text(["B1"])
    if screenshot:
        page.locator("[data-sheet=B1]").screenshot(path=screenshot)
    # These welds all lie on one line.
    make_welds.write(60, crowded)
    check_map(page, binary, crowded, html)
    if REAL.exists():
        # The boxes for the 24 pieces of H12 run on to a further page, and on Letter the 12 of Hs01 do too.
        assert check_map(page, binary, REAL, html) == 4
        expect(page.locator("[data-sheet] > .title .mark dd")).to_have_text(["H12", "Hs01"])
        assert len(set(" ".join(re.findall('data-ids="(.*?)"', html.read_text())).split())) == 36


def main(binary: str, screenshot: str | None = None) -> None:
    with watched_page("the pages load, search and escape; the maps print, and no balloons overlap") as (page, scratch):
        model = scratch / "bracket.ifc"
        model.write_text(SAMPLE.read_text().replace("'W1'", f"'{HOSTILE}'"))
        show(page, binary, model, "diff")
        check_report(page)
        show(page, binary, model, "schedule")
        check_schedule(page)

        make_welds.write(5000, model)
        show(page, binary, model, "diff")
        check_large(page, ".card")
        show(page, binary, model, "schedule")
        check_large(page, "tbody tr")
        check_maps(page, binary, scratch, screenshot)


if __name__ == "__main__":
    main(os.path.abspath(sys.argv[1]), *sys.argv[2:3])
