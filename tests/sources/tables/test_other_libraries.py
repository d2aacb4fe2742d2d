"""Other libraries' tables are read rightly, or a warning says what may be wrong."""

import io

import pytest

from renderer.base.items import Item
from renderer.base.problems import Problem, ShelfprintError
from renderer.site import Site
from renderer.sources.readers import entries_of
from renderer.sources.source import ReadChoices, Source
from tests.sources.workbooks import xlsx

ONE, TWO = "37770000000019", "37770000000027"


def read(text, site=None, **choices):
    data = text.encode() if isinstance(text, str) else text
    entries = list(
        entries_of(Source("in", io.BytesIO(data), site or Site(), ReadChoices(**choices)))
    )
    return [e for e in entries if isinstance(e, Item)], [e for e in entries if type(e) is Problem]


def values(items, names):
    return [tuple(getattr(item, name) for name in names.split()) for item in items]


EXPORTS = {
    "SLiMS": (
        '"item_code","coll_type_name","location_name","item_status_name",\n'
        '"P0071","Thesis","Annex","Missing"',
        {"barcode": "P0071", "collection": "Thesis", "library": "Annex", "status": "Missing"},
    ),
    "WorldShare": (
        "Item_Holding_Location|Item_Permanent_Shelving_Location|Item_Type|Material_Format|"
        "Item_Enumeration_and_Chronology|Item_Status_Current_Status|Author_Name|Title\n"
        "RIVA|Folios|VOLUME|Map|(year) 1998|MISSING|Reed, Ann,|Tides /",
        {"library": "RIVA", "collection": "Folios", "material": "Map", "description": "1998"}
        | {"status": "MISSING", "author": "Reed, Ann", "title": "Tides"},
    ),
    "WorldShare's older inventory": (
        "Inst_Symbol|Holding Location|Title or Description|Textual Holdings|Current Status\n"
        "RIV|RIVA|Tides|v.2|MISSING",
        {"library": "RIVA", "title": "Tides", "description": "v.2", "status": "MISSING"},
    ),
    "Korean parts": (
        "별치기호,분류기호,도서기호,권책기호,배가상태\nR,454.5,박64ㅂ,v.2,분실",
        {"prefix": "R", "call_number": "454.5 박64ㅂ", "description": "v.2", "status": "분실"},
    ),
    "Korean parts beside the whole": (
        "별치기호,청구기호,권책기호\n아동,아 454.5-박64ㅂ-2,2",
        {"prefix": "", "description": ""},
    ),
    "Chinese, by property number": (
        "财产号,索取号,书刊状态\nC004120,P73/4,借出",
        {"barcode": "C004120", "call_number": "P73/4", "status": "借出"},
    ),
    "Sierra": (
        '"CALL #(BIBLIO)","CALL #(ITEM)","RECORD #(BIBLIO)","STATUS"\n"GC1","GC301 .R4","b17","m"',
        {"call_number": "GC301 .R4", "record_id": "b17", "status": "missing"},
    ),
    "Symphony": (
        f"Item ID,Home Location,Current Location\n{ONE},STACKS,CHECKEDOUT",
        {"barcode": ONE, "collection": "STACKS", "status": "on loan"},
    ),
    "Polaris": (
        "ItemBarcode,ClassificationNumber,CutterNumber,BrowseTitle,AssignedBranch,CircStatus\n"
        f"{ONE},551.46,REE,Tides,East,Lost",
        {"call_number": "551.46 REE", "title": "Tides", "library": "East", "status": "Lost"},
    ),
    "Destiny": (
        "Copy Barcode,Title/Subtitle,Sublocation,Copy Status\nT 4071,Tides,Science,Lost",
        {"barcode": "T 4071", "title": "Tides", "collection": "Science", "status": "Lost"},
    ),
    "LibraryThing": (
        "Book Id\tPrimary Author\tDate\tLC Classification\tOther Call Number\n"
        "204000111\tReed, Ann\t1998\tGC301 .R4\tSEA REE",
        {"call_number": "SEA REE", "author": "Reed, Ann", "year": "1998", "barcode": ""},
    ),
    "Korean": (
        "등록번호,서명,분류기호,도서기호\nJU0000412,바다,454.5,박64ㅂ",
        {"barcode": "JU0000412", "title": "바다", "call_number": "454.5 박64ㅂ"},
    ),
    "an accession number beside barcodes": (
        "등록번호,바코드,서명\nJU0000412,,바다",
        {"barcode": "", "inventory_number": "JU0000412"},
    ),
    "Chinese": (
        "条码号,题名,分类号,种次号\nC004120,潮汐,P731.23,4",
        {"barcode": "C004120", "title": "潮汐", "call_number": "P731.23/4"},
    ),
    "Japanese": (
        "資料番号,書名,請求記号\n0041207,潮,452/リ",
        {"barcode": "0041207", "title": "潮"},
    ),
    "German": (
        "Mediennummer;Standort\n00412;Lesesaal",
        {"barcode": "00412", "collection": "Lesesaal"},
    ),
    "French": (
        "Code à barres;Localisation\n00412;Salle",
        {"barcode": "00412", "collection": "Salle"},
    ),
    "Spanish": (
        "Signatura topográfica;Título\n551 REE;Mar",
        {"call_number": "551 REE", "title": "Mar"},
    ),
    "class and mark": ("Class mark,Author mark\nJ FIC,REE", {"call_number": "J FIC REE"}),
    "a mark that is there": ("Class mark,Cutter\n551.46 REE,Ree", {"call_number": "551.46 REE"}),
    "a whole call number": ("Call number,Cutter\nFIC REED,R44", {"call_number": "FIC REED"}),
    "tilde": ("CALL NUMBER~BARCODE\nGC301 .R4~B7", {"call_number": "GC301 .R4", "barcode": "B7"}),
    "caret": ("title^barcode\nTides^B7", {"title": "Tides", "barcode": "B7"}),
    "stray quote": (
        '"title","barcode",\n"On "tides", a note","B7"',
        {"title": 'On "tides", a note'},
    ),
    "stray quotes at a comma": ('title,barcode\n"On "tides", again",B7', {"barcode": "B7"}),
    "nulls": (
        "barcode,copy,volume,title\n\\N,NaN,NULL,NULL",
        {"barcode": "", "copy": "", "title": "NULL"},
    ),
    "inches": ('"barcode","title"\n"B7","Globe, 12""', {"title": 'Globe, 12"'}),
    "one barcode twice": ('barcode,title\n"0412077, 412077",Tides', {"barcode": "0412077"}),
    "points": ("barcode;title\n37.770.000.000.019;Tides", {"barcode": ONE}),
    "one point": ("barcode;title\n41.207;Tides", {"barcode": "41207"}),
    "apostrophes": ("barcode;title\n37'770'000'000'019;Tides", {"barcode": ONE}),
    "a list with points": ("37.770.000.000.019", {"barcode": ONE}),
    "a barcode with points": ("barcode,title\n004.120.7,Tides", {"barcode": "004.120.7"}),
    "direction marks": ("call_number\n\u202bGC3\u202e01 .R4\u202c", {"call_number": "GC301 .R4"}),
    "full width": (
        "call_number,record_id,volume\n４５２．３ リ,７１,v.２",
        {"call_number": "452.3 リ", "record_id": "71", "description": "v.2"},
    ),
    "an abbreviation ends the title": ("barcode,title\nB7,Tides Inc.", {"title": "Tides Inc."}),
    "merely extra": (
        "Call number,ISBN,OCLC,Price,Pages,Added,Ref\n"
        "GC301 .R4,9780000000002,41207788,12.50,320,2020-01-31,0306406152",
        {"barcode": ""},
    ),
    "extras beside barcodes": (
        "barcode,Cost,Size,Room\nB7,112.50,320 pages,B12",
        {"call_number": ""},
    ),
}


@pytest.mark.parametrize(("text", "expected"), EXPORTS.values(), ids=EXPORTS)
def test_an_export_is_read_without_a_warning(text, expected):
    (item,), problems = read(text + "\n")
    assert ({name: getattr(item, name) for name in expected}, problems) == (expected, [])


@pytest.mark.parametrize(
    ("text", "needs", "name", "field"),
    [
        (f"Tarra,Call number\n{ONE},GC1\n{TWO},GC2", (), "Tarra", "barcode"),
        ("Tarra,Call number\nL00000412K,GC1\nL00000413P,GC2", (), "Tarra", "barcode"),
        (f"Item ID,Call number\n{ONE},GC1\n{TWO},GC2", (), "Item ID", "barcode"),
        ("barcode,Hylla\nB1,551.46 REE\nB2,FIC OKA", (), "Hylla", "call_number"),
        ("barcode,Tila\n" + "B1,\n" * 300 + "B2,Missing", ("status",), "Tila", "status"),
        ("barcode,Saapui\nB1,2024-03-25", ("arrival_date",), "Saapui", "arrival_date"),
    ],
    ids=lambda value: str(value)[:12],
)
def test_an_unused_column_that_looks_like_a_key_is_named_once(text, needs, name, field):
    (warning,) = read(text, needs=needs)[1]
    assert (warning.code, warning.field, warning.params["name"]) == (
        "unused-key-field",
        field,
        name,
    )
    assert f"--column '{name}={field}'" in warning.advice
    assert read(text, needs=needs, columns={name: "extra"})[1] == []
    assert not needs or read(text)[1] == []


@pytest.mark.parametrize("word", ["(year)", "pending", "batch2020"])
def test_words_are_not_barcodes(word):
    items, (warning,) = read(f"barcode,title\n{word},Tides\n{word},Reefs\n")
    assert values(items, "barcode") == [("",), ("",)]
    assert warning.params["sample"] == word


def test_a_choice_between_classifications_is_told():
    (item,), (warning,) = read("Title,Dewey Decimal,LC Classification\nTides,551.46,GC301 .R4\n")
    assert (item.call_number, warning.params["other"]) == ("GC301 .R4", "Dewey Decimal")


def test_a_row_of_sums_is_no_item():
    items, (warning,) = read(f"title,copy,barcode,author\nTides,1,{ONE},\nTotal,1,{TWO},\n")
    assert (values(items, "barcode"), warning.row) == ([(ONE,)], 3)


def test_further_barcodes_in_a_cell_are_reported():
    (item,), (warning,) = read(f'"barcode","title"\n"{ONE}";"{TWO}","Tides"\n')
    assert (item.barcode, warning.params["others"]) == (ONE, TWO)


BARE = [["Main", "GC301 .R4", "Tides", ONE], ["Main", "GC302 .O5", "Coral reefs", TWO]]
EXPECTED = [(row[3], row[1], row[2]) for row in BARE]


@pytest.mark.parametrize("separator", [",", "\t", "~", None])
def test_a_table_with_no_header_is_read_by_its_content(separator):
    data = "\n".join(map(separator.join, BARE)) if separator else xlsx(BARE)
    items, (warning,) = read(data)
    assert values(items, "barcode call_number title") == EXPECTED
    assert warning.params["columns"] == "2=call_number, 3=title, 4=barcode"


@pytest.mark.parametrize("header", ["", "Sijainti,Hylly,Nimeke,Tarra\n"])
def test_columns_are_named_by_number_or_letter(header):
    columns = {"4": "barcode", "B": "call_number", "c": "title"}
    items, problems = read(header + "\n".join(map(",".join, BARE)), columns=columns)
    assert (values(items, "barcode call_number title"), problems) == (EXPECTED, [])


@pytest.mark.parametrize(
    ("text", "columns", "expected"),
    [
        ("x1,MS 1\nx2,MS 2", {"1": "barcode", "2": "call_number"}, ("x1", "MS 1")),
        ("B001,GC301 .R4\nB002,GC302 .O5", {}, ("B001", "GC301 .R4")),
        ("551.462\tREE\t41207\n551.46\tOKA\t41208", {}, ("41207", "551.462 REE")),
        (
            f"991004101219700011,{ONE},GC1 .R4\n991004101219700012,{TWO},GC2 .R4",
            {},
            (ONE, "GC1 .R4"),
        ),
    ],
)
def test_the_first_row_of_a_bare_table_is_an_item(text, columns, expected):
    first, __ = read(text, columns=columns)[0]
    assert (first.barcode, first.call_number) == expected


def test_unknown_headers_are_refused_with_the_likely_columns():
    with pytest.raises(ShelfprintError, match="'Tarra=barcode' --column 'Hylly=call_number'"):
        read("Sijainti,Hylly,Nimeke,Tarra\n" + "\n".join(map(",".join, BARE)))


@pytest.mark.parametrize("text", ["GC301 .R4, v.1\nGC301 .R4, v.2", "Y 4.A:12\nY 4.B:13"])
def test_call_numbers_with_separators_in_them_stay_a_list(text):
    items, problems = read(text)
    assert ([item.call_number for item in items], problems) == (text.splitlines(), [])


@pytest.mark.parametrize("comment", ["// items\n", "/* the\nitems */ ", "# items\n"])
def test_json_after_a_comment_is_told_so(comment):
    with pytest.raises(ShelfprintError, match="starts with a comment"):
        read(comment + '[{"barcode": "B7"}]')


def test_a_word_in_brackets_among_barcodes_is_none():
    items, [problem] = read(f"barcode,title\n(year),Tides\n{ONE},Reefs")
    assert (values(items, "barcode"), problem.row) == ([("",), (ONE,)], 2)


@pytest.mark.parametrize(("value", "copy"), [("39001000000012", ""), ("00002", "2")])
def test_a_copy_id_that_holds_barcodes_is_named_and_is_no_copy_number(value, copy):
    table = io.BytesIO(f"Copy ID,Call number\n{value},QA76 .P9".encode())
    entries = list(entries_of(Source("a.csv", table, Site())))
    assert [each.copy.lstrip("0") for each in entries if isinstance(each, Item)] == [copy]
    named = ["'Copy ID'" in each.cause for each in entries if isinstance(each, Problem)]
    assert named == ([] if copy else [True])


def test_a_small_catalogues_copy_ids_are_no_copy_numbers():
    items, __ = read(f"barcode,Copy ID\n{ONE},1024")
    assert values(items, "copy") == [("",)]
