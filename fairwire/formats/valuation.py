"""A file that holds one player's valuation."""

from fairwire.errors import located
from fairwire.formats.documents import parse
from fairwire.formats.text import Path, read_text
from fairwire.model.languages import Valuation, read_valuation
from fairwire.wording import printable


def load_valuation(path: Path) -> Valuation:
    with located(printable(str(path))):
        return read_valuation(parse(read_text(path)))
