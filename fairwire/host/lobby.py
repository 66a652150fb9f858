"""Who takes part in what, from the first link to the last result."""

import asyncio
import copy
import secrets
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path
from random import Random
from typing import Any

from fairwire.broker.access import Access
from fairwire.errors import InputError
from fairwire.formats.players import Player
from fairwire.formats.scenario import plan_for, read_scenario
from fairwire.host import occasions
from fairwire.host.group import Group
from fairwire.host.records import GroupRecord, Person, Records, new_token
from fairwire.launcher.local_players import LocalPlayers, local_players
from fairwire.model.names import clean_name
from fairwire.protocols.plan import Plan
from fairwire.protocols.result import Result

MOST_STUDENTS, LONGEST_NAME = 500, 40

# People take their time. These hold unless the scenario or the command line says otherwise.
_FOR_PEOPLE: dict[str, Any] = {"timeout": 1e7, "reconnect": 1e7, "audit": "off", "tick": 0.15}


class Lobby:
    def __init__(self, records: Records, *, allow_code: bool = False) -> None:
        """Reads and checks the scenario, if there is one yet. Nothing is started or written."""
        self.records, self._allow_code = records, allow_code
        self.plan: Plan | None = None
        self.broker = Access(())
        self.groups: list[Group] = []
        self.online: set[str] = set()  # those whose page is open
        self.programs: set[str] = set()  # names that are present on the broker
        self.on_change: Callable[[], None] = lambda: None
        self.on_result: Callable[[int, Result], None] = lambda number, result: None
        self._tasks: set[asyncio.Task[None]] = set()
        if records.scenario is not None:
            self._read(records.scenario)

    def open(self, folder: Path) -> None:
        self.folder = folder
        for record in self.records.groups:
            self._begin(record)
        self.save()

    async def close(self) -> None:
        for task in self._tasks:
            task.cancel()
        await asyncio.gather(*self._tasks, return_exceptions=True)

    def save(self) -> None:
        self.records.save(self.folder)
        self.on_change()

    def group_of(self, name: str) -> Group | None:
        return next((group for group in self.groups if name in group.record.players), None)

    @property
    def unseated(self) -> list[str]:
        seated = {name for group in self.groups for name in group.record.players}
        return [name for name in self.records.people if name not in seated]

    # What the host does

    def set_up(self, given: object) -> None:
        if self.plan:
            raise InputError("this division is set up already")
        scenario, form = occasions.scenario_from(given)
        self._read(scenario, as_class=bool(form.group))
        self.records.scenario, self.records.occasion = scenario, form.occasion
        self.save()

    def start_over(self) -> None:
        """Back to the form, which makes every link but the host's void."""
        if self.groups or not self.records.occasion:
            raise InputError("it is too late to change what is divided")
        self.plan = self.records.scenario = self.records.occasion = self.records.class_token = None
        self.records.people.clear()
        self.records.id = secrets.token_hex(8)
        self.save()

    def start(self) -> None:
        """In a class, this may be done again for those who came late."""
        if not self.plan or (self.groups and not self.records.class_token):
            raise InputError("there is nothing to start")
        records = list(
            self._dealt() if self.records.class_token else [GroupRecord([*self.plan.players])]
        )
        if not records:
            raise InputError("nobody is ready and waiting")
        self.records.groups += records
        self.save()  # before anyone is asked anything
        for record in records:
            self._begin(record)

    def go_on_without(self, name: str) -> None:
        if (group := self.group_of(name)) is None or group.record.result:
            raise InputError("that person is not playing")
        group.record.replaced.append(name)
        self.save()
        group.go_on_without(name)

    def remove(self, name: str) -> None:
        if not self.records.class_token or name not in self.unseated:
            raise InputError("only a student who is in no group can be removed")
        del self.records.people[name]
        self.save()

    def revoke(self, link: str, name: str) -> None:
        if link == "host":
            self.records.host_token = new_token()
        elif link == "class" and self.records.class_token:
            self.records.class_token = new_token()
        elif link == "seat" and name in self.records.people:
            self.records.people[name].token = new_token()
        else:
            raise InputError("there is no such link")
        self.save()

    # What the others do

    def enrol(self, given: object) -> Person:
        name, people = clean_name(given), self.records.people
        if len(name) > LONGEST_NAME or "~" in name or name.casefold().startswith("computer "):
            raise InputError(
                f"give a name of up to {LONGEST_NAME} letters, without ~, that is not a computer's"
            )
        taken = (*people, *(each.name for each in self._scenario.players if not _is_open(each)))
        if name.casefold() in map(str.casefold, taken):
            raise InputError("somebody has that name already; add an initial")
        if len(people) >= MOST_STUDENTS:
            raise InputError(f"the class is full, with {MOST_STUDENTS} students")
        people[name] = Person()
        self.save()
        return people[name]

    def note(self, name: str, **facts: bool) -> None:
        person = self.records.people[name]
        if (changed := replace(person, **facts)) != person:  # type: ignore[arg-type]
            self.records.people[name] = changed
            self.save()

    def _read(self, source: str | dict[str, Any], *, as_class: bool = False) -> None:
        records, scenario = self.records, read_scenario(source, self.records.options)
        patient = dict(_FOR_PEOPLE)
        if "negotiation" in plan_for(scenario, records.protocol, {}).needs:
            patient["time_limit"] = 1e7
        scenario = read_scenario(
            scenario, {k: v for k, v in patient.items() if k not in scenario.options}
        )
        plan = plan_for(scenario, records.protocol, {})
        ours = local_players(scenario, plan, allow_code=self._allow_code)
        if len(ours) == len(plan.players):
            raise InputError(
                "every player has a valuation, so no seat is left for a person; use `fairwire run`"
            )
        self._scenario, self.plan = scenario, plan
        if as_class:
            records.class_token = new_token()
        for name in () if records.class_token else plan.players:
            if name not in ours:
                records.people.setdefault(name, Person())

    def _dealt(self) -> Iterator[GroupRecord]:
        """Those who are ready, in random order. Computers fill the last group up."""
        waiting = [name for name in self.unseated if self.records.people[name].ready]
        secrets.SystemRandom().shuffle(waiting)
        while waiting:
            record = GroupRecord([])
            for player in self._scenario.players:
                if _is_open(player) and not waiting:
                    record.computers.append(f"computer {len(record.computers) + 1}")
                    record.players.append(record.computers[-1])
                else:
                    record.players.append(waiting.pop() if _is_open(player) else player.name)
            yield record

    def _begin(self, record: GroupRecord) -> None:
        assert self.plan
        number, scenario = len(self.groups) + 1, copy.copy(self._scenario)
        if len(record.players) != len(scenario.players):
            raise InputError("the scenario has other players than when this division began")
        rng, seated = Random(f"{self.plan.options.seed}/{number}"), []
        for player, name in zip(scenario.players, record.players, strict=True):
            taste = self.plan.resource.random_valuation(rng) if name in record.computers else None
            seated.append(replace(player, name=name, valuation=taste or player.valuation))
        scenario.players = tuple(seated)
        plan = plan_for(scenario, self.records.protocol, {})
        group = Group(record, plan, self.folder / f"group-{number}.jsonl", lambda: self.on_change())
        self.groups.append(group)
        if record.result is None:
            ours = local_players(scenario, plan, allow_code=self._allow_code)
            self._tasks.add(task := asyncio.create_task(self._play(group, ours)))
            task.add_done_callback(self._tasks.discard)

    async def _play(self, group: Group, ours: LocalPlayers) -> None:
        result = replace(await group.play(ours, self.broker), delays=None)  # people may be slow
        group.record.result = result.to_dict()
        self.save()
        self.on_result(self.groups.index(group) + 1, result)


def _is_open(player: Player) -> bool:
    return player.valuation is None and player.strategy == "honest" and not player.command
