id: satpoint_hamlib_rotator
label: Hamlib Rotator
category: '[Satpoint]'
flags: [python, throttle]

parameters:
- id: link
  label: ${ satpoint.companion.rotator_label('Rotator') if link == 'station' else 'Rotator' }
  dtype: enum
  default: 'simulated'
  options: ['simulated', 'rotctld', 'hamlib', 'station']
  option_labels: ['Simulated', 'rotctld', 'Hamlib driver', 'From the station file']
- id: host
  label: Host and Port
  dtype: string
  default: '127.0.0.1:4533'
  hide: ${ 'none' if link == 'rotctld' else 'all' }
- id: model
  label: Hamlib Model
  dtype: int
  default: '603'
  options: ['601', '603', '202', '204', '901', '902', '903', '1']
  option_labels: ['Yaesu GS-232A (601)', 'Yaesu GS-232B (603)', 'EasyComm II (202)', 'EasyComm III (204)', 'SPID Rot2Prog (901)', 'SPID Rot1Prog (902)', 'SPID MD-01/02 (903)', 'Dummy (1)']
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
- id: flaws
  label: Flaws
  dtype: string
  hide: ${ ('none' if flaws else 'part') if link == 'simulated' else 'all' }
- id: no_read_back
  label: No Read-Back
  dtype: bool
  default: 'False'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  hide: ${ 'part' if link in ('rotctld', 'hamlib') else 'all' }
- id: timeout
  label: Timeout (s)
  dtype: raw
  hide: ${ 'all' if link == 'simulated' else 'part' }
- id: poll_rate
  label: Most Queries a Second
  dtype: raw
  hide: ${ 'all' if link == 'simulated' else 'part' }
- id: station
  label: Station
  dtype: raw
  default: '"auto"'
  options: ['"auto"']
  option_labels: [Automatic]
  hide: ${ 'part' if station in ('auto', None) else 'none' }
- id: preset
  label: ${ satpoint.companion.mount_label('Mount') }
  dtype: enum
  default: 'None'
  options: ['None', '"generic"', '"g5500"', '"g5400"', '"spid-ras"', '"spid-ras-24v"', '"spid-ras-hr"', '"south-stop"', '"azimuth-only"', '"k3ng"', '"satnogs"', '"discovery-drive"', '"spid-md01"']
  option_labels: ['Automatic', 'Generic', 'Yaesu G-5500', 'Yaesu G-5400', 'SPID RAS, 12 V', 'SPID RAS, 24 V', 'SPID RAS/HR', 'Stop at south', 'Azimuth only', 'K3NG as shipped', 'SatNOGS', 'Discovery Drive', 'SPID MD-01']
- id: beamwidth
  label: Beamwidth (deg)
  dtype: raw
  hide: ${ 'none' if beamwidth else 'part' }
- id: az_range
  label: Azimuth Limits (deg)
  category: Mount
  dtype: string
  hide: ${ 'none' if az_range else 'part' }
- id: el_range
  label: Elevation Limits (deg)
  category: Mount
  dtype: string
  hide: ${ 'none' if el_range else 'part' }
- id: floor
  label: Elevation Floor (deg)
  category: Mount
  dtype: raw
  hide: ${ 'none' if floor else 'part' }
- id: az_rate
  label: Azimuth Speed (deg/s)
  category: Mount
  dtype: raw
  hide: part
- id: el_rate
  label: Elevation Speed (deg/s)
  category: Mount
  dtype: raw
  hide: part
- id: resolution
  label: Resolution (deg)
  category: Mount
  dtype: raw
  hide: part
- id: deadband
  label: Deadband (deg)
  category: Mount
  dtype: raw
  hide: part
- id: delay
  label: Delay (s)
  category: Mount
  dtype: raw
  hide: part
- id: backlash
  label: Backlash (deg)
  category: Mount
  dtype: raw
  hide: ${ 'none' if backlash else 'part' }
- id: tolerance
  label: Tolerance (deg)
  category: Mount
  dtype: raw
  hide: ${ 'none' if tolerance else 'part' }
- id: pointing_model
  label: Pointing Model
  category: Calibration
  dtype: file_open
  hide: ${ 'none' if pointing_model else 'part' }
- id: az_offset
  label: Azimuth Offset (deg)
  category: Calibration
  dtype: raw
  hide: ${ 'all' if pointing_model else 'part' }
- id: el_offset
  label: Elevation Offset (deg)
  category: Calibration
  dtype: raw
  hide: ${ 'all' if pointing_model else 'part' }
- id: park
  label: Park Az, El (deg)
  category: Parking
  dtype: string
  hide: part
- id: park_after_pass
  label: Park After a Pass
  category: Parking
  dtype: bool
  default: 'False'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  hide: part
- id: park_at_exit
  label: Park at Exit
  category: Parking
  dtype: bool
  default: 'False'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  hide: part

inputs:
- {domain: message, id: pointing, optional: true}
- {domain: message, id: command, optional: true}

outputs:
- {domain: message, id: position, optional: true}
- {domain: message, id: status, optional: true}

asserts:
- ${ satpoint.companion.check() }
- ${ satpoint.companion.demand(link != 'rotctld' or host != '', "Give the host and port of rotctld") }
- ${ satpoint.companion.demand(link != 'hamlib' or model > 0, "Give a Hamlib model number, from rotctl -l") }

templates:
  imports: from gnuradio import satpoint
  make: |-
    satpoint.hamlib_rotator(
    % if link == 'simulated':
        'simulated',
        flaws=${flaws},
    % elif link == 'rotctld':
        ${host},
    % elif link == 'hamlib':
        ${device},
        model=${model},
        baud=${ baud or None },
        settings=${settings},
    % endif
        station=satpoint.find_station(${ station or None }, locals()),
        name='${id}',
        no_read_back=${no_read_back},
        timeout=${ timeout or None },
        poll_rate=${ poll_rate or None },
        preset=${preset},
        az_range=${az_range},
        el_range=${el_range},
        beamwidth=${ beamwidth or None },
        floor=${ floor or None },
        az_rate=${ az_rate or None },
        el_rate=${ el_rate or None },
        resolution=${ resolution or None },
        deadband=${ deadband or None },
        delay=${ delay or None },
        backlash=${ backlash or None },
        tolerance=${ tolerance or None },
        az_offset=${ az_offset or None },
        el_offset=${ el_offset or None },
        pointing_model=${pointing_model},
        park=${park},
        park_after_pass=${park_after_pass},
        park_at_exit=${park_at_exit},
    )
  callbacks:
  - "configure(**{'beamwidth': ${ beamwidth or None }})"
  - "configure(**{'deadband': ${ deadband or None }})"
  - "configure(**{'az_offset': ${ az_offset or None }})"
  - "configure(**{'el_offset': ${ el_offset or None }})"

documentation: |-
  Drives a rotator through Hamlib, or a simulated one. It plans each pass for the mount's travel and speeds, never leaves the limits, reconnects by itself, and stops the motors when the flowgraph stops.

  No physical rotator has been tried. Make the first moves within reach of the power switch.

  Input:
  pointing: needs only az and el. With the tracker's path it plans the whole pass.
  command: 'stop', 'park', 'resume', {command: jog, right, up}, or a go-to as {az, el} or {mount_az, mount_el}. All but resume last until resume.

  Output:
  position: time, az, el, mount_az, mount_el. None comes from a mount with no read-back.
  status: state (connected, disconnected, slow, homing, refused, tracking, off_target, holding, stopping, stopped, runaway, parked, manual, stalled, sensor_fault, idle, no_pointing, rehearsal, warning, cleared, error) and text.

  Parameters:
  Rotator: it is simulated until you choose otherwise, even if the station file names one.
  Station: Automatic is the flowgraph's one Station block. With several, type the ID of one.
  Mount: choosing one confirms its travel, so check that the cables allow the overlap and the flip. Its label gives the limits in force.
  Limits: LOW:HIGH in the rotator's own angles. Equal elevation limits mean azimuth only.
  Elevation Floor: holds on the flipped side too, where 170 is 10 above the horizon.
  Beamwidth: sets the deadband, and how much error is worth an unwinding. The default is 10.
  Backlash: the whole play between each sensor and the antenna. Tolerance: how far short the controller stops, until that has been measured.
  Flaws: of the simulated rotator, such as play=1,tolerance=1,coast=0.3,noise=0.2,call=0.4. Nothing else is told of them.
  Offsets: what the rotator reads with the antenna at true north, and level. Like the beamwidth, they follow a variable while running.
  Hamlib Model: pick one, or type any number from rotctl -l.
  A blank field takes the Station's value, or the mount's.

file_format: 1
