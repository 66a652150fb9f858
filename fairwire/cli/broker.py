"""`fairwire broker`: the embedded broker, in a terminal of its own."""

from contextlib import suppress
from typing import Annotated

from typer import Option

from fairwire.wording import say


def broker(
    host: Annotated[str, Option(metavar="ADDRESS", help="Where to listen.")] = "127.0.0.1",
    port: Annotated[int, Option(min=0, max=65535, help="0 picks a free port.")] = 1883,
) -> None:
    """Run the embedded MQTT broker, until Ctrl-C.

    Example: fairwire broker --port 1883
    """
    from fairwire.broker.address import is_loopback
    from fairwire.broker.embedded import server
    from fairwire.loops import block_on

    if not is_loopback(host):
        say(
            "warning: this broker has no passwords or encryption, so anyone who can reach "
            "it can read every message and speak as any player"
        )
    with suppress(KeyboardInterrupt):
        block_on(server.serve(host, port, lambda address: say(f"listening at {address}")))
