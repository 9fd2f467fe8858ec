// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "spectrum.h"

namespace gr::satpoint
{

//! A run of bins of Hann periodograms, summed over a reading, and how evenly they were filled.
class band_powers
{
public:
    //! `first` counts from 0 Hz, in an FFT of that size.
    band_powers(int size, int first, int count)
        : d_size(size), d_first(first), d_sums(count), d_squares(count)
    {
    }

    int first() const { return d_first; }
    int count() const { return static_cast<int>(d_sums.size()); }
    int frames() const { return d_frames; }
    const std::vector<double>& sums() const { return d_sums; }

    //! One frame, in the FFT's order.
    void add(const float* powers)
    {
        const int below_zero = std::clamp(-d_first, 0, count());
        add_run(powers, d_first + d_size, 0, below_zero);
        add_run(powers, d_first, below_zero, count());
        d_frames++;
    }

    void clear()
    {
        std::fill(d_sums.begin(), d_sums.end(), 0.0);
        std::fill(d_squares.begin(), d_squares.end(), 0.0);
        d_frames = 0;
    }

    //! Measured over true power, when noise in that many adjacent bins is that many sigmas out.
    double scatter(int bins, double sigmas) const
    {
        return level{0, d_frames * (bins + 1) / 2.1}.scatter(sigmas); // neighbours share samples
    }

    //! How many frames a bin's power came in: all for a steady carrier, and half for noise.
    double filled_frames(int bin) const
    {
        return d_squares[bin] > 0 ? d_sums[bin] * d_sums[bin] / d_squares[bin] : d_frames;
    }

    //! The same for what stands above the noise in bins `first` to `last`.
    double filled_frames(int first, int last, const std::vector<double>& noise) const
    {
        double sums = 0, squares = 0;
        for (int bin = first; bin <= last; bin++) {
            const double signal = std::max(d_sums[bin] - noise[bin], 0.0);
            sums += signal * signal;
            squares += d_squares[bin] - (4 * signal + 2 * noise[bin]) * noise[bin] / d_frames;
        }
        return squares * d_frames > sums ? sums / squares : d_frames;
    }

private:
    void add_run(const float* powers, int shift, int from, int to)
    {
        for (int bin = from; bin < to; bin++) {
            const double power = powers[bin + shift];
            d_sums[bin] += power;
            d_squares[bin] += power * power;
        }
    }

    const int d_size, d_first;
    std::vector<double> d_sums, d_squares;
    int d_frames = 0;
};

} // namespace gr::satpoint
