// SPDX-License-Identifier: GPL-3.0-or-later
#include "chirp_mixer.h"
#include "messages.h"
#include "pointing_watch.h"
#include "recurring_fault.h"
#include "sample_clock.h"

#include <gnuradio/io_signature.h>
#include <gnuradio/satpoint/doppler_correction.h>

#include <atomic>
#include <limits>
#include <map>
#include <mutex>

namespace gr::satpoint
{
namespace
{

constexpr double light_km_s = 299792.458;
constexpr double fastest_km_s = 100.0;
constexpr double largest_offset_hz = 1e7;
constexpr double other_band = 0.01;      // a share of the frequency
constexpr double carry_forward_s = 10.0; // after this the last frequency is held
constexpr double step_back_s = 2.0;      // more than live messages can be out of order
constexpr size_t most_knots = 1'000'000; // a day at 10 Hz
constexpr double forever = std::numeric_limits<double>::infinity();

struct knot {
    double range_rate_km_s;
    double frequency_hz;
    double offset_hz;
    pmt::pmt_t target;
};

//! Range rate and carrier offset as straight lines that start now and hold for `lasts_s`.
struct segment {
    double range_rate_km_s = 0.0;
    double slope_km_s2 = 0.0;
    double frequency_hz = 0.0;
    double lasts_s = forever;
    double offset_hz = 0.0;
    double offset_slope_hz_s = 0.0;
};

//! The offset in Hz under `key`: 0 if it is absent, and nothing if it is unusable.
std::optional<double> offset_field(const pmt::pmt_t& message, const char* key)
{
    const auto value = messages::field(message, key);
    const auto offset_hz = pmt::is_null(value) ? 0.0 : messages::finite_number(value);
    return offset_hz && std::abs(*offset_hz) <= largest_offset_hz ? offset_hz : std::nullopt;
}

class doppler_correction_impl : public doppler_correction
{
public:
    doppler_correction_impl(double samp_rate, double frequency, std::optional<double> start_time)
        : gr::sync_block("doppler_correction",
                         gr::io_signature::make(1, 1, sizeof(gr_complex)),
                         gr::io_signature::make(1, 1, sizeof(gr_complex))),
          d_clock(samp_rate, start_time, d_logger), d_watch(d_clock, d_logger), d_mixer(samp_rate)
    {
        set_frequency(frequency);
        const auto port = pmt::intern("pointing");
        message_port_register_in(port);
        set_msg_handler(port, [this](const pmt::pmt_t& message) { on_pointing(message); });
    }

    void set_frequency(double frequency) override
    {
        if (!std::isfinite(frequency) || frequency < 0)
            throw std::invalid_argument("frequency must be a number of Hz, 0 or more");
        d_frequency_hz = frequency;
    }

    void set_samp_rate(double samp_rate) override
    {
        const std::lock_guard lock(d_clock_mutex);
        d_clock.set_rate(samp_rate);
    }

    int work(int count, gr_vector_const_void_star& inputs, gr_vector_void_star& outputs) override
    {
        const std::lock_guard lock(d_clock_mutex);
        const auto in = static_cast<const gr_complex*>(inputs[0]);
        const auto out = static_cast<gr_complex*>(outputs[0]);
        const uint64_t base = nitems_read(0);
        get_tags_in_range(d_tags, 0, base, base + count);
        d_clock.for_each_run(base, count, d_tags, [&](uint64_t first, int length) {
            correct(in + (first - base), out + (first - base), first, length);
        });
        if (const auto tag = d_clock.take_live_tag())
            add_item_tag(0, *tag);
        if (!d_undated)
            d_watch.check(d_clock.time_of(base + count),
                          d_knots.empty() ? NAN : d_knots.begin()->first,
                          d_knots.empty() ? NAN : d_knots.rbegin()->first);
        return count;
    }

private:
    void on_pointing(const pmt::pmt_t& message)
    {
        using messages::field, messages::finite_number;
        const auto rate = finite_number(field(message, "range_rate_km_s"));
        const auto time = finite_number(field(message, "time"));
        const bool undated = pmt::is_null(field(message, "time"));
        if (d_unusable.check(!rate || std::abs(*rate) > fastest_km_s || !(time || undated)))
            return;
        const auto offset_hz = offset_field(message, "carrier_offset_hz");
        const auto lo_offset_hz = offset_field(message, "lo_offset_hz");
        if (d_bad_offset.check(!offset_hz) || d_bad_lo_offset.check(!lo_offset_hz))
            return;
        const double frequency_hz = finite_number(field(message, "frequency")).value_or(0.0);
        // A converter whose oscillator is above the signal turns the shift round. The SDR's LO
        // offset comes after the converter, so it keeps its sign.
        const double sign = pmt::eq(field(message, "inverted"), pmt::PMT_T) ? -1.0 : 1.0;
        const knot point{sign * *rate,
                         std::clamp(frequency_hz, 0.0, 1e13),
                         sign * *offset_hz - *lo_offset_hz,
                         field(message, "target")};
        d_no_frequency.check(d_frequency_hz == 0 && point.frequency_hz == 0);
        d_other_band.check(d_frequency_hz > 0 && point.frequency_hz > 0 &&
                           std::abs(point.frequency_hz / d_frequency_hz - 1) > other_band);
        if (undated) {
            d_undated = point;
            d_knots.clear();
            return;
        }
        d_undated.reset();
        const bool live = hear_date(message, *time);
        const bool stepped_back = live && *time < d_last_live_time.value_or(0.0) - step_back_s;
        d_last_live_time = live ? time : std::nullopt;
        // What was queued before a switch of target, or a step of the clock, no longer applies.
        const auto later = d_knots.upper_bound(*time);
        if (stepped_back || !pmt::eqv(point.target, d_last_target))
            d_knots.erase(later, d_knots.end());
        d_last_target = point.target;
        d_knots.insert_or_assign(*time, point);
        if (d_backlog.check(d_knots.size() > most_knots))
            d_knots.erase(std::prev(d_knots.end()));
    }

    //! Whether the tracker is on the wall clock.
    bool hear_date(const pmt::pmt_t& message, double time)
    {
        const auto flag = [&](const char* key, bool otherwise) {
            const auto value = messages::field(message, key);
            const auto number = messages::finite_number(value);
            return pmt::is_bool(value) ? pmt::to_bool(value) : number ? *number != 0 : otherwise;
        };
        const bool recorded = flag("recorded", false), rehearsal = flag("rehearsal", false);
        const std::lock_guard lock(d_clock_mutex);
        d_clock.hear_tracker(time, recorded || rehearsal);
        d_watch.hear({time, recorded, rehearsal, flag("visible", true)});
        return d_clock.tracker_is_live();
    }

    void correct(const gr_complex* in, gr_complex* out, uint64_t first, int count)
    {
        d_mixer.set_rate(d_clock.rate());
        for (int done = 0; done < count;) {
            const segment line = segment_at(first + done);
            d_held = {line.range_rate_km_s, 0.0, line.frequency_hz, forever, line.offset_hz};
            const int length = static_cast<int>(std::clamp<double>(
                std::ceil(line.lasts_s * d_clock.rate() - 0.5), 1, count - done));
            const double fixed_hz = d_frequency_hz;
            const double hz_per_km_s = (fixed_hz > 0 ? fixed_hz : line.frequency_hz) / light_km_s;
            d_mixer.mix(in + done,
                        out + done,
                        length,
                        hz_per_km_s * line.range_rate_km_s - line.offset_hz,
                        hz_per_km_s * line.slope_km_s2 - line.offset_slope_hz_s);
            done += length;
        }
    }

    segment segment_at(uint64_t sample)
    {
        if (d_undated)
            return {d_undated->range_rate_km_s,
                    0.0,
                    d_undated->frequency_hz,
                    forever,
                    d_undated->offset_hz};
        if (d_knots.empty())
            return {};
        // Half a sample of slack lets a message act on the sample nearest its time.
        const auto next = d_knots.upper_bound(d_clock.time_of(sample) + 0.5 / d_clock.rate());
        const bool last = next == d_knots.end();
        const double until_next_s = last ? forever : -d_clock.seconds_since(next->first, sample);
        if (next == d_knots.begin()) {
            // A live clock that steps back leaves a moment with no pointing.
            segment held = d_clock.is_live() ? d_held : segment{};
            held.lasts_s = until_next_s;
            return held;
        }

        const auto current = std::prev(next);
        const auto before = current == d_knots.begin() ? current : std::prev(current);
        d_knots.erase(d_knots.begin(), before);
        const knot& from = current->second;
        const double age_s = d_clock.seconds_since(current->first, sample);
        const auto slope_to = [&](auto other) -> std::optional<double> {
            if (other == current || !pmt::eqv(other->second.target, from.target))
                return std::nullopt;
            return (other->second.range_rate_km_s - from.range_rate_km_s) /
                   (other->first - current->first);
        };
        if (const auto slope = last ? std::nullopt : slope_to(next)) {
            const double drift_hz_s =
                (next->second.offset_hz - from.offset_hz) / (next->first - current->first);
            return {from.range_rate_km_s + *slope * age_s,
                    *slope,
                    from.frequency_hz,
                    until_next_s,
                    from.offset_hz + drift_hz_s * age_s,
                    drift_hz_s};
        }

        // The offset may be set by hand, in steps, so it has no trend to carry forward.
        const double slope = slope_to(before).value_or(0.0);
        const double carried_km_s = from.range_rate_km_s + slope * std::min(age_s, carry_forward_s);
        if (age_s < carry_forward_s) {
            const double lasts_s = std::min(until_next_s, carry_forward_s - age_s);
            return {carried_km_s, slope, from.frequency_hz, lasts_s, from.offset_hz};
        }
        return {carried_km_s, 0.0, from.frequency_hz, until_next_s, from.offset_hz};
    }

    std::atomic<double> d_frequency_hz;
    std::mutex d_clock_mutex;
    sample_clock d_clock;
    pointing_watch d_watch;
    chirp_mixer d_mixer;
    // The scheduler runs handlers and work() on one thread, so these need no lock.
    std::map<double, knot> d_knots;
    std::optional<knot> d_undated;
    segment d_held;
    std::optional<double> d_last_live_time;
    pmt::pmt_t d_last_target = pmt::PMT_NIL;
    std::vector<gr::tag_t> d_tags;
    recurring_fault d_unusable{d_logger,
                               "ignoring pointing without a usable range_rate_km_s and time"};
    recurring_fault d_bad_offset{
        d_logger, "ignoring pointing whose carrier_offset_hz is not a number within 10 MHz"};
    recurring_fault d_bad_lo_offset{
        d_logger, "ignoring pointing whose lo_offset_hz is not a number within 10 MHz"};
    recurring_fault d_no_frequency{d_logger,
                                   "no correction: frequency is 0 and pointing gives none"};
    recurring_fault d_other_band{d_logger,
                                 "its frequency is not the tracker's downlink; 0 follows that"};
    recurring_fault d_backlog{d_logger, "over a million pointing messages wait for their samples"};
};

} // namespace

doppler_correction::sptr
doppler_correction::make(double samp_rate, double frequency, std::optional<double> start_time)
{
    return gnuradio::make_block_sptr<doppler_correction_impl>(samp_rate, frequency, start_time);
}

} // namespace gr::satpoint
