# docker compose -f deploy/docker/compose.yaml up --build
# The console is at http://127.0.0.1:9090, Prometheus at :9091 and Grafana at :3000.
# All three use the host's network, because SIP needs senders' real addresses.
name: esrp
services:
  esrp:
    build:
      context: ../..
      dockerfile: deploy/docker/Dockerfile
    network_mode: host
    restart: always
    # Longer than drain-timeout.
    stop_grace_period: 45s
    read_only: true
    cap_drop: [ALL]
    # Netty and SQLite unpack their native libraries here.
    tmpfs: ["/tmp:exec"]
    volumes:
      - ../dist/etc:/etc/esrp:ro
      - state:/var/lib/esrp

  prometheus:
    image: prom/prometheus:v3.5.0
    network_mode: host
    restart: always
    command:
      - --config.file=/etc/prometheus/prometheus.yml
      - --storage.tsdb.path=/prometheus
      - --web.listen-address=127.0.0.1:9091
    volumes:
      - ../prometheus:/etc/prometheus:ro
      - prometheus:/prometheus

  grafana:
    image: grafana/grafana:12.1.0
    network_mode: host
    restart: always
    environment:
      GF_SERVER_HTTP_ADDR: 127.0.0.1
      GF_ANALYTICS_REPORTING_ENABLED: "false"
      PROMETHEUS_URL: http://127.0.0.1:9091
    volumes:
      - ../grafana/provisioning:/etc/grafana/provisioning:ro
      - ../grafana/dashboards:/var/lib/grafana/dashboards:ro
      - grafana:/var/lib/grafana

volumes:
  state:
  prometheus:
  grafana:
