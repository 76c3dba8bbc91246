apiVersion: v1
kind: Service
metadata:
  name: postern
spec:
  type: ClusterIP
  selector: { app.kubernetes.io/part-of: postern }
  ports:
    - { name: public, port: 8080, targetPort: public, appProtocol: http }
    - { name: internal, port: 9090, targetPort: internal, appProtocol: http }
