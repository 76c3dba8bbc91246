import { Controller, Get, Req, Res } from '@nestjs/common';
import { GatewayConfig, HANDOFF_PAGES } from '@postern/config';
import { callerOf, Endpoint, PUBLIC_PAGE, ServiceClient } from '@postern/service-kit';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { Forwarder } from '../proxy/forwarder';

const TIMEOUT_SECONDS = 8;

/** Serves the handoff's pages on the gateway's origin, so that a mobile app needs one base URL. */
@Controller()
export class HandoffPagesController {
  constructor(
    private readonly config: GatewayConfig,
    private readonly forwarder: Forwarder,
  ) {}

  @Get(HANDOFF_PAGES)
  @Endpoint({ ...PUBLIC_PAGE, summary: 'A page of the handoff service; see its own description' })
  pass(@Req() request: FastifyRequest, @Res() reply: FastifyReply): Promise<void> {
    const { handoffUrl, internalApiKeys } = this.config;
    return this.forwarder.forward(reply, {
      name: 'The handoff service',
      origin: handoffUrl,
      path: request.routeOptions.url ?? '',
      timeoutSeconds: TIMEOUT_SECONDS,
      headers: (fromClient) => ({
        ...fromClient,
        ...ServiceClient.headersFor(internalApiKeys[0], callerOf(request)),
      }),
    });
  }
}
