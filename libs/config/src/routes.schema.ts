import { ROLES } from '@postern/claims';
import { z } from 'zod';
import { origin, rate } from './values';

const METHODS = ['GET', 'POST', 'PUT', 'PATCH', 'DELETE'] as const;

export const routeSchema = z.strictObject({
  methods: z.array(z.enum(METHODS)).min(1).describe('GET covers HEAD.'),
  path: z
    .string()
    .regex(/^(?=.)(\/(:\w+|\.?[\w-][\w.-]*))*(\/\*)?$/, 'must be like /v1/calls/:id or /v1/files/*')
    .describe('`:name` matches one segment, and a final `*` any number of them.'),
  role: z.enum(['public', ...ROLES]).describe('The lowest role that may call it, or `public`.'),
  upstream: origin.describe('The origin of the API. It receives the same path.'),
  timeout: z
    .int()
    .min(1)
    .max(3600)
    .default(30)
    .describe('Seconds that the upstream may stay silent.'),
  rate_limit: rate.optional().describe('For each client address, across replicas.'),
});
export type ProxyRoute = z.output<typeof routeSchema>;
