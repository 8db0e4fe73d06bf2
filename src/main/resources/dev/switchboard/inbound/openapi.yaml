# The message log, and what the webhooks of all providers share.
tags:
  - name: Messages
    description: The log holds every message, status and notice, with the explanation of its route.
  - name: Webhooks
    description: Providers call these routes. They prove their origin with a secret of the profile instead of the API key.

x-shared-responses:
  /webhooks/:
    '400': {$ref: '#/components/responses/Invalid'}
    '401': {$ref: '#/components/responses/Unauthenticated'}
    '404': {$ref: '#/components/responses/NotFound'}
    '500': {$ref: '#/components/responses/ServerError'}
    '503': {$ref: '#/components/responses/Unavailable'}

paths:
  /api/v1/messages:
    get:
      operationId: listMessages
      tags: [Messages]
      summary: List the log, newest first
      parameters:
        - {name: channel, in: query, schema: {$ref: '#/components/schemas/ChannelName'}}
        - {name: profile, in: query, schema: {type: string}}
        - {name: peer, in: query, schema: {type: string}}
        - {name: stubref, in: query, schema: {$ref: '#/components/schemas/Stubref'}}
        - {name: route_kind, in: query, schema: {$ref: '#/components/schemas/RouteKind'}}
        - {name: parked, in: query, schema: {type: boolean}}
        - {name: from, in: query, description: The earliest time of arrival., schema: {type: string, format: date-time}}
        - {name: to, in: query, description: Only entries before this time are listed., schema: {type: string, format: date-time}}
        - $ref: '#/components/parameters/Cursor'
        - $ref: '#/components/parameters/Limit'
      responses:
        '200':
          description: A page of entries, without their explanations.
          content: {application/json: {schema: {$ref: '#/components/schemas/LogEntryPage'}}}

  /api/v1/messages/{id}:
    parameters:
      - $ref: '#/components/parameters/Id'
    get:
      operationId: getMessage
      tags: [Messages]
      summary: Read one entry with the explanation of its route
      responses:
        '200':
          description: The whole entry.
          content: {application/json: {schema: {$ref: '#/components/schemas/LogEntry'}}}
        '404': {$ref: '#/components/responses/NotFound'}
    delete:
      operationId: eraseMessage
      tags: [Messages]
      summary: Erase one entry with its files
      responses:
        '204': {description: The entry is erased or never existed. A redelivery of it is still a duplicate.}

  /api/v1/messages/{id}/raw:
    parameters:
      - $ref: '#/components/parameters/Id'
    get:
      operationId: getRawMessage
      tags: [Messages]
      summary: Download the bytes that the provider sent
      responses:
        '200':
          description: The item's own part of the request, or the whole body if that could not be split.
          content: {application/octet-stream: {schema: {type: string, format: binary}}}
        '404': {$ref: '#/components/responses/NotFound'}

  /api/v1/messages/{id}/retry:
    parameters:
      - $ref: '#/components/parameters/Id'
    post:
      operationId: retryMessage
      tags: [Messages]
      summary: Read and route a parked item again
      responses:
        '200':
          description: The entry, which has now been routed.
          content: {application/json: {schema: {$ref: '#/components/schemas/LogEntry'}}}
        '404': {$ref: '#/components/responses/NotFound'}
        '409': {$ref: '#/components/responses/Conflict', description: The entry is not parked.}
        '422': {$ref: '#/components/responses/Unprocessable', description: The item stays parked. `detail` gives the reason.}

components:
  responses:
    Receipt:
      description: Every item of the request is committed to PostgreSQL.
      content: {application/json: {schema: {$ref: '#/components/schemas/Receipt'}}}

  schemas:
    Receipt:
      type: object
      required: [accepted, duplicates, parked]
      properties:
        accepted: {type: integer}
        duplicates: {type: integer, description: Items that had been received before.}
        parked: {type: integer, description: Items that could not be read or placed. The log keeps them for a retry.}
      examples:
        - {accepted: 1, duplicates: 0, parked: 0}
    LogEntryPage:
      type: object
      required: [items, next]
      properties:
        items: {type: array, items: {$ref: '#/components/schemas/LogEntry'}}
        next: {$ref: '#/components/schemas/NextCursor'}
    LogEntry:
      description: A message, a status or a notice, with the fields of its event. A parked item has no event.
      type: object
      required: [id, channel, profile, received_at, parked]
      properties:
        id: {type: string, format: uuid}
        channel: {$ref: '#/components/schemas/ChannelName'}
        profile: {type: string}
        peer: {type: string}
        conversation_id: {type: string, format: uuid}
        received_at: {type: string, format: date-time}
        parked: {type: boolean}
        parked_reason: {type: string}
        mechanism: {$ref: '#/components/schemas/Mechanism'}
        paths: {type: array, items: {type: string}, description: The paths of the entry's events.}
        route: {$ref: '#/components/schemas/Route'}
        message: {$ref: '#/components/schemas/InboundMessage'}
        status: {$ref: '#/components/schemas/DeliveryStatus'}
        merged_from: {type: string, description: The peer of a conversation that this entry merged into its own.}
        data: {$ref: '#/components/schemas/ChannelData'}
        truncated: {type: boolean, description: A list leaves out an event of over 32 KB and sets this. Read that entry by its id.}
        explanation: {$ref: '#/components/schemas/Explanation'}
    Explanation:
      description: Why a message went where it did, and what has become of it since.
      type: object
      required: [summary, rows, paths, registrations, records, deliveries]
      properties:
        summary: {type: string}
        rows: {type: array, items: {$ref: '#/components/schemas/RoutingRow'}, description: It is empty if the routing table was not used.}
        paths: {type: array, items: {type: string}}
        registrations: {type: array, items: {$ref: '#/components/schemas/FiredRegistration'}}
        more_registrations: {type: integer, description: How many registrations fired beyond the 100 that are listed.}
        records: {type: array, items: {$ref: '#/components/schemas/RecordPosition'}}
        deliveries: {type: array, items: {$ref: '#/components/schemas/Delivery'}}
    RoutingRow:
      description: One row of the routing table, as it applied to this message.
      type: object
      required: [row, name, outcome, reason]
      properties:
        row: {type: string}
        name: {type: string}
        outcome:
          type: string
          enum: [decided, no_fit, near_miss, outranked, not_reached]
          description: |
            A `near_miss` did not fit for a reason that you may not expect, such as an expiry.
            An `outranked` row would have fitted, but an earlier row decided.
        reason: {type: string}
        message_id: {type: string, format: uuid, description: Another message that the reason refers to.}
    FiredRegistration:
      type: object
      required: [uuid, pattern, used_up, result]
      properties:
        uuid: {type: string, format: uuid}
        registration_name: {type: string}
        pattern: {type: string}
        used_up: {type: boolean, description: Whether firing removed the registration.}
        result: {type: string}
    RecordPosition:
      description: A Kafka record of the message. It has a partition and an offset unless it is still waiting for Kafka, or was refused.
      type: object
      required: [id, topic, key, waiting]
      properties:
        id: {type: string, format: uuid}
        topic: {type: string}
        key: {type: string}
        waiting: {type: boolean}
        refused: {type: boolean, description: "Kafka refused the record, so it is a dead letter."}
        partition: {type: integer}
        offset: {type: integer, format: int64}
