// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "band_powers.h"

namespace gr::satpoint
{

//! In bins of a band_powers.
struct sorted_signal {
    double centre, width, power;
};

struct sorting_limits {
    int widest;          // bins; anything wider is noise
    int gap;             // empty bins that a signal may have on each side of its centre
    double worst_sigma;  // bins; a centre less certain than this is left out
    double least_frames; // a briefer signal may have shown only one of its tones
};

//! Sorts a spectrum into separate signals, strongest first.
std::vector<sorted_signal> sort_signals(const band_powers& band, const sorting_limits& limits);

} // namespace gr::satpoint
