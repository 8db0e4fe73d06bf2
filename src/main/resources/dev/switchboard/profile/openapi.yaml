# Each provider describes the routes of its own profiles, and adds its schema to Profile.
tags:
  - name: Profiles
    description: A profile is one number, bot or mailbox of the business.

paths:
  /api/v1/profiles:
    get:
      operationId: listProfiles
      tags: [Profiles]
      summary: List the profiles of all channels
      parameters:
        - $ref: '#/components/parameters/Cursor'
        - $ref: '#/components/parameters/Limit'
      responses:
        '200':
          description: A page of profiles, sorted by channel and name.
          content: {application/json: {schema: {$ref: '#/components/schemas/ProfilePage'}}}

components:
  parameters:
    ProfileName: {name: name, in: path, required: true, schema: {type: string, pattern: '^[a-z0-9_-]{1,64}$'}}
    Profile: {name: profile, in: path, required: true, description: The name of the profile., schema: {type: string}}

  responses:
    ProfileDeleted:
      description: The profile and its secrets are gone, or never existed. Its conversations and logged messages stay.

  schemas:
    ProfilePage:
      type: object
      required: [items, next]
      properties:
        items: {type: array, items: {$ref: '#/components/schemas/Profile'}}
        next: {$ref: '#/components/schemas/NextCursor'}
    Profile:
      description: A profile of any channel. Its `channel` says which.
    ProfileBase:
      description: |
        The fields that the profiles of all channels have. A PUT replaces the profile, except for its secrets.
        An omitted secret keeps its value, and null clears it. A PUT ignores read-only fields, so you can send back what you read.
      type: object
      properties:
        name: {type: string, readOnly: true}
        default_stubref:
          description: This stub gets the messages that no other stub waits for.
          oneOf: [{$ref: '#/components/schemas/Stubref'}, {type: 'null'}]
        default_language:
          type: string
          description: The language of a template that names none, and of the interaction request. The default is `en_US`.
          pattern: '^[A-Za-z]{2,3}([_-][A-Za-z]{2,4})?$'
        sandbox: {type: boolean, description: A sandbox is open to the simulator and never calls the provider.}
        messages_per_second: {type: integer, minimum: 1, description: The highest rate of sending.}
        secrets_set: {type: array, items: {type: string}, readOnly: true, description: The names of the secrets that have a value.}
        webhook_url: {type: string, readOnly: true, description: The address to give to the provider.}
        reader: {$ref: '#/components/schemas/ReaderStatus'}
        sending: {$ref: '#/components/schemas/SendingStatus'}
        created_at: {type: string, format: date-time, readOnly: true}
        updated_at: {type: string, format: date-time, readOnly: true}
    CommandOptions:
      type: object
      properties:
        commands: {type: boolean, description: A text that starts with a slash is published as a command and reaches no stub.}
        chat_routing: {type: boolean, description: 'With `commands`, anyone can write to a stub with `/chat <stubref> <words>`.'}
    ReaderStatus:
      description: How fetching from the provider is going. Only a profile that polls has it.
      type: object
      readOnly: true
      required: [state, last_error, last_error_at]
      properties:
        state: {type: string, enum: [starting, listening, polling, failing, stopped]}
        last_error: {type: [string, 'null']}
        last_error_at: {type: [string, 'null'], format: date-time}
    SendingStatus:
      description: How sending is going. A fault of the account or of the provider pauses the profile and keeps its queue.
      type: object
      readOnly: true
      required: [state]
      properties:
        state: {type: string, enum: [ready, failing]}
        fault:
          type: string
          enum: [account, provider, rate]
          description: Why it is paused. The account is refused, the provider is down, or the profile has sent too fast.
        paused_since: {type: string, format: date-time, description: When this fault first appeared.}
        paused_until: {type: string, format: date-time, description: When Switchboard next checks whether the fault is over.}
        waits_for:
          type: string
          enum: [probe, answer, status]
          description: What the next check needs. A harmless call must succeed, the provider must accept one message, or a status must report one message as sent.
        last_error: {type: string}
        last_error_at: {type: string, format: date-time}
