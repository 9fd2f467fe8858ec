// SPDX-License-Identifier: GPL-3.0-or-later
#include "sample_clock.h"
#include "messages.h"

#include <stdexcept>
#include <utility>

namespace gr::satpoint
{
namespace
{

constexpr double earliest_date = 3e8; // 1979: anything less counts from a radio's power-on
constexpr double latest_date = 1e11;
constexpr double jitter_s = 0.05; // a smaller lag is smoothed; a larger one is lost samples
constexpr double jump_s = 0.25;   // beyond the scatter of tags that a driver stamps on arrival
constexpr double most_lag_s = 1.5, most_lead_s = 0.5; // of a radio whose clock is right
constexpr double noteworthy_s = 1.0;
constexpr double worst_drift = 1e-3;
constexpr double tracker_memory_s = 2.0; // shorter than it takes to find the samples' pace
constexpr double live_tag_life_s = 10.0; // so that one in a recording means nothing
constexpr int patience_windows = 10;

bool in_step(double lag_s)
{
    return lag_s > -most_lead_s && lag_s < most_lag_s;
}

const char* side(double lag_s)
{
    return lag_s > 0 ? "behind" : "ahead of";
}

} // namespace

sample_clock::sample_clock(double samp_rate,
                           std::optional<double> start_time,
                           gr::logger_ptr logger)
    : d_rate(samp_rate, logger), d_logger(std::move(logger)), d_start_given(start_time.has_value()),
      d_source(start_time ? source::own_dates : source::none),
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

void sample_clock::move_dates(double step_s)
{
    d_anchor_time += step_s;
    d_lag.allow_for(step_s);
}

void sample_clock::set_rate(double samp_rate)
{
    anchor_at(d_next_sample);
    d_rate.tell(samp_rate, d_stream_s);
}

void sample_clock::hear_tracker(double time, bool staged)
{
    d_now = read_host_clock();
    d_tracker_staged = staged;
    if (staged)
        d_trust = trust::none;
    const bool live = !staged && in_step(d_now.wall - time);
    d_tracker_live_until_s = live ? d_now.steady_s + tracker_memory_s : -INFINITY;
}

std::optional<double> sample_clock::present() const
{
    if (is_live())
        return d_now.wall;
    if (d_steady_lag_s)
        return d_now.wall - *d_steady_lag_s;
    return std::nullopt;
}

std::optional<gr::tag_t> sample_clock::take_live_tag()
{
    if (!std::exchange(d_owes_live_tag, false))
        return std::nullopt;
    gr::tag_t tag;
    tag.offset = d_next_sample - 1;
    tag.key = d_live_key;
    tag.value = pmt::from_double(d_now.wall);
    return tag;
}

void sample_clock::begin_buffer(uint64_t first, uint64_t end)
{
    if (first < d_next_sample) { // GNU Radio counts from 0 again after lock() and unlock()
        anchor_at(d_next_sample);
        d_anchor_sample = first;
    }
    d_next_sample = end;
    d_now = read_host_clock();
    if (d_source == source::none) {
        d_source = source::wall;
        d_anchor_time = d_now.wall;
        d_anchor_sample = end;
    }
    const double difference_s = d_now.wall - d_now.steady_s;
    const double step_s = difference_s - std::exchange(d_wall_less_steady_s, difference_s);
    if (std::abs(step_s) > jitter_s)
        follow_wall_step(step_s);

    const auto window = d_lag.add(-seconds_since(d_now.wall, end), d_now.steady_s);
    if (!window)
        return;
    d_steady_lag_s = window->steady ? std::optional(window->lag_s) : std::nullopt;
    if (d_source == source::wall) {
        steer_undated(*window);
    } else if (may_be_live()) {
        judge_dated(*window);
        if (d_trust == trust::live)
            steer_radio(*window);
        report_offset();
        report_pace(*window);
    }
}

void sample_clock::follow_wall_step(double step_s)
{
    if (d_source == source::wall) {
        d_anchor_time += step_s;
        if (std::abs(step_s) > noteworthy_s)
            d_logger->warn("the wall clock stepped by {:+.1f} s; following it", step_s);
    } else if (d_trust != trust::none) {
        d_anchor_time += step_s;
        d_offset_s += step_s;
        d_offset_cause = "the wall clock stepped";
    } else {
        d_lag.allow_for(-step_s);
        d_steady_lag_s.reset();
    }
}

void sample_clock::steer_undated(const lag_meter::window& window)
{
    // After a stall the samples may all be there still, and then they catch up.
    const bool fresh = window.lag_s > noteworthy_s && !(window.previous_lag_s > noteworthy_s);
    const bool shrinking = window.lag_s > 0 && window.lag_s < window.previous_lag_s - jitter_s;
    if (!fresh && !shrinking)
        move_dates(std::abs(window.lag_s) > jitter_s ? window.lag_s : 0.25 * window.lag_s);
}

void sample_clock::judge_dated(const lag_meter::window& window)
{
    const double lead_s = -std::max(window.lag_s, window.lag_s + d_offset_s);
    if (window.gaining && lead_s > most_lead_s)
        d_trust = trust::none; // no radio can run on into the future
    else if (window.steady &&
             (d_trust == trust::likely || tracker_is_live() || in_step(window.lag_s)))
        d_trust = trust::live;
}

void sample_clock::steer_radio(const lag_meter::window& window)
{
    // A stalled flowgraph's tags are old but right. Its lag shrinks, and a wrong clock's stays.
    if (!window.steady)
        return;
    if (std::abs(d_offset_s) > jump_s && std::abs(window.lag_s + d_offset_s) < jitter_s) {
        move_dates(-std::exchange(d_offset_s, 0.0));
    } else if (!in_step(window.lag_s)) {
        move_dates(window.lag_s);
        d_offset_s += window.lag_s;
        d_offset_cause = window.lag_s > 0
                             ? "one of the two is wrong, or samples were lost or delayed"
                             : "one of the two is wrong";
    } else if (std::abs(window.lag_s) > jitter_s) {
        // The radio dates its own gaps, so only its oscillator's drift is taken out.
        const double step_s = std::copysign(worst_drift * window.length_s, window.lag_s);
        move_dates(step_s);
        d_drift_s += step_s;
    }
}

void sample_clock::report_offset()
{
    // One stray tag, or a radio that soon follows the wall clock's step, needs no warning.
    const bool lasting = std::abs(d_offset_s - std::exchange(d_last_offset_s, d_offset_s)) < jump_s;
    if (!lasting || std::abs(d_offset_s - d_reported_offset_s) < most_lead_s)
        return;
    if (std::abs(d_offset_s) < most_lead_s) {
        d_reported_offset_s = 0.0;
        d_logger->info("rx_time agrees with the wall clock again");
        return;
    }
    d_reported_offset_s = d_offset_s;
    d_owes_live_tag = true;
    d_logger->warn("rx_time is {:.1f} s {} the wall clock: {}. Following the wall clock",
                   std::abs(d_offset_s),
                   side(d_offset_s),
                   d_offset_cause);
}

void sample_clock::report_pace(const lag_meter::window& window)
{
    if (window.steady || in_step(window.lag_s)) {
        d_astray_windows = 0;
        return;
    }
    const bool catching_up = window.lag_s > 0 && window.lag_s < window.previous_lag_s;
    if (tracker_is_live() && !catching_up && ++d_astray_windows == patience_windows)
        d_logger->warn("the samples are dated {:.1f} s {} the wall clock and do not keep pace with "
                       "it: samp_rate is wrong, or the flowgraph cannot keep up",
                       std::abs(window.lag_s),
                       side(window.lag_s));
}

void sample_clock::apply_time(const gr::tag_t& tag)
{
    const auto time = messages::tag_seconds(tag.value);
    if (!time || *time > latest_date)
        return;
    if (*time >= earliest_date) {
        apply_date(*time, tag.offset);
        return;
    }
    if (!d_tag_epoch)
        d_logger->warn("rx_time starts at {:.3f} s, which is not a date; using {} instead",
                       *time,
                       d_start_given ? "start_time" : "the wall clock");
    const double expected = time_of(tag.offset) - d_drift_s - d_offset_s;
    if (!d_tag_epoch || *d_tag_epoch + *time < expected - noteworthy_s)
        d_tag_epoch = expected - *time; // the counter has just (re)started
    if (d_source != source::wall)       // which finds any gap by itself
        apply_date(*d_tag_epoch + *time, tag.offset);
}

void sample_clock::apply_date(double time, uint64_t sample)
{
    const double date = time + d_drift_s + d_offset_s;
    const double jumped_s = -seconds_since(date, sample);
    const bool jumped = std::abs(jumped_s) > jump_s;
    // Lost samples move the date forward, and never past the present.
    const bool possible = jumped_s > 0 && date < d_now.wall + jump_s;
    if (d_trust == trust::live && jumped && !possible) {
        d_offset_s -= jumped_s;
        d_offset_cause = "the radio's clock stepped";
        return;
    }
    const bool first = std::exchange(d_source, source::own_dates) == source::wall;
    if (first && may_be_live() && in_step(d_now.wall - date))
        d_trust = trust::likely;
    if (first || jumped) {
        d_lag.forget();
        d_steady_lag_s.reset();
    }
    d_anchor_time = date;
    d_anchor_sample = sample;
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

void sample_clock::apply_live(const gr::tag_t& tag)
{
    const auto sent = messages::finite_number(tag.value);
    if (sent && std::abs(d_now.wall - *sent) < live_tag_life_s && may_be_live())
        d_trust = std::max(d_trust, trust::likely);
}

} // namespace gr::satpoint
