"""The library's logger. It has records of the levels INFO and DEBUG only: what needs attention is a `UserWarning`."""

import logging

logger = logging.getLogger("emvrp")
logger.addHandler(logging.NullHandler())
