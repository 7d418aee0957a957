# One Valkey with no disk is enough: while it is away, each node counts calls alone.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: esrp-valkey
spec:
  replicas: 1
  strategy: {type: Recreate}
  selector:
    matchLabels: {app: esrp-valkey}
  template:
    metadata:
      labels: {app: esrp-valkey}
    spec:
      automountServiceAccountToken: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 999
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: valkey
          image: valkey/valkey:8
          args: [valkey-server, --save, "", --requirepass, $(VALKEY_PASSWORD)]
          env:
            - name: VALKEY_PASSWORD
              valueFrom: {secretKeyRef: {name: esrp, key: valkey-password}}
          ports:
            - {name: valkey, containerPort: 6379, protocol: TCP}
          readinessProbe:
            tcpSocket: {port: valkey}
          resources:
            requests: {cpu: 100m, memory: 256Mi}
            limits: {memory: 256Mi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
---
apiVersion: v1
kind: Service
metadata:
  name: esrp-valkey
spec:
  selector: {app: esrp-valkey}
  ports:
    - {name: valkey, port: 6379, protocol: TCP}
