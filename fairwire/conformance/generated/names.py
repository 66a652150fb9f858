"""Names that break careless code: in topics, as keys, in joined lists, and when folded or cut."""

OF_PLAYERS = (
    "ann~r1",
    "a/b+#%2F é*'(~)!",
    "名前 🍰 " + "é" * 90,
    "$SYS",
    "007",
    'Ann "the 1st", \\n',
    "constructor",
    "null",
    "-.-_",
)

WITH_ESCAPES = 'the "best" \\ one'  # a formula must quote it, and escape what is inside

OF_GOODS = (
    "House",
    "house",
    "a",
    "b",
    "a,b",
    "café table",
    WITH_ESCAPES,
    "1",
    "1.0",
    "true",
    "null",
    "constructor",
    "__proto__",
    "<b>&amp;%s{0}",
    "椅子🪑",
    "İstanbul ß",
    "x" * 99 + "1",
    "x" * 99 + "2",
)
