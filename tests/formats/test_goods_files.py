import re
import zipfile

import openpyxl
import pytest

import fairwire as fw
from tests.inputs import shared

CLEAN = {"ann": {"piano": 1200.5, "café": 0}, "bob": {"piano": -3, "café": 40}}


def values(path):
    return {player.name: player.valuation.written()["values"] for player in fw.load(path).players}


def saved(tmp_path, text, encoding="utf-8", name="table"):
    (tmp_path / name).write_bytes(text.encode(encoding))
    return tmp_path / name


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize(
    "text",
    [
        "name,piano,café\nann,1200.5,0\nbob,-3,40",
        "\tpiano\tcafé\r\nann\t1200.5\t\r\nbob\t-3\t40\r\n",
        "Name;piano;café\nann;1.200,50 €;-\nbob;-3,00 €;40,00 €\n",
        'sep=,\nwho, piano , café\n ann ,"$1,200.50",\nbob,($3),$40\n',
        "Estate, final\n\n,,,\n,heir,piano,café\n,ann,1200.5\n\n,bob,-3,4e1\n,,,\n",
        "Our estate;;\n;piano;café\nann;1 200,5;0\nbob;-3;40\nTOTAL;1197,5;40\n",
        "name,piano,café,Sum\nann,1200.5,0,1200.5\nbob,-3,40,37\n,1197.5,40,1237.5\n",
        "piano,name,café\n1200.5,ann,0\n-3,bob,40",
        "No.,name,piano,café\n1,ann,1200.5,0\n2,bob,-3,40",
        ",name,piano,café,Notes\n0,ann,1200.5,0,eldest\n1,bob,-3,40,\n# the end\n",
    ],
)
def test_a_table_as_people_save_it(tmp_path, text, encoding):
    assert values(saved(tmp_path, text, encoding)) == CLEAN


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (";a;b\nann;1,234;5\nbob;2;3", "cell B2: '1,234' could be 1.234 or 1234"),
        (";a;b\nann;1;5\nbob;2.500;3", "cell B3: '2.500' could be"),
        (",a,b\nann,1,n/a\nbob,2,3", "cell C2: 'n/a' is not a number"),
        (",a,b\nann,1,nan\nbob,2,3", "cell C2: 'nan' is not a number"),
        (",a,b\nann,$1,2\nbob,£2,3", "cells B2 and B3 are in different units"),
        (",a,b\nann,1,2\nbob,2,5\nall,3,7", "cell A4: the row 'all' is the sum"),
        (",a,b\nann,1,2\nbob,2,5\nTotal,3,9", "cell A4: the row 'Total' is not the sum"),
        (",a,b\nann,1,2\nbob,2,5\nAverage,1.5,3.5", "cell A4: the row 'Average' looks like"),
        (",a,b\nann,1,2\n,2,5", "cell A3: this row has no name"),
        (",a,b\nann,1,2\nann,2,5", "cells A2 and A3 both hold the name 'ann'"),
        (",a,b\nann,1,2,5\nbob,2,5", "cell D2 holds '5', but cell D1 names no good"),
        (",a,b\nann,1,2\nSource: me", "cell A3 holds 'Source: me' with no values"),
        ("ann,1,2\nbob,2,5", "row 1 looks like a player"),
        ("a,b\n1,2\n2,5", "cell A2 should name a player"),
        ("player1,10,20\nplayer2,4,5", "row 1 looks like a player"),
        ("heir,a,b\nann,tbd,?\nbob,4,5", "cell B2: 'tbd' is not a number"),
        ("x,a,b\nann,40 pts,5 pts\nbob,4,5", "cell B2: '40 pts' is not a number"),
        (",a,b\nFamily total,3,7\nann,1,2\nbob,2,5", "cell A2: the row 'Family total' is the sum"),
        (",a,b\nann,1,2\nbob,2,5\nAll,3,7\nPer head,1.5,3.5", "cell A4: the row 'All' is the sum"),
        (",a,b\nann,0.33,0.67\nbob,0.33,0.67\nBoth,0.67,1.33", "cell A4: the row 'Both' is the"),
        (",a,b\nann,1€50,2\nbob,2,5", "cell B2: '1€50' is not a number"),
        (",a,b\nann,$1.000,$500\nbob,2,5", "cell B2: '$1.000' could be"),
        ("just some words", "neither a scenario nor a table"),
    ],
)
def test_what_is_ambiguous_names_the_cell(tmp_path, text, message):
    with pytest.raises(fw.InputError, match=re.escape(message)):
        fw.load(saved(tmp_path, text))


def test_another_code_page_is_not_taken_for_windows_1252(tmp_path):
    with pytest.raises(fw.InputError, match="line 2 is in an unknown code page"):
        fw.load(saved(tmp_path, ",a,b\nЮлия,1,2", "cp1251"))


def test_numbers_may_be_names(tmp_path):
    assert values(saved(tmp_path, "Bids,by,course\nid,101,102\n# as of,2026,12\n7,1,2\n8,2,5"))[
        "8"
    ] == {"101": 2, "102": 5}


def test_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Read me"])
    sheet = book.create_sheet("values")
    for row in (["Estate"], [], [None, "piano", "café"], ["ann", 1200.5], ["bob", "-3", 40]):
        sheet.append(row)
    book.save(path := tmp_path / "misnamed.csv")
    assert values(path) == CLEAN
    sheet["C4"] = "=B4*2"
    book.save(path)
    with pytest.raises(fw.InputError, match="cell C4 holds a formula"):
        fw.load(path)
    path.write_bytes(path.read_bytes()[:300])
    with pytest.raises(fw.InputError, match="not a readable xlsx"):
        fw.load(path)


def test_a_workbook_that_unpacks_too_far_is_refused(tmp_path):
    path = tmp_path / "bomb.xlsx"
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("sheet.xml", bytes(257 << 20))
    with pytest.raises(fw.InputError, match="limit of 256 MiB"):
        fw.load(path)


AUCTION = "% made up\ngoods 3\nbids 3\ndummy 1\n\n0\t5.5\t0\t3\t#\n1\t4\t1\t3\t#\n2\t2\t1\t#\n"


def test_bids_that_share_a_dummy_are_one_bidders(tmp_path):
    result = fw.solve(saved(tmp_path, AUCTION))
    assert result.allocation == {"bidder0": ("g0",), "bidder1": ("g1",)}
    assert (result.welfare, result.unallocated) == (7.5, ("g2",))


BALLOTS = "# DATA TYPE: {}\n# NUMBER ALTERNATIVES: 4\n# NUMBER VOTERS: 2\n# ALTERNATIVE NAME 1: a\n"


@pytest.mark.parametrize(
    ("kind", "ballot", "scores"),
    [
        ("soc", "2,1,4,3", [2, 3, 0, 1]),
        ("soi", "2,1", [2, 3, 0, 0]),
        ("toc", "2, {1, 4}, 3", [1, 3, 0, 1]),
        ("toi", "{2,1},3", [2, 2, 1, 0]),
        ("cat", "{1,2},{},3", [2, 2, 0, 0]),
    ],
)
def test_preflib_scores(tmp_path, kind, ballot, scores):
    read = fw.load(saved(tmp_path, f"{BALLOTS.format(kind)}2: {ballot}\n"))
    assert read.goods[0] == "a" and len(read.players) == 2
    assert [read.players[1].valuation.value([good]) for good in read.goods] == scores


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (AUCTION.replace("bids 3", "bids 4"), "cut short"),
        (AUCTION.replace("5.5", "x"), "line 6: the price 'x'"),
        (AUCTION.replace("1\t3", "1\t9"), "line 7: good 9 is past"),
        (AUCTION + "maximums 2 2 2\n", "multi-unit"),
        (BALLOTS.format("soi") + "1: 1,2", "cut short"),
        (BALLOTS.format("soi") + "2: 1,1", "line 5: alternative 1 appears twice"),
        (BALLOTS.format("soi") + "2: 1,7", "alternative 7 is not in the header"),
        (BALLOTS.format("soi") + "99999999999: 1", "limit of"),
        (BALLOTS.format("wmd") + "1,2,3", "is not one of"),
    ],
    ids=lambda text: text[-20:],
)
def test_a_damaged_auction_or_ballot_file(tmp_path, text, message):
    with pytest.raises(fw.InputError, match=message):
        fw.load(saved(tmp_path, text))


@pytest.mark.parametrize(
    ("name", "players", "goods"),
    [
        ("course-bids.csv", 26, 23),
        ("preflib/00009-00000001.soc", 146, 9),
        ("preflib/00032-00000004.toi", 15, 12),
        ("preflib/00038-00000001.soi", 35, 61),
        ("preflib/00038-00000001.toc", 35, 61),
        ("preflib/00039-00000001.cat", 31, 54),
    ],
)
def test_real_files(name, players, goods):
    result = fw.solve(path := shared(name), "utilitarian")
    assert (len(result.players), len(result.goods)) == (players, goods)
    rows = values(path).values()
    assert result.welfare == sum(max(row.get(good, 0) for row in rows) for good in result.goods)
