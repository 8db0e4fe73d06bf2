# Each alert is silent after a healthy hour, and fires in the broken one that follows.
rule_files: [../../../deploy/alerts.yaml]
evaluation_interval: 1m
tests:
  - interval: 1m
    input_series:
      - { series: 'up{job="switchboard"}', values: 1x59 0x60 }
    promql_expr_test:
      - { eval_time: 59m, expr: 'count(ALERTS{alertname="SwitchboardDown",alertstate="firing"})', exp_samples: [] }
      - { eval_time: 110m, expr: 'count(ALERTS{alertname="SwitchboardDown",alertstate="firing"})', exp_samples: [{ labels: '{}', value: 1 }] }
  - interval: 1m
    input_series:
      - { series: 'switchboard_outbox_records', values: 7x59 NaN NaN NaN NaN }
    promql_expr_test:
      - { eval_time: 59m, expr: 'count(ALERTS{alertname="SwitchboardDatabaseAway",alertstate="firing"})', exp_samples: [] }
      - { eval_time: 63m, expr: 'count(ALERTS{alertname="SwitchboardDatabaseAway",alertstate="firing"})', exp_samples: [{ labels: '{}', value: 1 }] }
  - interval: 1m
    input_series:
      - { series: 'switchboard_answer_seconds_count{source="whatsapp",status="200"}', values: 0+100x120 }
      - { series: 'switchboard_answer_seconds_count{source="whatsapp",status="503"}', values: 0+1x59 60+50x60 }
    promql_expr_test:
      - { eval_time: 59m, expr: 'count(ALERTS{alertname="SwitchboardRefusingWebhooks",alertstate="firing"})', exp_samples: [] }
      - { eval_time: 110m, expr: 'count(ALERTS{alertname="SwitchboardRefusingWebhooks",alertstate="firing"})', exp_samples: [{ labels: '{}', value: 1 }] }
  - interval: 1m
    input_series:
      - { series: 'switchboard_answer_seconds_count{source="whatsapp",status="200"}', values: 0+100x59 6000x60 }
      - { series: 'switchboard_answer_seconds_count{source="whatsapp",status="401"}', values: 0+5x120 }
    promql_expr_test:
      - { eval_time: 59m, expr: 'count(ALERTS{alertname="SwitchboardBadProof",alertstate="firing"})', exp_samples: [] }
      - { eval_time: 110m, expr: 'count(ALERTS{alertname="SwitchboardBadProof",alertstate="firing"})', exp_samples: [{ labels: '{}', value: 1 }] }
  - interval: 1m
    input_series:
      - { series: 'switchboard_outbox_age_seconds', values: 1x59 60+60x60 }
    promql_expr_test:
      - { eval_time: 59m, expr: 'count(ALERTS{alertname="SwitchboardOutboxStuck",alertstate="firing"})', exp_samples: [] }
      - { eval_time: 110m, expr: 'count(ALERTS{alertname="SwitchboardOutboxStuck",alertstate="firing"})', exp_samples: [{ labels: '{}', value: 1 }] }
  - interval: 1m
    input_series:
      - { series: 'switchboard_answer_seconds_bucket{source="whatsapp",le="2.5"}', values: 0+100x59 6000+50x60 }
      - { series: 'switchboard_answer_seconds_bucket{source="whatsapp",le="5.0"}', values: 0+100x120 }
      - { series: 'switchboard_answer_seconds_bucket{source="whatsapp",le="+Inf"}', values: 0+100x120 }
    promql_expr_test:
      - { eval_time: 59m, expr: 'count(ALERTS{alertname="SwitchboardSlowAnswers",alertstate="firing"})', exp_samples: [] }
      - { eval_time: 110m, expr: 'count(ALERTS{alertname="SwitchboardSlowAnswers",alertstate="firing"})', exp_samples: [{ labels: '{}', value: 1 }] }
  - interval: 1m
    input_series:
      - { series: 'agroal_awaiting_count{job="switchboard"}', values: 0x57 3 0 4x60 }
    promql_expr_test:
      - { eval_time: 59m, expr: 'count(ALERTS{alertname="SwitchboardPoolExhausted",alertstate="firing"})', exp_samples: [] }
      - { eval_time: 110m, expr: 'count(ALERTS{alertname="SwitchboardPoolExhausted",alertstate="firing"})', exp_samples: [{ labels: '{}', value: 1 }] }
  - interval: 1m
    input_series:
      - { series: 'switchboard_messages_total{channel="email",route="parked"}', values: 3x59 4+1x60 }
    promql_expr_test:
      - { eval_time: 59m, expr: 'count(ALERTS{alertname="SwitchboardMessagesParked",alertstate="firing"})', exp_samples: [] }
      - { eval_time: 110m, expr: 'count(ALERTS{alertname="SwitchboardMessagesParked",alertstate="firing"})', exp_samples: [{ labels: '{}', value: 1 }] }
  - interval: 1m
    input_series:
      - { series: 'switchboard_dead_letters', values: 3x59 4+1x60 }
    promql_expr_test:
      - { eval_time: 59m, expr: 'count(ALERTS{alertname="SwitchboardDeadLetters",alertstate="firing"})', exp_samples: [] }
      - { eval_time: 110m, expr: 'count(ALERTS{alertname="SwitchboardDeadLetters",alertstate="firing"})', exp_samples: [{ labels: '{}', value: 1 }] }
  - interval: 1m
    input_series:
      - { series: 'switchboard_send_queue_age_seconds', values: 30x59 60+60x60 }
    promql_expr_test:
      - { eval_time: 59m, expr: 'count(ALERTS{alertname="SwitchboardSendQueueStuck",alertstate="firing"})', exp_samples: [] }
      - { eval_time: 110m, expr: 'count(ALERTS{alertname="SwitchboardSendQueueStuck",alertstate="firing"})', exp_samples: [{ labels: '{}', value: 1 }] }
  - interval: 1m
    input_series:
      - { series: 'switchboard_sending_paused_since_seconds{channel="email",profile="help",fault="account",code="550"}', values: 0x56 3420x63 }
      - { series: 'switchboard_sending_paused_until_seconds{channel="email",profile="help",fault="account",code="550"}', values: 0x56 7200x63 }
    alert_rule_test:
      - eval_time: 110m
        alertname: SwitchboardSenderFailing
        exp_alerts:
          - exp_labels: { severity: ticket, channel: email, profile: help, fault: account, code: "550" }
            exp_annotations: { summary: "email/help is paused until 1970-01-01 02:00:00 +0000 UTC (fault: account, code: 550)" }
    promql_expr_test:
      - { eval_time: 59m, expr: 'count(ALERTS{alertname="SwitchboardSenderFailing",alertstate="firing"})', exp_samples: [] }
      - { eval_time: 110m, expr: 'count(ALERTS{alertname="SwitchboardSenderFailing",alertstate="firing"})', exp_samples: [{ labels: '{}', value: 1 }] }
  - interval: 1m
    input_series:
      - { series: 'switchboard_failing_readers', values: 0x56 1 1 1 1x60 }
    promql_expr_test:
      - { eval_time: 59m, expr: 'count(ALERTS{alertname="SwitchboardReaderFailing",alertstate="firing"})', exp_samples: [] }
      - { eval_time: 110m, expr: 'count(ALERTS{alertname="SwitchboardReaderFailing",alertstate="firing"})', exp_samples: [{ labels: '{}', value: 1 }] }
  - interval: 1m
    input_series:
      - { series: 'switchboard_log_age_seconds', values: 86460x59 200000x60 }
      - { series: 'switchboard_log_retention_seconds', values: 86400x120 }
    promql_expr_test:
      - { eval_time: 59m, expr: 'count(ALERTS{alertname="SwitchboardRetentionBehind",alertstate="firing"})', exp_samples: [] }
      - { eval_time: 110m, expr: 'count(ALERTS{alertname="SwitchboardRetentionBehind",alertstate="firing"})', exp_samples: [{ labels: '{}', value: 1 }] }
