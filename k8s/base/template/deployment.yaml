apiVersion: apps/v1
kind: Deployment
metadata:
  name: postern
spec:
  # No `replicas`: each apply would undo the autoscaler's choice.
  strategy:
    type: RollingUpdate
    # A new pod migrates before it is ready, and no old pod stops until then.
    rollingUpdate: { maxSurge: 1, maxUnavailable: 0 }
  minReadySeconds: 5
  selector:
    matchLabels: { app.kubernetes.io/part-of: postern }
  template:
    metadata:
      labels: { app.kubernetes.io/part-of: postern }
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      # A service exits within 25 seconds of SIGTERM.
      terminationGracePeriodSeconds: 35
      securityContext:
        runAsNonRoot: true
        runAsUser: 1000
        runAsGroup: 1000
        seccompProfile: { type: RuntimeDefault }
      topologySpreadConstraints:
        - topologyKey: topology.kubernetes.io/zone
          maxSkew: 1
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: { app.kubernetes.io/part-of: postern }
        - topologyKey: kubernetes.io/hostname
          maxSkew: 1
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: { app.kubernetes.io/part-of: postern }
      containers:
        - name: service
          image: postern
          ports:
            - { name: public, containerPort: 8080 }
            - { name: internal, containerPort: 9090 }
          # Later sources win. Each base adds its own secret last.
          envFrom:
            - configMapRef: { name: postern }
            - configMapRef: { name: postern-settings }
          volumeMounts:
            - { name: config, mountPath: /etc/postern, readOnly: true }
          # Five minutes, for a migration or the wait for another pod's.
          startupProbe:
            httpGet: { path: /health/live, port: internal }
            periodSeconds: 2
            timeoutSeconds: 2
            failureThreshold: 150
          livenessProbe:
            httpGet: { path: /health/live, port: internal }
            periodSeconds: 10
            timeoutSeconds: 5
            failureThreshold: 6
          readinessProbe:
            httpGet: { path: /health/ready, port: internal }
            periodSeconds: 5
            timeoutSeconds: 3
            failureThreshold: 3
          # No CPU limit: throttling would show as slow sign-ins.
          resources:
            requests: { cpu: 250m, memory: 256Mi }
            limits: { memory: 512Mi }
          securityContext:
            readOnlyRootFilesystem: true
            allowPrivilegeEscalation: false
            capabilities: { drop: [ALL] }
      volumes:
        - name: config
          configMap: { name: postern-config }
