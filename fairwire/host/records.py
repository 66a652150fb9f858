"""What a host must not forget: the links, who is in which group, and the results.

It is one JSON file, replaced whole at each change, beside a transcript for each group. No person's
values are in it, since they never come here.
"""

import os
import re
import secrets
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from pydantic import ValidationError
from pydantic_core import to_json

from fairwire.errors import InputError, located
from fairwire.formats.text import read_text
from fairwire.host.where import Where
from fairwire.protocols.query import adapter, first_problem
from fairwire.wording import printable

FORMAT = 1
_FILE, _FOLDER = "lobby.json", "fairwire-host"


def new_token() -> str:
    return secrets.token_hex(16)  # a messenger would leave a closing - or _ out of a link


@dataclass
class Person:
    token: str = field(default_factory=new_token)
    joined: bool = False
    ready: bool = False


@dataclass
class GroupRecord:
    players: list[str]  # in seat order
    computers: list[str] = field(default_factory=list)  # those who only fill a group up
    replaced: list[str] = field(default_factory=list)
    result: dict[str, Any] | None = None


@dataclass
class Records:
    format: int = FORMAT
    id: str = field(
        default_factory=lambda: secrets.token_hex(8)
    )  # under which browsers keep things
    host_token: str = field(default_factory=new_token)
    class_token: str | None = None
    where: Where = field(default_factory=Where)  # kept, so that the links stay the same
    broker_port: int = 0
    scenario: str | dict[str, Any] | None = None  # a file's path, or what the form made
    protocol: str | None = None
    options: dict[str, Any] = field(default_factory=dict)
    occasion: str | None = None
    people: dict[str, Person] = field(default_factory=dict)
    groups: list[GroupRecord] = field(default_factory=list)

    def save(self, folder: Path) -> None:
        draft = folder / f"{_FILE}.new"
        try:
            with open(os.open(draft, os.O_WRONLY | os.O_CREAT | os.O_TRUNC, 0o600), "wb") as file:
                file.write(to_json(self, indent=1))
                file.flush()
                os.fsync(file.fileno())
            os.replace(draft, folder / _FILE)
        except OSError as error:
            raise InputError(
                f"cannot write in {printable(str(folder))}: {error.strerror}"
            ) from None


def _numbered() -> list[int]:
    found = (re.fullmatch(rf"{_FOLDER}-(\d{{1,9}})", each.name) for each in Path().iterdir())
    return sorted(int(each[1]) for each in found if each)


def new_folder(given: Path | None) -> Path:
    folder = given or Path(f"{_FOLDER}-{max(_numbered(), default=0) + 1}")
    if (folder / _FILE).exists():
        raise InputError(
            f"{printable(str(folder))} holds an earlier division; pass --resume, or name another"
        )
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot create {printable(str(folder))}: {error.strerror}") from None
    return folder


def stored(given: Path | None) -> tuple[Path, Records]:
    """By default, the latest in this folder."""
    folders = [Path(f"{_FOLDER}-{number}") for number in _numbered()]
    folder = given or next((each for each in reversed(folders) if (each / _FILE).exists()), None)
    if folder is None:
        raise InputError("there is nothing to resume here; name the folder with --state")
    with located(printable(str(folder / _FILE))):
        try:
            records: Records = adapter(Records).validate_json(read_text(folder / _FILE))
        except ValidationError as error:
            raise InputError(f"is damaged: {first_problem(error)}") from None
        if records.format != FORMAT:
            raise InputError(f"has format {records.format}, and this version reads format {FORMAT}")
    return folder, records
