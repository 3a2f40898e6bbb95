"""Start the page."""

import socket
import sys

from lotwise.commands.shared.command import Command, Flag
from lotwise.errors import InputError
from lotwise.notices import Notice


def serve(port: int = 8765, host: str = "127.0.0.1") -> None:
    """Serve the page until interrupted. Port 0 picks a free one."""
    import uvicorn

    from lotwise.web.app import create_app

    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        listener = socket.create_server((host, port), family=family)
    except (OSError, OverflowError) as error:
        reason = str(getattr(error, "strerror", None) or error).partition(" (while")[0]
        raise InputError(
            Notice(
                "port",
                "Cannot listen on {host}, port {value}: {reason}.",
                "Choose another with {@port}.",
                host=host,
                value=port,
                reason=reason,
            )
        ) from None
    with listener:
        # Without this, each small answer waits some 40 ms for an acknowledgement.
        listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        server = uvicorn.Server(
            uvicorn.Config(create_app(host), log_level="warning", timeout_graceful_shutdown=2)
        )
        address = f"[{host}]" if ":" in host else host
        print(
            f"lotwise is at http://{address}:{listener.getsockname()[1]}/ (Ctrl-C stops it)",
            file=sys.stderr,
            flush=True,
        )
        try:
            server.run([listener])
        except KeyboardInterrupt:
            print("Stopped.", file=sys.stderr)


COMMAND = Command(
    "serve",
    serve,
    ["--port 8765"],
    [
        Flag("port", "8765 unless given; 0 picks a free one", type=int, metavar="N"),
        Flag("host", "127.0.0.1 unless given; the page has no login"),
    ],
    kind="action",
    usage="",
)
