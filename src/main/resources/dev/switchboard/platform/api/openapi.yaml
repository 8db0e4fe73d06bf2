# The head of the description, and what all areas share. ApiDescriptions merges the other files into this one.
openapi: 3.1.0
info:
  title: Switchboard
  version: '${version}'
  description: |
    Switchboard receives customers' messages, routes each to the right stub, and sends the stubs' answers.
    A stub is one running instance of a business process, such as an order, in a system of your own.

    A request with an unknown field or query parameter gets a 400, so that a typo never passes.
    Answers may gain fields and enum values in later releases, so a client should tolerate those.
    The Kafka records and the outgoing webhook are described at `/q/asyncapi`.
  license: {name: Apache-2.0, identifier: Apache-2.0}
servers:
  - url: ${public-url}
security:
  - apiKey: []

# Every operation whose path starts with one of these keys gets the responses below that key.
x-shared-responses:
  /api/:
    '400': {$ref: '#/components/responses/Invalid'}
    '401': {$ref: '#/components/responses/Unauthenticated'}
    '500': {$ref: '#/components/responses/ServerError'}
    '503': {$ref: '#/components/responses/Unavailable'}

components:
  securitySchemes:
    apiKey: {type: http, scheme: bearer, description: The value of SWITCHBOARD_API_KEY.}

  parameters:
    Id: {name: id, in: path, required: true, schema: {type: string, format: uuid}}
    Cursor: {name: cursor, in: query, description: The `next` of the previous page., schema: {type: string}}
    Limit:
      name: limit
      in: query
      description: The most items that the page may hold. The default is 100, and a value above 500 counts as 500.
      schema: {type: integer, minimum: 1}
    IdempotencyKey:
      name: Idempotency-Key
      in: header
      description: A repeat with the same key within 8 days gets the first answer and has no further effect.
      schema: {type: string, minLength: 1, maxLength: 255}

  responses:
    Invalid:
      description: The request is not valid. `field` names the place, and `detail` says how to fix it.
      content: {application/problem+json: {schema: {$ref: '#/components/schemas/Problem'}}}
    Unauthenticated:
      description: The key, secret or signature is missing or wrong.
      content: {application/problem+json: {schema: {$ref: '#/components/schemas/Problem'}}}
    Forbidden:
      description: The request is not allowed.
      content: {application/problem+json: {schema: {$ref: '#/components/schemas/Problem'}}}
    NotFound:
      description: Something that the path names does not exist.
      content: {application/problem+json: {schema: {$ref: '#/components/schemas/Problem'}}}
    TimedOut:
      description: The body arrived too slowly.
      content: {application/problem+json: {schema: {$ref: '#/components/schemas/Problem'}}}
    Conflict:
      description: The current state does not allow the request.
      content: {application/problem+json: {schema: {$ref: '#/components/schemas/Problem'}}}
    Gone:
      description: What the path names is not available, and waiting will not help.
      content: {application/problem+json: {schema: {$ref: '#/components/schemas/Problem'}}}
    TooLarge:
      description: The request is over a limit. `detail` names the setting.
      content: {application/problem+json: {schema: {$ref: '#/components/schemas/Problem'}}}
    Unprocessable:
      description: The request is well formed, but cannot be carried out.
      content: {application/problem+json: {schema: {$ref: '#/components/schemas/Problem'}}}
    ServerError:
      description: Switchboard failed. Its log has the cause.
      content: {application/problem+json: {schema: {$ref: '#/components/schemas/Problem'}}}
    ProviderFailed:
      description: The provider refused the call or did not answer.
      content: {application/problem+json: {schema: {$ref: '#/components/schemas/Problem'}}}
    Unavailable:
      description: The same request may succeed later.
      headers:
        Retry-After: {description: The seconds to wait., schema: {type: integer}}
      content: {application/problem+json: {schema: {$ref: '#/components/schemas/Problem'}}}

  schemas:
    Problem:
      description: An RFC 9457 problem document, which is the body of every error answer.
      type: object
      required: [type, title, status, detail]
      properties:
        type: {type: string}
        title: {type: string}
        status: {type: integer}
        detail: {type: string, description: What is wrong and how to fix it.}
        field: {type: string, description: The path of the field or the name of the parameter that is wrong.}
      examples:
        - {type: 'about:blank', title: Bad Request, status: 400, detail: stubref is required., field: stubref}
    NextCursor:
      description: Pass this as `cursor` to get the next page. It is null on the last page.
      type: [string, 'null']
