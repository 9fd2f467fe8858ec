// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/logger.h>

#include <optional>
#include <vector>

namespace gr::satpoint
{

/*!
 * \brief A stream's sample rate, from what its block is told and from rx_rate tags.
 *
 * Resamplers pass a tag on unchanged, so it gives the radio's rate, of which ours is a share.
 * `stream_s` is how many seconds of samples have gone by.
 */
class rate_follower
{
public:
    //! Throws std::invalid_argument for a bad rate. Later bad ones are logged and ignored.
    rate_follower(double samp_rate, gr::logger_ptr logger);

    double rate() const { return d_rate; }
    void tell(double samp_rate, double stream_s);
    void tag(std::optional<double> radio_rate, double stream_s);

private:
    bool usable(double rate, const char* origin);
    double rate_at_first_tag(double radio_rate, double stream_s) const;
    double rate_at_changed_tag(double radio_rate, double stream_s);

    const gr::logger_ptr d_logger;
    double d_rate, d_told_rate;
    std::optional<double> d_radio_rate;
    double d_share = 1.0;
    std::vector<double> d_awaited; // rates told, for which the radio's tags may yet come
    double d_told_s = 0.0;
    std::optional<double> d_untold_s; // when a tag made a change that we may yet be told of
    bool d_warned_bad = false;
};

} // namespace gr::satpoint
