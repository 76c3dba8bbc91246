# `postern init` writes postern.yaml and secrets/ into this folder. See docs/deployment.md.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: postern
resources:
  - namespace.yaml
  - ingress.yaml
  - ../../base/api-gateway
  - ../../base/handoff-service
  - ../../base/identity-service
components:
  # Needs the Prometheus Operator.
  - ../../components/monitoring

images:
  - name: postern-api-gateway
    newName: registry.example.com/postern-api-gateway
    newTag: 0.2.0
  - name: postern-handoff-service
    newName: registry.example.com/postern-handoff-service
    newTag: 0.2.0
  - name: postern-identity-service
    newName: registry.example.com/postern-identity-service
    newTag: 0.2.0

# Generated names end in a hash of the contents, so a change rolls the pods that read it.
configMapGenerator:
  - name: postern-config
    files: [postern.yaml]
  - name: postern-settings
    envs: [settings.env]
secretGenerator:
  - name: postern-api-gateway
    envs: [secrets/api-gateway.env]
  - name: postern-handoff-service
    envs: [secrets/handoff-service.env]
  - name: postern-identity-service
    envs: [secrets/identity-service.env]

# The ingress takes its two host names from settings.env.
replacements:
  - source:
      kind: ConfigMap
      name: postern-settings
      fieldPath: data.GATEWAY_URL
      options: { delimiter: //, index: 1 }
    targets:
      - select: { kind: Gateway }
        fieldPaths: ['spec.listeners.[name=api-gateway].hostname']
  - source:
      kind: ConfigMap
      name: postern-settings
      fieldPath: data.IDP_ISSUER
      options: { delimiter: //, index: 1 }
    targets:
      - select: { kind: Gateway }
        fieldPaths: ['spec.listeners.[name=identity-service].hostname']
