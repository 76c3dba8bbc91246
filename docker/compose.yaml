# `postern init` writes postern.yaml and secrets/ into this folder. See docs/deployment.md.
name: postern

x-service: &service
  restart: unless-stopped
  read_only: true
  cap_drop: [ALL]
  security_opt: ['no-new-privileges:true']
  # A service exits within 25 seconds of SIGTERM.
  stop_grace_period: 35s
  configs: [{ source: postern, target: /etc/postern/postern.yaml }]
  depends_on:
    postgres: { condition: service_healthy }
    redis: { condition: service_healthy }
  healthcheck:
    test:
      - CMD
      - node
      - --eval
      - "fetch('http://127.0.0.1:9090/health/ready').then(({ ok }) => process.exit(ok ? 0 : 1))"
    interval: 10s
    start_period: 60s

x-environment: &environment
  GATEWAY_URL: ${GATEWAY_URL:?set it in docker/.env}
  IDP_ISSUER: ${IDP_ISSUER:?set it in docker/.env}
  DATABASE_URL: postgres://postern:${POSTGRES_PASSWORD:?set it in docker/.env}@postgres:5432/postern
  REDIS_URL: redis://redis:6379
  # The network below: the other services, and your proxy on the host.
  TRUSTED_PROXIES: &subnet 172.28.80.0/24
  # There is no second replica for traffic to move to.
  SHUTDOWN_DELAY: '0'

services:
  api-gateway:
    <<: *service
    build: { context: .., dockerfile: docker/Dockerfile, args: { SERVICE: api-gateway } }
    env_file: secrets/api-gateway.env
    environment:
      <<: *environment
      IDP_JWKS_URL: http://identity-service:8080/.well-known/jwks.json
      IDP_INTERNAL_URL: http://identity-service:9090
      HANDOFF_URL: http://handoff-service:8080
      HANDOFF_INTERNAL_URL: http://handoff-service:9090
    # Loopback only: the public port is for your TLS proxy, and the internal one for the CLI.
    ports: ['127.0.0.1:4000:8080', '127.0.0.1:4100:9090']

  identity-service:
    <<: *service
    build: { context: .., dockerfile: docker/Dockerfile, args: { SERVICE: identity-service } }
    env_file: secrets/identity-service.env
    environment:
      <<: *environment
      GATEWAY_INTERNAL_URL: http://api-gateway:9090
    ports: ['127.0.0.1:4001:8080', '127.0.0.1:4101:9090']

  handoff-service:
    <<: *service
    build: { context: .., dockerfile: docker/Dockerfile, args: { SERVICE: handoff-service } }
    env_file: secrets/handoff-service.env
    environment:
      <<: *environment
      IDP_JWKS_URL: http://identity-service:8080/.well-known/jwks.json
    ports: ['127.0.0.1:4102:9090']

  postgres:
    image: postgres:18-alpine
    restart: unless-stopped
    environment:
      POSTGRES_USER: postern
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in docker/.env}
    volumes: ['postgres:/var/lib/postgresql']
    healthcheck:
      # Over TCP, which the image's temporary first server does not listen on.
      test: [CMD, pg_isready, --host=127.0.0.1, --username=postern]
      interval: 5s
      start_period: 60s

  # It holds only rate-limit counters, so it keeps nothing on disk.
  redis:
    image: redis:8-alpine
    restart: unless-stopped
    command: [redis-server, --save, '']
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 5s

configs:
  postern: { file: postern.yaml }

networks:
  default:
    ipam:
      config: [{ subnet: *subnet }]

volumes:
  postgres:
