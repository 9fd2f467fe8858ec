// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/satpoint/api.h>
#include <gnuradio/sync_block.h>

#include <optional>

namespace gr::satpoint
{

/*!
 * \brief Measures a complex stream and publishes a `strength` message for each interval.
 *
 * With no bandwidth it reports total power. With one it reports the power in that channel, and
 * `snr_db` against the noise beside it, where that can be told from the signal. Either way it adds
 * `offset_hz`, where the signal lies, unless there is only noise.
 */
class SATPOINT_API signal_strength : virtual public gr::sync_block
{
public:
    using sptr = std::shared_ptr<signal_strength>;

    /*!
     * \param samp_rate  samples a second
     * \param interval   seconds averaged into one reading
     * \param offset     the channel's centre, Hz from the stream's
     * \param bandwidth  the channel's width in Hz; 0 measures the whole stream
     * \param start_time UNIX seconds of the first sample; without it, rx_time tags or the wall
     * clock
     * \param latency    seconds taken off each reading's time, however its samples were dated
     * \param search     the width in Hz, around `offset`, in which to find signals; 0 is the
     * channel
     */
    static sptr make(double samp_rate,
                     double interval = 0.2,
                     double offset = 0.0,
                     double bandwidth = 0.0,
                     std::optional<double> start_time = std::nullopt,
                     double latency = 0.0,
                     double search = 0.0);

    //! Acts from the next sample, as an rx_rate tag does from its own. A bad rate is only logged.
    virtual void set_samp_rate(double samp_rate) = 0;
    virtual void set_interval(double interval) = 0;
    virtual void set_channel(double offset, double bandwidth) = 0;
    virtual void set_latency(double latency) = 0;
    virtual void set_search(double search) = 0;
};

} // namespace gr::satpoint
