"""Readers and writers. Their public names are emvrp.read, emvrp.read_routes and emvrp.write."""
