// SPDX-License-Identifier: GPL-3.0-or-later
#include "channel_meter.h"

#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace gr::satpoint
{
namespace
{

constexpr double wanted_bins = 64; // across the channel, so its edges blur by under 0.03 dB
constexpr uint64_t envelope_samples = 1 << 16; // in a reading; more only cost time

int size_for(double samp_rate, double offset_hz, double bandwidth_hz, uint64_t interval)
{
    if (!(bandwidth_hz > 0 && std::abs(offset_hz) + bandwidth_hz / 2 <= samp_rate / 2))
        throw std::invalid_argument("the channel (offset and bandwidth) must lie within the "
                                    "stream, which spans -samp_rate/2 to samp_rate/2");
    int size = 16;
    while (size < std::max(256.0, wanted_bins * samp_rate / bandwidth_hz) && size < (1 << 20) &&
           4u * size <= interval)
        size *= 2;
    if (bandwidth_hz * size / samp_rate < 4 || static_cast<uint64_t>(size) > interval)
        throw std::invalid_argument("the channel is too narrow to measure in one interval: "
                                    "lengthen the interval, or widen the bandwidth");
    return size;
}

} // namespace

channel_meter::channel_meter(double samp_rate,
                             double offset_hz,
                             double bandwidth_hz,
                             uint64_t interval)
    : d_size(size_for(samp_rate, offset_hz, bandwidth_hz, interval)), d_frames(d_size, d_size / 2),
      d_bins(d_size), d_envelope(d_size / 2),
      d_noise(d_size, offset_hz / samp_rate * d_size, bandwidth_hz / 2 / samp_rate * d_size),
      d_envelope_stride(1 + interval / envelope_samples)
{
    const double bin_hz = samp_rate / d_size;
    const double half_width = bandwidth_hz / 2 / bin_hz;
    for (int bin = 0; bin < d_size; bin++) {
        const int centre = bin - d_size / 2;
        const double past_edge = std::abs(centre - offset_hz / bin_hz) - half_width;
        if (past_edge < 0.5)
            d_channel.emplace_back(centre, std::min(1.0, 0.5 - past_edge));
    }
}

void channel_meter::add_frame()
{
    if (!d_frames.finite())
        return;
    const bool sampled = static_cast<uint64_t>(d_bins.frames()) % d_envelope_stride == 0;
    d_bins.add(d_frames.powers());
    if (sampled)
        d_envelope.add(d_frames.samples() + d_size / 2, d_frames.powers());
}

std::optional<power_reading> channel_meter::take()
{
    std::optional<power_reading> reading;
    if (d_bins.frames() > 0 && std::isfinite(d_bins.mean(-d_size / 2, d_size).power)) {
        double power = 0, width_bins = 0;
        for (const auto& [bin, share] : d_channel) {
            power += share * d_bins.sum(bin);
            width_bins += share;
        }
        reading = power_reading{power / d_bins.frames(), std::nullopt};
        if (const auto noise = d_noise.find(d_bins, d_envelope))
            reading->noise = *noise * width_bins;
    }
    d_bins.clear();
    d_envelope.clear();
    d_frames.restart(); // a frame that spanned two readings would blur their dates
    return reading;
}

} // namespace gr::satpoint
