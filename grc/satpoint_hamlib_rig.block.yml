id: satpoint_hamlib_rig
label: Hamlib Rig
category: '[Satpoint]'
flags: [python, throttle]

parameters:
- id: link
  label: Radio
  dtype: enum
  default: 'rigctld'
  options: ['rigctld', 'hamlib']
  option_labels: ['rigctld', 'Hamlib driver']
- id: host
  label: Host and Port
  dtype: string
  default: '127.0.0.1:4532'
  hide: ${ 'none' if link == 'rigctld' else 'all' }
- id: model
  label: Hamlib Model
  dtype: int
  default: '1'
  hide: ${ 'none' if link == 'hamlib' else 'all' }
- id: device
  label: Device
  dtype: string
  default: '/dev/ttyUSB0'
  hide: ${ 'none' if link == 'hamlib' else 'all' }
- id: baud
  label: Speed (baud)
  dtype: raw
  hide: ${ 'part' if link == 'hamlib' else 'all' }
- id: settings
  label: Hamlib Settings
  dtype: string
  hide: ${ 'part' if link == 'hamlib' else 'all' }
- id: interval
  label: Interval (s)
  dtype: real
  default: '0.2'
- id: station
  label: Station
  dtype: raw
  hide: ${ 'none' if station else 'part' }

inputs:
- {domain: message, id: freq, optional: true}

outputs:
- {domain: message, id: strength, optional: true}
- {domain: message, id: status, optional: true}

asserts:
- ${ satpoint.is_valid('station', station) }
- ${ link != 'rigctld' or host != '' }
- ${ link != 'hamlib' or model > 0 and (device != '' or model == 1) }
- ${ interval >= 0.01 }

templates:
  imports: from gnuradio import satpoint
  make: |-
    satpoint.hamlib_rig(
    % if link == 'rigctld':
        ${host},
    % else:
        ${device},
        model=${model},
        baud=${ baud or None },
        settings=${settings},
    % endif
        interval=${interval},
        station=(${ station or None }),
    )

documentation: |-
  Tunes a conventional radio and reads its S-meter, so that peak-seeking works with no SDR. It reconnects by itself.

  Input:
  freq: {freq: Hz}, as the tracker sends. Only the newest counts.

  Output:
  strength: time, and power_db in dB from S9.
  status: state (connected, disconnected, slow, refused, error) and text.

  Parameters:
  Hamlib Model: a number from rigctl -l.
  Interval: between readings, and the least time between retunings.
  Station: needed only to follow a rehearsal clock.

file_format: 1
