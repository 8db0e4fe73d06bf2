tags:
  - name: Templates
    description: Notifications and registrations can fill their fields from data.

paths:
  /api/v1/interpolate:
    post:
      operationId: interpolate
      tags: [Templates]
      summary: Fill a field's templates from data
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: '#/components/schemas/InterpolationRequest'}}}
      responses:
        '200':
          description: The filled field.
          content: {application/json: {schema: {$ref: '#/components/schemas/InterpolationResult'}}}
        '413': {$ref: '#/components/responses/TooLarge'}

components:
  schemas:
    InterpolationRequest:
      type: object
      required: [field]
      properties:
        field: {description: Any JSON. Each string in it is a Handlebars template or a `~~path`.}
        data: {description: Any JSON. The templates take their values from it.}
      examples:
        - {field: {greeting: 'Hello {{name}}', first: '~~items[0]'}, data: {name: Ann, items: [A1]}}
    InterpolationResult:
      type: object
      required: [result]
      properties:
        result: {description: The field with its templates filled. Numbers have become strings.}
      examples:
        - {result: {greeting: Hello Ann, first: A1}}
    NumberOrTemplate:
      description: A number, or a string that gives one.
      oneOf: [{type: number}, {type: string}]
      examples: [24, '24', '{{hours}}']
    BooleanOrTemplate:
      description: A boolean, or a string that gives `true` or `false`.
      oneOf: [{type: boolean}, {type: string}]
      examples: [true, '{{urgent}}']
