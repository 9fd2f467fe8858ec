// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "rate_follower.h"

#include <gnuradio/logger.h>
#include <gnuradio/tags.h>

#include <algorithm>
#include <cstdint>
#include <optional>
#include <vector>

namespace gr::satpoint
{

//! Dates samples from a start time, from rx_time tags, or live from the wall clock.
class sample_clock
{
public:
    sample_clock(double samp_rate, std::optional<double> start_time, gr::logger_ptr logger);

    double rate() const { return d_rate.rate(); }

    //! Acts from the next sample. A bad rate is logged and ignored.
    void set_rate(double samp_rate);

    //! UNIX seconds of a sample.
    double time_of(uint64_t sample) const { return seconds_since(0.0, sample); }

    //! Seconds from `time` to a sample, without the rounding of a full UNIX time.
    double seconds_since(double time, uint64_t sample) const
    {
        return (d_anchor_time - time) + static_cast<int64_t>(sample - d_anchor_sample) / rate();
    }

    //! Dates a buffer, calling `process(first, count)` for each run between rx_time and
    //! rx_rate tags. Other tags are ignored.
    template <typename Process>
    void for_each_run(uint64_t first, int count, std::vector<gr::tag_t>& tags, Process process)
    {
        const uint64_t end = first + count;
        if (first < d_next_sample) { // GNU Radio counts from 0 again after lock() and unlock()
            anchor_at(d_next_sample);
            d_anchor_sample = first;
        }
        d_next_sample = end;
        follow_wall_clock(end);
        const auto run_to = [&](uint64_t stop) {
            if (stop > first)
                process(first, static_cast<int>(stop - first));
            d_stream_s += (stop - first) / rate();
            first = stop;
        };
        std::stable_sort(tags.begin(), tags.end(), gr::tag_t::offset_compare);
        for (const auto& tag : tags) {
            if (pmt::eq(tag.key, d_time_key)) {
                run_to(tag.offset);
                apply_time(tag);
            } else if (pmt::eq(tag.key, d_rate_key)) {
                run_to(tag.offset);
                apply_rate(tag);
            }
        }
        run_to(end);
    }

private:
    enum class source { none, wall, live_tags, recording };

    void follow_wall_clock(uint64_t newest_sample);
    void apply_time(const gr::tag_t& tag);
    void apply_rate(const gr::tag_t& tag);
    void anchor_at(uint64_t sample);
    void restart_window();

    const pmt::pmt_t d_time_key = pmt::intern("rx_time"), d_rate_key = pmt::intern("rx_rate");
    rate_follower d_rate;
    const gr::logger_ptr d_logger;
    const bool d_start_given;
    source d_source;
    double d_anchor_time;
    uint64_t d_anchor_sample = 0;
    uint64_t d_next_sample = 0;
    double d_stream_s = 0.0;
    std::optional<double> d_tag_epoch; // UNIX time at which a radio's own counter read 0
    double d_drift_s = 0.0;            // corrections made to a live radio's dated tags
    double d_window_start = 0.0;
    double d_least_lag_s = 0.0;
};

} // namespace gr::satpoint
