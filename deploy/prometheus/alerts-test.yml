# promtool test rules alerts-test.yml
# In most tests all is well for 20 minutes, and then it is not.
rule_files: [alerts.yml]
evaluation_interval: 1m

tests:
  - name: a job with no target counts as down
    promql_expr_test:
      - expr: &firing count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 2m
        exp_samples: [{labels: '{alertname="EsrpDown"}', value: 1}]

  - name: a restart, no certificate and no ECRF raise nothing
    interval: 1m
    input_series:
      - {series: 'up{job="esrp"}', values: 1x30}
      - {series: 'esrp_call_outcomes_total{job="esrp",outcome="failed"}', values: 7x10 0x20}
      - {series: 'esrp_calls_total{job="esrp"}', values: 0x30}
      - {series: 'esrp_start_time_seconds{job="esrp"}', values: 0x10 660x20}
      - {series: 'esrp_tls_certificate_expiry_timestamp_seconds{job="esrp"}', values: +Inf +Inf +Inf}
      - {series: 'esrp_ecrf_servers{job="esrp"}', values: 0x30}
      - {series: 'esrp_ecrf_servers_failing{job="esrp"}', values: 0x30}
    promql_expr_test:
      - {expr: *firing, eval_time: 2m, exp_samples: []}
      - {expr: *firing, eval_time: 13m, exp_samples: []}

  - name: EsrpDown
    interval: 1m
    input_series:
      - {series: 'up{job="esrp"}', values: 1x20 0x20}
    promql_expr_test:
      - {expr: *firing, eval_time: 21m, exp_samples: []}
      - {expr: *firing, eval_time: 23m, exp_samples: [{labels: '{alertname="EsrpDown"}', value: 1}]}

  - name: EsrpNotReady
    interval: 1m
    input_series:
      - {series: 'up{job="esrp"}', values: 1x41}
      - {series: 'esrp_ready{job="esrp"}', values: 1x20 0x20}
    promql_expr_test:
      - {expr: *firing, eval_time: 25m, exp_samples: []}
      - {expr: *firing, eval_time: 27m, exp_samples: [{labels: '{alertname="EsrpNotReady"}', value: 1}]}

  - name: EsrpCallsFailing
    interval: 1m
    input_series:
      - {series: 'up{job="esrp"}', values: 1x41}
      - {series: 'esrp_call_outcomes_total{job="esrp",outcome="failed"}', values: 3x20 4x20}
      - {series: 'esrp_call_outcomes_total{job="esrp",outcome="answered"}', values: 0+5x41}
    promql_expr_test:
      - {expr: *firing, eval_time: 20m, exp_samples: []}
      - {expr: *firing, eval_time: 22m, exp_samples: [{labels: '{alertname="EsrpCallsFailing"}', value: 1}]}
      - {expr: *firing, eval_time: 35m, exp_samples: []}

  - name: EsrpShedding
    interval: 1m
    input_series:
      - {series: 'up{job="esrp"}', values: 1x41}
      - {series: 'esrp_call_outcomes_total{job="esrp",outcome="shed"}', values: 0x20 40x20}
    promql_expr_test:
      - {expr: *firing, eval_time: 20m, exp_samples: []}
      - {expr: *firing, eval_time: 22m, exp_samples: [{labels: '{alertname="EsrpShedding"}', value: 1}]}
      - {expr: *firing, eval_time: 35m, exp_samples: []}

  - name: EsrpDefaultRouting
    interval: 1m
    input_series:
      - {series: 'up{job="esrp"}', values: 1x41}
      - {series: 'esrp_forwards_total{job="esrp",choice="default_route"}', values: 0x20 1x20}
      - {series: 'esrp_forwards_total{job="esrp",choice="had_room"}', values: 0+5x41}
    promql_expr_test:
      - {expr: *firing, eval_time: 20m, exp_samples: []}
      - {expr: *firing, eval_time: 22m, exp_samples: [{labels: '{alertname="EsrpDefaultRouting"}', value: 1}]}
      - {expr: *firing, eval_time: 35m, exp_samples: []}

  - name: EsrpLocationDeadlineMissed
    interval: 1m
    input_series:
      - {series: 'up{job="esrp"}', values: 1x41}
      - {series: 'esrp_location_deadline_misses_total{job="esrp"}', values: 0x20 1x20}
    promql_expr_test:
      - {expr: *firing, eval_time: 20m, exp_samples: []}
      - {expr: *firing, eval_time: 22m, exp_samples: [{labels: '{alertname="EsrpLocationDeadlineMissed"}', value: 1}]}
      - {expr: *firing, eval_time: 35m, exp_samples: []}

  - name: EsrpQueueDown
    interval: 1m
    input_series:
      - {series: 'up{job="esrp"}', values: 1x41}
      - {series: 'esrp_queue_state{job="esrp",queue="sip:a@psap",state="down"}', values: 0x20 1x20}
      - {series: 'esrp_queue_state{job="esrp",queue="sip:b@psap",state="full"}', values: 1x41}
    promql_expr_test:
      - {expr: *firing, eval_time: 21m, exp_samples: []}
      - {expr: *firing, eval_time: 23m, exp_samples: [{labels: '{alertname="EsrpQueueDown"}', value: 1}]}

  - name: EsrpQueueLeftClosed
    interval: 1m
    input_series:
      - {series: 'up{job="esrp"}', values: 1x730}
      - {series: 'esrp_queue_state{job="esrp",queue="sip:a@psap",state="closed"}', values: 1x730}
    promql_expr_test:
      - {expr: *firing, eval_time: 11h, exp_samples: []}
      - {expr: *firing, eval_time: 721m, exp_samples: [{labels: '{alertname="EsrpQueueLeftClosed"}', value: 1}]}

  - name: EsrpEcrfDown
    interval: 1m
    input_series:
      - {series: 'up{job="esrp"}', values: 1x41}
      - {series: 'esrp_ecrf_servers_failing{job="esrp"}', values: 0x20 2x20}
      - {series: 'esrp_ecrf_servers{job="esrp"}', values: 2x41}
    promql_expr_test:
      - {expr: *firing, eval_time: 21m, exp_samples: []}
      - {expr: *firing, eval_time: 23m, exp_samples: [{labels: '{alertname="EsrpEcrfDown"}', value: 1}]}

  - name: EsrpEcrfDegraded
    interval: 1m
    input_series:
      - {series: 'up{job="esrp"}', values: 1x41}
      - {series: 'esrp_ecrf_servers_failing{job="esrp"}', values: 0x20 1x20}
      - {series: 'esrp_ecrf_servers{job="esrp"}', values: 2x41}
    promql_expr_test:
      - {expr: *firing, eval_time: 25m, exp_samples: []}
      - {expr: *firing, eval_time: 27m, exp_samples: [{labels: '{alertname="EsrpEcrfDegraded"}', value: 1}]}

  - name: EsrpCacheContradicted
    interval: 1m
    input_series:
      - {series: 'up{job="esrp"}', values: 1x41}
      - {series: 'esrp_cache_contradictions_total{job="esrp"}', values: 0x20 1x20}
    promql_expr_test:
      - {expr: *firing, eval_time: 20m, exp_samples: []}
      - {expr: *firing, eval_time: 22m, exp_samples: [{labels: '{alertname="EsrpCacheContradicted"}', value: 1}]}

  - name: EsrpCertificateExpiring
    interval: 1m
    input_series:
      - {series: 'up{job="esrp"}', values: 1x41}
      - {series: 'esrp_tls_certificate_expiry_timestamp_seconds{job="esrp"}', values: 1210830x41}
    promql_expr_test:
      - {expr: *firing, eval_time: 20m, exp_samples: []}
      - {expr: *firing, eval_time: 22m, exp_samples: [{labels: '{alertname="EsrpCertificateExpiring"}', value: 1}]}

  - name: EsrpNoCalls
    interval: 1m
    input_series:
      - {series: 'up{job="esrp"}', values: 1x101}
      - {series: 'esrp_calls_total{job="esrp",kind="emergency"}', values: 0+1x20 20x80}
      - {series: 'esrp_calls_total{job="esrp",kind="test"}', values: 0x101}
      - {series: 'esrp_start_time_seconds{job="esrp"}', values: 0x101}
    promql_expr_test:
      - {expr: *firing, eval_time: 75m, exp_samples: []}
      - {expr: *firing, eval_time: 85m, exp_samples: [{labels: '{alertname="EsrpNoCalls"}', value: 1}]}

  - name: EsrpDiskFailing
    interval: 1m
    input_series:
      - {series: 'up{job="esrp"}', values: 1x41}
      - {series: 'esrp_disk_failing{job="esrp",store="records"}', values: 0x20 1x20}
      - {series: 'esrp_cache_store_failing{job="esrp"}', values: 0x20 1x20}
    promql_expr_test:
      - {expr: *firing, eval_time: 21m, exp_samples: []}
      - {expr: *firing, eval_time: 23m, exp_samples: [{labels: '{alertname="EsrpDiskFailing"}', value: 2}]}

  - name: EsrpRecordsLost
    interval: 1m
    input_series:
      - {series: 'up{job="esrp"}', values: 1x41}
      - {series: 'esrp_records_dropped_total{job="esrp",reason="backlog"}', values: 0x20 9x20}
      - {series: 'esrp_journal_dropped_total{job="esrp",kind="record"}', values: 0x20 9x20}
    promql_expr_test:
      - {expr: *firing, eval_time: 20m, exp_samples: []}
      - {expr: *firing, eval_time: 22m, exp_samples: [{labels: '{alertname="EsrpRecordsLost"}', value: 2}]}
      - {expr: *firing, eval_time: 35m, exp_samples: []}

  - name: EsrpClusterFailing
    interval: 1m
    input_series:
      - {series: 'up{job="esrp"}', values: 1x41}
      - {series: 'esrp_cluster_failing{job="esrp"}', values: 0x20 1x20}
    promql_expr_test:
      - {expr: *firing, eval_time: 22m, exp_samples: []}
      - {expr: *firing, eval_time: 24m, exp_samples: [{labels: '{alertname="EsrpClusterFailing"}', value: 1}]}

  - name: EsrpLoggerFailing
    interval: 1m
    input_series:
      - {series: 'up{job="esrp"}', values: 1x41}
      - {series: 'esrp_log_services_failing{job="esrp"}', values: 0x20 1x20}
    promql_expr_test:
      - {expr: *firing, eval_time: 25m, exp_samples: []}
      - {expr: *firing, eval_time: 27m, exp_samples: [{labels: '{alertname="EsrpLoggerFailing"}', value: 1}]}

  - name: EsrpLogEventsLost
    interval: 1m
    input_series:
      - {series: 'up{job="esrp"}', values: 1x41}
      - {series: 'esrp_log_events_total{job="esrp",result="spool_full"}', values: 0x20 9x20}
      - {series: 'esrp_log_events_total{job="esrp",result="delivered"}', values: 0+50x41}
    promql_expr_test:
      - {expr: *firing, eval_time: 20m, exp_samples: []}
      - {expr: *firing, eval_time: 22m, exp_samples: [{labels: '{alertname="EsrpLogEventsLost"}', value: 1}]}
      - {expr: *firing, eval_time: 35m, exp_samples: []}

  - name: EsrpReloadFailed
    interval: 1m
    input_series:
      - {series: 'up{job="esrp"}', values: 1x41}
      - {series: 'esrp_reload_failing{job="esrp"}', values: 0x20 1x20}
    promql_expr_test:
      - {expr: *firing, eval_time: 20m, exp_samples: []}
      - {expr: *firing, eval_time: 22m, exp_samples: [{labels: '{alertname="EsrpReloadFailed"}', value: 1}]}

  - name: EsrpMapFailing
    interval: 1m
    input_series:
      - {series: 'up{job="esrp"}', values: 1x41}
      - {series: 'esrp_map_failing{job="esrp"}', values: 0x20 1x20}
    promql_expr_test:
      - {expr: *firing, eval_time: 20m, exp_samples: []}
      - {expr: *firing, eval_time: 22m, exp_samples: [{labels: '{alertname="EsrpMapFailing"}', value: 1}]}

  - name: EsrpPolicyProblem
    interval: 1m
    input_series:
      - {series: 'up{job="esrp"}', values: 1x41}
      - {series: 'esrp_policy_store_failing{job="esrp"}', values: 0x20 1x20}
      - {series: 'esrp_policies_refused{job="esrp",source="dir"}', values: 0x20 1x20}
    promql_expr_test:
      - {expr: *firing, eval_time: 25m, exp_samples: []}
      - {expr: *firing, eval_time: 27m, exp_samples: [{labels: '{alertname="EsrpPolicyProblem"}', value: 2}]}

  - name: EsrpInternalErrors
    interval: 1m
    input_series:
      - {series: 'up{job="esrp"}', values: 1x41}
      - {series: 'esrp_internal_errors_total{job="esrp"}', values: 0x20 1x20}
      - {series: 'esrp_call_problems_total{job="esrp",problem="internal_error"}', values: 0x20 1x20}
    promql_expr_test:
      - {expr: *firing, eval_time: 20m, exp_samples: []}
      - {expr: *firing, eval_time: 22m, exp_samples: [{labels: '{alertname="EsrpInternalErrors"}', value: 2}]}
      - {expr: *firing, eval_time: 35m, exp_samples: []}

  - name: EsrpRepeatCaller
    interval: 1m
    input_series:
      - {series: 'up{job="esrp"}', values: 1x41}
      - {series: 'esrp_top_caller_calls{job="esrp"}', values: 3x20 500x20}
    promql_expr_test:
      - {expr: *firing, eval_time: 20m, exp_samples: []}
      - {expr: *firing, eval_time: 22m, exp_samples: [{labels: '{alertname="EsrpRepeatCaller"}', value: 1}]}

  - name: EsrpDiversionCircle
    interval: 1m
    input_series:
      - {series: 'up{job="esrp"}', values: 1x41}
      - {series: 'esrp_diversion_circles{job="esrp"}', values: 0x20 2x20}
    promql_expr_test:
      - {expr: *firing, eval_time: 20m, exp_samples: []}
      - {expr: *firing, eval_time: 22m, exp_samples: [{labels: '{alertname="EsrpDiversionCircle"}', value: 1}]}

  - name: EsrpSecurityPosture
    interval: 1m
    input_series:
      - {series: 'up{job="esrp"}', values: 1x41}
      - {series: 'esrp_security_posture{job="esrp"}', values: 1x20 2x20}
    promql_expr_test:
      - {expr: *firing, eval_time: 20m, exp_samples: []}
      - {expr: *firing, eval_time: 22m, exp_samples: [{labels: '{alertname="EsrpSecurityPosture"}', value: 1}]}

  - name: EsrpHttpRequestsShed
    interval: 1m
    input_series:
      - {series: 'up{job="esrp"}', values: 1x41}
      - {series: 'esrp_http_client_shed_total{job="esrp"}', values: 0x20 9x20}
    promql_expr_test:
      - {expr: *firing, eval_time: 20m, exp_samples: []}
      - {expr: *firing, eval_time: 22m, exp_samples: [{labels: '{alertname="EsrpHttpRequestsShed"}', value: 1}]}

  - name: EsrpDiscrepancyReceived
    interval: 1m
    input_series:
      - {series: 'up{job="esrp"}', values: 1x101}
      - {series: 'esrp_discrepancies_open{job="esrp",direction="received"}', values: 0x20 1x80}
      - {series: 'esrp_discrepancies_open{job="esrp",direction="sent"}', values: 4x20 4x80}
    promql_expr_test:
      - {expr: *firing, eval_time: 80m, exp_samples: []}
      - {expr: *firing, eval_time: 82m, exp_samples: [{labels: '{alertname="EsrpDiscrepancyReceived"}', value: 1}]}

  - name: EsrpDiscrepanciesUndelivered
    interval: 1m
    input_series:
      - {series: 'up{job="esrp"}', values: 1x71}
      - {series: 'esrp_discrepancies_waiting{job="esrp"}', values: 0x20 3x50}
    promql_expr_test:
      - {expr: *firing, eval_time: 50m, exp_samples: []}
      - {expr: *firing, eval_time: 52m, exp_samples: [{labels: '{alertname="EsrpDiscrepanciesUndelivered"}', value: 1}]}

  - name: EsrpRevocationListExpired
    interval: 1m
    input_series:
      - {series: 'up{job="esrp"}', values: 1x41}
      - {series: 'esrp_tls_crl_expiry_timestamp_seconds{job="esrp"}', values: 99999x20 1230x20}
    promql_expr_test:
      - {expr: *firing, eval_time: 20m, exp_samples: []}
      - {expr: *firing, eval_time: 22m, exp_samples: [{labels: '{alertname="EsrpRevocationListExpired"}', value: 1}]}

  - name: EsrpIndexBehind
    interval: 1m
    input_series:
      - {series: 'up{job="esrp"}', values: 1x101}
      - {series: 'esrp_index_behind_bytes{job="esrp"}', values: 4096x20 200000000x80}
    promql_expr_test:
      - {expr: *firing, eval_time: 80m, exp_samples: []}
      - {expr: *firing, eval_time: 82m, exp_samples: [{labels: '{alertname="EsrpIndexBehind"}', value: 1}]}

  - name: EsrpHepFailing
    interval: 1m
    input_series:
      - {series: 'up{job="esrp"}', values: 1x56}
      - {series: 'esrp_trace_messages_dropped_total{job="esrp",reason="hep_failed"}', values: 0x20 5+5x35}
    promql_expr_test:
      - {expr: *firing, eval_time: 35m, exp_samples: []}
      - {expr: *firing, eval_time: 37m, exp_samples: [{labels: '{alertname="EsrpHepFailing"}', value: 1}]}
