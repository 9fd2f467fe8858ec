// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "envelope_meter.h"
#include "noise_finder.h"
#include "periodogram.h"

#include <optional>
#include <vector>

namespace gr::satpoint
{

struct power_reading {
    double power;                // mean square
    std::optional<double> noise; // the part of it that is noise, where that can be measured
};

//! Power in a channel and the noise beside it, from an averaged periodogram.
class spectrum_meter
{
public:
    struct layout {
        int size;
        int64_t hop;
        uint64_t interval;         // samples in a reading
        double centre, half_width; // of the channel, in bins
    };

    //! Noise is sought within `usable_share` of the sample rate, each way from 0 Hz.
    spectrum_meter(const layout& frames, double usable_share);

    double width() const { return d_width_bins / d_size; } // as a share of the sample rate
    int frame_size() const { return d_size; }

    //! Shows each frame to `on_frame` as well, to save another transform.
    template <typename Handler>
    void add(const gr_complex* samples, int count, Handler on_frame)
    {
        d_frames.add(samples, count, [&] {
            on_frame(d_frames);
            add_frame();
        });
    }

    //! The average since the last call; nothing if no frame was finite.
    std::optional<power_reading> take();

private:
    void add_frame();

    const int d_size;
    periodogram d_frames;
    std::vector<std::pair<int, double>> d_channel; // bin, and how much of it is inside
    double d_width_bins = 0;
    spectrum d_bins;
    envelope_meter d_envelope;
    noise_finder d_noise;
    const uint64_t d_envelope_stride; // in frames
};

} // namespace gr::satpoint
