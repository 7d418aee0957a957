apiVersion: 1
providers:
  - name: esrp
    folder: ESRP
    type: file
    options:
      path: /var/lib/grafana/dashboards
