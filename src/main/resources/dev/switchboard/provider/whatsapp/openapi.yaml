paths:
  /api/v1/profiles/whatsapp/{name}:
    parameters:
      - $ref: '#/components/parameters/ProfileName'
    put:
      operationId: saveWhatsAppProfile
      tags: [Profiles]
      summary: Create or replace the profile of a WhatsApp number
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: '#/components/schemas/WhatsAppProfile'}}}
      responses:
        '200': {$ref: '#/components/responses/WhatsAppProfile', description: The profile was replaced.}
        '201': {$ref: '#/components/responses/WhatsAppProfile', description: The profile was created.}
        '413': {$ref: '#/components/responses/TooLarge'}
    get:
      operationId: getWhatsAppProfile
      tags: [Profiles]
      summary: Read the profile of a WhatsApp number
      responses:
        '200': {$ref: '#/components/responses/WhatsAppProfile'}
        '404': {$ref: '#/components/responses/NotFound'}
    delete:
      operationId: deleteWhatsAppProfile
      tags: [Profiles]
      summary: Delete the profile of a WhatsApp number
      responses:
        '204': {$ref: '#/components/responses/ProfileDeleted'}

  /api/v1/profiles/whatsapp/{name}/templates:
    parameters:
      - $ref: '#/components/parameters/ProfileName'
    get:
      operationId: listWhatsAppTemplates
      tags: [Notifications]
      summary: List the templates of the profile's business account, as Meta has them now
      parameters:
        - {name: status, in: query, description: One of Meta's statuses., schema: {type: string, examples: [APPROVED]}}
        - $ref: '#/components/parameters/Cursor'
        - $ref: '#/components/parameters/Limit'
      responses:
        '200':
          description: A page of templates.
          content: {application/json: {schema: {$ref: '#/components/schemas/WhatsAppTemplatePage'}}}
        '404': {$ref: '#/components/responses/NotFound'}
        '502': {$ref: '#/components/responses/ProviderFailed'}

  /webhooks/whatsapp/{profile}:
    parameters:
      - $ref: '#/components/parameters/Profile'
    get:
      operationId: verifyWhatsAppWebhook
      tags: [Webhooks]
      summary: Answer Meta's handshake
      security: []
      parameters:
        - {name: hub.mode, in: query, required: true, schema: {type: string, enum: [subscribe]}}
        - {name: hub.verify_token, in: query, required: true, schema: {type: string}}
        - {name: hub.challenge, in: query, required: true, schema: {type: string}}
      responses:
        '200':
          description: The challenge.
          content: {text/plain: {schema: {type: string}}}
    post:
      operationId: receiveWhatsAppWebhook
      tags: [Webhooks]
      summary: Receive Meta's messages, statuses and notices
      security: []
      parameters:
        - name: X-Hub-Signature-256
          in: header
          required: true
          description: The prefix `sha256=` and the HMAC of the body in hex. The key is the profile's `app_secret`.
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
    WhatsAppProfile:
      description: The profile without its secrets.
      content: {application/json: {schema: {$ref: '#/components/schemas/WhatsAppProfile'}}}

  schemas:
    # These entries are merged into the core's schemas of the same names.
    ChannelName: {examples: [whatsapp]}
    Profile: {oneOf: [{$ref: '#/components/schemas/WhatsAppProfile'}]}
    Platforms: {properties: {meta_whatsapp: {$ref: '#/components/schemas/WhatsAppMessage'}}}
    ChannelData: {properties: {_incoming_whatsapp_data: {$ref: '#/components/schemas/WhatsAppData'}}}
    NotificationRequest:
      examples:
        - stubref: 2026-12-21-ORDR-AB12
          data: {name: Ann}
          send_to: {customer: {value: '+27820000001'}}
          platforms:
            meta_whatsapp:
              whatsapp_profile_name: acme
              message_type: text
              params: {text: {body: 'Hello {{name}}, does Friday suit you?'}}
              stubsession: {set_new_with_timeout_hours: 24}

    WhatsAppProfile:
      description: One WhatsApp number. A new profile also needs `app_secret` and `verify_token`.
      allOf:
        - $ref: '#/components/schemas/ProfileBase'
        - $ref: '#/components/schemas/CommandOptions'
        - type: object
          required: [phone_number_id]
          properties:
            channel: {type: string, enum: [whatsapp], readOnly: true}
            phone_number_id: {type: string, description: Meta's id of the number. It is not the phone number itself.}
            app_secret: {type: string, writeOnly: true, description: Meta signs its webhooks with it.}
            next_app_secret: {type: [string, 'null'], writeOnly: true, description: It is accepted as well during a rotation.}
            verify_token: {type: string, writeOnly: true, description: A text of your choice that you also enter at Meta.}
            access_token: {type: [string, 'null'], writeOnly: true, description: Without it the profile only receives.}
            business_account_id: {type: string, description: It is needed to list templates.}
            messaging_account_id: {type: string, description: It is needed if the token reaches several Messaging accounts on the number.}
            api_base_url: {type: string, description: 'The default is https://graph.facebook.com.'}
            api_version: {type: string, pattern: '^v[0-9]{1,3}\.[0-9]{1,2}$'}
            interaction_request_template:
              type: string
              description: The template that asks a person to open the reply window. The default is `general_interaction_request`.
      examples:
        - {phone_number_id: '106540352242922', app_secret: from-the-app-settings, verify_token: chosen-by-you}
    WhatsAppTemplatePage:
      type: object
      required: [items, next]
      properties:
        items: {type: array, items: {type: object, additionalProperties: true, description: A template in Meta's own form.}}
        next: {$ref: '#/components/schemas/NextCursor'}

    WhatsAppData:
      description: A status or a notice has only the last two fields.
      type: object
      required: [whatsapp_profile_name]
      properties:
        message: {type: string, description: The text. It is empty if there is none.}
        from: {type: string}
        from_name: {type: [string, 'null']}
        to: {type: [string, 'null'], description: The business's number.}
        whatsapp_profile_name: {type: string}
        whatsapp_body: {description: 'The message, status or notice as Meta sent it.'}

    WhatsAppMessage:
      type: object
      required: [message_type, params]
      properties:
        whatsapp_profile_name: {type: string, description: It may be left out if the channel has only one profile.}
        message_type:
          type: string
          enum: [text, media, buttons, list, template, location, location_request, contacts, reaction, menu]
          description: It names the field of `params` that holds the content.
        params: {$ref: '#/components/schemas/WhatsAppParams'}
        stubsession: {$ref: '#/components/schemas/ReplyRouting'}
        enable_additional_status_messages:
          $ref: '#/components/schemas/BooleanOrTemplate'
          description: With it, the statuses `delivered` and `read` are published too.
        enable_lids: {$ref: '#/components/schemas/IgnoredField'}
    WhatsAppParams:
      type: object
      properties:
        text: {$ref: '#/components/schemas/WhatsAppText'}
        media: {$ref: '#/components/schemas/WhatsAppMedia'}
        buttons: {$ref: '#/components/schemas/WhatsAppButtons'}
        list: {$ref: '#/components/schemas/WhatsAppList'}
        template: {$ref: '#/components/schemas/WhatsAppTemplate'}
        location: {$ref: '#/components/schemas/OutgoingLocation'}
        location_request: {$ref: '#/components/schemas/WhatsAppLocationRequest'}
        contacts:
          description: Contact cards in Meta's own form. Each needs `name.formatted_name`.
          type: array
          items: {type: object, additionalProperties: true}
        reaction: {$ref: '#/components/schemas/WhatsAppReaction'}
        menu: {$ref: '#/components/schemas/Menu', description: Up to 3 options are sent as buttons and up to 10 as a list.}
        whatsapp_format:
          type: object
          properties:
            convert_from: {type: string, enum: [markdown], description: The texts are converted to WhatsApp's markup.}
        whatsapp_agent:
          type: object
          properties:
            agent_name: {type: string, description: This name is put in bold above the text.}
        enable_additional_status_messages:
          $ref: '#/components/schemas/BooleanOrTemplate'
          description: It means the same here as beside `params`.
        enable_lids: {$ref: '#/components/schemas/IgnoredField'}
    WhatsAppText:
      type: object
      required: [body]
      properties:
        body: {type: string, description: A long text is split into several messages.}
        preview_url: {$ref: '#/components/schemas/BooleanOrTemplate'}
    WhatsAppMedia:
      type: object
      required: [files]
      properties:
        caption: {type: string, description: It goes with the first file.}
        files:
          description: Up to 50 files.
          type: array
          items: {$ref: '#/components/schemas/OutgoingFile'}
    WhatsAppButtons:
      type: object
      required: [body, buttons]
      properties:
        header: {type: string, description: Up to 60 characters.}
        body: {type: string}
        footer: {type: string, description: Up to 60 characters.}
        buttons:
          description: Up to 3 buttons.
          type: array
          items: {$ref: '#/components/schemas/WhatsAppButton'}
    WhatsAppButton:
      type: object
      required: [id, title]
      properties:
        id: {type: string, description: It comes back as the `choice.id` of the answer.}
        title: {type: string, description: Up to 20 characters.}
    WhatsAppList:
      type: object
      required: [body, action]
      properties:
        header: {type: string, description: Up to 60 characters.}
        body: {type: string}
        footer: {type: string, description: Up to 60 characters.}
        action:
          type: object
          required: [button, sections]
          properties:
            button: {type: string, description: The label of the button that opens the list. Up to 20 characters.}
            sections:
              description: All sections together have at most 10 rows.
              type: array
              items: {$ref: '#/components/schemas/WhatsAppSection'}
    WhatsAppSection:
      type: object
      required: [rows]
      properties:
        title: {type: string, description: It is required if there are several sections. Up to 24 characters.}
        rows:
          description: A title has up to 24 characters and a description up to 72.
          type: array
          items: {$ref: '#/components/schemas/MenuOption'}
    WhatsAppTemplate:
      description: A template that Meta has approved. Only a template can be sent outside the 24-hour reply window.
      type: object
      required: [whatsapp_template_name]
      properties:
        whatsapp_template_name: {type: string}
        whatsapp_template_params_array:
          description: The values for the template's body. Each is a text, a number, or a parameter in Meta's own form.
          type: array
          items: {}
        language: {type: string, description: The default is the profile's `default_language`.}
        components:
          description: Components in Meta's own form.
          type: array
          items: {type: object, additionalProperties: true}
    WhatsAppLocationRequest:
      type: object
      required: [body]
      properties:
        body: {type: string}
    WhatsAppReaction:
      type: object
      required: [message_id, emoji]
      properties:
        message_id: {type: string, description: Meta's id of the message to react to.}
        emoji: {type: string, description: One emoji. An empty text takes a reaction back.}
