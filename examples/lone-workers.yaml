# A cold store whose night shift works alone. Try it with
#   pentone simulate examples/lone-workers.yaml examples/lone-workers.script
name: Cold store
time_zone: Europe/Paris

zones:
  - id: plant

calls:
  address_digits: 2
  individual: 471KK
  send_acknowledgement: 491KK

trunks:
  - {id: exchange, listen: "0.0.0.0:5060", server: pbx.example, user: 250, registers: true}

channels:
  - id: radio
    name: Plant radio
    simplex: true
    radio:
      usrp: {listen: "127.0.0.1:34001", peer: "127.0.0.1:32001"}
  - {id: line, name: Alarm line, line: {trunk: exchange}}

desks:
  - {id: gate, name: Gatehouse}

subscribers:
  - {number: 11, name: Night fitter}
  - {number: 12, name: Watchman}

points:
  - {id: mains, name: Cold store mains, modbus: {address: "192.0.2.10:502", discrete_input: 0}}
  - {id: siren, name: Yard siren, output: true, modbus: {address: "192.0.2.10:502", coil: 0}}
  - {id: gate, name: Gate opener, output: true, modbus: {address: "192.0.2.10:502", coil: 1}}

messages:
  - {id: man-down, text: Alarm. A worker is down in the cold store.}
  - {id: attack, text: Alarm. A worker is being attacked.}
  - {id: no-answer, text: Alarm. A lone worker does not answer.}
  - {id: 12, text: The cold store has lost its power.}

alarm_plans:
  - id: rescue
    # A radio sends 292, and then what has happened.
    code: 292KK
    labels:
      - {digits: 01, label: Man down, message: man-down}
      - {digits: 02, label: Attack, message: attack}
      - {digits: 09, label: No answer, message: no-answer}
    numbers: [201, 202]
    record_code: 29310
    replay_code: 29311
  - id: maintenance
    numbers: [300]
    talk_time: 0s

polling:
  - id: night-shift
    workers: [11, 12]
    code: 181KK
    confirmation: 182KK
    failure: 29209
    alarm_plan: rescue
    on_code: 183KK
    off_code: 184KK
    on_at: "22:00"
    off_at: "07:50"

rules:
  - id: mains-lost
    label: Cold store without power
    opens: mains
    cancel_codes: [12399]
    actions:
      - send: 12345
      - play: 12
      - wait: 30s
      - alarm: maintenance
  - id: attack-siren
    code: 29202
    actions:
      - switch_on: siren

remote_control:
  - reset_code: 29999
    outputs:
      - {point: siren, on: 29501, off: 29500}
      - {point: gate, on: 29510}
