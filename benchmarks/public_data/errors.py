"""The ways in which a download fails. Their messages are for the user."""


class DownloadError(Exception):
    """One file could not be downloaded."""


class NoConnectionError(DownloadError):
    """The server cannot be reached, so no other file is worth trying."""
