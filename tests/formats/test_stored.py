"""What users have stored must open in every later release. Never regenerate these fixtures."""

import json

import pytest

import fairwire
from tests.inputs import FIXTURES

STORED = FIXTURES / "format-1"


@pytest.mark.parametrize("path", sorted(STORED.glob("*.jsonl")), ids=lambda path: path.stem)
def test_a_stored_transcript_verifies_and_its_result_opens_whole(path):
    stored = json.loads(path.read_text("utf-8").splitlines()[-1])["result"]
    assert fairwire.verify(path).to_dict()["allocation"] == stored["allocation"]
    assert fairwire.Result.from_dict(stored).to_dict().items() >= stored.items()


@pytest.mark.parametrize("path", sorted(STORED.glob("*.toml")), ids=lambda path: path.stem)
def test_a_stored_scenario_gives_its_stored_result(path):
    stored = fairwire.Result.from_dict(json.loads(path.with_suffix(".json").read_text("utf-8")))
    assert fairwire.play(path).utilities == pytest.approx(stored.utilities)


def test_a_later_format_is_refused_plainly(tmp_path):
    text = (STORED / "steinhaus.jsonl").read_text("utf-8").replace('"format":1', '"format":2')
    (tmp_path / "later.jsonl").write_text(text, "utf-8")
    with pytest.raises(fairwire.InputError, match="has format 2"):
        fairwire.verify(tmp_path / "later.jsonl")


@pytest.mark.parametrize(
    "path", sorted(FIXTURES.glob("wording-*/*.jsonl")), ids=lambda path: path.stem
)
def test_a_transcript_with_limits_money_or_parts_verifies_and_opens_whole(path):
    test_a_stored_transcript_verifies_and_its_result_opens_whole(path)


@pytest.mark.parametrize(
    ("true", "forged"), [("were not for ", "were not for the "), ("Your share is", "My share is")]
)
def test_an_earlier_wording_is_still_checked(tmp_path, true, forged):
    text = (FIXTURES / "wording-2" / "limits.jsonl").read_text("utf-8")
    (tmp_path / "forged.jsonl").write_text(text.replace(true, forged), "utf-8")
    with pytest.raises(fairwire.FairwireError, match="explanations"):
        fairwire.verify(tmp_path / "forged.jsonl")
