# SPDX-License-Identifier: GPL-3.0-or-later
"""One horizon, as each program writes it: 5 degrees in the north, then 10, 40 and 20."""

import json

import numpy as np
import pytest
from gnuradio.satpoint import InputError, Station
from gnuradio.satpoint.orbits.horizon import parse_horizon
from pytest import approx

from tests.support.processes import satpoint

PLAIN = "0 5\n90 10\n180 40\n270 20\n"
SOLAR = ((-180, 5), (-90, 10), (0, 40), (90, 20), (180, 5))
FROM_SOUTH = "".join(f"{az},{el}\n" for az, el in SOLAR)
PVGIS_ROWS = "".join(f"{az}.0\t\t{el}.0\t\t-9.0\t\t1.0\t\t-8.0\t\t2.0\n" for az, el in SOLAR)
PVGIS = (
    "Latitude (deg.): 45.000\nLongitude (deg.): 8.000\n\n"
    "A\t\tH_hor\t\tA_sun(w)\t\tH_sun(w)\t\tA_sun(s)\t\tH_sun(s)\n"
    f"{PVGIS_ROWS}\nA: Azimuth (0 = S, 90 = W, -90 = E) (degree)\nH_hor: Horizon height (degree)\n"
    "H_sun(w): Sun height in the winter solstice (Dec 21) (degree)\n\nPVGIS (c) 2001-2026\n"
)
PVGIS_JSON = {"outputs": {"horizon_profile": [{"A": az, "H_hor": el} for az, el in SOLAR]}}
STK = "stk.v.11.0\nBEGIN AzElMask\n NumberOfPoints 4\n BEGIN AzElMaskData\n{}END AzElMask\n"


def around(horizon):
    return list(horizon.elevation_at(np.array([0, 90, 180, 270])))


@pytest.mark.parametrize(
    ("name", "text", "told"),
    [
        ("prose", f"# Begin at the north horizon (azimuth 0)\n{PLAIN}", ""),
        ("prose", f"# Azimuth(integer) Altitude\n#\n# trees from south to west\n{PLAIN}", ""),
        ("prose", f"My horizon\n{PLAIN}", ""),
        ("prose", f"# The elevation that the hills reach at each azimuth here\n{PLAIN}", ""),
        ("prose", "# Horizon, azimuth from north\n" + PLAIN.replace(" ", ","), ""),
        ("prose", f"# azimuths measured from the south window\n{PLAIN}", "but is read from north"),
        ("prose", f"# azimuth counter-clockwise\n{PLAIN}", "but is read from north"),
        ("prose", f"# the sun culminates at 0, in the south\n{PLAIN}", "but is read from north"),
        ("prose", f"Horizon elevation by azimuth\n{PLAIN}", ""),
        ("prose", f"# Altitude and azimuth of my horizon\n{PLAIN}", ""),
        ("prose", f"# alt/az horizon\n{PLAIN}", ""),
        ("prose", f"# Elevation mask (azimuth, elevation)\n{PLAIN}", ""),
        ("title", f"Backyard observatory\n{PLAIN}", ""),
        ("title", "Munich, Germany\n" + PLAIN.replace(" ", ","), ""),
        ("words", "Azimuth Angle,Elevation Angle\n" + PLAIN.replace(" ", ","), ""),
        ("words", f"Azimut Élévation\n{PLAIN}", ""),
        ("words", f"Azimut Höhe\n{PLAIN}", ""),
        ("words", f"az el_min\n{PLAIN}", ""),
        ("words", f"azimuth horizon_angle\n{PLAIN}", ""),
        ("overlap", f"-10 5\n{PLAIN}350 5\n", ""),
        ("labels", "0 5 road\n90 10\n180 40 old barn\n270 20\n", ""),
        ("user", "Horizon\n5\n10\n40\n20\n", "4 evenly spaced"),
        ("units", "az el\n[gon] [deg]\n0 5\n100 10\n200 40\n300 20\n", ""),
        ("remarks", "0 5 # road\n; the wood\n90 10\n180 40 // barn\n#270 1\n270 20#pole\n", ""),
        ("nina.hrz", "# Az Alt\n0 5\n90\t10\n180,40\n270; 20\n360 5\n", ""),
        ("nina.hrz", "#,Az,Alt\n0,5\n90\t10\n180,40\n270,20\n", ""),
        ("nina.hrz", "#\t\tAz\t\tAlt\n0\t\t5\n90\t\t\t10\n180\t,\t40  \n270\t\t; 20\n", ""),
        ("padded", "az;;el\n0;;5\n90;;10,0\n180;;40\n270;;20\n", ""),
        ("numbered", "#,Az,Alt\n1,0,5\n2,90,10\n3,180,40\n4,270,20\n", ""),
        ("swapped", "# columns: elevation, azimuth\n5,0\n10,90\n40,180\n20,270\n", ""),
        ("nina.hpts", "[[5, 0], [10, 90], [40, 180], [20, 270]]", ""),
        ("stk.aem", STK.format(PLAIN + " END AzElMaskData\n"), ""),
        ("stk.aem", STK.format(PLAIN), ""),
        ("stk.aem", STK.format(PLAIN.replace(" ", "\t\t", 1)).replace("END", "\nEnd"), ""),
        ("units", "az,el\ngon,arcmin\n0,300\n100,600\n200,2400\n300,1200\n", ""),
        ("pvgis.txt", PVGIS, "not used: A_sun(w)"),
        ("pvgis.csv", PVGIS.replace("\t\t", ","), "from south through west"),
        ("pvgis.json", json.dumps(PVGIS_JSON), "from south through west"),
        ("user", "# Garden\n5\n10\n40\n20\n", "4 evenly spaced"),
        ("user", "5,7,10,25,40,30,20,12\n", "8 evenly spaced"),
        ("basic", PVGIS_ROWS, "PVGIS's output"),
        ("user", "5\n10\n40\n20\n", "4 evenly spaced"),
        ("sol.hor", FROM_SOUTH.replace(",", " "), "from south through west"),
        ("said", f"# azimuth from south, west positive\n{FROM_SOUTH}", "from south through west"),
        ("said", f"Azimuth (0=S; 90=W),Height (°)\n{FROM_SOUTH}", "from south through west"),
        ("said", f"# azimuth origin: south\n{FROM_SOUTH}", "from south through west"),
        ("said", f"# South is 0\n{FROM_SOUTH}", "from south through west"),
        ("said", f"# azimuth from the south point\n{FROM_SOUTH}", "from south through west"),
        ("said", f"# azimuth from magnetic north\n{PLAIN}", "taken as true"),
        ("said", "# S=0, E=90\n0 40\n90 10\n180 5\n270 20\n", "from south through east"),
    ],
)
def test_each_form_gives_the_same_horizon(tmp_path, caplog, name, text, told):
    (tmp_path / name).write_text(text)
    assert around(parse_horizon(str(tmp_path / name))) == approx([5, 10, 40, 20])
    assert told in caplog.text and bool(told) == bool(caplog.text)


@pytest.mark.parametrize(
    "comment",
    [
        "azimuth from south to west",
        "Azimuth from south increases westwards",
        "Azimuth: 0 - South, 90 - West",
        "azimuth: 0 (S), 90 (W)",
        "azimuth: south (0), west (90)",
        "azimuth: 0 -> south, 90 -> west",
        "0 for south, 90 for west",
        "azimuth starts at south and goes clockwise",
        "Azimuth with respect to south",
        "azimuth 0 is facing south",
        "azimuth 0° corresponds to south",
        "South azimuth = 0",
        "Note that this is not a compass bearing: 0 = south",
        "Azimut: Süd = 0, West = 90",
        "azimut 0 = Sud, 90 = Ouest",
        "measured from south",
        "Horizon measured from the north-east corner\n# azimuth from south",
    ],
)
def test_ways_to_say_from_south(tmp_path, comment):
    (tmp_path / "mask").write_text(f"# {comment}\n0 40\n90 20\n180 5\n270 10\n")
    assert around(parse_horizon(str(tmp_path / "mask"))) == [5, 10, 40, 20]


@pytest.mark.parametrize(
    "comment",
    [
        "from south-east to south-west: the house",
        "Horizon, measured from the south-west corner of the roof",
        "measured from the south-facing balcony",
        "From the south, trees rise to 40 degrees",
        "Measured with a clinometer, wind from south",
        "azimuth 180 (south): the barn",
    ],
)
def test_a_remark_that_names_south_turns_nothing(tmp_path, caplog, comment):
    (tmp_path / "mask").write_text(f"0 5\n90 10\n# {comment}\n180 40\n270 20\n")
    assert around(parse_horizon(str(tmp_path / "mask"))) == [5, 10, 40, 20]
    assert "from south through" not in caplog.text


@pytest.mark.parametrize("given", ["landscape.ini", "line.txt"])
def test_stellariums_units_and_rotation(tmp_path, given):
    (tmp_path / "line.txt").write_text(
        "# hills\n0 1.39626\n1.5708 0.87266\n3.14159 1.22173\n4.71239 1.48353"
    )
    (tmp_path / "landscape.ini").write_text(
        "[landscape]\ntype = polygonal\npolygonal_horizon_list = line.txt\n"
        "polygonal_horizon_list_mode = azRad_zdRad\npolygonal_angle_rotatez = 90 ; grid\n"
    )
    assert around(parse_horizon(str(tmp_path / given))) == approx([5, 10, 40, 20], abs=0.01)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("az,el\n0,5\n#REF!,40\n", "line 3"),
        ("0 5\n#N/A 40\n", "line 2"),
        ("0;5\n#BEZUG!;40\n", "line 2"),
        ("0 5\n90 #DIV/0!\n", "line 2: mask elevation '#DIV/0!'"),
        ("az\n0\n90\n", "the columns az and el"),
        ("azimuth,zenith\n0,85\n", "not known: zenith"),
        (f"# azimuth zenith_angle\n{PLAIN}", "not known: zenith_angle"),
        (f"x y\n{PLAIN}", "not known: x, y"),
        ("# x,y\n0,5\n", "not known: x, y"),
        ("az (magnetic),el\n0,5\n", "none of these units"),
        ("azimuth,elevation (%)\n0,5\n", "none of these units"),
        ("az,el\ndeg,%\n0,5\n", "neither a value nor a unit"),
        ("az,height (m)\n0,5\n", "none of these units"),
        ("[landscape]\ntype = spherical\n[location]\nplanet = Earth\n", "pictures only"),
        ("[[5, 0], [10, 90]]", "hpts"),
    ],
)
def test_a_horizon_that_cannot_be_believed(tmp_path, text, cause):
    (tmp_path / "mask").write_text(text)
    with pytest.raises(InputError, match=cause):
        parse_horizon(str(tmp_path / "mask"))


def test_the_user_says_where_a_silent_file_counts_from(tmp_path):
    (tmp_path / "mask").write_text(FROM_SOUTH)
    look = ("look", "--station", "JN58", "--direction", "180,20", "--mask", tmp_path / "mask")
    assumed, told = (
        satpoint(*look, "--json"),
        satpoint(*look, "--json", "--mask-azimuth-from", "south"),
    )
    assert assumed.rows[0]["visible"] and "taken from north" in assumed.err
    assert not told.rows[0]["visible"] and not told.err


def test_the_origin_belongs_to_its_mask(tmp_path):
    (tmp_path / "mask").write_text(FROM_SOUTH)
    (file := tmp_path / "station.toml").write_text(
        'version = 1\n[tracking]\nmask = "mask"\nmask_azimuth_from = "south"\n'
    )
    assert around(Station(file).settings.sky.horizon) == [5, 10, 40, 20]
    assert around(Station(file, mask="0:5 180:40").settings.sky.horizon)[::2] == [5, 40]


@pytest.mark.parametrize("order", [1, -1])
def test_walls_may_be_listed_either_way_round(order):
    walls = [(10, 5), (100, 5), (100, 40), (200, 40), (200, 5), (350, 5)]
    assert around(parse_horizon(walls[::order])) == [5, 5, 40, 5]
    assert around(parse_horizon("300:5 300:40 60:40 60:5")) == [40, 5, 5, 5]


def test_a_wall_keeps_its_sides_when_azimuth_is_turned():
    horizon = parse_horizon("0:5 90:5 90:30 200:30 360:30", "south-east")
    assert list(horizon.elevation_at(np.array([89, 91, 179, 181]))) == approx([30, 5, 5, 30])
