"""gzip, bzip2 and xz are read alike, within the same limits."""

import bz2
import gzip
import lzma

import pytest

import netcenter as nc

pytestmark = pytest.mark.parametrize(
    ("suffix", "pack"), [("gz", gzip.compress), ("bz2", bz2.compress), ("xz", lzma.compress)]
)


def test_the_suffix_before_the_packing_counts(suffix, pack, file):
    path = file(pack(b"c\na 1 2 5\n"), f"arcs.gr.{suffix}")
    assert nc.read(path, directed=True).edges().rows() == [("1", "2", 5)]


def test_damage_is_refused(suffix, pack, file):
    with pytest.raises(nc.InputError, match="damaged or cut short"):
        nc.read(file(pack(b"from,to,length\na,b,1\n")[:-9], f"e.csv.{suffix}"))


def test_a_file_that_swells_is_refused(suffix, pack, file, monkeypatch):
    monkeypatch.setattr("netcenter._read.formats.limits.FREE_BYTES", 10**4)
    with pytest.raises(nc.InputError, match="unpacks to over"):
        nc.read(file(pack(b"a,b,1\n" * 10**5), f"e.csv.{suffix}"))
