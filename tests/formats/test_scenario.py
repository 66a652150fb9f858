import json
import re
import tomllib
import unicodedata

import pytest

import fairwire
from rig.processes import EXAMPLES

TEXT = (EXAMPLES / "birthday.toml").read_text("utf-8")
JSON = json.dumps(tomllib.loads(TEXT), indent=1, ensure_ascii=False)

SAVED = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16-unmarked": lambda text: text.encode("utf-16-be"),
    "windows-1252": lambda text: text.encode("cp1252"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "decomposed": lambda text: unicodedata.normalize("NFD", text).encode(),
    "letter-case": lambda text: text.replace("weights", "Weights").replace("self", "Self").encode(),
    "spaces": lambda text: text.replace('"ann"', '" ann "').encode(),
}


@pytest.mark.parametrize("text", [TEXT, JSON], ids=["toml", "json"])
@pytest.mark.parametrize("save", SAVED.values(), ids=SAVED)
def test_a_file_as_people_save_it_gives_the_same_division(tmp_path, text, save):
    (path := tmp_path / "scenario.txt").write_bytes(save(text))
    assert fairwire.play(path).allocation == fairwire.play(EXAMPLES / "birthday.toml").allocation


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("[6, 2, 1, 1]", "[0, 0]", "player 'ann': valuation: the whole cake is worth nothing"),
        ("[6, 2, 1, 1]", "[6, -2]", "player 'ann': valuation: weights[1] must not be negative"),
        ("[6, 2, 1, 1]", "[nan]", "weights[0] must be a finite number, not nan"),
        ("[6, 2, 1, 1]", "[" * 5000 + "]" * 5000, "nested too deeply"),
        ("[6, 2, 1, 1]", f"[{'9' * 9000}]", "thousands of digits"),
        ('"selfridge-conway"', '"cut-and-choose"', "for 2 players, not 3; for 3 players there"),
        ('"selfridge-conway"', '"selfrige-conway"', "did you mean 'selfridge-conway'?"),
        ('"bob"', '"ann"', "players 1 and 2 are both named 'ann'"),
        ('"bob"', '"b\\u001bob"', "player 2: the name 'b\\x1bob' holds a control character"),
        ('"bob"', '""', "must not be empty"),
        ('"bob"', "\u201cbob\u201d", "use straight quotes"),
        ('"bob"', '"bob"\nstrategy = "randm"', "player 'bob': unknown strategy 'randm'; did you"),
        ("protocol =", "protocl =", "unknown key 'protocl'; did you mean 'protocol'?"),
        ("protocol =", "#", "no protocol is named"),
        ("densities", "densitys", "did you mean 'densities'?"),
        ("{ type", "{ typ", "did you mean 'type'?"),
        ("piecewise-linear", "piecewise-liner", "did you mean 'piecewise-linear'?"),
        ('conway"', 'conway"\n[options]\ntimout = 1', "did you mean 'timeout'?"),
        ('conway"', 'conway"\n[options]\ntimeout = -1', "option timeout = -1: should be greater"),
        ('name = "bob"', "name = ", "line 12, column 8"),
        ('name = "bob"', "", "player 2: the key 'name' is missing"),
    ],
    ids=lambda text: text[:30],
)
def test_a_mistake_is_named_with_its_place(tmp_path, old, new, message):
    (path := tmp_path / "bad.toml").write_text(TEXT.replace(old, new), "utf-8")
    with pytest.raises(fairwire.InputError, match=f"bad.toml: .*{re.escape(message)}"):
        fairwire.play(path)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "is empty"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(1, 128)), "not a text file"),
        (b'{"players": [], "players": []}', "appears twice"),
        (b'{"players": 3}', "players must be a list"),
        (b'{"protocol": "even-paz", "players": []}', "from 1 to"),
        (b"[1, 2]", "expected a table"),
    ],
)
def test_a_file_that_is_no_scenario_is_refused(tmp_path, content, message):
    (path := tmp_path / "bad.json").write_bytes(content)
    with pytest.raises(fairwire.InputError, match=message):
        fairwire.play(path)


def test_an_oversized_file_is_refused(tmp_path):
    with open(path := tmp_path / "huge.toml", "wb") as file:
        file.truncate(65 << 20)
    with pytest.raises(fairwire.InputError, match="limit of 64 MiB"):
        fairwire.load(path)


def test_the_option_of_another_procedure_is_ignored():
    assert fairwire.play(EXAMPLES / "birthday.toml", trimmings=True).status == "complete"
