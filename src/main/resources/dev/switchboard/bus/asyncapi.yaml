# A reference to a schema may name one from any openapi.yaml. ApiDescriptions copies those in.
asyncapi: 3.0.0
info:
  title: Switchboard records
  version: '${version}'
  description: |
    Switchboard publishes events and actions to Kafka as CloudEvents in binary mode, and posts events to webhooks.
    Delivery is at least once, and a repeat has the same `id`. The records of one topic and key keep their order.
    Later releases may add fields, headers and enum values, so a consumer should tolerate those.
  license: {name: Apache-2.0, url: 'https://www.apache.org/licenses/LICENSE-2.0'}
defaultContentType: application/json

servers:
  kafka:
    host: '{broker}'
    protocol: kafka
    variables:
      broker: {default: 'localhost:9092', description: One of the brokers in KAFKA_BOOTSTRAP_SERVERS.}
  subscriber:
    host: '{host}'
    protocol: https
    variables:
      host: {description: The host in the `trigger_webhook.url` of a registration.}

channels:
  evt:
    address: ${prefix}.evt
    description: Events for every matching registration, such as messages that went to a stub, commands, statuses and notices.
    servers: [{$ref: '#/servers/kafka'}]
    messages: {event: {$ref: '#/components/messages/event'}}
  cbh:
    address: ${prefix}.cbh
    description: Events for the most specific matching registration, such as unsolicited messages and specific replies.
    servers: [{$ref: '#/servers/kafka'}]
    messages: {event: {$ref: '#/components/messages/event'}}
  rra:
    address: ${prefix}.rra
    description: Emitted events for one matching registration in rotation.
    servers: [{$ref: '#/servers/kafka'}]
    messages: {event: {$ref: '#/components/messages/event'}}
  rnd:
    address: ${prefix}.rnd
    description: Emitted events for one matching registration at random.
    servers: [{$ref: '#/servers/kafka'}]
    messages: {event: {$ref: '#/components/messages/event'}}
  actions:
    address: ${prefix}.actions
    description: Actions for stubs to run.
    servers: [{$ref: '#/servers/kafka'}]
    messages: {action: {$ref: '#/components/messages/action'}}
  subscription:
    address: ${prefix}.sub.{name}
    description: Copies of the events that fired a registration with a `trigger_topic`.
    parameters:
      name: {description: The `trigger_topic.name` of the registration.}
    servers: [{$ref: '#/servers/kafka'}]
    messages: {event: {$ref: '#/components/messages/event'}}
  webhook:
    address: null
    description: The `trigger_webhook.url` of a registration.
    servers: [{$ref: '#/servers/subscriber'}]
    messages: {webhook: {$ref: '#/components/messages/webhook'}}

operations:
  publishEvt: {action: send, channel: {$ref: '#/channels/evt'}}
  publishCbh: {action: send, channel: {$ref: '#/channels/cbh'}}
  publishRra: {action: send, channel: {$ref: '#/channels/rra'}}
  publishRnd: {action: send, channel: {$ref: '#/channels/rnd'}}
  publishAction: {action: send, channel: {$ref: '#/channels/actions'}}
  publishSubscription: {action: send, channel: {$ref: '#/channels/subscription'}}
  postWebhook:
    action: send
    channel: {$ref: '#/channels/webhook'}
    description: |
      A 2xx answer completes the delivery, and a 410 makes it a dead letter at once. After any other answer, or none,
      Switchboard retries with back-off and respects Retry-After. It does not follow redirects.
    bindings: {http: {method: POST}}

components:
  messages:
    event:
      headers: {$ref: '#/components/schemas/EventHeaders'}
      payload: {$ref: '#/components/schemas/Event'}
      bindings:
        kafka:
          key:
            type: string
            description: |
              The key is `{channel}:{profile}:{peer}`, and `{channel}:{profile}` for a notice.
              An emitted event has the `key` of its request, or else its path.
    action:
      headers: {$ref: '#/components/schemas/ActionHeaders'}
      payload: {$ref: '#/components/schemas/Action'}
      bindings:
        kafka:
          key: {$ref: '#/components/schemas/Stubref'}
    webhook:
      description: The request is signed as Standard Webhooks specifies, so its libraries can verify it.
      headers: {$ref: '#/components/schemas/WebhookHeaders'}
      payload: {$ref: '#/components/schemas/Event'}

  schemas:
    RecordHeaders:
      type: object
      required: [ce_specversion, ce_id, ce_source, ce_subject, ce_time, content-type]
      properties:
        ce_specversion: {type: string, enum: ['1.0']}
        ce_id: {type: string, format: uuid, description: The `id` of the value.}
        ce_source: {type: string, enum: [/switchboard]}
        ce_subject: {type: string, description: The path of the event. An action has the path of its cause.}
        ce_time: {type: string, format: date-time}
        ce_replayid: {type: string, format: uuid, description: The id of the replay that published the record.}
        content-type: {type: string, enum: [application/json]}
        traceparent: {type: string, description: The W3C trace context of the request that caused the record.}
        tracestate: {type: string}
    EventHeaders:
      allOf:
        - $ref: '#/components/schemas/RecordHeaders'
        - {type: object, required: [ce_type], properties: {ce_type: {type: string, enum: [dev.switchboard.event]}}}
    ActionHeaders:
      allOf:
        - $ref: '#/components/schemas/RecordHeaders'
        - {type: object, required: [ce_type], properties: {ce_type: {type: string, enum: [dev.switchboard.action]}}}
    WebhookHeaders:
      type: object
      required: [webhook-id, webhook-timestamp, webhook-signature]
      properties:
        webhook-id: {type: string, description: A repeat of the delivery has the same id.}
        webhook-timestamp: {type: string, pattern: '^[0-9]+$', description: The time of this attempt in seconds since 1970.}
        webhook-signature: {type: string, pattern: '^v1,'}
        ce-replayid: {type: string, format: uuid, description: The id of the replay that caused the delivery.}

    Action:
      description: A request to a stub to run one of its actions. It is the value of a record on the actions topic.
      anyOf:
        - $ref: '#/components/schemas/RoutedAction'
        - $ref: '#/components/schemas/TriggeredAction'
    ActionEnvelope:
      type: object
      required: [id, stubref, action_name, message]
      properties:
        id: {type: string, format: uuid, description: A repeat of the action has the same id.}
        stubref: {$ref: '#/components/schemas/Stubref'}
        action_name: {type: string}
        message: {type: string, description: The text for the stub. It is empty if there is none.}
        inbound: {$ref: '#/components/schemas/InboundMessage', description: The `message` of the event if that has one.}
        truncated: {$ref: '#/components/schemas/Truncated'}
    RoutedAction:
      description: The routing table sent a message to this stub.
      allOf:
        - $ref: '#/components/schemas/ActionEnvelope'
        - type: object
          required: [inbound, data, cause]
          properties:
            data: {$ref: '#/components/schemas/ChannelData'}
            cause:
              type: object
              required: [event_id, path, kind]
              properties:
                event_id: {type: string, format: uuid}
                path: {type: string}
                kind: {type: string, enum: [chat, nextreply, stubsession, stubaddress, default]}
    TriggeredAction:
      description: An event fired a registration with a `trigger_stubaction`.
      allOf:
        - $ref: '#/components/schemas/ActionEnvelope'
        - type: object
          required: [data, cause]
          properties:
            data:
              description: The registration's own `data`, and the whole event under `heimdall`.
              type: object
              properties:
                heimdall: {$ref: '#/components/schemas/Event'}
              additionalProperties: true
            cause:
              type: object
              required: [event_id, path, kind, registration]
              properties:
                event_id: {type: string, format: uuid}
                path: {type: string}
                kind: {type: string, enum: [registration]}
                registration: {type: string, format: uuid}
