id: satpoint_rotctld_server
label: Rotctld Server
category: '[Satpoint]'
flags: [python, throttle]

parameters:
- {id: listen, label: Listen On, dtype: string, default: '127.0.0.1:4533'}
- id: no_read_back
  label: No Read-Back
  dtype: bool
  default: 'False'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  hide: part
- id: station
  label: Station
  dtype: raw
  default: '"auto"'
  options: ['"auto"']
  option_labels: [Automatic]
  hide: ${ 'part' if station in ('auto', None) else 'none' }

inputs:
- {domain: message, id: position, optional: true}

outputs:
- {domain: message, id: pointing, optional: true}
- {domain: message, id: command, optional: true}
- {domain: message, id: status, optional: true}

asserts:
- ${ satpoint.companion.check() }
- ${ satpoint.companion.demand(listen.rpartition(':')[2].isdecimal(), "The address should be HOST:PORT") }

templates:
  imports: from gnuradio import satpoint
  make: |-
    satpoint.rotctld_server(${listen}, station=satpoint.find_station(${ station or None }, locals()), no_read_back=${no_read_back})

documentation: |-
  Takes the tracker's place, so that Gpredict, SatDump or SatNOGS can point through these limits, this pointing model and the Peak Seeker. Give that program this address as its rotator.

  Input:
  position: from the rotator, to answer a client that asks where it is.

  Output:
  pointing: the requests, with their rates and the client's choice of turn and flip, ten times a second. Wire it to the seeker or the rotator.
  command: a client's stop and park. Wire it to the rotator. A client's move ends them, but never an operator's stop or a stall.
  status: state (listening, warning, cleared, error) and text.

  Parameters:
  Listen On: the protocol has no password, so any address but loopback gets a warning. A real rotctld on this computer needs another port.
  No Read-Back: answer with the last request, for a mount that cannot tell its position.

file_format: 1
