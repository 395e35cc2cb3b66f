"""Why a load stops."""

from qga.errors import QgaError


def printable(text: str) -> str:
    """Escape control characters, so that a file's name or content cannot drive the terminal."""
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)


class LoadError(QgaError):
    """The input cannot be read or the database cannot be written. The database is left as it was."""

    def __init__(self, message: str) -> None:
        super().__init__(printable(message))  # it may quote a file's name or content


class InputError(LoadError):
    """A whole file cannot be read. Readers do not know its name, so the message is what follows "FILE: "."""


class NotRdfError(InputError):
    """The file is of some other kind, which is to be expected of some files in a folder."""
