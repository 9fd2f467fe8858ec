# SPDX-License-Identifier: GPL-3.0-or-later
"""Made-up orbits, written out in every format."""

import json
from dataclasses import dataclass
from datetime import datetime, timezone

EPOCH = datetime(2026, 4, 27, 6, tzinfo=timezone.utc).timestamp()


def signed(line):
    return line + str(sum(int(c) if c.isdigit() else c == "-" for c in line) % 10)


@dataclass(frozen=True)
class Orbit:
    name: str = "TESTSAT (TS-1)"
    number: int = 70001
    inclination: float = 51.6
    node: float = 190.0
    eccentricity: float = 0.0007
    perigee: float = 350.0
    anomaly: float = 10.0
    revs: float = 15.49
    day: float = 117.25
    drag: int = 20000  # times 1e-8

    def lines(self, number=None):
        number = number or f"{self.number:05}"
        return (
            signed(
                f"1 {number}U 26001A   26{self.day:012.8f}  .00010000  00000+0  "
                f"{self.drag:05}-3 0  999"
            ),
            signed(
                f"2 {number} {self.inclination:8.4f} {self.node:8.4f} "
                f"{round(self.eccentricity * 1e7):07} "
                f"{self.perigee:8.4f} {self.anomaly:8.4f} {self.revs:11.8f}  100"
            ),
        )

    def tle(self):
        return "\n".join([self.name, *self.lines(), ""])

    def omm(self):
        epoch = datetime.fromtimestamp(EPOCH + (self.day - 117.25) * 86400, timezone.utc)
        return {
            "OBJECT_NAME": self.name,
            "EPOCH": epoch.strftime("%Y-%m-%dT%H:%M:%S.%f"),
            "MEAN_MOTION": self.revs,
            "ECCENTRICITY": self.eccentricity,
            "INCLINATION": self.inclination,
            "RA_OF_ASC_NODE": self.node,
            "ARG_OF_PERICENTER": self.perigee,
            "MEAN_ANOMALY": self.anomaly,
            "NORAD_CAT_ID": self.number,
            "BSTAR": self.drag / 1e8,
        }

    def formats(self):
        omm, (one, two) = self.omm(), self.lines()
        tags = "".join(f"<{key}>{value}</{key}>\n" for key, value in omm.items())
        values = [str(value) for value in omm.values()]
        row = ";".join(values).replace(".", ",")
        return {
            "tle": self.tle(),
            "bare": f"{one}\n{two}",
            "space-track": f"0 {self.tle()}",
            "bulletin": f"Subject: keps\n1 AAAAAU 00  0  0 BBBBB.BBBBBBBB\n\n{self.tle()}/EX\n",
            "annotated": f"# keps\n  {self.name}\n\n  {one}\n  {two}   0.0  1440.0\n",
            "web page": self.tle().replace(" ", "\u00a0"),
            "one line": f"{self.name} {one} {two}",
            "gpredict": f"[Satellite]\nVERSION=1.1\nNAME={self.name}\nTLE1={one}\nTLE2={two}\n",
            "satnogs": json.dumps([{"tle0": self.name, "tle1": one, "tle2": two}]),
            "json": json.dumps([omm]),
            "json strings": json.dumps(
                {**dict(zip(omm, values, strict=True)), "EPOCH": omm["EPOCH"] + "Z"}
            ),
            "csv": f"{','.join(omm)}\n{','.join(values)}\n",
            "spreadsheet": f"Keps\n{';'.join(omm).lower()}\n;;\n{row}\n",
            "kvn": "CCSDS_OMM_VERS = 2.0\n" + "".join(f"{k} = {v}\n" for k, v in omm.items()),
            "xml": f'<?xml version="1.0"?>\n<ndm><omm><segment>\n{tags}</segment></omm></ndm>',
        }


LOW = Orbit()
POLAR = Orbit("POLAR 7 (PO-7)", 70002, 97.7, 40.0, revs=14.9)
