// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "band_powers.h"

namespace gr::satpoint
{

/*!
 * The noise under each bin: what is left once every hump narrower than `widest` bins is cut off.
 * A slope, a roll-off or a wider plateau is left standing, and so counts as noise.
 */
std::vector<double> noise_profile(const band_powers& band, int widest);

//! How far above the profile some bins must stand.
struct evidence {
    double ripple; // a ratio, for the passband's and the profile's own
    double sigmas;

    double ratio(const band_powers& band, int bins) const
    {
        return ripple * band.scatter(bins, sigmas);
    }
};
//! A signal needs proof somewhere. A hint then shows the rest of it, such as its weaker tone.
inline constexpr evidence proof{1.3, 6}, hint{1.1, 3};

//! Marks the runs of bins, of any width up to `widest`, that noise does not explain.
std::vector<char> above_noise(const std::vector<double>& powers,
                              const std::vector<double>& noise,
                              const band_powers& band,
                              int widest,
                              const evidence& needed);

} // namespace gr::satpoint
