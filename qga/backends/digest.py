"""HTTP Digest authentication (RFC 7616), which is Virtuoso's default and which urllib3 lacks."""

import base64
import hashlib
import itertools
import re
import secrets
from collections.abc import Iterator

import urllib3

_HASHES = {"MD5": "md5", "SHA-256": "sha256", "SHA-512-256": "sha512_256"}
_PARAMETER = re.compile(r'[\s,]*([\w-]+)\s*=\s*(?:"((?:[^"\\]|\\.)*)"|([^\s,]*))')


class DigestLogin:
    """Answers an endpoint's latest challenge. Safe to share between threads."""

    def __init__(self, basic: str) -> None:
        """`basic` is the `Authorization` header that gives the same user and password."""
        self._user, _, self._password = base64.b64decode(basic.partition(" ")[2]).decode("latin-1").partition(":")
        self._challenge: tuple[dict[str, str], Iterator[int]] | None = None

    def accept(self, headers: urllib3.HTTPHeaderDict) -> bool:
        """Whether a refusal's headers hold a challenge that can be answered."""
        for header in headers.getlist("WWW-Authenticate"):
            for scheme in re.finditer(r"(?:^|,)\s*Digest\s", header, re.IGNORECASE):
                challenge = _parameters(header, scheme.end())
                offers_auth = "auth" in challenge.get("qop", "auth").replace(",", " ").split()
                if "nonce" in challenge and offers_auth and _algorithm(challenge).removesuffix("-SESS") in _HASHES:
                    self._challenge = challenge, itertools.count(1)
                    return True
        return False

    def authorization(self, target: str) -> str | None:
        """The header for a POST, or None before any challenge."""
        if self._challenge is None:
            return None
        challenge, uses = self._challenge
        algorithm, realm, nonce = _algorithm(challenge), challenge.get("realm", ""), challenge["nonce"]
        count, own_nonce = f"{next(uses):08x}", secrets.token_hex(16)

        def digest(*parts: str) -> str:
            return hashlib.new(_HASHES[algorithm.removesuffix("-SESS")], ":".join(parts).encode("latin-1")).hexdigest()

        key = digest(self._user, realm, self._password)
        if algorithm.endswith("-SESS"):
            key = digest(key, nonce, own_nonce)
        quoted = {"username": self._user, "realm": realm, "nonce": nonce, "uri": target}
        plain = {"algorithm": challenge.get("algorithm", "MD5")}
        if "qop" in challenge:
            quoted |= {"cnonce": own_nonce}
            plain |= {"qop": "auth", "nc": count}
        salt = (count, own_nonce, "auth") if "qop" in challenge else ()
        quoted["response"] = digest(key, nonce, *salt, digest("POST", target))
        if "opaque" in challenge:
            quoted["opaque"] = challenge["opaque"]
        fields = {name: _in_quotes(value) for name, value in quoted.items()} | plain
        return "Digest " + ", ".join(f"{name}={value}" for name, value in fields.items())


def _algorithm(challenge: dict[str, str]) -> str:
    return challenge.get("algorithm", "MD5").upper()


def _parameters(header: str, start: int) -> dict[str, str]:
    """Those from `start` up to the next scheme's name."""
    parameters = {}
    while found := _PARAMETER.match(header, start):
        parameters[found[1].lower()] = found[3] if found[2] is None else re.sub(r"\\(.)", r"\1", found[2])
        start = found.end()
    return parameters


def _in_quotes(value: str) -> str:
    return '"' + re.sub(r'["\\]', r"\\\g<0>", value) + '"'
