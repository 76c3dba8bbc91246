# Policies add up: this denies all but what every service needs, and each base allows its own peers.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: postern
spec:
  podSelector:
    matchLabels: { app.kubernetes.io/part-of: postern }
  policyTypes: [Ingress, Egress]
  ingress:
    - from:
        - namespaceSelector:
            matchLabels: { postern/monitoring: 'true' }
      ports: [{ port: 9090 }]
  egress:
    # DNS
    - ports: [{ port: 53, protocol: UDP }, { port: 53, protocol: TCP }]
    # PostgreSQL, PgBouncer and Redis
    - ports: [{ port: 5432 }, { port: 6432 }, { port: 6379 }]
