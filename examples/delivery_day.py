"""A van's day from a spreadsheet: litres, the saving, and a list for the driver."""

from pathlib import Path

import emvrp

van = emvrp.Fuel(empty=9.0, full=12.5, payload=1200)  # litres for 100 km
problem = emvrp.read(Path(__file__).with_name("deliveries.csv"), vehicle_weight=van.vehicle_weight)
result = emvrp.solve(problem)
print(result)
print(emvrp.compare(result, fuel=van))
emvrp.write("driver.csv", result, fuel=van)
