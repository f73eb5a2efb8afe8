"""Small models of our own, in the formats of planners' tools."""

EPANET = """[TITLE]
A village; with a remark
[junctions]
;ID Elev Demand
 J1  10  2.5
 J2  10  99   ; overridden below
 J3  10  -4
 j1  10
[RESERVOIRS]
 R  50
[TANKS]
 T  40 3 1 5 10 0
[PIPES]
 P1  J1 J2 400 100 100 0 Open
 P2  J2 J3 250 100 100 0 CV
 P3  j1 T  120 100 100
 P4  T  J1 900 100 100 0 Closed
[PUMPS]
 U1  R  J1 POWER 5
[VALVES]
 V1  J3 j1 100 TCV 1
[DEMANDS]
 J2  3
 J2  1.5
[OPTIONS]
 Units LPS
[COORDINATES]
 J1 1000 1000
 J2 1200 1200
[VERTICES]
 P1 1200 1000
[END]
"""

SWMM = """[OPTIONS]
FLOW_UNITS CMS
[RAINGAGES]
G INTENSITY 0:05 1 TIMESERIES rain
[SUBCATCHMENTS]
roof  G yard 0.5 100 10 1 0
yard  G M1   2   30  50 1 0
field G M2   4   5   90 1 0
[JUNCTIONS]
M1 10 2 0 0 0
M2 9  2 0 0 0
[STORAGE]
Pond 8 3 0 FUNCTIONAL 0 0 100
[OUTFALLS]
Sea 0 FREE NO
Brook 0 FREE NO
[CONDUITS]
C1 M1 M2   80 0.013 0 0
C2 M2 Pond 45 0.013 0 0
[WEIRS]
W Pond Brook TRANSVERSE 2 3.3
[ORIFICES]
O Pond Sea SIDE 0 0.6
[DWF]
M2 FLOW 0.01
[COORDINATES]
M1 500 0
"""

OPENDSS = {
    "Master.dss": """clear
New object=Circuit.village bus1=Source basekv=11
redirect parts/codes.dss
/* a block
New Line.never bus1=x bus2=y
*/
var @long=300
new transformer.sub windings=2  ! a remark with bus=nowhere
~ wdg=1 bus=SOURCE.1.2.3
more wdg=2 bus=A
New Line.ab A.1.2.3 B.1.2.3 cable 0.25  // by position, in the code's km
New Line.bc Bus1=b.1, Bus2 = c.1 phases=1 len=(100 50 +) units=m
New Line.cd like=bc bus1=c.1 bus2=d.1
New "Line.be" bus1=b bus2=e length=@long units=m
Line.be.length=320
New Line.sw bus1=e bus2=f switch=yes
New Line.tie bus1=f bus2=a length=9 units=m enabled=false
New Line.opened bus1=d bus2=a length=9 units=m
New Line.gone bus1=d bus2=e length=9 units=m
New Reactor.series bus1=f bus2=g r=1 x=1
New Capacitor.shunt bus1=g bus2=g.4.4.4
New Transformer.split phases=1 windings=3 buses=[g.1 h.1.0 h.0.2]
Open Line.opened 1
Disable Line.gone
New Load.one bus1=c.1 phases=1 kW=10
New Load.two bus1=C.1 phases=1 kva=50 pf=0.8
New Load.three bus1=h.1.2 phases=1 xfkva=100 allocationfactor=0.25
New Load.spare bus1=d.1 phases=1 kw=999
Edit Load.one kw=12
BatchEdit Load.^spa enabled=no
Solve
Buscoords places.csv
""",
    "parts/codes.dss": "New Linecode.cable nphases=3 units=km r1=0.1 x1=0.1\n",
    "places.csv": "a, 1000, 2000\nB 1250 2000\n",
}

OSM_NODES = {
    1: (0, 0),
    2: (1, 0),
    3: (2, 0),
    4: (3, 0),
    5: (2, 1),
    6: (2, 2),
    7: (0, 1),
    -8: (4, 0),
    9: (2, 0),
}
OSM_WAYS = [
    ([1, 2, 3, 4], {"highway": "residential", "name": "High St, oneway=yes"}),
    ([5, 3], {"highway": "primary", "oneway": "-1"}),
    ([5, 6, 100, 7], {"highway": "service"}),  # Node 100 is off the extract.
    ([1, 7], {"highway": "footway"}),
    ([4, -8], {"highway": "motorway"}),
    ([9, 6], {"highway": "residential", "access": "private"}),
    ([1, 5], {"waterway": "stream"}),
]


def osm_xml():
    """Ways first, as some servers send them. A unit is a thousandth of a degree."""
    ways = [
        f'<way id="{i}">'
        + "".join(f'<nd ref="{node}"/>' for node in nodes)
        + "".join(f'<tag k="{key}" v="{value}"/>' for key, value in tags.items())
        + "</way>"
        for i, (nodes, tags) in enumerate(OSM_WAYS, 1)
    ]
    nodes = [
        f'<node id="{i}" lon="{x / 1000}" lat="{y / 1000}"/>' for i, (x, y) in OSM_NODES.items()
    ]
    return "\n".join(['<?xml version="1.0"?>', '<osm version="0.6">', *ways, *nodes, "</osm>"])


DIMACS = "c a road\np sp 3 3\na 1 2 7\na 2 1 9\na 2 3 4\n"
TNTP = (
    "<NUMBER OF ZONES> 1\n<FIRST THRU NODE> 2\n<END OF METADATA>\n~ a b c d e ;\n1 2 900 7 1 "
    ";\n2 3 900 4 1;\n"
)
ORLIB = " 3 3 1 \n 1 2 2 \n 2 3 4 \n 2 1 7 \n"
