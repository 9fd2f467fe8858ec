# SPDX-License-Identifier: GPL-3.0-or-later
import pytest
from gnuradio.satpoint.inputs.figures import figure


@pytest.mark.parametrize(
    ("value", "form", "text"),
    [
        (-0.04, ".1f", "0.0"),
        (-0.004, "+.2f", "+0.00"),
        (-0.06, ".1f", "-0.1"),
        (-0.4, "4.0f", "   0"),
        (-10.0, ".0f", "-10"),
    ],
)
def test_only_what_rounds_to_zero_loses_its_minus_sign(value, form, text):
    assert figure(value, form) == text
