# Written by `pentone init`, which writes it again. Put your own changes in compose.override.yaml.

x-pentone: &pentone
  image: ${PENTONE_IMAGE:-pentone}
  init: true
  restart: unless-stopped
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  logging:
    driver: json-file
    options: {max-size: 10m, max-file: "5"}
  healthcheck: &healthcheck
    test: [CMD, pentone-health]
    interval: 10s
    timeout: 8s
    start_period: 60s

services:
  east-relay:
    <<: *pentone
    command: ["audio-relay"]
    environment:
      PENTONE_CONFIG_STORE: "centre.example:7401,centre.example:7407"
      PENTONE_LISTEN: "0.0.0.0:7432"
      PENTONE_METRICS: "0.0.0.0:17432"
      PENTONE_STATE: "/var/lib/pentone"
      PENTONE_TLS_CA: "/run/secrets/ca.crt"
      PENTONE_TLS_CERT: "/run/secrets/host.crt"
      PENTONE_TLS_KEY: "/run/secrets/host.key"
      PENTONE_TOKEN_FILE: "/run/secrets/east.service.token"
      PENTONE_ZONE: "east"
    secrets: ["ca.crt", "east.service.token", "host.crt", "host.key"]
    ports: ["7432:7432"]
    volumes: ["east-relay:/var/lib/pentone"]

  east-decoder:
    <<: *pentone
    command: ["selcall-decoder"]
    environment:
      PENTONE_AUDIO_RELAY: "east-relay:7432"
      PENTONE_CONFIG_STORE: "centre.example:7401,centre.example:7407"
      PENTONE_LISTEN: "0.0.0.0:7433"
      PENTONE_METRICS: "0.0.0.0:17433"
      PENTONE_STATE: "/var/lib/pentone"
      PENTONE_TLS_CA: "/run/secrets/ca.crt"
      PENTONE_TLS_CERT: "/run/secrets/host.crt"
      PENTONE_TLS_KEY: "/run/secrets/host.key"
      PENTONE_TOKEN_FILE: "/run/secrets/east.service.token"
      PENTONE_ZONE: "east"
    secrets: ["ca.crt", "east.service.token", "host.crt", "host.key"]
    volumes: ["east-decoder:/var/lib/pentone"]

  east-calls:
    <<: *pentone
    command: ["call-manager"]
    environment:
      PENTONE_ADVERTISE: "east.example:7434"
      PENTONE_ADVERTISE_AUDIO_RELAY: "east.example:7432"
      PENTONE_AUDIO_RELAY: "east-relay:7432"
      PENTONE_CONFIG_STORE: "centre.example:7401,centre.example:7407"
      PENTONE_LINK_KEYS: "/run/secrets/link.keys"
      PENTONE_LISTEN: "0.0.0.0:7434"
      PENTONE_METRICS: "0.0.0.0:17434"
      PENTONE_SELCALL_DECODER: "east-decoder:7433"
      PENTONE_STATE: "/var/lib/pentone"
      PENTONE_TLS_CA: "/run/secrets/ca.crt"
      PENTONE_TLS_CERT: "/run/secrets/host.crt"
      PENTONE_TLS_KEY: "/run/secrets/host.key"
      PENTONE_TOKEN_FILE: "/run/secrets/east.service.token"
      PENTONE_ZONE: "east"
    secrets: ["ca.crt", "east.service.token", "host.crt", "host.key", "link.keys"]
    ports: ["7434:7434"]
    volumes: ["east-calls:/var/lib/pentone"]

  east-calls-2:
    <<: *pentone
    command: ["call-manager"]
    environment:
      PENTONE_ADVERTISE: "east.example:7436"
      PENTONE_ADVERTISE_AUDIO_RELAY: "east.example:7432"
      PENTONE_AUDIO_RELAY: "east-relay:7432"
      PENTONE_CONFIG_STORE: "centre.example:7401,centre.example:7407"
      PENTONE_LINK_KEYS: "/run/secrets/link.keys"
      PENTONE_LISTEN: "0.0.0.0:7436"
      PENTONE_METRICS: "0.0.0.0:17436"
      PENTONE_SELCALL_DECODER: "east-decoder:7433"
      PENTONE_STATE: "/var/lib/pentone"
      PENTONE_TLS_CA: "/run/secrets/ca.crt"
      PENTONE_TLS_CERT: "/run/secrets/host.crt"
      PENTONE_TLS_KEY: "/run/secrets/host.key"
      PENTONE_TOKEN_FILE: "/run/secrets/east.service.token"
      PENTONE_ZONE: "east"
    secrets: ["ca.crt", "east.service.token", "host.crt", "host.key", "link.keys"]
    ports: ["7436:7436"]
    volumes: ["east-calls-2:/var/lib/pentone"]

  east-radio:
    <<: *pentone
    command: ["radio-gateway"]
    environment:
      PENTONE_AUDIO_RELAY: "east-relay:7432"
      PENTONE_CONFIG_STORE: "centre.example:7401,centre.example:7407"
      PENTONE_GUARD_SOCKET: "/var/lib/pentone/guard.socket"
      PENTONE_LISTEN: "127.0.0.1:7435"
      PENTONE_METRICS: "0.0.0.0:17435"
      PENTONE_PORT_PROXY: "router"
      PENTONE_STATE: "/var/lib/pentone"
      PENTONE_TLS_CA: "/run/secrets/ca.crt"
      PENTONE_TLS_CERT: "/run/secrets/host.crt"
      PENTONE_TLS_KEY: "/run/secrets/host.key"
      PENTONE_TOKEN_FILE: "/run/secrets/east.gateway.token"
      PENTONE_ZONE: "east"
    secrets: ["ca.crt", "east.gateway.token", "host.crt", "host.key"]
    volumes: ["east-radio:/var/lib/pentone"]

  east-guard:
    <<: *pentone
    command: ["radio-guard", "--socket", "/var/lib/pentone/guard.socket"]
    healthcheck:
      <<: *healthcheck
      test: ["CMD", "test", "-S", "/var/lib/pentone/guard.socket"]
    volumes: ["east-radio:/var/lib/pentone"]

  east-phone:
    <<: *pentone
    command: ["phone-gateway"]
    environment:
      PENTONE_AUDIO_RELAY: "east-relay:7432"
      PENTONE_CONFIG_STORE: "centre.example:7401,centre.example:7407"
      PENTONE_LISTEN: "127.0.0.1:7437"
      PENTONE_METRICS: "0.0.0.0:17437"
      PENTONE_PORT_PROXY: "router"
      PENTONE_SECRETS: "/run/secrets"
      PENTONE_STATE: "/var/lib/pentone"
      PENTONE_TLS_CA: "/run/secrets/ca.crt"
      PENTONE_TLS_CERT: "/run/secrets/host.crt"
      PENTONE_TLS_KEY: "/run/secrets/host.key"
      PENTONE_TOKEN_FILE: "/run/secrets/east.gateway.token"
      PENTONE_ZONE: "east"
    secrets: ["ca.crt", "east.gateway.token", "host.crt", "host.key"]
    volumes: ["east-phone:/var/lib/pentone"]

volumes:
  east-calls:
  east-calls-2:
  east-decoder:
  east-phone:
  east-radio:
  east-relay:

secrets:
  ca.crt: {file: secrets/ca.crt}
  east.gateway.token: {file: secrets/east.gateway.token}
  east.service.token: {file: secrets/east.service.token}
  host.crt: {file: secrets/host.crt}
  host.key: {file: secrets/host.key}
  link.keys: {file: secrets/link.keys}
