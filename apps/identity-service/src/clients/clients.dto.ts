import { Text } from '@postern/service-kit';

export class ClientRequest {
  @Text({ max: 100 }) client_id!: string;
}

/** What the gateway relays of the request that it was sent. */
export class Relayed {
  @Text({ optional: true }) known_device?: string;
}
