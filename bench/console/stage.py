"""A running site with its console and a browser, made of the end-to-end tests' parts."""
import contextlib
import os
import sys
import tempfile
from pathlib import Path
from typing import Any, Iterator

ROOT = Path(__file__).resolve().parents[2]
os.environ["PENTONE_BIN"] = str(ROOT / "build/bin")
sys.path += [str(ROOT / "tests"), str(ROOT / "build/tests/stubs")]


@contextlib.contextmanager
def stage() -> Iterator[tuple[Any, Any, Any]]:
    """The site and the console have yet to be started."""
    from harness.browser import Browser
    from harness.console import Console
    from harness.postgres import Postgres
    from harness.site import Site

    with contextlib.ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        postgres = stack.enter_context(contextlib.closing(Postgres()))
        site = Site(folder, postgres)

        @stack.callback
        def close_without_logs() -> None:
            with contextlib.redirect_stdout(None):
                site.close()
        browser = Browser(folder, record=False)
        stack.callback(browser.driver.quit)
        yield site, Console(site), browser
