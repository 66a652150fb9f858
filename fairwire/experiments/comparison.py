"""Many scenarios under many protocols, as rows for a data frame.

Each run, and each scenario's optimum, is a task by itself. A row holds nothing that depends on
where or when its task ran, so every executor gives the same rows.
"""

import pickle
from collections.abc import Callable, Iterable, Iterator, Mapping
from concurrent.futures import Executor, Future
from os import PathLike, fspath
from queue import SimpleQueue
from typing import Any, NamedTuple

import cloudpickle

from fairwire.agents.loading import where_raised
from fairwire.errors import FairwireError, InputError
from fairwire.experiments import measures
from fairwire.experiments.measures import Row
from fairwire.experiments.tally import Tally
from fairwire.formats.scenario import Scenario, Source, is_one_scenario, load
from fairwire.wording import shown, warn

COLUMNS = (
    *("scenario", "protocol", "players", "goods", "status", "error"),
    *("utilitarian", "egalitarian", "nash", "envy", "envy_free", "ef1", "proportional"),
    *("queries", "rounds", "cuts"),
    *("objective", "welfare", "optimum", "distance", "note"),
)


class _Task(NamedTuple):
    rows: list[Row]  # that get its findings
    scenario: Scenario
    game: tuple[str, Mapping[str, Any], bool] | None  # None for the optimum


def compare(
    scenarios: Iterable[Source] | Mapping[Any, Source],
    protocols: Iterable[str] | Mapping[str, Mapping[str, Any]],
    executor: Executor | None = None,
    *,
    optimum: bool = True,
    progress: bool = True,
    allow_code: bool = False,
    **options: Any,
) -> list[dict[str, Any]]:
    """Play every scenario under every protocol in memory, and return a flat dict for each run.

    `scenarios` is a list of whatever `play` takes, or a dict from labels to those. `protocols` is
    a list of names, or a dict from labels to options, as in
    `{"leximin": {"protocol": "central", "objective": "leximin"}}`. `options` hold for every run.

    With an `executor` of `concurrent.futures`, such as a `ProcessPoolExecutor` or Dask's
    `client.get_executor()`, the runs go there, and the rows are the same. A run that fails has its
    cause in its row, and Ctrl-C returns what there is. `progress` counts runs on standard error.
    Without `optimum`, none is computed.

    Every row has these keys, with None where one does not apply:

        scenario, protocol    their labels; a scenario without one has its path, or its place
        players, goods        how many
        status, error         complete, degraded, aborted, failed or interrupted; and the cause
        utilitarian, egalitarian, nash    the sum, least and geometric mean of the shares' values
        envy                  the greatest envy of anyone for anyone, payments counted
        envy_free, ef1, proportional      whether the division is so
        queries, rounds, cuts             what the protocol took
        objective             the option of that name, or else the default of `solve`
        welfare, optimum      by that objective: the run's, and the best that there is
        distance              by how much the run falls short of the optimum
        note                  why there is no optimum, if there is none
    """
    games = _games(protocols)
    if executor is not None and not hasattr(executor, "submit"):
        raise InputError(f"executor must be one of concurrent.futures, not {shown(executor)}")
    labelled = _labelled(scenarios)
    rows: list[Row] = []
    tasks: list[_Task] = []
    tally = Tally(len(labelled) * len(games), shown=progress)
    for label, source in labelled:
        blank = dict.fromkeys(COLUMNS) | {"scenario": label, "status": "interrupted"}
        rows += (its := [blank | {"protocol": name} for name in games])
        try:
            scenario = load(source, **options)
            objective = measures.objective_of(scenario)
        except FairwireError as error:
            for row in its:
                _enter(_failure(error), row, tally)
            continue
        sizes = {"players": len(scenario.players), "goods": scenario.goods and len(scenario.goods)}
        for row, game in zip(its, games.values(), strict=True):
            row |= sizes | {"objective": objective}
            tasks.append(_Task([row], scenario, (*game, allow_code)))
        tasks += [_Task(its, scenario, None)] * bool(optimum and its)
    _work_through(tasks, executor, tally)
    return [row | {"distance": measures.distance(row)} for row in rows]


def _games(protocols: Any) -> dict[str, tuple[str, Mapping[str, Any]]]:
    if not isinstance(protocols, Iterable):
        raise InputError(f"protocols must be a list of names, not {shown(protocols)}")
    if not isinstance(protocols, Mapping):
        names = [protocols] if isinstance(protocols, str) else list(protocols)
        if odd := [name for name in names if not isinstance(name, str)]:
            raise InputError(f"protocols must be names, and {shown(odd[0])} is none")
        protocols = dict.fromkeys(names, {})  # noqa: RUF024
    games: dict[str, tuple[str, Mapping[str, Any]]] = {}
    for label, given in protocols.items():
        if not isinstance(given, Mapping | str):
            raise InputError(f"the protocol {shown(label)} needs a dict of options")
        chosen = {"protocol": given} if isinstance(given, str) else dict(given)
        games[label] = chosen.pop("protocol", label), chosen
    return games


def _labelled(scenarios: Any) -> list[tuple[Any, Any]]:
    if is_one_scenario(scenarios):
        scenarios = [scenarios]
    if isinstance(scenarios, Mapping):
        return list(scenarios.items())
    if not isinstance(scenarios, Iterable):
        raise InputError(f"scenarios must be a list or a dict, not {shown(scenarios)}")
    return [
        (fspath(each) if isinstance(each, str | PathLike) else place, each)
        for place, each in enumerate(scenarios)
    ]


def _work_through(tasks: list[_Task], executor: Any, tally: Tally) -> None:
    # A Dask client has `submit` too, but its futures are of another kind.
    executor = executor.get_executor() if hasattr(executor, "get_executor") else executor
    futures: list[Future[Row]] = []
    here = ((task, _perform(task.scenario, task.game)) for task in tasks)
    try:
        for task, found in here if executor is None else _elsewhere(tasks, executor, futures):
            if task.game:
                _enter(found, task.rows[0], tally)
                continue
            if cause := found.get("error"):
                tally.tell(f"scenario {task.rows[0]['scenario']} has no optimum", cause)
            for row in task.rows:
                row |= {"optimum": found.get("optimum"), "note": cause and f"no optimum: {cause}"}
    except KeyboardInterrupt:
        warn("interrupted: the rows of the runs that were not played have that status")
    finally:
        for future in futures:
            future.cancel()
        tally.close()


def _enter(found: Row, row: Row, tally: Tally) -> None:
    row |= found
    failure = row["error"] if row["status"] == "failed" else None
    tally.add(f"{row['protocol']} on scenario {row['scenario']}", failure)


def _elsewhere(
    tasks: list[_Task], executor: Executor, futures: list[Future[Row]]
) -> Iterator[tuple[_Task, Row]]:
    """Each task with its findings, as they come. A lost worker fails only what it takes along."""
    # `as_completed` would wait for ever on a future that the executor cancels when it is shut down.
    finished: SimpleQueue[tuple[_Task, Future[Row]]] = SimpleQueue()

    def noting(task: _Task) -> Callable[[Future[Row]], None]:
        return lambda future: finished.put((task, future))

    packed: dict[int, bytes] = {}
    for task in tasks:
        try:
            # By cloudpickle, since a process pool's own pickling refuses a notebook's functions.
            if id(task.scenario) not in packed:
                packed[id(task.scenario)] = cloudpickle.dumps(task.scenario)
            futures.append(executor.submit(_unpack, packed[id(task.scenario)], task.game))
        except Exception as error:
            yield task, _failure(error)
        else:
            futures[-1].add_done_callback(noting(task))
    for _ in futures:
        task, future = finished.get()
        try:
            found = future.result()
        except Exception as error:
            found = _failure(error)
        yield task, found


def _unpack(scenario: bytes, game: Any) -> Row:
    return _perform(pickle.loads(scenario), game)  # from the caller's own program


def _perform(scenario: Scenario, game: Any) -> Row:
    try:
        return measures.played(scenario, *game) if game else measures.optimum(scenario)
    except Exception as error:
        return _failure(error)


def _failure(error: Exception) -> Row:
    cause = str(error) if isinstance(error, FairwireError) else where_raised(error)
    return {"status": "failed", "error": cause.removeprefix("scenario: ")}
