paths:
  /api/v1/profiles/email/{name}:
    parameters:
      - $ref: '#/components/parameters/ProfileName'
    put:
      operationId: saveEmailProfile
      tags: [Profiles]
      summary: Create or replace the profile of a mailbox
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: '#/components/schemas/EmailProfile'}}}
      responses:
        '200': {$ref: '#/components/responses/EmailProfile', description: The profile was replaced.}
        '201': {$ref: '#/components/responses/EmailProfile', description: The profile was created.}
        '413': {$ref: '#/components/responses/TooLarge'}
    get:
      operationId: getEmailProfile
      tags: [Profiles]
      summary: Read the profile of a mailbox
      responses:
        '200': {$ref: '#/components/responses/EmailProfile'}
        '404': {$ref: '#/components/responses/NotFound'}
    delete:
      operationId: deleteEmailProfile
      tags: [Profiles]
      summary: Delete the profile of a mailbox
      responses:
        '204': {$ref: '#/components/responses/ProfileDeleted'}

  /webhooks/email/{profile}/raw:
    parameters:
      - $ref: '#/components/parameters/Profile'
    post:
      operationId: receiveRawEmail
      tags: [Webhooks]
      summary: Receive one mail as a mail server has it
      security: [{emailWebhookSecret: []}]
      parameters:
        - {name: recipient, in: query, description: The recipients of the envelope., schema: {type: array, items: {type: string}}}
      requestBody:
        required: true
        content: {message/rfc822: {schema: {type: string, format: binary}}}
      responses:
        '200': {$ref: '#/components/responses/Receipt'}
        '408': {$ref: '#/components/responses/TimedOut'}
        '413': {$ref: '#/components/responses/TooLarge'}

  /webhooks/email/{profile}/sendgrid:
    parameters:
      - $ref: '#/components/parameters/Profile'
    post:
      operationId: receiveSendGridEmail
      tags: [Webhooks]
      summary: Receive a parsed or raw mail from SendGrid's Inbound Parse
      description: SendGrid drops a mail for good after any 4xx. So on this route a wrong password, and a body that stalls or breaks off, get 503.
      security: [{emailWebhookSecret: []}]
      requestBody:
        required: true
        content: {multipart/form-data: {schema: {type: object}}}
      responses:
        '200': {$ref: '#/components/responses/Receipt'}
        '408': {$ref: '#/components/responses/TimedOut'}
        '413': {$ref: '#/components/responses/TooLarge'}

  /webhooks/email/{profile}/postmark:
    parameters:
      - $ref: '#/components/parameters/Profile'
    post:
      operationId: receivePostmarkEmail
      tags: [Webhooks]
      summary: Receive a parsed or raw mail from Postmark
      security: [{emailWebhookSecret: []}]
      requestBody:
        required: true
        content: {application/json: {schema: {type: object, additionalProperties: true}}}
      responses:
        '200': {$ref: '#/components/responses/Receipt'}
        '408': {$ref: '#/components/responses/TimedOut'}
        '413': {$ref: '#/components/responses/TooLarge'}

  /webhooks/email/{profile}/mailgun:
    parameters:
      - $ref: '#/components/parameters/Profile'
    post:
      operationId: receiveMailgunEmail
      tags: [Webhooks]
      summary: Receive a parsed mail from Mailgun
      security: []
      requestBody: {$ref: '#/components/requestBodies/MailgunForm'}
      responses:
        '200': {$ref: '#/components/responses/Receipt'}
        '408': {$ref: '#/components/responses/TimedOut'}
        '413': {$ref: '#/components/responses/TooLarge'}

  /webhooks/email/{profile}/mailgun/mime:
    parameters:
      - $ref: '#/components/parameters/Profile'
    post:
      operationId: receiveMailgunMimeEmail
      tags: [Webhooks]
      summary: Receive a raw mail from Mailgun
      security: []
      requestBody: {$ref: '#/components/requestBodies/MailgunForm'}
      responses:
        '200': {$ref: '#/components/responses/Receipt'}
        '408': {$ref: '#/components/responses/TimedOut'}
        '413': {$ref: '#/components/responses/TooLarge'}

components:
  securitySchemes:
    emailWebhookSecret: {type: http, scheme: basic, description: Any user name with the profile's `webhook_secret` as the password.}

  requestBodies:
    MailgunForm:
      description: Mailgun's form, which is signed with the profile's `mailgun_signing_key`.
      required: true
      content:
        application/x-www-form-urlencoded: {schema: {type: object}}
        multipart/form-data: {schema: {type: object}}

  responses:
    EmailProfile:
      description: The profile without its secrets.
      content: {application/json: {schema: {$ref: '#/components/schemas/EmailProfile'}}}

  schemas:
    # These entries are merged into the core's schemas of the same names.
    ChannelName: {examples: [email]}
    Profile: {oneOf: [{$ref: '#/components/schemas/EmailProfile'}]}
    Platforms: {properties: {email: {$ref: '#/components/schemas/EmailMessage'}}}
    ChannelData: {properties: {_email_in: {$ref: '#/components/schemas/EmailData'}}}
    MessageType: {enum: [email]}
    NotificationRequest:
      examples:
        - stubref: 2026-12-21-ORDR-AB12
          send_to: {customer: {value: ann@example.com}}
          platforms:
            email: {mailbox_name: help, subject: Your order, message: 'Does Friday suit you?'}

    EmailProfile:
      description: One mailbox. It receives by webhook or IMAP, and sends by SMTP.
      allOf:
        - $ref: '#/components/schemas/ProfileBase'
        - type: object
          required: [address]
          properties:
            channel: {type: string, enum: [email], readOnly: true}
            address: {type: string, description: The mailbox's own address without a name.}
            webhook_secret:
              type: [string, 'null']
              writeOnly: true
              description: The password of the webhooks for raw mail, SendGrid and Postmark.
            next_webhook_secret: {type: [string, 'null'], writeOnly: true, description: It is accepted as well during a rotation.}
            mailgun_signing_key: {type: [string, 'null'], writeOnly: true, description: Mailgun signs its webhooks with it.}
            next_mailgun_signing_key: {type: [string, 'null'], writeOnly: true, description: It is accepted as well during a rotation.}
            stub_addresses: {type: boolean, description: Mail to an address whose local part is a dated stubref goes to that stub.}
            group_addresses:
              type: array
              items: {type: string}
              description: Mailing lists that put their own address in From. For these, the author is taken from other headers.
            imap: {oneOf: [{$ref: '#/components/schemas/ImapSettings'}, {type: 'null'}]}
            smtp: {oneOf: [{$ref: '#/components/schemas/SmtpSettings'}, {type: 'null'}]}
      examples:
        - address: help@shop.example
          imap: {host: imap.shop.example, username: help@shop.example, password: an-app-password}
          smtp: {host: smtp.shop.example, username: help@shop.example, password: an-app-password}
    ImapSettings:
      description: The folder that Switchboard reads. It needs `password` or `oauth2`, and uses `oauth2` if it has both.
      type: object
      required: [host, username]
      properties:
        host: {type: string}
        port: {type: integer, minimum: 1, maximum: 65535, description: The default is 993 with `tls` and 143 otherwise.}
        security: {$ref: '#/components/schemas/MailSecurity', description: The default is `starttls` on port 143 and `tls` otherwise.}
        username: {type: string}
        password: {type: [string, 'null'], writeOnly: true}
        oauth2: {$ref: '#/components/schemas/MailOAuth2'}
        folder: {type: string, description: The default is `INBOX`.}
        existing:
          type: string
          enum: [unread, all, none]
          description: What to take of the mail that the folder holds at the first connection. The default is `unread`.
        poll_seconds: {type: integer, minimum: 1, maximum: 1500, description: The longest time between two checks. The default is 30.}
        idle: {type: boolean, description: Whether to use IDLE where the server has it. The default is true.}
    SmtpSettings:
      description: The server that the profile sends through.
      type: object
      required: [host]
      properties:
        host: {type: string}
        port: {type: integer, minimum: 1, maximum: 65535, description: 'The default is 465 with `tls`, 587 with `starttls` and 25 with `none`.'}
        security: {$ref: '#/components/schemas/MailSecurity', description: The default is `tls` on port 465 and `starttls` otherwise.}
        username: {type: string}
        password: {type: [string, 'null'], writeOnly: true}
        oauth2: {$ref: '#/components/schemas/MailOAuth2'}
    MailSecurity: {type: string, enum: [none, starttls, tls]}
    MailOAuth2:
      description: Where access tokens come from. It needs a `refresh_token`, or a `client_secret` for app-only access.
      type: object
      required: [token_url, client_id]
      properties:
        token_url: {type: string}
        client_id: {type: string}
        client_secret: {type: [string, 'null'], writeOnly: true}
        refresh_token: {type: [string, 'null'], writeOnly: true}
        scope: {type: string}

    EmailData:
      description: Addresses are in lower case and have no name.
      type: object
      required: [sessionuuid, from_address, to_addresses, cc_addresses, recipients, subject, full_body_plain, full_body_html,
        headers, attachments]
      properties:
        sessionuuid: {type: string, description: The id of the thread.}
        from_address: {type: string}
        to_addresses: {type: array, items: {type: string}}
        cc_addresses: {type: array, items: {type: string}}
        recipients: {type: array, items: {type: string}, description: The recipients of the envelope. They include blind copies.}
        subject: {type: string}
        message: {type: string, description: The reply without the quoted history and the signature.}
        full_body_plain: {type: [string, 'null']}
        full_body_html: {type: [string, 'null'], description: The sender's HTML. It is not sanitised.}
        body_truncated: {type: boolean, description: It is true if a body was over the limit. The whole body is then attached.}
        headers:
          description: The decoded headers by their lower-case names. A repeated header has one value on each line.
          type: object
          additionalProperties: {type: string}
        attachments: {type: array, items: {$ref: '#/components/schemas/EmailAttachment'}}
        bounce: {$ref: '#/components/schemas/EmailBounce'}
    EmailAttachment:
      allOf:
        - $ref: '#/components/schemas/Attachment'
        - type: object
          properties:
            content_id: {type: string, description: The id by which the HTML refers to an inline image.}
    EmailBounce:
      description: What a bounce says about the first recipient that failed.
      type: object
      properties:
        original_message_id: {type: string}
        recipient: {type: string}
        action: {type: string, examples: [failed, delayed]}
        status: {type: string, examples: [5.1.1]}
        diagnostic: {type: string}

    EmailMessage:
      description: It needs `message`, `html` or an attachment. A mail always sets its thread's stubsession, so it needs a stubref.
      type: object
      properties:
        mailbox_name: {type: string, description: The name of the profile. It may be left out if the channel has only one.}
        from_name: {type: string}
        subject: {type: string, description: It counts only for the first mail of a thread.}
        message: {type: string, description: The plain text.}
        html: {type: string}
        cc: {type: array, items: {type: string}}
        bcc: {type: array, items: {type: string}}
        attachments:
          description: Up to 50 files.
          type: array
          items: {$ref: '#/components/schemas/OutgoingFile'}
        stubsession: {$ref: '#/components/schemas/ReplyRouting'}
        enable_lids: {$ref: '#/components/schemas/IgnoredField'}
