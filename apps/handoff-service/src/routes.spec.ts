import { declaredRules, listedRules } from '@postern/testing';
import { useHandoff } from './handoff.fixture';

const handoff = useHandoff();

/** Every route, under its access rule. A new route fails here until someone has placed it. */
const RULES = {
  public: `
    GET /.well-known/apple-app-site-association /.well-known/assetlinks.json
    GET /auth/mobile/callback /auth/mobile/handoff /auth/signin /idp/callback /openapi.json`,
  probe: 'GET /health/database /health/live /health/ready /metrics',
  service: 'POST /internal/one-time-tokens/redeem',
  operator: `
    GET /admin/status
    GET,POST /admin/migrations
    POST /admin/reseal`,
};

it('gives every route the access rule listed here', () => {
  expect(declaredRules(handoff.service.routes)).toEqual(listedRules(RULES));
});
