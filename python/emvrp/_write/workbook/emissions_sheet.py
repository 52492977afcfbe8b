"""The workbook's sheet with each customer's CO2e. It is for the office, so it stands apart from the drivers' sheets."""

from __future__ import annotations

import math

from emvrp._model.fuel import Fuel
from emvrp._report.allocation import allocations
from emvrp._report.co2 import describe_co2
from emvrp._report.formatting import distance_unit, with_unit
from emvrp._report.plan_files import user_columns
from emvrp._report.visits import VisitTable
from emvrp._write.workbook.table_layout import Line, TableLayout, measured
from emvrp._write.workbook.worksheets import Workbook

CO2_TITLE = "CO2e (kg)"

_NAME = "Emissions"
_RULE = "Each route's CO2e is shared among its stops by the weight handled times the direct distance from the depot."


def add_emissions_sheet(workbook: Workbook, table: VisitTable, fuel: Fuel | None) -> None:
    """No column is titled '#', since the reader would then take the sheet for a route."""
    problem, metadata = table.problem, table.problem._metadata
    weight_title = with_unit("Weight handled", metadata.load_unit)
    distance_title = with_unit("Direct distance", distance_unit(problem))
    titles = ["Route", "Stop", weight_title, distance_title, CO2_TITLE]
    ids = user_columns({title: cells for title, cells in metadata.columns.items() if title in metadata.ids}, titles)

    lines: list[Line] = []
    for route, distances, shares in allocations(table, fuel):
        for stop, distance, co2 in zip(route.stops, distances.tolist(), shares.tolist(), strict=True):
            ours = [route.number, stop.name, stop.drop + stop.pickup, distance, "" if math.isnan(co2) else co2]
            lines.append(dict(zip(titles, ours, strict=True)) | {title: ids[title][stop.row] for title in ids})

    sheet = workbook.add_sheet(_NAME)
    sheet.add_title(_NAME)
    for sentence in (_RULE, *describe_co2(problem, fuel)):
        sheet.add_sentence(sentence)
    sheet.add_gap()
    columns = [measured(title, lines, is_rounded=title not in ids) for title in (*titles[:2], *ids, *titles[2:])]
    # A small customer's share may round to 0.0, and the shares are added up elsewhere, so grams are kept.
    columns[-1] = measured(CO2_TITLE, lines, least_decimals=3)
    sheet.keep_next_row_in_view()
    sheet.add_table(TableLayout(columns, unprinted=[], stacked=[]), lines)
