"""A test with `page` also fails on an error in it, or on a request to another host."""

import pytest
from fastapi.testclient import TestClient
from playwright.sync_api import expect

from lotwise.web.app import create_app
from tests.support.browser import browser, server

expect.set_options(timeout=30_000)


@pytest.fixture(scope="module")
def client():
    return TestClient(create_app(), base_url="http://127.0.0.1")


@pytest.fixture(scope="session")
def address():
    with server() as found:
        yield found


@pytest.fixture(scope="session")
def chromium():
    with browser() as found:
        yield found


@pytest.fixture
def faults():
    """A test that provokes a refusal takes the browser's line about it out of this list."""
    return []


@pytest.fixture
def page(chromium, address, faults):
    page = chromium.new_page(viewport={"width": 1366, "height": 768})
    ours = (address, "data:", "blob:", "file:")
    page.on("request", lambda request: request.url.startswith(ours) or faults.append(request.url))
    page.on("console", lambda message: message.type == "error" and faults.append(message.text))
    page.on("pageerror", lambda error: faults.append(error))
    page.goto(address)
    yield page
    page.close()
    assert not faults


@pytest.fixture
def plant_page(page):
    page.on("dialog", lambda dialog: dialog.accept())
    page.get_by_role("link", name="A plant").click()
    return page
