# Alert rules for `fairc run --listen`. Add this file to `rule_files` in prometheus.yml.
groups:
  - name: fairc
    rules:
      # No `for`: a uniform guarantee already covers looking at every scrape.
      - alert: FairnessRequirementViolated
        expr: fairc_requirement_verdict{verdict="violated"} == 1 unless ignoring(verdict) fairc_requirement_stretch_events
        labels:
          severity: critical
        annotations:
          summary: "{{ $labels.requirement }}{{ with $labels.index }}[{{ . }}]{{ end }} is violated"

      # A requirement with `lately` has a stretch. It fires soon after a change, and clears after a repair.
      - alert: FairnessViolatedLately
        expr: fairc_requirement_stretch_events and ignoring(verdict) fairc_requirement_verdict{verdict="violated"} == 1
        labels:
          severity: critical
        annotations:
          summary: '{{ $labels.requirement }}{{ with $labels.index }}[{{ . }}]{{ end }} is violated over a stretch of {{ printf "%.0f" $value }} events'

      # A monitor that sees nothing raises no alarm, so silence needs an alert of its own.
      - alert: FairnessMonitorIdle
        expr: changes(fairc_events_total[1h]) == 0
        for: 15m
        labels:
          severity: warning
        annotations:
          summary: "{{ $labels.instance }} has stopped seeing events"

      - alert: FairnessMonitorAbsent
        expr: max_over_time(fairc_events_total[1d]) unless fairc_events_total
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: "{{ $labels.instance }} is no longer scraped"

      # The intervals say nothing about skipped rows.
      - alert: FairnessRowsSkipped
        expr: rate(fairc_skipped_rows_total[1h]) > 0.01 * rate(fairc_events_total[1h])
        for: 15m
        labels:
          severity: warning
        annotations:
          summary: "{{ $labels.instance }} skips more than one row for every 100 that it counts"
