// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/satpoint/api.h>
#include <gnuradio/sync_block.h>

#include <optional>

namespace gr::satpoint
{

/*!
 * \brief Removes Doppler shift, following the range rate in `pointing` with continuous phase.
 *
 * Each message acts at the sample that its `time` names, however early it arrives.
 */
class SATPOINT_API doppler_correction : virtual public gr::sync_block
{
public:
    using sptr = std::shared_ptr<doppler_correction>;

    /*!
     * \param samp_rate  samples a second
     * \param frequency  the transmitter's frequency in Hz; 0 takes each message's `frequency`
     * \param start_time UNIX seconds of the first sample; without it, rx_time tags or the wall
     * clock
     */
    static sptr
    make(double samp_rate, double frequency, std::optional<double> start_time = std::nullopt);

    //! Acts from the next sample, as an rx_rate tag does from its own. A bad rate is only logged.
    virtual void set_samp_rate(double samp_rate) = 0;
    virtual void set_frequency(double frequency) = 0;
};

} // namespace gr::satpoint
