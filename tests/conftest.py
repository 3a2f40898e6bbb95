import json
from dataclasses import dataclass

import pytest
from hypothesis import HealthCheck, settings

from lotwise.cli.main import main

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, max_examples=60,
    suppress_health_check=list(HealthCheck),
)  # fmt: skip
settings.load_profile("seeded")


def pytest_collection_modifyitems(items):
    for item in items:
        if "chromium" in getattr(item, "fixturenames", ()):
            item.add_marker("browser")


@dataclass
class Ran:
    status: int
    out: str
    err: str

    @property
    def rows(self):
        return json.loads(self.out)

    @property
    def text(self):
        """Standard output without its line breaks."""
        return " ".join(self.out.split())


@pytest.fixture
def run(capfd, monkeypatch):
    """Run the command line in this process."""
    monkeypatch.setenv("COLUMNS", "80")

    def run(*words):
        try:
            status = main([str(word) for word in words])
        except SystemExit as stop:
            status = stop.code
        return Ran(status, *capfd.readouterr())

    return run
