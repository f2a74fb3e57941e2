# A bus company with two depots. `pentone demo` runs this site.
name: Demo bus company

zones:
  - {id: north, name: North depot}
  - {id: south, name: South depot}

# What the depots have between them, for links, patches and messages.
links: {traffic_channels: 2}

calls:
  address_digits: 3
  # Received. Each K is one digit of the radio's number.
  individual: 47KKK3
  emergency: 47KKK5
  group: 470003
  acknowledgement: 47KKK6
  # Sent.
  send_call: 48KKK8
  send_acknowledgement: 49KKK8
  max_duration: 180s

channels:
  - id: 1
    name: North yard
    zone: north
    tones: {standard: zvei1}
    radio:
      simulated:
        radios:
          - {number: 123, greeting: Crew bus here. Go ahead.}
          - {number: 125, greeting: Duty car here. Go ahead.}
          - {number: 118, greeting: Director speaking.}
        script:
          - {at: 1s, radio: 123, say: Crew bus is leaving the north gate.}
          - {at: 20s, radio: 125, kind: emergency, say: Duty car has broken down on the bridge.}
          - {at: 65s, radio: 118, kind: group, say: All crews. The bridge is closed.}
        repeat: 110s

  - id: 2
    name: South yard
    zone: south
    tones: {standard: zvei1}
    radio:
      simulated:
        radios:
          - {number: 124, greeting: Tow truck here. Go ahead., echoes: 18KKK}
        script:
          - {at: 40s, radio: 124, say: Tow truck is on its way.}
          - {at: 90s, radio: 124, code: 29201}
        repeat: 110s

  - {id: line1, name: Telephone 1, zone: north, line: {trunk: simulated}}
  - {id: line2, name: Telephone 2, zone: north, line: {trunk: simulated}}

  - {id: hall, name: Bus hall, zone: north, loudspeaker: {simulated: {}, probe: {}}}
  - {id: workshop, name: Workshop, zone: south, loudspeaker: {simulated: {}, probe: {}}}

# `pentone demo` picks free ports, and runs a simulated caller as the server.
trunks:
  - {id: simulated, zone: north, listen: 127.0.0.1:5060, server: 127.0.0.1:5062}

messages:
  - {id: greeting, text: Demo bus company. Please dial the number of a radio.}
  - {id: man-down, text: Alarm. The tow truck's driver is down.}
  - {id: leave, text: Attention. There is a fire. Leave the building by the nearest exit.}
  - {id: stand-by, text: Attention. An alarm is being looked into. Be ready to leave.}

phone_patches:
  - id: yard
    name: North yard telephone
    lines: [line1, line2]
    channels: [1]
    priority: high  # A caller takes the channel from an ordinary call.
    day: {mode: overdial, code: 48KKK8, rings: 1, greeting: greeting}

speed_dials:
  - {entry: 1, number: 555 0100, name: Workshop}
  - {entry: 2, number: 555 0142, name: Breakdown service}

alarm_plans:
  - id: rescue
    channel: 2
    code: 292KK
    labels: [{digits: 01, label: Man down, message: man-down, subscriber: 124}]

polling:
  - {id: drivers, channel: 2, workers: [124], code: 18KKK, on_at: "00:00", interval: 60s}

areas:
  - {id: depots, name: Both depots, lines: [hall, workshop]}

scenarios:
  - id: 1
    name: Fire in the bus hall
    parts:
      - {targets: [hall], steps: [{message: leave}]}
      - {targets: [workshop], delay: 10s, steps: [{message: stand-by, duration: 1m}, {message: leave}]}

points:
  - {id: smoke, name: Smoke detector, zone: north}

announcements:
  inputs: [{point: smoke, scenario: 1}]

desks:
  - id: main
    name: Control room
    channels: [1, 2, line1, line2, hall, workshop]
    fixed_calls:
      - {name: repeater, code: 99901, channels: [1]}
  - id: yard
    name: Yard office
    channels: [1]

subscribers:
  - {number: 118, name: Director, channels: [1]}
  - {number: 123, name: Crew bus, channels: [1]}
  - {number: 124, name: Tow truck, channels: [2]}
  - {number: 125, name: Duty car, channels: [1]}
