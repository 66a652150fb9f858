"""All that a program can have been written against, and what of it has been lost.

Run as a script, this prints the surface of whichever Fairwire its interpreter has installed. So it
uses nothing but public modules and the command's own description of itself.
"""

import inspect
import json
from importlib import import_module

PUBLIC_MODULES = ["fairwire", "fairwire.criteria", "fairwire.plugins"]


def surface():
    """For each public name, member and command: its arguments, in order."""
    found = {}
    for module in map(import_module, PUBLIC_MODULES):
        for name in module.__all__:
            found |= _describe(f"{module.__name__}.{name}", getattr(module, name))
    return found | _commands()


def _describe(name, thing):
    found = {name: _arguments(thing)}
    if inspect.isclass(thing):
        ours = [each for each in thing.__mro__ if each.__module__.startswith("fairwire")]
        members = {
            member
            for each in ours
            for member in (*vars(each), *vars(each).get("__annotations__", ()))
            if not member.startswith(("_", "model_"))
        }
        found |= {f"{name}.{each}": _arguments(getattr(thing, each, None)) for each in members}
    return found


def _arguments(thing):
    try:
        parameters = inspect.signature(thing).parameters.values()
    except (TypeError, ValueError):  # not callable, or an exception with no arguments of its own
        return {}
    return {
        each.name: {
            "place": place if each.kind <= each.POSITIONAL_OR_KEYWORD else None,
            "required": each.default is each.empty and "VAR" not in each.kind.name,
            "default": _literal(each.default),
        }
        for place, each in enumerate(parameters)
    }


def _commands():
    import typer

    from fairwire.cli import app

    root = typer.main.get_command(app)
    return {
        f"$ fairwire {name}".strip(): _flags(command)
        for name, command in {"": root, **root.commands}.items()
    }


def _flags(command):
    found = {}
    positional = [each for each in command.params if each.param_type_name == "argument"]
    for each in command.params:
        spellings = [f"argument {positional.index(each) + 1}"] if each in positional else each.opts
        found |= {
            spelling: {
                "required": each.required,
                "default": _literal(each.default),
                "variable": each.envvar,
                "switch": getattr(each, "is_flag", False),
                "repeats": each.multiple or each.nargs == -1 or None,
            }
            for spelling in spellings
        }
    return found


def _literal(value):
    return value if isinstance(value, str | int | float) else None


def breaks(then, now):
    """How a program written for the surface `then` could fail on the surface `now`."""
    found = [f"{name} is gone" for name in then if name not in now]
    for name in then.keys() & now.keys():
        for argument, traits in then[name].items():
            if argument not in now[name]:
                found.append(f"{name} has lost {argument}")
                continue
            for trait, was in traits.items():
                relaxed = was is None or (trait == "required" and was)
                if (value := now[name][argument][trait]) != was and not relaxed:
                    found.append(f"{name}: the {trait} of {argument} was {was!r}, and is {value!r}")
        new = now[name].keys() - then[name].keys()
        found += [f"{name} now requires {each}" for each in new if now[name][each]["required"]]
    return sorted(found)


def lost_keys(then, now, path=""):
    """The keys of one JSON document that another lacks, at any depth."""
    if isinstance(then, dict):
        now = now if isinstance(now, dict) else {}
        return [
            lost
            for key, value in then.items()
            for lost in (
                lost_keys(value, now[key], f"{path}/{key}") if key in now else [f"{path}/{key}"]
            )
        ]
    if isinstance(then, list) and then and isinstance(then[0], dict):
        return lost_keys(then[0], now[0] if isinstance(now, list) and now else {}, f"{path}/0")
    return []


if __name__ == "__main__":
    print(json.dumps(surface()))
