"""Messages and valuations, short enough for a report."""

from fairwire.wording import printable

_MOST_ENTRIES, _LONGEST_TEXT, _DEEPEST = 12, 40, 8


def brief(value: object) -> str:
    return printable(_written(value, _DEEPEST), 600)


def _written(value: object, depth: int) -> str:
    """As Python would, but in the order of the wire, and with lists for tuples."""
    if isinstance(value, str | bytes) and len(value) > _LONGEST_TEXT:
        limit = _LONGEST_TEXT if isinstance(value, bytes) or " " not in value else 5 * _LONGEST_TEXT
        return repr(value) if len(value) <= limit else f"{value[: limit // 2]!r}…{value[-4:]!r}"
    if not isinstance(value, dict | list | tuple):
        return repr(value)
    some = list(value)[: _MOST_ENTRIES if depth else 0]
    words = [_written(each, depth - 1) for each in some]
    if isinstance(value, dict):
        words = [
            f"{word}: {_written(value[key], depth - 1)}"
            for word, key in zip(words, some, strict=True)
        ]
    words += [f"… {len(value):,} in all"] * (len(value) > len(some))
    return ("{%s}" if isinstance(value, dict) else "[%s]") % ", ".join(words)
