# SPDX-License-Identifier: GPL-3.0-or-later
from functools import reduce
from operator import xor

from gnuradio.satpoint.devices.platform.decoder import Decoder
from gnuradio.satpoint.devices.platform.sensor import make_sensor_settings

RMC = "GPRMC,123519,A,4807.038,N,01131.000,W,022.4,084.4,270426,003.1,W"
GGA = "GPGGA,123519,4807.038,N,01131.000,W,1,08,0.9,545.4,M,46.9,M,,"


def sentence(body):
    return f"${body}*{reduce(xor, body.encode(), 0):02X}"


class Listener:
    """A decoder, with all that it has said. `now` makes the sentences live."""

    def __init__(self, site=None, **options):
        self.statuses = []
        settings = make_sensor_settings(options, lambda: site)
        self.decoder = Decoder(settings, report=self.statuses.append)

    def hear(self, *bodies, now=None):
        lines = [body if body.startswith(("{", "$")) else sentence(body) for body in bodies]
        updates = [update for line in lines for update in self.decoder.decode(line, now)]
        return [{key: v for key, v in update.items() if key != "time"} for update in updates]

    def headings(self, *bodies, now=None):
        return [each["heading"] for each in self.hear(*bodies, now=now) if "heading" in each]

    def said(self, state):
        return [status.text for status in self.statuses if status.state == state]
