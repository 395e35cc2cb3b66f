"""Credentials for an endpoint. They come from the environment, so that no database or command line holds them."""

import base64
import os

from qga.errors import SettingError

TOKEN = "QGA_ENDPOINT_TOKEN"
USER = "QGA_ENDPOINT_USER"
PASSWORD = "QGA_ENDPOINT_PASSWORD"


def environment_headers() -> dict[str, str]:
    """The `Authorization` header for a bearer token, else for a user and password, else none."""
    if token := os.environ.get(TOKEN, "").strip():
        if not (token.isascii() and token.isprintable()):
            raise SettingError(f"{TOKEN} must be one line of ASCII")
        return {"Authorization": f"Bearer {token}"}
    user, password = os.environ.get(USER, ""), os.environ.get(PASSWORD, "")
    if user or password:
        return {"Authorization": f"Basic {base64.b64encode(os.fsencode(f'{user}:{password}')).decode()}"}
    return {}


def secrets() -> list[str]:
    """Each form of the credentials that a message must not repeat, should an endpoint echo it."""
    sent = [value.partition(" ")[2] for value in environment_headers().values()]
    return [*sent, *filter(None, [os.environ.get(PASSWORD)])]
