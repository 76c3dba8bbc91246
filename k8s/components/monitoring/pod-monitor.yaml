# Not a ServiceMonitor, whose own `service` label would displace the one that the metrics carry.
apiVersion: monitoring.coreos.com/v1
kind: PodMonitor
metadata:
  name: postern
spec:
  selector:
    matchLabels: { app.kubernetes.io/part-of: postern }
  podMetricsEndpoints:
    - { port: internal, path: /metrics, interval: 30s }
