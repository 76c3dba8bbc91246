# docker build -f docker/Dockerfile --build-arg SERVICE=api-gateway .
#
# tools/deployment carries out these steps without a container engine. It knows only the
# instructions used here, and needs the paths in RUN to be relative.
FROM node:24-slim AS build
WORKDIR /src
COPY package.json package-lock.json ./
RUN npm ci --ignore-scripts --no-audit --no-fund
COPY tsconfig.base.json ./
COPY tools/scripts tools/scripts
COPY libs libs
ARG SERVICE
COPY apps/${SERVICE} apps/${SERVICE}
RUN node tools/scripts/build.js apps/${SERVICE}
RUN node tools/scripts/runtime-files.js dist/${SERVICE} runtime

FROM node:24-slim
WORKDIR /app
# Owned by root, so the service cannot change its own code.
COPY --from=build /src/runtime ./
ENV NODE_ENV=production MALLOC_ARENA_MAX=1 POSTERN_CONFIG=/etc/postern/postern.yaml
# A number, because Kubernetes cannot check a name against runAsNonRoot.
USER 1000:1000
EXPOSE 8080 9090
# On a large host V8 would let garbage take several times the memory that the service uses.
# Pretenuring takes database rows for long-lived objects, which then wait for a full collection.
# Optimising the HTTP client's WebAssembly parser would take 40 MB more, for a moment, and V8's
# middle compiler 10 MB more, for no speed under a steady load.
CMD ["node", "--max-semi-space-size=4", "--heap-growing-percent=20", "--no-allocation-site-pretenuring", "--no-maglev", "--no-wasm-tier-up", "--no-wasm-dynamic-tiering", "main.js"]
