"""A secured Mosquitto's files, which all go in the folder `broker/`."""

import base64
import getpass
import hashlib
import secrets
from collections.abc import Sequence

from fairwire.broker import topics
from fairwire.broker.provisioning.certificates import issue
from fairwire.broker.provisioning.plan import Site
from fairwire.protocols.messages import LARGEST_PACKET


def files(
    site: Site, hosts: Sequence[str], bind: str | None, websocket_port: int | None
) -> dict[str, str]:
    server = issue(hosts[0], site.authority, hosts)
    listeners = {site.port: "mqtt"} | ({websocket_port: "websockets"} if websocket_port else {})
    return {
        "broker/mosquitto.conf": _configuration(site, listeners, bind),
        "broker/acl": _access_rules(site.referees),
        "broker/ca.crt": site.authority.certificate,
        "broker/server.crt": server.certificate,
        "broker/server.key": server.key,
    }


def user_lists(site: Site) -> list[str]:
    return ["broker/passwords"]


def with_users(listed: str, lines: str) -> str:
    return f"{listed.rstrip()}\n{lines}".lstrip()


def user_in(line: str) -> str:
    return line.partition(":")[0]


def user_line(site: Site, name: str, password: str) -> str:
    return f"{topics.level(name)}:{_hashed(password)}\n"


def _run_as() -> str:
    try:
        user = getpass.getuser()
    except (KeyError, OSError):  # a uid without a name, as in many containers
        return "# Start it as the owner of these files, and not as root."
    return f"# If started by root, it becomes this user, who can read these files.\nuser {user}"


def _configuration(site: Site, listeners: dict[int, str], bind: str | None) -> str:
    shared = f"""\
# Start it in this folder: mosquitto -c mosquitto.conf
{_run_as()}
allow_anonymous false
password_file passwords
acl_file acl
persistence false
set_tcp_nodelay true
max_packet_size {LARGEST_PACKET}
"""
    return shared + "".join(
        f"""
listener {port} {bind or ""}
protocol {protocol}
# Or anyone could push a party off by connecting with her client id.
use_username_as_clientid true
cafile ca.crt
certfile server.crt
keyfile server.key
require_certificate {str(site.client_certificates).lower()}
"""
        for port, protocol in listeners.items()
    )


def _access_rules(referees: Sequence[str]) -> str:
    root = topics.ROOT
    everyone = f"""\
# A party reads her own inbox, and writes under her own name only.
pattern read {root}/inbox/%u/+
pattern write {root}/inbox/+/%u
pattern write {root}/presence/%u
pattern read {root}/presence/+
pattern read {root}/broadcast/+/+
"""
    users = map(topics.level, referees)
    return everyone + "".join(f"\nuser {u}\ntopic write {root}/broadcast/+/{u}\n" for u in users)


def _hashed(password: str) -> str:
    """As mosquitto_passwd does it. Few rounds are enough for 192 random bits."""
    salt, rounds = secrets.token_bytes(12), 101
    digest = hashlib.pbkdf2_hmac("sha512", password.encode(), salt, rounds)
    return f"$7${rounds}${base64.b64encode(salt).decode()}${base64.b64encode(digest).decode()}"
