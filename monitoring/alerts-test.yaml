# promtool test rules monitoring/alerts-test.yaml
# Each alert is quiet at first, fires for what is wrong and not for what is merely near it, and ends.
rule_files: [../helm/tightbeam/monitoring/alerts.yaml]
evaluation_interval: 1m
tests:
  - name: a process that stays down alerts, and one that restarts does not
    interval: 1m
    input_series:
      - series: 'up{job="tightbeam", colony="c", instance="a"}'
        values: 1 0x9 1x9
      - series: 'up{job="tightbeam", colony="c", instance="b"}'
        values: 1 1 1 1 0 0 0 1x12
    alert_rule_test:
      - { alertname: TightbeamProcessDown, eval_time: 5m, exp_alerts: [] }
      - alertname: TightbeamProcessDown
        eval_time: 6m
        exp_alerts:
          - exp_labels: { colony: c, job: tightbeam, instance: a, severity: warning }
            exp_annotations: { summary: "a cannot be scraped" }
      - { alertname: TightbeamProcessDown, eval_time: 12m, exp_alerts: [] }

  - name: losing the last gateway alerts, and losing one of two does not
    interval: 1m
    input_series:
      - series: 'up{job="tightbeam", colony="c", instance="h"}'
        values: 1x20
      - series: 'tightbeam_cluster_routes{job="tightbeam", colony="c", instance="a"}'
        values: 2 stale
      - series: 'tightbeam_cluster_routes{job="tightbeam", colony="c", instance="b"}'
        values: 2 2 2 2 2 2 stale _x5 2x5
    alert_rule_test:
      - { alertname: TightbeamNoGateway, eval_time: 8m, exp_alerts: [] }
      - alertname: TightbeamNoGateway
        eval_time: 9m
        exp_alerts:
          - exp_labels: { colony: c, severity: critical }
            exp_annotations: { summary: "No gateway of c answers" }
      - { alertname: TightbeamNoGateway, eval_time: 13m, exp_alerts: [] }

  - name: a gateway without hives alerts, and one whose hives are all busy does not
    interval: 1m
    input_series:
      - series: 'tightbeam_cluster_hives{job="tightbeam", colony="c", instance="a", state="healthy"}'
        values: 2 0x5 1x5
      - series: 'tightbeam_cluster_hives{job="tightbeam", colony="c", instance="b", state="healthy"}'
        values: 0x12
      - series: 'tightbeam_cluster_hives{job="tightbeam", colony="c", instance="b", state="busy"}'
        values: 2x12
    alert_rule_test:
      - { alertname: TightbeamNoHives, eval_time: 2m, exp_alerts: [] }
      - alertname: TightbeamNoHives
        eval_time: 3m
        exp_alerts:
          - exp_labels: { colony: c, instance: a, severity: critical }
            exp_annotations: { summary: "The gateway a has no hive, so it refuses every call" }
      - { alertname: TightbeamNoHives, eval_time: 8m, exp_alerts: [] }

  - name: an eviction alerts once for all gateways, and an old count or a restart does not
    interval: 1m
    input_series:
      - series: 'tightbeam_cluster_evictions_total{job="tightbeam", colony="c", instance="a", reason="lease-expired"}'
        values: 3x4 4x20
      - series: 'tightbeam_cluster_evictions_total{job="tightbeam", colony="c", instance="b", reason="lease-expired"}'
        values: 3 3 0 0 0 1x20
    alert_rule_test:
      - { alertname: TightbeamHiveLost, eval_time: 4m, exp_alerts: [] }
      - alertname: TightbeamHiveLost
        eval_time: 5m
        exp_alerts:
          - exp_labels: { colony: c, severity: warning }
            exp_annotations: { summary: "A hive of c was evicted without having said goodbye" }
      - { alertname: TightbeamHiveLost, eval_time: 16m, exp_alerts: [] }

  - name: a hive that stays unregistered alerts, and one that waits for a new gateway does not
    interval: 1m
    input_series:
      - series: 'tightbeam_hive_gateways{job="tightbeam", colony="c", instance="a", state="unregistered"}'
        values: 0 2x8 0x5
      - series: 'tightbeam_hive_gateways{job="tightbeam", colony="c", instance="b", state="unregistered"}'
        values: 0x4 1 1 0x8
      - series: 'tightbeam_hive_gateways{job="tightbeam", colony="c", instance="b", state="registered"}'
        values: 2x15
    alert_rule_test:
      - { alertname: TightbeamHiveUnregistered, eval_time: 5m, exp_alerts: [] }
      - alertname: TightbeamHiveUnregistered
        eval_time: 6m
        exp_alerts:
          - exp_labels: { colony: c, job: tightbeam, instance: a, state: unregistered, severity: warning }
            exp_annotations: { summary: "a cannot register with 2 of its gateways" }
      - { alertname: TightbeamHiveUnregistered, eval_time: 11m, exp_alerts: [] }

  - name: a hive that stays without heartbeats alerts, and one that misses a few does not
    interval: 1m
    input_series:
      - series: 'tightbeam_hive_heartbeat_age_seconds{job="tightbeam", colony="c", instance="a"}'
        values: 3 30+60x5 2x5
      - series: 'tightbeam_hive_heartbeat_age_seconds{job="tightbeam", colony="c", instance="b"}'
        values: 3 4 70 1x9
    alert_rule_test:
      - { alertname: TightbeamHiveHearsNoGateway, eval_time: 3m, exp_alerts: [] }
      - alertname: TightbeamHiveHearsNoGateway
        eval_time: 4m
        exp_alerts:
          - exp_labels: { colony: c, job: tightbeam, instance: a, severity: warning }
            exp_annotations: { summary: "No gateway sends heartbeats to a" }
      - { alertname: TightbeamHiveHearsNoGateway, eval_time: 8m, exp_alerts: [] }

  - name: a hive's breaker that keeps reopening alerts, and one that opens once does not
    interval: 1m
    input_series:
      - series: 'tightbeam_cluster_breakers{job="tightbeam", colony="c", instance="a", state="open"}'
        values: 0 1 0 1 0 1 0x9
      - series: 'tightbeam_cluster_breakers{job="tightbeam", colony="c", instance="b", state="open"}'
        values: 0 1 0x13
      - series: 'tightbeam_cluster_breakers{job="tightbeam", colony="c", instance="b", state="closed"}'
        values: 2x15
    alert_rule_test:
      - { alertname: TightbeamHiveBreakerOpen, eval_time: 3m, exp_alerts: [] }
      - alertname: TightbeamHiveBreakerOpen
        eval_time: 4m
        exp_alerts:
          - exp_labels: { colony: c, job: tightbeam, instance: a, state: open, severity: warning }
            exp_annotations: { summary: "The gateway a keeps failing to connect to a hive" }
      - { alertname: TightbeamHiveBreakerOpen, eval_time: 9m, exp_alerts: [] }

  - name: a servlet's breaker that keeps reopening alerts, and one that opens once does not
    interval: 1m
    input_series:
      - series: 'tightbeam_hive_breaker{job="tightbeam", colony="c", instance="a", servlet="pay", state="open"}'
        values: 0 1 0 1 0 1 0x9
      - series: 'tightbeam_hive_breaker{job="tightbeam", colony="c", instance="a", servlet="echo", state="open"}'
        values: 0 1 0x13
      - series: 'tightbeam_hive_breaker{job="tightbeam", colony="c", instance="a", servlet="echo", state="closed"}'
        values: 1 0 1x13
    alert_rule_test:
      - { alertname: TightbeamServletBreakerOpen, eval_time: 3m, exp_alerts: [] }
      - alertname: TightbeamServletBreakerOpen
        eval_time: 4m
        exp_alerts:
          - exp_labels: { colony: c, servlet: pay, severity: critical }
            exp_annotations: { summary: "The servlet pay keeps throwing" }
      - { alertname: TightbeamServletBreakerOpen, eval_time: 9m, exp_alerts: [] }

  - name: lasting backpressure alerts, and bursts do not
    interval: 1m
    input_series:
      - series: 'tightbeam_hive_backpressure{job="tightbeam", colony="c", instance="a"}'
        values: 0 0 1x9 0x9
      - series: 'tightbeam_hive_backpressure{job="tightbeam", colony="c", instance="b"}'
        values: 0 0 1 0 0 1 0 0 1 0x12
    alert_rule_test:
      - { alertname: TightbeamBackpressure, eval_time: 7m, exp_alerts: [] }
      - alertname: TightbeamBackpressure
        eval_time: 8m
        exp_alerts:
          - exp_labels: { colony: c, job: tightbeam, instance: a, severity: warning }
            exp_annotations: { summary: "a is under backpressure most of the time" }
      - { alertname: TightbeamBackpressure, eval_time: 15m, exp_alerts: [] }

  - name: failures at a gateway alert, and the caller's mistakes or a refusal that another hive made good do not
    interval: 1m
    input_series:
      - series: 'tightbeam_cluster_routes{job="tightbeam", colony="c", instance="g"}'
        values: 2x30
      - series: 'tightbeam_server_calls_seconds_count{job="tightbeam", colony="c", instance="g", servlet="pay", status="accepted"}'
        values: 0+90x30
      - series: 'tightbeam_server_calls_seconds_count{job="tightbeam", colony="c", instance="g", servlet="pay", status="busy"}'
        values: 0+10x10 100x19
      - series: 'tightbeam_server_calls_seconds_count{job="tightbeam", colony="c", instance="g", servlet="echo", status="invalid"}'
        values: 0+96x30
      - series: 'tightbeam_server_calls_seconds_count{job="tightbeam", colony="c", instance="g", servlet="echo", status="failed"}'
        values: 0+4x30
      - series: 'tightbeam_server_calls_seconds_count{job="tightbeam", colony="c", instance="h", servlet="echo", status="busy"}'
        values: 0+500x30
      - series: 'tightbeam_server_calls_seconds_count{job="tightbeam", colony="c", instance="g", servlet="tightbeam.cluster", status="timeout"}'
        values: 0+5x30
    alert_rule_test:
      - { alertname: TightbeamCallsFailing, eval_time: 5m, exp_alerts: [] }
      - alertname: TightbeamCallsFailing
        eval_time: 8m
        exp_alerts:
          - exp_labels: { colony: c, servlet: pay, severity: critical }
            exp_annotations: { summary: "10% of the calls to pay fail" }
      - { alertname: TightbeamCallsFailing, eval_time: 16m, exp_alerts: [] }

  - name: a run of failed handshakes alerts, and a trickle does not
    interval: 1m
    input_series:
      - series: 'tightbeam_handshakes_seconds_count{job="tightbeam", colony="c", instance="g", side="server", result="certificate-validation-failed"}'
        values: 0+20x10 200x19
      - series: 'tightbeam_handshakes_seconds_count{job="tightbeam", colony="c", instance="g", side="server", result="timeout"}'
        values: 0+1x30
      - series: 'tightbeam_handshakes_seconds_count{job="tightbeam", colony="c", instance="g", side="server", result="accepted"}'
        values: 0+100x30
    alert_rule_test:
      - { alertname: TightbeamHandshakeFailures, eval_time: 5m, exp_alerts: [] }
      - alertname: TightbeamHandshakeFailures
        eval_time: 8m
        exp_alerts:
          - exp_labels: { colony: c, side: server, result: certificate-validation-failed, severity: warning }
            exp_annotations: { summary: "Handshakes keep ending as certificate-validation-failed on the server side" }
      - { alertname: TightbeamHandshakeFailures, eval_time: 16m, exp_alerts: [] }

  - name: two weeks left is a warning, which a renewal ends
    interval: 1m
    input_series:
      - series: 'tightbeam_keys_expiry_days{job="tightbeam", colony="c", instance="a", name="identity"}'
        values: 14 13x14 90x5
      - series: 'tightbeam_keys_expiry_days{job="tightbeam", colony="c", instance="b", name="identity"}'
        values: 30x21
      - series: 'tightbeam_keys_expiry_days{job="tightbeam", colony="c", instance="c", name="identity"}'
        values: 2x21
    alert_rule_test:
      - { alertname: TightbeamCertificateExpiring, eval_time: 10m, exp_alerts: [] }
      - alertname: TightbeamCertificateExpiring
        eval_time: 11m
        exp_alerts:
          - exp_labels: { colony: c, job: tightbeam, instance: a, name: identity, severity: warning }
            exp_annotations: { summary: "A certificate of identity on a expires within 14 days" }
      - { alertname: TightbeamCertificateExpiring, eval_time: 17m, exp_alerts: [] }

  - name: three days left is critical, and so is none
    interval: 1m
    input_series:
      - series: 'tightbeam_keys_expiry_days{job="tightbeam", colony="c", instance="a", name="identity"}'
        values: 3 2 -1 -1 90
      - series: 'tightbeam_keys_expiry_days{job="tightbeam", colony="c", instance="b", name="identity"}'
        values: 4x4
    alert_rule_test:
      - { alertname: TightbeamCertificateAboutToExpire, eval_time: 0m, exp_alerts: [] }
      - alertname: TightbeamCertificateAboutToExpire
        eval_time: 3m
        exp_alerts:
          - exp_labels: { colony: c, job: tightbeam, instance: a, name: identity, severity: critical }
            exp_annotations: { summary: "A certificate of identity on a has expired, or will within 3 days" }
      - { alertname: TightbeamCertificateAboutToExpire, eval_time: 4m, exp_alerts: [] }

  - name: files that stay refused alert, and ones that are soon mended do not
    interval: 1m
    input_series:
      - series: 'tightbeam_keys_stale{job="tightbeam", colony="c", instance="a", name="identity"}'
        values: 0 1x8 0x3
      - series: 'tightbeam_keys_stale{job="tightbeam", colony="c", instance="b", name="identity"}'
        values: 0x4 1 1 0x6
    alert_rule_test:
      - { alertname: TightbeamKeysStale, eval_time: 5m, exp_alerts: [] }
      - alertname: TightbeamKeysStale
        eval_time: 6m
        exp_alerts:
          - exp_labels: { colony: c, job: tightbeam, instance: a, name: identity, severity: warning }
            exp_annotations: { summary: "a refused the new files of identity, and would not start again" }
      - { alertname: TightbeamKeysStale, eval_time: 10m, exp_alerts: [] }

  - name: a Redis that stays away alerts, and a blip does not
    interval: 1m
    input_series:
      - series: 'tightbeam_replay_available{job="tightbeam", colony="c", instance="a"}'
        values: 1 0 0 0 1
      - series: 'tightbeam_replay_available{job="tightbeam", colony="c", instance="b"}'
        values: 1 1 0 1 1
    alert_rule_test:
      - { alertname: TightbeamReplayStoreDown, eval_time: 1m, exp_alerts: [] }
      - alertname: TightbeamReplayStoreDown
        eval_time: 2m
        exp_alerts:
          - exp_labels: { colony: c, job: tightbeam, instance: a, severity: critical }
            exp_annotations: { summary: "a cannot use Redis, so it refuses signed calls" }
      - { alertname: TightbeamReplayStoreDown, eval_time: 4m, exp_alerts: [] }
