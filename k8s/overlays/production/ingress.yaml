apiVersion: gateway.networking.k8s.io/v1
kind: Gateway
metadata:
  name: postern
spec:
  # One of `kubectl get gatewayclass`.
  gatewayClassName: example
  listeners:
    - name: api-gateway
      hostname: from-settings.invalid
      protocol: HTTPS
      port: 443
      tls:
        certificateRefs: [{ name: postern-tls }]
    - name: identity-service
      hostname: from-settings.invalid
      protocol: HTTPS
      port: 443
      tls:
        certificateRefs: [{ name: postern-tls }]
---
apiVersion: gateway.networking.k8s.io/v1
kind: HTTPRoute
metadata:
  name: postern-api-gateway
spec:
  parentRefs: [{ name: postern, sectionName: api-gateway }]
  rules:
    - backendRefs: [{ name: postern-api-gateway, port: 8080 }]
---
apiVersion: gateway.networking.k8s.io/v1
kind: HTTPRoute
metadata:
  name: postern-identity-service
spec:
  parentRefs: [{ name: postern, sectionName: identity-service }]
  rules:
    - backendRefs: [{ name: postern-identity-service, port: 8080 }]
