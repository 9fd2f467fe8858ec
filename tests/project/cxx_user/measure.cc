// SPDX-License-Identifier: GPL-3.0-or-later
// Prints the power of a carrier of amplitude 0.1, as the installed blocks measure it.
#include <gnuradio/blocks/message_debug.h>
#include <gnuradio/blocks/vector_source.h>
#include <gnuradio/satpoint/doppler_correction.h>
#include <gnuradio/satpoint/signal_strength.h>
#include <gnuradio/top_block.h>

#include <iostream>

int main()
{
    const double samp_rate = 48e3;
    const auto source = gr::blocks::vector_source_c::make(std::vector<gr_complex>(48000, 0.1f));
    const auto correction = gr::satpoint::doppler_correction::make(samp_rate, 437.8e6);
    const auto meter = gr::satpoint::signal_strength::make(samp_rate);
    const auto readings = gr::blocks::message_debug::make();

    const auto graph = gr::make_top_block("measure");
    graph->connect(source, 0, correction, 0);
    graph->connect(correction, 0, meter, 0);
    graph->msg_connect(meter, "strength", readings, "store");
    graph->run();

    const auto fields = pmt::car(readings->get_message(0));
    std::cout << pmt::to_double(pmt::dict_ref(fields, pmt::mp("power_db"), pmt::PMT_NIL)) << '\n';
}
