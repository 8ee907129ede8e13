"""A page in headless Chromium that is offline, and notes whatever goes wrong in it."""

import os
import shutil
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

ROOT = Path(__file__).resolve().parent.parent
HOSTILE = "<script>alert(1)</script>"


@contextmanager
def watched_page(success: str) -> Iterator[tuple[Page, Path]]:
    """Gives the page and a scratch folder. Exits with 1 if the page logs, fails or makes a request."""
    chromium = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
    is_root = hasattr(os, "geteuid") and os.geteuid() == 0
    problems: list[str] = []
    with tempfile.TemporaryDirectory() as scratch, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, chromium_sandbox=not is_root)
        page = browser.new_context(offline=True, viewport={"width": 1150, "height": 1010}).new_page()
        page.on("pageerror", lambda error: problems.append(str(error)))
        page.on("console", lambda message: problems.append(message.text))
        page.on("dialog", lambda dialog: problems.append(f"dialog: {dialog.message}"))
        page.on("request", lambda request: problems.extend([request.url] * request.url.startswith("http")))
        yield page, Path(scratch)
    if problems:
        sys.exit("\n".join(["FAIL", *problems]))
    print(f"ok: {success}")
