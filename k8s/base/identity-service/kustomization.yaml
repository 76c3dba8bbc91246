apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - ../template
  - network-policy.yaml
nameSuffix: -identity-service
labels:
  - includeSelectors: true
    pairs: { app.kubernetes.io/name: identity-service }
images:
  - { name: postern, newName: postern-identity-service }
configMapGenerator:
  - name: postern
    literals:
      - GATEWAY_INTERNAL_URL=http://postern-api-gateway:9090
patches:
  - target: { kind: Deployment }
    patch: |
      - op: add
        path: /spec/template/spec/containers/0/envFrom/-
        value: { secretRef: { name: postern-identity-service } }
