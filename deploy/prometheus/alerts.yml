# Each alert has an entry in docs/runbook.md, and a test in alerts-test.yml.
# Put the address at which you publish the docs in front of each runbook_url.
groups:
  - name: esrp
    rules:
      - alert: EsrpDown
        expr: up{job="esrp"} == 0 or absent(up{job="esrp"})
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "Prometheus cannot reach the proxy {{ $labels.instance }}."
          runbook_url: docs/runbook.md#esrpdown

      - alert: EsrpNotReady
        expr: esrp_ready == 0
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} is stuck in starting or draining."
          runbook_url: docs/runbook.md#esrpnotready

      - alert: EsrpCallsFailing
        expr: increase(esrp_call_outcomes_total{outcome="failed"}[5m]) > 0
        labels: {severity: critical}
        annotations:
          summary: "Calls through {{ $labels.instance }} reached nobody."
          runbook_url: docs/runbook.md#esrpcallsfailing

      - alert: EsrpShedding
        expr: increase(esrp_call_outcomes_total{outcome="shed"}[5m]) > 0
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} is turning calls away."
          runbook_url: docs/runbook.md#esrpshedding

      - alert: EsrpDefaultRouting
        expr: increase(esrp_forwards_total{choice="default_route"}[10m]) > 0
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} is sending calls to the default route."
          runbook_url: docs/runbook.md#esrpdefaultrouting

      - alert: EsrpLocationDeadlineMissed
        expr: increase(esrp_location_deadline_misses_total[10m]) > 0
        labels: {severity: warning}
        annotations:
          summary: "Calls through {{ $labels.instance }} ran out of time for a location."
          runbook_url: docs/runbook.md#esrplocationdeadlinemissed

      - alert: EsrpQueueDown
        expr: esrp_queue_state{state="down"} == 1
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} cannot reach the queue {{ $labels.queue }}."
          runbook_url: docs/runbook.md#esrpqueuedown

      - alert: EsrpQueueLeftClosed
        expr: esrp_queue_state{state="closed"} == 1
        for: 12h
        labels: {severity: warning}
        annotations:
          summary: "The queue {{ $labels.queue }} has been closed on {{ $labels.instance }} for 12 hours."
          runbook_url: docs/runbook.md#esrpqueueleftclosed

      - alert: EsrpEcrfDown
        expr: esrp_ecrf_servers_failing > 0 and esrp_ecrf_servers_failing >= esrp_ecrf_servers
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "No ECRF answers {{ $labels.instance }}."
          runbook_url: docs/runbook.md#esrpecrfdown

      - alert: EsrpEcrfDegraded
        expr: esrp_ecrf_servers_failing > 0 and esrp_ecrf_servers_failing < esrp_ecrf_servers
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "An ECRF does not answer {{ $labels.instance }}."
          runbook_url: docs/runbook.md#esrpecrfdegraded

      - alert: EsrpCacheContradicted
        expr: increase(esrp_cache_contradictions_total[15m]) > 0
        labels: {severity: warning}
        annotations:
          summary: "The ECRF has contradicted a boundary that {{ $labels.instance }} had cached."
          runbook_url: docs/runbook.md#esrpcachecontradicted

      - alert: EsrpCertificateExpiring
        expr: esrp_tls_certificate_expiry_timestamp_seconds - time() < 14 * 86400
        labels: {severity: warning}
        annotations:
          summary: "The certificate of {{ $labels.instance }} runs out within 14 days."
          runbook_url: docs/runbook.md#esrpcertificateexpiring

      - alert: EsrpNoCalls
        expr: |-
          sum by (job) (increase(esrp_calls_total[1h])) == 0
          and on (job) time() - min by (job) (esrp_start_time_seconds) > 3600
        labels: {severity: warning}
        annotations:
          summary: "No node has had a call for an hour."
          runbook_url: docs/runbook.md#esrpnocalls

      - alert: EsrpDiskFailing
        expr: esrp_disk_failing == 1 or esrp_cache_store_failing == 1
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} cannot write to its disk."
          runbook_url: docs/runbook.md#esrpdiskfailing

      - alert: EsrpRecordsLost
        expr: increase(esrp_records_dropped_total[10m]) > 0 or increase(esrp_journal_dropped_total{kind="record"}[10m]) > 0
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} has calls with no record."
          runbook_url: docs/runbook.md#esrprecordslost

      - alert: EsrpClusterFailing
        expr: esrp_cluster_failing == 1
        for: 2m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} cannot reach Redis."
          runbook_url: docs/runbook.md#esrpclusterfailing

      - alert: EsrpLoggerFailing
        expr: esrp_log_services_failing > 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "A logging service takes no events from {{ $labels.instance }}."
          runbook_url: docs/runbook.md#esrploggerfailing

      - alert: EsrpLogEventsLost
        expr: increase(esrp_log_events_total{result!="delivered"}[10m]) > 0
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} is losing log events: {{ $labels.result }}."
          runbook_url: docs/runbook.md#esrplogeventslost

      - alert: EsrpReloadFailed
        expr: esrp_reload_failing == 1
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} refused its new configuration."
          runbook_url: docs/runbook.md#esrpreloadfailed

      - alert: EsrpMapFailing
        expr: esrp_map_failing == 1
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} cannot compile its map, and routes by an older one or by a part."
          runbook_url: docs/runbook.md#esrpmapfailing

      - alert: EsrpPolicyProblem
        expr: esrp_policy_store_failing == 1 or esrp_policies_refused > 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} is not using the policies that it should."
          runbook_url: docs/runbook.md#esrppolicyproblem

      - alert: EsrpInternalErrors
        expr: |-
          increase(esrp_internal_errors_total[10m]) > 0
          or increase(esrp_call_problems_total{problem="internal_error"}[10m]) > 0
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} has met a bug."
          runbook_url: docs/runbook.md#esrpinternalerrors

      - alert: EsrpRepeatCaller
        expr: esrp_top_caller_calls > 20
        labels: {severity: warning}
        annotations:
          summary: "One number has called {{ $labels.instance }} {{ $value }} times in five minutes."
          runbook_url: docs/runbook.md#esrprepeatcaller

      - alert: EsrpDiversionCircle
        expr: esrp_diversion_circles > 0
        labels: {severity: critical}
        annotations:
          summary: "Diversions on {{ $labels.instance }} point at each other."
          runbook_url: docs/runbook.md#esrpdiversioncircle

      - alert: EsrpSecurityPosture
        expr: esrp_security_posture >= 2
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} reports a security posture of Orange or Red."
          runbook_url: docs/runbook.md#esrpsecurityposture

      - alert: EsrpHttpRequestsShed
        expr: increase(esrp_http_client_shed_total[10m]) > 0
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} has given up HTTP requests at a limit."
          runbook_url: docs/runbook.md#esrphttprequestsshed

      - alert: EsrpDiscrepancyReceived
        expr: esrp_discrepancies_open{direction="received"} > 0
        for: 60m
        labels: {severity: warning}
        annotations:
          summary: "A discrepancy report to {{ $labels.instance }} has been open for an hour."
          runbook_url: docs/runbook.md#esrpdiscrepancyreceived

      - alert: EsrpDiscrepanciesUndelivered
        expr: esrp_discrepancies_waiting > 0
        for: 30m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} cannot deliver its discrepancy reports."
          runbook_url: docs/runbook.md#esrpdiscrepanciesundelivered

      - alert: EsrpRevocationListExpired
        expr: esrp_tls_crl_expiry_timestamp_seconds < time()
        labels: {severity: warning}
        annotations:
          summary: "A revocation list of {{ $labels.instance }} is out of date."
          runbook_url: docs/runbook.md#esrprevocationlistexpired

      - alert: EsrpIndexBehind
        expr: esrp_index_behind_bytes > 128 * 1024 * 1024
        for: 60m
        labels: {severity: warning}
        annotations:
          summary: "The index of {{ $labels.instance }} is far behind its call records."
          runbook_url: docs/runbook.md#esrpindexbehind

      - alert: EsrpHepFailing
        expr: increase(esrp_trace_messages_dropped_total{reason="hep_failed"}[5m]) > 0
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} cannot send traces to the HEP collector."
          runbook_url: docs/runbook.md#esrphepfailing
