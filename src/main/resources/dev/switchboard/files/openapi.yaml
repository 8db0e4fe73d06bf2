tags:
  - name: Files
    description: Attachments and uploads are stored in PostgreSQL. Records carry only their `fileuuid`.

paths:
  /api/v1/files:
    post:
      operationId: uploadFile
      tags: [Files]
      summary: Upload a file
      requestBody:
        required: true
        content:
          multipart/form-data:
            schema:
              type: object
              required: [file]
              properties:
                file: {type: string, format: binary}
      responses:
        '201':
          description: The stored file.
          headers:
            Location: {description: The path of the file., schema: {type: string}}
          content: {application/json: {schema: {$ref: '#/components/schemas/Attachment'}}}
        '413': {$ref: '#/components/responses/TooLarge'}

  /api/v1/files/{fileuuid}:
    parameters:
      - $ref: '#/components/parameters/Fileuuid'
    get:
      operationId: downloadFile
      tags: [Files]
      summary: Download a file
      description: The answer is 503 while the file is still being fetched from the provider.
      responses:
        '200': {$ref: '#/components/responses/FileBytes'}
        '404': {$ref: '#/components/responses/NotFound'}
        '410': {$ref: '#/components/responses/Gone', description: Fetching the file from the provider failed.}
    head:
      operationId: inspectFile
      tags: [Files]
      summary: Read the headers of a download
      responses:
        '200': {$ref: '#/components/responses/FileHeaders'}
        '404': {$ref: '#/components/responses/NotFound'}
        '410': {$ref: '#/components/responses/Gone'}

  /api/v1/files/{fileuuid}/link:
    parameters:
      - $ref: '#/components/parameters/Fileuuid'
    post:
      operationId: createFileLink
      tags: [Files]
      summary: Make a link that gives the file without the API key until it expires
      responses:
        '200':
          description: The link.
          content: {application/json: {schema: {$ref: '#/components/schemas/FileLink'}}}
        '404': {$ref: '#/components/responses/NotFound'}
        '410': {$ref: '#/components/responses/Gone', description: Fetching the file from the provider failed.}

  /api/v1/files/{fileuuid}/retry:
    parameters:
      - $ref: '#/components/parameters/Fileuuid'
    post:
      operationId: retryFile
      tags: [Files]
      summary: Fetch a file from the provider again after that failed
      responses:
        '202': {description: The file will be fetched again.}
        '404': {$ref: '#/components/responses/NotFound'}
        '409': {$ref: '#/components/responses/Conflict', description: The file is ready.}
        '410': {$ref: '#/components/responses/Gone'}

  /files/{fileuuid}/{expires}/{signature}:
    parameters:
      - $ref: '#/components/parameters/Fileuuid'
      - {name: expires, in: path, required: true, schema: {type: integer, format: int64}}
      - {name: signature, in: path, required: true, schema: {type: string}}
    get:
      operationId: downloadLinkedFile
      tags: [Files]
      summary: Download a file by a signed link
      security: []
      responses:
        '200': {$ref: '#/components/responses/FileBytes'}
        '403': {$ref: '#/components/responses/Forbidden', description: The signature is not valid.}
        '404': {$ref: '#/components/responses/NotFound'}
        '410': {$ref: '#/components/responses/Gone', description: 'The link has expired, or fetching the file failed.'}
        '503': {$ref: '#/components/responses/Unavailable'}
    head:
      operationId: inspectLinkedFile
      tags: [Files]
      summary: Read the headers of a download by a signed link
      security: []
      responses:
        '200': {$ref: '#/components/responses/FileHeaders'}
        '403': {$ref: '#/components/responses/Forbidden'}
        '404': {$ref: '#/components/responses/NotFound'}
        '410': {$ref: '#/components/responses/Gone'}
        '503': {$ref: '#/components/responses/Unavailable'}

components:
  parameters:
    Fileuuid: {name: fileuuid, in: path, required: true, schema: {type: string, format: uuid}}

  responses:
    FileBytes:
      description: The bytes of the file.
      headers:
        Content-Disposition: {description: It holds the name of the file., schema: {type: string}}
      content: {'*/*': {schema: {type: string, format: binary}}}
    FileHeaders:
      description: The file is ready.
      headers:
        Content-Disposition: {description: It holds the name of the file., schema: {type: string}}

  schemas:
    FileLink:
      type: object
      required: [url]
      properties:
        url: {type: string}
