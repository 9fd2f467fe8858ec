// SPDX-License-Identifier: GPL-3.0-or-later
#include "channel_meter.h"
#include "messages.h"
#include "sample_clock.h"
#include "signal_finder.h"

#include <gnuradio/io_signature.h>
#include <gnuradio/satpoint/signal_strength.h>
#include <volk/volk.h>

#include <mutex>
#include <utility>

namespace gr::satpoint
{
namespace
{

constexpr double silence = 1e-20; // zeros read as -200 dB, not as minus infinity
constexpr double least_snr = 1e-3;
constexpr double most_latency_s = 60;
constexpr int chunk = 4096; // keeps a single-precision sum accurate

class signal_strength_impl : public signal_strength
{
public:
    signal_strength_impl(double samp_rate,
                         double interval,
                         double offset,
                         double bandwidth,
                         std::optional<double> start_time,
                         double latency,
                         double search)
        : gr::sync_block("signal_strength",
                         gr::io_signature::make(1, 1, sizeof(gr_complex)),
                         gr::io_signature::make(0, 0, 0)),
          d_first_rate(samp_rate), d_clock(samp_rate, start_time, d_logger)
    {
        set_search(search);
        configure(interval, offset, bandwidth);
        set_latency(latency);
        message_port_register_out(d_port);
    }

    void set_samp_rate(double samp_rate) override
    {
        const std::lock_guard lock(d_mutex);
        d_clock.set_rate(samp_rate);
    }

    void set_interval(double interval) override
    {
        const std::lock_guard lock(d_mutex);
        configure(interval, d_offset_hz, d_bandwidth_hz);
    }

    void set_channel(double offset, double bandwidth) override
    {
        const std::lock_guard lock(d_mutex);
        configure(d_interval_s, offset, bandwidth);
    }

    void set_latency(double latency) override
    {
        if (!(latency >= 0 && latency <= most_latency_s))
            throw std::invalid_argument("latency must be from 0 to 60, in seconds");
        const std::lock_guard lock(d_mutex);
        d_latency_s = latency;
    }

    void set_search(double search) override
    {
        if (!(search >= 0))
            throw std::invalid_argument("search must be 0 or more, in Hz");
        const std::lock_guard lock(d_mutex);
        d_search_hz = search;
        if (d_channel)
            d_channel->set_search(search);
        else if (d_rate > 0 && d_fits)
            d_finder.emplace(search_plan{d_rate, d_interval, d_offset_hz, 0, search}, 0);
    }

    int work(int count, gr_vector_const_void_star& inputs, gr_vector_void_star&) override
    {
        const std::lock_guard lock(d_mutex);
        if (d_channel)
            count = std::min(count, chunk); // so that the buffer is refilled meanwhile
        const auto in = static_cast<const gr_complex*>(inputs[0]);
        const uint64_t base = nitems_read(0);
        get_tags_in_range(d_tags, 0, base, base + count);
        d_clock.for_each_run(base, count, d_tags, [&](uint64_t first, int length) {
            measure(in + (first - base), first, length);
        });
        return count;
    }

private:
    void configure(double interval_s, double offset_hz, double bandwidth_hz)
    {
        // GRC changes the rate and what depends on it one by one, and an exception would end it.
        const bool plausible =
            interval_s > 0 && interval_s <= 86400 && std::isfinite(offset_hz) && bandwidth_hz >= 0;
        if (plausible && d_clock.rate() != d_first_rate)
            d_rate = 0; // left to follow_rate()
        else
            build(interval_s, offset_hz, bandwidth_hz);
        d_interval_s = interval_s;
        d_offset_hz = offset_hz;
        d_bandwidth_hz = bandwidth_hz;
    }

    void follow_rate()
    {
        try {
            build(d_interval_s, d_offset_hz, d_bandwidth_hz);
        } catch (const std::invalid_argument& error) {
            d_rate = d_clock.rate();
            if (std::exchange(d_fits, false))
                d_logger->warn("no readings at {:.9g} Sps: {}", d_rate, error.what());
        }
    }

    //! Changes nothing if it throws.
    void build(double interval_s, double offset_hz, double bandwidth_hz)
    {
        const double rate = d_clock.rate();
        if (!(interval_s * rate >= 0.5 && interval_s <= 86400))
            throw std::invalid_argument("interval must be from one sample to a day, in seconds");
        const auto interval = static_cast<uint64_t>(std::llround(interval_s * rate));
        const search_plan plan{rate, interval, offset_hz, bandwidth_hz, d_search_hz};
        d_channel = bandwidth_hz == 0 ? nullptr : std::make_unique<channel_meter>(plan);
        if (!d_channel)
            d_finder.emplace(plan, 0);
        d_interval = interval;
        d_rate = rate;
        if (!std::exchange(d_fits, true))
            d_logger->info("giving readings again, at {:.9g} Sps", rate);
        restart();
    }

    void restart()
    {
        d_seen = d_summed = 0;
        d_energy = 0;
    }

    void measure(const gr_complex* in, uint64_t first, int count)
    {
        if (d_rate != d_clock.rate())
            follow_rate();
        if (!d_fits)
            return;
        for (int done = 0; done < count;) {
            const int length =
                std::min<uint64_t>(std::min(count - done, chunk), d_interval - d_seen);
            if (d_channel) {
                d_channel->add(in + done, length);
            } else {
                add_energy(in + done, length);
                d_finder->add_samples(in + done, length);
            }
            done += length;
            d_seen += length;
            if (d_seen == d_interval) {
                publish(d_clock.time_of(first + done) - 0.5 * d_interval / d_rate - d_latency_s);
                restart();
            }
        }
    }

    void add_energy(const gr_complex* in, int count)
    {
        const auto parts = reinterpret_cast<const float*>(in);
        float energy;
        volk_32f_x2_dot_prod_32f(&energy, parts, parts, 2 * count);
        if (std::isfinite(energy)) {
            d_energy += energy;
            d_summed += count;
            return;
        }
        for (int i = 0; i < count; i++) {
            if (const float power = std::norm(in[i]); std::isfinite(power)) {
                d_energy += power;
                d_summed++;
            }
        }
    }

    void publish(double time)
    {
        messages::signal_places signals{d_offset_hz, {}, {}};
        for (const found_signal& each : d_channel ? d_channel->take_signals() : d_finder->take()) {
            signals.centres_hz.push_back(each.centre_hz);
            signals.widths_hz.push_back(each.width_hz);
        }
        std::optional<power_reading> reading;
        if (d_channel)
            reading = d_channel->take();
        else if (d_summed > 0)
            reading = power_reading{d_energy / d_summed, std::nullopt};
        if (!reading)
            return;
        std::optional<double> snr_db;
        if (reading->noise)
            snr_db = 10 * std::log10(std::max(reading->power / *reading->noise - 1, least_snr));
        const double power_db = 10 * std::log10(std::max(reading->power, silence));
        message_port_pub(d_port, messages::strength(time, power_db, snr_db, signals));
    }

    const double d_first_rate;
    const pmt::pmt_t d_port = pmt::intern("strength");
    std::mutex d_mutex;
    sample_clock d_clock;
    std::unique_ptr<channel_meter> d_channel;
    std::optional<signal_finder> d_finder; // for total power; a channel has its own
    std::vector<gr::tag_t> d_tags;
    double d_rate = 0; // that the meter was last built for
    bool d_fits = true;
    double d_interval_s = 0, d_offset_hz = 0, d_bandwidth_hz = 0, d_search_hz = 0;
    double d_latency_s = 0, d_energy = 0;
    uint64_t d_interval = 0, d_seen = 0, d_summed = 0; // samples
};

} // namespace

signal_strength::sptr signal_strength::make(double samp_rate,
                                            double interval,
                                            double offset,
                                            double bandwidth,
                                            std::optional<double> start_time,
                                            double latency,
                                            double search)
{
    return gnuradio::make_block_sptr<signal_strength_impl>(
        samp_rate, interval, offset, bandwidth, start_time, latency, search);
}

} // namespace gr::satpoint
