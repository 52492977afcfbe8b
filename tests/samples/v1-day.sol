Route #1: 4
Route #2: 2 3
Cost 44.9941553060292
Vehicle types: 1 0
Departures: 6 8.93274749977
Skipped: 5
