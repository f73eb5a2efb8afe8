"""Small valid models, made at random from what each format's manual allows."""

_PATTERNS = [".*", "^X", "^[A-Z]+$", "[0-4]$", r"^\D+$"]


def _cased(rng, word):
    return rng.choice([word, word.upper(), word.lower()])


def _pairs(rng, names):
    """Those of a tree, and a few more."""
    pairs = [(rng.choice(names[:i]), names[i]) for i in range(1, len(names))]
    return pairs + [tuple(rng.sample(names, 2)) for _ in range(rng.randint(0, 2))]


def _inp(rng, sections, remarks=("",)):
    parts = []
    for heading, rows in sections:
        gap = rng.choice([" ", "\t", "   "])
        body = [gap.join(map(str, row)) + rng.choice(remarks) for row in rows]
        parts += [f"[{_cased(rng, heading)}]", ";ID  Value", *body, ""]
    return rng.choice(["\n", "\r\n"]).join(parts)


def epanet(rng):
    junctions = rng.sample(["J1", "j1", "2", "02", "a-b", "x.1", "NA"], rng.randint(2, 6))
    patterns = rng.sample(["1", "day", "Day", "7"], rng.randint(0, 3))

    def demand():
        base = rng.choice([0, 1, 2.5, "1e1", 40, -3, ".5"])
        return [base, *rng.sample(patterns, min(rng.randint(0, 1), len(patterns)))]

    links = {"PIPES": [], "PUMPS": [], "VALVES": []}
    for i, ends in enumerate(_pairs(rng, ["R", *junctions, "T"])):
        kind = rng.choice(["PIPES"] * 4 + ["PUMPS", "VALVES"])
        more = rng.choice([[], [0], [0, "Open"], [0, "CLOSED"], [0, "CV"], ["Closed"]])
        rest = {"PIPES": [rng.randint(1, 999), 100, 100, *more], "PUMPS": ["POWER", 5]}
        links[kind].append([f"L{i}", *ends, *rest.get(kind, [100, "TCV", 1])])
    options = [
        [
            rng.choice(["Units", "UNIT"]),
            _cased(rng, rng.choice(["LPS", "GPM", "CMH", "AFD", "SI"])),
        ],
        [rng.choice(["Pattern", "PATT"]), rng.choice([*patterns, "1"])],
        [_cased(rng, "Demand"), rng.choice(["Multiplier", "MULT"]), rng.choice([1, 0.5, 3])],
        ["Demand", "Model", "DDA"],
    ]
    demands = [[rng.choice([*junctions, "T"]), *demand()] for _ in range(rng.randint(0, 5))]
    factors = [
        [name, *(rng.choice([0, 0.5, 1, 1.25, 30]) for _ in range(rng.randint(1, 4)))]
        for name in patterns
        for _ in range(rng.randint(1, 2))
    ]
    later = [
        *links.items(),
        ("DEMANDS", demands),
        ("PATTERNS", factors),
        ("OPTIONS", rng.sample(options, rng.randint(0, 4))),
    ]
    rng.shuffle(later)
    nodes = [
        ("TITLE", [["A", "model"]]),
        ("JUNCTIONS", [[x, 10, *rng.choice([[], demand(), demand()])] for x in junctions]),
        ("RESERVOIRS", [["R", 50]]),
        ("TANKS", [["T", 40, 3, 1, 5, 10, 0]]),
    ]
    return _inp(rng, nodes + later, ["", " ;a 1 remark", ";"]) + rng.choice(
        ["", "\n[END]\n[JUNCTIONS]\nlate 1 1"]
    )


def swmm(rng):
    rests = {
        "JUNCTIONS": [10, 2, 0, 0, 0],
        "OUTFALLS": [0, "FREE", "NO"],
        "STORAGE": [8, 3, 0, "FUNCTIONAL", 0, 0, 100],
        "DIVIDERS": [5, "L0", "OVERFLOW", 2],
    }
    others = {
        "PUMPS": ["*", "ON", 0, 0],
        "WEIRS": ["TRANSVERSE", 2, 3.3],
        "ORIFICES": ["SIDE", 0, 0.6],
        "OUTLETS": [0, "FUNCTIONAL/DEPTH", 1, 0.5],
    }
    names = rng.sample(["M1", "2", "02", "a-b", "x.1", "Sea"], rng.randint(2, 6))
    rows = {heading: [] for heading in [*rests, *others, "CONDUITS", "SUBCATCHMENTS", "DWF"]}
    for name in names:
        kind = rng.choice(list(rests))
        rows[kind].append([name, *rests[kind]])
    for i, ends in enumerate(_pairs(rng, names)):
        kind = rng.choice(["CONDUITS"] * 5 + list(others)) if i else "CONDUITS"
        rows[kind].append(
            [f"L{i}", *ends, *others.get(kind, [rng.randint(1, 999) / 4, 0.013, 0, 0])]
        )
    for i in range(rng.randint(0, 4)):
        outlet = rng.choice(names + [f"S{k}" for k in range(i + 1)])
        rows["SUBCATCHMENTS"].append([f"S{i}", "G", outlet, rng.randint(1, 50) / 10, 30, 50, 1, 0])
    for _ in range(rng.randint(0, 5)):
        flow = [rng.choice(names), rng.choice(["FLOW", "FLOW", "TSS"]), rng.randint(1, 9)]
        rows["DWF"].append(flow + rng.choice([[], ['""', '"day"']]))
    rows["OPTIONS"] = [["FLOW_UNITS", rng.choice(["CFS", "GPM", "MGD", "CMS", "LPS", "MLD"])]]
    return _inp(rng, rng.sample([x for x in rows.items() if x[1]], sum(map(bool, rows.values()))))


def opendss(rng):
    buses = list("abcdefg")[: rng.randint(3, 7)]
    script = [
        "New Circuit.c bus1=a basekv=11",
        "var @far=7 @bus=b",
        "New Linecode.one nphases=1 r1=.1 x1=.1 units=km",
        "New Linecode.three nphases=3 r1=.1 x1=.1 units=km",
        "New XfmrCode.split phases=1 windings=3",
    ]
    made = {"Line": [], "Transformer": [], "Reactor": [], "Capacitor": [], "Load": []}

    def bus(name):
        written = "@bus" if name == "b" and rng.random() < 0.3 else _cased(rng, name)
        return written + rng.choice(["", ".1", ".1.2.3"])

    def properties(kind):
        choices = {
            "Line": [
                "length=2",
                "len=(3 2 *)",
                "l=one",
                "Length=@far",
                "linecode=three",
                "switch=y",
                "switch=no",
                "units=km",
            ],
            "Load": [
                "kw=12",
                "kW=-4",
                "kva=50",
                "pf=0.8",
                "pf=-.9",
                "kvar=3",
                "xfkva=100",
                "alloc=0.3",
                "kwh=7200",
                "kwhdays=10",
                "cfactor=2",
                "phases=1",
                "kv=11 33",
            ],
            "Transformer": ["phases=1", "xhl=2", "kvs=[11 11]", "sub=y"],
        }.get(kind, ["phases=1", "kvar=100"])
        return rng.sample([*choices, "enabled=no", "en=true"], rng.randint(0, 3))

    def define(kind, *terminals):
        name = rng.choice(
            [f"{kind[0]}{len(script)}", "xyz"[: len(made[kind]) + 1] + "w" * len(made[kind])]
        )
        like = [f"like={rng.choice(made[kind])}"] if made[kind] and rng.random() < 0.2 else []
        words = [*like, *terminals, *properties(kind)]
        cut = rng.randint(len(like) + len(terminals), len(words))
        script.append(f"{rng.choice(['New ', 'new object='])}{kind}.{name} {' '.join(words[:cut])}")
        if words[cut:]:
            script.append(f"{rng.choice(['~ ', 'more ', 'M '])}{', '.join(words[cut:])} ! x=1")
        made[kind].append(name)

    for u, v in _pairs(rng, buses):
        kind = rng.choice(["Line"] * 5 + ["Transformer"] * 2 + ["Reactor", "Capacitor"])
        w = rng.choice(buses)
        if kind == "Transformer":
            define(
                kind,
                rng.choice(
                    [
                        f"buses=[{u} {v}]",
                        f"windings=3 buses=({u}, {v}, {w})",
                        f"xfmrcode=split buses=[{u}.1 {v}.1.0 {w}.0.2]",
                        f"wdg=1 bus={bus(u)} wdg=2 bus={bus(v)}",
                    ]
                ),
            )
        else:
            define(
                kind,
                rng.choice(
                    [
                        f"bus1={bus(u)} bus2={bus(v)}",
                        f"bus1={bus(u)} {bus(v)}",
                        f"bus2={bus(v)}, bus1 = {bus(u)}",
                    ]
                ),
            )
    for _ in range(rng.randint(1, 4)):
        define("Load", f"bus1={bus(rng.choice(buses))}")
    for _ in range(rng.randint(0, 4)):
        kind = rng.choice([kind for kind in made if made[kind]])
        target, edits = f"{kind}.{rng.choice(made[kind])}", " ".join(properties(kind))
        script.append(
            rng.choice(
                [
                    f"Edit {target} {edits}",
                    f"{target}.enabled=yes {edits}",
                    f"Select {target}\n~ {edits}",
                    f"BatchEdit {kind}.{rng.choice(_PATTERNS)} {edits}",
                    f"{rng.choice(['Enable', 'Disable'])} "
                    f"{rng.choice([target, target, kind + '.*'])}",
                    f"Set {rng.choice(['AllocationFactors=0.9', 'CFactors=3'])}",
                    f"/* Disable {target}\n*/",
                ]
            )
        )
    for _ in range(rng.randint(0, 3)):
        kind = rng.choice([kind for kind in made if made[kind]])
        terminal = 1 if kind == "Load" else rng.randint(1, 2)
        how = rng.choice(
            [f"{terminal}", f"term={terminal}", f"{terminal} 1", f"term={terminal} cond=0"]
        )
        script.append(
            f"{rng.choice(['Open', 'open', 'Close'])} {kind}.{rng.choice(made[kind])} {how}"
        )
    return "\n".join(script) + "\n"


def pandapower(rng):
    import pandapower as pp

    net, ids = pp.create_empty_network(), rng.sample(range(30), rng.randint(3, 7))

    def is_on():
        return rng.random() < 0.85

    pp.create_buses(
        net, len(ids), 20, index=ids, in_service=[True, True] + [is_on() for _ in ids[2:]]
    )
    cable = "NA2XS2Y 1x185 RM/25 12/20 kV"
    pp.create_line(net, ids[0], ids[1], 9, cable)
    for i, (u, v) in enumerate(_pairs(rng, ids), rng.randint(1, 5)):
        kind, keywords = (
            rng.choice(["l", "l", "t", "t3", "b", "z", "dc"]),
            {"index": i, "in_service": is_on()},
        )
        if kind == "l":
            pp.create_line(net, u, v, rng.randint(1, 99) / 8, cable, parallel=2, **keywords)
        elif kind == "t":
            pp.create_transformer(net, u, v, "25 MVA 110/20 kV", **keywords)
        elif kind == "t3":
            w = rng.choice([x for x in ids if x not in (u, v)])
            pp.create_transformer3w(net, u, v, w, "63/25/38 MVA 110/20/10 kV", **keywords)
        elif kind == "z":
            pp.create_impedance(net, u, v, 0.1, 0.1, 1, **keywords)
        elif kind == "dc":
            pp.create_dcline(net, u, v, 1, 0, 0, 1, 1, **keywords)
        if kind in ("l", "t", "t3", "b"):
            element = v if kind == "b" else i
            pp.create_switch(
                net, u if kind == "b" else rng.choice([u, v]), element, kind, closed=is_on()
            )
    pp.create_load(net, ids[0], 9)
    for _ in range(rng.randint(0, 4)):
        size = rng.choice([0.5, 2, -1])
        pp.create_load(net, rng.choice(ids), size, scaling=rng.choice([1, 0.5]), in_service=is_on())
    return net
