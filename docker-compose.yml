# Set POSTGRES_PASSWORD and STOOK_ADMIN_TOKEN in .env. See docs/operations.md.
x-stook: &stook
  build: .
  restart: unless-stopped
  init: true
  stop_grace_period: 15s
  labels:
    stook.logs: "true"
  environment:
    STOOK_DB: postgresql://stook@postgres/stook
    PGPASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD in .env}
    STOOK_ADMIN_TOKEN: ${STOOK_ADMIN_TOKEN:?set STOOK_ADMIN_TOKEN in .env}
    STOOK_AGGREGATOR: ${STOOK_AGGREGATOR:-}
    STOOK_ADMIN_EMAIL: ${STOOK_ADMIN_EMAIL:-}
    STOOK_PUBLIC_URL: ${STOOK_PUBLIC_URL:-}
    STOOK_WEBHOOK: ${STOOK_WEBHOOK:-}
    STOOK_BROKER: ${STOOK_BROKER:-}
  volumes:
    - stook:/data
  depends_on:
    postgres:
      condition: service_healthy

services:
  postgres:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: stook
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD in .env}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, stook]
      interval: 5s
      retries: 20

  stook:
    <<: *stook
    command: [serve, --host, 0.0.0.0]
    ports:
      - 127.0.0.1:8000:8000

  redis:
    profiles: [workers]
    image: redis:7
    restart: unless-stopped
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 5s

  worker:
    <<: *stook
    profiles: [workers]
    command: [worker]
    healthcheck:
      test: [CMD, stook, runs, --limit, "1"]
      interval: 60s

  prometheus:
    profiles: [monitoring]
    image: prom/prometheus:v3.5.0
    restart: unless-stopped
    volumes:
      - ./docs/monitoring/prometheus.yml:/etc/prometheus/prometheus.yml:ro
      - ./docs/monitoring/alerts.yml:/etc/prometheus/alerts.yml:ro
      - prometheus:/prometheus

  loki:
    profiles: [monitoring]
    image: grafana/loki:3.5.3
    restart: unless-stopped
    volumes:
      - loki:/loki

  alloy:
    profiles: [monitoring]
    image: grafana/alloy:v1.10.0
    restart: unless-stopped
    command: [run, --disable-reporting, --storage.path=/var/lib/alloy/data, /etc/alloy/config.alloy]
    volumes:
      - ./docs/monitoring/config.alloy:/etc/alloy/config.alloy:ro
      - /var/run/docker.sock:/var/run/docker.sock:ro
      - alloy:/var/lib/alloy/data
    depends_on: [loki]

  grafana:
    profiles: [monitoring]
    image: grafana/grafana:12.1.0
    restart: unless-stopped
    environment:
      GF_SECURITY_ADMIN_PASSWORD: ${STOOK_ADMIN_TOKEN:?set STOOK_ADMIN_TOKEN in .env}
    ports:
      - 127.0.0.1:3000:3000
    volumes:
      - ./docs/monitoring/grafana-datasource.yml:/etc/grafana/provisioning/datasources/stook.yml:ro
      - ./docs/monitoring/grafana-provider.yml:/etc/grafana/provisioning/dashboards/stook.yml:ro
      - ./docs/monitoring/dashboard.json:/etc/grafana/dashboards/stook.json:ro
      - grafana:/var/lib/grafana

volumes:
  postgres:
  stook:
  prometheus:
  loki:
  alloy:
  grafana:
