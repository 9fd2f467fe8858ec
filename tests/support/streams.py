# SPDX-License-Identifier: GPL-3.0-or-later
"""Stream tags, and a source that a test feeds piece by piece."""

import queue

import numpy as np
import pmt
from gnuradio import gr

from tests.support.processes import wait_until

_ALIVE = []  # the scheduler holds no reference to a Python block


def time_tag(sample, seconds):
    value = pmt.make_tuple(pmt.from_uint64(int(seconds)), pmt.from_double(seconds % 1))
    return gr.tag_utils.python_to_tag((sample, pmt.intern("rx_time"), value, pmt.PMT_F))


def rate_tag(sample, rate):
    return gr.tag_utils.python_to_tag((sample, pmt.intern("rx_rate"), pmt.to_pmt(rate), pmt.PMT_F))


class Feed(gr.sync_block):
    """Sends ones."""

    def __init__(self):
        super().__init__("feed", None, [np.complex64])
        _ALIVE.append(self)
        self._pieces, self._left, self._sent = queue.SimpleQueue(), 0, 0

    def send(self, count, reader, *tags):
        """Returns once `reader` has taken them. The tags go on the first."""
        self._sent += count
        self._pieces.put((count, tags))
        wait_until(lambda: reader.nitems_read(0) == self._sent)

    def work(self, _, outputs):
        if not self._left:
            try:
                self._left, tags = self._pieces.get(timeout=0.02)
            except queue.Empty:
                return 0
            for tag in tags:
                self.add_item_tag(0, self.nitems_written(0), tag.key, tag.value)
        count = min(self._left, len(outputs[0]))
        outputs[0][:count] = 1
        self._left -= count
        return count
