import replyFrom from '@fastify/reply-from';
import { Controller, Get, Req, Res } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import { GatewayConfig, HANDOFF_PAGES } from '@postern/config';
import { callerOf, Endpoint, Problem, ServiceClient } from '@postern/service-kit';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';

const TIMEOUT_MS = 8000;

/** Serves the handoff's pages on the gateway's origin, so that a mobile app needs one base URL. */
@Controller()
export class HandoffPagesController {
  constructor(
    private readonly config: GatewayConfig,
    { httpAdapter }: HttpAdapterHost,
  ) {
    void httpAdapter.getInstance<FastifyInstance>().register(replyFrom, {
      // A retry could spend a sign-in twice.
      retryMethods: [],
      destroyAgent: true,
      undici: { headersTimeout: TIMEOUT_MS, bodyTimeout: TIMEOUT_MS, connectTimeout: 2000 },
    });
  }

  @Get(HANDOFF_PAGES)
  @Endpoint({
    summary: 'A page of the handoff service; see its own description',
    access: 'public',
    format: 'page',
  })
  pass(@Req() request: FastifyRequest, @Res() reply: FastifyReply): void {
    const { handoffUrl, internalApiKey } = this.config;
    void reply.from(`${handoffUrl}${request.routeOptions.url ?? ''}`, {
      rewriteRequestHeaders: (_request, headers) => ({
        ...headers,
        ...ServiceClient.headersFor(internalApiKey, callerOf(request)),
      }),
      onError: (_reply, { error }) => {
        void reply.send(Problem.unavailable('The handoff service', error));
      },
    });
  }
}
