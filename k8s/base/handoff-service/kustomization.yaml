apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - ../template
  - network-policy.yaml
nameSuffix: -handoff-service
labels:
  - includeSelectors: true
    pairs: { app.kubernetes.io/name: handoff-service }
images:
  - { name: postern, newName: postern-handoff-service }
configMapGenerator:
  - name: postern
    literals:
      - IDP_JWKS_URL=http://postern-identity-service:8080/.well-known/jwks.json
patches:
  - target: { kind: Deployment }
    patch: |
      - op: add
        path: /spec/template/spec/containers/0/envFrom/-
        value: { secretRef: { name: postern-handoff-service } }
