import { Body, Controller, Get, Post, Query, Req, Res } from '@nestjs/common';
import { FlowCallback } from '@postern/browser-flow';
import { FLOW_CALLBACK_PATHS } from '@postern/config';
import { Endpoint, redirect } from '@postern/service-kit';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { appPaths } from '../routing/aliases';
import { AuthorizeQuery, FlowQuery, SignupForm } from './authorize.dto';
import { AuthorizeService, SIGNUP_PATH } from './authorize.service';

const PAGE = { access: 'public', format: 'page' } as const;

@Controller()
export class AuthorizeController {
  constructor(private readonly authorize: AuthorizeService) {}

  @Get(appPaths('authorize'))
  @Endpoint({
    ...PAGE,
    summary: 'Sign in in the browser, ending in a cookie session',
    errors: ['invalid_redirect', 'method_disabled'],
  })
  begin(
    @Req() request: FastifyRequest,
    @Res() reply: FastifyReply,
    @Query() query: AuthorizeQuery,
  ): void {
    if (query.platform === 'mobile') redirect(reply, this.authorize.handoffUrl(request, query));
    else this.authorize.begin(request, reply, query);
  }

  @Get(FLOW_CALLBACK_PATHS.gateway)
  @Endpoint({
    ...PAGE,
    summary: 'Where the identity service returns the browser',
    limit: 'sign_ins_per_ip',
  })
  finish(
    @Req() request: FastifyRequest,
    @Res() reply: FastifyReply,
    @Query() query: FlowCallback,
  ): Promise<void> {
    return this.authorize.finish(request, reply, query);
  }

  @Get(SIGNUP_PATH)
  @Endpoint({ ...PAGE, summary: 'The sign-up form of a browser sign-in' })
  signupForm(
    @Req() request: FastifyRequest,
    @Res() reply: FastifyReply,
    @Query() { state }: FlowQuery,
  ): void {
    this.authorize.showSignup(request, reply, state);
  }

  @Post(SIGNUP_PATH)
  @Endpoint({ ...PAGE, summary: 'Submit the sign-up form', limit: 'sign_ins_per_ip' })
  signUp(
    @Req() request: FastifyRequest,
    @Res() reply: FastifyReply,
    @Query() { state }: FlowQuery,
    @Body() form: SignupForm,
  ): Promise<void> {
    return this.authorize.signUp(request, reply, state, form);
  }
}
