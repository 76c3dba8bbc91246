# Peers are chosen by expression, because Kustomize adds this service's name to any matchLabels.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: postern-peers
spec:
  podSelector:
    matchLabels: { app.kubernetes.io/part-of: postern }
  policyTypes: [Ingress, Egress]
  ingress:
    - from:
        - namespaceSelector:
            matchLabels: { postern/ingress: 'true' }
      ports: [{ port: 8080 }]
    - from:
        - podSelector:
            matchExpressions:
              - { key: app.kubernetes.io/name, operator: In, values: [api-gateway] }
      ports: [{ port: 8080 }, { port: 9090 }]
    - from:
        - podSelector:
            matchExpressions:
              - { key: app.kubernetes.io/name, operator: In, values: [handoff-service] }
      ports: [{ port: 8080 }]
  egress:
    - to:
        - podSelector:
            matchExpressions:
              - { key: app.kubernetes.io/name, operator: In, values: [api-gateway] }
      ports: [{ port: 9090 }]
    # Providers, Twilio, webhooks and mail
    - ports: [{ port: 443 }, { port: 465 }, { port: 587 }]
