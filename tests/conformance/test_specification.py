import json
import runpy

import jsonschema
import msgpack
import pytest

from fairwire.protocols.messages import MESSAGES, decode, encode
from fairwire.protocols.query import QUERIES
from rig.processes import ROOT
from tests.inputs import FIXTURES

DOCS = ROOT / "docs" / "reference"
VECTORS = json.loads((DOCS / "vectors.json").read_text("utf-8"))


def test_the_published_schemas_and_vectors_are_fresh(rig):
    for name, text in runpy.run_path(DOCS.parent / "generate.py")["files"]().items():
        assert (DOCS / name).read_text("utf-8") == text, "run python docs/generate.py"
    schemas = rig.fairwire("schema").result()
    assert schemas == json.loads((DOCS / "schemas.json").read_text())
    assert {each["message"]["type"] for each in VECTORS} == {*MESSAGES, *QUERIES}
    for vector in VECTORS:
        schema = schemas["messages"][vector["message"]["type"]]
        jsonschema.validate(vector["message"], schema)
        with pytest.raises(jsonschema.ValidationError):
            jsonschema.validate({"type": vector["message"]["type"]}, schema)


def test_the_page_names_every_field():
    page = (DOCS / "wire.md").read_text("utf-8")
    for vector in VECTORS:
        row = page.partition(f"| `{vector['message']['type']}` |")[2].partition("\n")[0]
        assert row and all(
            f"`{key}`" in row for key in vector["message"].keys() - {"type", "run", "id"}
        )


def test_released_messages_still_mean_the_same():
    for vector in json.loads((FIXTURES / "format-1" / "wire.vectors").read_text("utf-8")):
        again = msgpack.unpackb(encode(decode(bytes.fromhex(vector["hex"]))))
        assert again.items() >= vector["message"].items()
