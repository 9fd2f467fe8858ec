// SPDX-License-Identifier: GPL-3.0-or-later
#include "spectrum_meter.h"

#include <algorithm>
#include <cmath>

namespace gr::satpoint
{
namespace
{

constexpr uint64_t envelope_samples = 1 << 16; // in a reading; more only cost time

} // namespace

spectrum_meter::spectrum_meter(const layout& frames, double usable_share)
    : d_size(frames.size), d_frames(d_size, frames.hop), d_bins(d_size), d_envelope(d_size / 2),
      d_noise(d_size, frames.centre, frames.half_width, usable_share),
      d_envelope_stride(1 + frames.interval / frames.hop * (d_size / 2) / envelope_samples)
{
    for (int bin = -d_size / 2; bin < d_size / 2; bin++) {
        const double past_edge = std::abs(bin - frames.centre) - frames.half_width;
        if (past_edge < 0.5) {
            d_channel.emplace_back(bin, std::min(1.0, 0.5 - past_edge));
            d_width_bins += d_channel.back().second;
        }
    }
}

void spectrum_meter::add_frame()
{
    if (!d_frames.finite())
        return;
    const bool sampled = static_cast<uint64_t>(d_bins.frames()) % d_envelope_stride == 0;
    d_bins.add(d_frames.powers());
    if (sampled)
        d_envelope.add(d_frames.samples() + d_size / 2, d_frames.powers());
}

std::optional<power_reading> spectrum_meter::take()
{
    std::optional<power_reading> reading;
    if (d_bins.frames() > 0 && std::isfinite(d_bins.mean(-d_size / 2, d_size).power)) {
        double power = 0;
        for (const auto& [bin, share] : d_channel)
            power += share * d_bins.sum(bin);
        reading = power_reading{power / d_bins.frames(), std::nullopt};
        if (const auto noise = d_noise.find(d_bins, d_envelope))
            reading->noise = *noise * d_width_bins;
    }
    d_bins.clear();
    d_envelope.clear();
    d_frames.restart(); // a frame that spanned two readings would blur their dates
    return reading;
}

} // namespace gr::satpoint
