// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/gr_complex.h>
#include <volk/volk.h>

#include <algorithm>
#include <vector>

namespace gr::satpoint
{

//! The bins around `centre`, one for each gain. All are in an FFT's order, of a power of two.
inline void copy_band(
    const gr_complex* bins, int size, int centre, const std::vector<float>& gains, gr_complex* out)
{
    const int count = static_cast<int>(gains.size());
    for (int bin = -count / 2, run; bin < count / 2; bin += run) {
        const int from = (centre + bin) & (size - 1), to = bin & (count - 1);
        run = std::min({size - from, count - to, count / 2 - bin}); // until either wraps
        volk_32fc_32f_multiply_32fc(out + to, bins + from, &gains[to], run);
    }
}

} // namespace gr::satpoint
