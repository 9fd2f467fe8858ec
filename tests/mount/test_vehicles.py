# SPDX-License-Identifier: GPL-3.0-or-later
from benchmarks.vehicles import logged_motion, p95_error_deg, simulated_car


def test_simulated_car_is_held_within_a_degree():
    car = simulated_car(60.0)
    assert (
        p95_error_deg(car, "full") < 1 < p95_error_deg(car, "heading") < p95_error_deg(car, "none")
    )


def test_real_ship_is_held_within_half_a_narrow_beam(data):
    ship = logged_motion(data / "nmea" / "ship-NBP1406-seap.log", longest_s=240)
    assert p95_error_deg(ship, "full") < 1.5


def test_forecasting_a_jumpy_car_is_no_worse_than_holding(data):
    car = logged_motion(data / "nmea" / "car-dresden-yaw-pitch-roll.csv", "heading=-yaw", 100)
    assert p95_error_deg(car, "full") <= p95_error_deg(car, "full", forecast=False)
