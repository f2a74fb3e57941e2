import pytest


@pytest.fixture(scope="session")
def postgres():
    from harness.postgres import Postgres
    server = Postgres()
    yield server
    server.close()


@pytest.fixture
def new_site(tmp_path, postgres):
    """Nothing of it runs yet."""
    from harness.site import Site
    site = Site(tmp_path, postgres)
    yield site
    site.close()


@pytest.fixture
def site(new_site):
    new_site.start()
    return new_site


@pytest.fixture
def centre(new_site):
    """Only the config-store, with the site applied."""
    new_site.store.start()
    new_site.wait_until_serving(new_site.store)
    new_site.apply()
    return new_site


@pytest.fixture
def console(site):
    from harness.console import Console
    gateway = Console(site)
    gateway.start()
    return gateway


@pytest.fixture
def browsers(tmp_path):
    """Opens browsers. Every test also checks that no page has thrown, or broken its policy."""
    from harness.browser import Browser
    opened = []

    def open_one(**options):
        opened.append(Browser(tmp_path, **options))
        return opened[-1]
    yield open_one
    try:
        assert [error for browser in opened for error in browser.errors()] == []
    finally:
        for browser in opened:
            browser.driver.quit()
