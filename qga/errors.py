"""The errors that a user can cause or mend. Each message is one line that names the cause."""


class QgaError(Exception):
    """Base of every error that the commands print without a traceback."""


class DatabaseError(QgaError):
    """The database is missing, damaged, or of a format that is too new."""


class KeywordError(QgaError, ValueError):
    """The keywords are empty or past a limit."""


class SettingError(QgaError, ValueError):
    """A setting has a value that it cannot take."""


class BackendError(QgaError):
    """The store or the endpoint failed to run a query."""
