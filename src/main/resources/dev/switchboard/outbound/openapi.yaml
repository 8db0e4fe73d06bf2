# Each provider adds its message to Platforms, and an example to NotificationRequest.
tags:
  - name: Notifications
    description: A notification is an outgoing message. It can also say which stub gets the answer.

paths:
  /api/v1/notifications:
    post:
      operationId: sendNotification
      tags: [Notifications]
      summary: Queue a message for one or more recipients
      parameters:
        - $ref: '#/components/parameters/IdempotencyKey'
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: '#/components/schemas/NotificationRequest'}}}
      responses:
        '202':
          description: One notification for each recipient is committed. After an error, none is.
          content: {application/json: {schema: {$ref: '#/components/schemas/QueuedNotifications'}}}
        '413': {$ref: '#/components/responses/TooLarge'}
        '422': {$ref: '#/components/responses/Unprocessable', description: The Idempotency-Key was used with another body.}

  /api/v1/notifications/{id}:
    parameters:
      - $ref: '#/components/parameters/Id'
    get:
      operationId: getNotification
      tags: [Notifications]
      summary: Read a notification with its status and history
      responses:
        '200':
          description: The notification.
          content: {application/json: {schema: {$ref: '#/components/schemas/Notification'}}}
        '404': {$ref: '#/components/responses/NotFound'}

components:
  schemas:
    NotificationRequest:
      description: |
        With `data`, every value in `send_to` and `platforms` is a template, and limits apply to the result.
        The types allow a template for a text, a number and a flag. The node also takes one for an enum, and a `~~path`
        for a whole list or object. The types leave those out, because client generators cannot express them.
      type: object
      required: [send_to, platforms]
      properties:
        stubref: {$ref: '#/components/schemas/Stubref', description: The sending stub. It is required only if replies are routed to it.}
        priority: {type: integer, minimum: 0, maximum: 3, description: 3 goes first. It never reorders one person's messages.}
        data: {description: Any JSON. The templates take their values from it.}
        send_to:
          description: The recipients, under names of your choice. Whoever is named twice gets the message once.
          type: object
          additionalProperties: {$ref: '#/components/schemas/Recipient'}
        platforms: {$ref: '#/components/schemas/Platforms'}
        enable_lids: {$ref: '#/components/schemas/IgnoredField'}
    Recipient:
      type: object
      required: [value]
      properties:
        type: {type: string, enum: [raw]}
        value: {type: [string, array], items: {type: string}, description: One address or a list of them.}
        platform: {type: string, description: The field of `platforms` that this entry is for. It is required if there are several.}
    Platforms:
      description: The message, in the form of each platform that it is sent on.
      type: object
      minProperties: 1
    IgnoredField:
      description: It is accepted and ignored, so that requests written for Stubber work.
      type: boolean
    ReplyRouting:
      description: Says which stub gets the answers to this message.
      type: object
      properties:
        set_new_with_timeout_hours:
          $ref: '#/components/schemas/NumberOrTemplate'
          description: Sets the stubsession when the request is accepted.
        cancel_current_existing_stubsession:
          $ref: '#/components/schemas/BooleanOrTemplate'
          description: Ends the stubsession when the request is accepted.
        set_nextreply_with_timeout_minutes:
          $ref: '#/components/schemas/NumberOrTemplate'
          description: Sets a nextreply just before the message goes to the provider.
        set_stubsession_stubref: {type: string, description: The stub that gets the answers. The default is the sending stub.}
        set_feedback_action: {type: string, description: The action that the stub runs for an answer.}
        specificreply_uuid: {type: string, description: Replies to this message carry this text in their path for 30 days.}
        sessionuuid: {type: [string, 'null'], description: The thread to continue. Only a channel with threads takes it.}
    OutgoingFile:
      description: Give either `fileuuid` or `url`. An attachment of an inbound message fits as it is.
      type: object
      properties:
        fileuuid: {type: string, description: A stored file.}
        url: {type: string, description: An address that the provider fetches.}
        filename: {type: [string, 'null']}
        content_type: {type: [string, 'null']}
        size: {type: [integer, 'null'], format: int64, description: It is ignored.}
        type: {$ref: '#/components/schemas/OutgoingFileType'}
    OutgoingFileType:
      description: How the file is shown. By default its content type decides. `photo` means `image`.
      type: string
      enum: [image, photo, video, audio, document]
    Menu:
      description: A question with options, which each channel sends in the richest form that it has.
      type: object
      properties:
        header: {type: string, description: It is used if there is no image or document.}
        image_url: {type: string}
        document_url: {type: string, description: It is used if there is no image.}
        body: {type: string, description: It is required unless the menu is only an image or a document.}
        footer: {type: string}
        button: {type: string, description: The label of the button that opens a list.}
        options:
          type: array
          items: {$ref: '#/components/schemas/MenuOption'}
    MenuOption:
      type: object
      required: [id, title]
      properties:
        id: {type: string, description: It comes back as the `choice.id` of the answer.}
        title: {type: string}
        description: {type: string}
    OutgoingLocation:
      type: object
      required: [latitude, longitude]
      properties:
        latitude: {$ref: '#/components/schemas/NumberOrTemplate'}
        longitude: {$ref: '#/components/schemas/NumberOrTemplate'}
        name: {type: string}
        address: {type: string}

    QueuedNotifications:
      type: object
      required: [notifications]
      properties:
        notifications: {type: array, items: {$ref: '#/components/schemas/QueuedNotification'}}
    QueuedNotification:
      type: object
      required: [id, channel, to, status, sessionuuid]
      properties:
        id: {type: string, format: uuid}
        channel: {$ref: '#/components/schemas/ChannelName'}
        to: {type: [string, 'null'], description: It is null in a repeated answer if the conversation has been erased since.}
        status: {$ref: '#/components/schemas/NotificationStatus'}
        sessionuuid: {type: [string, 'null'], description: The id of the thread. It is null on a channel without threads.}
    NotificationStatus:
      description: |
        A `stashed` message waits for the reply window to open, and then becomes `rejected` or `expired` if it is never sent.
        `accepted` means that the provider took it. `unknown` means that the provider may have got it but did not answer.
      type: string
      enum: [queued, stashed, accepted, sent, delivered, read, failed, rejected, expired, unknown]
    Notification:
      type: object
      required: [id, channel, profile, to, priority, status, created_at, parts, history]
      properties:
        id: {type: string, format: uuid}
        channel: {$ref: '#/components/schemas/ChannelName'}
        profile: {type: string}
        to: {type: string}
        sessionuuid: {type: string}
        stubref: {$ref: '#/components/schemas/Stubref'}
        priority: {type: integer}
        interaction_request: {type: boolean, description: It is true for Switchboard's own request to open the reply window.}
        status: {$ref: '#/components/schemas/NotificationStatus'}
        error: {$ref: '#/components/schemas/ProviderError', description: Why the notification failed or waits.}
        next_attempt_at: {type: string, format: date-time, description: It is given while the notification waits for a retry.}
        expires_at: {type: string, format: date-time, description: It is given while the notification is stashed.}
        provider_message_id: {type: string}
        created_at: {type: string, format: date-time}
        parts: {type: array, items: {$ref: '#/components/schemas/NotificationPart'}}
        history: {type: array, items: {$ref: '#/components/schemas/NotificationStep'}}
    NotificationPart:
      description: One message at the provider. A long text is split into several.
      type: object
      required: [content]
      properties:
        provider_message_id: {type: string}
        content: {$ref: '#/components/schemas/MessagePreview'}
    MessagePreview:
      type: object
      required: [text, files, options]
      properties:
        subject: {type: string}
        text: {type: string}
        html: {type: string}
        files: {type: array, items: {type: string, format: uuid}}
        options: {type: array, items: {$ref: '#/components/schemas/Choice'}}
    NotificationStep:
      type: object
      required: [status, at]
      properties:
        status: {$ref: '#/components/schemas/NotificationStatus'}
        at: {type: string, format: date-time}
        error: {$ref: '#/components/schemas/ProviderError'}
