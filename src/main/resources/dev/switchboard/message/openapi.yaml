# The vocabulary that the API and the Kafka records share.
components:
  schemas:
    Stubref:
      description: The name of a stub. One that starts with a date ignores case, and is stored in upper case.
      type: string
      pattern: '^[A-Za-z0-9_-]{1,128}$'
      examples: [2026-12-21-ORDR-AB12]
    ChannelName:
      description: The name of a channel. It is not an enum, because the log can outlive a channel.
      type: string
    MessageType:
      description: What a message holds. A `choice` is a tapped button or list row.
      type: string
      enum: [text, image, audio, video, document, sticker, location, contact, choice, form, order,
        reaction, edit, revoke, system, unsupported]
    InboundMessage:
      description: A customer's message, in the same shape for every channel. Fields that do not apply are left out.
      type: object
      required: [id, channel, profile, peer, conversation_id, sequence, from, from_name, type, text, attachments, received_at]
      properties:
        id: {type: string, format: uuid, description: The id of the message in the log.}
        channel: {$ref: '#/components/schemas/ChannelName'}
        profile: {type: string}
        peer: {type: string, description: The identifier under which the conversation was first seen. It never changes.}
        conversation_id: {type: string, format: uuid}
        sequence:
          type: integer
          format: int64
          description: Counts the conversation's inbound messages from 1. It is 0 for a `consent` tap, which is only logged.
        from: {type: string, description: The person who wrote. In a group this differs from `peer`.}
        from_name: {type: [string, 'null']}
        type: {$ref: '#/components/schemas/MessageType'}
        subject: {type: string}
        text:
          type: [string, 'null']
          description: The body, the caption or the chosen title. For a mail, it is the reply without the quoted history.
        choice: {$ref: '#/components/schemas/Choice'}
        location: {$ref: '#/components/schemas/Location'}
        reaction: {$ref: '#/components/schemas/Reaction'}
        attachments: {type: array, items: {$ref: '#/components/schemas/Attachment'}}
        provider_message_id: {type: string}
        reply_to: {type: string, description: The provider's id of the quoted message.}
        target_message_id: {type: string, description: 'The provider''s id of the message that is reacted to, edited or revoked.'}
        thread_id: {type: string, description: The topic within a group.}
        media_group_id: {type: string, description: The messages of one album share this id.}
        forwarded: {type: boolean}
        automated: {type: boolean, description: Whether a machine sent it. It is left out where the channel cannot tell.}
        error: {$ref: '#/components/schemas/ProviderError'}
        sent_at: {type: string, format: date-time, description: The time that the provider or the sender gives.}
        received_at: {type: string, format: date-time}
        truncated: {$ref: '#/components/schemas/Truncated'}
    Choice:
      description: A button or a list row.
      type: object
      properties:
        id: {type: string}
        title: {type: string}
    Location:
      type: object
      required: [latitude, longitude]
      properties:
        latitude: {type: number, format: double}
        longitude: {type: number, format: double}
        name: {type: string}
        address: {type: string}
    Reaction:
      type: object
      required: [removed]
      properties:
        emoji: {type: string}
        removed: {type: boolean}
    Attachment:
      description: A stored file. Null stands for what the provider has not said.
      type: object
      required: [fileuuid, filename, content_type, size]
      properties:
        fileuuid: {type: string, format: uuid}
        filename: {type: [string, 'null']}
        content_type: {type: [string, 'null']}
        size: {type: [integer, 'null'], format: int64, description: The size in bytes.}
      examples:
        - {fileuuid: 01a298b1-5cd8-7000-91a7-fd60d0c46c09, filename: invoice.pdf, content_type: application/pdf, size: 48213}
    DeliveryStatus:
      description: What became of an outgoing message.
      type: object
      required: [value, provider_message_id, notification_id, error]
      properties:
        value:
          type: string
          description: A status of a notification, or the provider's own word for one that Switchboard does not know.
          examples: [sent, delivered, read, failed, rejected, expired, unknown]
        provider_message_id: {type: [string, 'null']}
        notification_id: {type: [string, 'null'], format: uuid, description: It is null if Switchboard did not send the message.}
        error: {oneOf: [{$ref: '#/components/schemas/ProviderError'}, {type: 'null'}]}
        truncated: {$ref: '#/components/schemas/Truncated'}
    ProviderError:
      description: A fault as the provider reported it.
      type: object
      properties:
        code: {type: integer}
        title: {type: string}
        details: {type: string}
    ChannelData:
      description: |
        The channel's own view of the event, under one field for each channel.
        It is empty for a status that no provider reported.
      type: object
      properties:
        truncated: {$ref: '#/components/schemas/Truncated'}
    Truncated:
      description: It is true if content was cut so that the record fits Kafka's limit. The log has the whole.
      type: boolean
