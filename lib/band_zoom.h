// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "copy_band.h"

#include <gnuradio/fft/fft.h>

#include <algorithm>
#include <vector>

namespace gr::satpoint
{

/*!
 * One band of a stream at a lower rate, rebuilt from some bins of its half-overlapped Hann frames.
 * Those windows add up to a constant, so this needs no filter of its own.
 */
class band_zoom
{
public:
    static constexpr int rim_bins = 4; // at each end of the band, these are not rebuilt truly

    //! `count` of the frames' `size` bins, around `centre`, which is even to keep frames in phase.
    band_zoom(int size, int centre, int count)
        : d_size(size), d_centre(centre), d_count(count), d_inverse(count), d_taper(count),
          d_tail(count / 2)
    {
        // Or a strong signal cut by the rim would splash across the band.
        for (int bin = -hop(); bin < hop(); bin++) {
            const float gain = std::min(1.0f, (hop() - std::abs(bin)) / float{rim_bins});
            d_taper[bin & (count - 1)] = gain * gain * (3 - 2 * gain);
        }
    }

    int hop() const { return d_count / 2; }

    //! The next hop() samples.
    const gr_complex* add(const gr_complex* bins)
    {
        copy_band(bins, d_size, d_centre, d_taper, d_inverse.get_inbuf());
        d_inverse.execute();
        gr_complex* const out = d_inverse.get_outbuf();
        volk_32fc_x2_add_32fc(out, out, d_tail.data(), hop());
        std::copy_n(out + hop(), hop(), d_tail.begin());
        return out;
    }

    void restart() { std::fill(d_tail.begin(), d_tail.end(), 0); }

private:
    const int d_size, d_centre, d_count;
    gr::fft::fft_complex_rev d_inverse;
    std::vector<float> d_taper;
    std::vector<gr_complex> d_tail;
};

} // namespace gr::satpoint
