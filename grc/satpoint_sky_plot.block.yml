id: satpoint_sky_plot
label: Sky Plot
category: '[Satpoint]'
flags: [python]

parameters:
- id: beamwidth
  label: Beamwidth (deg)
  dtype: raw
  hide: ${ 'none' if beamwidth else 'part' }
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
- id: station
  label: Station
  dtype: raw
  default: '"auto"'
  options: ['"auto"']
  option_labels: [Automatic]
  hide: ${ 'part' if station in ('auto', None) else 'none' }
- id: ports
  label: Inputs
  dtype: enum
  default: all
  options: [all, console]
  option_labels: [All, Console only]
  hide: part
- id: gui_hint
  label: GUI Hint
  dtype: gui_hint
  hide: part

inputs:
- domain: message
  id: pointing
  optional: true
  hide: ${ ports == 'console' }
- domain: message
  id: position
  optional: true
  hide: ${ ports == 'console' }
- domain: message
  id: strength
  optional: true
  hide: ${ ports == 'console' }
- domain: message
  id: status
  optional: true
  hide: ${ ports == 'console' }
- {domain: message, id: console, optional: true}

outputs:
- {domain: message, id: command, optional: true}

asserts:
- ${ satpoint.companion.check() }

templates:
  imports: from gnuradio import satpoint
  make: |-
    <% win = 'self._%s_win' % id %>\
    satpoint.sky_plot(beamwidth=${ beamwidth or None }, mask=${mask}, mask_azimuth_from=${mask_azimuth_from}, station=satpoint.find_station(${ station or None }, locals()))
    ${win} = self.${id}.qwidget()
    ${gui_hint() % win}
  callbacks:
  - set_beamwidth(${ beamwidth or None })

documentation: |-
  The operator's console: the sky, a close-up of the beam, the passes to come, every figure and fault, and the controls. It needs Generate Options set to QT GUI.

  Input:
  console: everything at once, from an Antenna Controller.
  pointing, position, strength: from separate blocks; wire any of them.
  status: from any number of blocks at once. The list of passes needs the tracker's.

  Output:
  command: from its controls. Wire it to the Antenna Controller, or to the rotator, the tracker and the seeker.

  Parameters:
  Beamwidth, Horizon Mask: blank takes the Station's, or what the rotator and the tracker report.
  Mask's Azimuth From: for the mask given here. Solar tools count from south, through west.
  Station: Automatic is the flowgraph's one Station block. With several, type the ID of one.

file_format: 1
