id: satpoint_station
label: Station
category: '[Satpoint]'
flags: [show_id, python]

parameters:
- {id: location, label: Location, dtype: file_open, default: '51.48N 0.00E'}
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
- id: preset
  label: ${ satpoint.companion.mount_label('Mount') }
  dtype: enum
  default: 'None'
  options: ['None', '"generic"', '"g5500"', '"g5400"', '"spid-ras"', '"spid-ras-24v"', '"spid-ras-hr"', '"south-stop"', '"azimuth-only"', '"k3ng"', '"satnogs"', '"discovery-drive"', '"spid-md01"']
  option_labels: ['Automatic', 'Generic', 'Yaesu G-5500', 'Yaesu G-5400', 'SPID RAS, 12 V', 'SPID RAS, 24 V', 'SPID RAS/HR', 'Stop at south', 'Azimuth only', 'K3NG as shipped', 'SatNOGS', 'Discovery Drive', 'SPID MD-01']
- id: beamwidth
  label: Beamwidth (deg)
  dtype: raw
  hide: ${ 'part' if beamwidth in (None, '') else 'none' }
- id: frequency
  label: Downlink (Hz)
  dtype: raw
  hide: ${ 'part' if frequency in (None, '') else 'none' }
- id: mask
  label: Horizon Mask (deg)
  dtype: file_open
  hide: ${ 'part' if mask in (None, '') else 'none' }
- id: mask_azimuth_from
  label: Mask's Azimuth From
  dtype: enum
  default: 'None'
  options: ['None', '"north"', '"south-west"', '"south-east"']
  option_labels: ['As its file says, or north', 'North', 'South, through west', 'South, through east']
  hide: ${ 'part' if mask_azimuth_from == 'None' else 'none' }
- id: az_range
  label: Az Limits (deg)
  category: Mount
  dtype: string
  hide: ${ 'part' if az_range in (None, '') else 'none' }
- id: el_range
  label: El Limits (deg)
  category: Mount
  dtype: string
  hide: ${ 'part' if el_range in (None, '') else 'none' }
- id: floor
  label: Elevation Floor (deg)
  category: Mount
  dtype: raw
  hide: ${ 'part' if floor in (None, '') else 'none' }
- id: az_offset
  label: Azimuth Offset (deg)
  category: Mount
  dtype: raw
  hide: ${ 'part' if az_offset in (None, '') else 'none' }
- id: el_offset
  label: Elevation Offset (deg)
  category: Mount
  dtype: raw
  hide: ${ 'part' if el_offset in (None, '') else 'none' }
- id: ppm
  label: SDR Crystal Error (ppm)
  category: Receiver
  dtype: raw
  hide: ${ 'part' if ppm in (None, '') else 'none' }
- id: lo_offset
  label: SDR LO Offset (Hz)
  category: Receiver
  dtype: raw
  hide: ${ 'part' if lo_offset in (None, '') else 'none' }

value: ${ satpoint.companion.station_value(location) }

asserts:
- ${ satpoint.companion.check() }

templates:
  imports: from gnuradio import satpoint
  var_make: |-
    self.${id} = ${id} = satpoint.Station(
        ${location},
    % if clock != 'live':
        ${start_time},
        ${speed},
    % endif
        preset=${preset},
        beamwidth=${ beamwidth or None },
        frequency=${ frequency or None },
        mask=${mask},
        mask_azimuth_from=${mask_azimuth_from},
        az_range=${az_range},
        el_range=${el_range},
        floor=${ floor or None },
        az_offset=${ az_offset or None },
        el_offset=${ el_offset or None },
        ppm=${ ppm or None },
        lo_offset=${ lo_offset or None },
    )
  callbacks:
  - "configure(**{'beamwidth': ${ beamwidth or None }})"
  - "configure(**{'frequency': ${ frequency or None }})"
  - "configure(**{'az_offset': ${ az_offset or None }})"
  - "configure(**{'el_offset': ${ el_offset or None }})"
  - "configure(**{'floor': ${ floor or None }})"
  - "configure(**{'mask': ${mask}})"
  - "configure(**{'az_range': ${az_range}})"
  - "configure(**{'el_range': ${el_range}})"
  - "configure(**{'ppm': ${ ppm or None }})"
  - "configure(**{'lo_offset': ${ lo_offset or None }})"

documentation: |-
  What the other blocks share: the place, the clock, the mount, the beam, the horizon and the downlink. They find it by themselves. A field here overrides the station file, and a field of another block overrides both.

  Parameters:
  Location: 'default' is the file that satpoint init wrote. Or LAT,LON[,ALT_M] in any usual spelling, a Maidenhead locator, a Gpredict or PREDICT .qth file, or another TOML station file.
  Start Time: ISO 8601. Blank starts a rehearsal now. For a recording it is the time of the first sample.
  Speed: how many times faster than real time a rehearsal runs.
  Mount: choosing one confirms its travel, so check that the cables allow the overlap and the flip. Its label gives the limits in force.
  Horizon Mask: one elevation, 'AZ:EL AZ:EL ...' or a file: a table, or Stellarium's, N.I.N.A.'s, PVGIS's or STK's.
  Mask's Azimuth From: solar tools count from south, through west.
  Limits: LOW:HIGH in the rotator's own angles.
  Offsets: what the rotator reads with the antenna at true north, and level. Like the beamwidth, the downlink and the mask, they follow a variable while running.
  SDR Crystal Error: positive for a crystal that runs fast, as in rtl_test -p and rtl_sdr -p. Set it here or in the station file, because retuning clears the Soapy source's own correction.
  SDR LO Offset: how far above the signal the SDR is tuned, to keep its DC spike out of the channel. A quarter of the sample rate is a good choice. This and the crystal error follow a variable while running. They apply to the Antenna Controller's freq and the tracker's sdr_freq, and never to the tracker's freq.

file_format: 1
