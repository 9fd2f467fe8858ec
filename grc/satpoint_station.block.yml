id: satpoint_station
label: Station
category: '[Satpoint]'
flags: [show_id, python]

parameters:
- {id: location, label: Location or File, dtype: file_open, default: '51.48N 0.00E'}
- id: clock
  label: Clock
  dtype: enum
  default: live
  options: [live, rehearsal]
  option_labels: [Live, Rehearsal or recording]
- id: start_time
  label: Start Time (UTC)
  dtype: string
  hide: ${ 'all' if clock == 'live' else 'none' }
- id: speed
  label: Speed (times)
  dtype: real
  default: '1'
  hide: ${ 'all' if clock == 'live' else 'none' }

value: ${ satpoint.Station(location) }

asserts:
- ${ speed > 0 }
- ${ satpoint.is_valid('time', start_time) }

templates:
  imports: from gnuradio import satpoint
  var_make: |-
    self.${id} = ${id} = satpoint.Station(${location}${ '' if clock == 'live' else ', %s, %s' % (start_time, speed) })

documentation: |-
  Where the antenna is, and which clock the flowgraph runs on. Enter it once here, and put this block's ID in the Station field of the other blocks.

  Parameters:
  Location or File: LAT,LON[,ALT_M] in any usual spelling, a Maidenhead locator, a Gpredict or PREDICT .qth file, or a TOML station file, which can also hold the mount, the rotator and the satellites.
  Start Time: ISO 8601. Blank starts a rehearsal now. For a recording it is the time of the first sample.
  Speed: how many times faster than real time a rehearsal runs.

file_format: 1
