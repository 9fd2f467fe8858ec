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
- id: station
  label: Station
  dtype: raw
  hide: ${ 'none' if station else 'part' }
- id: gui_hint
  label: GUI Hint
  dtype: gui_hint
  hide: part

inputs:
- {domain: message, id: pointing, optional: true}
- {domain: message, id: position, optional: true}
- {domain: message, id: strength, optional: true}
- {domain: message, id: status, optional: true}

outputs:
- {domain: message, id: command, optional: true}

asserts:
- ${ satpoint.is_valid('station', station) }
- ${ beamwidth is None or 0 < beamwidth <= 360 }
- ${ satpoint.is_valid('mask', mask) }

templates:
  imports: from gnuradio import satpoint
  make: |-
    <% win = 'self._%s_win' % id %>\
    satpoint.sky_plot(${ beamwidth or None }, ${mask}, (${ station or None }))
    ${win} = self.${id}.qwidget()
    ${gui_hint() % win}

documentation: |-
  Shows the pass ahead, the satellite, the antenna and its beam, the horizon mask, the time to rise or set, the pointing error, a strength history, and the state of the link and the seeker. It needs Generate Options set to QT GUI.

  Input:
  pointing, position, strength: wire any of them.
  status: from any number of blocks at once.

  Output:
  command: stop, park and resume from its buttons. Wire it to the rotator's command port.

  Parameters:
  Beamwidth, Horizon Mask: blank takes the station file's.

file_format: 1
