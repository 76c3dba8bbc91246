import { type ArgumentsHost, Catch, type ExceptionFilter, HttpException } from '@nestjs/common';
import { JwksUnavailableError } from '@postern/jwks-cache';
import { messagePage, type Page } from '@postern/page-shell';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { markRefused, sendPage, wantsPage } from '../http/pages';
import type { Log } from '../runtime/log';
import { Problem } from './problem';

@Catch()
export class ProblemFilter implements ExceptionFilter {
  constructor(private readonly log: Log) {}

  catch(error: unknown, host: ArgumentsHost): void {
    const http = host.switchToHttp();
    const [request, reply] = [http.getRequest<FastifyRequest>(), http.getResponse<FastifyReply>()];
    const problem = asProblem(error);
    // A replica that says it is not ready has nothing to report.
    if (problem.status >= 500 && request.endpoint?.access !== 'probe')
      this.log.error(problem.message, problem.cause, { request_id: request.id });

    markRefused(reply, problem);
    if (wantsPage(request)) sendPage(reply, errorPage(problem, request));
    else
      void reply.type('application/problem+json').send(JSON.stringify(problem.toBody(request.id)));
  }
}

export function asProblem(error: unknown): Problem {
  if (error instanceof Problem) return error;
  if (error instanceof JwksUnavailableError)
    return Problem.unavailable("The token's issuer", error);
  const status =
    error instanceof HttpException
      ? error.getStatus()
      : (error as { statusCode?: number }).statusCode;
  if (status === 404) return new Problem('not_found');
  if (status === 413) return new Problem('body_too_large');
  if (status === 415) return new Problem('unsupported_media_type');
  if (status !== undefined && status < 500)
    return new Problem('invalid_request', (error as Error).message);
  return new Problem('internal_error', undefined, { cause: error });
}

function errorPage(problem: Problem, { app, id }: FastifyRequest): Page {
  const passing = problem.status === 429 || problem.status >= 500;
  return messagePage({
    brand: app,
    title: problem.title,
    text: problem.message,
    advice: passing
      ? 'Wait a little, then reload this page.'
      : `Go back to ${app?.name ?? 'the app'} and start again.`,
    action: app?.platform_url
      ? { label: `Back to ${app.name}`, href: app.platform_url }
      : undefined,
    reference: id,
  });
}
