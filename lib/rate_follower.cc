// SPDX-License-Identifier: GPL-3.0-or-later
#include "rate_follower.h"

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <utility>

namespace gr::satpoint
{
namespace
{

constexpr double lowest_rate = 1e-3, highest_rate = 1e12;
constexpr double rounded = 1.02;      // by a radio; resampling 2.048 to 2 MHz is just beyond it
constexpr double missed = 1.1;        // the same, once our share of the radio's rate is known
constexpr double largest_change = 4;  // a first tag further off has more likely been decimated
constexpr double beginning_s = 0.01;  // a filter may delay the stream's opening tag
constexpr double same_change_s = 1.0; // between a variable and a tag
constexpr size_t most_awaited = 100;

double factor(double a, double b)
{
    return std::max(a / b, b / a);
}

} // namespace

rate_follower::rate_follower(double samp_rate, gr::logger_ptr logger)
    : d_logger(std::move(logger)), d_rate(samp_rate), d_told_rate(samp_rate)
{
    if (!std::isfinite(samp_rate) || samp_rate <= 0)
        throw std::invalid_argument("samp_rate must be a positive number of samples a second");
}

bool rate_follower::usable(double rate, const char* origin)
{
    const bool good = rate >= lowest_rate && rate <= highest_rate;
    if (!std::exchange(d_warned_bad, !good) && !good)
        d_logger->warn("ignoring {} of {:.9g}, which is not a sample rate; keeping {:.9g} Sps",
                       origin,
                       rate,
                       d_rate);
    return good;
}

void rate_follower::tell(double samp_rate, double stream_s)
{
    if (!usable(samp_rate, "a samp_rate"))
        return;
    // What the radio says it gives is more exact than what it was asked for.
    const bool tagged =
        d_untold_s && stream_s - *d_untold_s < same_change_s && factor(samp_rate, d_rate) < missed;
    const bool repeated = samp_rate == d_told_rate && factor(samp_rate, d_rate) < rounded;
    d_told_rate = samp_rate;
    d_untold_s.reset();
    if (tagged)
        return;
    if (!repeated)
        d_rate = samp_rate;
    if (d_awaited.size() == most_awaited)
        d_awaited.erase(d_awaited.begin());
    d_awaited.push_back(samp_rate);
    d_told_s = stream_s;
}

void rate_follower::tag(std::optional<double> radio_rate, double stream_s)
{
    if (!usable(radio_rate.value_or(NAN), "an rx_rate tag") || radio_rate == d_radio_rate)
        return;
    if (d_radio_rate) {
        d_rate = rate_at_changed_tag(*radio_rate, stream_s);
    } else {
        d_rate = rate_at_first_tag(*radio_rate, stream_s);
        d_awaited.clear();
    }
    d_radio_rate = radio_rate;
    d_share = d_rate / *radio_rate;
}

double rate_follower::rate_at_first_tag(double radio_rate, double stream_s) const
{
    const double apart = factor(radio_rate, d_rate);
    if (apart < rounded) {
        if (apart > 1 + 1e-6)
            d_logger->info("following rx_rate, {:.9g} Sps, in place of {:.9g}", radio_rate, d_rate);
        return radio_rate;
    }
    const bool opening = stream_s < beginning_s;
    const bool told = !d_awaited.empty() && stream_s - d_told_s < same_change_s;
    if (!opening && !told && apart <= largest_change) {
        d_logger->warn("the first rx_rate tag comes in mid-stream; taking it as a change from "
                       "{:.9g} to {:.9g} Sps, which is wrong if the stream is resampled on its way",
                       d_rate,
                       radio_rate);
        return radio_rate;
    }
    const double decimation = radio_rate / d_rate;
    const bool clear = (opening || told) && factor(decimation, std::round(decimation)) < 1 + 1e-6;
    if (!clear)
        d_logger->warn("rx_rate says {:.9g} Sps; keeping samp_rate, {:.9g}, which is right only if "
                       "the stream is resampled on its way",
                       radio_rate,
                       d_rate);
    else
        d_logger->info("rx_rate says {:.9g} Sps; taking the stream to be decimated by {:.0f}",
                       radio_rate,
                       decimation);
    return d_rate;
}

double rate_follower::rate_at_changed_tag(double radio_rate, double stream_s)
{
    const double shared = radio_rate * d_share;
    const auto nearest = std::min_element(d_awaited.begin(), d_awaited.end(), [&](auto a, auto b) {
        return factor(a, shared) < factor(b, shared);
    });
    if (nearest != d_awaited.end() && factor(*nearest, shared) < missed) {
        d_awaited.erase(d_awaited.begin(), std::next(nearest));
        return shared;
    }
    // Any rate that we were told and the radio did not take came from a change of decimation.
    const bool told = !d_awaited.empty() && stream_s - d_told_s < same_change_s;
    d_awaited.clear();
    if (told) {
        d_logger->warn("rx_rate went from {:.9g} to {:.9g} Sps as samp_rate was set to {:.9g}; "
                       "keeping that, which is right if the decimation changed too",
                       *d_radio_rate,
                       radio_rate,
                       d_rate);
        return d_rate;
    }
    d_untold_s = stream_s;
    return d_rate * radio_rate / *d_radio_rate;
}

} // namespace gr::satpoint
