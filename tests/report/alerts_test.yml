# For `promtool test rules`. The monitor "busy" is healthy, and must raise nothing.
rule_files: [../../examples/prometheus/alerts.yml]
tests:
  - interval: 1m
    input_series:
      - { series: 'fairc_events_total{instance="busy"}', values: 0+1000x120 }
      - { series: 'fairc_skipped_rows_total{instance="busy"}', values: 0+1x120 }
      - { series: 'fairc_events_total{instance="idle"}', values: 0+1000x10 10000x109 }
      - { series: 'fairc_events_total{instance="gone"}', values: 0+1000x100 stale }
      - { series: 'fairc_events_total{instance="messy"}', values: 0+1000x120 }
      - { series: 'fairc_skipped_rows_total{instance="messy"}', values: 0+20x120 }
      - { series: 'fairc_requirement_verdict{requirement="fair",index="A",verdict="violated"}', values: 0x120 }
      - { series: 'fairc_requirement_verdict{requirement="fair",index="A",verdict="holds"}', values: 1x120 }
      - { series: 'fairc_requirement_verdict{requirement="fair",index="B",verdict="violated"}', values: 1x120 }
      - { series: 'fairc_requirement_verdict{requirement="steady",index="A",verdict="violated"}', values: 1x60 0x59 }
      - { series: 'fairc_requirement_verdict{requirement="steady",index="B",verdict="violated"}', values: 0x60 1x59 }
      - { series: 'fairc_requirement_stretch_events{requirement="steady",index="A"}', values: 4096x120 }
      - { series: 'fairc_requirement_stretch_events{requirement="steady",index="B"}', values: 2304x120 }
    alert_rule_test:
      - eval_time: 2h
        alertname: FairnessViolatedLately
        exp_alerts:
          - exp_labels: { severity: critical, requirement: steady, index: B }
            exp_annotations: { summary: "steady[B] is violated over a stretch of 2304 events" }
      - eval_time: 2h
        alertname: FairnessRequirementViolated
        exp_alerts:
          - exp_labels: { severity: critical, requirement: fair, index: B, verdict: violated }
            exp_annotations: { summary: "fair[B] is violated" }
      - eval_time: 2h
        alertname: FairnessMonitorIdle
        exp_alerts:
          - exp_labels: { severity: warning, instance: idle }
            exp_annotations: { summary: idle has stopped seeing events }
      - eval_time: 2h
        alertname: FairnessMonitorAbsent
        exp_alerts:
          - exp_labels: { severity: warning, instance: gone }
            exp_annotations: { summary: gone is no longer scraped }
      - eval_time: 2h
        alertname: FairnessRowsSkipped
        exp_alerts:
          - exp_labels: { severity: warning, instance: messy }
            exp_annotations: { summary: messy skips more than one row for every 100 that it counts }
