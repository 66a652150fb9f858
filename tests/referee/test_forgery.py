"""`verify` refuses every line that the replay does not produce, and no line crashes a reader."""

import json
import os
import tracemalloc

import pytest

import fairwire
from fairwire.formats import transcript as transcripts
from fairwire.report.web.story import Story
from rig.processes import EXAMPLES
from tests.inputs import FIXTURES

PROTOCOLS = ["steinhaus", "dubins-spanier", "central", "envy-cycle", "negotiation"]


def lines_of(path):
    return [json.loads(line) for line in path.read_text("utf-8").splitlines()]


def store(path, lines):
    path.write_text("".join(json.dumps(line) + "\n" for line in lines), "utf-8")
    return path


def played(tmp_path, protocol):
    given = EXAMPLES / ("birthday.toml" if protocol in PROTOCOLS[:2] else "swap.toml")
    fairwire.play(given, protocol=protocol, transcript=(path := tmp_path / "run.jsonl"))
    return lines_of(path)


def assert_refused(tmp_path, lines):
    with pytest.raises(fairwire.FairwireError):
        fairwire.verify(store(tmp_path / "forged.jsonl", lines))


@pytest.mark.parametrize("protocol", PROTOCOLS)
def test_no_line_can_be_doubled_dropped_invented_or_added_to(tmp_path, protocol):
    lines = played(tmp_path, protocol)
    invented = [
        {"event": "holdings", "bundles": {"ann": ["piano"]}, "why": "ann is given the piano."},
        {"event": "absence", "player": "bob", "kind": "left", "detail": "left"},
        {"event": "remark", "text": "bob cheated"},
        lines[-1] | {"at": 1e6},
        lines[-1] | {"result": lines[-1]["result"] | {"status": "aborted"}},
    ]
    for at, line in enumerate(lines):
        before, after = lines[:at], lines[at + 1 :]
        for instead in ([], [line, line], [line | {"note": 1}], *([line, new] for new in invented)):
            assert_refused(tmp_path, [*before, *instead, *after])


@pytest.mark.parametrize("protocol", ["steinhaus", "central", "negotiation"])
@pytest.mark.parametrize("released", [False, True])
def test_no_sentence_can_be_edited(tmp_path, protocol, released):
    stored = FIXTURES / "format-1" / f"{'swap' if protocol == 'negotiation' else protocol}.jsonl"
    *lines, last = lines_of(stored) if released else played(tmp_path, protocol)
    result = last["result"]
    player, verdict = result["players"][0], result["promises"][0]
    for edit in (
        {"explanations": result.get("explanations", {}) | {player: "You envy nobody."}},
        {"promises": [verdict | {"detail": "all is well"}, *result["promises"][1:]]},
        {"reason": "bob cheated"},
        {"delays": [{"player": player, "detail": "was slow"}]},
    ):
        assert_refused(tmp_path, [*lines, last | {"result": result | edit}])
    assert_refused(tmp_path, [*lines, last, last])


def test_a_forged_holding_is_placed(tmp_path):
    lines = played(tmp_path, "negotiation")
    lines[1]["bundles"]["ann"] = []
    with pytest.raises(fairwire.FairwireError, match="line 2 has bundles"):
        fairwire.verify(store(tmp_path / "forged.jsonl", lines))


def with_each_number(value, new):
    """Copies of a JSON value, each with `new` in place of one of its numbers."""
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(min(len(value), 2)):
            for changed in with_each_number(value[key], new):
                (copy := value.copy())[key] = changed
                yield copy
    elif isinstance(value, int | float) and not isinstance(value, bool):
        yield new


@pytest.mark.parametrize("protocol", ["dubins-spanier", "central", "negotiation"])
@pytest.mark.parametrize("huge", [10**400, float("inf"), 10**30, -1e300])
def test_a_huge_number_is_refused_or_shown_and_never_crashes(tmp_path, protocol, huge):
    lines = played(tmp_path, protocol)
    for at in {line["event"]: at for at, line in enumerate(lines)}.values():
        for changed in with_each_number(lines[at], huge):
            forged = [*lines[:at], changed, *lines[at + 1 :]]
            story = Story()
            for line in forged:
                story.feed(line)
            try:
                transcripts.read(store(tmp_path / "forged.jsonl", forged))
                json.dumps(story.data(), allow_nan=False)
                assert fairwire.verify(tmp_path / "forged.jsonl").status == "complete"
            except fairwire.FairwireError as error:
                assert str(error).isprintable()


def test_a_transcript_past_the_limit_is_refused_unread(tmp_path):
    (path := tmp_path / "vast.jsonl").touch()
    os.truncate(path, transcripts.LARGEST + 1)
    tracemalloc.start()
    with pytest.raises(fairwire.InputError, match="larger than the limit of 1,024 MiB"):
        fairwire.verify(path)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 1 << 25


def test_zeros_that_a_power_cut_left_are_taken_off(tmp_path):
    given, path = EXAMPLES / "birthday.toml", tmp_path / "run.jsonl"
    expected = fairwire.play(given, transcript=path).allocation
    whole = path.read_bytes()
    path.write_bytes(whole[:700] + bytes(500) + whole[1200:1500] + bytes(99))
    for _ in range(2):  # the second time, the run has finished
        assert fairwire.run(given, transcript=path, resume=True).allocation == expected
    assert fairwire.verify(path).allocation == expected
