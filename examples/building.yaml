# An office block and its warehouse, with a staged evacuation. Try it with
#   pentone simulate examples/building.yaml examples/building.script
name: Office block

zones:
  - {id: offices, name: Offices}
  - {id: warehouse, name: Warehouse}

channels:
  - id: ground
    name: Ground floor
    zone: offices
    loudspeaker:
      alsa: {playback: "plughw:CARD=Ground", capture: "plughw:CARD=Ground"}
      probe: {sensitivity: medium}
      fire_point: doors
      sign_point: signs
      sign: blinking
  - id: first
    name: First floor
    zone: offices
    loudspeaker:
      alsa: {playback: "plughw:CARD=First", capture: "plughw:CARD=First"}
      probe: {sensitivity: medium}
      fire_point: doors
  - id: stairs
    name: Stairs
    zone: offices
    loudspeaker: {alsa: {playback: "plughw:CARD=Stairs"}}
  - id: store
    name: Store
    zone: warehouse
    loudspeaker: {alsa: {playback: "plughw:CARD=Device"}}
  - id: microphone
    name: Fire brigade's microphone
    zone: offices
    receive_only: true
    radio:
      alsa: {capture: "plughw:CARD=Microphone"}
      carrier: {gpio: {chip: /dev/gpiochip0, line: 4}}
  - id: music
    zone: offices
    receive_only: true
    radio:
      pcm: {receive_pipe: /var/lib/pentone/music, rate: 44100, channels: 2}

areas:
  - {id: block, name: Office block, lines: [ground, first, stairs]}
  - {id: yard, name: Warehouse, lines: [store]}

area_groups:
  - {id: everywhere, name: Everywhere, areas: [block, yard]}

desks:
  - {id: reception, name: Reception}

points:
  - {id: smoke, name: Smoke loop, zone: offices, modbus: {address: "192.0.2.10:502", discrete_input: 0}}
  - {id: smoke-broken, zone: offices, modbus: {address: "192.0.2.10:502", discrete_input: 1}}
  - {id: smoke-shorted, zone: offices, modbus: {address: "192.0.2.10:502", discrete_input: 2}}
  - {id: mains, name: Mains lost, zone: offices, modbus: {address: "192.0.2.10:502", discrete_input: 3}}
  - {id: doors, name: Door release, zone: offices, output: true, modbus: {address: "192.0.2.10:502", coil: 0}}
  - {id: signs, name: Exit signs, zone: offices, output: true, modbus: {address: "192.0.2.10:502", coil: 1}}
  - {id: healthy, name: No fault, zone: offices, output: true, modbus: {address: "192.0.2.10:502", coil: 2}}
  - {id: call-point, name: Store call point, zone: warehouse, gpio: {chip: /dev/gpiochip0, line: 17}}

messages:
  - {id: leave, text: Attention. There is a fire. Leave the building by the nearest exit. Do not use the lifts.}
  - {id: stand-by, text: Attention. An alarm is being looked into. Be ready to leave.}
  - {id: shelter, text: Attention. Stay indoors and close the windows.}

scenarios:
  - id: 1
    name: Fire on the ground floor
    parts:
      - targets: [ground, stairs]
        steps: [{message: leave}]
      - targets: [first]
        steps: [{message: stand-by, duration: 1m}, {message: leave}]
      - targets: [yard]
        delay: 1m
        steps: [{message: stand-by, duration: 2m}, {message: leave}]
  - id: 2
    name: Everybody out
    parts:
      - targets: [everywhere]
        steps: [{message: leave}]

announcements:
  siren: true
  inputs:
    - {point: smoke, scenario: 1, broken_point: smoke-broken, shorted_point: smoke-shorted}
    - {point: call-point, message: leave, targets: [store], warning: 0s}
  sources:
    - {channel: microphone, kind: local_microphone, targets: [block]}
    - {channel: music, kind: music, targets: [ground]}
  fault_inputs:
    - {point: mains, kind: mains_lost}
  healthy_points: [healthy]
