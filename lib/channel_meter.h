// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "excerpts.h"
#include "narrow_band.h"
#include "signal_finder.h"
#include "spectrum_meter.h"

namespace gr::satpoint
{

/*!
 * Measures a channel, and finds the signals around it.
 *
 * A channel that is a small part of its stream is measured in a narrow band around it. The whole
 * stream is then only glanced at, to tell a signal that fills that band from noise.
 */
class channel_meter
{
public:
    //! Throws std::invalid_argument if the channel cannot be measured in one interval.
    explicit channel_meter(const search_plan& plan);

    void set_search(double search_hz);
    void add(const gr_complex* samples, int count);

    //! Since the last call; nothing if no frame was finite.
    std::optional<power_reading> take();
    std::vector<found_signal> take_signals();

private:
    void add_to_band(const gr_complex* samples, int count);

    search_plan d_stream, d_band; // the same, unless it is narrowed
    std::optional<narrow_band> d_narrow;
    std::optional<excerpts> d_glanced;
    std::optional<spectrum_meter> d_meter, d_glances;
    std::optional<signal_finder> d_finder;
    bool d_finds_in_band = true;
};

} // namespace gr::satpoint
