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
  postgres:
    <<: *pentone
    command: ["pentone-postgres"]
    stop_signal: SIGINT
    stop_grace_period: 60s
    environment:
      PENTONE_DATABASE_PASSWORD_FILE: "/run/secrets/postgres.password"
      PENTONE_STATE: "/var/lib/pentone"
      PENTONE_TLS_CERT: "/run/secrets/host.crt"
      PENTONE_TLS_KEY: "/run/secrets/host.key"
      PGDATABASE: "pentone"
      PGHOST: "/var/lib/pentone"
      PGUSER: "pentone"
    secrets: ["host.crt", "host.key", "postgres.password"]
    volumes: ["postgres:/var/lib/pentone"]

  config-store:
    <<: *pentone
    command: ["config-store"]
    environment:
      PENTONE_DATABASE: "host=postgres user=pentone dbname=pentone sslmode=verify-full sslrootcert=/run/secrets/ca.crt"
      PENTONE_DATABASE_PASSWORD_FILE: "/run/secrets/postgres.password"
      PENTONE_LISTEN: "0.0.0.0:7401"
      PENTONE_METRICS: "0.0.0.0:17401"
      PENTONE_TLS_CA: "/run/secrets/ca.crt"
      PENTONE_TLS_CERT: "/run/secrets/host.crt"
      PENTONE_TLS_KEY: "/run/secrets/host.key"
      PENTONE_TOKENS: "/run/secrets/tokens"
    secrets: ["ca.crt", "host.crt", "host.key", "postgres.password", "tokens"]
    ports: ["7401:7401"]

  config-store-2:
    <<: *pentone
    command: ["config-store"]
    environment:
      PENTONE_DATABASE: "host=postgres user=pentone dbname=pentone sslmode=verify-full sslrootcert=/run/secrets/ca.crt"
      PENTONE_DATABASE_PASSWORD_FILE: "/run/secrets/postgres.password"
      PENTONE_LISTEN: "0.0.0.0:7407"
      PENTONE_METRICS: "0.0.0.0:17407"
      PENTONE_TLS_CA: "/run/secrets/ca.crt"
      PENTONE_TLS_CERT: "/run/secrets/host.crt"
      PENTONE_TLS_KEY: "/run/secrets/host.key"
      PENTONE_TOKENS: "/run/secrets/tokens"
    secrets: ["ca.crt", "host.crt", "host.key", "postgres.password", "tokens"]
    ports: ["7407:7407"]

  console:
    <<: *pentone
    command: ["sh", "-c", "test -e \"$$PENTONE_USERS\" || console-gateway user set admin --role admin --priority emergency --password-file /run/secrets/admin.password && exec console-gateway"]
    environment:
      PENTONE_CONFIG_STORE: "config-store:7401,config-store-2:7407"
      PENTONE_LISTEN: "127.0.0.1:7406"
      PENTONE_METRICS: "0.0.0.0:17406"
      PENTONE_ORIGIN: "https://centre.example:7400,https://localhost:7400"
      PENTONE_STATE: "/var/lib/pentone/console"
      PENTONE_TLS_CA: "/run/secrets/ca.crt"
      PENTONE_TLS_CERT: "/run/secrets/host.crt"
      PENTONE_TLS_KEY: "/run/secrets/host.key"
      PENTONE_TOKEN_FILE: "/run/secrets/console.token"
      PENTONE_USERS: "/var/lib/pentone/users"
      PENTONE_WEB: "0.0.0.0:7400"
      PENTONE_WEB_CERT: "/run/secrets/host.crt"
      PENTONE_WEB_KEY: "/run/secrets/host.key"
    secrets: ["admin.password", "ca.crt", "console.token", "host.crt", "host.key"]
    ports: ["7400:7400"]
    volumes: ["console:/var/lib/pentone"]

  first-site:
    <<: *pentone
    command: ["pentone-first-site", "/run/secrets/site.yaml"]
    healthcheck:
      <<: *healthcheck
      test: ["CMD", "test", "-e", "/tmp/site-applied"]
    environment:
      PENTONE_CONFIG_STORE: "config-store:7401,config-store-2:7407"
      PENTONE_TLS_CA: "/run/secrets/ca.crt"
      PENTONE_TOKEN_FILE: "/run/secrets/admin.token"
    secrets: ["admin.token", "ca.crt", "site.yaml"]

  pentone:
    <<: *pentone
    entrypoint: ["pentone"]
    profiles: [tools]
    restart: "no"
    healthcheck: {disable: true}
    environment:
      PENTONE_CONFIG_STORE: "config-store:7401,config-store-2:7407"
      PENTONE_TLS_CA: "/run/secrets/ca.crt"
      PENTONE_TOKEN_FILE: "/run/secrets/admin.token"
    secrets: ["admin.token", "ca.crt"]

  north-relay:
    <<: *pentone
    command: ["audio-relay"]
    environment:
      PENTONE_CONFIG_STORE: "config-store:7401,config-store-2:7407"
      PENTONE_LISTEN: "0.0.0.0:7412"
      PENTONE_METRICS: "0.0.0.0:17412"
      PENTONE_STATE: "/var/lib/pentone"
      PENTONE_TLS_CA: "/run/secrets/ca.crt"
      PENTONE_TLS_CERT: "/run/secrets/host.crt"
      PENTONE_TLS_KEY: "/run/secrets/host.key"
      PENTONE_TOKEN_FILE: "/run/secrets/north.service.token"
      PENTONE_ZONE: "north"
    secrets: ["ca.crt", "host.crt", "host.key", "north.service.token"]
    ports: ["7412:7412"]
    volumes: ["north-relay:/var/lib/pentone"]

  north-decoder:
    <<: *pentone
    command: ["selcall-decoder"]
    environment:
      PENTONE_AUDIO_RELAY: "north-relay:7412"
      PENTONE_CONFIG_STORE: "config-store:7401,config-store-2:7407"
      PENTONE_LISTEN: "0.0.0.0:7413"
      PENTONE_METRICS: "0.0.0.0:17413"
      PENTONE_STATE: "/var/lib/pentone"
      PENTONE_TLS_CA: "/run/secrets/ca.crt"
      PENTONE_TLS_CERT: "/run/secrets/host.crt"
      PENTONE_TLS_KEY: "/run/secrets/host.key"
      PENTONE_TOKEN_FILE: "/run/secrets/north.service.token"
      PENTONE_ZONE: "north"
    secrets: ["ca.crt", "host.crt", "host.key", "north.service.token"]
    volumes: ["north-decoder:/var/lib/pentone"]

  north-calls:
    <<: *pentone
    command: ["call-manager"]
    environment:
      PENTONE_ADVERTISE: "centre.example:7414"
      PENTONE_ADVERTISE_AUDIO_RELAY: "centre.example:7412"
      PENTONE_AUDIO_RELAY: "north-relay:7412"
      PENTONE_CONFIG_STORE: "config-store:7401,config-store-2:7407"
      PENTONE_LINK_KEYS: "/run/secrets/link.keys"
      PENTONE_LISTEN: "0.0.0.0:7414"
      PENTONE_METRICS: "0.0.0.0:17414"
      PENTONE_SELCALL_DECODER: "north-decoder:7413"
      PENTONE_STATE: "/var/lib/pentone"
      PENTONE_TLS_CA: "/run/secrets/ca.crt"
      PENTONE_TLS_CERT: "/run/secrets/host.crt"
      PENTONE_TLS_KEY: "/run/secrets/host.key"
      PENTONE_TOKEN_FILE: "/run/secrets/north.service.token"
      PENTONE_ZONE: "north"
    secrets: ["ca.crt", "host.crt", "host.key", "link.keys", "north.service.token"]
    ports: ["7414:7414"]
    volumes: ["north-calls:/var/lib/pentone"]

  north-calls-2:
    <<: *pentone
    command: ["call-manager"]
    environment:
      PENTONE_ADVERTISE: "centre.example:7416"
      PENTONE_ADVERTISE_AUDIO_RELAY: "centre.example:7412"
      PENTONE_AUDIO_RELAY: "north-relay:7412"
      PENTONE_CONFIG_STORE: "config-store:7401,config-store-2:7407"
      PENTONE_LINK_KEYS: "/run/secrets/link.keys"
      PENTONE_LISTEN: "0.0.0.0:7416"
      PENTONE_METRICS: "0.0.0.0:17416"
      PENTONE_SELCALL_DECODER: "north-decoder:7413"
      PENTONE_STATE: "/var/lib/pentone"
      PENTONE_TLS_CA: "/run/secrets/ca.crt"
      PENTONE_TLS_CERT: "/run/secrets/host.crt"
      PENTONE_TLS_KEY: "/run/secrets/host.key"
      PENTONE_TOKEN_FILE: "/run/secrets/north.service.token"
      PENTONE_ZONE: "north"
    secrets: ["ca.crt", "host.crt", "host.key", "link.keys", "north.service.token"]
    ports: ["7416:7416"]
    volumes: ["north-calls-2:/var/lib/pentone"]

  north-radio:
    <<: *pentone
    command: ["radio-gateway"]
    environment:
      PENTONE_AUDIO_RELAY: "north-relay:7412"
      PENTONE_CONFIG_STORE: "config-store:7401,config-store-2:7407"
      PENTONE_GUARD_SOCKET: "/var/lib/pentone/guard.socket"
      PENTONE_LISTEN: "127.0.0.1:7415"
      PENTONE_METRICS: "0.0.0.0:17415"
      PENTONE_PORT_PROXY: "router"
      PENTONE_STATE: "/var/lib/pentone"
      PENTONE_TLS_CA: "/run/secrets/ca.crt"
      PENTONE_TLS_CERT: "/run/secrets/host.crt"
      PENTONE_TLS_KEY: "/run/secrets/host.key"
      PENTONE_TOKEN_FILE: "/run/secrets/north.gateway.token"
      PENTONE_ZONE: "north"
    secrets: ["ca.crt", "host.crt", "host.key", "north.gateway.token"]
    volumes: ["north-radio:/var/lib/pentone"]

  north-guard:
    <<: *pentone
    command: ["radio-guard", "--socket", "/var/lib/pentone/guard.socket"]
    healthcheck:
      <<: *healthcheck
      test: ["CMD", "test", "-S", "/var/lib/pentone/guard.socket"]
    volumes: ["north-radio:/var/lib/pentone"]

  north-phone:
    <<: *pentone
    command: ["phone-gateway"]
    environment:
      PENTONE_AUDIO_RELAY: "north-relay:7412"
      PENTONE_CONFIG_STORE: "config-store:7401,config-store-2:7407"
      PENTONE_LISTEN: "127.0.0.1:7417"
      PENTONE_METRICS: "0.0.0.0:17417"
      PENTONE_PORT_PROXY: "router"
      PENTONE_SECRETS: "/run/secrets"
      PENTONE_STATE: "/var/lib/pentone"
      PENTONE_TLS_CA: "/run/secrets/ca.crt"
      PENTONE_TLS_CERT: "/run/secrets/host.crt"
      PENTONE_TLS_KEY: "/run/secrets/host.key"
      PENTONE_TOKEN_FILE: "/run/secrets/north.gateway.token"
      PENTONE_ZONE: "north"
    secrets: ["ca.crt", "host.crt", "host.key", "north.gateway.token", "sip-simulated"]
    volumes: ["north-phone:/var/lib/pentone"]

  south-relay:
    <<: *pentone
    command: ["audio-relay"]
    environment:
      PENTONE_CONFIG_STORE: "config-store:7401,config-store-2:7407"
      PENTONE_LISTEN: "0.0.0.0:7422"
      PENTONE_METRICS: "0.0.0.0:17422"
      PENTONE_STATE: "/var/lib/pentone"
      PENTONE_TLS_CA: "/run/secrets/ca.crt"
      PENTONE_TLS_CERT: "/run/secrets/host.crt"
      PENTONE_TLS_KEY: "/run/secrets/host.key"
      PENTONE_TOKEN_FILE: "/run/secrets/south.service.token"
      PENTONE_ZONE: "south"
    secrets: ["ca.crt", "host.crt", "host.key", "south.service.token"]
    ports: ["7422:7422"]
    volumes: ["south-relay:/var/lib/pentone"]

  south-decoder:
    <<: *pentone
    command: ["selcall-decoder"]
    environment:
      PENTONE_AUDIO_RELAY: "south-relay:7422"
      PENTONE_CONFIG_STORE: "config-store:7401,config-store-2:7407"
      PENTONE_LISTEN: "0.0.0.0:7423"
      PENTONE_METRICS: "0.0.0.0:17423"
      PENTONE_STATE: "/var/lib/pentone"
      PENTONE_TLS_CA: "/run/secrets/ca.crt"
      PENTONE_TLS_CERT: "/run/secrets/host.crt"
      PENTONE_TLS_KEY: "/run/secrets/host.key"
      PENTONE_TOKEN_FILE: "/run/secrets/south.service.token"
      PENTONE_ZONE: "south"
    secrets: ["ca.crt", "host.crt", "host.key", "south.service.token"]
    volumes: ["south-decoder:/var/lib/pentone"]

  south-calls:
    <<: *pentone
    command: ["call-manager"]
    environment:
      PENTONE_ADVERTISE: "centre.example:7424"
      PENTONE_ADVERTISE_AUDIO_RELAY: "centre.example:7422"
      PENTONE_AUDIO_RELAY: "south-relay:7422"
      PENTONE_CONFIG_STORE: "config-store:7401,config-store-2:7407"
      PENTONE_LINK_KEYS: "/run/secrets/link.keys"
      PENTONE_LISTEN: "0.0.0.0:7424"
      PENTONE_METRICS: "0.0.0.0:17424"
      PENTONE_SELCALL_DECODER: "south-decoder:7423"
      PENTONE_STATE: "/var/lib/pentone"
      PENTONE_TLS_CA: "/run/secrets/ca.crt"
      PENTONE_TLS_CERT: "/run/secrets/host.crt"
      PENTONE_TLS_KEY: "/run/secrets/host.key"
      PENTONE_TOKEN_FILE: "/run/secrets/south.service.token"
      PENTONE_ZONE: "south"
    secrets: ["ca.crt", "host.crt", "host.key", "link.keys", "south.service.token"]
    ports: ["7424:7424"]
    volumes: ["south-calls:/var/lib/pentone"]

  south-calls-2:
    <<: *pentone
    command: ["call-manager"]
    environment:
      PENTONE_ADVERTISE: "centre.example:7426"
      PENTONE_ADVERTISE_AUDIO_RELAY: "centre.example:7422"
      PENTONE_AUDIO_RELAY: "south-relay:7422"
      PENTONE_CONFIG_STORE: "config-store:7401,config-store-2:7407"
      PENTONE_LINK_KEYS: "/run/secrets/link.keys"
      PENTONE_LISTEN: "0.0.0.0:7426"
      PENTONE_METRICS: "0.0.0.0:17426"
      PENTONE_SELCALL_DECODER: "south-decoder:7423"
      PENTONE_STATE: "/var/lib/pentone"
      PENTONE_TLS_CA: "/run/secrets/ca.crt"
      PENTONE_TLS_CERT: "/run/secrets/host.crt"
      PENTONE_TLS_KEY: "/run/secrets/host.key"
      PENTONE_TOKEN_FILE: "/run/secrets/south.service.token"
      PENTONE_ZONE: "south"
    secrets: ["ca.crt", "host.crt", "host.key", "link.keys", "south.service.token"]
    ports: ["7426:7426"]
    volumes: ["south-calls-2:/var/lib/pentone"]

  south-radio:
    <<: *pentone
    command: ["radio-gateway"]
    environment:
      PENTONE_AUDIO_RELAY: "south-relay:7422"
      PENTONE_CONFIG_STORE: "config-store:7401,config-store-2:7407"
      PENTONE_GUARD_SOCKET: "/var/lib/pentone/guard.socket"
      PENTONE_LISTEN: "127.0.0.1:7425"
      PENTONE_METRICS: "0.0.0.0:17425"
      PENTONE_PORT_PROXY: "router"
      PENTONE_STATE: "/var/lib/pentone"
      PENTONE_TLS_CA: "/run/secrets/ca.crt"
      PENTONE_TLS_CERT: "/run/secrets/host.crt"
      PENTONE_TLS_KEY: "/run/secrets/host.key"
      PENTONE_TOKEN_FILE: "/run/secrets/south.gateway.token"
      PENTONE_ZONE: "south"
    secrets: ["ca.crt", "host.crt", "host.key", "south.gateway.token"]
    volumes: ["south-radio:/var/lib/pentone"]

  south-guard:
    <<: *pentone
    command: ["radio-guard", "--socket", "/var/lib/pentone/guard.socket"]
    healthcheck:
      <<: *healthcheck
      test: ["CMD", "test", "-S", "/var/lib/pentone/guard.socket"]
    volumes: ["south-radio:/var/lib/pentone"]

  south-phone:
    <<: *pentone
    command: ["phone-gateway"]
    environment:
      PENTONE_AUDIO_RELAY: "south-relay:7422"
      PENTONE_CONFIG_STORE: "config-store:7401,config-store-2:7407"
      PENTONE_LISTEN: "127.0.0.1:7427"
      PENTONE_METRICS: "0.0.0.0:17427"
      PENTONE_PORT_PROXY: "router"
      PENTONE_SECRETS: "/run/secrets"
      PENTONE_STATE: "/var/lib/pentone"
      PENTONE_TLS_CA: "/run/secrets/ca.crt"
      PENTONE_TLS_CERT: "/run/secrets/host.crt"
      PENTONE_TLS_KEY: "/run/secrets/host.key"
      PENTONE_TOKEN_FILE: "/run/secrets/south.gateway.token"
      PENTONE_ZONE: "south"
    secrets: ["ca.crt", "host.crt", "host.key", "south.gateway.token"]
    volumes: ["south-phone:/var/lib/pentone"]

volumes:
  console:
  north-calls:
  north-calls-2:
  north-decoder:
  north-phone:
  north-radio:
  north-relay:
  postgres:
  south-calls:
  south-calls-2:
  south-decoder:
  south-phone:
  south-radio:
  south-relay:

secrets:
  admin.password: {file: secrets/admin.password}
  admin.token: {file: secrets/admin.token}
  ca.crt: {file: secrets/ca.crt}
  console.token: {file: secrets/console.token}
  host.crt: {file: secrets/host.crt}
  host.key: {file: secrets/host.key}
  link.keys: {file: secrets/link.keys}
  north.gateway.token: {file: secrets/north.gateway.token}
  north.service.token: {file: secrets/north.service.token}
  postgres.password: {file: secrets/postgres.password}
  sip-simulated: {file: secrets/sip-simulated}
  site.yaml: {file: secrets/site.yaml}
  south.gateway.token: {file: secrets/south.gateway.token}
  south.service.token: {file: secrets/south.service.token}
  tokens: {file: secrets/tokens}
