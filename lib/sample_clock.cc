// SPDX-License-Identifier: GPL-3.0-or-later
#include "sample_clock.h"
#include "messages.h"

#include <chrono>
#include <limits>
#include <stdexcept>

namespace gr::satpoint
{
namespace
{

constexpr double earliest_date = 3e8; // 1979: anything less counts from a radio's power-on
constexpr double window_s = 1.0;
constexpr double jitter_s = 0.05;     // a smaller lag is smoothed; a larger one is lost samples
constexpr double live_margin_s = 2.0; // a tag this near the wall clock comes from a live radio
constexpr double worst_drift = 1e-3;

template <typename Clock>
double now()
{
    return std::chrono::duration<double>(Clock::now().time_since_epoch()).count();
}

} // namespace

sample_clock::sample_clock(double samp_rate,
                           std::optional<double> start_time,
                           gr::logger_ptr logger)
    : d_rate(samp_rate, logger), d_logger(std::move(logger)), d_start_given(start_time.has_value()),
      d_source(start_time ? source::recording : source::none),
      d_anchor_time(start_time.value_or(0.0))
{
    if (!std::isfinite(d_anchor_time))
        throw std::invalid_argument("start_time must be a finite number of UNIX seconds");
}

void sample_clock::anchor_at(uint64_t sample)
{
    d_anchor_time = time_of(sample);
    d_anchor_sample = sample;
}

void sample_clock::set_rate(double samp_rate)
{
    anchor_at(d_next_sample);
    d_rate.tell(samp_rate, d_stream_s);
}

void sample_clock::apply_rate(const gr::tag_t& tag)
{
    const double time = time_of(tag.offset), before = rate();
    d_rate.tag(messages::finite_number(tag.value), d_stream_s);
    if (rate() != before) { // anchoring at every tag would add up the rounding
        d_anchor_time = time;
        d_anchor_sample = tag.offset;
    }
}

void sample_clock::restart_window()
{
    d_window_start = now<std::chrono::steady_clock>();
    d_least_lag_s = std::numeric_limits<double>::infinity();
}

void sample_clock::follow_wall_clock(uint64_t newest_sample)
{
    if (d_source == source::recording)
        return;
    const double wall = now<std::chrono::system_clock>();
    if (d_source == source::none) {
        d_source = source::wall;
        d_anchor_time = wall;
        d_anchor_sample = newest_sample;
        restart_window();
    }
    // Buffering only ever delays samples, so the least lag in a window is the clock's error.
    d_least_lag_s = std::min(d_least_lag_s, -seconds_since(wall, newest_sample));
    const double elapsed_s = now<std::chrono::steady_clock>() - d_window_start;
    if (elapsed_s < window_s)
        return;
    const bool large = std::abs(d_least_lag_s) > jitter_s;
    if (d_source == source::wall) {
        d_anchor_time += large ? d_least_lag_s : 0.25 * d_least_lag_s;
    } else if (large) {
        // The radio dates its own gaps, so only its oscillator's drift is taken out.
        const double step_s = std::copysign(worst_drift * elapsed_s, d_least_lag_s);
        d_anchor_time += step_s;
        d_drift_s += step_s;
    }
    restart_window();
}

void sample_clock::apply_time(const gr::tag_t& tag)
{
    const auto seconds = messages::tag_seconds(tag.value);
    if (!seconds)
        return;
    double time = *seconds;
    if (time >= earliest_date) {
        const double wall = now<std::chrono::system_clock>();
        const bool live = !d_start_given && d_source != source::recording &&
                          std::abs(time + d_drift_s - wall) < live_margin_s;
        if (live)
            time += d_drift_s;
        d_source = live ? source::live_tags : source::recording;
    } else {
        if (!d_tag_epoch)
            d_logger->warn("rx_time starts at {:.3f} s, which is not a date; using {} instead",
                           time,
                           d_start_given ? "start_time" : "the wall clock");
        if (!d_tag_epoch || *d_tag_epoch + time < time_of(tag.offset) - window_s)
            d_tag_epoch = time_of(tag.offset) - time; // the counter has just (re)started
        if (d_source != source::recording)
            return; // the wall clock finds any gap by itself
        time += *d_tag_epoch;
    }
    d_anchor_time = time;
    d_anchor_sample = tag.offset;
    restart_window();
}

} // namespace gr::satpoint
