paths:
  /api/v1/profiles/telegram/{name}:
    parameters:
      - $ref: '#/components/parameters/ProfileName'
    put:
      operationId: saveTelegramProfile
      tags: [Profiles]
      summary: Create or replace the profile of a Telegram bot
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: '#/components/schemas/TelegramProfile'}}}
      responses:
        '200': {$ref: '#/components/responses/TelegramProfile', description: The profile was replaced.}
        '201': {$ref: '#/components/responses/TelegramProfile', description: The profile was created.}
        '413': {$ref: '#/components/responses/TooLarge'}
    get:
      operationId: getTelegramProfile
      tags: [Profiles]
      summary: Read the profile of a Telegram bot
      responses:
        '200': {$ref: '#/components/responses/TelegramProfile'}
        '404': {$ref: '#/components/responses/NotFound'}
    delete:
      operationId: deleteTelegramProfile
      tags: [Profiles]
      summary: Delete the profile of a Telegram bot
      responses:
        '204': {$ref: '#/components/responses/ProfileDeleted'}

  /api/v1/profiles/telegram/{name}/webhook:
    description: These calls go to Telegram. They answer 409 for a sandbox, and for a profile without a `bot_token`.
    parameters:
      - $ref: '#/components/parameters/ProfileName'
    post:
      operationId: registerTelegramWebhook
      tags: [Profiles]
      summary: Register the profile's webhook with Telegram
      description: The answer is 409 if the profile polls.
      responses:
        '200':
          description: Telegram now calls this address.
          content: {application/json: {schema: {$ref: '#/components/schemas/TelegramWebhook'}}}
        '404': {$ref: '#/components/responses/NotFound'}
        '409': {$ref: '#/components/responses/Conflict'}
        '502': {$ref: '#/components/responses/ProviderFailed'}
    get:
      operationId: getTelegramWebhook
      tags: [Profiles]
      summary: Ask Telegram where it sends the bot's updates
      responses:
        '200':
          description: What Telegram knows of the webhook.
          content: {application/json: {schema: {$ref: '#/components/schemas/TelegramWebhookInfo'}}}
        '404': {$ref: '#/components/responses/NotFound'}
        '409': {$ref: '#/components/responses/Conflict'}
        '502': {$ref: '#/components/responses/ProviderFailed'}
    delete:
      operationId: deleteTelegramWebhook
      tags: [Profiles]
      summary: Remove the bot's webhook at Telegram
      responses:
        '204': {description: The webhook is removed. Telegram keeps the updates that were waiting.}
        '404': {$ref: '#/components/responses/NotFound'}
        '409': {$ref: '#/components/responses/Conflict'}
        '502': {$ref: '#/components/responses/ProviderFailed'}

  /webhooks/telegram/{profile}:
    parameters:
      - $ref: '#/components/parameters/Profile'
    post:
      operationId: receiveTelegramWebhook
      tags: [Webhooks]
      summary: Receive one Telegram update
      security: []
      parameters:
        - name: X-Telegram-Bot-Api-Secret-Token
          in: header
          required: true
          description: The profile's `webhook_secret`.
          schema: {type: string}
      requestBody:
        required: true
        content: {application/json: {schema: {type: object, additionalProperties: true}}}
      responses:
        '200': {$ref: '#/components/responses/Receipt'}
        '408': {$ref: '#/components/responses/TimedOut'}
        '413': {$ref: '#/components/responses/TooLarge'}

components:
  responses:
    TelegramProfile:
      description: The profile without its secrets.
      content: {application/json: {schema: {$ref: '#/components/schemas/TelegramProfile'}}}

  schemas:
    # These entries are merged into the core's schemas of the same names.
    ChannelName: {examples: [telegram]}
    Profile: {oneOf: [{$ref: '#/components/schemas/TelegramProfile'}]}
    Platforms: {properties: {telegram: {$ref: '#/components/schemas/TelegramMessage'}}}
    ChannelData: {properties: {_incoming_telegram_data: {$ref: '#/components/schemas/TelegramData'}}}
    NotificationRequest:
      examples:
        - stubref: 2026-12-21-ORDR-AB12
          send_to: {customer: {value: '5550001'}}
          platforms:
            telegram:
              bot_name: acme
              message_type: menu
              menu: {body: 'Approve the quote?', options: [{id: approve, title: 'Yes'}, {id: decline, title: 'No'}]}
              stubsession: {set_nextreply_with_timeout_minutes: 30}

    TelegramProfile:
      description: One Telegram bot. A new profile needs a `webhook_secret`.
      allOf:
        - $ref: '#/components/schemas/ProfileBase'
        - $ref: '#/components/schemas/CommandOptions'
        - type: object
          properties:
            channel: {type: string, enum: [telegram], readOnly: true}
            webhook_secret:
              type: string
              pattern: '^[A-Za-z0-9_-]{1,256}$'
              writeOnly: true
              description: A text of your choice, which Telegram sends with every update.
            next_webhook_secret: {type: [string, 'null'], writeOnly: true, description: It is accepted as well during a rotation.}
            bot_token: {type: [string, 'null'], writeOnly: true, description: The token from BotFather. Without it the profile only receives.}
            bot_username: {type: string, description: It makes `/command@this_name` a command.}
            api_base_url: {type: string, description: The address of a Bot API server of your own.}
            polling: {type: boolean, description: Switchboard fetches updates by long polling and needs no public address.}
      examples:
        - {bot_token: '123456:ABC-DEF', bot_username: acme_bot, webhook_secret: chosen-by-you, polling: true}
    TelegramWebhook:
      type: object
      required: [url]
      properties:
        url: {type: string}
    TelegramWebhookInfo:
      type: object
      required: [url, pending_update_count, last_error, last_error_at]
      properties:
        url: {type: [string, 'null'], description: It is null if the bot has no webhook.}
        pending_update_count: {type: integer, format: int64}
        last_error: {type: [string, 'null']}
        last_error_at: {type: [string, 'null'], format: date-time}

    TelegramData:
      description: A notice has only the last four fields.
      type: object
      required: [bot_name, update_kind, telegram_body]
      properties:
        message: {type: string, description: The text. It is empty if there is none.}
        from: {type: string}
        from_name: {type: [string, 'null']}
        chat_id: {type: string}
        bot_name: {type: string, description: The name of the profile.}
        update_id: {type: [integer, 'null'], format: int64}
        update_kind: {type: string, examples: [message, callback_query]}
        telegram_body: {description: The content of the update as Telegram sent it.}

    TelegramMessage:
      type: object
      required: [message_type]
      properties:
        bot_name: {type: string, description: The name of the profile. It may be left out if the channel has only one.}
        message_type: {type: string, enum: [text, media, location, contact, menu], description: It names the field that holds the content.}
        text: {type: string, description: A long text is split into several messages.}
        media: {$ref: '#/components/schemas/TelegramMedia'}
        location: {$ref: '#/components/schemas/TelegramLocation'}
        contact: {$ref: '#/components/schemas/TelegramContact'}
        menu: {$ref: '#/components/schemas/Menu', description: The options are sent as an inline keyboard. An id has up to 64 bytes.}
        parse_mode:
          type: string
          enum: [MarkdownV2, HTML, Markdown]
          description: With it, your markup is sent as it is. Without it, texts are read as ordinary Markdown and converted.
        message_thread_id:
          $ref: '#/components/schemas/NumberOrTemplate'
          description: The forum topic, or 0 for none. The default is the topic of the chat's last inbound message.
        stubsession: {$ref: '#/components/schemas/ReplyRouting'}
        enable_lids: {$ref: '#/components/schemas/IgnoredField'}
    TelegramMedia:
      description: Give either `files`, or the `fileuuid` or `url` of a single file.
      type: object
      properties:
        caption: {type: string}
        files:
          description: Up to 50 files.
          type: [array, 'null']
          items: {$ref: '#/components/schemas/OutgoingFile'}
        fileuuid: {type: string}
        url: {type: string}
        filename: {type: string}
        type: {$ref: '#/components/schemas/OutgoingFileType'}
    TelegramLocation:
      allOf:
        - $ref: '#/components/schemas/OutgoingLocation'
        - type: object
          properties:
            title: {type: string, description: It means the same as `name`.}
    TelegramContact:
      type: object
      required: [phone_number, first_name]
      properties:
        phone_number: {type: string}
        first_name: {type: string}
        last_name: {type: string}
        vcard: {type: string, description: Up to 2048 bytes.}
