"""Text files as people save them: the clean file's result, or a message with the remedy."""

import contextlib
import gzip
import re
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import contents

import netcenter as nc
from netcenter._read.formats import limits

pytestmark = pytest.mark.filterwarnings("ignore::netcenter.NetcenterWarning")

CLEAN = "from,to,length\nÄrö,001,1200.5\n001,1,2\n1,NA,3\nNA,null,0.25\n"
EDGES = {("001", "Ärö"): 1200.5, ("001", "1"): 2, ("1", "NA"): 3, ("NA", "null"): 0.25}
BODY = CLEAN.partition("\n")[2]
SAME = {
    "clean": CLEAN,
    "bom": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-be"),
    "cp1252": CLEAN.encode("cp1252"),
    "accents apart": CLEAN.replace("Ä", "A\u0308"),
    "gzip": gzip.compress(CLEAN.encode(), mtime=0),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "tabs": CLEAN.replace(",", "\t"),
    "pipes": CLEAN.replace(",", "|"),
    "spaces": CLEAN.replace(",", " \t "),
    "padding": CLEAN.replace(",", " , "),
    "decimal comma": CLEAN.replace(",", ";").replace(".", ","),
    "spaces and decimal comma": BODY.replace(",", " ").replace(".", ","),
    "thousands point": CLEAN.replace(",", ";").replace(".", ",").replace("1200", "1.200"),
    "thousands comma": CLEAN.replace("1200.5", '"1,200.5"'),
    "thousands space": CLEAN.replace("1200.5", "1\u202f200.5"),
    "excel's hint": "sep=;\n" + CLEAN.replace(",", ";"),
    "quoted": re.sub(r"[^,\n]+", r'"\g<0>"', CLEAN).replace(",", ", "),
    "header style": " Node A ,NODE_B,Length (ft.)\n" + BODY,
    "title": "Feeder 7, north\n\nSurveyed in May\n" + CLEAN,
    "comments": '# a 6" note, with, commas\n' + CLEAN + "# 1,x,5\n% end\n",
    "header in a comment": "# source target length\n" + BODY.replace(",", " "),
    "blank rows": CLEAN.replace("\n", "\n\n,,\n"),
    "index": "".join(f"{i - 1 if i else ''},{x}\n" for i, x in enumerate(CLEAN.splitlines())),
    "trailing separator": CLEAN.replace("\n", ",\n"),
    "no header": BODY,
    "title and no header": "Feeder\n" + BODY,
    "repeated header": CLEAN.replace("1,NA", "from,to,length\n1,NA"),
    "weight alone": "u,v,weight\n" + BODY,
    "weight beside length": "u,v,length,weight\n" + BODY.replace("\n", ",9\n"),
    "stray quote": "u,v,length,note\n" + BODY.replace("\n", ',6" pipe\n'),
    "lines in a cell": "u,v,length,note\n" + BODY.replace("\n", ',"a\n# b"\n'),
}


@pytest.mark.parametrize("name", SAME)
def test_same_as_the_clean_file(name, file):
    assert contents(nc.read(file(SAME[name])))[0] == EDGES


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "is empty"),
        ("u,v,length\n", "holds no edges"),
        ("u,v,length\na,b,1\n\nb,c,-2\n", r"e\.csv, row 4, column 'length': '-2' is not a finite"),
        ("u,v,length\na,b,nan\n", "row 2, column 'length'"),
        ("u,v,length\na,b,inf\n", "row 2, column 'length'"),
        ("u,v,length\na,b,1\nb,c\n", "row 3, column 'length': the length is missing"),
        ("u,v,length\na,b,3 km\n", "'3 km' is not a number"),
        ("u,v,length\na,,1\n", "row 2, column 'v': the cell is blank"),
        ("u,v,length\na,b,1,5\n", "row 2: there are more cells"),
        ("u,v,length\n" + "a,b,1\n" * 3000 + "a,b,1,,,5\n", "row 3002: there are more cells"),
        ('u,v,length\n"a,b,1\nb,c,2\n', "row 2: a quotation mark"),
        ("u,v,length\na,b,1e308\nb,c,1e308\n", "overflow"),
        ("u;v;length\na;b;1,200\n", "decimal="),
        ("u;v;length\na;b;1.200\n", "decimal="),
        ("u;v;length\na;b;1,5\nb;c;2.5\n", "decimal mark"),
        ("u,v\na,b\n", "unit_lengths="),
        ("u,v,weight,travel_seconds\na,b,0.5,2\n", "'weight', 'travel_seconds' with length="),
        ("u,v,km,miles\na,b,8,5\n", "length="),
        ("u,v,length,length\na,b,8,5\n", "length="),
        ("left,right,length\na,b,1\n", "source= and target="),
        ("a,b,1,2\n", "no header.*source="),
        ("p,q\nr,s\n", "header=False"),
        ("u,v,length\na,b,1\n#b,c,2\n", "row 3: '#b' may be a label"),
        ("u,v,length,unit\na,b,1,m\nb,c,2,rod\n", "row 3, column 'unit': the units are mixed"),
        (b"u,v,length\n\xc3\x84,\xc4,1\n", "row 2.*encoding="),
        (gzip.compress(CLEAN.encode(), mtime=0)[:-9], "gzip"),
        (b"\x89PNG\r\n\0\0\0\x01abcdefghijklmnopqrstuvwxyz", "not text"),
        ("," * 20_000, "over 10,000 columns"),
    ],
    ids=lambda value: ascii(value)[:30],
)
def test_refusals_name_the_place_and_the_remedy(text, message, file):
    with pytest.raises(nc.InputError, match=message):
        nc.read(file(text))


@pytest.mark.parametrize(
    ("text", "options", "edges"),
    [
        ("u;v;length\na;b;1,200\n", {"decimal": ","}, {("a", "b"): 1.2}),
        ("u;v;length\na;b;1,200\n", {"decimal": "."}, {("a", "b"): 1200}),
        ("u;v;length;r\na;b;1,200;0,5\n", {}, {("a", "b"): 1.2}),
        ("p,q\n", {"header": False, "unit_lengths": True}, {("p", "q"): 1}),
        ("a,b,1,2\n", {"source": "1", "target": "2", "length": "4"}, {("a", "b"): 2}),
        ("u,v,length,length\na,b,8,5\n", {"length": "4"}, {("a", "b"): 5}),
        ("u,v,length\na\xa0b,c,4\n", {}, {("a b", "c"): 4}),
        ("u,v,length\n#1,#2,4\n#2,#3,5\n", {}, {("#1", "#2"): 4, ("#2", "#3"): 5}),
        ("u,v,length\na,b,0.1\n", {"exact": True}, {("a", "b"): Fraction(1, 10)}),
        ("u,v,len\nŁódź,b,1\n".encode("cp1250"), {"encoding": "cp1250"}, {("b", "Łódź"): 1}),
        (
            "u,v,len,units\na,b,1,m\nb,c,2,km\nc,d,3,m\n",
            {},
            {("a", "b"): 1, ("b", "c"): 2000, ("c", "d"): 3},
        ),
    ],
)
def test_options_and_evidence_settle_doubts(text, options, edges, file):
    assert contents(nc.read(file(text), **options))[0] == edges


def test_each_merge_gets_one_notice_with_a_count(file):
    edges = file("u,v,length\na,b,3\nb,a,2\na,b,4\nb,b,1\nb,c,1\nc,d,1\n")
    nodes = file("Bus,Load (kW)\na,1\na,2.5\nb,\nghost,0\n", "n.csv")
    with pytest.warns(nc.NetcenterWarning) as caught:
        lengths, demand = contents(nc.read(edges, nodes))
    assert (lengths["a", "b"], demand) == (2, {"a": 3.5, "b": 0, "c": 0, "d": 0})
    counts = ["1 blank", "1 row without", "2 demand rows", "2 vertices not", "1 loop", "2 repeated"]
    assert all(count in str(each.message) for count, each in zip(counts, caught, strict=True))
    assert caught[0].filename == __file__


@pytest.mark.parametrize(
    ("nodes", "options", "message"),
    [
        ("id,demand\nMil,2\n", {}, "row 2, column 'id'.*'Mil' is not a vertex.*mean 'Mill'"),
        ("id,demand\nMill,-1\n", {}, "row 2, column 'demand'"),
        ("id,height\nMill,2\n", {}, "'height' with demand="),
        ("id,load,population\nMill,2,3\n", {}, "demand="),
        ("id,demand\nMill,2\n", {"demand": "kw"}, "no column 'kw'"),
    ],
)
def test_bad_node_tables(nodes, options, message, file):
    with pytest.raises(nc.InputError, match=message):
        nc.read(file("u,v,length\nMill,Ford,1\n"), file(nodes, "n.csv"), **options)


def test_a_file_that_unpacks_too_far_is_refused(file, monkeypatch):
    monkeypatch.setattr(limits, "FREE_BYTES", 1000)
    with pytest.raises(nc.InputError, match="unpacks to over 200 times"):
        nc.read(file(gzip.compress(b"a" * 10**6)))


@settings(max_examples=300)
@given(
    st.sampled_from(list(SAME.values())),
    st.lists(
        st.tuples(
            st.integers(0, 99),
            st.integers(0, 3),
            st.sampled_from([*b'\0\t\n\r "#%,-.09;<[e{|\xe4\xff']),
        )
    ),
)
def test_damaged_files_are_read_or_refused_but_never_crash(tmp_path_factory, text, edits):
    data = bytearray(text.encode() if isinstance(text, str) else text)
    for position, cut, byte in edits:
        data[position : position + cut] = [byte]
    path = tmp_path_factory.getbasetemp() / "fuzz.csv"
    path.write_bytes(data)
    with contextlib.suppress(nc.InputError):
        assert all(length >= 0 for length in contents(nc.read(path))[0].values())


@given(
    st.lists(
        st.text('ab01 ,;|"é#\t', min_size=1).map(str.strip).filter(bool),
        min_size=2,
        max_size=6,
        unique=True,
    ),
    st.sampled_from(",;\t|"),
)
def test_any_quoted_labels_come_back(tmp_path_factory, labels, separator):
    quoted = ['"' + label.replace('"', '""') + '"' for label in labels]
    rows = [("from", "to", "length")] + [(quoted[0], v, "2") for v in quoted[1:]]
    path = tmp_path_factory.getbasetemp() / "labels.csv"
    path.write_text("\n".join(map(separator.join, rows)), encoding="utf-8")
    assert contents(nc.read(path))[0] == {tuple(sorted((labels[0], v))): 2 for v in labels[1:]}
