#!/usr/bin/env python3
"""Drive web/dist/reweld.html in Chromium, and compare what it saves with the command: check_web.py BINARY [PAGE.png]

The binary must have the feature `map`. Each story starts with a fresh page.
"""

import gzip
import os
import random
import sys
import zipfile

from browser import HOSTILE, watched_page
from page_driver import Driver
from playwright.sync_api import Download, expect

TRAP = """() => {
    const trap = `;const own = enter; enter = (number) => {
        if (own(number) && number && !failedParts.length) throw new WebAssembly.RuntimeError("unreachable");
        return own(number);
    };`;
    Blob = class extends Blob {
        constructor(parts, options) { super(options?.type === "text/javascript" ? [...parts, trap] : parts, options); }
    };
}"""
LEGS = """format = 1
[[set]]
from = "Tekla Weld Above Line"
to = "Pset_FastenerWeld"
properties.Size1 = "WeldLegLength"
"""
STEPS_OF_THE_WALK = 45


def prepare(user: Driver) -> None:
    frame = user.text("frame.ifc")
    user.write("answers.csv", user.command("schedule frame.ifc --format csv").stdout.replace(b"open: 4", b"4", 1))
    user.write("register.csv", user.command("schedule frame-b.ifc --format csv --previous answers.csv").stdout)
    user.write("legs.toml", LEGS)
    user.write("typo.toml", "format = 1\n[seam]\n")
    user.write("empty.csv", "")
    user.write("bare.ifc", frame.replace("'Tekla Weld ", "'Other ").replace("Pset_Weld", "Other"))
    user.write("finnish.ifc", user.text("bracket.ifc").replace("'Fillet'", "'Piena'"))


def the_sample(user: Driver, screenshot: str | None = None) -> None:
    page, flag = user.page, "--assume size=modelled"
    user.write("synthetic-frame.ifc", user.text("frame.ifc"))
    page.locator("#try").press("Enter")
    expect(page.locator("#verdict")).to_contain_text("2 of 22 welds need a decision")
    expect(page.locator("fieldset:visible")).to_contain_text("solid shows a throat")
    expect(page.locator("fieldset:visible .place")).to_have_count(2)
    assert "--" not in page.locator("main").inner_text()
    assert "reweld page" in user.words_of("topics") and "Nothing was written" not in user.words_of("report")
    assert "open: 4" in user.words_of("schedule") and "balloon" in user.words_of("map")
    if screenshot:
        page.screenshot(path=screenshot, clip={"x": 0, "y": 0, "width": 1150, "height": 560})
    page.get_by_label("leave it open").press("ArrowDown")
    expect(page.locator("#verdict")).to_contain_text("22 welds, no warnings")
    assert user.in_force() == [("assume", "size=modelled")]
    user.same("model", f"migrate synthetic-frame.ifc -o - {flag}", "synthetic-frame.ifc4x3.ifc")
    user.same("schedule", f"schedule synthetic-frame.ifc --format xlsx {flag}", "synthetic-frame.welds.xlsx")
    user.same("map", f"weldmap synthetic-frame.ifc -o - {flag}", "synthetic-frame.weldmap.html")
    assert "Verified: synthetic-frame.ifc4x3.ifc is the migration" in user.words_of("proof")


def each_kind_of_input(user: Driver) -> None:
    model = user.text("bracket.ifc").encode()
    user.write("a.ifc.gz", gzip.compress(model))
    user.write("b.ifc4x3.ifc", user.command("migrate bracket.ifc -o -").stdout)
    with zipfile.ZipFile(user.folder / "a.ifczip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("a.ifc", model)
    for name, output in [
        ("a.ifc.gz", "a.ifc4x3.ifc.gz"),
        ("a.ifczip", "a.ifc4x3.ifczip"),
        ("b.ifc4x3.ifc", "b.ifc4x3.ifc"),
        ("corbel.stp", "corbel.ifc4x3.ifc"),
        ("shop.ifcxml", "shop.ifc4x3.ifc"),
        ("weld-definition.xml", "weld-definition.ifc4x3.xml"),
    ]:
        user.choose(name)
        user.same("model", f"migrate {name} -o -", output)
    expect(user.page.locator("#save-model")).to_have_text("Save the definition")


def a_new_model_starts_clean(user: Driver) -> None:
    user.choose("frame-b.ifc", "legs.toml", "register.csv")
    user.choose("bracket.ifc", control="#older")
    user.set_flag("keep-schema")
    assert [kind for kind, _ in user.in_force()] == ["previous", "mapping", "older", "flag"]
    assert "legs.toml" in user.words_of("report")
    user.choose("frame.ifc")
    assert user.in_force() == []
    user.same("model", "migrate frame.ifc -o -", "frame.ifc4x3.ifc")
    assert "register.csv" not in user.words_of("schedule")
    expect(user.page.locator("#compared")).to_be_hidden()
    user.click("Use the mapping legs.toml")
    user.same("model", "migrate frame.ifc -o - --mapping legs.toml", "frame.ifc4x3.ifc")


def a_bad_file_is_named_and_changes_nothing(user: Driver) -> None:
    error = user.page.locator("#error")
    user.drop("empty.csv")
    expect(error).to_contain_text("empty.csv")
    user.drop("typo.toml")
    expect(error).to_contain_text("did you mean `seams`")
    user.drop("frame.ifc")
    expect(error).to_be_hidden()
    user.write("bad.ifc", user.text("frame.ifc").replace("IFC2X3", HOSTILE))
    user.choose("bad.ifc")
    expect(error).to_have_text(user.command("diff bad.ifc").stderr.decode().removeprefix("error: ").strip())
    with (user.folder / "huge.ifc").open("wb") as file:
        file.truncate(900_000_000)
    user.choose("huge.ifc")
    expect(error).to_contain_text("Use the command")
    user.same("model", "migrate frame.ifc -o -", "frame.ifc4x3.ifc")


def a_stale_sheet_becomes_the_last_schedule(user: Driver) -> None:
    page, flag = user.page, "--previous answers.csv"
    user.choose("frame-b.ifc")
    user.choose("answers.csv", control="#decisions")
    expect(page.locator("#error")).to_contain_text("use it as the last schedule")
    user.choose("answers.csv", control="#previous")
    expect(page.locator("#error")).to_be_hidden()
    assert user.in_force() == [("previous", "answers.csv")]
    user.same("model", f"migrate frame-b.ifc -o - {flag}", "frame-b.ifc4x3.ifc")
    for title in ["Changed: ", "New: ", "Removed: "]:
        expect(page.locator("#warnings li", has=page.locator("h3", has_text=title))).to_contain_text("/")


def a_question_follows_the_other_answers(user: Driver) -> None:
    user.choose("bare.ifc")
    assert "format = 1" in user.words_of("draft")
    expect(user.page.locator("[value='unsized=modelled']")).to_have_count(0)
    user.page.get_by_label("Yes, they are fillets").check()
    user.page.get_by_label("In the solids").check()
    user.same("model", "migrate bare.ifc -o - --assume seam=fillet,unsized=modelled", "bare.ifc4x3.ifc")


def a_seam_is_picked(user: Driver) -> None:
    user.choose("finnish.ifc")
    user.page.locator("#seam-Piena").select_option("Fillet")
    user.write("seams.toml", user.saved("mapping"))
    assert '"Piena" = "Fillet"' in user.text("seams.toml")
    user.same("model", "migrate finnish.ifc -o - --mapping seams.toml", "finnish.ifc4x3.ifc")


def two_saves_at_once_and_a_sheet_that_is_saved_again(user: Driver) -> None:
    user.write("d.csv", user.text("answers.csv"))
    user.choose("frame.ifc")
    user.choose("d.csv", control="#decisions")
    expect(user.page.locator("#verdict")).to_contain_text("1 of 22 welds needs a decision")
    user.write("d.csv", "saved again")
    downloads: list[Download] = []
    user.page.on("download", lambda download: downloads.append(download))
    user.page.evaluate("['map', 'schedule'].forEach((what) => document.getElementById(`save-${what}`).click())")
    user.settle()
    user.page.wait_for_timeout(1000)
    assert [download.suggested_filename for download in downloads] == ["frame.weldmap.html", "frame.welds.xlsx"]


def the_comparison_has_its_height(user: Driver) -> None:
    page = user.page
    user.choose("frame.ifc")
    user.choose("frame-b.ifc", control="#older")
    page.get_by_label("Whichever each weld").check()
    user.settle()
    page.locator("footer").scroll_into_view_if_needed()
    frame = page.frame_locator("#comparison").locator("html")
    for _ in range(50):
        if frame.evaluate("root => root.scrollHeight <= innerHeight && innerHeight > 400"):
            break
        page.wait_for_timeout(100)
    else:
        raise AssertionError("the comparison scrolls in its frame")
    assert "Welds differ" in user.words_of("comparison")
    user.same("changes", "compare frame-b.ifc frame.ifc --format bcf --assume size=modelled", "frame.changes.bcf")


def each_dropped_file_is_used_or_named(user: Driver) -> None:
    page = user.page
    user.drop("register.csv")
    expect(page.locator("#with")).to_contain_text("Waiting for a model")
    user.drop("frame-b.ifc", "frame.ifc")
    expect(page.locator("#error")).to_contain_text("frame.ifc is not used")
    assert user.in_force() == [("previous", "register.csv")]
    # A browser gives a folder as a file that cannot be read.
    session = page.context.new_cdp_session(page)
    for step in ["dragEnter", "dragOver", "drop"]:
        dragged = {"items": [], "files": [str(user.folder)], "dragOperationsMask": 1}
        session.send("Input.dispatchDragEvent", {"type": step, "x": 600, "y": 30, "data": dragged})
    expect(page.locator("#error")).to_contain_text("If it is a folder")
    expect(page.locator("#save-model")).to_be_enabled()
    user.drop("answers.csv")
    expect(page.locator("#which")).to_contain_text("What is answers.csv?")
    page.locator("#result summary").press("Enter")
    report = page.locator("#report").element_handle().content_frame()
    assert report
    report.wait_for_selector("#welds")
    user.drop("bracket.ifc", on=report)
    expect(page.locator("#name")).to_have_text("bracket.ifc")


def the_kernel_fails(user: Driver) -> None:
    """The module traps on the first part that it is asked for, as it would on a panic."""
    user.page.evaluate(TRAP)
    user.choose("frame.ifc")
    drawn = user.saved("map").decode()
    assert "Not drawn, since" in drawn and 'class="balloon"' in drawn


def a_random_walk(user: Driver) -> None:
    """After each step, the saved model is what the command writes for exactly what the page lists."""
    page, chance, compared = user.page, random.Random(29), set()
    files = [
        "frame.ifc",
        "frame-b.ifc",
        "bracket.ifc",
        "finnish.ifc",
        "answers.csv",
        "register.csv",
        "legs.toml",
        "typo.toml",
    ]

    def press_any(selector: str) -> None:
        if choices := page.locator(selector).all():
            chance.choice(choices).click()

    def pick_seam() -> None:
        for select in page.locator("#questions select").all():
            select.select_option(chance.choice(["", "Fillet", "V"]))

    steps = [
        lambda: user.drop(*chance.sample(files, chance.choice([1, 1, 2]))),
        lambda: user.choose(chance.choice(files[4:6]), control=chance.choice(["#decisions", "#previous"])),
        lambda: user.set_flag(chance.choice(["keep-schema", "modernise", "partial"]), chance.random() < 0.7),
        lambda: press_any("#questions input"),
        lambda: press_any("#with button"),
        lambda: press_any("#offered button, #ways-out button, #which:not([hidden]) button"),
        pick_seam,
    ]
    user.choose("finnish.ifc")
    for _ in range(STEPS_OF_THE_WALK):
        chance.choice(steps)()
        user.settle()
        listed, flags = user.in_force(), []
        if any(kind == "seam" for kind, _ in listed):
            lines = ['{} = "{}"'.format(*value.split("=")) for kind, value in listed if kind == "seam"]
            user.write("seams.toml", "\n".join(["format = 1", "[seams]", *lines]))
            flags += ["--mapping", "seams.toml"]
        for kind, value in listed:
            flags += {"flag": [f"--{value}"], "seam": [], "older": []}.get(kind, [f"--{kind}", value])
        expected = user.command("migrate -o -", page.locator("#name").inner_text(), *flags)
        assert expected.returncode == 0 and user.saved("model") == expected.stdout, listed
        compared.add(expected.stdout)
    assert len(compared) >= 6, "the walk has seen too few different models"


def a_narrow_window(user: Driver) -> None:
    user.page.set_viewport_size({"width": 360, "height": 700})
    user.choose("bracket.ifc", "legs.toml")
    user.set_flag("modernise")
    assert user.page.evaluate("document.documentElement.scrollWidth") <= 360


STORIES = [
    each_kind_of_input,
    a_new_model_starts_clean,
    a_bad_file_is_named_and_changes_nothing,
    a_stale_sheet_becomes_the_last_schedule,
    a_question_follows_the_other_answers,
    a_seam_is_picked,
    two_saves_at_once_and_a_sheet_that_is_saved_again,
    the_comparison_has_its_height,
    each_dropped_file_is_used_or_named,
    the_kernel_fails,
    a_random_walk,
    a_narrow_window,
]


def main(binary: str, screenshot: str | None = None) -> None:
    with watched_page("the page saves the command's bytes, and makes no request") as (page, scratch):
        user = Driver(page, binary, scratch)
        prepare(user)
        user.start()
        the_sample(user, screenshot)
        for story in STORIES:
            user.start()
            story(user)
            print("ok  ", story.__name__.replace("_", " "), flush=True)


if __name__ == "__main__":
    main(os.path.abspath(sys.argv[1]), *sys.argv[2:3])
