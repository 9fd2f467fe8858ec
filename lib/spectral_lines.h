// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "band_powers.h"

namespace gr::satpoint
{

inline constexpr double window_variance = 1.0 / 3; // of a carrier's spectrum, in bins squared

//! A peak as narrow as the Hann window: a carrier, a birdie, or one tone of a modulated signal.
struct spectral_line {
    double centre;     // in bins
    double spread;     // rms, beyond that of a carrier
    double power;      // above what it stands on
    double prominence; // its peak over what it stands on
    int first, last;   // the bins that it covers
    bool sharp;        // too prominent to be a chance peak of a wider signal
};

//! Cuts the lines out of `powers`, strongest first, and bridges the gaps. Only marked bins count.
//! It returns only the strongest of a long comb, but cuts all, lest the rest pass for a hump.
std::vector<spectral_line>
cut_lines(std::vector<double>& powers, const std::vector<char>& marks, const band_powers& band);

} // namespace gr::satpoint
