apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: postern
spec:
  scaleTargetRef: { apiVersion: apps/v1, kind: Deployment, name: postern }
  minReplicas: 2
  # Each replica opens up to DATABASE_POOL_SIZE connections.
  maxReplicas: 6
  metrics:
    - type: Resource
      resource:
        name: cpu
        target: { type: Utilization, averageUtilization: 80 }
