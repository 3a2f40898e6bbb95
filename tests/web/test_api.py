import socket

import pytest
from fastapi.testclient import TestClient

from lotwise.web import guards
from lotwise.web.app import create_app
from tests.support.items import FLAGS, PAPER, SAMPLES


@pytest.fixture(scope="module")
def client():
    return TestClient(create_app(), base_url="http://127.0.0.1")


def test_it_answers_as_the_command_line_does(client, run):
    assert (
        client.post("/api/plan", json=PAPER).json() == run("plan", *FLAGS, "--format", "json").rows
    )
    rows = client.post("/api/plan?as_published=true", json=[PAPER, PAPER | {"demand": "x"}]).json()
    assert [row["lot_size"] for row in rows] == [2265, None]


def test_the_description_lists_the_columns(client):
    body = client.get("/openapi.json").json()["paths"]["/api/plan"]["post"]["requestBody"]
    assert (
        "buyer_holding_cost"
        in body["content"]["application/json"]["schema"]["oneOf"][0]["properties"]
    )


@pytest.mark.parametrize(
    "body",
    [b"", b"{", b"5", b"[1]", b"{}", b"[]", b"[" * 9999, b'{"item": "\\ud800"}', b'{"\\ud800": 1}'],
)
def test_what_is_not_an_item_gets_a_reason(client, body):
    answer = client.post("/api/plan", content=body)
    assert (answer.status_code, type(answer.json()["detail"])) == (422, str)


def test_a_text_is_never_taken_for_a_path(client):
    assert client.post("/api/plan", json=str(SAMPLES / "clean.csv")).status_code == 422


def test_other_hosts_and_sites_are_turned_away(client):
    assert client.get("/", headers={"Host": "other.example"}).status_code == 400
    assert client.get("/", headers={"Host": "localhost:8765"}).status_code == 200
    assert (
        client.post("/api/plan", json=PAPER, headers={"Origin": "http://other.example"}).status_code
        == 403
    )


def test_too_much_is_refused_with_the_limit(client, monkeypatch):
    monkeypatch.setattr(guards, "MOST_ROWS", 2)
    assert "at most 2 items" in client.post("/api/plan", json=[PAPER] * 3).json()["detail"]
    assert (
        client.post("/api/page/catalogue", content=(SAMPLES / "clean.csv").read_bytes()).status_code
        == 413
    )
    monkeypatch.setattr(guards, "MOST_BYTES", 10)
    assert client.post("/api/page/catalogue", content=iter([b"x" * 11])).status_code == 413


def test_a_download_name_holds_only_plain_characters(client):
    name = {"name": '../"x"\r\nSet-Cookie: ä.csv'}
    key = client.post(
        "/api/page/catalogue", params=name, content=(SAMPLES / "clean.csv").read_bytes()
    ).json()["key"]
    header = client.get(f"/api/page/catalogue/{key}/workbook").headers["content-disposition"]
    assert header.endswith("''x_Set-Cookie_%C3%A4-plan.xlsx")


def test_a_port_in_use_gets_a_plain_message(run):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        ran = run("serve", "--port", taken.getsockname()[1])
    assert ran.status == 2
    assert "already in use. Choose another with --port" in ran.err
