# SPDX-License-Identifier: GPL-3.0-or-later
"""A header and its units are believed, or the table is refused."""

import numpy as np
import pytest
from gnuradio.satpoint import InputError
from gnuradio.satpoint.devices.platform.logs import read_log
from gnuradio.satpoint.devices.platform.sensor import SensorSettings
from gnuradio.satpoint.doppler.files import read_measurements
from gnuradio.satpoint.mount.calibration_log import read_observations
from gnuradio.satpoint.orbits.ground_track import read_ground_track
from gnuradio.satpoint.orbits.horizon import parse_horizon
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from tests.support.processes import satpoint

NOW = 1777314600  # 2026-04-27T18:30Z
ISO, LATER = "2026-04-27T18:30:00Z", "2026-04-27T18:31:00Z"


@pytest.fixture
def saved(tmp_path):
    def save(text):
        (tmp_path / "table").write_text(text)
        return str(tmp_path / "table")

    return save


def track(header, first):
    return f"{header}\n{first}\n{first.replace(':30:', ':31:').replace('4600', '4660')}\n"


@pytest.mark.parametrize(
    "text",
    [
        track("time,lon,lat,elevation_km", f"{ISO},10,45,30.48"),
        track("# time lon lat alt_m", f"{ISO} 10 45 30480"),
        track("Time (UTC+2);Lat [°];Lon [°];Altitude (ft MSL)", "27.4.2026 20:30:00;45;10;100000"),
        track("date,time,lat,lon,height\n,,rad,arcmin,m", "2026-04-27,18:30:00,0.785398,600,30480"),
        track("timeMs latDeg lonDeg altM", f"{NOW}000 45 10 30480"),
        track("time  lat (deg)  lon (deg)  alt (km)", "27 Apr 2026 18:30:00.000  45  10  30.48"),
        track("# heights are in metres", "2026-04-27 6:30:00 PM 45 10 30480 # burst"),
        track("time;lat;lon;km_flown;height_km", f"{ISO};45,0;10;7;30,480"),
        track("time,lat,lon,height", f"{ISO},45N,10E,30480 m"),
        track("# heights in metres, 2 rows", f"{ISO},45,10,30480"),
        track("# altitude (m)", f"{ISO},45,10,30480"),
        track("# site altitude (ft): 1700\n# height: m\ntime,lat,lon,alt", f"{ISO},45,10,30480"),
        track("# times are UTC+2\ntime,lat,lon,alt_m", "2026-04-27 20:30:00,45,10,30480"),
        track("# local time is UTC+2\nutc,lat,lon,alt_m", "2026-04-27 18:30:00,45,10,30480"),
        track("#hh:mm:ss, degrees, degrees, ft msl\ntime,lat,lon,alt", f"{ISO},45,10,100000"),
        track(
            "Time (UTCG)  Lat (deg)  Lon (deg)  Alt (km)  Lat Rate (deg/sec)  Lon Rate (deg/sec)  "
            "Alt Rate (km/sec)",
            "27 Apr 2026 18:30:00.000  45  10  30.48  0.01  0.09  0.005",
        ),
        track(
            "# Column 1: time\n# Column 2: longitude\n# 3 = lat\n# 4. height (m)",
            f"{ISO} 10 45 30480",
        ),
        track("# 1: time\n# 3: lat\n# 2: lon\n# 4: height (m)", f"{ISO} 10 45 30480"),
        track("# timezone: +02:00\ntime,lat,lon,alt_m", "2026-04-27 20:30:00,45,10,30480"),
        track("# UTC offset: -5\ntime,lat,lon,alt_m", "2026-04-27 13:30:00,45,10,30480"),
        track("date,time,AM/PM,lat,lon,alt_m", "2026-04-27,6:30:00,PM,45,10,30480"),
        track("time,lat ('),lon,alt (')", f"{ISO},2700,10,100000"),
        "date,time,lat,lon,alt_m\n2026-04-27,183000,45,10,30480\n2026-04-27,183100,45,10,30480",
        f"time,lat,lon,alt_m,tz\n{NOW},45,10,30480,-300\n{NOW + 60},45,10,30480,-300",
        track("time,londeg,latdeg,altm", f"{ISO},10,45,30480"),
        track("time,sat_lon,sat_lat,Altitude (km above ellipsoid)", f"{ISO},10,45,30.48"),
        "time,lat,lon,alt_m\n61157.7708333333,45,10,30480\n61157.78,45,10,30480",
    ],
)
def test_one_ground_track_in_many_units(saved, text):
    lat, lon, radius_km = read_ground_track(saved(text)).subpoint(np.array([float(NOW)]))
    assert (lat[0], lon[0], radius_km[0]) == approx((45, 10, 6378 + 30.48), abs=1e-3)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (track("time,lon,lat,range_km", f"{ISO},10,45,420"), "not known: range_km"),
        (track("time,lat (°S),lon,alt_m", f"{ISO},45,10,420"), "is in none of these units"),
        (track("# time,lon,lat,range", f"{ISO},10,45,420"), "not known: range"),
        (track("# time lon lat range", f"{ISO} 10 45 420"), "not known: range"),
        (track("# time, longitude, latitude and height", f"{ISO} 10 45 420"), "line 1: its header"),
        (track("Zeit Laenge Breite Hoehe", f"{ISO} 10 45 420"), "line 1: its header needs"),
        (
            track("# 1: time\n# 2: lon\n# 3: lat\n# 4: range", f"{ISO} 10 45 420"),
            "not known: range",
        ),
        (track("time,lat,lon,alt (%)", f"{ISO},10,45,42"), "is in none of these"),
        (track("# 1: time\n# 2: lat\n# 2: lon\n# 5: alt", f"{ISO} 10 45 42"), "numbers skip"),
        (
            f"time,lat,ns,lon,alt\n{ISO},9,N,1,420\n{LATER},9,30,1,420\n{LATER},9,N,1,420",
            "line 3: .*'30'",
        ),
        (track("time,lat,N/S,lon,alt", f"{ISO},-10,N,45,420"), "both a minus sign and a letter"),
        ('<gpx>\n<trkpt lat="48" lon="11"><time>0</time></trkpt>\n</gpx>', "KML or GPX"),
        (track("time,lat,lon,elevation", f"{ISO},10,45,42"), "'elevation' is in none of these"),
        (track("time,lat,lon,alt (100 ft)", f"{ISO},10,45,420"), "none of these units"),
        (track("time,lat,lon (deg W),alt", f"{ISO},10,45,420"), "none of these units"),
        (track("time,lat,lon,alt\nUTC,deg,deg,yd", f"{ISO},10,45,420"), "line 2: 'yd' is neither"),
        (track("time,lat,lon,alt_m\n,,,km", f"{ISO},10,45,420"), "header has it in m"),
        (track("date,time (CEST),lat,lon,alt", "2026-04-27,18:30:00,1,4,420"), "CEST.* not under"),
        (track("time,lat,lon,alt", f'{ISO},0,10,"35,786"'), "ambiguous because of its comma"),
        (track("time;lat;lon;alt", f"{ISO};0,5;10;35.786"), "ambiguous because of its point"),
        (track("time,lat,lon,alt", f"{ISO},0,10,420") + "#N/A,0,10,420", "line 4: time '#N/A'"),
        (track("#REF!,0,10,420", f"{ISO},0,10,420"), "line 1: '#REF!"),
        (track("time,lat,lon,alt", f"{ISO},0,10,420") + "####,0,10,420", "line 4"),
    ],
)
def test_a_ground_track_that_cannot_be_believed(saved, text, cause):
    with pytest.raises(InputError, match=cause):
        read_ground_track(saved(text))


def test_what_is_unused_or_assumed_is_told_once(saved, caplog):
    path = saved(track("time,lat,lon,alt,Speed (m/s)", f"{ISO},45,10,30480,3"))
    read_ground_track(path), read_ground_track(path)
    assert caplog.text.count("columns not used: Speed (m/s)") == 1
    assert "'alt' has no unit, and is taken as km" in caplog.text


@pytest.mark.parametrize(
    "title", ["# longitude and latitude of the ISS", "Evening pass above town"]
)
def test_a_title_that_might_be_a_header_is_named(saved, caplog, title):
    lat, lon, _ = read_ground_track(saved(track(title, f"{ISO} 45 10 420"))).subpoint(
        np.array([float(NOW)])
    )
    assert (lat[0], lon[0]) == approx((45, 10))
    assert "taken as a title, and the columns as time, lat, lon, height" in caplog.text


@pytest.mark.parametrize(
    ("title", "told"),
    [
        ("Times in CEST", "taken as UTC, not CEST"),
        ("Time zone: Europe/Berlin", "taken as UTC, not Europe/Berlin"),
        ("utc_offset = 120", "taken as UTC, not 120"),
        ("timezone: UTC", ""),
        ("longitude is positive west", "taken as east"),
        ("Times are UTC; local time was 20:30", ""),
    ],
)
def test_a_title_that_is_not_followed_is_named(saved, caplog, title, told):
    read_ground_track(saved(track(f"# {title}", "2026-04-27 18:30:00,45,10,420 km")))
    assert told in caplog.text and bool(told) == bool(caplog.text)


@pytest.mark.parametrize(
    ("header", "east_deg", "height", "told"),
    [("", 0.01, 30000, True), ("time,lat,lon,alt\n", 0.01, 520, True), ("", 4, 520, False)],
)
def test_heights_that_could_be_metres_are_warned_of(saved, caplog, header, east_deg, height, told):
    read_ground_track(saved(f"{header}{ISO},49,0,{height}\n{LATER},49,{east_deg},{height}"))
    assert ("is taken as km" in caplog.text) == told


@pytest.mark.parametrize(
    ("comment", "told"),
    [
        ("t x y z", True),
        ("Zeit Laenge Breite Hoehe", True),
        ("time lat lon range", True),
        ("a pass over Munich", False),
        ("Balloon flight last week", False),
    ],
)
def test_a_comment_with_a_word_for_each_column_casts_doubt(saved, caplog, comment, told):
    read_ground_track(saved(track(f"# {comment}", f"{ISO} 45 10 420")))
    assert ("the columns as time, lat, lon, height" in caplog.text) == told


def test_a_typed_ground_track_may_have_slashes_in_its_dates():
    typed = read_ground_track("2026/04/27 18:30,45,10,420/4/27/2026 18:31,46,12,420")
    assert typed.subpoint(np.array([NOW + 60.0]))[0] == approx([46])


def platform(path, columns=""):
    warnings = []
    return read_log(path, SensorSettings(columns=columns), warnings.append), " ".join(warnings)


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        ("time,heading (rad),alt_ft\n{s},1.5708,1000", ""),
        ("time,heading,alt\ns,rad,km\n{s},1.5708,0.3048", ""),
        ("time,heading,alt\n# [us],[cdeg],[mm]\n{s}000000,9000,304800", ""),
        ("TimeUS,Yaw_rad,Alt\n{s}000000,-1.5708,304.8", "heading=-yaw"),
        ("stamp,yaw_rad,z\n{s}000,1.5708,1000", "time=stamp,heading=yaw_rad,alt_m=z (ft)"),
        ("time,seconds_elapsed,yaw,altitude\n{s}000000000,0,1.5708,304.8", "heading=yaw"),
    ],
)
def test_one_platform_in_many_units(saved, text, columns):
    log, warnings = platform(saved(text.format(s=NOW)), columns)
    assert log.updates == [approx({"time": NOW, "heading": 90, "alt_m": 304.8}, rel=0, abs=1e-3)]
    assert not warnings


@pytest.mark.parametrize(
    ("times", "step_s", "warning"),
    [
        (("112574307", "112594307"), 0.02, "taken as us"),
        (("5000", "5100"), 0.1, "taken as ms"),
        (("0", "0.5"), 0.5, ""),
        (("0", "60"), 60, "taken as s"),
        (("1500000000", "1500020000"), 20000, "20000 s apart"),
        (("1.77731E+12", "1.77731E+12"), 0, "all have one time: a spreadsheet"),
        (("20260427183059", "20260427183100"), 1, ""),
        (("5/4/2026 11:59 PM", "5/13/2026 11:59 PM"), 9 * 86400, ""),
    ],
)
def test_a_platforms_times_are_judged_as_a_column(saved, times, step_s, warning):
    log, warnings = platform(saved("\n".join(["time,heading", *(f"{t},90" for t in times)])))
    assert log.updates[1]["time"] - log.updates[0]["time"] == approx(step_s)
    assert warning in warnings and bool(warning) == bool(warnings)


@pytest.mark.parametrize(
    ("header", "row", "time"),
    [
        ("time_s,time", f"5,{ISO}", NOW),
        ("time_s,utc", f"5,{ISO}", NOW),
        ("epoch,t", "7,5", 5),
        ("date,time", "2026-04-27,5", 5),
        ("date,time", "2026-04-27,18.30", NOW),
    ],
)
def test_which_column_times_a_platform(saved, header, row, time):
    assert platform(saved(f"{header},heading\n{row},90"))[0].updates[0]["time"] == time


def test_a_platforms_doubtful_columns_are_named(saved, caplog):
    log, warnings = platform(saved(f"time,heading (mag),roll\n{NOW},90,1"))
    assert log.updates == [{"time": NOW, "roll": 1}]
    assert "not used: heading (mag)" in caplog.text
    log, warnings = platform(saved(f"time,heading,roll\n{NOW},1.571,0.1"))
    assert "--columns 'heading=heading(rad),roll=roll(rad)'" in warnings
    with pytest.raises(InputError, match="minutes and seconds"):
        platform(saved("date,time,heading\n2026-04-27,15:00.5,90"))
    with pytest.raises(InputError, match="in deg, not in rad"):
        platform(saved(f"time,yaw_deg\n{NOW},90"), "heading=yaw(rad)")


@pytest.mark.parametrize("rate", ["roll (deg/s)", "Roll [rad/s]", "roll_deg_per_s", "roll (°/s)"])
def test_a_rate_is_not_an_angle(saved, caplog, rate):
    log, _ = platform(saved(f"time,{rate},heading,roll\n{NOW},0.3,90,5"))
    assert log.updates == [{"time": NOW, "heading": 90, "roll": 5}]
    assert f"not used: {rate}" in caplog.text
    with pytest.raises(InputError, match="'deg/s' is neither a value nor a unit"):
        platform(saved(f"time,heading,roll\ns,deg,deg/s\n{NOW},90,0.3"))


def test_an_uncertainty_is_not_the_value(saved):
    log, _ = platform(saved(f"time,alt (±m),alt,heading +/-,heading\n{NOW},3,500,2,90"))
    assert log.updates == [{"time": NOW, "alt_m": 500, "heading": 90}]
    assert read_observations(saved("az (±180),el,mount_az,mount_el\n10,20,11,21"))[0].az == 10


@pytest.mark.parametrize("heading", ["-pitch", "pitch (-deg)", "pitch (‰)", "alt [Mm]"])
def test_a_mark_or_a_capital_that_changes_a_heading_is_not_passed_over(saved, caplog, heading):
    log, _ = platform(saved(f"time,heading,{heading}\n{NOW},90,3"))
    assert log.updates == [{"time": NOW, "heading": 90}]
    assert f"not used: {heading}" in caplog.text


def test_an_azimuths_rate_is_not_its_angle(saved):
    text = "az (deg/s),az,el,mount_az,mount_el\n0.5,10,20,11,21"
    assert read_observations(saved(text))[0].az == 10


def test_a_bad_first_row_is_not_a_row_of_units(saved):
    for junk in ("waiting for a fix", "nan,nan"):
        log = platform(saved(f"time,heading\n{junk}\n{NOW},90"))[0]
        assert (log.updates, log.counts["bad"]) == ([{"time": NOW, "heading": 90}], 1)


def test_rows_above_the_header_are_not_lost_in_silence(saved, caplog):
    assert len(read_observations(saved("1,2,3,4\ntime,az,el,mount_az,mount_el\n,5,6,7,8"))) == 1
    assert "line 1: rows above the header are not used" in caplog.text


def test_a_balloons_track(saved, caplog):
    read_ground_track(saved(f"time,lat,lon,alt\n{ISO},45,10,434\n{LATER},45,10,2434"))
    assert "'alt' has no unit" in caplog.text
    rows = f"{NOW},45,10,-3\n{NOW + 30},0,0,0\n{NOW + 60},45,10,297"
    balloon = read_ground_track(saved(f"time,lat,lon,alt_m\n{rows}"))
    assert np.ravel(balloon.subpoint(np.array([NOW + 30.0]))) == approx(
        (45, 10, 6378.147), abs=1e-3
    )
    assert "0,0,0 have no fix" in caplog.text


def test_what_loggers_write_for_no_value_is_left_out(saved, caplog):
    log, _ = platform(saved("time,lat,lon,heading\n1,49,-122,511\n2,0,0,90\n"))
    assert log.updates == [{"time": 1, "lat": 49, "lon": -122}, {"time": 2, "heading": 90}]
    assert "no fix" in caplog.text and "511" in caplog.text
    log, _ = platform(saved("time,yaw\n1,511\n2,90\n"), "heading=-yaw")
    assert [each["time"] for each in log.updates] == [2]
    log, _ = platform(saved("time,lat,lon\n1,0,0.001\n2,0,0\n"))
    assert [each["lon"] for each in log.updates] == [0.001, 0]


def test_a_zda_with_a_short_year(saved):
    log, _ = platform(saved("$GPZDA,183000,27,04,26,00,00\n$HEHDT,90.0,T\n"))
    assert (log.updates[0]["time"], log.counts["bad"]) == (NOW, 0)


def test_joined_files_keep_their_own_headers(saved):
    text = f"time,heading,roll\n{NOW},90,1\nroll;time;heading\nrad;ms;rad\n0.1;{NOW}500;1\n"
    second = platform(saved(text))[0].updates[1]
    assert second == approx({"time": NOW + 0.5, "heading": 57.296, "roll": 5.73}, rel=0, abs=1e-3)


@pytest.mark.parametrize("step_s", [0.02, 1, 60, 3600])
def test_a_platforms_count_of_days_is_not_taken_for_seconds(saved, caplog, step_s):
    def log(first, step, heading="time"):
        return saved(
            f"{heading},heading\n" + "".join(f"{first + n * step:.8f},9\n" for n in range(4))
        )

    def times(path):
        return [each["time"] for each in platform(path)[0].updates]

    with pytest.raises(InputError, match="spreadsheet's count of days"):
        times(log(46139.75, step_s / 86400))
    assert times(log(61157.75, step_s / 86400))[1] == approx(NOW - 1800 + step_s, abs=0.01)
    assert "taken as MJD" in caplog.text
    assert times(log(46139.75, 0.02))[1] == 46139.77  # seconds of the day
    assert times(log(46139.75, 1 / 64, "time_s"))[1] == 46139.765625


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("LATITUDE,N/S,LONGITUDE,E/W", "33.9,S,70.6,W"),
        ("lat,lon,lat_dir,lon_dir", "33.9,70.6,south,west"),
        ("lat,ns,lon,ew", "-33.9,S,289.4,E"),
    ],
)
def test_hemispheres_in_columns_of_their_own(saved, header, row):
    path = saved(track(f"time,{header},alt_m", f"{ISO},{row},520"))
    (update, _), lat_lon = platform(path)[0].updates, approx((-33.9, -70.6))
    assert (update["lat"], update["lon"]) == lat_lon
    assert np.ravel(read_ground_track(path).subpoint(np.array([float(NOW)]))[:2]) == lat_lon


@pytest.mark.parametrize(
    ("logged", "read"), [((90, -1, 90), [90, 90]), ((-2, -1, 0), [358, 359, 0])]
)
def test_a_phones_heading_of_minus_1_means_none(saved, logged, read):
    rows = "".join(f"{NOW + n},{heading}\n" for n, heading in enumerate(logged))
    assert [each["heading"] for each in platform(saved(f"time,heading\n{rows}"))[0].updates] == read


@pytest.mark.parametrize(
    ("times", "seconds"),
    [
        ((180058, 180059, 180100, 180101), [64858, 64859, 64860, 64861]),
        ((180058, 180059, 180060, 180061), [180058, 180059, 180060, 180061]),
        ((36010, 36011, 36012, 36055), [36010, 36011, 36012, 36055]),
    ],
)
def test_times_as_hhmmss_show_by_the_end_of_a_minute(saved, times, seconds):
    log, _ = platform(saved("time,heading\n" + "".join(f"{each},9\n" for each in times)))
    assert [each["time"] for each in log.updates] == seconds


@pytest.mark.parametrize("first", [46139.75, 61157.75])
def test_a_long_log_that_could_be_in_days_is_warned_of(saved, first):
    rows = "".join(f"{first + hour / 24:.6f},9\n" for hour in range(300))
    assert "count of days" in platform(saved(f"time,heading\n{rows}"))[1]
    assert not platform(saved(f"time_s,heading\n{rows}"))[1]


@pytest.mark.parametrize(
    ("header", "row", "columns"),
    [
        ("time,utc_offset", "2026-04-27 20:30,+02:00", ""),
        ("time,Time Zone", "2026-04-27 13:30,-5", ""),
        ("time,tz", "2026-04-28 04:30,+1000", ""),
        ("time,tz", "2026-04-28 00:00,5.5", ""),
        ("time,timezone", "2026-04-27 15:00,UTC-3:30", ""),
        ("time,timezone", "2026-04-27T18:30Z,Europe/Berlin", ""),
        ("time (UTC),tz", "2026-04-27 18:30,+2", ""),
        ("utc_time (UTC+1),tz", "2026-04-27 19:30,+2", "time=utc_time"),
        ("time,tz", f"{NOW},+2", ""),
        ("Lcl Date,Lcl Time,UTCOfst", "2026-04-27,11:30:00,-07:00", "time=Lcl Time,date=Lcl Date"),
    ],
)
def test_an_offset_in_a_column_of_its_own(saved, header, row, columns):
    log, _ = platform(saved(f"{header},heading\n{row},90\n"), columns)
    assert log.updates[0]["time"] == NOW


@pytest.mark.parametrize(("zone", "cause"), [("CEST", "give the offset"), ("-300", "not in hours")])
def test_an_offset_that_is_in_doubt_is_refused(saved, zone, cause):
    with pytest.raises(InputError, match=cause):
        platform(saved(f"time,tz,heading\n2026-04-27 20:30,{zone},90\n"))


@pytest.mark.parametrize(
    ("heading", "cell"), [("ns", "30"), ("lat_ref", "44.5"), ("lon_dir", "-1"), ("tz", "0.523")]
)
def test_a_heading_whose_cells_show_another_meaning_is_not_used(saved, caplog, heading, cell):
    log, _ = platform(saved(f"time,lat,lon,{heading}\n2026-04-27 18:30:00,45,10,{cell}\n"))
    assert [log.updates[0][key] for key in ("time", "lat", "lon")] == [NOW, 45, 10]
    assert f"not used: {heading}" in caplog.text


@pytest.mark.parametrize(("cell", "told"), [("1.5", True), ("0", False), ("+01:30", False)])
def test_a_bare_number_that_is_taken_as_an_offset_is_named(saved, caplog, cell, told):
    platform(saved(f"time,tz,heading\n2026-04-27 20:00,{cell},90\n"))
    assert ("'tz' is taken as hours from UTC" in caplog.text) == told


@pytest.mark.parametrize(
    ("name", "told"),
    [("!Kung", True), ("%B", True), ("#2 dish", True), ("#Sun", False), ("! Sun", False)],
)
def test_a_name_that_begins_like_a_comment_is_not_dropped_in_silence(saved, caplog, name, told):
    text = f"target,az,el,mount_az,mount_el\nMoon,10,20,11,21\n{name},30,40,31,41\n!a remark\n"
    assert len(read_observations(saved(text))) == 1
    assert ("line 3" in caplog.text, "line 4" in caplog.text) == (told, False)


def test_doppler_tables(saved):
    for text in (
        f"time,freq\nms,kHz\n{NOW}000,437800.5",
        "MJD;F [MHz]\n61157,77083333;437,8005",
        f"# site 4171, frequency and then its time\n{NOW}000000000 437800500",
    ):
        (found,) = read_measurements(saved(text))
        assert (found.time, found.hz) == approx((NOW, 437800500), rel=0, abs=0.01)
    assert read_measurements(saved(f"time;freq_mhz\n{NOW};437,800"))[0].hz == 437.8e6
    for text, cause in (
        (f"when what\n{NOW} 437800500", "needs the columns time and frequency_hz"),
        (f"time,frequency\n{NOW},10489550", "too low"),
        ("time,frequency\n46139.77,437800500", "spreadsheet's count of days"),
    ):
        with pytest.raises(InputError, match=cause):
            read_measurements(saved(text))


def test_a_spreadsheet_does_not_make_two_sites_of_one(saved):
    rows = (f"{NOW + n};437800500;{site}" for n, site in enumerate(("4171", "4171.0", "4 171")))
    found = read_measurements(saved("\n".join(["time;hz;site", *rows])))
    assert [each.site_id for each in found] == ["4171"] * 3


def test_a_calibration_table_in_other_units(saved, caplog):
    header = "time,az (rad),el_arcsec,mount_az,mount_el,az_rate (deg/min),wind"
    rows = "4/27/2026 6:30:00 PM,1.5707963,72000,91,21,30,3\n#REF!,1,1,1,1,1,1"
    (seen,) = read_observations(saved(f"{header}\n{rows}"))
    assert (seen.time, seen.az, seen.el, seen.az_rate) == approx(
        (NOW, 90, 20, 0.5), rel=0, abs=1e-4
    )
    assert "not used: wind" in caplog.text and "line 3: time '#REF!'" in caplog.text


@pytest.mark.parametrize(
    ("header", "cell"),
    [("date", "27/04/26"), ("utc", "18:30"), ("epoch", "J2000"), ("date,hour", "2026-04-27,18")],
)
def test_a_calibration_does_without_times_that_cannot_be_read(saved, caplog, header, cell):
    (seen,) = read_observations(saved(f"{header},az,alt,az_mount,el_mount\n{cell},10,20,11,21"))
    assert (seen.az, seen.el, seen.mount_az, seen.mount_el, seen.time) == (10, 20, 11, 21, 0)
    assert "its times are not used" in caplog.text


def tpoint(comment, record="30.0 20.0 31.0 21.0"):
    return f"! {comment}\nDish\n: ALTAZ\n+48 09 00 2026 4 27\n{record}\nEND\n"


@pytest.mark.parametrize(
    ("comment", "option", "az", "told"),
    [
        ("N=0, E=90 (unlike the TCC, which uses S=0, E=90)", None, 30, "north through east"),
        ("azimuths are measured from true north", None, 30, "north through east"),
        ("AZ in tpoint convention (South = 0, East=90)", None, 150, "south through east"),
        ("Az: 0 = S, 90 = W", None, 210, "south through west"),
        ("azimuths are north-through-east", None, 30, "north through east"),
        ("Measured 2026-04-27, wind from north-west", None, 150, "does not say"),
        ("azimuths were from north; converted to TPOINT convention", None, 150, "does not say"),
        ("stars from north to south", None, 150, "give --azimuth-from north"),
        ("azimuth N=0, converted to S=0", None, 150, "does not say"),
        ("az left to settle for 180 s", None, 150, "does not say"),
        ("", "north", 30, ""),
        ("N=0", "south", 150, "as asked"),
    ],
)
def test_where_a_tpoint_file_counts_from(saved, caplog, comment, option, az, told):
    (seen,) = read_observations(saved(tpoint(comment)), option)
    assert (seen.az, abs(seen.mount_az - az)) == (az, 1)
    assert told in caplog.text and bool(told) == bool(caplog.text)


def test_a_calibration_table_that_may_count_from_south_is_warned_of(saved, caplog):
    text = "# azimuths have the southern meridian as their start\naz,el,mount_az,mount_el\n1,2,3,4"
    assert read_observations(saved(text))[0].az == 1
    assert "but is read from north" in caplog.text


def test_tpoints_other_records(saved, caplog):
    runs = tpoint("N=0", "30.0 20.0 31.0 21.0 7.5 ! windy") + tpoint("", "40.0, 20.0, 41.0, 21.0")
    assert [seen.az for seen in read_observations(saved(runs))] == [30, 40]
    assert "auxiliary" in caplog.text and "left out" not in caplog.text
    with pytest.raises(InputError, match="line 5: it has right ascensions"):
        read_observations(saved(tpoint("", "21 43 18.4 +72 29 08 21 39 33.2 +72 08 42 23 46")))
    with pytest.raises(InputError, match="equatorial"):
        read_observations(saved(tpoint("").replace("ALTAZ", "EQUAT")))


@pytest.mark.parametrize("site", ["48.15", "48.15 0 0 2026 4 27"])
def test_a_tpoint_site_in_decimal_degrees(saved, caplog, site):
    (seen,) = read_observations(saved(tpoint("").replace("+48 09 00 2026 4 27", site)), "north")
    assert seen.az == 30 and not caplog.text


def test_the_flag_turns_a_tpoint_fit(saved):
    records = (f"{az}.0 {el}.0 {az + 2}.0 {el}.0" for az in range(0, 360, 60) for el in (20, 60))
    command = ("calibrate", saved(tpoint("", "\n".join(records))), "--terms", "az_zero", "--json")
    assert satpoint(*command).rows[0]["terms"] == approx({"az_zero": -2})
    assert satpoint(*command, "--azimuth-from", "north").rows[0]["terms"] == approx({"az_zero": 2})


PIECES = (
    *("time", "az", "el", "lat", "lon", "alt", "heading", "freq", "mount_az", "mount_el", "rad"),
    *("az,el,mount_az,mount_el\n", "time,lat,lon,alt\n", "time freq\n", ": ALTAZ\n", "H_hor"),
    *("1", "-2.5", "1e9", ISO, "#", "#REF!", "(", ")", '"', ",", ",", ";", " ", "\t", "\n", "\n"),
)


@given(st.lists(st.sampled_from(PIECES), max_size=30).map("".join))
def test_any_table_gives_values_or_our_error(tmp_path, text):
    (tmp_path / "any").write_text(text)
    for read in (read_ground_track, parse_horizon, read_observations, read_measurements, platform):
        try:
            assert read(str(tmp_path / "any"))
        except InputError as error:
            assert str(error).isprintable()


def test_blank_lines_do_not_hide_a_calibration_table(saved):
    """A reader that is quadratic in them would need minutes."""
    blank = "\n" * 200_000
    assert len(read_observations(saved(f"{blank}az,el,mount_az,mount_el\n10,20,11,21"))) == 1
