id: satpoint_platform_source
label: Platform Source
category: '[Satpoint]'
flags: [python, throttle]

parameters:
- id: kind
  label: Source
  dtype: enum
  default: 'simulated'
  options: ['simulated', 'serial', 'gpsd', 'tcp', 'udp', 'log']
  option_labels: ['Simulated car', 'Serial port', 'gpsd', 'TCP', 'UDP', 'Log or CSV']
- id: device
  label: Device
  dtype: string
  default: '/dev/ttyUSB0'
  hide: ${ 'none' if kind == 'serial' else 'all' }
- id: baud
  label: Speed (baud)
  dtype: int
  default: '4800'
  options: ['4800', '9600', '38400', '115200']
  hide: ${ 'none' if kind == 'serial' else 'all' }
- id: gpsd
  label: Host and Port
  dtype: string
  default: '127.0.0.1:2947'
  hide: ${ 'none' if kind == 'gpsd' else 'all' }
- id: address
  label: Host and Port
  dtype: string
  default: '127.0.0.1:10110'
  hide: ${ 'none' if kind in ('tcp', 'udp') else 'all' }
- id: file
  label: File
  dtype: file_open
  hide: ${ 'none' if kind == 'log' else 'all' }
- id: repeat
  label: Repeat
  dtype: bool
  default: 'False'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  hide: ${ 'part' if kind == 'log' else 'all' }
- id: columns
  label: CSV Columns
  dtype: string
  hide: ${ 'part' if kind == 'log' else 'all' }
- id: station
  label: Station
  dtype: raw
  default: '"auto"'
  options: ['"auto"']
  option_labels: [Automatic]
  hide: ${ 'part' if station in ('auto', None) else 'none' }
- id: variation
  label: Variation (deg east)
  category: Sensors
  dtype: string
  hide: ${ 'part' if kind != 'simulated' else 'all' }
- id: imu_ok
  label: PASHR's Good IMU Flag
  category: Sensors
  dtype: enum
  default: 'auto'
  options: ['auto', '1', '0']
  option_labels: ['Automatic', '1 (Applanix, NovAtel, Trimble)', '0 (OxTS, SBG)']
  hide: ${ 'part' if kind != 'simulated' else 'all' }
- id: offsets
  label: Offsets H, P, R (deg)
  category: Sensors
  dtype: string
  default: '0,0,0'
  hide: ${ 'part' if kind != 'simulated' else 'all' }
- id: signs
  label: Signs H, P, R
  category: Sensors
  dtype: string
  default: '1,1,1'
  hide: ${ 'part' if kind != 'simulated' else 'all' }
- id: latency
  label: Latency (s)
  category: Sensors
  dtype: real
  default: '0'
  hide: ${ 'part' if kind != 'simulated' else 'all' }
- id: course_as_heading
  label: Course as Heading
  category: Sensors
  dtype: bool
  default: 'False'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  hide: ${ 'part' if kind != 'simulated' else 'all' }
- id: min_speed
  label: Least Speed (m/s)
  category: Sensors
  dtype: real
  default: '1'
  hide: ${ 'part' if course_as_heading else 'all' }

outputs:
- {domain: message, id: platform, optional: true}
- {domain: message, id: status, optional: true}

asserts:
- ${ satpoint.companion.check() }
- ${ satpoint.companion.demand(kind != 'log' or satpoint.companion.exists(file), "The log file was not found") }
- ${ satpoint.companion.demand(kind not in ('tcp', 'udp') or ':' in address, "The address should be HOST:PORT") }
- ${ satpoint.companion.demand(satpoint.is_valid('three numbers', offsets) and satpoint.is_valid('three numbers', signs), "Offsets and signs are three numbers each, for heading, pitch and roll") }
- ${ satpoint.companion.demand(latency >= 0 and min_speed >= 0, "The latency and the least speed cannot be negative") }

templates:
  imports: from gnuradio import satpoint
  make: |-
    satpoint.platform_source(
    % if kind == 'simulated':
        'simulated',
    % elif kind == 'serial':
        ${device},
    % elif kind == 'log':
        ${file},
    % else:
        '${kind}://' + ${ gpsd if kind == 'gpsd' else address },
    % endif
        station=satpoint.find_station(${ station or None }, locals()),
        baud=${baud},
        repeat=${repeat},
        columns=${columns},
        variation=${variation},
        imu_ok='${imu_ok}',
        offsets=${offsets},
        signs=${signs},
        latency=${latency},
        course_as_heading=${course_as_heading},
        min_speed=${min_speed},
    )

documentation: |-
  Reads a vehicle's position and attitude, for the tracker. It takes NMEA 0183 (RMC, GGA, GLL, GNS, HDT, THS, HDG, HDM, VTG, XDR, PASHR, PSXN,23, PSAT,HPR, VNYMR, VNYPR), gpsd, or a CSV with named columns. It skips and counts bad sentences and what a sensor marks invalid, takes each quantity from one source at a time, and reconnects by itself.

  Output:
  platform: time and any of lat, lon, alt_m, heading (true), pitch (bow up), roll (starboard down).
  status: state (connected, disconnected, reading, ended, warning, cleared, note), text, and the counts used, bad and ignored.

  Parameters:
  Station: it follows that Station's clock, and takes the variation at its place while the sensor gives no position. Automatic is the flowgraph's one Station block.
  Variation: it overrides the sensor's. Blank takes that from HDG or RMC, or else from the World Magnetic Model.
  PASHR's Good IMU Flag: makers disagree on whether its last field is 0 or 1 when all is well.
  Offsets: what the sensor reads with the vehicle level and facing north.
  Signs: -1 for an angle that runs the other way.
  CSV Columns: other names for the keys, such as heading=-yaw.
  Course as Heading: right for a car, wrong for a ship in a current.

file_format: 1
