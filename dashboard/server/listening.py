"""The sockets of `spreadscope serve`.

waitress would bind them with SO_REUSEADDR, which on Windows lets a second server take a port that
is in use. Requests would then go to either server, and so to either library.
"""

import errno
import socket
from contextlib import ExitStack

from dashboard.compute.errors import InputError

_CAUSES = {
    errno.EADDRINUSE: "it is in use. Choose another with --port",
    # What Windows says of a port that another program holds for itself alone.
    errno.EACCES: "it is in use or reserved. Choose another with --port",
}


def bound_sockets(host: str, port: int) -> list[socket.socket]:
    """One for each of the host's addresses, which no other server can share."""
    name = None if host == "*" else host.strip("[]")
    try:
        found = socket.getaddrinfo(name, port, type=socket.SOCK_STREAM, flags=socket.AI_PASSIVE)
        with ExitStack() as opened:
            sockets = []
            for family, kind, protocol, _, address in dict.fromkeys(found):
                sockets.append(one := opened.enter_context(socket.socket(family, kind, protocol)))
                # Elsewhere SO_REUSEADDR only allows a restart while old connections linger.
                option = getattr(socket, "SO_EXCLUSIVEADDRUSE", socket.SO_REUSEADDR)
                one.setsockopt(socket.SOL_SOCKET, option, 1)
                if family == socket.AF_INET6:
                    one.setsockopt(socket.IPPROTO_IPV6, socket.IPV6_V6ONLY, 1)
                one.bind(address)
            opened.pop_all()
    except (OSError, ValueError) as error:
        cause = _CAUSES.get(getattr(error, "errno", 0), str(error))
        raise InputError(f"Cannot listen on {host}, port {port}: {cause}.") from None
    return sockets
