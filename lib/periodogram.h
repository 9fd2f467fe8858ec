// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/fft/fft.h>
#include <volk/volk.h>
#include <volk/volk_alloc.hh>

#include <algorithm>
#include <cmath>

namespace gr::satpoint
{

//! Cuts a stream into Hann frames that start `hop` samples apart, and transforms each.
class periodogram
{
public:
    periodogram(int size, int64_t hop)
        : d_size(size), d_hop(hop), d_fft(size), d_window(size), d_powers(size), d_pending(size)
    {
        // Scaled so that the bins add up to the stream's mean square.
        const double scale = 1 / (std::sqrt(0.375) * size);
        for (int bin = 0; bin < size; bin++)
            d_window[bin] = scale * 0.5 * (1 - std::cos(2 * M_PI * bin / size));
    }

    // Of the frame in hand. Bins are in the FFT's order.
    const gr_complex* samples() const { return d_pending.data(); }
    const gr_complex* bins() { return d_fft.get_outbuf(); }
    float* powers() { return d_powers.data(); }
    bool finite() const { return std::isfinite(d_powers[0]); } // a bad sample spoils every bin

    //! Calls `on_frame` for each frame that these samples complete.
    template <typename Handler>
    void add(const gr_complex* samples, int count, Handler on_frame)
    {
        while (count > 0) {
            const int taken =
                std::min<int64_t>(count, d_filled < 0 ? -d_filled : d_size - d_filled);
            if (d_filled >= 0)
                std::copy_n(samples, taken, d_pending.begin() + d_filled);
            samples += taken;
            count -= taken;
            d_filled += taken;
            if (d_filled == d_size) {
                transform();
                on_frame();
                d_filled -= d_hop;
                if (d_filled > 0)
                    std::copy_n(d_pending.begin() + d_hop, d_filled, d_pending.begin());
            }
        }
    }

    //! Starts afresh. Frames that leave gaps sit in the middle of their hops.
    void restart() { d_filled = std::min<int64_t>((d_size - d_hop) / 2, 0); }

private:
    void transform()
    {
        volk_32fc_32f_multiply_32fc(d_fft.get_inbuf(), d_pending.data(), d_window.data(), d_size);
        d_fft.execute();
        volk_32fc_magnitude_squared_32f(d_powers.data(), d_fft.get_outbuf(), d_size);
    }

    const int d_size;
    const int64_t d_hop;
    gr::fft::fft_complex_fwd d_fft;
    volk::vector<float> d_window, d_powers;
    volk::vector<gr_complex> d_pending;
    int64_t d_filled = std::min<int64_t>((d_size - d_hop) / 2, 0); // below 0 within a gap
};

} // namespace gr::satpoint
