"""How requests leave for an endpoint: under the product's name, and through the environment's proxy."""

import os
from functools import cache
from importlib.metadata import version
from urllib.parse import unquote, urlsplit
from urllib.request import getproxies, proxy_bypass

import urllib3

from qga.errors import SettingError

CONTACT = "QGA_CONTACT"


def user_agent() -> str:
    """Wikimedia, for one, refuses a library's own name and asks for a way to reach the operator."""
    contact = os.environ.get(CONTACT, "").strip()
    if not (contact.isascii() and contact.isprintable()):
        raise SettingError(f"{CONTACT} must be one line of ASCII, such as an e-mail address or a URL")
    return f"{_product()} ({contact})" if contact else _product()


def pool_for(url: str, connections: int) -> urllib3.PoolManager:
    """Goes through `HTTP_PROXY` or `HTTPS_PROXY`, unless `NO_PROXY` names the host."""
    target = urlsplit(url)
    setting = getproxies().get(target.scheme)
    if not setting or proxy_bypass(target.netloc.rpartition("@")[2]):
        return urllib3.PoolManager(maxsize=connections, retries=False)
    try:
        proxy = urllib3.util.parse_url(setting if "://" in setting else f"http://{setting}")
        if not proxy.host:
            raise ValueError
        login = urllib3.make_headers(proxy_basic_auth=proxy.auth and unquote(proxy.auth, "latin-1"))
        return urllib3.ProxyManager(proxy._replace(auth=None).url, proxy_headers=login, maxsize=connections)
    except ValueError:  # Not quoted, as it may hold a password.
        raise SettingError(f"{target.scheme.upper()}_PROXY must look like http://HOST:PORT") from None


def proxy_fault(error: urllib3.exceptions.ProxyError) -> str:
    cause = error.original_error.__cause__ or error.original_error
    return f"the proxy in HTTP_PROXY or HTTPS_PROXY failed ({cause}); list the host in NO_PROXY to go round it"


@cache
def _product() -> str:
    return f"qga-sparql/{version('qga-sparql')}"
