from emvrp.io._read import read, read_routes

__all__ = ["read", "read_routes"]
