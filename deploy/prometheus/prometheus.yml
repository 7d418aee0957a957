# Prometheus's own default port is 9090, as the proxy's is. On the proxy's host, start it so:
#   prometheus --config.file=prometheus.yml --web.listen-address=127.0.0.1:9091
global:
  scrape_interval: 10s
  evaluation_interval: 10s

rule_files:
  - alerts.yml

scrape_configs:
  # The rules expect this name. List each node's `admin` address; /metrics needs no token.
  - job_name: esrp
    static_configs:
      - targets: ["127.0.0.1:9090"]

# To be told of alerts, name an Alertmanager:
# alerting:
#   alertmanagers:
#     - static_configs:
#         - targets: ["127.0.0.1:9093"]
