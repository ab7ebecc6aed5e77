"""Answer only a browser on this computer that was given the address, and no page of another site.

The token is the first part of every path. A cookie would not do: browsers send it to every port of a host.
"""

import secrets
from collections.abc import Iterable

from starlette.responses import PlainTextResponse, RedirectResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from salmon_wh.ingest import limits

_REFUSAL = "Use the whole address that `salmon-wh app` printed. It changes each time the app starts."


def _headers(host: str) -> list[tuple[bytes, bytes]]:
    policy = (
        f"default-src 'self'; connect-src 'self' ws://{host}; style-src 'self' 'unsafe-inline'; img-src 'self' data:; "
        "base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
    )
    own = {"content-security-policy": policy, "referrer-policy": "same-origin", "x-content-type-options": "nosniff"}
    return [(name.encode(), value.encode()) for name, value in own.items()]


class Guard:
    def __init__(self, app: ASGIApp, token: str, port: int) -> None:
        self.app, self.prefix = app, f"/{token}"
        self.hosts = {f"{name}:{port}" if port != 80 else name for name in ("127.0.0.1", "localhost")}

    def _admits(self, scope: Scope, hosts: list[str], origins: Iterable[str]) -> bool:
        given = "/".join(scope["path"].split("/")[:2])
        return (
            secrets.compare_digest(given.encode("utf-8", "replace"), self.prefix.encode())
            and len(hosts) == 1
            and hosts[0] in self.hosts
            and set(origins) in ([{f"http://{hosts[0]}"}] + [set()] * (scope["type"] == "http"))
        )

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan":
            await self.app(scope, receive, send)
            return
        hosts, origins, lengths = (
            [value.decode("latin-1") for name, value in scope["headers"] if name == wanted]
            for wanted in (b"host", b"origin", b"content-length")
        )
        if not self._admits(scope, hosts, origins):
            if scope["type"] == "websocket":
                await send({"type": "websocket.close", "code": 1008})
            else:
                await PlainTextResponse(_REFUSAL, 403)(scope, receive, send)
            return
        if scope.get("method") == "POST" and (not lengths or int(lengths[0]) > limits.UNPACKED_BYTES):
            await PlainTextResponse("The file is larger than any that can be loaded.", 413)(scope, receive, send)
            return
        if not (path := scope["path"].removeprefix(self.prefix)) and scope["type"] == "http":
            await RedirectResponse(f"{self.prefix}/")(scope, receive, send)
            return

        async def sending(message: Message) -> None:
            if message["type"] == "http.response.start":
                message["headers"] = [*message.get("headers", ()), *_headers(hosts[0])]
            await send(message)

        await self.app({**scope, "path": path, "raw_path": path.encode()}, receive, sending)
