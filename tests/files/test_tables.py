from math import pi

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from table_records import records

from twin.errors import InputError
from twin.files import tables
from twin.files.table_layout import HEAD_BYTES, sniff_layout
from twin.files.tables import read_table

CLEAN = "time [s],load_torque [Nm],note\n0,12.5,start\n1.5,1200,\n"
RECORDS = [{"time": 0, "load_torque": 12.5, "note": "start"}, {"time": 1.5, "load_torque": 1200}]


@pytest.fixture
def saved(tmp_path):
    def save(text, encoding="utf-8"):
        path = tmp_path / "table.csv"
        path.write_bytes(text.encode(encoding))
        return path

    return save


FORMS = {
    "clean": CLEAN,
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", " | "),
    "semicolons and decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "quoted decimal commas": 'time [s],load_torque [Nm],note\n0,"12,5",start\n"1,5",1200,\n',
    "thousands by point": "time [s];load_torque [Nm];note\n0;12,5;start\n1,5;1.200;\n",
    "thousands by comma": CLEAN.replace("1200", '"1,200"'),
    "thousands by space": CLEAN.replace("1200", "1\u00a0200"),
    "declared delimiter": "sep=:\n" + CLEAN.replace(",", ":"),
    "comments": '# a 5" shaft, "open\n' + CLEAN.replace("start\n", "start\n# 1,2,3\n"),
    "comment saved as a cell": '"# measured, twice",,\n' + CLEAN,
    "titles": "Line 3, north\nExported,2024\n\n" + CLEAN,
    "padded titles": "Line 3,,\n,,\n" + CLEAN + ",,\n",
    "title as wide as the table": "Plant,Line,North\n" + CLEAN,
    "title with an expected name": "Time,12:00\n" + CLEAN,
    "trailing delimiters": CLEAN.replace("\n", ",\n"),
    "leading empty column": "," + CLEAN.replace("\n", "\n,"),
    "short row": CLEAN.replace("1200,", "1200"),
    "blank rows": CLEAN.replace("\n", "\n\n"),
    "headings": " Time (s) ,Load Torque [NM],NOTE\n0,12.5,start\n1.5,1200,\n",
    "units row": "time,load torque,note\nms,daNm,-\n0,1.25,start\n1500,120,\n",
    "units row in brackets": "time,load torque,note\n[s],[Nm],\n0,12.5,start\n1.5,1200,\n",
    "a cell's own unit": CLEAN.replace("1200", "1.2 kNm"),
    "remark in a heading": CLEAN.replace("note", "note (optional)"),
}


@pytest.mark.parametrize("expected", [(), ("time", "speed")])
@pytest.mark.parametrize("form", FORMS)
def test_reads_as_the_clean_table(saved, form, expected):
    assert records(read_table(saved(FORMS[form]), expected)) == RECORDS


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_columns_units_and_lines(saved, encoding):
    text = 'Title\r\nOil [°F];Speed (1/min);Note\r\n\r\n212;60;"two\r\nlines"\r\n;-30;ü\r\n'
    table = read_table(saved(text, encoding))
    assert table.columns == ["oil", "speed", "note"]
    assert table.units == {"oil": "°F", "speed": "1/min", "note": None}
    assert table.lines == [4, 6]
    assert table.texts("note") == ["two\nlines", "ü"]
    assert table.numbers("oil", "degC") == [pytest.approx(100), None]
    assert table.numbers("Speed", "rpm") == pytest.approx([2 * pi, -pi])


def test_records_keep_text_and_numbers_check_the_kind_of_unit(saved):
    table = read_table(saved("size,ratio,share,oil [degF]\n042,7.5,95 %,80.33\n"))
    assert records(table, ["size"]) == [
        {"size": "042", "ratio": 7.5, "share": pytest.approx(0.95), "oil": pytest.approx(26.85)}
    ]
    assert read_table(saved("oil [K]\n300\n")).numbers("oil", "degC") == [pytest.approx(26.85)]
    with pytest.raises(InputError, match="not a torque"):
        table.numbers("oil", "Nm")


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("a\n1,5\n2\n", [1.5, 2]),
        ("a\n1.500\n", [1.5]),
        ("a,b\n1.500,x\n", [1.5]),
        ("a;b\n1.500;0.25\n", [1.5]),
        ("a;b\n1,500;0,25\n", [1.5]),
        ("a\tb\n1.500\t0,25\n", [1500]),
        ("a;b\n1.500;0,25\n0.5;1\n", [1.5, 0.5]),
        ("#,a\n1,7\n", [7]),
        (",a\n0,7\n", [7]),
    ],
)
def test_the_decimal_mark_follows_the_column_and_then_the_table(saved, text, values):
    assert read_table(saved(text)).numbers("a", "") == values


@pytest.mark.parametrize(
    ("text", "columns", "count"),
    [
        ("name,reason\nPG 100,misprint (kW)\nPG 160,m\n", ["name", "reason"], 2),
        ("size,10,20\nA,1,2\nB,-,-\n", ["size", "10", "20"], 2),
        ("size,torque\n", ["size", "torque"], 0),
    ],
)
def test_no_data_row_is_taken_for_a_header(saved, text, columns, count):
    table = read_table(saved(text))
    assert (table.columns, len(table.lines)) == (columns, count)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "empty"),
        ("1,2\n3,4\n", "line 1: numbers where a header"),
        ("time [s],Time [h]\n1,2\n", "line 1: 2 columns are named 'time'"),
        ("time [s],b\n1,2\n1,5,2\n", "line 3: more cells"),
        ('time [s],b\n1,"x\n2,y\n', "line 2: a quotation mark"),
        ('time [s],b\n1,"x\n2,"y"\n3,z\n', "line 2: a quotation mark"),
        ("time [s],b\nh,\n1,2\n", "line 2: column 'time' has two units"),
        ("tme [s]\n1\n", "no column 'time'; did you mean 'tme'"),
        ("time\n1\n", r"needs a unit in its heading, as in 'time \[s\]'"),
        ("time [Nm]\n1\n", "line 1, column 'time': 'Nm' is a torque"),
        ("time [s];b\n1.500;2\n", "line 2, column 'time': '1.500' is ambiguous"),
        ("time [s];b\n1.500 s;2\n", "'1.500' is ambiguous"),
        ('time [s],b\n"1,500",2\n', "'1,500' is ambiguous"),
        ("time [s];b\n1,5;2\n2.5;2\n1.500;2\n", "line 4.*ambiguous"),
        ("time [s],b\n1,2\n#N/A,2\n", "line 3, column 'time': '#N/A' is not a number"),
        ("time [s]\nnan\n1\n1-\n", "line 2.*not a number\n.*line 4"),
        ("time [s]\n1e999\n", "too large"),
    ],
)
def test_refuses_with_file_place_and_cause(saved, text, cause):
    with pytest.raises(InputError, match=f"table.csv: .*{cause}"):
        read_table(saved(text), ["time"]).numbers("time", "s")


def test_size_limits(saved, monkeypatch):
    with pytest.raises(InputError, match="limit of 2000 columns"):
        read_table(saved(",".join(f"c{index}" for index in range(2001))))
    with pytest.raises(InputError, match="limit of 2200000 lines"):
        read_table(saved("\n" * 2_200_001))
    monkeypatch.setattr(tables, "MAX_ROWS", 2)
    assert len(read_table(saved(CLEAN)).lines) == 2
    with pytest.raises(InputError, match="limit of 2 rows"):
        read_table(saved(CLEAN + "2,3,\n"))


def test_the_layout_comes_from_the_head_alone(saved):
    rows = "0,5;20;Kühler\n" * (HEAD_BYTES // 10)
    layout = sniff_layout(saved(f"Log\ntime;oil;note\ns;°C;\n{rows}\0", "cp1252"))
    assert (layout.encoding, layout.delimiter, layout.decimal) == ("cp1252", ";", ",")
    assert (layout.header.line, layout.header.last_line) == (2, 3)
    assert layout.header.units == ("s", "°C", None)


@settings(
    derandomize=True,
    max_examples=150,
    deadline=None,
    database=None,
    suppress_health_check=[HealthCheck.function_scoped_fixture],
)
@given(st.lists(st.sampled_from([*',;\t\n\n"#-. 1a%', "[s]", "1,500", "sep=", "\ufeff"])))
def test_any_text_gives_a_table_or_an_input_error(saved, pieces):
    try:
        table = read_table(saved("".join(pieces)))
        assert len(records(table)) == len(table.lines)
    except InputError as error:
        assert "table.csv" in str(error)
