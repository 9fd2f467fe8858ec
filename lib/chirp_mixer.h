// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/gr_complex.h>

namespace gr::satpoint
{

//! Multiplies samples by a linear chirp, keeping phase continuous from call to call.
class chirp_mixer
{
public:
    explicit chirp_mixer(double samp_rate) : d_rate(samp_rate) {}

    void set_rate(double samp_rate) { d_rate = samp_rate; }

    //! Shifts the samples up by `shift_hz` at the first, changing by `slope_hz_s`.
    void mix(const gr_complex* in, gr_complex* out, int count, double shift_hz, double slope_hz_s);

private:
    double d_rate;
    double d_phase_turns = 0.0;
};

} // namespace gr::satpoint
