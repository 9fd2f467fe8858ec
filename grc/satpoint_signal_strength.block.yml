id: satpoint_signal_strength
label: Signal Strength
category: '[Satpoint]'
flags: [python]

parameters:
- id: samp_rate
  label: Sample Rate (Sps)
  dtype: real
  default: 'samp_rate'
- id: interval
  label: Interval (s)
  dtype: real
  default: '0.2'
- id: measure
  label: Measure
  dtype: enum
  default: 'total'
  options: ['total', 'channel']
  option_labels: ['Total power', 'A channel, with SNR']
- id: offset
  label: Offset (Hz)
  dtype: real
  default: '0'
  hide: ${ 'none' if measure == 'channel' else 'all' }
- id: bandwidth
  label: Bandwidth (Hz)
  dtype: real
  default: '1000'
  hide: ${ 'none' if measure == 'channel' else 'all' }
- id: search
  label: Search Width (Hz)
  dtype: real
  default: '0'
  hide: ${ 'none' if search else 'part' }
- id: start_time
  label: Start Time (UTC)
  dtype: string
  hide: ${ 'none' if start_time else 'part' }
- id: latency
  label: Latency (s)
  dtype: real
  default: '0'
  hide: ${ 'none' if latency else 'part' }

inputs:
- {domain: stream, dtype: complex}

outputs:
- {domain: message, id: strength, optional: true}

asserts:
- ${ satpoint.companion.demand(samp_rate > 0, "The sample rate must be above 0") }
- ${ satpoint.companion.demand(interval * samp_rate >= 1, "The interval is shorter than one sample") }
- ${ satpoint.companion.demand(measure == 'total' or bandwidth * interval >= 16, "Bandwidth times interval must be 16 or more") }
- ${ satpoint.companion.demand(measure == 'total' or abs(offset) + bandwidth / 2 <= samp_rate / 2, "The channel must lie within the sample rate") }
- ${ satpoint.companion.demand(satpoint.is_valid('time', start_time), "The start time should be like 2026-06-01T12:00:00Z") }
- ${ satpoint.companion.demand(0 <= latency <= 60, "The latency must be from 0 to 60 s") }
- ${ satpoint.companion.demand(search >= 0, "The search must be 0 Hz or more") }

templates:
  imports: from gnuradio import satpoint
  make: |-
    satpoint.signal_strength(
        ${samp_rate},
        interval=${interval},
    % if measure == 'channel':
        offset=${offset},
        bandwidth=${bandwidth},
    % endif
        start_time=satpoint.start_time(${start_time}),
        latency=${latency},
        search=${search},
    )
  callbacks:
  - set_samp_rate(${samp_rate})
  - set_latency(${latency})
  - set_interval(${interval})
  - set_search(${search})
  - set_channel(${ offset if measure == 'channel' else 0 }, ${ bandwidth if measure == 'channel' else 0 })

documentation: |-
  Measures the received power, for the Peak Seeker. Turn the receiver's AGC off. A channel is the better choice: its SNR lets the seeker tell a signal from noise at once.

  Input:
  A complex stream. Zeros and NaN do no lasting harm.

  Output:
  strength: time (the middle of the interval), power_db, and for a channel snr_db, from the noise beside it. Where no clean noise can be found, as when the signal fills the band, snr_db is left out.
  Unless there is only noise, it adds offset_hz: where the strongest signal lies, from the stream's centre. With it come channel_hz, which is Offset, and signals_hz and signal_widths_hz for up to 4 signals.

  Parameters:
  Sample Rate: of this stream. It may change while running, and rx_rate tags change it in proportion.
  Search Width: the whole width, centred on the channel, in which to find signals. 0 is the channel, or for total power the whole stream. It changes neither power_db nor snr_db.
  Start Time: of a recording's first sample. Left blank, samples are dated by rx_time tags or the wall clock.
  Latency: how late the samples are dated, as when they cross a network and are dated on arrival. It is taken off every reading's time, so leave it at 0 if the radio dates them itself.

file_format: 1
