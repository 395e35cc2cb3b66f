"""`/sparql` in front of another endpoint: keyword blocks are rewritten, and all else passes through."""

from urllib.parse import urlencode

from flask import Response, g, request

from qga.backends.connections import user_agent
from qga_plugin.rewriting import has_keyword_block
from qga_plugin.server.errors import HttpError
from qga_plugin.server.protocol import FORM, Operation
from qga_plugin.server.settings import ServerSettings
from qga_plugin.server.streams import IS_ABANDONED, Stream, respond
from qga_plugin.server.updates import may_update
from qga_plugin.server.upstream import Relayed, Upstream, end_to_end
from qga_plugin.server.wholeness import upstream_time_limit
from qga_plugin.server.workers.jobs import RewriteQuery
from qga_plugin.server.workers.pool import Pool

# Headers about the body that came, or the one that is wanted, rather than about who is asking.
_ABOUT_CONTENT = ("Accept", "Content-", "If-", "Range")


def _client_headers() -> dict[str, str]:
    headers = end_to_end(request.headers)
    return {name: value for name, value in headers if name not in ("Host", "Content-Length", "Expect")}


def client_credentials() -> dict[str, str]:
    """Any header may be what the upstream knows a client by: `Authorization`, `Cookie`, an API key."""
    return {name: value for name, value in _client_headers().items() if not name.startswith(_ABOUT_CONTENT)}


class Proxy:
    def __init__(self, url: str, pool: Pool, settings: ServerSettings) -> None:
        self._pool = pool
        self._settings = settings
        self._queries, self._updates = (
            Upstream(address, timeout=settings.timeout, connections=settings.max_requests)
            for address in (url, settings.update_url or url)
        )

    def answer(self, operation: Operation) -> Response:
        if may_update(operation):
            if not self._settings.allow_updates:
                raise HttpError(403, "this server passes on queries only; its operator can set --allow-updates")
            relayed = self._pass_through(self._updates, operation, may_repeat=False)
        elif any(map(has_keyword_block, operation.values("query"))) and operation.method != "OPTIONS":
            relayed = self._search(operation)
        else:
            relayed = self._pass_through(self._queries, operation, may_repeat=True)
        g.is_relayed = True
        response = respond(relayed.body, relayed.status, relayed.headers)
        if operation.method == "HEAD":
            # The length of the body that a GET would have, not of the empty one in hand.
            response.headers.clear()
            response.headers.extend(relayed.headers)
            response.automatically_set_content_length = False
        return response

    def _pass_through(self, upstream: Upstream, operation: Operation, *, may_repeat: bool) -> Relayed:
        query_string = request.query_string.decode(errors="replace")
        return upstream.send(operation.method, query_string, _client_headers(), operation.body, may_repeat=may_repeat)

    def _search(self, operation: Operation) -> Relayed:
        credentials = client_credentials()
        job = RewriteQuery(operation.query(), credentials)
        rewritten = b"".join(self._pool.run(job, request.environ.get(IS_ABANDONED)))
        # Always a form: every endpoint takes one, and the query may have grown too long for an address.
        others = [pair for pair in operation.parameters if pair[0] != "query"]
        form = b"&".join(filter(None, [rewritten, urlencode(others, errors="surrogateescape").encode()]))
        wanted = {name: value for name, value in request.headers if name.startswith("Accept")}
        headers = {**credentials, **wanted, "Content-Type": FORM, "User-Agent": user_agent()}
        relayed = self._queries.send("POST", "", headers, form, may_repeat=True)
        if relayed.reports_time_limit:
            if isinstance(relayed.body, Stream):
                relayed.body.close()
            raise upstream_time_limit()
        return relayed
