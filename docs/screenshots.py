"""Make the manual's pictures by doing what its guides say: `make screenshots`. It needs Chromium."""

import json
import os
import shutil
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from playwright.sync_api import Page, expect, sync_playwright

from stook.accounts import users
from stook.demo.tour import SHOWPIECE, demo_installation
from stook.jobs.harvest import harvest
from stook.sources.manage import add_source

EXAMPLES = Path(__file__).parent / "examples"
PASSWORD = "only for these pictures"


@contextmanager
def served(db: str):
    command = [sys.executable, "-m", "stook", "serve", "--port", "0", "--no-scheduler"]
    environment = os.environ | {
        "STOOK_DB": db,
        "STOOK_AGGREGATOR": "Demo Aggregator",
        "STOOK_LOG_FORMAT": "json",
    }
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True, env=environment) as process:
        try:
            yield next(line["url"] for line in map(json.loads, process.stderr) if "url" in line)
        finally:
            process.kill()


class Tour:
    def __init__(self, page: Page, folder: Path) -> None:
        self.page, self.folder = page, folder

    def picture(self, name: str, height: int) -> None:
        self.page.set_viewport_size({"width": 1100, "height": height})
        self.page.wait_for_load_state("networkidle")
        self.page.screenshot(path=self.folder / f"{name}.png")

    def choose(self, name: str, role: str = "link") -> None:
        self.page.get_by_role(role, name=name, exact=True).first.click()

    def wait_for(self, text: str) -> None:
        expect(self.page.locator("[data-live]")).to_have_count(0)
        expect(self.page.locator("main")).to_contain_text(text)

    def sign_in(self, name: str) -> None:
        self.page.goto("/login")
        self.page.get_by_label("Name").fill(name)
        self.page.get_by_label("Password").fill(PASSWORD)
        self.page.keyboard.press("Enter")
        self.page.wait_for_url(lambda url: "/login" not in url)

    def take_on_a_provider(self) -> None:
        self.choose("Add a source")
        self.picture("add-source", 560)
        self.page.get_by_label("A file with records").set_input_files(EXAMPLES / "sounds.xml")
        self.choose("Upload it as a draft", "button")
        self.wait_for("0 of 3 would be delivered")
        self.picture("draft", 640)
        self.choose("See the suggestions")
        self.picture("suggestions", 720)

    def try_a_mend(self) -> None:
        self.choose("Problems")
        self.choose("Mend type.missing")
        self.page.get_by_label("Type for wasrol").select_option("Sound")
        self.page.get_by_label("Type for glasplaat").select_option("Image")
        self.picture("problem", 560)
        self.choose("Show the effect", "button")
        self.wait_for("What this mend would do")
        self.picture("effect", 640)


def _hold_a_run(app, folder: Path) -> None:
    folder.mkdir()
    file = Path(shutil.copy(EXAMPLES / "postcards.xml", folder))
    add_source(app, "cards", str(folder), {"data_provider": "Example Library", "rights": "CC0"})
    harvest(app, "cards")
    file.unlink()
    harvest(app, "cards")


def make_pictures(folder: Path) -> None:
    expect.set_options(timeout=30_000)
    with (
        TemporaryDirectory() as scratch,
        demo_installation(Path(scratch), lambda _run: None) as app,
        served(app.settings.db) as url,
        sync_playwright() as playwright,
    ):
        users.add_user(app, "curator", "operator", password=PASSWORD)
        # Only loopback resolves, so no address in a record is asked for.
        browser = playwright.chromium.launch(
            executable_path=shutil.which("chromium") or shutil.which("chromium-browser"),
            args=["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"],
        )
        tour = Tour(browser.new_page(base_url=url), folder)
        tour.sign_in("curator")
        tour.take_on_a_provider()
        tour.try_a_mend()
        tour.page.goto(f"/item{SHOWPIECE}")
        tour.picture("item", 860)
        _hold_a_run(app, Path(scratch, "feed"))
        tour.page.goto("/sources/cards")
        tour.choose("Review the held run")
        tour.picture("held", 560)
        users.add_user(app, "archive", "provider", ["sounds"], PASSWORD)
        tour.sign_in("archive")
        tour.picture("provider", 780)


if __name__ == "__main__":
    make_pictures(Path(sys.argv[1]))
