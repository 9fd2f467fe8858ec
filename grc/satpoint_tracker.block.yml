id: satpoint_tracker
label: Satellite Tracker
category: '[Satpoint]'
flags: [python, throttle]

parameters:
- id: station
  label: ${ satpoint.companion.station_label('Station') if station == 'auto' else 'Station' }
  dtype: raw
  default: '"auto"'
  options: ['"auto"']
  option_labels: [Automatic]
- id: kind
  label: ${ satpoint.companion.target_label('Target') if kind in ('auto', 'station', 'sat', 'satellites') else 'Target' }
  dtype: enum
  default: 'auto'
  options: ['auto', 'geo', 'sat', 'body', 'orbit', 'plane', 'ground_track', 'direction', 'satellites', 'station']
  option_labels: ['Automatic', 'Geostationary', 'Satellite', 'Sun or Moon', 'Circular orbit', 'Orbit-plane pass', 'Ground track', 'Fixed direction', 'Schedule', 'From the station file']
- id: geo
  label: Longitude (deg)
  dtype: string
  default: '25.9E'
  hide: ${ 'none' if kind == 'geo' else 'all' }
- id: elements
  label: Elements
  dtype: file_open
  hide: ${ 'none' if kind in ('sat', 'satellites') else 'all' }
- id: sat
  label: Name or Number
  dtype: string
  default: 'ISS'
  hide: ${ 'none' if kind == 'sat' else 'all' }
- id: satellites
  label: Satellites
  dtype: raw
  default: '[{"sat": "ISS", "priority": 1, "frequency": "437.8M"}, {"sat": "AO-7"}]'
  hide: ${ 'none' if kind == 'satellites' else 'all' }
- id: body
  label: Body
  dtype: string
  default: 'sun'
  options: ['sun', 'moon']
  option_labels: ['Sun', 'Moon']
  hide: ${ 'none' if kind == 'body' else 'all' }
- id: orbit
  label: Km, Incl, Node, Phase (deg)
  dtype: string
  default: '585,97.7,0,0'
  hide: ${ 'none' if kind == 'orbit' else 'all' }
- id: plane
  label: Km, Offset, Course (deg)
  dtype: string
  default: '585,5,170'
  hide: ${ 'none' if kind == 'plane' else 'all' }
- id: epoch
  label: Epoch (UTC)
  dtype: string
  hide: ${ 'part' if kind in ('orbit', 'plane') else 'all' }
- id: ground_track
  label: Ground Track
  dtype: file_open
  hide: ${ 'none' if kind == 'ground_track' else 'all' }
- id: straight
  label: Straight Line
  dtype: bool
  default: 'False'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  hide: ${ 'part' if kind == 'ground_track' else 'all' }
- id: direction
  label: Az, El (deg)
  dtype: string
  default: '180,30'
  hide: ${ 'none' if kind == 'direction' else 'all' }
- id: min_peak
  label: Least Peak (deg)
  dtype: real
  default: '0'
  hide: ${ 'part' if kind in ('auto', 'sat', 'satellites', 'orbit', 'station') else 'all' }
- id: mask
  label: Horizon Mask (deg)
  dtype: file_open
  hide: ${ 'none' if mask else 'part' }
- id: mask_azimuth_from
  label: Mask's Azimuth From
  dtype: enum
  default: 'None'
  options: ['None', '"north"', '"south-west"', '"south-east"']
  option_labels: ['As its file says, or north', 'North', 'South, through west', 'South, through east']
  hide: ${ 'part' if mask_azimuth_from == 'None' else 'none' }
- id: frequency
  label: Downlink (Hz)
  category: Radio
  dtype: real
  default: '0'
  hide: ${ 'none' if frequency else 'part' }
- id: uplink
  label: Uplink (Hz)
  category: Radio
  dtype: real
  default: '0'
  hide: ${ 'none' if uplink else 'part' }
- id: transmitters
  label: Transmitters
  category: Radio
  dtype: file_open
  hide: ${ 'none' if transmitters else 'part' }
- id: transmitter
  label: Transmitter
  category: Radio
  dtype: string
  hide: ${ 'none' if transmitter else 'part' }
- id: freq_step
  label: Tuning Step (Hz)
  category: Radio
  dtype: raw
  hide: part
- id: converter
  label: Converter (Hz)
  category: Radio
  dtype: real
  default: '0'
  hide: ${ 'none' if converter else 'part' }
- id: converter_inverts
  label: Oscillator Above the Signal
  category: Radio
  dtype: bool
  default: 'False'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  hide: ${ 'part' if converter else 'all' }
- id: uplink_converter
  label: Uplink Converter (Hz)
  category: Radio
  dtype: real
  default: '0'
  hide: part
- id: nominal_freq
  label: Leave Doppler out of freq
  category: Radio
  dtype: bool
  default: 'False'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  hide: part
- id: learn
  label: Learn from Doppler
  category: Learning
  dtype: bool
  default: 'False'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  hide: ${ 'none' if learn else 'part' }
- id: uncorrected
  label: Signal Is Measured
  category: Learning
  dtype: bool
  default: 'False'
  options: ['False', 'True']
  option_labels: [With Doppler taken out, Before that]
  hide: part
- id: max_late
  label: Most Early or Late (s)
  category: Learning
  dtype: raw
  hide: part
- id: max_offset
  label: Most Carrier Offset (Hz)
  category: Learning
  dtype: raw
  hide: part
- id: max_unproven
  label: Most Retuning Unproven (Hz)
  category: Learning
  dtype: string
  hide: part
- id: doppler_log
  label: Doppler Log
  category: Learning
  dtype: string
  hide: ${ 'none' if doppler_log else 'part' }
- id: site_id
  label: strf Site Number
  category: Learning
  dtype: string
  hide: part
- id: compensation
  label: Compensation
  category: Platform
  dtype: enum
  default: 'None'
  options: ['None', '"none"', '"heading"', '"full"']
  option_labels: ['Automatic', 'None', 'Heading only', 'Heading, pitch and roll']
  hide: ${ 'part' if compensation == 'None' else 'none' }
- id: stale_after
  label: Stale After (s)
  category: Platform
  dtype: raw
  hide: part
- id: heading
  label: Fixed Heading (deg)
  category: Platform
  dtype: raw
  hide: part
- id: pitch
  label: Fixed Pitch (deg)
  category: Platform
  dtype: raw
  hide: ${ 'all' if accelerometer else 'part' }
- id: roll
  label: Fixed Roll (deg)
  category: Platform
  dtype: raw
  hide: ${ 'all' if accelerometer else 'part' }
- id: accelerometer
  label: Accelerometer (fwd, left, up)
  category: Platform
  dtype: string
  hide: part
- id: model
  label: Geometry
  category: Options
  dtype: enum
  default: 'None'
  options: ['None', '"spherical"', '"paper"']
  option_labels: ['WGS84', 'Spherical', 'Paper, as printed']
  hide: part
- id: refraction
  label: Refraction
  category: Options
  dtype: bool
  default: 'False'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  hide: part
- id: ignore_checksums
  label: Ignore TLE Checksums
  category: Options
  dtype: bool
  default: 'False'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  hide: part
- id: rate
  label: Messages a Second (Hz)
  category: Options
  dtype: real
  default: '10'
  hide: part
- id: idle_rate
  label: Between Passes (Hz)
  category: Options
  dtype: real
  default: '0.5'
  hide: part
- id: recording_rate
  label: Recording Rate (Sps)
  category: Options
  dtype: real
  default: '0'
  hide: ${ 'none' if recording_rate else 'part' }

inputs:
- domain: stream
  dtype: complex
  optional: ${ not recording_rate }
  hide: ${ not recording_rate }
- {domain: message, id: platform, optional: true}
- {domain: message, id: command, optional: true}
- {domain: message, id: strength, optional: true, hide: '${ not learn }'}

outputs:
- {domain: message, id: pointing, optional: true}
- {domain: message, id: freq, optional: true}
- domain: message
  id: uplink
  optional: true
  hide: ${ not (uplink or transmitters) and kind not in ('auto', 'satellites', 'station') }
- {domain: message, id: gate, optional: true}
- {domain: message, id: status, optional: true}
- domain: message
  id: mode
  optional: true
  hide: ${ not (uplink or transmitters) and kind not in ('auto', 'satellites', 'station') }
- {domain: message, id: sdr_freq, optional: true}

asserts:
- ${ satpoint.companion.check() }
- ${ satpoint.companion.demand(0 < rate <= 1000, "Messages a Second must be above 0, and at most 1000") }
- ${ satpoint.companion.demand(0.5 <= idle_rate <= 1000, "Between Passes must be from 0.5 to 1000 messages a second") }
- ${ satpoint.companion.demand(recording_rate >= 0, "Recording Rate cannot be negative") }

templates:
  imports: from gnuradio import satpoint
  make: |-
    satpoint.tracker(
        satpoint.find_station(${ station or None }, locals()),
    % if kind == 'auto':
        default_target={'geo': ${geo}},
    % elif kind != 'station':
        ${kind}=${ context.get(str(kind)) },
    % endif
    % if kind in ('sat', 'satellites'):
        elements=${elements},
    % endif
    % if kind in ('orbit', 'plane'):
        epoch=${epoch},
    % endif
        straight=${straight},
        mask=${mask},
        mask_azimuth_from=${mask_azimuth_from},
        min_peak=${min_peak} or None,
        frequency=${frequency} or None,
        uplink=${uplink} or None,
        converter=${converter} or None,
        converter_inverts=${converter_inverts} and ${converter} != 0,
        transmitters=${transmitters},
        transmitter=${transmitter},
        uplink_converter=${uplink_converter} or None,
        freq_step=${ freq_step or None },
        nominal_freq=${nominal_freq},
        learn=${learn},
        uncorrected=${uncorrected},
        max_late=${ max_late or None },
        max_offset=${ max_offset or None },
        max_unproven=${max_unproven},
        doppler_log=${doppler_log},
        site_id=${site_id},
        compensation=${compensation},
        stale_after=${ stale_after or None },
        heading=${ heading or None },
    % if accelerometer():
        accelerometer=${accelerometer},
    % else:
        pitch=${ pitch or None },
        roll=${ roll or None },
    % endif
        model=${model},
        refraction=${refraction},
        ignore_checksums=${ignore_checksums},
        rate=${rate},
        idle_rate=${idle_rate},
        recording_rate=${recording_rate},
    )
  callbacks:
  - "configure(**{'geo': ${ geo if kind == 'geo' else None }})"
  - "configure(**{'sat': ${ sat if kind == 'sat' else None }})"
  - "configure(**{'body': ${ body if kind == 'body' else None }})"
  - "configure(**{'orbit': ${ orbit if kind == 'orbit' else None }})"
  - "configure(**{'plane': ${ plane if kind == 'plane' else None }})"
  - "configure(**{'ground_track': ${ ground_track if kind == 'ground_track' else None }})"
  - "configure(**{'direction': ${ direction if kind == 'direction' else None }})"
  - "configure(**{'satellites': ${ satellites if kind == 'satellites' else None }})"
  - "configure(**{'elements': ${elements}})"
  - "configure(**{'transmitter': ${transmitter}})"
  - "configure(**{'epoch': ${epoch}})"
  - "configure(**{'mask': ${mask}})"
  - "configure(**{'refraction': ${refraction}})"
  - "configure(**{'nominal_freq': ${nominal_freq}})"
  - "configure(**{'learn': ${learn}})"
  - "configure(**{'min_peak': ${min_peak} or None})"
  - "configure(**{'frequency': ${frequency} or None})"
  - "configure(**{'uplink': ${uplink} or None})"
  - "configure(**{'converter': ${converter} or None})"
  - "configure(**{'uplink_converter': ${uplink_converter} or None})"
  - "configure(**{'freq_step': ${ freq_step or None }})"

documentation: |-
  Says where to point, ten times a second. Before a pass it points at where the satellite will rise. Wire pointing to a Hamlib Rotator, and that is a whole station.

  Input:
  platform: position and attitude from a Platform Source.
  command: {target: NAME} or any of sat, geo, body, az and el switches target. {command: follow, target, aos} picks one pass. 'resume' goes back to the schedule.
  strength: from Signal Strength, to learn from. 'forget' drops what has been learnt of the satellite.
  A stream input appears with a Recording Rate. The tracker then runs on the clock of those samples.

  Output:
  pointing: time, az, el, az_rate, el_rate, range_km, range_rate_km_s, skew, visible, target, and the path ahead.
  freq, uplink: {freq: Hz} with Doppler, for a Hamlib Rig or an Xlating filter.
  sdr_freq: the same as freq, corrected for the Station's ppm and moved by its LO offset, for an SDR source. Doppler Correction takes that offset out again.
  mode: each target's mode, uplink_mode and tone, for a Hamlib Rig.
  gate: true from rise to set, for the en port of a Copy block.
  status: state (waiting, rise, tracking, set, holding, idle, warning, cleared, error), text, visible, pass_name and the passes to come.

  Parameters:
  Station: Automatic is the flowgraph's one Station block. With several, type the ID of one. A location in quotes works too.
  Target: Automatic is the station file's satellites or, if it has none, a geostationary example.
  Elements: a TLE or OMM file, a folder of them, a URL or pasted lines. Or, from CelesTrak, amateur, weather, stations or a catalogue number. A file is reloaded when it changes.
  Name or Number: one satellite, or several with commas between them.
  Satellites: a list of dicts with sat (or geo, body, orbit), priority, frequency, uplink and min_peak.
  Horizon Mask: one elevation, 'AZ:EL AZ:EL ...' or a file: a table, or Stellarium's, N.I.N.A.'s, PVGIS's or STK's.
  Mask's Azimuth From: solar tools count from south, through west.
  Transmitters: SatNOGS DB's JSON, Gpredict's .trsp or gr-satellites' SatYAML, as a file, a folder or a URL. Transmitter: words of the description of the one to use.
  Converter: subtracted from the downlink. An SDR's centre frequency here gives an offset for an Xlating filter.
  Leave Doppler out of freq: say Yes when a Doppler Correction block follows, or it is taken out twice.
  Learn from Doppler: corrects the orbit's timing and the transmitter's offset from where the signal is heard. It needs the downlink's frequency. Set Signal Strength's Search Width to about 100 parts in a million of that.
  Most Early or Late, Most Carrier Offset: a signal further out is not the satellite. Blank is 120 s, and 25 parts in a million.
  Most Retuning Unproven: how far bursts may move the tuning before their curve proves them the satellite's. Blank is half the Most Carrier Offset. Give 0 on a shared channel.
  Doppler Log: a folder for the measurements, which satpoint fit and strf read, and for what has been learnt.
  Between Passes: the rate of messages until a minute before a rise, unless it is on a vehicle.
  A blank field takes the Station's value, or the default.

file_format: 1
