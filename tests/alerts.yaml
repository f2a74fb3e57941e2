# For `promtool test rules`.
rule_files: [../deploy/alerts.yaml]
evaluation_interval: 15s
tests:
  - name: a leader that stands down leaves its old figures behind, and they raise nothing
    interval: 1m
    input_series:
      - {series: 'pentone_zone_leader{instance="a", zone="north"}', values: 1 0 0 0 0 0}
      - {series: 'pentone_zone_leader{instance="b", zone="north"}', values: 0 1 1 1 0 0}
      - {series: 'pentone_unaccepted_emergencies{instance="a"}', values: 0 1 1 1 1 1}
      - {series: 'pentone_unaccepted_emergencies{instance="b"}', values: 0 1 1 1 1 1}
    alert_rule_test:
      - {eval_time: 3m, alertname: PentoneZoneWithoutLeader}
      - eval_time: 3m
        alertname: PentoneEmergencyUnanswered
        exp_alerts:
          - exp_labels: {instance: b, severity: critical}
            exp_annotations: {summary: No desk has accepted an emergency at b}
      - eval_time: 5m
        alertname: PentoneZoneWithoutLeader
        exp_alerts:
          - exp_labels: {zone: north, severity: critical}
            exp_annotations: {summary: "No call-manager leads zone north, so no call rings"}

  - name: the first forced unkeying of a channel counts, and is forgotten later
    interval: 1m
    input_series:
      - {series: 'pentone_radio_forced_off_total{channel="1"}', values: _ 1x30}
    alert_rule_test:
      - eval_time: 2m
        alertname: PentoneTransmitterForcedOff
        exp_alerts:
          - exp_labels: {channel: "1", severity: warning}
            exp_annotations: {summary: The gateway had to unkey channel 1}
      - {eval_time: 25m, alertname: PentoneTransmitterForcedOff}
