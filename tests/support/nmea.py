# SPDX-License-Identifier: GPL-3.0-or-later
from functools import reduce
from operator import xor

RMC = "GPRMC,123519,A,4807.038,N,01131.000,W,022.4,084.4,270426,003.1,W"
GGA = "GPGGA,123519,4807.038,N,01131.000,W,1,08,0.9,545.4,M,46.9,M,,"


def sentence(body):
    return f"${body}*{reduce(xor, body.encode(), 0):02X}"
