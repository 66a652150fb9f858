"""The players' colours."""

# Okabe and Ito's palette, which people with any common colour blindness can tell apart.
COLOURS = ("#e69f00", "#56b4e9", "#009e73", "#cc79a7", "#0072b2", "#d55e00", "#f0e442", "#999999")

# Where there is no colour, such as in a pipe, neighbours still differ.
SHADES = "█░▓▒"


def colour(seat: int) -> str:
    return COLOURS[seat % len(COLOURS)]


# What is legible on each colour.
INKS = tuple("#ffffff" if each == "#0072b2" else "#111111" for each in COLOURS)


def ink(seat: int) -> str:
    return INKS[seat % len(INKS)]
