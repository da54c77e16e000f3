groups:
  - name: stook
    rules:
      - alert: StookDown
        expr: absent(stook_sources)
        for: 5m
        annotations:
          summary: Stook does not answer
      - alert: StookSourceFailing
        expr: stook_consecutive_failures >= 3 unless on (source) stook_source_health{health="paused"} == 1
        annotations:
          summary: "{{ $labels.source }} has failed {{ $value }} times in a row"
      - alert: StookRunHeld
        expr: stook_source_health{health="held"} == 1
        annotations:
          summary: "{{ $labels.source }} waits for approval"
      - alert: StookSourceStale
        expr: stook_source_health{health="stale"} == 1
        for: 1h
        annotations:
          summary: "{{ $labels.source }} has missed two scheduled harvests"
      - alert: StookQuarantineGrowing
        expr: delta(stook_quarantined_records[1d]) > 100
        annotations:
          summary: "{{ $labels.source }} has many newly quarantined records"
