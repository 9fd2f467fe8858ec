id: satpoint_doppler_correction
label: Doppler Correction
category: '[Satpoint]'
flags: [python]

parameters:
- id: samp_rate
  label: Sample Rate (Sps)
  dtype: real
  default: 'samp_rate'
- id: frequency
  label: Frequency (Hz)
  dtype: real
  default: '0'
  options: ['0']
  option_labels: ["The tracker's downlink"]
- id: start_time
  label: Start Time (UTC)
  dtype: string
  hide: ${ 'none' if start_time else 'part' }

inputs:
- {domain: stream, dtype: complex}
- {domain: message, id: pointing}

outputs:
- {domain: stream, dtype: complex}

asserts:
- ${ satpoint.companion.demand(samp_rate > 0, "The sample rate must be above 0") }
- ${ satpoint.companion.demand(satpoint.is_valid('frequency', frequency), "The frequency is in Hz, such as 437.8e6") }
- ${ satpoint.companion.demand(satpoint.is_valid('time', start_time), "The start time should be like 2026-06-01T12:00:00Z") }

templates:
  imports: from gnuradio import satpoint
  make: |-
    satpoint.doppler_correction(${samp_rate}, ${frequency}, start_time=satpoint.start_time(${start_time}))
  callbacks:
  - set_samp_rate(${samp_rate})
  - set_frequency(${frequency})

documentation: |-
  Takes the Doppler shift out of a stream, with continuous phase. Tune the receiver to the nominal frequency.

  Input:
  A complex stream.
  pointing: time and range_rate_km_s, straight from the tracker. Each acts at the sample that its time names. A carrier_offset_hz is taken out too, and so is the lo_offset_hz of an SDR that the tracker's sdr_freq has tuned.

  Output:
  The corrected stream.

  Parameters:
  Sample Rate: of this stream. It may change while running, and rx_rate tags change it in proportion.
  Frequency: the satellite's own, on the air. 0 follows the tracker's downlink, as a schedule needs.
  Start Time: of a recording's first sample. Left blank, samples are dated by rx_time tags or the wall clock.

file_format: 1
