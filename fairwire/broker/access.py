"""What `--broker` names: URLs with a login from the environment, or a party's connection file."""

import json
import os
import tomllib
from dataclasses import dataclass, replace
from typing import Any

from fairwire.broker.address import Address, Login, as_urls, parse_urls
from fairwire.errors import InputError, located
from fairwire.formats.text import Path, read_text
from fairwire.model.fields import rows, table
from fairwire.model.names import clean_name
from fairwire.wording import printable

_LOGIN = ("user", "password", "ca", "certificate", "key")
_FILES = {"password": "PASSWORD", "ca": "CA", "certificate": "CERT", "key": "KEY"}


@dataclass(frozen=True)
class Access:
    nodes: tuple[Address, ...]  # one, unless the broker is a cluster
    name: str | None = None  # the only one that the broker lets this party use
    referees: tuple[str, ...] = ()

    def name_or(self, given: str | None) -> str | None:
        if given and self.name and clean_name(given) != self.name:
            raise InputError(f"the connection file is for {self.name}, not for {printable(given)}")
        return self.name or (given and clean_name(given)) or None


def find_broker(given: Path) -> Access:
    text = os.fspath(given)
    if "://" not in text and (text.casefold().endswith(".toml") or os.path.isfile(text)):
        with located(printable(text)):
            return _from_file(read_text(text))
    nodes = parse_urls(text)
    users = [*(node.login.user for node in nodes), os.environ.get("FAIRWIRE_USERNAME")]
    login: dict[str, Any] = {"user": next(filter(None, users), None)}
    for key, word in _FILES.items():
        if path := os.environ.get(variable := f"FAIRWIRE_{word}_FILE"):
            with located(f"{variable}: {printable(path)}"):
                login[key] = read_text(path).removesuffix("\n")
    login["password"] = os.environ.get("FAIRWIRE_PASSWORD") or login.get("password")
    return Access(tuple(replace(node, login=Login(**login)) for node in nodes))


def _from_file(text: str) -> Access:
    try:
        document = tomllib.loads(text)
    except (ValueError, RecursionError) as error:  # not our usual message, which quotes the line
        raise InputError(f"is not a connection file: {printable(str(error))}") from None
    fields = table(document, ["broker", "name", "referees", *_LOGIN], ["broker"])
    if isinstance(urls := fields["broker"], list) and all(isinstance(url, str) for url in urls):
        fields["broker"] = ",".join(urls)
    for key, value in fields.items():
        if key != "referees" and not isinstance(value, str):
            raise InputError(f"{key} must be text in quotes")
    login = Login(**{key: fields[key] for key in _LOGIN if key in fields})
    return Access(
        tuple(replace(node, login=login) for node in parse_urls(fields["broker"])),
        clean_name(fields["name"]) if "name" in fields else None,
        tuple(map(clean_name, rows(fields.get("referees", ()), "referees"))),
    )


def connection_file(access: Access) -> str:
    fields = {"broker": as_urls(access.nodes), "name": access.name, "referees": access.referees}
    lines = ["# Private: whoever has this file can speak under this name."]
    for key, value in (fields | vars(access.nodes[0].login)).items():
        if isinstance(value, str) and "\n" in value:
            lines.append(f"{key} = '''\n{value}'''")
        elif value:
            lines.append(f"{key} = {json.dumps(value, ensure_ascii=False)}")
    return "\n".join(lines) + "\n"
