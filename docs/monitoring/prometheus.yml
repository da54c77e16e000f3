global:
  scrape_interval: 60s
rule_files: [alerts.yml]
scrape_configs:
  - job_name: stook
    static_configs:
      - targets: [stook:8000]
