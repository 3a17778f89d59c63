# Targets must have job="tightbeam" and a label "colony". The chart narrows each selector to its own colony, and finds
# them by the job, so that comes first. docs/operations.md says what to do about each alert.
groups:
  - name: tightbeam
    rules:
      - alert: TightbeamProcessDown
        expr: up{job="tightbeam"} == 0
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.instance }} cannot be scraped"

      - alert: TightbeamNoGateway
        expr: |
          count by (colony) (up{job="tightbeam"})
            unless count by (colony) (tightbeam_cluster_routes{job="tightbeam"})
        for: 3m
        labels: { severity: critical }
        annotations:
          summary: "No gateway of {{ $labels.colony }} answers"

      - alert: TightbeamNoHives
        expr: sum by (colony, instance) (tightbeam_cluster_hives{job="tightbeam"}) == 0
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: "The gateway {{ $labels.instance }} has no hive, so it refuses every call"

      - alert: TightbeamHiveLost
        expr: sum by (colony) (increase(tightbeam_cluster_evictions_total{job="tightbeam"}[10m])) > 0
        labels: { severity: warning }
        annotations:
          summary: "A hive of {{ $labels.colony }} was evicted without having said goodbye"

      - alert: TightbeamHiveUnregistered
        expr: tightbeam_hive_gateways{job="tightbeam", state="unregistered"} > 0
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.instance }} cannot register with {{ $value }} of its gateways"

      - alert: TightbeamHiveHearsNoGateway
        expr: tightbeam_hive_heartbeat_age_seconds{job="tightbeam"} > 60
        for: 2m
        labels: { severity: warning }
        annotations:
          summary: "No gateway sends heartbeats to {{ $labels.instance }}"

      # A breaker is half open after each cooldown, which must not reset the clock of these two.
      - alert: TightbeamHiveBreakerOpen
        expr: max_over_time(tightbeam_cluster_breakers{job="tightbeam", state="open"}[2m]) > 0
        for: 3m
        labels: { severity: warning }
        annotations:
          summary: "The gateway {{ $labels.instance }} keeps failing to connect to a hive"

      - alert: TightbeamServletBreakerOpen
        expr: max by (colony, servlet) (max_over_time(tightbeam_hive_breaker{job="tightbeam", state="open"}[2m])) > 0
        for: 3m
        labels: { severity: critical }
        annotations:
          summary: "The servlet {{ $labels.servlet }} keeps throwing"

      - alert: TightbeamBackpressure
        expr: avg_over_time(tightbeam_hive_backpressure{job="tightbeam"}[2m]) > 0.5
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.instance }} is under backpressure most of the time"

      # Hives count calls too. A gateway is what reports routes, and its servlet tightbeam.cluster takes registrations.
      - alert: TightbeamCallsFailing
        expr: |
          sum by (colony, servlet) (
            rate(tightbeam_server_calls_seconds_count{job="tightbeam", status=~"busy|unavailable|timeout|failed"}[5m])
              and on (colony, instance) tightbeam_cluster_routes{job="tightbeam"})
          / sum by (colony, servlet) (
            rate(tightbeam_server_calls_seconds_count{job="tightbeam", servlet!="tightbeam.cluster"}[5m])
              and on (colony, instance) tightbeam_cluster_routes{job="tightbeam"})
          > 0.05
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: "{{ $value | humanizePercentage }} of the calls to {{ $labels.servlet }} fail"

      - alert: TightbeamHandshakeFailures
        expr: |
          sum by (colony, side, result) (
            increase(tightbeam_handshakes_seconds_count{job="tightbeam", result!="accepted"}[5m])) > 10
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: "Handshakes keep ending as {{ $labels.result }} on the {{ $labels.side }} side"

      - alert: TightbeamCertificateExpiring
        expr: tightbeam_keys_expiry_days{job="tightbeam"} < 14 >= 3
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: "A certificate of {{ $labels.name }} on {{ $labels.instance }} expires within 14 days"

      - alert: TightbeamCertificateAboutToExpire
        expr: tightbeam_keys_expiry_days{job="tightbeam"} < 3
        labels: { severity: critical }
        annotations:
          summary: "A certificate of {{ $labels.name }} on {{ $labels.instance }} has expired, or will within 3 days"

      - alert: TightbeamKeysStale
        expr: tightbeam_keys_stale{job="tightbeam"} == 1
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.instance }} refused the new files of {{ $labels.name }}, and would not start again"

      - alert: TightbeamReplayStoreDown
        expr: tightbeam_replay_available{job="tightbeam"} == 0
        for: 1m
        labels: { severity: critical }
        annotations:
          summary: "{{ $labels.instance }} cannot use Redis, so it refuses signed calls"
