"""Serves the page itself. Its links are all relative, so that it works under any path prefix."""

from flask import Blueprint, Response

CONTENT_SECURITY_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
    "base-uri 'none'; form-action 'self'; frame-ancestors 'none'; require-trusted-types-for 'script'"
)

static_routes = Blueprint("page", __name__, static_folder="static", static_url_path="/page/static")


@static_routes.get("/")
def index() -> Response:
    return static_routes.send_static_file("index.html")


@static_routes.after_request
def secure(response: Response) -> Response:
    response.headers["Content-Security-Policy"] = CONTENT_SECURITY_POLICY
    response.headers["X-Content-Type-Options"] = "nosniff"
    # The address holds the search, which the sites that answers link to need not see.
    response.headers["Referrer-Policy"] = "no-referrer"
    return response
