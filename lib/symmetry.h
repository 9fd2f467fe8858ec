// SPDX-License-Identifier: GPL-3.0-or-later
// Where a spectrum mirrors itself. Levels are logarithms of power over noise, so that a signal's
// edges count for more than how its data share the power between them.
#pragma once

#include <optional>
#include <vector>

namespace gr::satpoint
{

//! Two lines that may be the tones or sidebands of one signal. Positions are in bins.
struct line_pair {
    double low, high;
    double weight; // as a sum of levels
};

//! Bins `first` to `last`.
struct span {
    int first, last;

    double middle() const { return 0.5 * (first + last); }
    bool holds(double bin) const { return bin >= first - 0.5 && bin <= last + 0.5; }
};

//! The span whose halves match best, within `reach` bins of its middle and with no gap over `gap`.
//! Levels that differ by `scatter` or less count as equal.
std::optional<span> most_symmetric(const std::vector<double>& levels,
                                   const std::vector<line_pair>& pairs,
                                   int reach,
                                   int gap,
                                   double scatter);

struct mirror_axis {
    double centre, sigma; // in bins
};

//! The axis near `guess`, to a fraction of a bin. `variances` are those of the levels.
std::optional<mirror_axis>
find_axis(const std::vector<double>& levels, const std::vector<double>& variances, double guess);

//! Smoothed by (1 2 1) / 4, with its taps that many bins apart.
std::vector<double> smoothed(const std::vector<double>& values, int step);

} // namespace gr::satpoint
