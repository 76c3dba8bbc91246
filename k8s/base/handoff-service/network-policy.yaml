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
        - podSelector:
            matchExpressions:
              - { key: app.kubernetes.io/name, operator: In, values: [api-gateway] }
      ports: [{ port: 8080 }, { port: 9090 }]
  egress:
    - to:
        - podSelector:
            matchExpressions:
              - { key: app.kubernetes.io/name, operator: In, values: [identity-service] }
      ports: [{ port: 8080 }]
