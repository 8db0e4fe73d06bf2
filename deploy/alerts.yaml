# docs/monitoring.md says what to do for each.
groups:
  - name: switchboard
    rules:
      - alert: SwitchboardDown
        expr: absent(up{job="switchboard"} == 1)
        for: 1m
        labels: { severity: page }
        annotations: { summary: "No node answers" }
      - alert: SwitchboardDatabaseAway
        # Only NaN differs from itself.
        expr: switchboard_outbox_records != switchboard_outbox_records
        for: 1m
        labels: { severity: page }
        annotations: { summary: "A node cannot read PostgreSQL" }
      - alert: SwitchboardRefusingWebhooks
        expr: >
          sum by (source) (rate(switchboard_answer_seconds_count{source!="api",status=~"5.."}[5m]))
          / sum by (source) (rate(switchboard_answer_seconds_count{source!="api"}[5m])) > 0.05
        for: 5m
        labels: { severity: page }
        annotations: { summary: "Over 5% of webhooks get a 5xx" }
      - alert: SwitchboardBadProof
        expr: >
          sum by (source) (rate(switchboard_answer_seconds_count{source!="api",status=~"401|404|413"}[15m]))
          / sum by (source) (rate(switchboard_answer_seconds_count{source!="api"}[15m])) > 0.5
        for: 15m
        labels: { severity: page }
        annotations: { summary: "Most webhooks get 401, 404 or 413" }
      - alert: SwitchboardOutboxStuck
        expr: max(switchboard_outbox_age_seconds) > 60
        for: 2m
        labels: { severity: page }
        annotations: { summary: "Accepted messages are not reaching Kafka" }
      - alert: SwitchboardSlowAnswers
        expr: >
          histogram_quantile(0.99, sum by (le, source) (rate(switchboard_answer_seconds_bucket{source!="api"}[5m]))) > 2.5
        for: 10m
        labels: { severity: ticket }
        annotations: { summary: "One webhook in a hundred takes over 2.5 seconds" }
      - alert: SwitchboardPoolExhausted
        expr: min_over_time(agroal_awaiting_count{job="switchboard"}[2m]) > 0
        for: 3m
        labels: { severity: ticket }
        annotations: { summary: "Work keeps waiting for a connection" }
      - alert: SwitchboardMessagesParked
        expr: sum by (channel) (increase(switchboard_messages_total{route="parked"}[15m])) > 0
        labels: { severity: ticket }
        annotations: { summary: "Messages were parked, and reached no stub" }
      - alert: SwitchboardDeadLetters
        expr: max(switchboard_dead_letters) > max(switchboard_dead_letters offset 15m)
        labels: { severity: ticket }
        annotations: { summary: "Deliveries were given up" }
      - alert: SwitchboardSendQueueStuck
        expr: max(switchboard_send_queue_age_seconds) > 900
        for: 5m
        labels: { severity: ticket }
        annotations: { summary: "A notification has been due for over 15 minutes" }
      - alert: SwitchboardSenderFailing
        # The value is the time of the profile's next check.
        expr: >
          max by (channel, profile, fault, code) (switchboard_sending_paused_until_seconds > 0)
          and on (channel, profile) (time() - (switchboard_sending_paused_since_seconds > 0) > 600)
        labels: { severity: ticket }
        annotations:
          summary: "{{ $labels.channel }}/{{ $labels.profile }} is paused until {{ $value | humanizeTimestamp }} (fault: {{ $labels.fault }}, code: {{ $labels.code }})"
      - alert: SwitchboardReaderFailing
        expr: max(switchboard_failing_readers) > 0
        for: 10m
        labels: { severity: page }
        annotations: { summary: "A polled bot or an IMAP mailbox cannot be read" }
      - alert: SwitchboardRetentionBehind
        expr: max(switchboard_log_age_seconds - switchboard_log_retention_seconds) > 21600
        for: 30m
        labels: { severity: ticket }
        annotations: { summary: "The log holds messages six hours past their time" }
