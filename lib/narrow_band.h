// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "copy_band.h"

#include <gnuradio/fft/fft.h>

#include <algorithm>
#include <cmath>
#include <vector>

namespace gr::satpoint
{

//! One band of a stream at a lower rate, by overlap-save. Its cost is one small FFT of the stream.
class narrow_band
{
public:
    static constexpr int bins = 256;          // in the band; more would outgrow the fastest cache
    static constexpr double flat_share = 0.4; // of the new rate, each way; then it falls to nothing
    static constexpr double near_flat_share = 0.42; // 0.25 dB down

    //! `centre` is a share of the stream's rate, and `factor` a power of two up to 8.
    narrow_band(double centre, int factor)
        : d_size(bins * factor),
          d_centre(4 * std::lround(centre * d_size / 4)), // whole turns in a hop, so blocks join up
          d_forward(d_size), d_inverse(bins), d_gains(bins)
    {
        // A Gaussian edge has the shortest tail in time, and the tail must die within the overlap.
        const double edge = (flat_share + 0.5) / 2, width = (0.5 - flat_share) / 4.5;
        for (int bin = 0; bin < bins; bin++) {
            const double away = static_cast<double>(std::min(bin, bins - bin)) / bins;
            d_gains[bin] = 0.5 * std::erfc((away - edge) / width) / d_size;
        }
    }

    double centre() const { return static_cast<double>(d_centre) / d_size; }

    //! Calls `on_samples(samples, count)` for each block that these samples complete.
    template <typename Handler>
    void add(const gr_complex* samples, int count, Handler on_samples)
    {
        gr_complex* const block = d_forward.get_inbuf();
        while (count > 0) {
            const int taken = std::min(count, d_size - d_filled);
            std::copy_n(samples, taken, block + d_filled);
            samples += taken;
            count -= taken;
            d_filled += taken;
            if (d_filled == d_size) {
                transform();
                on_samples(d_inverse.get_outbuf() + bins / 8, bins * 3 / 4);
                d_filled = d_size / 4;
                std::copy_n(block + d_size - d_filled, d_filled, block);
            }
        }
    }

private:
    void transform()
    {
        d_forward.execute();
        copy_band(d_forward.get_outbuf(), d_size, d_centre, d_gains, d_inverse.get_inbuf());
        d_inverse.execute();
    }

    const int d_size, d_centre; // in bins
    gr::fft::fft_complex_fwd d_forward;
    gr::fft::fft_complex_rev d_inverse;
    std::vector<float> d_gains;
    int d_filled = 0;
};

} // namespace gr::satpoint
