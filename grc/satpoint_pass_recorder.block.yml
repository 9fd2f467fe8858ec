id: satpoint_pass_recorder
label: Pass Recorder
category: '[Satpoint]'
flags: [python]

parameters:
- {id: samp_rate, label: Sample Rate (Sps), dtype: real, default: samp_rate}
- {id: folder, label: Folder, dtype: dir_select, default: passes}
- id: datatype
  label: Samples
  dtype: enum
  default: cf32_le
  options: [cf32_le, ci16_le]
  option_labels: [32-bit float, 16-bit integer]
- id: doppler_corrected
  label: Doppler Already Out
  dtype: bool
  default: 'False'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  hide: none
- id: frequency
  label: Frequency (Hz)
  dtype: real
  default: '0'
  hide: ${ 'none' if frequency else 'part' }
- id: start_time
  label: Start Time (UTC)
  dtype: string
  hide: ${ 'none' if start_time else 'part' }

inputs:
- {domain: stream, dtype: complex}
- {domain: message, id: pointing}

outputs:
- {domain: message, id: status, optional: true}

asserts:
- ${ satpoint.companion.demand(samp_rate > 0, "The sample rate must be above 0") }
- ${ satpoint.companion.demand(folder != '', "Name a folder") }
- ${ satpoint.companion.demand(frequency == 0 or frequency >= 1e6, "The frequency is in Hz, such as 437.8e6") }
- ${ satpoint.companion.demand(satpoint.is_valid('time', start_time), "The start time should be like 2026-06-01T12:00:00Z") }

templates:
  imports: from gnuradio import satpoint
  make: |-
    satpoint.pass_recorder(${samp_rate}, ${folder}, ${start_time}, '${datatype}', ${doppler_corrected}, ${frequency})
  callbacks:
  - set_samp_rate(${samp_rate})

documentation: |-
  Writes one SigMF recording for each pass, cut at the samples of its rise and set. It never overwrites, and a full or slow disk holds up nothing else.

  Input:
  A complex stream.
  pointing: straight from the tracker.

  Output:
  status: state (recording, saved, warning, cleared, error), text and file.

  Parameters:
  Sample Rate: if it changes, here or by an rx_rate tag, the pass goes on in a new recording.
  Samples: 16-bit ones take half the room, and clip beyond 1.
  Doppler Already Out: say Yes behind Doppler Correction or an Antenna Controller, so that a replay does not take it out twice.
  Frequency: 0 is the tracker's downlink.
  Start Time: of the first sample. Left blank, samples are dated by rx_time tags or the wall clock.

file_format: 1
