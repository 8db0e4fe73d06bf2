tags:
  - name: Bus
    description: Every event has a path and a mechanism. A registration says which paths it wants, and what should happen.

paths:
  /api/v1/registrations:
    get:
      operationId: listRegistrations
      tags: [Bus]
      summary: List the live registrations, newest first
      parameters:
        - $ref: '#/components/parameters/Cursor'
        - $ref: '#/components/parameters/Limit'
      responses:
        '200':
          description: A page of registrations.
          content: {application/json: {schema: {$ref: '#/components/schemas/RegistrationPage'}}}

  /api/v1/registrations/{uuid}:
    parameters:
      - {name: uuid, in: path, required: true, description: A uuid of your choice., schema: {type: string, format: uuid}}
    put:
      operationId: saveRegistration
      tags: [Bus]
      summary: Create or replace a registration
      description: Its timeouts start again with every PUT.
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: '#/components/schemas/Registration'}}}
      responses:
        '200':
          description: The registration was replaced.
          content: {application/json: {schema: {$ref: '#/components/schemas/Registration'}}}
        '201':
          description: The registration was created.
          content: {application/json: {schema: {$ref: '#/components/schemas/Registration'}}}
        '413': {$ref: '#/components/responses/TooLarge'}
    get:
      operationId: getRegistration
      tags: [Bus]
      summary: Read a live registration
      responses:
        '200':
          description: The registration.
          content: {application/json: {schema: {$ref: '#/components/schemas/Registration'}}}
        '404': {$ref: '#/components/responses/NotFound', description: 'It was never saved, or is deleted, expired or used up.'}
    delete:
      operationId: deleteRegistration
      tags: [Bus]
      summary: Delete a registration
      responses:
        '204': {description: The registration is gone or never existed. Its queued deliveries are still made.}

  /api/v1/emit:
    post:
      operationId: emit
      tags: [Bus]
      summary: Publish an event of your own
      parameters:
        - $ref: '#/components/parameters/IdempotencyKey'
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: '#/components/schemas/EmitRequest'}}}
      responses:
        '202':
          description: The events are committed and will reach Kafka.
          content: {application/json: {schema: {$ref: '#/components/schemas/EmitResult'}}}
        '413': {$ref: '#/components/responses/TooLarge'}
        '422': {$ref: '#/components/responses/Unprocessable', description: The Idempotency-Key was used with another body.}

  /api/v1/match:
    post:
      operationId: matchRegistrations
      tags: [Bus]
      summary: Ask which registrations would receive an event, without publishing it
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: '#/components/schemas/MatchRequest'}}}
      responses:
        '200':
          description: Who would receive the event, and why the others would not.
          content: {application/json: {schema: {$ref: '#/components/schemas/MatchResult'}}}
        '413': {$ref: '#/components/responses/TooLarge'}

  /api/v1/events/stream:
    get:
      operationId: streamEvents
      tags: [Bus]
      summary: Follow events live
      description: The stream cannot be resumed, so use a registration for anything that must not be missed.
      parameters:
        - {name: path, in: query, description: The default is `*`., schema: {$ref: '#/components/schemas/PathPattern'}}
        - {name: mechanism, in: query, schema: {$ref: '#/components/schemas/Mechanism'}}
      responses:
        '200':
          description: Server-sent events, each with an Event as its `data`. A last one named `closed` says why the node ended the stream.
          content: {text/event-stream: {schema: {type: string}}}

  /api/v1/deliveries:
    get:
      operationId: listDeliveries
      tags: [Bus]
      summary: List webhook deliveries and dead letters, newest first
      parameters:
        - {name: status, in: query, schema: {$ref: '#/components/schemas/DeliveryState'}}
        - {name: registration, in: query, schema: {type: string, format: uuid}}
        - {name: event_id, in: query, schema: {type: string, format: uuid}}
        - $ref: '#/components/parameters/Cursor'
        - $ref: '#/components/parameters/Limit'
      responses:
        '200':
          description: A page of deliveries, without their events.
          content: {application/json: {schema: {$ref: '#/components/schemas/DeliveryPage'}}}

  /api/v1/deliveries/{id}:
    parameters:
      - $ref: '#/components/parameters/Id'
    get:
      operationId: getDelivery
      tags: [Bus]
      summary: Read one delivery
      responses:
        '200':
          description: The delivery, with its event unless that has been delivered.
          content: {application/json: {schema: {$ref: '#/components/schemas/Delivery'}}}
        '404': {$ref: '#/components/responses/NotFound'}

  /api/v1/deliveries/{id}/retry:
    parameters:
      - $ref: '#/components/parameters/Id'
    post:
      operationId: retryDelivery
      tags: [Bus]
      summary: Try a dead or waiting delivery now
      description: |
        The attempt uses the registration's current URL, secret or template.
        A record that Kafka refused is sent before the answer, whose `status` and last attempt tell the result.
      responses:
        '202':
          description: The delivery.
          content: {application/json: {schema: {$ref: '#/components/schemas/Delivery'}}}
        '404': {$ref: '#/components/responses/NotFound'}
        '409': {$ref: '#/components/responses/Conflict', description: It has been delivered.}
        '422': {$ref: '#/components/responses/Unprocessable', description: The template failed again.}

  /api/v1/replays:
    post:
      operationId: startReplay
      tags: [Bus]
      summary: Publish logged events again
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: '#/components/schemas/ReplayRequest'}}}
      responses:
        '202':
          description: The replay, which runs in the background.
          content: {application/json: {schema: {$ref: '#/components/schemas/Replay'}}}
        '413': {$ref: '#/components/responses/TooLarge'}

  /api/v1/replays/{id}:
    parameters:
      - $ref: '#/components/parameters/Id'
    get:
      operationId: getReplay
      tags: [Bus]
      summary: Read the progress of a replay
      responses:
        '200':
          description: The replay.
          content: {application/json: {schema: {$ref: '#/components/schemas/Replay'}}}
        '404': {$ref: '#/components/responses/NotFound'}
    delete:
      operationId: stopReplay
      tags: [Bus]
      summary: Stop a replay
      responses:
        '204': {description: The replay has stopped.}
        '404': {$ref: '#/components/responses/NotFound'}

components:
  schemas:
    Mechanism:
      description: |
        Says which of the matching registrations receive an event. With `evt` all do, with `cbh` the most specific one,
        with `rra` one in rotation, and with `rnd` one at random.
      type: string
      enum: [evt, cbh, rra, rnd]
    PathPattern:
      description: A path in which `#` matches exactly one segment, and a final `*` one or more. This is the reverse of AMQP.
      type: string
      examples: ['orders.#.paid', orders.*]

    Event:
      description: Something that happened at a path. It is the value of a record on an event topic, and the body of an outgoing webhook.
      anyOf:
        - $ref: '#/components/schemas/ChannelEvent'
        - $ref: '#/components/schemas/EmittedEvent'
    EventEnvelope:
      type: object
      required: [id, mechanism, time, path]
      properties:
        id: {type: string, format: uuid, description: A repeat of the event has the same id.}
        mechanism: {$ref: '#/components/schemas/Mechanism'}
        time: {type: string, format: date-time, description: When Switchboard accepted the event.}
        path: {type: string}
        truncated: {$ref: '#/components/schemas/Truncated'}
    ChannelEvent:
      description: A message, a status or a notice of a channel. A notice has neither `message` nor `status`.
      allOf:
        - $ref: '#/components/schemas/EventEnvelope'
        - type: object
          required: [route, data]
          properties:
            route: {$ref: '#/components/schemas/Route'}
            message: {$ref: '#/components/schemas/InboundMessage'}
            status: {$ref: '#/components/schemas/DeliveryStatus'}
            merged_from: {type: string, description: The peer of a conversation that this event merged into its own.}
            merged_conversations: {type: array, items: {$ref: '#/components/schemas/MergedConversation'}}
            data: {$ref: '#/components/schemas/ChannelData'}
    MergedConversation:
      type: object
      required: [peer, conversation_id]
      properties:
        peer: {type: string}
        conversation_id: {type: string, format: uuid}
    EmittedEvent:
      description: An event that a client published. It has no `route`.
      allOf:
        - $ref: '#/components/schemas/EventEnvelope'
        - type: object
          required: [data]
          properties:
            data: {description: The JSON that the client gave.}
      not: {required: [route]}
      examples:
        - {id: 01a298b1-5cd8-7000-91a7-fd60d0c46c04, mechanism: evt, time: '2026-12-21T10:00:00.120Z', path: orders.1042.paid, data: {total: 250}}

    RegistrationPage:
      type: object
      required: [items, next]
      properties:
        items: {type: array, items: {$ref: '#/components/schemas/Registration'}}
        next: {$ref: '#/components/schemas/NextCursor'}
    Registration:
      description: Give exactly one of the three triggers. A PUT ignores read-only fields, so you can send back what you read.
      type: object
      required: [events]
      properties:
        uuid: {type: string, format: uuid, readOnly: true}
        registration_name: {type: string, minLength: 1, maxLength: 256}
        on_trigger_method:
          type: string
          enum: [keep, remove]
          description: The default is `keep`. With `remove`, the registration fires once in the whole cluster.
        events:
          description: The events to listen for, under names of your choice. Any one of them fires the registration.
          type: object
          minProperties: 1
          maxProperties: 100
          additionalProperties: {$ref: '#/components/schemas/EventFilter'}
        trigger_stubaction: {$ref: '#/components/schemas/StubActionTrigger'}
        trigger_topic: {$ref: '#/components/schemas/TopicTrigger'}
        trigger_webhook: {$ref: '#/components/schemas/WebhookTrigger'}
        saved_at: {type: string, format: date-time, readOnly: true}
      examples:
        - {registration_name: paid orders, events: {paid: {mechanism: evt, path: 'orders.#.paid'}}, trigger_topic: {name: orders}}
    EventFilter:
      type: object
      required: [mechanism, path]
      properties:
        mechanism: {$ref: '#/components/schemas/Mechanism'}
        path: {$ref: '#/components/schemas/PathPattern'}
        timeout_seconds: {type: number, exclusiveMinimum: 0, description: Without it the filter never expires.}
        expires_at: {type: string, format: date-time, readOnly: true}
    StubActionTrigger:
      description: Publishes an action for a stub. Each field is a template, which is filled from the event.
      type: object
      required: [stubref, action_name]
      properties:
        stubref: {type: string}
        action_name: {type: string, minLength: 1, maxLength: 256}
        message: {type: string}
        data: {description: An object or a `~~path` to one. The action's data also gets the whole event as `heimdall`.}
      examples:
        - {stubref: 2026-12-21-ORDR-AB12, action_name: '{{message.choice.id}}', message: '{{message.text}}'}
    TopicTrigger:
      description: Copies the event to the topic `${prefix}.sub.{name}`.
      type: object
      required: [name]
      properties:
        name: {type: string, pattern: '^[A-Za-z0-9._-]{1,128}$'}
    WebhookTrigger:
      description: Posts the event, signed as Standard Webhooks specifies.
      type: object
      required: [url]
      properties:
        url: {type: string}
        secret:
          type: string
          writeOnly: true
          description: The prefix `whsec_` and a key in Base64. A new registration needs it, and a later PUT without it keeps it.

    EmitRequest:
      description: Give either `mechanism` and `path`, or `path_strings`. A path must not hold a wildcard or lie under the path root.
      type: object
      properties:
        mechanism: {type: string, enum: [evt, cbh, rra, rnd, '*'], description: '`*` publishes one event for each mechanism.'}
        path: {type: string}
        path_strings:
          description: Each string is a mechanism, a vertical bar and a path.
          type: [array, 'null']
          minItems: 1
          maxItems: 32
          items: {type: string}
        data: {description: Any JSON. The default is an empty object.}
        key: {type: string, minLength: 1, maxLength: 512, description: The Kafka key and so the unit of order. The default is the path.}
      examples:
        - {mechanism: evt, path: orders.1042.paid, data: {total: 250}}
        - {path_strings: [evt|orders.1042.paid, cbh|invoices.due], key: order-1042}
    EmitResult:
      type: object
      required: [events]
      properties:
        events: {type: array, items: {$ref: '#/components/schemas/EventReference'}}
    EventReference:
      type: object
      required: [id, mechanism, path]
      properties:
        id: {type: string, format: uuid}
        mechanism: {$ref: '#/components/schemas/Mechanism'}
        path: {type: string}

    MatchRequest:
      type: object
      required: [mechanism, path]
      properties:
        mechanism: {$ref: '#/components/schemas/Mechanism'}
        path: {type: string}
        registration: {type: string, format: uuid, description: This registration is explained however many others there are.}
      examples:
        - {mechanism: evt, path: orders.1042.shipped}
    MatchResult:
      type: object
      required: [receivers, others, more_others]
      properties:
        receivers: {type: array, items: {$ref: '#/components/schemas/MatchVerdict'}}
        others:
          description: Up to 100 registrations. Those that matched and lost come first, and then the newest.
          type: array
          items: {$ref: '#/components/schemas/MatchVerdict'}
        more_others: {type: boolean}
    MatchVerdict:
      type: object
      required: [uuid, reason]
      properties:
        uuid: {type: string, format: uuid}
        registration_name: {type: string}
        reason: {type: string}

    DeliveryPage:
      type: object
      required: [items, next]
      properties:
        items: {type: array, items: {$ref: '#/components/schemas/Delivery'}}
        next: {$ref: '#/components/schemas/NextCursor'}
    DeliveryState: {type: string, enum: [pending, delivered, dead]}
    Delivery:
      description: The delivery of an event to a webhook, or the dead letter of a stub action whose template failed or of a record that Kafka refused.
      type: object
      required: [id, registration, event_id, path, key, trigger, status, attempts]
      properties:
        id: {type: string, format: uuid}
        registration: {type: string, format: uuid, description: It is the nil UUID if the trigger is `kafka`.}
        event_id: {type: string, format: uuid}
        path: {type: string}
        key: {type: string, description: A registration gets the events of one key in order.}
        trigger: {type: string, enum: [webhook, stubaction, kafka]}
        url: {type: string}
        status: {$ref: '#/components/schemas/DeliveryState'}
        attempts: {type: array, items: {$ref: '#/components/schemas/DeliveryAttempt'}}
        next_attempt_at: {type: string, format: date-time, description: When this key is next tried. An earlier delivery may go first.}
        replay_id: {type: string, format: uuid}
        event: {$ref: '#/components/schemas/Event'}
        record: {$ref: '#/components/schemas/RefusedRecord'}
    RefusedRecord:
      description: The record that Kafka refused. A delivery with the trigger `kafka` has it in place of `event`.
      type: object
      required: [id, topic, key]
      properties:
        id: {type: string, format: uuid}
        topic: {type: string}
        key: {type: string}
        value: {type: object, additionalProperties: true, description: 'The event or the action. A list leaves it out, and it is removed once published.'}
    DeliveryAttempt:
      description: An attempt without an error succeeded.
      type: object
      required: [at]
      properties:
        at: {type: string, format: date-time}
        http_status: {type: integer}
        error: {type: string}

    ReplayRequest:
      type: object
      required: [from]
      properties:
        from: {type: string, description: An ISO 8601 time with its offset. A date means the start of that day in UTC.}
        to: {type: string, description: Only events before this time or date are replayed. The default is now.}
        path: {$ref: '#/components/schemas/PathPattern', description: The default is `*`.}
        registration:
          type: string
          format: uuid
          description: With it, only this registration fires and the topics get nothing. Without it, no registration fires.
      examples:
        - {from: '2026-12-21', path: orders.*}
    Replay:
      type: object
      required: [id, from, to, path, published, done]
      properties:
        id: {type: string, format: uuid}
        from: {type: string, format: date-time}
        to: {type: string, format: date-time}
        path: {$ref: '#/components/schemas/PathPattern'}
        registration: {type: string, format: uuid}
        published: {type: integer, format: int64, description: 'The records written so far, or the times that the registration fired.'}
        done: {type: boolean}
