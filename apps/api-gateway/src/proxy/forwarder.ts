import type { IncomingHttpHeaders } from 'node:http';
import replyFrom from '@fastify/reply-from';
import { Injectable } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import { Problem } from '@postern/service-kit';
import type { FastifyInstance, FastifyReply } from 'fastify';
import { Agent } from 'undici';
import { responseHeadersFrom } from './upstream-headers';

interface Forwarding {
  /** For errors, such as "The handoff service". */
  name: string;
  /** With no query: the request's own is passed on. */
  url: string;
  timeoutSeconds: number;
  headers: (fromClient: IncomingHttpHeaders) => IncomingHttpHeaders;
}

/** Streams a request to another server, and its reply back, over kept-alive connections. */
@Injectable()
export class Forwarder {
  constructor({ httpAdapter }: HttpAdapterHost) {
    void httpAdapter.getInstance<FastifyInstance>().register(replyFrom, {
      // Whether a request is safe to repeat is for the client to decide.
      retryMethods: [],
      destroyAgent: true,
      disableCache: true,
      // The plugin's own agent would accept any certificate, and queue past 128 connections.
      undici: new Agent({ connect: { timeout: 2000 } }),
    });
  }

  forward(reply: FastifyReply, { name, url, timeoutSeconds, headers }: Forwarding): void {
    void reply.from(url, {
      timeout: timeoutSeconds * 1000,
      // The raw type: the request's own may have been changed so that the body is left unparsed.
      rewriteRequestHeaders: (request, fromClient) =>
        headers({ ...fromClient, 'content-type': request.raw.headers['content-type'] }),
      rewriteHeaders: responseHeadersFrom,
      onError: (_reply, { error }) => {
        const timedOut = (error as { code?: string }).code === 'FST_REPLY_FROM_GATEWAY_TIMEOUT';
        void reply.send(
          timedOut
            ? new Problem('upstream_timeout', `${name} did not answer within ${timeoutSeconds} s.`)
            : Problem.unavailable(name, error),
        );
      },
    });
  }
}
