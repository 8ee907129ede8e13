"""Works the offline page as a user does, and compares what it saves with the command."""

import base64
import io
import re
import shutil
import subprocess
import zipfile
from pathlib import Path

from browser import ROOT
from playwright.sync_api import Download, Frame, Page, expect

DROP = """files => {
    const dataTransfer = new DataTransfer();
    for (const [name, content] of files) {
        dataTransfer.items.add(new File([Uint8Array.from(atob(content), (byte) => byte.charCodeAt(0))], name));
    }
    return !document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
}"""
FLAG_OR_COMMAND = re.compile(
    r"(?<=[ (])--[a-z]{4,}(?![a-z-]*[:,)])|reweld (migrate|schedule|check|explain|mapping|diff)"
)


class Driver:
    def __init__(self, page: Page, binary: str, folder: Path) -> None:
        self.page, self.binary, self.folder = page, binary, folder
        shutil.copytree(ROOT / "samples", folder, dirs_exist_ok=True)
        expect.set_options(timeout=60_000)

    def start(self) -> None:
        self.page.goto((ROOT / "web/dist/reweld.html").as_uri())

    def command(self, *arguments: str) -> subprocess.CompletedProcess[bytes]:
        words = arguments[0].split() + list(arguments[1:])
        return subprocess.run([self.binary, *words], cwd=self.folder, capture_output=True)

    def write(self, name: str, content: bytes | str) -> None:
        (self.folder / name).write_bytes(content.encode() if isinstance(content, str) else content)

    def text(self, name: str) -> str:
        return (self.folder / name).read_text()

    def settle(self) -> None:
        """Waits until the page has nothing more to do."""
        self.page.evaluate("async () => { for (let last; last !== lastTask; ) await (last = lastTask); }")

    def choose(self, *names: str, control: str = "#model") -> None:
        self.page.locator(control).set_input_files([self.folder / name for name in names])
        self.settle()

    def drop(self, *names: str, on: Frame | None = None) -> None:
        files = [[name, base64.b64encode((self.folder / name).read_bytes()).decode()] for name in names]
        assert (on or self.page).evaluate(DROP, files), "the browser would open the file itself"
        self.settle()

    def click(self, button: str) -> None:
        self.page.get_by_role("button", name=button).first.press("Enter")
        self.settle()

    def set_flag(self, flag: str, is_on: bool = True) -> None:
        self.page.evaluate("document.querySelectorAll('form > details').forEach((own) => (own.open = true))")
        self.page.locator(f"[name=flag][value={flag}]").set_checked(is_on)
        self.settle()

    def in_force(self) -> list[tuple[str, str]]:
        """The kind and value of each item that the page lists."""
        items = self.page.locator("#with li").evaluate_all(
            "all => all.map(({ dataset }) => [dataset.kind, dataset.value])"
        )
        return [(kind, value) for kind, value in items]

    def download(self, button: str) -> Download:
        expect(self.page.locator(f"#save-{button}")).to_be_enabled()
        with self.page.expect_download(timeout=120_000) as download:
            self.page.locator(f"#save-{button}").press("Enter")
        return download.value

    def saved(self, button: str) -> bytes:
        return self.download(button).path().read_bytes()

    def same(self, button: str, arguments: str, name: str) -> None:
        download = self.download(button)
        assert download.suggested_filename == name, download.suggested_filename
        assert download.path().read_bytes() == self.command(arguments).stdout, arguments

    def words_of(self, button: str) -> str:
        """The text of a saved page or archive. It must name no flag and no command."""
        content = self.saved(button)
        if content.startswith(b"PK"):
            with zipfile.ZipFile(io.BytesIO(content)) as archive:
                content = b"".join(archive.read(name) for name in archive.namelist() if not name.endswith(".png"))
        words = content.decode()
        found = FLAG_OR_COMMAND.search(words)
        assert not found, f"{button}: {words[found.start() - 60 : found.end() + 20]}"
        return words
