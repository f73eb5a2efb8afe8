"""The unit that a column's name gives: "Length (ft)", "LoadKW", "speed_km_h" or "Total_Miles"."""

import re

from netcenter._base.units import Unit, unit_called
from netcenter._read.tables import names

_QUANTITY = "length|len|distance|dist|time|duration|speed|spd|load|demand"

_ALSO_WORDS = "in", "min", "ft", "sec", "kn"
"""Anywhere but at the end of a name, these are likelier to be words than units."""


def unit_in_header(header: str) -> Unit | None:
    """Parse the whole name, so that the end of a ratio is never taken for a unit of its own."""
    for text in re.findall(r"[(\[](?:in )?([^()\[\]]*)[)\]]", header):
        if unit := unit_called(text) or unit_called(text.replace(".", "")):
            return unit
        if "/" in text or "per" in names.words(text):
            return None
    words = names.words(re.sub(r"\([^()]*\)|\[[^\[\]]*\]", "", header))
    if words[-1:] == ["ft"] and re.search("time|speed|spd|minutes|seconds", "".join(words)):
        words.pop()  # Here FT is the direction from-to.
    if "per" in words or "/" in words:
        return _ratio(words)
    if not words:
        return None
    return _ratio_without_a_sign(words) or _at_the_end(words[-1]) or _elsewhere(words[:-1])


def _ratio(words: list[str]) -> Unit | None:
    """Return the unit of a header that has "per" or "/" among its words.

    A cost per km is no distance. But "length / km" usually says that it is in km.
    """
    sign = max(i for i, word in enumerate(words) if word in ("per", "/"))
    top = "".join(words[sign - 1 : sign])
    bottom = "".join(words[sign + 1 : sign + 2])
    if words[sign] == "/" and re.fullmatch(_QUANTITY, top):
        return unit_called(bottom)
    return unit_called(f"{re.sub(f'^({_QUANTITY})', '', top)}/{bottom}")


def _ratio_without_a_sign(words: list[str]) -> Unit | None:
    """Read km_h and m_s as ratios. FT_MINUTES is a time, unless the name speaks of speed."""
    is_speed = any(re.search("speed|spd|velocity", word) for word in words)
    if is_speed and words[-1] == "ms":
        return unit_called("m/s")
    if len(words) > 1 and (is_speed or (words[-1] in ("h", "hr", "s") and words[-2] != "ft")):
        return unit_called("/".join(words[-2:]))
    return None


def _at_the_end(word: str) -> Unit | None:
    """Return the unit that a header's last word is, or ends in as lengthkm does.

    A plural is not in seconds.
    """
    ending = re.sub(f"^.*?({_QUANTITY})(limit)?", "", word)
    return None if ending == "in" or (ending == "s" != word) else unit_called(ending)


def _elsewhere(words: list[str]) -> Unit | None:
    """Return the unit that some earlier word of a header names, if there is just one."""
    units = {unit_called(word) for word in words if len(word) > 1 and word not in _ALSO_WORDS}
    found = [unit for unit in units if unit and not unit.is_count]
    return found[0] if len(found) == 1 else None
