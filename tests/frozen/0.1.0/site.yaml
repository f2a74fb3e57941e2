# Revision 3
name: Demo bus company
zones:
  - id: north
    name: North depot
  - id: south
    name: South depot
channels:
  - id: "1"
    name: North yard
    zone: north
    tones:
      standard: zvei1
    radio:
      usrp:
        listen: "127.0.0.1:15733"
        peer: "127.0.0.1:60484"
  - id: "2"
    name: South yard
    zone: south
    tones:
      standard: zvei1
    radio:
      usrp:
        listen: "127.0.0.1:19904"
        peer: "127.0.0.1:47820"
  - id: "3"
    zone: north
    radio:
      usrp:
        listen: "127.0.0.1:15042"
        peer: "127.0.0.1:54324"
  - id: "4"
    zone: north
    radio:
      usrp:
        listen: "127.0.0.1:15181"
        peer: "127.0.0.1:37656"
  - id: hall
    zone: north
    loudspeaker:
      simulated: {}
desks:
  - id: main
    name: Control room
    channels: ["1", "2", "3", "4", hall]
    fixed_calls:
      - name: repeater
        code: "99901"
        channels: ["1"]
  - id: yard
    name: Yard office
    channels: ["1"]
calls:
  address_digits: 3
  individual: "47KKK3"
  emergency: "47KKK5"
  group: "470003"
  acknowledgement: "47KKK6"
  send_call: "48KKK8"
  send_acknowledgement: "49KKK8"
  max_duration: 3m
subscribers:
  - number: "118"
    name: Директор Müller
    channels: ["1"]
  - number: "123"
    name: Crew bus
    channels: ["1"]
  - number: "124"
    name: Tow truck
    channels: ["2"]
messages:
  - id: down
    text: Man down.
speed_dials:
  - entry: 7
    number: "555 0100"
    name: Workshop
alarm_plans:
  - id: help
    channel: "3"
    code: "292KK"
    labels:
      - digits: "01"
        label: Man down
scenarios:
  - id: "1"
    parts:
      - targets: [hall]
        steps:
          - message: down
links:
  traffic_channels: 2
