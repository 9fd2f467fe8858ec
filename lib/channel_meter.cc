// SPDX-License-Identifier: GPL-3.0-or-later
#include "channel_meter.h"

#include <stdexcept>

namespace gr::satpoint
{
namespace
{

constexpr double wanted_bins = 64; // across the channel, so its edges blur by under 0.03 dB
constexpr double least_channels_in_band = 4; // room for the noise beside the channel
// In a reading, which needs some glances, and leaves part of a block to the next.
constexpr uint64_t least_narrowed_samples = 1 << 15;
constexpr uint64_t least_shared_frames = 8; // in a reading, whose two ends count for less
constexpr int glance_size = 1024;
constexpr uint64_t most_glances = 32; // in a reading
constexpr uint64_t least_glance_hop = 4 * glance_size;
constexpr double clear = 2;  // a channel this far over a floor is no part of it
constexpr double step = 1.6; // the ratio at which two floors are different things

int frame_size(const search_plan& plan)
{
    const double wanted = std::max(256.0, wanted_bins * plan.samp_rate / plan.bandwidth_hz);
    int size = 16;
    while (size < wanted && size < (1 << 20) && 4u * size <= plan.interval)
        size *= 2;
    if (plan.bandwidth_hz * size / plan.samp_rate < 4 ||
        static_cast<uint64_t>(size) > plan.interval)
        throw std::invalid_argument("the channel is too narrow to measure in one interval: "
                                    "lengthen the interval, or widen the bandwidth");
    // One transform serves the finder too, if its frames are not much longer.
    const int fine = signal_finder::fine_frame_size(plan);
    const bool shared = fine <= 2 * size && least_shared_frames * fine <= plan.interval;
    return shared ? std::max(size, fine) : size;
}

//! 1 where narrowing would not pay, or would take in the receiver's roll-off.
int narrowing(const search_plan& plan)
{
    for (const int factor : {8, 4}) {
        const double rate = plan.samp_rate / factor;
        if (rate >= least_channels_in_band * plan.bandwidth_hz &&
            plan.interval >= least_narrowed_samples &&
            std::abs(plan.offset_hz) + narrow_band::flat_share * rate <=
                noise_finder::flat_band * plan.samp_rate)
            return factor;
    }
    return 1;
}

spectrum_meter::layout in_bins(const search_plan& plan, int size, int64_t hop)
{
    const double bin_hz = plan.samp_rate / size;
    return {size, hop, plan.interval, plan.offset_hz / bin_hz, plan.bandwidth_hz / 2 / bin_hz};
}

} // namespace

channel_meter::channel_meter(const search_plan& plan) : d_stream(plan), d_band(plan)
{
    if (!(plan.bandwidth_hz > 0 &&
          std::abs(plan.offset_hz) + plan.bandwidth_hz / 2 <= plan.samp_rate / 2))
        throw std::invalid_argument("the channel (offset and bandwidth) must lie within the "
                                    "stream, which spans -samp_rate/2 to samp_rate/2");
    if (const int factor = narrowing(plan); factor > 1) {
        d_narrow.emplace(plan.offset_hz / plan.samp_rate, factor);
        d_band.samp_rate /= factor;
        d_band.interval /= factor;
        d_band.offset_hz -= d_narrow->centre() * plan.samp_rate;
        const uint64_t hop = std::max(plan.interval / most_glances, least_glance_hop);
        d_glanced.emplace(glance_size, hop);
        auto coarse = in_bins(plan, glance_size, glance_size);
        coarse.interval = plan.interval / hop * glance_size;
        coarse.half_width = std::max(coarse.half_width, 2.0);
        d_glances.emplace(coarse, noise_finder::usable_band);
    }
    const int size = frame_size(d_band);
    d_meter.emplace(in_bins(d_band, size, size / 2),
                    d_narrow ? narrow_band::flat_share : noise_finder::usable_band);
    set_search(plan.search_hz);
}

void channel_meter::set_search(double search_hz)
{
    d_stream.search_hz = d_band.search_hz = search_hz;
    const double reach_hz = std::abs(d_band.offset_hz) + signal_finder::reach_hz(d_band);
    d_finds_in_band = !d_narrow || reach_hz <= narrow_band::near_flat_share * d_band.samp_rate;
    if (d_finds_in_band)
        d_finder.emplace(d_band, d_meter->frame_size());
    else
        d_finder.emplace(d_stream, 0);
}

void channel_meter::add(const gr_complex* samples, int count)
{
    if (!d_narrow)
        return add_to_band(samples, count);
    d_narrow->add(samples, count, [&](const gr_complex* in, int n) { add_to_band(in, n); });
    d_glanced->add(samples, count);
    if (!d_finds_in_band)
        d_finder->add_samples(samples, count);
}

void channel_meter::add_to_band(const gr_complex* samples, int count)
{
    d_meter->add(samples, count, [&](periodogram& frame) { d_finder->add_meter_frame(frame); });
    if (d_finds_in_band)
        d_finder->add_samples(samples, count);
}

std::optional<power_reading> channel_meter::take()
{
    auto reading = d_meter->take();
    if (!d_narrow)
        return reading;
    const auto& glanced = d_glanced->take();
    if (!reading || (reading->noise && reading->power > clear * *reading->noise))
        return reading;
    // Transformed only now, since a clear signal has no need of them.
    d_glances->add(glanced.data(), static_cast<int>(glanced.size()), [](periodogram&) {});
    const auto wide = d_glances->take();
    if (!wide)
        return reading;
    // The band may hold no floor, or the top of a wider signal that looks like one.
    const double share = d_stream.bandwidth_hz / d_stream.samp_rate / d_glances->width();
    if (!wide->noise)
        reading->noise.reset();
    else if (!reading->noise || *reading->noise > step * share * *wide->noise)
        reading->noise = share * *wide->noise;
    return reading;
}

std::vector<found_signal> channel_meter::take_signals()
{
    auto found = d_finder->take();
    for (found_signal& each : found)
        each.centre_hz += d_finds_in_band ? d_stream.offset_hz - d_band.offset_hz : 0;
    return found;
}

} // namespace gr::satpoint
