apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - ../template
  - network-policy.yaml
nameSuffix: -api-gateway
labels:
  - includeSelectors: true
    pairs: { app.kubernetes.io/name: api-gateway }
images:
  - { name: postern, newName: postern-api-gateway }
configMapGenerator:
  - name: postern
    literals:
      - IDP_JWKS_URL=http://postern-identity-service:8080/.well-known/jwks.json
      - IDP_INTERNAL_URL=http://postern-identity-service:9090
      - HANDOFF_URL=http://postern-handoff-service:8080
      - HANDOFF_INTERNAL_URL=http://postern-handoff-service:9090
patches:
  - target: { kind: Deployment }
    patch: |
      - op: add
        path: /spec/template/spec/containers/0/envFrom/-
        value: { secretRef: { name: postern-api-gateway } }
