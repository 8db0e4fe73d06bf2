tags:
  - name: Operations
    description: Health, metrics, key rotation, and the descriptions of this API.

paths:
  /api/v1/keys/reseal:
    post:
      operationId: resealSecrets
      tags: [Operations]
      summary: Encrypt all stored secrets with the current secret key
      responses:
        '200':
          description: Once the count is 0, the second key can be removed.
          content: {application/json: {schema: {$ref: '#/components/schemas/ResealResult'}}}
        '409': {$ref: '#/components/responses/Conflict', description: Neither of this node's keys decrypts one of the secrets.}

  /q/health/live:
    get:
      operationId: getLiveness
      tags: [Operations]
      summary: Ask whether the node is alive
      security: []
      responses:
        '200': {$ref: '#/components/responses/Health'}
        '503': {$ref: '#/components/responses/Health'}

  /q/health/ready:
    get:
      operationId: getReadiness
      tags: [Operations]
      summary: Ask whether the node can take requests
      security: []
      responses:
        '200': {$ref: '#/components/responses/Health'}
        '503': {$ref: '#/components/responses/Health'}

  /q/metrics:
    get:
      operationId: getMetrics
      tags: [Operations]
      summary: Read the metrics for Prometheus
      responses:
        '200':
          description: The metrics, in the format that the Accept header asks for.
          content:
            text/plain: {schema: {type: string}}
            application/openmetrics-text: {schema: {type: string}}
        '401': {$ref: '#/components/responses/Unauthenticated'}

  /q/openapi:
    get:
      operationId: getOpenApi
      tags: [Operations]
      summary: Read this description
      security: []
      parameters:
        - $ref: '#/components/parameters/Format'
      responses:
        '200': {$ref: '#/components/responses/Description'}

  /q/openapi.{extension}:
    get:
      operationId: getOpenApiFile
      tags: [Operations]
      summary: Read this description, for a tool that needs a file extension
      security: []
      parameters:
        - {name: extension, in: path, required: true, schema: {type: string, enum: [json, yaml, yml]}}
      responses:
        '200': {$ref: '#/components/responses/Description'}

  /q/asyncapi:
    get:
      operationId: getAsyncApi
      tags: [Operations]
      summary: Read the description of the Kafka topics and the outgoing webhook
      security: []
      parameters:
        - $ref: '#/components/parameters/Format'
      responses:
        '200': {$ref: '#/components/responses/Description'}

  /q/schemas/event.json:
    get:
      operationId: getEventSchema
      tags: [Operations]
      summary: Read the JSON Schema of an event record
      security: []
      responses:
        '200': {$ref: '#/components/responses/JsonSchema'}

  /q/schemas/action.json:
    get:
      operationId: getActionSchema
      tags: [Operations]
      summary: Read the JSON Schema of an action record
      security: []
      responses:
        '200': {$ref: '#/components/responses/JsonSchema'}

components:
  parameters:
    Format:
      name: format
      in: query
      description: The default is YAML, unless the Accept header asks for JSON.
      schema: {type: string, enum: [yaml, json]}

  responses:
    Health:
      description: The result of each check. The status is 503 if one is down.
      content: {application/json: {schema: {$ref: '#/components/schemas/Health'}}}
    Description:
      description: The description.
      content:
        application/json: {schema: {type: object}}
        application/yaml: {schema: {type: object}}
    JsonSchema:
      description: A self-contained schema in the 2020-12 dialect.
      content: {application/json: {schema: {type: object}}}

  schemas:
    ResealResult:
      type: object
      required: [resealed]
      properties:
        resealed: {type: integer, format: int64, description: The number of rows that were encrypted again.}
    Health:
      type: object
      required: [status, checks]
      properties:
        status: {$ref: '#/components/schemas/HealthStatus'}
        checks: {type: array, items: {$ref: '#/components/schemas/HealthCheck'}}
    HealthCheck:
      type: object
      required: [name, status]
      properties:
        name: {type: string}
        status: {$ref: '#/components/schemas/HealthStatus'}
        data: {type: object, additionalProperties: true}
    HealthStatus: {type: string, enum: [UP, DOWN]}
