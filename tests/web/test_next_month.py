"""A planner comes back with saved settings and newer exports, in any order and under any name."""

import itertools

import pytest

from lotwise.web import guards
from tests.files.test_workbooks import xlsx
from tests.support.drafts import Draft
from tests.support.pages import example_files

pytestmark = pytest.mark.slow

FILES = example_files()
SETTINGS = {"plant.toml": FILES.pop("plant.toml")}
ROLES = {
    "materials.csv": "items", "routings.csv": "join", "sales.csv": "sales",
    "work-orders.csv": "history",
}  # fmt: skip
STOCK = "Material,Description,On hand\n004100,Bracket,500"
FORECAST = "Material,Week,Quantity\n004100,2027-W01,5\n004100,2027-W02,5"


def draft_of(client, *drops):
    draft = Draft(client)
    for files in drops:
        draft.drop(files)
    return draft


@pytest.mark.parametrize("order", list(itertools.permutations([*FILES, "plant.toml"]))[::11])
def test_nameless_exports_find_their_parts_one_by_one(client, order):
    names = {name: f"{len(name)}{name[1]}.csv" for name in FILES}
    drops = (SETTINGS if name in SETTINGS else {names[name]: FILES[name]} for name in order)
    draft = draft_of(client, *drops)
    assert draft.roles == {names[name]: role for name, role in ROLES.items()}
    assert "save 9,030" in draft.view()["answer"]["headline"]


def test_a_forecast_and_stock_do_not_take_the_parts_of_files_that_come_later(client):
    extra = {"forecast.csv": FORECAST, "count.csv": STOCK.replace(",Description", ",Note")}
    draft = draft_of(client, SETTINGS | extra)
    assert draft.view()["wanted"] == list(ROLES)
    draft.drop(FILES)
    assert draft.roles == ROLES | {"forecast.csv": "forecast", "count.csv": "stock"}


def test_a_stand_in_gives_way_to_a_file_that_suits_better(client):
    draft = draft_of(client, SETTINGS | {"count.csv": STOCK}, {"mara.csv": FILES["materials.csv"]})
    assert (draft.roles["mara.csv"], draft.roles["count.csv"]) == ("items", "stock")
    assert "routings.csv" in draft.view()["wanted"]


def test_saved_settings_give_the_plan_that_they_gave_whatever_comes_with_them(client):
    limits = {"limits.csv": "Material,Max lot\n004126,1000"}
    draft = draft_of(client, SETTINGS | FILES | limits)
    assert "save 9,030" in draft.view()["answer"]["headline"]
    assert draft.notes() == ["Warning: the settings do not name limits.csv, so it is left out."]
    draft.answer("Use it as “More columns, or prices”")
    assert draft.rows(search="004126")[0]["lot_size"] == "1,000" and draft.notes() == []


def test_a_table_that_comes_on_its_own_afterwards_is_used(client):
    draft = draft_of(client, SETTINGS | FILES, {"limits.csv": "Material,Max lot\n004126,1000"})
    assert draft.rows(search="004126")[0]["lot_size"] == "1,000"


@pytest.mark.parametrize("name", FILES)
@pytest.mark.parametrize("comes_with_them", [True, False])
def test_a_second_copy_of_any_export_is_asked_about(client, name, comes_with_them):
    newer = {(new := name.replace(".csv", " (1).csv")): FILES[name]}
    drops = [SETTINGS | FILES | newer] if comes_with_them else [SETTINGS | FILES, newer]
    draft = draft_of(client, *drops)
    (note,) = draft.notes()
    assert new in note and name in note
    draft.answer(f"Replace {name}")
    assert draft.roles == {new if k == name else k: role for k, role in ROLES.items()}
    assert "save 9,030" in draft.view()["answer"]["headline"]


def test_a_forecast_that_is_not_named_so_can_be_given_its_part_from_the_question(client):
    draft = draft_of(client, SETTINGS | FILES, {"next-quarter.csv": FORECAST})
    draft.answer("Use it as the forecast")
    assert draft.saved()["forecast"] == "next-quarter.csv"
    draft.drop({"export.csv": FORECAST})
    assert "since next-quarter.csv has its part" in draft.notes()[0]


def test_the_sheets_of_a_renamed_workbook_keep_their_parts(client):
    sheets = {
        "Parts": [["Item", "Demand", "Production rate", "Setup cost"], ["A", 1000, 2000, 100]],
        "Costs": [["Item", "Holding cost"], ["A", 10]],
    }
    settings = 'items = "erp.xlsx#Parts"\njoin = ["erp.xlsx#Costs"]\npolicy = "continuous"'
    draft = draft_of(client, {"plant.toml": settings, "erp 2027-02.xlsx": xlsx(sheets)})
    assert draft.saved()["join"] == ["erp 2027-02.xlsx#Costs"]
    assert draft.rows()[0]["lot_size"] == "200"


def test_a_users_replans_do_not_push_out_the_plan_that_has_orders(client):
    draft = draft_of(client, SETTINGS | FILES)
    first = draft.view()["key"]
    client.post(f"/api/page/catalogue/{first}/orders")
    keys = []
    for seed in range(1, 10):
        draft.settings["seed"] = seed
        keys.append(draft.view()["key"])
    statuses = [client.get(f"/api/page/catalogue/{key}/rows").status_code for key in (first, *keys)]
    assert statuses == [200, *[404] * 7, 200, 200]


def test_a_kept_plan_can_be_downloaded_after_the_time_for_its_request(client, monkeypatch):
    draft = draft_of(client, SETTINGS | FILES)
    draft.settings["policy"] = "early-first"  # The workbook then plans again, under best.
    key, now = draft.view()["key"], guards.time.monotonic
    monkeypatch.setattr(guards.time, "monotonic", lambda: now() + 2 * guards.MOST_SECONDS)
    assert client.get(f"/api/page/catalogue/{key}/workbook").status_code == 200
