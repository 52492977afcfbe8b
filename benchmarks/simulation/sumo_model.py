"""SUMO's model of an electric vehicle (Kurczveil, López and Schnieder 2014), through its emissionsDrivingCycle."""

from __future__ import annotations

import subprocess
import tempfile
from pathlib import Path

import numpy as np

from benchmarks.simulation.course import STEP, Course
from benchmarks.simulation.ground import Floats
from benchmarks.simulation.longitudinal import SPEED, Body


def step_energies(body: Body, course: Course, loads: Floats) -> Floats:
    """The kWh that each step takes from the battery. A driving cycle has one mass, so each leg is a cycle."""
    legs = np.unique(course.legs)
    return np.concatenate([_drive(body, course.rises[course.legs == leg], loads[leg]) for leg in legs])


def _vehicle_type(body: Body, load: float) -> str:
    parameters = {
        "frontSurfaceArea": body.front_area,
        "airDragCoefficient": body.air_drag,
        "rollDragCoefficient": body.rolling_resistance,
        "constantPowerIntake": body.auxiliary_power,
        "propulsionEfficiency": body.efficiency,
        "recuperationEfficiency": body.recuperation,
    }
    elements = "".join(f'<param key="{key}" value="{value}"/>' for key, value in parameters.items())
    attributes = f'id="vehicle" emissionClass="Energy/unknown" mass="{body.mass + load}"'
    return f"<additional><vType {attributes}>{elements}</vType></additional>"


def _drive(body: Body, rises: Floats, load: float) -> Floats:
    import sumo

    # A line of the cycle lasts a second, and has the time, the speed, the acceleration and the slope in degrees.
    assert STEP == SPEED
    slopes = np.degrees(np.arcsin(rises / STEP))
    cycle = "".join(f"{second};{SPEED};0;{slope}\n" for second, slope in enumerate(slopes.tolist()))
    command = [str(Path(sumo.SUMO_HOME, "bin", "emissionsDrivingCycle")), "--timeline-file", "cycle.csv"]
    command += ["--have-slope", "--additional-files", "type.xml", "--vtype", "vehicle", "--output", "out.csv"]
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "type.xml").write_text(_vehicle_type(body, load), encoding="utf-8")
        Path(folder, "cycle.csv").write_text(cycle, encoding="utf-8")
        subprocess.run(command, cwd=folder, check=True, capture_output=True)
        watt_hours = np.loadtxt(Path(folder, "out.csv"), delimiter=";", usecols=-1, ndmin=1)
    return watt_hours / 1000
