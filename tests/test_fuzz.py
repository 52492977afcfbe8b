"""Damaged files end in a result or in one of our own errors, never in anything else.

EMVRP_FUZZ_ROUNDS runs it for longer.
"""

import contextlib
import os
import random

import pytest

import emvrp
from test_day_files import CORDEAU, LKH, SOLOMON, VRPLIB
from test_tables import SPELLINGS, STOPS
from test_tsplib import FLEET

ROUNDS = int(os.environ.get("EMVRP_FUZZ_ROUNDS", "150"))
PIECES = [
    *(
        b"\n",
        b'"',
        b",",
        b";",
        b"\t",
        b" ",
        b"-",
        b".",
        b"\0",
        b"\xff",
        b"\xc2\xb2",
        b"#",
        b":",
        b"[",
        b"]",
        b"{",
        b"}",
    ),
    *(b"-1", b"0", b"1e999", b"9" * 400, b"nan", b"inf", b"null", b"true", b"[]", b"{}", b'""', b"EOF\n", b"_SECTION"),
]
EXPLICIT = "DIMENSION: 3\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: UPPER_ROW\nEDGE_WEIGHT_SECTION\n1 2\n3\nEOF"
STOP_FILES = [
    FLEET,
    EXPLICIT,
    *(SOLOMON, CORDEAU, VRPLIB, LKH),
    *(SPELLINGS[name] for name in ("clean", "windows", "utf-16", "geojson", "units in cells")),
]
MATRIX_FILES = [
    "0,1,2\n3,0,inf\n5,6,0\n",
    ";depot;a;b\ndepot;0;1,5;2\na;3;0;4\nb;5;6;0\n",
    '{"code": "Ok", "distances": [[0, 1, 2], [3, 0, null], [5, 6, 0]], "sources": [{"location": [1, 2]}]}',
]
ROUTE_FILES = [
    "Route #1: 1 2\nCost 5\n",
    "DIMENSION: 3\nTOUR_SECTION\n1\n3\n2\n-1\nEOF\n",
    "route,order,stop,row\n1,1,a,1\n1,2,b,2\n",
    '{"routes": [[1, 2]], "route_names": [["a", "b"]]}',
]


def damaged(content):
    rng = random.Random(str(content))
    for _ in range(ROUNDS):
        data = content if isinstance(content, bytes) else content.encode()
        for _ in range(rng.choice([1, 1, 2, 4])):
            start = rng.randrange(len(data) + 1)
            end = start + rng.choice([0, 0, 1, 1, 3, 12, 1000])
            data = (
                data[:start]
                + rng.choice([b"", rng.choice(PIECES), rng.choice(PIECES), data[start:end] * 2])
                + data[end:]
            )
        yield data


def survivors(content, attempt):
    read = 0
    for data in damaged(content):
        with contextlib.suppress(emvrp.InputError, emvrp.LimitError):
            attempt(data)
            read += 1
    return read


pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@pytest.mark.parametrize("content", STOP_FILES, ids=range(len(STOP_FILES)))
def test_stops(saved, content):
    assert 0 < survivors(content, lambda data: emvrp.read(saved(data), vehicle_weight=1)) < ROUNDS


@pytest.mark.parametrize("content", MATRIX_FILES, ids=range(len(MATRIX_FILES)))
def test_matrices(saved, content):
    stops = saved(STOPS)
    assert 0 < survivors(content, lambda data: emvrp.read(stops, vehicle_weight=1, distances=saved(data, "m"))) < ROUNDS


@pytest.mark.parametrize("content", ROUTE_FILES, ids=range(len(ROUTE_FILES)))
def test_routes(saved, content):
    problem = emvrp.Problem([(0, 0), (1, 0), (2, 0)], vehicle_weight=1, names=["depot", "a", "b"])
    assert (
        0 < survivors(content, lambda data: emvrp.evaluate(problem, emvrp.read_routes(saved(data), problem))) < ROUNDS
    )
