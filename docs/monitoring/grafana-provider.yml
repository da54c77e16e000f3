apiVersion: 1
providers:
  - name: stook
    options:
      path: /etc/grafana/dashboards
