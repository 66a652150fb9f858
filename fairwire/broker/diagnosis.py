"""Why a broker did not let us in, in words that name the cause."""

import re
from typing import NamedTuple

import aiomqtt
from aiomqtt.exceptions import MqttConnectError

from fairwire.broker.address import Address
from fairwire.broker.aiomqtt_internals import HUNG_UP
from fairwire.broker.client import admits
from fairwire.broker.topics import no_dots

_BAD_LOGIN, _UNAVAILABLE = (134, 135), 136  # CONNACK 4 and 5, and 3, as paho numbers them


class InboxRefused(aiomqtt.MqttError):
    pass


class Diagnosis(NamedTuple):
    words: str
    lasting: bool = False  # whether waiting is pointless
    login: bool = False  # whether it is the login that was refused


async def diagnose(error: Exception, node: Address, name: str, will: str | None) -> Diagnosis:
    text, broker = str(error), f"the broker at {node}"
    cause = re.sub(r"^\[.*?\] | \(_ssl.c:\d+\)$", "", text)
    if isinstance(error, MqttConnectError):
        return _refusal(error, node, cause)
    if "CERTIFICATE_VERIFY_FAILED" in text:
        why = cause.removeprefix("certificate verify failed: ")
        advice = "for a private CA, set FAIRWIRE_CA_FILE"
        return Diagnosis(f"{broker} has a bad certificate ({why}); {advice}", lasting=True)
    if isinstance(error, InboxRefused):
        refused = f"{broker} does not let this user read the inbox of {name}"
        return Diagnosis(no_dots(node, name) if "." in name else refused, lasting=True)
    if text == HUNG_UP or "SSL" in text or "EOF" in text or "reset" in text:
        if will and await _minds_the_will(node, name, will):
            unretained = (
                f"{broker} does not keep retained messages, by which agents announce themselves; "
                "in Mosquitto, set retain_available true"
            )
            return Diagnosis(no_dots(node, name) if "." in name else unretained, lasting=True)
        wants = "a client certificate, or no TLS" if node.encrypted else "TLS (mqtts:// or wss://)"
        return Diagnosis(f"{broker} hung up during the handshake; it may want {wants}")
    if cause == "Operation timed out":
        cause = "something listens there, but does not answer in MQTT"
    return Diagnosis(f"cannot reach a broker at {node} ({cause})")


async def _minds_the_will(node: Address, name: str, will: str) -> bool:
    """Twice over, or a broker that is just starting could seem to."""
    for _ in range(2):
        if not await admits(node, name) or await admits(node, name, will):
            return False
    return True


def _refusal(error: MqttConnectError, node: Address, cause: str) -> Diagnosis:
    broker = f"the broker at {node}"
    if error.rc == _UNAVAILABLE:
        return Diagnosis(f"{broker} says that it is not available at the moment")
    if error.rc not in _BAD_LOGIN:
        return Diagnosis(f"{broker} refused the connection: {cause}", lasting=True)
    if node.login.password:
        words = f"{broker} refused the login: wrong password, or unknown user"
    else:
        words = f"{broker} wants a login; set FAIRWIRE_PASSWORD, or use a connection file"
    return Diagnosis(words, lasting=True, login=True)
