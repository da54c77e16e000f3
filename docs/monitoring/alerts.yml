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
      - alert: StookWorkUnfinished
        expr: stook_source_health{health="failing"} == 1 unless on (source) stook_consecutive_failures > 0
        annotations:
          summary: "{{ $labels.source }} is only partly removed or rolled back"
      - alert: StookSourceEmpty
        expr: stook_source_health{health="empty"} == 1
        annotations:
          summary: "{{ $labels.source }} delivers nothing"
      - alert: StookValidShareFell
        expr: max_over_time(stook_valid_share[1d]) - stook_valid_share >= 0.2
        annotations:
          summary: "{{ $labels.source }} has a much smaller valid share than it had within a day"
      - alert: StookBrokerLost
        expr: stook_broker_up == 0
        for: 5m
        annotations:
          summary: The broker does not answer, so no run starts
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
