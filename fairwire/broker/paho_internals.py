"""Every use of a private part of paho. A test says so if an upgrade has moved one."""

from typing import Any


def close_socket(paho: Any) -> None:
    """After a failed handshake it stays open, and paho has no public way to close it."""
    paho._sock_close()
