# For `promtool test rules`. Each alert fires for the source that has its trouble, and for no other.
rule_files: [../../../docs/monitoring/alerts.yml]
tests:
  - interval: 1m
    input_series:
      - {series: 'stook_sources', values: '1x70 stale'}
      - {series: 'stook_broker_up', values: '1x10 0x60'}
      - {series: 'stook_source_health{source="good",health="ok"}', values: '1x70'}
      - {series: 'stook_source_health{source="good",health="empty"}', values: '0x70'}
      - {series: 'stook_source_health{source="empty",health="empty"}', values: '1x70'}
      - {series: 'stook_source_health{source="held",health="held"}', values: '1x70'}
      - {series: 'stook_source_health{source="stale",health="stale"}', values: '1x70'}
      - {series: 'stook_source_health{source="paused",health="paused"}', values: '1x70'}
      - {series: 'stook_source_health{source="failing",health="failing"}', values: '1x70'}
      - {series: 'stook_source_health{source="half",health="failing"}', values: '1x70'}
      - {series: 'stook_consecutive_failures{source="half"}', values: '0x70'}
      - {series: 'stook_consecutive_failures{source="failing"}', values: '3x70'}
      - {series: 'stook_consecutive_failures{source="paused"}', values: '3x70'}
      - {series: 'stook_valid_share{source="good"}', values: '1x30 0.9x40'}
      - {series: 'stook_valid_share{source="worse"}', values: '1x30 0.5x40'}
      - {series: 'stook_quarantined_records{source="good"}', values: '500x70'}
      - {series: 'stook_quarantined_records{source="worse"}', values: '0x30 500x40'}
    alert_rule_test:
      - {eval_time: 5m, alertname: StookDown}
      - {eval_time: 5m, alertname: StookBrokerLost}
      - eval_time: 90m
        alertname: StookDown
        exp_alerts: [{exp_annotations: {summary: Stook does not answer}}]
      - eval_time: 65m
        alertname: StookBrokerLost
        exp_alerts: [{exp_annotations: {summary: "The broker does not answer, so no run starts"}}]
      - eval_time: 65m
        alertname: StookSourceFailing
        exp_alerts:
          - {exp_labels: {source: failing}, exp_annotations: {summary: failing has failed 3 times in a row}}
      - eval_time: 65m
        alertname: StookWorkUnfinished
        exp_alerts:
          - exp_labels: {source: half, health: failing}
            exp_annotations: {summary: half is only partly removed or rolled back}
      - eval_time: 65m
        alertname: StookSourceEmpty
        exp_alerts:
          - {exp_labels: {source: empty, health: empty}, exp_annotations: {summary: empty delivers nothing}}
      - eval_time: 65m
        alertname: StookValidShareFell
        exp_alerts:
          - exp_labels: {source: worse}
            exp_annotations: {summary: worse has a much smaller valid share than it had within a day}
      - eval_time: 65m
        alertname: StookRunHeld
        exp_alerts:
          - {exp_labels: {source: held, health: held}, exp_annotations: {summary: held waits for approval}}
      - eval_time: 65m
        alertname: StookSourceStale
        exp_alerts:
          - exp_labels: {source: stale, health: stale}
            exp_annotations: {summary: stale has missed two scheduled harvests}
      - eval_time: 65m
        alertname: StookQuarantineGrowing
        exp_alerts:
          - exp_labels: {source: worse}
            exp_annotations: {summary: worse has many newly quarantined records}
