import { Controller, Get } from '@nestjs/common';
import { Database } from '../database/database';
import { Endpoint } from '../http/endpoint';

interface Health {
  status: 'ok';
}

@Controller('health')
export class HealthController {
  constructor(private readonly database: Database) {}

  @Get('live')
  @Endpoint({ summary: 'The process is running', access: 'probe' })
  live(): Health {
    return { status: 'ok' };
  }

  // Leaves the database out on purpose. If an outage took every replica out of the balancer, the
  // requests that need no database would fail too, and the rest would lose their Retry-After.
  @Get('ready')
  @Endpoint({ summary: 'The service has started and takes requests', access: 'probe' })
  ready(): Health {
    return { status: 'ok' };
  }

  @Get('database')
  @Endpoint({ summary: 'The database answers', access: 'probe' })
  async databaseAnswers(): Promise<Health> {
    await this.database.query('SELECT 1');
    return { status: 'ok' };
  }
}
