import type { INestApplication } from '@nestjs/common';
import {
  ApiBearerAuth,
  ApiExcludeEndpoint,
  ApiOperation,
  ApiResponse,
  DocumentBuilder,
  type OpenAPIObject,
  SwaggerModule,
} from '@nestjs/swagger';
import { z } from 'zod';
import { PROBLEMS, type ProblemCode } from '../errors/catalogue';
import { problemSchema } from '../errors/problem';
import type { EndpointSpec } from './endpoint';

const ON_ANY_ROUTE: ProblemCode[] = ['invalid_request', 'rate_limited', 'unavailable'];
const ON_GUARDED_ROUTES: ProblemCode[] = [
  'unauthenticated',
  'invalid_token',
  'session_ended',
  'insufficient_role',
];

const jsonSchema = (schema: z.ZodType): object => z.toJSONSchema(schema, { target: 'openapi-3.0' });
const HTML = { 'text/html': { schema: { type: 'string' } } };
const PROBLEM = {
  'application/problem+json': { schema: { $ref: '#/components/schemas/Problem' } },
};

export function describeEndpoint(spec: EndpointSpec): MethodDecorator[] {
  const { summary, access, format = 'json', status = 200, returns, errors = [] } = spec;
  if (typeof access === 'string' && access !== 'public') return [ApiExcludeEndpoint()];

  const html = format !== 'json' && HTML;
  const json = returns && { 'application/json': { schema: jsonSchema(returns) } };
  const codes = [...errors, ...(access === 'public' ? [] : ON_GUARDED_ROUTES), ...ON_ANY_ROUTE];
  const statuses = new Set(codes.map((code) => PROBLEMS[code].status));
  return [
    ApiOperation({ summary }),
    ApiResponse({ status, description: 'Done.', content: { ...json, ...html } }),
    ...(html ? [ApiResponse({ status: '3XX', description: 'The next step of the flow.' })] : []),
    ...(access === 'public' ? [] : [ApiBearerAuth()]),
    ...[...statuses].map((failure) =>
      ApiResponse({
        status: failure,
        description: codes
          .filter((code) => PROBLEMS[code].status === failure)
          .map((code) => `\`${code}\``)
          .join(', '),
        content: { ...(format !== 'page' && PROBLEM), ...html },
      }),
    ),
  ];
}

export function openApiDocument(app: INestApplication, title: string): OpenAPIObject {
  const base = new DocumentBuilder()
    .setTitle(`Postern ${title}`)
    .setVersion('1')
    .addBearerAuth()
    .build();
  const components = { ...base.components, schemas: { Problem: jsonSchema(problemSchema) } };
  return SwaggerModule.createDocument(app, { ...base, components });
}
