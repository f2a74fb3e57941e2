# Prometheus alert rules. They expect every program to be scraped in a job named `pentone`.
groups:
  - name: pentone
    rules:
      - alert: PentoneProgramDown
        expr: up{job="pentone"} == 0
        for: 30s
        labels: {severity: critical}
        annotations: {summary: "{{ $labels.instance }} does not answer"}

      - alert: PentoneZoneWithoutLeader
        expr: max by (zone) (pentone_zone_leader) == 0
        for: 15s
        labels: {severity: critical}
        annotations: {summary: "No call-manager leads zone {{ $labels.zone }}, so no call rings"}

      - alert: PentoneZoneCannotTakeCalls
        expr: pentone_zone_healthy == 0 and on (instance) pentone_zone_leader == 1
        for: 15s
        labels: {severity: critical}
        annotations: {summary: "{{ $labels.instance }} has lost its relay, its decoder or its disk"}

      - alert: PentoneEmergencyUnanswered
        expr: pentone_unaccepted_emergencies > 0 and on (instance) pentone_zone_leader == 1
        for: 1m
        labels: {severity: critical}
        annotations: {summary: "No desk has accepted an emergency at {{ $labels.instance }}"}

      - alert: PentoneAlarmUnacknowledged
        expr: pentone_unacknowledged_alarms > 0 and on (instance) pentone_zone_leader == 1
        for: 3m
        labels: {severity: critical}
        annotations: {summary: "Nobody has acknowledged an alarm at {{ $labels.instance }}"}

      - alert: PentoneEventsLost
        expr: pentone_outbox_events_lost_total > 0
        labels: {severity: critical}
        annotations: {summary: "{{ $labels.instance }} has dropped events that the journal lacks"}

      - alert: PentoneZoneFault
        expr: pentone_zone_faults > 0 and on (instance) pentone_zone_leader == 1
        for: 2m
        labels: {severity: warning}
        annotations: {summary: "{{ $labels.instance }} has a fault; `pentone status` names it"}

      - alert: PentoneZoneWithoutStandby
        expr: pentone_zone_standbys == 0 and on (instance) pentone_zone_leader == 1
        for: 5m
        labels: {severity: warning}
        annotations: {summary: "No standby follows {{ $labels.instance }}"}

      - alert: PentoneDatabaseDown
        expr: pentone_database_up == 0
        for: 1m
        labels: {severity: warning}
        annotations: {summary: "{{ $labels.instance }} cannot reach PostgreSQL"}

      - alert: PentoneJournalBehind
        expr: pentone_outbox_events > 10000
        for: 5m
        labels: {severity: warning}
        annotations: {summary: "{{ $labels.instance }} has {{ $value }} events waiting"}

      - alert: PentoneTransmitterForcedOff
        expr: pentone_radio_forced_off_total > (pentone_radio_forced_off_total offset 15m or pentone_radio_forced_off_total * 0)
        labels: {severity: warning}
        annotations: {summary: "The gateway had to unkey channel {{ $labels.channel }}"}

      - alert: PentoneDecoderLosingAudio
        expr: increase(pentone_decoder_frames_lost_total[5m]) > 0
        labels: {severity: warning}
        annotations: {summary: "{{ $labels.instance }} has not decoded all that was received"}

      - alert: PentoneCallsRefused
        expr: sum by (instance) (increase(pentone_calls_total{code=~"UNAUTHENTICATED|PERMISSION_DENIED"}[5m])) > 50
        labels: {severity: warning}
        annotations: {summary: "{{ $labels.instance }} is refusing a token, or somebody is guessing"}
