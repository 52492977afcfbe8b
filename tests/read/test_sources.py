"""Open files and pandas frames in place of paths."""

import io
import json
import logging
import tempfile

import numpy as np
import pandas as pd
import pytest

import emvrp
from tests.write.plans import FLEET, PLAN, ROUTES, STOPS, read_day

TEXT = "Name,x,y,Weight\nDépôt,0,0,\nMühle,3,4,120\n北,6,8,80\n"


class Trickle(io.RawIOBase):
    """Like a socket, it takes or gives only a few bytes at a time."""

    def __init__(self, content=b""):
        self.content = content

    def read(self, _):
        head, self.content = self.content[:7], self.content[7:]
        return head

    def write(self, content):
        self.content += bytes(content[:7])
        return min(7, len(content))


@pytest.mark.parametrize(
    "source",
    [
        lambda: io.StringIO(TEXT),
        lambda: io.StringIO("\ufeff" + TEXT.replace("\n", "\r\n"), newline=""),
        lambda: io.BytesIO(TEXT.encode()),
        lambda: io.BytesIO(TEXT.encode("utf-16")),
        lambda: Trickle(TEXT.encode()),
        lambda: pd.read_csv(io.StringIO(TEXT)),
        lambda: pd.read_csv(io.StringIO(TEXT), index_col="Name"),
        lambda: pd.read_csv(io.StringIO(TEXT)).set_index("Name", drop=False),
        lambda: pd.read_csv(io.StringIO(TEXT)).convert_dtypes().set_axis([7, 3, 5]),
    ],
)
def test_each_source_gives_what_the_path_does(source, read):
    assert emvrp.read(source(), vehicle_weight=1).to_dict() == read(TEXT).to_dict()


def test_an_encoding_does_not_apply_to_text_that_is_already_decoded():
    assert emvrp.read(io.StringIO(TEXT), vehicle_weight=1, encoding="cp1252").names[2] == "北"


@pytest.mark.parametrize("opened", [io.StringIO, lambda text: pd.read_csv(io.StringIO(text), dtype=str)])
def test_a_day_and_its_fleet_need_no_path(opened, saved):
    assert emvrp.read(opened(STOPS), fleet=opened(FLEET), speed=30).to_dict() == read_day(saved).to_dict()


def test_one_open_workbook_can_hold_the_stops_and_a_matrix():
    book = io.BytesIO()
    with pd.ExcelWriter(book, engine="xlsxwriter") as writer:
        pd.DataFrame({"Name": ["Depot", "Mill"], "Weight": [0, 5]}).to_excel(writer, sheet_name="Stops", index=False)
        pd.DataFrame([[0, 4], [6, 0]], *[["Depot", "Mill"]] * 2).to_excel(writer, sheet_name="Distances")
    for keywords in ({"distances": book}, {"distances_sheet": "Distances"}):
        book.seek(0)
        assert emvrp.read(book, vehicle_weight=1, **keywords).distances.tolist() == [[0, 4], [6, 0]]
    assert not book.closed


def test_a_frames_cells_may_be_lists_and_timedeltas():
    frame = pd.read_csv(io.StringIO(TEXT)).assign(
        Skills=[np.nan, ["lift", "cold"], np.array(["cold"])], Service=pd.to_timedelta([None, 30, 15], unit="min")
    )
    van = emvrp.VehicleType(1, skills=["lift", "cold"], start="Dépôt")
    problem = emvrp.read(frame, speed=30, fleet=[van])
    assert (problem.skills, problem.service_times.tolist()) == (((), ("cold", "lift"), ("cold",)), [0, 0.5, 0.25])


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        (lambda: pd.read_csv(io.StringIO(TEXT.replace("6,8,80", "6,,80"))), r"the frame: .*\(row 2, 'y'\)"),
        (lambda: pd.read_csv(io.StringIO(TEXT.replace(",120", ","))), r"the frame: .*\(row 1, 'Weight'\) is empty"),
        (lambda: pd.read_csv(io.StringIO(TEXT.replace(",120", ",inf"))), r"\(row 1, 'Weight'\)"),
        (lambda: io.StringIO(json.dumps(PLAN.to_dict())), "this is a plan and not a problem"),
        (pd.DataFrame, "the frame: it is empty"),
        (io.BytesIO, "already read to its end"),
        (lambda: io.TextIOWrapper(io.BytesIO(TEXT.encode("utf-16")), "utf-8"), "open it in binary mode"),
        (lambda: io.BufferedWriter(io.BytesIO()), "cannot read the file"),
        (lambda: TEXT.encode(), "an open file or a pandas frame"),
    ],
)
def test_a_bad_source_is_named(source, cause):
    with pytest.raises(emvrp.InputError, match=cause):
        emvrp.read(source(), vehicle_weight=1)


def test_a_depot_may_be_given_by_an_id_that_is_a_number():
    frame = pd.DataFrame({"id": [102, 101], "Name": ["Mill", "Yard"], "x": [3, 0], "y": [4, 0], "Weight": [5, 0]})
    problem = emvrp.read(frame, depot=101, fleet=[emvrp.VehicleType(1, end=101)])
    assert (problem.depot, problem.fleet[0].end) == (1, 1)


def test_an_endless_file_meets_the_limit(monkeypatch):
    for module in ("sources", "cells.text"):
        monkeypatch.setattr(f"emvrp._read.{module}.MAX_BYTES", 1000)
    monkeypatch.setattr(Trickle, "read", lambda *_: b"1,2\n")
    with pytest.raises(emvrp.LimitError, match="larger than the limit"):
        emvrp.read(Trickle(), vehicle_weight=1)


def test_the_reader_logs_what_it_understood(caplog):
    with caplog.at_level(logging.INFO, "emvrp"):
        emvrp.read(io.StringIO(TEXT), vehicle_weight=1)
    assert "2 in the open file" in caplog.text


@pytest.mark.parametrize("name", ["csv", "json", "sol", "geojson", "html"])
def test_an_open_file_gets_what_a_path_does(name, tmp_path):
    emvrp.write(tmp_path / f"plan.{name}", PLAN)
    expected = (tmp_path / f"plan.{name}").read_bytes()
    binary, text, raw = io.BytesIO(), io.StringIO(newline=""), Trickle()
    for file in (binary, text, tmp_path / "plan.txt", *([raw] if name == "sol" else [])):
        emvrp.write(file, PLAN, format=name)
    assert binary.getvalue() == (tmp_path / "plan.txt").read_bytes() == expected
    assert text.getvalue() == expected.decode("utf-8-sig")
    assert raw.content == (expected if name == "sol" else b"")


@pytest.mark.parametrize(("suffix", "mode"), [(".xlsx", "w+b"), (".csv", "w+b"), (".json", "w+"), (".sol", "w+")])
def test_a_plan_comes_back_through_an_open_file_that_has_a_name(suffix, mode, saved):
    problem = read_day(saved)
    with tempfile.NamedTemporaryFile(mode, suffix=suffix) as file:
        emvrp.write(file, emvrp.evaluate(problem, ROUTES))
        file.seek(0)
        assert emvrp.read_routes(file, problem) == ROUTES


@pytest.mark.parametrize(
    ("file", "name", "cause"),
    [
        (io.BytesIO(), None, "no extension to tell the format"),
        (io.BytesIO(), "excel", "cannot write the format '.excel'"),
        (io.StringIO(), "xlsx", "needs a binary file"),
        (io.BufferedReader(io.BytesIO()), "csv", "cannot write the file"),
        (7, "csv", "path or an open file"),
    ],
)
def test_a_bad_target_is_named(file, name, cause):
    with pytest.raises(emvrp.InputError, match=cause):
        emvrp.write(file, PLAN, format=name)
