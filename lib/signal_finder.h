// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "band_powers.h"
#include "band_zoom.h"
#include "periodogram.h"
#include "signal_sorter.h"

#include <optional>

namespace gr::satpoint
{

struct found_signal {
    double centre_hz; // from the stream's
    double width_hz;
};

struct search_plan {
    double samp_rate;
    uint64_t interval; // samples in a reading
    double offset_hz;
    double bandwidth_hz; // 0 for the whole stream
    double search_hz;    // 0 for the channel
};

/*!
 * Finds where the signals of each reading lie.
 *
 * It works from the channel meter's frames: as they are if their bins are fine enough, or else
 * zoomed in on the search. With no channel, or where neither will do, it makes its own.
 */
class signal_finder
{
public:
    //! `meter_size` is that of the channel meter's frames; 0 if it cannot share them.
    signal_finder(const search_plan& plan, int meter_size);

    //! How far it looks each way from a channel's centre.
    static double reach_hz(const search_plan& plan);

    //! The shortest frames that it can use as they are.
    static int fine_frame_size(const search_plan& plan);

    void add_samples(const gr_complex* samples, int count);
    void add_meter_frame(periodogram& frame);

    //! Those whose centres are within the search, strongest first, since the last call.
    std::vector<found_signal> take();

private:
    void plan_frames(const search_plan& plan, int meter_size, double low_hz, double high_hz);
    void add_to_own_frames(const gr_complex* samples, int count);

    double d_low_hz, d_high_hz;         // the search
    double d_zero_hz = 0, d_bin_hz = 0; // where bin 0 lies, and the bins' spacing
    int d_size = 0;                     // of the frames in use
    double d_hop_s = 0;
    std::optional<band_zoom> d_zoom;
    std::optional<periodogram> d_own_frames;
    std::optional<band_powers> d_band; // none if there is nothing to search
    sorting_limits d_limits{};
};

} // namespace gr::satpoint
