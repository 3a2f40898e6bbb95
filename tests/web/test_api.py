import asyncio
import mimetypes
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import httpx
import pytest
from fastapi import HTTPException, Request
from fastapi.testclient import TestClient

from lotwise.web import guards
from lotwise.web.app import create_app
from tests.support.items import FLAGS, PAPER, ROOT, SAMPLES

pytestmark = pytest.mark.slow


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


def test_the_query_takes_the_options_of_plan(client, run):
    query = "max_lot=50&default=transit_days=2&fractional=1&seed=3&map=note=ignore&item=A"
    flags = "--max-lot 50 --default transit_days=2 --fractional --item A"
    items = [PAPER | {"item": name, "note": 1} for name in "AB"]
    (row,) = client.post(f"/api/plan?{query}", json=items).json()
    (same,) = run("plan", *FLAGS, *flags.split(), "--format", "json").rows
    assert (row["lot_size"], row["total_cost"]) == (50, same["total_cost"])


@pytest.mark.parametrize(
    ("query", "said"),
    [
        ("max_lots=50", "Did you mean max_lot?"),
        ("policy=best&policy=continuous", "policy stands twice"),
        ("default=min_lot=1&default=min_lot=2", "min_lot stands twice"),
        ("history=runs.csv", "concerns files"),
        ("fractional=maybe", "true or false"),
        ("map=x", "NAME=VALUE"),
    ],
)
def test_a_parameter_is_never_ignored(client, query, said):
    answer = client.post(f"/api/plan?{query}", json=PAPER)
    assert answer.status_code == 422
    assert said in answer.json()["detail"]


def test_a_misspelt_key_is_named_in_the_answer(client):
    (row,) = client.post("/api/plan", json=PAPER | {"max_lott": 50}).json()
    assert '"max_lott" was not read. It looks like max_lot' in row["message"]


def test_a_client_that_hangs_up_is_no_fault_of_ours():
    async def receive():
        return {"type": "http.disconnect"}

    with pytest.raises(HTTPException, match="broken off"), ThreadPoolExecutor() as pool:
        request = Request({"type": "http", "headers": []}, receive)
        pool.submit(asyncio.run, guards.body(request)).result()


def test_a_script_is_a_script_whatever_the_system_calls_it():
    mimetypes.add_type("text/plain", ".js")
    name = next((ROOT / "src/lotwise/web/static").glob("*.js")).name
    answer = TestClient(create_app(), base_url="http://127.0.0.1").get(f"/static/{name}")
    assert answer.headers["content-type"].startswith("text/javascript")


def test_it_serves_inside_a_running_loop():
    script = "import asyncio, lotwise\nasync def cell(): lotwise.serve(port=0)\nasyncio.run(cell())"
    with subprocess.Popen(
        [sys.executable, "-c", script], stderr=subprocess.PIPE, text=True
    ) as child:
        try:
            address = child.stderr.readline().split()[3]
            assert httpx.get(address, trust_env=False, timeout=30).status_code == 200
        finally:
            child.kill()


def test_an_item_may_hold_its_buyers(client):
    # Abdul-Jalbar and others, 2008.
    names = ("buyer", "demand", "shipment_cost", "buyer_holding_cost")
    rows = [("A", 5, 36, 79), ("B", 5, 25, 84), ("C", 34, 62, 55)]
    item = {"production_rate": 2853, "setup_cost": 48, "holding_cost": 46}
    item["buyers"] = [dict(zip(names, row, strict=True)) for row in rows]
    address = "/api/plan?policy=just-in-time&together=true&fractional=true"
    for body in (item, [item | {"SKU": "x"}, PAPER], [item, PAPER, item]):
        assert round(client.post(address, json=body).json()[0]["total_cost"], 3) == 963.818
    twice = client.post(address, json=[item | {"item": "x"}] * 2)
    assert twice.status_code == 422 and "twice" in twice.json()["detail"]


def test_the_buyers_of_the_form_are_never_a_path(client):
    path = ROOT / "tests/data/cases/several-buyers.buyers.csv"
    answer = client.post("/api/page/plan", json=PAPER | {"buyers": str(path)}).json()
    assert list(answer["errors"]) == ["buyers"]


def test_short_requests_are_answered_during_a_long_one(address):
    with (
        httpx.Client(base_url=address, timeout=120, trust_env=False) as client,
        ThreadPoolExecutor() as pool,
    ):
        long = pool.submit(client.post, "/api/plan", json=[PAPER] * 60_000)
        answered = 0
        while not long.done():
            answered += "2,176" in client.post("/api/page/plan", json=PAPER).text
    assert long.result().status_code == 200
    assert answered > 3


def test_one_file_is_planned_in_one_request(client):
    data = b"item,Menge,production_rate,setup_cost,holding_cost,machine\nA,1000,2000,100,10,M"
    first = client.post("/api/page/catalogue", content=data).json()
    assert (first["missing"], first["columns"][1]["sample"]) == (
        ["demand", "shipment_cost"],
        "1000",
    )
    settings = {"settings": '{"map": {"Menge": "demand"}, "policy": "continuous"}'}
    answer = client.post("/api/page/catalogue", params=settings, content=data).json()
    assert (answer["machines"], answer["has_savings"]) == (["M"], False)
    route = f"/api/page/catalogue/{answer['key']}"
    (row,) = client.get(f"{route}/rows?sort=status&search=a").json()["rows"]
    assert (row["lot_size"], row["total_cost"], row["cycle_days"]) == ("200", "1,000", "73")
    assert "M: 1,000" in client.get(f"{route}/machine?name=M").json()["html"]["machine"]
