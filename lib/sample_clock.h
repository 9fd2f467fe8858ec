// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "host_clock.h"
#include "lag_meter.h"
#include "rate_follower.h"

#include <gnuradio/logger.h>
#include <gnuradio/tags.h>

#include <algorithm>
#include <cstdint>
#include <optional>
#include <vector>

namespace gr::satpoint
{

/*!
 * \brief Dates samples from a start time, from rx_time tags, or from the wall clock.
 *
 * A live stream is kept on the wall clock, which is the tracker's and the rotator's: its date is
 * the radio's plus an offset. Any other stream keeps its own dates. docs/clocks.md has the rules.
 */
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

    //! Notes a pointing's date. `staged` is for one from a recording or a rehearsal.
    void hear_tracker(double time, bool staged);

    bool tracker_is_live() const { return d_now.steady_s < d_tracker_live_until_s; }
    bool is_live() const { return d_source == source::wall || d_trust == trust::live; }
    double stream_s() const { return d_stream_s; }

    //! The host's clocks at the last buffer or pointing.
    host_time now() const { return d_now; }

    //! The date of a sample taken at now(), if samples come in real time.
    std::optional<double> present() const;

    //! Once each time a radio's dates are overruled: a tag that has later blocks do the same.
    std::optional<gr::tag_t> take_live_tag();

    //! Dates a buffer, calling `process(first, count)` for each run between the tags that matter.
    template <typename Process>
    void for_each_run(uint64_t first, int count, std::vector<gr::tag_t>& tags, Process process)
    {
        const uint64_t end = first + count;
        begin_buffer(first, end);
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
            } else if (pmt::eq(tag.key, d_live_key)) {
                apply_live(tag);
            }
        }
        run_to(end);
    }

private:
    enum class source { none, wall, own_dates };
    //! That a stream with its own dates is a radio's.
    enum class trust { none, likely, live };

    void begin_buffer(uint64_t first, uint64_t end);
    void follow_wall_step(double step_s);
    void steer_undated(const lag_meter::window& window);
    void judge_dated(const lag_meter::window& window);
    void steer_radio(const lag_meter::window& window);
    void report_offset();
    void report_pace(const lag_meter::window& window);
    void apply_time(const gr::tag_t& tag);
    void apply_date(double time, uint64_t sample);
    void apply_rate(const gr::tag_t& tag);
    void apply_live(const gr::tag_t& tag);
    void anchor_at(uint64_t sample);
    void move_dates(double step_s);
    bool may_be_live() const { return !d_start_given && !d_tracker_staged; }

    const pmt::pmt_t d_time_key = pmt::intern("rx_time"), d_rate_key = pmt::intern("rx_rate"),
                     d_live_key = pmt::intern("satpoint_live");
    rate_follower d_rate;
    const gr::logger_ptr d_logger;
    const bool d_start_given;
    source d_source;
    double d_anchor_time;
    uint64_t d_anchor_sample = 0;
    uint64_t d_next_sample = 0;
    double d_stream_s = 0.0;
    std::optional<double> d_tag_epoch; // UNIX time at which a radio's own counter read 0

    host_time d_now{};
    double d_wall_less_steady_s = NAN;
    lag_meter d_lag;
    std::optional<double> d_steady_lag_s;
    trust d_trust = trust::none;
    bool d_tracker_staged = false;
    double d_tracker_live_until_s = -INFINITY;

    double d_drift_s = 0.0, d_offset_s = 0.0; // both are added to a radio's dates
    const char* d_offset_cause = "";
    double d_last_offset_s = 0.0, d_reported_offset_s = 0.0;
    int d_astray_windows = 0;
    bool d_owes_live_tag = false;
};

} // namespace gr::satpoint
