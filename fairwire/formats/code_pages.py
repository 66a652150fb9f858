"""Which of Windows's code pages a file is in, if it is not in Unicode.

A table has few words, so a detector is seldom sure, and a wrong guess would garble a name in
silence. Windows-1252 is taken where its letters make Western words and the detector does not
object. Another is taken only where the detector is sure.
"""

import codecs
import re

from fairwire.errors import InputError

_PAGES = [*(f"cp{n}" for n in (*range(1250, 1258), 874, 932, 949)), "gb18030", "big5hkscs"]
_SURE = 0.1  # the detector's confidence
_OBJECTS = 0.04
_CLEARLY = 1.5  # times as confident as of the next

_CURRENCIES = (b"\x80", b"\xa3", b"\xa0", b"\xa0\x80")  # beside a number, and so no words
_LETTER = "A-Za-zÀ-ÖØ-öø-ÿŒœŠšŽžŸ"
_SIGNS = bytes.fromhex("8283868788898b989ba2a3a4a5a6a7a8acafb1b6b8bcbdbe").decode("cp1252")
_OPENING_QUOTES = "\u2018\u201c\u201e"
_FOREIGN = re.compile(
    "|".join(
        [  # what no Western word has
            f"(?<![{_LETTER}])[À-ÿ]{{2,}}(?![{_LETTER}])",  # nothing but accents
            r"[^\x00-\x7f\xa0]{4}",
            "[a-z][À-ÖØ-Þ]",  # an accented capital after a small letter
            f"[{_SIGNS}¹³][{_LETTER}]",
            f"[{_LETTER}]{{3}}[¹³]|[{_LETTER}][{_SIGNS}](?![\\d ])",
            f"[{_LETTER}][{_OPENING_QUOTES}]",
            f"[{_OPENING_QUOTES}\u2019\u201d][{_SIGNS}]",
        ]
    )
)


def code_page(data: bytes) -> str:
    import chardet

    words = re.findall(rb"[A-Za-z]*[\x80-\xff][\x40-\xff]*", data)
    sample = b" ".join([word for word in dict.fromkeys(words) if word not in _CURRENCIES][:2000])
    guesses = chardet.detect_all(sample, ignore_threshold=True, include_encodings=_PAGES)
    ranked = [
        (codecs.lookup(g["encoding"]).name, g["confidence"]) for g in guesses if g["encoding"]
    ]
    (best, most), (_, next_most), *_ = *ranked, ("", 0.0), ("", 0.0)
    western = data.decode("cp1252", "replace")
    foreign = _FOREIGN.search(western) or re.search("\ufffd", western)
    if not foreign and (most < _OBJECTS or most < _CLEARLY * dict(ranked).get("cp1252", 0)):
        return "cp1252"
    if most >= _SURE and most >= _CLEARLY * next_most:
        return best
    line = western.count("\n", 0, foreign.start() if foreign else data.index(words[0])) + 1
    raise InputError(f"line {line} is in an unknown code page; save the file as UTF-8")
