"""Letting pages of other sites, such as query editors, read our answers."""

from collections.abc import Collection

from flask import Response, g, request

_PREFLIGHT_SECONDS = "86400"


def allow_origins(response: Response, origins: Collection[str]) -> Response:
    """An upstream that has a policy of its own keeps it, and its answers to all but browsers stay as they are."""
    origin = request.headers.get("Origin")
    if "Access-Control-Allow-Origin" in response.headers:
        return response
    if origins and "*" not in origins:
        response.vary.add("Origin")
    if not ("*" in origins or origin in origins) or (origin is None and g.get("is_relayed")):
        return response
    if request.method == "OPTIONS" and "Access-Control-Request-Method" in request.headers:
        response.close()
        response = Response(status=204)
        response.headers["Access-Control-Allow-Methods"] = "GET, POST"
        response.headers["Access-Control-Allow-Headers"] = request.headers.get("Access-Control-Request-Headers", "")
        response.headers["Access-Control-Max-Age"] = _PREFLIGHT_SECONDS
    response.headers["Access-Control-Allow-Origin"] = "*" if "*" in origins else str(origin)
    return response
