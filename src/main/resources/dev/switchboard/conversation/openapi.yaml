tags:
  - name: Conversations
    description: A conversation is a channel, a profile and a peer. Its routing records say which stub gets its messages.

paths:
  /api/v1/conversations/{channel}/{profile}/{peer}:
    parameters:
      - $ref: '#/components/parameters/Channel'
      - $ref: '#/components/parameters/Profile'
      - $ref: '#/components/parameters/Peer'
    get:
      operationId: getConversation
      tags: [Conversations]
      summary: Read a conversation with its live routing records
      responses:
        '200':
          description: The conversation.
          content: {application/json: {schema: {$ref: '#/components/schemas/Conversation'}}}
        '404': {$ref: '#/components/responses/NotFound'}
    delete:
      operationId: eraseConversation
      tags: [Conversations]
      summary: Erase a conversation with its records, messages, files and queued notifications
      description: A number that a person has left still erases that person, until somebody else uses it.
      responses:
        '204': {description: The conversation is erased or never existed.}
        '404': {$ref: '#/components/responses/NotFound'}

  /api/v1/conversations/{channel}/{profile}/{peer}/stubsession:
    parameters:
      - $ref: '#/components/parameters/Channel'
      - $ref: '#/components/parameters/Profile'
      - $ref: '#/components/parameters/Peer'
    put:
      operationId: setStubSession
      tags: [Conversations]
      summary: Send the conversation's messages to a stub until the session expires
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: '#/components/schemas/SetStubSession'}}}
      responses:
        '200':
          description: The stubsession, which has replaced any earlier one.
          content: {application/json: {schema: {$ref: '#/components/schemas/StubBinding'}}}
        '404': {$ref: '#/components/responses/NotFound'}
        '413': {$ref: '#/components/responses/TooLarge'}
    delete:
      operationId: cancelStubSession
      tags: [Conversations]
      summary: End the stubsession
      responses:
        '204': {description: The conversation has no stubsession now.}
        '404': {$ref: '#/components/responses/NotFound'}

  /api/v1/conversations/{channel}/{profile}/{peer}/nextreply:
    parameters:
      - $ref: '#/components/parameters/Channel'
      - $ref: '#/components/parameters/Profile'
      - $ref: '#/components/parameters/Peer'
    put:
      operationId: setNextReply
      tags: [Conversations]
      summary: Send only the next reply to a stub
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: '#/components/schemas/SetNextReply'}}}
      responses:
        '200':
          description: The nextreply, which has replaced any earlier one. The stubsession is unchanged.
          content: {application/json: {schema: {$ref: '#/components/schemas/StubBinding'}}}
        '404': {$ref: '#/components/responses/NotFound'}
        '413': {$ref: '#/components/responses/TooLarge'}
    delete:
      operationId: cancelNextReply
      tags: [Conversations]
      summary: Cancel the nextreply
      responses:
        '204': {description: The conversation has no nextreply now.}
        '404': {$ref: '#/components/responses/NotFound'}

  /api/v1/conversations/{channel}/{profile}/{peer}/specificreplies:
    parameters:
      - $ref: '#/components/parameters/Channel'
      - $ref: '#/components/parameters/Profile'
      - $ref: '#/components/parameters/Peer'
    post:
      operationId: setSpecificReply
      tags: [Conversations]
      summary: Mark the replies to one outgoing message
      description: Such a reply is published with the mark in its path. It reaches a stub only through a registration.
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: '#/components/schemas/SetSpecificReply'}}}
      responses:
        '201':
          description: The specific reply.
          content: {application/json: {schema: {$ref: '#/components/schemas/SpecificReply'}}}
        '404': {$ref: '#/components/responses/NotFound'}
        '413': {$ref: '#/components/responses/TooLarge'}

  /api/v1/conversations/{channel}/{profile}/{peer}/message-ids:
    parameters:
      - $ref: '#/components/parameters/Channel'
      - $ref: '#/components/parameters/Profile'
      - $ref: '#/components/parameters/Peer'
    post:
      operationId: addThreadMessageId
      tags: [Conversations]
      summary: Add a message that was sent by other means to this thread
      description: A channel without threads answers 404.
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: '#/components/schemas/ThreadMessageId'}}}
      responses:
        '201':
          description: Replies to that message now arrive in this thread.
          content: {application/json: {schema: {$ref: '#/components/schemas/ThreadMessageId'}}}
        '404': {$ref: '#/components/responses/NotFound'}
        '413': {$ref: '#/components/responses/TooLarge'}

components:
  parameters:
    Channel: {name: channel, in: path, required: true, schema: {$ref: '#/components/schemas/ChannelName'}}
    Peer:
      name: peer
      in: path
      required: true
      description: Any known identifier of the other end, such as a phone number with its country code, a chat id or a thread's id.
      schema: {type: string}

  schemas:
    Conversation:
      type: object
      required: [conversation_id, channel, profile, peer, identifiers, sequence, stubsession, nextreply, window_closes_at]
      properties:
        conversation_id: {type: string, format: uuid}
        channel: {$ref: '#/components/schemas/ChannelName'}
        profile: {type: string}
        peer: {type: string, description: The identifier under which the conversation was first seen.}
        identifiers: {type: array, items: {type: string}}
        sequence: {type: integer, format: int64, description: The number of the last inbound message. It is 0 before the first.}
        stubsession: {oneOf: [{$ref: '#/components/schemas/StubBinding'}, {type: 'null'}]}
        nextreply: {oneOf: [{$ref: '#/components/schemas/StubBinding'}, {type: 'null'}]}
        window_closes_at:
          type: [string, 'null']
          format: date-time
          description: The end of the reply window. It is null if the channel has none, or if the peer has never written.
    StubBinding:
      description: A stubsession or a nextreply.
      type: object
      required: [stubref, feedback_action, set_at, expires_at]
      properties:
        stubref: {$ref: '#/components/schemas/Stubref'}
        feedback_action: {type: string}
        set_at: {type: string, format: date-time}
        expires_at: {type: [string, 'null'], format: date-time, description: It is null if the record never expires.}
    FeedbackAction:
      description: The action that the stub runs for a message. The default is `_update_from_` and the channel's name.
      type: string
      minLength: 1
      maxLength: 128
    SetStubSession:
      type: object
      required: [stubref]
      properties:
        stubref: {$ref: '#/components/schemas/Stubref'}
        timeout_hours: {type: number, exclusiveMinimum: 0, description: The default is 24. A thread's session has no expiry by default.}
        feedback_action: {$ref: '#/components/schemas/FeedbackAction'}
      examples:
        - {stubref: 2026-12-21-ORDR-AB12, timeout_hours: 48}
    SetNextReply:
      type: object
      required: [stubref]
      properties:
        stubref: {$ref: '#/components/schemas/Stubref'}
        timeout_minutes: {type: number, exclusiveMinimum: 0, description: The default is 60.}
        feedback_action: {$ref: '#/components/schemas/FeedbackAction'}
      examples:
        - {stubref: 2026-12-21-SRVY-CD34, timeout_minutes: 10, feedback_action: record_rating}
    SetSpecificReply:
      type: object
      required: [provider_message_id, specificreply_uuid]
      properties:
        provider_message_id: {type: string, description: The provider's id of the outgoing message.}
        specificreply_uuid: {type: string, minLength: 1, maxLength: 128, description: The mark. It can be any text.}
        timeout_hours: {type: number, exclusiveMinimum: 0, description: The default is 30 days.}
      examples:
        - {provider_message_id: '4711', specificreply_uuid: quote-17}
    SpecificReply:
      type: object
      required: [provider_message_id, specificreply_uuid, expires_at]
      properties:
        provider_message_id: {type: string}
        specificreply_uuid: {type: string}
        expires_at: {type: string, format: date-time}
    ThreadMessageId:
      type: object
      required: [message_id]
      properties:
        message_id: {type: string}
      examples:
        - {message_id: <invoice-17@shop.example>}
    RouteKind:
      description: |
        The rule of the routing table that decided. `consent` is a tap on Allow or Reject in an interaction request,
        which is logged but never published.
      type: string
      enum: [chat, command, specificreply, nextreply, stubsession, stubaddress, unsolicited, default, status, automatic, notice, consent]
    Route:
      type: object
      required: [kind]
      properties:
        kind: {$ref: '#/components/schemas/RouteKind'}
        stubref: {$ref: '#/components/schemas/Stubref', description: 'The stub that gets the message. For a status, the stub that sent it.'}
        action: {type: string, description: The action that the stub is asked to run.}
        command: {type: string, description: The command in lower case and without its slash.}
        target: {type: string, description: The word after the command.}
        specificreply_uuid: {type: string}
