// SPDX-License-Identifier: GPL-3.0-or-later
#include "signal_finder.h"

namespace gr::satpoint
{
namespace
{

constexpr size_t most_signals = 4;
constexpr double coarsest_bin_hz = 100; // parts a birdie from the tones of 1200-baud FSK
constexpr int least_size = 64, most_size = 1 << 20;
constexpr int least_widest_bins = 20;
constexpr double widest_share = 0.4; // of the stream; a wider hump is the receiver's passband
// Looking this far past the search shows the whole of a signal at its edge, and noise beyond.
constexpr double margin_share = 0.7;        // of the widest signal
constexpr double assumed_channel_hz = 25e3; // when there is none
constexpr double widest_gap_hz = 5e3;       // the deviation of the widest FSK
constexpr double worst_sigma_hz = 80;
constexpr double briefest_s = 0.012;

// With no channel, a fast stream is only sampled, so that measuring it stays cheap.
constexpr double fastest_whole_rate = 300e3;
constexpr int most_sampled_size = 2048;
constexpr double sampled_frames_a_second = 40, least_sampled_frames = 3;

//! The least power of two that gives fine bins, if a reading has room for three such frames.
int fine_size(double rate, double samples, int most)
{
    int size = least_size;
    while (rate / size > coarsest_bin_hz && 4 * size <= samples && size < most)
        size *= 2;
    return size;
}

double widest_signal_hz(const search_plan& plan)
{
    const double channel_hz = plan.bandwidth_hz > 0 ? plan.bandwidth_hz : assumed_channel_hz;
    return std::min(2 * channel_hz, widest_share * plan.samp_rate);
}

} // namespace

double signal_finder::reach_hz(const search_plan& plan)
{
    const double width_hz = plan.search_hz > 0 ? plan.search_hz : plan.bandwidth_hz;
    return width_hz / 2 + margin_share * widest_signal_hz(plan);
}

int signal_finder::fine_frame_size(const search_plan& plan)
{
    return fine_size(plan.samp_rate, plan.interval, most_size);
}

signal_finder::signal_finder(const search_plan& plan, int meter_size)
{
    const double edge_hz = plan.samp_rate / 2;
    const double width_hz = plan.search_hz > 0 ? plan.search_hz : plan.bandwidth_hz;
    d_low_hz = width_hz > 0 ? std::max(-edge_hz, plan.offset_hz - width_hz / 2) : -edge_hz;
    d_high_hz = width_hz > 0 ? std::min(edge_hz, plan.offset_hz + width_hz / 2) : edge_hz;
    if (d_low_hz >= d_high_hz || plan.interval < 2 * least_size)
        return;

    const double widest_hz = widest_signal_hz(plan), margin_hz = margin_share * widest_hz;
    const double low_hz = std::max(d_low_hz - margin_hz, -edge_hz);
    const double high_hz = std::min(d_high_hz + margin_hz, edge_hz);
    plan_frames(plan, meter_size, low_hz, high_hz);

    const int outermost = d_size / 2 - 3; // the two ends of a spectrum leak into each other
    const auto bin_at = [&](double hz) {
        return std::clamp<int>(std::lround((hz - d_zero_hz) / d_bin_hz), -outermost, outermost);
    };
    d_band.emplace(d_size, bin_at(low_hz), bin_at(high_hz) - bin_at(low_hz) + 1);
    const int widest = std::max<int>(widest_hz / d_bin_hz, least_widest_bins);
    d_limits = {widest,
                std::clamp<int>(widest_gap_hz / d_bin_hz, 2, widest),
                worst_sigma_hz / d_bin_hz,
                std::min(briefest_s, 0.25 * plan.interval / plan.samp_rate) / d_hop_s};
}

void signal_finder::plan_frames(const search_plan& plan,
                                int meter_size,
                                double low_hz,
                                double high_hz)
{
    double rate = plan.samp_rate, hop = 0;
    if (plan.bandwidth_hz == 0 && rate > fastest_whole_rate) {
        d_size = fine_size(rate, plan.interval, most_sampled_size);
        const double frames = std::round(sampled_frames_a_second * plan.interval / rate);
        hop = std::max(d_size / 2.0, plan.interval / std::max(frames, least_sampled_frames));
    } else if (meter_size == 0) {
        d_size = fine_frame_size(plan);
        hop = d_size / 2;
    } else {
        d_size = std::max(fine_frame_size(plan), meter_size);
        if (3u * d_size > plan.interval)
            d_size /= 2; // so few frames would miss a burst near either end of the reading
        const double meter_bin_hz = rate / meter_size;
        int count = 16;
        while (count < (high_hz - low_hz) / meter_bin_hz + 2 * band_zoom::rim_bins + 2)
            count *= 2;
        if (d_size > meter_size && count < meter_size) {
            const int centre = 2 * std::lround((low_hz + high_hz) / 4 / meter_bin_hz);
            d_zoom.emplace(meter_size, centre, count);
            d_zero_hz = centre * meter_bin_hz;
            d_size /= meter_size / count;
            rate /= meter_size / count;
        }
        hop = d_size / 2;
    }
    if (d_zoom || d_size != meter_size)
        d_own_frames.emplace(d_size, static_cast<int64_t>(hop));
    d_bin_hz = rate / d_size;
    d_hop_s = hop / rate;
}

void signal_finder::add_samples(const gr_complex* samples, int count)
{
    if (d_own_frames && !d_zoom)
        add_to_own_frames(samples, count);
}

void signal_finder::add_meter_frame(periodogram& frame)
{
    if (d_zoom)
        add_to_own_frames(d_zoom->add(frame.bins()), d_zoom->hop());
    else if (d_band && !d_own_frames && frame.finite())
        d_band->add(frame.powers());
}

void signal_finder::add_to_own_frames(const gr_complex* samples, int count)
{
    d_own_frames->add(samples, count, [&] {
        if (d_own_frames->finite())
            d_band->add(d_own_frames->powers());
    });
}

std::vector<found_signal> signal_finder::take()
{
    std::vector<found_signal> found;
    if (!d_band)
        return found;
    for (const sorted_signal& each : sort_signals(*d_band, d_limits)) {
        const double centre_hz = d_zero_hz + (d_band->first() + each.centre) * d_bin_hz;
        if (centre_hz >= d_low_hz && centre_hz <= d_high_hz && found.size() < most_signals)
            found.push_back({centre_hz, each.width * d_bin_hz});
    }
    d_band->clear();
    if (d_zoom)
        d_zoom->restart();
    if (d_own_frames)
        d_own_frames->restart();
    return found;
}

} // namespace gr::satpoint
