"""Tables in the layouts that people keep them in."""

import io
import re
import zipfile
from contextlib import suppress

import openpyxl
import pytest
import xlsxwriter

import fairwire as fw
from fairwire.formats.scenario import understood_of
from tests.formats.test_goods_files import saved, values
from tests.inputs import FIXTURES

TABLES = FIXTURES / "cases" / "tables"
ESTATE = {"Ann": {"flat": 50, "car": 20}, "Bo": {"flat": 40, "car": 35}}


@pytest.mark.parametrize(
    ("name", "options", "allocation", "welfare"),
    [
        ("items-in-rows.csv", {}, {"Ann": "flat", "Bo": "car piano"}, 3000),
        ("id-column.csv", {}, {"ann": "attic", "bo": "garden"}, 42),
        ("entitlement-column.csv", {}, {"ann": "piano", "bo": "desk"}, 60**1.4 * 45**0.6),
        ("form-ranks.csv", {}, {"ann": "attic", "bo": "garden"}, 1),
        ("form-choices.csv", {"at_most": 1}, {"ann": "robots", "bo": "music", "cy": "maps"}, 8),
        ("one-row-a-bid.csv", {}, {"ann": "p1", "bo": "p2 p3"}, 4),
        ("dollars.csv", {}, {"ann": "boat", "bo": "house"}, 30_000 * 200_000),
        ("unwanted-goods.csv", {"disposal": True}, {"ann": "a", "bo": "b"}, 1),
        ("conflict.cat", {}, {"voter1": "A", "voter2": "B C"}, 1),
        ("sats-negative-dummies.txt", {}, {"bidder0": "g0", "bidder1": "g1"}, 8),
        ("old-format.soi", {"at_most": 1}, {"voter1": "A", "voter2": "B"}, 4),
    ],
)
def test_the_hard_cases(name, options, allocation, welfare):
    result = fw.solve(TABLES / name, **options)
    assert {player: " ".join(goods) for player, goods in result.allocation.items()} == allocation
    assert result.welfare == pytest.approx(welfare)


def test_the_other_hard_cases():
    assert "374975 short" in fw.solve(TABLES / "shortfall.csv").explanations["ann"]
    assert "normalise" in fw.solve(TABLES / "scales.csv", "leximin").warnings[0]
    spread = fw.solve(TABLES / "unwanted-goods.csv").allocation
    assert sorted(map(len, spread.values())) == [2, 3]
    for name in ("shift-jis.csv", "gbk.csv"):
        with pytest.raises(fw.InputError, match="line 2 is in an unknown code page"):
            fw.load(TABLES / name)


@pytest.mark.parametrize(
    "text",
    [
        "Asset,Ann,Bo\nflat,50,40\ncar,20,35",
        "Estate of J. Smith\n\nNo.,Item name,Description,Ann's value,Bo's value\n"
        "1,flat,two rooms,50,40\n2,car,red,20,35\n,Total,,70,75",
        ",Ann\u2019s points,Bo\u2019s points\nflat,50,40\ncar,20,35\n,70,75",
        "Item \\ Heir;Ann;Bo;Sum\nflat;50;40;90\ncar;20;35;55",
        "Name,Employee number,flat,car,Email\nAnn,17,50,20,a@x\nBo,4,40,35,b@x",
        "heir,good,value\nAnn,flat,50\nAnn,car,20\nBo,car,35\nBo,flat,40",
        "Lot,Bidder,Amount,Notes\nflat,Ann,$50,\ncar,Ann,$20,\nflat,Bo,$40,x\ncar,Bo,$35,",
        "a,b,c\nAnn,flat,50\nAnn,car,20\nBo,car,35\nBo,flat,40",
        "ID,Start time,Email,Name,Points [flat],Points [car]\n1,2026-01-02 10:00,a@x,Ann,50,20\n"
        "2,2026-01-03 09:00,b@x,Bo,40,35\n3,2026-01-01 08:00,b@x,bo,1,1",
        "Timestamp,What is your name?,flat,car\n1/2/26 9:00,Ann,1,1\n1/2/26 9:05,Bo,40,35\n"
        "1/2/26 9:09,Ann,50,20",
    ],
)
def test_one_estate_in_many_layouts(tmp_path, text):
    assert values(saved(tmp_path, text)) == ESTATE


@pytest.mark.parametrize(
    "text",
    [
        "Student,Entitlement,Min,Max courses,art,law\nann,2/3,1,2,5,1\nbo,1/3,,1,2,2\nSeats,,,,2,",
        "Course,Capacity,ann,bo\nart,2,5,2\nlaw,,1,2\nEntitlement,,50%,25%\n"
        "At least,,1,\nat_most,,2,1",
    ],
)
def test_rows_and_columns_that_are_limits(tmp_path, text):
    read = fw.load(saved(tmp_path, text))
    ann, bo = read.players
    assert (read.goods, read.seats, ann.entitlement / bo.entitlement) == (
        ("art", "law"),
        {"art": 2},
        2,
    )
    assert [(each.at_least, each.at_most) for each in read.players] == [(1, 2), (None, 1)]


@pytest.mark.parametrize(
    ("text", "options", "expected", "forbidden"),
    [
        ("who,a,b,c\nann,1,3,\nbo,2,1,2", {"numbers": "ranks"}, {"a": 2, "b": 1}, ()),
        ("who,a,b,c\nann,1st choice,2nd choice,\nbo,2nd,1st,", {}, {"a": 2, "b": 1}, ()),
        ("who,a,b\nann,3,1\nbo,2,2", {"numbers": "costs"}, {"a": -3, "b": -1}, ()),
        ("who,a,b,c\nann,Yes,maybe,COI\nbo,no,,yes", {}, {"a": 2, "b": 1}, ("c",)),
        ("who,a,b\nann,3,conflict\nbo,2,2", {}, {"a": 3, "b": 0}, ("b",)),
        ("who,paper,rank\nann,a,1\nbo,b,1\nbo,a,2", {"omitted": "forbidden"}, {"a": 1}, ("b",)),
        ("Reviewer,Paper\nann,7\nann,9\nbo,7", {}, {"7": 2, "9": 2}, ()),
        (",ann,bo\na,3,2\nb,1,7", {"rows": "goods"}, {"a": 3, "b": 1}, ()),
        ("name,room,course\nann,3,1\nbo,3,2", {}, {"room": 3, "course": 1}, ()),
        ('heir,a,b\nann,"£120,000","1,500"\nbo,1,2', {}, {"a": 120_000, "b": 1500}, ()),
    ],
)
def test_what_the_cells_mean(tmp_path, text, options, expected, forbidden):
    path = saved(tmp_path, text)
    for ann in (fw.load(path, **options).players[0], fw.load(fw.load(path), **options).players[0]):
        assert (ann.valuation.written()["values"], tuple(ann.forbidden)) == (expected, forbidden)


def test_costs_in_a_scenario_are_negated_once():
    read = fw.Scenario(None, {"ann": fw.Additive({"bins": 2})}, options={"numbers": "costs"})
    again = fw.Scenario(None, read.players, options=read.options)
    assert fw.solve(read, numbers="costs").utilities == fw.solve(again).utilities == {"ann": -2}


@pytest.mark.parametrize(
    ("text", "warning", "goods"),
    [
        ("heir,Share,piano\nann,70,6\nbo,30,5", "cell B1: 'Share' is read as a good", 2),
        ("item,Value,ann\npiano,70,6\ndesk,30,5", "cell B1: 'Value' is read as a player", 2),
        ("who,a,b,c\nann,1,2,3\nbo,3,1,2", "pass -o numbers=ranks", 3),
        (",ann,bo\na,50,10\nb,30,20\nc,20,70", "so the columns are the players", 3),
        ("Name,ann,bo\nattic,5,1\nbox room,3,2", "'attic' looks like a room, so the columns", 2),
        ("Chore,ann,bo\nbins,5,1\nironing,3,2\nhob,1,1", "pass -o numbers=costs", 3),
        ("who,a (cost),b (cost)\nann,-5,-1\nbo,0,-2", "the costs are below 0", 2),
        ("who,good,cost\nann,a,-1\nann,b,-2\nbo,a,-2", "the costs are below 0", 2),
        ("who,a (cost),b (cost)\nann,5,1\nbo,3", "1 cost is blank, the first in cell C3", 2),
        ("heir,a,b\nAnn,5,1\nann ,3,1", "cells A2 and A3: 'Ann' and 'ann' are read as two", 2),
        ("who,Max hours,a\nann,5,1\nbo,3,1", "cell B1: 'Max hours' is read as a good", 2),
        ("who,a,b\nann,5,1\nbo,3,1\nMarket value,4,9", "cell A4: 'Market value' is read as a", 2),
    ],
)
def test_what_could_be_meant_another_way_draws_a_warning(tmp_path, text, warning, goods):
    with pytest.warns(UserWarning, match=re.escape(warning)):
        assert len(fw.load(saved(tmp_path, text)).goods) == goods


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("heir,house,car\nann,400k,20k\nbo,350k,25k", "cell B2: '400k' is not a number"),
        ("Item,ann,bo\nhouse,1,2\ncar,20k,3", "cell B3: '20k' is not a number"),
        ("x,house,car\nann,400k,20k\nbo,3,2", "cell B2: '400k' is not a number"),
        ("who,a,b\nann,yes,3\nbo,no,1", "cell B2 holds the word 'yes', and cell C2 holds '3'"),
        ("who,good,bid\nann,a,1\nann,a,2", "cells C2 and C3 both hold a bid of ann for a"),
        ("who,Rank [a],Rank [b]\nann,1,0\nbo,1,2", "cell C2: 0 is no rank"),
        ("who,Entitlement,a\nann,70,1\nbo,,2", "cell B3 is empty, but the others have"),
        ("who,At most,a\nann,1.5,1\nbo,1,2", "cell B2: at_most must be a whole number"),
        ("Timestamp,Email,Name,a\n1,a@x,Jo,1\n2,b@x,Jo,2", "one name with two addresses"),
    ],
)
def test_a_refusal_names_the_cell(tmp_path, text, message):
    with pytest.raises(fw.InputError, match=re.escape(message)):
        fw.load(saved(tmp_path, text))


def test_every_command_says_what_it_understood(rig):
    path = rig.write("form.csv", (TABLES / "form-choices.csv").read_text("utf-8"))
    said = (
        "form.csv: 3 players in rows, 3 goods, choices in order; bo answered more than once, and "
        "the latest answer counts; passed over Timestamp\n"
    )
    assert understood_of(fw.load(path)).summary in said
    allocation = rig.write("a.json", {"ann": ["maps"]})
    for command in (["solve"], ["run", "--in-memory"], ["evaluate", allocation]):
        done = rig.fairwire(command[0], "form.csv", *command[1:], "-o", "at_most=1")
        assert (done.status, done.err) == (0, said)


def test_a_workbook_whose_formulas_were_never_calculated(tmp_path):
    for stored in ([], [None, 12]):
        with xlsxwriter.Workbook(path := tmp_path / "t.xlsx") as book:
            sheet = book.add_worksheet()
            sheet.write_row(0, 0, ["heir", "piano", "desk"])
            sheet.write_row(1, 0, ["ann", 6])
            sheet.write_formula(1, 2, "=B2*2", *stored)
        if stored:
            assert values(path) == {"ann": {"piano": 6, "desk": 12}}
        else:
            with pytest.raises(fw.InputError, match="cell C2 holds a formula that was never"):
                fw.load(path)


def rewritten(tmp_path, replacements):
    book = openpyxl.Workbook()
    for row in (["heir", "piano", "desk"], ["ann", 6, 77]):
        book.active.append(row)
    book.save(buffer := io.BytesIO())
    with zipfile.ZipFile(buffer) as old, zipfile.ZipFile(tmp_path / "t.xlsx", "w") as new:
        for name in old.namelist():
            text = old.read(name).decode()
            for pattern, replacement in replacements:
                text = re.sub(pattern, replacement, text)
            new.writestr(name, text)
    return tmp_path / "t.xlsx"


def test_a_formula_whose_result_is_empty_text(tmp_path):
    empty = r'<c r="C2".*?</c>', '<c r="C2" t="str"><f>IF(B2,"","")</f><v></v></c>'
    assert values(rewritten(tmp_path, [empty])) == {"ann": {"piano": 6, "desk": 0}}


def test_strict_open_xml(tmp_path):
    usual = r"schemas\.openxmlformats\.org/(spreadsheetml|officeDocument)/2006/"
    path = rewritten(tmp_path, [(usual, r"purl.oclc.org/ooxml/\1/")])
    assert values(path) == {"ann": {"piano": 6, "desk": 77}}


WESTERN = [
    "café",
    "Zoë Müller",
    "Åse",
    "João Conceição",
    "Þórður",
    "O\u2019Brien",
    "Größe",
    "Žižek",
]
OTHERS = {
    "cp932": ["田中", "山田", "田中さんと鈴木さんのピアノ"],
    "gbk": ["王芳", "李"],
    "cp949": ["김민수"],
    "cp1251": ["Ян", "Юлия и Александр и Наталья"],
    "cp1250": ["Łukasz", "Michał", "Jiří Dvořák"],
    "cp1253": ["Νίκος"],
}


def test_a_name_in_a_code_page_is_right_or_refused_and_a_western_one_is_right(tmp_path, recwarn):
    read = set()
    for page, names in (OTHERS | {"cp1252": WESTERN}).items():
        for name in names:
            try:
                assert list(values(saved(tmp_path, f"heir,a\n{name},1\n", page))) == [name]
                read.add(name)
            except fw.InputError as error:
                assert "save the file as UTF-8" in str(error)
    assert read > set(WESTERN)
    guesses = [each for each in recwarn if "its code page is taken to be" in str(each.message)]
    assert len(guesses) == len(read - set(WESTERN))


def test_a_name_that_is_typed_two_ways_in_a_list_of_bids_is_one_name(tmp_path):
    path = tmp_path / "bids.csv"
    path.write_text("Reviewer,Paper,Bid\nann,rent,yes\nbob,RENT.,maybe\nAnn,seats,maybe\n")
    assert fw.solve(path, "utilitarian").allocation == {"ann": ("rent", "seats"), "bob": ()}


def test_chinese_bytes_that_look_like_western_signs_are_not_taken_for_them(tmp_path):
    (path := tmp_path / "t.csv").write_bytes("player,a\n晦痪妨阀,1\nbob,2\n".encode("gbk"))
    with suppress(fw.InputError):
        assert fw.load(path).players[0].name == "晦痪妨阀"


def read(tmp_path, *lines, **options):
    (path := tmp_path / "t.csv").write_text("\n".join(lines))
    return fw.load(path, **options)


@pytest.mark.parametrize(
    ("newer", "older"),
    [
        ("12/2/2026 09:00:00", "11/30/2026 09:00:00"),
        ("25.12.2026", "20.12.2026"),
        ("02/12/2026 9:00", "30/11/2026 9:00"),
        ("1/1/2026 1:05:00 PM", "1/1/2026 11:05:00 AM"),
        ("2026-12-02T09:00:00Z", "2026-11-30T09:00:00Z"),
    ],
)
def test_the_latest_answer_counts_in_a_sheet_sorted_newest_first(tmp_path, newer, older):
    rows = [f"{newer},ann,7,1", f"{older},ann,2,9", f"{older},bob,1,1"]
    assert read(tmp_path, "Timestamp,Name,a,b", *rows).players[0].valuation.values["a"] == 7


def test_dates_that_leave_the_latest_answer_in_doubt_are_refused(tmp_path):
    rows = ["3/4/2026,ann,7,1", "4/3/2026,ann,2,9", "1/1/2026,bob,1,1"]
    with pytest.raises(fw.InputError, match="day or the month"):
        read(tmp_path, "Timestamp,Name,a,b", *rows)


def test_choices_of_numbered_goods_and_in_a_grid(tmp_path):
    with pytest.warns(UserWarning, match="names of goods"):
        numbered = read(tmp_path, "Name,Choice 1,Choice 2", "ann,101,102", "bob,103,101")
    assert numbered.goods == ("101", "102", "103")
    grid = read(
        tmp_path, "Name,Which? [First choice],Which? [Second choice]", "ann,x1,y1", "bob,y1,z1"
    )
    assert grid.players[1].valuation.values == {"y1": 2, "z1": 1}


def test_headings_that_all_say_cost(tmp_path):
    scenario = read(tmp_path, "Name,Dishes (cost),Bins (cost)", "ann,3,1", "bob,2,5")
    assert scenario.players[0].valuation.numbers == [-3, -1]


def test_hidden_rows_draw_a_warning(tmp_path):
    book = openpyxl.Workbook()
    for row in (["Item", "ann", "bob"], ["car", 1, 2], ["sold boat", 3, 5]):
        book.active.append(row)
    book.active.row_dimensions[3].hidden = True
    book.save(path := tmp_path / "t.xlsx")
    with pytest.warns(UserWarning, match="hides some rows"):
        assert fw.load(path).goods == ("car", "sold boat")


@pytest.mark.filterwarnings("error")
def test_what_is_plain_draws_no_warning(tmp_path):
    assert len(read(tmp_path, "who,a,b", "Max Weber,5,1", "Min Li,3,1").players) == 2
    for numbers in ("costs", "values"):
        read(tmp_path, "Chore,ann,bo", "bins,5,1", "hob,3,2", numbers=numbers)
    read(tmp_path, "Chore,ann,bo", "bins,-5,-1", "hob,3,-2")
    read(tmp_path, "who,a,b", "ann,5,-1", "bo,3,2", numbers="costs")


def test_players_headings_that_all_say_what_the_numbers_are(tmp_path):
    costs = read(tmp_path, "Chore,Ann's cost,Bo's cost", "bins,5,1", "hob,3,2")
    assert values(costs) == {"Ann": {"bins": -5, "hob": -3}, "Bo": {"bins": -1, "hob": -2}}
    ranks = read(tmp_path, ",Ann's rank,Bo's rank", "a,1,2", "b,2,1")
    assert values(ranks) == {"Ann": {"a": 1, "b": 0}, "Bo": {"a": 0, "b": 1}}


@pytest.mark.parametrize("heading", ["Class size", "Max students", "Maximum enrolment"])
def test_other_words_for_seats_and_budgets(tmp_path, heading):
    found = read(tmp_path, "who,Max rent,a,b", "ann,9,5,1", "bo,8,3,1", f"{heading},,2,3")
    assert (found.goods, found.seats) == (("a", "b"), {"a": 2, "b": 3})
    assert [player.budget for player in found.players] == [9, 8]


def test_the_summary_names_the_players_of_a_square_table_and_counts_blanks(tmp_path):
    said = understood_of(read(tmp_path, ",x1,x2", "y1,5,1", "y2,3")).summary
    assert said.endswith("values; the players are y1 and y2; 1 blank cell counts as 0")
