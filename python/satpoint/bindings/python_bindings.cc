// SPDX-License-Identifier: GPL-3.0-or-later
#include "../../../lib/sample_clock.h"

#include <gnuradio/satpoint/doppler_correction.h>
#include <gnuradio/satpoint/signal_strength.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

namespace py = pybind11;
using gr::satpoint::doppler_correction;
using gr::satpoint::sample_clock;
using gr::satpoint::signal_strength;

template <typename Block>
using sync_block_class =
    py::class_<Block, gr::sync_block, gr::block, gr::basic_block, std::shared_ptr<Block>>;

PYBIND11_MODULE(satpoint_python, module)
{
    py::module::import("gnuradio.gr"); // registers the base classes

    sync_block_class<signal_strength>(
        module, "signal_strength", "Power of a stream, or of a channel in it, as `strength`.")
        .def(py::init(&signal_strength::make),
             py::arg("samp_rate"),
             py::arg("interval") = 0.2,
             py::arg("offset") = 0.0,
             py::arg("bandwidth") = 0.0,
             py::arg("start_time") = py::none(),
             py::arg("latency") = 0.0,
             py::arg("search") = 0.0)
        .def("set_samp_rate", &signal_strength::set_samp_rate, py::arg("samp_rate"))
        .def("set_latency", &signal_strength::set_latency, py::arg("latency"))
        .def("set_search", &signal_strength::set_search, py::arg("search"))
        .def("set_interval", &signal_strength::set_interval, py::arg("interval"))
        .def("set_channel", &signal_strength::set_channel, py::arg("offset"), py::arg("bandwidth"));

    sync_block_class<doppler_correction>(
        module, "doppler_correction", "Removes the Doppler shift that `pointing` predicts.")
        .def(py::init(&doppler_correction::make),
             py::arg("samp_rate"),
             py::arg("frequency") = 0.0,
             py::arg("start_time") = py::none())
        .def("set_samp_rate", &doppler_correction::set_samp_rate, py::arg("samp_rate"))
        .def("set_frequency", &doppler_correction::set_frequency, py::arg("frequency"));

    py::class_<sample_clock>(module, "sample_clock", "Dates samples as the blocks here do.")
        .def(py::init([](double samp_rate, std::optional<double> start_time) {
            return sample_clock(samp_rate, start_time, std::make_shared<gr::logger>("recorder"));
        }))
        .def("time_of", &sample_clock::time_of)
        .def("set_rate", &sample_clock::set_rate)
        .def("hear_tracker", &sample_clock::hear_tracker)
        .def(
            "runs",
            [](sample_clock& clock, uint64_t first, int count, std::vector<gr::tag_t> tags) {
                std::vector<std::tuple<uint64_t, int, double, double>> runs;
                clock.for_each_run(first, count, tags, [&](uint64_t start, int length) {
                    runs.emplace_back(start, length, clock.time_of(start), clock.rate());
                });
                return runs;
            },
            "The first sample, the length, the time and the rate of each run between tags.");

    module.def("_pin_host_clock", [](double wall, double steady_s) {
        gr::satpoint::pin_host_clock({{wall, steady_s}});
    });
    module.def("_free_host_clock", [] { gr::satpoint::pin_host_clock(std::nullopt); });
}
