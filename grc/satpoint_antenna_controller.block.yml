id: satpoint_antenna_controller
label: Antenna Controller
category: '[Satpoint]'
flags: [python]

parameters:
- id: station
  label: ${ satpoint.companion.station_label('Station') if station == 'auto' else 'Station' }
  dtype: raw
  default: '"auto"'
  options: ['"auto"']
  option_labels: [Automatic]
- id: target
  label: ${ satpoint.companion.target_label('Target') if target == '' else 'Target' }
  dtype: string
  default: '""'
  options: ['""', sun, moon]
  option_labels: [Automatic, Sun, Moon]
- id: elements
  label: Elements
  dtype: file_open
  hide: ${ 'none' if elements else 'part' }
- id: link
  label: ${ satpoint.companion.rotator_label('Rotator') if link == 'station' else 'Rotator' }
  dtype: enum
  default: station
  options: [station, simulated, rotctld]
  option_labels: [Automatic, Simulated, rotctld]
- id: host
  label: Host and Port
  dtype: string
  default: '127.0.0.1:4533'
  hide: ${ 'none' if link == 'rotctld' else 'all' }
- id: preset
  label: ${ satpoint.companion.mount_label('Mount') }
  dtype: enum
  default: 'None'
  options: ['None', '"generic"', '"g5500"', '"g5400"', '"spid-ras"', '"spid-ras-24v"', '"spid-ras-hr"', '"south-stop"', '"azimuth-only"', '"k3ng"', '"satnogs"', '"discovery-drive"', '"spid-md01"']
  option_labels: ['Automatic', 'Generic', 'Yaesu G-5500', 'Yaesu G-5400', 'SPID RAS, 12 V', 'SPID RAS, 24 V', 'SPID RAS/HR', 'Stop at south', 'Azimuth only', 'K3NG as shipped', 'SatNOGS', 'Discovery Drive', 'SPID MD-01']
- id: seek
  label: Peak-Seeking
  dtype: bool
  default: 'True'
  options: ['False', 'True']
  option_labels: ['Off', 'On']
- id: learn
  label: Learn from Doppler
  dtype: bool
  default: 'False'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  hide: ${ 'none' if learn else 'part' }
- id: samp_rate
  label: Sample Rate (Sps)
  dtype: real
  default: samp_rate
- id: bandwidth
  label: Signal Bandwidth (Hz)
  dtype: raw
  hide: ${ 'part' if bandwidth in (None, '') else 'none' }
- id: offset
  label: Signal Offset (Hz)
  dtype: real
  default: '0'
  hide: ${ 'none' if offset else 'part' }
- id: beamwidth
  label: Beamwidth (deg)
  category: More
  dtype: raw
  hide: ${ 'part' if beamwidth in (None, '') else 'none' }
- id: az_offset
  label: Azimuth Offset (deg)
  category: More
  dtype: raw
  hide: ${ 'part' if az_offset in (None, '') else 'none' }
- id: el_offset
  label: Elevation Offset (deg)
  category: More
  dtype: raw
  hide: ${ 'part' if el_offset in (None, '') else 'none' }
- id: log_file
  label: Calibration Log
  category: More
  dtype: file_save
  hide: ${ 'part' if log_file in (None, '') else 'none' }
- id: doppler_log
  label: Doppler Log
  category: More
  dtype: string
  hide: ${ 'none' if doppler_log else 'part' }
- id: search
  label: Search Width (Hz)
  category: More
  dtype: raw
  hide: ${ 'part' if search in (None, '') else 'none' }
- id: options
  label: Other Keys
  category: More
  dtype: raw
  default: '{}'
  hide: ${ 'none' if options else 'part' }
- id: more_ports
  label: Simulator and Vehicle Ports
  category: More
  dtype: bool
  default: 'False'
  options: ['False', 'True']
  option_labels: [Hide, Show]
  hide: part
- id: lo_offset
  label: SDR LO Offset (Hz)
  dtype: raw
  hide: ${ 'part' if lo_offset in (None, '') else 'none' }

inputs:
- {domain: stream, dtype: complex}
- {domain: message, id: command, optional: true}
- {domain: message, id: platform, optional: true, hide: '${ not more_ports }'}

outputs:
- {domain: stream, dtype: complex, optional: true}
- {domain: message, id: freq, optional: true}
- {domain: message, id: console, optional: true}
- {domain: message, id: pointing, optional: true, hide: '${ not more_ports }'}
- {domain: message, id: position, optional: true, hide: '${ not more_ports }'}

asserts:
- ${ satpoint.companion.check() }
- ${ satpoint.companion.demand(samp_rate > 0, "The sample rate must be above 0") }
- ${ satpoint.companion.demand(bandwidth in (None, 0) or not isinstance(bandwidth, str) and 80 <= bandwidth <= samp_rate - 2 * abs(offset), "The bandwidth must be a number, 80 Hz or more, and the signal must lie within the sample rate") }
- ${ satpoint.companion.demand(link != 'rotctld' or host != '', "Give the host and port of rotctld") }

templates:
  imports: from gnuradio import satpoint
  make: |-
    satpoint.antenna_controller(
        ${samp_rate},
        satpoint.find_station(${ station or None }, locals()),
        bandwidth=${ bandwidth or None },
        offset=${offset},
        seek=${seek},
        log_file=${log_file},
        name='${id}',
        default_target={'geo': '25.9E'},
        search=${ search or None },
        **{
            'target': ${target},
            'elements': ${elements},
    % if link != 'station':
            'rotator': ${ host if link == 'rotctld' else repr('simulated') },
    % endif
            'preset': ${preset},
            'beamwidth': ${ beamwidth or None },
            'az_offset': ${ az_offset or None },
            'el_offset': ${ el_offset or None },
            'learn': ${learn},
            'doppler_log': ${doppler_log},
            'lo_offset': ${ lo_offset or None },
            **${ options or '{}' },
        },
    )
  callbacks:
  - set_seek(${seek})
  - set_samp_rate(${samp_rate})
  - "configure(**{'lo_offset': ${ lo_offset or None }})"
  - "configure(**{'learn': ${learn}})"
  - "configure(**{'target': ${target}})"
  - "configure(**{'elements': ${elements}})"
  - "configure(**{'beamwidth': ${ beamwidth or None }})"
  - "configure(**{'az_offset': ${ az_offset or None }})"
  - "configure(**{'el_offset': ${ el_offset or None }})"

documentation: |-
  A whole station in one block: it tracks, takes out Doppler, measures the signal, climbs to its peak and drives the rotator. With a station file from satpoint init, nothing here needs changing.

  No physical rotator has been tried. Make the first moves within reach of the power switch.

  Input:
  A complex stream from a receiver with its AGC off. Wire freq to the receiver, or tune it to the nominal downlink yourself.
  command: any command of the tracker, the seeker or the rotator, as the Sky Plot sends them.
  platform: from a Platform Source.

  Output:
  The stream, with Doppler and the LO offset taken out, so that the downlink is at 0 Hz.
  console: everything for the Sky Plot.
  freq: {freq: Hz}, for the SDR source that feeds this block. It is each satellite's nominal downlink, corrected for the Station's ppm, plus the LO offset. For a conventional radio, use a Satellite Tracker's freq.
  pointing, position: the prediction and the mount, for a Link Simulator.

  Parameters:
  Station: Automatic is the flowgraph's one Station block. With several, type the ID of one.
  Target: names or numbers of satellites, the Sun or the Moon. Automatic is the station file's satellites or, if it has none, a geostationary example.
  Elements: a file, a folder or a URL. Or, from CelesTrak, amateur, weather, stations or a catalogue number.
  Rotator: Automatic is the station file's, or else a simulated one.
  Signal Bandwidth: of the channel that is measured. Blank is 15 kHz, or a quarter of the sample rate if that is less. 0 measures the total power, as for the Sun.
  Signal Offset: the centre of that channel, from the nominal downlink. It moves neither the SDR nor the output.
  SDR LO Offset: how far above the downlink the SDR is tuned, to keep its DC spike out of the channel. A quarter of the sample rate is a good choice. It needs freq to be wired.
  Learn from Doppler: corrects the orbit's timing and the transmitter's offset from where the signal is heard. With No, the Station's file decides.
  Doppler Log: a folder for its measurements and for what it has learnt.
  Search Width: how widely it looks for the signal. Blank is 100 parts in a million of the downlink.
  Other Keys: any of the station file's [tracking], [mount] and [receiver], such as {"min_peak": 10}.
  The target, the offsets, the beamwidth, the sample rate, Peak-Seeking and learning follow a variable while running. A blank field takes the Station's value.

file_format: 1
