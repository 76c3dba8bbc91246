import { createParamDecorator, type ExecutionContext } from '@nestjs/common';
import type { Role } from '@postern/claims';
import type { UserKey } from '../users/user.entity';

/** Who is calling, as a bearer token or a session cookie shows it. */
export interface Principal {
  user: UserKey;
  ulk: string | null;
  role: Role;
  sessionId: string;
}

declare module 'fastify' {
  interface FastifyRequest {
    /** Set by Passport. */
    user?: Principal;
  }
}

export const CurrentPrincipal = createParamDecorator(
  (_: unknown, context: ExecutionContext) =>
    context.switchToHttp().getRequest<{ user?: Principal }>().user,
);
