id: satpoint_link_simulator
label: Link Simulator
category: '[Satpoint]'
flags: [python, throttle]

parameters:
- id: samp_rate
  label: Sample Rate (Sps)
  dtype: real
  default: 'samp_rate'
- id: frequency
  label: Frequency (Hz)
  dtype: real
  default: '0'
  hide: ${ 'none' if frequency else 'part' }
- id: beamwidth
  label: ${ satpoint.companion.beam_label('Beamwidth') if beamwidth is None else 'Beamwidth (deg)' }
  dtype: raw
  default: 'None'
  options: ['None']
  option_labels: [Automatic]
- id: snr_db
  label: SNR (dB)
  dtype: real
  default: '20'
- id: az_error
  label: Azimuth Error (deg)
  dtype: real
  default: '0'
  hide: ${ 'none' if az_error else 'part' }
- id: el_error
  label: Elevation Error (deg)
  dtype: real
  default: '0'
  hide: ${ 'none' if el_error else 'part' }
- id: late
  label: Satellite Late (s)
  dtype: real
  default: '0'
  hide: ${ 'none' if late else 'part' }
- id: carrier_offset
  label: Carrier Offset (Hz)
  dtype: real
  default: '0'
  hide: ${ 'none' if carrier_offset else 'part' }
- id: message
  label: Message
  dtype: string
  hide: ${ 'none' if message else 'part' }
- id: ax25
  label: As AX.25
  dtype: bool
  default: 'False'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  hide: ${ 'none' if message else 'all' }
- id: seed
  label: Seed
  dtype: int
  default: '0'
  hide: part
- id: burst
  label: Burst (s)
  dtype: real
  default: '0'
  hide: ${ 'none' if burst else 'part' }
- id: period
  label: Burst Period (s)
  dtype: real
  default: '0'
  hide: ${ 'none' if burst else 'part' }
- id: spin_db
  label: Spin Fade (dB)
  dtype: real
  default: '0'
  hide: ${ 'none' if spin_db else 'part' }
- id: spin_period
  label: Spin Period (s)
  dtype: real
  default: '0'
  hide: ${ 'none' if spin_db else 'part' }
- id: symbol_rate
  label: PSK Symbol Rate (Bd)
  dtype: real
  default: '0'
  hide: ${ 'none' if symbol_rate else 'part' }
- id: station
  label: Station
  dtype: raw
  default: '"auto"'
  options: ['"auto"']
  option_labels: [Automatic]
  hide: ${ 'part' if station in ('auto', None) else 'none' }

inputs:
- {domain: message, id: pointing}
- {domain: message, id: position, optional: true}

outputs:
- {domain: stream, dtype: complex}

asserts:
- ${ satpoint.companion.check() }
- ${ satpoint.companion.demand(samp_rate > 0, "The sample rate must be above 0") }
- ${ satpoint.companion.demand(satpoint.is_valid('frequency', frequency), "The frequency is in Hz, such as 437.8e6") }
- ${ satpoint.companion.demand(message == '' or samp_rate >= 4800, "A message needs a sample rate of 4800 or more") }
- ${ satpoint.companion.demand(seed >= 0, "The seed cannot be negative") }
- ${ satpoint.companion.demand(0 <= burst <= period, "A burst must fit in its period") }
- ${ satpoint.companion.demand(0 <= spin_db <= 100, "The spin fade must be from 0 to 100 dB") }
- ${ satpoint.companion.demand(spin_period > 0 or spin_period == spin_db == 0, "A spin fade needs a period") }
- ${ satpoint.companion.demand(0 <= symbol_rate <= samp_rate, "The symbol rate must be from 0 to the sample rate") }
- ${ satpoint.companion.demand(message == '' or symbol_rate == 0, "Send a message or PSK, not both") }

templates:
  imports: from gnuradio import satpoint
  make: |-
    satpoint.link_simulator(
        samp_rate=${samp_rate},
        frequency=${frequency},
        beamwidth=${ beamwidth or None },
        snr_db=${snr_db},
        az_error=${az_error},
        el_error=${el_error},
        late=${late},
        message=${message},
        ax25=${ax25},
        carrier_offset=${carrier_offset},
        seed=${seed},
        burst=${burst},
        period=${period},
        spin_db=${spin_db},
        spin_period=${spin_period},
        symbol_rate=${symbol_rate},
        station=satpoint.find_station(${ station or None }, locals()),
    )
  callbacks:
  - set_snr_db(${snr_db})
  - set_error(${az_error}, ${el_error})

documentation: |-
  Stands in for the satellite, the antenna and the SDR. Its level follows range and a dish's pattern at the true pointing error, with noise and Doppler. It keeps pace with the tracker, so it needs no Throttle.

  Input:
  pointing: straight from the tracker, not from the seeker: it is where the satellite really is.
  position: from the rotator. Unwired, the mount is taken to follow perfectly. Its true_az and true_el, if any, are used in place of az and el.

  Output:
  A complex stream, with an rx_time tag on the station's clock.

  Parameters:
  Frequency: for the Doppler shift. 0 follows the tracker's downlink.
  Beamwidth: Automatic is the Station's, or else the rotator's.
  SNR: over the whole stream, on the beam's axis, at the range where the target was first seen.
  Errors, Satellite Late, Carrier Offset: faults that no other block is told, for the seeker and the tracker to find. Lateness shifts the Doppler too, for a satellite with elements.
  Message: sent over and over as 1200-baud 2-FSK. Blank sends a bare carrier. As AX.25 it is a G3RUH-scrambled packet, which gr-satellites decodes.
  Burst, Burst Period: on for Burst seconds in every period, from the first sample. A Burst of 0 is continuous. Each burst starts the message afresh.
  Spin Fade, Spin Period: the level dips by that many dB once in every period.
  PSK Symbol Rate: sends QPSK with a roll-off of 0.35 in place of the carrier, and may be as high as the sample rate. 0 is none.

file_format: 1
